/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Microsoft's printf() formats, where a long has 32 bits, and its wide text as UTF-8. */
#ifndef NTMM_USER_NTMM_FORMAT_H
#define NTMM_USER_NTMM_FORMAT_H

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "ntmm_base.h"

/* Encode the character at @from[*@at], of @units in all, and step over it.  Returns the bytes. */
static inline size_t ntmm_encode_utf8(char to[4], const wchar_t *from, size_t *at, size_t units)
{
	DWORD c = from[(*at)++];
	int trailing;

	if (c >> 10 == 0x36 && *at < units && from[*at] >> 10 == 0x37)
		c = 0x10000 + ((c & 0x3ff) << 10 | (from[(*at)++] & 0x3ff));
	trailing = (c > 0x7f) + (c > 0x7ff) + (c > 0xffff);
	to[0] = (trailing ? 0xff80 >> trailing : 0) | c >> 6 * trailing;
	for (int i = 1; i <= trailing; i++)
		to[i] = 0x80 | (c >> 6 * (trailing - i) & 0x3f);
	return trailing + 1;
}

/* Up to @most units.  The caller frees the result, which is NULL if memory is short. */
static inline char *ntmm_to_utf8(const wchar_t *from, size_t most)
{
	size_t units = 0, length = 0;
	char *to;

	while (units < most && from[units])
		units++;
	to = (char *)malloc(4 * units + 1);
	for (size_t at = 0; to && at < units;)
		length += ntmm_encode_utf8(to + length, from, &at, units);
	if (to)
		to[length] = '\0';
	return to;
}

/* As ntmm_from_utf8(), for text that may hold nulls. */
static inline size_t ntmm_from_utf8_until(wchar_t *to, size_t room, const char *from,
					  const char *end)
{
	size_t length = 0;

	while (from < end) {
		DWORD c = (BYTE)*from++;
		int trailing = (c >= 0xc0) + (c >= 0xe0) + (c >= 0xf0);

		c &= trailing ? 0x3f >> trailing : 0xff;
		while (trailing-- && from < end && (*from & 0xc0) == 0x80)
			c = c << 6 | (*from++ & 0x3f);
		if (c > 0xffff && sizeof(wchar_t) == 2) {
			if (length++ < room)
				to[length - 1] = 0xd800 | (c - 0x10000) >> 10;
			c = 0xdc00 | (c & 0x3ff);
		}
		if (length++ < room)
			to[length - 1] = c;
	}
	return length;
}

/* Fills up to @room units, adds no null, and returns the whole length. */
static inline size_t ntmm_from_utf8(wchar_t *to, size_t room, const char *from)
{
	return ntmm_from_utf8_until(to, room, from, from + strlen(from));
}

/* Step over a size prefix.  Returns 8 for 64 bits, 4 for "l" or "w", 2 or 1 for "h", or 0. */
static inline int ntmm_take_size(const char **format)
{
	static const struct {
		const char *prefix;
		int bytes;
	} sizes[] = {
		{ "I64", 8 }, { "I32", 0 }, { "ll", 8 }, { "hh", 1 }, { "I", 8 }, { "z", 8 },
		{ "j", 8 }, { "t", 8 }, { "l", 4 }, { "w", 4 }, { "h", 2 }, { "L", 0 },
	};

	for (size_t i = 0; i < sizeof(sizes) / sizeof(sizes[0]); i++) {
		if (!strncmp(*format, sizes[i].prefix, strlen(sizes[i].prefix))) {
			*format += strlen(sizes[i].prefix);
			return sizes[i].bytes;
		}
	}
	return 0;
}

/* Linux's prefix for an integer of that size. */
static inline const char *ntmm_size_prefix(int bytes)
{
	return bytes == 8 ? "ll" : bytes == 2 ? "h" : bytes == 1 ? "hh" : "";
}

/* Step over any digits.  A number beyond INT_MAX gives that. */
static inline int ntmm_take_digits(const char **format)
{
	int number = 0;

	for (; **format >= '0' && **format <= '9'; ++*format) {
		int digit = **format - '0';

		number = number > (INT_MAX - digit) / 10 ? INT_MAX : 10 * number + digit;
	}
	return number;
}

/* Where formatted text goes: to @file, or else to the @room characters at @to. */
struct ntmm_output {
	FILE *file;
	void *to;
	size_t room;
	BOOL wide;		/* whether those characters are wide */
	BOOL failed;
	size_t length;		/* of the whole text, even beyond the room */
};

static inline void ntmm_print_bytes(struct ntmm_output *out, const char *text, size_t bytes)
{
	size_t left = out->length < out->room ? out->room - out->length : 0;

	if (out->file)
		out->failed |= fwrite(text, 1, bytes, out->file) != bytes;
	else if (out->wide)
		bytes = ntmm_from_utf8_until(left ? (wchar_t *)out->to + out->length : NULL, left,
					     text, text + bytes);
	else if (left)
		memcpy((char *)out->to + out->length, text, bytes < left ? bytes : left);
	out->length += bytes;
}

