// SPDX-License-Identifier: GPL-2.0
/* The Win32 calls that need no driver.  Where Linux can tell the outcome, a test asks Linux. */
#include "expect.h"

#include <sys/sysinfo.h>

#define PAGE 4096

/* Linux's copies into and out of a pipe fail where the program's own access would. */
static BOOL Allows(char *Address, BOOL Writing)
{
	int Ends[2];
	BOOL Allowed;

	EXPECT(!pipe(Ends));
	Allowed = write(Ends[1], Address, 1) == 1 && (!Writing || read(Ends[0], Address, 1) == 1);
	close(Ends[0]);
	close(Ends[1]);
	return Allowed;
}

static BOOL IsMapped(char *Page)
{
	return !msync(Page, PAGE, MS_ASYNC);
}

static int LockedKilobytes(void)
{
	FILE *Status = fopen("/proc/self/status", "r");
	char Line[256];
	int Size = -1;

	while (fgets(Line, sizeof(Line), Status))
		sscanf(Line, "VmLck: %d", &Size);
	fclose(Status);
	return Size;
}

static void pages_are_reserved_committed_and_released(void)
{
	char *Base = VirtualAlloc(NULL, 4 * PAGE, MEM_RESERVE, PAGE_READWRITE);
	MEMORY_BASIC_INFORMATION Info;

	EXPECT(Base && !((ULONG_PTR)Base & 0xffff) && IsMapped(Base) && !Allows(Base, FALSE));
	EXPECT(VirtualAlloc(Base + 2 * PAGE - 1, 2, MEM_COMMIT, PAGE_READWRITE) == Base + PAGE);
	EXPECT(Allows(Base + 2 * PAGE, TRUE) && !Allows(Base + 3 * PAGE, FALSE));
	EXPECT(VirtualQuery(Base + PAGE + 1, &Info, sizeof(Info)) && Info.State == MEM_COMMIT);
	EXPECT(Info.AllocationBase == Base && Info.RegionSize == 2 * PAGE);
	Base[PAGE] = Base[2 * PAGE] = 1;
	EXPECT(VirtualAlloc(Base + PAGE, 9, MEM_RESET, PAGE_NOACCESS) && Allows(Base + PAGE, TRUE));
	EXPECT(VirtualFree(Base + PAGE, 1, MEM_DECOMMIT) && !Allows(Base + PAGE, FALSE));
	EXPECT(VirtualAlloc(Base, 4 * PAGE, MEM_COMMIT, PAGE_READONLY) && !Allows(Base, TRUE));
	EXPECT(!Base[PAGE] && Base[2 * PAGE]);
	FAILS(VirtualAlloc(Base, 5 * PAGE, MEM_COMMIT, PAGE_READONLY), ERROR_INVALID_ADDRESS);
	FAILS(VirtualAlloc(Base, PAGE, MEM_RESERVE, PAGE_READONLY), ERROR_INVALID_ADDRESS);
	FAILS(VirtualFree(Base, PAGE, MEM_RELEASE), ERROR_INVALID_PARAMETER);
	FAILS(VirtualFree(Base + PAGE, 0, MEM_RELEASE), ERROR_INVALID_ADDRESS);
	EXPECT(VirtualFree(Base, 0, MEM_RELEASE) && !IsMapped(Base) && !IsMapped(Base + 3 * PAGE));
	EXPECT(VirtualQuery(Base, &Info, sizeof(Info)) && Info.State == MEM_FREE);
	EXPECT(VirtualAlloc(Base + 5, 1, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE) == Base);
}

static void what_cannot_be_honoured_fails(void)
{
	FAILS(VirtualAlloc(NULL, 1, MEM_COMMIT, PAGE_READWRITE | PAGE_GUARD), ERROR_NOT_SUPPORTED);
	FAILS(VirtualAlloc(NULL, 1, MEM_RESERVE | MEM_PHYSICAL, PAGE_READWRITE),
	      ERROR_NOT_SUPPORTED);
	FAILS(VirtualAlloc(NULL, 1, MEM_COMMIT, PAGE_WRITECOPY), ERROR_INVALID_PARAMETER);
	FAILS(VirtualAlloc(NULL, 1, MEM_COMMIT | 1, PAGE_READWRITE), ERROR_INVALID_PARAMETER);
	FAILS(VirtualAlloc(NULL, -1, MEM_COMMIT, PAGE_READWRITE), ERROR_INVALID_PARAMETER);
	FAILS(HeapAlloc(GetProcessHeap(), 0x100, 1), ERROR_INVALID_PARAMETER);
	FAILS(LocalAlloc(0x8000, 1), ERROR_INVALID_PARAMETER);
	FAILS(LocalAlloc(LPTR, -1), ERROR_NOT_ENOUGH_MEMORY);
}

