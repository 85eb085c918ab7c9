/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Control codes, for a program. */
#ifndef NTMM_WINIOCTL_H
#define NTMM_WINIOCTL_H

#ifdef NTMM_PROGRAM_CC
#include <_mingw.h>
#include <mingw/devioctl.h>
#undef CTL_CODE
#endif

#define FILE_DEVICE_FILE_SYSTEM	0x09
#define FILE_DEVICE_UNKNOWN	0x22

#define METHOD_BUFFERED		0
#define METHOD_IN_DIRECT	1
#define METHOD_OUT_DIRECT	2
#define METHOD_NEITHER		3

#define FILE_ANY_ACCESS		0
#define FILE_SPECIAL_ACCESS	0
#define FILE_READ_ACCESS	1
#define FILE_WRITE_ACCESS	2
#define FILE_READ_DATA		1
#define FILE_WRITE_DATA		2

#define CTL_CODE(Type, Function, Method, Access) \
	((unsigned int)(Type) << 16 | (Access) << 14 | (Function) << 2 | (Method))

#endif
