/* SPDX-License-Identifier: GPL-2.0 */
/* What the drivers of this folder and their program agree on. */
#ifndef UNLOADING_CODES_H
#define UNLOADING_CODES_H

/* How \Device\Lower answers a control request. */
#define AT_ONCE		1
#define AFTER_SLEEP	2	/* it sleeps in its dispatch routine */
#define FROM_DPC	3	/* it pends the IRP */
#define THROUGH_ZW	4	/* it sends itself a FROM_DPC through the top of its stack */

/* A METHOD_NEITHER code that has the manner in place of a type, and the delay as its function. */
#define CODE(manner, ms)	((manner) << 16 | (ms) << 2 | 3)
#define MANNER_OF(code)		((code) >> 16)
#define MS_OF(code)		((code) >> 2 & 0xfff)

/* What a module has under way as it goes. */
#define TIMER		0x01	/* a timer that its DPC sets again, and nothing stops */
#define ENDLESS_DPCS	0x02	/* a DPC that queues itself, and nothing stops */
#define QUEUED_DPCS	0x04	/* slow DPCs, which are queued at the last moment */
#define LATE_IRP	0x08	/* an IRP that \Device\Lower keeps for half a second */
#define LONG_WORK	0x10	/* a work item that needs timers and DPCs for over 5 seconds */
#define RELAYS		0x20	/* jobs that move at random from one way of running to another */
#define LATE_DELETION	0x40	/* a timer that is still set, and is deleted by a tail call */

#endif
