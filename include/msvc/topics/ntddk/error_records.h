/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* WHEA's records of hardware errors, which have the layouts of UEFI's and ACPI's. */

#pragma pack(push, 1)

typedef enum _WHEA_ERROR_SEVERITY {
	WheaErrSevRecoverable, WheaErrSevFatal = 1, WheaErrSevCorrected = 2,
	WheaErrSevInformational = 3
} WHEA_ERROR_SEVERITY, *PWHEA_ERROR_SEVERITY;

typedef union _WHEA_REVISION {
	struct { UCHAR MinorRevision, MajorRevision; };
	USHORT AsUSHORT;
} WHEA_REVISION, *PWHEA_REVISION;

typedef union _WHEA_TIMESTAMP {
	struct {
		ULONGLONG Seconds:8, Minutes:8, Hours:8, Precise:1, Reserved:7, Day:8, Month:8;
		ULONGLONG Year:8, Century:8;
	};
	LARGE_INTEGER AsLARGE_INTEGER;
} WHEA_TIMESTAMP, *PWHEA_TIMESTAMP;

typedef union _WHEA_PERSISTENCE_INFO {
	struct {
		ULONGLONG Signature:16, Length:24, Identifier:16, Attributes:2, DoNotLog:1;
		ULONGLONG Reserved:5;
	};
	ULONGLONG AsULONGLONG;
} WHEA_PERSISTENCE_INFO, *PWHEA_PERSISTENCE_INFO;

typedef union _WHEA_ERROR_STATUS {
	ULONGLONG ErrorStatus;
	struct {
		ULONGLONG Reserved1:8, ErrorType:8, Address:1, Control:1, Data:1, Responder:1;
		ULONGLONG Requester:1, FirstError:1, Overflow:1, Reserved2:41;
	};
} WHEA_ERROR_STATUS, *PWHEA_ERROR_STATUS;

typedef union _WHEA_ERROR_RECORD_HEADER_VALIDBITS {
	struct { ULONG PlatformId:1, Timestamp:1, PartitionId:1, Reserved:29; };
	ULONG AsULONG;
} WHEA_ERROR_RECORD_HEADER_VALIDBITS, *PWHEA_ERROR_RECORD_HEADER_VALIDBITS;

/* The places of the later flags, which Windows adds to UEFI's, are not published. */
typedef union _WHEA_ERROR_RECORD_HEADER_FLAGS {
	struct { ULONG Recovered:1, PreviousError:1, Simulated:1, Reserved:29; };
	ULONG AsULONG;
} WHEA_ERROR_RECORD_HEADER_FLAGS, *PWHEA_ERROR_RECORD_HEADER_FLAGS;

typedef struct _WHEA_ERROR_RECORD_HEADER {
	ULONG Signature;
	WHEA_REVISION Revision;
	ULONG SignatureEnd;
	USHORT SectionCount;
	WHEA_ERROR_SEVERITY Severity;
	WHEA_ERROR_RECORD_HEADER_VALIDBITS ValidBits;
	ULONG Length;
	WHEA_TIMESTAMP Timestamp;
	GUID PlatformId, PartitionId, CreatorId, NotifyType;
	ULONGLONG RecordId;
	WHEA_ERROR_RECORD_HEADER_FLAGS Flags;
	WHEA_PERSISTENCE_INFO PersistenceInfo;
	union {
		struct { ULONG OsBuildNumber; UCHAR Reserved2[8]; };
		UCHAR Reserved[12];
	};
} WHEA_ERROR_RECORD_HEADER, *PWHEA_ERROR_RECORD_HEADER;

typedef union _WHEA_ERROR_RECORD_SECTION_DESCRIPTOR_VALIDBITS {
	struct { UCHAR FRUId:1, FRUText:1, Reserved:6; };
	UCHAR AsUCHAR;
} WHEA_ERROR_RECORD_SECTION_DESCRIPTOR_VALIDBITS, *PWHEA_ERROR_RECORD_SECTION_DESCRIPTOR_VALIDBITS;

typedef union _WHEA_ERROR_RECORD_SECTION_DESCRIPTOR_FLAGS {
	struct {
		ULONG Primary:1, ContainmentWarning:1, Reset:1, ThresholdExceeded:1;
		ULONG ResourceNotAvailable:1, LatentError:1, Reserved:26;
	};
	ULONG AsULONG;
} WHEA_ERROR_RECORD_SECTION_DESCRIPTOR_FLAGS, *PWHEA_ERROR_RECORD_SECTION_DESCRIPTOR_FLAGS;

