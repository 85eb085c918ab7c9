/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* WHEA's sources of errors, their packets, and the platform's plug-ins. */

typedef enum _WHEA_ERROR_SOURCE_TYPE {
	WheaErrSrcTypeMCE, WheaErrSrcTypeCMC, WheaErrSrcTypeCPE, WheaErrSrcTypeNMI,
	WheaErrSrcTypePCIe, WheaErrSrcTypeGeneric, WheaErrSrcTypeINIT, WheaErrSrcTypeBOOT,
	WheaErrSrcTypeSCIGeneric, WheaErrSrcTypeIPFMCA, WheaErrSrcTypeIPFCMC, WheaErrSrcTypeIPFCPE,
	WheaErrSrcTypeGenericV2, WheaErrSrcTypeSCIGenericV2, WheaErrSrcTypeBMC, WheaErrSrcTypePMEM,
	WheaErrSrcTypeDeviceDriver, WheaErrSrcTypeSea, WheaErrSrcTypeSei, WheaErrSrcTypeMax
} WHEA_ERROR_SOURCE_TYPE, *PWHEA_ERROR_SOURCE_TYPE;

typedef enum _WHEA_ERROR_SOURCE_STATE {
	WheaErrSrcStateStopped = 1, WheaErrSrcStateStarted, WheaErrSrcStateRemoved,
	WheaErrSrcStateRemovePending
} WHEA_ERROR_SOURCE_STATE, *PWHEA_ERROR_SOURCE_STATE;

typedef enum _WHEA_ERROR_TYPE {
	WheaErrTypeProcessor, WheaErrTypeMemory, WheaErrTypePCIExpress, WheaErrTypeNMI,
	WheaErrTypePCIXBus, WheaErrTypePCIXDevice, WheaErrTypeGeneric, WheaErrTypePmem
} WHEA_ERROR_TYPE, *PWHEA_ERROR_TYPE;

typedef enum _WHEA_ERROR_PACKET_DATA_FORMAT {
	WheaDataFormatIPFSalRecord, WheaDataFormatXPFMCA, WheaDataFormatMemory,
	WheaDataFormatPCIExpress, WheaDataFormatNMIPort, WheaDataFormatPCIXBus,
	WheaDataFormatPCIXDevice, WheaDataFormatGeneric, WheaDataFormatMax
} WHEA_ERROR_PACKET_DATA_FORMAT, *PWHEA_ERROR_PACKET_DATA_FORMAT;

typedef enum _WHEA_RAW_DATA_FORMAT {
	WheaRawDataFormatIPFSalRecord, WheaRawDataFormatIA32MCA, WheaRawDataFormatIntel64MCA,
	WheaRawDataFormatAMD64MCA, WheaRawDataFormatMemory, WheaRawDataFormatPCIExpress,
	WheaRawDataFormatNMIPort, WheaRawDataFormatPCIXBus, WheaRawDataFormatPCIXDevice,
	WheaRawDataFormatGeneric, WheaRawDataFormatMax
} WHEA_RAW_DATA_FORMAT, *PWHEA_RAW_DATA_FORMAT;

/* The layouts of these are not published in full. */
typedef struct _WHEA_ERROR_SOURCE_DESCRIPTOR WHEA_ERROR_SOURCE_DESCRIPTOR,
	*PWHEA_ERROR_SOURCE_DESCRIPTOR;
typedef struct _WHEA_PSHED_PLUGIN_REGISTRATION_PACKET WHEA_PSHED_PLUGIN_REGISTRATION_PACKET,
	*PWHEA_PSHED_PLUGIN_REGISTRATION_PACKET;
typedef struct _WHEA_DRIVER_BUFFER_SET WHEA_DRIVER_BUFFER_SET, *PWHEA_DRIVER_BUFFER_SET;
typedef struct _WHEA_ERROR_SOURCE_CONFIGURATION WHEA_ERROR_SOURCE_CONFIGURATION,
	*PWHEA_ERROR_SOURCE_CONFIGURATION;
