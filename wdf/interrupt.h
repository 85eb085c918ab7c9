/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * WDFINTERRUPT.
 *
 * Locks: @lock is the one that the driver sees, and is held in the ISR.  The device's transition
 * covers connecting and the resources.  A driver that enables and disables an interrupt itself has
 * to keep that apart from the transitions, as on Windows.
 */
#ifndef WDF_INTERRUPT_H
#define WDF_INTERRUPT_H

#include "device.h"
#include "work.h"

struct wdf_interrupt {
	struct wdf_object object;
	WDF_INTERRUPT_CONFIG config;
	struct list_head node;		/* in its device's list */
	bool with_hardware;		/* it was made in EvtDevicePrepareHardware */
	WDF_INTERRUPT_INFO info;	/* its Vector is 0 while it has no resource */
	bool has_policy;
	WDF_INTERRUPT_EXTENDED_POLICY policy;

	PKINTERRUPT wdm;		/* while it is connected */
	bool enabled;			/* EvtInterruptEnable has succeeded */
	bool held_off;			/* by WdfInterruptDisable() */
	struct wdf_lock *lock, own_lock;
	struct wdf_object *lock_owner;	/* the driver's lock object, with a reference, or NULL */

	struct wdf_lock *scope;
	struct wdf_gate queuing;
	KDPC dpc;
	struct wdf_work work;
};

extern const struct wdf_class wdf_interrupt_class;

/* interrupt.c.  These may sleep. */
NTSTATUS wdf_interrupts_power_up(struct wdf_device *device);
NTSTATUS wdf_interrupts_power_down(struct wdf_device *device);

/* vectors.c */
void wdf_interrupt_take(struct wdf_interrupt *interrupt, const CM_PARTIAL_RESOURCE_DESCRIPTOR *raw,
			const CM_PARTIAL_RESOURCE_DESCRIPTOR *translated);
void wdf_interrupts_ask(struct wdf_device *device, PIO_RESOURCE_REQUIREMENTS_LIST list);
void wdf_interrupts_assign(struct wdf_device *device);
void wdf_interrupts_revoke(struct wdf_device *device);

#endif
