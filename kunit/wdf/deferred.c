// SPDX-License-Identifier: GPL-2.0
/* KMDF's timers, DPCs and work items, and the locks that may cover them. */
#include "rig.h"

#define AN_HOUR		WDF_REL_TIMEOUT_IN_SEC(3600)
#define AT_ONCE		WDF_REL_TIMEOUT_IN_US(1)
#define PASSIVE		WdfExecutionLevelPassive
#define DISPATCH	WdfExecutionLevelDispatch
#define NO_SCOPE	WdfSynchronizationScopeNone

enum sort { TIMER, PASSIVE_TIMER, DPC, ITEM };

static const struct kind {
	const char *name;
	enum sort sort;
	KIRQL irql;
} kinds[] = {
	{ "timer", TIMER, DISPATCH_LEVEL },
	{ "passive timer", PASSIVE_TIMER, PASSIVE_LEVEL },
	{ "DPC", DPC, DISPATCH_LEVEL },
	{ "work item", ITEM, PASSIVE_LEVEL },
};

TABLE(kinds);

/* What every callback does. */
static void (*action)(WDFOBJECT object);
static atomic_t runs;
static KEVENT go_on;

static void run(WDFOBJECT object)
{
	atomic_inc(&runs);
	if (action)
		action(object);
}

static void run_timer(WDFTIMER timer)
{
	run(timer);
}

static void run_dpc(WDFDPC dpc)
{
	run(dpc);
}

static void run_item(WDFWORKITEM item)
{
	run(item);
}

static NTSTATUS try_make(enum sort sort, WDFOBJECT parent, bool serialized, WDFOBJECT *made)
{
	PWDF_OBJECT_ATTRIBUTES attributes = ATTRIBUTES(.ParentObject = parent);
	WDF_WORKITEM_CONFIG item;
	WDF_TIMER_CONFIG timer;
	WDF_DPC_CONFIG dpc;

	atomic_set(&runs, 0);
	KeInitializeEvent(&go_on, NotificationEvent, FALSE);
	WDF_TIMER_CONFIG_INIT(&timer, run_timer);
	WDF_DPC_CONFIG_INIT(&dpc, run_dpc);
	WDF_WORKITEM_CONFIG_INIT(&item, run_item);
	timer.AutomaticSerialization &= serialized;
	dpc.AutomaticSerialization &= serialized;
	item.AutomaticSerialization &= serialized;
	if (sort == DPC)
		return WdfDpcCreate(&dpc, attributes, (WDFDPC *)made);
	if (sort == ITEM)
		return WdfWorkItemCreate(&item, attributes, (WDFWORKITEM *)made);
	if (sort == PASSIVE_TIMER)
		attributes->ExecutionLevel = PASSIVE;
	return WdfTimerCreate(&timer, attributes, (WDFTIMER *)made);
}

static WDFOBJECT make(enum sort sort, WDFOBJECT parent, void (*what)(WDFOBJECT object))
{
	WDFOBJECT made;

	action = what;
	ASSERT_OK(rig.test, try_make(sort, parent, true, &made));
	return made;
}

static const struct kind *this_kind(void)
{
	return rig.test->param_value;
}

static void fire(WDFOBJECT object)
{
	if (this_kind()->sort == DPC)
		WdfDpcEnqueue(object);
	else if (this_kind()->sort == ITEM)
		WdfWorkItemEnqueue(object);
	else
		WdfTimerStart(object, AT_ONCE);
}

static void settle(WDFOBJECT object)
{
	if (this_kind()->sort == DPC)
		WdfDpcCancel(object, TRUE);
	else if (this_kind()->sort == ITEM)
		WdfWorkItemFlush(object);
	else
		WdfTimerStop(object, TRUE);
}

static WDFOBJECT parent_of(WDFOBJECT object)
{
	if (this_kind()->sort == DPC)
		return WdfDpcGetParentObject(object);
	return this_kind()->sort == ITEM ? WdfWorkItemGetParentObject(object) :
					   WdfTimerGetParentObject(object);
}

static void take_a_while(WDFOBJECT object)
{
	KUNIT_EXPECT_EQ(rig.test, KeGetCurrentIrql(), this_kind()->irql);
	if (this_kind()->irql)
		udelay(500);
	else
		usleep_range(4000, 5000);
	rig_note("ran");
}

/* A passive parent without a scope changes nothing, not even for a timer. */
static void a_callback_has_its_level_and_can_be_awaited(struct kunit *test)
{
	WDFOBJECT parent, object;

	rig.device_attributes.ExecutionLevel = PASSIVE;
	parent = rig_object(rig_start(), "parent");
	object = make(this_kind()->sort, parent, take_a_while);
	EXPECT_SAME(test, parent_of(object), parent);
	for (int round = 1; round <= 2; round++) {
		fire(object);
		EVENTUALLY(test, atomic_read(&runs) == round);
		settle(object);
		EXPECT_TRACE(test, "ran");
	}
}

static void fire_again(WDFOBJECT object)
{
	take_a_while(object);
	if (atomic_read(&runs) == 1 && !this_kind()->irql)
		fire(object);
}