typedef struct _WHEA_EVENT_LOG_ENTRY WHEA_EVENT_LOG_ENTRY, *PWHEA_EVENT_LOG_ENTRY;
typedef struct _IPMI_OS_SEL_RECORD IPMI_OS_SEL_RECORD, *PIPMI_OS_SEL_RECORD;
typedef PVOID WHEA_ERROR_HANDLE, *PWHEA_ERROR_HANDLE;

#pragma pack(push, 1)

typedef struct _WHEA_PCI_SLOT_NUMBER {
	union {
		struct { ULONG DeviceNumber:5, FunctionNumber:3, Reserved:24; } bits;
		ULONG AsULONG;
	} u;
} WHEA_PCI_SLOT_NUMBER, *PWHEA_PCI_SLOT_NUMBER;

typedef union _AER_ROOTPORT_DESCRIPTOR_FLAGS {
	struct {
		USHORT UncorrectableErrorMaskRW:1, UncorrectableErrorSeverityRW:1;
		USHORT CorrectableErrorMaskRW:1, AdvancedCapsAndControlRW:1, RootErrorCommandRW:1;
		USHORT Reserved:11;
	};
	USHORT AsUSHORT;
} AER_ROOTPORT_DESCRIPTOR_FLAGS, *PAER_ROOTPORT_DESCRIPTOR_FLAGS;

typedef union _AER_ENDPOINT_DESCRIPTOR_FLAGS {
	struct {
		USHORT UncorrectableErrorMaskRW:1, UncorrectableErrorSeverityRW:1;
		USHORT CorrectableErrorMaskRW:1, AdvancedCapsAndControlRW:1, Reserved:12;
	};
	USHORT AsUSHORT;
} AER_ENDPOINT_DESCRIPTOR_FLAGS, *PAER_ENDPOINT_DESCRIPTOR_FLAGS;

typedef union _AER_BRIDGE_DESCRIPTOR_FLAGS {
	struct {
		USHORT UncorrectableErrorMaskRW:1, UncorrectableErrorSeverityRW:1;
		USHORT CorrectableErrorMaskRW:1, AdvancedCapsAndControlRW:1;
		USHORT SecondaryUncorrectableErrorMaskRW:1, SecondaryUncorrectableErrorSevRW:1;
		USHORT SecondaryCapsAndControlRW:1, Reserved:9;
	};
	USHORT AsUSHORT;
} AER_BRIDGE_DESCRIPTOR_FLAGS, *PAER_BRIDGE_DESCRIPTOR_FLAGS;

typedef struct _WHEA_AER_BRIDGE_DESCRIPTOR {
	USHORT Type;
	BOOLEAN Enabled;
	UCHAR Reserved;
	ULONG BusNumber;
	WHEA_PCI_SLOT_NUMBER Slot;
	USHORT DeviceControl;
	AER_BRIDGE_DESCRIPTOR_FLAGS Flags;
	ULONG UncorrectableErrorMask, UncorrectableErrorSeverity, CorrectableErrorMask;
	ULONG AdvancedCapsAndControl, SecondaryUncorrectableErrorMask;
	ULONG SecondaryUncorrectableErrorSev, SecondaryCapsAndControl;
} WHEA_AER_BRIDGE_DESCRIPTOR, *PWHEA_AER_BRIDGE_DESCRIPTOR;

typedef struct _WHEA_AER_ENDPOINT_DESCRIPTOR {
	USHORT Type;
	BOOLEAN Enabled;
	UCHAR Reserved;
	ULONG BusNumber;
	WHEA_PCI_SLOT_NUMBER Slot;
	USHORT DeviceControl;
	AER_ENDPOINT_DESCRIPTOR_FLAGS Flags;
	ULONG UncorrectableErrorMask, UncorrectableErrorSeverity, CorrectableErrorMask;
	ULONG AdvancedCapsAndControl;
} WHEA_AER_ENDPOINT_DESCRIPTOR, *PWHEA_AER_ENDPOINT_DESCRIPTOR;

