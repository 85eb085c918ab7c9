// SPDX-License-Identifier: GPL-2.0
/* The tests' driver, and what they need to find in another file. */
#include "inc/msvc.h"

static ULONG Failures, Reported;

/* meaning.c defines this too, as a header without "extern" would. */
ULONG Tentative;

/* exempt.c, which is linked first, has a smaller one of the first, and no value for the second. */
ULONG Growing[64];
__declspec(selectany) ULONG Valued = 9;

VOID Check(BOOLEAN Holds, PCSTR File, ULONG Line)
{
	if (!Holds)
		DbgPrint("%s:%lu: failed\n", File, Line);
	Failures += !Holds;
}

VOID Report(PCSTR Name)
{
	DbgPrint("%s msvc: %s\n", Failures > Reported ? "FAIL" : "PASS", Name);
	Reported = Failures;
}

VOID RaiseElsewhere(NTSTATUS Status, PULONG Cleanups)
{
	__try {
		ExRaiseStatus(Status);
	} __finally {
		*Cleanups += AbnormalTermination();
	}
}

ULONG ReadElsewhere(PULONG Address)
{
	return *Address;
}

LONG64 SumElsewhere(int Count, ...)
{
	va_list Arguments = NULL, Again;
	LONG64 Sum = 0;

	va_start(Arguments, Count);
	Again = Arguments;
	for (int Left = Count; Left; Left--)
		Sum += va_arg(Arguments, LONG64);
	CHECK(Arguments == Again + 8 * Count);
	va_end(Arguments);
	return Sum;
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	Tentative = 7;
	MeaningTests();
	HandlerTests();
	FaultTests();
	LibraryTests();
	WordTests();
	ClassTests();
	MethodTests();
	TraceTests();
	ToleranceTests();
	OverloadTests();
	OwnNameTests();
	return Failures ? STATUS_UNSUCCESSFUL : STATUS_SUCCESS;
}

/* words.c calls this without a declaration. */
int Undeclared(int Count, ...)
{
	va_list Arguments;
	int Sum = 0;

	va_start(Arguments, Count);
	while (Count--)
		Sum += va_arg(Arguments, int);
	va_end(Arguments);
	return Sum;
}