typedef struct _WHEA_ERROR_RECORD_SECTION_DESCRIPTOR {
	ULONG SectionOffset, SectionLength;
	WHEA_REVISION Revision;
	WHEA_ERROR_RECORD_SECTION_DESCRIPTOR_VALIDBITS ValidBits;
	UCHAR Reserved;
	WHEA_ERROR_RECORD_SECTION_DESCRIPTOR_FLAGS Flags;
	GUID SectionType, FRUId;
	WHEA_ERROR_SEVERITY SectionSeverity;
	CCHAR FRUText[20];
} WHEA_ERROR_RECORD_SECTION_DESCRIPTOR, *PWHEA_ERROR_RECORD_SECTION_DESCRIPTOR;

typedef struct _WHEA_ERROR_RECORD {
	WHEA_ERROR_RECORD_HEADER Header;
	WHEA_ERROR_RECORD_SECTION_DESCRIPTOR SectionDescriptor[1];
} WHEA_ERROR_RECORD, *PWHEA_ERROR_RECORD;

typedef struct _WHEA_FIRMWARE_ERROR_RECORD_REFERENCE {
	UCHAR Type, Reserved[7];
	ULONGLONG FirmwareRecordId;
} WHEA_FIRMWARE_ERROR_RECORD_REFERENCE, *PWHEA_FIRMWARE_ERROR_RECORD_REFERENCE;

typedef union _WHEA_GENERIC_ERROR_BLOCKSTATUS {
	struct {
		ULONG UncorrectableError:1, CorrectableError:1, MultipleUncorrectableErrors:1;
		ULONG MultipleCorrectableErrors:1, ErrorDataEntryCount:10, Reserved:18;
	};
	ULONG AsULONG;
} WHEA_GENERIC_ERROR_BLOCKSTATUS, *PWHEA_GENERIC_ERROR_BLOCKSTATUS;

typedef struct _WHEA_GENERIC_ERROR {
	WHEA_GENERIC_ERROR_BLOCKSTATUS BlockStatus;
	ULONG RawDataOffset, RawDataLength, DataLength;
	WHEA_ERROR_SEVERITY ErrorSeverity;
	UCHAR Data[1];
} WHEA_GENERIC_ERROR, *PWHEA_GENERIC_ERROR;

typedef struct _WHEA_GENERIC_ERROR_DATA_ENTRY_V2 {
	GUID SectionType;
	WHEA_ERROR_SEVERITY ErrorSeverity;
	WHEA_REVISION Revision;
	UCHAR ValidBits, Flags;
	ULONG ErrorDataLength;
	GUID FRUId;
	UCHAR FRUText[20];
	WHEA_TIMESTAMP Timestamp;
	UCHAR Data[1];
} WHEA_GENERIC_ERROR_DATA_ENTRY_V2, *PWHEA_GENERIC_ERROR_DATA_ENTRY_V2;

typedef union _WHEA_MEMORY_ERROR_SECTION_VALIDBITS {
	struct {
		ULONGLONG ErrorStatus:1, PhysicalAddress:1, PhysicalAddressMask:1, Node:1, Card:1;
		ULONGLONG Module:1, Bank:1, Device:1, Row:1, Column:1, BitPosition:1, RequesterId:1;
		ULONGLONG ResponderId:1, TargetId:1, ErrorType:1, RankNumber:1, CardHandle:1;
		ULONGLONG ModuleHandle:1, ExtendedRow:1, BankGroup:1, BankAddress:1;
		ULONGLONG ChipIdentification:1, Reserved:42;
	};
	ULONGLONG ValidBits;
} WHEA_MEMORY_ERROR_SECTION_VALIDBITS, *PWHEA_MEMORY_ERROR_SECTION_VALIDBITS;

typedef struct _WHEA_MEMORY_ERROR_SECTION {
	WHEA_MEMORY_ERROR_SECTION_VALIDBITS ValidBits;
	WHEA_ERROR_STATUS ErrorStatus;
	ULONGLONG PhysicalAddress, PhysicalAddressMask;
	USHORT Node, Card, Module, Bank, Device, Row, Column, BitPosition;
	ULONGLONG RequesterId, ResponderId, TargetId;
	UCHAR ErrorType, Extended;
	USHORT RankNumber, CardHandle, ModuleHandle;
} WHEA_MEMORY_ERROR_SECTION, *PWHEA_MEMORY_ERROR_SECTION;

