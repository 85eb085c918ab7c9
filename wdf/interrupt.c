// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Making, connecting and serving an interrupt. */
#include <linux/seq_file.h>

#include "interrupt.h"

/* Only a passive ISR's lock is taken here.  The other kind is the connection's own. */
static BOOLEAN serve(PKINTERRUPT wdm, void *context)
{
	struct wdf_interrupt *interrupt = context;
	struct wdf_lock *lock = interrupt->lock;
	BOOLEAN claimed;

	if (lock->sleeps)
		wdf_lock_take(lock);
	else
		WRITE_ONCE(lock->in_isr, current);
	claimed = interrupt->config.EvtInterruptIsr(interrupt->object.handle,
						    interrupt->info.MessageNumber);
	if (lock->sleeps)
		wdf_lock_give(lock);
	else
		WRITE_ONCE(lock->in_isr, NULL);
	return claimed;
}

static void run_dpc(PKDPC dpc, void *context, void *first, void *second)
{
	struct wdf_interrupt *interrupt = context;

	if (!interrupt->config.EvtInterruptDpc) {
		wdf_work_queue(&interrupt->work);
		return;
	}
	wdf_scope_enter(interrupt->scope);
	interrupt->config.EvtInterruptDpc(interrupt->object.handle,
					  interrupt->object.device->handle);
	wdf_scope_leave(interrupt->scope);
}

static void run_work(struct wdf_work *work)
{
	struct wdf_interrupt *interrupt = container_of(work, struct wdf_interrupt, work);

	wdf_scope_enter(interrupt->scope);
	interrupt->config.EvtInterruptWorkItem(interrupt->object.handle,
					       interrupt->object.device->handle);
	wdf_scope_leave(interrupt->scope);
}

static void flush(struct wdf_interrupt *interrupt)
{
	KeFlushQueuedDpcs();
	if (!wdf_work_is_current(&interrupt->work))
		wdf_work_flush(&interrupt->work);
}

static NTSTATUS connect(struct wdf_interrupt *interrupt)
{
	const WDF_INTERRUPT_INFO *info = &interrupt->info;
	struct wdf_lock *lock = interrupt->lock;
	IO_CONNECT_INTERRUPT_PARAMETERS parameters = {
		.Version = CONNECT_FULLY_SPECIFIED_GROUP,
		.FullySpecified = {
			.PhysicalDeviceObject = wdf_device_of(&interrupt->object)->pdo,
			.InterruptObject = &interrupt->wdm,
			.ServiceRoutine = serve,
			.ServiceContext = interrupt,
			.SpinLock = lock->sleeps ? NULL : &lock->spin,
			.SynchronizeIrql = lock->sleeps ? PASSIVE_LEVEL : lock->level,
			.FloatingSave = interrupt->config.FloatingSave,
			/* As on Windows, the resource has the last word on a PCI line. */
			.ShareVector = info->ShareDisposition == CmResourceShareShared ||
				       interrupt->config.ShareVector == WdfTrue,
			.Vector = info->Vector,
			.Irql = lock->sleeps ? PASSIVE_LEVEL : info->Irql,
			.InterruptMode = info->Mode,
			.ProcessorEnableMask = info->TargetProcessorSet,
			.Group = info->Group,
		},
	};

	return IoConnectInterruptEx(&parameters);
}

static NTSTATUS call_locked(struct wdf_interrupt *interrupt, PFN_WDF_INTERRUPT_ENABLE callback)
{
	NTSTATUS status;

	if (!callback)
		return STATUS_SUCCESS;
	wdf_lock_take(interrupt->lock);
	status = callback(interrupt->object.handle, interrupt->object.device->handle);
	wdf_lock_give(interrupt->lock);
	return NT_SUCCESS(status) ? STATUS_SUCCESS : status;
}

/* After an error the caller has to call turn_off(). */
static NTSTATUS turn_on(struct wdf_interrupt *interrupt)
{
	NTSTATUS status;

	if (!interrupt->info.Vector || interrupt->wdm || interrupt->held_off)
		return STATUS_SUCCESS;
	status = connect(interrupt) ?: call_locked(interrupt, interrupt->config.EvtInterruptEnable);
	interrupt->enabled = !status;
	return status;
}

static NTSTATUS turn_off(struct wdf_interrupt *interrupt)
{
	IO_DISCONNECT_INTERRUPT_PARAMETERS parameters = {
		CONNECT_FULLY_SPECIFIED, { interrupt->wdm }
	};
	NTSTATUS status = STATUS_SUCCESS;

	if (!interrupt->wdm)
		return STATUS_SUCCESS;
	if (interrupt->enabled)
		status = call_locked(interrupt, interrupt->config.EvtInterruptDisable);
	interrupt->enabled = false;
	/* The first flush lets a DPC still take the lock.  The second is for a last interrupt. */
	flush(interrupt);
	IoDisconnectInterruptEx(&parameters);
	flush(interrupt);
	WRITE_ONCE(interrupt->wdm, NULL);
	return status;
}

