/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The registry: a tree of keys in memory.  When a driver unloads, the values that it has set go,
 * and so do the keys that it has created, with all that other drivers have put in them.
 *
 * Objects: a key belongs to the object manager.  Its parent and each handle hold a reference, so a
 * deleted key stays, empty, until its handles are closed.  A value is part of its key, and readers
 * get a copy.
 *
 * Locks: ntmm_registry_lock, a mutex for the whole tree, so every function here may sleep.  It is
 * never held while a driver's routine runs.  Linux's mmap lock and the object manager's locks nest
 * inside it.
 */
#ifndef NTMM_NT_CM_H
#define NTMM_NT_CM_H

#include "key.h"
#include "settings.h"
#include "value.h"

#endif
