// SPDX-License-Identifier: GPL-2.0
/* Making queues, and an IRP's way to one of them. */
#include "clerk.h"

static const struct creation {
	const char *name;
	WDF_IO_QUEUE_DISPATCH_TYPE type;
	NTSTATUS status;
	bool has_handler, is_default, no_handle, is_short;
	ULONG limit;
} creations[] = {
	{ "no handler", SEQUENTIAL, STATUS_WDF_NO_CALLBACK },
	{ "manual with a handler", MANUAL, STATUS_INVALID_PARAMETER, true },
	{ "type 0", WdfIoQueueDispatchInvalid, STATUS_INVALID_PARAMETER, true },
	{ "type 4", WdfIoQueueDispatchMax, STATUS_INVALID_PARAMETER, true },
	{ "sequential with a limit", SEQUENTIAL, STATUS_INVALID_PARAMETER, true, .limit = 2 },
	{ "manual with a limit", MANUAL, STATUS_INVALID_PARAMETER, .limit = 2 },
	{ "no handle", MANUAL, STATUS_INVALID_PARAMETER_4, .no_handle = true },
	{ "a late default", MANUAL, STATUS_INVALID_DEVICE_STATE, .is_default = true },
	{ "wrong size", MANUAL, STATUS_INFO_LENGTH_MISMATCH, .is_short = true },
};

TABLE(creations);

static void a_bad_configuration_makes_no_queue(struct kunit *test)
{
	const struct creation *row = test->param_value;
	WDF_IO_QUEUE_CONFIG config;
	WDFQUEUE queue = NULL;

	clerk_start_with(NULL);
	WDF_IO_QUEUE_CONFIG_INIT(&config, row->type);
	config.Size -= row->is_short;
	config.DefaultQueue = row->is_default;
	config.EvtIoDefault = row->has_handler ? clerk_got : NULL;
	config.Settings.Parallel.NumberOfPresentedRequests = row->limit;
	EXPECT_REFUSED(test, row->status, WdfIoQueueCreate, rig.device, &config, NULL,
		       row->no_handle ? NULL : &queue);
	KUNIT_EXPECT_TRUE(test, !queue && !WdfDeviceGetDefaultQueue(rig.device));
}

static NTSTATUS add_two_defaults(WDFDEVICE device)
{
	WDF_IO_QUEUE_CONFIG config;

	WDF_IO_QUEUE_CONFIG_INIT_DEFAULT_QUEUE(&config, MANUAL);
	EXPECT_OK(rig.test, WdfIoQueueCreate(device, &config, NULL, WDF_NO_HANDLE));
	EXPECT_REFUSED(rig.test, STATUS_UNSUCCESSFUL, WdfIoQueueCreate, device, &config, NULL,
		       NULL);
	KUNIT_EXPECT_EQ(rig.test, WdfIoQueueGetState(WdfDeviceGetDefaultQueue(device), NULL, NULL),
			0x1f);
	return STATUS_SUCCESS;
}

static void the_one_default_queue_is_held_until_the_start(struct kunit *test)
{
	WDFQUEUE queue;

	rig.on_device = add_two_defaults;
	queue = WdfDeviceGetDefaultQueue(rig_start());
	KUNIT_EXPECT_EQ(test, WdfIoQueueGetState(queue, NULL, NULL), 0xf);
	EXPECT_SAME(test, WdfIoQueueGetDevice(queue), rig.device);
}

static void on_read(WDFQUEUE queue, WDFREQUEST request, size_t length)
{
	rig_note("read(%zu)", length);
	WdfRequestCompleteWithInformation(request, STATUS_SUCCESS, 1);
}

