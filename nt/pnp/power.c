// SPDX-License-Identifier: GPL-2.0
/*
 * The power manager.  Linux's callbacks become system IRPs, and the stack's policy owner answers
 * those by asking for device IRPs.
 */
#include <linux/pm.h>
#include <linux/suspend.h>

#include "core/report/report.h"
#include "power.h"
#include "send.h"
#include "vectors.h"

/* A device IRP that a driver has asked for.  The IRP's stack locations follow this. */
struct request {
	/* The devnode's queries and sets take turns in its list.  A wait for a wake is in none. */
	struct list_head node;
	struct work_struct work;
	struct ntmm_devnode *devnode;		/* these three have references */
	struct ntmm_device *device, *top;
	UCHAR minor;
	POWER_STATE state;
	PREQUEST_POWER_COMPLETE routine;	/* or NULL */
	void *context;
	struct ntmm_way way;			/* into that routine */
	IRP irp;
};

static DEFINE_SPINLOCK(requests_lock);
static DECLARE_WAIT_QUEUE_HEAD(request_ended);

/* A worker sends every device IRP, since most drivers expect them at PASSIVE_LEVEL. */
static void send_request(struct work_struct *work)
{
	struct request *request = container_of(work, struct request, work);
	struct ntmm_devnode *devnode = ntmm_devnode_get(request->devnode);
	bool is_wait = request->minor == IRP_MN_WAIT_WAKE;
	struct ntmm_device *top = request->top;

	/* The request may be freed before the driver returns, so this drops the top's reference. */
	IoCallDriver(&top->object, &request->irp);
	ntmm_object_put(&top->header);
	if (is_wait) {
		spin_lock_irq(&requests_lock);
		devnode->unsent_waits--;
		spin_unlock_irq(&requests_lock);
		wake_up_all(&request_ended);
	}
	ntmm_devnode_put(devnode);
}

static void begin_turn(struct request *request)
{
	struct list_head *turns = &request->devnode->power_requests;
	unsigned long flags;

	spin_lock_irqsave(&requests_lock, flags);
	if (request->minor == IRP_MN_WAIT_WAKE)
		request->devnode->unsent_waits++;
	else
		list_add_tail(&request->node, turns);
	if (request->minor == IRP_MN_WAIT_WAKE || list_is_singular(turns))
		queue_work(ntmm_pnp_workqueue, &request->work);
	spin_unlock_irqrestore(&requests_lock, flags);
}

static void end_turn(struct request *request)
{
	struct request *next;
	unsigned long flags;

	spin_lock_irqsave(&requests_lock, flags);
	list_del_init(&request->node);
	next = list_first_entry_or_null(&request->devnode->power_requests, struct request, node);
	if (next)
		queue_work(ntmm_pnp_workqueue, &next->work);
	spin_unlock_irqrestore(&requests_lock, flags);
	wake_up_all(&request_ended);
}

static void finish_request(PIRP irp)
{
	struct request *request = container_of(irp, struct request, irp);

	if (request->routine)
		request->routine(&request->device->object, request->minor, request->state,
				 request->context, &irp->IoStatus);
	if (request->minor != IRP_MN_WAIT_WAKE)
		end_turn(request);
	ntmm_object_put(&request->device->header);
	ntmm_devnode_put(request->devnode);
	ntmm_way_leave(&request->way);
	ntmm_way_remove(&request->way);
	kfree(request);
}

/* Returns a request that has a reference to the top of @devnode's stack, or NULL. */
static struct request *new_request(struct ntmm_devnode *devnode, UCHAR minor, POWER_STATE state,
				   bool may_sleep)
{
	struct ntmm_device *top = ntmm_pdo_top(&devnode->pdo);
	int locations = clamp_t(int, (u8)top->object.StackSize, 1, NTMM_MOST_LOCATIONS);
	struct request *request = NULL;
	PIO_STACK_LOCATION stack;

	if (!ntmm_failure_injected())
		request = kzalloc(offsetof(struct request, irp) + IoSizeOfIrp(locations),
				  ntmm_gfp(may_sleep));
	if (!request) {
		ntmm_object_put(&top->header);
		return NULL;
	}
	INIT_WORK(&request->work, send_request);
	request->devnode = devnode;
	request->top = top;
	request->minor = minor;
	request->state = state;
	ntmm_irp_init(&request->irp, IoSizeOfIrp(locations), locations);
	ntmm_irp_finish_by(&request->irp, finish_request);
	request->irp.IoStatus.Status = STATUS_NOT_SUPPORTED;
	stack = IoGetNextIrpStackLocation(&request->irp);
	stack->MajorFunction = IRP_MJ_POWER;
	stack->MinorFunction = minor;
	if (minor == IRP_MN_WAIT_WAKE) {
		stack->Parameters.WaitWake.PowerState = state.SystemState;
	} else {
		stack->Parameters.Power.Type = DevicePowerState;
		stack->Parameters.Power.State = state;
		stack->Parameters.Power.ShutdownType = READ_ONCE(devnode->power_action);
	}
	return request;
}

