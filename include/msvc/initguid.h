/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#define INITGUID
#include <guiddef.h>
