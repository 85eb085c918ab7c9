// SPDX-License-Identifier: GPL-2.0
/*
 * Two threads, each on its own CPU, send, cancel, serve and forward requests, and purge the queues
 * and the target.  Meanwhile a third puts the device to sleep and wakes it, and then removes it.
 * Each request has to end exactly once, and each callback has to keep to its scope and level.
 *
 * The driver has three queues: "front", the default; "back"; and "shelf", which is manual.
 */
#include <linux/kthread.h>

#include "clerk.h"

#define SLOTS		24
#define ACTORS		2
/* A device lasts for about this many of the actors' steps, and counts as this many operations. */
#define ROUND_STEPS	1000
#define ROUND_OPERATIONS 333

enum { FRONT, BACK, SHELF, QUEUES };

/* An IRP that is sent again and again. */
struct slot {
	PIRP irp;
	unsigned long busy;	/* a bit lock, so that it is not cancelled as it is prepared */
	unsigned int sends;
	atomic_t ends;
};

struct actor {
	struct task_struct *task;
	struct rnd_state dice;
	WDFOBJECT paused;	/* the queue or target that it has to start again */
};

/* A request's context. */
struct errand {
	struct list_head node;
	bool is_parked;		/* under parking_lock, as is @node */
	bool has_plan;
	u32 plan;		/* each of its digits, lowest first, is the driver's next choice */
};

static const WDF_OBJECT_CONTEXT_TYPE_INFO errand_type = {
	sizeof(errand_type), "errand", sizeof(struct errand)
};

static struct round {
	WDF_SYNCHRONIZATION_SCOPE scope;
	WDF_EXECUTION_LEVEL level;
	WDF_IO_QUEUE_CONFIG configs[QUEUES];
	WDFQUEUE queues[QUEUES];
	WDFIOTARGET target;
	PDEVICE_OBJECT top;
	atomic_t inside[QUEUES];	/* callbacks, by their lock */
	atomic_t steps;
	bool is_off;
	struct slot slots[SLOTS];
	struct actor actors[ACTORS];
} round;

static LIST_HEAD(parked);
static KSPIN_LOCK parking_lock;
static atomic_t successes, cancellations, failures;
static const char *fault;

#define CHECK(condition) check(condition, #condition)

static void check(bool holds, const char *condition)
{
	if (!holds)
		cmpxchg(&fault, NULL, condition);
}

static struct errand *errand_of(WDFREQUEST request)
{
	return WdfObjectGetTypedContextWorker(request, &errand_type);
}

static int index_of(WDFQUEUE queue)
{
	return queue == round.queues[FRONT] ? FRONT : queue == round.queues[BACK] ? BACK : SHELF;
}

/* Check a callback's level and lock.  The caller decrements the result when it is done. */
static atomic_t *enter(WDFQUEUE queue)
{
	bool is_shared = round.scope == WdfSynchronizationScopeDevice;
	bool is_locked = round.scope != WdfSynchronizationScopeNone;
	atomic_t *inside = &round.inside[is_shared ? FRONT : index_of(queue)];
	bool is_alone = atomic_inc_return(inside) == 1;

	CHECK(is_alone || !is_locked);
	if (round.level == WdfExecutionLevelPassive)
		CHECK(KeGetCurrentIrql() == PASSIVE_LEVEL);
	else
		CHECK(KeGetCurrentIrql() == DISPATCH_LEVEL || !is_locked);
	return inside;
}

static void unpark(struct errand *errand)
{
	if (errand->is_parked)
		list_del(&errand->node);
	errand->is_parked = false;
}

static void on_cancel(WDFREQUEST request)
{
	atomic_t *inside = enter(WdfRequestGetIoQueue(request));
	KIRQL irql;

	KeAcquireSpinLock(&parking_lock, &irql);
	unpark(errand_of(request));
	KeReleaseSpinLock(&parking_lock, irql);
	WdfRequestComplete(request, STATUS_CANCELLED);
	atomic_dec(inside);
}

static void on_cancel_in_queue(WDFQUEUE queue, WDFREQUEST request)
{
	atomic_t *inside = enter(queue);

	WdfRequestComplete(request, STATUS_CANCELLED);
	atomic_dec(inside);
}

