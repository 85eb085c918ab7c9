// SPDX-License-Identifier: GPL-2.0
/* Kernel C can use KMDF too. */
#include <wdf/wdf.h>

#include "shared.h"

void SignInLinux(WDFDEVICE Device)
{
	Sign(Device, " Linux");
	WdfObjectAddCustomTypeWithData(Device, SIGNED, 7, NULL, NULL);
}
