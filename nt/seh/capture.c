// SPDX-License-Identifier: GPL-2.0
/*
 * Copying what a routine's arguments point to into the kernel, and its results back.  Each byte of
 * a process is read once, so the process cannot change a length or a pointer under the routine.
 */
#include "nt/base/base.h"
#include "capture.h"

/* No routine takes a text that is longer than a counted string can be. */
#define MOST_TEXT_BYTES	(U16_MAX + 1)

/* One piece of memory, and its copy. */
struct ntmm_captured {
	struct ntmm_captured *older;
	void *original;
	size_t bytes;
	bool written;		/* the routine may change it */
	bool has_buffer;	/* it is a counted string or a bitmap */
	bool allocated;
	/* The copy and a null, and then, if @written, the bytes as they were before the call. */
	u8 data[] __aligned(8);
};

/* A counted string and a bitmap have their Buffer in the same place. */
#define BUFFER_OF(header) (((STRING *)(header))->Buffer)
static_assert(offsetof(STRING, Buffer) == offsetof(RTL_BITMAP, Buffer));

static size_t padded(size_t bytes)
{
	return round_up(bytes + sizeof(WCHAR), sizeof(u64));
}

static u8 *before(struct ntmm_captured *copy)
{
	return copy->data + padded(copy->bytes);
}

static int fault_at(struct ntmm_capture *capture, const void *address, bool write)
{
	capture->fault = (struct ntmm_fault){ address, write };
	return -EFAULT;
}

static struct ntmm_captured *new_copy(struct ntmm_capture *capture, size_t bytes, bool written)
{
	size_t size = sizeof(struct ntmm_captured) + (1 + written) * padded(bytes);
	bool allocated = size > sizeof(capture->space) - capture->used;
	struct ntmm_captured *copy = NULL;

	if (!allocated) {
		copy = (void *)capture->space + capture->used;
		capture->used += size;
	} else if (capture->may_sleep) {
		/* A process may have chosen the size, so its cgroup pays. */
		copy = kvmalloc(size, GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN);
	} else if (ntmm_may_allocate()) {
		copy = kmalloc(size, ntmm_gfp(false));
	}
	if (!copy)
		return NULL;
	*copy = (struct ntmm_captured){ capture->newest, NULL, bytes, written, false, allocated };
	memset(copy->data + bytes, 0, sizeof(WCHAR));
	capture->newest = copy;
	return copy;
}

/*
 * Replace *@address by the address of a copy.  Memory that will be written is checked now, while
 * the routine has done nothing that would have to be undone.  Only a caller that may sleep can
 * check that without writing.
 */
static int copy_in(struct ntmm_capture *capture, void **address, size_t bytes, bool written)
{
	struct ntmm_captured *copy;

	if (!*address)
		return -EINVAL;
	if (ntmm_is_user_address(*address) && !ntmm_is_user_range(*address, bytes))
		return fault_at(capture, *address, written);
	copy = bytes < INT_MAX / 4 ? new_copy(capture, bytes, written) : NULL;
	if (!copy)
		return -ENOMEM;
	if (!ntmm_copy(copy->data, *address, bytes, capture->may_sleep, &capture->fault))
		return fault_at(capture, capture->fault.address, written);
	if (written && capture->may_sleep && ntmm_is_user_address(*address) &&
	    !ntmm_user_range_writable(*address, bytes))
		return fault_at(capture, *address, true);
	if (written)
		memcpy(before(copy), copy->data, bytes);
	copy->original = *address;
	*address = copy->data;
	return 0;
}

static int copy_if_user(struct ntmm_capture *capture, void **address, size_t bytes, bool written)
{
	if (!bytes || !ntmm_is_user_address(*address))
		return 0;
	return copy_in(capture, address, bytes, written);
}

/* The text is measured in pieces that stay within a page, so nothing past its end can fault. */
static int copy_text(struct ntmm_capture *capture, void **address, size_t unit)
{
	size_t length = 0;
	u8 piece[128];

	if (!*address)
		return -EINVAL;
	if (!ntmm_is_user_address(*address))
		return 0;
	while (length < MOST_TEXT_BYTES) {
		size_t in_page = round_down(PAGE_SIZE - offset_in_page(*address + length), unit);
		size_t bytes = clamp(in_page, unit, sizeof(piece));

		if (!ntmm_copy(piece, *address + length, bytes, capture->may_sleep,
			       &capture->fault))
			return -EFAULT;
		for (size_t i = 0; i < bytes; i += unit, length += unit)
			if (!memchr_inv(piece + i, 0, unit))
				return copy_in(capture, address, length, false);
	}
	return copy_in(capture, address, length, false);
}

/*
 * A pointer that comes from a process's memory must not lead into the kernel.  Even if the driver
 * has checked it, the process may have changed it since.
 */
static int check_nested(struct ntmm_capture *capture, const void *holder, const void *pointer,
			bool written)
{
	if (ntmm_is_user_address(holder) && !ntmm_is_user_address(pointer))
		return fault_at(capture, pointer, written);
	return 0;
}

