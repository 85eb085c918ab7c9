/* SPDX-License-Identifier: GPL-2.0 */
/* What the driver that "make try" is tested with offers its program. */
DEFINE_GUID(PlugInterface, 0x5d1c7a52, 0x90b4, 0x4e1f, 0xa6, 0x3b, 1, 2, 3, 4, 5, 6);

/* Gives the DWORD "Flavour" of the device's hardware key. */
#define PLUG_FLAVOUR	CTL_CODE(FILE_DEVICE_UNKNOWN, 0x800, METHOD_BUFFERED, FILE_ANY_ACCESS)
/* Stays pending until the next, which completes it with the status in its input. */
#define PLUG_HOLD	CTL_CODE(FILE_DEVICE_UNKNOWN, 0x801, METHOD_BUFFERED, FILE_ANY_ACCESS)
#define PLUG_RELEASE	CTL_CODE(FILE_DEVICE_UNKNOWN, 0x802, METHOD_BUFFERED, FILE_ANY_ACCESS)
