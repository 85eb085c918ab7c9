/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A device's bus: configuration space, addresses, and the encoding of ranges in resources. */
#ifndef NTMM_BUS_H
#define NTMM_BUS_H

#include "resources.h"

#define PCI_WHICHSPACE_CONFIG	0x0
#define PCI_WHICHSPACE_ROM	0x52696350

typedef void (*PINTERFACE_REFERENCE)(PVOID Context);
typedef void (*PINTERFACE_DEREFERENCE)(PVOID Context);
typedef BOOLEAN TRANSLATE_BUS_ADDRESS(PVOID Context, PHYSICAL_ADDRESS BusAddress, ULONG Length,
				      PULONG AddressSpace, PPHYSICAL_ADDRESS Translated);
typedef TRANSLATE_BUS_ADDRESS *PTRANSLATE_BUS_ADDRESS;
typedef PDMA_ADAPTER GET_DMA_ADAPTER(PVOID Context, PDEVICE_DESCRIPTION Description,
				     PULONG NumberOfMapRegisters);
typedef GET_DMA_ADAPTER *PGET_DMA_ADAPTER;
typedef ULONG GET_SET_DEVICE_DATA(PVOID Context, ULONG Space, PVOID Buffer, ULONG Offset,
				  ULONG Length);
typedef GET_SET_DEVICE_DATA *PGET_SET_DEVICE_DATA;

typedef struct _BUS_INTERFACE_STANDARD {
	USHORT Size, Version;
	PVOID Context;
	PINTERFACE_REFERENCE InterfaceReference;
	PINTERFACE_DEREFERENCE InterfaceDereference;
	PTRANSLATE_BUS_ADDRESS TranslateBusAddress;
	PGET_DMA_ADAPTER GetDmaAdapter;
	PGET_SET_DEVICE_DATA SetBusData;
	PGET_SET_DEVICE_DATA GetBusData;
} BUS_INTERFACE_STANDARD, *PBUS_INTERFACE_STANDARD;

typedef enum _BUS_DATA_TYPE {
	ConfigurationSpaceUndefined = -1,
	PCIConfiguration = 4
} BUS_DATA_TYPE;

ULONG HalGetBusDataByOffset(BUS_DATA_TYPE Type, ULONG Bus, ULONG Slot,
			    _Out_writes_bytes_(Length) PVOID Buffer, ULONG Offset, ULONG Length);
ULONG HalSetBusDataByOffset(BUS_DATA_TYPE Type, ULONG Bus, ULONG Slot,
			    _In_reads_bytes_(Length) PVOID Buffer, ULONG Offset, ULONG Length);
ULONG HalGetBusData(BUS_DATA_TYPE Type, ULONG Bus, ULONG Slot,
		    _Out_writes_bytes_(Length) PVOID Buffer, ULONG Length);
ULONG HalSetBusData(BUS_DATA_TYPE Type, ULONG Bus, ULONG Slot,
		    _In_reads_bytes_(Length) PVOID Buffer, ULONG Length);
BOOLEAN HalTranslateBusAddress(INTERFACE_TYPE Type, ULONG Bus, PHYSICAL_ADDRESS BusAddress,
			       _Inout_ PULONG AddressSpace, _Out_ PPHYSICAL_ADDRESS Translated);

NTSTATUS RtlCmEncodeMemIoResource(_Inout_ PCM_PARTIAL_RESOURCE_DESCRIPTOR Descriptor, UCHAR Type,
				  ULONGLONG Length, ULONGLONG Start);
ULONGLONG RtlCmDecodeMemIoResource(_In_ PCM_PARTIAL_RESOURCE_DESCRIPTOR Descriptor,
				   _Out_opt_ PULONGLONG Start);
NTSTATUS RtlIoEncodeMemIoResource(_Inout_ PIO_RESOURCE_DESCRIPTOR Descriptor, UCHAR Type,
				  ULONGLONG Length, ULONGLONG Alignment, ULONGLONG Minimum,
				  ULONGLONG Maximum);
ULONGLONG RtlIoDecodeMemIoResource(_In_ PIO_RESOURCE_DESCRIPTOR Descriptor,
				   _Out_opt_ PULONGLONG Alignment, _Out_opt_ PULONGLONG Minimum,
				   _Out_opt_ PULONGLONG Maximum);

#endif