typedef union _WHEA_NMI_ERROR_SECTION_FLAGS {
	struct { ULONG HypervisorError:1, Reserved:31; };
	ULONG AsULONG;
} WHEA_NMI_ERROR_SECTION_FLAGS, *PWHEA_NMI_ERROR_SECTION_FLAGS;

typedef struct _WHEA_NMI_ERROR_SECTION {
	UCHAR Data[8];
	WHEA_NMI_ERROR_SECTION_FLAGS Flags;
} WHEA_NMI_ERROR_SECTION, *PWHEA_NMI_ERROR_SECTION;

typedef enum _WHEA_PCIEXPRESS_DEVICE_TYPE {
	WheaPciExpressEndpoint, WheaPciExpressLegacyEndpoint, WheaPciExpressRootPort = 4,
	WheaPciExpressUpstreamSwitchPort, WheaPciExpressDownstreamSwitchPort,
	WheaPciExpressToPciXBridge, WheaPciXToExpressBridge,
	WheaPciExpressRootComplexIntegratedEndpoint, WheaPciExpressRootComplexEventCollector
} WHEA_PCIEXPRESS_DEVICE_TYPE;

typedef union _WHEA_PCIEXPRESS_VERSION {
	struct { UCHAR MinorVersion, MajorVersion; USHORT Reserved; };
	ULONG AsULONG;
} WHEA_PCIEXPRESS_VERSION, *PWHEA_PCIEXPRESS_VERSION;

typedef union _WHEA_PCIEXPRESS_COMMAND_STATUS {
	struct { USHORT Command, Status; };
	ULONG AsULONG;
} WHEA_PCIEXPRESS_COMMAND_STATUS, *PWHEA_PCIEXPRESS_COMMAND_STATUS;

typedef struct _WHEA_PCIEXPRESS_DEVICE_ID {
	USHORT VendorID, DeviceID;
	ULONG ClassCode:24, FunctionNumber:8, DeviceNumber:8, Segment:16, PrimaryBusNumber:8;
	ULONG SecondaryBusNumber:8, Reserved1:3, SlotNumber:13, Reserved2:8;
} WHEA_PCIEXPRESS_DEVICE_ID, *PWHEA_PCIEXPRESS_DEVICE_ID;

typedef union _WHEA_PCIEXPRESS_BRIDGE_CONTROL_STATUS {
	struct { USHORT BridgeSecondaryStatus, BridgeControl; };
	ULONG AsULONG;
} WHEA_PCIEXPRESS_BRIDGE_CONTROL_STATUS, *PWHEA_PCIEXPRESS_BRIDGE_CONTROL_STATUS;

typedef union _WHEA_PCIEXPRESS_ERROR_SECTION_VALIDBITS {
	struct {
		ULONGLONG PortType:1, Version:1, CommandStatus:1, DeviceId:1, DeviceSerialNumber:1;
		ULONGLONG BridgeControlStatus:1, ExpressCapability:1, AerInfo:1, Reserved:56;
	};
	ULONGLONG ValidBits;
} WHEA_PCIEXPRESS_ERROR_SECTION_VALIDBITS, *PWHEA_PCIEXPRESS_ERROR_SECTION_VALIDBITS;

typedef struct _WHEA_PCIEXPRESS_ERROR_SECTION {
	WHEA_PCIEXPRESS_ERROR_SECTION_VALIDBITS ValidBits;
	WHEA_PCIEXPRESS_DEVICE_TYPE PortType;
	WHEA_PCIEXPRESS_VERSION Version;
	WHEA_PCIEXPRESS_COMMAND_STATUS CommandStatus;
	ULONG Reserved;
	WHEA_PCIEXPRESS_DEVICE_ID DeviceId;
	ULONGLONG DeviceSerialNumber;
	WHEA_PCIEXPRESS_BRIDGE_CONTROL_STATUS BridgeControlStatus;
	UCHAR ExpressCapability[60], AerInfo[96];
} WHEA_PCIEXPRESS_ERROR_SECTION, *PWHEA_PCIEXPRESS_ERROR_SECTION;

