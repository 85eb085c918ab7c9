/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* DMA adapters. */
#ifndef NTMM_DMA_H
#define NTMM_DMA_H

#include "driver.h"
#include "mdl.h"

#define DEVICE_DESCRIPTION_VERSION	0
#define DEVICE_DESCRIPTION_VERSION1	1
#define DEVICE_DESCRIPTION_VERSION2	2
#define DEVICE_DESCRIPTION_VERSION3	3

#define DOMAIN_COMMON_BUFFER_LARGE_PAGE	0x1

typedef enum _INTERFACE_TYPE {
	InterfaceTypeUndefined = -1,
	Internal = 0,
	Isa = 1,
	PCIBus = 5,
	PNPBus = 15
} INTERFACE_TYPE;

typedef enum _DMA_WIDTH {
	Width8Bits,
	Width16Bits,
	Width32Bits,
	Width64Bits
} DMA_WIDTH;

typedef enum _DMA_SPEED {
	Compatible,
	TypeA,
	TypeB,
	TypeC,
	TypeF
} DMA_SPEED;

typedef struct _DEVICE_DESCRIPTION {
	ULONG Version;
	BOOLEAN Master;
	BOOLEAN ScatterGather;
	BOOLEAN DemandMode;
	BOOLEAN AutoInitialize;
	BOOLEAN Dma32BitAddresses;
	BOOLEAN IgnoreCount;
	BOOLEAN Reserved1;
	BOOLEAN Dma64BitAddresses;
	ULONG BusNumber;
	ULONG DmaChannel;
	INTERFACE_TYPE InterfaceType;
	DMA_WIDTH DmaWidth;
	DMA_SPEED DmaSpeed;
	ULONG MaximumLength;
	ULONG DmaPort;
	/* The members below are there from DEVICE_DESCRIPTION_VERSION3 on. */
	ULONG DmaAddressWidth;
	ULONG DmaControllerInstance;
	ULONG DmaRequestLine;
	PHYSICAL_ADDRESS DeviceAddress;
} DEVICE_DESCRIPTION, *PDEVICE_DESCRIPTION;

typedef struct _SCATTER_GATHER_ELEMENT {
	PHYSICAL_ADDRESS Address;
	ULONG Length;
	ULONG_PTR Reserved;
} SCATTER_GATHER_ELEMENT, *PSCATTER_GATHER_ELEMENT;

typedef struct _SCATTER_GATHER_LIST {
	ULONG NumberOfElements;
	ULONG_PTR Reserved;
	SCATTER_GATHER_ELEMENT Elements[];
} SCATTER_GATHER_LIST, *PSCATTER_GATHER_LIST;

typedef void DRIVER_LIST_CONTROL(PDEVICE_OBJECT Device, PIRP Irp, PSCATTER_GATHER_LIST List,
				 PVOID Context);
typedef DRIVER_LIST_CONTROL *PDRIVER_LIST_CONTROL;

typedef struct _DMA_ADAPTER {
	USHORT Version;
	USHORT Size;
	struct _DMA_OPERATIONS *DmaOperations;
} DMA_ADAPTER, *PDMA_ADAPTER;

typedef void (*PPUT_DMA_ADAPTER)(PDMA_ADAPTER Adapter);
typedef PVOID (*PALLOCATE_COMMON_BUFFER)(PDMA_ADAPTER Adapter, ULONG Length,
					 PPHYSICAL_ADDRESS Logical, BOOLEAN CacheEnabled);
typedef PVOID (*PALLOCATE_COMMON_BUFFER_EX)(PDMA_ADAPTER Adapter, PPHYSICAL_ADDRESS Maximum,
					    ULONG Length, PPHYSICAL_ADDRESS Logical,
					    BOOLEAN CacheEnabled, NODE_REQUIREMENT PreferredNode);
typedef PVOID (*PALLOCATE_COMMON_BUFFER_WITH_BOUNDS)(PDMA_ADAPTER Adapter,
						     PPHYSICAL_ADDRESS Minimum,
						     PPHYSICAL_ADDRESS Maximum, ULONG Length,
						     ULONG Flags, MEMORY_CACHING_TYPE *CacheType,
						     NODE_REQUIREMENT PreferredNode,
						     PPHYSICAL_ADDRESS Logical);
typedef void (*PFREE_COMMON_BUFFER)(PDMA_ADAPTER Adapter, ULONG Length, PHYSICAL_ADDRESS Logical,
				    PVOID Va, BOOLEAN CacheEnabled);
typedef NTSTATUS (*PGET_SCATTER_GATHER_LIST)(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device, PMDL Mdl,
					     PVOID CurrentVa, ULONG Length,
					     PDRIVER_LIST_CONTROL Routine, PVOID Context,
					     BOOLEAN WriteToDevice);
typedef void (*PPUT_SCATTER_GATHER_LIST)(PDMA_ADAPTER Adapter, PSCATTER_GATHER_LIST List,
					 BOOLEAN WriteToDevice);

#endif
