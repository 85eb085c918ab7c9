/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* DMA transactions. */
#ifndef NTMM_WDFDMATRANSACTION_H
#define NTMM_WDFDMATRANSACTION_H

#include "wdfdmaenabler.h"

NTMM_WDF_BEGIN

typedef BOOLEAN EVT_WDF_DMA_TRANSACTION_CONFIGURE_DMA_CHANNEL(WDFDMATRANSACTION DmaTransaction,
							      WDFDEVICE Device, PVOID Context,
							      PMDL Mdl, size_t Offset,
							      size_t Length);
typedef EVT_WDF_DMA_TRANSACTION_CONFIGURE_DMA_CHANNEL
	*PFN_WDF_DMA_TRANSACTION_CONFIGURE_DMA_CHANNEL;
typedef void EVT_WDF_DMA_TRANSACTION_DMA_TRANSFER_COMPLETE(WDFDMATRANSACTION Transaction,
							   WDFDEVICE Device, WDFCONTEXT Context,
							   WDF_DMA_DIRECTION Direction,
							   DMA_COMPLETION_STATUS Status);
typedef EVT_WDF_DMA_TRANSACTION_DMA_TRANSFER_COMPLETE
	*PFN_WDF_DMA_TRANSACTION_DMA_TRANSFER_COMPLETE;
typedef BOOLEAN EVT_WDF_PROGRAM_DMA(WDFDMATRANSACTION Transaction, WDFDEVICE Device,
				    WDFCONTEXT Context, WDF_DMA_DIRECTION Direction,
				    PSCATTER_GATHER_LIST SgList);
typedef EVT_WDF_PROGRAM_DMA *PFN_WDF_PROGRAM_DMA;
typedef void EVT_WDF_RESERVE_DMA(WDFDMATRANSACTION DmaTransaction, PVOID Context);
typedef EVT_WDF_RESERVE_DMA *PFN_WDF_RESERVE_DMA;

NTSTATUS WdfDmaTransactionAllocateResources(WDFDMATRANSACTION DmaTransaction,
					    WDF_DMA_DIRECTION DmaDirection,
					    ULONG RequiredMapRegisters,
					    PFN_WDF_RESERVE_DMA EvtReserveDmaFunction,
					    PVOID EvtReserveDmaContext);
BOOLEAN WdfDmaTransactionCancel(WDFDMATRANSACTION DmaTransaction);
NTSTATUS WdfDmaTransactionCreate(WDFDMAENABLER DmaEnabler, PWDF_OBJECT_ATTRIBUTES Attributes,
				 WDFDMATRANSACTION *DmaTransaction);
BOOLEAN WdfDmaTransactionDmaCompleted(WDFDMATRANSACTION DmaTransaction, NTSTATUS *Status);
BOOLEAN WdfDmaTransactionDmaCompletedFinal(WDFDMATRANSACTION DmaTransaction,
					   size_t FinalTransferredLength, NTSTATUS *Status);
BOOLEAN WdfDmaTransactionDmaCompletedWithLength(WDFDMATRANSACTION DmaTransaction,
						size_t TransferredLength, NTSTATUS *Status);
NTSTATUS WdfDmaTransactionExecute(WDFDMATRANSACTION DmaTransaction, WDFCONTEXT Context);
void WdfDmaTransactionFreeResources(WDFDMATRANSACTION DmaTransaction);
size_t WdfDmaTransactionGetBytesTransferred(WDFDMATRANSACTION DmaTransaction);
size_t WdfDmaTransactionGetCurrentDmaTransferLength(WDFDMATRANSACTION DmaTransaction);
WDFDEVICE WdfDmaTransactionGetDevice(WDFDMATRANSACTION DmaTransaction);
WDFREQUEST WdfDmaTransactionGetRequest(WDFDMATRANSACTION DmaTransaction);
void WdfDmaTransactionGetTransferInfo(WDFDMATRANSACTION DmaTransaction, PULONG MapRegisterCount,
				      PULONG ScatterGatherElementCount);
NTSTATUS WdfDmaTransactionInitialize(WDFDMATRANSACTION DmaTransaction,
				     PFN_WDF_PROGRAM_DMA EvtProgramDmaFunction,
				     WDF_DMA_DIRECTION DmaDirection, PMDL Mdl, PVOID VirtualAddress,
				     size_t Length);
NTSTATUS WdfDmaTransactionInitializeUsingOffset(WDFDMATRANSACTION DmaTransaction,
						PFN_WDF_PROGRAM_DMA EvtProgramDmaFunction,
						WDF_DMA_DIRECTION DmaDirection, PMDL Mdl,
						size_t Offset, size_t Length);
NTSTATUS WdfDmaTransactionInitializeUsingRequest(WDFDMATRANSACTION DmaTransaction,
						 WDFREQUEST Request,
						 PFN_WDF_PROGRAM_DMA EvtProgramDmaFunction,
						 WDF_DMA_DIRECTION DmaDirection);
NTSTATUS WdfDmaTransactionRelease(WDFDMATRANSACTION DmaTransaction);
void WdfDmaTransactionSetChannelConfigurationCallback(
	WDFDMATRANSACTION DmaTransaction,
	PFN_WDF_DMA_TRANSACTION_CONFIGURE_DMA_CHANNEL ConfigureRoutine, PVOID ConfigureContext);
void WdfDmaTransactionSetDeviceAddressOffset(WDFDMATRANSACTION DmaTransaction, ULONG Offset);
void WdfDmaTransactionSetImmediateExecution(WDFDMATRANSACTION DmaTransaction,
					    BOOLEAN UseImmediateExecution);
void WdfDmaTransactionSetMaximumLength(WDFDMATRANSACTION DmaTransaction, size_t MaximumLength);
void WdfDmaTransactionSetSingleTransferRequirement(WDFDMATRANSACTION DmaTransaction,
						   BOOLEAN RequireSingleTransfer);
void WdfDmaTransactionSetTransferCompleteCallback(
	WDFDMATRANSACTION DmaTransaction,
	PFN_WDF_DMA_TRANSACTION_DMA_TRANSFER_COMPLETE DmaCompletionRoutine,
	PVOID DmaCompletionContext);
void WdfDmaTransactionStopSystemTransfer(WDFDMATRANSACTION DmaTransaction);
PVOID WdfDmaTransactionWdmGetTransferContext(WDFDMATRANSACTION DmaTransaction);

NTMM_WDF_END

#endif
