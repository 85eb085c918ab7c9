/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <errno.h> for Windows source, with Microsoft's numbers.  A kernel has no errno itself. */
#ifndef NTMM_MSVC_ERRNO_H
#define NTMM_MSVC_ERRNO_H

#include <crt/errno.h>

#define ESRCH			3
#define ENOEXEC			8
#define ECHILD			10
#define EXDEV			18
#define ENOTDIR			20
#define EISDIR			21
#define ENFILE			23
#define EMFILE			24
#define ESPIPE			29
#define EMLINK			31
#define EDEADLK			36
#define ENAMETOOLONG		38
#define ENOLCK			39
#define ENOSYS			40
#define ENOTEMPTY		41
#define EILSEQ			42
#define STRUNCATE		80
#define EADDRINUSE		100
#define EADDRNOTAVAIL		101
#define EAFNOSUPPORT		102
#define EALREADY		103
#define EBADMSG			104
#define ECANCELED		105
#define ECONNABORTED		106
#define ECONNREFUSED		107
#define ECONNRESET		108
#define EDESTADDRREQ		109
#define EHOSTUNREACH		110
#define EIDRM			111
#define EINPROGRESS		112
#define EISCONN			113
#define ELOOP			114
#define EMSGSIZE		115
#define ENETDOWN		116
#define ENETRESET		117
#define ENETUNREACH		118
#define ENOBUFS			119
#define ENODATA			120
#define ENOLINK			121
#define ENOMSG			122
#define ENOPROTOOPT		123
#define ENOSR			124
#define ENOSTR			125
#define ENOTCONN		126
#define ENOTRECOVERABLE		127
#define ENOTSOCK		128
#define ENOTSUP			129
#define EOPNOTSUPP		130
#define EOTHER			131
#define EOVERFLOW		132
#define EOWNERDEAD		133
#define EPROTO			134
#define EPROTONOSUPPORT		135
#define EPROTOTYPE		136
#define ETIME			137
#define ETIMEDOUT		138
#define ETXTBSY			139
#define EWOULDBLOCK		140

#endif
