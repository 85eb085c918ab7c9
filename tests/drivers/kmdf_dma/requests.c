// SPDX-License-Identifier: GPL-2.0
/* Transactions for a program's requests. */
#include "tests.h"

VOID MoveRequest(WDFDMAENABLER Enabler, WDFREQUEST Request, BOOLEAN ToDevice)
{
	WDF_REQUEST_PARAMETERS Parameters;
	NTSTATUS Status;
	size_t Bytes;
	JOB Job;

	WDF_REQUEST_PARAMETERS_INIT(&Parameters);
	WdfRequestGetParameters(Request, &Parameters);
	NewJob(&Job, Enabler);
	Status = WdfDmaTransactionInitializeUsingRequest(Job.Transaction, Request, ProgramDma,
							 ToDevice ? TO_DEVICE : FROM_DEVICE);
	if (NT_SUCCESS(Status))
		Status = WdfDmaTransactionGetRequest(Job.Transaction) == Request ?
				 WdfDmaTransactionExecute(Job.Transaction, &Job) :
				 STATUS_UNSUCCESSFUL;
	if (NT_SUCCESS(Status))
		Status = RunToEnd(&Job, 64);
	Bytes = WdfDmaTransactionGetBytesTransferred(Job.Transaction);
	WdfObjectDelete(Job.Transaction);
	/* A control code counts its output, which is none if its data goes to the device. */
	if (ToDevice && Parameters.Type != WdfRequestTypeWrite)
		Bytes = 0;
	WdfRequestCompleteWithInformation(Request, Status, Bytes);
}