typedef struct _WHEA_AER_ROOTPORT_DESCRIPTOR {
	USHORT Type;
	BOOLEAN Enabled;
	UCHAR Reserved;
	ULONG BusNumber;
	WHEA_PCI_SLOT_NUMBER Slot;
	USHORT DeviceControl;
	AER_ROOTPORT_DESCRIPTOR_FLAGS Flags;
	ULONG UncorrectableErrorMask, UncorrectableErrorSeverity, CorrectableErrorMask;
	ULONG AdvancedCapsAndControl, RootErrorCommand;
} WHEA_AER_ROOTPORT_DESCRIPTOR, *PWHEA_AER_ROOTPORT_DESCRIPTOR;

typedef struct _WHEA_IPF_CMC_DESCRIPTOR {
	USHORT Type;
	UCHAR Enabled, Reserved;
} WHEA_IPF_CMC_DESCRIPTOR, *PWHEA_IPF_CMC_DESCRIPTOR;

typedef struct _WHEA_IPF_CPE_DESCRIPTOR {
	USHORT Type;
	UCHAR Enabled, Reserved;
} WHEA_IPF_CPE_DESCRIPTOR, *PWHEA_IPF_CPE_DESCRIPTOR;

typedef struct _WHEA_IPF_MCA_DESCRIPTOR {
	USHORT Type;
	UCHAR Enabled, Reserved;
} WHEA_IPF_MCA_DESCRIPTOR, *PWHEA_IPF_MCA_DESCRIPTOR;

typedef struct _WHEA_XPF_NMI_DESCRIPTOR {
	USHORT Type;
	BOOLEAN Enabled;
} WHEA_XPF_NMI_DESCRIPTOR, *PWHEA_XPF_NMI_DESCRIPTOR;

typedef union _WHEA_NOTIFICATION_FLAGS {
	struct {
		USHORT PollIntervalRW:1, SwitchToPollingThresholdRW:1, SwitchToPollingWindowRW:1;
		USHORT ErrorThresholdRW:1, ErrorThresholdWindowRW:1, Reserved:11;
	};
	USHORT AsUSHORT;
} WHEA_NOTIFICATION_FLAGS, *PWHEA_NOTIFICATION_FLAGS;

typedef struct _WHEA_NOTIFICATION_DESCRIPTOR {
	UCHAR Type, Length;
	WHEA_NOTIFICATION_FLAGS Flags;
	union {
		struct { ULONG PollInterval; } Polled;
		struct {
			ULONG PollInterval, Vector, SwitchToPollingThreshold, SwitchToPollingWindow;
			ULONG ErrorThreshold, ErrorThresholdWindow;
		} Interrupt, LocalInterrupt, Sci, Nmi, Sea, Sei, Gsiv;
	} u;
} WHEA_NOTIFICATION_DESCRIPTOR, *PWHEA_NOTIFICATION_DESCRIPTOR;

typedef LARGE_INTEGER WHEA_PHYSICAL_ADDRESS;

typedef struct _WHEA_GENERIC_ERROR_DESCRIPTOR {
	USHORT Type;
	UCHAR Reserved, Enabled;
	ULONG ErrStatusBlockLength, RelatedErrorSourceId;
	UCHAR ErrStatusAddressSpaceID, ErrStatusAddressBitWidth, ErrStatusAddressBitOffset;
	UCHAR ErrStatusAddressAccessSize;
	WHEA_PHYSICAL_ADDRESS ErrStatusAddress;
	WHEA_NOTIFICATION_DESCRIPTOR Notify;
} WHEA_GENERIC_ERROR_DESCRIPTOR, *PWHEA_GENERIC_ERROR_DESCRIPTOR;

typedef union _XPF_MC_BANK_FLAGS {
	struct { UCHAR ClearOnInitializationRW:1, ControlDataRW:1, Reserved:6; };
	UCHAR AsUCHAR;
} XPF_MC_BANK_FLAGS, *PXPF_MC_BANK_FLAGS;

typedef struct _WHEA_XPF_MC_BANK_DESCRIPTOR {
	UCHAR BankNumber;
	BOOLEAN ClearOnInitialization;
	UCHAR StatusDataFormat;
	XPF_MC_BANK_FLAGS Flags;
	ULONG ControlMsr, StatusMsr, AddressMsr, MiscMsr;
	ULONGLONG ControlData;
} WHEA_XPF_MC_BANK_DESCRIPTOR, *PWHEA_XPF_MC_BANK_DESCRIPTOR;

