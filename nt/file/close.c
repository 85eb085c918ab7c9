// SPDX-License-Identifier: GPL-2.0
/* A process's close of a node: of one descriptor, and of the last reference to the open file. */
#include <linux/delay.h>

#include "close.h"
#include "file_object.h"
#include "pending.h"
#include "send.h"
#include "users.h"

/* A close waits this many steps for the threads that are about to let go of the file. */
#define MOST_STEPS	10
#define STEP_MS		10

/*
 * Bring about @file's cleanup, in a process that has used it.  If Linux @has_released the file, the
 * descriptor's reference goes too, so that an IRP_MJ_CLOSE comes in the same process.
 */
static void close_as_user(struct ntmm_file *file, bool has_released)
{
	struct ntmm_role role;
	bool stands_in = ntmm_users_stand_in(file, &role);

	ntmm_file_close(file);
	if (has_released)
		ntmm_object_put(&file->header);
	if (stands_in)
		ntmm_role_end(&role);
	else
		ntmm_apcs_deliver(&ntmm_current_thread()->process->apcs);
}

/*
 * A thread that is still blocked on the file after its process has closed it keeps Linux from
 * releasing the file, and may be waiting for just the cleanup that a release brings.  So the
 * cleanup comes as soon as such threads and the closing one have the only references.  Returns
 * false if such threads remain.
 */
static bool free_stranded(struct file *filp)
{
	unsigned long references = file_count(filp);
	unsigned int calls = ntmm_requests_count_stranded(filp->private_data);

	if (!calls || references != calls + 1)
		return !calls;
	close_as_user(filp->private_data, false);
	return true;
}

/*
 * A thread whose call is ending has a reference for a moment longer, and Linux tells nobody when it
 * drops that.  Nor can that thread make the test as it leaves, since two that leave together would
 * each see the other's reference.  So the closing thread looks again.
 */
static void await_stranded(struct file *filp)
{
	for (int step = 0; step < MOST_STEPS && !free_stranded(filp); step++)
		msleep(STEP_MS);
}

/* Ends the calls of @process, which has closed its last descriptor of @filp. */
static void end_blocked_calls(struct file *filp, struct ntmm_process *process)
{
	struct ntmm_selection blocked = { process, .only_awaited = true, .for_good = true };
	struct ntmm_file *file = filp->private_data;
	bool is_settled;

	/* This barrier pairs with the one in a thread that is about to wait for its request. */
	smp_store_mb(file->lost_descriptor, true);
	ntmm_requests_strand(file, process);
	is_settled = free_stranded(filp);
	ntmm_requests_cancel(file, blocked);
	if (!is_settled)
		await_stranded(filp);
}

/* Linux calls this for each descriptor that is closed.  Context: sleeps. */
int ntmm_node_flush(struct file *filp, fl_owner_t owner)
{
	struct ntmm_file *file = filp->private_data;
	struct ntmm_process *process;

	/* The release follows, and does all this. */
	if (file_count(filp) == 1)
		return 0;
	/* This descriptor may be all that has put off the cleanup for another process's threads. */
	if (READ_ONCE(file->lost_descriptor))
		free_stranded(filp);
	if (!ntmm_has_called())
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
	close_as_user(filp->private_data, true);
	return 0;
}
