/* SPDX-License-Identifier: GPL-2.0 */
/* The IRPs that the I/O manager sends on a file.  Everything here sleeps. */
#ifndef NTMM_NT_FILE_REQUEST_H
#define NTMM_NT_FILE_REQUEST_H

#include "types.h"

/* One IRP, and all that it needs until it is complete. */
struct ntmm_request {
	struct list_head node;		/* in its file's requests */
	struct ntmm_file *file;
	struct signal_struct *process;	/* only to compare */
	atomic_t state;
	struct completion done;
	struct ntmm_device *filter;	/* the device that it went to, if that is not the file's */
	struct module *filter_module;
	unsigned long dispatcher;	/* the routine that it went to, for reports */
	/* What the process gave.  A driver can change the IRP's copies. */
	void *buffer;			/* the system buffer */
	void __user *output;		/* where that goes, or NULL */
	void *kernel_output;		/* or where it goes in the kernel, if the sender waits */
	u32 room;			/* the most that Information can be */
	struct ntmm_result __user *later;
	struct eventfd_ctx *event;
	/* While it goes on without its sender. */
	struct task_struct *sender;
	struct mm_struct *mm;
	struct list_head lost;
	struct work_struct work;
	u8 locations;			/* that there is room for */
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

static inline PIO_STACK_LOCATION ntmm_first_location(struct ntmm_request *request)
{
	return IoGetNextIrpStackLocation(&request->irp);
}

#endif
