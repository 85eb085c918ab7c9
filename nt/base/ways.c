// SPDX-License-Identifier: GPL-2.0
/* The ways into a driver's code, and the modules that are waiting for theirs to close. */
#include <linux/jiffies.h>
#include <linux/module.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "core/report/call.h"
#include "bugcheck.h"
#include "ways.h"

/* No other lock is taken under this one, which covers both lists and changes to the count. */
static DEFINE_RAW_SPINLOCK(ways_lock);
static LIST_HEAD(ways);
static LIST_HEAD(departures);
unsigned int ntmm_departures __read_mostly;

static DECLARE_WAIT_QUEUE_HEAD(way_left);

static bool is_overdue(const struct ntmm_departure *departure)
{
	return time_after_eq(jiffies, departure->deadline);
}

static bool count_opening(unsigned long code, bool for_task, bool may_refuse)
{
	struct ntmm_departure *departure;
	bool refused = false, report = false;
	unsigned long flags;

	raw_spin_lock_irqsave(&ways_lock, flags);
	list_for_each_entry(departure, &departures, node) {
		if (!within_module(code, departure->module))
			continue;
		departure->opened = true;
		if (may_refuse && departure->settled && is_overdue(departure)) {
			report |= !departure->refused;
			departure->refused = true;
			refused = true;
		} else if (for_task) {
			departure->stirred = true;
			departure->settled = false;
		}
	}
	raw_spin_unlock_irqrestore(&ways_lock, flags);
	if (report)
		ntmm_misuse(&(struct ntmm_call){ "unloading", code }, BUGCHECK_LEFT_AT_UNLOAD,
			    "timers or DPCs keep starting more, and are stopped");
	return !refused;
}

/* The slow half of ntmm_way_opens().  Context: any.  Takes ways_lock. */
bool ntmm_way_count_opening(unsigned long code, bool for_task)
{
	return count_opening(code, for_task || in_task(), !in_task());
}

/*
 * Make @way known, with no users.  The caller keeps it and @name until ntmm_way_remove().
 * Context: any.  Takes ways_lock.
 */
void ntmm_way_add(struct ntmm_way *way, unsigned long code, const char *name)
{
	unsigned long flags;

	way->code = code;
	way->name = name;
	atomic_set(&way->users, 0);
	raw_spin_lock_irqsave(&ways_lock, flags);
	list_add(&way->node, &ways);
	raw_spin_unlock_irqrestore(&ways_lock, flags);
}

/* Forget @way, which has no users.  Context: any.  Takes ways_lock. */
void ntmm_way_remove(struct ntmm_way *way)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&ways_lock, flags);
	list_del(&way->node);
	raw_spin_unlock_irqrestore(&ways_lock, flags);
}

/*
 * Count a user of @way.  This cannot bring back a module that has gone.  So either the caller knows
 * that the module is still there, or it afterwards tests a flag that is set before the departure
 * begins.  The call is a full barrier for that purpose.
 *
 * Context: any.
 */
void ntmm_way_enter(struct ntmm_way *way)
{
	atomic_inc(&way->users);
	/* This pairs with the barrier in ntmm_departure_begin(). */
	smp_mb__after_atomic();
	if (unlikely(READ_ONCE(ntmm_departures)))
		count_opening(way->code, true, false);
}

/* Undo ntmm_way_enter(), once the module's code has returned.  Context: up to DISPATCH_LEVEL. */
void ntmm_way_leave(struct ntmm_way *way)
{
	if (atomic_dec_and_test(&way->users) && unlikely(READ_ONCE(ntmm_departures)))
		wake_up_all(&way_left);
}

/* Returns the name of a way into @module that has a user, or NULL. */
static const char *way_in_use(const struct module *module)
{
	const char *name = NULL;
	struct ntmm_way *way;

	raw_spin_lock_irq(&ways_lock);
	list_for_each_entry(way, &ways, node) {
		if (within_module(way->code, module) && atomic_read_acquire(&way->users)) {
			name = way->name;
			break;
		}
	}
	raw_spin_unlock_irq(&ways_lock);
	return name;
}