static NTSTATUS park(WDFREQUEST request)
{
	struct errand *errand = errand_of(request);
	NTSTATUS status;
	KIRQL irql;

	KeAcquireSpinLock(&parking_lock, &irql);
	status = WdfRequestMarkCancelableEx(request, on_cancel);
	errand->is_parked = !status;
	if (!status)
		list_add_tail(&errand->node, &parked);
	KeReleaseSpinLock(&parking_lock, irql);
	return status;
}

static void on_return(WDFREQUEST request, WDFIOTARGET target, PWDF_REQUEST_COMPLETION_PARAMS result,
		      WDFCONTEXT context)
{
	WdfRequestComplete(request, result->IoStatus.Status);
}

static NTSTATUS send_down(WDFREQUEST request, ULONG flags)
{
	WDF_REQUEST_SEND_OPTIONS options = { sizeof(options), flags, WDF_REL_TIMEOUT_IN_US(500) };

	WdfRequestFormatRequestUsingCurrentType(request);
	if (flags != WDF_REQUEST_SEND_OPTION_SEND_AND_FORGET)
		WdfRequestSetCompletionRoutine(request, on_return, NULL);
	return WdfRequestSend(request, round.target, &options) ? STATUS_SUCCESS :
								 WdfRequestGetStatus(request);
}

/* Returns an error if the driver still has @request, and has to complete it. */
static NTSTATUS hand_over(WDFREQUEST request, u32 choice)
{
	int from = index_of(WdfRequestGetIoQueue(request));

	switch (choice) {
	case 1 ... 3:
		return park(request);
	/* Only an actor takes from the shelf, so the queues' locks are always taken in order. */
	case 4 ... 5:
		return WdfRequestForwardToIoQueue(request,
						  round.queues[from == BACK ? SHELF : BACK]);
	case 6:
		if (round.configs[from].DispatchType == MANUAL)
			return WdfRequestRequeue(request);
		return WdfRequestForwardToIoQueue(request, round.queues[SHELF]);
	case 7:
		return send_down(request, 0);
	case 8:
		return send_down(request, WDF_REQUEST_SEND_OPTION_TIMEOUT);
	default:
		return send_down(request, WDF_REQUEST_SEND_OPTION_SEND_AND_FORGET);
	}
}

/* Take the next step with a request that is this thread's alone. */
static void proceed(WDFREQUEST request)
{
	struct errand *errand = errand_of(request);
	NTSTATUS status = STATUS_SUCCESS;
	u32 choice;

	if (!errand->has_plan)
		errand->plan = IoGetCurrentIrpStackLocation(WdfRequestWdmGetIrp(request))
				       ->Parameters.Read.Key;
	errand->has_plan = true;
	choice = errand->plan % 10;
	errand->plan /= 10;
	if (choice)
		status = hand_over(request, choice);
	if (!choice || status)
		WdfRequestComplete(request, status);
}

static void on_request(WDFQUEUE queue, WDFREQUEST request)
{
	const WDF_IO_QUEUE_CONFIG *config = &round.configs[index_of(queue)];
	atomic_t *inside = enter(queue);
	ULONG held;

	CHECK(!config->PowerManaged || !READ_ONCE(round.is_off));
	WdfIoQueueGetState(queue, NULL, &held);
	if (!config->EvtIoCanceledOnQueue)
		CHECK(held <= (config->Settings.Parallel.NumberOfPresentedRequests ?: 1));
	proceed(request);
	atomic_dec(inside);
}

/* The caller has parking_lock.  False means that the cancel callback has the request. */
static bool claim(WDFREQUEST request)
{
	unpark(errand_of(request));
	return !WdfRequestUnmarkCancelable(request);
}

