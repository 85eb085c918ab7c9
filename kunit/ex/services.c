// SPDX-License-Identifier: GPL-2.0
/* Work items, timers, events and callbacks, and what the system says of its memory. */
#include <linux/hrtimer.h>
#include <linux/swap.h>

#include "threads.h"

static struct {
	KEVENT done;
	KIRQL irql;
	bool in_system_thread;
	long sum;
} seen;

static void work(void *unused)
{
	seen.irql = KeGetCurrentIrql();
	seen.in_system_thread = PsIsSystemThread(KeGetCurrentThread()) && in_task();
	KeSetEvent(&seen.done, IO_NO_INCREMENT, FALSE);
}

static void a_work_item_runs_at_passive_level_in_a_system_thread(struct kunit *test)
{
	static const WORK_QUEUE_TYPE types[] = { CriticalWorkQueue, DelayedWorkQueue,
						 CustomPriorityWorkQueue + 20 };
	WORK_QUEUE_ITEM item;

	KeInitializeEvent(&seen.done, SynchronizationEvent, FALSE);
	ExInitializeWorkItem(&item, work, NULL);
	for (int i = 0; i < ARRAY_SIZE(types); i++) {
		KIRQL irql = KeRaiseIrqlToDpcLevel();

		seen.in_system_thread = false;
		ExQueueWorkItem(&item, types[i]);
		KeLowerIrql(irql);
		ASSERT_OK(test, wait_for(&seen.done, PATIENCE_MS));
		KUNIT_EXPECT_TRUE(test, seen.irql == PASSIVE_LEVEL && seen.in_system_thread);
	}
}

static void a_cancelled_timer_does_not_expire(struct kunit *test)
{
	PEX_TIMER timer = ExAllocateTimer(NULL, NULL, EX_TIMER_NOTIFICATION);

	KUNIT_ASSERT_NOT_NULL(test, timer);
	KUNIT_EXPECT_FALSE(test, ExCancelTimer(timer, NULL));
	ExSetTimer(timer, IN_MS(PATIENCE_MS).QuadPart, -IN_MS(3600000).QuadPart, NULL);
	KUNIT_EXPECT_TRUE(test, ExCancelTimer(timer, NULL));
	KUNIT_EXPECT_EQ(test, wait_for(timer, 10), STATUS_TIMEOUT);
	KUNIT_EXPECT_FALSE(test, ExDeleteTimer(timer, TRUE, TRUE, NULL));
	KUNIT_EXPECT_NULL(test, ExAllocateTimer(NULL, NULL, 0x100));
	expect_report(test, "ExAllocateTimer", "0x100", NULL);
}

static void an_event_is_set_and_awaited_through_its_handle(struct kunit *test)
{
	LONG was_set = -1;
	HANDLE event;

	ASSERT_OK(test, ZwCreateEvent(&event, EVENT_ALL_ACCESS, NULL, SynchronizationEvent, FALSE));
	EXPECT_OK(test, ZwSetEvent(event, &was_set));
	KUNIT_EXPECT_EQ(test, was_set, 0);
	EXPECT_OK(test, ZwSetEvent(event, &was_set));
	KUNIT_EXPECT_NE(test, was_set, 0);
	EXPECT_OK(test, ZwWaitForSingleObject(event, FALSE, &IN_MS(0)));
	KUNIT_EXPECT_EQ(test, ZwWaitForSingleObject(event, FALSE, &IN_MS(0)), STATUS_TIMEOUT);
	ZwClose(event);
	KUNIT_EXPECT_EQ(test, ZwSetEvent(event, NULL), STATUS_INVALID_HANDLE);
	KUNIT_EXPECT_EQ(test, ZwWaitForSingleObject(event, FALSE, NULL), STATUS_INVALID_HANDLE);
}

static void add_up(void *factor, void *first, void *second)
{
	seen.sum += (long)factor * ((long)first + (long)second);
}

static void a_callback_object_can_be_limited_to_one_routine(struct kunit *test)
{
	POBJECT_ATTRIBUTES name = NAMED(L"\\Callback\\Single", 0);
	POBJECT_ATTRIBUTES event = NAMED(L"\\KernelObjects\\LowMemoryCondition", 0);
	PCALLBACK_OBJECT callback;
	void *registration;

	KUNIT_EXPECT_EQ(test, ExCreateCallback(&callback, name, FALSE, FALSE),
			STATUS_OBJECT_NAME_NOT_FOUND);
	KUNIT_EXPECT_EQ(test, ExCreateCallback(&callback, NAMED(L"Relative", 0), TRUE, FALSE),
			STATUS_OBJECT_PATH_SYNTAX_BAD);
	KUNIT_EXPECT_EQ(test, ExCreateCallback(&callback, event, TRUE, FALSE),
			STATUS_OBJECT_TYPE_MISMATCH);
	ASSERT_OK(test, ExCreateCallback(&callback, name, TRUE, FALSE));
	registration = ExRegisterCallback(callback, add_up, (void *)10);
	KUNIT_EXPECT_NULL(test, ExRegisterCallback(callback, add_up, (void *)100));
	seen.sum = 0;
	ExNotifyCallback(callback, (void *)1, (void *)2);
	ExUnregisterCallback(registration);
	ExNotifyCallback(callback, (void *)1, (void *)2);
	KUNIT_EXPECT_EQ(test, seen.sum, 30);
	ExUnregisterCallback(registration);
	expect_report(test, "ExUnregisterCallback", "is gone", "0x18");
	ObDereferenceObject(callback);
	KUNIT_EXPECT_EQ(test, ExCreateCallback(&callback, name, FALSE, FALSE),
			STATUS_OBJECT_NAME_NOT_FOUND);
}

