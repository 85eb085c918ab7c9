// SPDX-License-Identifier: GPL-2.0
#include <linux/device.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/uio.h>

#include <ntmm/package.h>

#include "core/base/compat.h"
#include "rig.h"

struct rig rig;
const GUID rig_guid = { 0x5eed0001, 0x1234, 0x4321, { 1, 2, 3, 4, 5, 6, 7, 8 } };

static PDRIVER_OBJECT lower_driver;
static struct device *linux_device;
static struct {
	HANDLE handle;
	PFILE_OBJECT object;
} files[RIG_FILES];
static LIST_HEAD(ios);

static DEFINE_RAW_SPINLOCK(rig_lock);
static char trace[2048], trace_copy[sizeof(trace)];

void rig_note(const char *format, ...)
{
	unsigned long flags;
	va_list arguments;
	size_t used;

	va_start(arguments, format);
	raw_spin_lock_irqsave(&rig_lock, flags);
	used = strlen(trace);
	if (used)
		used += scnprintf(trace + used, sizeof(trace) - used, " ");
	vsnprintf(trace + used, sizeof(trace) - used, format, arguments);
	raw_spin_unlock_irqrestore(&rig_lock, flags);
	va_end(arguments);
}

const char *rig_trace(void)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&rig_lock, flags);
	strscpy(trace_copy, trace, sizeof(trace_copy));
	trace[0] = '\0';
	raw_spin_unlock_irqrestore(&rig_lock, flags);
	return trace_copy;
}

bool rig_has_noted(const char *word)
{
	unsigned long flags;
	bool found;

	raw_spin_lock_irqsave(&rig_lock, flags);
	found = strstr(trace, word);
	raw_spin_unlock_irqrestore(&rig_lock, flags);
	return found;
}

static NTSTATUS called(const char *name, WDF_POWER_DEVICE_STATE state)
{
	static const char *const states[WdfPowerDeviceMaximum] = {
		"", "(D0)", "(D1)", "(D2)", "(D3)", "(D3Final)", "(Hibernation)"
	};

	KUNIT_EXPECT_EQ(rig.test, KeGetCurrentIrql(), PASSIVE_LEVEL);
	rig_note("%s%s", name, states[state]);
	if (rig.on_callback)
		rig.on_callback(name);
	return rig.failing && !strcmp(rig.failing, name) ? RIG_FAILURE : STATUS_SUCCESS;
}

static NTSTATUS enter_d0(WDFDEVICE device, WDF_POWER_DEVICE_STATE state)
{
	return called("D0Entry", state);
}

static NTSTATUS after_enabling(WDFDEVICE device, WDF_POWER_DEVICE_STATE state)
{
	return called("D0EntryPostInterruptsEnabled", state);
}

static NTSTATUS leave_d0(WDFDEVICE device, WDF_POWER_DEVICE_STATE state)
{
	return called("D0Exit", state);
}

static NTSTATUS before_disabling(WDFDEVICE device, WDF_POWER_DEVICE_STATE state)
{
	return called("D0ExitPreInterruptsDisabled", state);
}

static NTSTATUS prepare(WDFDEVICE device, WDFCMRESLIST raw, WDFCMRESLIST translated)
{
	return called("PrepareHardware", 0);
}

static NTSTATUS release(WDFDEVICE device, WDFCMRESLIST translated)
{
	return called("ReleaseHardware", 0);
}

static void clean_own_io(WDFDEVICE device)
{
	called("SelfManagedIoCleanup", 0);
}

static void flush_own_io(WDFDEVICE device)
{
	called("SelfManagedIoFlush", 0);
}

static NTSTATUS start_own_io(WDFDEVICE device)
{
	return called("SelfManagedIoInit", 0);
}

static NTSTATUS suspend_own_io(WDFDEVICE device)
{
	return called("SelfManagedIoSuspend", 0);
}

static NTSTATUS restart_own_io(WDFDEVICE device)
{
	return called("SelfManagedIoRestart", 0);
}

static void surprise(WDFDEVICE device)
{
	called("SurpriseRemoval", 0);
}

