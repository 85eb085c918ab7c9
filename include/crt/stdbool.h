/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <stdbool.h> for Windows source. */
#ifndef NTMM_CRT_STDBOOL_H
#define NTMM_CRT_STDBOOL_H

#ifndef __cplusplus
#define bool	_Bool
#define true	1
#define false	0
#endif

#endif
