// SPDX-License-Identifier: GPL-2.0
/* The end of an object: its deferred deletion, and its name as the last handle goes. */
#include "threads.h"

#define ROUNDS 2000

static struct task_struct *closer;

static NTSTATUS note_closer(PDEVICE_OBJECT device, PIRP irp)
{
	if (IoGetCurrentIrpStackLocation(irp)->MajorFunction == IRP_MJ_CLOSE)
		WRITE_ONCE(closer, current);
	return finish(irp, STATUS_SUCCESS, 0);
}

static void a_deferred_deletion_is_in_another_thread(struct kunit *test)
{
	PDRIVER_OBJECT driver = bare_driver(test);
	PDEVICE_OBJECT device;
	PFILE_OBJECT file;

	driver->MajorFunction[IRP_MJ_CREATE] = note_closer;
	driver->MajorFunction[IRP_MJ_CLOSE] = note_closer;
	new_device(test, driver, NAME(L"\\Device\\Deferred"));
	ASSERT_OK(test, IoGetDeviceObjectPointer(NAME(L"\\Device\\Deferred"), 0, &file, &device));
	closer = NULL;
	ObDereferenceObjectDeferDelete(file);
	EVENTUALLY(test, READ_ONCE(closer));
	KUNIT_EXPECT_PTR_NE(test, closer, current);
	ntmm_driver_unload(driver);
}

/* While one handle is open, the name has to lead to the same event. */
static bool create_and_reopen(void)
{
	HANDLE handles[2];
	PKEVENT events[2];

	for (int i = 0; i < 2; i++)
		events[i] = IoCreateNotificationEvent(NAME(L"\\Contested"), &handles[i]);
	for (int i = 0; i < 2; i++)
		if (events[i])
			ZwClose(handles[i]);
	return events[0] && events[0] == events[1];
}

static void contest(void *failures)
{
	for (int i = 0; i < ROUNDS; i++)
		atomic_add(!create_and_reopen(), failures);
}

static void create_or_open_survives_a_racing_close(struct kunit *test)
{
	atomic_t failures = ATOMIC_INIT(0);
	struct task_struct *rival;

	need_two_cpus(test);
	rival = spawn_thread(test, contest, &failures);
	contest(&failures);
	join_thread(test, rival);
	KUNIT_EXPECT_EQ(test, atomic_read(&failures), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_deferred_deletion_is_in_another_thread),
	KUNIT_CASE(create_or_open_survives_a_racing_close),
	{}
};

SUITE("lifetime", cases);
