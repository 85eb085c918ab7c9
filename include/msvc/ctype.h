/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <ctype.h> for Windows source, in the "C" locale. */
#ifndef NTMM_MSVC_CTYPE_H
#define NTMM_MSVC_CTYPE_H

#include <crtdefs.h>

NTMM_BEGIN_C
typedef unsigned short wint_t, wctype_t;

#define NTMM_BETWEEN(First, Last) (c >= (First) && c <= (Last))
#define NTMM_CLASS(Name, Test)							\
	NTMM_ROUTINE int is##Name(int c) { return Test; }			\
	NTMM_ROUTINE int isw##Name(wint_t c) { return is##Name(c); }

NTMM_CLASS(upper, NTMM_BETWEEN('A', 'Z'))
NTMM_CLASS(lower, NTMM_BETWEEN('a', 'z'))
NTMM_CLASS(digit, NTMM_BETWEEN('0', '9'))
NTMM_CLASS(xdigit, isdigit(c) || NTMM_BETWEEN('A', 'F') || NTMM_BETWEEN('a', 'f'))
NTMM_CLASS(alpha, isupper(c) || islower(c))
NTMM_CLASS(alnum, isalpha(c) || isdigit(c))
NTMM_CLASS(blank, c == ' ' || c == '\t')
NTMM_CLASS(space, c == ' ' || NTMM_BETWEEN('\t', '\r'))
NTMM_CLASS(cntrl, NTMM_BETWEEN(0, 0x1f) || c == 0x7f)
NTMM_CLASS(print, NTMM_BETWEEN(' ', '~'))
NTMM_CLASS(graph, NTMM_BETWEEN('!', '~'))
NTMM_CLASS(punct, isgraph(c) && !isalnum(c))
NTMM_CLASS(ascii, NTMM_BETWEEN(0, 0x7f))

NTMM_ROUTINE int toupper(int c) { return islower(c) ? c - 'a' + 'A' : c; }
NTMM_ROUTINE int tolower(int c) { return isupper(c) ? c - 'A' + 'a' : c; }
NTMM_ROUTINE wint_t towupper(wint_t c) { return (wint_t)toupper(c); }
NTMM_ROUTINE wint_t towlower(wint_t c) { return (wint_t)tolower(c); }

#define _toupper(c)	((c) - 'a' + 'A')
#define _tolower(c)	((c) - 'A' + 'a')
#define __isascii(c)	isascii(c)
#define __toascii(c)	((c) & 0x7f)
#define toascii(c)	__toascii(c)
NTMM_END_C

#endif
