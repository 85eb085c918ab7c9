/* SPDX-License-Identifier: GPL-2.0 */
/* What the two C++ files share. */
#pragma once

extern "C" {
#include <ntddk.h>
}

void *__cdecl operator new(size_t Bytes, POOL_TYPE Type, ULONG Tag = 'salC');

extern LONG Alive;

class Shape {
public:
	Shape() { Alive++; }
	virtual ~Shape() { Alive--; }
	virtual ULONG Corners() const = 0;
};

struct DECLSPEC_NOVTABLE Named {
	virtual PCSTR Name() const = 0;
};

template <ULONG Count> class Polygon : public Shape, public Named {
public:
	ULONG Corners() const override { return Count; }
	PCSTR Name() const override { return "in " __FUNCTION__; }
};

Shape *MakeTriangle();
