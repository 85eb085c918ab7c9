// SPDX-License-Identifier: GPL-2.0
/* A range of ports or memory in a resource descriptor, whose length has only 32 bits. */
#include "nt/base/base.h"

/* The ways to store a larger length: shifted right, with a flag that says by how much. */
static const struct scale {
	USHORT flag;
	unsigned int shift;
} scales[] = {
	{ 0, 0 },
	{ CM_RESOURCE_MEMORY_LARGE_40, 8 },
	{ CM_RESOURCE_MEMORY_LARGE_48, 16 },
	{ CM_RESOURCE_MEMORY_LARGE_64, 32 },
};

static unsigned int shift_of(UCHAR type, USHORT flags)
{
	for (int i = 1; type == CmResourceTypeMemoryLarge && i < ARRAY_SIZE(scales); i++)
		if (flags & scales[i].flag)
			return scales[i].shift;
	return 0;
}

/* Set *@type and *@flags for the first scale that can hold every bit of @bits. */
static NTSTATUS choose_scale(UCHAR wanted, u64 bits, UCHAR *type, USHORT *flags)
{
	const struct scale *scale = scales;

	if (wanted == CmResourceTypePort && bits <= U32_MAX) {
		*type = wanted;
		return STATUS_SUCCESS;
	}
	if (wanted != CmResourceTypeMemory && wanted != CmResourceTypeMemoryLarge)
		return STATUS_INVALID_PARAMETER;
	while (bits >> scale->shift > U32_MAX)
		scale++;
	if (!IS_ALIGNED(bits, BIT_ULL(scale->shift)))
		return STATUS_UNSUCCESSFUL;
	*type = scale->shift ? CmResourceTypeMemoryLarge : CmResourceTypeMemory;
	*flags = (*flags & ~CM_RESOURCE_MEMORY_LARGE) | scale->flag;
	return STATUS_SUCCESS;
}

NTSTATUS RtlCmEncodeMemIoResource(PCM_PARTIAL_RESOURCE_DESCRIPTOR Descriptor, UCHAR Type,
				  ULONGLONG Length, ULONGLONG Start)
{
	NTSTATUS status = choose_scale(Type, Length, &Descriptor->Type, &Descriptor->Flags);

	if (status)
		return status;
	Descriptor->u.Generic.Start.QuadPart = Start;
	Descriptor->u.Generic.Length = Length >> shift_of(Descriptor->Type, Descriptor->Flags);
	return STATUS_SUCCESS;
}

ULONGLONG RtlCmDecodeMemIoResource(PCM_PARTIAL_RESOURCE_DESCRIPTOR Descriptor, PULONGLONG Start)
{
	if (Start)
		*Start = Descriptor->u.Generic.Start.QuadPart;
	return (u64)Descriptor->u.Generic.Length << shift_of(Descriptor->Type, Descriptor->Flags);
}

NTSTATUS RtlIoEncodeMemIoResource(PIO_RESOURCE_DESCRIPTOR Descriptor, UCHAR Type, ULONGLONG Length,
				  ULONGLONG Alignment, ULONGLONG Minimum, ULONGLONG Maximum)
{
	NTSTATUS status = choose_scale(Type, Length | Alignment, &Descriptor->Type,
				       &Descriptor->Flags);
	unsigned int shift = shift_of(Descriptor->Type, Descriptor->Flags);

	if (status)
		return status;
	Descriptor->u.Generic.Length = Length >> shift;
	Descriptor->u.Generic.Alignment = Alignment >> shift;
	Descriptor->u.Generic.MinimumAddress.QuadPart = Minimum;
	Descriptor->u.Generic.MaximumAddress.QuadPart = Maximum;
	return STATUS_SUCCESS;
}

ULONGLONG RtlIoDecodeMemIoResource(PIO_RESOURCE_DESCRIPTOR Descriptor, PULONGLONG Alignment,
				   PULONGLONG Minimum, PULONGLONG Maximum)
{
	unsigned int shift = shift_of(Descriptor->Type, Descriptor->Flags);

	if (Alignment)
		*Alignment = (u64)Descriptor->u.Generic.Alignment << shift;
	if (Minimum)
		*Minimum = Descriptor->u.Generic.MinimumAddress.QuadPart;
	if (Maximum)
		*Maximum = Descriptor->u.Generic.MaximumAddress.QuadPart;
	return (u64)Descriptor->u.Generic.Length << shift;
}
