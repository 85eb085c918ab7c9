// SPDX-License-Identifier: GPL-2.0
/* What tests/drivers/services locks of a process and maps into it, as Linux sees it. */
#define _GNU_SOURCE
#include <sched.h>
#include <sys/mman.h>

#include "expect.h"
#include "../drivers/services/orders.h"

#define MIB		(1ULL << 20)
#define PAGE		0x1000
#define GRANULE		0x10000
#define OVER_THE_LIMIT	0xC00000A1
#define CONFLICT	0xC0000018
#define NO_VIEW		0xC0000019

enum { PAGE_NOACCESS = 1, PAGE_READWRITE = 4, PAGE_WRITECOPY = 8 };

#define GIVE(...) Give((ORDER){ __VA_ARGS__ })

static int Device = -1, Limit;
static uid_t User;

/* tests/guest/services.sh knows this status. */
static void Skip(const char *Reason)
{
	puts(Reason);
	exit(77);
}

static void OpenDevice(void)
{
	if (Device < 0)
		Device = open("/dev/ntmm/Services", O_RDWR);
}

static ORDER Give(ORDER Order)
{
	DWORD Bytes;

	OpenDevice();
	EXPECT(DeviceIoControl((HANDLE)(LONG_PTR)Device, CARRY_OUT, &Order, sizeof(Order), &Order,
			       sizeof(Order), &Bytes, NULL));
	return Order;
}

static void AwaitSuccess(void)
{
	int Status;

	EXPECT(wait(&Status) > 0 && !Status);
}

static ULONG64 Anonymous(ULONG64 Address, size_t Bytes, int Flags)
{
	void *Memory = mmap((void *)Address, Bytes, PROT_READ | PROT_WRITE, MAP_ANONYMOUS | Flags,
			    -1, 0);

	EXPECT(Memory != MAP_FAILED);
	/* A huge page could make a part of the next buffer resident. */
	madvise(Memory, Bytes, MADV_NOHUGEPAGE);
	return (ULONG64)Memory;
}

/* An order that the children of this process share with it. */
static ORDER *SharedOrder(void)
{
	return (ORDER *)Anonymous(0, PAGE, MAP_SHARED);
}

/* What /proc shows as the permissions of the area at @Address, or "" if there is none. */
static const char *Permissions(ULONG64 Address)
{
	FILE *Maps = fopen("/proc/self/maps", "r");
	unsigned long long Start, End;
	static char Found[5];

	while (fscanf(Maps, "%llx-%llx %4s%*[^\n]", &Start, &End, Found) == 3)
		if (Start <= Address && Address < End)
			return fclose(Maps), Found;
	return fclose(Maps), "";
}

static ULONG64 PinnedBytes(void)
{
	FILE *Status = fopen("/proc/self/status", "r");
	unsigned long long KiB = -1;
	char Line[256];

	while (fgets(Line, sizeof(Line), Status))
		sscanf(Line, "VmPin: %llu", &KiB);
	fclose(Status);
	return KiB << 10;
}

static ORDER Lock(size_t Bytes, BOOL Attached)
{
	return GIVE(Anonymous(0, Bytes, MAP_PRIVATE), Bytes, .Action = LOCK_BUFFER,
		    .Attached = Attached);
}

static void Unlock(ORDER Locked)
{
	EXPECT(!Locked.Status && !GIVE(Locked.Address, .Action = UNLOCK_MDL).Status);
}

static void SetLimit(const char *MiB)
{
	EXPECT(pwrite(Limit, MiB, strlen(MiB), 0) > 0);
}

/* Stay root, with what only root can open, and a limit of 4 MiB for other users. */
static void PrepareLimit(rlim_t MostToLock)
{
	/* Each test has users of its own, so that what one leaves locked cannot fail the next. */
	User = 1000 + 2 * getpid();
	OpenDevice();
	Limit = open("/sys/module/ntmm_compat/parameters/user_limit_mb", O_WRONLY);
	SetLimit("4");
	EXPECT(!setrlimit(RLIMIT_MEMLOCK, &(struct rlimit){ MostToLock, MostToLock }));
}

