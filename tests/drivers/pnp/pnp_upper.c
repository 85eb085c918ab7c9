// SPDX-License-Identifier: GPL-2.0
#define NAME "UPPER"
#include "filter.h"
