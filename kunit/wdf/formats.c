// SPDX-License-Identifier: GPL-2.0
/* What the lower driver gets from each method that formats a request, and what comes back. */
#include "clerk.h"

#define OFFSET	0x123456789LL

static WDFIOTARGET target;
static WDFMEMORY memory;
static char *text;

static char *buffer_below(PIRP irp, ULONG how)
{
	if (how == DO_BUFFERED_IO)
		return irp->AssociatedIrp.SystemBuffer;
	return how == DO_DIRECT_IO ? map_mdl(irp->MdlAddress) : irp->UserBuffer;
}

/* The lower driver notes its input, and answers "XY". */
static NTSTATUS answer(PIRP irp)
{
	static const ULONG outputs[] = { DO_BUFFERED_IO, DO_DIRECT_IO, DO_DIRECT_IO, 0 };
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	typeof(stack->Parameters.DeviceIoControl) *control = &stack->Parameters.DeviceIoControl;
	ULONG method = control->IoControlCode & 3, length = stack->Parameters.Read.Length;
	UCHAR major = stack->MajorFunction;

	if (major == IRP_MJ_READ || major == IRP_MJ_WRITE) {
		char *data = buffer_below(irp, rig.below_flags);

		KUNIT_EXPECT_EQ(rig.test, stack->Parameters.Read.ByteOffset.QuadPart, OFFSET);
		if (major == IRP_MJ_READ)
			memcpy(data, "XY", 2);
		rig_note("%x(%.*s,%u)", major, major == IRP_MJ_READ ? 0 : length, data, length);
	} else {
		rig_note("%x(%.*s,%u)", major, control->InputBufferLength,
			 (char *)(method == METHOD_NEITHER ? control->Type3InputBuffer :
							     irp->AssociatedIrp.SystemBuffer),
			 control->OutputBufferLength);
		memcpy(buffer_below(irp, outputs[method]), "XY", 2);
	}
	return finish(irp, STATUS_BUFFER_OVERFLOW, 2);
}

static void start(struct kunit *test, ULONG flags)
{
	rig.below = answer;
	rig.below_flags = flags;
	clerk_start(PARALLEL);
	target = WdfDeviceGetIoTarget(rig.device);
	ASSERT_OK(test, WdfMemoryCreate(NULL, NonPagedPoolNx, 0, 11, &memory, (void **)&text));
	strscpy(text, "0123456789", 11);
}

/* The input is "123", and the output is over "5678". */
static WDFMEMORY_OFFSET input_part = { 1, 3 }, output_part = { 5, 4 };

static const struct format {
	const char *name;
	WDF_REQUEST_TYPE type;
	ULONG how;		/* the lower device's flags, or a control's method */
	const char *seen;
} formats[] = {
	{ "buffered read", WdfRequestTypeRead, DO_BUFFERED_IO, "3(,4)" },
	{ "direct read", WdfRequestTypeRead, DO_DIRECT_IO, "3(,4)" },
	{ "neither read", WdfRequestTypeRead, 0, "3(,4)" },
	{ "buffered write", WdfRequestTypeWrite, DO_BUFFERED_IO, "4(123,3)" },
	{ "direct write", WdfRequestTypeWrite, DO_DIRECT_IO, "4(123,3)" },
	{ "neither write", WdfRequestTypeWrite, 0, "4(123,3)" },
	{ "buffered", WdfRequestTypeDeviceControl, METHOD_BUFFERED, "e(123,4)" },
	{ "out direct", WdfRequestTypeDeviceControl, METHOD_OUT_DIRECT, "e(123,4)" },
	{ "neither", WdfRequestTypeDeviceControl, METHOD_NEITHER, "e(123,4)" },
	{ "internal buffered", WdfRequestTypeDeviceControlInternal, METHOD_BUFFERED, "f(123,4)" },
	{ "internal neither", WdfRequestTypeDeviceControlInternal, METHOD_NEITHER, "f(123,4)" },
};

TABLE(formats);

static bool is_transfer(const struct format *row)
{
	return row->type == WdfRequestTypeRead || row->type == WdfRequestTypeWrite;
}

