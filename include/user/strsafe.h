/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The safe string routines, for a program. */
#ifndef NTMM_USER_STRSAFE_H
#define NTMM_USER_STRSAFE_H

#include "ntmm_format.h"

#define STRSAFE_MAX_CCH			2147483647
#define STRSAFE_E_INVALID_PARAMETER	((HRESULT)0x80070057)
#define STRSAFE_E_INSUFFICIENT_BUFFER	((HRESULT)0x8007007A)

/* Sizes are in units of which @Scale make a character. */
#define NTMM_STRSAFE(Name, AW, Type, Scale)						\
	static inline HRESULT Name##Length##AW(const Type *Text, size_t Most, size_t *Length) \
	{										\
		size_t Count = 0, Room = Most / Scale;					\
		BOOL Valid = Text && Room <= STRSAFE_MAX_CCH;				\
											\
		while (Valid && Count < Room && Text[Count])				\
			Count++;							\
		Valid = Valid && Count < Room;						\
		if (Length)								\
			*Length = Valid ? Count * Scale : 0;				\
		return Valid ? S_OK : STRSAFE_E_INVALID_PARAMETER;			\
	}										\
	static inline HRESULT Name##CopyN##AW(Type *To, size_t Size, const Type *From,	\
					      size_t Most)				\
	{										\
		size_t Count = 0, Room = Size / Scale;					\
											\
		if (!Room || Room > STRSAFE_MAX_CCH)					\
			return STRSAFE_E_INVALID_PARAMETER;				\
		for (Most /= Scale; Count < Most && From[Count] && Count < Room - 1; Count++) \
			To[Count] = From[Count];					\
		Most = Count < Most && From[Count];					\
		To[Count] = 0;								\
		return Most ? STRSAFE_E_INSUFFICIENT_BUFFER : S_OK;			\
	}										\
	static inline HRESULT Name##Copy##AW(Type *To, size_t Size, const Type *From)	\
	{										\
		return Name##CopyN##AW(To, Size, From, SIZE_MAX);			\
	}										\
	static inline HRESULT Name##CatN##AW(Type *To, size_t Size, const Type *From, size_t Most) \
	{										\
		size_t Used;								\
		HRESULT Result = Name##Length##AW(To, Size, &Used);			\
											\
		if (Result)								\
			return Result;							\
		return Name##CopyN##AW(To + Used / Scale, Size - Used, From, Most);	\
	}										\
	static inline HRESULT Name##Cat##AW(Type *To, size_t Size, const Type *From)	\
	{										\
		return Name##CatN##AW(To, Size, From, SIZE_MAX);			\
	}										\
	static inline HRESULT Name##VPrintf##AW(Type *To, size_t Size, const Type *Format, \
						va_list List)				\
	{										\
		size_t Length, Room = Size / Scale;					\
											\
		if (!Room || Room > STRSAFE_MAX_CCH)					\
			return STRSAFE_E_INVALID_PARAMETER;				\
		Length = ntmm_format(To, Room, Format, sizeof(Type) > 1, List);		\
		To[Length < Room ? Length : Room - 1] = 0;				\
		return Length < Room ? S_OK : STRSAFE_E_INSUFFICIENT_BUFFER;		\
	}										\
	static inline HRESULT Name##Printf##AW(Type *To, size_t Size, const Type *Format, ...) \
	NTMM_WITH_ARGUMENTS(Name##VPrintf##AW(To, Size, Format, Arguments))

NTMM_STRSAFE(StringCb, A, char, 1)
NTMM_STRSAFE(StringCch, A, char, 1)
NTMM_STRSAFE(StringCb, W, wchar_t, sizeof(wchar_t))
NTMM_STRSAFE(StringCch, W, wchar_t, 1)

#define StringCbLength		NTMM_AW(StringCbLength)
#define StringCbCopyN		NTMM_AW(StringCbCopyN)
#define StringCbCopy		NTMM_AW(StringCbCopy)
#define StringCbCatN		NTMM_AW(StringCbCatN)
#define StringCbCat		NTMM_AW(StringCbCat)
#define StringCbVPrintf		NTMM_AW(StringCbVPrintf)
#define StringCbPrintf		NTMM_AW(StringCbPrintf)
#define StringCchLength		NTMM_AW(StringCchLength)
#define StringCchCopyN		NTMM_AW(StringCchCopyN)
#define StringCchCopy		NTMM_AW(StringCchCopy)
#define StringCchCatN		NTMM_AW(StringCchCatN)
#define StringCchCat		NTMM_AW(StringCchCat)
#define StringCchVPrintf	NTMM_AW(StringCchVPrintf)
#define StringCchPrintf		NTMM_AW(StringCchPrintf)

#endif
