/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* DMA channels, map registers, and the adapter's operations up to version 3. */
#ifndef NTMM_DMA_CHANNEL_H
#define NTMM_DMA_CHANNEL_H

#include "dma.h"

typedef enum _IO_ALLOCATION_ACTION {
	KeepObject = 1,
	DeallocateObject,
	DeallocateObjectKeepRegisters
} IO_ALLOCATION_ACTION, *PIO_ALLOCATION_ACTION;

typedef IO_ALLOCATION_ACTION DRIVER_CONTROL(PDEVICE_OBJECT Device, PIRP Irp, PVOID MapRegisterBase,
					    PVOID Context);
typedef DRIVER_CONTROL *PDRIVER_CONTROL;

#define DMA_SYNCHRONOUS_CALLBACK		0x1
#define DMA_TRANSFER_CONTEXT_VERSION1		1
#define DMA_TRANSFER_CONTEXT_SIZE_V1		128
#define DMA_ADAPTER_INFO_VERSION1		1
#define ADAPTER_INFO_SYNCHRONOUS_CALLBACK	0x1
#define ADAPTER_INFO_API_BYPASS			0x2
#define DMA_TRANSFER_INFO_VERSION1		1
#define DMA_TRANSFER_INFO_VERSION2		2

typedef struct _DMA_ADAPTER_INFO_V1 {
	ULONG ReadDmaCounterAvailable;
	ULONG ScatterGatherLimit;
	ULONG DmaAddressWidth;
	ULONG Flags;
	ULONG MinimumTransferUnit;
} DMA_ADAPTER_INFO_V1, *PDMA_ADAPTER_INFO_V1;

typedef struct _DMA_ADAPTER_INFO {
	ULONG Version;
	DMA_ADAPTER_INFO_V1 V1;
} DMA_ADAPTER_INFO, *PDMA_ADAPTER_INFO;

typedef struct _DMA_TRANSFER_INFO_V1 {
	ULONG MapRegisterCount;
	ULONG ScatterGatherElementCount;
	ULONG ScatterGatherListSize;
} DMA_TRANSFER_INFO_V1, *PDMA_TRANSFER_INFO_V1;

typedef struct _DMA_TRANSFER_INFO_V2 {
	ULONG MapRegisterCount;
	ULONG ScatterGatherElementCount;
	ULONG ScatterGatherListSize;
	ULONG LogicalPageCount;
} DMA_TRANSFER_INFO_V2, *PDMA_TRANSFER_INFO_V2;

typedef struct _DMA_TRANSFER_INFO {
	ULONG Version;
	union {
		DMA_TRANSFER_INFO_V1 V1;
		DMA_TRANSFER_INFO_V2 V2;
	};
} DMA_TRANSFER_INFO, *PDMA_TRANSFER_INFO;

typedef enum {
	DmaComplete,
	DmaAborted,
	DmaError,
	DmaCancelled
} DMA_COMPLETION_STATUS;

/* A completion routine is only for a system DMA controller.  A bus master passes NULL for it. */
typedef void DMA_COMPLETION_ROUTINE(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device, PVOID Context,
				    DMA_COMPLETION_STATUS Status);
typedef DMA_COMPLETION_ROUTINE *PDMA_COMPLETION_ROUTINE;

typedef NTSTATUS (*PALLOCATE_ADAPTER_CHANNEL)(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device,
					      ULONG NumberOfMapRegisters, PDRIVER_CONTROL Routine,
					      PVOID Context);
typedef NTSTATUS (*PALLOCATE_ADAPTER_CHANNEL_EX)(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device,
						 PVOID TransferContext, ULONG NumberOfMapRegisters,
						 ULONG Flags, PDRIVER_CONTROL Routine,
						 PVOID Context, PVOID *MapRegisterBase);
typedef BOOLEAN (*PCANCEL_ADAPTER_CHANNEL)(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device,
					   PVOID TransferContext);
