/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * WDFIOTARGET: the next lower device of a stack, and the requests that are on their way to it.
 *
 * Locks: @lock covers all members after it, and no other is taken under it but the wait queue's.
 */
#ifndef WDF_TARGET_H
#define WDF_TARGET_H

#include <linux/wait.h>

#include "request.h"

struct wdf_target {
	struct wdf_object object;
	PDEVICE_OBJECT wdm;
	wait_queue_head_t changed;
	spinlock_t lock;
	WDF_IO_TARGET_STATE state;
	struct list_head waiting;	/* of struct wdf_sending, while it is stopped */
	struct list_head sent;
	unsigned int round;		/* of cancelling */
	/* These count a request from when it is sent until its completion routine has returned. */
	unsigned int under_way, ignoring_state;
};

extern const struct wdf_class wdf_target_class;

NTSTATUS wdf_target_create(const struct wdf_call *call, struct wdf_device *device);
NTSTATUS wdf_target_send(const struct wdf_call *call, struct wdf_target *target,
			 struct wdf_request *request, const WDF_REQUEST_SEND_OPTIONS *options,
			 bool wait);
void wdf_target_cancel(struct wdf_target *target);

struct wdf_request *wdf_expect_request_at_home(const struct wdf_call *call, WDFREQUEST handle);
NTSTATUS wdf_request_create_for(const struct wdf_call *call, const struct wdf_target *target,
				struct wdf_request **result);
NTSTATUS wdf_check_send_options(const struct wdf_call *call,
				const WDF_REQUEST_SEND_OPTIONS *options);
NTSTATUS wdf_check_sendable(const struct wdf_call *call, struct wdf_target *target,
			    struct wdf_request *request);

#endif