static NTSTATUS may_remove(WDFDEVICE device)
{
	return called("QueryRemove", 0);
}

static NTSTATUS may_stop(WDFDEVICE device)
{
	return called("QueryStop", 0);
}

const WDF_PNPPOWER_EVENT_CALLBACKS rig_pnp_callbacks = {
	sizeof(rig_pnp_callbacks), enter_d0, after_enabling, leave_d0, before_disabling, prepare,
	release, clean_own_io, flush_own_io, start_own_io, suspend_own_io, restart_own_io, surprise,
	may_remove, may_stop,
};

static NTSTATUS dispatch_below(PDEVICE_OBJECT lower, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(irp);
	bool is_removal = stack->MajorFunction == IRP_MJ_PNP &&
			  stack->MinorFunction == IRP_MN_REMOVE_DEVICE;
	PDEVICE_OBJECT pdo = *(PDEVICE_OBJECT *)lower->DeviceExtension;
	NTSTATUS status;

	if (stack->MajorFunction != IRP_MJ_PNP && stack->MajorFunction != IRP_MJ_POWER)
		return rig.below ? rig.below(irp) : finish(irp, STATUS_SUCCESS, 0);
	status = rig.below_pnp ? rig.below_pnp(irp) : STATUS_SUCCESS;
	if (status) {
		irp->IoStatus.Status = status;
		IoCompleteRequest(irp, IO_NO_INCREMENT);
		return status;
	}
	IoSkipCurrentIrpStackLocation(irp);
	status = IoCallDriver(pdo, irp);
	if (is_removal) {
		IoDetachDevice(pdo);
		IoDeleteDevice(lower);
		WRITE_ONCE(rig.device, NULL);
		WRITE_ONCE(rig.removals, rig.removals + 1);
	}
	return status;
}

static NTSTATUS add_lower(PDEVICE_OBJECT pdo)
{
	NTSTATUS status = IoCreateDevice(lower_driver, sizeof(pdo), NULL, RIG_LOWER_TYPE, 0, FALSE,
					 &rig.lower);

	if (status)
		return status;
	*(PDEVICE_OBJECT *)rig.lower->DeviceExtension = IoAttachDeviceToDeviceStack(rig.lower, pdo);
	rig.lower->Flags = (rig.lower->Flags | rig.below_flags) & ~DO_DEVICE_INITIALIZING;
	return STATUS_SUCCESS;
}

static NTSTATUS add_device(WDFDRIVER driver, PWDFDEVICE_INIT init)
{
	WDF_PNPPOWER_EVENT_CALLBACKS callbacks = rig_pnp_callbacks;
	NTSTATUS status;

	rig.arrivals++;
	rig.pdo = WdfFdoInitWdmGetPhysicalDevice(init);
	if (!linux_device)
		linux_device = get_device(ntmm_linux_device(rig.pdo));
	if (rig.traces_pnp)
		WdfDeviceInitSetPnpPowerEventCallbacks(init, &callbacks);
	status = add_lower(rig.pdo) ?: rig.on_init ? rig.on_init(init) : STATUS_SUCCESS;
	if (status)
		return status;
	rig.created = WdfDeviceCreate(&init, &rig.device_attributes, &rig.device);
	KUNIT_EXPECT_EQ(rig.test, !init, !rig.created);
	return rig.created ?: rig.on_device ? rig.on_device(rig.device) : STATUS_SUCCESS;
}

static NTSTATUS enter(PDRIVER_OBJECT wdm, PUNICODE_STRING path)
{
	return WdfDriverCreate(wdm, path, &rig.driver_attributes, &rig.config, &rig.driver) ?:
	       rig.on_entry ? rig.on_entry(rig.driver) : STATUS_SUCCESS;
}

static bool load(unsigned int devices)
{
	static const struct ntmm_package_model model = { RIG_ID, "A rig", "Nobody" };
	static struct ntmm_package package = {
		NTMM_PACKAGE_VERSION, RIG_SERVICE, .models = &model
	};
	PDRIVER_OBJECT wdm;

	package.model_count = devices;
	wdm = ntmm_package_load(THIS_MODULE, &package, enter, NULL, 0);
	rig.wdm = IS_ERR(wdm) ? NULL : wdm;
	return rig.wdm;
}

