/* SPDX-License-Identifier: GPL-2.0 */
/* What the driver and its program agree on. */
#pragma once

/* The request's buffer goes to the device's memory by DMA, or comes from there. */
#define IOCTL_DMA(ToDevice, Method) CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800 + (ToDevice), Method, 0)
#define IOCTL_IS_TO_DEVICE(Code) ((Code) >> 2 & 1)

/* The driver gives its verdicts on correct use, or on mistakes, each of which is reported. */
#define IOCTL_TEST_USE		CTL_CODE(FILE_DEVICE_UNKNOWN, 0x810, METHOD_BUFFERED, 0)
#define IOCTL_TEST_MISTAKES	CTL_CODE(FILE_DEVICE_UNKNOWN, 0x811, METHOD_BUFFERED, 0)