/* The Length of a string that is written to may be uninitialised. */
static size_t buffer_bytes(const void *header, enum ntmm_pointee shape, bool written)
{
	const RTL_BITMAP *bitmap = header;
	const STRING *string = header;

	if (shape == NTMM_TO_BITMAP)
		return BITS_TO_U32((size_t)bitmap->SizeOfBitMap) * sizeof(u32);
	if (shape == NTMM_TO_STRING)
		return written ? string->MaximumLength : string->Length;
	return 0;
}

/* The header is copied even from the kernel, since its Buffer changes and others may be reading. */
static int copy_with_buffer(struct ntmm_capture *capture, void **address, enum ntmm_pointee shape,
			    bool written)
{
	const void *original = *address;
	size_t bytes;
	int err;

	static_assert(sizeof(STRING) == sizeof(RTL_BITMAP));
	err = copy_in(capture, address, sizeof(STRING), written);
	if (err)
		return err;
	capture->newest->has_buffer = true;
	bytes = buffer_bytes(*address, shape, written);
	if (!bytes)
		return 0;
	return check_nested(capture, original, BUFFER_OF(*address), written) ?:
	       copy_if_user(capture, (void **)&BUFFER_OF(*address), bytes, written);
}

static int copy_attributes(struct ntmm_capture *capture, void **address)
{
	const void *original = *address;
	int err = copy_in(capture, address, sizeof(OBJECT_ATTRIBUTES), false);
	POBJECT_ATTRIBUTES attributes = *address;

	if (err || !attributes->ObjectName)
		return err;
	return check_nested(capture, original, attributes->ObjectName, false) ?:
	       copy_with_buffer(capture, (void **)&attributes->ObjectName, NTMM_TO_STRING, false);
}

/*
 * Make the argument *@address, which @pointer describes, lead to the kernel's memory alone.  @other
 * is the value of the argument that it depends on.  Returns 0, -EFAULT, -ENOMEM, or -EINVAL for a
 * NULL where memory is needed.
 * Context: sleeps only if @capture->may_sleep.
 */
int ntmm_capture(struct ntmm_capture *capture, const struct ntmm_pointer *pointer, u64 other,
		 void **address)
{
	if (!*address && pointer->optional)
		return 0;
	switch (pointer->shape) {
	case NTMM_TO_VALUE:
		return copy_if_user(capture, address, pointer->unit, pointer->written);
	case NTMM_TO_ARRAY:
		return copy_if_user(capture, address, size_mul(pointer->unit, other),
				    pointer->written);
	case NTMM_TO_TEXT:
		return other ? 0 : copy_text(capture, address, pointer->unit);
	case NTMM_TO_BARE_STRING:
	case NTMM_TO_STRING:
	case NTMM_TO_BITMAP:
		return copy_with_buffer(capture, address,
					other ? NTMM_TO_BARE_STRING : pointer->shape,
					pointer->written);
	case NTMM_TO_ATTRIBUTES:
		return copy_attributes(capture, address);
	default:
		return 0;
	}
}

/* A Buffer that leads to one of the copies goes back as the address that was copied. */
static void restore_buffer(struct ntmm_capture *capture, struct ntmm_captured *header)
{
	for (struct ntmm_captured *copy = capture->newest; copy; copy = copy->older)
		if (BUFFER_OF(header->data) == (void *)copy->data)
			BUFFER_OF(header->data) = copy->original;
}

/*
 * Only the span that the routine has changed is written, since the process may be using the rest.
 * A single value is written whole, so that nobody sees half of it.
 */
static bool copy_out(struct ntmm_capture *capture, struct ntmm_captured *copy)
{
	size_t start = 0, end = copy->bytes;
	const u8 *old = before(copy);

	while (start < end && copy->data[start] == old[start])
		start++;
	if (start == end)
		return true;
	while (copy->data[end - 1] == old[end - 1])
		end--;
	if (copy->bytes <= sizeof(u64)) {
		start = 0;
		end = copy->bytes;
	}
	return ntmm_copy(copy->original + start, copy->data + start, end - start,
			 capture->may_sleep, &capture->fault);
}

/*
 * Write back what the routine has changed, a buffer before its header.  Returns 0, or -EFAULT if
 * the process has taken some of the memory away.
 * Context: sleeps only if @capture->may_sleep.
 */
int ntmm_capture_deliver(struct ntmm_capture *capture)
{
	for (struct ntmm_captured *copy = capture->newest; copy; copy = copy->older) {
		if (copy->written && copy->has_buffer)
			restore_buffer(capture, copy);
		if (copy->written && !copy_out(capture, copy))
			return -EFAULT;
	}
	return 0;
}

/* Free the copies.  Context: as for ntmm_capture(). */
void ntmm_capture_end(struct ntmm_capture *capture)
{
	while (capture->newest) {
		struct ntmm_captured *copy = capture->newest;

		capture->newest = copy->older;
		if (copy->allocated)
			kvfree(copy);
	}
	capture->used = 0;
}
