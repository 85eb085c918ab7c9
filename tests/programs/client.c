// SPDX-License-Identifier: GPL-2.0
/*
 * A program as it would be written for Windows, for tests/drivers/services.  Without an argument it
 * lists its tests.  Where Linux can tell the outcome, a test asks Linux too.
 */
#include <DriverSpecs.h>
#include <Windows.h>
#include <conio.h>
#include <strsafe.h>
#include <sys/wait.h>
#include <tchar.h>
#include <winioctl.h>

#include "..\drivers\Services\Codes.h"

#define EXPECT(Condition) ((Condition) ? (void)0 : (printf("%d: failed\n", __LINE__), exit(1)))
#define NODE "/dev/ntmm/Services"

static HANDLE Open(_In_z_ LPCTSTR Name, _In_ DWORD Access, _In_ DWORD Flags)
{
	return CreateFile(Name, Access, FILE_SHARE_DELETE, NULL, OPEN_EXISTING, Flags, NULL);
}

static HANDLE OpenDevice(DWORD Flags)
{
	return Open(_T("\\\\.\\Services"), GENERIC_READ | GENERIC_WRITE, Flags);
}

static OPENING OpeningOf(HANDLE File)
{
	OPENING Opening;
	DWORD Bytes;

	EXPECT(DeviceIoControl(File, GET_OPENING, NULL, 0, &Opening, sizeof(Opening), &Bytes,
			       NULL));
	return Opening;
}

static REGION Ask(HANDLE File, DWORD Code, ULONG64 Address)
{
	REGION Region = { Address };
	DWORD Bytes;

	EXPECT(DeviceIoControl(File, Code, &Region, sizeof(Region), &Region, sizeof(Region), &Bytes,
			       NULL));
	return Region;
}

static void an_open_carries_its_name_and_rights(void)
{
	OPENING Opening = OpeningOf(Open(_T("\\\\.\\services\\One\\two"), GENERIC_READ, 0));

	EXPECT(!wcscmp(Opening.Name, L"\\One\\two") && Opening.Share == FILE_SHARE_DELETE);
	EXPECT((Opening.Access & (FILE_READ_DATA | FILE_WRITE_DATA)) == FILE_READ_DATA);
	EXPECT(CloseHandle(Open(_T("\\\\?\\C:\\tmp\\given"), GENERIC_READ, 0)));
	EXPECT(Open(_T("\\\\.\\Services\\a name that is too long for the driver"), 0, 0) ==
	       INVALID_HANDLE_VALUE && GetLastError() == ERROR_FILE_NOT_FOUND);
}

static void an_open_gets_no_more_than_its_descriptor_allows(void)
{
	struct ntmm_open Asked = { .access = GENERIC_WRITE, .disposition = 1 };
	int Descriptor = open(NODE, O_RDONLY | NTMM_OPEN_LATER);
	char Byte;

	EXPECT(Descriptor >= 0 && read(Descriptor, &Byte, 1) < 0);
	EXPECT(!ioctl(Descriptor, NTMM_OPEN, &Asked) && (DWORD)Asked.result.status == 0xC0000022);
	EXPECT(ioctl(Descriptor, NTMM_OPEN, &Asked) < 0 && errno == EALREADY);
}

static void a_request_gets_no_more_than_its_open_was_granted(void)
{
	struct ntmm_open Asked = { .access = GENERIC_READ, .disposition = 1 };
	int Descriptor = open(NODE, O_RDWR | NTMM_OPEN_LATER);
	char Byte;

	EXPECT(!ioctl(Descriptor, NTMM_OPEN, &Asked) && read(Descriptor, &Byte, 1) == 1);
	EXPECT(write(Descriptor, &Byte, 1) < 0 && errno == EACCES);
	EXPECT(ftruncate(Descriptor, 0) < 0 && errno == EACCES);
}

/* The driver opens the file as it cleans up after the child. */
static void a_driver_opens_a_file_while_its_client_exits(void)
{
	unlink("/tmp/closed");
	if (!fork())
		_exit(OpenDevice(0) == INVALID_HANDLE_VALUE);
	EXPECT(wait(NULL) > 0 && !access("/tmp/closed", F_OK));
}

static void a_file_keeps_its_position_and_size(void)
{
	HANDLE File = OpenDevice(0);
	BYTE Bytes[2];
	DWORD Done;

	EXPECT(SetFilePointer(File, 200, NULL, FILE_BEGIN) == 200 && SetEndOfFile(File));
	EXPECT(GetFileSize(File, NULL) == 200 && SetFilePointer(File, -3, NULL, FILE_END) == 197);
	EXPECT(ReadFile(File, Bytes, 2, &Done, NULL) && Bytes[0] == 197);
	EXPECT(ReadFile(File, Bytes, 2, &Done, NULL) && Done == 1 && Bytes[0] == 199);
	EXPECT(FlushFileBuffers(File) && OpeningOf(File).Flushes == 1);
}

