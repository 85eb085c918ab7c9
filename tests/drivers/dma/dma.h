/* SPDX-License-Identifier: GPL-2.0 */
/* A driver with which the edu device moves data by every way that there is to get an address. */
#ifndef DMA_TEST_H
#define DMA_TEST_H

#include <ntddk.h>

/* The device's own memory holds this much, and a transfer takes it a tenth of a second. */
#define EDU_BYTES 2048

extern PUCHAR Registers;

void Move(ULONG64 Address, ULONG Place, ULONG Bytes, BOOLEAN ToDevice);
void Verdict(BOOLEAN Passed, PCSTR Name, PCSTR Detail);

void TestMethods(PDEVICE_OBJECT Device, ULONG AddressBits, BOOLEAN Scatter);
void AllocateEarly(void);
void TestDomain(void);

#endif