NTSTATUS wdf_interrupts_power_up(struct wdf_device *device)
{
	struct wdf_interrupt *interrupt;
	NTSTATUS status = STATUS_SUCCESS;

	list_for_each_entry(interrupt, &device->interrupts, node)
		status = status ?: turn_on(interrupt);
	return status;
}

/* This also undoes a power-up that has failed half way. */
NTSTATUS wdf_interrupts_power_down(struct wdf_device *device)
{
	struct wdf_interrupt *interrupt;
	NTSTATUS status = STATUS_SUCCESS;

	list_for_each_entry_reverse(interrupt, &device->interrupts, node)
		status = turn_off(interrupt) ?: status;
	return status;
}

static void stop(struct wdf_object *object)
{
	struct wdf_interrupt *interrupt = wdf_as(interrupt, object);

	turn_off(interrupt);
	list_del(&interrupt->node);
	wdf_gate_shut(&interrupt->queuing);
	KeFlushQueuedDpcs();
	wdf_work_close(&interrupt->work);
}

static void release(struct wdf_object *object)
{
	struct wdf_interrupt *interrupt = wdf_as(interrupt, object);

	if (interrupt->lock_owner)
		wdf_object_put(interrupt->lock_owner);
}

static void show(struct wdf_object *object, struct seq_file *file)
{
	struct wdf_interrupt *interrupt = wdf_as(interrupt, object);

	seq_printf(file, " vector %#x, %s", interrupt->info.Vector,
		   interrupt->wdm ? "connected" : "not connected");
}

const struct wdf_class wdf_interrupt_class = {
	.name = "WDFINTERRUPT",
	.size = sizeof(struct wdf_interrupt),
	.flags = CLASS_OF_DEVICE | CLASS_PASSIVE | CLASS_PERMANENT,
	.stop = stop,
	.release = release,
	.show = show,
};

static NTSTATUS check_time(const struct wdf_call *call, const struct wdf_device *device,
			   const WDF_INTERRUPT_CONFIG *config)
{
	if (device->state == WdfDevStatePnpInit) {
		if (config->InterruptRaw || config->InterruptTranslated)
			return wdf_refuse(call, STATUS_INVALID_PARAMETER,
					  "before the start there are no descriptors to give");
		return STATUS_SUCCESS;
	}
	if (!device->preparing || !config->InterruptRaw || !config->InterruptTranslated ||
	    config->ShareVector != WdfUseDefault)
		return wdf_refuse(call, STATUS_INVALID_DEVICE_STATE,
				  "now that takes EvtDevicePrepareHardware and both descriptors");
	return STATUS_SUCCESS;
}

static NTSTATUS check_config(const struct wdf_call *call, const WDF_INTERRUPT_CONFIG *config)
{
	const char *fault = NULL;

	if (!config->EvtInterruptIsr)
		fault = "EvtInterruptIsr is NULL";
	else if (config->EvtInterruptDpc && config->EvtInterruptWorkItem)
		fault = "it cannot have both a DPC and a work item";
	else if (config->PassiveHandling ? !!config->SpinLock : !!config->WaitLock)
		fault = "the kind of lock does not suit PassiveHandling";
	return fault ? wdf_refuse(call, STATUS_INVALID_PARAMETER, "%s", fault) : STATUS_SUCCESS;
}

static NTSTATUS choose_locks(const struct wdf_call *call, struct wdf_interrupt *interrupt)
{
	const WDF_INTERRUPT_CONFIG *config = &interrupt->config;
	struct wdf_object *parent = interrupt->object.parent;
	struct wdf_spin_lock *spin = NULL;
	struct wdf_wait_lock *wait = NULL;

	if (!parent->lock || (parent != parent->device && !config->AutomaticSerialization))
		return wdf_refuse(call, STATUS_WDF_PARENT_ASSIGNMENT_NOT_ALLOWED,
				  "its parent must be the device, or a queue that serializes it");
	if (config->SpinLock)
		spin = wdf_expect(call, config->SpinLock, spin_lock);
	if (config->WaitLock)
		wait = wdf_expect(call, config->WaitLock, wait_lock);
	if (!spin && !wait && (config->SpinLock || config->WaitLock))
		return STATUS_INVALID_PARAMETER;
	wdf_lock_init(&interrupt->own_lock, config->PassiveHandling);
	interrupt->lock = spin ? &spin->lock : wait ? &wait->lock : &interrupt->own_lock;
	interrupt->lock_owner = spin ? &spin->object : wait ? &wait->object : NULL;
	if (interrupt->lock_owner)
		wdf_object_get(interrupt->lock_owner);
	if (!config->AutomaticSerialization ||
	    (!config->EvtInterruptDpc && !config->EvtInterruptWorkItem))
		return STATUS_SUCCESS;
	return wdf_lock_of_parent(call, &interrupt->object, config->EvtInterruptWorkItem,
				  &interrupt->scope);
}

