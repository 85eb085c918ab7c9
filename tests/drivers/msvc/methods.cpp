// SPDX-License-Identifier: GPL-2.0
/* Handlers in methods, where clang gets "this" wrong. */
#include "inc/msvc.h"

struct Opener {
	virtual void Open() {}
	ULONG Padding[5];
};

struct Closer {
	virtual void Close() = 0;
};

template <class Base> struct Device : Opener, Base {
	ULONG Steps = 0;
	union {
		ULONG Filtered = 0;
	};

	void Close() override
	{
		__try {
			ExRaiseStatus(STATUS_RETRY);
		} __finally {
			Steps = 1;
			__try {
				__try {
					ExRaiseStatus(STATUS_CANCELLED);
				} __finally {
					this->Steps = Device::Steps * 10 + 2;
				}
			} __except(++Filtered) {
				[this] { Steps = Steps * 10 + 3; }();
			}
		}
	}
};

template <class Object> static VOID CloseThroughBase(VOID)
{
	Object Whole;
	Closer *volatile Base = &Whole;

	__try {
		Base->Close();
	} __except(GetExceptionCode() == STATUS_RETRY) {
	}
	CHECK(Whole.Steps == 123 && Whole.Filtered == 1);
}

struct Shared : virtual Closer {
};

static VOID ThisIsTheObjectInEveryHandler(VOID)
{
	CloseThroughBase<Device<Closer>>();
	CloseThroughBase<Device<Shared>>();
}

VOID MethodTests(VOID)
{
	RUN(ThisIsTheObjectInEveryHandler);
}