NTSTATUS PoRequestPowerIrp(PDEVICE_OBJECT Device, UCHAR MinorFunction, POWER_STATE State,
			   PREQUEST_POWER_COMPLETE Routine, PVOID Context, PIRP *Irp)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_devnode *devnode;
	struct ntmm_device *device;
	struct request *request;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	if (MinorFunction != IRP_MN_SET_POWER && MinorFunction != IRP_MN_QUERY_POWER &&
	    MinorFunction != IRP_MN_WAIT_WAKE)
		return STATUS_INVALID_PARAMETER_2;
	device = ntmm_device_expect(&call, Device);
	if (!device)
		return STATUS_INVALID_PARAMETER_1;
	devnode = ntmm_devnode_of(ntmm_pdo_below(device));
	request = devnode ? new_request(devnode, MinorFunction, State, call.may_sleep) : NULL;
	if (!request) {
		ntmm_object_put(&device->header);
		if (devnode)
			ntmm_devnode_put(devnode);
		return devnode ? STATUS_INSUFFICIENT_RESOURCES : STATUS_INVALID_PARAMETER_1;
	}
	request->device = device;
	request->routine = Routine;
	request->context = Context;
	ntmm_way_add(&request->way, (unsigned long)Routine ?: call.ip, "power IRPs");
	ntmm_way_enter(&request->way);
	if (Irp)
		*Irp = &request->irp;
	begin_turn(request);
	return STATUS_PENDING;
}

POWER_STATE PoSetPowerState(PDEVICE_OBJECT Device, POWER_STATE_TYPE Type, POWER_STATE State)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_device *device = ntmm_device_expect(&call, Device);
	POWER_STATE before = {};

	if (!device)
		return before;
	if (Type < ARRAY_SIZE(device->power_states))
		before.DeviceState = xchg(&device->power_states[Type], State.DeviceState);
	else
		ntmm_invalid(&call, "Type %d is unknown", Type);
	ntmm_object_put(&device->header);
	return before;
}

static bool is_settled(struct ntmm_devnode *devnode)
{
	bool settled;

	spin_lock_irq(&requests_lock);
	settled = list_empty(&devnode->power_requests) && !devnode->unsent_waits;
	spin_unlock_irq(&requests_lock);
	return settled;
}

/*
 * Wait until the device IRPs that the stack has asked for are complete, or if they wait for a wake,
 * have been sent.  Context: sleeps.
 */
void ntmm_power_settle(struct ntmm_devnode *devnode)
{
	wait_event(request_ended, is_settled(devnode));
}

static NTSTATUS send_system_irp(struct ntmm_devnode *devnode, UCHAR minor, SYSTEM_POWER_STATE from,
				SYSTEM_POWER_STATE to, POWER_ACTION action)
{
	IO_STACK_LOCATION request = { IRP_MJ_POWER, minor };
	NTSTATUS status;

	request.Parameters.Power.SystemPowerStateContext.CurrentSystemState = from;
	request.Parameters.Power.SystemPowerStateContext.TargetSystemState = to;
	request.Parameters.Power.SystemPowerStateContext.EffectiveSystemState = to;
	request.Parameters.Power.Type = SystemPowerState;
	request.Parameters.Power.State.SystemState = to;
	request.Parameters.Power.ShutdownType = action;
	WRITE_ONCE(devnode->power_action, action);
	status = ntmm_devnode_send(devnode, &request, NULL).Status;
	/* A driver may complete this before its device IRP, but Linux goes on to use the device. */
	ntmm_power_settle(devnode);
	WRITE_ONCE(devnode->power_action, PowerActionNone);
	return status;
}

/* Tell a started device that the machine stops or restarts.  The caller holds its lock. */
void ntmm_power_off(struct ntmm_devnode *devnode)
{
	POWER_ACTION action = PowerActionShutdown;

	if (system_state == SYSTEM_RESTART)
		action = PowerActionShutdownReset;
	else if (system_state == SYSTEM_POWER_OFF)
		action = PowerActionShutdownOff;
	send_system_irp(devnode, IRP_MN_SET_POWER, PowerSystemWorking, PowerSystemShutdown, action);
}

/* A driver with no routine for power IRPs, or one that leaves them alone, has no objection. */
static bool is_refusal(NTSTATUS status)
{
	return !NT_SUCCESS(status) && status != STATUS_INVALID_DEVICE_REQUEST &&
	       status != STATUS_NOT_SUPPORTED;
}

