// SPDX-License-Identifier: GPL-2.0
/* Objects that were never initialised, or that a driver overwrites while they are in use. */
#include <linux/vmalloc.h>

#include "threads.h"

#define DPCS 6

static struct {
	KEVENT events[2];
	KTIMER timer;
	KDPC dpcs[DPCS];
	atomic_t runs[DPCS];
	struct task_struct *waiter;
	NTSTATUS status;
} shared;

union objects {
	KEVENT event;
	KMUTEX mutex;
	KSEMAPHORE semaphore;
	KTIMER timer;
	FAST_MUTEX fast;
	ERESOURCE resource;
};

#define REFUSES(test, code, routine, ...)				\
	do {								\
		routine(__VA_ARGS__);					\
		expect_report(test, #routine, "not initialised", code);	\
	} while (0)

static void expect_all_to_refuse(struct kunit *test, void *object)
{
	REFUSES(test, "0x0A", KeSetEvent, object, 0, FALSE);
	REFUSES(test, "0x0A", KePulseEvent, object, 0, FALSE);
	REFUSES(test, "0x0A", KeResetEvent, object);
	REFUSES(test, "0x0A", KeClearEvent, object);
	REFUSES(test, "0x0A", KeReadStateEvent, object);
	REFUSES(test, "0x0A", KeReleaseMutex, object, FALSE);
	REFUSES(test, "0x0A", KeReleaseSemaphore, object, 0, 1, FALSE);
	REFUSES(test, "0x0A", KeSetTimer, object, IN_MS(1), NULL);
	REFUSES(test, "0x0A", KeReadStateTimer, object);
	REFUSES(test, "0x0A", KeWaitForSingleObject, object, Executive, KernelMode, FALSE, NULL);
	REFUSES(test, "0x0A", ExAcquireFastMutex, object);
	REFUSES(test, "0x0A", ExReleaseFastMutex, object);
	REFUSES(test, "0x0A", KeRemoveDeviceQueue, object);
	REFUSES(test, "0x0A", KeInsertDeviceQueue, object, &(KDEVICE_QUEUE_ENTRY){});
	REFUSES(test, "0xC4/0xD1", ExAcquireResourceSharedLite, object, TRUE);
	REFUSES(test, "0xC4/0xD1", ExIsResourceAcquiredSharedLite, object);
	REFUSES(test, "0xC4/0xD1", ExIsResourceAcquiredExclusiveLite, object);
	REFUSES(test, "0xC4/0xD1", ExGetSharedWaiterCount, object);
	REFUSES(test, "0xC4/0xD1", ExConvertExclusiveToSharedLite, object);
	REFUSES(test, "0xC4/0xD1", ExDeleteResourceLite, object);
}

static void what_is_not_initialised_is_reported_and_not_written(struct kunit *test)
{
	union objects original = {}, object;

	expect_all_to_refuse(test, NULL);
	REFUSES(test, "0xC7/0x01", KeInsertQueueDpc, NULL, NULL, NULL);
	for (int byte = 0; byte <= 0xff; byte += 0x55) {
		memset(&object, byte, sizeof(object));
		expect_all_to_refuse(test, &object);
		REFUSES(test, "0xC7/0x01", KeInsertQueueDpc, (void *)&object, NULL, NULL);
		KUNIT_EXPECT_FALSE(test, KeCancelTimer(&object.timer));
		KUNIT_EXPECT_FALSE(test, KeRemoveQueueDpc((void *)&object));
		KUNIT_EXPECT_TRUE(test, is_filled(&object, byte, sizeof(object)));
	}
	KeInitializeEvent(&original.event, NotificationEvent, FALSE);
	object = original;
	expect_all_to_refuse(test, &object);
	ExInitializeResourceLite(&original.resource);
	object = original;
	expect_all_to_refuse(test, &object);
}

static void wait_for_either(void *unused)
{
	void *events[] = { &shared.events[0], &shared.events[1] };

	WRITE_ONCE(shared.waiter, current);
	shared.status = KeWaitForMultipleObjects(2, events, WaitAny, Executive, KernelMode, FALSE,
						 &IN_MS(PATIENCE_MS), NULL);
}

static void *start_waiter(struct kunit *test)
{
	void *thread;

	shared.waiter = NULL;
	for (int i = 0; i < 2; i++)
		KeInitializeEvent(&shared.events[i], SynchronizationEvent, FALSE);
	thread = spawn_thread(test, wait_for_either, NULL);
	EVENTUALLY(test, READ_ONCE(shared.waiter));
	EVENTUALLY(test, READ_ONCE(shared.waiter->__state) == TASK_IDLE);
	return thread;
}

static void a_waiter_outlives_the_overwriting_of_its_event(struct kunit *test)
{
	void *thread = start_waiter(test);

	memset(&shared.events[0], 0xa5, sizeof(KEVENT));
	KeSetEvent(&shared.events[1], 0, FALSE);
	join_thread(test, thread);
	KUNIT_EXPECT_EQ(test, shared.status, STATUS_WAIT_0 + 1);
	KUNIT_EXPECT_TRUE(test, is_filled(&shared.events[0], 0xa5, sizeof(KEVENT)));

	thread = start_waiter(test);
	KeInitializeEvent(&shared.events[0], SynchronizationEvent, FALSE);
	KeSetEvent(&shared.events[0], 0, FALSE);
	join_thread(test, thread);
	KUNIT_EXPECT_EQ(test, shared.status, STATUS_WAIT_0);
}

/* This event is shared: reading it asks Linux how much memory is left. */
static void a_shared_event_stays_so_when_initialised(struct kunit *test)
{
	HANDLE handle;
	PKEVENT event;

	need_idle_machine(test);
	event = IoCreateNotificationEvent(NAME(L"\\KernelObjects\\LowMemoryCondition"), &handle);
	KUNIT_ASSERT_NOT_NULL(test, event);
	KeInitializeEvent(event, NotificationEvent, TRUE);
	KUNIT_EXPECT_EQ(test, KeReadStateEvent(event), 0);
	EXPECT_OK(test, ZwClose(handle));
}

static void no_type_makes_an_event_shared(struct kunit *test)
{
	PKEVENT event = kunit_kzalloc(test, sizeof(*event), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, event);
	KeInitializeEvent(event, 0x80, FALSE);
	expect_report(test, "KeInitializeEvent", "unknown", NULL);
	event->Header.Type |= 0x80;
	KeSetEvent(event, 0, FALSE);
	KUNIT_EXPECT_EQ(test, KeReadStateEvent(event), 1);
}

static void count_run(PKDPC dpc, void *runs, void *first, void *second)
{
	atomic_inc(runs);
}

static void prepare_dpcs(void)
{
	for (int i = 0; i < DPCS; i++) {
		atomic_set(&shared.runs[i], 0);
		KeInitializeDpc(&shared.dpcs[i], count_run, &shared.runs[i]);
	}
}

/* Each hexadecimal digit of the result counts one DPC's runs, with the first DPC on the left. */
static unsigned int runs(void)
{
	unsigned int digits = 0;

	KeFlushQueuedDpcs();
	for (int i = 0; i < DPCS; i++)
		digits = digits << 4 | atomic_read(&shared.runs[i]);
	return digits;
}

/* The damage is done at HIGH_LEVEL, so that the timer cannot expire first. */
static KIRQL set_and_hold_off(PKTIMER timer)
{
	KIRQL irql = KeRaiseIrqlToDpcLevel();

	prepare_dpcs();
	KeInitializeTimer(timer);
	KeSetTimerEx(timer, IN_MS(200), 1, &shared.dpcs[0]);
	KfRaiseIrql(HIGH_LEVEL);
	return irql;
}

static void a_timer_that_is_initialised_while_set_expires_once(struct kunit *test)
{
	KIRQL irql = set_and_hold_off(&shared.timer);

	KeInitializeTimer(&shared.timer);
	KeLowerIrql(irql);
	EXPECT_OK(test, wait_for(&shared.timer, PATIENCE_MS));
	KUNIT_EXPECT_FALSE(test, KeCancelTimer(&shared.timer));
	KUNIT_EXPECT_EQ(test, runs(), 0x100000);
}

static void expect_in_log(struct kunit *test, const char *text)
{
	bool found = false;

	EVENTUALLY(test, found || (found = log_has(text)));
	forget_log();
}

static void a_timer_that_is_zeroed_while_set_is_dropped(struct kunit *test)
{
	KIRQL irql = set_and_hold_off(&shared.timer);

	memset(&shared.timer, 0, sizeof(shared.timer));
	KeLowerIrql(irql);
	expect_in_log(test, "the timer was overwritten");
	KUNIT_EXPECT_FALSE(test, KeCancelTimer(&shared.timer));
	KUNIT_EXPECT_TRUE(test, is_filled(&shared.timer, 0, sizeof(shared.timer)));
	KUNIT_EXPECT_EQ(test, runs(), 0);

	irql = set_and_hold_off(&shared.timer);
	memset(&shared.dpcs[0], 0, sizeof(KDPC));
	KeLowerIrql(irql);
	expect_in_log(test, "the timer's DPC is not initialised");
	KUNIT_EXPECT_FALSE(test, KeCancelTimer(&shared.timer));
}

static void a_timer_that_is_unmapped_while_set_is_dropped(struct kunit *test)
{
	struct page *page;
	PKTIMER timer;

	need_page_tables(test);
	page = alloc_page(GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, page);
	timer = vmap(&page, 1, VM_MAP, PAGE_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, timer);
	KeInitializeTimer(timer);
	KeSetTimer(timer, IN_MS(2000), NULL);
	vunmap(timer);
	vm_unmap_aliases();
	expect_in_log(test, "the timer was overwritten or freed");
	__free_page(page);
}

/* The second call finds the timer set, unless the first was refused. */
static void set_until_refused(PKDPC dpc, void *timer, void *first, void *second)
{
	KeSetTimer(timer, IN_MS(1000000), NULL);
	if (KeSetTimer(timer, IN_MS(1000000), NULL) && KeCancelTimer(timer))
		KeInsertQueueDpc(dpc, NULL, NULL);
	else
		atomic_inc(&shared.runs[0]);
}

static void a_dpc_cannot_set_a_timer_in_a_dying_extension(struct kunit *test)
{
	PDRIVER_OBJECT driver = bare_driver(test);
	PDEVICE_OBJECT device;
	PKTIMER timer;

	ASSERT_OK(test, IoCreateDevice(driver, sizeof(*timer), NULL, 0, 0,
				       FALSE, &device));
	timer = device->DeviceExtension;
	prepare_dpcs();
	KeInitializeTimer(timer);
	KeInitializeDpc(&shared.dpcs[0], set_until_refused, timer);
	/* On one CPU, the DPC is always queued ahead of the deletion's wait. */
	migrate_disable();
	KeInsertQueueDpc(&shared.dpcs[0], NULL, NULL);
	IoDeleteDevice(device);
	migrate_enable();
	KUNIT_EXPECT_EQ(test, atomic_read(&shared.runs[0]), 1);
	KUNIT_EXPECT_FALSE(test, KeCancelTimer(timer));
	expect_in_log(test, "holds a timer that is still set");
	ntmm_driver_unload(driver);
}

static KIRQL queue_all(void)
{
	KIRQL irql = KeRaiseIrqlToDpcLevel();

	for (int i = 0; i < DPCS; i++)
		KeInsertQueueDpc(&shared.dpcs[i], NULL, NULL);
	return irql;
}

static void a_dpc_that_is_initialised_while_queued_runs_once(struct kunit *test)
{
	KIRQL irql;

	prepare_dpcs();
	irql = queue_all();
	KeInitializeDpc(&shared.dpcs[2], count_run, &shared.runs[0]);
	KeInsertQueueDpc(&shared.dpcs[2], NULL, NULL);
	KeLowerIrql(irql);
	KUNIT_EXPECT_EQ(test, runs(), 0x210111);
}

static void a_dpc_that_loses_its_routine_is_dropped(struct kunit *test)
{
	KIRQL irql;

	prepare_dpcs();
	irql = queue_all();
	KeInitializeDpc(&shared.dpcs[2], NULL, NULL);
	KeLowerIrql(irql);
	KUNIT_EXPECT_EQ(test, runs(), 0x110111);
	expect_in_log(test, "lost its routine");
}

static void a_queue_is_mended_whichever_dpcs_are_overwritten(struct kunit *test)
{
	for (unsigned long which = 1; which < BIT(DPCS); which++) {
		unsigned int expected = 0;
		KIRQL irql;

		prepare_dpcs();
		irql = queue_all();
		for (int i = 0; i < DPCS; i++) {
			if (which & BIT(i))
				memset(&shared.dpcs[i], which & 1 ? 0 : 0x6b, sizeof(KDPC));
			expected = expected << 4 | (i < __ffs(which) || i > __fls(which));
		}
		KeLowerIrql(irql);
		KUNIT_EXPECT_EQ_MSG(test, runs(), expected, "overwritten: %#lx", which);
		expect_in_log(test, "overwritten or freed while it was queued");

		/* Those that were lost between two breaks can be queued again as they are. */
		for (int i = 0; i < DPCS; i++)
			if (which & BIT(i))
				KeInitializeDpc(&shared.dpcs[i], count_run, &shared.runs[i]);
		KeLowerIrql(queue_all());
		KUNIT_EXPECT_EQ(test, runs(), expected + 0x111111);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(what_is_not_initialised_is_reported_and_not_written),
	KUNIT_CASE(a_waiter_outlives_the_overwriting_of_its_event),
	KUNIT_CASE(a_shared_event_stays_so_when_initialised),
	KUNIT_CASE(no_type_makes_an_event_shared),
	KUNIT_CASE(a_timer_that_is_initialised_while_set_expires_once),
	KUNIT_CASE(a_timer_that_is_zeroed_while_set_is_dropped),
	KUNIT_CASE(a_timer_that_is_unmapped_while_set_is_dropped),
	KUNIT_CASE(a_dpc_cannot_set_a_timer_in_a_dying_extension),
	KUNIT_CASE(a_dpc_that_is_initialised_while_queued_runs_once),
	KUNIT_CASE(a_dpc_that_loses_its_routine_is_dropped),
	KUNIT_CASE(a_queue_is_mended_whichever_dpcs_are_overwritten),
	{}
};

SUITE("ke_damage", cases);
