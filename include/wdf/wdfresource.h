/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Lists of the resources that a device has, and of those that it asks for. */
#ifndef NTMM_WDFRESOURCE_H
#define NTMM_WDFRESOURCE_H

#include "wdfobject.h"

NTMM_WDF_BEGIN

/* As an index, this is the place behind the last descriptor. */
#define WDF_INSERT_AT_END ((ULONG)-1)

NTSTATUS WdfCmResourceListAppendDescriptor(WDFCMRESLIST List,
					   PCM_PARTIAL_RESOURCE_DESCRIPTOR Descriptor);
ULONG WdfCmResourceListGetCount(WDFCMRESLIST List);
PCM_PARTIAL_RESOURCE_DESCRIPTOR WdfCmResourceListGetDescriptor(WDFCMRESLIST List, ULONG Index);
NTSTATUS WdfCmResourceListInsertDescriptor(WDFCMRESLIST List,
					   PCM_PARTIAL_RESOURCE_DESCRIPTOR Descriptor, ULONG Index);
void WdfCmResourceListRemove(WDFCMRESLIST List, ULONG Index);
void WdfCmResourceListRemoveByDescriptor(WDFCMRESLIST List,
					 PCM_PARTIAL_RESOURCE_DESCRIPTOR Descriptor);
NTSTATUS WdfIoResourceListAppendDescriptor(WDFIORESLIST ResourceList,
					   PIO_RESOURCE_DESCRIPTOR Descriptor);
NTSTATUS WdfIoResourceListCreate(WDFIORESREQLIST RequirementsList,
				 PWDF_OBJECT_ATTRIBUTES Attributes, WDFIORESLIST *ResourceList);
ULONG WdfIoResourceListGetCount(WDFIORESLIST ResourceList);
PIO_RESOURCE_DESCRIPTOR WdfIoResourceListGetDescriptor(WDFIORESLIST ResourceList, ULONG Index);
NTSTATUS WdfIoResourceListInsertDescriptor(WDFIORESLIST ResourceList,
					   PIO_RESOURCE_DESCRIPTOR Descriptor, ULONG Index);
void WdfIoResourceListRemove(WDFIORESLIST ResourceList, ULONG Index);
void WdfIoResourceListRemoveByDescriptor(WDFIORESLIST ResourceList,
					 PIO_RESOURCE_DESCRIPTOR Descriptor);
void WdfIoResourceListUpdateDescriptor(WDFIORESLIST ResourceList,
				       PIO_RESOURCE_DESCRIPTOR Descriptor, ULONG Index);
NTSTATUS WdfIoResourceRequirementsListAppendIoResList(WDFIORESREQLIST RequirementsList,
						      WDFIORESLIST IoResList);
ULONG WdfIoResourceRequirementsListGetCount(WDFIORESREQLIST RequirementsList);
WDFIORESLIST WdfIoResourceRequirementsListGetIoResList(WDFIORESREQLIST RequirementsList,
						       ULONG Index);
NTSTATUS WdfIoResourceRequirementsListInsertIoResList(WDFIORESREQLIST RequirementsList,
						      WDFIORESLIST IoResList, ULONG Index);
void WdfIoResourceRequirementsListRemove(WDFIORESREQLIST RequirementsList, ULONG Index);
void WdfIoResourceRequirementsListRemoveByIoResList(WDFIORESREQLIST RequirementsList,
						    WDFIORESLIST IoResList);
void WdfIoResourceRequirementsListSetInterfaceType(WDFIORESREQLIST RequirementsList,
						   INTERFACE_TYPE InterfaceType);
void WdfIoResourceRequirementsListSetSlotNumber(WDFIORESREQLIST RequirementsList, ULONG SlotNumber);

NTMM_WDF_END

#endif