/* Linux's figures move, so an answer only has to be close to them. */
static bool is_about(u64 pages, u64 linux_pages)
{
	return abs((s64)(pages - linux_pages)) < totalram_pages() / 50;
}

static void system_information_has_linuxs_figures(struct kunit *test)
{
	enum { BASIC = 0, PERFORMANCE = 2, FILE_CACHE = 21, LISTS = 80 };
	enum { FILE_CACHE_EX = 81, BASIC_PERFORMANCE = 123 };
	union {
		u32 word[100];
		u64 wide[50];
	} got;
	ULONG bytes;

	need_idle_machine(test);
	need_steady_memory(test);
	KUNIT_EXPECT_EQ(test, ZwQuerySystemInformation(BASIC, &got, 8, &bytes),
			STATUS_INFO_LENGTH_MISMATCH);
	KUNIT_EXPECT_EQ(test, bytes, 64);
	EXPECT_OK(test, ZwQuerySystemInformation(BASIC, &got, bytes, NULL));
	KUNIT_EXPECT_TRUE(test, got.word[2] == PAGE_SIZE && got.word[3] == totalram_pages());
	KUNIT_EXPECT_TRUE(test, pfn_valid(got.word[4]) && pfn_valid(got.word[5]));

	EXPECT_OK(test, ZwQuerySystemInformation(PERFORMANCE, &got, 312, &bytes));
	KUNIT_EXPECT_TRUE(test, bytes == 312 && is_about(got.word[11], si_mem_available()));
	EXPECT_OK(test, ZwQuerySystemInformation(FILE_CACHE, &got, sizeof(got), NULL));
	KUNIT_EXPECT_TRUE(test,
			  is_about(PHYS_PFN(got.wide[0]), global_node_page_state(NR_FILE_PAGES)));
	EXPECT_OK(test, ZwQuerySystemInformation(FILE_CACHE_EX, &got, 64, NULL));
	KUNIT_EXPECT_TRUE(test,
			  is_about(PHYS_PFN(got.wide[0]), global_node_page_state(NR_FILE_PAGES)));
	EXPECT_OK(test, ZwQuerySystemInformation(LISTS, &got, sizeof(got), NULL));
	KUNIT_EXPECT_TRUE(test, is_about(got.wide[1] + got.wide[10], si_mem_available()));
	EXPECT_OK(test, ZwQuerySystemInformation(BASIC_PERFORMANCE, &got, sizeof(got), NULL));
	KUNIT_EXPECT_TRUE(test, is_about(got.wide[0], si_mem_available()) &&
			  got.wide[0] + got.wide[1] == totalram_pages());

	KUNIT_EXPECT_EQ(test, ZwQuerySystemInformation(5, &got, sizeof(got), NULL),
			STATUS_INVALID_INFO_CLASS);
	expect_report(test, "ZwQuerySystemInformation", "Class 5", NULL);
}

static void the_memory_events_follow_linux(struct kunit *test)
{
	const gfp_t gently = GFP_HIGHUSER_MOVABLE | __GFP_NORETRY | __GFP_NOWARN;
	HANDLE low_handle, high_handle;
	struct page *page, *next;
	PKEVENT low, high;
	LIST_HEAD(hoard);

	need_idle_machine(test);
	if (totalram_pages() > PHYS_PFN(GIB(1)))
		kunit_skip(test, "this machine's memory takes too long to fill");
	low = IoCreateNotificationEvent(NAME(L"\\KernelObjects\\LowMemoryCondition"), &low_handle);
	high = IoCreateNotificationEvent(NAME(L"\\KernelObjects\\HighMemoryCondition"),
					 &high_handle);
	KUNIT_ASSERT_TRUE(test, low && high);
	KUNIT_EXPECT_TRUE(test, !KeReadStateEvent(low) && KeReadStateEvent(high));

	while (si_mem_available() > totalram_pages() / 64 && (page = alloc_page(gently)))
		list_add(&page->lru, &hoard);
	KUNIT_EXPECT_TRUE(test, wait_for(low, PATIENCE_MS) == 0 && !KeReadStateEvent(high));
	list_for_each_entry_safe(page, next, &hoard, lru)
		__free_page(page);
	KUNIT_EXPECT_TRUE(test, wait_for(high, PATIENCE_MS) == 0 && !KeReadStateEvent(low));
	ZwClose(low_handle);
	ZwClose(high_handle);
}

static void the_timers_resolution_is_always_the_finest(struct kunit *test)
{
	ULONG granted = ExSetTimerResolution(10000, TRUE), coarsest, finest, present;

	ExQueryTimerResolution(&coarsest, &finest, &present);
	KUNIT_EXPECT_GE(test, granted * 100ULL, hrtimer_resolution);
	KUNIT_EXPECT_TRUE(test, granted <= 10000 || granted == hrtimer_resolution / 100);
	KUNIT_EXPECT_TRUE(test, present == granted && finest == granted && coarsest >= granted);
	KUNIT_EXPECT_EQ(test, ExSetTimerResolution(0, FALSE), granted);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_work_item_runs_at_passive_level_in_a_system_thread),
	KUNIT_CASE(a_cancelled_timer_does_not_expire),
	KUNIT_CASE(the_timers_resolution_is_always_the_finest),
	KUNIT_CASE(an_event_is_set_and_awaited_through_its_handle),
	KUNIT_CASE(a_callback_object_can_be_limited_to_one_routine),
	KUNIT_CASE(system_information_has_linuxs_figures),
	KUNIT_CASE(the_memory_events_follow_linux),
	{}
};

SUITE("executive", cases);
