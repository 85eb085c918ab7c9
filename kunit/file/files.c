// SPDX-License-Identifier: GPL-2.0
/* Opening devices and Linux's files from a driver, links, and sharing. */
#include <linux/file.h>
#include <linux/fs.h>

#include "core/base/compat.h"
#include "threads.h"

#define FOLDER		L"\\??\\C:\\"
#define FILE_NAME	L"ntmm_kunit.txt"
#define SYNCHRONOUS	FILE_SYNCHRONOUS_IO_NONALERT
#define READ_WRITE	(GENERIC_READ | GENERIC_WRITE | SYNCHRONIZE)
#define SHARE_BOTH	(FILE_SHARE_READ | FILE_SHARE_WRITE)

static IO_STATUS_BLOCK result;

static void an_open_has_to_allow_what_the_others_do(struct kunit *test)
{
	PFILE_OBJECT files = kunit_kcalloc(test, 2, sizeof(*files), GFP_KERNEL);
	SHARE_ACCESS share;

	IoSetShareAccess(FILE_READ_DATA, FILE_SHARE_READ, &files[0], &share);
	KUNIT_EXPECT_EQ(test, IoCheckShareAccess(FILE_WRITE_DATA, SHARE_BOTH, &files[1], &share, 1),
			STATUS_SHARING_VIOLATION);
	KUNIT_EXPECT_EQ(test, IoCheckShareAccess(FILE_READ_DATA, 0, &files[1], &share, TRUE),
			STATUS_SHARING_VIOLATION);
	EXPECT_OK(test, IoCheckShareAccess(FILE_READ_ATTRIBUTES, 0, &files[1], &share, TRUE));
	EXPECT_OK(test, IoCheckShareAccess(FILE_READ_DATA, SHARE_BOTH, &files[1], &share, FALSE));
	KUNIT_EXPECT_EQ(test, share.OpenCount, 1);
	IoUpdateShareAccess(&files[1], &share);
	KUNIT_EXPECT_TRUE(test, share.OpenCount == 2 && share.Readers == 2);
	IoRemoveShareAccess(&files[0], &share);
	EXPECT_OK(test, IoCheckShareAccess(FILE_WRITE_DATA, SHARE_BOTH, &files[0], &share, FALSE));
}

static PDEVICE_OBJECT last_device;
static WCHAR last_name[8];

/* A control request gets its code and its major function back. */
static NTSTATUS serve(PDEVICE_OBJECT device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	ULONG *answer = irp->AssociatedIrp.SystemBuffer;

	last_device = device;
	if (stack->MajorFunction == IRP_MJ_CREATE)
		RtlCopyUnicodeString(&(UNICODE_STRING){ 0, sizeof(last_name), last_name },
				     &stack->FileObject->FileName);
	if (!answer)
		return finish(irp, STATUS_SUCCESS, 0);
	answer[0] = stack->Parameters.DeviceIoControl.IoControlCode;
	answer[1] = stack->MajorFunction;
	return finish(irp, STATUS_SUCCESS, 2 * sizeof(*answer));
}

static void a_link_leads_to_the_top_of_a_devices_stack(struct kunit *test)
{
	PUNICODE_STRING link = NAME(L"\\DosDevices\\Served"), name = NAME(L"\\Device\\Served");
	PDRIVER_OBJECT driver = bare_driver(test);
	PDEVICE_OBJECT device = new_device(test, driver, name), below;
	PDEVICE_OBJECT filter = new_device(test, driver, NULL);
	HANDLE handle, event;
	ULONG answer[2];
	void *file;

	for (int i = 0; i <= IRP_MJ_MAXIMUM_FUNCTION; i++)
		driver->MajorFunction[i] = serve;
	KUNIT_EXPECT_EQ(test, IoCreateSymbolicLink(link, NAME(L"Served")),
			STATUS_OBJECT_PATH_SYNTAX_BAD);
	EXPECT_OK(test, IoCreateSymbolicLink(link, name));
	EXPECT_OK(test, IoAttachDevice(filter, link, &below));
	KUNIT_EXPECT_PTR_EQ(test, below, device);
	ASSERT_OK(test, ZwOpenFile(&handle, READ_WRITE, NAMED(L"\\??\\Served\\rest", 0), &result, 0,
				   0));
	KUNIT_EXPECT_MEMEQ(test, last_name, L"\\rest", 12);
	EXPECT_OK(test,
		  ObReferenceObjectByHandle(handle, 0, *IoFileObjectType, KernelMode, &file, NULL));
	KUNIT_EXPECT_TRUE(test, IoGetRelatedDeviceObject(file) == filter && last_device == filter);
	ObDereferenceObject(file);

	ZwCreateEvent(&event, EVENT_ALL_ACCESS, NULL, NotificationEvent, FALSE);
	EXPECT_OK(test, ZwFsControlFile(handle, event, NULL, NULL, &result, 0x90040, NULL, 0,
					answer, sizeof(answer)));
	EXPECT_OK(test, ZwWaitForSingleObject(event, FALSE, &IN_MS(0)));
	KUNIT_EXPECT_TRUE(test, answer[0] == 0x90040 && answer[1] == IRP_MJ_FILE_SYSTEM_CONTROL);
	/* Only a synchronous file has a position. */
	KUNIT_EXPECT_EQ(test, ZwReadFile(handle, NULL, NULL, NULL, &result, answer, 1, NULL, NULL),
			STATUS_INVALID_PARAMETER);
	ZwClose(event);
	KUNIT_EXPECT_EQ(test, ZwReadFile(handle, event, NULL, NULL, &result, answer, 1, NULL, NULL),
			STATUS_INVALID_HANDLE);
	ZwClose(handle);

	KUNIT_EXPECT_EQ(test, IoDeleteSymbolicLink(name), STATUS_OBJECT_TYPE_MISMATCH);
	EXPECT_OK(test, IoDeleteSymbolicLink(link));
	KUNIT_EXPECT_EQ(test, IoDeleteSymbolicLink(link), STATUS_OBJECT_NAME_NOT_FOUND);
	ntmm_driver_unload(driver);
}

