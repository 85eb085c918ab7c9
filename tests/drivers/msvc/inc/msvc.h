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
VOID TraceTests(VOID);
VOID ToleranceTests(VOID);
VOID OverloadTests(VOID);
VOID OwnNameTests(VOID);

VOID RaiseElsewhere(NTSTATUS Status, PULONG Cleanups);
ULONG ReadElsewhere(PULONG Address);
LONG64 SumElsewhere(int Count, ...);
EXTERN_C_END
