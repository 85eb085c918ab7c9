/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Windows source that touches only kernel memory.  covered.c and exempt.c each compile it, and give
 * the routines their own names through NAMED().
 */
#include <ntddk.h>

#define RING_SIZE 256

typedef struct _DESCRIPTOR {
	ULONG64 Address;
	ULONG Length;
	USHORT Flags;
	USHORT Next;
} DESCRIPTOR;

typedef struct _AVAILABLE {
	USHORT Flags;
	volatile USHORT Index;
	USHORT Ring[RING_SIZE];
} AVAILABLE;

typedef struct _QUEUE {
	DESCRIPTOR *Descriptors;
	AVAILABLE *Available;
	USHORT Free, Shadow, Mask;
	ULONG64 Posted;
} QUEUE;

static DESCRIPTOR Descriptors[RING_SIZE];
static AVAILABLE Available;
static QUEUE TheQueue = { Descriptors, &Available, .Mask = RING_SIZE - 1 };
static UCHAR From[PAGE_SIZE], To[PAGE_SIZE];

/* The compiler cannot see where these point, as it cannot in a driver. */
static QUEUE *volatile Queue = &TheQueue;
static PUCHAR volatile Source = From;
static PUCHAR volatile Target = To;

static FORCEINLINE VOID Post(QUEUE *Queue, DESCRIPTOR *Table, AVAILABLE *Ring, ULONG64 Address,
			     ULONG Length)
{
	USHORT Head = Queue->Free;
	DESCRIPTOR *Descriptor = &Table[Head];

	Descriptor->Address = Address;
	Descriptor->Length = Length;
	Descriptor->Flags = 2;
	Descriptor->Next = (Head + 1) & Queue->Mask;
	Queue->Free = Descriptor->Next;
	Ring->Ring[Queue->Shadow & Queue->Mask] = Head;
	KeMemoryBarrierWithoutFence();
	Ring->Index = ++Queue->Shadow;
	Queue->Posted += Length;
}

/* The ring's pointers are loaded, and so tested, for each descriptor. */
_Bool NAMED(ring)(SIZE_T Count)
{
	QUEUE *Mine = Queue;

	for (SIZE_T Number = 0; Number < Count; Number++)
		Post(Mine, Mine->Descriptors, Mine->Available, Number * PAGE_SIZE, PAGE_SIZE);
	return TRUE;
}

/* This is not static, so that the compiler knows nothing of its arguments. */
DECLSPEC_NOINLINE VOID NAMED(post_one)(QUEUE *Mine, ULONG64 Address, ULONG Length)
{
	Post(Mine, Mine->Descriptors, Mine->Available, Address, Length);
}

_Bool NAMED(ring_by_calls)(SIZE_T Count)
{
	for (SIZE_T Number = 0; Number < Count; Number++)
		NAMED(post_one)(Queue, Number * PAGE_SIZE, PAGE_SIZE);
	return TRUE;
}

static FORCEINLINE VOID Scramble(PUCHAR Out, const UCHAR *In, SIZE_T Bytes)
{
	while (Bytes--)
		*Out++ = *In++ ^ 0x5a;
}

_Bool NAMED(bytes)(SIZE_T Bytes)
{
	Scramble(Target, Source, Bytes);
	return TRUE;
}

_Bool NAMED(bytes_in_try)(SIZE_T Bytes)
{
	PUCHAR Out = Target, In = Source;

	__try {
		while (Bytes--)
			*Out++ = *In++ ^ 0x5a;
	} __except (EXCEPTION_EXECUTE_HANDLER) {
		return FALSE;
	}
	return TRUE;
}