static void pages_are_protected_and_locked(void)
{
	static __declspec(align(PAGE)) char Own[PAGE];
	char *Base = VirtualAlloc(NULL, 2 * PAGE, MEM_COMMIT, PAGE_READWRITE);
	DWORD Old;

	EXPECT(VirtualLock(Base + PAGE - 1, 2) && LockedKilobytes() == 8);
	EXPECT(VirtualUnlock(Base, 2 * PAGE) && !LockedKilobytes());
	FAILS(VirtualUnlock(Base, 1), ERROR_NOT_LOCKED);
	*Base = 0xc3;	/* ret */
	EXPECT(VirtualProtect(Base, 1, PAGE_EXECUTE_READ, &Old) && Old == PAGE_READWRITE);
	((void (*)(void))Base)();
	EXPECT(!Allows(Base, TRUE) && VirtualFree(Base + PAGE, PAGE, MEM_DECOMMIT));
	FAILS(VirtualProtect(Base, 2 * PAGE, PAGE_READWRITE, &Old), ERROR_INVALID_ADDRESS);
	FAILS(VirtualLock(Base, 2 * PAGE), ERROR_NOACCESS);
	EXPECT(VirtualProtect(Own, PAGE, PAGE_NOACCESS, &Old) && Old == PAGE_READWRITE);
	EXPECT(!Allows(Own, FALSE) && VirtualProtect(Own, 1, Old, &Old) && Old == PAGE_NOACCESS);
}

static void heaps_keep_sizes_contents_and_limits(void)
{
	HANDLE Heap = HeapCreate(0, 0, 1 << 27);
	char *Small = HeapAlloc(Heap, 0, 40), *Large = HeapAlloc(Heap, 0, 1 << 26);

	EXPECT(!((ULONG_PTR)Small & 15) && HeapSize(Heap, 0, Small) == 40);
	memset(Small, 7, 40);
	EXPECT(HeapReAlloc(Heap, HEAP_REALLOC_IN_PLACE_ONLY, Small, 9) == Small);
	EXPECT(!HeapReAlloc(Heap, HEAP_REALLOC_IN_PLACE_ONLY, Small, 9000));
	Small = HeapReAlloc(Heap, HEAP_ZERO_MEMORY, Small, 9000);
	EXPECT(Small[8] == 7 && !Small[9] && !Small[8999] && !HeapAlloc(Heap, 0, 1 << 26));
	FAILS(HeapFree(GetProcessHeap(), 0, Small), ERROR_INVALID_PARAMETER);
	EXPECT(HeapFree(Heap, 0, Small) && HeapFree(Heap, 0, NULL) && Allows(Large, TRUE));
	EXPECT(HeapDestroy(Heap) && !Allows(Large, FALSE));
}

static void local_memory_is_fixed_or_moveable(void)
{
	char *Fixed = LocalAlloc(LPTR, 10);
	HGLOBAL Moveable = GlobalAlloc(GHND, 10);

	EXPECT(!Fixed[9] && LocalSize(Fixed) == 10 && !LocalReAlloc(Fixed, 9000, 0));
	EXPECT(!LocalFree(LocalReAlloc(Fixed, 9000, LMEM_MOVEABLE)) && !LocalFree(NULL));
	strcpy(GlobalLock(Moveable), "kept");
	EXPECT(GlobalLock(Moveable) && GlobalUnlock(Moveable) && !GlobalReAlloc(Moveable, 9000, 0));
	FAILS(GlobalUnlock(Moveable), NO_ERROR);
	FAILS(GlobalUnlock(Moveable), ERROR_NOT_LOCKED);
	EXPECT(!strcmp(GlobalLock(GlobalReAlloc(Moveable, 9000, 0)), "kept"));
}

