// SPDX-License-Identifier: GPL-2.0
/* What KMDF's headers do by themselves. */
#include <ntddk.h>
#include <wdf.h>

#include "shared.h"

#define CHECK(Condition) do { if (!(Condition)) return __LINE__; } while (0)

WDF_DECLARE_CUSTOM_TYPE(ABSENT)

typedef DEVICE_CONTEXT BORROWED;

static PCWDF_OBJECT_CONTEXT_TYPE_INFO Lender(VOID)
{
	return WDF_GET_CONTEXT_TYPE_INFO(DEVICE_CONTEXT);
}

WDF_DECLARE_SHARED_CONTEXT_TYPE(BORROWED, Lender)

/* Returns its line, or 0. */
int FirstFaultyHelper(WDFDEVICE Device)
{
	UNICODE_STRING Text = RTL_CONSTANT_STRING(L"ab");
	WDF_DEVICE_POWER_POLICY_IDLE_SETTINGS Idle;
	WDF_DEVICE_POWER_CAPABILITIES Power;
	WDF_IO_QUEUE_CONFIG Queue;
	WDF_TIMER_CONFIG Timer;
	USHORT Words[3];
	ULONG Needed;

	CHECK(WdfObjectIsCustomType(Device, SIGNED) && !WdfObjectIsCustomType(Device, ABSENT));
	CHECK(WdfObjectGetCustomTypeData(Device, SIGNED) == 7);
	CHECK(WdfObjectGet_BORROWED(Device) == ContextOf(Device));

	CHECK(WDF_REL_TIMEOUT_IN_SEC(500) == -5000000000 && WDF_REL_TIMEOUT_IN_US(3) == -30);
	CHECK(WDF_ABS_TIMEOUT_IN_MS(2) == 20000);
	CHECK(WDF_ALIGN_SIZE_UP(17, 16) == 32 && WDF_ALIGN_SIZE_DOWN(31, 16) == 16);
	CHECK(WDF_PTR_GET_OFFSET(Words, WDF_PTR_ADD_OFFSET(Words, 4)) == 4);
	CHECK(WdfDevStateIsNP(WdfDevStatePowerD0NP) && !WdfDevStateIsNP(WdfDevStatePowerD0));

	CHECK(WDF_IO_QUEUE_READY(0x3) && !WDF_IO_QUEUE_READY(0x13));
	CHECK(WDF_IO_QUEUE_STOPPED(0x9) && !WDF_IO_QUEUE_STOPPED(0xb));
	CHECK(WDF_IO_QUEUE_DRAINED(0xe) && !WDF_IO_QUEUE_DRAINED(0xc));
	CHECK(WDF_IO_QUEUE_PURGED(0xc) && !WDF_IO_QUEUE_PURGED(0xd) && WDF_IO_QUEUE_IDLE(0xd));

	RtlFillMemory(&Queue, sizeof(Queue), 0x5a);
	WDF_IO_QUEUE_CONFIG_INIT(&Queue, WdfIoQueueDispatchParallel);
	CHECK(Queue.Size == sizeof(Queue) && !Queue.DefaultQueue && !Queue.Driver);
	CHECK(Queue.PowerManaged == WdfUseDefault);
	CHECK(Queue.Settings.Parallel.NumberOfPresentedRequests == MAXULONG);
	WDF_TIMER_CONFIG_INIT_PERIODIC(&Timer, NULL, 5);
	CHECK(Timer.Period == 5 && Timer.AutomaticSerialization);
	WDF_DEVICE_POWER_POLICY_IDLE_SETTINGS_INIT(&Idle, IdleCannotWakeFromS0);
	CHECK(Idle.DxState == PowerDeviceD3 && Idle.Enabled == WdfUseDefault);
	WDF_DEVICE_POWER_CAPABILITIES_INIT(&Power);
	CHECK(Power.DeviceState[PowerSystemShutdown] == PowerDeviceMaximum);

	CHECK(WDF_WMI_BUFFER_APPEND_STRING(Words, 5, &Text, &Needed) == STATUS_BUFFER_TOO_SMALL);
	CHECK(Needed == 6 && NT_SUCCESS(WDF_WMI_BUFFER_APPEND_STRING(Words, 6, &Text, &Needed)));
	CHECK(Words[0] == 4 && Words[1] == L'a' && Words[2] == L'b');
	return 0;
}