typedef void (*PFREE_ADAPTER_CHANNEL)(PDMA_ADAPTER Adapter);
typedef void (*PFREE_ADAPTER_OBJECT)(PDMA_ADAPTER Adapter, IO_ALLOCATION_ACTION Action);
typedef void (*PFREE_MAP_REGISTERS)(PDMA_ADAPTER Adapter, PVOID MapRegisterBase,
				    ULONG NumberOfMapRegisters);
typedef PHYSICAL_ADDRESS (*PMAP_TRANSFER)(PDMA_ADAPTER Adapter, PMDL Mdl, PVOID MapRegisterBase,
					  PVOID CurrentVa, PULONG Length, BOOLEAN WriteToDevice);
typedef NTSTATUS (*PMAP_TRANSFER_EX)(PDMA_ADAPTER Adapter, PMDL Mdl, PVOID MapRegisterBase,
				     ULONGLONG Offset, ULONG DeviceOffset, PULONG Length,
				     BOOLEAN WriteToDevice, PSCATTER_GATHER_LIST Buffer,
				     ULONG BufferLength, PDMA_COMPLETION_ROUTINE Completion,
				     PVOID CompletionContext);
typedef BOOLEAN (*PFLUSH_ADAPTER_BUFFERS)(PDMA_ADAPTER Adapter, PMDL Mdl, PVOID MapRegisterBase,
					  PVOID CurrentVa, ULONG Length, BOOLEAN WriteToDevice);
typedef NTSTATUS (*PFLUSH_ADAPTER_BUFFERS_EX)(PDMA_ADAPTER Adapter, PMDL Mdl,
					      PVOID MapRegisterBase, ULONGLONG Offset, ULONG Length,
					      BOOLEAN WriteToDevice);
typedef ULONG (*PGET_DMA_ALIGNMENT)(PDMA_ADAPTER Adapter);
typedef NTSTATUS (*PCALCULATE_SCATTER_GATHER_LIST_SIZE)(PDMA_ADAPTER Adapter, PMDL Mdl,
							PVOID CurrentVa, ULONG Length,
							PULONG ListSize,
							PULONG NumberOfMapRegisters);
typedef NTSTATUS (*PBUILD_SCATTER_GATHER_LIST)(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device,
					       PMDL Mdl, PVOID CurrentVa, ULONG Length,
					       PDRIVER_LIST_CONTROL Routine, PVOID Context,
					       BOOLEAN WriteToDevice, PVOID Buffer,
					       ULONG BufferLength);
typedef NTSTATUS (*PGET_SCATTER_GATHER_LIST_EX)(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device,
						PVOID TransferContext, PMDL Mdl, ULONGLONG Offset,
						ULONG Length, ULONG Flags,
						PDRIVER_LIST_CONTROL Routine, PVOID Context,
						BOOLEAN WriteToDevice,
						PDMA_COMPLETION_ROUTINE Completion,
						PVOID CompletionContext,
						PSCATTER_GATHER_LIST *List);
typedef NTSTATUS (*PBUILD_SCATTER_GATHER_LIST_EX)(PDMA_ADAPTER Adapter, PDEVICE_OBJECT Device,
						  PVOID TransferContext, PMDL Mdl, ULONGLONG Offset,
						  ULONG Length, ULONG Flags,
						  PDRIVER_LIST_CONTROL Routine, PVOID Context,
						  BOOLEAN WriteToDevice, PVOID Buffer,
						  ULONG BufferLength,
						  PDMA_COMPLETION_ROUTINE Completion,
						  PVOID CompletionContext, PVOID List);
typedef NTSTATUS (*PBUILD_MDL_FROM_SCATTER_GATHER_LIST)(PDMA_ADAPTER Adapter,
							PSCATTER_GATHER_LIST List, PMDL Original,
							PMDL *Target);
typedef NTSTATUS (*PGET_DMA_ADAPTER_INFO)(PDMA_ADAPTER Adapter, PDMA_ADAPTER_INFO Info);
typedef NTSTATUS (*PGET_DMA_TRANSFER_INFO)(PDMA_ADAPTER Adapter, PMDL Mdl, ULONGLONG Offset,
					   ULONG Length, BOOLEAN WriteOnly,
					   PDMA_TRANSFER_INFO Info);
