/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The keys of a device's properties.  Like a GUID, a key is defined wherever it is declared. */
#ifndef NTMM_USER_DEVPROPDEF_H
#define NTMM_USER_DEVPROPDEF_H

#include "windows.h"

#include <mingw/devpropdef.h>

#undef DEFINE_DEVPROPKEY
#define DEFINE_DEVPROPKEY(Name, Long, First, Second, A, B, C, D, E, F, G, H, Id)	\
	__attribute__((unused)) static const DEVPROPKEY Name =				\
		{ { Long, First, Second, { A, B, C, D, E, F, G, H } }, Id }

#endif
