// SPDX-License-Identifier: GPL-2.0
/* Allocating a PCI device's vectors, and describing them as requirements and as resources. */
#include <linux/interrupt.h>
#include <linux/pci.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#include "core/base/base.h"
#include "nt/cm/cm.h"
#include "connection.h"
#include "pci_registers.h"
#include "vector_policy.h"
#include "vectors.h"

#define MOST_MSI_MESSAGES 16
/*
 * On Windows, the entries of an MSI-X table beyond the messages raise message 0.  Here each such
 * entry costs a vector of Linux's, so only this many do.
 */
#define MOST_SPARE_ENTRIES 32
#define MESSAGE_FLAGS (CM_RESOURCE_INTERRUPT_LATCHED | CM_RESOURCE_INTERRUPT_MESSAGE)

enum kind { NONE, LINE, MSI, MSI_X };

/* Only the PnP manager changes this.  The source has the vectors, and a lock for reading them. */
struct ntmm_vectors {
	struct pci_dev *pci;
	struct ntmm_key *hardware_key;
	struct ntmm_source *source;
	enum kind kind;			/* of what is allocated */
	unsigned int *irqs;
	unsigned int line;		/* Linux's IRQ for the pin, which MSI hides */
};

/* Returns NULL if memory is short.  @pdo is only compared.  The caller keeps its references. */
struct ntmm_vectors *ntmm_vectors_create(struct pci_dev *pci, PDEVICE_OBJECT pdo,
					 struct ntmm_key *hardware_key)
{
	struct ntmm_vectors *vectors = kzalloc(sizeof(*vectors), GFP_KERNEL);

	if (!vectors)
		return NULL;
	vectors->source = ntmm_source_new(pdo);
	if (!vectors->source) {
		kfree(vectors);
		return NULL;
	}
	vectors->pci = pci;
	vectors->hardware_key = hardware_key;
	get_device(&pci->dev);
	ntmm_object_get(&hardware_key->object);
	return vectors;
}

/* The kind of messages that @pci has, and in *@most how many it can send.  MSI-X is preferred. */
static enum kind messages_of(struct pci_dev *pci, unsigned int *most)
{
	int count = pci_msix_vec_count(pci);

	*most = max(count, 0);
	if (count > 0)
		return MSI_X;
	count = pci_msi_vec_count(pci);
	*most = clamp(count, 0, MOST_MSI_MESSAGES);
	return count > 0 ? MSI : NONE;
}

/* A requirement for @messages messages, or for the line if that is 0. */
static IO_RESOURCE_DESCRIPTOR need_for(const struct ntmm_vector_policy *policy,
				       unsigned int messages)
{
	return (IO_RESOURCE_DESCRIPTOR){
		.Type = CmResourceTypeInterrupt,
		.ShareDisposition = messages ? CmResourceShareDeviceExclusive :
					       CmResourceShareShared,
		.Flags = (messages ? MESSAGE_FLAGS : CM_RESOURCE_INTERRUPT_LEVEL_SENSITIVE) |
			 (policy->placement ? CM_RESOURCE_INTERRUPT_POLICY_INCLUDED : 0),
		.u.Interrupt = {
			messages ? CM_RESOURCE_INTERRUPT_MESSAGE_TOKEN - messages + 1 : 0,
			messages ? CM_RESOURCE_INTERRUPT_MESSAGE_TOKEN : U32_MAX,
			policy->placement, policy->priority, policy->processors
		},
	};
}

/*
 * List what the device can use, as its hardware key allows now: its messages, and then its line as
 * their alternative.  Returns the number of descriptors, of which @needs gets at most @room.
 */
unsigned int ntmm_vectors_require(struct ntmm_vectors *vectors, IO_RESOURCE_DESCRIPTOR *needs,
				  unsigned int room)
{
	struct ntmm_vector_policy policy;
	unsigned int messages, count;
	enum kind kind;

	if (!vectors)
		return 0;
	policy = ntmm_vector_policy_read(vectors->hardware_key);
	kind = policy.messages ? messages_of(vectors->pci, &messages) : NONE;
	messages = kind == NONE ? 0 : min_not_zero(messages, policy.limit);
	count = kind == MSI ? 1 : messages;
	for (unsigned int i = 0; i < min(count, room); i++)
		needs[i] = need_for(&policy, kind == MSI ? rounddown_pow_of_two(messages) : 1);
	if (!vectors->pci->pin)
		return count;
	if (count < room) {
		needs[count] = need_for(&policy, 0);
		needs[count].Option = count ? IO_RESOURCE_ALTERNATIVE : 0;
	}
	return count + 1;
}

/* The requirements that a driver may have edited. */
struct needs {
	const IO_RESOURCE_DESCRIPTOR *first, *end;
};