bool rig_try_load(void)
{
	return load(0);
}

bool rig_try_start(void)
{
	if (!lower_driver)
		lower_driver = bare_driver(rig.test);
	for (int major = 0; major <= IRP_MJ_MAXIMUM_FUNCTION; major++)
		lower_driver->MajorFunction[major] = dispatch_below;
	rig.config.EvtDriverDeviceAdd = add_device;
	return load(1);
}

WDFDRIVER rig_load(void)
{
	KUNIT_ASSERT_TRUE(rig.test, rig_try_load());
	return rig.driver;
}

WDFDEVICE rig_start(void)
{
	KUNIT_ASSERT_TRUE(rig.test, rig_try_start());
	KUNIT_ASSERT_NOT_NULL(rig.test, rig.device);
	return rig.device;
}

void rig_remove(void)
{
	device_release_driver(linux_device);
}

static NTSTATUS io_done(PDEVICE_OBJECT device, PIRP irp, void *context)
{
	struct rig_io *io = context;

	io->result = irp->IoStatus;
	complete_all(&io->done);
	return STATUS_MORE_PROCESSING_REQUIRED;
}

/* This goes round the module's allocator, so that injected failures do not strike it. */
static struct rig_io *new_io(PDEVICE_OBJECT top)
{
	USHORT bytes = IoSizeOfIrp(top->StackSize);
	struct rig_io *io = kzalloc(sizeof(*io) + bytes, GFP_KERNEL | __GFP_NOFAIL);
	unsigned long flags;

	io->irp = (PIRP)(io + 1);
	IoInitializeIrp(io->irp, bytes, top->StackSize);
	io->irp->RequestorMode = KernelMode;
	io->irp->Tail.Overlay.Thread = KeGetCurrentThread();
	io->top = top;
	io->result.Status = STATUS_PENDING;
	init_completion(&io->done);
	raw_spin_lock_irqsave(&rig_lock, flags);
	list_add_tail(&io->node, &ios);
	raw_spin_unlock_irqrestore(&rig_lock, flags);
	return io;
}

static void attach_buffer(PIRP irp, void *buffer, ULONG bytes, bool buffered, bool direct)
{
	irp->UserBuffer = buffer;
	if (bytes && buffered)
		irp->AssociatedIrp.SystemBuffer = buffer;
	if (bytes && direct && IoAllocateMdl(buffer, bytes, FALSE, FALSE, irp))
		MmBuildMdlForNonPagedPool(irp->MdlAddress);
}

struct rig_io *rig_prepare(PFILE_OBJECT file, UCHAR major, ULONG code, ULONG input, ULONG output)
{
	struct rig_io *io = new_io(file ? IoGetRelatedDeviceObject(file) :
					  IoGetAttachedDevice(rig.pdo));
	PIO_STACK_LOCATION stack = IoGetNextIrpStackLocation(io->irp);
	ULONG method = code & 3, flags = io->top->Flags;

	stack->MajorFunction = major;
	stack->FileObject = file;
	io->irp->Tail.Overlay.OriginalFileObject = file;
	if (major == IRP_MJ_READ || major == IRP_MJ_WRITE) {
		stack->Parameters.Read.Length = major == IRP_MJ_READ ? output : input;
		attach_buffer(io->irp, major == IRP_MJ_READ ? io->output : io->input,
			      stack->Parameters.Read.Length, flags & DO_BUFFERED_IO,
			      flags & DO_DIRECT_IO);
		return io;
	}
	stack->Parameters.DeviceIoControl.IoControlCode = code;
	stack->Parameters.DeviceIoControl.InputBufferLength = input;
	stack->Parameters.DeviceIoControl.OutputBufferLength = output;
	if (method == METHOD_NEITHER)
		stack->Parameters.DeviceIoControl.Type3InputBuffer = io->input;
	else if (input || (output && method == METHOD_BUFFERED))
		io->irp->AssociatedIrp.SystemBuffer = io->input;
	attach_buffer(io->irp, io->output, output, false,
		      method == METHOD_IN_DIRECT || method == METHOD_OUT_DIRECT);
	return io;
}

