// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The edu driver's test program.  For Linux: ../../toolchain/ntmm-program-cc program.c */
#include <windows.h>
#include <winioctl.h>
#include <setupapi.h>
#include <initguid.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "edu.h"

#define INTERRUPTS 100

static const char *const Sources[EduBufferKinds] = {
	"MmAllocateContiguousMemorySpecifyCacheNode", "MmAllocateContiguousNodeMemory",
	"MmAllocatePagesForMdlEx", "MmAllocateNodePagesForMdlEx", "AllocateCommonBuffer"
};
static int Failures;

static void Tell(BOOL Worked, const char *What, const char *Detail)
{
	if (Worked)
		printf("edu: %s%s\n", What, Detail);
	else
		printf("FAIL edu: %s%s, with error %u\n", What, Detail,
		       (unsigned int)GetLastError());
	Failures += !Worked;
}

static void Fill(UCHAR *Data, DWORD Length, int Seed)
{
	DWORD Index;

	for (Index = 0; Index < Length; Index++)
		Data[Index] = (UCHAR)(1 + (Index + Seed) % 251);
}

static BOOL Interrupt(HANDLE Device)
{
	DWORD Bytes;
	int Count;

	for (Count = 0; Count < INTERRUPTS; Count++)
		if (!DeviceIoControl(Device, IOCTL_EDU_INTERRUPT, NULL, 0, NULL, 0, &Bytes, NULL))
			return FALSE;
	return TRUE;
}

static BOOL Echo(HANDLE Device, int Kind)
{
	UCHAR Out[EDU_MEMORY_BYTES], In[EDU_MEMORY_BYTES] = { 0 };
	DWORD Bytes;

	Fill(Out, sizeof(Out), Kind);
	return DeviceIoControl(Device, IOCTL_EDU_ECHO(Kind), Out, sizeof(Out), In, sizeof(In),
			       &Bytes, NULL) &&
	       Bytes == sizeof(In) && !memcmp(In, Out, sizeof(In));
}

/* The data spans pages.  Its last third stays in the device, and is read back three times. */
static BOOL WriteAndRead(HANDLE Device)
{
	static UCHAR Out[3][EDU_MEMORY_BYTES], In[3][EDU_MEMORY_BYTES];
	DWORD Written, Read;

	Fill((UCHAR *)Out, sizeof(Out), 100);
	memset(In, 0, sizeof(In));
	return WriteFile(Device, Out, sizeof(Out), &Written, NULL) && Written == sizeof(Out) &&
	       ReadFile(Device, In, sizeof(In), &Read, NULL) && Read == sizeof(In) &&
	       !memcmp(In[0], Out[2], sizeof(In[0])) && !memcmp(In[0], In[1], 2 * sizeof(In[0]));
}

static void Test(const char *Path)
{
	HANDLE Device = CreateFileA(Path, GENERIC_READ | GENERIC_WRITE, 0, NULL, OPEN_EXISTING, 0,
				    NULL);
	int Kind;

	Tell(Device != INVALID_HANDLE_VALUE, "opened ", Path);
	if (Device == INVALID_HANDLE_VALUE)
		return;
	Tell(Interrupt(Device), "100 requests were completed by interrupts", "");
	for (Kind = 0; Kind < EduBufferKinds; Kind++)
		Tell(Echo(Device, Kind), "data came back by DMA through ", Sources[Kind]);
	Tell(WriteAndRead(Device), "data came back by DMA through ", "the program's own buffers");
	CloseHandle(Device);
}

static void TestInterface(HDEVINFO Set, PSP_DEVICE_INTERFACE_DATA Interface)
{
	PSP_DEVICE_INTERFACE_DETAIL_DATA_A Detail;
	DWORD Size = 0;

	SetupDiGetDeviceInterfaceDetailA(Set, Interface, NULL, 0, &Size, NULL);
	Detail = malloc(sizeof(*Detail) + Size);
	if (Detail)
		Detail->cbSize = sizeof(*Detail);
	if (Detail && SetupDiGetDeviceInterfaceDetailA(Set, Interface, Detail, Size, NULL, NULL))
		Test(Detail->DevicePath);
	else
		Tell(FALSE, "a device has a path", "");
	free(Detail);
}

int main(void)
{
	HDEVINFO Set = SetupDiGetClassDevsA(&GUID_DEVINTERFACE_EDU, NULL, NULL,
					    DIGCF_PRESENT | DIGCF_DEVICEINTERFACE);
	SP_DEVICE_INTERFACE_DATA Interface = { sizeof(Interface) };
	DWORD Index = 0;

	while (SetupDiEnumDeviceInterfaces(Set, NULL, &GUID_DEVINTERFACE_EDU, Index, &Interface)) {
		TestInterface(Set, &Interface);
		Index++;
	}
	if (!Index)
		Tell(FALSE, "there is a device", "");
	SetupDiDestroyDeviceInfoList(Set);
	return !!Failures;
}
