/* SPDX-License-Identifier: GPL-2.0 */
/* How requests.c has objects.c measure in its process, since only a process can make an eventfd. */
#ifndef NTMM_BENCH_OBJECTS_H
#define NTMM_BENCH_OBJECTS_H

#define MOST_OBJECTS	10000
/* An ioctl of the native device.  Its argument is the first of MOST_OBJECTS eventfds in a row. */
#define MEASURE_OBJECTS	_IO('b', 2)

#endif