static void on_stop(WDFQUEUE queue, WDFREQUEST request, ULONG flags)
{
	struct errand *errand = errand_of(request);
	bool is_parked, keeps, is_mine;
	atomic_t *inside = enter(queue);
	KIRQL irql;

	KeAcquireSpinLock(&parking_lock, &irql);
	is_parked = errand->is_parked && WdfRequestGetIoQueue(request) == queue;
	keeps = is_parked && (flags & WdfRequestStopActionSuspend) && errand->plan % 2;
	is_mine = is_parked && !keeps && claim(request);
	KeReleaseSpinLock(&parking_lock, irql);

	if (keeps || is_mine)
		WdfRequestStopAcknowledge(request, is_mine);
	else if (!is_parked)
		WdfRequestCancelSentRequest(request);
	atomic_dec(inside);
}

static void on_resume(WDFQUEUE queue, WDFREQUEST request)
{
	CHECK(!READ_ONCE(round.is_off));
	atomic_dec(enter(queue));
}

static void follow_power(const char *callback)
{
	if (!strcmp(callback, "D0Entry") || !strcmp(callback, "D0Exit"))
		WRITE_ONCE(round.is_off, !strcmp(callback, "D0Exit"));
}

static NTSTATUS count_end(PDEVICE_OBJECT device, PIRP irp, void *context)
{
	NTSTATUS status = irp->IoStatus.Status;
	struct slot *slot = context;
	unsigned int sends = slot->sends;

	atomic_inc(!status ? &successes : status == STATUS_CANCELLED ? &cancellations : &failures);
	CHECK(atomic_inc_return(&slot->ends) == sends);
	return STATUS_MORE_PROCESSING_REQUIRED;
}

static bool is_home(struct slot *slot)
{
	return atomic_read_acquire(&slot->ends) == slot->sends;
}

static void send_one(struct actor *actor)
{
	struct slot *slot = &round.slots[roll(&actor->dice, SLOTS)];
	PIO_STACK_LOCATION stack;
	bool is_free;

	if (test_and_set_bit_lock(0, &slot->busy))
		return;
	is_free = is_home(slot);
	if (is_free) {
		IoReuseIrp(slot->irp, STATUS_SUCCESS);
		IoSetCompletionRoutine(slot->irp, count_end, slot, TRUE, TRUE, TRUE);
		stack = IoGetNextIrpStackLocation(slot->irp);
		stack->MajorFunction = IRP_MJ_READ;
		stack->Parameters.Read.Length = roll(&actor->dice, 20);
		stack->Parameters.Read.Key = roll(&actor->dice, 10000);
		slot->sends++;
	}
	clear_bit_unlock(0, &slot->busy);
	if (is_free)
		IoCallDriver(round.top, slot->irp);
}

static void cancel_one(struct actor *actor)
{
	struct slot *slot = &round.slots[roll(&actor->dice, SLOTS)];

	if (test_and_set_bit_lock(0, &slot->busy))
		return;
	IoCancelIrp(slot->irp);
	clear_bit_unlock(0, &slot->busy);
}

static void serve_parked(struct actor *actor)
{
	WDFREQUEST request = NULL;
	KIRQL irql;

	KeAcquireSpinLock(&parking_lock, &irql);
	if (!list_empty(&parked))
		request = WdfObjectContextGetObject(list_first_entry(&parked, struct errand, node));
	if (request && !claim(request))
		request = NULL;
	KeReleaseSpinLock(&parking_lock, irql);
	if (request)
		proceed(request);
}

static void serve_under_lock(struct actor *actor)
{
	if (round.level == WdfExecutionLevelPassive && KeGetCurrentIrql() != PASSIVE_LEVEL)
		return;
	WdfObjectAcquireLock(round.queues[FRONT]);
	serve_parked(actor);
	WdfObjectReleaseLock(round.queues[FRONT]);
}

static void serve_queued(struct actor *actor)
{
	bool from_front = round.configs[FRONT].DispatchType == MANUAL && roll(&actor->dice, 3);
	WDFREQUEST request;

	if (!WdfIoQueueRetrieveNextRequest(round.queues[from_front ? FRONT : SHELF], &request))
		proceed(request);
}

static void serve_found(struct actor *actor)
{
	WDFREQUEST found, request;

	if (WdfIoQueueFindRequest(round.queues[SHELF], NULL, NULL, NULL, &found))
		return;
	if (!WdfIoQueueRetrieveFoundRequest(round.queues[SHELF], found, &request))
		proceed(request);
	WdfObjectDereference(found);
}