/* Returns the first requirement for a message, or for a line, from @need on; or NULL. */
static const IO_RESOURCE_DESCRIPTOR *find_need(const struct needs *needs,
					       const IO_RESOURCE_DESCRIPTOR *need, bool message)
{
	for (; need < needs->end; need++)
		if (need->Type == CmResourceTypeInterrupt &&
		    !!(need->Flags & CM_RESOURCE_INTERRUPT_MESSAGE) == message)
			return need;
	return NULL;
}

static unsigned int messages_wanted(const struct needs *needs, enum kind kind, unsigned int most)
{
	const IO_RESOURCE_DESCRIPTOR *need = find_need(needs, needs->first, true);
	unsigned int count = 0;

	if (need && kind == MSI) {
		count = need->u.Interrupt.MaximumVector - need->u.Interrupt.MinimumVector + 1;
		return rounddown_pow_of_two(clamp(count, 1U, most));
	}
	for (; need; need = find_need(needs, need + 1, true))
		count++;
	return min(count, most);
}

/*
 * Get all *@count messages or else one, as Windows does, and set *@count to which it was.  Returns
 * how many vectors Linux has given, which may be more, or an error.
 */
static int enable_messages(struct pci_dev *pci, enum kind kind, unsigned int most,
			   unsigned int *count)
{
	unsigned int spare = kind == MSI_X ? MOST_SPARE_ENTRIES : 0;
	unsigned int flags = kind == MSI_X ? PCI_IRQ_MSIX : PCI_IRQ_MSI;
	int given = pci_alloc_irq_vectors(pci, *count, min(*count + spare, most), flags);

	if (given > 0 || *count == 1)
		return given;
	*count = 1;
	return pci_alloc_irq_vectors(pci, 1, min(1 + spare, most), flags);
}

static bool has_line(struct pci_dev *pci)
{
	return pci->pin && pci->irq && pci->irq != IRQ_NOTCONNECTED;
}

/* Make @count vectors of Linux's @irq_count, and offer them to drivers. */
static int offer(struct ntmm_vectors *vectors, const struct needs *needs, unsigned int count,
		 unsigned int irq_count)
{
	const IO_RESOURCE_DESCRIPTOR *need = find_need(needs, needs->first, vectors->kind != LINE);
	struct ntmm_vector *each = kvcalloc(count, sizeof(*each), GFP_KERNEL);
	unsigned int *irqs = kvcalloc(irq_count, sizeof(*irqs), GFP_KERNEL);
	unsigned int spare = irq_count - count;
	struct pci_dev *pci = vectors->pci;

	if (!each || !irqs) {
		kvfree(irqs);
		kvfree(each);
		return -ENOMEM;
	}
	/* The spare entries are the table's last, and come right after message 0 here. */
	for (unsigned int entry = 0; entry < irq_count; entry++)
		irqs[!entry ? 0 : entry < count ? entry + spare : entry - count + 1] =
			vectors->kind == LINE ? pci->irq : pci_irq_vector(pci, entry);
	for (unsigned int i = 0; i < count; i++) {
		each[i] = (struct ntmm_vector){
			.pci = pci,
			.name = dev_driver_string(&pci->dev),
			.is_message = vectors->kind != LINE,
			.muted = vectors->kind == LINE,
			.affinity = i && vectors->kind == MSI ? each->affinity :
				    ntmm_vector_place(&pci->dev, need, i),
			.irqs = i ? irqs + spare + i : irqs,
			.irq_count = i ? 1 : 1 + spare,
		};
		if (vectors->kind == MSI_X)
			need = find_need(needs, need + 1, true);
	}
	vectors->irqs = irqs;
	if (IS_ENABLED(CONFIG_PCI))
		ntmm_registers_share(each);
	ntmm_source_offer(vectors->source, each, count, vectors->kind == MSI);
	return 0;
}

/*
 * Allocate the vectors for the requirements @list, of which those of other types are skipped.  The
 * device is enabled.  Returns an error if it needs messages and can have neither one nor its line.
 */
int ntmm_vectors_allocate(struct ntmm_vectors *vectors, const IO_RESOURCE_DESCRIPTOR *list,
			  unsigned int length)
{
	struct needs needs = { list, list + length };
	unsigned int most, count;
	int given = 0, err;
	enum kind kind;

	if (!vectors)
		return 0;
	vectors->line = vectors->pci->irq;
	kind = messages_of(vectors->pci, &most);
	count = messages_wanted(&needs, kind, most);
	if (count)
		given = enable_messages(vectors->pci, kind, most, &count);
	if (given <= 0 && !find_need(&needs, list, false))
		return given;
	if (given <= 0 && !has_line(vectors->pci)) {
		dev_warn(&vectors->pci->dev, "it gets no interrupt, as its pin is not routed%s\n",
			 kind != NONE && !count ? "; MSISupported=1 would allow messages" : "");
		return given;
	}
	if (given <= 0) {
		kind = LINE;
		count = 1;
		given = 1;
	} else if (vectors->pci->dev_flags & PCI_DEV_FLAGS_MSI_INTX_DISABLE_BUG) {
		/* Such a device sends no message while its pin is disabled. */
		ntmm_pin_disable(vectors->pci, false);
	}
	vectors->kind = kind;
	err = offer(vectors, &needs, count, given);
	if (err)
		ntmm_vectors_free(vectors);
	return err;
}