static void the_system_is_as_linux_says(void)
{
	MEMORYSTATUSEX Memory = { sizeof(Memory) }, Unsized = { 0 };
	time_t Before = time(NULL);
	struct sysinfo Linux;
	SYSTEM_INFO System;
	SYSTEMTIME Now;
	struct tm Parts;

	GetSystemInfo(&System);
	EXPECT(System.dwPageSize == getpagesize() && System.wProcessorLevel);
	EXPECT(System.dwNumberOfProcessors == min(sysconf(_SC_NPROCESSORS_ONLN), 64));
	EXPECT(GlobalMemoryStatusEx(&Memory) && !sysinfo(&Linux));
	/* A container's /proc/meminfo may show less than the machine has. */
	EXPECT(Memory.ullTotalPhys <= Linux.totalram * Linux.mem_unit);
	EXPECT(Memory.ullAvailPhys > 1 << 24 && Memory.ullAvailPhys < Memory.ullTotalPhys);
	EXPECT(Memory.ullAvailVirtual < Memory.ullTotalVirtual && Memory.dwMemoryLoad < 100);
	FAILS(GlobalMemoryStatusEx(&Unsized), ERROR_INVALID_PARAMETER);
	GetSystemTime(&Now);
	Parts = (struct tm){ Now.wSecond, Now.wMinute, Now.wHour, Now.wDay, Now.wMonth - 1,
			     Now.wYear - 1900 };
	EXPECT(timegm(&Parts) >= Before && timegm(&Parts) <= time(NULL) + 1);
}

static DWORD Expand(PWSTR To, PCWSTR Message, ...)
{
	va_list List;
	DWORD Length;

	va_start(List, Message);
	Length = FormatMessageW(FORMAT_MESSAGE_FROM_STRING, Message, 0, 0, To, 64, &List);
	va_end(List);
	return Length;
}

static void a_device_s_statuses_have_errors(void)
{
	FAILS(ntmm_fail(0xC00002B6), ERROR_DEVICE_REMOVED);
	FAILS(ntmm_fail(0xC0000185), ERROR_IO_DEVICE);
	FAILS(ntmm_fail(0xE0010001), 0xE0010001);
	FAILS(ntmm_fail(0xC0FF0001), ERROR_MR_MID_NOT_FOUND);
}

static void messages_are_formatted(void)
{
	DWORD System = FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS;
	ULONG_PTR Inserts[] = { (ULONG_PTR)"a", 10 };
	WCHAR Wide[64], *Allocated;
	char Text[64];

	EXPECT(FormatMessageA(System, NULL, ERROR_BAD_LENGTH, 0, Text, 64, NULL) == 20);
	EXPECT(!strcmp(Text, "A length is wrong.\r\n"));
	EXPECT(FormatMessageW(System | FORMAT_MESSAGE_ALLOCATE_BUFFER | 0xFF, NULL,
			      HRESULT_FROM_WIN32(ERROR_BAD_LENGTH),
			      MAKELANGID(LANG_NEUTRAL, SUBLANG_DEFAULT), (PWSTR)&Allocated, 0,
			      NULL));
	EXPECT(!wcscmp(Allocated, L"A length is wrong. ") && !LocalFree(Allocated));
	FAILS(FormatMessageA(System, NULL, 24, 0, Text, 20, NULL), ERROR_INSUFFICIENT_BUFFER);
	FAILS(FormatMessageA(System, NULL, 54321, 0, Text, 64, NULL), ERROR_MR_MID_NOT_FOUND);
	FAILS(FormatMessageA(System, NULL, 5, 7, Text, 64, NULL), ERROR_RESOURCE_LANG_NOT_FOUND);
	FAILS(FormatMessageA(System | 40, NULL, 5, 0, Text, 64, NULL), ERROR_NOT_SUPPORTED);
	EXPECT(Expand(Wide, L"%2!03d! %1%%%n%0x", L"a", 7) && !wcscmp(Wide, L"007 a%\r\n"));
	EXPECT(FormatMessageA(FORMAT_MESSAGE_FROM_STRING | FORMAT_MESSAGE_ARGUMENT_ARRAY,
			      "%1=%2!x!", 0, 0, Text, 64, (va_list *)Inserts) == 3);
	EXPECT(!strcmp(Text, "a=a"));
}

