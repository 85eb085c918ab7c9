/* SPDX-License-Identifier: GPL-2.0 */
/* Interrupt objects, each of which ties one service routine (ISR) to one vector. */
#ifndef NTMM_NT_PNP_INTERRUPT_H
#define NTMM_NT_PNP_INTERRUPT_H

#include <linux/cpumask.h>
#include <linux/semaphore.h>

#include "nt/base/base.h"
#include "detour.h"

struct pci_dev;

/* Linux has no priorities among interrupts, so every device has the level of a hard interrupt. */
#define NTMM_DEVICE_LEVEL NTMM_LEVEL_INTERRUPT

/* A device's line, or one of its messages.  It is fixed while it is allocated, but as noted. */
struct ntmm_vector {
	struct pci_dev *pci;
	const char *name;		/* for /proc/interrupts */
	ULONG number;			/* what drivers know it by, which no other vector has */
	bool is_message;
	GROUP_AFFINITY affinity;
	const unsigned int *irqs;	/* Linux's.  Only MSI-X's first message has several */
	unsigned int irq_count;
	struct list_head node;		/* for pci_registers.c */
	/* ntmm_pins_lock covers these two, which only a line has. */
	unsigned int listeners;		/* the ISRs that are connected and active */
	bool muted;			/* the module has disabled the device's pin */
	/* These are statistics, which racing handlers may leave a little short. */
	unsigned long calls, claims;
};

/* What a driver has asked for.  One of the two routines is set. */
struct ntmm_service {
	PKSERVICE_ROUTINE routine;
	PKMESSAGE_SERVICE_ROUTINE message_routine;
	void *context;
	PKSPIN_LOCK lock;		/* NULL if each object is to have its own */
	KIRQL level;			/* at which the ISR runs: PASSIVE_LEVEL, or a device's */
	bool exclusive;
	GROUP_AFFINITY affinity;	/* an empty mask leaves the choice to the vector */
};

/* The caller of ntmm_interrupt_attach() and ntmm_interrupt_detach() serialises them. */
struct _KINTERRUPT {
	struct _KINTERRUPT *self;	/* tells an object from whatever else a driver passes */
	struct ntmm_service service;
	ULONG message;
	KSPIN_LOCK own_lock;
	struct ntmm_vector *vector;	/* may be freed once the object is detached */
	bool attached, active;		/* these change under ntmm_pins_lock */
	bool steered;			/* its vector's IRQs were limited to @service.affinity */
	struct ntmm_detour detour;	/* for an interrupt that has come to another processor */
	bool unclaimed;			/* by the ISR, after the last detour */
	/*
	 * A passive ISR has this instead of a spin lock.  It is no mutex because lockdep would take
	 * the locks of all interrupts for one, and a driver may nest them.
	 */
	struct semaphore passive_lock;
	struct task_struct *passive_owner;
	atomic_t maskings;		/* of the line, which the thread or a detour has to undo */
};

extern raw_spinlock_t ntmm_pins_lock;

void ntmm_interrupt_init(PKINTERRUPT interrupt, const struct ntmm_service *service, ULONG message,
			 GROUP_AFFINITY affinity);
int ntmm_interrupt_attach(PKINTERRUPT interrupt, struct ntmm_vector *vector);
void ntmm_interrupt_detach(PKINTERRUPT interrupt);
void ntmm_interrupt_steer_again(PKINTERRUPT interrupt);
void ntmm_interrupt_set_active(PKINTERRUPT interrupt, bool active);
bool ntmm_pin_disable(struct pci_dev *pci, bool disable);
unsigned int ntmm_pin_guard_begin(struct pci_dev *pci, unsigned int line);
void ntmm_pin_guard_end(struct pci_dev *pci, unsigned int guarded);

/* Whether the caller is inside the passive ISR of @interrupt, or synchronised with it. */
static inline bool ntmm_interrupt_is_held(PKINTERRUPT interrupt)
{
	return READ_ONCE(interrupt->passive_owner) == current;
}

static inline unsigned long ntmm_service_code(const struct ntmm_service *service)
{
	return (unsigned long)service->routine ?: (unsigned long)service->message_routine;
}

#endif
