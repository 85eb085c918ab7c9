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

TESTS(
	TEST(pages_are_reserved_committed_and_released),
	TEST(what_cannot_be_honoured_fails),
	TEST(pages_are_protected_and_locked),
	TEST(heaps_keep_sizes_contents_and_limits),
	TEST(local_memory_is_fixed_or_moveable),
	TEST(the_system_is_as_linux_says),
	TEST(messages_are_formatted),
	TEST(files_are_copied_and_deleted))
