/* SPDX-License-Identifier: GPL-2.0 */
/* Source that only Microsoft's compiler would take, or that others take for something else. */
#pragma once
#include <ntddk.h>

/* Found beside the file that includes this one. */
#include "shared.h"

#define CHECK(Condition) Check((Condition) != 0, __FILE__, __LINE__)
#define RUN(Test) (Test(), Report(#Test))

EXTERN_C_START
VOID Check(BOOLEAN Holds, PCSTR File, ULONG Line);
VOID Report(PCSTR Name);

VOID MeaningTests(VOID);
VOID HandlerTests(VOID);
VOID FaultTests(VOID);
VOID LibraryTests(VOID);
VOID WordTests(VOID);
VOID ClassTests(VOID);
VOID MethodTests(VOID);
VOID AnywhereTests(PULONG Kernel, PULONG User, PULONG Gone);
VOID TraceTests(VOID);
VOID ToleranceTests(VOID);
VOID OverloadTests(VOID);
VOID OwnNameTests(VOID);

VOID RaiseElsewhere(NTSTATUS Status, PULONG Cleanups);
ULONG ReadElsewhere(PULONG Address);
LONG64 SumElsewhere(int Count, ...);
ULONG SumInExemptFile(const ULONG *Words);
NTSTATUS TryInExemptFile(const ULONG *Word, PULONG Value);
int MeasureAndMark(void *Text);
ULONG ReadNeighbours(VOID);
EXTERN_C_END

/* Only tolerated.c has its body. */
__inline ULONG TripledInline(ULONG Value);

/* Each file that uses this has a copy, and the linker keeps one. */
DECLSPEC_NOINLINE __inline ULONG SumInHeader(const ULONG *Words, ULONG Count)
{
	ULONG Sum = 0;

	while (Count--)
		Sum += *Words++;
	return Sum;
}