struct rig_io *rig_send(struct rig_io *io)
{
	IoSetCompletionRoutine(io->irp, io_done, io, TRUE, TRUE, TRUE);
	io->returned = IoCallDriver(io->top, io->irp);
	return io;
}

NTSTATUS rig_wait(struct rig_io *io)
{
	if (!wait_for_completion_timeout(&io->done, msecs_to_jiffies(PATIENCE_MS)))
		KUNIT_FAIL(rig.test, "a request has not ended");
	return io->result.Status;
}

IO_STATUS_BLOCK rig_call(const IO_STACK_LOCATION *request, void *information)
{
	struct rig_io *io = new_io(IoGetAttachedDevice(rig.pdo));

	*IoGetNextIrpStackLocation(io->irp) = *request;
	io->irp->IoStatus.Status = STATUS_NOT_SUPPORTED;
	io->irp->IoStatus.Information = (ULONG_PTR)information;
	rig_wait(rig_send(io));
	return io->result;
}

NTSTATUS rig_pnp(UCHAR minor)
{
	return rig_call(&(IO_STACK_LOCATION){ IRP_MJ_PNP, minor }, NULL).Status;
}

NTSTATUS rig_system_power(SYSTEM_POWER_STATE state, POWER_ACTION action)
{
	IO_STACK_LOCATION request = { IRP_MJ_POWER, IRP_MN_SET_POWER };

	request.Parameters.Power.Type = SystemPowerState;
	request.Parameters.Power.State.SystemState = state;
	request.Parameters.Power.ShutdownType = action;
	return rig_call(&request, NULL).Status;
}

NTSTATUS rig_open_name(PCUNICODE_STRING name, PFILE_OBJECT *file)
{
	OBJECT_ATTRIBUTES attributes = {
		sizeof(attributes), NULL, (PUNICODE_STRING)name, OBJ_KERNEL_HANDLE
	};
	IO_STATUS_BLOCK result;
	NTSTATUS status;
	HANDLE handle;
	int slot = 0;

	*file = NULL;
	while (files[slot].handle)
		if (++slot == RIG_FILES)
			return STATUS_INSUFFICIENT_RESOURCES;
	status = ZwOpenFile(&handle, GENERIC_READ | GENERIC_WRITE, &attributes, &result, 0, 0);
	if (!NT_SUCCESS(status))
		return status;
	EXPECT_OK(rig.test, ObReferenceObjectByHandle(handle, 0, *IoFileObjectType, KernelMode,
						      (void **)file, NULL));
	ObDereferenceObject(*file);
	files[slot].handle = handle;
	files[slot].object = *file;
	return status;
}

NTSTATUS rig_try_open(PCWSTR rest, PFILE_OBJECT *file)
{
	WCHAR text[80];
	UNICODE_STRING name = { 0, sizeof(text), text };
	ULONG bytes;

	EXPECT_OK(rig.test, IoGetDeviceProperty(rig.pdo, DevicePropertyPhysicalDeviceObjectName,
						sizeof(text), text, &bytes));
	name.Length = bytes - sizeof(WCHAR);
	return RtlAppendUnicodeToString(&name, rest) ?: rig_open_name(&name, file);
}

PFILE_OBJECT rig_open(void)
{
	PFILE_OBJECT file;

	ASSERT_OK(rig.test, rig_try_open(L"", &file));
	return file;
}

void rig_close(PFILE_OBJECT file)
{
	for (int slot = 0; slot < RIG_FILES; slot++)
		if (files[slot].handle && files[slot].object == file)
			EXPECT_OK(rig.test, ZwClose(xchg(&files[slot].handle, NULL)));
}

PWDF_OBJECT_ATTRIBUTES rig_attributes(PWDF_OBJECT_ATTRIBUTES attributes)
{
	attributes->Size = sizeof(*attributes);
	if (!attributes->ExecutionLevel)
		attributes->ExecutionLevel = WdfExecutionLevelInheritFromParent;
	if (!attributes->SynchronizationScope)
		attributes->SynchronizationScope = WdfSynchronizationScopeInheritFromParent;
	return attributes;
}

