/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* KMDF 1.33 without USB.  docs/routines.md lists the methods that are implemented. */
#ifndef NTMM_WDF_H
#define NTMM_WDF_H

#include "wdfassert.h"
#include "wdfbugcodes.h"
#include "wdfchildlist.h"
#include "wdfcollection.h"
#include "wdfcommonbuffer.h"
#include "wdfcontrol.h"
#include "wdfcore.h"
#include "wdfdevice.h"
#include "wdfdmaenabler.h"
#include "wdfdmatransaction.h"
#include "wdfdpc.h"
#include "wdfdriver.h"
#include "wdffdo.h"
#include "wdffileobject.h"
#include "wdfinterrupt.h"
#include "wdfio.h"
#include "wdfiotarget.h"
#include "wdfmemory.h"
#include "wdfminiport.h"
#include "wdfobject.h"
#include "wdfpdo.h"
#include "wdfqueryinterface.h"
#include "wdfregistry.h"
#include "wdfrequest.h"
#include "wdfresource.h"
#include "wdfstatus.h"
#include "wdfstring.h"
#include "wdfsync.h"
#include "wdftimer.h"
#include "wdftypes.h"
#include "wdfverifier.h"
#include "wdfwmi.h"
#include "wdfworkitem.h"

/* A project may name the older version that it was written for. */
#ifndef KMDF_VERSION_MAJOR
#define KMDF_VERSION_MAJOR	1
#endif
#ifndef KMDF_VERSION_MINOR
#define KMDF_VERSION_MINOR	33
#endif

/* A driver's shared headers test this. */
#define _WDF_H_

/* Every structure and member of the version above is there, whichever version the project names. */
#define WDF_STRUCTURE_SIZE(Type)		((ULONG)sizeof(Type))
#define WDF_IS_STRUCTURE_AVAILABLE(Type)	(sizeof(Type) != 0)
#define WDF_IS_FIELD_AVAILABLE(Type, Field)	(sizeof(((Type *)0)->Field) != 0)

#endif
