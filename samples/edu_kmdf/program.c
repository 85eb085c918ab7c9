// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The driver's test program.  For Linux: ../../toolchain/ntmm-program-cc program.c */
#include <windows.h>
#include <cfgmgr32.h>
#include <initguid.h>
#include <stdio.h>
#include <string.h>

#include "public.h"

#define ROUNDS 3

static int Fail(const char *What)
{
	printf("FAIL edu_kmdf: %s, with error %u\n", What, (unsigned int)GetLastError());
	return 1;
}

int main(void)
{
	static UCHAR Out[ROUNDS][EDU_MEMORY_BYTES], In[ROUNDS][EDU_MEMORY_BYTES];
	static char Paths[4096];
	DWORD Index, Bytes;
	HANDLE Device;

	if (CM_Get_Device_Interface_ListA((LPGUID)&GUID_DEVINTERFACE_EDU_KMDF, NULL, Paths,
					  sizeof(Paths), CM_GET_DEVICE_INTERFACE_LIST_PRESENT) ||
	    !Paths[0])
		return Fail("there is no device");
	Device = CreateFileA(Paths, GENERIC_READ | GENERIC_WRITE, 0, NULL, OPEN_EXISTING, 0, NULL);
	if (Device == INVALID_HANDLE_VALUE)
		return Fail("the device did not open");
	printf("edu_kmdf: opened %s\n", Paths);

	for (Index = 0; Index < sizeof(Out); Index++)
		Out[Index / EDU_MEMORY_BYTES][Index % EDU_MEMORY_BYTES] = (UCHAR)(1 + Index % 251);
	if (!WriteFile(Device, Out, sizeof(Out), &Bytes, NULL) || Bytes != sizeof(Out))
		return Fail("the write failed");
	printf("edu_kmdf: a DMA transaction took %u bytes to the device\n", (unsigned int)Bytes);

	/* The last round has stayed in the device, and is read back in every round. */
	if (!ReadFile(Device, In, sizeof(In), &Bytes, NULL) || Bytes != sizeof(In))
		return Fail("the read failed");
	for (Index = 0; Index < ROUNDS; Index++)
		if (memcmp(In[Index], Out[ROUNDS - 1], EDU_MEMORY_BYTES))
			return Fail("other data came back");
	printf("edu_kmdf: a second one brought the same data back\n");
	CloseHandle(Device);
	return 0;
}
