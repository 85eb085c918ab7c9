/* SPDX-License-Identifier: GPL-2.0 */
/* What a device's hardware key says about its interrupts, and which processors that means. */
#ifndef NTMM_NT_PNP_VECTOR_POLICY_H
#define NTMM_NT_PNP_VECTOR_POLICY_H

#include "ntmm_compat.h"

struct device;
struct ntmm_key;

/* A descriptor has its processor group in the upper half of its policy, or of its level. */
#define NTMM_GROUP_SHIFT 16

/* The values below "Interrupt Management".  One that is missing is 0. */
struct ntmm_vector_policy {
	bool messages;			/* MSISupported */
	ULONG limit;			/* MessageNumberLimit */
	USHORT placement;		/* DevicePolicy */
	ULONG priority;			/* DevicePriority */
	KAFFINITY processors;		/* AssignmentSetOverride */
};

struct ntmm_vector_policy ntmm_vector_policy_read(struct ntmm_key *hardware_key);
GROUP_AFFINITY ntmm_vector_place(struct device *dev, const IO_RESOURCE_DESCRIPTOR *need,
				 unsigned int message);

#endif
