/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The buffers of a request that has arrived. */
#ifndef WDF_BUFFERS_H
#define WDF_BUFFERS_H

#include "request.h"

NTSTATUS wdf_request_mdl(struct wdf_request *request, enum wdf_direction direction, PMDL *mdl);

#endif
