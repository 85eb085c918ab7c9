// SPDX-License-Identifier: GPL-2.0
/* Taking a PCI function from Linux, working it for a driver, and giving it back. */
#include <linux/rculist.h>
#include <linux/security.h>

#include "core/dma/dma.h"
#include "pci_function.h"
#include "pci_registers.h"

/* The functions that are ours.  Changes take functions_lock, and readers use RCU. */
static LIST_HEAD(functions);
static DEFINE_MUTEX(functions_lock);

/* The caller keeps a reference to @pci for as long as @function exists. */
void ntmm_function_init(struct ntmm_function *function, struct pci_dev *pci)
{
	function->pci = pci;
	mutex_init(&function->lock);
	for (int bar = 0; bar < PCI_STD_NUM_BARS; bar++) {
		struct ntmm_fence *fence = &function->fences[bar];

		INIT_LIST_HEAD(&fence->node);
		if (pci_resource_len(pci, bar) && (pci_resource_flags(pci, bar) & IORESOURCE_MEM))
			fence->range = (struct ntmm_range){
				PFN_DOWN(pci_resource_start(pci, bar)),
				PFN_DOWN(pci_resource_end(pci, bar)) + 1
			};
	}
}

static int allow_physical_addresses(struct device *dev, const struct module *driver,
				    bool can_do_without)
{
	int err;

	/* An adapter works even where this fails, so the line that it logs is only a warning. */
	if (!ntmm_dma_is_translated(dev)) {
		ntmm_dma_check_physical(dev);
		return 0;
	}
	if (can_do_without && ntmm_shares_iommu_group(dev)) {
		dev_info(dev, "it shares its IOMMU group, so it can do DMA only through an adapter\n");
		return 0;
	}
	err = ntmm_dma_isolate(dev, driver);
	if (err && err != -ENOMEM)
		dev_err(dev, "if its driver gives it no physical address, load that with registry=DmaRemappingCompatible=1. Otherwise write \"identity\" to its iommu_group/type, or boot with iommu=pt\n");
	return err;
}

/*
 * Begin to use the function, from its probe().  After this its configuration space can be reached,
 * and it will see the memory of @driver at physical addresses.  A driver that @allows_remapping
 * does not depend on that.  Context: sleeps, as do all functions down to ntmm_function_forget().
 */
int ntmm_function_claim(struct ntmm_function *function, const struct module *driver,
			bool allows_remapping)
{
	int err = allow_physical_addresses(&function->pci->dev, driver, allows_remapping);

	if (err)
		return err;
	/*
	 * The pin stays disabled while the function has no vectors.  A copy of the configuration
	 * space that its driver makes meanwhile must not say so.
	 */
	function->idle_line = (struct ntmm_vector){ .pci = function->pci, .muted = true };
	ntmm_registers_share(&function->idle_line);
	WRITE_ONCE(function->is_ours, true);
	mutex_lock(&functions_lock);
	list_add_rcu(&function->node, &functions);
	mutex_unlock(&functions_lock);
	return 0;
}

static void power_up(struct ntmm_function *function)
{
	bool was_saved = function->saved;

	lockdep_assert_held(&function->lock);
	pci_set_power_state(function->pci, PCI_D0);
	if (was_saved)
		pci_load_and_free_saved_state(function->pci, &function->saved);
	pci_restore_state(function->pci);
	/* An ISR may have been connected or disconnected since, and the pin has to suit that. */
	if (was_saved)
		ntmm_register_write(function->pci, PCI_COMMAND, sizeof(u16), function->command);
}

static int enable(struct ntmm_function *function, const char *owner)
{
	struct pci_dev *pci = function->pci;
	unsigned int guarded = ntmm_pin_guard_begin(pci, pci->irq);
	int err = pci_enable_device(pci);

	ntmm_pin_guard_end(pci, guarded);
	if (err)
		return err;
	err = pci_request_regions(pci, owner);
	if (err) {
		pci_disable_device(pci);
		return err;
	}
	function->decoding = ntmm_register_read(pci, PCI_COMMAND, sizeof(u16)) &
			     (PCI_COMMAND_IO | PCI_COMMAND_MEMORY);
	function->is_enabled = true;
	return 0;
}

/*
 * A driver may turn off a stopped function's decoding or its pin, and expects a start to undo that.
 * In the device, the pin stays disabled until an ISR listens.
 */
