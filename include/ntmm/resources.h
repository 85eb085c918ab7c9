/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A device's resources and capabilities. */
#ifndef NTMM_RESOURCES_H
#define NTMM_RESOURCES_H

#include "dma.h"
#include "ke.h"
#include "pnp.h"

typedef enum _IRQ_PRIORITY {
	IrqPriorityUndefined,
	IrqPriorityLow,
	IrqPriorityNormal,
	IrqPriorityHigh
} IRQ_PRIORITY, *PIRQ_PRIORITY;

enum _IRQ_DEVICE_POLICY {
	IrqPolicyMachineDefault,
	IrqPolicyAllCloseProcessors,
	IrqPolicyOneCloseProcessor,
	IrqPolicyAllProcessorsInMachine,
	IrqPolicyAllProcessorsInGroup = IrqPolicyAllProcessorsInMachine,
	IrqPolicySpecifiedProcessors,
	IrqPolicySpreadMessagesAcrossAllProcessors,
	IrqPolicyAllProcessorsInMachineWhenSteered
};

/* For a driver that knows of processor groups, the upper half of these members is the group. */
#ifdef NT_PROCESSOR_GROUPS
typedef USHORT IRQ_DEVICE_POLICY, *PIRQ_DEVICE_POLICY;
#define NTMM_WITH_GROUP(Type, Name) USHORT Name, Group
#else
typedef enum _IRQ_DEVICE_POLICY IRQ_DEVICE_POLICY, *PIRQ_DEVICE_POLICY;
#define NTMM_WITH_GROUP(Type, Name) Type Name
#endif

#define NTMM_WANTED_RANGE(Bits) struct { \
	ULONG Length##Bits, Alignment##Bits; \
	PHYSICAL_ADDRESS MinimumAddress, MaximumAddress; \
}
#define NTMM_GIVEN_RANGE(Bits)	struct { PHYSICAL_ADDRESS Start; ULONG Length##Bits; }
#define NTMM_GIVEN_INTERRUPT \
	struct { NTMM_WITH_GROUP(ULONG, Level); ULONG Vector; KAFFINITY Affinity; }
#define NTMM_CONNECTION \
	struct { UCHAR Class, Type, Reserved1, Reserved2; ULONG IdLowPart, IdHighPart; }

typedef struct _IO_RESOURCE_DESCRIPTOR {
	UCHAR Option, Type, ShareDisposition, Spare1;
	USHORT Flags, Spare2;
	union {
		NTMM_WANTED_RANGE() Port, Memory, Generic;
		NTMM_WANTED_RANGE(40) Memory40;
		NTMM_WANTED_RANGE(48) Memory48;
		NTMM_WANTED_RANGE(64) Memory64;
		struct {
			ULONG MinimumVector, MaximumVector;
			NTMM_WITH_GROUP(IRQ_DEVICE_POLICY, AffinityPolicy);
			IRQ_PRIORITY PriorityPolicy;
			KAFFINITY TargetedProcessors;
		} Interrupt;
		struct { ULONG MinimumChannel, MaximumChannel; } Dma;
		struct { ULONG RequestLine, Reserved, Channel, TransferWidth; } DmaV3;
		struct { ULONG Data[3]; } DevicePrivate;
		struct { ULONG Length, MinBusNumber, MaxBusNumber, Reserved; } BusNumber;
		struct { ULONG Priority, Reserved1, Reserved2; } ConfigData;
		NTMM_CONNECTION Connection;
	} u;
} IO_RESOURCE_DESCRIPTOR, *PIO_RESOURCE_DESCRIPTOR;

#pragma pack(push, 4)
typedef struct _CM_PARTIAL_RESOURCE_DESCRIPTOR {
	UCHAR Type, ShareDisposition;
	USHORT Flags;
	union {
		NTMM_GIVEN_RANGE() Generic, Port, Memory;
		NTMM_GIVEN_RANGE(40) Memory40;
		NTMM_GIVEN_RANGE(48) Memory48;
		NTMM_GIVEN_RANGE(64) Memory64;
		NTMM_GIVEN_INTERRUPT Interrupt;
		union {
			struct {
#ifdef NT_PROCESSOR_GROUPS
				USHORT Group;
#else
				USHORT Reserved;
#endif
				USHORT MessageCount;
				ULONG Vector;
				KAFFINITY Affinity;
			} Raw;
			NTMM_GIVEN_INTERRUPT Translated;
		} MessageInterrupt;
		struct { ULONG Channel, Port, Reserved1; } Dma;
		struct {
			ULONG Channel, RequestLine;
			UCHAR TransferWidth, Reserved1, Reserved2, Reserved3;
		} DmaV3;
		struct { ULONG Data[3]; } DevicePrivate;
		struct { ULONG Start, Length, Reserved; } BusNumber;
		struct { ULONG DataSize, Reserved1, Reserved2; } DeviceSpecificData;
		NTMM_CONNECTION Connection;
	} u;
} CM_PARTIAL_RESOURCE_DESCRIPTOR, *PCM_PARTIAL_RESOURCE_DESCRIPTOR;
#pragma pack(pop)

