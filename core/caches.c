// SPDX-License-Identifier: GPL-2.0
/*
 * Emptying the CPUs' caches of frames and pool blocks: under memory pressure, when a CPU goes
 * offline, and whenever the janitor in core.c runs.
 */
#include <linux/cpuhotplug.h>

#include "core/alloc/alloc.h"
#include "core/frames/frames.h"
#include "caches.h"

static struct shrinker *shrinker;
static enum cpuhp_state hotplug_state;

/*
 * Empty the caches of @cpu.  This must not sleep: the shrinker calls it, and reclaim may have been
 * entered from a change of cache type.
 */
static int drain(unsigned int cpu)
{
	ntmm_recent_drain(cpu, false);
	ntmm_slab_drain(cpu);
	return 0;
}

/* About how many pages the caches of all CPUs have.  Context: any. */
unsigned long ntmm_caches_pages(void)
{
	unsigned long pages = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		pages += ntmm_recent_pages(cpu) + ntmm_pages_in(ntmm_slab_spare_bytes(cpu));
	return pages;
}

/* Empty the caches of all CPUs.  Context: any that can allocate.  It never sleeps. */
void ntmm_caches_drain(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		drain(cpu);
}

static unsigned long shrinker_count(struct shrinker *unused, struct shrink_control *control)
{
	return ntmm_caches_pages() ?: SHRINK_EMPTY;
}

static unsigned long shrinker_scan(struct shrinker *unused, struct shrink_control *control)
{
	unsigned long pages = ntmm_caches_pages();

	ntmm_caches_drain();
	return pages ?: SHRINK_STOP;
}

int ntmm_caches_init(void)
{
	int state = cpuhp_setup_state_nocalls(CPUHP_BP_PREPARE_DYN, KBUILD_MODNAME "/caches:dead",
					      NULL, drain);

	if (state < 0)
		return state;
	hotplug_state = state;
	/* The shrinker's seeks are 0, because the caches cost nothing to fill again. */
	shrinker = ntmm_shrinker_add(KBUILD_MODNAME "-cpus", shrinker_count, shrinker_scan, 0);
	if (!shrinker)
		cpuhp_remove_state_nocalls(hotplug_state);
	return shrinker ? 0 : -ENOMEM;
}

void ntmm_caches_exit(void)
{
	shrinker_free(shrinker);
	cpuhp_remove_state_nocalls(hotplug_state);
	ntmm_caches_drain();
}
