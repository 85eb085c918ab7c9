// SPDX-License-Identifier: GPL-2.0
/*
 * Bug-check callbacks, which run when Linux panics.  The kernel's log stands for the crash dump.
 *
 * Drivers may register at any IRQL, and deregister from the callback itself, when another CPU may
 * have been stopped anywhere.  So the callbacks are in a fixed table that has no lock.
 */
#include <linux/module.h>
#include <linux/panic_notifier.h>
#include <linux/uaccess.h>
#include <linux/uuid.h>

#include "nt/base/base.h"
#include "bug_check.h"

#define MOST_CALLBACKS 128
/* More data than this from one callback could push the cause of the panic out of the log. */
#define MOST_DUMP_BYTES 4096
/* The reason of a callback from KeRegisterBugCheckCallback(), which has none. */
#define PLAIN KbCallbackInvalid

/* Setting @record claims an entry, and setting @routine publishes it. */
struct callback {
	void *record;
	void *routine;
	KBUGCHECK_CALLBACK_REASON reason;
	void *buffer;
	ULONG length;
	const char *component;
};

/* KBUGCHECK_SECONDARY_DUMP_DATA, which only Windows source can name, as it has a GUID. */
struct secondary_data {
	void *in_buffer;
	ULONG in_length, maximum_allowed;
	guid_t guid;
	void *out_buffer;
	ULONG out_length;
};

static struct callback callbacks[MOST_CALLBACKS];

#define for_each_callback(callback) \
	for (struct callback *callback = callbacks; callback < callbacks + MOST_CALLBACKS; \
	     callback++)

static struct callback *callback_of(const void *record)
{
	for_each_callback(callback)
		if (READ_ONCE(callback->record) == record)
			return callback;
	return NULL;
}

/* @state is the record's State, which admits one registration at a time. */
static bool add(const struct ntmm_call *call, const struct callback *new, UCHAR *state)
{
	if (!ntmm_given(call, "CallbackRoutine", new->routine) || callback_of(new->record) ||
	    cmpxchg(state, BufferEmpty, BufferInserted) != BufferEmpty)
		return false;
	for_each_callback(callback) {
		if (cmpxchg(&callback->record, NULL, new->record))
			continue;
		callback->reason = new->reason;
		callback->buffer = new->buffer;
		callback->length = new->length;
		callback->component = new->component;
		/* This pairs with the load in run_all(). */
		smp_store_release(&callback->routine, new->routine);
		return true;
	}
	WRITE_ONCE(*state, BufferEmpty);
	pr_notice("%s: there are %d callbacks already, which is the limit\n", call->routine,
		  MOST_CALLBACKS);
	return false;
}

static bool drop(struct callback *callback)
{
	if (!callback || !xchg(&callback->routine, NULL))
		return false;
	WRITE_ONCE(callback->record, NULL);
	return true;
}

BOOLEAN KeRegisterBugCheckCallback(PKBUGCHECK_CALLBACK_RECORD Record,
				   PKBUGCHECK_CALLBACK_ROUTINE Routine, PVOID Buffer, ULONG Length,
				   PUCHAR Component)
{
	struct callback new = { Record, Routine, PLAIN, Buffer, Length, Component };
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_given(&call, "CallbackRecord", Record) || !add(&call, &new, &Record->State))
		return FALSE;
	Record->CallbackRoutine = Routine;
	Record->Buffer = Buffer;
	Record->Length = Length;
	Record->Component = Component;
	return TRUE;
}

BOOLEAN KeRegisterBugCheckReasonCallback(PKBUGCHECK_REASON_CALLBACK_RECORD Record,
					 PKBUGCHECK_REASON_CALLBACK_ROUTINE Routine,
					 KBUGCHECK_CALLBACK_REASON Reason, PUCHAR Component)
{
	struct callback new = { Record, Routine, Reason, .component = Component };
	struct ntmm_call call = NTMM_CALL();

	if (Reason == KbCallbackInvalid || Reason > KbCallbackReserved2) {
		ntmm_invalid(&call, "Reason %d is unknown", Reason);
		return FALSE;
	}
	if (!ntmm_given(&call, "CallbackRecord", Record) || !add(&call, &new, &Record->State))
		return FALSE;
	Record->CallbackRoutine = Routine;
	Record->Reason = Reason;
	Record->Component = Component;
	return TRUE;
}