static void a_type_can_have_a_queue_of_its_own(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(PARALLEL);
	WDFQUEUE usual = clerk_start(PARALLEL), reads = clerk_queue(MANUAL), other;

	config.EvtIoDefault = NULL;
	config.EvtIoRead = on_read;
	other = clerk_queue_with(&config);
	EXPECT_OK(test, WdfDeviceConfigureRequestDispatching(rig.device, reads,
							     WdfRequestTypeRead));
	EXPECT_REFUSED(test, STATUS_WDF_BUSY, WdfDeviceConfigureRequestDispatching, rig.device,
		       other, WdfRequestTypeRead);
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_REQUEST, WdfDeviceConfigureRequestDispatching,
		       rig.device, other, WdfRequestTypeWrite);
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_REQUEST, WdfDeviceConfigureRequestDispatching,
		       rig.device, usual, WdfRequestTypeWrite);
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfDeviceConfigureRequestDispatching,
		       rig.device, reads, WdfRequestTypeClose);

	/* Neither of these can be deleted. */
	WdfObjectDelete(usual);
	WdfObjectDelete(reads);
	clerk_post_as('a', IRP_MJ_READ, NULL);
	clerk_post_as('b', IRP_MJ_WRITE, NULL);
	rig_open();
	EXPECT_TRACE(test, "got(b)");
	KUNIT_EXPECT_EQ(test, clerk_take(reads), 'a');
}

static void deleting_a_queue_purges_it(struct kunit *test)
{
	WDFQUEUE queue;

	clerk_start(PARALLEL);
	queue = clerk_queue(MANUAL);
	clerk_post("ab");
	EXPECT_OK(test, WdfRequestForwardToIoQueue(clerk_request('a'), queue));
	EXPECT_OK(test, WdfRequestForwardToIoQueue(clerk_request('b'), queue));
	KUNIT_EXPECT_EQ(test, clerk_take(queue), 'a');
	WdfObjectDelete(queue);
	EXPECT_STATUS(test, rig_wait(clerk_io('a')), STATUS_NO_SUCH_DEVICE);
	EXPECT_FATE(test, 'b', STATUS_CANCELLED);
	EXPECT_TRACE(test, "got(a) got(b) stop(a,0x2)");
}

static void on_write(WDFQUEUE queue, WDFREQUEST request, size_t length)
{
	rig_note("write(%zu)", length);
	WdfRequestCompleteWithInformation(request, STATUS_SUCCESS, 1);
}

static void on_control(WDFQUEUE queue, WDFREQUEST request, size_t output, size_t input, ULONG code)
{
	rig_note("control(%zu,%zu,%x)", output, input, code);
	WdfRequestComplete(request, STATUS_SUCCESS);
}

static void on_internal(WDFQUEUE queue, WDFREQUEST request, size_t output, size_t input, ULONG code)
{
	rig_note("internal(%zu,%zu,%x)", output, input, code);
	WdfRequestComplete(request, STATUS_SUCCESS);
}

static void start_with_all_handlers(bool allow_empty)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(SEQUENTIAL);

	config.AllowZeroLengthRequests = allow_empty;
	config.EvtIoRead = on_read;
	config.EvtIoWrite = on_write;
	config.EvtIoDeviceControl = on_control;
	config.EvtIoInternalDeviceControl = on_internal;
	clerk_start_with(&config);
}

static void each_type_has_its_handler_and_is_pending(struct kunit *test)
{
	start_with_all_handlers(true);
	EXPECT_STATUS(test, rig_read(NULL, 3)->returned, STATUS_PENDING);
	KUNIT_EXPECT_TRUE(test, rig_write(NULL, 0)->irp->PendingReturned);
	rig_control(NULL, 0x40, 5, 7);
	rig_send(rig_prepare(NULL, IRP_MJ_INTERNAL_DEVICE_CONTROL, 0x80, 1, 2));
	EXPECT_TRACE(test, "read(3) write(0) control(7,5,40) internal(2,1,80)");
}

