// SPDX-License-Identifier: GPL-2.0
/* Dates, GUIDs, splay tables, and the C library's sorting and scanning. */
#include "services.h"
#include <stdio.h>
#include <stdlib.h>

#define COUNT 101

static VOID DatesGoBothWays(VOID)
{
	TIME_FIELDS Leap = { 2000, 2, 29, 12, 34, 56, 789 }, Back;
	LARGE_INTEGER Time;
	ULONG Seconds;

	CHECK(RtlTimeFieldsToTime(&Leap, &Time) && RtlTimeToSecondsSince1970(&Time, &Seconds));
	CHECK(Seconds == 951827696);
	RtlTimeToTimeFields(&Time, &Back);
	Leap.Weekday = 2;
	CHECK(RtlEqualMemory(&Back, &Leap, sizeof(Leap)));
	Leap.Year = 1900;
	CHECK(!RtlTimeFieldsToTime(&Leap, &Time));
}

static VOID GuidsGoBothWays(VOID)
{
	PUNICODE_STRING Given = TEXT_OF(L"{0123ABCD-4567-89AB-CDEF-0011223344FF}");
	UNICODE_STRING Text;
	GUID Guid, Other;

	CHECK(!RtlGUIDFromString(Given, &Guid) && Guid.Data1 == 0x0123ABCD &&
	      Guid.Data4[0] == 0xCD);
	CHECK(!RtlStringFromGUID(&Guid, &Text) && RtlEqualUnicodeString(&Text, Given, TRUE));
	RtlFreeUnicodeString(&Text);
	CHECK(RtlGUIDFromString(TEXT_OF(L"{0123}"), &Guid) == STATUS_INVALID_PARAMETER);
	CHECK(!ExUuidCreate(&Guid) && !ExUuidCreate(&Other) && !IsEqualGUID(&Guid, &Other));
}

static VOID RandomNumbersFollowTheirSeed(VOID)
{
	ULONG Seed = 1, Same = 1, First = RtlRandomEx(&Seed);

	CHECK(First < MAXLONG && RtlRandomEx(&Same) == First && RtlRandomEx(&Seed) != First);
}

static int Compare(const void *First, const void *Second)
{
	return *(const int *)First - *(const int *)Second;
}

static RTL_GENERIC_COMPARE_RESULTS Order(PRTL_GENERIC_TABLE Table, PVOID First, PVOID Second)
{
	int Difference = Compare(First, Second);

	return Difference < 0 ? GenericLessThan : Difference ? GenericGreaterThan : GenericEqual;
}

static PVOID Allocate(PRTL_GENERIC_TABLE Table, CLONG Bytes)
{
	return ExAllocatePool2(POOL_FLAG_PAGED, Bytes, 'lpS');
}

static VOID Free(PRTL_GENERIC_TABLE Table, PVOID Block)
{
	ExFreePool(Block);
}

static VOID ASplayTableKeepsBothOrders(VOID)
{
	RTL_GENERIC_TABLE Table;
	PVOID Restart = NULL;
	BOOLEAN IsNew;

	RtlInitializeGenericTable(&Table, Order, Allocate, Free, NULL);
	for (int i = 0, Key = 0; i < 2 * COUNT; Key = ++i * 37 % COUNT) {
		RtlInsertElementGenericTable(&Table, &Key, sizeof(Key), &IsNew);
		CHECK(IsNew == (i < COUNT));
	}
	for (int i = 0; i < COUNT; i++) {
		CHECK(*(int *)RtlEnumerateGenericTableWithoutSplaying(&Table, &Restart) == i);
		CHECK(*(int *)RtlGetElementGenericTable(&Table, i) == i * 37 % COUNT);
	}
	for (int i = 0, Key = 0; i < COUNT; Key = ++i * 11 % COUNT) {
		CHECK(RtlDeleteElementGenericTable(&Table, &Key));
		CHECK(!RtlLookupElementGenericTable(&Table, &Key));
	}
	CHECK(RtlIsGenericTableEmpty(&Table));
}

static VOID AnArrayIsSortedAndSearched(VOID)
{
	int Numbers[COUNT], Odd = 7;

	for (int i = 0; i < COUNT; i++)
		Numbers[i] = i * 37 % COUNT * 2;
	qsort(Numbers, COUNT, sizeof(int), Compare);
	for (int i = 0, Key = 0; i < COUNT; Key = 2 * ++i)
		CHECK(bsearch(&Key, Numbers, COUNT, sizeof(int), Compare) == &Numbers[i]);
	CHECK(!bsearch(&Odd, Numbers, COUNT, sizeof(int), Compare));
}

static VOID TextIsScannedWithWindowsSizes(VOID)
{
	LONG Longs[2] = { 0, 5 };
	CHAR Word[4];
	ULONG64 Wide;
	WCHAR Name[8];

	CHECK(sscanf(" -12,0xFFFFFFFF1 abcde", "%ld,%I64x %3s", Longs, &Wide, Word) == 3);
	CHECK(Longs[0] == -12 && Longs[1] == 5 && Wide == 0xFFFFFFFF1 && !strcmp(Word, "abc"));
	CHECK(swscanf(L"key=010", L"%[^=]=%i", Name, Longs) == 2);
	CHECK(!wcscmp(Name, L"key") && Longs[0] == 8);
	CHECK(sscanf("x", "%d", Longs) == 0 && sscanf("", "%d", Longs) == -1);
	CHECK(sscanf_s("toolong", "%s", Word, (ULONG)sizeof(Word)) == 0);
}

VOID ValueTests(VOID)
{
	RUN(DatesGoBothWays);
	RUN(GuidsGoBothWays);
	RUN(RandomNumbersFollowTheirSeed);
	RUN(ASplayTableKeepsBothOrders);
	RUN(AnArrayIsSortedAndSearched);
	RUN(TextIsScannedWithWindowsSizes);
}