static void expect_exchange(struct kunit *test, const struct format *row)
{
	EXPECT_TRACE(test, row->seen);
	KUNIT_EXPECT_STREQ(test, text, row->type == WdfRequestTypeWrite ? "0123456789" :
									  "01234XY789");
	strscpy(text, "0123456789", 11);
}

static NTSTATUS format(const struct format *row, WDFREQUEST request)
{
	LONGLONG offset = OFFSET;

	switch (row->type) {
	case WdfRequestTypeRead:
		return WdfIoTargetFormatRequestForRead(target, request, memory, &output_part,
						       &offset);
	case WdfRequestTypeWrite:
		return WdfIoTargetFormatRequestForWrite(target, request, memory, &input_part,
							&offset);
	case WdfRequestTypeDeviceControl:
		return WdfIoTargetFormatRequestForIoctl(target, request, CODE(row->how), memory,
							&input_part, memory, &output_part);
	default:
		return WdfIoTargetFormatRequestForInternalIoctl(target, request, CODE(row->how),
								memory, &input_part, memory,
								&output_part);
	}
}

static void keep_result(WDFREQUEST request, WDFIOTARGET from, PWDF_REQUEST_COMPLETION_PARAMS result,
			WDFCONTEXT copy)
{
	EXPECT_SAME(rig.test, from, target);
	*(PWDF_REQUEST_COMPLETION_PARAMS)copy = *result;
}

static void expect_result(struct kunit *test, const struct format *row,
			  const WDF_REQUEST_COMPLETION_PARAMS *result)
{
	const typeof(result->Parameters.Ioctl) *control = &result->Parameters.Ioctl;
	const typeof(result->Parameters.Read) *transfer = &result->Parameters.Read;

	KUNIT_EXPECT_EQ(test, result->Type, row->type);
	EXPECT_STATUS(test, result->IoStatus.Status, STATUS_BUFFER_OVERFLOW);
	KUNIT_EXPECT_EQ(test, result->IoStatus.Information, 2);
	if (is_transfer(row)) {
		KUNIT_EXPECT_TRUE(test, transfer->Buffer == memory && transfer->Length == 2);
		KUNIT_EXPECT_EQ(test, transfer->Offset, row->type == WdfRequestTypeRead ? 5 : 1);
		return;
	}
	KUNIT_EXPECT_EQ(test, control->IoControlCode, CODE(row->how));
	KUNIT_EXPECT_TRUE(test, control->Input.Buffer == memory && control->Input.Offset == 1);
	KUNIT_EXPECT_TRUE(test, control->Output.Buffer == memory && control->Output.Offset == 5);
	KUNIT_EXPECT_EQ(test, control->Output.Length, 2);
}

static void format_and_send(struct kunit *test, const struct format *row, WDFREQUEST request)
{
	WDF_REQUEST_COMPLETION_PARAMS result = {};

	EXPECT_OK(test, format(row, request));
	WdfRequestSetCompletionRoutine(request, keep_result, &result);
	KUNIT_EXPECT_TRUE(test, WdfRequestSend(request, target, WDF_NO_SEND_OPTIONS));
	expect_exchange(test, row);
	expect_result(test, row, &result);
	WDF_REQUEST_COMPLETION_PARAMS_INIT(&result);
	WdfRequestGetCompletionParams(request, &result);
	expect_result(test, row, &result);
	EXPECT_STATUS(test, WdfRequestGetStatus(request), STATUS_BUFFER_OVERFLOW);
}

static void a_formatted_request_suits_the_lower_device(struct kunit *test)
{
	const struct format *row = test->param_value;
	WDF_REQUEST_REUSE_PARAMS reuse;
	WDFREQUEST request;
	void *own;

	start(test, is_transfer(row) ? row->how : 0);
	ASSERT_OK(test, WdfRequestCreate(NULL, target, &request));
	format_and_send(test, row, request);
	WDF_REQUEST_REUSE_PARAMS_INIT(&reuse, WDF_REQUEST_REUSE_NO_FLAGS, STATUS_NOT_SUPPORTED);
	EXPECT_OK(test, WdfRequestReuse(request, &reuse));
	EXPECT_STATUS(test, WdfRequestGetStatus(request), STATUS_NOT_SUPPORTED);
	format_and_send(test, row, request);

	/* One that has arrived gets its own buffers back. */
	clerk_post("a");
	rig_trace();
	format_and_send(test, row, clerk_request('a'));
	EXPECT_OK(test, WdfRequestRetrieveInputBuffer(clerk_request('a'), 0, &own, NULL));
	EXPECT_SAME(test, own, clerk_io('a')->input);
	clerk_complete("a");
	KUNIT_EXPECT_TRUE(test, !clerk_io('a')->irp->MdlAddress &&
				clerk_io('a')->irp->UserBuffer == clerk_io('a')->output);
}

