// SPDX-License-Identifier: GPL-2.0
/* What a driver can ask about a request: its parameters, and each kind of buffer. */
#include <linux/mman.h>
#include <linux/uaccess.h>

#include "clerk.h"

#define INPUT_BYTES	5
#define OUTPUT_BYTES	9

/* Which of the sender's buffers the driver gets, and how. */
enum place { NOWHERE, INPUT, OUTPUT, RAW_INPUT, RAW_OUTPUT };

static const struct passing {
	const char *name;
	UCHAR major;
	ULONG how;		/* a WDF_DEVICE_IO_TYPE, or a control's method */
	KPROCESSOR_MODE mode;
	enum place input, output;
} passings[] = {
	{ "buffered read", IRP_MJ_READ, WdfDeviceIoBuffered, UserMode, NOWHERE, OUTPUT },
	{ "buffered write", IRP_MJ_WRITE, WdfDeviceIoBuffered, UserMode, INPUT, NOWHERE },
	{ "direct read", IRP_MJ_READ, WdfDeviceIoDirect, UserMode, NOWHERE, OUTPUT },
	{ "direct write", IRP_MJ_WRITE, WdfDeviceIoDirect, UserMode, INPUT, NOWHERE },
	{ "neither read", IRP_MJ_READ, WdfDeviceIoNeither, UserMode },
	{ "neither write", IRP_MJ_WRITE, WdfDeviceIoNeither, UserMode },
	{ "kernel's read", IRP_MJ_READ, WdfDeviceIoNeither, KernelMode, NOWHERE, RAW_OUTPUT },
	{ "kernel's write", IRP_MJ_WRITE, WdfDeviceIoNeither, KernelMode, RAW_INPUT, NOWHERE },
	{ "buffered", IRP_MJ_DEVICE_CONTROL, METHOD_BUFFERED, UserMode, INPUT, INPUT },
	{ "in direct", IRP_MJ_DEVICE_CONTROL, METHOD_IN_DIRECT, UserMode, INPUT, OUTPUT },
	{ "out direct", IRP_MJ_DEVICE_CONTROL, METHOD_OUT_DIRECT, UserMode, INPUT, OUTPUT },
	{ "neither", IRP_MJ_DEVICE_CONTROL, METHOD_NEITHER, UserMode },
	{ "kernel's neither", IRP_MJ_DEVICE_CONTROL, METHOD_NEITHER, KernelMode, RAW_INPUT,
	  RAW_OUTPUT },
	{ "internal neither", IRP_MJ_INTERNAL_DEVICE_CONTROL, METHOD_NEITHER, UserMode, RAW_INPUT,
	  RAW_OUTPUT },
};

TABLE(passings);

static const struct direction {
	NTSTATUS (*buffer)(WDFREQUEST request, size_t minimum, PVOID *buffer, size_t *length);
	NTSTATUS (*memory)(WDFREQUEST request, WDFMEMORY *memory);
	NTSTATUS (*mdl)(WDFREQUEST request, PMDL *mdl);
	NTSTATUS (*unsafe)(WDFREQUEST request, size_t minimum, PVOID *buffer, size_t *length);
	size_t bytes;
} directions[] = {
	{ WdfRequestRetrieveInputBuffer, WdfRequestRetrieveInputMemory,
	  WdfRequestRetrieveInputWdmMdl, WdfRequestRetrieveUnsafeUserInputBuffer, INPUT_BYTES },
	{ WdfRequestRetrieveOutputBuffer, WdfRequestRetrieveOutputMemory,
	  WdfRequestRetrieveOutputWdmMdl, WdfRequestRetrieveUnsafeUserOutputBuffer, OUTPUT_BYTES },
};

static WDF_DEVICE_IO_TYPE io_type;

static void in_caller_context(WDFDEVICE device, WDFREQUEST request)
{
	clerk_letter(request);
}

static NTSTATUS set_up(PWDFDEVICE_INIT init)
{
	WdfDeviceInitSetIoType(init, io_type);
	WdfDeviceInitSetIoInCallerContextCallback(init, in_caller_context);
	return STATUS_SUCCESS;
}

