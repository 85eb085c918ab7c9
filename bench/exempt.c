// SPDX-License-Identifier: GPL-2.0
#define NAMED(name) exempt_##name
#include "access.h"
