// SPDX-License-Identifier: GPL-2.0
/*
 * A driver with no device, which never takes back its bug-check callbacks, nor the ISR that it
 * connects to the value Vector.  With the value Crash it stops the machine.
 */
#include <ntddk.h>

static KBUGCHECK_CALLBACK_RECORD Plain, Withdrawn;
static KBUGCHECK_REASON_CALLBACK_RECORD Secondary, Io;
static UCHAR Data[] = { 0xca, 0xfe, 0x42 };
static PKINTERRUPT Interrupt;
static LONG Calls;

static BOOLEAN Isr(PKINTERRUPT Object, PVOID Context)
{
	InterlockedIncrement(&Calls);
	return FALSE;
}

static VOID OnBugCheck(PVOID Buffer, ULONG Length)
{
	DbgPrintEx(DPFLTR_IHVDRIVER_ID, DPFLTR_ERROR_LEVEL, "bystander: \"%.*s\" at IRQL %u\n",
		   Length, (PCSTR)Buffer, KeGetCurrentIrql());
}

static VOID OnDump(KBUGCHECK_CALLBACK_REASON Reason, PKBUGCHECK_REASON_CALLBACK_RECORD Record,
		   PVOID Argument, ULONG Length)
{
	PKBUGCHECK_SECONDARY_DUMP_DATA Dump = Argument;

	if (Reason == KbCallbackSecondaryDumpData && Length == sizeof(*Dump)) {
		Dump->Guid.Data1 = 0x7e57;
		Dump->OutBuffer = Data;
		Dump->OutBufferLength = sizeof(Data);
	}
	if (Reason == KbCallbackDumpIo &&
	    ((PKBUGCHECK_DUMP_IO)Argument)->Type == KbDumpIoComplete &&
	    KeDeregisterBugCheckReasonCallback(Record))
		OnBugCheck("the dump is complete", 20);
}

static BOOLEAN Register(VOID)
{
	PUCHAR Name = (PUCHAR)"bystander";

	KeInitializeCallbackRecord(&Plain);
	KeInitializeCallbackRecord(&Withdrawn);
	KeInitializeCallbackRecord(&Secondary);
	KeInitializeCallbackRecord(&Io);
	return KeRegisterBugCheckReasonCallback(&Io, OnDump, KbCallbackDumpIo, Name) &&
	       KeRegisterBugCheckReasonCallback(&Secondary, OnDump, KbCallbackSecondaryDumpData,
						Name) &&
	       KeRegisterBugCheckCallback(&Withdrawn, OnBugCheck, "withdrawn", 9, Name) &&
	       KeRegisterBugCheckCallback(&Plain, OnBugCheck, "plain", 5, Name) &&
	       !KeRegisterBugCheckCallback(&Plain, OnBugCheck, "twice", 5, Name) &&
	       KeDeregisterBugCheckCallback(&Withdrawn) &&
	       !KeDeregisterBugCheckCallback(&Withdrawn);
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	DbgPrint("bystander: its ISR was called %ld times\n", Calls);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
	ULONG Vector = 0, Crash = 0;
	RTL_QUERY_REGISTRY_TABLE Settings[] = {
		{ NULL, RTL_QUERY_REGISTRY_DIRECT, L"Vector", &Vector },
		{ NULL, RTL_QUERY_REGISTRY_DIRECT, L"Crash", &Crash },
		{ 0 }
	};

	RtlQueryRegistryValues(RTL_REGISTRY_ABSOLUTE, RegistryPath->Buffer, Settings, NULL, NULL);
	Driver->DriverUnload = Unload;
	if (!Register())
		return STATUS_UNSUCCESSFUL;
	if (Crash)
		KeBugCheck(0xE2);
	return IoConnectInterrupt(&Interrupt, Isr, NULL, NULL, Vector, 5, 5, Latched, TRUE, ~0ULL,
				  FALSE);
}