static void an_empty_transfer_succeeds_unseen(struct kunit *test)
{
	struct rig_io *io;

	start_with_all_handlers(false);
	io = rig_read(NULL, 0);
	KUNIT_EXPECT_TRUE(test, !io->result.Status && !io->result.Information);
	rig_control(NULL, 0x40, 0, 0);

	/* That happens only as it leaves the queue. */
	WdfIoQueueStop(clerk.queue, NULL, NULL);
	io = rig_write(NULL, 0);
	KUNIT_EXPECT_FALSE(test, rig_is_done(io));
	WdfIoQueueStart(clerk.queue);
	EXPECT_OK(test, io->result.Status);
	EXPECT_TRACE(test, "control(0,0,40)");
}

static NTSTATUS answer_below(PIRP irp)
{
	rig_note("below(%x)", IoGetCurrentIrpStackLocation(irp)->MajorFunction);
	return finish(irp, STATUS_END_OF_FILE, 0);
}

static const struct stray {
	const char *name;
	bool is_filter, has_queue;
	UCHAR major;
} strays[] = {
	{ "no queue", false, false, IRP_MJ_WRITE },
	{ "no handler", false, true, IRP_MJ_WRITE },
	{ "a flush", false, true, IRP_MJ_FLUSH_BUFFERS },
	{ "a filter with no queue", true, false, IRP_MJ_DEVICE_CONTROL },
	{ "a filter with no handler", true, true, IRP_MJ_WRITE },
	{ "a filter's flush", true, true, IRP_MJ_FLUSH_BUFFERS },
};

TABLE(strays);

static void what_nobody_handles_fails_or_goes_down(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(PARALLEL);
	const struct stray *row = test->param_value;

	config.EvtIoDefault = NULL;
	config.EvtIoRead = on_read;
	rig.on_init = row->is_filter ? clerk_as_filter : NULL;
	rig.below = answer_below;
	clerk_start_with(row->has_queue ? &config : NULL);
	clerk_post_as('a', row->major, NULL);
	EXPECT_FATE(test, 'a', row->is_filter ? STATUS_END_OF_FILE : STATUS_INVALID_DEVICE_REQUEST);
}

static bool is_filter;

static void in_caller_context(WDFDEVICE device, WDFREQUEST request)
{
	EXPECT_SAME(rig.test, device, rig.device);
	clerk.task = current;
	rig_note("caller(%c)", clerk_letter(request));
}

static NTSTATUS ask_for_caller_context(PWDFDEVICE_INIT init)
{
	WdfDeviceInitSetIoInCallerContextCallback(init, in_caller_context);
	return is_filter ? clerk_as_filter(init) : STATUS_SUCCESS;
}

static void start_in_caller_context(bool as_filter, const WDF_IO_QUEUE_CONFIG *config)
{
	is_filter = as_filter;
	rig.on_init = ask_for_caller_context;
	rig.below = answer_below;
	clerk_start_with(config);
}

static NTSTATUS enqueue(char letter)
{
	return WdfDeviceEnqueueRequest(rig.device, clerk_request(letter));
}

static void the_callers_context_comes_before_the_queue(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(SEQUENTIAL);

	config.EvtIoCanceledOnQueue = clerk_unqueued;
	start_in_caller_context(false, &config);
	clerk_post_as('a', IRP_MJ_READ, NULL);
	clerk_post_as('b', IRP_MJ_WRITE, NULL);
	EXPECT_STATUS(test, clerk_post_as('c', IRP_MJ_INTERNAL_DEVICE_CONTROL, NULL)->returned,
		      STATUS_PENDING);
	EXPECT_TRACE(test, "caller(a) caller(b) caller(c)");
	EXPECT_SAME(test, clerk.task, current);
	KUNIT_EXPECT_NULL(test, WdfRequestGetIoQueue(clerk_request('a')));
	EXPECT_STATUS(test, WdfRequestUnmarkCancelable(clerk_request('a')),
		      STATUS_INVALID_DEVICE_REQUEST);
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_REQUEST, WdfRequestForwardToIoQueue,
		       clerk_request('a'), clerk.queue);

	EXPECT_OK(test, enqueue('a'));
	EXPECT_OK(test, enqueue('b'));
	rig_cancel(clerk_io('b'));
	EXPECT_TRACE(test, "got(a) unqueued(b)");
	EXPECT_REFUSED(test, STATUS_INVALID_DEVICE_REQUEST, WdfDeviceEnqueueRequest, rig.device,
		       clerk_request('a'));
	WdfIoQueueDrain(clerk.queue, NULL, NULL);
	EXPECT_STATUS(test, enqueue('c'), STATUS_WDF_BUSY);
	clerk_complete("abc");
	EXPECT_FATE(test, 'c', STATUS_SUCCESS);
}