static NTSTATUS create(HANDLE *handle, POBJECT_ATTRIBUTES name, ACCESS_MASK access,
		       ULONG disposition, ULONG options)
{
	return ZwCreateFile(handle, access, name, &result, NULL, FILE_ATTRIBUTE_NORMAL,
			    FILE_SHARE_READ, disposition, options | SYNCHRONOUS, NULL, 0);
}

static void expect_contents(struct kunit *test, const char *wanted)
{
	struct file *file = ntmm_open_path("/ntmm_kunit.txt", O_RDONLY, 0);
	char text[16] = "";
	loff_t start = 0;

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, file);
	kernel_read(file, text, sizeof(text) - 1, &start);
	KUNIT_EXPECT_STREQ(test, text, wanted);
	fput(file);
}

static void linux_sees_what_a_driver_does_to_a_file(struct kunit *test)
{
	LARGE_INTEGER end = { { FILE_WRITE_TO_END_OF_FILE, -1 } };
	OBJECT_ATTRIBUTES inside = *NAMED(FILE_NAME, 0);
	FILE_NETWORK_OPEN_INFORMATION facts;
	FILE_BASIC_INFORMATION basic;
	HANDLE file, second;
	u64 number;

	ASSERT_OK(test, create(&inside.RootDirectory, NAMED(FOLDER, 0), GENERIC_READ, FILE_OPEN,
			       FILE_DIRECTORY_FILE));
	ASSERT_OK(test, create(&file, &inside, READ_WRITE, FILE_SUPERSEDE, 0));
	EXPECT_OK(test, ZwWriteFile(file, NULL, NULL, NULL, &result, "abcdef", 6, NULL, NULL));
	EXPECT_OK(test, ZwSetInformationFile(file, &result, &PA(4), 8, FileAllocationInformation));
	EXPECT_OK(test, ZwWriteFile(file, NULL, NULL, NULL, &result, "XY", 2, &end, NULL));
	EXPECT_OK(test, ZwFlushBuffersFile(file, &result));
	expect_contents(test, "abcdXY");

	EXPECT_OK(test, ZwQueryInformationFile(file, &result, &facts, sizeof(facts),
					       FileNetworkOpenInformation));
	EXPECT_OK(test, ZwQueryInformationFile(file, &result, &basic, sizeof(basic),
					       FileBasicInformation));
	KUNIT_EXPECT_TRUE(test, facts.EndOfFile.QuadPart == 6 &&
			  basic.LastWriteTime.QuadPart == facts.LastWriteTime.QuadPart);
	EXPECT_OK(test, ZwQueryInformationFile(file, &result, &number, 8, FileInternalInformation));
	KUNIT_EXPECT_NE(test, number, 0);
	EXPECT_OK(test,
		  ZwQueryInformationFile(file, &result, &number, 8, FileAlignmentInformation));
	KUNIT_EXPECT_TRUE(test, result.Information == 4 && !(u32)number);
	KUNIT_EXPECT_EQ(test,
			ZwQueryInformationFile(file, &result, &basic, 8, FileBasicInformation),
			STATUS_INFO_LENGTH_MISMATCH);
	KUNIT_EXPECT_EQ(test,
			ZwSetInformationFile(file, &result, &PA(-1), 8, FileEndOfFileInformation),
			STATUS_INVALID_PARAMETER);

	KUNIT_EXPECT_EQ(test, create(&second, &inside, READ_WRITE, FILE_OVERWRITE, 0),
			STATUS_SHARING_VIOLATION);
	expect_contents(test, "abcdXY");
	ZwClose(file);
	ASSERT_OK(test, create(&file, &inside, FILE_APPEND_DATA | SYNCHRONIZE, FILE_OVERWRITE, 0));
	KUNIT_EXPECT_EQ(test, result.Information, FILE_OVERWRITTEN);
	expect_contents(test, "");
	KUNIT_EXPECT_EQ(test, ZwReadFile(file, NULL, NULL, NULL, &result, &number, 1, NULL, NULL),
			STATUS_ACCESS_DENIED);
	ZwClose(file);
	ZwClose(inside.RootDirectory);
}

