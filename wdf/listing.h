/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* A driver's objects in debugfs, and the report of those that it has leaked. */
#ifndef WDF_LISTING_H
#define WDF_LISTING_H

void wdf_listing_add(void);
void wdf_listing_remove(void);
void wdf_drop_leaked_references(void);

#endif
