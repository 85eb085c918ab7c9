/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* printf() and its kin, which differ in what they do with text that does not fit. */
#ifndef NTMM_USER_CRT_PRINT_H
#define NTMM_USER_CRT_PRINT_H

static inline int ntmm_vfprintf(FILE *To, const char *Format, va_list List)
{
	return ntmm_print(To, Format, FALSE, List);
}

static inline int ntmm_vfwprintf(FILE *To, const wchar_t *Format, va_list List)
{
	char *Narrow = ntmm_to_utf8(Format, SIZE_MAX);
	int Result = Narrow ? ntmm_print(To, Narrow, TRUE, List) : -1;

	free(Narrow);
	return Result;
}

#define NTMM_PRINTERS(w, Type)								\
	/* C's own routine always ends the text, and tells its whole length. */		\
	static inline int ntmm_vsn##w##printf(Type *To, size_t Room, const Type *Format, \
					      va_list List)				\
	{										\
		size_t Length = ntmm_format(To, Room, Format, sizeof(Type) > 1, List);	\
											\
		if (Room)								\
			To[Length < Room ? Length : Room - 1] = 0;			\
		return (int)Length;							\
	}										\
	/* Microsoft's older one adds the null only if there is room left for it. */	\
	static inline int _vsn##w##printf(Type *To, size_t Room, const Type *Format, va_list List) \
	{										\
		size_t Length = ntmm_format(To, Room, Format, sizeof(Type) > 1, List);	\
											\
		if (Length < Room)							\
			To[Length] = 0;							\
		return Length <= Room || !To ? (int)Length : -1;			\
	}										\
	/* Text may be cut at @Most characters, but at the buffer's end only for _TRUNCATE. */ \
	static inline int _vsn##w##printf_s(Type *To, size_t Room, size_t Most,		\
					    const Type *Format, va_list List)		\
	{										\
		size_t Limit = Most < Room ? Most + 1 : Room;				\
		int Length;								\
											\
		if (!To && !Room && !Most)						\
			return 0;							\
		if (!To || !Room || !Format) {						\
			ntmm_invalid_parameter("s" #w "printf_s", EINVAL);		\
			return -1;							\
		}									\
		Length = ntmm_vsn##w##printf(To, Limit, Format, List);			\
		if ((size_t)Length < Limit)						\
			return Length;							\
		if (Most >= Room && Most != _TRUNCATE) {				\
			*To = 0;							\
			ntmm_invalid_parameter("s" #w "printf_s", ERANGE);		\
		}									\
		return -1;								\
	}										\
	static inline int vs##w##printf_s(Type *To, size_t Room, const Type *Format, va_list List) \
	{										\
		return _vsn##w##printf_s(To, Room, _TRUNCATE - 1, Format, List);	\
	}										\
	static inline int _vsc##w##printf(const Type *Format, va_list List)		\
	{										\
		return ntmm_vsn##w##printf(NULL, 0, Format, List);			\
	}										\
	static inline int ntmm_v##w##printf(const Type *Format, va_list List)		\
	{										\
		return ntmm_vf##w##printf(stdout, Format, List);			\
	}										\
	static inline int _sn##w##printf(Type *To, size_t Room, const Type *Format, ...) \
	NTMM_WITH_ARGUMENTS(_vsn##w##printf(To, Room, Format, Arguments))		\
	static inline int s##w##printf_s(Type *To, size_t Room, const Type *Format, ...) \
	NTMM_WITH_ARGUMENTS(vs##w##printf_s(To, Room, Format, Arguments))		\
	static inline int _sn##w##printf_s(Type *To, size_t Room, size_t Most,		\
					   const Type *Format, ...)			\
	NTMM_WITH_ARGUMENTS(_vsn##w##printf_s(To, Room, Most, Format, Arguments))	\
	static inline int _sc##w##printf(const Type *Format, ...)			\
	NTMM_WITH_ARGUMENTS(_vsc##w##printf(Format, Arguments))				\
	static inline int ntmm_f##w##printf(FILE *To, const Type *Format, ...)		\
	NTMM_WITH_ARGUMENTS(ntmm_vf##w##printf(To, Format, Arguments))			\
	static inline int ntmm_##w##printf(const Type *Format, ...)			\
	NTMM_WITH_ARGUMENTS(ntmm_vf##w##printf(stdout, Format, Arguments))

NTMM_PRINTERS(, char)
NTMM_PRINTERS(w, wchar_t)

static inline int ntmm_vsprintf(char *To, const char *Format, va_list List)
{
	return ntmm_vsnprintf(To, INT_MAX, Format, List);
}

static inline int ntmm_snprintf(char *To, size_t Room, const char *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_vsnprintf(To, Room, Format, Arguments))
static inline int ntmm_sprintf(char *To, const char *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_vsprintf(To, Format, Arguments))

/* Older programs give swprintf() no size, so its second argument chooses between two forms. */
#define NTMM_OVERLOADED static inline __attribute__((overloadable))

NTMM_OVERLOADED int ntmm_vswprintf(wchar_t *To, size_t Room, const wchar_t *Format, va_list List)
{
	int Length = ntmm_vsnwprintf(To, Room, Format, List);

	return (size_t)Length < Room || !To ? Length : -1;
}

NTMM_OVERLOADED int ntmm_vswprintf(wchar_t *To, const wchar_t *Format, va_list List)
{
	return ntmm_vsnwprintf(To, INT_MAX, Format, List);
}

NTMM_OVERLOADED int ntmm_swprintf(wchar_t *To, size_t Room, const wchar_t *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_vswprintf(To, Room, Format, Arguments))
NTMM_OVERLOADED int ntmm_swprintf(wchar_t *To, const wchar_t *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_vswprintf(To, Format, Arguments))

static inline int ntmm_fputws(const wchar_t *Text, FILE *To)
{
	return ntmm_fwprintf(To, L"%s", Text) < 0 ? EOF : 0;
}

static inline int _putws(const wchar_t *Text)
{
	return ntmm_wprintf(L"%s\n", Text) < 0 ? EOF : 0;
}

#define fprintf		ntmm_fprintf
#define fprintf_s	ntmm_fprintf
#define fputws		ntmm_fputws
#define fwprintf	ntmm_fwprintf
#define fwprintf_s	ntmm_fwprintf
#define printf		ntmm_printf
#define printf_s	ntmm_printf
#define snprintf	ntmm_snprintf
#define sprintf		ntmm_sprintf
#define swprintf	ntmm_swprintf
#define vfprintf	ntmm_vfprintf
#define vfwprintf	ntmm_vfwprintf
#define vprintf		ntmm_vprintf
#define vsnprintf	ntmm_vsnprintf
#define vsnprintf_s	_vsnprintf_s
#define vsprintf	ntmm_vsprintf
#define vswprintf	ntmm_vswprintf
#define vwprintf	ntmm_vwprintf
#define wprintf		ntmm_wprintf
#define wprintf_s	ntmm_wprintf

#endif
