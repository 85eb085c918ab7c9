/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * DMA for bus masters: enablers, common buffers and transactions, on the adapters of
 * IoGetDmaAdapter().  No other folder calls this one.
 *
 * Objects: a common buffer and a transaction each keep their enabler, and so its adapters, from
 * destruction.  A transaction that waits for its adapter has a reference for that request.
 *
 * Locks: none.  As on Windows, the driver serializes its calls on one transaction.  Only the grant
 * of a request can race with them, and both sides change the transaction's claim atomically.
 */
#ifndef WDF_DMA_ENABLER_H
#define WDF_DMA_ENABLER_H

#include "wdf/object.h"

/* The adapter for one direction of a duplex device, or for both of any other. */
struct wdf_adapter {
	PDMA_ADAPTER wdm;
	ULONG map_registers;
	ULONG fragment_bytes;		/* the longest transfer */
};

struct wdf_enabler {
	struct wdf_object object;
	WDF_DMA_ENABLER_CONFIG config;
	PDEVICE_OBJECT wdm_device;
	atomic_t in_use;		/* for a packet profile of version 2, which has no queue */
	ULONG alignment;		/* the mask for common buffers */
	size_t most_elements;
	struct wdf_adapter adapters[2];
};

extern const struct wdf_class wdf_enabler_class;

/* Whether a transfer has only one element. */
static inline bool wdf_is_packet(const struct wdf_enabler *enabler)
{
	return enabler->config.Profile == WdfDmaProfilePacket ||
	       enabler->config.Profile == WdfDmaProfilePacket64;
}

static inline bool wdf_is_duplex(const struct wdf_enabler *enabler)
{
	return enabler->config.Profile == WdfDmaProfileScatterGatherDuplex ||
	       enabler->config.Profile == WdfDmaProfileScatterGather64Duplex;
}

static inline bool wdf_is_version3(const WDF_DMA_ENABLER_CONFIG *config)
{
	return config->WdmDmaVersionOverride == DEVICE_DESCRIPTION_VERSION3 ||
	       config->AddressWidthOverride;
}

static inline struct wdf_adapter *wdf_adapter_for(struct wdf_enabler *enabler,
						  WDF_DMA_DIRECTION direction)
{
	return &enabler->adapters[wdf_is_duplex(enabler) &&
				  direction == WdfDmaDirectionWriteToDevice];
}

static inline bool wdf_direction_ok(const struct wdf_call *call, WDF_DMA_DIRECTION direction)
{
	if (likely((unsigned int)direction <= WdfDmaDirectionWriteToDevice))
		return true;
	wdf_refuse(call, STATUS_INVALID_PARAMETER, "DmaDirection %d is unknown", direction);
	return false;
}

#endif
