/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The run-time library: strings, formatting, debug output, bitmaps, tables and dates.  Other
 * folders use most of it through Windows' own names.
 *
 * Objects: none.  Every structure that it works on is its caller's.  A string that it allocates is
 * pool, which the caller frees.
 *
 * Locks: none.  The caller keeps threads apart, as on Windows.  The debug filters, which are the
 * only shared state that changes, are atomic.
 */
#ifndef NTMM_NT_RTL_H
#define NTMM_NT_RTL_H

#include "date.h"
#include "encoding.h"
#include "format.h"
#include "va_list.h"

#endif
