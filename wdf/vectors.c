// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Matching a device's interrupt objects with its interrupt resources. */
#include "interrupt.h"
#include "requirements.h"
#include "resources.h"

/* With processor groups, the upper half of a requirement's policy or a resource's level is that. */
#define GROUP_SHIFT 16

static ULONG messages_in(const CM_PARTIAL_RESOURCE_DESCRIPTOR *raw)
{
	if (!(raw->Flags & CM_RESOURCE_INTERRUPT_MESSAGE))
		return 1;
	return raw->u.MessageInterrupt.Raw.MessageCount ?: 1;
}

/* Count the older objects of the same device whose vectors are among the @count from @first. */
static ULONG older_with(struct wdf_interrupt *interrupt, ULONG first, ULONG count)
{
	struct wdf_interrupt *other;
	ULONG found = 0;

	list_for_each_entry(other, &wdf_device_of(&interrupt->object)->interrupts, node) {
		if (other == interrupt)
			break;
		found += other->info.Vector - first < count;
	}
	return found;
}

/* Give @interrupt a resource.  Of several messages it gets the first that no older object has. */
void wdf_interrupt_take(struct wdf_interrupt *interrupt, const CM_PARTIAL_RESOURCE_DESCRIPTOR *raw,
			const CM_PARTIAL_RESOURCE_DESCRIPTOR *translated)
{
	ULONG first = translated->u.Interrupt.Vector, count = messages_in(raw);
	PWDF_INTERRUPT_INFO info = &interrupt->info;

	info->Vector = first + older_with(interrupt, first, count) % count;
	info->MessageSignaled = !!(translated->Flags & CM_RESOURCE_INTERRUPT_MESSAGE);
	info->MessageNumber = info->MessageSignaled ? older_with(interrupt, 0, U32_MAX) : 0;
	info->Irql = translated->u.Interrupt.Level;
	info->Group = translated->u.Interrupt.Level >> GROUP_SHIFT;
	info->TargetProcessorSet = translated->u.Interrupt.Affinity;
	info->Mode = translated->Flags & CM_RESOURCE_INTERRUPT_LATCHED ? Latched : LevelSensitive;
	info->ShareDisposition = translated->ShareDisposition;
	/* Objects that share a lock all run at the highest of their levels. */
	if (!interrupt->lock->sleeps)
		interrupt->lock->level = max(interrupt->lock->level, info->Irql);
}

/* At a start, the objects take the resources in order.  Spare ones of either kind are no error. */
void wdf_interrupts_assign(struct wdf_device *device)
{
	struct list_head *next = device->interrupts.next;
	PCM_PARTIAL_RESOURCE_DESCRIPTOR raw;

	for (ULONG i = 0; (raw = wdf_resource(device->raw, i)); i++) {
		PCM_PARTIAL_RESOURCE_DESCRIPTOR translated = wdf_resource(device->translated, i);

		if (raw->Type != CmResourceTypeInterrupt || !translated)
			continue;
		for (ULONG left = messages_in(raw); left && next != &device->interrupts; left--) {
			wdf_interrupt_take(list_entry(next, struct wdf_interrupt, node), raw,
					   translated);
			next = next->next;
		}
	}
}

/* After EvtDeviceReleaseHardware.  Context: sleeps. */
void wdf_interrupts_revoke(struct wdf_device *device)
{
	struct wdf_interrupt *interrupt, *next;

	list_for_each_entry_safe(interrupt, next, &device->interrupts, node) {
		if (interrupt->with_hardware)
			wdf_object_delete_and_wait(&interrupt->object);
		else
			WDF_INTERRUPT_INFO_INIT(&interrupt->info);
	}
}

static void apply_policy(const struct wdf_interrupt *interrupt, PIO_RESOURCE_DESCRIPTOR need)
{
	const WDF_INTERRUPT_EXTENDED_POLICY *policy = &interrupt->policy;

	/* As on Windows, a policy in the registry wins. */
	if (!interrupt->has_policy || (need->Flags & CM_RESOURCE_INTERRUPT_POLICY_INCLUDED))
		return;
	need->Flags |= CM_RESOURCE_INTERRUPT_POLICY_INCLUDED;
	need->u.Interrupt.AffinityPolicy =
		policy->Policy | policy->TargetProcessorSetAndGroup.Group << GROUP_SHIFT;
	need->u.Interrupt.PriorityPolicy = (IRQ_PRIORITY)policy->Priority;
	need->u.Interrupt.TargetedProcessors = policy->TargetProcessorSetAndGroup.Mask;
}

/* Put the objects' policies into the requirements.  The line gets that of the first object. */
void wdf_interrupts_ask(struct wdf_device *device, PIO_RESOURCE_REQUIREMENTS_LIST list)
{
	PIO_RESOURCE_LIST alternative = wdf_first_alternative(list);

	for (ULONG i = 0; i < list->AlternativeLists; i++) {
		struct list_head *next = device->interrupts.next;

		for (ULONG j = 0; j < alternative->Count; j++) {
			PIO_RESOURCE_DESCRIPTOR need = &wdf_needs_of(alternative)[j];

			if (need->Type != CmResourceTypeInterrupt)
				continue;
			if (!(need->Flags & CM_RESOURCE_INTERRUPT_MESSAGE))
				next = device->interrupts.next;
			if (next == &device->interrupts)
				continue;
			apply_policy(list_entry(next, struct wdf_interrupt, node), need);
			next = next->next;
		}
		alternative = wdf_next_alternative(alternative);
	}
}
