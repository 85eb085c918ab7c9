/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