static void root_has_no_limit_but_its_pins_are_shown(void)
{
	ORDER Locked;

	PrepareLimit(0);
	Locked = Lock(5 * MIB, FALSE);
	EXPECT(PinnedBytes() == 5 * MIB);
	EXPECT(!GIVE(Locked.Address, MIB, .Action = ADVANCE_MDL).Status);
	EXPECT(PinnedBytes() == 4 * MIB);
	Unlock(Locked);
	EXPECT(!PinnedBytes());
}

static void MeetTheLimit(BOOL Attached)
{
	ORDER First, Second = { Anonymous(0, 3 * MIB, MAP_PRIVATE), 3 * MIB, .Action = LOCK_BUFFER,
				.Attached = Attached };
	unsigned char Resident;

	PrepareLimit(0);
	EXPECT(!setuid(User));
	/* A lock that fails for another reason must give its charge back. */
	EXPECT(GIVE(GRANULE, 3 * MIB, .Action = LOCK_BUFFER).Status == 0xC0000005);
	First = Lock(3 * MIB, Attached);
	EXPECT(Give(Second).Status == OVER_THE_LIMIT && PinnedBytes() == 3 * MIB);
	EXPECT(!mincore((void *)Second.Address, PAGE, &Resident) && !Resident);
	SetLimit("7");
	Unlock(Give(Second));
	SetLimit("4");
	Unlock(First);
	Unlock(Give(Second));
	EXPECT(!PinnedBytes());
}

static void a_user_is_refused_past_the_limit_until_it_is_raised(void)
{
	MeetTheLimit(FALSE);
}

static void an_attached_thread_locks_at_the_expense_of_the_process(void)
{
	MeetTheLimit(TRUE);
}

static void a_larger_rlimit_raises_the_limit(void)
{
	PrepareLimit(6 * MIB);
	EXPECT(!setuid(User));
	Unlock(Lock(5 * MIB, FALSE));
	EXPECT(Lock(7 * MIB, FALSE).Status == OVER_THE_LIMIT);
}

/* The unlock, at DISPATCH_LEVEL, drops the last reference to the child's address space. */
static void a_pin_that_outlives_its_process_counts_for_that_user_alone(void)
{
	ORDER *Left = SharedOrder();

	PrepareLimit(0);
	if (!fork()) {
		EXPECT(!setuid(User));
		*Left = Lock(3 * MIB, FALSE);
		exit(!!Left->Status);
	}
	AwaitSuccess();
	if (!fork()) {
		EXPECT(!setuid(User + 1));
		Unlock(Lock(3 * MIB, FALSE));
		exit(0);
	}
	AwaitSuccess();
	EXPECT(!setuid(User) && Lock(3 * MIB, FALSE).Status == OVER_THE_LIMIT);
	Unlock(*Left);
	Unlock(Lock(3 * MIB, FALSE));
}

static void a_user_namespace_gives_no_more_room(void)
{
	char Path[32];
	ORDER Locked;
	pid_t Child;

	if (access("/proc/self/uid_map", F_OK))
		Skip("this kernel has no user namespaces");
	PrepareLimit(0);
	Child = fork();
	if (!Child) {
		EXPECT(!setuid(User) && !unshare(CLONE_NEWUSER) && !raise(SIGSTOP));
		Locked = Lock(3 * MIB, FALSE);
		EXPECT(!setuid(0) && Lock(3 * MIB, FALSE).Status == OVER_THE_LIMIT);
		Unlock(Locked);
		exit(0);
	}
	sprintf(Path, "/proc/%d/uid_map", Child);
	EXPECT(waitpid(Child, NULL, WUNTRACED) == Child);
	EXPECT(dprintf(open(Path, O_WRONLY), "0 100000 10\n") > 0 && !kill(Child, SIGCONT));
	AwaitSuccess();
}

