// SPDX-License-Identifier: GPL-2.0
/* Finds the driver's devices in both ways, and has its pending requests end at a port. */
#include "../../expect.h"

#include <cfgmgr32.h>
#include <setupapi.h>

#include "../plug.h"

#define STATUS_NOT_READY 0xC00000A3

static DWORD FlavourOf(HANDLE File)
{
	DWORD Flavour = 0, Bytes;

	EXPECT(DeviceIoControl(File, PLUG_FLAVOUR, NULL, 0, &Flavour, 4, &Bytes, NULL));
	EXPECT(CloseHandle(File));
	return Flavour;
}

static void ListWithSetup(void)
{
	HDEVINFO Set = SetupDiGetClassDevsA(&PlugInterface, NULL, NULL,
					    DIGCF_PRESENT | DIGCF_DEVICEINTERFACE);
	PSP_DEVICE_INTERFACE_DETAIL_DATA_A Detail = malloc(512);
	SP_DEVICE_INTERFACE_DATA Data = { sizeof(Data) };
	SP_DEVINFO_DATA Device = { sizeof(Device) };
	char Description[64];

	Detail->cbSize = sizeof(*Detail);
	for (DWORD i = 0; SetupDiEnumDeviceInterfaces(Set, NULL, &PlugInterface, i, &Data); i++) {
		EXPECT(SetupDiGetDeviceInterfaceDetailA(Set, &Data, Detail, 512, NULL, &Device));
		EXPECT(SetupDiGetDeviceRegistryPropertyA(Set, &Device, SPDRP_DEVICEDESC, NULL,
							 (PBYTE)Description, 64, NULL));
		printf("%s has the flavour %lu\n", Description,
		       FlavourOf(CreateFileA(Detail->DevicePath, GENERIC_READ, 0, NULL,
					     OPEN_EXISTING, 0, NULL)));
	}
}

static HANDLE OpenWide(PCWSTR Path, DWORD Flags)
{
	return CreateFileW(Path, GENERIC_READ, FILE_SHARE_READ, NULL, OPEN_EXISTING, Flags, NULL);
}

static HANDLE Releaser;

static DWORD WINAPI ReleaseLater(LPVOID Status)
{
	DWORD Bytes;

	Sleep(30);
	return DeviceIoControl(Releaser, PLUG_RELEASE, &Status, 4, NULL, 0, &Bytes, NULL);
}

static void Hold(HANDLE File, LPOVERLAPPED Request, ULONG_PTR Status)
{
	static char Output[4];

	FAILS(DeviceIoControl(File, PLUG_HOLD, NULL, 0, Output, 4, NULL, Request),
	      ERROR_IO_PENDING);
	CloseHandle(CreateThread(NULL, 0, ReleaseLater, (LPVOID)Status, 0, NULL));
}

static void UsePort(PCWSTR Path)
{
	HANDLE File = OpenWide(Path, FILE_FLAG_OVERLAPPED);
	HANDLE Port = CreateIoCompletionPort(File, NULL, 5, 0);
	OVERLAPPED Request = { 0 }, *Ended;
	DWORD Bytes, Flavour;
	ULONG_PTR Key;

	Releaser = OpenWide(Path, 0);
	FAILS(CreateIoCompletionPort(Releaser, Port, 0, 0), ERROR_INVALID_PARAMETER);
	Hold(File, &Request, 0);
	EXPECT(GetQueuedCompletionStatus(Port, &Bytes, &Key, &Ended, INFINITE));
	EXPECT(Bytes == 3 && Key == 5 && Ended == &Request);

	/* With an event, both are told. */
	Request.hEvent = CreateEventA(NULL, TRUE, FALSE, NULL);
	Hold(File, &Request, STATUS_NOT_READY);
	FAILS(GetQueuedCompletionStatus(Port, &Bytes, &Key, &Ended, INFINITE), ERROR_NOT_READY);
	EXPECT(Ended == &Request && !WaitForSingleObject(Request.hEvent, INFINITE));

	/* A packet keeps its result when the OVERLAPPED is used again. */
	Hold(File, &Request, 0);
	EXPECT(!WaitForSingleObject(Request.hEvent, INFINITE));
	EXPECT(DeviceIoControl(File, PLUG_FLAVOUR, NULL, 0, &Flavour, 4, NULL, &Request));
	FAILS(DeviceIoControl(File, 0, NULL, 0, NULL, 0, NULL, &Request), ERROR_INVALID_FUNCTION);
	EXPECT(GetQueuedCompletionStatus(Port, &Bytes, &Key, &Ended, 0) && Bytes == 3);
	EXPECT(GetQueuedCompletionStatus(Port, &Bytes, &Key, &Ended, 0) && Bytes == 4);
	FAILS(GetQueuedCompletionStatus(Port, &Bytes, &Key, &Ended, 0), WAIT_TIMEOUT);
	puts("the port has had its packets");
}

static DWORD CALLBACK Hear(HCMNOTIFICATION Handle, PVOID Event, CM_NOTIFY_ACTION Action,
			   PCM_NOTIFY_EVENT_DATA Data, DWORD Size)
{
	if (Action == CM_NOTIFY_ACTION_DEVICEREMOVECOMPLETE ||
	    Action == CM_NOTIFY_ACTION_DEVICEINTERFACEARRIVAL)
		SetEvent(Event);
	return ERROR_SUCCESS;
}

/* The root device is bound again at once, and still counts as removed and as new. */
static void HearOfChanges(PCWSTR Path)
{
	CM_NOTIFY_FILTER Filters[] = {
		{ sizeof(*Filters), .u.DeviceInterface = { PlugInterface } },
		{ sizeof(*Filters), 0, CM_NOTIFY_FILTER_TYPE_DEVICEHANDLE,
		  .u.DeviceHandle = { OpenWide(Path, 0) } },
	};
	HCMNOTIFICATION Handles[2];
	HANDLE Events[2];

	for (int i = 0; i < 2; i++) {
		Events[i] = CreateEventA(NULL, TRUE, FALSE, NULL);
		EXPECT(!CM_Register_Notification(&Filters[i], Events[i], Hear, &Handles[i]));
	}
	EXPECT(!system("cd /sys/bus/ntmm_root/drivers/* && echo tried.0 >unbind"));
	EXPECT(!system("cd /sys/bus/ntmm_root/drivers/* && echo tried.0 >bind"));
	EXPECT(!WaitForMultipleObjects(2, Events, TRUE, INFINITE));
	EXPECT(!CM_Unregister_Notification(Handles[0]) && !CM_Unregister_Notification(Handles[1]));
	puts("a removal and an arrival are heard");
}

int main(void)
{
	WCHAR Paths[1024];
	PCWSTR Last = NULL;

	printf("long has %d\n", sizeof(long));
	ListWithSetup();
	EXPECT(!CM_Get_Device_Interface_ListW(&PlugInterface, NULL, Paths, ARRAYSIZE(Paths), 0));
	printf("the listed flavours are");
	for (PCWSTR Path = Paths; *Path; Path += wcslen(Path) + 1)
		printf(" %lu", FlavourOf(OpenWide(Last = Path, 0)));
	puts(".");
	UsePort(Paths);
	HearOfChanges(Last);
}
