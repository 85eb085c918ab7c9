/* SPDX-License-Identifier: GPL-2.0 */
/* The IRPs that the I/O manager sends on a file.  Every function here may sleep. */
#ifndef NTMM_NT_FILE_REQUEST_H
#define NTMM_NT_FILE_REQUEST_H

#include "types.h"

/*
 * One IRP on a file, and all that it needs until its result is delivered.  Its sender owns it, or a
 * worker once it is detached.  The file's lock covers node, and lost_lock covers lost.
 */
struct ntmm_request {
	struct list_head node;		/* in its file's requests */
	struct ntmm_file *file;
	struct signal_struct *process;	/* the sender's; only compared, so without a reference */
	atomic_t state;
	struct completion done;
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
	/* These four are used once the request is detached from its sender. */
	struct task_struct *sender;
	struct mm_struct *mm;
	struct list_head lost;
	struct work_struct work;
	u8 locations;			/* how many stack locations follow the IRP */
	IRP irp;
};

struct ntmm_request *ntmm_request_new(struct ntmm_file *file, UCHAR major, KPROCESSOR_MODE mode);
void ntmm_request_discard(struct ntmm_request *request);
struct ntmm_result ntmm_request_send(struct ntmm_request *request);
bool ntmm_requests_cancel(struct ntmm_file *file, const struct signal_struct *process, u64 later);
void ntmm_requests_await(struct ntmm_file *file);
void ntmm_requests_free_spare(struct ntmm_file *file);
void ntmm_requests_forget(const struct module *module);
void ntmm_requests_exit(void);

/* The stack location that the top driver will see.  Valid until the request is sent. */
static inline PIO_STACK_LOCATION ntmm_first_location(struct ntmm_request *request)
{
	return IoGetNextIrpStackLocation(&request->irp);
}

#endif