static void files_are_copied_and_deleted(void)
{
	DWORD Written;

	EXPECT(dup2(creat("first", 0600), STDERR_FILENO) >= 0);
	EXPECT(WriteFile(GetStdHandle(STD_ERROR_HANDLE), "text", 4, &Written, NULL));
	EXPECT(CopyFileW(L".\\First", L"second", TRUE) && !system("cmp first second"));
	FAILS(CopyFileA("first", "second", TRUE), ERROR_FILE_EXISTS);
	FAILS(CopyFileA("first", "FIRST", FALSE), ERROR_SHARING_VIOLATION);
	EXPECT(!truncate("first", 2) && CopyFileA("first", "second", FALSE));
	EXPECT(!system("cmp first second") && DeleteFileW(L"SECOND") && access("second", F_OK));
	FAILS(DeleteFileA("second"), ERROR_FILE_NOT_FOUND);
}

static void text_is_converted_both_ways(void)
{
	static const char Narrow[] = "a\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80";
	const WCHAR Wide[] = { 'a', 0xe9, 0x20ac, 0xd83d, 0xde00, 0 }, Half[] = { 0xd83d, 'b' };
	WCHAR ToWide[8];
	char ToNarrow[16];
	BOOL Used;

	EXPECT(MultiByteToWideChar(CP_ACP, 0, Narrow, -1, NULL, 0) == 6);
	EXPECT(MultiByteToWideChar(CP_UTF8, 0, Narrow, -1, ToWide, 6) == 6);
	EXPECT(!wcscmp(ToWide, Wide));
	EXPECT(MultiByteToWideChar(CP_UTF8, 0, "x\0y", 3, ToWide, 8) == 3 && ToWide[3] == 0xd83d);
	FAILS(MultiByteToWideChar(CP_UTF8, 0, Narrow, -1, ToWide, 5), ERROR_INSUFFICIENT_BUFFER);
	FAILS(MultiByteToWideChar(932, 0, Narrow, -1, ToWide, 8), ERROR_INVALID_PARAMETER);
	FAILS(MultiByteToWideChar(CP_UTF8, 0, Narrow, 0, ToWide, 8), ERROR_INVALID_PARAMETER);
	FAILS(MultiByteToWideChar(CP_ACP, 2, Narrow, -1, ToWide, 8), ERROR_INVALID_FLAGS);
	/* A long form, an encoded surrogate, and a character that is cut short. */
	EXPECT(MultiByteToWideChar(CP_UTF8, 0, "\xc0\x80\xed\xa0\xe2\x82z", -1, ToWide, 8) == 7);
	EXPECT(!wcscmp(ToWide, L"\xfffd\xfffd\xfffd\xfffd\xfffdz"));
	FAILS(MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, "\xf4\x90\x80\x80", 4, NULL, 0),
	      ERROR_NO_UNICODE_TRANSLATION);

	EXPECT(WideCharToMultiByte(CP_ACP, 0, Wide, -1, NULL, 0, NULL, NULL) == sizeof(Narrow));
	EXPECT(WideCharToMultiByte(CP_ACP, 0, Wide, -1, ToNarrow, 16, NULL, &Used));
	EXPECT(!strcmp(ToNarrow, Narrow) && !Used);
	FAILS(WideCharToMultiByte(CP_UTF8, 0, Wide, -1, ToNarrow, 10, NULL, NULL),
	      ERROR_INSUFFICIENT_BUFFER);
	EXPECT(WideCharToMultiByte(CP_ACP, 0, Half, 2, ToNarrow, 16, "?", &Used) == 2 && Used);
	EXPECT(!memcmp(ToNarrow, "?b", 2));
	FAILS(WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, Half, 2, NULL, 0, NULL, NULL),
	      ERROR_NO_UNICODE_TRANSLATION);
}

static void strings_are_copied_and_compared(void)
{
	WCHAR Wide[8];
	char Narrow[8];

	EXPECT(!strcmp(lstrcatA(lstrcpynA(Narrow, "abcdef", 3), "Z"), "abZ"));
	EXPECT(!wcscmp(lstrcatW(lstrcpyW(Wide, L"ab"), L"c"), L"abc"));
	EXPECT(!lstrcmpiA("aB", "Ab") && !lstrcmpW(L"a", L"a") && lstrcmpiW(NULL, L"a") < 0);
	EXPECT(lstrcmpA("a", "B") == -1 && lstrcmpA("ab", "aB") == -1 && lstrcmpW(L"b", L"A") == 1);
}

