/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <inttypes.h> for Windows source. */
#ifndef NTMM_MSVC_INTTYPES_H
#define NTMM_MSVC_INTTYPES_H

#include <stdint.h>

#define PRId8	"hhd"
#define PRId16	"hd"
#define PRId32	"d"
#define PRId64	"lld"
#define PRIdMAX	"lld"
#define PRIdPTR	"lld"

#define PRIi8	"hhi"
#define PRIi16	"hi"
#define PRIi32	"i"
#define PRIi64	"lli"
#define PRIiMAX	"lli"
#define PRIiPTR	"lli"

#define PRIo8	"hho"
#define PRIo16	"ho"
#define PRIo32	"o"
#define PRIo64	"llo"
#define PRIoMAX	"llo"
#define PRIoPTR	"llo"

#define PRIu8	"hhu"
#define PRIu16	"hu"
#define PRIu32	"u"
#define PRIu64	"llu"
#define PRIuMAX	"llu"
#define PRIuPTR	"llu"

#define PRIx8	"hhx"
#define PRIx16	"hx"
#define PRIx32	"x"
#define PRIx64	"llx"
#define PRIxMAX	"llx"
#define PRIxPTR	"llx"

#define PRIX8	"hhX"
#define PRIX16	"hX"
#define PRIX32	"X"
#define PRIX64	"llX"
#define PRIXMAX	"llX"
#define PRIXPTR	"llX"

#endif
