// SPDX-License-Identifier: GPL-2.0
/*
 * A driver can ask to have its device removed and found again.  Linux's binding stays as it is
 * meanwhile, and only the devnode is replaced, so this cannot undo an unbinding by the user.
 */
#include "removal.h"
#include "renewal.h"
#include "show.h"

/* A driver that asks again at every start would otherwise never come to rest. */
#define MOST_RENEWALS	5
#define RENEWAL_PERIOD	(60 * HZ)

static bool count_renewal(struct ntmm_devnode *devnode)
{
	struct ntmm_renewals *renewals = &devnode->renewals;

	if (!renewals->count || time_after(jiffies, renewals->since + RENEWAL_PERIOD))
		*renewals = (struct ntmm_renewals){ .since = jiffies };
	if (++renewals->count <= MOST_RENEWALS)
		return true;
	dev_err(devnode->dev, "it has been found again %d times in a minute, and now stays removed\n",
		MOST_RENEWALS);
	return false;
}

/* Returns whether a new devnode may follow.  That needs the old one's name in sysfs. */
static bool make_way(struct ntmm_devnode *devnode)
{
	struct ntmm_role role;
	bool may_follow;

	ntmm_devnode_lock(devnode, &role);
	if (devnode->state == NTMM_IS_STARTED)
		ntmm_remove_by_surprise(devnode);
	may_follow = devnode->state != NTMM_IS_SHUT_DOWN && count_renewal(devnode);
	if (may_follow)
		ntmm_entry_remove(devnode);
	ntmm_devnode_unlock(devnode, &role);
	return may_follow;
}

/* If no new devnode can be started, the binding keeps the old one, as for any failed device. */
static void replace(struct ntmm_devnode *old)
{
	struct ntmm_devnode *new;
	struct ntmm_role role;

	if (old->bus->probe(old->dev)) {
		ntmm_devnode_lock(old, &role);
		ntmm_entry_add(old);
		ntmm_devnode_unlock(old, &role);
		return;
	}
	new = dev_get_drvdata(old->dev);
	new->renewals = old->renewals;
	ntmm_devnode_put(old);
}

/* The function of a devnode's renewal work. */
void ntmm_renewal_work(struct work_struct *work)
{
	struct ntmm_devnode *devnode = container_of(work, struct ntmm_devnode, renewal);

	device_lock(devnode->dev);
	if (dev_get_drvdata(devnode->dev) == devnode && make_way(devnode))
		replace(devnode);
	device_unlock(devnode->dev);
	ntmm_devnode_put(devnode);
}
