/* SPDX-License-Identifier: GPL-2.0 */
/* A driver with which the edu device moves data by every way that there is to get an address. */
#ifndef DMA_TEST_H
#define DMA_TEST_H

#include <ntddk.h>

/* The device's own memory holds this much, and a transfer takes it a tenth of a second. */
#define EDU_BYTES 2048

extern PUCHAR Registers;

VOID Move(ULONG64 Address, ULONG Place, ULONG Bytes, BOOLEAN ToDevice);
VOID Verdict(BOOLEAN Passed, PCSTR Name, PCSTR Detail);

VOID TestMethods(PDEVICE_OBJECT Device, ULONG AddressBits, BOOLEAN Scatter);
VOID AllocateEarly(VOID);
VOID TestDomain(VOID);

#endif
