// SPDX-License-Identifier: GPL-2.0
/* Which calls reach the routines of own.c. */
#include "inc/msvc.h"
#include <stdio.h>

extern ULONG OwnCalls;
PCHAR AppendTwoWays(PCHAR To);
VOID MoveWithOwn(PVOID To, PVOID From, SIZE_T Length);
ULONG64 msleep(ULONG64 Milliseconds);

static int (*volatile Classifier)(int) = islower;

static VOID ADriversRoutineServesAllItsFiles(VOID)
{
	OwnCalls = 0;
	CHECK(_wtol(L"1") == 1000 + '1' && swscanf_s(L"", L"", 77) == 77);
	CHECK(islower('?') && islower('?') && Classifier('?') && OwnCalls == 3);
	CHECK(msleep(1) == 2);
}

static VOID TheLibraryKeepsItsOwnRoutines(VOID)
{
	CHAR Text[8] = "x";
	int Number = 0;

	CHECK(toupper('a') == 'A' && sscanf("12", "%d", &Number) == 1 && Number == 12);
	CHECK(!strcmp(AppendTwoWays(Text), "!b"));
}

#pragma function(memmove, memset)
static VOID ADriversMemmoveMayCopy(VOID)
{
	CHAR Text[8] = "abc";
	volatile SIZE_T Length = 2;

	OwnCalls = 0;
	MoveWithOwn(Text + 3, Text, Length);
	memmove(Text + 5, Text + 1, Length);
	memset(Text, '-', Length);
	CHECK(!strcmp(Text, "--cabbc") && OwnCalls == 2);
}

static VOID TheFrontKeepsLinuxsRoutines(VOID)
{
	OwnCalls = 0;
	CHECK(glue_sleep() >= 20 && !OwnCalls);
	CHECK(glue_call_own() == 7);
}

VOID OwnNameTests(VOID)
{
	RUN(ADriversRoutineServesAllItsFiles);
	RUN(TheLibraryKeepsItsOwnRoutines);
	RUN(ADriversMemmoveMayCopy);
	RUN(TheFrontKeepsLinuxsRoutines);
}