/* As when its header is included before initguid.h and after it. */
DEFINE_GUID(Sample, 0x78a1c341, 0x4539, 0x11d3, 0xb8, 0x8d, 0, 0xc0, 0x4f, 0xad, 0x51, 0x71);
DEFINE_GUID(Sample, 0x78a1c341, 0x4539, 0x11d3, 0xb8, 0x8d, 0, 0xc0, 0x4f, 0xad, 0x51, 0x71);

static void guids_become_text_and_back(void)
{
	WCHAR Text[39];
	GUID Guid;

	EXPECT(!StringFromGUID2(&Sample, Text, 38) && StringFromGUID2(&Sample, Text, 39) == 39);
	EXPECT(!wcscmp(Text, L"{78A1C341-4539-11D3-B88D-00C04FAD5171}"));
	EXPECT(!CLSIDFromString(L"{78a1c341-4539-11D3-b88d-00c04fad5171}", &Guid));
	EXPECT(IsEqualGUID(&Guid, &Sample));
	Text[37] = 0;
	EXPECT(CLSIDFromString(Text, &Guid) == CO_E_CLASSSTRING && !IsEqualGUID(&Guid, &Sample));
}

static DWORD WINAPI TellProcessor(LPVOID Started)
{
	*(BOOL *)Started = TRUE;
	return sched_getcpu();
}

static void a_suspended_thread_starts_on_its_processor(void)
{
	DWORD_PTR Own, System, Last;
	BOOL Started = FALSE;
	HANDLE Thread = CreateThread(NULL, 0, TellProcessor, &Started, CREATE_SUSPENDED, NULL);
	DWORD Processor;

	EXPECT(GetProcessAffinityMask(GetCurrentProcess(), &Own, &System) && !(Own & ~System));
	Last = 1ULL << (63 - __builtin_clzll(Own));
	FAILS(SetThreadAffinityMask(Thread, 0), ERROR_INVALID_PARAMETER);
	EXPECT(SetThreadAffinityMask(Thread, Last) == Own);
	EXPECT(WaitForSingleObject(Thread, 20) == WAIT_TIMEOUT && !Started);
	EXPECT(ResumeThread(Thread) == 1 && ResumeThread(Thread) == 0);
	EXPECT(!WaitForSingleObject(Thread, INFINITE) && GetExitCodeThread(Thread, &Processor));
	EXPECT(1ULL << Processor == Last);
}

static void a_slim_lock_is_shared_or_exclusive(void)
{
	static SRWLOCK Lock;

	AcquireSRWLockShared(&Lock);
	EXPECT(TryAcquireSRWLockShared(&Lock) && !TryAcquireSRWLockExclusive(&Lock));
	ReleaseSRWLockShared(&Lock);
	ReleaseSRWLockShared(&Lock);
	EXPECT(TryAcquireSRWLockExclusive(&Lock) && !TryAcquireSRWLockShared(&Lock));
}

static void memory_is_aligned(void)
{
	struct { char First; DECLSPEC_ALIGN(64) char Second; } Pair;
	void *Buffer = _aligned_malloc(10, 1 << 16);

	EXPECT(Buffer && !((ULONG_PTR)Buffer & 0xffff) && sizeof(Pair) == 128);
	_aligned_free(Buffer);
}

static DWORD WINAPI AwaitPacket(LPVOID Port)
{
	LPOVERLAPPED Overlapped;
	ULONG_PTR Key;
	DWORD Bytes;

	return GetQueuedCompletionStatus(Port, &Bytes, &Key, &Overlapped, INFINITE) ?
		Key : GetLastError();
}

static void a_port_gives_each_packet_to_one_thread(void)
{
	HANDLE Port = CreateIoCompletionPort(INVALID_HANDLE_VALUE, NULL, 0, 0), Threads[4];
	DWORD Keys = 0, Code;

	for (int i = 0; i < 4; i++)
		Threads[i] = CreateThread(NULL, 0, AwaitPacket, Port, 0, NULL);
	for (int i = 0; i < 4; i++)
		EXPECT(PostQueuedCompletionStatus(Port, 0, 1 << i, NULL));
	EXPECT(!WaitForMultipleObjects(4, Threads, TRUE, INFINITE));
	for (int i = 0; i < 4; i++)
		Keys |= GetExitCodeThread(Threads[i], &Code) ? Code : 0;
	EXPECT(Keys == 0xf);

	/* The thread may come to the port before it is closed, or after. */
	Threads[0] = CreateThread(NULL, 0, AwaitPacket, Port, 0, NULL);
	EXPECT(WaitForSingleObject(Threads[0], 50) == WAIT_TIMEOUT && CloseHandle(Port));
	EXPECT(!WaitForSingleObject(Threads[0], INFINITE) && GetExitCodeThread(Threads[0], &Code));
	EXPECT(Code == ERROR_ABANDONED_WAIT_0 || Code == ERROR_INVALID_HANDLE);
	FAILS(PostQueuedCompletionStatus(Port, 0, 0, NULL), ERROR_INVALID_HANDLE);
}