static CM_PARTIAL_RESOURCE_DESCRIPTOR translated_of(const struct ntmm_vector *vector)
{
	return (CM_PARTIAL_RESOURCE_DESCRIPTOR){
		.Type = CmResourceTypeInterrupt,
		.ShareDisposition = vector->is_message ? CmResourceShareDeviceExclusive :
							 CmResourceShareShared,
		.Flags = vector->is_message ? MESSAGE_FLAGS : CM_RESOURCE_INTERRUPT_LEVEL_SENSITIVE,
		.u.Interrupt = {
			NTMM_DEVICE_LEVEL | vector->affinity.Group << NTMM_GROUP_SHIFT,
			vector->number, vector->affinity.Mask
		},
	};
}

/*
 * Describe what is allocated: one entry for the line, one for all messages of MSI, or one for each
 * of MSI-X.  Returns the number of entries, and writes them unless the lists are NULL.
 */
unsigned int ntmm_vectors_describe(struct ntmm_vectors *vectors,
				   CM_PARTIAL_RESOURCE_DESCRIPTOR *raw,
				   CM_PARTIAL_RESOURCE_DESCRIPTOR *translated)
{
	unsigned int entries;

	if (!vectors)
		return 0;
	entries = vectors->kind == MSI ? 1 : vectors->source->count;
	for (unsigned int i = 0; raw && i < entries; i++) {
		const struct ntmm_vector *vector = &vectors->source->vectors[i];

		translated[i] = translated_of(vector);
		raw[i] = translated[i];
		if (vector->is_message) {
			raw[i].u.MessageInterrupt.Raw.Reserved = vector->affinity.Group;
			raw[i].u.MessageInterrupt.Raw.MessageCount =
				vectors->kind == MSI ? vectors->source->count : 1;
			raw[i].u.MessageInterrupt.Raw.Vector =
				CM_RESOURCE_INTERRUPT_MESSAGE_TOKEN - i;
		} else {
			raw[i].u.Interrupt.Level = vector->irqs[0];
			raw[i].u.Interrupt.Vector = vector->irqs[0];
		}
	}
	return entries;
}

/*
 * Give back what is allocated, if anything is.  No ISR runs afterwards, and the device's pin is
 * disabled.  What a driver has connected stays valid, for the driver to disconnect.
 */
void ntmm_vectors_free(struct ntmm_vectors *vectors)
{
	struct ntmm_vector *each;
	unsigned int guarded = 0;

	if (!vectors || vectors->kind == NONE)
		return;
	each = vectors->source->vectors;
	ntmm_source_withdraw(vectors->source);
	if (IS_ENABLED(CONFIG_PCI) && each)
		ntmm_registers_unshare(each);
	if (vectors->kind != LINE) {
		guarded = ntmm_pin_guard_begin(vectors->pci, vectors->line);
		pci_free_irq_vectors(vectors->pci);
	}
	ntmm_pin_guard_end(vectors->pci, guarded);
	kvfree(vectors->irqs);
	kvfree(each);
	vectors->irqs = NULL;
	vectors->kind = NONE;
}

/* The machine has woken. */
void ntmm_vectors_resume(struct ntmm_vectors *vectors)
{
	if (vectors)
		ntmm_source_steer_again(vectors->source);
}

/* Report what the driver has not disconnected, and free everything. */
void ntmm_vectors_destroy(struct ntmm_vectors *vectors)
{
	if (!vectors)
		return;
	ntmm_vectors_free(vectors);
	ntmm_source_delete(vectors->source);
	ntmm_object_put(&vectors->hardware_key->object);
	put_device(&vectors->pci->dev);
	kfree(vectors);
}

/* Print a line for each vector, for debugfs. */
void ntmm_vectors_show(struct ntmm_vectors *vectors, struct seq_file *file)
{
	static const char *const names[] = { [LINE] = "line", [MSI] = "MSI", [MSI_X] = "MSI-X" };

	if (!vectors)
		return;
	mutex_lock(&vectors->source->lock);
	for (unsigned int i = 0; i < vectors->source->count; i++) {
		const struct ntmm_vector *vector = &vectors->source->vectors[i];

		seq_printf(file, "  vector %#x: %s %u, irq %u, processors %u:%#llx, %u active, %lu calls, %lu claimed\n",
			   vector->number, names[vectors->kind], i, vector->irqs[0],
			   vector->affinity.Group, (u64)vector->affinity.Mask,
			   READ_ONCE(vector->listeners), READ_ONCE(vector->calls),
			   READ_ONCE(vector->claims));
	}
	mutex_unlock(&vectors->source->lock);
}
