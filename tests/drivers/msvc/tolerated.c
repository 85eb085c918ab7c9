// SPDX-License-Identifier: GPL-2.0
/* Mistakes that Microsoft's C compiler lets pass, and that real drivers therefore have. */
#include "inc/msvc.h"

typedef enum { Soft, Hard } HOW;

ULONG Stop(ULONG How);
ULONG DoubledInline(ULONG Value);

ULONG Stop(HOW How)
{
	return How + (sizeof(__FUNCTION__) == sizeof("Stop"));
}

/* overloads.cpp calls this. */
__forceinline ULONG DoubledInline(ULONG Value)
{
	return 2 * Value;
}

/* library.c calls this. */
__inline ULONG TripledInline(ULONG Value)
{
	return 3 * Value;
}

static VOID ADefinitionMayDifferFromItsPrototype(VOID)
{
	CHECK(Stop(Hard) == 2);
}

#define ALL(Items)	{ Items }
#define LIST(...)	ALL(__VA_ARGS__)

static VOID VariableArgumentsArePassedOnAsOne(VOID)
{
	int Numbers[] = LIST(1, 2, 3);

	CHECK(ARRAYSIZE(Numbers) == 3);
}

#define VERSION			1,2,3
#define QUOTE(Text)		#Text
#define QUOTED(Text)		QUOTE(Text)
#define ENDING(Items, Last)	{ Items, Last }
#define THEN_NINE(Items)	ENDING(Items, 9)
#define ALL_THEN_NINE(...)	ENDING(__VA_ARGS__, 9)
#define SECOND(First, Second)	(Second)
#define AFTER(Items)		SECOND(Items, 9)

static VOID AMacrosCommasArePassedOnAsOne(VOID)
{
	int Numbers[] = THEN_NINE(VERSION), More[] = ALL_THEN_NINE(4, 5);

	CHECK(ARRAYSIZE(Numbers) == 4 && Numbers[2] == 3 && ARRAYSIZE(More) == 3);
	CHECK(AFTER(VERSION) == 9);
	CHECK(!strcmp(QUOTED(VERSION), "1,2,3"));
}

/* Clang's C library has these two names. */
static ULONG index;

static VOID abort(VOID)
{
	index++;
}

static VOID ALibraryNameIsFree(VOID)
{
	abort();
	CHECK(index == 1);
}

static VOID ACastHasAnAddress(VOID)
{
	PUCHAR Bytes = NULL;

	CHECK((PVOID)&((PVOID)Bytes) == &Bytes && sizeof ULONG == 4);
}

static VOID TheOldKeywordsWork(VOID)
{
	NTSTATUS Status = STATUS_SUCCESS;

	_try {
		ExRaiseStatus(STATUS_NO_MEMORY);
	} _except(EXCEPTION_EXECUTE_HANDLER) {
		Status = GetExceptionCode();
	}
	CHECK(Status == STATUS_NO_MEMORY);
}

/* The WDK's ntddk.h has no BYTE, and these only look like annotations. */
typedef struct { int Own; } BYTE;

static VOID NamesStayTheDrivers(VOID)
{
	BYTE _Lock_count_ = { 3 };

#ifdef _Internal_Build_
	_Lock_count_.Own = 0;
#endif
	CHECK(_Lock_count_.Own == 3);
}

VOID ToleranceTests(VOID)
{
	RUN(ADefinitionMayDifferFromItsPrototype);
	RUN(VariableArgumentsArePassedOnAsOne);
	RUN(AMacrosCommasArePassedOnAsOne);
	RUN(ALibraryNameIsFree);
	RUN(ACastHasAnAddress);
	RUN(TheOldKeywordsWork);
	RUN(NamesStayTheDrivers);
}