static void deletion_waits_and_then_nothing_runs(struct kunit *test)
{
	WDFOBJECT object = rig_watch(make(this_kind()->sort, rig_start(), fire_again), "it");
	int before;

	WdfObjectReference(object);
	fire(object);
	EVENTUALLY(test, atomic_read(&runs));
	WdfObjectDelete(object);
	KUNIT_EXPECT_TRUE(test, rig_has_noted("ran clean(it)"));
	before = atomic_read(&runs);
	fire(object);
	usleep_range(2000, 3000);
	KUNIT_EXPECT_EQ(test, atomic_read(&runs), before);
	WdfObjectDereference(object);
}

static void delete_parent(WDFOBJECT object)
{
	WdfObjectDelete(parent_of(object));
	take_a_while(object);
}

static void a_callback_deletes_its_own_object(struct kunit *test)
{
	WDFOBJECT top = rig_object(rig_start(), "top");

	fire(rig_watch(make(this_kind()->sort, top, delete_parent), "it"));
	EVENTUALLY(test, rig_has_noted("destroy(top)"));
	EXPECT_TRACE(test, "ran clean(it) clean(top) destroy(it) destroy(top)");
}

static void levels_must_agree_under_a_scope(struct kunit *test)
{
	const struct kind *kind = this_kind();
	WDFOBJECT made;

	/* The device inherits both. */
	rig.driver_attributes.SynchronizationScope = WdfSynchronizationScopeDevice;
	rig.driver_attributes.ExecutionLevel = kind->irql ? PASSIVE : DISPATCH;
	EXPECT_STATUS(test, try_make(kind->sort, rig_start(), true, &made),
		      STATUS_WDF_INCOMPATIBLE_EXECUTION_LEVEL);
	KUNIT_EXPECT_TRUE(test, log_has("AutomaticSerialization"));
	EXPECT_OK(test, try_make(kind->sort, rig.device, false, &made));
}

/* Taking a lock that the caller has is reported. */
static void try_parents_lock(WDFOBJECT object)
{
	bool was_held;

	WdfObjectAcquireLock(parent_of(object));
	was_held = log_has("0x10D/0x02");
	if (!was_held)
		WdfObjectReleaseLock(parent_of(object));
	rig_note(was_held ? "locked" : "free");
}

static void expect_run(struct kunit *test, WDFOBJECT parent, bool serialized, const char *trace)
{
	WDFOBJECT object;

	action = try_parents_lock;
	ASSERT_OK(test, try_make(this_kind()->sort, parent, serialized, &object));
	fire(object);
	EVENTUALLY(test, atomic_read(&runs));
	settle(object);
	EXPECT_TRACE(test, trace);
}

static void the_parents_lock_covers_a_callback(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config;
	WDFQUEUE queue;

	WDF_IO_QUEUE_CONFIG_INIT(&config, WdfIoQueueDispatchManual);
	rig.device_attributes.ExecutionLevel = this_kind()->irql ? DISPATCH : PASSIVE;
	for (int scope = WdfSynchronizationScopeDevice; scope <= NO_SCOPE; scope++) {
		const char *trace = scope == NO_SCOPE ? "free" : "locked";

		rig.device_attributes.SynchronizationScope = scope;
		ASSERT_OK(test, WdfIoQueueCreate(rig_start(), &config, NULL, &queue));
		expect_run(test, rig.device, true, trace);
		expect_run(test, queue, true, trace);
		expect_run(test, queue, false, "free");
		rig_unload();
	}
}

static void a_timer_says_whether_it_was_pending(struct kunit *test)
{
	WDFTIMER timer = make(TIMER, rig_start(), NULL);

	KUNIT_EXPECT_FALSE(test, WdfTimerStop(timer, FALSE));
	KUNIT_EXPECT_FALSE(test, WdfTimerStart(timer, AN_HOUR));
	KUNIT_EXPECT_TRUE(test, WdfTimerStop(timer, FALSE));
	KUNIT_EXPECT_FALSE(test, WdfTimerStart(timer, AN_HOUR));
	KUNIT_EXPECT_TRUE(test, WdfTimerStop(timer, TRUE));
	KUNIT_EXPECT_FALSE(test, WdfTimerStart(timer, AN_HOUR));
	/* This is an hour after the year 1601 began. */
	KUNIT_EXPECT_TRUE(test, WdfTimerStart(timer, -AN_HOUR));
	EVENTUALLY(test, atomic_read(&runs) == 1);
	KUNIT_EXPECT_FALSE(test, WdfTimerStart(timer, AN_HOUR));
}

static void stop_self(WDFOBJECT timer)
{
	KUNIT_EXPECT_FALSE(rig.test, WdfTimerStop(timer, TRUE));
}