/* What does not fit is only counted, so a huge width takes neither time nor memory. */
static inline void ntmm_print_many(struct ntmm_output *out, char fill, long long count)
{
	char run[64];

	memset(run, fill, sizeof(run));
	for (; count > 0 && (out->file ? !out->failed : out->length < out->room);
	     count -= sizeof(run))
		ntmm_print_bytes(out, run, count < (int)sizeof(run) ? count : (int)sizeof(run));
	out->length += count > 0 ? count : 0;
}

/* A conversion's flags, width and precision.  A precision below 0 is none. */
struct ntmm_style {
	BOOL left, plus, space, alternate, zero;
	long long width;
	int precision;
};

static inline int ntmm_take_count(const char **format, va_list *list)
{
	if (**format != '*')
		return ntmm_take_digits(format);
	++*format;
	return va_arg(*list, int);
}

static inline void ntmm_take_style(const char **format, va_list *list, struct ntmm_style *style)
{
	size_t flags = strspn(*format, "-+ #0");

	style->left = !!memchr(*format, '-', flags);
	style->plus = !!memchr(*format, '+', flags);
	style->space = !!memchr(*format, ' ', flags);
	style->alternate = !!memchr(*format, '#', flags);
	style->zero = !!memchr(*format, '0', flags);
	*format += flags;
	style->width = ntmm_take_count(format, list);
	style->left |= style->width < 0;
	style->width = style->width < 0 ? -style->width : style->width;
	style->precision = **format == '.' && ++*format ? ntmm_take_count(format, list) : -1;
}

/* Print @count characters of @text, or fewer if it @ends at a null. */
static inline void ntmm_print_string(struct ntmm_output *out, const struct ntmm_style *style,
				     const void *text, size_t count, BOOL wide, BOOL ends)
{
	size_t length = 0;
	char bytes[4];

	if (!text) {
		text = "(null)";
		count = strlen("(null)");
		wide = FALSE;
	}
	if (style->precision >= 0 && (size_t)style->precision < count)
		count = style->precision;
	while (length < count &&
	       (!ends || (wide ? ((const wchar_t *)text)[length] : ((PCSTR)text)[length])))
		length++;
	if (!style->left)
		ntmm_print_many(out, style->zero ? '0' : ' ', style->width - (long long)length);
	if (!wide)
		ntmm_print_bytes(out, (PCSTR)text, length);
	for (size_t at = 0; wide && at < length;)
		ntmm_print_bytes(out, bytes,
				 ntmm_encode_utf8(bytes, (const wchar_t *)text, &at, length));
	if (style->left)
		ntmm_print_many(out, ' ', style->width - (long long)length);
}

static inline void ntmm_print_text(struct ntmm_output *out, struct ntmm_style *style, char kind,
				   BOOL wide, va_list *list)
{
	wchar_t one;

	if ((kind | 32) == 's') {
		ntmm_print_string(out, style, va_arg(*list, const void *), SIZE_MAX, wide, TRUE);
		return;
	}
	one = va_arg(*list, int);
	style->precision = -1;
	ntmm_print_string(out, style, &one, 1, wide, FALSE);
}

/* "%Z" takes an ANSI_STRING, and "%wZ" a UNICODE_STRING. */
static inline void ntmm_print_counted(struct ntmm_output *out, const struct ntmm_style *style,
				      BOOL wide, va_list *list)
{
	struct ntmm_counted {
		USHORT bytes, room;
		const void *text;
	} *counted = va_arg(*list, struct ntmm_counted *);

	ntmm_print_string(out, style, counted ? counted->text : NULL,
			  counted ? counted->bytes / (wide ? sizeof(wchar_t) : 1) : 0, wide, FALSE);
}

/* No number has more digits than this that are not zeros, nor this many before its point. */
#define NTMM_MOST_DIGITS 1100

/* Linux's routine makes the digits.  It gets no width, and no precision that only adds zeros. */
static inline int ntmm_make_digits(char to[2 * NTMM_MOST_DIGITS], const struct ntmm_style *style,
				   char kind, int bytes, va_list *list)
{
	int precision = style->precision < NTMM_MOST_DIGITS ? style->precision : NTMM_MOST_DIGITS;
	BOOL is_real = !!strchr("aAeEfFgG", kind);
	char format[24];

	snprintf(format, sizeof(format), "%%%s%s.*%s%c",
		 style->plus ? "+" : style->space ? " " : "", style->alternate ? "#" : "",
		 is_real ? "" : ntmm_size_prefix(bytes), kind);
	if (is_real)
		return snprintf(to, 2 * NTMM_MOST_DIGITS, format, precision, va_arg(*list, double));
	if (bytes == 8)
		return snprintf(to, 2 * NTMM_MOST_DIGITS, format, precision,
				va_arg(*list, LONGLONG));
	return snprintf(to, 2 * NTMM_MOST_DIGITS, format, precision, va_arg(*list, int));
}