/* Requests then stay where EvtIoInCallerContext has left them. */
static void start(WDF_DEVICE_IO_TYPE type)
{
	io_type = type;
	rig.on_init = set_up;
	clerk_start(PARALLEL);
}

static bool is_transfer(const struct passing *row)
{
	return row->major == IRP_MJ_READ || row->major == IRP_MJ_WRITE;
}

static WDFREQUEST post(const struct passing *row, ULONG input, ULONG output)
{
	struct rig_io *io = rig_prepare(NULL, row->major, CODE(row->how), input, output);

	io->irp->RequestorMode = row->mode;
	rig_send(clerk_name('a', io));
	return clerk_request('a');
}

static void expect_failure(struct kunit *test, WDFREQUEST request, const struct direction *way,
			   NTSTATUS status)
{
	void *buffer = &buffer;
	size_t length = 1;
	WDFMEMORY memory;

	EXPECT_STATUS(test, way->buffer(request, 0, &buffer, &length), status);
	KUNIT_EXPECT_TRUE(test, !buffer && !length);
	EXPECT_STATUS(test, way->memory(request, &memory), status);
}

static void expect_buffer(struct kunit *test, const struct direction *way, enum place place)
{
	u8 *wanted = place == INPUT || place == RAW_INPUT ? clerk_io('a')->input :
							    clerk_io('a')->output;
	WDFREQUEST request = clerk_request('a');
	bool has_mdl = place == INPUT || place == OUTPUT;
	WDFMEMORY memory = NULL;
	size_t length;
	void *buffer;
	PMDL mdl;

	EXPECT_STATUS(test, way->mdl(request, &mdl), has_mdl ? 0 : STATUS_INVALID_DEVICE_REQUEST);
	if (place == NOWHERE) {
		expect_failure(test, request, way, STATUS_INVALID_DEVICE_REQUEST);
		return;
	}
	if (has_mdl)
		KUNIT_EXPECT_TRUE(test, mdl && MmGetMdlByteCount(mdl) == way->bytes &&
					MmGetMdlPfnArray(mdl)[0] == frame_at(wanted));
	EXPECT_STATUS(test, way->buffer(request, way->bytes + 1, &buffer, NULL),
		      STATUS_BUFFER_TOO_SMALL);
	EXPECT_OK(test, way->buffer(request, way->bytes, &buffer, &length));
	KUNIT_EXPECT_TRUE(test, buffer == wanted && length == way->bytes);
	EXPECT_OK(test, way->memory(request, &memory));
	KUNIT_EXPECT_TRUE(test, WdfMemoryGetBuffer(memory, &length) == wanted &&
				length == way->bytes);
}

static void each_kind_of_request_has_its_buffers(struct kunit *test)
{
	const struct passing *row = test->param_value;
	WDFREQUEST request;

	start(is_transfer(row) ? row->how : WdfDeviceIoDirect);
	request = post(row, INPUT_BYTES, OUTPUT_BYTES);
	KUNIT_EXPECT_EQ(test, WdfRequestGetRequestorMode(request), row->mode);
	expect_buffer(test, &directions[0], row->input);
	expect_buffer(test, &directions[1], row->output);
	clerk_complete("a");

	request = post(row, 0, 0);
	if (row->input)
		expect_failure(test, request, &directions[0], STATUS_BUFFER_TOO_SMALL);
	if (row->output)
		expect_failure(test, request, &directions[1], STATUS_BUFFER_TOO_SMALL);
	clerk_complete("a");
}

