/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Structured exception handling.  The keywords are the compiler's. */
#ifndef NTMM_MSVC_EXCEPTIONS_H
#define NTMM_MSVC_EXCEPTIONS_H

#include <ntmm/exception.h>

unsigned long _exception_code(void);
void *_exception_info(void);
int _abnormal_termination(void);

#define GetExceptionCode	_exception_code
#define exception_code		_exception_code
#define GetExceptionInformation	(struct _EXCEPTION_POINTERS *)_exception_info
#define exception_info		GetExceptionInformation
#define AbnormalTermination	_abnormal_termination
#define abnormal_termination	_abnormal_termination

#ifndef __cplusplus
#define try	__try
#define except	__except
#define leave	__leave
#define finally	__finally
#endif

#define EXCEPTION_ACCESS_VIOLATION	STATUS_ACCESS_VIOLATION
#define EXCEPTION_DATATYPE_MISALIGNMENT	STATUS_DATATYPE_MISALIGNMENT

#endif
