// SPDX-License-Identifier: GPL-2.0
/* What a device's hardware key says about its interrupts, and which processors that means. */
#include <linux/device.h>
#include <linux/slab.h>
#include <linux/topology.h>

#include "nt/cm/cm.h"
#include "vector_policy.h"

#define MESSAGES_KEY L"Interrupt Management\\MessageSignaledInterruptProperties"
#define AFFINITY_KEY L"Interrupt Management\\Affinity Policy"

/* Returns 0 for a value that is missing or is no number.  A mask may be stored as its bytes. */
static u64 read_number(struct ntmm_key *hardware_key, PCWSTR path, PCWSTR name)
{
	struct ntmm_value *value = NULL;
	UNICODE_STRING text;
	struct ntmm_key *key;
	u64 number = 0;

	RtlInitUnicodeString(&text, path);
	if (ntmm_key_open(hardware_key, text, NULL, &key))
		return 0;
	RtlInitUnicodeString(&text, name);
	if (!ntmm_value_read(key, &text, 0, &value) && value->length <= sizeof(number) &&
	    (value->type == REG_DWORD || value->type == REG_QWORD || value->type == REG_BINARY))
		memcpy(&number, value->data, value->length);
	kvfree(value);
	ntmm_object_put(&key->object);
	return number;
}

/* Context: may sleep. */
struct ntmm_vector_policy ntmm_vector_policy_read(struct ntmm_key *hardware_key)
{
	return (struct ntmm_vector_policy){
		.messages = read_number(hardware_key, MESSAGES_KEY, L"MSISupported"),
		.limit = read_number(hardware_key, MESSAGES_KEY, L"MessageNumberLimit"),
		.placement = read_number(hardware_key, AFFINITY_KEY, L"DevicePolicy"),
		.priority = read_number(hardware_key, AFFINITY_KEY, L"DevicePriority"),
		.processors = read_number(hardware_key, AFFINITY_KEY, L"AssignmentSetOverride"),
	};
}

static GROUP_AFFINITY only(unsigned int cpu)
{
	return (GROUP_AFFINITY){ BIT(cpu % MAXIMUM_PROC_PER_GROUP), cpu / MAXIMUM_PROC_PER_GROUP };
}

/* Those of @cpus that are online, in the first group that has any. */
static GROUP_AFFINITY first_group_of(const struct cpumask *cpus)
{
	USHORT group = only(cpumask_first_and(cpus, cpu_online_mask)).Group;

	return (GROUP_AFFINITY){ cpumask_bits(cpus)[group] & KeQueryGroupAffinity(group), group };
}

static const struct cpumask *close_to(struct device *dev)
{
	int node = dev_to_node(dev);

	return node != NUMA_NO_NODE && cpumask_intersects(cpumask_of_node(node), cpu_online_mask) ?
	       cpumask_of_node(node) : cpu_online_mask;
}

/*
 * Choose the processors for the line or the @message that the requirement @need describes.  They
 * are of one group, and at least one is online.  Context: a task.
 */
GROUP_AFFINITY ntmm_vector_place(struct device *dev, const IO_RESOURCE_DESCRIPTOR *need,
				 unsigned int message)
{
	static atomic_t turn;
	ULONG policy = need->u.Interrupt.AffinityPolicy;
	GROUP_AFFINITY close = first_group_of(close_to(dev));
	GROUP_AFFINITY named = { need->u.Interrupt.TargetedProcessors, policy >> NTMM_GROUP_SHIFT };

	switch ((USHORT)policy) {
	case IrqPolicyAllCloseProcessors:
		return close;
	case IrqPolicyOneCloseProcessor:
		return only(cpumask_local_spread((u32)atomic_inc_return(&turn) %
						 (hweight64(close.Mask) ?: 1), dev_to_node(dev)));
	case IrqPolicySpreadMessagesAcrossAllProcessors:
		return only(cpumask_local_spread(message, dev_to_node(dev)));
	case IrqPolicySpecifiedProcessors:
		named.Mask &= KeQueryGroupAffinity(named.Group);
		if (named.Mask)
			return named;
		dev_notice_ratelimited(dev, "none of the processors named for an interrupt is online, so any may take it\n");
		break;
	}
	return (GROUP_AFFINITY){ KeQueryGroupAffinity(close.Group), close.Group };
}
