/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A PCI function that a driver has.  These files are built only with CONFIG_PCI, so their callers
 * test that with IS_ENABLED() or ntmm_is_pci().
 */
#ifndef NTMM_NT_PNP_PCI_FUNCTION_H
#define NTMM_NT_PNP_PCI_FUNCTION_H

#include <linux/pci.h>

#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "interrupt.h"

/*
 * This is part of a devnode.  @lock covers the flags and @saved, and every change to the function's
 * state.  Configuration space is reached at any IRQL, so those who read @is_ours use RCU instead.
 */
struct ntmm_function {
	struct pci_dev *pci;		/* NULL for a root device */
	struct list_head node;		/* among the functions that are ours */
	struct mutex lock;
	bool is_ours;			/* it has been claimed, and not yet released */
	bool is_enabled;		/* it decodes its BARs, and they are reserved */
	bool is_cut_off;		/* it is going, and may never do DMA again */
	u16 decoding;			/* the bits of PCI_COMMAND that its BARs need */
	struct pci_saved_state *saved;	/* its configuration, while it is not in D0 */
	u16 command;			/* PCI_COMMAND in @saved, as its driver saw it */
	struct ntmm_vector idle_line;	/* guards its pin while it has no vectors */
	struct ntmm_fence fences[PCI_STD_NUM_BARS];
};

/* One read or write of configuration space.  @buffer is kernel memory. */
struct ntmm_config_access {
	void *buffer;
	ULONG offset, length;
	bool write;
};

void ntmm_function_init(struct ntmm_function *function, struct pci_dev *pci);
int ntmm_function_claim(struct ntmm_function *function, const struct module *driver,
			bool allows_remapping);
int ntmm_function_enable(struct ntmm_function *function, const char *owner);
void ntmm_function_set_master(struct ntmm_function *function, bool on);
bool ntmm_function_set_power(struct ntmm_function *function, DEVICE_POWER_STATE state);
bool ntmm_function_answers(struct ntmm_function *function);
void ntmm_function_cut_off(struct ntmm_function *function);
void ntmm_function_release(struct ntmm_function *function);
void ntmm_function_forget(struct ntmm_function *function);

ULONG ntmm_function_access(struct ntmm_function *function, ULONG space,
			   const struct ntmm_config_access *access);
ULONG ntmm_slot_access(const struct ntmm_call *call, ULONG bus, unsigned int devfn,
		       const struct ntmm_config_access *access);

/* Windows puts the segment above the bus's own number. */
static inline ULONG ntmm_bus_number(struct pci_dev *pci)
{
	return pci_domain_nr(pci->bus) << 8 | pci->bus->number;
}

#endif