/* Have a child, whose address space is laid out as this one, map the page and end. */
static ULONG64 MapInChild(ULONG64 Wanted)
{
	ORDER *Mapped = SharedOrder();

	if (!fork()) {
		*Mapped = GIVE(Wanted, .Action = MAP_PAGE);
		exit(!!Mapped->Status);
	}
	AwaitSuccess();
	return Mapped->Address;
}

static void unmapping_for_a_dead_relative_leaves_our_own_mapping(void)
{
	ULONG64 Theirs = MapInChild(0), Ours = GIVE(.Action = MAP_PAGE).Address;

	GIVE(Theirs, .Action = UNMAP_PAGE);
	EXPECT(!strcmp(Permissions(Ours), "rw-s") && !*(int *)Ours);
	GIVE(Ours, .Action = UNMAP_PAGE);
	EXPECT(!*Permissions(Ours));
}

static void a_driver_may_ask_for_one_address_in_two_processes(void)
{
	ULONG64 Address = MapInChild(1ULL << 40);

	EXPECT(Address == 1ULL << 40 && !GIVE(Address, .Action = MAP_PAGE).Status);
	EXPECT(GIVE(Address, .Action = MAP_PAGE).Status == CONFLICT);
	GIVE(Address, .Action = UNMAP_PAGE);
	EXPECT(!*Permissions(Address));
	GIVE(Address, .Action = UNMAP_PAGE);
}

static void a_32_bit_process_gets_addresses_that_it_can_reach(void)
{
	execl("/narrow", "narrow", NULL);
	EXPECT(errno == ENOEXEC);
	Skip("this kernel has no IA32 emulation");
}

static void zero_bits_find_the_only_gap(void)
{
	static const unsigned int Actions[] = { MAP_VIEW, ALLOCATE_MEMORY };

	/* This program starts at 4 MiB, which is the limit that ten zero bits give. */
	Anonymous(GRANULE, 4 * MIB - GRANULE, MAP_PRIVATE | MAP_FIXED_NOREPLACE);
	for (int i = 0; i < ARRAYSIZE(Actions); i++) {
		ORDER Order = { 0, PAGE, 0, 10, Actions[i], PAGE_READWRITE };
		ULONG64 Gap = (i + 1) * MIB;

		EXPECT(Give(Order).Status && !munmap((void *)Gap, GRANULE));
		EXPECT(Give(Order).Address == Gap && !strcmp(Permissions(Gap), "rw-s"));
	}
}

static char *View(ULONG Protect)
{
	ORDER Mapped = GIVE(.Action = MAP_VIEW, .Protect = Protect);

	EXPECT(!Mapped.Status && Mapped.Bytes == SECTION_BYTES && Mapped.Address % GRANULE == 0);
	return (char *)Mapped.Address;
}

static unsigned int Unmap(void *Address)
{
	return GIVE((ULONG64)Address, .Action = UNMAP_VIEW).Status;
}

static void a_view_is_rounded_down_to_the_granularity(void)
{
	ULONG64 Base = 1ULL << 40;
	ORDER Mapped = GIVE(Base + 0x2345, PAGE, GRANULE + PAGE + 1, 0, MAP_VIEW, PAGE_READWRITE);

	EXPECT(!Mapped.Status && Mapped.Address == Base && Mapped.Offset == GRANULE);
	EXPECT(Mapped.Bytes == 3 * PAGE && !*Permissions(Base + 3 * PAGE));
	View(PAGE_READWRITE)[GRANULE + 2 * PAGE] = 'r';
	EXPECT(((char *)Base)[2 * PAGE] == 'r');
	EXPECT(Unmap((char *)Base + 3 * PAGE) == NO_VIEW && !Unmap((char *)Base + 2 * PAGE));
	EXPECT(!*Permissions(Base));
}

