/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * WDFREQUEST.  One that the driver receives is outside the tree, and ends when it is completed.
 * One that the driver makes has a parent, and is deleted.
 *
 * Locks: the lock of its @queue covers the members that say so.  The rest belongs to whoever owns
 * the request.
 */
#ifndef WDF_REQUEST_H
#define WDF_REQUEST_H

#include "device.h"
#include "sending.h"

enum wdf_request_place {
	REQUEST_LOOSE,		/* the driver's, and in no queue's care */
	REQUEST_QUEUED,
	REQUEST_HELD,		/* the driver's, from its queue */
	REQUEST_LEAVING,	/* its queue is about to complete it */
};

enum wdf_request_cancel {
	CANCEL_NOT_MARKED,
	CANCEL_MARKED,
	CANCEL_DUE,		/* it is on its queue's list of those whose callback has to run */
	CANCEL_TOLD,
};

enum wdf_request_stop {
	STOP_NOT_ASKED,
	STOP_ASKED,
	STOP_KEPT,		/* the driver has acknowledged, and gets EvtIoResume */
};

struct wdf_request {
	struct wdf_object object;
	PIRP irp;			/* NULL once it has been completed or forgotten */
	struct wdf_device *device;	/* with a reference; NULL if the driver has made it */
	struct wdf_queue *queue;	/* changed under that queue's lock */
	WDFQUEUE destination;		/* for WdfDeviceEnqueueRequest(), if not the usual one */
	PFILE_OBJECT file;		/* these two are those of its stack location */
	UCHAR major;
	bool ending;			/* set once, by whoever completes it */
	bool seen;			/* by the driver */
	bool delivered;			/* by a queue, at any time */
	bool owns_irp;
	bool next_is_set;		/* the driver has formatted the next stack location */

	/* Under the queue's lock. */
	bool cancelled;
	enum wdf_request_place place;
	enum wdf_request_cancel cancel;
	enum wdf_request_stop stop;
	unsigned int round;		/* the last of the queue's rounds that has visited it */
	NTSTATUS verdict;		/* what a leaving request is completed with */
	struct list_head node, due;
	PFN_WDF_REQUEST_CANCEL on_cancel;

	NTSTATUS status;		/* that of its completion */
	struct wdf_memory *memories[2];	/* children, by enum wdf_direction; made on demand */
	PMDL built_mdls[2];
	/* Told the status of a create, before its IRP is completed. */
	void (*on_end)(struct wdf_request *request, NTSTATUS status);
	struct wdf_sending *sending;	/* made on demand */
	PFN_WDF_REQUEST_COMPLETION_ROUTINE on_return;
	WDFCONTEXT return_context;
};

enum wdf_direction {
	DIRECTION_INPUT,
	DIRECTION_OUTPUT,
};

extern const struct wdf_class wdf_request_class;

static inline PIO_STACK_LOCATION wdf_request_stack(const struct wdf_request *request)
{
	return IoGetCurrentIrpStackLocation(request->irp);
}

static inline bool wdf_request_is_sent(const struct wdf_request *request)
{
	return request->sending && READ_ONCE(request->sending->target);
}

/* Whether the driver has marked @request, and its cancel callback has not been called. */
static inline bool wdf_request_is_cancelable(const struct wdf_request *request)
{
	return request->cancel == CANCEL_MARKED || request->cancel == CANCEL_DUE;
}

static inline ULONG wdf_method_of(ULONG control_code)
{
	return control_code & 3;
}

struct wdf_request *wdf_expect_live_request(const struct wdf_call *call, WDFREQUEST handle);
struct wdf_request *wdf_expect_received_request(const struct wdf_call *call, WDFREQUEST handle);
struct wdf_request *wdf_request_receive(struct wdf_device *device, PIRP irp);
PIRP wdf_request_retire(struct wdf_request *request, NTSTATUS status);
void wdf_request_end(struct wdf_request *request, NTSTATUS status, CCHAR boost);
void wdf_request_describe(const struct wdf_request *request, PWDF_REQUEST_PARAMETERS parameters);

#endif
