/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the driver and its program agree on. */
#pragma once

#define SHARE_BYTES	(16 * 1024 * 1024)

#define SHARE_CODE(Function, Method, Access) \
	CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800 + (Function), Method, Access)

/* Out: the address of the buffer in the calling process, as a ULONG64. */
#define IOCTL_SHARE_MAP		SHARE_CODE(0, METHOD_BUFFERED, FILE_READ_ACCESS | FILE_WRITE_ACCESS)
/* The second buffer is copied to Data, or from it. */
#define IOCTL_SHARE_PUT		SHARE_CODE(1, METHOD_IN_DIRECT, FILE_WRITE_ACCESS)
#define IOCTL_SHARE_GET		SHARE_CODE(2, METHOD_OUT_DIRECT, FILE_READ_ACCESS)
/* In: an index into Data, as a ULONG.  Out: the byte there. */
#define IOCTL_SHARE_PEEK	SHARE_CODE(3, METHOD_NEITHER, FILE_READ_ACCESS)
/* In: a ULONG.  It is pending until Ticks has reached that. */
#define IOCTL_SHARE_WAIT	SHARE_CODE(4, METHOD_BUFFERED, FILE_ANY_ACCESS)

typedef struct _SHARE_BUFFER {
	volatile ULONG Ticks;		/* the driver's thread adds one each 10 ms */
	UCHAR Data[SHARE_BYTES - sizeof(ULONG)];
} SHARE_BUFFER, *PSHARE_BUFFER;
