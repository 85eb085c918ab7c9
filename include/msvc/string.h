/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* <string.h> for Windows source. */
#ifndef NTMM_MSVC_STRING_H
#define NTMM_MSVC_STRING_H

#include <ctype.h>
#include <stddef.h>

NTMM_BEGIN_C
typedef int errno_t;
typedef size_t rsize_t;

#define _TRUNCATE	((size_t)-1)
#define STRUNCATE	80

void *memcpy(void *To, const void *From, size_t Length);
void *memmove(void *To, const void *From, size_t Length);
void *memset(void *To, int Fill, size_t Length);

NTMM_ROUTINE int memcmp(const void *First, const void *Second, size_t Length)
{
	const unsigned char *A = (const unsigned char *)First, *B = (const unsigned char *)Second;

	for (; Length >= 8; A += 8, B += 8, Length -= 8)
		if (*(const size_t __unaligned *)A != *(const size_t __unaligned *)B)
			break;
	for (; Length; A++, B++, Length--)
		if (*A != *B)
			return *A < *B ? -1 : 1;
	return 0;
}

NTMM_ROUTINE void *memchr(const void *Memory, int Wanted, size_t Length)
{
	for (unsigned char *At = (unsigned char *)Memory; Length--; At++)
		if (*At == (unsigned char)Wanted)
			return At;
	return NULL;
}

/* The results are EINVAL, 22, and ERANGE, 34. */
NTMM_ROUTINE errno_t memmove_s(void *To, size_t Room, const void *From, size_t Length)
{
	if (Length && (!To || !From || Room < Length))
		return To && From ? 34 : 22;
	memmove(To, From, Length);
	return 0;
}

NTMM_ROUTINE errno_t memcpy_s(void *To, size_t Room, const void *From, size_t Length)
{
	errno_t Error = memmove_s(To, Room, From, Length);

	if (Error && To)
		memset(To, 0, Room);
	return Error;
}

