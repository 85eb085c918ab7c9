/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The limits of the caller's stack, and running code on a larger one. */
#ifndef NTMM_STACK_H
#define NTMM_STACK_H

#include "types.h"

#define KERNEL_LARGE_STACK_SIZE	0x12000
#define MAXIMUM_EXPANSION_SIZE	(KERNEL_LARGE_STACK_SIZE - 0x800)

typedef void EXPAND_STACK_CALLOUT(PVOID Parameter);
typedef EXPAND_STACK_CALLOUT *PEXPAND_STACK_CALLOUT;

NTSTATUS KeExpandKernelStackAndCallout(PEXPAND_STACK_CALLOUT Callout, NTMM_OPAQUE PVOID Parameter,
				       SIZE_T Size);
NTSTATUS KeExpandKernelStackAndCalloutEx(PEXPAND_STACK_CALLOUT Callout, NTMM_OPAQUE PVOID Parameter,
					 SIZE_T Size, BOOLEAN Wait, PVOID Context);
void IoGetStackLimits(_Out_ PULONG_PTR LowLimit, _Out_ PULONG_PTR HighLimit);
ULONG_PTR IoGetRemainingStackSize(void);
PVOID IoGetInitialStack(void);
LOGICAL IoWithinStackLimits(ULONG_PTR RegionStart, SIZE_T RegionSize);

#endif
