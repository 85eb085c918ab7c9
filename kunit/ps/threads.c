// SPDX-License-Identifier: GPL-2.0
/* The identity, priority and affinity of threads, and references to them and to processes. */
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/umh.h>

#include "threads.h"

static void wait_for_event(void *event)
{
	wait_for(event, PATIENCE_MS);
}

static void a_thread_has_linuxs_numbers(struct kunit *test)
{
	struct task_struct *thread;
	PETHREAD found;
	KEVENT go;

	KeInitializeEvent(&go, NotificationEvent, FALSE);
	thread = spawn_thread(test, wait_for_event, &go);
	KUNIT_EXPECT_EQ(test, (long)PsGetCurrentThreadId(), current->pid);
	EXPECT_OK(test, PsLookupThreadByThreadId((HANDLE)(long)thread->pid, &found));
	KUNIT_EXPECT_PTR_EQ(test, (void *)found, (void *)thread_of(thread));
	KUNIT_EXPECT_EQ(test, (long)PsGetThreadId(found), thread->pid);
	KUNIT_EXPECT_PTR_EQ(test, PsGetThreadProcessId(found),
			    PsGetProcessId(IoThreadToProcess(found)));
	KUNIT_EXPECT_TRUE(test, PsIsSystemThread(found) && !PsIsThreadTerminating(found));
	KeSetEvent(&go, IO_NO_INCREMENT, FALSE);
	join_thread(test, thread);
	EVENTUALLY(test, PsIsThreadTerminating(found));
	ObDereferenceObject(found);

	KUNIT_EXPECT_EQ(test, PsLookupThreadByThreadId((HANDLE)(long)INT_MAX, &found),
			STATUS_INVALID_CID);
	ASSERT_OK(test, PsLookupThreadByThreadId((HANDLE)1, &found));
	KUNIT_EXPECT_FALSE(test, PsIsSystemThread(found));
	KUNIT_EXPECT_EQ(test, (long)PsGetProcessId(IoThreadToProcess(found)), 1);
	ObDereferenceObject(found);
}

static void a_thread_needs_a_routine_and_no_process(struct kunit *test)
{
	HANDLE handle;

	KUNIT_EXPECT_EQ(test, PsCreateSystemThread(&handle, 0, NULL, NULL, NULL, NULL, NULL),
			STATUS_INVALID_PARAMETER);
	expect_report(test, "PsCreateSystemThread", "StartRoutine", NULL);
	KUNIT_EXPECT_EQ(test,
			PsCreateSystemThread(&handle, 0, NULL, (HANDLE)4, NULL, wait_for_event,
					     NULL),
			STATUS_NOT_SUPPORTED);
	expect_report(test, "PsCreateSystemThread", "part of a process", NULL);
	KUNIT_EXPECT_EQ(test, PsTerminateSystemThread(STATUS_SUCCESS), STATUS_INVALID_PARAMETER);
}

static void end_on_first_cpu(void *unused)
{
	KeSetSystemAffinityThread(1);
}

/* The waiter has the higher priority on the same CPU, so it runs as soon as it is woken. */
static void a_thread_that_has_ended_keeps_no_driver_loaded(struct kunit *test)
{
	int pins = module_refcount(THIS_MODULE);

	KeSetSystemAffinityThread(1);
	KeSetPriorityThread(KeGetCurrentThread(), LOW_REALTIME_PRIORITY);
	for (int i = 0; i < 5; i++) {
		join_thread(test, spawn_thread(test, end_on_first_cpu, NULL));
		ntmm_driver_unload(bare_driver(test));
	}
	KeSetPriorityThread(KeGetCurrentThread(), 8);
	KeRevertToUserAffinityThread();
	KUNIT_EXPECT_EQ(test, module_refcount(THIS_MODULE), pins);
}

static void a_base_priority_is_relative_to_normal(struct kunit *test)
{
	struct task_struct *thread;
	KEVENT go;

	KeInitializeEvent(&go, NotificationEvent, FALSE);
	thread = spawn_thread(test, wait_for_event, &go);
	KUNIT_EXPECT_EQ(test, KeQueryPriorityThread(thread_of(thread)), 8);
	KUNIT_EXPECT_EQ(test, KeSetBasePriorityThread(thread_of(thread), 2), 0);
	KUNIT_EXPECT_LT(test, task_nice(thread), 0);
	KUNIT_EXPECT_EQ(test, KeQueryPriorityThread(thread_of(thread)), 10);
	KUNIT_EXPECT_EQ(test, KeSetBasePriorityThread(thread_of(thread), -2), 2);
	KUNIT_EXPECT_GT(test, task_nice(thread), 0);
	KeSetPriorityThread(thread_of(thread), 32);
	expect_report(test, "KeSetPriorityThread", "not from 0 to 31", NULL);
	KeSetEvent(&go, IO_NO_INCREMENT, FALSE);
	join_thread(test, thread);
}