NTSTATUS WdfInterruptCreate(WDFDEVICE Device, PWDF_INTERRUPT_CONFIG Configuration,
			    PWDF_OBJECT_ATTRIBUTES Attributes, WDFINTERRUPT *Interrupt)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	NTSTATUS status;
	struct wdf_device *device = wdf_expect_pnp_device(call, Device, &status);
	struct wdf_interrupt *interrupt;

	if (!wdf_given(call, Interrupt))
		return STATUS_INVALID_PARAMETER;
	*Interrupt = NULL;
	status = status ?: wdf_check_config(call, Configuration) ?:
		 check_config(call, Configuration) ?: check_time(call, device, Configuration);
	interrupt = status ? NULL : wdf_new(call, interrupt, Attributes, &device->object, &status);
	if (!interrupt)
		return status;
	interrupt->config = *Configuration;
	interrupt->with_hardware = device->preparing;
	WDF_INTERRUPT_INFO_INIT(&interrupt->info);
	KeInitializeDpc(&interrupt->dpc, run_dpc, interrupt);
	wdf_work_init(&interrupt->work, run_work);
	status = choose_locks(call, interrupt);
	if (status)
		wdf_object_discard(&interrupt->object);
	status = status ?: wdf_object_publish(&interrupt->object, Interrupt);
	if (status)
		return status;
	list_add_tail(&interrupt->node, &device->interrupts);
	if (interrupt->with_hardware)
		wdf_interrupt_take(interrupt, Configuration->InterruptRaw,
				   Configuration->InterruptTranslated);
	return STATUS_SUCCESS;
}

WDFDEVICE WdfInterruptGetDevice(WDFINTERRUPT Interrupt)
{
	struct wdf_interrupt *interrupt = wdf_expect(WDF_CALL(HIGH_LEVEL), Interrupt, interrupt);

	return interrupt ? interrupt->object.device->handle : NULL;
}

PKINTERRUPT WdfInterruptWdmGetInterrupt(WDFINTERRUPT Interrupt)
{
	struct wdf_interrupt *interrupt = wdf_expect(WDF_CALL(HIGH_LEVEL), Interrupt, interrupt);

	return interrupt ? READ_ONCE(interrupt->wdm) : NULL;
}

void WdfInterruptGetInfo(WDFINTERRUPT Interrupt, PWDF_INTERRUPT_INFO Info)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_interrupt *interrupt = wdf_expect(call, Interrupt, interrupt);

	if (interrupt && !wdf_check_config(call, Info))
		*Info = interrupt->info;
}

static void set_policy(const struct wdf_call *call, WDFINTERRUPT handle,
		       const WDF_INTERRUPT_EXTENDED_POLICY *policy)
{
	struct wdf_interrupt *interrupt = wdf_expect(call, handle, interrupt);

	if (interrupt) {
		interrupt->policy = *policy;
		interrupt->has_policy = true;
	}
}

void WdfInterruptSetPolicy(WDFINTERRUPT Interrupt, WDF_INTERRUPT_POLICY Policy,
			   WDF_INTERRUPT_PRIORITY Priority, KAFFINITY TargetProcessorSet)
{
	const WDF_INTERRUPT_EXTENDED_POLICY policy = {
		sizeof(policy), Policy, Priority, { TargetProcessorSet }
	};

	set_policy(WDF_CALL(HIGH_LEVEL), Interrupt, &policy);
}

void WdfInterruptSetExtendedPolicy(WDFINTERRUPT Interrupt,
				   PWDF_INTERRUPT_EXTENDED_POLICY PolicyAndGroup)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);

	if (!wdf_check_config(call, PolicyAndGroup))
		set_policy(call, Interrupt, PolicyAndGroup);
}

static BOOLEAN queue_dpc(struct wdf_interrupt *interrupt)
{
	BOOLEAN queued;

	if (!wdf_gate_enter(&interrupt->queuing))
		return FALSE;
	queued = KeInsertQueueDpc(&interrupt->dpc, NULL, NULL);
	wdf_gate_leave(&interrupt->queuing);
	return queued;
}