static NTSTATUS exchange(const struct format *row, WDFREQUEST request, PWDF_MEMORY_DESCRIPTOR input,
			 PWDF_MEMORY_DESCRIPTOR output, ULONG_PTR *bytes)
{
	LONGLONG offset = OFFSET;

	switch (row->type) {
	case WdfRequestTypeRead:
		return WdfIoTargetSendReadSynchronously(target, request, output, &offset, NULL,
							bytes);
	case WdfRequestTypeWrite:
		return WdfIoTargetSendWriteSynchronously(target, request, input, &offset, NULL,
							 bytes);
	case WdfRequestTypeDeviceControl:
		return WdfIoTargetSendIoctlSynchronously(target, request, CODE(row->how), input,
							 output, NULL, bytes);
	default:
		return WdfIoTargetSendInternalIoctlSynchronously(target, request, CODE(row->how),
								 input, output, NULL, bytes);
	}
}

/* Describe @part of the memory in each of the three ways. */
static void describe(struct kunit *test, PWDFMEMORY_OFFSET part, WDF_MEMORY_DESCRIPTOR ways[3])
{
	PMDL mdl = IoAllocateMdl(text + part->BufferOffset, part->BufferLength, FALSE, FALSE, NULL);

	KUNIT_ASSERT_NOT_NULL(test, mdl);
	MmBuildMdlForNonPagedPool(mdl);
	WDF_MEMORY_DESCRIPTOR_INIT_MDL(&ways[0], mdl, part->BufferLength);
	WDF_MEMORY_DESCRIPTOR_INIT_BUFFER(&ways[1], text + part->BufferOffset, part->BufferLength);
	WDF_MEMORY_DESCRIPTOR_INIT_HANDLE(&ways[2], memory, part);
}

static void a_synchronous_method_takes_each_kind_of_descriptor(struct kunit *test)
{
	const struct format *row = test->param_value;
	WDF_MEMORY_DESCRIPTOR inputs[3], outputs[3];
	WDFREQUEST requests[3] = {};

	start(test, is_transfer(row) ? row->how : 0);
	describe(test, &input_part, inputs);
	describe(test, &output_part, outputs);
	EXPECT_OK(test, WdfRequestCreate(NULL, target, &requests[1]));
	clerk_post("a");
	rig_trace();
	requests[2] = clerk_request('a');
	for (int i = 0; i < ARRAY_SIZE(requests); i++) {
		ULONG_PTR bytes = 0;

		EXPECT_STATUS(test, exchange(row, requests[i], &inputs[i], &outputs[i], &bytes),
			      STATUS_BUFFER_OVERFLOW);
		KUNIT_EXPECT_EQ(test, bytes, 2);
		expect_exchange(test, row);
	}
	EXPECT_FATE(test, 'a', STATUS_PENDING);
	IoFreeMdl(inputs[0].u.MdlType.Mdl);
	IoFreeMdl(outputs[0].u.MdlType.Mdl);
}

static NTSTATUS note_arguments(PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);

	rig_note("%x(%s,%s,%x,%s)", stack->MajorFunction,
		 (char *)stack->Parameters.Others.Argument1,
		 (char *)stack->Parameters.Others.Argument2,
		 stack->Parameters.DeviceIoControl.IoControlCode,
		 (char *)stack->Parameters.Others.Argument4);
	return finish(irp, STATUS_SUCCESS, 6);
}

