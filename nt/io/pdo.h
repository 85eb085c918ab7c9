/* SPDX-License-Identifier: GPL-2.0 */
/* The bottom of a Plug and Play stack, which counts the files that are open on the stack. */
#ifndef NTMM_NT_IO_PDO_H
#define NTMM_NT_IO_PDO_H

#include "device.h"

/* A physical device object.  nt/pnp makes it.  ntmm_devices_lock covers all but @device. */
struct ntmm_pdo {
	struct ntmm_device device;
	/* These two are set while the stack can be opened.  nt/pnp has the references. */
	struct ntmm_device *top;
	const struct ntmm_driver *function;
	unsigned int files;
	void (*last_closed)(struct ntmm_pdo *pdo);
};

/* What a file holds of a Plug and Play stack.  All is NULL for a file on any other device. */
struct ntmm_stack_use {
	struct ntmm_pdo *pdo;		/* with a reference */
	struct ntmm_device *top;	/* with a reference, if the PDO itself was opened */
	struct module *module;		/* the pin on the function driver, or NULL */
	unsigned long function_text;	/* an address in that driver's code */
};

struct ntmm_pdo *ntmm_pdo_below(struct ntmm_device *device);
struct ntmm_device *ntmm_pdo_top(struct ntmm_pdo *pdo);
void ntmm_pdo_unpin_stack(struct ntmm_pdo *pdo);
void ntmm_pdo_admit(struct ntmm_pdo *pdo, struct ntmm_device *top,
		    const struct ntmm_driver *function);
bool ntmm_pdo_shut(struct ntmm_pdo *pdo, void (*last_closed)(struct ntmm_pdo *pdo));
bool ntmm_stack_open(struct ntmm_device *device, unsigned long opener, struct ntmm_stack_use *use);
void ntmm_stack_close(struct ntmm_stack_use *use);

#endif
