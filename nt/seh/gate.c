// SPDX-License-Identifier: GPL-2.0
/* A call that a gate has stopped, because an argument is NULL or a process's address. */
#include "core/arch/arch.h"
#include "nt/base/base.h"
#include "capture.h"
#include "compiler.h"
#include "finally.h"
#include "gate.h"
#include "raise.h"

#define for_each_pointer(pointer, gate) \
	for (const struct ntmm_pointer *pointer = (gate)->pointers; pointer->name; pointer++)

/* One call on its way through a gate. */
struct passage {
	const struct ntmm_gate *gate;
	struct ntmm_call call;
	u64 arguments[NTMM_MOST_ARGUMENTS];	/* as the body gets them */
	u64 result;
	const struct ntmm_pointer *culprit;	/* the last one that was captured */
	struct ntmm_capture capture;
};

static u64 failure(const struct ntmm_gate *gate, NTSTATUS status)
{
	if (gate->result_kind == NTMM_RESULT_SERVICE || gate->result_kind == NTMM_RESULT_STATUS)
		return status;
	return gate->result_kind == NTMM_RESULT_LONG ? -1 : 0;
}

/* The bits of a register beyond the width of a result mean nothing. */
static bool has_succeeded(const struct passage *passage)
{
	switch (passage->gate->result_kind) {
	case NTMM_RESULT_SERVICE:
	case NTMM_RESULT_STATUS:
		return NT_SUCCESS((NTSTATUS)passage->result);
	case NTMM_RESULT_BOOLEAN:
		return (BOOLEAN)passage->result;
	default:
		return passage->result;
	}
}

/* NULL is left for the body to judge. */
static bool all_are_resident(const struct passage *passage, const u64 *arguments)
{
	for_each_pointer(pointer, passage->gate) {
		const void *address = (const void *)arguments[pointer->position];

		if (pointer->shape == NTMM_TO_RESIDENT && address &&
		    ntmm_is_user_address(address)) {
			ntmm_misuse(&passage->call, BUGCHECK_IRQL,
				    "%s is a process's address, and has to be the kernel's",
				    pointer->name);
			return false;
		}
	}
	return true;
}

static u64 other_of(const struct passage *passage, const struct ntmm_pointer *pointer)
{
	return passage->arguments[pointer->other] & pointer->mask;
}

static int capture_all(struct passage *passage)
{
	for_each_pointer(pointer, passage->gate) {
		int err = ntmm_capture(&passage->capture, pointer, other_of(passage, pointer),
				       (void **)&passage->arguments[pointer->position]);

		passage->culprit = pointer;
		if (err)
			return err;
	}
	return 0;
}

static void run_body(void *data)
{
	struct passage *passage = data;

	passage->result = ntmm_arch_relay(passage->gate->body, passage->arguments);
}

/*
 * The driver is going to see a failure, so release what the body has made for it.  A string is
 * released by its address, and anything else by its value.
 */
static void undo_results(struct passage *passage)
{
	for_each_pointer(pointer, passage->gate) {
		u64 *result = (u64 *)passage->arguments[pointer->position];
		u64 arguments[NTMM_MOST_ARGUMENTS] = {};

		if (!pointer->undo || !result || (pointer->mask && !other_of(passage, pointer)))
			continue;
		arguments[0] = pointer->shape == NTMM_TO_VALUE ? *result : (u64)result;
		ntmm_arch_relay(pointer->undo, arguments);
	}
}

/*
 * Run the body on the copies, and deliver its results.  Returns 0 or -EFAULT.  If an exception
 * comes out of the body, this frees the copies and does not return.
 */
static int run_and_deliver(struct passage *passage)
{
	unsigned long outer = ntmm_task()->relayed_for;
	u64 outcome;
	int err = 0;

	ntmm_task()->relayed_for = passage->call.ip;
	outcome = ntmm_run_with_finally(run_body, passage);
	if (!outcome)
		err = ntmm_capture_deliver(&passage->capture);
	if (err && has_succeeded(passage))
		undo_results(passage);
	ntmm_task()->relayed_for = outer;
	if (outcome) {
		ntmm_capture_end(&passage->capture);
		ntmm_guard_resume(outcome);
	}
	return err;
}

/* Tell the driver of a NULL, or of a lack of memory for the copies.  This may not return. */
static NTSTATUS refuse(const struct passage *passage, int err)
{
	u8 kind = passage->gate->result_kind;

	if (err == -ENOMEM) {
		ntmm_failed(&passage->call, err, 0);
		if (kind != NTMM_RESULT_SERVICE && kind != NTMM_RESULT_STATUS)
			ntmm_raise(&passage->call, STATUS_INSUFFICIENT_RESOURCES);
		return STATUS_INSUFFICIENT_RESOURCES;
	}
	/* NULL passes ProbeForRead(), so it is as much a process's bad address as any other. */
	if (kind != NTMM_RESULT_SERVICE)
		ntmm_raise_if_handled(&passage->call, STATUS_ACCESS_VIOLATION);
	ntmm_invalid(&passage->call, "%s is NULL, or has a NULL buffer", passage->culprit->name);
	return STATUS_INVALID_PARAMETER;
}

/*
 * Make the call that a driver has made from @ip with @arguments, and return its result.  An
 * exception is raised only while nothing is held.  A filter can have the call tried again, but not
 * once the body has run.
 * Context: the driver's.  A process's page is brought in only if that may sleep.
 */
u64 ntmm_gate_pass(const struct ntmm_gate *gate, const u64 *arguments, unsigned long ip)
{
	struct passage passage = { gate, { gate->routine, ip, ntmm_may_sleep() } };
	bool has_run;
	int err;

	if (!all_are_resident(&passage, arguments))
		return failure(gate, STATUS_INVALID_PARAMETER);
	passage.capture.may_sleep = passage.call.may_sleep;
	do {
		memcpy(passage.arguments, arguments, gate->argument_count * sizeof(*arguments));
		err = capture_all(&passage);
		has_run = !err;
		if (has_run)
			err = run_and_deliver(&passage);
		ntmm_capture_end(&passage.capture);
		if (err != -EFAULT)
			return err ? failure(gate, refuse(&passage, err)) : passage.result;
		if (gate->result_kind == NTMM_RESULT_SERVICE ||
		    !ntmm_raise_fault(&passage.call, &passage.capture.fault))
			return failure(gate, STATUS_ACCESS_VIOLATION);
	} while (!has_run);
	ntmm_raise(&passage.call, STATUS_NONCONTINUABLE_EXCEPTION);
	return failure(gate, STATUS_ACCESS_VIOLATION);
}
