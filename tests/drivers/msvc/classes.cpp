// SPDX-License-Identifier: GPL-2.0
/* C++ as kernel drivers write it. */
#include "classes.h"
#include "inc/msvc.h"
#include <ntintsafe.h>
#include <ntstrsafe.h>

namespace {

enum Access { None, Read, Write };
DEFINE_ENUM_FLAG_OPERATORS(Access)

struct Narrow {
	ULONG Pfn:20;
};

struct Wide {
	ULONG64 Pfn:28;

	ULONG64 Address() const { return Pfn << PAGE_SHIFT; }
};

struct Plain {
	ULONG64 Pfn;
};

template <class Entry> ULONG64 AddressOf(const Entry &Value)
{
	return Value.Pfn << PAGE_SHIFT;
}

class Lock {
public:
	explicit Lock(KSPIN_LOCK &Held) : Held(Held) { KeAcquireSpinLock(&Held, &Irql); }
	~Lock() { KeReleaseSpinLock(&Held, Irql); }

private:
	KSPIN_LOCK &Held;
	KIRQL Irql;
};

struct Base {
	ULONG Shared = 6;
};

struct Left : virtual Base {};
struct Right : virtual Base {};
struct Diamond : Left, Right {};

struct Reader {
	virtual ULONG Get(PULONG Address) { return *Address; }

	NTSTATUS Try(PULONG Address)
	{
		__try {
			__try {
				Value = Get(Address);
			} __finally {
				Tries++;
			}
		} __except(Tries < 9) {
			return GetExceptionCode();
		}
		return STATUS_SUCCESS;
	}

	ULONG Value = 0, Tries = 0;
};

void VirtualsAndTemplates()
{
	Polygon<4> *Square = new Polygon<4>, *Several = new Polygon<4>[2];
	ULONG (Shape::*Method)() const = &Shape::Corners;
	Shape *Triangle = MakeTriangle();
	Named *Second = Square;
	Diamond Both;

	CHECK(Alive == 4 && Triangle->Corners() == 3 && (Square->*Method)() == 4);
	CHECK(!strcmp(Second->Name(), "in Polygon::Name"));
	CHECK(static_cast<Right &>(Both).Shared == 6 && (Read | Write) == 3);
	delete Triangle;
	delete Square;
	delete[] Several;
	CHECK(Alive == 0);
}

void AFailedNewConstructsNothing()
{
	CHECK(new (NonPagedPoolNx, 0) Polygon<5> == nullptr && Alive == 0);
}

void DestructorsAndLambdas()
{
	static KSPIN_LOCK Spin;
	auto Level = [&] {
		Lock Guard(Spin);

		return KeGetCurrentIrql();
	};

	CHECK(Level() == DISPATCH_LEVEL && KeGetCurrentIrql() == PASSIVE_LEVEL);
}

void BitFieldsInTemplates()
{
	Wide Entry = { 0x123456 }, Copy = Entry;
	auto [Frame] = Entry;

	CHECK(AddressOf(Narrow{ 0x80001 }) == 0x80001000 && AddressOf(Copy) == 0x123456000);
	CHECK(AddressOf(Plain{ 1ULL << 40 }) == 1ULL << 52 && Entry.Address() == 0x123456000);
	CHECK(Frame << 12 == 0x123456000 && (Entry.Pfn += 1) << 12 == 0x123457000);
}

void HandlersInMethods()
{
	Reader Object;
	ULONG Word = 8;

	CHECK(Object.Try(&Word) == STATUS_SUCCESS && Object.Value == 8);
	CHECK(Object.Try(nullptr) == STATUS_ACCESS_VIOLATION && Object.Tries == 2);
}

void HeadersSuitCxx()
{
	UNICODE_STRING Name = RTL_CONSTANT_STRING(L"name");
	PVOID Block = ExAllocatePoolQuotaZero(NonPagedPoolNx, 8, 'salC');
	GUID First = { 1 }, Second = { 1 };
	WCHAR Text[8];
	ULONG Sum;

	NT_ASSERT(Block);
	CHECK(NT_SUCCESS(RtlStringCchPrintfW(Text, ARRAYSIZE(Text), L"%wZ", &Name)) &&
	      Text[3] == 'e');
	CHECK(First == Second && RtlULongAdd(MAXULONG, 1, &Sum) == STATUS_INTEGER_OVERFLOW);
	ExFreePool(Block);
}

} // namespace

VOID ClassTests(VOID)
{
	RUN(VirtualsAndTemplates);
	RUN(AFailedNewConstructsNothing);
	RUN(DestructorsAndLambdas);
	RUN(BitFieldsInTemplates);
	RUN(HandlersInMethods);
	RUN(HeadersSuitCxx);
}