BOOLEAN KeDeregisterBugCheckCallback(PKBUGCHECK_CALLBACK_RECORD Record)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_given(&call, "CallbackRecord", Record) || !drop(callback_of(Record)))
		return FALSE;
	Record->State = BufferEmpty;
	return TRUE;
}

BOOLEAN KeDeregisterBugCheckReasonCallback(PKBUGCHECK_REASON_CALLBACK_RECORD Record)
{
	struct ntmm_call call = NTMM_CALL();

	if (!ntmm_given(&call, "CallbackRecord", Record) || !drop(callback_of(Record)))
		return FALSE;
	Record->State = BufferEmpty;
	return TRUE;
}

static void run_plain(const struct callback *callback)
{
	((PKBUGCHECK_CALLBACK_ROUTINE)callback->routine)(callback->buffer, callback->length);
}

static void run_with(const struct callback *callback, void *data, ULONG length)
{
	((PKBUGCHECK_REASON_CALLBACK_ROUTINE)callback->routine)(callback->reason, callback->record,
								data, length);
}

/* As on Windows, the callback is asked first for the size of its data, and then for the data. */
static void log_secondary_data(const struct callback *callback)
{
	static u8 buffer[MOST_DUMP_BYTES];
	struct secondary_data data = { buffer, sizeof(buffer), sizeof(buffer) };
	char component[32] = "";
	const char *name = callback->component;

	run_with(callback, &data, sizeof(data));
	if (!data.out_length)
		return;
	data.out_buffer = buffer;
	run_with(callback, &data, sizeof(data));
	data.out_length = min_t(ULONG, data.out_length, sizeof(buffer));
	/* Either pointer may be stale, and a fault here would end the panic early. */
	if (data.out_buffer != buffer &&
	    copy_from_kernel_nofault(buffer, data.out_buffer, data.out_length))
		return;
	for (int i = 0; i < sizeof(component) - 1; i++)
		if (get_kernel_nofault(component[i], name + i) || !component[i])
			break;
	pr_emerg("dump data {%pUl} of \"%*pE\", %u bytes:\n", &data.guid, (int)strlen(component),
		 component, data.out_length);
	print_hex_dump(KERN_EMERG, "", DUMP_PREFIX_OFFSET, 32, 1, buffer, data.out_length, false);
}

static void announce_end_of_dump(const struct callback *callback)
{
	KBUGCHECK_DUMP_IO io = { .Offset = U64_MAX, .Type = KbDumpIoComplete };

	run_with(callback, &io, sizeof(io));
}

/* Each callback runs from a copy, as it may deregister itself. */
static void run_all(KBUGCHECK_CALLBACK_REASON reason, void (*run)(const struct callback *))
{
	for_each_callback(callback) {
		struct callback copy;

		/* This pairs with the store in add(). */
		if (!smp_load_acquire(&callback->routine))
			continue;
		copy = *callback;
		if (copy.routine && copy.reason == reason)
			run(&copy);
	}
}

/*
 * The callbacks that stop devices come first.  Those that choose pages for a dump of memory are
 * not called, as none is written.  A panic inside a callback does not run them again.
 */
static int panicking(struct notifier_block *notifier, unsigned long unused, void *message)
{
	static bool has_run;
	KIRQL from = ntmm_irql();

	if (xchg(&has_run, true))
		return NOTIFY_DONE;
	ntmm_irql_raise(from, HIGH_LEVEL);
	run_all(PLAIN, run_plain);
	run_all(KbCallbackSecondaryDumpData, log_secondary_data);
	run_all(KbCallbackDumpIo, announce_end_of_dump);
	ntmm_irql_lower(from);
	return NOTIFY_OK;
}

static struct notifier_block panic_notifier = { .notifier_call = panicking };

/*
 * Report and drop the callbacks that the quiet @module has left, or all if it is NULL.  Their
 * records are not touched, as they may be freed.  Context: any.
 */
void ntmm_bug_checks_forget(const struct module *module)
{
	for_each_callback(callback) {
		unsigned long code = (unsigned long)READ_ONCE(callback->routine);

		if ((module && !within_module(code, module)) || !drop(callback))
			continue;
		ntmm_misuse(&(struct ntmm_call){ "unloading", code }, BUGCHECK_LEFT_AT_UNLOAD,
			    "a bug-check callback is still registered, and is dropped");
	}
}

int ntmm_bug_checks_init(void)
{
	return atomic_notifier_chain_register(&panic_notifier_list, &panic_notifier);
}

void ntmm_bug_checks_exit(void)
{
	atomic_notifier_chain_unregister(&panic_notifier_list, &panic_notifier);
}
