/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What KMDF's suites share: a driver that lasts for one case, its root device, a WDM device below
 * that, a trace of callbacks, and requests from the kernel.  A case sets the members of "rig" that
 * it needs and calls rig_start().  Whatever is left at its end is cancelled, closed and unloaded.
 */
#ifndef NTMM_KUNIT_RIG_H
#define NTMM_KUNIT_RIG_H

#include <linux/completion.h>

#include "include/wdf/wdf.h"
#include "threads.h"

#define RIG_SERVICE	"rig"
#define RIG_KEY		L"\\Registry\\Machine\\System\\CurrentControlSet\\Services\\rig"
#define RIG_ID		"Root\\Rig"
#define RIG_FILES	8
#define RIG_LOWER_TYPE	0x8123

#define EXPECT_STATUS(test, status, wanted) \
	KUNIT_EXPECT_EQ(test, (NTSTATUS)(status), (NTSTATUS)(wanted))
/* Handles are of many pointer types. */
#define EXPECT_SAME(test, one, other) \
	KUNIT_EXPECT_PTR_EQ(test, (const void *)(one), (const void *)(other))

/* Every case starts with this zeroed, but for the test and the three initialized structures. */
struct rig {
	/* A case may set these.  A hook must not use KUNIT_ASSERT, which would end its thread. */
	WDF_DRIVER_CONFIG config;
	WDF_OBJECT_ATTRIBUTES driver_attributes, device_attributes;
	NTSTATUS (*on_entry)(WDFDRIVER driver);		/* after WdfDriverCreate() */
	NTSTATUS (*on_init)(PWDFDEVICE_INIT init);	/* before WdfDeviceCreate() */
	NTSTATUS (*on_device)(WDFDEVICE device);	/* after it */
	/* The lower device's answer to all but PnP and power IRPs.  By default they succeed. */
	NTSTATUS (*below)(PIRP irp);
	/* Sees those too.  An error completes the IRP, and success sends it on to the PDO. */
	NTSTATUS (*below_pnp)(PIRP irp);
	ULONG below_flags;				/* such as DO_DIRECT_IO */
	/* With this, each PnP and power callback is traced by its name without "EvtDevice". */
	bool traces_pnp;
	const char *failing;				/* the one that fails, with RIG_FAILURE */
	void (*on_callback)(const char *name);		/* runs inside each */

	/* The rig sets these.  @device is NULL again once it has been removed. */
	struct kunit *test;
	PDRIVER_OBJECT wdm;
	WDFDRIVER driver;
	WDFDEVICE device;
	PDEVICE_OBJECT pdo, lower;
	NTSTATUS created;				/* what WdfDeviceCreate() returned */
	unsigned int arrivals, removals;
};

#define RIG_FAILURE STATUS_DEVICE_CONFIGURATION_ERROR

extern struct rig rig;

int rig_init(struct kunit *test);
void rig_exit(struct kunit *test);

#define RIG_SUITE(suite_name, cases)						\
	static struct kunit_suite suite = {					\
		.name = suite_name,						\
		.init = rig_init,						\
		.exit = rig_exit,						\
		.test_cases = cases,						\
	};									\
	kunit_test_suite(suite)

/* Load the driver, with or without a root device.  These return whether DriverEntry succeeded. */
bool rig_try_start(void);
bool rig_try_load(void);
/* These end the case unless there is then a started device, or a driver. */
WDFDEVICE rig_start(void);
WDFDRIVER rig_load(void);
/* Unbind the device, as a user does.  With a file open that is a surprise removal. */
void rig_remove(void);
/* Close the files and unload the driver, if it is loaded.  The case may then load it again. */
void rig_unload(void);

/* The PnP and power callbacks that @traces_pnp registers, for a case that replaces some. */
extern const WDF_PNPPOWER_EVENT_CALLBACKS rig_pnp_callbacks;

/* Add a word to the trace.  Context: any. */
__printf(1, 2) void rig_note(const char *format, ...);
/* The words since the last look, with a space between two. */
const char *rig_trace(void);
bool rig_has_noted(const char *word);
#define EXPECT_TRACE(test, words) KUNIT_EXPECT_STREQ(test, rig_trace(), words)

/* Send an IRP to the top of the stack, without the PnP manager's knowledge, and wait for it. */
IO_STATUS_BLOCK rig_call(const IO_STACK_LOCATION *request, void *information);
/* For a stop, a start without resources, a surprise removal and the queries, but no removal. */
NTSTATUS rig_pnp(UCHAR minor);
NTSTATUS rig_system_power(SYSTEM_POWER_STATE state, POWER_ACTION action);

static inline NTSTATUS rig_sleep(void)
{
	return rig_system_power(PowerSystemSleeping3, PowerActionSleep);
}

static inline NTSTATUS rig_wake(void)
{
	return rig_system_power(PowerSystemWorking, PowerActionSleep);
}

