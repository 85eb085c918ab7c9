/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* This sets the WDK's choice of warnings, which are Microsoft's compiler's own. */
