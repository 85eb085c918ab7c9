/* SPDX-License-Identifier: GPL-2.0 */
/* The devices that have vectors, and what drivers have connected to them. */
#ifndef NTMM_NT_PNP_CONNECTION_H
#define NTMM_NT_PNP_CONNECTION_H

#include <linux/kref.h>
#include <linux/mutex.h>

#include "interrupt.h"

/*
 * A device as a source of interrupts.  It is kept by its creator, by its connections, and by the
 * routines that are connecting to it.
 */
struct ntmm_source {
	struct kref references;
	struct list_head node;		/* under sources_lock */
	PDEVICE_OBJECT pdo;		/* only compared */
	/* This covers the members below, and the attaching of interrupts to the vectors. */
	struct mutex lock;
	struct list_head connections;
	/* These change under sources_lock too, which nests inside @lock. */
	struct ntmm_vector *vectors;	/* their numbers are consecutive */
	unsigned int count;
	bool is_one_block;		/* MSI: the messages differ only in their data's low bits */
};

/* What a driver wants to connect.  It names the vector by @number, or all of them by @pdo. */
struct ntmm_connecting {
	ULONG version;			/* CONNECT_*; it changes if the fallback is taken */
	PDEVICE_OBJECT pdo;
	ULONG number;
	struct ntmm_service service;	/* may have both routines, of which the device picks one */
	void **result;
};

struct ntmm_source *ntmm_source_new(PDEVICE_OBJECT pdo);
void ntmm_source_offer(struct ntmm_source *source, struct ntmm_vector *vectors, unsigned int count,
		       bool is_one_block);
void ntmm_source_withdraw(struct ntmm_source *source);
void ntmm_source_steer_again(struct ntmm_source *source);
void ntmm_source_delete(struct ntmm_source *source);

NTSTATUS ntmm_connect(const struct ntmm_call *call, struct ntmm_connecting *asked);
void ntmm_disconnect(const struct ntmm_call *call, void *handle, bool is_table);
void ntmm_connection_set_active(const struct ntmm_call *call, void *handle, bool is_table,
				bool active);
bool ntmm_connections_forget(const struct module *module);

#endif
