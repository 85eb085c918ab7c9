// SPDX-License-Identifier: GPL-2.0
/*
 * The sample's requests, with each piece of a transfer ending at once.  The device's engine takes
 * 100 ms for a piece, during which the guest's clock would not be counting instructions.
 */
#include "device.h"
#include "raise.h"

/* The only register of this width that the requests write to is the one that raises. */
#define WRITE_REGISTER_ULONG(Register, Value) WRITE_REGISTER_ULONG(Register, raise_bits)
#define EduStartEngine(Registers, ToDevice) WRITE_REGISTER_ULONG(&(Registers)->Raise, 1)

#include "requests.c"