static void with_no_queue_enqueuing_fails(struct kunit *test)
{
	start_in_caller_context(false, NULL);
	clerk_post("a");
	EXPECT_STATUS(test, enqueue('a'), STATUS_INVALID_DEVICE_REQUEST);
	clerk_complete("a");
	EXPECT_FATE(test, 'a', STATUS_SUCCESS);
}

static void with_no_queue_a_filter_enqueues_below(struct kunit *test)
{
	start_in_caller_context(true, NULL);
	clerk_post("a");
	EXPECT_OK(test, enqueue('a'));
	EXPECT_FATE(test, 'a', STATUS_END_OF_FILE);
}

static WDFQUEUE chosen;

static NTSTATUS note_return(PDEVICE_OBJECT device, PIRP irp, void *context)
{
	rig_note("back");
	if (irp->PendingReturned)
		IoMarkIrpPending(irp);
	return STATUS_SUCCESS;
}

static NTSTATUS preprocess(WDFDEVICE device, PIRP irp)
{
	UCHAR major = IoGetCurrentIrpStackLocation(irp)->MajorFunction;

	rig_note("pre(%x)", major);
	if (major == IRP_MJ_FLUSH_BUFFERS)
		return finish(irp, STATUS_NO_MORE_ENTRIES, 0);
	if (major == IRP_MJ_READ) {
		IoCopyCurrentIrpStackLocationToNext(irp);
		IoSetCompletionRoutine(irp, note_return, NULL, TRUE, TRUE, TRUE);
	} else {
		IoSkipCurrentIrpStackLocation(irp);
	}
	if (major != IRP_MJ_WRITE)
		return WdfDeviceWdmDispatchPreprocessedIrp(device, irp);
	return WdfDeviceWdmDispatchIrpToIoQueue(device, irp, chosen,
						WDF_DISPATCH_IRP_TO_IO_QUEUE_PREPROCESSED_IRP);
}

static NTSTATUS ask_to_preprocess(PWDFDEVICE_INIT init)
{
	static const UCHAR majors[] = { IRP_MJ_FLUSH_BUFFERS, IRP_MJ_READ, IRP_MJ_WRITE };
	UCHAR minor = IRP_MN_QUERY_STOP_DEVICE;

	for (int i = 0; i < ARRAY_SIZE(majors); i++)
		EXPECT_OK(rig.test,
			  WdfDeviceInitAssignWdmIrpPreprocessCallback(init, preprocess, majors[i],
								      NULL, 0));
	return WdfDeviceInitAssignWdmIrpPreprocessCallback(init, preprocess, IRP_MJ_PNP, &minor, 1);
}

static void a_preprocessor_sees_its_irps_first(struct kunit *test)
{
	rig.on_init = ask_to_preprocess;
	clerk_start(PARALLEL);
	chosen = clerk_queue(MANUAL);
	EXPECT_STATUS(test, clerk_post_as('a', IRP_MJ_FLUSH_BUFFERS, NULL)->returned,
		      STATUS_NO_MORE_ENTRIES);
	clerk_post_as('b', IRP_MJ_READ, NULL);
	clerk_complete("b");
	EXPECT_TRACE(test, "pre(9) pre(3) got(b) back");
	clerk_post_as('c', IRP_MJ_WRITE, NULL);
	KUNIT_EXPECT_EQ(test, clerk_take(chosen), 'c');
	clerk_post("d");
	EXPECT_OK(test, rig_pnp(IRP_MN_QUERY_STOP_DEVICE));
	EXPECT_OK(test, rig_pnp(IRP_MN_CANCEL_STOP_DEVICE));
	EXPECT_TRACE(test, "pre(4) got(d) pre(1b)");
}

