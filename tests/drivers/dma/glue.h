/* SPDX-License-Identifier: GPL-2.0 */
/* The tests that need Linux's own interfaces. */
#ifndef DMA_TEST_GLUE_H
#define DMA_TEST_GLUE_H

#include "dma.h"

struct device;

PDMA_ADAPTER get_adapter(struct device *dev, ULONG bits, ULONG length);
void test_adapter(struct device *dev);
void open_and_put_adapter(struct device *dev);
void take_channel(struct device *dev);
void give_back_channel(void);
PDMA_ADAPTER dma_test_adapter(void);

void test_late_cancel(void);
void test_shared_pages(struct device *dev);

#endif
