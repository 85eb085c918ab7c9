// SPDX-License-Identifier: GPL-2.0
/*
 * The types that mingw-w64 lacks, against figures from elsewhere: UEFI's appendix on error records,
 * ACPI's error tables, PCI Express, and the protocol [MS-FSCC].  This is both C and C++.
 */
#include <ntifs.h>
#include <hidusage.h>
#include <hidpi.h>
#include <hidclass.h>
#include <ntddpcm.h>
#include <oprghdlr.h>
#include <usb.h>
#include <usbbusif.h>

#define SIZE(Type, Bytes)		C_ASSERT(sizeof(Type) == (Bytes))
#define PLACE(Type, Member, Offset)	C_ASSERT(FIELD_OFFSET(Type, Member) == (Offset))

SIZE(WHEA_ERROR_RECORD_HEADER, 128);
PLACE(WHEA_ERROR_RECORD_HEADER, RecordId, 96);
SIZE(WHEA_ERROR_RECORD_SECTION_DESCRIPTOR, 72);
SIZE(WHEA_PROCESSOR_GENERIC_ERROR_SECTION, 192);
SIZE(WHEA_XPF_PROCINFO, 64);
SIZE(WHEA_X86_REGISTER_STATE, 92);
SIZE(WHEA_MEMORY_ERROR_SECTION, 80);
PLACE(WHEA_MEMORY_ERROR_SECTION, ErrorType, 72);
SIZE(WHEA_PCIEXPRESS_ERROR_SECTION, 208);
SIZE(WHEA_PCIXBUS_ERROR_SECTION, 72);
PLACE(WHEA_PCIXDEVICE_ERROR_SECTION, RegisterDataPairs, 40);
PLACE(WHEA_GENERIC_ERROR, Data, 20);
PLACE(WHEA_GENERIC_ERROR_DATA_ENTRY_V2, Data, 72);
SIZE(WHEA_NOTIFICATION_DESCRIPTOR, 28);

SIZE(PCI_EXPRESS_PTM_CAPABILITY, 12);
SIZE(PCI_EXPRESS_NPEM_CAPABILITY, 16);
PLACE(PCI_EXPRESS_DPC_CAPABILITY, DpcStatus, 0x08);
PLACE(PCI_EXPRESS_DPC_CAPABILITY, RpPioHeaderLog, 0x20);
PLACE(PCI_EXPRESS_DPC_CAPABILITY, RpPioPrefixLog, 0x34);
PLACE(PCI_EXPRESS_DESIGNATED_VENDOR_SPECIFIC_CAPABILITY, DvsecHeader2, 8);

SIZE(FILE_ID_INFORMATION, 24);
PLACE(FILE_ID_EXTD_DIR_INFORMATION, FileName, 88);
SIZE(FILE_FS_FULL_SIZE_INFORMATION_EX, 96);
SIZE(FILE_LEVEL_TRIM_RANGE, 16);
SIZE(FSCTL_OFFLOAD_READ_INPUT, 32);
SIZE(FSCTL_OFFLOAD_READ_OUTPUT, 528);
SIZE(FSCTL_OFFLOAD_WRITE_INPUT, 544);
SIZE(FILE_REGION_INFO, 24);
PLACE(FILE_RENAME_INFORMATION, Flags, 0);
PLACE(FILE_RENAME_INFORMATION, FileName, 20);
C_ASSERT(FSCTL_FILE_LEVEL_TRIM == 0x98208 && FSCTL_OFFLOAD_READ == 0x94264);
C_ASSERT(FSCTL_DUPLICATE_EXTENTS_TO_FILE == 0x98344 && FSCTL_SET_INTEGRITY_INFORMATION == 0x9c280);
C_ASSERT(SEC_IMAGE_NO_EXECUTE == 0x11000000 && PF_RDRAND_INSTRUCTION_AVAILABLE == 28);
C_ASSERT(IOCTL_HID_GET_FEATURE == 0xb0192);

/* An enumeration that has grown keeps its count at the end. */
C_ASSERT(TokenIsAppContainer == 29 && MaxTokenInfoClass == TokenIsAppSilo + 1);
C_ASSERT(RegNtPreSaveMergedKey == RegNtPostQueryKeyName + 1);
C_ASSERT(FileKnownFolderInformation == FileCaseSensitiveInformationForceAccessCheck + 1);

/* No file spells this name, nor any other of its topic. */
#define COUNTERS(Name) PCW_##Name
SIZE(COUNTERS(COUNTER_DESCRIPTOR), 8);

/* The preprocessor must see a topic's macros too. */
#ifndef VIDEO_TDR_FAILURE
#error The code of a bug check is missing.
#endif

/* A driver's own declarations hold, even of a type that others in the topic contain. */
typedef struct _PO_FX_PERF_STATE_CHANGE { char Own[3]; } PO_FX_PERF_STATE_CHANGE;
typedef char PO_FX_PERF_STATE_UNIT;
enum { DeviceDirectoryData = 7 };

static char PoFxIdleComponent(char Own)
{
	return Own;
}

SIZE(PO_FX_PERF_STATE_CHANGE, 3);
SIZE(PO_FX_PERF_STATE_UNIT, 1);
SIZE(PoFxIdleComponent(0), 1);
PLACE(PO_FX_COMPONENT_PERF_SET, Type, 28);
C_ASSERT(DeviceDirectoryData == 7);
