/* SPDX-License-Identifier: GPL-2.0 */
/* For a KMDF driver that has files in Windows' C, in C++, in a library and in kernel C. */
#pragma once

typedef struct _DEVICE_CONTEXT {
	CHAR Signers[32];
	ULONG Length;
} DEVICE_CONTEXT;

WDF_DECLARE_CONTEXT_TYPE_WITH_NAME(DEVICE_CONTEXT, ContextOf)
WDF_DECLARE_CUSTOM_TYPE(SIGNED);

/* Each file has its own copy of this, and so looks for the context with its own accessor. */
static inline void Sign(WDFDEVICE Device, const char *Name)
{
	DEVICE_CONTEXT *Context = ContextOf(Device);

	while (Context && *Name)
		Context->Signers[Context->Length++] = *Name++;
}

#ifdef __cplusplus
extern "C" {
#endif
NTSTATUS CreateQueue(WDFDEVICE Device);
void SignInLibrary(WDFDEVICE Device);
void SignInLinux(WDFDEVICE Device);
int FirstFaultyHelper(WDFDEVICE Device);
#ifdef __cplusplus
}
#endif

/* All three compilers have to give the structures the sizes that they have on Windows. */
#define HAS_SIZE(Type, Bytes) extern char Type##_has_size[sizeof(Type) == (Bytes) ? 1 : -1]
HAS_SIZE(WDF_OBJECT_ATTRIBUTES, 56);
HAS_SIZE(WDF_OBJECT_CONTEXT_TYPE_INFO, 40);
HAS_SIZE(WDF_DRIVER_CONFIG, 32);
HAS_SIZE(WDF_PNPPOWER_EVENT_CALLBACKS, 144);
HAS_SIZE(WDF_FILEOBJECT_CONFIG, 40);
HAS_SIZE(WDF_DEVICE_POWER_CAPABILITIES, 80);
HAS_SIZE(WDF_IO_QUEUE_CONFIG, 96);
HAS_SIZE(WDF_REQUEST_PARAMETERS, 40);
HAS_SIZE(WDF_REQUEST_COMPLETION_PARAMS, 72);
HAS_SIZE(WDF_MEMORY_DESCRIPTOR, 24);
HAS_SIZE(WDF_INTERRUPT_CONFIG, 104);
HAS_SIZE(WDF_INTERRUPT_INFO, 64);
HAS_SIZE(WDF_TIMER_CONFIG, 40);
HAS_SIZE(WDF_DMA_ENABLER_CONFIG, 80);
HAS_SIZE(INTERFACE, 32);
