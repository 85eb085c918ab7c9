// SPDX-License-Identifier: GPL-2.0
#define NAME "LOWER"
#include "filter.h"