static const struct refusal {
	const char *name;
	const WCHAR *path;
	ULONG disposition, options;
	NTSTATUS status;
} refusals[] = {
	{ "an absent file", FOLDER L"absent", FILE_OPEN, 0, STATUS_OBJECT_NAME_NOT_FOUND },
	{ "an absent folder", FOLDER L"absent\\a", FILE_CREATE, 0, STATUS_OBJECT_PATH_NOT_FOUND },
	{ "a file as a folder", FOLDER L"init\\a", FILE_OPEN, 0, STATUS_OBJECT_PATH_NOT_FOUND },
	{ "no folder", FOLDER L"init", FILE_OPEN, FILE_DIRECTORY_FILE, STATUS_NOT_A_DIRECTORY },
	{ "a folder", FOLDER L"dev", FILE_OPEN, FILE_NON_DIRECTORY_FILE,
	  STATUS_FILE_IS_A_DIRECTORY },
	{ "a name that is taken", FOLDER L"init", FILE_CREATE, 0, STATUS_OBJECT_NAME_COLLISION },
	{ "a device of Linux's", FOLDER L"dev\\null", FILE_OPEN, 0, STATUS_ACCESS_DENIED },
	{ "a step upwards", FOLDER L"dev\\..\\init", FILE_OPEN, 0, STATUS_OBJECT_NAME_INVALID },
	{ "an absent device", L"\\Device\\Absent", FILE_OPEN, 0, STATUS_OBJECT_NAME_NOT_FOUND },
	{ "an absent link", L"\\??\\Absent", FILE_OPEN, 0, STATUS_OBJECT_NAME_NOT_FOUND },
	{ "an event", L"\\KernelObjects\\LowMemoryCondition", FILE_OPEN, 0,
	  STATUS_OBJECT_TYPE_MISMATCH },
	{ "no name", L"", FILE_OPEN, 0, STATUS_OBJECT_NAME_INVALID },
	{ "an unknown disposition", FOLDER L"init", 6, 0, STATUS_INVALID_PARAMETER },
	{ "deletion on close", FOLDER L"init", FILE_OPEN, FILE_DELETE_ON_CLOSE,
	  STATUS_NOT_SUPPORTED },
};

TABLE(refusals);

static void an_open_says_why_it_fails(struct kunit *test)
{
	const struct refusal *row = test->param_value;
	UNICODE_STRING name;
	OBJECT_ATTRIBUTES attributes = { sizeof(attributes), NULL, &name };
	HANDLE handle;

	RtlInitUnicodeString(&name, row->path);
	KUNIT_EXPECT_EQ(test,
			create(&handle, &attributes, GENERIC_READ | SYNCHRONIZE, row->disposition,
			       row->options),
			row->status);
}

static NTSTATUS open_status;

static NTSTATUS refuse(PDEVICE_OBJECT device, PIRP irp)
{
	return finish(irp, open_status, 0);
}

static void a_drivers_status_becomes_linuxs_error(struct kunit *test)
{
	static const int errors[][2] = {
		{ STATUS_OBJECT_NAME_NOT_FOUND, ENXIO }, { STATUS_NOT_SUPPORTED, EOPNOTSUPP },
		{ STATUS_SHARING_VIOLATION, EBUSY }, { STATUS_CANCELLED, ECANCELED },
		{ STATUS_IO_TIMEOUT, ETIMEDOUT }, { STATUS_DISK_FULL, ENOSPC },
		{ STATUS_NO_MEMORY, ENOMEM }, { STATUS_UNSUCCESSFUL, EIO },
	};
	PUNICODE_STRING link = NAME(L"\\??\\Refuser"), name = NAME(L"\\Device\\Refuser");
	PDRIVER_OBJECT driver = bare_driver(test);
	WCHAR text[300] = L"\\??\\";

	driver->MajorFunction[IRP_MJ_CREATE] = refuse;
	new_device(test, driver, name);
	EXPECT_OK(test, IoCreateSymbolicLink(link, name));
	for (int i = 0; i < ARRAY_SIZE(errors); i++) {
		open_status = errors[i][0];
		KUNIT_EXPECT_EQ(test, PTR_ERR(ntmm_open_path("/dev/ntmm/Refuser", O_RDONLY, 0)),
				-errors[i][1]);
	}
	IoDeleteSymbolicLink(link);
	memset16(text + 4, 'a', ARRAY_SIZE(text) - 5);
	KUNIT_EXPECT_EQ(test, IoCreateSymbolicLink(NAME(text), name), STATUS_NAME_TOO_LONG);
	ntmm_driver_unload(driver);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(an_open_has_to_allow_what_the_others_do),
	KUNIT_CASE(a_link_leads_to_the_top_of_a_devices_stack),
	KUNIT_CASE(linux_sees_what_a_driver_does_to_a_file),
	KUNIT_CASE_PARAM(an_open_says_why_it_fails, refusals_gen_params),
	KUNIT_CASE(a_drivers_status_becomes_linuxs_error),
	{}
};

SUITE("files", cases);
