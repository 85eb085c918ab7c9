/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the driver and its program agree on. */
#pragma once

DEFINE_GUID(GUID_DEVINTERFACE_EDU,
	    0x5c1b7a52, 0x9d3e, 0x4f60, 0x8a, 0x47, 0x1e, 0xd0, 0x6b, 0x23, 0xc9, 0x84);

/*
 * The device has this much memory.  WriteFile() and ReadFile() move data to and from it by
 * scatter-gather DMA.  A longer transfer goes round it, so the end of the data is what stays.
 */
#define EDU_MEMORY_BYTES	2048
#define EDU_LONGEST_TRANSFER	(64 * 1024)

/* The driver has a buffer from each of the four allocation routines, and one from its adapter. */
typedef enum _EDU_BUFFER_KIND {
	EduContiguous,
	EduContiguousOnNode,
	EduPages,
	EduPagesOnNode,
	EduCommon,
	EduBufferKinds
} EDU_BUFFER_KIND;

#define EDU_CODE(Function) CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800 + (Function), METHOD_BUFFERED, \
				    FILE_READ_ACCESS | FILE_WRITE_ACCESS)

/* The input goes from that buffer to the device and back, and becomes the output. */
#define IOCTL_EDU_ECHO(Kind)	EDU_CODE(Kind)
/* The device raises an interrupt, which completes the request. */
#define IOCTL_EDU_INTERRUPT	EDU_CODE(EduBufferKinds)
