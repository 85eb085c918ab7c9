// SPDX-License-Identifier: GPL-2.0
/*
 * Drivers save configuration space, and write it back after they have reset their device or loaded
 * its FPGA.  But the module disables a pin while no ISR listens, and Linux composes and unmasks a
 * message only as its handler is installed, and changes it when it moves the IRQ.  An old copy of
 * those bits would end the device's interrupts, so they are kept out of what drivers write.
 * The messages of MSI-X are in a BAR, where the module does not see a driver's writes.
 */
#include <linux/irq.h>
#include <linux/msi.h>
#include <linux/pci.h>

#include "pci_registers.h"

/*
 * The first vector of each function, under ntmm_pins_lock.  A function's newer entry hides the one
 * that stands for its pin while it has no vectors.
 */
static LIST_HEAD(sharers);

/* Begin to guard the registers that @first depends on.  Context: interrupts on, as for the next. */
void ntmm_registers_share(struct ntmm_vector *first)
{
	raw_spin_lock_irq(&ntmm_pins_lock);
	list_add(&first->node, &sharers);
	raw_spin_unlock_irq(&ntmm_pins_lock);
}

void ntmm_registers_unshare(struct ntmm_vector *first)
{
	raw_spin_lock_irq(&ntmm_pins_lock);
	list_del(&first->node);
	raw_spin_unlock_irq(&ntmm_pins_lock);
}

static struct ntmm_vector *vector_of(const struct pci_dev *pci)
{
	struct ntmm_vector *vector;

	lockdep_assert_held(&ntmm_pins_lock);
	list_for_each_entry(vector, &sharers, node)
		if (vector->pci == pci)
			return vector;
	return NULL;
}

/* The bits of the double word at @where that are set only because no ISR listens. */
static u32 silencing_bits(const struct ntmm_vector *vector, int where)
{
	const struct msi_desc *msi;

	if (!vector->is_message)
		return where == PCI_COMMAND && vector->muted ? PCI_COMMAND_INTX_DISABLE : 0;
	if (!vector->pci->msi_enabled)
		return 0;
	msi = irq_get_msi_desc(vector->irqs[0]);
	return msi->pci.msi_attrib.can_mask && where == msi->pci.mask_pos ? msi->pci.msi_mask : 0;
}

/* What is written to the double word at @where in place of a driver's @value, if it has MSI. */
static u32 keep_message(const struct ntmm_vector *vector, int where, u32 value)
{
	const struct msi_desc *msi = irq_get_msi_desc(vector->irqs[0]);
	bool is_wide = msi->pci.msi_attrib.is_64;

	where -= vector->pci->msi_cap;
	if (where == PCI_MSI_ADDRESS_LO)
		return msi->msg.address_lo;
	if (where == PCI_MSI_ADDRESS_HI && is_wide)
		return msi->msg.address_hi;
	if (where == (is_wide ? PCI_MSI_DATA_64 : PCI_MSI_DATA_32))
		return (value & ~U16_MAX) | lower_16_bits(msi->msg.data);
	return value;
}

/*
 * Read 1, 2 or 4 aligned bytes.  A function that does not answer reads as all ones, as on Windows,
 * so errors do not matter.  Context: any, as for the next.
 */
u32 ntmm_register_read(struct pci_dev *pci, int offset, size_t size)
{
	union { u8 byte; u16 word; u32 dword; } value = { .dword = U32_MAX };
	int where = ALIGN_DOWN(offset, sizeof(u32)), shift = BITS_PER_BYTE * (offset - where);
	struct ntmm_vector *vector;
	unsigned long flags;

	raw_spin_lock_irqsave(&ntmm_pins_lock, flags);
	if (size == sizeof(u32))
		pci_read_config_dword(pci, offset, &value.dword);
	else if (size == sizeof(u16))
		pci_read_config_word(pci, offset, &value.word);
	else
		pci_read_config_byte(pci, offset, &value.byte);
	vector = vector_of(pci);
	/* A command of all ones is how a driver finds that its device has gone. */
	if (vector && (where != PCI_COMMAND || value.dword != U32_MAX))
		value.dword &= ~(silencing_bits(vector, where) >> shift);
	raw_spin_unlock_irqrestore(&ntmm_pins_lock, flags);
	return value.dword;
}

static void write_config(struct pci_dev *pci, int offset, size_t size, u32 value)
{
	if (size == sizeof(u32))
		pci_write_config_dword(pci, offset, value);
	else if (size == sizeof(u16))
		pci_write_config_word(pci, offset, value);
	else
		pci_write_config_byte(pci, offset, value);
}

static void write_beside_line(struct ntmm_vector *vector, int offset, size_t size, u32 value)
{
	int where = ALIGN_DOWN(offset, sizeof(u32)), shift = BITS_PER_BYTE * (offset - where);

	if (offset <= PCI_COMMAND + 1 && PCI_COMMAND + 1 < offset + size)
		vector->muted = !vector->listeners && !(value << shift & PCI_COMMAND_INTX_DISABLE);
	write_config(vector->pci, offset, size, value | silencing_bits(vector, where) >> shift);
}

/*
 * Linux masks and rewrites a message under its descriptor's lock as it moves the IRQ.  Without that
 * lock, this could write a part of the old message over the new one.
 */
static void write_beside_msi(struct ntmm_vector *vector, int offset, size_t size, u32 value)
{
	int where = ALIGN_DOWN(offset, sizeof(u32)), shift = BITS_PER_BYTE * (offset - where);
	struct irq_desc *desc = irq_data_to_desc(irq_get_irq_data(vector->irqs[0]));

	raw_spin_lock(&desc->lock);
	value = keep_message(vector, where, value << shift) | silencing_bits(vector, where);
	write_config(vector->pci, offset, size, value >> shift);
	raw_spin_unlock(&desc->lock);
}

void ntmm_register_write(struct pci_dev *pci, int offset, size_t size, u32 value)
{
	struct ntmm_vector *vector;
	unsigned long flags;

	raw_spin_lock_irqsave(&ntmm_pins_lock, flags);
	vector = vector_of(pci);
	if (vector && !vector->is_message)
		write_beside_line(vector, offset, size, value);
	else if (vector && pci->msi_enabled)
		write_beside_msi(vector, offset, size, value);
	else
		write_config(pci, offset, size, value);
	raw_spin_unlock_irqrestore(&ntmm_pins_lock, flags);
}