static void enable_again(struct ntmm_function *function)
{
	u16 command = ntmm_register_read(function->pci, PCI_COMMAND, sizeof(u16));

	ntmm_register_write(function->pci, PCI_COMMAND, sizeof(u16),
			    (command | function->decoding) & ~PCI_COMMAND_INTX_DISABLE);
}

/* Reserve the BARs in the name of @owner, which has to last, and have the function decode them. */
int ntmm_function_enable(struct ntmm_function *function, const char *owner)
{
	int err = 0;

	mutex_lock(&function->lock);
	if (!function->is_enabled)
		err = enable(function, owner);
	else if (!function->is_cut_off)
		enable_again(function);
	mutex_unlock(&function->lock);
	/* An earlier stack may still be waiting for its last handle, with its fences up. */
	for (int bar = 0; bar < PCI_STD_NUM_BARS && !err; bar++)
		ntmm_fences_lower(function->fences[bar].range);
	return err;
}

/* Allow or stop the function's DMA, and with it its messages. */
void ntmm_function_set_master(struct ntmm_function *function, bool on)
{
	mutex_lock(&function->lock);
	if (function->is_enabled && !function->is_cut_off)
		(on ? pci_set_master : pci_clear_master)(function->pci);
	mutex_unlock(&function->lock);
}

static void power_down(struct ntmm_function *function, pci_power_t state)
{
	struct pci_dev *pci = function->pci;

	lockdep_assert_held(&function->lock);
	/* Linux forgets its own copy at a suspend, when the function may be in D3 already. */
	if (!function->saved && pci->current_state == PCI_D0) {
		function->command = ntmm_register_read(pci, PCI_COMMAND, sizeof(u16));
		pci_save_state(pci);
		function->saved = pci_store_saved_state(pci);
	}
	/* As on Windows, a function that lacks the state just stays as it is. */
	pci_set_power_state(pci, state);
}

/* Returns false if the function is no longer the driver's to work. */
bool ntmm_function_set_power(struct ntmm_function *function, DEVICE_POWER_STATE state)
{
	static const pci_power_t states[] = {
		[PowerDeviceD1] = PCI_D1, [PowerDeviceD2] = PCI_D2, [PowerDeviceD3] = PCI_D3hot
	};
	bool is_usable;

	mutex_lock(&function->lock);
	is_usable = function->is_ours && !function->is_cut_off;
	if (is_usable && state != PowerDeviceD0)
		power_down(function, states[state]);
	else if (is_usable && (function->saved || function->pci->current_state != PCI_D0))
		power_up(function);
	mutex_unlock(&function->lock);
	return is_usable;
}

/* Whether the hardware is still there. */
bool ntmm_function_answers(struct ntmm_function *function)
{
	return pci_device_is_present(function->pci);
}

/*
 * End the function's DMA and messages for good, and take its BARs from every process.  The driver
 * can still reach its registers, to tidy up.
 */
void ntmm_function_cut_off(struct ntmm_function *function)
{
	struct pci_dev *pci = function->pci;
	bool was_running;

	mutex_lock(&function->lock);
	was_running = function->is_enabled && !function->is_cut_off;
	function->is_cut_off = true;
	if (was_running && ntmm_function_answers(function)) {
		if (function->saved)
			power_up(function);
		pci_clear_master(pci);
		/* A driver that thinks its device gone no longer silences it, on a shared line. */
		pci_intx(pci, 0);
		pci_wait_for_pending_transaction(pci);
	}
	mutex_unlock(&function->lock);
	for (int bar = 0; bar < PCI_STD_NUM_BARS && was_running; bar++)
		if (ntmm_range_pages(function->fences[bar].range))
			ntmm_fence_raise(&function->fences[bar]);
}

/* Give the function back to Linux.  It has been cut off, and its vectors have been freed. */
void ntmm_function_release(struct ntmm_function *function)
{
	if (!function->is_ours)
		return;
	mutex_lock(&functions_lock);
	list_del_rcu(&function->node);
	mutex_unlock(&functions_lock);

	mutex_lock(&function->lock);
	WRITE_ONCE(function->is_ours, false);
	synchronize_rcu();
	if (function->is_enabled) {
		pci_release_regions(function->pci);
		pci_disable_device(function->pci);
	}
	ntmm_registers_unshare(&function->idle_line);
	function->is_enabled = false;
	kfree(function->saved);
	function->saved = NULL;
	mutex_unlock(&function->lock);
}

