/* SPDX-License-Identifier: GPL-2.0 */
/* For the suites that use statuses, names, a driver and its threads. */
#ifndef NTMM_KUNIT_THREADS_H
#define NTMM_KUNIT_THREADS_H

#include <linux/delay.h>

#include "fixture.h"

#define EXPECT_OK(test, status)	KUNIT_EXPECT_EQ(test, status, STATUS_SUCCESS)
#define ASSERT_OK(test, status)	KUNIT_ASSERT_EQ(test, status, STATUS_SUCCESS)
#define NAME(text)		(&(UNICODE_STRING){ sizeof(text) - 2, sizeof(text), (PWCH)(text) })
#define NAMED(text, flags) \
	(&(OBJECT_ATTRIBUTES){ sizeof(OBJECT_ATTRIBUTES), NULL, NAME(text), flags })
#define IN_MS(n)		((LARGE_INTEGER){ .QuadPart = -10000LL * (n) })
/* Long enough for anything that is going to happen. */
#define PATIENCE_MS		60000

static inline NTSTATUS wait_for(void *object, int milliseconds)
{
	return KeWaitForSingleObject(object, Executive, KernelMode, FALSE, &IN_MS(milliseconds));
}

/* Returns the thread, with a reference. */
static inline struct task_struct *spawn_thread(struct kunit *test, PKSTART_ROUTINE routine,
					       void *context)
{
	void *thread = NULL;
	HANDLE handle;

	KUNIT_ASSERT_EQ(test,
			PsCreateSystemThread(&handle, THREAD_ALL_ACCESS, NULL, NULL, NULL, routine,
					     context),
			STATUS_SUCCESS);
	EXPECT_OK(test,
		  ObReferenceObjectByHandle(handle, 0, *PsThreadType, KernelMode, &thread, NULL));
	EXPECT_OK(test, ZwClose(handle));
	return thread;
}

static inline void join_thread(struct kunit *test, struct task_struct *thread)
{
	EXPECT_OK(test, wait_for(thread, PATIENCE_MS));
	ObDereferenceObject(thread);
}

static inline NTSTATUS do_nothing_at_entry(PDRIVER_OBJECT driver, PUNICODE_STRING key)
{
	return STATUS_SUCCESS;
}

/* A driver with no routines.  The case gives it some, and ends with ntmm_driver_unload(). */
static inline PDRIVER_OBJECT bare_driver(struct kunit *test)
{
	PDRIVER_OBJECT driver = ntmm_driver_load(THIS_MODULE, "bare", do_nothing_at_entry, NULL, 0);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, driver);
	return driver;
}

/* A device that is ready for requests.  Unloading a bare driver deletes it. */
static inline PDEVICE_OBJECT new_device(struct kunit *test, PDRIVER_OBJECT driver,
					PUNICODE_STRING name)
{
	PDEVICE_OBJECT device;

	ASSERT_OK(test, IoCreateDevice(driver, 0, name, FILE_DEVICE_UNKNOWN, 0, FALSE, &device));
	device->Flags &= ~DO_DEVICE_INITIALIZING;
	return device;
}

static inline NTSTATUS finish(PIRP irp, NTSTATUS status, ULONG information)
{
	irp->IoStatus = (IO_STATUS_BLOCK){ .Status = status, .Information = information };
	IoCompleteRequest(irp, IO_NO_INCREMENT);
	return status;
}

#define EVENTUALLY(test, condition)						\
	do {									\
		for (int ms = 0; ms < PATIENCE_MS && !(condition); ms++)	\
			usleep_range(1000, 2000);				\
		KUNIT_EXPECT_TRUE(test, condition);				\
	} while (0)

#endif