static void a_periodic_timer_outlasts_a_sleep(struct kunit *test)
{
	WDF_TIMER_CONFIG config;
	WDFTIMER timer;

	action = stop_self;
	WDF_TIMER_CONFIG_INIT_PERIODIC(&config, run_timer, 1);
	ASSERT_OK(test, WdfTimerCreate(&config, ATTRIBUTES(.ParentObject = rig_start()), &timer));
	WdfTimerStart(timer, AT_ONCE);
	rig_sleep();
	atomic_set(&runs, 0);
	EVENTUALLY(test, atomic_read(&runs) >= 3);
	KUNIT_EXPECT_TRUE(test, WdfTimerStop(timer, TRUE));
}

static void restart_self(WDFOBJECT timer)
{
	usleep_range(3000, 4000);
	WdfTimerStart(timer, AT_ONCE);
}

static void a_waiting_stop_defeats_a_restart(struct kunit *test)
{
	WDFTIMER timer = make(PASSIVE_TIMER, rig_start(), restart_self);

	WdfTimerStart(timer, AT_ONCE);
	EVENTUALLY(test, atomic_read(&runs) >= 2);
	WdfTimerStop(timer, TRUE);
	atomic_set(&runs, 0);
	usleep_range(2000, 3000);
	KUNIT_EXPECT_FALSE(test, WdfTimerStop(timer, TRUE));
	KUNIT_EXPECT_EQ(test, atomic_read(&runs), 0);
}

static void timers_that_cannot_be(struct kunit *test)
{
	PWDF_OBJECT_ATTRIBUTES attributes = ATTRIBUTES(.ParentObject = rig_start(),
						       .ExecutionLevel = PASSIVE);
	WDF_TIMER_CONFIG config;
	WDFTIMER timer;

	WDF_TIMER_CONFIG_INIT_PERIODIC(&config, run_timer, 1);
	EXPECT_REFUSED(test, STATUS_NOT_SUPPORTED, WdfTimerCreate, &config, attributes, &timer);
	WDF_TIMER_CONFIG_INIT(&config, run_timer);
	config.UseHighResolutionTimer = WdfTrue;
	config.TolerableDelay = 5;
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfTimerCreate, &config, attributes, &timer);
	config.Size = 0;
	EXPECT_REFUSED(test, STATUS_INFO_LENGTH_MISMATCH, WdfTimerCreate, &config, attributes,
		       &timer);
}

static void a_dpc_is_queued_once(struct kunit *test)
{
	WDFDPC dpc = make(DPC, rig_start(), NULL);
	KIRQL irql;

	KeRaiseIrql(HIGH_LEVEL, &irql);
	KUNIT_EXPECT_TRUE(test, WdfDpcEnqueue(dpc));
	KUNIT_EXPECT_FALSE(test, WdfDpcEnqueue(dpc));
	KUNIT_EXPECT_TRUE(test, WdfDpcCancel(dpc, FALSE));
	KUNIT_EXPECT_FALSE(test, WdfDpcCancel(dpc, FALSE));
	KUNIT_EXPECT_TRUE(test, KeInsertQueueDpc(WdfDpcWdmGetDpc(dpc), NULL, NULL));
	KUNIT_EXPECT_FALSE(test, WdfDpcEnqueue(dpc));
	KeLowerIrql(irql);
	KeFlushQueuedDpcs();
	KUNIT_EXPECT_EQ(test, atomic_read(&runs), 1);
}

static void wait_to_go_on(WDFOBJECT item)
{
	if (atomic_read(&runs) == 1)
		EXPECT_VIOLATION(rig.test, "0x03", WdfWorkItemFlush, item);
	rig_note("in:%d", atomic_read(&runs));
	wait_for(&go_on, PATIENCE_MS);
	rig_note("out");
}

static void a_running_work_item_can_be_queued(struct kunit *test)
{
	WDFWORKITEM item = make(ITEM, rig_start(), wait_to_go_on);

	WdfWorkItemEnqueue(item);
	EVENTUALLY(test, rig_has_noted("in:1"));
	WdfWorkItemEnqueue(item);
	EVENTUALLY(test, rig_has_noted("in:2"));
	KeSetEvent(&go_on, IO_NO_INCREMENT, FALSE);
	WdfWorkItemFlush(item);
	EXPECT_TRACE(test, "in:1 in:2 out out");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(a_callback_has_its_level_and_can_be_awaited, kinds_gen_params),
	KUNIT_CASE_PARAM(deletion_waits_and_then_nothing_runs, kinds_gen_params),
	KUNIT_CASE_PARAM(a_callback_deletes_its_own_object, kinds_gen_params),
	KUNIT_CASE_PARAM(levels_must_agree_under_a_scope, kinds_gen_params),
	KUNIT_CASE_PARAM(the_parents_lock_covers_a_callback, kinds_gen_params),
	KUNIT_CASE(a_timer_says_whether_it_was_pending),
	KUNIT_CASE(a_periodic_timer_outlasts_a_sleep),
	KUNIT_CASE(a_waiting_stop_defeats_a_restart),
	KUNIT_CASE(timers_that_cannot_be),
	KUNIT_CASE(a_dpc_is_queued_once),
	KUNIT_CASE(a_running_work_item_can_be_queued),
	{}
};

RIG_SUITE("wdf_deferred", cases);