typedef union _WHEA_PCIXBUS_ID {
	struct { UCHAR BusNumber, BusSegment; };
	USHORT AsUSHORT;
} WHEA_PCIXBUS_ID, *PWHEA_PCIXBUS_ID;

typedef union _WHEA_PCIXBUS_COMMAND {
	struct { ULONGLONG Command:56, PCIXCommand:1, Reserved:7; };
	ULONGLONG AsULONGLONG;
} WHEA_PCIXBUS_COMMAND, *PWHEA_PCIXBUS_COMMAND;

typedef union _WHEA_PCIXBUS_ERROR_SECTION_VALIDBITS {
	struct {
		ULONGLONG ErrorStatus:1, ErrorType:1, BusId:1, BusAddress:1, BusData:1;
		ULONGLONG BusCommand:1, RequesterId:1, CompleterId:1, TargetId:1, Reserved:55;
	};
	ULONGLONG ValidBits;
} WHEA_PCIXBUS_ERROR_SECTION_VALIDBITS, *PWHEA_PCIXBUS_ERROR_SECTION_VALIDBITS;

typedef struct _WHEA_PCIXBUS_ERROR_SECTION {
	WHEA_PCIXBUS_ERROR_SECTION_VALIDBITS ValidBits;
	WHEA_ERROR_STATUS ErrorStatus;
	USHORT ErrorType;
	WHEA_PCIXBUS_ID BusId;
	ULONG Reserved;
	ULONGLONG BusAddress, BusData;
	WHEA_PCIXBUS_COMMAND BusCommand;
	ULONGLONG RequesterId, CompleterId, TargetId;
} WHEA_PCIXBUS_ERROR_SECTION, *PWHEA_PCIXBUS_ERROR_SECTION;

typedef struct _WHEA_PCIXDEVICE_ID {
	USHORT VendorId, DeviceId;
	ULONG ClassCode:24, FunctionNumber:8, DeviceNumber:8, BusNumber:8, SegmentNumber:8;
	ULONG Reserved1:8, Reserved2;
} WHEA_PCIXDEVICE_ID, *PWHEA_PCIXDEVICE_ID;

typedef struct _WHEA_PCIXDEVICE_REGISTER_PAIR {
	ULONGLONG Register, Data;
} WHEA_PCIXDEVICE_REGISTER_PAIR, *PWHEA_PCIXDEVICE_REGISTER_PAIR;

typedef union _WHEA_PCIXDEVICE_ERROR_SECTION_VALIDBITS {
	struct {
		ULONGLONG ErrorStatus:1, IdInfo:1, MemoryNumber:1, IoNumber:1, RegisterDataPairs:1;
		ULONGLONG Reserved:59;
	};
	ULONGLONG ValidBits;
} WHEA_PCIXDEVICE_ERROR_SECTION_VALIDBITS, *PWHEA_PCIXDEVICE_ERROR_SECTION_VALIDBITS;

typedef struct _WHEA_PCIXDEVICE_ERROR_SECTION {
	WHEA_PCIXDEVICE_ERROR_SECTION_VALIDBITS ValidBits;
	WHEA_ERROR_STATUS ErrorStatus;
	WHEA_PCIXDEVICE_ID IdInfo;
	ULONG MemoryNumber, IoNumber;
	WHEA_PCIXDEVICE_REGISTER_PAIR RegisterDataPairs[1];
} WHEA_PCIXDEVICE_ERROR_SECTION, *PWHEA_PCIXDEVICE_ERROR_SECTION;

#pragma pack(pop)

NTSTATUS WheaFindErrorRecordSection(PWHEA_ERROR_RECORD Record, const GUID *SectionType,
				    PWHEA_ERROR_RECORD_SECTION_DESCRIPTOR *SectionDescriptor,
				    PVOID *SectionData);
NTSTATUS WheaFindNextErrorRecordSection(PWHEA_ERROR_RECORD Record, ULONG *Context,
					PWHEA_ERROR_RECORD_SECTION_DESCRIPTOR *SectionDescriptor,
					PVOID *SectionData);
BOOLEAN WheaIsValidErrorRecordSignature(PWHEA_ERROR_RECORD Record);
void WheaInitializeRecordHeader(PWHEA_ERROR_RECORD_HEADER Header);
