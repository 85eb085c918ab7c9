/* SPDX-License-Identifier: GPL-2.0 */
/* A function driver for edu, any other PCI function, and root devices.  It logs its IRPs. */
#pragma once
#include <ntddk.h>
#include <initguid.h>
#include <devpkey.h>
#include <wdmguid.h>

#include "orders.h"

DEFINE_GUID(FirstClass, 0x6f1d2c3b, 0x0a4e, 0x4b7c, 0x9d, 0x11, 0x5e, 0x2f, 0x8a, 0x90, 0xc0, 1);
DEFINE_GUID(OtherClass, 0x6f1d2c3b, 0x0a4e, 0x4b7c, 0x9d, 0x11, 0x5e, 0x2f, 0x8a, 0x90, 0xc0, 2);

#define TAG		'tpnP'
#define EDU_STATUS	(0x24 / 4)
#define EDU_RAISE	(0x60 / 4)
#define EDU_CLEAR	(0x64 / 4)

#define CHECK(Condition) \
	((Condition) ? (void)0 : (void)DbgPrint("FAIL %s:%d holds\n", __FILE__, __LINE__))
#define LOG(Device, Format, ...) \
	(IsQuiet ? 0 : DbgPrint("%ws: " Format "\n", (Device)->Name, __VA_ARGS__))

typedef struct {
	PDEVICE_OBJECT Self, Lower, Pdo;
	WCHAR InstanceId[128], *Name;
	ULONG Quirk, Flags;
	IO_REMOVE_LOCK RemoveLock;
	UNICODE_STRING Interfaces[3];
	BUS_INTERFACE_STANDARD Bus;
	BOOLEAN IsEdu;

	/* Changing these takes both the turn and the lock. */
	KEVENT Turn;
	KSPIN_LOCK Lock;
	BOOLEAN IsWorking;
	PULONG Registers;
	PHYSICAL_ADDRESS Bar;
	PKINTERRUPT Interrupt;
	PDMA_ADAPTER Adapter;
	PUCHAR Buffer;

	LIST_ENTRY Waiting;
	KDPC PowerDpc;
	KEVENT Ticked;
} DEVICE, *PDEVICE;

extern BOOLEAN IsQuiet;

DRIVER_DISPATCH OnPower, OnFile, OnOrder;
KDEFERRED_ROUTINE PassPowerOn;

NTSTATUS Complete(PIRP Irp, NTSTATUS Status);
VOID EndWaits(PDEVICE Device, NTSTATUS Status);
ULONG ReadNumber(HANDLE Key, PCWSTR Name, ULONG Flags);
VOID SetNumber(PDEVICE Device, PCWSTR Name, ULONG Number);
NTSTATUS SetPowerAndWait(PDEVICE Device, UCHAR Minor, POWER_STATE State);
NTSTATUS Ask(PDEVICE Device, PIO_STACK_LOCATION Question, PVOID *Answer);
VOID GetBusInterface(PDEVICE Device);
NTSTATUS Renew(PDEVICE Device);
VOID AskQuestions(PDEVICE Device);
VOID Misuse(PDEVICE Device);