static void serve_below(struct actor *actor)
{
	clerk_answer_below(STATUS_SUCCESS);
}

static void pause_something(struct actor *actor)
{
	static void (*const changes[])(WDFQUEUE, PFN_WDF_IO_QUEUE_STATE, WDFCONTEXT) = {
		WdfIoQueuePurge, WdfIoQueueStopAndPurge, WdfIoQueueStop, WdfIoQueueDrain
	};
	WDFQUEUE queue = round.queues[roll(&actor->dice, QUEUES)];
	u32 choice = roll(&actor->dice, ARRAY_SIZE(changes) + 3);

	actor->paused = choice > ARRAY_SIZE(changes) ? (WDFOBJECT)round.target : queue;
	if (choice < ARRAY_SIZE(changes))
		changes[choice](queue, NULL, NULL);
	else if (choice == ARRAY_SIZE(changes) + 1)
		WdfIoTargetStop(round.target, WdfIoTargetLeaveSentIoPending);
	else if (choice == ARRAY_SIZE(changes) + 2)
		WdfIoTargetPurge(round.target, WdfIoTargetPurgeIo);
	else if (KeGetCurrentIrql() == PASSIVE_LEVEL)
		WdfIoQueuePurgeSynchronously(queue);
}

/* Only the first actor changes states, so the second goes on serving while that waits. */
static void change_state(struct actor *actor)
{
	WDFOBJECT paused = actor->paused;

	actor->paused = NULL;
	if (paused == round.target)
		WdfIoTargetStart(round.target);
	else if (paused)
		WdfIoQueueStart(paused);
	else if (actor == round.actors && !roll(&actor->dice, 3))
		pause_something(actor);
}

static int act(void *argument)
{
	static void (*const steps[])(struct actor *actor) = {
		send_one, send_one, send_one, send_one, cancel_one, cancel_one, serve_parked,
		serve_under_lock, serve_queued, serve_queued, serve_found, serve_below,
		change_state,
	};
	struct actor *actor = argument;

	while (!kthread_should_stop()) {
		KIRQL irql = KfRaiseIrql(roll(&actor->dice, 4) ? PASSIVE_LEVEL : DISPATCH_LEVEL);

		steps[roll(&actor->dice, ARRAY_SIZE(steps))](actor);
		KeLowerIrql(irql);
		/* Workers and the third thread need the CPUs too. */
		if (atomic_inc_return(&round.steps) % 32)
			cond_resched();
		else
			usleep_range(10, 20);
	}
	return 0;
}

static NTSTATUS add_context(PWDFDEVICE_INIT init)
{
	WdfDeviceInitSetRequestAttributes(init, ATTRIBUTES(.ContextTypeInfo = &errand_type));
	return STATUS_SUCCESS;
}

static NTSTATUS add_queues(WDFDEVICE device)
{
	NTSTATUS status = STATUS_SUCCESS;

	for (int i = 0; i < QUEUES && !status; i++)
		status = WdfIoQueueCreate(device, &round.configs[i], NULL, &round.queues[i]);
	return status;
}

static void choose_queue(struct rnd_state *dice, int index)
{
	static const WDF_IO_QUEUE_DISPATCH_TYPE types[] = {
		SEQUENTIAL, PARALLEL, PARALLEL, MANUAL
	};
	u32 choice = index == SHELF ? 3 : roll(dice, index == FRONT ? 4 : 3);
	PWDF_IO_QUEUE_CONFIG config = &round.configs[index];

	WDF_IO_QUEUE_CONFIG_INIT(config, types[choice]);
	if (choice == 2)
		config->Settings.Parallel.NumberOfPresentedRequests = 3;
	config->DefaultQueue = index == FRONT;
	config->PowerManaged = roll(dice, 4) ? WdfTrue : WdfFalse;
	config->EvtIoDefault = types[choice] == MANUAL ? NULL : on_request;
	config->EvtIoStop = on_stop;
	config->EvtIoResume = on_resume;
	config->EvtIoCanceledOnQueue = roll(dice, 2) ? on_cancel_in_queue : NULL;
}

