// SPDX-License-Identifier: GPL-2.0
/* A process's close of a node: of one descriptor, and of the last reference to the open file. */
#include "close.h"
#include "file_object.h"
#include "pending.h"
#include "send.h"
#include "users.h"

/*
 * The process has closed its last descriptor.  Each of its threads that is blocked on the file
 * keeps Linux from releasing it, and may be waiting for just the cleanup that a release brings.  So
 * if those threads and the closing one have the only references, the cleanup comes now.
 */
static void end_blocked_calls(struct file *filp, struct ntmm_process *process)
{
	struct ntmm_selection blocked = { process, .only_awaited = true, .for_good = true };
	struct ntmm_file *file = filp->private_data;
	unsigned long references;
	unsigned int calls;

	/* This barrier pairs with the one in a thread that is about to wait for its request. */
	smp_store_mb(file->lost_descriptor, true);
	references = file_count(filp);
	calls = ntmm_requests_awaited(file, process);
	if (calls && references == calls + 1)
		ntmm_file_close(file);
	else
		ntmm_requests_cancel(file, blocked);
}

/* Linux calls this for each descriptor that is closed.  Context: sleeps. */
int ntmm_node_flush(struct file *filp, fl_owner_t owner)
{
	struct ntmm_file *file = filp->private_data;
	struct ntmm_process *process;

	/* The release does all this, and a process that has sent no request has nothing to end. */
	if (file_count(filp) == 1 || !ntmm_has_called())
		return 0;
	process = ntmm_current_thread()->process;
	/* An exiting process's requests are cancelled now, as another may keep the file open. */
	if (current->flags & PF_EXITING)
		ntmm_requests_cancel(file, (struct ntmm_selection){ process, .for_good = true });
	else if (!ntmm_has_descriptor(file))
		end_blocked_calls(filp, process);
	ntmm_apcs_deliver(&process->apcs);
	return 0;
}

/* Linux calls this once nothing refers to @filp any more.  Context: sleeps. */
int ntmm_node_release(struct inode *inode, struct file *filp)
{
	struct ntmm_file *file = filp->private_data;
	struct ntmm_role role;
	bool stands_in = ntmm_users_stand_in(file, &role);

	ntmm_file_close(file);
	ntmm_object_put(&file->header);
	if (stands_in)
		ntmm_role_end(&role);
	else
		ntmm_apcs_deliver(&ntmm_current_thread()->process->apcs);
	return 0;
}