typedef union _WHEA_ERROR_INJECTION_CAPABILITIES {
	struct {
		ULONG ProcessorCorrectable:1, ProcessorUncorrectableNonFatal:1;
		ULONG ProcessorUncorrectableFatal:1, MemoryCorrectable:1;
		ULONG MemoryUncorrectableNonFatal:1, MemoryUncorrectableFatal:1;
		ULONG PCIExpressCorrectable:1, PCIExpressUncorrectableNonFatal:1;
		ULONG PCIExpressUncorrectableFatal:1, PlatformCorrectable:1;
		ULONG PlatformUncorrectableNonFatal:1, PlatformUncorrectableFatal:1;
		ULONG IA64Corrected:1, IA64Recoverable:1, IA64Fatal:1, IA64RecoverableCache:1;
		ULONG IA64RecoverableRegFile:1, Reserved:15;
	};
	ULONG AsULONG;
} WHEA_ERROR_INJECTION_CAPABILITIES, *PWHEA_ERROR_INJECTION_CAPABILITIES;

typedef union _WHEA_ERROR_PACKET_FLAGS {
	struct {
		ULONG PreviousError:1, CriticalEvent:1, HypervisorError:1, Simulated:1;
		ULONG PlatformPfaControl:1, PlatformDirectedOffline:1, AddressTranslationRequired:1;
		ULONG AddressTranslationCompleted:1, RecoveryOptional:1, Reserved2:23;
	};
	ULONG AsULONG;
} WHEA_ERROR_PACKET_FLAGS, *PWHEA_ERROR_PACKET_FLAGS;

typedef struct _WHEA_ERROR_PACKET_V2 {
	ULONG Signature, Version, Length;
	WHEA_ERROR_PACKET_FLAGS Flags;
	WHEA_ERROR_TYPE ErrorType;
	WHEA_ERROR_SEVERITY ErrorSeverity;
	ULONG ErrorSourceId;
	WHEA_ERROR_SOURCE_TYPE ErrorSourceType;
	GUID NotifyType;
	ULONGLONG Context;
	WHEA_ERROR_PACKET_DATA_FORMAT DataFormat;
	ULONG Reserved1, DataOffset, DataLength, PshedDataOffset, PshedDataLength;
} WHEA_ERROR_PACKET_V2, *PWHEA_ERROR_PACKET_V2;

#pragma pack(pop)

typedef WHEA_ERROR_PACKET_V2 WHEA_ERROR_PACKET, *PWHEA_ERROR_PACKET;
typedef NTSTATUS (*PSHED_PI_ATTEMPT_ERROR_RECOVERY)(PVOID PluginContext, ULONG BufferLength,
						    PWHEA_ERROR_RECORD ErrorRecord);
typedef NTSTATUS (*PSHED_PI_CLEAR_ERROR_RECORD)(PVOID PluginContext, ULONG Flags,
						ULONGLONG ErrorRecordId);
typedef NTSTATUS (*PSHED_PI_CLEAR_ERROR_STATUS)(PVOID PluginContext,
						PWHEA_ERROR_SOURCE_DESCRIPTOR ErrorSource,
						ULONG BufferLength, PWHEA_ERROR_RECORD ErrorRecord);
typedef NTSTATUS (*PSHED_PI_DISABLE_ERROR_SOURCE)(PVOID PluginContext,
						  PWHEA_ERROR_SOURCE_DESCRIPTOR ErrorSource);
typedef NTSTATUS (*PSHED_PI_ENABLE_ERROR_SOURCE)(PVOID PluginContext,
						 PWHEA_ERROR_SOURCE_DESCRIPTOR ErrorSource);
typedef NTSTATUS (*PSHED_PI_FINALIZE_ERROR_RECORD)(PVOID PluginContext,
						   PWHEA_ERROR_SOURCE_DESCRIPTOR ErrorSource,
						   ULONG BufferLength,
						   PWHEA_ERROR_RECORD ErrorRecord);
