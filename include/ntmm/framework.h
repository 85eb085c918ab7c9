/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What KMDF needs of the module beyond Windows' routines.  It is linked into a driver, and acts for
 * that driver's call of the method @routine, whose return address is @ip.
 */
#ifndef NTMM_FRAMEWORK_H
#define NTMM_FRAMEWORK_H

#include "irp.h"
#include "mdl.h"

struct dentry;

/* Report a mistake with the bug check @code, or a meaningless argument if that is NULL. */
void ntmm_framework_report(NTMM_OPAQUE const char *routine, ULONG_PTR ip,
			   NTMM_OPAQUE const char *code, NTMM_OPAQUE const char *text);
/* ExAllocatePoolWithTag(). */
PVOID ntmm_framework_allocate(NTMM_OPAQUE const char *routine, ULONG_PTR ip, ULONG type,
			      SIZE_T bytes, ULONG tag);
/* MmProbeAndLockPages(), with the exception as its result. */
NTSTATUS ntmm_framework_lock_pages(NTMM_OPAQUE const char *routine, ULONG_PTR ip,
				   NTMM_OPAQUE PMDL mdl, KPROCESSOR_MODE mode,
				   LOCK_OPERATION operation);
/*
 * InitializeDmaTransferContext(), but CancelAdapterChannel() fails until the request is waiting.
 * So it never succeeds while another thread is still reading the request's arguments.
 */
void ntmm_framework_init_transfer(NTMM_OPAQUE PVOID adapter, NTMM_OPAQUE PVOID transfer_context);
/*
 * Have @on_stop called after DriverUnload, or after a DriverEntry that fails.  @before_cut_off is
 * called for a device that still works, and is about to lose its DMA and interrupts by surprise.
 */
typedef void (*PNTMM_DEVICE_ROUTINE)(PDEVICE_OBJECT device);
NTSTATUS ntmm_framework_register(NTMM_OPAQUE PDRIVER_OBJECT driver, PDRIVER_UNLOAD on_stop,
				 PNTMM_DEVICE_ROUTINE before_cut_off);
/* The folder in debugfs for each driver's list of objects. */
struct dentry *ntmm_framework_folder(void);

#endif