#define NTMM_STRING_ROUTINES(Prefix, Type, Unsigned, Wanted)				\
	NTMM_ROUTINE size_t Prefix##nlen(const Type *Text, size_t Most)			\
	{										\
		size_t Length = 0;							\
											\
		while (Length < Most && Text[Length])					\
			Length++;							\
		return Length;								\
	}										\
	NTMM_ROUTINE size_t Prefix##len(const Type *Text)				\
	{										\
		return Prefix##nlen(Text, ~0ULL);					\
	}										\
	NTMM_ROUTINE size_t Prefix##nlen_s(const Type *Text, size_t Most)		\
	{										\
		return Text ? Prefix##nlen(Text, Most) : 0;				\
	}										\
	NTMM_ROUTINE Type *Prefix##cpy(Type *To, const Type *From)			\
	{										\
		return (Type *)memmove(To, From, (Prefix##len(From) + 1) * sizeof(Type)); \
	}										\
	NTMM_ROUTINE Type *Prefix##ncpy(Type *To, const Type *From, size_t Size)	\
	{										\
		size_t Length = Prefix##nlen(From, Size);				\
											\
		memset(To + Length, 0, (Size - Length) * sizeof(Type));			\
		return (Type *)memmove(To, From, Length * sizeof(Type));		\
	}										\
	NTMM_ROUTINE Type *Prefix##ncat(Type *To, const Type *From, size_t Most)	\
	{										\
		size_t Start = Prefix##len(To), Length = Prefix##nlen(From, Most);	\
											\
		memmove(To + Start, From, Length * sizeof(Type));			\
		To[Start + Length] = 0;							\
		return To;								\
	}										\
	NTMM_ROUTINE Type *Prefix##cat(Type *To, const Type *From)			\
	{										\
		return Prefix##ncat(To, From, ~0ULL);					\
	}										\
	NTMM_ROUTINE errno_t ntmm_##Prefix##put(Type *To, size_t Room, size_t Start,	\
					     const Type *From, size_t Most, int Cut)	\
	{										\
		size_t Length = From ? Prefix##nlen(From, Most < Room ? Most : Room) : 0; \
		int Fits = Length < Room - Start;					\
											\
		if (!To || !Room)							\
			return 22;							\
		if ((!From && Most) || Start == Room || !(Fits || Cut)) {		\
			*To = 0;							\
			return From && Start < Room ? 34 : 22;				\
		}									\
		Length = Fits ? Length : Room - Start - 1;				\
		memmove(To + Start, From, Length * sizeof(Type));			\
		To[Start + Length] = 0;							\
		return Fits ? 0 : STRUNCATE;						\
	}										\
	NTMM_ROUTINE errno_t Prefix##cpy_s(Type *To, size_t Room, const Type *From)	\
	{										\
		return ntmm_##Prefix##put(To, Room, 0, From, ~0ULL, 0);			\
	}										\
	NTMM_ROUTINE errno_t Prefix##cat_s(Type *To, size_t Room, const Type *From)	\
	{										\
		return ntmm_##Prefix##put(To, Room, Prefix##nlen_s(To, Room), From, ~0ULL, 0); \
	}										\
	NTMM_ROUTINE errno_t Prefix##ncpy_s(Type *To, size_t Room, const Type *From, size_t Most) \
	{										\
		return ntmm_##Prefix##put(To, Room, 0, From, Most, Most == _TRUNCATE);	\
	}										\
	NTMM_ROUTINE errno_t Prefix##ncat_s(Type *To, size_t Room, const Type *From, size_t Most) \
	{										\
		return ntmm_##Prefix##put(To, Room, Prefix##nlen_s(To, Room), From, Most, \
				       Most == _TRUNCATE);				\
	}										\
	NTMM_ROUTINE int Prefix##ncmp(const Type *A, const Type *B, size_t Most)	\
	{										\
		for (; Most && *A && *A == *B; A++, B++)				\
			Most--;								\
		return Most ? ((Unsigned)*A > (Unsigned)*B) - ((Unsigned)*A < (Unsigned)*B) : 0; \
	}										\
	NTMM_ROUTINE int Prefix##cmp(const Type *A, const Type *B)			\
	{										\
		return Prefix##ncmp(A, B, ~0ULL);					\
	}										\
	NTMM_ROUTINE int _##Prefix##nicmp(const Type *A, const Type *B, size_t Most)	\
	{										\
		for (; Most && *A && tolower(*A) == tolower(*B); A++, B++)		\
			Most--;								\
		return Most ? tolower((Unsigned)*A) - tolower((Unsigned)*B) : 0;	\
	}										\
	NTMM_ROUTINE int _##Prefix##icmp(const Type *A, const Type *B)			\
	{										\
		return _##Prefix##nicmp(A, B, ~0ULL);					\
	}										\
	NTMM_ROUTINE Type *Prefix##chr(const Type *Text, Wanted Character)		\
	{										\
		while (*Text && *Text != (Type)Character)				\
			Text++;								\
		return *Text == (Type)Character ? (Type *)Text : NULL;			\
	}										\
	NTMM_ROUTINE Type *Prefix##rchr(const Type *Text, Wanted Character)		\
	{										\
		const Type *At = Text + Prefix##len(Text);				\
											\
		while (At > Text && *At != (Type)Character)				\
			At--;								\
		return *At == (Type)Character ? (Type *)At : NULL;			\
	}										\
	NTMM_ROUTINE Type *Prefix##str(const Type *Text, const Type *Part)		\
	{										\
		for (size_t Length = Prefix##len(Part); Prefix##ncmp(Text, Part, Length); Text++) \
			if (!*Text)							\
				return NULL;						\
		return (Type *)Text;							\
	}										\
	NTMM_ROUTINE size_t Prefix##spn(const Type *Text, const Type *Set)		\
	{										\
		size_t Length = 0;							\
											\
		while (Text[Length] && Prefix##chr(Set, Text[Length]))			\
			Length++;							\
		return Length;								\
	}										\
	NTMM_ROUTINE size_t Prefix##cspn(const Type *Text, const Type *Set)		\
	{										\
		size_t Length = 0;							\
											\
		while (!Prefix##chr(Set, Text[Length]))					\
			Length++;							\
		return Length;								\
	}										\
	NTMM_ROUTINE Type *Prefix##pbrk(const Type *Text, const Type *Set)		\
	{										\
		Text += Prefix##cspn(Text, Set);					\
		return *Text ? (Type *)Text : NULL;					\
	}										\
	NTMM_ROUTINE Type *Prefix##tok_s(Type *Text, const Type *Set, Type **Rest)	\
	{										\
		Text = Text ? Text : *Rest;						\
		if (!Text)								\
			return NULL;							\
		Text += Prefix##spn(Text, Set);						\
		*Rest = Text + Prefix##cspn(Text, Set);					\
		if (**Rest)								\
			*(*Rest)++ = 0;							\
		return *Text ? Text : NULL;						\
	}										\
	NTMM_ROUTINE Type *_##Prefix##lwr(Type *Text)					\
	{										\
		for (Type *At = Text; *At; At++)					\
			*At = (Type)tolower(*At);					\
		return Text;								\
	}										\
	NTMM_ROUTINE Type *_##Prefix##upr(Type *Text)					\
	{										\
		for (Type *At = Text; *At; At++)					\
			*At = (Type)toupper(*At);					\
		return Text;								\
	}

NTMM_STRING_ROUTINES(str, char, unsigned char, int)
NTMM_STRING_ROUTINES(wcs, wchar_t, wchar_t, wchar_t)
NTMM_END_C

#endif
