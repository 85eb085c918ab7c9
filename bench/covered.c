// SPDX-License-Identifier: GPL-2.0
#define NAMED(name) covered_##name
#include "access.h"
