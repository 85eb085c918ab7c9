// SPDX-License-Identifier: GPL-2.0
/* A member of a library, which names only the parts of wdf.h that it needs. */
#include <ntddk.h>
#include <WdfDevice.h>
#include <wdfdmaenabler.h>
#include <wdfdriver.h>
#include <wdfinterrupt.h>
#include <wdfio.h>
#include <wdfmemory.h>
#include <wdftimer.h>

#include "shared.h"

VOID SignInLibrary(WDFDEVICE Device)
{
	Sign(Device, " library");
}