static POWER_ACTION action_for(SYSTEM_POWER_STATE state)
{
	return state == PowerSystemHibernate ? PowerActionHibernate : PowerActionSleep;
}

static void stay_awake(struct ntmm_devnode *devnode)
{
	send_system_irp(devnode, IRP_MN_SET_POWER, PowerSystemWorking, PowerSystemWorking,
			PowerActionNone);
}

static int query(struct ntmm_devnode *devnode, SYSTEM_POWER_STATE state)
{
	NTSTATUS status = send_system_irp(devnode, IRP_MN_QUERY_POWER, PowerSystemWorking, state,
					  action_for(state));

	if (!is_refusal(status))
		return 0;
	dev_err(devnode->dev, "IRP_MN_QUERY_POWER failed with status %#x\n", status);
	stay_awake(devnode);
	return -EBUSY;
}

/* Returns a started devnode whose has_agreed is @has_agreed, with a reference; or NULL. */
static struct ntmm_devnode *find_started(bool has_agreed)
{
	struct ntmm_devnode *devnode, *found = NULL;

	mutex_lock(&ntmm_devnodes_lock);
	list_for_each_entry(devnode, &ntmm_devnodes, node)
		if (READ_ONCE(devnode->state) == NTMM_IS_STARTED &&
		    READ_ONCE(devnode->has_agreed) == has_agreed)
			found = devnode;
	if (found)
		ntmm_devnode_get(found);
	mutex_unlock(&ntmm_devnodes_lock);
	return found;
}

/* Ask all stacks whether the machine may go to @state, or tell those that have agreed of S0. */
static int go_round(SYSTEM_POWER_STATE state)
{
	bool is_query = state != PowerSystemWorking;
	struct ntmm_devnode *devnode;
	struct ntmm_role role;
	int err = 0;

	while (!err && (devnode = find_started(!is_query))) {
		ntmm_devnode_lock(devnode, &role);
		if (devnode->state == NTMM_IS_STARTED && is_query)
			err = query(devnode, state);
		else if (devnode->state == NTMM_IS_STARTED)
			stay_awake(devnode);
		WRITE_ONCE(devnode->has_agreed, is_query && !err);
		ntmm_devnode_unlock(devnode, &role);
		ntmm_devnode_put(devnode);
	}
	return err;
}

/*
 * The queries come before Linux freezes the processes.  A driver may wait in one for its requests
 * to end, and a frozen process that is inside a dispatch routine would never let them.
 */
static int hear_of_sleep(struct notifier_block *block, unsigned long event, void *unused)
{
	int err = 0;

	if (event == PM_SUSPEND_PREPARE)
		err = go_round(PowerSystemSleeping3);
	else if (event == PM_HIBERNATION_PREPARE)
		err = go_round(PowerSystemHibernate);
	if (err || event == PM_POST_SUSPEND || event == PM_POST_HIBERNATION)
		go_round(PowerSystemWorking);
	return notifier_from_errno(err);
}

struct notifier_block ntmm_sleep_notifier = { .notifier_call = hear_of_sleep };

static int change(struct device *dev, SYSTEM_POWER_STATE from, SYSTEM_POWER_STATE to)
{
	struct ntmm_devnode *devnode = dev_get_drvdata(dev);
	struct ntmm_role role;
	int err = 0;

	ntmm_devnode_lock(devnode, &role);
	if (devnode->state == NTMM_IS_STARTED) {
		if (to == PowerSystemWorking)
			ntmm_vectors_resume(devnode->vectors);
		else if (!devnode->has_agreed)
			err = query(devnode, to);
		if (!err)
			send_system_irp(devnode, IRP_MN_SET_POWER, from, to, action_for(to));
	}
	WRITE_ONCE(devnode->has_agreed, false);
	ntmm_devnode_unlock(devnode, &role);
	return err;
}

static int suspend(struct device *dev)
{
	return change(dev, PowerSystemWorking, PowerSystemSleeping3);
}

static int resume(struct device *dev)
{
	return change(dev, PowerSystemSleeping3, PowerSystemWorking);
}

static int enter_hibernation(struct device *dev)
{
	return change(dev, PowerSystemWorking, PowerSystemHibernate);
}

static int leave_hibernation(struct device *dev)
{
	return change(dev, PowerSystemHibernate, PowerSystemWorking);
}

/* For a Linux device whose driver data is its devnode. */
const struct dev_pm_ops ntmm_power_operations = {
	.suspend = pm_sleep_ptr(suspend),
	.resume = pm_sleep_ptr(resume),
	.freeze = pm_sleep_ptr(enter_hibernation),
	.thaw = pm_sleep_ptr(leave_hibernation),
	.poweroff = pm_sleep_ptr(enter_hibernation),
	.restore = pm_sleep_ptr(leave_hibernation),
};
