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

/* A driver's thread.  Tests know it by its task, so that they can ask Linux about it. */
struct task_struct *spawn_thread(struct kunit *test, PKSTART_ROUTINE routine, void *context);
/* What drivers know that thread as, until join_thread(). */
PKTHREAD thread_of(struct task_struct *task);
void join_thread(struct kunit *test, struct task_struct *task);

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