static inline void ntmm_print_number(struct ntmm_output *out, const struct ntmm_style *style,
				     char kind, int bytes, va_list *list)
{
	char text[2 * NTMM_MOST_DIGITS];
	int length = ntmm_make_digits(text, style, kind, bytes, list);
	BOOL is_real = !!strchr("aAeEfFgG", kind), is_finite = !strpbrk(text, "nN");
	BOOL fills = style->zero && !style->left && (is_real ? is_finite : style->precision < 0);
	size_t prefix = strspn(text, "+- "), split;
	long long zeros = 0, padding;

	if (length < 0) {
		out->failed = TRUE;
		return;
	}
	prefix += strpbrk(text, "xX") ? 2 : 0;
	/* The rest of the precision goes before an integer's digits, and behind a fraction's. */
	split = is_real ? strcspn(text, (kind | 32) == 'a' ? "pP" : "eE") : prefix;
	if (style->precision > NTMM_MOST_DIGITS && is_finite &&
	    ((kind | 32) != 'g' || style->alternate))
		zeros = style->precision - NTMM_MOST_DIGITS;
	padding = style->width - length - zeros;
	ntmm_print_many(out, ' ', style->left || fills ? 0 : padding);
	ntmm_print_bytes(out, text, prefix);
	ntmm_print_many(out, '0', fills ? padding : 0);
	ntmm_print_bytes(out, text + prefix, split - prefix);
	ntmm_print_many(out, '0', zeros);
	ntmm_print_bytes(out, text + split, length - split);
	ntmm_print_many(out, ' ', style->left ? padding : 0);
}

/* Print the conversion that follows a "%", and step over it.  An unknown letter is left as text. */
static inline void ntmm_print_conversion(struct ntmm_output *out, const char **format, BOOL wide,
					 va_list *list)
{
	struct ntmm_style style;
	int bytes;
	char kind;

	ntmm_take_style(format, list, &style);
	bytes = ntmm_take_size(format);
	kind = **format;
	if (!kind || !strchr("%cCsSZdiouxXpaAeEfFgG", kind))
		return;
	++*format;
	if (kind == '%') {
		ntmm_print_bytes(out, "%", 1);
	} else if (strchr("cCsS", kind)) {
		ntmm_print_text(out, &style, kind, bytes ? bytes == 4 : wide != (kind < 'a'), list);
	} else if (kind == 'Z') {
		ntmm_print_counted(out, &style, bytes == 4, list);
	} else if (kind == 'p') {
		style.precision = 16;
		ntmm_print_number(out, &style, 'X', 8, list);
	} else {
		ntmm_print_number(out, &style, kind, bytes, list);
	}
}

/* @format is UTF-8.  If it was @wide, "%s" takes wide text, and "%S" narrow. */
static inline void ntmm_print_all(struct ntmm_output *out, const char *format, BOOL wide,
				  va_list given)
{
	va_list list;

	va_copy(list, given);
	while (*format && !out->failed) {
		size_t plain = strcspn(format, "%");

		ntmm_print_bytes(out, format, plain);
		format += plain;
		if (*format && ++format)
			ntmm_print_conversion(out, &format, wide, &list);
	}
	va_end(list);
}

static inline int ntmm_print(FILE *to, const char *format, BOOL wide, va_list list)
{
	struct ntmm_output out = { to, NULL, 0, FALSE, FALSE, 0 };

	flockfile(to);
	ntmm_print_all(&out, format, wide, list);
	funlockfile(to);
	return out.failed || out.length > INT_MAX ? -1 : (int)out.length;
}

/*
 * Fills up to @room characters of the format's size, and adds no null.  Returns the whole length,
 * but at most INT_MAX.
 */
static inline size_t ntmm_format(void *to, size_t room, const void *format, BOOL wide, va_list list)
{
	char *narrow = wide ? ntmm_to_utf8((const wchar_t *)format, SIZE_MAX) : NULL;
	struct ntmm_output out = { NULL, to, room, wide, FALSE, 0 };

	if (wide && !narrow)
		abort();
	ntmm_print_all(&out, wide ? narrow : (const char *)format, wide, list);
	free(narrow);
	return out.length < INT_MAX ? out.length : INT_MAX;
}

/* The body of a function that passes its variable arguments on. */
#define NTMM_WITH_ARGUMENTS(Call)		\
	{					\
		va_list Arguments;		\
		int Result;			\
						\
		va_start(Arguments, Format);	\
		Result = Call;			\
		va_end(Arguments);		\
		return Result;			\
	}

#endif