static const WDF_OBJECT_CONTEXT_TYPE_INFO watch_type = {
	sizeof(watch_type), "name", sizeof(char *)
};

static void note_end(const char *step, WDFOBJECT object)
{
	const char **name = WdfObjectGetTypedContextWorker(object, &watch_type);

	rig_note("%s(%s)%s", step, *name, KeGetCurrentIrql() >= DISPATCH_LEVEL ? "@2" : "");
}

static void note_cleanup(WDFOBJECT object)
{
	note_end("clean", object);
}

static void note_destruction(WDFOBJECT object)
{
	note_end("destroy", object);
}

WDFOBJECT rig_watch(WDFOBJECT object, const char *name)
{
	PWDF_OBJECT_ATTRIBUTES attributes = ATTRIBUTES(.EvtCleanupCallback = note_cleanup,
						       .EvtDestroyCallback = note_destruction,
						       .ContextTypeInfo = &watch_type);
	const char **context = NULL;

	EXPECT_OK(rig.test, WdfObjectAllocateContext(object, attributes, (void **)&context));
	if (context)
		*context = name;
	return object;
}

WDFOBJECT rig_object(WDFOBJECT parent, const char *name)
{
	WDFOBJECT object;

	EXPECT_OK(rig.test, WdfObjectCreate(ATTRIBUTES(.ParentObject = parent), &object));
	return rig_watch(object, name);
}

WDFDEVICE rig_add_control(PCUNICODE_STRING name)
{
	PWDFDEVICE_INIT init = WdfControlDeviceInitAllocate(rig.driver, RIG_SDDL);
	WDFDEVICE device;

	EXPECT_OK(rig.test, WdfDeviceInitAssignName(init, name));
	EXPECT_OK(rig.test, WdfDeviceCreate(&init, NULL, &device));
	return device;
}

/* Debugfs offers kernel_read() no way in, but these files are all made by seq_file. */
const char *rig_debugfs(const char *name)
{
	static char text[SZ_16K];
	struct kvec vector = { text, sizeof(text) - 1 };
	struct iov_iter iterator;
	struct kiocb request;
	struct file *file;

	snprintf(text, sizeof(text), "/sys/kernel/debug/ntmm_compat/%s", name);
	file = ntmm_open_path(text, O_RDONLY, 0);
	if (IS_ERR(file))
		return NULL;
	memset(text, 0, sizeof(text));
	init_sync_kiocb(&request, file);
	iov_iter_kvec(&iterator, READ, &vector, 1, vector.iov_len);
	while (seq_read_iter(&request, &iterator) > 0)
		;
	filp_close(file, NULL);
	return text;
}

void rig_unload(void)
{
	struct rig_io *io, *next;

	list_for_each_entry(io, &ios, node)
		if (io->returned == STATUS_PENDING && !rig_is_done(io))
			rig_cancel(io);
	for (int slot = 0; slot < RIG_FILES; slot++)
		rig_close(files[slot].object);
	if (rig.wdm)
		ntmm_driver_unload(xchg(&rig.wdm, NULL));
	if (lower_driver)
		ntmm_driver_unload(xchg(&lower_driver, NULL));
	put_device(xchg(&linux_device, NULL));
	list_for_each_entry_safe(io, next, &ios, node) {
		list_del(&io->node);
		if (io->irp->MdlAddress)
			IoFreeMdl(io->irp->MdlAddress);
		kfree(io);
	}
}

int rig_init(struct kunit *test)
{
	rig = (struct rig){ .test = test };
	WDF_DRIVER_CONFIG_INIT(&rig.config, NULL);
	WDF_OBJECT_ATTRIBUTES_INIT(&rig.driver_attributes);
	WDF_OBJECT_ATTRIBUTES_INIT(&rig.device_attributes);
	rig_trace();
	return fixture_init(test);
}

void rig_exit(struct kunit *test)
{
	rig_unload();
	fixture_exit(test);
}
