// SPDX-License-Identifier: GPL-2.0
/* The headers that are only data or inline routines. */
#include "inc/msvc.h"
#include <intsafe.h>
#include <bcrypt.h>
#include <ntdddisk.h>
#include <ntddndis.h>
#include <ntintsafe.h>
#include <ntstrsafe.h>
#include <stdio.h>
#include <stdlib.h>
#include <wdmguid.h>
#include <xfilter.h>

DEFINE_GUID(OwnGuid, 0x12345678, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10);

#include <initguid.h>

DEFINE_GUID(OwnGuid, 0x12345678, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10);

static VOID Constants(VOID)
{
	CHECK(STATUS_FLT_DELETING_OBJECT == (NTSTATUS)0xC01C000B && STATUS_WAIT_63 == 63);
	CHECK(CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800, METHOD_NEITHER, FILE_WRITE_DATA) == 0x22a003);
	CHECK(IOCTL_DISK_GET_DRIVE_GEOMETRY == 0x70000 && sizeof(DISK_GEOMETRY) == 24);
	CHECK(OID_GEN_CURRENT_PACKET_FILTER == 0x1010e && ETH_LENGTH_OF_ADDRESS == 6);
	CHECK(BCRYPT_RNG_INTERFACE == 6 && TripledInline(2) == 6);
	CHECK(OwnGuid.Data4[7] == 10 && GUID_BUS_INTERFACE_STANDARD.Data1 == 0x496b8280);
	CHECK(IsEqualGUID(&OwnGuid, &OwnGuid) && !IsEqualGUID(&OwnGuid, &GUID_BUS_TYPE_PCI));
}

static VOID CopiesMayOverlap(VOID)
{
	UCHAR Bytes[256];

	for (int i = 0; i < 256; i++)
		Bytes[i] = (UCHAR)i;
	RtlCopyMemory(Bytes + 3, Bytes, 250);
	for (int i = 0; i < 250; i++)
		CHECK(Bytes[i + 3] == i);
}

static VOID SafeIntegers(VOID)
{
	USHORT Short;
	SIZE_T Size;
	UCHAR Byte;
	LONG Long;

	CHECK(RtlULongToUShort(0x10000, &Short) == STATUS_INTEGER_OVERFLOW &&
	      Short == USHORT_ERROR);
	CHECK(!RtlULongToUShort(USHORT_MAX, &Short) && RtlIntToUChar(-1, &Byte) && Byte == 0);
	CHECK(RtlLongLongToSIZET(-1, &Size) && !RtlLongToSizeT(5, &Size) && Size == 5);
	CHECK(RtlLongMult(0x10000, -0x8001, &Long) && !RtlLongMult(0x10000, -0x8000, &Long));
	CHECK(RtlUShortSub(1, 2, &Short) && !RtlUInt8Add(200, 55, &Byte) && Byte == 255);
	CHECK(SizeTMult(1ULL << 32, 1ULL << 32, &Size) == INTSAFE_E_ARITHMETIC_OVERFLOW);
}

static VOID SafeStrings(VOID)
{
	WCHAR Wide[8], *WideEnd;
	CHAR Text[8], *End;
	size_t Left;

	CHECK(RtlStringCchCopyA(Text, 8, "12345678") == STATUS_BUFFER_OVERFLOW && !Text[7]);
	CHECK(!RtlStringCbCopyNW(Wide, 16, L"abcdef", 6) && !RtlStringCchCatW(Wide, 8, L"defg"));
	CHECK(!wcscmp(Wide, L"abcdefg") && !RtlStringCbLengthW(Wide, 16, &Left) && Left == 14);
	CHECK(RtlStringCchLengthW(Wide, 7, &Left) == STATUS_INVALID_PARAMETER && !Left);
	CHECK(RtlStringCchCopyA(Text, 0, "") == STATUS_INVALID_PARAMETER);
	CHECK(!RtlStringCbCopyExA(Text, 8, "ab", &End, &Left, STRSAFE_FILL_BYTE('x')));
	CHECK(!memcmp(Text, "ab\0xxxxx", 8) && End == Text + 2 && Left == 6);
	CHECK(RtlStringCchCatExA(Text, 8, "too long", &End, NULL, STRSAFE_NO_TRUNCATION));
	CHECK(!strcmp(Text, "ab") && End == Text + 2);
	CHECK(RtlStringCchCatExA(Text, 8, "too long", NULL, NULL, STRSAFE_FAILURE_BYTE('-')));
	CHECK(!strcmp(Text, "-------"));
	CHECK(RtlStringCchCopyExA(Text, 8, "too long", NULL, NULL, STRSAFE_NULL_ON_FAILURE) &&
	      !*Text);
	CHECK(!RtlStringCchCopyExA(NULL, 0, NULL, NULL, NULL, STRSAFE_IGNORE_NULLS));
	CHECK(RtlStringCchCopyExA(Text, 8, "a", NULL, NULL, 0x8000) == STATUS_INVALID_PARAMETER);
	CHECK(!RtlStringCbPrintfExW(Wide, 15, &WideEnd, &Left, 0, L"%s%S%c%02x", L"\x20ac", "b",
				    L'\x3b1', 10));
	CHECK(!wcscmp(Wide, L"\x20ac" L"b\x3b1" L"0a") && WideEnd == Wide + 5 && Left == 5);
	CHECK(RtlStringCchPrintfW(Wide, 3, L"%u", 123) == STATUS_BUFFER_OVERFLOW && !Wide[2]);
}