BOOLEAN WdfInterruptQueueDpcForIsr(WDFINTERRUPT Interrupt)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_interrupt *interrupt = wdf_expect(call, Interrupt, interrupt);

	return interrupt &&
	       wdf_check_given(call, "EvtInterruptDpc", interrupt->config.EvtInterruptDpc) &&
	       queue_dpc(interrupt);
}

BOOLEAN WdfInterruptQueueWorkItemForIsr(WDFINTERRUPT Interrupt)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_interrupt *interrupt = wdf_expect(call, Interrupt, interrupt);

	if (!interrupt ||
	    !wdf_check_given(call, "EvtInterruptWorkItem", interrupt->config.EvtInterruptWorkItem))
		return FALSE;
	return KeGetCurrentIrql() > DISPATCH_LEVEL ? queue_dpc(interrupt) :
						     wdf_work_queue(&interrupt->work);
}

/* A spin lock has its level only with a resource, so Windows does not take it before. */
static bool has_lock(const struct wdf_interrupt *interrupt)
{
	return interrupt->lock->sleeps || READ_ONCE(interrupt->wdm);
}

void WdfInterruptAcquireLock(WDFINTERRUPT Interrupt)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_interrupt *interrupt = wdf_expect(call, Interrupt, interrupt);

	if (interrupt && has_lock(interrupt))
		wdf_lock_take_for(call, interrupt->lock);
}

void WdfInterruptReleaseLock(WDFINTERRUPT Interrupt)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_interrupt *interrupt = wdf_expect(call, Interrupt, interrupt);

	/* The interrupt may have been connected or disconnected since the lock was asked for. */
	if (interrupt && (interrupt->lock->sleeps || wdf_lock_is_mine(interrupt->lock)))
		wdf_lock_give_for(call, interrupt->lock);
}

BOOLEAN WdfInterruptTryToAcquireLock(WDFINTERRUPT Interrupt)
{
	const struct wdf_call *call = WDF_CALL(DISPATCH_LEVEL);
	struct wdf_interrupt *interrupt = wdf_expect(call, Interrupt, interrupt);
	LONGLONG at_once = 0;

	if (interrupt && !interrupt->lock->sleeps)
		wdf_misuse(call, VIOLATION_LOCK, "only a passive interrupt's lock can be tried");
	return interrupt && interrupt->lock->sleeps && !wdf_lock_wait(interrupt->lock, &at_once);
}

BOOLEAN WdfInterruptSynchronize(WDFINTERRUPT Interrupt, PFN_WDF_INTERRUPT_SYNCHRONIZE Callback,
				WDFCONTEXT Context)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_interrupt *interrupt = wdf_expect(call, Interrupt, interrupt);
	BOOLEAN result;

	if (!interrupt || !wdf_given(call, Callback) || !wdf_lock_take_for(call, interrupt->lock))
		return FALSE;
	result = Callback(Interrupt, Context);
	wdf_lock_give(interrupt->lock);
	return result;
}

void WdfInterruptEnable(WDFINTERRUPT Interrupt)
{
	struct wdf_interrupt *interrupt = wdf_expect(WDF_CALL(APC_LEVEL), Interrupt, interrupt);

	if (!interrupt)
		return;
	interrupt->held_off = false;
	/* Drivers also call this to unmask an interrupt that they have never disabled. */
	if (interrupt->wdm)
		call_locked(interrupt, interrupt->config.EvtInterruptEnable);
	else if (turn_on(interrupt))
		turn_off(interrupt);
}

void WdfInterruptDisable(WDFINTERRUPT Interrupt)
{
	struct wdf_interrupt *interrupt = wdf_expect(WDF_CALL(APC_LEVEL), Interrupt, interrupt);

	if (!interrupt)
		return;
	interrupt->held_off = true;
	turn_off(interrupt);
}

static void report(const struct wdf_call *call, WDFINTERRUPT handle,
		   void (*routine)(PIO_REPORT_INTERRUPT_ACTIVE_STATE_PARAMETERS parameters))
{
	struct wdf_interrupt *interrupt = wdf_expect(call, handle, interrupt);

	if (interrupt && interrupt->wdm)
		routine(&(IO_REPORT_INTERRUPT_ACTIVE_STATE_PARAMETERS){
			CONNECT_FULLY_SPECIFIED, { interrupt->wdm }
		});
}

void WdfInterruptReportActive(WDFINTERRUPT Interrupt)
{
	report(WDF_CALL(DISPATCH_LEVEL), Interrupt, IoReportInterruptActive);
}

void WdfInterruptReportInactive(WDFINTERRUPT Interrupt)
{
	report(WDF_CALL(DISPATCH_LEVEL), Interrupt, IoReportInterruptInactive);
}
