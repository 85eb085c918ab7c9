/* SPDX-License-Identifier: GPL-2.0 */
/* What user.c can ask of a device.  An order and its argument go in, and a number comes out. */
#pragma once

#define ORDER_CODE	0x222000
#define DIRECT_CODE	0x222002
#define DIRECT_BYTE	0x6b
#define FIRST_CLASS	"{6f1d2c3b-0a4e-4b7c-9d11-5e2f8a90c001}"

enum order {
	ORDER_QUIRK,		/* take on a quirk now */
	ORDER_NEXT_QUIRK,	/* have the device's next stack take one on */
	ORDER_WAIT,		/* stay pending until the next interrupt */
	ORDER_INTERRUPT,	/* raise one, and wait for it */
	ORDER_DMA,		/* move data there and back, by physical addresses */
	ORDER_TRESPASS,		/* have the device read memory that is not the driver's */
	ORDER_MAP,		/* map the registers in the process, until it closes the file */
	ORDER_STATE,		/* report these PNP_DEVICE_ flags */
	ORDER_POWER,		/* go to this DEVICE_POWER_STATE */
	ORDER_QUESTIONS,	/* check what the PDO and the routines answer */
	ORDER_EVENT,		/* report a custom event in both ways */
	ORDER_ROM,		/* give the ROM's first two bytes */
	ORDER_MISUSE,
	ORDER_DIRECT,		/* have the device write to the request's MDL, by its frame */
	ORDER_DOZE,		/* wait for the user, while the system's query has to wait too */
	ORDER_RENEW,		/* ask to be removed and found again */
	ORDER_TICK,		/* start and stop the device's timer, and leave it running */
	ORDER_PACKETS,		/* end packets inside DriverStartIo, which must not nest */
};

enum quirk {
	NO_QUIRK,
	FAILS_ADD,
	FAILS_START,
	FAILS_AT_ONCE,		/* says that it has failed, right after its start */
	WANTS_MORE,		/* asks for a range that the device lacks */
	WANTS_LESS,		/* gives up its interrupt, in a list of its own */
	REFUSES_REMOVAL,
	REFUSES_STOP,
	REFUSES_SLEEP,
	HAS_CHILD,
	LOSES_IRP,
	IS_CARELESS,		/* does nothing about a surprise removal but end its requests */
	NAPS,			/* starts with an alertable wait, and then makes a thread */
	SLEEPS_WHEN_STOPPED,	/* asks for D3 without waiting, and then gives up its interrupt */
};