static void set_priority_dpc(PKDPC dpc, void *thread, void *first, void *second)
{
	KeSetPriorityThread(thread, 4);
}

static void a_priority_can_be_set_at_dispatch_level(struct kunit *test)
{
	struct task_struct *thread;
	KSPIN_LOCK lock = 0;
	KIRQL irql;
	KEVENT go;
	KDPC dpc;

	KeAcquireSpinLock(&lock, &irql);
	KeSetPriorityThread(KeGetCurrentThread(), 12);
	KUNIT_EXPECT_EQ(test, KeQueryPriorityThread(KeGetCurrentThread()), 12);
	KeReleaseSpinLock(&lock, irql);
	KUNIT_EXPECT_EQ(test, task_nice(current), -8);
	KeSetPriorityThread(KeGetCurrentThread(), 8);

	KeInitializeEvent(&go, NotificationEvent, FALSE);
	thread = spawn_thread(test, wait_for_event, &go);
	KeInitializeDpc(&dpc, set_priority_dpc, thread_of(thread));
	KeInsertQueueDpc(&dpc, NULL, NULL);
	EVENTUALLY(test, task_nice(thread) == 8);
	KeSetEvent(&go, IO_NO_INCREMENT, FALSE);
	join_thread(test, thread);
}

static void an_affinity_from_dispatch_level_holds_once_the_irql_drops(struct kunit *test)
{
	KAFFINITY before;
	KIRQL irql;
	int other;

	need_two_cpus(test);
	KeRaiseIrql(DISPATCH_LEVEL, &irql);
	other = !smp_processor_id();
	before = KeSetSystemAffinityThreadEx(BIT(other));
	KeLowerIrql(irql);
	KUNIT_EXPECT_TRUE(test, raw_smp_processor_id() == other && current->nr_cpus_allowed == 1);
	KeRaiseIrql(DISPATCH_LEVEL, &irql);
	KeRevertToUserAffinityThreadEx(before);
	KeLowerIrql(irql);
	KUNIT_EXPECT_GT(test, current->nr_cpus_allowed, 1);
}

static void all_kernel_threads_are_in_the_system_process(struct kunit *test)
{
	PEPROCESS found;

	KUNIT_EXPECT_PTR_EQ(test, IoGetCurrentProcess(), PsInitialSystemProcess);
	KUNIT_EXPECT_EQ(test, (long)PsGetCurrentProcessId(), 4);
	ASSERT_OK(test, PsLookupProcessByProcessId((HANDLE)4, &found));
	KUNIT_EXPECT_PTR_EQ(test, found, PsInitialSystemProcess);
	ObDereferenceObject(found);
	KUNIT_EXPECT_EQ(test, wait_for(PsInitialSystemProcess, 1), STATUS_TIMEOUT);
	KUNIT_EXPECT_EQ(test, wait_for(KeGetCurrentThread(), 1), STATUS_TIMEOUT);
}

static unsigned long allowed_cpus(void)
{
	/* Only the first two never go offline. */
	return cpumask_bits(current->cpus_ptr)[0] & 3;
}

static void affinities_nest_and_the_outermost_is_restored(struct kunit *test)
{
	GROUP_AFFINITY first = { .Mask = 1 }, second = { .Mask = 2 }, outer, inner;

	need_two_cpus(test);
	KeSetSystemGroupAffinityThread(&first, &outer);
	KUNIT_EXPECT_TRUE(test, raw_smp_processor_id() == 0 && !outer.Mask);
	KeSetSystemGroupAffinityThread(&second, &inner);
	KUNIT_EXPECT_EQ(test, raw_smp_processor_id(), 1);
	KeRevertToUserGroupAffinityThread(&inner);
	KUNIT_EXPECT_EQ(test, allowed_cpus(), 1);
	KeRevertToUserGroupAffinityThread(&outer);
	KUNIT_EXPECT_EQ(test, allowed_cpus(), 3);

	KeSetSystemAffinityThread(2);
	KUNIT_EXPECT_EQ(test, allowed_cpus(), 2);
	KeRevertToUserAffinityThread();
	KUNIT_EXPECT_EQ(test, allowed_cpus(), 3);
}

