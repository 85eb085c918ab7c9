// SPDX-License-Identifier: GPL-2.0
/*
 * The processes that have used a file.  A driver takes the process in which a file is cleaned up
 * for its client.  On Linux a forked child, or the next program after an exec, often makes the last
 * close without ever having known the file, and must not be mistaken for that client.
 */
#include "users.h"

struct file_user {
	struct list_head node;
	struct ntmm_process *process;	/* with a reference */
};

static void drop(struct file_user *user)
{
	list_del(&user->node);
	ntmm_task_put(user->process);
	kfree(user);
}

static struct file_user *find(struct ntmm_file *file, const struct ntmm_process *process)
{
	struct file_user *user;

	lockdep_assert_held(&file->lock);
	list_for_each_entry(user, &file->users, node)
		if (user->process == process)
			return user;
	return NULL;
}

static struct file_user *add(struct ntmm_file *file, struct ntmm_process *process)
{
	struct file_user *new = kmalloc(sizeof(*new), GFP_KERNEL_ACCOUNT), *user, *next;

	if (!new)
		return NULL;
	list_for_each_entry_safe(user, next, &file->users, node)
		if (ntmm_has_ended(&user->process->common))
			drop(user);
	ntmm_task_get(process);
	new->process = process;
	list_add(&new->node, &file->users);
	return new;
}

/* Make @process the file's last user.  Returns false if memory is short.  Takes file->lock. */
bool ntmm_user_note(struct ntmm_file *file, struct ntmm_process *process)
{
	struct file_user *user;

	mutex_lock(&file->lock);
	user = find(file, process) ?: add(file, process);
	if (user) {
		list_move(&user->node, &file->users);
		WRITE_ONCE(file->last_user, process);
	}
	mutex_unlock(&file->lock);
	return user;
}

/*
 * If the current process has never used @file, begin a @role in the last process that has, and
 * return true.  Takes file->lock.
 */
bool ntmm_users_stand_in(struct ntmm_file *file, struct ntmm_role *role)
{
	struct ntmm_process *caller = ntmm_has_called() ? ntmm_current_process() : NULL;
	bool is_stranger;

	mutex_lock(&file->lock);
	is_stranger = file->last_user && !find(file, caller);
	if (is_stranger)
		ntmm_role_begin(role, file->last_user);
	mutex_unlock(&file->lock);
	return is_stranger;
}

/* Let go of the users of a file that is being released. */
void ntmm_users_free(struct ntmm_file *file)
{
	while (!list_empty(&file->users))
		drop(list_first_entry(&file->users, struct file_user, node));
}
