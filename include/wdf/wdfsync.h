/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Spin locks, wait locks, and the lock of a device or a queue. */
#ifndef NTMM_WDFSYNC_H
#define NTMM_WDFSYNC_H

#include "wdfobject.h"

NTMM_WDF_BEGIN

void WdfObjectAcquireLock(WDFOBJECT Object);
void WdfObjectReleaseLock(WDFOBJECT Object);
void WdfSpinLockAcquire(WDFSPINLOCK SpinLock);
NTSTATUS WdfSpinLockCreate(PWDF_OBJECT_ATTRIBUTES SpinLockAttributes, WDFSPINLOCK *SpinLock);
void WdfSpinLockRelease(WDFSPINLOCK SpinLock);
NTSTATUS WdfWaitLockAcquire(WDFWAITLOCK Lock, PLONGLONG Timeout);
NTSTATUS WdfWaitLockCreate(PWDF_OBJECT_ATTRIBUTES LockAttributes, WDFWAITLOCK *Lock);
void WdfWaitLockRelease(WDFWAITLOCK Lock);

NTMM_WDF_END

#endif