static void a_view_with_no_access_cannot_be_read(void)
{
	char *Closed = View(PAGE_NOACCESS);
	int Memory = open("/proc/self/mem", O_RDONLY);
	char Byte;

	EXPECT(!strcmp(Permissions((ULONG64)Closed), "---s") && mprotect(Closed, PAGE, PROT_READ));
	EXPECT(Memory >= 0 && pread(Memory, &Byte, 1, (off_t)Closed) < 0);
	EXPECT(!Unmap(Closed) && !*Permissions((ULONG64)Closed));
}

static void a_view_is_copied_page_by_page_as_it_is_written(void)
{
	volatile char *Shared = View(PAGE_READWRITE), *Private = View(PAGE_WRITECOPY);

	EXPECT(!strcmp(Permissions((ULONG64)Private), "rw-p"));
	for (int i = 0; i < 4; i++)
		Shared[i * PAGE] = 'a';
	/* The first page is written, the second too but with no entry, and the third is locked. */
	Private[1] = 'p';
	EXPECT(!madvise((char *)Private + PAGE, PAGE, MADV_DONTNEED) || errno == ENOSYS);
	Private[PAGE + 1] = 'p';
	Unlock(GIVE((ULONG64)Private + 2 * PAGE, PAGE, .Action = LOCK_BUFFER));
	for (int i = 0; i < 4; i++) {
		Shared[i * PAGE] = 'b';
		EXPECT(Private[i * PAGE] == (i < 3 ? 'a' : 'b') && !Shared[i * PAGE + 1]);
	}
	EXPECT(Private[1] == 'p' && Private[PAGE + 1] == 'p');
	EXPECT(!Unmap((char *)Private) && !*Permissions((ULONG64)Private));
}

/* The least time that unmapping one of the first @Live views takes.  Noise only adds to a time. */
static LONGLONG TimeToUnmap(ULONG64 *Views, int Live)
{
	ORDER Map = { 0, PAGE, .Action = MAP_VIEW, .Protect = PAGE_READWRITE };
	LARGE_INTEGER Start, End;
	LONGLONG Least = INT64_MAX;

	for (int i = 0; i < Live; i++)
		Views[i] = Views[i] ?: Give(Map).Address;
	for (int i = 0; i < Live; i += Live / 500) {
		QueryPerformanceCounter(&Start);
		EXPECT(!Unmap((void *)Views[i]));
		QueryPerformanceCounter(&End);
		if (End.QuadPart - Start.QuadPart < Least)
			Least = End.QuadPart - Start.QuadPart;
		Views[i] = Give(Map).Address;
	}
	return Least;
}

/* "make bench" has the real bound.  This one only tells a search from a walk, on any machine. */
static void unmapping_does_not_walk_all_views(void)
{
	static ULONG64 Views[10000];
	LONGLONG Few, Many;

	if (!access("/sys/kernel/debug/kmemleak", F_OK))
		Skip("the sanitizers would take a minute over it");
	Few = TimeToUnmap(Views, 1000);
	Many = TimeToUnmap(Views, 10000);
	printf("ten times the views take %.2f times as long\n", (double)Many / Few);
	EXPECT(Many < 2.5 * Few);
}

TESTS(
	TEST(root_has_no_limit_but_its_pins_are_shown),
	TEST(a_user_is_refused_past_the_limit_until_it_is_raised),
	TEST(an_attached_thread_locks_at_the_expense_of_the_process),
	TEST(a_larger_rlimit_raises_the_limit),
	TEST(a_pin_that_outlives_its_process_counts_for_that_user_alone),
	TEST(a_user_namespace_gives_no_more_room),
	TEST(unmapping_for_a_dead_relative_leaves_our_own_mapping),
	TEST(a_driver_may_ask_for_one_address_in_two_processes),
	TEST(a_32_bit_process_gets_addresses_that_it_can_reach),
	TEST(zero_bits_find_the_only_gap),
	TEST(a_view_is_rounded_down_to_the_granularity),
	TEST(a_view_with_no_access_cannot_be_read),
	TEST(a_view_is_copied_page_by_page_as_it_is_written),
	TEST(unmapping_does_not_walk_all_views))
