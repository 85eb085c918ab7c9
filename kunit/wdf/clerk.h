/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The clerk is a driver on the rig that notes what its queues give it, and then keeps that.  So a
 * case can do the driver's part step by step.  A request goes by a letter, in the trace too.
 */
#ifndef NTMM_KUNIT_CLERK_H
#define NTMM_KUNIT_CLERK_H

#include "rig.h"

#define SEQUENTIAL	WdfIoQueueDispatchSequential
#define PARALLEL	WdfIoQueueDispatchParallel
#define MANUAL		WdfIoQueueDispatchManual
#define CODE(method)	CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800, method, 0)
#define LETTERS		26

/* Starting the clerk zeroes this. */
struct clerk {
	WDFQUEUE queue;			/* the default one */
	/* A case may set these, which run after the note. */
	void (*on_request)(WDFREQUEST request);
	/* By default a request is kept over a sleep, and is completed for a purge. */
	void (*on_stop)(WDFREQUEST request, ULONG flags);
	/* Where the last request was delivered. */
	struct task_struct *task;
	KIRQL irql;
	bool apcs_disabled;

	struct rig_io *ios[LETTERS];
	WDFREQUEST requests[LETTERS];
};

extern struct clerk clerk;

/* These note "got(a)", "stop(a,0x1)", "resume(a)", "cancel(a)" and "unqueued(a)", and no more. */
EVT_WDF_IO_QUEUE_IO_DEFAULT clerk_got;
EVT_WDF_REQUEST_CANCEL clerk_cancel;
EVT_WDF_IO_QUEUE_IO_CANCELED_ON_QUEUE clerk_unqueued;
/* This notes its context, which is a string. */
EVT_WDF_IO_QUEUE_STATE clerk_notice;

/* A configuration with the first three of those callbacks, as far as @type allows. */
WDF_IO_QUEUE_CONFIG clerk_config(WDF_IO_QUEUE_DISPATCH_TYPE type);
/* Start the rig.  @config is for the default queue, and may be NULL. */
WDFQUEUE clerk_start_with(const WDF_IO_QUEUE_CONFIG *config);
WDFQUEUE clerk_start(WDF_IO_QUEUE_DISPATCH_TYPE type);
/* A further queue. */
WDFQUEUE clerk_queue_with(WDF_IO_QUEUE_CONFIG *config);
WDFQUEUE clerk_queue(WDF_IO_QUEUE_DISPATCH_TYPE type);
/* For the rig's @on_init. */
NTSTATUS clerk_as_filter(PWDFDEVICE_INIT init);

/* Name a request without sending it; or send one of that @major function, with 4 bytes each way. */
struct rig_io *clerk_name(char letter, struct rig_io *io);
struct rig_io *clerk_post_as(char letter, UCHAR major, PFILE_OBJECT file);
/* Send a buffered control for each letter. */
void clerk_post(const char *letters);
/* This also remembers the handle, for clerk_request(). */
char clerk_letter(WDFREQUEST request);
/* Retrieve the next request, and return its letter or '-'. */
char clerk_take(WDFQUEUE queue);
/* Complete requests with success. */
void clerk_complete(const char *letters);

static inline struct rig_io *clerk_io(char letter)
{
	return clerk.ios[letter - 'a'];
}

static inline WDFREQUEST clerk_request(char letter)
{
	return clerk.requests[letter - 'a'];
}

/* What the sender has got.  It is STATUS_PENDING until then. */
#define EXPECT_FATE(test, letter, status) \
	EXPECT_STATUS(test, clerk_io(letter)->result.Status, status)

/* For the rig's @below: keep each IRP, cancelably.  The second completes the oldest, if any. */
NTSTATUS clerk_keep_below(PIRP irp);
bool clerk_answer_below(NTSTATUS status);

/* Run @action in a thread, and return once that sleeps.  The trace gets "returned" at its end. */
struct task_struct *clerk_begin(void (*action)(void));

#endif