static void linux_calls_reach_the_driver(void)
{
	int Descriptor = open(NODE, O_RDWR);
	struct stat Node;

	EXPECT(!ftruncate(Descriptor, 5LL << 30) && lseek(Descriptor, 0, SEEK_END) == 5LL << 30);
	EXPECT(!fsync(Descriptor) && OpeningOf((HANDLE)(LONG_PTR)Descriptor).Flushes == 1);
	EXPECT(!fstat(Descriptor, &Node) && S_ISCHR(Node.st_mode));
	EXPECT(ftruncate(open(NODE, O_RDONLY), 0) < 0);
}

/* A system call fails where an access would fault. */
static BOOL IsWritable(ULONG64 Address)
{
	return read(open("/dev/zero", O_RDONLY), (void *)Address, 1) == 1;
}

static void virtual_memory_is_reserved_committed_and_released(void)
{
	HANDLE File = OpenDevice(0);
	ULONG64 Base = Ask(File, ALLOCATE, 0).Base;
	REGION Rest = Ask(File, DESCRIBE, Base + 0x1000);
	int Inherited;

	EXPECT(Base % 0x10000 == 0 && IsWritable(Base + 0xfff) && !IsWritable(Base + 0x1000));
	EXPECT(Rest.Base == Base && Rest.Bytes == 0xf000 && Rest.State == 0x2000);
	EXPECT(Ask(File, DESCRIBE, Base).State == 0x1000);
	if (!fork())
		_exit(IsWritable(Base));
	EXPECT(wait(&Inherited) > 0 && !Inherited);
	Ask(File, RELEASE, Base);
	EXPECT(!IsWritable(Base) && Ask(File, DESCRIBE, Base).State == 0x10000);
}

static DWORD WINAPI SetLater(_In_ LPVOID Event)
{
	Sleep(20);
	return SetEvent(Event);
}

static void threads_and_events_are_awaited_together(void)
{
	HANDLE Objects[3] = { CreateEvent(NULL, FALSE, FALSE, NULL),
			      CreateEvent(NULL, TRUE, FALSE, NULL) };

	EXPECT(WaitForMultipleObjects(2, Objects, FALSE, 0) == WAIT_TIMEOUT);
	Objects[2] = CreateThread(NULL, 0, SetLater, Objects[1], 0, NULL);
	EXPECT(WaitForMultipleObjects(3, Objects, FALSE, INFINITE) == WAIT_OBJECT_0 + 1);
	EXPECT(WaitForMultipleObjects(2, Objects + 1, TRUE, INFINITE) == WAIT_OBJECT_0);
	EXPECT(WaitForMultipleObjects(3, Objects, TRUE, 10) == WAIT_TIMEOUT);
}

static DWORD Completed;

static VOID CALLBACK NoteCompletion(DWORD Error, DWORD Bytes, LPOVERLAPPED Overlapped)
{
	Completed = Error ? 0 : Bytes;
}

static void a_completion_routine_runs_in_an_alertable_wait(void)
{
	OVERLAPPED Overlapped = { .Offset = 9 };
	BYTE Bytes[3];

	EXPECT(ReadFileEx(OpenDevice(FILE_FLAG_OVERLAPPED), Bytes, 3, &Overlapped, NoteCompletion));
	EXPECT(!SleepEx(10, FALSE) && !Completed);
	EXPECT(SleepEx(INFINITE, TRUE) == WAIT_IO_COMPLETION && Completed == 3 && Bytes[0] == 9);
}

static void text_has_windows_formats(void)
{
	TCHAR Text[16];

	EXPECT(sizeof(long) == 4 && sizeof(TCHAR) == 2);
	EXPECT(!StringCchPrintf(Text, 16, _T("%ld %s %I64x"), -1L, _T("a"), 1ULL << 32));
	EXPECT(!_tcscmp(Text, _T("-1 a 100000000")));
	EXPECT(StringCchCat(Text, 16, _T("yz")) == STRSAFE_E_INSUFFICIENT_BUFFER && !Text[15]);
}

static void numbers_have_windows_widths(void)
{
	struct { ULONG64 Frame : 28; } Entry = { 0x1234567 };

	EXPECT(Entry.Frame << 12 == 0x1234567000 && UINT64_C(4) << 30 == 0x100000000);
	EXPECT(strtoul("-1", NULL, 0) == ULONG_MAX && strtol("99999999999", NULL, 0) == LONG_MAX);
}