typedef NTSTATUS (*PINITIALIZE_DMA_TRANSFER_CONTEXT)(PDMA_ADAPTER Adapter, PVOID TransferContext);
typedef ULONG (*PREAD_DMA_COUNTER)(PDMA_ADAPTER Adapter);
typedef NTSTATUS (*PCONFIGURE_ADAPTER_CHANNEL)(PDMA_ADAPTER Adapter, ULONG Function, PVOID Context);
typedef NTSTATUS (*PCANCEL_MAPPED_TRANSFER)(PDMA_ADAPTER Adapter, PVOID TransferContext);

/* The operations on DMA domains are not implemented, so their places have no names. */
typedef struct _DMA_OPERATIONS {
	ULONG Size;
	PPUT_DMA_ADAPTER PutDmaAdapter;
	PALLOCATE_COMMON_BUFFER AllocateCommonBuffer;
	PFREE_COMMON_BUFFER FreeCommonBuffer;
	PALLOCATE_ADAPTER_CHANNEL AllocateAdapterChannel;
	PFLUSH_ADAPTER_BUFFERS FlushAdapterBuffers;
	PFREE_ADAPTER_CHANNEL FreeAdapterChannel;
	PFREE_MAP_REGISTERS FreeMapRegisters;
	PMAP_TRANSFER MapTransfer;
	PGET_DMA_ALIGNMENT GetDmaAlignment;
	PREAD_DMA_COUNTER ReadDmaCounter;
	PGET_SCATTER_GATHER_LIST GetScatterGatherList;
	PPUT_SCATTER_GATHER_LIST PutScatterGatherList;
	PCALCULATE_SCATTER_GATHER_LIST_SIZE CalculateScatterGatherList;
	PBUILD_SCATTER_GATHER_LIST BuildScatterGatherList;
	PBUILD_MDL_FROM_SCATTER_GATHER_LIST BuildMdlFromScatterGatherList;
	PGET_DMA_ADAPTER_INFO GetDmaAdapterInfo;
	PGET_DMA_TRANSFER_INFO GetDmaTransferInfo;
	PINITIALIZE_DMA_TRANSFER_CONTEXT InitializeDmaTransferContext;
	PALLOCATE_COMMON_BUFFER_EX AllocateCommonBufferEx;
	PALLOCATE_ADAPTER_CHANNEL_EX AllocateAdapterChannelEx;
	PCONFIGURE_ADAPTER_CHANNEL ConfigureAdapterChannel;
	PCANCEL_ADAPTER_CHANNEL CancelAdapterChannel;
	PMAP_TRANSFER_EX MapTransferEx;
	PGET_SCATTER_GATHER_LIST_EX GetScatterGatherListEx;
	PBUILD_SCATTER_GATHER_LIST_EX BuildScatterGatherListEx;
	PFLUSH_ADAPTER_BUFFERS_EX FlushAdapterBuffersEx;
	PFREE_ADAPTER_OBJECT FreeAdapterObject;
	PCANCEL_MAPPED_TRANSFER CancelMappedTransfer;
	PVOID ReservedForDomains[5];
	PALLOCATE_COMMON_BUFFER_WITH_BOUNDS AllocateCommonBufferWithBounds;
} DMA_OPERATIONS, *PDMA_OPERATIONS;

/*
 * The export named IoGetDmaAdapter serves drivers that were built when DMA_OPERATIONS had another
 * order.  New drivers therefore call an export with another name.
 */
#define IoGetDmaAdapter ntmm_get_dma_adapter
PDMA_ADAPTER IoGetDmaAdapter(PDEVICE_OBJECT Device, _In_opt_ PDEVICE_DESCRIPTION Description,
			     _Out_opt_ PULONG NumberOfMapRegisters);

void KeFlushIoBuffers(PMDL Mdl, BOOLEAN ReadOperation, BOOLEAN DmaOperation);

#endif
