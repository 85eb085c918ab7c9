// SPDX-License-Identifier: GPL-2.0
/* What the compiler's helpers do about a fault that no __try handles. */
#include "nt/seh/compiler.h"
#include "threads.h"

/* False tells the driver's code to make the access itself, so that Linux reports the fault. */
static void a_bad_access_is_reported_and_left_to_fault(struct kunit *test)
{
	void *hole = (void *)PAGE_SIZE;
	u64 operands[3] = {};
	KAPC_STATE state;
	PEPROCESS init;

	need_page_tables(test);
	ASSERT_OK(test, PsLookupProcessByProcessId((HANDLE)1, &init));
	KeStackAttachProcess(init, &state);
	KUNIT_EXPECT_FALSE(test, ntmm_guarded_copy(operands, hole, 8));
	expect_report(test, "an access", "0xc0000005 has no handler", "0x1E");
	KUNIT_EXPECT_FALSE(test, ntmm_guarded_fill(hole, 0, 8));
	expect_report(test, "an access", "0xc0000005 has no handler", "0x1E");
	KUNIT_EXPECT_FALSE(test, ntmm_guarded_atomic(hole, 8, 0, operands));
	expect_report(test, "an interlocked access", "0xc0000005 has no handler", "0x1E");
	KeUnstackDetachProcess(&state);
	ObDereferenceObject(init);
}

static void a_bad_division_is_reported(struct kunit *test)
{
	ntmm_guarded_fault(0xc0000094);
	expect_report(test, "a division", "0xc0000094 has no handler", "0x1E");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_bad_access_is_reported_and_left_to_fault),
	KUNIT_CASE(a_bad_division_is_reported),
	{}
};

SUITE("unhandled", cases);
