/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What mingw-w64's headers get wrong or tie to one kind of build.  Ours take their place. */
#ifndef NTMM_MSVC_CORRECTIONS_H
#define NTMM_MSVC_CORRECTIONS_H

typedef enum _EXCEPTION_DISPOSITION {
	ExceptionContinueExecution,
	ExceptionContinueSearch,
	ExceptionNestedException,
	ExceptionCollidedUnwind
} EXCEPTION_DISPOSITION;

#ifdef UNICODE
typedef WCHAR TCHAR, TUCHAR;
#else
typedef CHAR TCHAR;
typedef UCHAR TUCHAR;
#endif
typedef TCHAR *PTCHAR, *PTCH, *PTSTR, *LPTSTR;
typedef const TCHAR *PCTSTR, *LPCTSTR;

#define KeInitializeCallbackRecord(Record)	((Record)->State = BufferEmpty)
#define RtlRetrieveUshort(To, From)		(*(PUSHORT)(To) = *(PUSHORT)(From))
#define FIELD_SIZE				RTL_FIELD_SIZE
#define ExInterlockedExchangeUlong(Target, Value, Lock) \
	((ULONG)InterlockedExchange((PLONG)(Target), Value))
#define SharedUserData				(&ntmm_SharedUserData)
extern struct _KUSER_SHARED_DATA ntmm_SharedUserData;

#ifdef __cplusplus
#define NULL64 0
#define IsEqualDevPropKey(A, B) ((A).pid == (B).pid && IsEqualGUID((A).fmtid, (B).fmtid))
#else
#define NULL64 NULL
#define IsEqualDevPropKey(A, B) ((A).pid == (B).pid && IsEqualGUID(&(A).fmtid, &(B).fmtid))
#endif
#define DEFINE_DEVPROPKEY(Name, Long, First, Second, a, b, c, d, e, f, g, h, Id) \
	NTMM_GUID_LINKAGE const DEVPROPKEY DECLSPEC_SELECTANY Name = \
		{ { Long, First, Second, { a, b, c, d, e, f, g, h } }, Id }

#define IF_DEBUG			if (DBG)
#define RTL_VERIFY(Condition)		NT_VERIFY(Condition)
#define RTL_VERIFYMSG			NT_VERIFYMSG
#define RTL_SOFT_VERIFY(Condition)	RTL_SOFT_VERIFYMSG("", Condition)
#define RTL_SOFT_ASSERT(Condition)	RTL_SOFT_ASSERTMSG("", Condition)
#define NT_ASSERTMSGW(Message, Condition)	NT_ASSERT(Condition)
#define NT_VERIFYMSGW(Message, Condition)	NT_VERIFY(Condition)
#define NT_ASSERT_ASSUME		NT_ASSERT
#define NT_ASSERT_NOASSUME		NT_ASSERT
#define NT_FRE_ASSERT(Condition)	NT_FRE_ASSERTMSG(NULL, Condition)
#define NT_FRE_ASSERTMSG(Message, Condition) \
	((Condition) ? (void)0 : RtlAssert((PVOID)#Condition, (PVOID)__FILE__, __LINE__, \
					   (PSTR)(Message)))

#if DBG
#define RTL_SOFT_VERIFYMSG(Message, Condition) \
	((Condition) ? TRUE : (DbgPrint("%s(%d): %s%s is false\n", __FILE__, __LINE__, Message, \
					#Condition), FALSE))
#define RTL_SOFT_ASSERTMSG(Message, Condition)	((void)RTL_SOFT_VERIFYMSG(Message, Condition))
#define vKdPrintEx(Arguments)			vDbgPrintEx Arguments
#define vKdPrintExWithPrefix(Arguments)		vDbgPrintExWithPrefix Arguments
#define KdBreakPointWithStatus(Status)		DbgBreakPointWithStatus(Status)
#else
#define RTL_SOFT_VERIFYMSG(Message, Condition)	((Condition) ? TRUE : FALSE)
#define RTL_SOFT_ASSERTMSG(Message, Condition)	((void)0)
#define vKdPrintEx(Arguments)			((void)0)
#define vKdPrintExWithPrefix(Arguments)		((void)0)
#define KdBreakPointWithStatus(Status)		((void)0)
#endif

#endif
