// SPDX-License-Identifier: GPL-2.0
/* The PDO's interfaces, and the HAL's older routines that name a function by its bus and slot. */
#include "nt/dma/dma.h"
#include "bus_access.h"

/* The values of AddressSpace. */
#define MEMORY_SPACE	0
#define PORT_SPACE	1

static const GUID standard_interface = {
	0x496b8280, 0x6f25, 0x11d0, { 0xbe, 0xaf, 0x08, 0x00, 0x2b, 0xe2, 0x09, 0x2f }
};

static const GUID reenumerate_self_interface = {
	0x2aeb0243, 0x6a6e, 0x486b, { 0x82, 0xfc, 0xd8, 0x15, 0xf6, 0xb9, 0x70, 0x06 }
};

/* REENUMERATE_SELF_INTERFACE_STANDARD */
struct reenumerate_self {
	USHORT Size, Version;
	PVOID Context;
	void (*InterfaceReference)(PVOID Context);
	void (*InterfaceDereference)(PVOID Context);
	void (*SurpriseRemoveAndReenumerateSelf)(PVOID Context);
};

/*
 * An interface's context is the PDO's address, which every routine looks up.  So there is nothing
 * to count, and the many drivers that never give the interface back leak nothing.
 */
static void count_nothing(PVOID Context)
{
}

static BOOLEAN translate(PVOID Context, PHYSICAL_ADDRESS BusAddress, ULONG Length,
			 PULONG AddressSpace, PPHYSICAL_ADDRESS Translated)
{
	struct ntmm_call call = NTMM_CALL_AS("TranslateBusAddress");
	struct ntmm_devnode *devnode = ntmm_devnode_expect(&call, Context);
	bool found = false;

	if (!devnode)
		return FALSE;
	for (unsigned int i = 0; i < devnode->bar_count && !found; i++) {
		const struct ntmm_bar *bar = &devnode->bars[i];
		u64 offset = BusAddress.QuadPart - bar->bus_address;

		found = *AddressSpace == (bar->is_port ? PORT_SPACE : MEMORY_SPACE) &&
			offset < bar->length && Length <= bar->length - offset;
		if (found)
			Translated->QuadPart = bar->address + offset;
	}
	ntmm_devnode_put(devnode);
	return found;
}

static PDMA_ADAPTER get_adapter(PVOID Context, PDEVICE_DESCRIPTION Description,
				PULONG NumberOfMapRegisters)
{
	struct ntmm_call call = NTMM_CALL_AS("GetDmaAdapter");

	return ntmm_open_adapter(&call, ntmm_linux_device(Context), Description,
				 NumberOfMapRegisters);
}

static ULONG access_pdo(const struct ntmm_call *call, void *pdo, ULONG space,
			const struct ntmm_config_access *access)
{
	struct ntmm_devnode *devnode = ntmm_devnode_expect(call, pdo);
	ULONG moved = 0;

	if (!devnode)
		return 0;
	if (ntmm_is_pci(devnode) && ntmm_given(call, "Buffer", access->buffer))
		moved = ntmm_function_access(&devnode->function, space, access);
	ntmm_devnode_put(devnode);
	return moved;
}

static ULONG get_data(PVOID Context, ULONG Space, PVOID Buffer, ULONG Offset, ULONG Length)
{
	struct ntmm_call call = NTMM_CALL_AS("GetBusData");

	return access_pdo(&call, Context, Space,
			  &(struct ntmm_config_access){ Buffer, Offset, Length });
}

static ULONG set_data(PVOID Context, ULONG Space, PVOID Buffer, ULONG Offset, ULONG Length)
{
	struct ntmm_call call = NTMM_CALL_AS("SetBusData");

	return access_pdo(&call, Context, Space,
			  &(struct ntmm_config_access){ Buffer, Offset, Length, .write = true });
}

static void reenumerate(PVOID Context)
{
	struct ntmm_call call = NTMM_CALL_AS("SurpriseRemoveAndReenumerateSelf");
	struct ntmm_devnode *devnode = ntmm_devnode_expect(&call, Context);

	if (!devnode)
		return;
	ntmm_devnode_queue(devnode, ntmm_state_workqueue, &devnode->renewal);
	ntmm_devnode_put(devnode);
}