/* The references let the actors go on through the removal. */
static void start_device(struct kunit *test, struct rnd_state *dice, unsigned int number)
{
	memset(&round, 0, sizeof(round));
	round.scope = WdfSynchronizationScopeDevice + number % 3;
	round.level = number % 2 ? WdfExecutionLevelPassive : WdfExecutionLevelDispatch;
	for (int i = 0; i < QUEUES; i++)
		choose_queue(dice, i);
	rig.device_attributes.SynchronizationScope = round.scope;
	rig.device_attributes.ExecutionLevel = round.level;
	round.target = WdfDeviceGetIoTarget(rig_start());
	round.top = IoGetAttachedDeviceReference(rig.pdo);
	WdfObjectReference(round.target);
	for (int i = 0; i < QUEUES; i++)
		WdfObjectReference(round.queues[i]);
	for (int i = 0; i < SLOTS; i++) {
		round.slots[i].irp = IoAllocateIrp(round.top->StackSize, FALSE);
		KUNIT_ASSERT_NOT_NULL(test, round.slots[i].irp);
	}
}

static void start_actors(struct kunit *test, unsigned int number)
{
	for (int i = 0; i < ACTORS; i++) {
		struct actor *actor = &round.actors[i];

		seed_dice(test, &actor->dice, 1 + number * ACTORS + i);
		actor->task = kthread_run_on_cpu(act, actor, cpu_online(i) ? i : 0, "wdf_actor/%u");
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, actor->task);
	}
}

/* Let the actors take up to that many steps. */
static void let_run(struct rnd_state *dice, int most)
{
	int until = atomic_read(&round.steps) + roll(dice, most);

	while (atomic_read(&round.steps) < until)
		usleep_range(200, 400);
}

static void disturb(struct kunit *test, struct rnd_state *dice)
{
	while (atomic_read(&round.steps) < ROUND_STEPS) {
		let_run(dice, ROUND_STEPS / 3);
		EXPECT_OK(test, rig_sleep());
		let_run(dice, ROUND_STEPS / 20);
		EXPECT_OK(test, rig_wake());
	}
	let_run(dice, ROUND_STEPS / 10);
	if (!roll(dice, 4))
		EXPECT_OK(test, rig_sleep());
	if (roll(dice, 2))
		EXPECT_OK(test, rig_pnp(IRP_MN_SURPRISE_REMOVAL));
	rig_remove();
}

static void end_round(struct kunit *test)
{
	for (int i = 0; i < ACTORS; i++)
		kthread_stop(round.actors[i].task);
	/* Only forgotten requests can outlast the device. */
	while (clerk_answer_below(STATUS_SUCCESS))
		;
	for (int i = 0; i < SLOTS; i++) {
		KUNIT_ASSERT_EQ(test, atomic_read(&round.slots[i].ends), round.slots[i].sends);
		IoFreeIrp(round.slots[i].irp);
	}
	for (int i = 0; i < QUEUES; i++)
		WdfObjectDereference(round.queues[i]);
	WdfObjectDereference(round.target);
	ObDereferenceObject(round.top);
	rig_unload();
}

static void each_request_ends_exactly_once(struct kunit *test)
{
	unsigned int rounds = DIV_ROUND_UP(operations, ROUND_OPERATIONS), number;
	struct rnd_state dice;

	seed_dice(test, &dice, 0);
	rig.on_init = add_context;
	rig.on_device = add_queues;
	rig.below = clerk_keep_below;
	rig.traces_pnp = true;
	rig.on_callback = follow_power;
	for (number = 0; number < rounds && !fault; number++) {
		start_device(test, &dice, number);
		start_actors(test, number);
		disturb(test, &dice);
		end_round(test);
	}
	KUNIT_EXPECT_TRUE_MSG(test, !fault, "in round %u, this was false: %s", number, fault);
	kunit_info(test, "%u devices; %d requests succeeded, %d were cancelled, %d failed\n",
		   number, atomic_read(&successes), atomic_read(&cancellations),
		   atomic_read(&failures));
	KUNIT_EXPECT_TRUE(test, atomic_read(&successes) && atomic_read(&cancellations));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(each_request_ends_exactly_once),
	{}
};

RIG_SUITE("wdf_races", cases);