static void other_arguments_are_passed_as_addresses(struct kunit *test)
{
	WDFMEMORY_OFFSET parts[] = { { 7 }, { 8 }, { 9 } };
	IO_STACK_LOCATION stack = { IRP_MJ_FLUSH_BUFFERS };
	WDF_MEMORY_DESCRIPTOR given[3];
	WDFREQUEST request;
	ULONG_PTR bytes;

	start(test, 0);
	rig.below = note_arguments;
	for (int i = 0; i < ARRAY_SIZE(given); i++)
		WDF_MEMORY_DESCRIPTOR_INIT_HANDLE(&given[i], memory, &parts[i]);
	EXPECT_OK(test, WdfIoTargetSendInternalIoctlOthersSynchronously(target, NULL, 0x43,
									&given[0], &given[1],
									&given[2], NULL, &bytes));
	KUNIT_EXPECT_EQ(test, bytes, 6);
	ASSERT_OK(test, WdfRequestCreate(NULL, target, &request));
	EXPECT_OK(test, WdfIoTargetFormatRequestForInternalIoctlOthers(target, request, 0x47,
								       memory, &parts[2], memory,
								       &parts[1], memory,
								       &parts[0]));
	KUNIT_EXPECT_TRUE(test, WdfRequestSend(request, target, NULL));
	EXPECT_TRACE(test, "f(789,89,43,9) f(9,89,47,789)");

	stack.Parameters.Others = (typeof(stack.Parameters.Others)){ "a", "b", (void *)5, "c" };
	ASSERT_OK(test, WdfRequestCreate(NULL, target, &request));
	WdfRequestWdmFormatUsingStackLocation(request, &stack);
	KUNIT_EXPECT_TRUE(test, WdfRequestSend(request, target, NULL));
	EXPECT_TRACE(test, "9(a,b,5,c)");
}

static void a_format_keeps_its_memory_and_stays_inside_it(struct kunit *test)
{
	WDFMEMORY_OFFSET beyond = { 8, 4 };
	WDFREQUEST request;

	start(test, DO_BUFFERED_IO);
	ASSERT_OK(test, WdfRequestCreate(NULL, target, &request));
	KUNIT_EXPECT_FALSE(test, NT_SUCCESS(WdfIoTargetFormatRequestForRead(target, request, memory,
									    &beyond, NULL)));
	expect_report(test, "WdfIoTargetFormatRequestForRead", "", NULL);
	EXPECT_OK(test, WdfIoTargetFormatRequestForRead(target, request, memory, NULL, NULL));
	WdfObjectDelete(rig_watch(memory, "memory"));
	EXPECT_TRACE(test, "clean(memory)");
	WdfObjectDelete(request);
	EXPECT_TRACE(test, "destroy(memory)");
}

static void expect_own_buffer(WDFREQUEST request, WDFIOTARGET from,
			      PWDF_REQUEST_COMPLETION_PARAMS result, WDFCONTEXT own)
{
	void *buffer = NULL;

	EXPECT_OK(rig.test, WdfRequestRetrieveInputBuffer(request, 1, &buffer, NULL));
	EXPECT_SAME(rig.test, buffer, own);
	WdfRequestComplete(request, STATUS_END_OF_FILE);
}

static void a_format_outlasts_a_refusal_and_ends_with_the_answer(struct kunit *test)
{
	const struct format row = { "", WdfRequestTypeDeviceControl, METHOD_BUFFERED, "e(123,4)" };
	WDFREQUEST request;

	start(test, 0);
	clerk_post("a");
	rig_trace();
	request = clerk_request('a');
	EXPECT_OK(test, format(&row, request));
	WdfRequestSetCompletionRoutine(request, expect_own_buffer, clerk_io('a')->input);
	WdfIoTargetPurge(target, WdfIoTargetPurgeIo);
	KUNIT_EXPECT_FALSE(test, WdfRequestSend(request, target, NULL));
	EXPECT_OK(test, WdfIoTargetStart(target));
	KUNIT_EXPECT_TRUE(test, WdfRequestSend(request, target, NULL));
	expect_exchange(test, &row);
	EXPECT_FATE(test, 'a', STATUS_END_OF_FILE);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(a_formatted_request_suits_the_lower_device, formats_gen_params),
	KUNIT_CASE_PARAM(a_synchronous_method_takes_each_kind_of_descriptor, formats_gen_params),
	KUNIT_CASE(other_arguments_are_passed_as_addresses),
	KUNIT_CASE(a_format_keeps_its_memory_and_stays_inside_it),
	KUNIT_CASE(a_format_outlasts_a_refusal_and_ends_with_the_answer),
	{}
};

RIG_SUITE("wdf_formats", cases);
