// SPDX-License-Identifier: GPL-2.0
/*
 * The references that drivers hold.  Linux does not tell a module which other module an address is
 * in, so an object keeps a balance for each place that has taken or returned a reference.  When a
 * driver unloads, the balances of the places in its code add up to what it has kept.
 */
#include <linux/module.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "loan.h"

/* Without memory for an entry, the change is left out, which can only make a report wrong. */
static void enter(struct ntmm_object *object, unsigned long ip, int change)
{
	struct ntmm_loan *loan, *unused = NULL;

	lockdep_assert_held(&object->loans_lock);
	for (loan = &object->loans; loan && loan->ip != ip; loan = loan->next)
		unused = loan->ip ? unused : loan;
	loan = loan ?: unused;
	if (!loan) {
		loan = kzalloc(sizeof(*loan), ntmm_gfp(false));
		if (!loan)
			return;
		loan->next = object->loans.next;
		object->loans.next = loan;
	}
	loan->ip = ip;
	loan->count += change;
}

static void close_books(struct ntmm_object *object)
{
	lockdep_assert_held(&object->loans_lock);
	for (struct ntmm_loan *loan = object->loans.next, *next; loan; loan = next) {
		next = loan->next;
		kfree(loan);
	}
	object->loans = (struct ntmm_loan){};
}

/*
 * Pass the caller's reference on to the driver that made @call, and note who has it in case it
 * leaks.  Returns the pointer by which the driver knows the object.
 * Context: up to DISPATCH_LEVEL.  Takes @object->loans_lock.
 */
void *ntmm_object_lend(const struct ntmm_call *call, struct ntmm_object *object)
{
	unsigned long flags;

	spin_lock_irqsave(&object->loans_lock, flags);
	object->lent++;
	enter(object, call->ip, 1);
	spin_unlock_irqrestore(&object->loans_lock, flags);
	return object->address;
}

/*
 * Make one of the references that drivers hold the caller's, or return false if they hold none.
 * Context: up to DISPATCH_LEVEL.  Takes @object->loans_lock.
 */
bool ntmm_object_take_back(const struct ntmm_call *call, struct ntmm_object *object)
{
	unsigned long flags;
	bool was_lent;

	spin_lock_irqsave(&object->loans_lock, flags);
	was_lent = object->lent;
	if (was_lent && --object->lent)
		enter(object, call->ip, -1);
	else
		close_books(object);
	spin_unlock_irqrestore(&object->loans_lock, flags);
	return was_lent;
}

/*
 * Strike @module's entries from the books, and report it if they show a leak.  The report names the
 * place that has taken the most.  No object is accepted, so one search visits them all.
 */
static bool settle(struct ntmm_object *object, const void *data)
{
	const struct module *module = data;
	struct ntmm_loan most = {};
	unsigned long flags;
	long kept = 0;

	if (!READ_ONCE(object->lent))
		return false;
	spin_lock_irqsave(&object->loans_lock, flags);
	for (struct ntmm_loan *loan = &object->loans; loan; loan = loan->next) {
		if (!loan->ip || !within_module(loan->ip, module))
			continue;
		kept += loan->count;
		if (loan->count > most.count)
			most = *loan;
		*loan = (struct ntmm_loan){ loan->next };
	}
	spin_unlock_irqrestore(&object->loans_lock, flags);
	if (kept > 0)
		pr_err("%s leaked a reference to a %s (bug check " BUGCHECK_LEAK "): %pS\n",
		       module->name, object->type->name, (void *)most.ip);
	return false;
}

static bool is_lent(struct ntmm_object *object, const void *unused)
{
	return READ_ONCE(object->lent);
}

/*
 * Report the references that @module, a driver that is unloading, has kept.  They are not dropped,
 * because it may have passed them on to another driver.  When ntmm_compat itself unloads, @module
 * is NULL, and all lent references are dropped.
 * Context: may sleep.
 */
void ntmm_objects_recall(const struct module *module)
{
	struct ntmm_object *object;
	unsigned int cursor = 0;

	while ((object = ntmm_object_search(module ? settle : is_lent, module, &cursor))) {
		while (ntmm_object_take_back(&(struct ntmm_call){}, object))
			ntmm_object_put(object);
		ntmm_object_put(object);
	}
}
