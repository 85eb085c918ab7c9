// SPDX-License-Identifier: GPL-2.0 OR MIT
/* WDFDMAENABLER: what a device can do by DMA, and the adapters for that. */
#include <linux/mm.h>

#include "wdf/device.h"
#include "enabler.h"

#define NARROWEST_ADDRESS	24
#define WIDEST_OVERRIDE		63
#define KNOWN_FLAGS		(WDF_DMA_ENABLER_CONFIG_NO_SGLIST_PREALLOCATION | \
				 WDF_DMA_ENABLER_CONFIG_REQUIRE_SINGLE_TRANSFER)

static void release(struct wdf_object *object)
{
	struct wdf_enabler *enabler = wdf_as(enabler, object);

	for (int i = 0; i < ARRAY_SIZE(enabler->adapters); i++) {
		PDMA_ADAPTER adapter = enabler->adapters[i].wdm;

		if (adapter)
			adapter->DmaOperations->PutDmaAdapter(adapter);
	}
}

/* Returns the callback's status if that is a failure, and otherwise STATUS_SUCCESS. */
static NTSTATUS tell(struct wdf_object *object, PFN_WDF_DMA_ENABLER_FILL callback)
{
	NTSTATUS status = callback ? callback(object->handle) : STATUS_SUCCESS;

	return NT_SUCCESS(status) ? STATUS_SUCCESS : status;
}

static NTSTATUS power_up(struct wdf_object *object)
{
	const WDF_DMA_ENABLER_CONFIG *config = &wdf_as(enabler, object)->config;

	return tell(object, config->EvtDmaEnablerFill) ?:
	       tell(object, config->EvtDmaEnablerEnable) ?:
	       tell(object, config->EvtDmaEnablerSelfManagedIoStart);
}

/* Every callback runs, also after a power-up that has failed. */
static NTSTATUS power_down(struct wdf_object *object)
{
	const WDF_DMA_ENABLER_CONFIG *config = &wdf_as(enabler, object)->config;
	NTSTATUS status = tell(object, config->EvtDmaEnablerSelfManagedIoStop);

	status = tell(object, config->EvtDmaEnablerDisable) ?: status;
	return tell(object, config->EvtDmaEnablerFlush) ?: status;
}

const struct wdf_class wdf_enabler_class = {
	.name = "WDFDMAENABLER",
	.size = sizeof(struct wdf_enabler),
	.flags = CLASS_MEMBER | CLASS_PASSIVE,
	.release = release,
	.power_up = power_up,
	.power_down = power_down,
};

static bool is_wide(const WDF_DMA_ENABLER_CONFIG *config)
{
	return config->Profile == WdfDmaProfilePacket64 ||
	       config->Profile == WdfDmaProfileScatterGather64 ||
	       config->Profile == WdfDmaProfileScatterGather64Duplex;
}

static const char *flaw_in(const WDF_DMA_ENABLER_CONFIG *config)
{
	ULONG width = config->AddressWidthOverride;

	if (config->Profile <= WdfDmaProfileInvalid || config->Profile > WdfDmaProfileSystemDuplex)
		return "the Profile is unknown";
	if (!config->MaximumLength)
		return "MaximumLength is 0";
	if (width && (width < NARROWEST_ADDRESS || width > WIDEST_OVERRIDE))
		return "AddressWidthOverride is not from 24 to 63";
	if (width > 32 && !is_wide(config))
		return "AddressWidthOverride is more than the Profile's 32 bits";
	if (config->WdmDmaVersionOverride > DEVICE_DESCRIPTION_VERSION3)
		return "WdmDmaVersionOverride is above 3";
	if (config->Flags & ~KNOWN_FLAGS)
		return "Flags has unknown bits";
	if ((config->Flags & WDF_DMA_ENABLER_CONFIG_REQUIRE_SINGLE_TRANSFER) &&
	    !wdf_is_version3(config))
		return "REQUIRE_SINGLE_TRANSFER needs DMA version 3";
	return NULL;
}

static NTSTATUS check_config(const struct wdf_call *call, const WDF_DMA_ENABLER_CONFIG *Config)
{
	NTSTATUS status = wdf_check_config(call, Config);
	const char *flaw;

	if (status)
		return status;
	if (Config->Profile == WdfDmaProfileSystem || Config->Profile == WdfDmaProfileSystemDuplex)
		return wdf_refuse(call, STATUS_NOT_SUPPORTED, "there is no system DMA controller");
	flaw = flaw_in(Config);
	return flaw ? wdf_refuse(call, STATUS_INVALID_PARAMETER, "%s", flaw) : STATUS_SUCCESS;
}