static bool asks_for(const IO_STACK_LOCATION *stack, const GUID *type, size_t size)
{
	typeof(stack->Parameters.QueryInterface) query = stack->Parameters.QueryInterface;

	return query.InterfaceType && ntmm_same_guid(query.InterfaceType, type) &&
	       query.Interface && query.Version && query.Size >= size;
}

/* Answer an IRP_MN_QUERY_INTERFACE, or return @untouched if it asks for what the PDO lacks. */
NTSTATUS ntmm_query_bus_interface(struct ntmm_devnode *devnode, const IO_STACK_LOCATION *stack,
				  NTSTATUS untouched)
{
	void *answer = stack->Parameters.QueryInterface.Interface;

	if (asks_for(stack, &reenumerate_self_interface, sizeof(struct reenumerate_self))) {
		*(struct reenumerate_self *)answer = (struct reenumerate_self){
			sizeof(struct reenumerate_self), 1, &devnode->pdo.device.object,
			count_nothing, count_nothing, reenumerate
		};
		return STATUS_SUCCESS;
	}
	if (!ntmm_is_pci(devnode) ||
	    !asks_for(stack, &standard_interface, sizeof(BUS_INTERFACE_STANDARD)))
		return untouched;
	*(BUS_INTERFACE_STANDARD *)answer = (BUS_INTERFACE_STANDARD){
		.Size = sizeof(BUS_INTERFACE_STANDARD),
		.Version = 1,
		.Context = &devnode->pdo.device.object,
		.InterfaceReference = count_nothing,
		.InterfaceDereference = count_nothing,
		.TranslateBusAddress = translate,
		.GetDmaAdapter = get_adapter,
		.SetBusData = set_data,
		.GetBusData = get_data,
	};
	return STATUS_SUCCESS;
}

/* A PCI_SLOT_NUMBER has the device in its five lowest bits, and the function above those. */
static ULONG access_slot(const struct ntmm_call *call, BUS_DATA_TYPE type, ULONG bus, ULONG slot,
			 const struct ntmm_config_access *access)
{
	if (type != PCIConfiguration) {
		ntmm_invalid(call, "BusDataType %d is not PCIConfiguration", type);
		return 0;
	}
	if (!IS_ENABLED(CONFIG_PCI) || !ntmm_given(call, "Buffer", access->buffer))
		return 0;
	return ntmm_slot_access(call, bus, PCI_DEVFN(slot, slot >> 5), access);
}

ULONG HalGetBusDataByOffset(BUS_DATA_TYPE Type, ULONG Bus, ULONG Slot, PVOID Buffer, ULONG Offset,
			    ULONG Length)
{
	struct ntmm_config_access access = { Buffer, Offset, Length };
	struct ntmm_call call = NTMM_CALL();

	return access_slot(&call, Type, Bus, Slot, &access);
}

ULONG HalSetBusDataByOffset(BUS_DATA_TYPE Type, ULONG Bus, ULONG Slot, PVOID Buffer, ULONG Offset,
			    ULONG Length)
{
	struct ntmm_config_access access = { Buffer, Offset, Length, .write = true };
	struct ntmm_call call = NTMM_CALL();

	return access_slot(&call, Type, Bus, Slot, &access);
}

ULONG HalGetBusData(BUS_DATA_TYPE Type, ULONG Bus, ULONG Slot, PVOID Buffer, ULONG Length)
{
	struct ntmm_config_access access = { Buffer, 0, Length };
	struct ntmm_call call = NTMM_CALL();

	return access_slot(&call, Type, Bus, Slot, &access);
}

ULONG HalSetBusData(BUS_DATA_TYPE Type, ULONG Bus, ULONG Slot, PVOID Buffer, ULONG Length)
{
	struct ntmm_config_access access = { Buffer, 0, Length, .write = true };
	struct ntmm_call call = NTMM_CALL();

	return access_slot(&call, Type, Bus, Slot, &access);
}

/* On x64, Windows too takes every bus to see ports and memory as the processor does. */
BOOLEAN HalTranslateBusAddress(INTERFACE_TYPE Type, ULONG Bus, PHYSICAL_ADDRESS BusAddress,
			       PULONG AddressSpace, PPHYSICAL_ADDRESS Translated)
{
	if (*AddressSpace > PORT_SPACE ||
	    (*AddressSpace == PORT_SPACE && (u64)BusAddress.QuadPart > U16_MAX))
		return FALSE;
	*Translated = BusAddress;
	return TRUE;
}