/* Open any name, or the device with @rest, such as L"" or L"\\one", after its name. */
NTSTATUS rig_open_name(PCUNICODE_STRING name, PFILE_OBJECT *file);
NTSTATUS rig_try_open(PCWSTR rest, PFILE_OBJECT *file);
PFILE_OBJECT rig_open(void);
void rig_close(PFILE_OBJECT file);

/* A request from the kernel.  It and its IRP last until the driver is unloaded. */
struct rig_io {
	struct list_head node;
	PIRP irp;
	PDEVICE_OBJECT top;
	NTSTATUS returned;		/* by IoCallDriver() */
	IO_STATUS_BLOCK result;		/* STATUS_PENDING until it is completed */
	struct completion done;
	/* A read's or write's data is in @output or @input.  METHOD_BUFFERED uses only @input. */
	u8 input[64], output[64];
};

/* @file may be NULL.  A read or a write ignores @code.  The case may edit it before it is sent. */
struct rig_io *rig_prepare(PFILE_OBJECT file, UCHAR major, ULONG code, ULONG input, ULONG output);
/* Context: up to DISPATCH_LEVEL. */
struct rig_io *rig_send(struct rig_io *io);
NTSTATUS rig_wait(struct rig_io *io);

static inline bool rig_is_done(struct rig_io *io)
{
	return completion_done(&io->done);
}

static inline bool rig_cancel(struct rig_io *io)
{
	return IoCancelIrp(io->irp);
}

static inline struct rig_io *rig_read(PFILE_OBJECT file, ULONG bytes)
{
	return rig_send(rig_prepare(file, IRP_MJ_READ, 0, 0, bytes));
}

static inline struct rig_io *rig_write(PFILE_OBJECT file, ULONG bytes)
{
	return rig_send(rig_prepare(file, IRP_MJ_WRITE, 0, bytes, 0));
}

static inline struct rig_io *rig_control(PFILE_OBJECT file, ULONG code, ULONG input, ULONG output)
{
	return rig_send(rig_prepare(file, IRP_MJ_DEVICE_CONTROL, code, input, output));
}

/* Set the Size, and let a level or a scope of 0 be inherited. */
PWDF_OBJECT_ATTRIBUTES rig_attributes(PWDF_OBJECT_ATTRIBUTES attributes);
/* Attributes that last until the end of the enclosing block.  The arguments are members. */
#define ATTRIBUTES(...) rig_attributes(&(WDF_OBJECT_ATTRIBUTES){ __VA_ARGS__ })

/* Trace the end of @object as "clean(name)" and "destroy(name)", with "@2" at DISPATCH_LEVEL. */
WDFOBJECT rig_watch(WDFOBJECT object, const char *name);
/* A general object that is watched.  @parent may be NULL. */
WDFOBJECT rig_object(WDFOBJECT parent, const char *name);

#define RIG_SDDL NAME(L"D:P(A;;GA;;;SY)(A;;GA;;;BA)")
/* A control device that is not finished.  @name may be NULL. */
WDFDEVICE rig_add_control(PCUNICODE_STRING name);

/* A GUID that means nothing else. */
extern const GUID rig_guid;

static inline PUNICODE_STRING rig_text_of(WDFSTRING string, PUNICODE_STRING text)
{
	WdfStringGetUnicodeString(string, text);
	return text;
}

#define EXPECT_TEXT(test, text, wanted) \
	KUNIT_EXPECT_TRUE(test, RtlEqualUnicodeString(text, NAME(wanted), TRUE))
#define EXPECT_STRING(test, string, wanted) \
	EXPECT_TEXT(test, rig_text_of(string, &(UNICODE_STRING){}), wanted)

/* The text of a file in the module's folder of debugfs, or NULL if there is no such file. */
const char *rig_debugfs(const char *name);

static inline void need_debugfs(struct kunit *test)
{
	if (!IS_ENABLED(CONFIG_DEBUG_FS))
		kunit_skip(test, "this kernel has no debugfs");
}

/* Call a method, which has to fail with @status and say why. */
#define EXPECT_REFUSED(test, status, method, ...)				\
	do {									\
		EXPECT_STATUS(test, method(__VA_ARGS__), status);		\
		expect_report(test, #method, "", NULL);				\
	} while (0)

/* The same for a method that has no status. */
#define EXPECT_VOID_REFUSED(test, method, ...)					\
	do {									\
		method(__VA_ARGS__);						\
		expect_report(test, #method, "", NULL);				\
	} while (0)

/* Call a method for which Windows would stop with WDF_VIOLATION and the parameter @code. */
#define EXPECT_VIOLATION(test, code, method, ...)				\
	do {									\
		method(__VA_ARGS__);						\
		expect_report(test, #method, "", "0x10D/" code);		\
	} while (0)

#endif