static VOID SafeCountedStrings(VOID)
{
	DECLARE_UNICODE_STRING_SIZE(String, 6);
	UNICODE_STRING Part, Rest;
	WCHAR Wide[8];

	CHECK(!RtlUnicodeStringInit(&Part, L"xyz") && Part.Length == 6 && Part.MaximumLength == 8);
	CHECK(!RtlUnicodeStringPrintf(&String, L"%wZ%d", &Part, 123) && String.Length == 12);
	CHECK(RtlUnicodeStringCat(&String, &Part) == STATUS_BUFFER_OVERFLOW);
	CHECK(!RtlUnicodeStringPrintf(&String, L"Port%d", 7) && !wcscmp(String.Buffer, L"Port7"));
	CHECK(RtlUnicodeStringPrintf(&String, L"%*d", 0x7fffffff, 7) == STATUS_BUFFER_OVERFLOW);
	CHECK(!RtlUnicodeStringCchCopyN(&String, &Part, 2));
	CHECK(!RtlUnicodeStringCbCatStringNEx(&String, L"abc", 4, &Rest, 0));
	CHECK(Rest.Buffer == String.Buffer + 4 && Rest.MaximumLength == 4 && !Rest.Length);
	CHECK(!RtlStringCchCopyUnicodeString(Wide, 8, &String) && !wcscmp(Wide, L"xyab"));
	CHECK(RtlUnicodeStringCopyStringEx(&String, L"1234567", NULL,
					   STRSAFE_ZERO_LENGTH_ON_FAILURE));
	Part.Length = 5;
	CHECK(!String.Length && RtlUnicodeStringValidate(&Part) == STATUS_INVALID_PARAMETER);
}

static VOID CLibrary(VOID)
{
	CHAR Text[8] = "abcdefg";
	WCHAR Wide[8];

	memcpy(Text + 1, Text, 6);
	CHECK(!strcmp(Text, "aabcdef") && strstr(Text, "cd") == Text + 3 &&
	      strcspn(Text, "fe") == 5);
	CHECK(strcpy_s(Text, 3, "abc") == 34 && !*Text && !strcpy_s(Text, 4, "abc"));
	CHECK(strncat_s(Text, 5, "xyz", _TRUNCATE) == STRUNCATE && !strcmp(_strupr(Text), "ABCX"));
	CHECK(_snprintf(Text, 2, "%d", 123) == -1 &&
	      sprintf(Text, "%lx", -1L << 28 >> 24 & 0xff) == 2);
	CHECK(sprintf_s(Text, 3, "%d", 123) == -1 && !*Text &&
	      _snwprintf(Wide, 8, L"%s", L"Ab") == 2);
	CHECK(!_wcsicmp(Wide, L"aB") && wcsrchr(Wide, L'b') == Wide + 1 && strcmp("a", "\xe4") < 0);
	CHECK(isxdigit('F') && !isalpha(-28) && ispunct('~') && towupper(L'q') == L'Q' &&
	      labs(-2) == 2);
}

static VOID OddFormats(VOID)
{
	LONG64 Numbers[2] = { 0, 7 };
	CHAR Text[16];

	CHECK(sscanf("5", "%llld", Numbers) == 1 && Numbers[0] == 5 && Numbers[1] == 7);
	CHECK(!swscanf(L"6", L"%\x164", Numbers) && Numbers[0] == 5);
	CHECK(!RtlStringCchPrintfA(Text, 16, "%Z", 42ULL) && !strcmp(Text, "(bad address)"));
}

static VOID Intrinsics(VOID)
{
	__declspec(align(16)) LONG64 Pair[2] = { 1, 2 }, Old[2] = { 1, 2 };
	volatile ULONG64 Top = 1ULL << 63;
	ULONG Words[3] = { 0 }, Index;
	ULONG64 High, Rest;
	KIRQL Irql = (KIRQL)__readcr8();

	CHECK(_rotl64(Top, 2) == 2 && _rotr8(1, 1) == 0x80 && __lzcnt64(Top >> 3) == 3);
	CHECK(_umul128(Top, 6, &High) == 0 && High == 3 && __umulh(Top, 2) == 1);
	CHECK(_udiv128(1, 1, Top, &Rest) == 2 && Rest == 1 && __shiftleft128(Top, 0, 1) == 1);
	CHECK(_addcarry_u64(1, ~0ULL, 0, &High) && !High && _BitScanReverse64(&Index, Top));
	CHECK(Index == 63 && !_bittestandset(Words, 65) && Words[2] == 2 && _bittest(Words, 65));
	__stosd(Words, 7, 2);
	__movsd(Words + 1, Words, 2);
	CHECK(Words[2] == 7 && _byteswap_ushort(Words[0]) == 0x700 && __popcnt16(Words[0]) == 3);
	CHECK(InterlockedCompareExchange128(Pair, 4, 3, Old) && Pair[1] == 4);
	CHECK(__readcr0() & 1 && __readeflags() & 0x200 && __rdtsc() && _ReturnAddress());
	__writecr8(DISPATCH_LEVEL);
	CHECK(KeGetCurrentIrql() == DISPATCH_LEVEL);
	__writecr8(Irql);
	/* A scratch register of the serial port. */
	__outbyte(0x3ff, 0x5a);
	CHECK(__inbyte(0x3ff) == 0x5a);
	_mm_prefetch((PCHAR)Words, _MM_HINT_T0);
	_mm_lfence();
	__faststorefence();
}

VOID LibraryTests(VOID)
{
	RUN(Constants);
	RUN(CopiesMayOverlap);
	RUN(SafeIntegers);
	RUN(SafeStrings);
	RUN(SafeCountedStrings);
	RUN(CLibrary);
	RUN(OddFormats);
	RUN(Intrinsics);
}
