// SPDX-License-Identifier: GPL-2.0
/* Nodes and processors.  A processor's index is its Linux number. */
#include <linux/cpumask.h>
#include <linux/topology.h>

#include "core/frames/frames.h"
#include "nt/base/base.h"

USHORT KeQueryHighestNodeNumber(void)
{
	return ntmm_topology.nodes - 1;
}

USHORT KeGetCurrentNodeNumber(void)
{
	return ntmm_nid_to_node(numa_node_id());
}

NTSTATUS KeGetProcessorNumberFromIndex(ULONG Index, PPROCESSOR_NUMBER Number)
{
	if (Index >= nr_cpu_ids)
		return STATUS_INVALID_PARAMETER;
	*Number = (PROCESSOR_NUMBER){ Index / MAXIMUM_PROC_PER_GROUP,
				      Index % MAXIMUM_PROC_PER_GROUP };
	return STATUS_SUCCESS;
}

ULONG KeGetProcessorIndexFromNumber(PPROCESSOR_NUMBER Number)
{
	ULONG index = Number->Group * MAXIMUM_PROC_PER_GROUP + Number->Number;

	if (Number->Number >= MAXIMUM_PROC_PER_GROUP || index >= nr_cpu_ids)
		return INVALID_PROCESSOR_INDEX;
	return index;
}

ULONG KeGetCurrentProcessorNumberEx(PPROCESSOR_NUMBER Number)
{
	ULONG index = raw_smp_processor_id();

	if (Number)
		KeGetProcessorNumberFromIndex(index, Number);
	return index;
}

ULONG KeGetCurrentProcessorNumber(void)
{
	return raw_smp_processor_id() % MAXIMUM_PROC_PER_GROUP;
}

static ULONG count_in_group(ULONG total, USHORT group)
{
	if (group == ALL_PROCESSOR_GROUPS)
		return total;
	return clamp_t(int, total - group * MAXIMUM_PROC_PER_GROUP, 0, MAXIMUM_PROC_PER_GROUP);
}

/*
 * Drivers size arrays by this count and index them by processor number, so it includes any offline
 * CPU below the highest that is online.
 */
ULONG KeQueryActiveProcessorCountEx(USHORT Group)
{
	return count_in_group(cpumask_last(cpu_online_mask) + 1, Group);
}

ULONG KeQueryActiveProcessorCount(PKAFFINITY ActiveProcessors)
{
	if (ActiveProcessors)
		*ActiveProcessors = cpumask_bits(cpu_online_mask)[0];
	return KeQueryActiveProcessorCountEx(0);
}

ULONG KeQueryMaximumProcessorCountEx(USHORT Group)
{
	return count_in_group(nr_cpu_ids, Group);
}

ULONG KeQueryMaximumProcessorCount(void)
{
	return KeQueryMaximumProcessorCountEx(0);
}

USHORT KeQueryActiveGroupCount(void)
{
	return cpumask_last(cpu_online_mask) / MAXIMUM_PROC_PER_GROUP + 1;
}

KAFFINITY KeQueryGroupAffinity(USHORT Group)
{
	return Group < KeQueryActiveGroupCount() ? cpumask_bits(cpu_online_mask)[Group] : 0;
}

KAFFINITY KeQueryActiveProcessors(void)
{
	return KeQueryGroupAffinity(0);
}

/* Of a node that spans several groups, this gives the one that has most of its processors. */
void KeQueryNodeActiveAffinity(USHORT Node, PGROUP_AFFINITY Affinity, PUSHORT Count)
{
	int nid = ntmm_node_to_nid(Node);
	GROUP_AFFINITY best = {};

	for (USHORT group = 0; nid != NUMA_NO_NODE && group < KeQueryActiveGroupCount(); group++) {
		const struct cpumask *cpus = cpumask_of_node(nid);
		KAFFINITY mask = cpumask_bits(cpus)[group] & KeQueryGroupAffinity(group);

		if (hweight64(mask) > hweight64(best.Mask))
			best = (GROUP_AFFINITY){ mask, group };
	}
	if (Affinity)
		*Affinity = best;
	if (Count)
		*Count = hweight64(best.Mask);
}

ULONG KeGetRecommendedSharedDataAlignment(void)
{
	return SMP_CACHE_BYTES;
}