/*
 * Wait until no counted way into the departing @module has a user, and return whether one had.
 * Context: sleeps, for as long as the users take.
 */
bool ntmm_ways_await(const struct module *module)
{
	const char *name = way_in_use(module);

	if (!name)
		return false;
	if (!wait_event_idle_timeout(way_left, !way_in_use(module), NTMM_DEPARTURE_PATIENCE)) {
		ntmm_departure_explain(module, way_in_use(module) ?: name);
		wait_event_idle(way_left, !way_in_use(module));
	}
	return true;
}

/*
 * Start counting the ways that open into @module, and begin the first pass.  The caller keeps
 * @departure until ntmm_departure_repeats() has returned false.  Context: a task.
 */
void ntmm_departure_begin(struct ntmm_departure *departure, const struct module *module)
{
	*departure = (struct ntmm_departure){
		.module = module,
		.deadline = jiffies + NTMM_DEPARTURE_PATIENCE,
	};
	raw_spin_lock_irq(&ways_lock);
	list_add(&departure->node, &departures);
	WRITE_ONCE(ntmm_departures, ntmm_departures + 1);
	raw_spin_unlock_irq(&ways_lock);
	/* Either a user of a counted way sees this departure, or the first pass sees that user. */
	smp_mb();
}

/*
 * Note that this pass has found no task in the module's code.  Returns false if one may have
 * started since it looked, in which case the module's timers have to stay.  Context: a task.
 */
bool ntmm_departure_settle(struct ntmm_departure *departure)
{
	bool settled;

	raw_spin_lock_irq(&ways_lock);
	settled = !departure->stirred;
	departure->settled = settled;
	raw_spin_unlock_irq(&ways_lock);
	return settled;
}

/*
 * Whether something of the departing @module may be cancelled now.  It may not if a task has
 * started since the pass settled, and then the pass is repeated.  A caller that holds the lock
 * under which ways open thus never cancels what a task has just set up.  Context: any.
 */
bool ntmm_departure_may_cancel(const struct module *module)
{
	struct ntmm_departure *departure;
	unsigned long flags;
	bool may = false;

	raw_spin_lock_irqsave(&ways_lock, flags);
	list_for_each_entry(departure, &departures, node)
		may |= departure->module == module && departure->settled;
	raw_spin_unlock_irqrestore(&ways_lock, flags);
	return may;
}

/*
 * End a pass, which has @found some of the module's code or not.  Returns true if another pass has
 * begun, and false if the departure is over.  Context: a task.
 */
bool ntmm_departure_repeats(struct ntmm_departure *departure, bool found)
{
	bool repeats;

	raw_spin_lock_irq(&ways_lock);
	repeats = found || departure->opened;
	departure->opened = false;
	departure->stirred = false;
	departure->settled = false;
	if (!repeats) {
		list_del(&departure->node);
		WRITE_ONCE(ntmm_departures, ntmm_departures - 1);
	}
	raw_spin_unlock_irq(&ways_lock);
	return repeats;
}

/*
 * Log that the departure of @module is waiting for @what, unless it is not overdue yet or has given
 * a reason already.  Context: a task.
 */
void ntmm_departure_explain(const struct module *module, const char *what)
{
	struct ntmm_departure *departure;
	bool is_news = false;

	raw_spin_lock_irq(&ways_lock);
	list_for_each_entry(departure, &departures, node) {
		if (departure->module == module && is_overdue(departure)) {
			is_news |= !departure->explained && !departure->refused;
			departure->explained = true;
		}
	}
	raw_spin_unlock_irq(&ways_lock);
	if (is_news)
		pr_notice("%s still has %s, and its unloading waits for them\n", module->name, what);
}
