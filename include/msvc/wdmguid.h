/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The GUIDs of Plug and Play.  They are defined even without INITGUID, in place of wdmguid.lib. */
#ifndef NTMM_MSVC_WDMGUID_H
#define NTMM_MSVC_WDMGUID_H

#include <guiddef.h>

#pragma push_macro("DEFINE_GUID")
#undef DEFINE_GUID
#define DEFINE_GUID NTMM_DEFINE_GUID
#include <mingw/wdmguid.h>
#pragma pop_macro("DEFINE_GUID")

#endif
