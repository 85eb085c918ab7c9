/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A PCI device's interrupt vectors: its line, or its MSI or MSI-X messages.
 *
 * The PnP manager calls these in the order in which they are declared, one at a time for a device,
 * from a task that may sleep.  A device that is stopped and started again repeats the steps from
 * ntmm_vectors_require() to ntmm_vectors_free().  All but the first accept NULL, which stands for
 * a device that has no interrupts.
 */
#ifndef NTMM_NT_PNP_VECTORS_H
#define NTMM_NT_PNP_VECTORS_H

#include "ntmm_compat.h"

struct ntmm_key;
struct ntmm_vectors;
struct pci_dev;
struct seq_file;

struct ntmm_vectors *ntmm_vectors_create(struct pci_dev *pci, PDEVICE_OBJECT pdo,
					 struct ntmm_key *hardware_key);
unsigned int ntmm_vectors_require(struct ntmm_vectors *vectors, IO_RESOURCE_DESCRIPTOR *needs,
				  unsigned int room);
int ntmm_vectors_allocate(struct ntmm_vectors *vectors, const IO_RESOURCE_DESCRIPTOR *list,
			  unsigned int length);
unsigned int ntmm_vectors_describe(struct ntmm_vectors *vectors,
				   CM_PARTIAL_RESOURCE_DESCRIPTOR *raw,
				   CM_PARTIAL_RESOURCE_DESCRIPTOR *translated);
void ntmm_vectors_free(struct ntmm_vectors *vectors);
void ntmm_vectors_resume(struct ntmm_vectors *vectors);
void ntmm_vectors_destroy(struct ntmm_vectors *vectors);

/* This one may be called at any time between the first and the last. */
void ntmm_vectors_show(struct ntmm_vectors *vectors, struct seq_file *file);

#endif
