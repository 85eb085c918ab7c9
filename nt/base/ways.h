/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The ways into a driver's code, and the modules that are waiting for theirs to close.
 *
 * A subsystem that runs a driver's code later joins in one of two manners.  If it has a list of its
 * own to search, it calls ntmm_way_opens() as it adds to that list, and has a row in
 * nt/subsystems.c.  Otherwise it keeps a struct ntmm_way, and needs no row.
 */
#ifndef NTMM_NT_BASE_WAYS_H
#define NTMM_NT_BASE_WAYS_H

#include <linux/atomic.h>
#include <linux/list.h>

struct module;

/* A counted way.  The module that contains @code is not freed while the way has a user. */
struct ntmm_way {
	struct list_head node;		/* under ways_lock */
	unsigned long code;
	const char *name;		/* what its users are, in the plural, for the log */
	atomic_t users;
};

/* A module whose code is being waited for, in passes.  ways_lock covers @node and the flags. */
struct ntmm_departure {
	struct list_head node;
	const struct module *module;
	unsigned long deadline;		/* in jiffies; from then on the departure is overdue */
	bool opened;			/* a way has opened in this pass */
	bool stirred;			/* such a way was for a task, or was opened by one */
	bool settled;			/* this pass has found no task to wait for */
	bool refused, explained;	/* each of these is logged only once */
};

/* How long a departure goes on before it is overdue. */
#define NTMM_DEPARTURE_PATIENCE (5 * HZ)

extern unsigned int ntmm_departures;

bool ntmm_way_count_opening(unsigned long code, bool for_task);

/*
 * Say that the code at @code is going to be run later.  The caller holds the lock under which it
 * publishes that, and which its search for a module's code takes too.  So a pass either finds what
 * was published, or counts this opening and is repeated.
 *
 * Returns false if the caller must not publish it, which has been reported.  That happens only
 * outside a task, to end a chain of timers or DPCs that would hold up an unload for ever.
 *
 * Context: any, also under a raw lock in a hard interrupt.
 */
static inline bool ntmm_way_opens(unsigned long code)
{
	return likely(!READ_ONCE(ntmm_departures)) || ntmm_way_count_opening(code, false);
}

/* As ntmm_way_opens(), for code that will run in a task, and so may need its module's timers. */
static inline bool ntmm_way_opens_for_task(unsigned long code)
{
	return likely(!READ_ONCE(ntmm_departures)) || ntmm_way_count_opening(code, true);
}

void ntmm_way_add(struct ntmm_way *way, unsigned long code, const char *name);
void ntmm_way_remove(struct ntmm_way *way);
void ntmm_way_enter(struct ntmm_way *way);
void ntmm_way_leave(struct ntmm_way *way);
bool ntmm_ways_await(const struct module *module);

void ntmm_departure_begin(struct ntmm_departure *departure, const struct module *module);
bool ntmm_departure_settle(struct ntmm_departure *departure);
bool ntmm_departure_may_cancel(const struct module *module);
bool ntmm_departure_repeats(struct ntmm_departure *departure, bool found);
void ntmm_departure_explain(const struct module *module, const char *what);

#endif
