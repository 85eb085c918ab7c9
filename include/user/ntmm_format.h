/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Microsoft's printf() formats, where a long has 32 bits, and its wide text as UTF-8. */
#ifndef NTMM_USER_NTMM_FORMAT_H
#define NTMM_USER_NTMM_FORMAT_H

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "ntmm_base.h"

/* Up to @most units.  The caller frees the result, which is NULL if memory is short. */
static inline char *ntmm_to_utf8(const wchar_t *from, size_t most)
{
	size_t units = 0, length = 0;
	char *to;

	while (units < most && from[units])
		units++;
	to = (char *)malloc(4 * units + 1);
	for (size_t i = 0; to && i < units; i++) {
		DWORD c = from[i];
		int trailing;

		if (c >> 10 == 0x36 && i + 1 < units && from[i + 1] >> 10 == 0x37)
			c = 0x10000 + ((c & 0x3ff) << 10 | (from[++i] & 0x3ff));
		trailing = (c > 0x7f) + (c > 0x7ff) + (c > 0xffff);
		to[length++] = (trailing ? 0xff80 >> trailing : 0) | c >> 6 * trailing;
		while (trailing--)
			to[length++] = 0x80 | (c >> 6 * trailing & 0x3f);
	}
	if (to)
		to[length] = '\0';
	return to;
}

/* As ntmm_from_utf8(), for text that may hold nulls.  There has to be one more at @end. */
static inline size_t ntmm_from_utf8_until(wchar_t *to, size_t room, const char *from,
					  const char *end)
{
	size_t length = 0;

	while (from < end) {
		DWORD c = (BYTE)*from++;
		int trailing = (c >= 0xc0) + (c >= 0xe0) + (c >= 0xf0);

		for (c &= trailing ? 0x3f >> trailing : 0xff; trailing-- && (*from & 0xc0) == 0x80;)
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

/* A conversion's flags, width and precision.  A precision below 0 is none. */
struct ntmm_style {
	char flags[8];
	int width, precision;
};

static inline int ntmm_take_count(const char **format, va_list *list)
{
	if (**format != '*')
		return **format >= '0' && **format <= '9' ? strtol(*format, (char **)format, 10) :
			0;
	++*format;
	return va_arg(*list, int);
}

/* Linux's width, which is negative for text that stands at the left. */
static inline int ntmm_signed_width(const struct ntmm_style *style)
{
	return strchr(style->flags, '-') ? -abs(style->width) : style->width;
}

static inline int ntmm_print_string(FILE *to, struct ntmm_style *style, const void *text, BOOL wide)
{
	int width = ntmm_signed_width(style), extra, result;
	char *narrow;

	if (!text || !wide)
		return fprintf(to, "%*.*s", width, style->precision, text ? (PCSTR)text : "(null)");
	narrow = ntmm_to_utf8((const wchar_t *)text, (size_t)style->precision);
	if (!narrow)
		return -1;
	/* The width counts wide characters, and Linux's counts bytes. */
	extra = (int)(strlen(narrow) - ntmm_from_utf8(NULL, 0, narrow));
	result = fprintf(to, "%*s", width < 0 ? width - extra : width + extra, narrow);
	free(narrow);
	return result;
}

static inline int ntmm_print_text(FILE *to, struct ntmm_style *style, char kind, BOOL wide,
				  va_list *list)
{
	wchar_t one[2] = { 0, 0 };

	if ((kind | 32) == 's')
		return ntmm_print_string(to, style, va_arg(*list, const void *), wide);
	one[0] = va_arg(*list, int);
	if (!wide || !one[0])
		return fprintf(to, "%*c", ntmm_signed_width(style), one[0] & 0xff);
	style->precision = 1;
	return ntmm_print_string(to, style, one, TRUE);
}

/* "%Z" takes an ANSI_STRING, and "%wZ" a UNICODE_STRING. */
static inline int ntmm_print_counted(FILE *to, struct ntmm_style *style, BOOL wide, va_list *list)
{
	struct ntmm_counted {
		USHORT bytes, room;
		const void *text;
	} *counted = va_arg(*list, struct ntmm_counted *);

	if (counted && counted->text)
		style->precision = counted->bytes / (wide ? sizeof(wchar_t) : 1);
	return ntmm_print_string(to, style, counted ? counted->text : NULL, wide);
}

static inline int ntmm_print_number(FILE *to, struct ntmm_style *style, char kind, int bytes,
				    va_list *list)
{
	BOOL is_real = !!strchr("aAeEfFgG", kind);
	char format[24];

	if (kind == 'p')
		return fprintf(to, "%*.16llX", ntmm_signed_width(style), va_arg(*list, ULONGLONG));
	snprintf(format, sizeof(format), "%%%s*.*%s%c", style->flags,
		 is_real ? "" : ntmm_size_prefix(bytes), kind);
	if (is_real)
		return fprintf(to, format, style->width, style->precision, va_arg(*list, double));
	if (bytes == 8)
		return fprintf(to, format, style->width, style->precision, va_arg(*list, LONGLONG));
	return fprintf(to, format, style->width, style->precision, va_arg(*list, int));
}

/* In a @wide format "%s" takes wide text, and "%S" narrow. */
static inline int ntmm_print(FILE *to, const char *format, BOOL wide, va_list given)
{
	int total = 0, done = 0;
	va_list list;

	va_copy(list, given);
	flockfile(to);
	for (; *format && done >= 0; total += done) {
		struct ntmm_style style = { "", 0, -1 };
		size_t plain = strcspn(format, "%"), flags;
		int bytes;
		char kind;

		if (plain) {
			done = fwrite(format, 1, plain, to) == plain ? (int)plain : -1;
			format += plain;
			continue;
		}
		flags = strspn(++format, "-+ #0");
		memcpy(style.flags, format, flags < sizeof(style.flags) ? flags : 0);
		format += flags;
		style.width = ntmm_take_count(&format, &list);
		if (*format == '.' && ++format)
			style.precision = ntmm_take_count(&format, &list);
		bytes = ntmm_take_size(&format);
		kind = *format;
		format += !!kind;
		if (kind && strchr("cCsS", kind))
			done = ntmm_print_text(to, &style, kind,
					       bytes ? bytes == 4 : wide != (kind < 'a'), &list);
		else if (kind == 'Z')
			done = ntmm_print_counted(to, &style, bytes == 4, &list);
		else if (kind && strchr("diouxXpaAeEfFgG", kind))
			done = ntmm_print_number(to, &style, kind, bytes, &list);
		else
			done = kind ? fprintf(to, "%c", kind) : 0;
	}
	funlockfile(to);
	va_end(list);
	return done < 0 ? -1 : total;
}

/* Fills up to @room characters of the format's size, adds no null, and returns the whole length. */
static inline size_t ntmm_format(void *to, size_t room, const void *format, BOOL wide, va_list list)
{
	char *narrow = wide ? ntmm_to_utf8((const wchar_t *)format, SIZE_MAX) : NULL, *text = NULL;
	size_t length = 0;
	FILE *stream = open_memstream(&text, &length);

	if (!stream || (wide && !narrow))
		abort();
	ntmm_print(stream, wide ? narrow : (const char *)format, wide, list);
	fclose(stream);
	if (wide)
		length = ntmm_from_utf8_until((wchar_t *)to, room, text, text + length);
	else if (room)
		memcpy(to, text, length < room ? length : room);
	free(narrow);
	free(text);
	return length;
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
