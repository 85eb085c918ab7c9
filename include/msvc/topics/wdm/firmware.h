/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The firmware's variables, and the policies of signed images. */

#define EFI_VARIABLE_NON_VOLATILE			0x00000001
#define EFI_VARIABLE_BOOTSERVICE_ACCESS			0x00000002
#define EFI_VARIABLE_RUNTIME_ACCESS			0x00000004
#define EFI_VARIABLE_HARDWARE_ERROR_RECORD		0x00000008
#define EFI_VARIABLE_AUTHENTICATED_WRITE_ACCESS		0x00000010
#define EFI_VARIABLE_TIME_BASED_AUTHENTICATED_WRITE_ACCESS	0x00000020
#define EFI_VARIABLE_APPEND_WRITE			0x00000040

typedef enum _FIRMWARE_TYPE {
	FirmwareTypeUnknown, FirmwareTypeBios, FirmwareTypeUefi, FirmwareTypeMax
} FIRMWARE_TYPE, *PFIRMWARE_TYPE;

NTSTATUS ExGetFirmwareEnvironmentVariable(PUNICODE_STRING VariableName, LPGUID VendorGuid,
					  PVOID Value, PULONG ValueLength, PULONG Attributes);
FIRMWARE_TYPE ExGetFirmwareType(void);
NTSTATUS ExSetFirmwareEnvironmentVariable(PUNICODE_STRING VariableName, LPGUID VendorGuid,
					  PVOID Value, ULONG ValueLength, ULONG Attributes);

typedef enum _SE_IMAGE_TYPE {
	SeImageTypeElamDriver, SeImageTypeDriver, SeImageTypePlatformSecureFile,
	SeImageTypeDynamicCodeFile, SeImageTypeMax
} SE_IMAGE_TYPE, *PSE_IMAGE_TYPE;

typedef enum _IMAGE_POLICY_ENTRY_TYPE {
	ImagePolicyEntryTypeNone, ImagePolicyEntryTypeBool, ImagePolicyEntryTypeInt8,
	ImagePolicyEntryTypeUInt8, ImagePolicyEntryTypeInt16, ImagePolicyEntryTypeUInt16,
	ImagePolicyEntryTypeInt32, ImagePolicyEntryTypeUInt32, ImagePolicyEntryTypeInt64,
	ImagePolicyEntryTypeUInt64, ImagePolicyEntryTypeAnsiString,
	ImagePolicyEntryTypeUnicodeString, ImagePolicyEntryTypeOverride, ImagePolicyEntryTypeMaximum
} IMAGE_POLICY_ENTRY_TYPE, *PIMAGE_POLICY_ENTRY_TYPE;

typedef enum _IMAGE_POLICY_ID {
	ImagePolicyIdNone, ImagePolicyIdEtw, ImagePolicyIdDebug, ImagePolicyIdCrashDump,
	ImagePolicyIdCrashDumpKey, ImagePolicyIdCrashDumpKeyGuid, ImagePolicyIdParentSd,
	ImagePolicyIdParentSdRev, ImagePolicyIdSvn, ImagePolicyIdDeviceId, ImagePolicyIdCapability,
	ImagePolicyIdScenarioId, ImagePolicyIdMaximum
} IMAGE_POLICY_ID, *PIMAGE_POLICY_ID;

typedef struct _IMAGE_POLICY_ENTRY {
	IMAGE_POLICY_ENTRY_TYPE Type;
	IMAGE_POLICY_ID PolicyId;
	union {
		const void *None;
		BOOLEAN BoolValue;
		INT8 Int8Value;
		UINT8 UInt8Value;
		INT16 Int16Value;
		UINT16 UInt16Value;
		INT32 Int32Value;
		UINT32 UInt32Value;
		INT64 Int64Value;
		UINT64 UInt64Value;
		PCSTR AnsiStringValue;
		PCWSTR UnicodeStringValue;
	} u;
} IMAGE_POLICY_ENTRY, *PIMAGE_POLICY_ENTRY;
