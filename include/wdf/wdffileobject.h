/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Open files.  Their callbacks belong to the device. */
#ifndef NTMM_WDFFILEOBJECT_H
#define NTMM_WDFFILEOBJECT_H

#include "wdfobject.h"

NTMM_WDF_BEGIN

WDFDEVICE WdfFileObjectGetDevice(WDFFILEOBJECT FileObject);
PUNICODE_STRING WdfFileObjectGetFileName(WDFFILEOBJECT FileObject);
ULONG WdfFileObjectGetFlags(WDFFILEOBJECT FileObject);
ULONG WdfFileObjectGetInitiatorProcessId(WDFFILEOBJECT FileObject);
PFILE_OBJECT WdfFileObjectWdmGetFileObject(WDFFILEOBJECT FileObject);

NTMM_WDF_END

#endif
