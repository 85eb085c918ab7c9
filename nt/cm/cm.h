/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The registry: a tree of keys in memory.  What a driver puts in it goes when that driver unloads.
 *
 * Objects: a key belongs to the object manager.  Its parent and each handle hold a reference.  A
 * value is part of its key, and readers get a copy.
 *
 * Locks: ntmm_registry_lock, a mutex for the whole tree.  So everything here sleeps.
 */
#ifndef NTMM_NT_CM_H
#define NTMM_NT_CM_H

#include "key.h"
#include "settings.h"

#endif
