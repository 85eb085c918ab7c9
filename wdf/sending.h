/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What a request needs in order to be sent to an I/O target: its format, and its progress. */
#ifndef WDF_SENDING_H
#define WDF_SENDING_H

#include "memory.h"

struct wdf_request;
struct wdf_target;

/* The members of an IRP that a format replaces. */
struct wdf_irp_buffers {
	void *system, *user;
	PMDL mdl;
};

struct wdf_sending {
	struct wdf_request *request;

	/* The format, which belongs to the request's owner. */
	bool formatted;
	struct wdf_irp_buffers original, own;
	struct wdf_span spans[3];	/* each memory object has a reference */
	void *bounce;			/* a buffered control's copy of its buffers */
	struct wdf_span *bounce_to;	/* where that goes back to, or NULL */
	PMDL locked;
	WDF_REQUEST_COMPLETION_PARAMS result;

	/*
	 * The progress.  The IRP goes back to the driver when the last hold is dropped.  The target
	 * has one until it returns the IRP, and so have a timer and whoever is cancelling.
	 */
	atomic_t holds;
	struct wdf_target *target;	/* NULL unless it is on its way */
	struct list_head node;		/* under the target's lock, as are the next two */
	bool waiting;
	unsigned int visited;		/* the last of the target's rounds that has seen it */
	bool ignores_state, timed, timed_out, returned;
	PKEVENT done;			/* of a sender that waits */
	KTIMER timer;
	KDPC timer_dpc;
};

/* What a driver wants a request to ask for. */
struct wdf_format {
	WDF_REQUEST_TYPE type;		/* a read, a write, either control, or "other" */
	ULONG code;
	LONGLONG offset;
	/* The input and the output; or for "other" the arguments 1, 2 and 4. */
	struct wdf_span spans[3];
};

struct wdf_sending *wdf_sending_of(const struct wdf_call *call, struct wdf_request *request);
NTSTATUS wdf_sending_format(const struct wdf_call *call, struct wdf_request *request,
			    PDEVICE_OBJECT to, const struct wdf_format *format);
void wdf_sending_resume(struct wdf_sending *sending);
void wdf_sending_collect(struct wdf_sending *sending);
void wdf_sending_unformat(struct wdf_sending *sending);

#endif
