/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The placement form of new. */
#ifndef NTMM_MSVC_NEW_H
#define NTMM_MSVC_NEW_H

#include <stddef.h>

#if defined(__cplusplus) && !defined(__PLACEMENT_NEW_INLINE)
#define __PLACEMENT_NEW_INLINE
extern "C++" {
inline void *operator new(size_t, void *Place) noexcept { return Place; }
inline void operator delete(void *, void *) noexcept { }
}
#endif

#endif