static void an_unsafe_buffer_is_for_neither_io_before_the_queue(struct kunit *test)
{
	const struct passing *row = test->param_value;
	bool is_neither = row->how == (is_transfer(row) ? WdfDeviceIoNeither : METHOD_NEITHER) &&
			  row->major != IRP_MJ_INTERNAL_DEVICE_CONTROL;
	WDFREQUEST request;
	size_t length;
	void *buffer;

	start(is_transfer(row) ? row->how : WdfDeviceIoNeither);
	request = post(row, INPUT_BYTES, OUTPUT_BYTES);
	for (int i = 0; i < ARRAY_SIZE(directions); i++) {
		const struct direction *way = &directions[i];
		bool works = is_neither && row->major != (i ? IRP_MJ_WRITE : IRP_MJ_READ);

		EXPECT_STATUS(test, way->unsafe(request, way->bytes + 1, &buffer, NULL),
			      works ? STATUS_BUFFER_TOO_SMALL : STATUS_INVALID_DEVICE_REQUEST);
		if (!works)
			continue;
		EXPECT_OK(test, way->unsafe(request, way->bytes, &buffer, &length));
		EXPECT_SAME(test, buffer, i ? clerk_io('a')->output : clerk_io('a')->input);
		KUNIT_EXPECT_EQ(test, length, way->bytes);
	}
	EXPECT_OK(test, WdfDeviceEnqueueRequest(rig.device, request));
	for (int i = 0; i < ARRAY_SIZE(directions); i++)
		EXPECT_STATUS(test, directions[i].unsafe(request, 0, &buffer, NULL),
			      STATUS_INVALID_DEVICE_REQUEST);
}

static void a_requests_memory_ends_with_it(struct kunit *test)
{
	WDFMEMORY memory, again;

	clerk_start(PARALLEL);
	clerk_post("a");
	ASSERT_OK(test, WdfRequestRetrieveOutputMemory(clerk_request('a'), &memory));
	EXPECT_OK(test, WdfRequestRetrieveOutputMemory(clerk_request('a'), &again));
	EXPECT_SAME(test, memory, again);
	clerk_complete("a");
	EXPECT_VIOLATION(test, "0x05", WdfMemoryGetBuffer, memory, NULL);
}

static void lock_from_another_thread(void)
{
	WDFMEMORY memory;

	EXPECT_STATUS(rig.test, WdfRequestProbeAndLockUserBufferForRead(clerk_request('a'),
									clerk_io('a')->input, 1,
									&memory),
		      STATUS_ACCESS_VIOLATION);
}

static void only_the_sender_can_lock_its_memory(struct kunit *test)
{
	WDFREQUEST request;
	WDFMEMORY memory;
	u8 *bytes;

	start(WdfDeviceIoNeither);
	bytes = clerk_post_as('a', IRP_MJ_WRITE, NULL)->input;
	request = clerk_request('a');
	EXPECT_STATUS(test, WdfRequestProbeAndLockUserBufferForRead(request, bytes, 0, &memory),
		      STATUS_INVALID_USER_BUFFER);
	join_thread(test, clerk_begin(lock_from_another_thread));
	EXPECT_OK(test, WdfRequestProbeAndLockUserBufferForWrite(request, bytes + 1, 3, &memory));
	EXPECT_OK(test, WdfMemoryCopyFromBuffer(memory, 0, "abc", 3));
	clerk_complete("a");
	KUNIT_EXPECT_STREQ(test, (char *)bytes + 1, "abc");
}

static void __user *map_for_process(struct kunit *test, unsigned long protection)
{
	unsigned long address = kunit_vm_mmap(test, NULL, 0, PAGES(2), protection,
					      MAP_ANONYMOUS | MAP_PRIVATE, 0);

	KUNIT_ASSERT_TRUE(test, address && !IS_ERR_VALUE(address));
	return (void __user *)address;
}

static NTSTATUS lock_range(const void __user *address, bool write, WDFMEMORY *memory)
{
	WDFREQUEST request = clerk_request('a');
	void *start = (void __force *)address;

	return write ? WdfRequestProbeAndLockUserBufferForWrite(request, start, 4, memory) :
		       WdfRequestProbeAndLockUserBufferForRead(request, start, 4, memory);
}

