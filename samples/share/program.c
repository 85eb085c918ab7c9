// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The share driver's test program.  For Linux: cc -I ../../include/user program.c */
#include <windows.h>
#include <winioctl.h>
#include <stdio.h>
#include <string.h>

#include "share.h"

static UCHAR Own[1024 * 1024];
static int Failures;

static void Tell(const char *What, BOOL Worked)
{
	if (Worked)
		printf("share: %s\n", What);
	else
		printf("FAIL share: %s, with error %u\n", What, (unsigned int)GetLastError());
	Failures += !Worked;
}

static void MoveData(HANDLE Device, PSHARE_BUFFER Shared)
{
	ULONG Last = sizeof(Shared->Data) - 1;
	DWORD Bytes;
	UCHAR Byte;

	memset(Own, 0x11, sizeof(Own));
	Tell("METHOD_IN_DIRECT put 1 MiB into it",
	     DeviceIoControl(Device, IOCTL_SHARE_PUT, NULL, 0, Own, sizeof(Own), &Bytes, NULL) &&
	     !memcmp(Shared->Data, Own, sizeof(Own)));

	memset(Shared->Data, 0x22, sizeof(Own));
	Tell("METHOD_OUT_DIRECT got 1 MiB out of it",
	     DeviceIoControl(Device, IOCTL_SHARE_GET, NULL, 0, Own, sizeof(Own), &Bytes, NULL) &&
	     Bytes == sizeof(Own) && Own[0] == 0x22 && Own[Bytes - 1] == 0x22);

	Shared->Data[Last] = 0x33;
	Tell("METHOD_NEITHER read its last byte",
	     DeviceIoControl(Device, IOCTL_SHARE_PEEK, &Last, sizeof(Last), &Byte, 1, &Bytes,
			     NULL) &&
		     Byte == 0x33);
	Tell("a bad address was an error, not a crash",
	     !DeviceIoControl(Device, IOCTL_SHARE_PEEK, (PVOID)16, 4, &Byte, 1, &Bytes, NULL) &&
	     GetLastError() == ERROR_NOACCESS);
}

static BOOL StartWait(HANDLE Device, ULONG Tick, LPOVERLAPPED Overlapped)
{
	return !DeviceIoControl(Device, IOCTL_SHARE_WAIT, &Tick, sizeof(Tick), NULL, 0, NULL,
				Overlapped) &&
	       GetLastError() == ERROR_IO_PENDING;
}

static void WaitForTicks(PSHARE_BUFFER Shared)
{
	HANDLE Device = CreateFileA("\\\\.\\NtmmShare", GENERIC_READ, 0, NULL, OPEN_EXISTING,
				    FILE_FLAG_OVERLAPPED, NULL);
	OVERLAPPED Overlapped = { .hEvent = CreateEventA(NULL, TRUE, FALSE, NULL) };
	ULONG Tick = Shared->Ticks + 5;
	DWORD Bytes;

	Tell("a request was pending until the thread had counted 5 ticks of the timer",
	     StartWait(Device, Tick, &Overlapped) &&
	     GetOverlappedResult(Device, &Overlapped, &Bytes, TRUE) && Shared->Ticks >= Tick);
	Tell("another was cancelled",
	     StartWait(Device, ~0U, &Overlapped) && CancelIoEx(Device, &Overlapped) &&
	     !GetOverlappedResult(Device, &Overlapped, &Bytes, TRUE) &&
	     GetLastError() == ERROR_OPERATION_ABORTED);
	CloseHandle(Overlapped.hEvent);
	CloseHandle(Device);
}

int main(void)
{
	HANDLE Device = CreateFileA("\\\\.\\NtmmShare", GENERIC_READ | GENERIC_WRITE, 0, NULL,
				    OPEN_EXISTING, 0, NULL);
	ULONG64 Address;
	DWORD Bytes;

	Tell("METHOD_BUFFERED mapped the driver's 16 MiB",
	     Device != INVALID_HANDLE_VALUE &&
		     DeviceIoControl(Device, IOCTL_SHARE_MAP, NULL, 0, &Address, sizeof(Address),
				     &Bytes, NULL));
	if (Failures)
		return 1;
	MoveData(Device, (PSHARE_BUFFER)(ULONG_PTR)Address);
	WaitForTicks((PSHARE_BUFFER)(ULONG_PTR)Address);
	CloseHandle(Device);
	return !!Failures;
}
