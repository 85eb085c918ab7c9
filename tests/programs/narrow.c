// SPDX-License-Identifier: GPL-2.0
/*
 * A 32-bit program, which mappings.c starts.  It has no C library, so that building it needs no
 * 32-bit packages.  Its exit status is the line of the first failure.
 */
#include <ntmm_ioctl.h>

#include "../drivers/services/orders.h"

#define EXPECT(Condition) ((Condition) ? 0 : Call(EXIT, __LINE__, 0, 0))

enum { EXIT = 1, OPEN = 5, IOCTL = 54 };
enum { READ_AND_WRITE = 2, PAGE_READWRITE = 4 };

static int Call(int Number, int First, int Second, int Third)
{
	asm volatile("int $0x80" : "+a"(Number) : "b"(First), "c"(Second), "d"(Third) : "memory");
	return Number;
}

static unsigned int Give(int Device, ORDER *Order)
{
	struct ntmm_ioctl Request = {
		.code = CARRY_OUT,
		.input = (unsigned int)Order,
		.output = (unsigned int)Order,
		.input_length = sizeof(*Order),
		.output_length = sizeof(*Order),
	};

	EXPECT(!Call(IOCTL, Device, NTMM_IOCTL, (int)&Request) && !Request.result.status);
	return Order->Status;
}

static void GetMemory(int Device, unsigned int Action, unsigned int Attached)
{
	ORDER Order = { 1ULL << 32, 1, 0, 0, Action, PAGE_READWRITE, 0, Attached };

	EXPECT(Give(Device, &Order));
	Order.Address = 0;
	EXPECT(!Give(Device, &Order));
	EXPECT(Order.Address < 1ULL << 32);
	*(volatile int *)(unsigned int)Order.Address = 0;
	Order.Action = UNMAP_PAGE;
	EXPECT(Action != MAP_PAGE || !Give(Device, &Order));
}

void _start(void)
{
	int Device = Call(OPEN, (int)"/dev/ntmm/Services", READ_AND_WRITE, 0);

	for (int Attached = 0; Attached < 2; Attached++) {
		GetMemory(Device, MAP_PAGE, Attached);
		GetMemory(Device, MAP_VIEW, Attached);
		GetMemory(Device, ALLOCATE_MEMORY, Attached);
	}
	Call(EXIT, 0, 0, 0);
}
