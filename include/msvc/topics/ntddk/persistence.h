/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Non-volatile memory, persisted state, and correlation vectors. */

typedef struct _NV_MEMORY_RANGE {
	void *BaseAddress;
	SIZE_T Length;
} NV_MEMORY_RANGE, *PNV_MEMORY_RANGE;

NTSTATUS RtlDrainNonVolatileFlush(PVOID NvToken);
NTSTATUS RtlFlushNonVolatileMemory(PVOID NvToken, PVOID NvBuffer, SIZE_T Size, ULONG Flags);
NTSTATUS RtlFlushNonVolatileMemoryRanges(PVOID NvToken, PNV_MEMORY_RANGE NvRanges,
					 SIZE_T TotalRanges, ULONG Flags);
NTSTATUS RtlFreeNonVolatileToken(PVOID NvToken);
NTSTATUS RtlGetNonVolatileToken(PVOID NvBuffer, SIZE_T Size, PVOID *NvToken);
NTSTATUS RtlWriteNonVolatileMemory(PVOID NvToken, void *NvDestination, void *Source, SIZE_T Size,
				   ULONG Flags);
NTSTATUS RtlFillNonVolatileMemory(PVOID NvToken, PVOID NvDestination, SIZE_T Size, UCHAR Value,
				  ULONG Flags);
PPHYSICAL_MEMORY_RANGE MmGetPhysicalMemoryRangesEx2(PVOID PartitionObject, ULONG Flags);
HANDLE MmSecureVirtualMemoryEx(PVOID Address, SIZE_T Size, ULONG ProbeMode, ULONG Flags);

typedef struct _KEY_VIRTUALIZATION_INFORMATION {
	ULONG VirtualizationCandidate:1, VirtualizationEnabled:1, VirtualTarget:1, VirtualStore:1;
	ULONG VirtualSource:1, Reserved:27;
} KEY_VIRTUALIZATION_INFORMATION, *PKEY_VIRTUALIZATION_INFORMATION;

typedef enum _STATE_LOCATION_TYPE {
	LocationTypeRegistry, LocationTypeFileSystem, LocationTypeMaximum
} STATE_LOCATION_TYPE, *PSTATE_LOCATION_TYPE;

BOOLEAN RtlIsStateSeparationEnabled(void);
NTSTATUS RtlGetPersistedStateLocation(PCWSTR SourceID, PCWSTR CustomValue, PCWSTR DefaultPath,
				      STATE_LOCATION_TYPE StateLocationType, PWCHAR TargetPath,
				      ULONG BufferLengthIn, PULONG BufferLengthOut);
NTSTATUS RtlQueryRegistryValueWithFallback(HANDLE PrimaryHandle, HANDLE FallbackHandle,
					   PUNICODE_STRING ValueName, ULONG ValueLength,
					   PULONG ValueType, PVOID ValueData, PULONG ResultLength);
BOOLEAN RtlNormalizeSecurityDescriptor(PSECURITY_DESCRIPTOR *SecurityDescriptor,
				       ULONG SecurityDescriptorLength,
				       PSECURITY_DESCRIPTOR *NewSecurityDescriptor,
				       PULONG NewSecurityDescriptorLength, BOOLEAN CheckOnly);

typedef struct _CUSTOM_SYSTEM_EVENT_TRIGGER_CONFIG {
	ULONG Size;
	PCWSTR TriggerId;
} CUSTOM_SYSTEM_EVENT_TRIGGER_CONFIG, *PCUSTOM_SYSTEM_EVENT_TRIGGER_CONFIG;

void CUSTOM_SYSTEM_EVENT_TRIGGER_INIT(PCUSTOM_SYSTEM_EVENT_TRIGGER_CONFIG Config, PCWSTR TriggerId);
NTSTATUS RtlRaiseCustomSystemEventTrigger(PCUSTOM_SYSTEM_EVENT_TRIGGER_CONFIG TriggerConfig);

/* The length of this is not published. */
typedef struct _CORRELATION_VECTOR CORRELATION_VECTOR, *PCORRELATION_VECTOR;

NTSTATUS RtlInitializeCorrelationVector(PCORRELATION_VECTOR Vector, int Version, const GUID *Guid);
NTSTATUS RtlExtendCorrelationVector(PCORRELATION_VECTOR CorrelationVector);
NTSTATUS RtlIncrementCorrelationVector(PCORRELATION_VECTOR CorrelationVector);
NTSTATUS RtlValidateCorrelationVector(PCORRELATION_VECTOR CorrelationVector);