static void a_pointer_gives_a_reference_or_a_handle_if_its_type_fits(struct kunit *test)
{
	PEPROCESS process = IoGetCurrentProcess();
	HANDLE handle;
	void *object;

	KUNIT_EXPECT_EQ(test, ObReferenceObjectByPointer(process, 0, *PsThreadType, KernelMode),
			STATUS_OBJECT_TYPE_MISMATCH);
	EXPECT_OK(test, ObReferenceObjectByPointer(process, 0, *PsProcessType, KernelMode));
	ObDereferenceObject(process);
	ObDereferenceObject(process);
	expect_report(test, "ObDereferenceObject", "no reference", "0x18");

	KUNIT_EXPECT_EQ(test,
			ObOpenObjectByPointer(process, OBJ_KERNEL_HANDLE, NULL, 0, *PsThreadType,
					      KernelMode, &handle),
			STATUS_OBJECT_TYPE_MISMATCH);
	ASSERT_OK(test, ObOpenObjectByPointer(process, OBJ_KERNEL_HANDLE, NULL, 0, *PsProcessType,
					      KernelMode, &handle));
	EXPECT_OK(test, ObReferenceObjectByHandle(handle, 0, NULL, KernelMode, &object, NULL));
	KUNIT_EXPECT_PTR_EQ(test, object, (void *)process);
	ObDereferenceObject(object);
	ZwClose(handle);
	PsGetProcessId((PEPROCESS)current);
	expect_report(test, "PsGetProcessId", "is no process", "0x18");
}

static void a_plain_attachment_does_not_nest(struct kunit *test)
{
	PEPROCESS own = IoGetCurrentProcess(), init;

	ASSERT_OK(test, PsLookupProcessByProcessId((HANDLE)1, &init));
	KeAttachProcess(init);
	KUNIT_EXPECT_TRUE(test, current->mm && IoGetCurrentProcess() == init);
	KeAttachProcess(own);
	expect_report(test, "KeAttachProcess", "attached already", "0x05");
	KUNIT_EXPECT_FALSE(test, MmIsAddressValid((void *)current->mm->start_code));
	KeDetachProcess();
	KeDetachProcess();
	KUNIT_EXPECT_TRUE(test, !current->mm && IoGetCurrentProcess() == own);
	ObDereferenceObject(init);
}

static struct {
	long started, ended;
} child;

static void note_process(PEPROCESS process, HANDLE id, PPS_CREATE_NOTIFY_INFO info)
{
	if (info && PsGetProcessId(process) == id && !child.started)
		WRITE_ONCE(child.started, (long)id);
	else if (!info && (long)id == child.started)
		WRITE_ONCE(child.ended, (long)id);
}

static void an_extended_routine_is_told_of_a_process(struct kunit *test)
{
	char shell[] = "/bin/sh", *command[] = { shell, "-c", "/bin/true; exit", NULL };

	if (!IS_ENABLED(CONFIG_TRACEPOINTS))
		kunit_skip(test, "this kernel has no tracepoints");
	need_idle_machine(test);
	memset(&child, 0, sizeof(child));
	ASSERT_OK(test, PsSetCreateProcessNotifyRoutineEx(note_process, FALSE));
	KUNIT_EXPECT_EQ(test, PsSetCreateProcessNotifyRoutineEx(note_process, FALSE),
			STATUS_INVALID_PARAMETER);
	KUNIT_EXPECT_EQ(test, call_usermodehelper(shell, command, NULL, UMH_WAIT_PROC), 0);
	EVENTUALLY(test, READ_ONCE(child.started) && READ_ONCE(child.ended));
	EXPECT_OK(test, PsSetCreateProcessNotifyRoutineEx(note_process, TRUE));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_thread_has_linuxs_numbers),
	KUNIT_CASE(a_thread_needs_a_routine_and_no_process),
	KUNIT_CASE(a_thread_that_has_ended_keeps_no_driver_loaded),
	KUNIT_CASE(a_base_priority_is_relative_to_normal),
	KUNIT_CASE(a_priority_can_be_set_at_dispatch_level),
	KUNIT_CASE(an_affinity_from_dispatch_level_holds_once_the_irql_drops),
	KUNIT_CASE(all_kernel_threads_are_in_the_system_process),
	KUNIT_CASE(affinities_nest_and_the_outermost_is_restored),
	KUNIT_CASE(a_pointer_gives_a_reference_or_a_handle_if_its_type_fits),
	KUNIT_CASE(a_plain_attachment_does_not_nest),
	KUNIT_CASE(an_extended_routine_is_told_of_a_process),
	{}
};

SUITE("threads", cases);
