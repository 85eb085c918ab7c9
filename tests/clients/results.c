// SPDX-License-Identifier: GPL-2.0
/* The byte count and the event of a request are as on Windows, whatever its status. */
#include "clients.h"

#define BUFFER_OVERFLOW	0x80000005
#define UNTOUCHED	77

static DWORD bytes;

static BOOL answer(HANDLE file, int method, DWORD status, DWORD information,
		   OVERLAPPED *overlapped)
{
	static ULONG64 output;

	bytes = UNTOUCHED;
	return DeviceIoControl(file, CODE(ANSWER, method), ARGUMENTS_OF(status, information),
			       sizeof(ARGUMENTS_OF()), &output, sizeof(output), &bytes, overlapped);
}

CASE(a_control_request_that_fails_leaves_the_byte_count_alone)
{
	for (int method = METHOD_BUFFERED; method <= METHOD_NEITHER; method++) {
		FAILS(answer(control, method, NOT_READY, 5, NULL), ERROR_NOT_READY);
		EXPECT(bytes == UNTOUCHED);
		/* A warning is no failure to the I/O manager. */
		FAILS(answer(control, method, BUFFER_OVERFLOW, 5, NULL), ERROR_MORE_DATA);
		EXPECT(bytes == 5);
	}
}

CASE(a_read_or_a_write_that_fails_counts_no_bytes)
{
	char data[FAILING_LENGTH] = {};

	bytes = UNTOUCHED;
	FAILS(ReadFile(control, data, sizeof(data), &bytes, NULL), ERROR_NOT_READY);
	EXPECT(!bytes);
	bytes = UNTOUCHED;
	FAILS(WriteFile(control, data, sizeof(data), &bytes, NULL), ERROR_NOT_READY);
	EXPECT(!bytes);
}

CASE(a_pended_failure_gives_its_Information_and_no_data)
{
	HANDLE file = open_device(FILE_FLAG_OVERLAPPED);
	struct held held;

	hold(file, CONTROL_TICKET, CANCELLABLE, &held);
	EXPECT(ask(RELEASE, CONTROL_TICKET, NOT_READY, 5));
	FAILS(GetOverlappedResult(file, &held.overlapped, &bytes, TRUE), ERROR_NOT_READY);
	EXPECT(bytes == 5 && !held.output);
}

CASE(only_an_immediate_failure_leaves_the_event_unset)
{
	OVERLAPPED overlapped = { .hEvent = new_event(TRUE) };
	HANDLE file = open_device(FILE_FLAG_OVERLAPPED);
	ULONG64 output;

	FAILS(answer(file, METHOD_BUFFERED, NOT_READY, 0, &overlapped), ERROR_NOT_READY);
	EXPECT(!is_set(overlapped.hEvent));
	FAILS(answer(control, METHOD_BUFFERED, NOT_READY, 0, &overlapped), ERROR_NOT_READY);
	EXPECT(!is_set(overlapped.hEvent));
	EXPECT(answer(file, METHOD_BUFFERED, 0, 0, &overlapped) && is_set(overlapped.hEvent));
	FAILS(answer(file, METHOD_BUFFERED, BUFFER_OVERFLOW, 0, &overlapped), ERROR_MORE_DATA);
	EXPECT(is_set(overlapped.hEvent));
	FAILS(call_held(file, CONTROL_TICKET, CANCELLABLE, &output, &overlapped), ERROR_IO_PENDING);
	EXPECT(!is_set(overlapped.hEvent));
	EXPECT(ask(RELEASE, CONTROL_TICKET, NOT_READY) && is_set(overlapped.hEvent));
}

CASE(Information_may_exceed_a_buffer_that_is_not_copied)
{
	for (int method = METHOD_IN_DIRECT; method <= METHOD_NEITHER; method++)
		EXPECT(answer(control, method, 0, 100000, NULL) && bytes == 100000);
}