typedef NTSTATUS (*PSHED_PI_GET_ALL_ERROR_SOURCES)(PVOID PluginContext, PULONG Count,
						   PWHEA_ERROR_SOURCE_DESCRIPTOR *ErrorSources,
						   PULONG Length);
typedef NTSTATUS (*PSHED_PI_GET_ERROR_SOURCE_INFO)(PVOID PluginContext,
						   PWHEA_ERROR_SOURCE_DESCRIPTOR ErrorSource);
typedef NTSTATUS (*PSHED_PI_GET_INJECTION_CAPABILITIES)(
	PVOID PluginContext, PWHEA_ERROR_INJECTION_CAPABILITIES Capabilities);
typedef NTSTATUS (*PSHED_PI_INJECT_ERROR)(PVOID PluginContext, ULONGLONG ErrorType,
					  ULONGLONG Parameter1, ULONGLONG Parameter2,
					  ULONGLONG Parameter3, ULONGLONG Parameter4);
typedef NTSTATUS (*PSHED_PI_READ_ERROR_RECORD)(PVOID PluginContext, ULONG Flags,
					       ULONGLONG ErrorRecordId,
					       PULONGLONG NextErrorRecordId, PULONG RecordLength,
					       PWHEA_ERROR_RECORD ErrorRecord);
typedef NTSTATUS (*PSHED_PI_RETRIEVE_ERROR_INFO)(PVOID PluginContext,
						 PWHEA_ERROR_SOURCE_DESCRIPTOR ErrorSource,
						 ULONGLONG BufferLength, PWHEA_ERROR_PACKET Packet);
typedef NTSTATUS (*PSHED_PI_SET_ERROR_SOURCE_INFO)(PVOID PluginContext,
						   PWHEA_ERROR_SOURCE_DESCRIPTOR ErrorSource);
typedef NTSTATUS (*PSHED_PI_WRITE_ERROR_RECORD)(PVOID PluginContext, ULONG Flags,
						ULONG RecordLength, PWHEA_ERROR_RECORD ErrorRecord);

typedef struct _WHEA_PSHED_PLUGIN_CALLBACKS {
	PSHED_PI_GET_ALL_ERROR_SOURCES GetAllErrorSources;
	PVOID Reserved;
	PSHED_PI_GET_ERROR_SOURCE_INFO GetErrorSourceInfo;
	PSHED_PI_SET_ERROR_SOURCE_INFO SetErrorSourceInfo;
	PSHED_PI_ENABLE_ERROR_SOURCE EnableErrorSource;
	PSHED_PI_DISABLE_ERROR_SOURCE DisableErrorSource;
	PSHED_PI_WRITE_ERROR_RECORD WriteErrorRecord;
	PSHED_PI_READ_ERROR_RECORD ReadErrorRecord;
	PSHED_PI_CLEAR_ERROR_RECORD ClearErrorRecord;
	PSHED_PI_RETRIEVE_ERROR_INFO RetrieveErrorInfo;
	PSHED_PI_FINALIZE_ERROR_RECORD FinalizeErrorRecord;
	PSHED_PI_CLEAR_ERROR_STATUS ClearErrorStatus;
	PSHED_PI_ATTEMPT_ERROR_RECOVERY AttemptRecovery;
	PSHED_PI_GET_INJECTION_CAPABILITIES GetInjectionCapabilities;
	PSHED_PI_INJECT_ERROR InjectError;
} WHEA_PSHED_PLUGIN_CALLBACKS, *PWHEA_PSHED_PLUGIN_CALLBACKS;

PVOID PshedAllocateMemory(ULONG Size);
void PshedFreeMemory(PVOID Address);
BOOLEAN PshedIsSystemWheaEnabled(void);
NTSTATUS PshedRegisterPlugin(PWHEA_PSHED_PLUGIN_REGISTRATION_PACKET Packet);
BOOLEAN PshedSynchronizeExecution(PWHEA_ERROR_SOURCE_DESCRIPTOR ErrorSource,
				  PKSYNCHRONIZE_ROUTINE SynchronizeRoutine,
				  PVOID SynchronizeContext);
