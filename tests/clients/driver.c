// SPDX-License-Identifier: GPL-2.0
/* The ways in which the cases talk to the driver. */
#include "clients.h"

HANDLE open_device(DWORD flags)
{
	HANDLE file = CreateFileA(DEVICE, GENERIC_READ | GENERIC_WRITE, 0, NULL, OPEN_EXISTING,
				  flags, NULL);

	EXPECT(file != INVALID_HANDLE_VALUE);
	return file;
}

ULONG64 ask_with(HANDLE file, int function, ULONG64 *arguments)
{
	ULONG64 answer;
	DWORD bytes;

	EXPECT(DeviceIoControl(file, CODE(function, METHOD_BUFFERED), arguments,
			       ARGUMENTS * sizeof(*arguments), &answer, sizeof(answer), &bytes,
			       NULL));
	return answer;
}

BOOL call_held(HANDLE file, int ticket, int manner, ULONG64 *output, OVERLAPPED *overlapped)
{
	DWORD bytes;

	return DeviceIoControl(file, CODE(HOLD, METHOD_BUFFERED), ARGUMENTS_OF(ticket, manner),
			       sizeof(ARGUMENTS_OF()), output, sizeof(*output), &bytes, overlapped);
}

void hold(HANDLE file, int ticket, int manner, struct held *held)
{
	*held = (struct held){};
	FAILS(call_held(file, ticket, manner, &held->output, &held->overlapped), ERROR_IO_PENDING);
}

void release(int ticket)
{
	EXPECT(ask(RELEASE, ticket, 0, ticket == CREATE_TICKET ? 0 : sizeof(ULONG64)));
}

ULONG64 output_of(int ticket)
{
	return ticket * 0x0101010101010101ULL;
}

bool is_undisturbed(int ticket)
{
	return ask(IS_HELD, ticket) && ask(TIMES_SEEN, ticket) == 1 && !ask(WAS_CANCELLED, ticket);
}

/* This and is_aborted() make no system call, which could itself deliver the result. */
bool has_succeeded(struct held *held, int ticket)
{
	return HasOverlappedIoCompleted(&held->overlapped) && !held->overlapped.Internal &&
	       held->overlapped.InternalHigh == sizeof(held->output) &&
	       held->output == output_of(ticket);
}

bool is_aborted(struct held *held)
{
	return HasOverlappedIoCompleted(&held->overlapped) &&
	       held->overlapped.Internal == CANCELLED;
}

HANDLE new_event(BOOL manual)
{
	HANDLE event = CreateEventA(NULL, manual, FALSE, NULL);

	if (!event && eventfd(0, 0) < 0 && errno == ENOSYS)
		skip("the kernel has no eventfd");
	EXPECT(event);
	return event;
}

bool is_set(HANDLE event)
{
	DWORD result = WaitForSingleObject(event, 0);

	EXPECT(result == WAIT_OBJECT_0 || result == WAIT_TIMEOUT);
	return result == WAIT_OBJECT_0;
}
