/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The levels of trace messages, and what a generated .tmh needs. */
#ifndef NTMM_MSVC_EVNTRACE_H
#define NTMM_MSVC_EVNTRACE_H

#define TRACE_LEVEL_NONE	0
#define TRACE_LEVEL_CRITICAL	1
#define TRACE_LEVEL_FATAL	1
#define TRACE_LEVEL_ERROR	2
#define TRACE_LEVEL_WARNING	3
#define TRACE_LEVEL_INFORMATION	4
#define TRACE_LEVEL_VERBOSE	5
#define TRACE_LEVEL_RESERVED6	6
#define TRACE_LEVEL_RESERVED7	7
#define TRACE_LEVEL_RESERVED8	8
#define TRACE_LEVEL_RESERVED9	9

#define NTMM_WPP_LEVEL(Level)			ntmm_wpp_level(Level)
#define NTMM_WPP_FORMAT(Format, ...)		Format
#define NTMM_WPP_ARGUMENTS(Format, ...)		, __VA_ARGS__

/* As a DPFLTR level: error, warning, information, or trace. */
static __inline__ unsigned long ntmm_wpp_level(unsigned long Level)
{
	if (Level <= TRACE_LEVEL_WARNING)
		return Level == TRACE_LEVEL_WARNING;
	return Level == TRACE_LEVEL_INFORMATION ? 3 : 2;
}

struct ntmm_wpp_control {
	unsigned long long Logger;
	unsigned char Level;
	unsigned char AutoLogVerboseEnabled;
	unsigned long Flags[1];
};

static __inline__ struct ntmm_wpp_control ntmm_wpp_control(void)
{
	return (struct ntmm_wpp_control){ 0, 0xff, 1, { ~0UL } };
}

#endif
