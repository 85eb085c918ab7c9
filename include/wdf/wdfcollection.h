/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Collections of objects. */
#ifndef NTMM_WDFCOLLECTION_H
#define NTMM_WDFCOLLECTION_H

#include "wdfobject.h"

NTMM_WDF_BEGIN

NTSTATUS WdfCollectionAdd(WDFCOLLECTION Collection, WDFOBJECT Object);
NTSTATUS WdfCollectionCreate(PWDF_OBJECT_ATTRIBUTES CollectionAttributes,
			     WDFCOLLECTION *Collection);
ULONG WdfCollectionGetCount(WDFCOLLECTION Collection);
WDFOBJECT WdfCollectionGetFirstItem(WDFCOLLECTION Collection);
WDFOBJECT WdfCollectionGetItem(WDFCOLLECTION Collection, ULONG Index);
WDFOBJECT WdfCollectionGetLastItem(WDFCOLLECTION Collection);
void WdfCollectionRemove(WDFCOLLECTION Collection, WDFOBJECT Item);
void WdfCollectionRemoveItem(WDFCOLLECTION Collection, ULONG Index);

NTMM_WDF_END

#endif