static NTSTATUS open_adapter(const struct wdf_enabler *enabler, PDEVICE_OBJECT pdo,
			     struct wdf_adapter *adapter)
{
	const WDF_DMA_ENABLER_CONFIG *config = &enabler->config;
	bool wide = is_wide(config);
	DEVICE_DESCRIPTION description = {
		.Version = wdf_is_version3(config) ? DEVICE_DESCRIPTION_VERSION3 :
						     DEVICE_DESCRIPTION_VERSION2,
		.Master = TRUE,
		.ScatterGather = !wdf_is_packet(enabler),
		.Dma32BitAddresses = !wide,
		.Dma64BitAddresses = wide,
		.InterfaceType = PCIBus,
		.MaximumLength = min_t(size_t, config->MaximumLength, U32_MAX & PAGE_MASK),
		.DmaAddressWidth = config->AddressWidthOverride ?: wide ? 64 : 32,
	};

	adapter->wdm = IoGetDmaAdapter(pdo, &description, &adapter->map_registers);
	if (!adapter->wdm)
		return STATUS_UNSUCCESSFUL;
	/* One register is for the page that a transfer gains by not starting on a page. */
	adapter->fragment_bytes = min_t(u64, description.MaximumLength,
					(u64)(adapter->map_registers - 1) * PAGE_SIZE);
	return adapter->fragment_bytes ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}

NTSTATUS WdfDmaEnablerCreate(WDFDEVICE Device, PWDF_DMA_ENABLER_CONFIG Config,
			     PWDF_OBJECT_ATTRIBUTES Attributes, WDFDMAENABLER *DmaEnablerHandle)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	NTSTATUS status;
	struct wdf_device *device = wdf_expect_pnp_device(call, Device, &status);
	struct wdf_enabler *enabler;

	if (!device)
		return status;
	if (!wdf_given(call, DmaEnablerHandle))
		return STATUS_INVALID_PARAMETER;
	*DmaEnablerHandle = NULL;
	status = check_config(call, Config);
	enabler = status ? NULL : wdf_new(call, enabler, Attributes, &device->object, &status);
	if (!enabler)
		return status;
	enabler->config = *Config;
	enabler->wdm_device = device->wdm;
	enabler->alignment = device->wdm->AlignmentRequirement;
	enabler->most_elements = WDF_DMA_ENABLER_UNLIMITED_FRAGMENTS;
	for (int i = 0; i <= wdf_is_duplex(enabler) && !status; i++)
		status = open_adapter(enabler, device->pdo, &enabler->adapters[i]);
	if (status)
		wdf_object_discard(&enabler->object);
	return status ?: wdf_object_publish(&enabler->object, DmaEnablerHandle);
}

static struct wdf_adapter *adapter_of(const struct wdf_call *call, WDFDMAENABLER handle,
				      WDF_DMA_DIRECTION direction)
{
	struct wdf_enabler *enabler = wdf_expect(call, handle, enabler);

	return enabler && wdf_direction_ok(call, direction) ? wdf_adapter_for(enabler, direction) :
							      NULL;
}

size_t WdfDmaEnablerGetFragmentLength(WDFDMAENABLER DmaEnabler, WDF_DMA_DIRECTION DmaDirection)
{
	struct wdf_adapter *adapter = adapter_of(WDF_CALL(HIGH_LEVEL), DmaEnabler, DmaDirection);

	return adapter ? adapter->fragment_bytes : 0;
}

PDMA_ADAPTER WdfDmaEnablerWdmGetDmaAdapter(WDFDMAENABLER DmaEnabler, WDF_DMA_DIRECTION DmaDirection)
{
	struct wdf_adapter *adapter = adapter_of(WDF_CALL(HIGH_LEVEL), DmaEnabler, DmaDirection);

	return adapter ? adapter->wdm : NULL;
}

size_t WdfDmaEnablerGetMaximumLength(WDFDMAENABLER DmaEnabler)
{
	struct wdf_enabler *enabler = wdf_expect(WDF_CALL(HIGH_LEVEL), DmaEnabler, enabler);

	return enabler ? enabler->config.MaximumLength : 0;
}

size_t WdfDmaEnablerGetMaximumScatterGatherElements(WDFDMAENABLER DmaEnabler)
{
	struct wdf_enabler *enabler = wdf_expect(WDF_CALL(HIGH_LEVEL), DmaEnabler, enabler);

	return enabler ? enabler->most_elements : 0;
}

void WdfDmaEnablerSetMaximumScatterGatherElements(WDFDMAENABLER DmaEnabler, size_t MaximumFragments)
{
	const struct wdf_call *call = WDF_CALL(HIGH_LEVEL);
	struct wdf_enabler *enabler = wdf_expect(call, DmaEnabler, enabler);

	if (enabler && MaximumFragments)
		enabler->most_elements = MaximumFragments;
	else if (enabler)
		wdf_refuse(call, STATUS_INVALID_PARAMETER, "MaximumFragments is 0");
}
