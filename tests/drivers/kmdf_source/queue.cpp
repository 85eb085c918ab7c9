// SPDX-License-Identifier: GPL-2.0
/* KMDF from C++, with wdf.h outside any extern "C". */
#include <ntddk.h>
#include <wdf.h>

#include "shared.h"

namespace {

struct Reader {
	static EVT_WDF_IO_QUEUE_IO_READ Read;
	WDFDEVICE Device;
};

WDF_DECLARE_CONTEXT_TYPE(Reader);

VOID Reader::Read(WDFQUEUE Queue, WDFREQUEST Request, size_t Length)
{
	DEVICE_CONTEXT *Context = ContextOf(WdfObjectGet_Reader(Queue)->Device);
	WDFMEMORY Memory;
	NTSTATUS Status = WdfRequestRetrieveOutputMemory(Request, &Memory);

	if (NT_SUCCESS(Status))
		Status = WdfMemoryCopyFromBuffer(Memory, 0, Context->Signers, Context->Length);
	WdfRequestCompleteWithInformation(Request, Status, NT_SUCCESS(Status) * Context->Length);
}

}

NTSTATUS CreateQueue(WDFDEVICE Device)
{
	WDF_OBJECT_ATTRIBUTES Attributes;
	WDF_IO_QUEUE_CONFIG Config;
	WDFQUEUE Queue;
	NTSTATUS Status;

	Sign(Device, " C++");
	WDF_IO_QUEUE_CONFIG_INIT_DEFAULT_QUEUE(&Config, WdfIoQueueDispatchSequential);
	Config.EvtIoRead = Reader::Read;
	WDF_OBJECT_ATTRIBUTES_INIT_CONTEXT_TYPE(&Attributes, Reader);
	Status = WdfIoQueueCreate(Device, &Config, &Attributes, &Queue);
	if (NT_SUCCESS(Status))
		WdfObjectGetTypedContext(Queue, Reader)->Device = Device;
	return Status;
}