static void any_range_of_a_process_can_be_locked_until_completion(struct kunit *test)
{
	void __user *writable, *readable;
	WDFMEMORY memory, refused;
	char text[4] = "";
	void *mapped;

	if (IS_ENABLED(CONFIG_UML))
		kunit_skip(test, "UML cannot tell a process's address from the kernel's");
	writable = map_for_process(test, PROT_READ | PROT_WRITE) + PAGE_SIZE - 2;
	readable = map_for_process(test, PROT_READ);
	start(WdfDeviceIoNeither);
	post(&(struct passing){ "", IRP_MJ_DEVICE_CONTROL, METHOD_NEITHER, UserMode }, 0, 0);
	EXPECT_OK(test, lock_range(readable, false, &memory));
	EXPECT_STATUS(test, lock_range(readable, true, &refused), STATUS_ACCESS_VIOLATION);
	EXPECT_STATUS(test, lock_range((void __user *)16, false, &refused),
		      STATUS_ACCESS_VIOLATION);
	EXPECT_STATUS(test, lock_range((void __force __user *)text, false, &refused),
		      STATUS_ACCESS_VIOLATION);

	EXPECT_OK(test, lock_range(writable, true, &memory));
	mapped = WdfMemoryGetBuffer(memory, NULL);
	EXPECT_OK(test, WdfMemoryCopyFromBuffer(memory, 0, "abc", 4));
	KUNIT_EXPECT_EQ(test, copy_from_user(text, writable, 4), 0);
	KUNIT_EXPECT_STREQ(test, text, "abc");
	KUNIT_EXPECT_TRUE(test, is_vmalloc_addr(mapped));
	clerk_complete("a");
	EXPECT_VIOLATION(test, "0x05", WdfMemoryGetBuffer, memory, NULL);
}

static void the_parameters_are_those_of_the_stack_location(struct kunit *test)
{
	WDF_REQUEST_PARAMETERS got;
	PIO_STACK_LOCATION stack;
	WDFREQUEST request;
	struct rig_io *io;

	clerk_start(PARALLEL);
	io = clerk_name('a', rig_prepare(NULL, IRP_MJ_WRITE, 0, 3, 0));
	stack = IoGetNextIrpStackLocation(io->irp);
	memset(&stack->Parameters, 0xff, sizeof(stack->Parameters));
	stack->MinorFunction = 2;
	stack->Parameters.Write.Length = 3;
	stack->Parameters.Write.Key = 7;
	stack->Parameters.Write.ByteOffset.QuadPart = GIB(5);
	rig_send(io);
	request = clerk_request('a');
	WDF_REQUEST_PARAMETERS_INIT(&got);
	WdfRequestGetParameters(request, &got);
	KUNIT_EXPECT_TRUE(test, got.Type == WdfRequestTypeWrite && got.MinorFunction == 2);
	KUNIT_EXPECT_TRUE(test, got.Parameters.Write.Length == 3 && got.Parameters.Write.Key == 7);
	KUNIT_EXPECT_EQ(test, got.Parameters.Write.DeviceOffset, GIB(5));
	KUNIT_EXPECT_EQ(test, WdfRequestGetRequestorProcessId(request),
			(long)PsGetCurrentProcessId());
	KUNIT_EXPECT_FALSE(test, WdfRequestIsFrom32BitProcess(request));
	KUNIT_EXPECT_FALSE(test, WdfRequestIsReserved(request));

	io = clerk_name('b', rig_prepare(NULL, IRP_MJ_INTERNAL_DEVICE_CONTROL, 3, 5, 9));
	rig_send(io);
	WdfRequestGetParameters(clerk_request('b'), &got);
	rig_note("%x:%zu,%zu,%u", got.Type, got.Parameters.DeviceIoControl.InputBufferLength,
		 got.Parameters.DeviceIoControl.OutputBufferLength,
		 got.Parameters.DeviceIoControl.IoControlCode);
	EXPECT_TRACE(test, "got(a) got(b) f:5,9,3");
	EXPECT_SAME(test, got.Parameters.DeviceIoControl.Type3InputBuffer, io->input);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(each_kind_of_request_has_its_buffers, passings_gen_params),
	KUNIT_CASE_PARAM(an_unsafe_buffer_is_for_neither_io_before_the_queue, passings_gen_params),
	KUNIT_CASE(a_requests_memory_ends_with_it),
	KUNIT_CASE(only_the_sender_can_lock_its_memory),
	KUNIT_CASE(any_range_of_a_process_can_be_locked_until_completion),
	KUNIT_CASE(the_parameters_are_those_of_the_stack_location),
	{}
};

RIG_SUITE("wdf_buffers", cases);
