/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * WDFDEVICE.  Its structure is the extension of its WDM device, so it can still be read by an IRP
 * that arrives as it is destroyed.
 *
 * Locks: @transition is held while the PnP or power state changes, and so during those callbacks.
 * @lock covers the few members that say so.  Only a new queue's lock is taken under it.
 */
#ifndef WDF_DEVICE_H
#define WDF_DEVICE_H

#include <linux/bitmap.h>
#include <linux/llist.h>
#include <linux/mutex.h>

#include "gate.h"
#include "lock.h"

#define MAJOR_FUNCTIONS (IRP_MJ_MAXIMUM_FUNCTION + 1)
#define MINOR_FUNCTIONS (U8_MAX + 1)

struct wdf_queue;
struct wdf_resources;
struct wdf_target;

struct wdf_preprocessor {
	PFN_WDFDEVICE_WDM_IRP_PREPROCESS callback;
	DECLARE_BITMAP(minors, MINOR_FUNCTIONS);	/* none stands for all */
};

/* What a driver has said through a WDFDEVICE_INIT, and the device keeps. */
struct wdf_settings {
	bool is_filter, is_control, exclusive;
	WDF_TRI_STATE owns_power_policy;
	WDF_DEVICE_IO_TYPE io_type;
	WDF_PNPPOWER_EVENT_CALLBACKS pnp;
	WDF_FDO_EVENT_CALLBACKS fdo;
	/* These three have a Size of 0 if they have not been given. */
	WDF_FILEOBJECT_CONFIG files;
	WDF_OBJECT_ATTRIBUTES file_attributes, request_attributes;
	PFN_WDF_IO_IN_CALLER_CONTEXT in_caller_context;
	PFN_WDF_DEVICE_SHUTDOWN_NOTIFICATION shutdown;
	UCHAR shutdown_flags;
	struct wdf_preprocessor *preprocessors;	/* one for each major function, or NULL */
};

/* Where the IRPs of one major function go. */
struct wdf_route {
	struct wdf_queue *queue;
	PFN_WDFDEVICE_WDM_IRP_DISPATCH callback;
	WDFCONTEXT context;
};

struct wdf_device {
	struct wdf_object object;
	PDEVICE_OBJECT wdm;
	PDEVICE_OBJECT pdo, lower;		/* NULL for a control device */
	struct wdf_settings settings;
	struct wdf_lock scope;
	spinlock_t lock;

	/* Requests. */
	struct wdf_gate dispatching;
	struct wdf_queue *default_queue;	/* until it is cleaned up */
	WDFQUEUE default_queue_handle;
	struct wdf_route routes[MAJOR_FUNCTIONS];
	struct wdf_object *spare_request;	/* one that has ended, for the next IRP */
	size_t request_bytes;
	struct wdf_target *target;		/* until the device is deleted */
	WDFIOTARGET target_handle;
	unsigned int files;			/* under @lock, as is the next */
	bool doomed;				/* a control device that goes with its last file */
	bool finished;				/* a control device that can be opened */

	/* Names.  These lists only grow, and each node starts a block that goes with the device. */
	UNICODE_STRING name, link;
	struct llist_head interfaces, offered_interfaces;

	/* PnP and power. */
	struct mutex transition;
	struct task_struct *changer;		/* who holds that */
	WDF_DEVICE_PNP_STATE state;
	WDF_POWER_DEVICE_STATE power;		/* D0 from just before EvtDeviceD0Entry */
	POWER_ACTION power_action;
	bool preparing;				/* EvtDevicePrepareHardware is running */
	bool is_up;				/* all steps of a power-up are done */
	bool queues_on;				/* power-managed queues deliver; under @lock */
	bool self_managed;			/* EvtDeviceSelfManagedIoInit has been reached */
	bool released;				/* nothing is left but the end */
	bool failed;
	bool given_up;				/* it has failed, or is to be removed as if so */
	bool has_mof;
	struct wdf_resources *raw, *translated;	/* while the hardware is prepared */
	struct list_head interrupts;		/* oldest first; changed only in a transition */
	atomic_t removal_vetoes, idle_vetoes;
	unsigned long special_files;		/* a bit for each WDF_SPECIAL_FILE_TYPE */
	WDF_DEVICE_STATE reported;		/* under @lock, as are the next two */
	WDF_DEVICE_PNP_CAPABILITIES pnp_capabilities;
	WDF_DEVICE_POWER_CAPABILITIES power_capabilities;
};

extern const struct wdf_class wdf_device_class;
/* That of all the devices, from WdfDriverCreate() on. */
extern PDRIVER_OBJECT wdf_wdm_driver;

/* @object is a device, or of a class that belongs to one. */
static inline struct wdf_device *wdf_device_of(const struct wdf_object *object)
{
	return wdf_as(device, object->device);
}

/* As on Windows the extension is the device's first context, which is there even if it is empty. */
static inline struct wdf_device *wdf_device_behind(PDEVICE_OBJECT wdm)
{
	return wdf_as(device, container_of(wdm->DeviceExtension, struct wdf_context, data)->object);
}

static inline bool wdf_owns_power_policy(const struct wdf_device *device)
{
	return device->settings.owns_power_policy == WdfTrue;
}

/* Make a callback that takes only the device and returns a status, if the driver has one. */
static inline NTSTATUS wdf_device_ask(struct wdf_device *device, PFN_WDF_DEVICE_QUERY_STOP callback)
{
	return callback ? callback(device->object.handle) : STATUS_SUCCESS;
}

/* Settle a WDF_TRI_STATE.  Drivers also assign TRUE and FALSE, which have the same values. */
static inline bool wdf_decide(WDF_TRI_STATE choice, bool by_default)
{
	return choice == WdfUseDefault ? by_default : choice;
}

/* device.c */
void wdf_device_unlink(struct wdf_device *device);
struct wdf_device *wdf_expect_pnp_device(const struct wdf_call *call, WDFDEVICE handle,
					 NTSTATUS *status);

/* irp.c */
NTSTATUS wdf_irp_complete(PIRP irp, NTSTATUS status);
NTSTATUS wdf_irp_pass_down(struct wdf_device *device, PIRP irp);
NTSTATUS wdf_irp_ask_lower(struct wdf_device *device, PIRP irp);
NTSTATUS wdf_irp_decline(struct wdf_device *device, PIRP irp);

#endif
