// SPDX-License-Identifier: GPL-2.0
/*
 * The events in \KernelObjects that tell how much memory is left.  Linux has one supply for what
 * Windows counts as RAM, pool and commit, so all the events follow si_mem_available().  Linux
 * announces no change of that estimate, so it is polled while a driver holds one of the events.
 */
#include <linux/sizes.h>

#include "core/base/base.h"
#include "nt/ke/ke.h"
#include "nt/ob/ob.h"
#include "conditions.h"
#include "event.h"

#define PERIOD		(HZ / 10)
/* An event that no driver holds has two references: one for conditions[], and one for its name. */
#define UNUSED		2

enum level { EXHAUSTED, LOW, PLENTY };

static const struct {
	const WCHAR *name;
	enum level level;
} kinds[] = {
	{ L"\\KernelObjects\\HighMemoryCondition", PLENTY },
	{ L"\\KernelObjects\\HighPagedPoolCondition", PLENTY },
	{ L"\\KernelObjects\\HighNonPagedPoolCondition", PLENTY },
	{ L"\\KernelObjects\\LowCommitCondition", PLENTY },
	{ L"\\KernelObjects\\LowMemoryCondition", LOW },
	{ L"\\KernelObjects\\LowPagedPoolCondition", LOW },
	{ L"\\KernelObjects\\LowNonPagedPoolCondition", LOW },
	{ L"\\KernelObjects\\HighCommitCondition", LOW },
	{ L"\\KernelObjects\\MaximumCommitCondition", EXHAUSTED },
};

/* An event that is signalled while the available memory is at @level. */
struct condition {
	struct ntmm_event event;
	enum level level;
};

static struct condition *conditions[ARRAY_SIZE(kinds)];

static void poll(struct work_struct *work);
static DECLARE_DELAYED_WORK(poller, poll);

/*
 * Memory is low below 1/128 of RAM, kept between 32 and 64 MiB but at most 1/16 of RAM.  It is
 * plentiful above three times that threshold, and exhausted below a quarter of it.
 */
static bool holds(enum level level)
{
	long low = clamp(totalram_pages() / 128, min(totalram_pages() / 16, PFN_DOWN(SZ_32M + 0UL)),
			 PFN_DOWN(SZ_64M + 0UL));
	long available = si_mem_available();

	return level == PLENTY ? available > 3 * low : available < (level == LOW ? low : low / 4);
}

static void refresh(struct ntmm_shared_event *shared)
{
	if (holds(container_of(shared, struct condition, event.shared)->level))
		ntmm_signal(&shared->event.Header);
	else
		ntmm_unsignal(&shared->event.Header);
	/* Polling goes on until a round finds no event that a driver holds. */
	queue_delayed_work(ntmm_workqueue, &poller, PERIOD);
}

static void poll(struct work_struct *work)
{
	for (int i = 0; i < ARRAY_SIZE(conditions); i++)
		if (conditions[i] &&
		    refcount_read(&conditions[i]->event.object.references) > UNUSED)
			refresh(&conditions[i]->event.shared);
}

/* Creates and names the events when the module loads.  Returns 0 or -ENOMEM.  Context: sleeps. */
int ntmm_conditions_init(void)
{
	for (int i = 0; i < ARRAY_SIZE(kinds); i++) {
		struct condition *condition = kzalloc(sizeof(*condition), GFP_KERNEL);
		UNICODE_STRING name;

		conditions[i] = condition;
		RtlInitUnicodeString(&name, kinds[i].name);
		if (condition) {
			ntmm_event_init(&condition->event, NotificationEvent, false);
			condition->level = kinds[i].level;
			condition->event.shared.refresh = refresh;
			/* A handle that is never closed keeps the name. */
			atomic_inc(&condition->event.object.handles);
			ntmm_object_add(&condition->event.object);
		}
		if (!condition || ntmm_name_add(&condition->event.object, &name)) {
			ntmm_conditions_exit();
			return -ENOMEM;
		}
	}
	return 0;
}

/* Stops the polling and removes the events.  Context: sleeps. */
void ntmm_conditions_exit(void)
{
	cancel_delayed_work_sync(&poller);
	for (int i = 0; i < ARRAY_SIZE(conditions) && conditions[i]; i++) {
		ntmm_name_remove(&conditions[i]->event.object);
		ntmm_object_put(&conditions[i]->event.object);
	}
}