/* The stack is gone, so no driver is left to map the BARs of a function that it has lost. */
void ntmm_function_forget(struct ntmm_function *function)
{
	for (int bar = 0; bar < PCI_STD_NUM_BARS; bar++)
		ntmm_fence_lower(&function->fences[bar]);
}

/* Registers may act on being touched, so no access reaches outside the range.  Context: any. */
static ULONG access_config(struct pci_dev *pci, const struct ntmm_config_access *access)
{
	ULONG length;

	if (access->offset >= pci->cfg_size)
		return 0;
	length = min_t(ULONG, access->length, pci->cfg_size - access->offset);
	for (ULONG done = 0, size; done < length; done += size) {
		u32 value = 0;

		size = sizeof(u32);
		while (size > length - done || !IS_ALIGNED(access->offset + done, size))
			size /= 2;
		if (access->write) {
			memcpy(&value, access->buffer + done, size);
			ntmm_register_write(pci, access->offset + done, size, value);
		} else {
			value = ntmm_register_read(pci, access->offset + done, size);
			memcpy(access->buffer + done, &value, size);
		}
	}
	return length;
}

static ULONG read_rom(struct ntmm_function *function, const struct ntmm_config_access *access)
{
	void __iomem *rom = NULL;
	size_t size, length = 0;

	mutex_lock(&function->lock);
	if (function->is_enabled)
		rom = pci_map_rom(function->pci, &size);
	if (rom) {
		if (access->offset < size) {
			length = min_t(size_t, access->length, size - access->offset);
			memcpy_fromio(access->buffer, rom + access->offset, length);
		}
		pci_unmap_rom(function->pci, rom);
	}
	mutex_unlock(&function->lock);
	return length;
}

/*
 * Read or write the PCI_WHICHSPACE_ @space, and return how many bytes were moved.
 * Context: any, but the ROM can be read only by a caller that may sleep.
 */
ULONG ntmm_function_access(struct ntmm_function *function, ULONG space,
			   const struct ntmm_config_access *access)
{
	ULONG moved = 0;

	if (space == PCI_WHICHSPACE_ROM && !access->write && ntmm_may_sleep())
		return read_rom(function, access);
	rcu_read_lock();
	if (space == PCI_WHICHSPACE_CONFIG && READ_ONCE(function->is_ours))
		moved = access_config(function->pci, access);
	rcu_read_unlock();
	return moved;
}

/* Windows shows an empty slot on a bus that exists as a vendor of all ones. */
static ULONG access_empty_slot(ULONG bus, const struct ntmm_config_access *access)
{
	if (access->write || access->length < sizeof(u16) || !pci_find_bus(bus >> 8, bus & U8_MAX))
		return 0;
	memset(access->buffer, 0xff, sizeof(u16));
	return sizeof(u16);
}

static ULONG access_others(const struct ntmm_call *call, ULONG bus, unsigned int devfn,
			   const struct ntmm_config_access *access)
{
	struct pci_dev *pci;
	ULONG moved;

	if (!call->may_sleep) {
		ntmm_invalid(call, "above APC_LEVEL, only a device with a PDO can be reached");
		return 0;
	}
	if (access->write && security_locked_down(LOCKDOWN_PCI_ACCESS))
		return 0;
	pci = pci_get_domain_bus_and_slot(bus >> 8, bus & U8_MAX, devfn);
	moved = pci ? access_config(pci, access) : access_empty_slot(bus, access);
	pci_dev_put(pci);
	return moved;
}

/*
 * Read or write the configuration space of any function, and return how many bytes were moved.
 * Context: any for a function that is ours.  Linux finds the others only for a task.
 */
ULONG ntmm_slot_access(const struct ntmm_call *call, ULONG bus, unsigned int devfn,
		       const struct ntmm_config_access *access)
{
	struct ntmm_function *function;
	long moved = -1;

	rcu_read_lock();
	list_for_each_entry_rcu(function, &functions, node)
		if (ntmm_bus_number(function->pci) == bus && function->pci->devfn == devfn)
			moved = access_config(function->pci, access);
	rcu_read_unlock();
	return moved < 0 ? access_others(call, bus, devfn, access) : moved;
}