static void a_port_gets_a_file_s_results(void)
{
	HANDLE File = CreateFileA("ported", GENERIC_WRITE, 0, NULL, CREATE_ALWAYS,
				  FILE_FLAG_OVERLAPPED, NULL);
	HANDLE Port = CreateIoCompletionPort(File, NULL, 7, 0);
	OVERLAPPED Request = { 0 };
	OVERLAPPED_ENTRY Got[4];
	ULONG Count;

	FAILS(CreateIoCompletionPort(File, Port, 8, 0), ERROR_INVALID_PARAMETER);
	EXPECT(WriteFile(File, "abc", 3, NULL, &Request));
	EXPECT(WriteFile(File, "d", 1, NULL, &Request));
	FAILS(ReadFile(File, Got, 1, NULL, &Request), ERROR_INVALID_HANDLE);
	EXPECT(GetQueuedCompletionStatusEx(Port, Got, 4, &Count, 0, FALSE) && Count == 2);
	EXPECT(Got[0].lpCompletionKey == 7 && Got[0].lpOverlapped == &Request);
	EXPECT(Got[0].dwNumberOfBytesTransferred == 3 && Got[1].dwNumberOfBytesTransferred == 1);
	EXPECT(SetFileCompletionNotificationModes(File, FILE_SKIP_COMPLETION_PORT_ON_SUCCESS));
	EXPECT(WriteFile(File, "e", 1, NULL, &Request));
	FAILS(GetQueuedCompletionStatusEx(Port, Got, 4, &Count, 5, FALSE), WAIT_TIMEOUT);
}

static HANDLE Interrupted;

static BOOL WINAPI TakeCtrlC(DWORD Event)
{
	return Event == CTRL_C_EVENT && SetEvent(Interrupted);
}

static BOOL WINAPI Decline(DWORD Event)
{
	return FALSE;
}

static void InterruptWithNoTaker(void)
{
	SetConsoleCtrlHandler(TakeCtrlC, TRUE);
	SetConsoleCtrlHandler(Decline, TRUE);
	SetConsoleCtrlHandler(TakeCtrlC, FALSE);
	raise(SIGINT);
	Sleep(30000);
}

static void ctrl_c_goes_to_the_handlers(void)
{
	Interrupted = CreateEventA(NULL, FALSE, FALSE, NULL);
	EXPECT(SignalFrom(InterruptWithNoTaker) == SIGINT);
	FAILS(SetConsoleCtrlHandler(Decline, FALSE), ERROR_INVALID_PARAMETER);
	EXPECT(SetConsoleCtrlHandler(TakeCtrlC, TRUE) && SetConsoleCtrlHandler(Decline, TRUE));
	raise(SIGINT);
	EXPECT(!WaitForSingleObject(Interrupted, INFINITE));
}

TESTS(
	TEST(pages_are_reserved_committed_and_released),
	TEST(what_cannot_be_honoured_fails),
	TEST(pages_are_protected_and_locked),
	TEST(heaps_keep_sizes_contents_and_limits),
	TEST(local_memory_is_fixed_or_moveable),
	TEST(the_system_is_as_linux_says),
	TEST(a_device_s_statuses_have_errors),
	TEST(messages_are_formatted),
	TEST(files_are_copied_and_deleted),
	TEST(text_is_converted_both_ways),
	TEST(strings_are_copied_and_compared),
	TEST(guids_become_text_and_back),
	TEST(a_suspended_thread_starts_on_its_processor),
	TEST(a_slim_lock_is_shared_or_exclusive),
	TEST(memory_is_aligned),
	TEST(a_port_gives_each_packet_to_one_thread),
	TEST(a_port_gets_a_file_s_results),
	TEST(ctrl_c_goes_to_the_handlers))
