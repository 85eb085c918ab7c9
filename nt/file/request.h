/* SPDX-License-Identifier: GPL-2.0 */
/* The IRPs that the I/O manager sends on a file.  Every function here may sleep. */
#ifndef NTMM_NT_FILE_REQUEST_H
#define NTMM_NT_FILE_REQUEST_H

#include "core/mapping/mapping.h"
#include "types.h"

/* The bits of ntmm_request.state.  Only NTMM_PARKED is ever cleared while the request is in use. */
enum {
	NTMM_SENT		= BIT(0),	/* the request is set up, and may be cancelled */
	NTMM_DONE		= BIT(1),	/* its IRP is complete */
	NTMM_AWAITED		= BIT(2),	/* its sender sleeps on the state */
	NTMM_HELD		= BIT(3),	/* it has references to its file and its thread */
	NTMM_PARKED		= BIT(4),	/* its sender has left, and is expected back */
	NTMM_DETACHED		= BIT(5),	/* its sender has left for good */
	NTMM_LOST		= BIT(6),	/* its driver has neither completed nor pended it */
	NTMM_CANCELLED		= BIT(7),	/* another thread may still be using its IRP */
	NTMM_GIVING_WAY		= BIT(8),	/* a cancel routine has run, so it will end soon */
	NTMM_INTERRUPTED	= BIT(9),	/* a signal has cancelled it */
	NTMM_STRANDED		= BIT(10),	/* its sender's process has closed the file */
};

/* A system call that sends a request, and that Linux may start again after a signal. */
struct ntmm_system_call {
	struct ntmm_ioctl asked;
	struct ntmm_ioctl __user *user;	/* where @asked came from, or NULL for a read or a write */
	bool is_at_position;		/* the offset is the file's position */
	int error;			/* what the call has to return because of a signal, or 0 */
};

/*
 * One IRP on a file, and all that it needs until its result is delivered.  Its sender owns it, or
 * its process's queue of APCs once it is detached and complete.  The file's lock covers node,
 * lost_lock covers lost, and the thread's requests_lock covers in_thread.
 */
struct ntmm_request {
	struct list_head node;		/* in its file's requests */
	struct ntmm_file *file;
	/* The sender.  Other threads may only compare these, unless the request is held. */
	struct ntmm_thread_object *thread;
	struct ntmm_process *process;
	atomic_t state;
	struct ntmm_device *filter;	/* the top device, if that is not the file's own */
	struct module *filter_module;
	unsigned long dispatcher;	/* the dispatch routine, which reports name */
	/* The sender's buffers are recorded here, because a driver can change the IRP's copies. */
	void *buffer;			/* the system buffer */
	void __user *output;		/* where the system buffer is copied to, or NULL */
	void *kernel_output;		/* the same, for a sender in the kernel that waits */
	u32 room;			/* the most that Information can be */
	struct ntmm_result __user *later;	/* gets the result if the sender does not wait */
	struct eventfd_ctx *event;
	struct ntmm_charge own_charge, buffer_charge;
	/* These are used once the request is held. */
	struct list_head in_thread;
	struct list_head lost;
	struct ntmm_apc apc;
	/* By these the system call that has parked the request is known when it comes back. */
	struct ntmm_system_call parked_call;
	unsigned long user_stack;
	u32 input_hash;
	u8 locations;			/* how many stack locations follow the IRP */
	IRP irp;
};

struct ntmm_request *ntmm_request_new_in(struct ntmm_thread_object *thread, struct ntmm_file *file,
					 UCHAR major, KPROCESSOR_MODE mode);
struct ntmm_result ntmm_request_deliver(struct ntmm_request *request, NTSTATUS status);
void ntmm_request_leave_filter(struct ntmm_request *request);
void ntmm_request_recycle(struct ntmm_request *request);
void ntmm_request_free(struct ntmm_request *request);
void ntmm_requests_free_spare(struct ntmm_file *file);
void ntmm_requests_exit(void);

/* As ntmm_request_new_in(), for a caller that has not looked up its thread. */
static inline struct ntmm_request *ntmm_request_new(struct ntmm_file *file, UCHAR major,
						    KPROCESSOR_MODE mode)
{
	return ntmm_request_new_in(ntmm_current_thread(), file, major, mode);
}

/* The stack location that the top driver will see.  Valid until the request is sent. */
static inline PIO_STACK_LOCATION ntmm_first_location(struct ntmm_request *request)
{
	return IoGetNextIrpStackLocation(&request->irp);
}

/* What a report of the driver's mistake with @request names. */
static inline struct ntmm_call ntmm_request_blame(const struct ntmm_request *request)
{
	return (struct ntmm_call){ "a request", request->dispatcher };
}

#endif