#define CmResourceTypeNull		0
#define CmResourceTypePort		1
#define CmResourceTypeInterrupt		2
#define CmResourceTypeMemory		3
#define CmResourceTypeMemoryLarge	7
#define CmResourceTypeConfigData	128
#define CmResourceTypeDevicePrivate	129
#define CmResourceTypeConnection	132

typedef enum _CM_SHARE_DISPOSITION {
	CmResourceShareUndetermined,
	CmResourceShareDeviceExclusive,
	CmResourceShareDriverExclusive,
	CmResourceShareShared
} CM_SHARE_DISPOSITION;

#define CM_RESOURCE_PORT_IO			0x0001
#define CM_RESOURCE_PORT_16_BIT_DECODE		0x0010
#define CM_RESOURCE_PORT_POSITIVE_DECODE	0x0020
#define CM_RESOURCE_PORT_BAR			0x0100
#define CM_RESOURCE_MEMORY_READ_WRITE		0x0000
#define CM_RESOURCE_MEMORY_PREFETCHABLE		0x0004
#define CM_RESOURCE_MEMORY_BAR			0x0080
#define CM_RESOURCE_MEMORY_LARGE		0x0E00
#define CM_RESOURCE_MEMORY_LARGE_40		0x0200
#define CM_RESOURCE_MEMORY_LARGE_48		0x0400
#define CM_RESOURCE_MEMORY_LARGE_64		0x0800
#define CM_RESOURCE_INTERRUPT_LEVEL_SENSITIVE	0x0000
#define CM_RESOURCE_INTERRUPT_LATCHED		0x0001
#define CM_RESOURCE_INTERRUPT_MESSAGE		0x0002
#define CM_RESOURCE_INTERRUPT_POLICY_INCLUDED	0x0004
#define CM_RESOURCE_INTERRUPT_MESSAGE_TOKEN	((ULONG)-2)
#define CM_RESOURCE_DMA_V3			0x0100

#define IO_RESOURCE_PREFERRED	0x01
#define IO_RESOURCE_DEFAULT	0x02
#define IO_RESOURCE_ALTERNATIVE	0x08

/* Each of these lists has Count entries, which run on past the end of its structure. */
typedef struct _CM_PARTIAL_RESOURCE_LIST {
	USHORT Version, Revision;
	ULONG Count;
	CM_PARTIAL_RESOURCE_DESCRIPTOR PartialDescriptors[1];
} CM_PARTIAL_RESOURCE_LIST, *PCM_PARTIAL_RESOURCE_LIST;

typedef struct _CM_FULL_RESOURCE_DESCRIPTOR {
	INTERFACE_TYPE InterfaceType;
	ULONG BusNumber;
	CM_PARTIAL_RESOURCE_LIST PartialResourceList;
} CM_FULL_RESOURCE_DESCRIPTOR, *PCM_FULL_RESOURCE_DESCRIPTOR;

typedef struct _CM_RESOURCE_LIST {
	ULONG Count;
	CM_FULL_RESOURCE_DESCRIPTOR List[1];
} CM_RESOURCE_LIST, *PCM_RESOURCE_LIST;

typedef struct _IO_RESOURCE_LIST {
	USHORT Version, Revision;
	ULONG Count;
	IO_RESOURCE_DESCRIPTOR Descriptors[1];
} IO_RESOURCE_LIST, *PIO_RESOURCE_LIST;

typedef struct _IO_RESOURCE_REQUIREMENTS_LIST {
	ULONG ListSize;
	INTERFACE_TYPE InterfaceType;
	ULONG BusNumber, SlotNumber;
	ULONG Reserved[3];
	ULONG AlternativeLists;
	IO_RESOURCE_LIST List[1];
} IO_RESOURCE_REQUIREMENTS_LIST, *PIO_RESOURCE_REQUIREMENTS_LIST;

typedef struct _DEVICE_CAPABILITIES {
	USHORT Size, Version;
	ULONG DeviceD1:1, DeviceD2:1, LockSupported:1, EjectSupported:1, Removable:1, DockDevice:1;
	ULONG UniqueID:1, SilentInstall:1, RawDeviceOK:1, SurpriseRemovalOK:1;
	ULONG WakeFromD0:1, WakeFromD1:1, WakeFromD2:1, WakeFromD3:1;
	ULONG HardwareDisabled:1, NonDynamic:1, WarmEjectSupported:1, NoDisplayInUI:1, Reserved1:1;
	ULONG WakeFromInterrupt:1, SecureDevice:1, ChildOfVgaEnabledBridge:1, DecodeIoOnBoot:1;
	ULONG Reserved:9;
	ULONG Address, UINumber;
	DEVICE_POWER_STATE DeviceState[PowerSystemMaximum];
	SYSTEM_POWER_STATE SystemWake;
	DEVICE_POWER_STATE DeviceWake;
	ULONG D1Latency, D2Latency, D3Latency;
} DEVICE_CAPABILITIES, *PDEVICE_CAPABILITIES;

#endif
