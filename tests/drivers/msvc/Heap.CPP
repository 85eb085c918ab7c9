// SPDX-License-Identifier: GPL-2.0
/* A driver's own operator new, and of delete only the form without a size. */
#include "classes.h"

LONG Alive;

void *__cdecl operator new(size_t Bytes, POOL_TYPE Type, ULONG Tag)
{
	return Tag ? ExAllocatePoolWithTag(Type, Bytes, Tag) : NULL;
}

void *__cdecl operator new(size_t Bytes)
{
	return operator new(Bytes, NonPagedPoolNx);
}

void __cdecl operator delete(void *Block)
{
	ExFreePool(Block);
}

Shape *MakeTriangle()
{
	return new (NonPagedPoolNx) Polygon<3>;
}
