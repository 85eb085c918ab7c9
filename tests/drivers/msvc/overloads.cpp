// SPDX-License-Identifier: GPL-2.0
/* What Microsoft's C++ compiler accepts beyond the standard, or links in its own way. */
#include "inc/msvc.h"

#define OFFSET_OF(Type, Member) ((ULONG)(ULONG_PTR)&(((Type *)0)->Member))

static_assert(OFFSET_OF(LIST_ENTRY, Blink) == 8, "a home-made offset is a constant");

extern "C" ULONG DoubledInline(ULONG Value);

ULONG DoubledInline(PCSTR Text)
{
	return DoubledInline(Text[0] - '0');
}

static VOID ACFunctionCanBeOverloaded()
{
	CHECK(DoubledInline("4") == 8);
}

static CHAR FirstOf(PVOID Text)
{
	return *(PCHAR)Text;
}

static PWSTR Shown(PWSTR Name)
{
	return Name ? Name : L"none";
}

static VOID ALiteralNeedNotBeConst()
{
	CHECK(Shown(NULL)[0] == L'n' && FirstOf("text") == 't');
}

struct Counter {
	int Count;

	operator !()
	{
		return Count + 256;
	}
};

static VOID __CRTDECL AnOperatorGivesAnIntByDefault()
{
	Counter One = { 1 };

	CHECK((!One) == 257);
}

VOID OverloadTests()
{
	RUN(ACFunctionCanBeOverloaded);
	RUN(ALiteralNeedNotBeConst);
	RUN(AnOperatorGivesAnIntByDefault);
}
