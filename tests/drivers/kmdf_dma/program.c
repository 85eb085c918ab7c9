// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: dma_program PATH use|mistakes|requests|mismatches
 *
 * Have the driver run its own tests, or send it each kind of request that a transaction can have.
 */
#include <stdio.h>
#include <windows.h>
#include <winioctl.h>

#include "codes.h"

/* The driver's fragments have 1 KiB. */
#define BYTES 1500

static HANDLE device;
static unsigned char out[BYTES], in[BYTES];

static BOOL control(DWORD code, void *input, void *output)
{
	DWORD bytes;

	return DeviceIoControl(device, code, input, input ? BYTES : 0, output, output ? BYTES : 0,
			       &bytes, NULL);
}

static void fill(void)
{
	static int calls;

	calls++;
	for (int i = 0; i < BYTES; i++)
		out[i] = 1 + (i + calls) % 251;
}

static BOOL requests(void)
{
	DWORD bytes;

	fill();
	if (!WriteFile(device, out, BYTES, &bytes, NULL) || bytes != BYTES ||
	    !ReadFile(device, in, BYTES, &bytes, NULL) || bytes != BYTES || memcmp(in, out, BYTES))
		return FALSE;
	fill();
	if (!control(IOCTL_DMA(TRUE, METHOD_IN_DIRECT), NULL, out) ||
	    !control(IOCTL_DMA(FALSE, METHOD_OUT_DIRECT), NULL, in) || memcmp(in, out, BYTES))
		return FALSE;
	fill();
	return control(IOCTL_DMA(TRUE, METHOD_BUFFERED), out, NULL) &&
	       control(IOCTL_DMA(FALSE, METHOD_BUFFERED), NULL, in) && !memcmp(in, out, BYTES);
}

static BOOL is_refused(DWORD code)
{
	return !control(code, out, in) && GetLastError() == ERROR_INVALID_FUNCTION;
}

int main(int argc, char **argv)
{
	if (argc != 3)
		return 2;
	device = CreateFileA(argv[1], GENERIC_READ | GENERIC_WRITE, 0, NULL, OPEN_EXISTING, 0,
			     NULL);
	if (device == INVALID_HANDLE_VALUE) {
		printf("cannot open %s: error %u\n", argv[1], GetLastError());
		return 1;
	}
	if (!strcmp(argv[2], "requests"))
		return !requests();
	if (!strcmp(argv[2], "mismatches"))
		return !(is_refused(IOCTL_DMA(FALSE, METHOD_IN_DIRECT)) &&
			 is_refused(IOCTL_DMA(TRUE, METHOD_OUT_DIRECT)) &&
			 is_refused(IOCTL_DMA(TRUE, METHOD_NEITHER)));
	return !control(strcmp(argv[2], "use") ? IOCTL_TEST_MISTAKES : IOCTL_TEST_USE, NULL, NULL);
}