static void the_service_manager_loads_and_unloads(void)
{
	SC_HANDLE Manager = OpenSCManager(_T(""), SERVICES_ACTIVE_DATABASE, SC_MANAGER_ALL_ACCESS);
	DWORD Tag = 7;
	SC_HANDLE Service = CreateService(Manager, _T("Share"), NULL, SERVICE_ALL_ACCESS,
					  SERVICE_KERNEL_DRIVER, SERVICE_DEMAND_START,
					  SERVICE_ERROR_NORMAL, _T("C:\\Ntmm_Share.sys"), NULL,
					  &Tag, NULL, NULL, NULL);
	SERVICE_STATUS Status;

	EXPECT(!Tag && !OpenSCManager(_T("elsewhere"), NULL, 0));
	EXPECT(!CreateService(Manager, _T("Second"), NULL, 0, SERVICE_KERNEL_DRIVER,
			      SERVICE_DEMAND_START, 0, _T("a.sys"), NULL, NULL, _T("Share\0"), NULL,
			      NULL));
	EXPECT(StartService(Service, 0, NULL) && !access("/sys/module/ntmm_share", F_OK));
	EXPECT(!StartService(Service, 0, NULL) && GetLastError() == ERROR_SERVICE_ALREADY_RUNNING);
	EXPECT(QueryServiceStatus(Service, &Status) && Status.dwControlsAccepted);
	EXPECT(ControlService(Service, SERVICE_CONTROL_STOP, &Status) && DeleteService(Service));
	EXPECT(access("/sys/module/ntmm_share", F_OK));
}

static void a_driver_is_installed_under_another_name(void)
{
	SERVICE_STATUS_PROCESS Status;
	TCHAR Path[MAX_PATH];
	SC_HANDLE Service;
	DWORD Needed;

	EXPECT(GetSystemDirectory(Path, MAX_PATH));
	EXPECT(!StringCchCat(Path, MAX_PATH, _T("\\Drivers\\Copy.sys")));
	EXPECT(CopyFile(_T("\\Ntmm_Share.sys"), Path, TRUE));
	Service = CreateService(OpenSCManager(NULL, NULL, SC_MANAGER_ALL_ACCESS), _T("Copy"), NULL,
				SERVICE_ALL_ACCESS, SERVICE_KERNEL_DRIVER, SERVICE_DEMAND_START,
				SERVICE_ERROR_NORMAL,
				_T("\\SystemRoot\\system32\\drivers\\copy.sys"), NULL, NULL, NULL,
				NULL, NULL);
	EXPECT(StartService(Service, 0, NULL) && !access("/sys/module/ntmm_share", F_OK));
	EXPECT(QueryServiceStatusEx(Service, SC_STATUS_PROCESS_INFO, (LPBYTE)&Status,
				    sizeof(Status), &Needed));
	EXPECT(Status.dwCurrentState == SERVICE_RUNNING);
	EXPECT(ControlService(Service, SERVICE_CONTROL_STOP, (LPSERVICE_STATUS)&Status));
	EXPECT(access("/sys/module/ntmm_share", F_OK));
	EXPECT(DeleteService(Service) && DeleteFile(Path));
}

#define TEST(Name) { L"" #Name, Name }

static const struct {
	LPCTSTR Name;
	void (*Run)(void);
} Tests[] = {
	TEST(an_open_carries_its_name_and_rights),
	TEST(an_open_gets_no_more_than_its_descriptor_allows),
	TEST(a_request_gets_no_more_than_its_open_was_granted),
	TEST(a_driver_opens_a_file_while_its_client_exits),
	TEST(a_file_keeps_its_position_and_size),
	TEST(linux_calls_reach_the_driver),
	TEST(virtual_memory_is_reserved_committed_and_released),
	TEST(threads_and_events_are_awaited_together),
	TEST(a_completion_routine_runs_in_an_alertable_wait),
	TEST(text_has_windows_formats),
	TEST(numbers_have_windows_widths),
	TEST(the_service_manager_loads_and_unloads),
	TEST(a_driver_is_installed_under_another_name),
};

int __cdecl _tmain(_In_ int Count, _In_reads_(Count) TCHAR *Words[])
{
	for (size_t i = 0; i < ARRAYSIZE(Tests); i++) {
		if (Count == 1) {
			_tprintf(_T("%s\n"), Tests[i].Name);
		} else if (!_tcscmp(Words[1], Tests[i].Name)) {
			Tests[i].Run();
			return 0;
		}
	}
	return Count > 1;
}
