/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The words with which a prototype says what its pointers are.  They make no code in a driver.
 * scripts/routines reads them, and makes the gate through which the routine can be given a
 * process's address.  docs/architecture.md says which parameters need none.
 */
#ifndef NTMM_POINTERS_H
#define NTMM_POINTERS_H

#ifndef NTMM_KEEP_ANNOTATIONS

/*
 * The routine uses the memory only until it returns, so it can be given a copy.  These words are
 * Microsoft's, and "opt" allows NULL.  The copy of a counted string or a bitmap includes its
 * buffer, except with _Out_, and that of an OBJECT_ATTRIBUTES includes its name.
 */
#define _In_
#define _In_opt_
#define _In_z_
#define _In_opt_z_
#define _In_reads_(...)
#define _In_reads_opt_(...)
#define _In_reads_bytes_(...)
#define _In_reads_bytes_opt_(...)
#define _Inout_
#define _Inout_opt_
#define _Out_
#define _Out_opt_
#define _Out_writes_(...)
#define _Out_writes_opt_(...)
#define _Out_writes_bytes_(...)
#define _Out_writes_bytes_opt_(...)

/* Beside those: the routine does not follow this string's Buffer. */
#define NTMM_SHALLOW
/* This string gets a new Buffer from pool if the parameter is true. */
#define NTMM_ALLOCATED_IF(parameter)
/* This text is really a handle if the parameter has the flag. */
#define NTMM_HANDLE_IF(parameter, flag)
/* If this result cannot be delivered, the routine releases it.  A PHANDLE has ZwClose anyway. */
#define NTMM_UNDO(routine)

/* The memory has to be the kernel's, so a process's address gets a report. */
#define NTMM_RESIDENT
/* The routine never follows the pointer.  It only keeps it, hands it on, or looks it up. */
#define NTMM_OPAQUE
/* The routine itself reaches the memory in a way that suits a process's too. */
#define NTMM_GUARDED

#endif
#endif
