/* SPDX-License-Identifier: GPL-2.0 */
/* The requests that a driver leaves waiting when it unloads. */
#ifndef NTMM_NT_DMA_DMA_REQUEST_H
#define NTMM_NT_DMA_DMA_REQUEST_H

#include <linux/types.h>

struct module;

bool ntmm_dma_requests_forget(const struct module *module);

#endif