/* The control code says what to do. */
enum { ANSWER = 4, AS_USUAL = 8, TO_CHOSEN = 12, BY_CALLER_CONTEXT = 16 };

static NTSTATUS choose_queue(WDFDEVICE device, UCHAR major, UCHAR minor, ULONG code,
			     WDFCONTEXT context, PIRP irp, WDFCONTEXT dispatch_context)
{
	ULONG by_caller_context = WDF_DISPATCH_IRP_TO_IO_QUEUE_INVOKE_INCALLERCTX_CALLBACK;

	rig_note("%s(%x,%x)", (char *)context, major, minor);
	if (code == ANSWER)
		return finish(irp, STATUS_NO_MORE_ENTRIES, 0);
	if (code == AS_USUAL)
		return WdfDeviceWdmDispatchIrp(device, irp, dispatch_context);
	return WdfDeviceWdmDispatchIrpToIoQueue(device, irp, chosen,
						code == TO_CHOSEN ? 0 : by_caller_context);
}

static void post_code(char letter, ULONG code)
{
	rig_send(clerk_name(letter, rig_prepare(NULL, IRP_MJ_DEVICE_CONTROL, code, 0, 0)));
}

static void a_dispatch_callback_chooses_the_queue(struct kunit *test)
{
	WDF_IO_QUEUE_CONFIG config = clerk_config(PARALLEL);

	start_in_caller_context(false, &config);
	chosen = clerk_queue(MANUAL);
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfDeviceConfigureWdmIrpDispatchCallback,
		       rig.device, NULL, IRP_MJ_CREATE, choose_queue, NULL);
	EXPECT_OK(test, WdfDeviceConfigureWdmIrpDispatchCallback(rig.device, NULL,
								 IRP_MJ_DEVICE_CONTROL,
								 choose_queue, "choose"));
	post_code('a', ANSWER);
	EXPECT_FATE(test, 'a', STATUS_NO_MORE_ENTRIES);
	post_code('b', AS_USUAL);
	EXPECT_OK(test, enqueue('b'));
	EXPECT_TRACE(test, "choose(e,0) choose(e,0) caller(b) got(b)");
	post_code('c', TO_CHOSEN);
	post_code('d', BY_CALLER_CONTEXT);
	EXPECT_OK(test, enqueue('d'));
	EXPECT_TRACE(test, "choose(e,0) choose(e,0) caller(d)");
	KUNIT_EXPECT_EQ(test, clerk_take(chosen), 'c');
	KUNIT_EXPECT_EQ(test, clerk_take(chosen), 'd');
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(a_bad_configuration_makes_no_queue, creations_gen_params),
	KUNIT_CASE(the_one_default_queue_is_held_until_the_start),
	KUNIT_CASE(a_type_can_have_a_queue_of_its_own),
	KUNIT_CASE(deleting_a_queue_purges_it),
	KUNIT_CASE(each_type_has_its_handler_and_is_pending),
	KUNIT_CASE(an_empty_transfer_succeeds_unseen),
	KUNIT_CASE_PARAM(what_nobody_handles_fails_or_goes_down, strays_gen_params),
	KUNIT_CASE(the_callers_context_comes_before_the_queue),
	KUNIT_CASE(with_no_queue_enqueuing_fails),
	KUNIT_CASE(with_no_queue_a_filter_enqueues_below),
	KUNIT_CASE(a_preprocessor_sees_its_irps_first),
	KUNIT_CASE(a_dispatch_callback_chooses_the_queue),
	{}
};

RIG_SUITE("wdf_routing", cases);
