// SPDX-License-Identifier: GPL-2.0
#include "dma.h"

#define DEVICE_BUFFER 0x40000

PUCHAR Registers;

/* Between an address of the device's, and a place in its own memory. */
VOID Move(ULONG64 Address, ULONG Place, ULONG Bytes, BOOLEAN ToDevice)
{
	LARGE_INTEGER Pause = { .QuadPart = -50000 };
	PULONG64 Engine = (PULONG64)(Registers + 0x80);

	WRITE_REGISTER_ULONG64(&Engine[!ToDevice], Address);
	WRITE_REGISTER_ULONG64(&Engine[ToDevice], DEVICE_BUFFER + Place);
	WRITE_REGISTER_ULONG64(&Engine[2], Bytes);
	WRITE_REGISTER_ULONG64(&Engine[3], ToDevice ? 1 : 3);
	while (READ_REGISTER_ULONG64(&Engine[3]) & 1)
		KeDelayExecutionThread(KernelMode, FALSE, &Pause);
}

VOID Verdict(BOOLEAN Passed, PCSTR Name, PCSTR Detail)
{
	DbgPrint("%s dma: %s%s\n", Passed ? "PASS" : "FAIL", Name, Detail);
}
