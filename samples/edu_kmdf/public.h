/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the driver and its program agree on. */
#pragma once

DEFINE_GUID(GUID_DEVINTERFACE_EDU_KMDF,
	    0x8e04c6d1, 0x27b9, 0x4a35, 0x9f, 0x6c, 0x53, 0xa8, 0x0d, 0xe1, 0x7b, 0x42);

/*
 * The device has this much memory.  WriteFile() and ReadFile() move data to and from it by DMA.
 * Longer data goes round it, so the end of the data is what stays.
 */
#define EDU_MEMORY_BYTES	2048
