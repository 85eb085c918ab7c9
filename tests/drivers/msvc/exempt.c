// SPDX-License-Identifier: GPL-2.0
/* This file is under ntmm-no-user-access. */
#include "inc/msvc.h"

ULONG Growing[4], Neighbours[8], Valued;

ULONG ReadNeighbours(VOID)
{
	return SumInHeader(Neighbours, ARRAYSIZE(Neighbours)) + Growing[0] * 0;
}

ULONG SumInExemptFile(const ULONG *Words)
{
	return SumInHeader(Words, 2);
}

NTSTATUS TryInExemptFile(const ULONG *Word, PULONG Value)
{
	__try {
		*Value = *Word;
	} __except(EXCEPTION_EXECUTE_HANDLER) {
		return GetExceptionCode();
	}
	return STATUS_SUCCESS;
}
