// SPDX-License-Identifier: GPL-2.0
/* As no_engine.c, for the KMDF sample. */
#include "edu_kmdf/device.h"
#include "raise.h"

#define EduStartEngine(Registers, ToDevice) WRITE_REGISTER_ULONG(&(Registers)->Raise, raise_bits)

#include "edu_kmdf/requests.c"