PWHEA_ERROR_PACKET WheaGetErrPacketFromErrRecord(PWHEA_ERROR_RECORD Record);
void PshedUnregisterPlugin(PVOID PluginHandle);
NTSTATUS WheaAddErrorSource(PWHEA_ERROR_SOURCE_DESCRIPTOR ErrorSource, PVOID Context);
void WheaRemoveErrorSource(ULONG ErrorSourceId);
NTSTATUS WheaConfigureErrorSource(WHEA_ERROR_SOURCE_TYPE SourceType,
				  PWHEA_ERROR_SOURCE_CONFIGURATION Configuration);
NTSTATUS WheaUnconfigureErrorSource(WHEA_ERROR_SOURCE_TYPE SourceType);
NTSTATUS WheaRemoveErrorSourceDeviceDriver(ULONG ErrorSourceId);
NTSTATUS WheaReportHwError(PWHEA_ERROR_PACKET ErrorPacket);
NTSTATUS WheaReportHwErrorDeviceDriver(ULONG ErrorSourceId, PDEVICE_OBJECT DeviceObject,
				       PUCHAR ErrorData, ULONG ErrorDataLength,
				       LPGUID SectionTypeGuid, WHEA_ERROR_SEVERITY ErrorSeverity,
				       LPSTR DeviceFriendlyName);
WHEA_ERROR_HANDLE WheaCreateHwErrorReportDeviceDriver(ULONG ErrorSourceId,
						      PDEVICE_OBJECT DeviceObject);
NTSTATUS WheaAddHwErrorReportSectionDeviceDriver(WHEA_ERROR_HANDLE ErrorHandle,
						 ULONG SectionDataLength,
						 PWHEA_DRIVER_BUFFER_SET BufferSet);
NTSTATUS WheaHwErrorReportSetSectionNameDeviceDriver(PWHEA_DRIVER_BUFFER_SET BufferSet,
						     ULONG NameLength, PUCHAR Name);
NTSTATUS WheaHwErrorReportSetSeverityDeviceDriver(WHEA_ERROR_HANDLE ErrorHandle,
						  WHEA_ERROR_SEVERITY ErrorSeverity);
NTSTATUS WheaHwErrorReportSubmitDeviceDriver(WHEA_ERROR_HANDLE ErrorHandle);
NTSTATUS WheaHwErrorReportAbandonDeviceDriver(WHEA_ERROR_HANDLE ErrorHandle);
void WheaLogInternalEvent(PWHEA_EVENT_LOG_ENTRY Entry);

typedef NTSTATUS _WHEA_ERROR_SOURCE_INITIALIZE_DEVICE_DRIVER(PVOID Context, ULONG ErrorSourceId);
typedef void _WHEA_ERROR_SOURCE_UNINITIALIZE_DEVICE_DRIVER(PVOID Context);
typedef void _WHEA_ERROR_SOURCE_UNINITIALIZE(PVOID Context);
typedef NTSTATUS (*PFN_WHEA_HIGH_IRQL_LOG_SEL_EVENT_HANDLER)(
	PVOID Context, PIPMI_OS_SEL_RECORD Record);

BOOLEAN WheaHighIrqlLogSelEventHandlerRegister(PFN_WHEA_HIGH_IRQL_LOG_SEL_EVENT_HANDLER Handler,
					       PVOID Context);
void WheaHighIrqlLogSelEventHandlerUnregister(void);
NTSTATUS WheaAddErrorSourceDeviceDriver(PVOID Context, PVOID Configuration,
					ULONG NumberPreallocatedErrorReports);
NTSTATUS WheaAddErrorSourceDeviceDriverV1(PVOID Context, PVOID Configuration,
					  ULONG NumBuffersToPreallocate, ULONG MaxDataLength);
BOOLEAN WheaSignalHandlerOverride(WHEA_ERROR_SOURCE_TYPE SourceType, UINT_PTR Context);
void WheaUnregisterErrorSourceOverride(WHEA_ERROR_SOURCE_TYPE Type, ULONG OverrideErrorSourceId);
