// SPDX-License-Identifier: GPL-2.0
/*
 * Formatting by the rules of Microsoft's printf(), which differ from Linux's: a long has 32 bits,
 * %p takes no suffix, and there are conversions for wide and counted strings.
 */
#include <linux/ctype.h>
#include <linux/sizes.h>

#include "nt/base/base.h"
#include "encoding.h"
#include "format.h"

/* Widths and precisions are cut to this, so that the work has a bound. */
#define WIDEST SZ_32K
#define LONGEST_CONVERSION 63

/* Where the output goes.  The sizes count characters. */
struct sink {
	void *buffer;
	size_t size;
	bool wide;			/* the output and the format are UTF-16 */
	size_t length;			/* of the whole output, even beyond the buffer */
};

/* What stands between a % and its letter. */
struct conversion {
	bool left, plus, space, alternate, zero;
	int width;
	int precision;			/* negative if none is given */
	int bits;			/* the size of an integer argument */
	bool wide, narrow;		/* a prefix has set the width of a text argument */
};

/* A text argument: @count units, of 16 bits if @wide and otherwise of 8. */
struct text {
	const void *units;
	size_t count;
	bool wide;
};

static void put(struct sink *sink, u16 c)
{
	if (sink->length < sink->size && sink->wide)
		((u16 *)sink->buffer)[sink->length] = c;
	else if (sink->length < sink->size)
		((u8 *)sink->buffer)[sink->length] = c;
	sink->length++;
}

static void put_many(struct sink *sink, char c, long count)
{
	while (count-- > 0)
		put(sink, c);
}

static void put_string(struct sink *sink, const char *string, size_t length)
{
	while (length--)
		put(sink, (u8)*string++);
}

/* Wide text becomes UTF-8 in narrow output, because UTF-8 is what Linux's log holds. */
static void put_utf16(struct sink *sink, const u16 *units, size_t count)
{
	for (const u16 *end = units + count; units < end;) {
		u8 bytes[4];

		if (sink->wide)
			put(sink, *units++);
		else
			put_string(sink, bytes, ntmm_put_utf8(bytes, ntmm_take_utf16(&units, end)));
	}
}

static void put_text(struct sink *sink, const struct conversion *how, struct text text)
{
	if (!text.units)
		text = (struct text){ "(null)", 6 };
	if (how->precision >= 0)
		text.count = min_t(size_t, text.count, how->precision);
	if (!how->left)
		put_many(sink, how->zero ? '0' : ' ', how->width - text.count);
	if (text.wide)
		put_utf16(sink, text.units, text.count);
	else
		put_string(sink, text.units, text.count);
	if (how->left)
		put_many(sink, ' ', how->width - text.count);
}

/* Measure a string, reading at most @most units: with a precision it need not end in a null. */
static struct text terminated_text(const void *units, bool wide, size_t most)
{
	struct text text = { units, 0, wide };

	while (units && text.count < most &&
	       (wide ? ((const u16 *)units)[text.count] : ((const u8 *)units)[text.count]))
		text.count++;
	return text;
}

/* @string is a UNICODE_STRING if @wide.  The two kinds of string have the same layout. */
static struct text counted_text(const STRING *string, bool wide)
{
	if (!string)
		return (struct text){};
	return (struct text){ string->Buffer, string->Length >> wide, wide };
}

static void put_integer(struct sink *sink, const struct conversion *how, char type, u64 value)
{
	unsigned int base = type == 'o' ? 8 : tolower(type) == 'x' ? 16 : 10;
	const char *alphabet = type == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
	const char *prefix = "";
	int count = 0, zeros, padding;
	char digits[22];

	value &= GENMASK_ULL(how->bits - 1, 0);
	if (type == 'd' || type == 'i') {
		value = sign_extend64(value, how->bits - 1);
		prefix = (s64)value < 0 ? "-" : how->plus ? "+" : how->space ? " " : "";
		if ((s64)value < 0)
			value = -value;
	} else if (how->alternate && value && base == 16) {
		prefix = type == 'x' ? "0x" : "0X";
	}
	for (; value; value /= base)
		digits[count++] = alphabet[value % base];

	zeros = max((how->precision < 0 ? 1 : how->precision) - count,
		    (int)(how->alternate && base == 8));
	padding = how->width - strlen(prefix) - zeros - count;
	if (how->zero && !how->left && how->precision < 0 && padding > 0) {
		zeros += padding;
		padding = 0;
	}
	put_many(sink, ' ', how->left ? 0 : padding);
	put_string(sink, prefix, strlen(prefix));
	put_many(sink, '0', zeros);
	while (count)
		put(sink, digits[--count]);
	put_many(sink, ' ', how->left ? padding : 0);
}

static bool skip(const char **format, const char *prefix)
{
	size_t length = str_has_prefix(*format, prefix);

	*format += length;
	return length;
}

static int parse_number(const char **format, va_list *arguments)
{
	int number = 0;

	if (skip(format, "*")) {
		number = va_arg(*arguments, int);
		return clamp(number, -WIDEST, WIDEST);
	}
	while (isdigit(**format)) {
		number = min(number * 10 + **format - '0', WIDEST);
		(*format)++;
	}
	return number;
}

static void parse_size(const char **format, struct conversion *how)
{
	static const struct {
		const char *prefix;
		int bits;
	} sizes[] = {
		{ "hh", 8 }, { "h", 16 }, { "ll", 64 }, { "l", 32 }, { "w", 32 }, { "I32", 32 },
		{ "I64", 64 }, { "I", 64 }, { "z", 64 }, { "j", 64 }, { "t", 64 }, { "", 32 },
	};
	int i = 0;

	how->narrow = **format == 'h';
	how->wide = **format == 'l' || **format == 'w';
	while (*sizes[i].prefix && !skip(format, sizes[i].prefix))
		i++;
	how->bits = sizes[i].bits;
}

/* Parse the flags, width, precision and size, and leave *@format at the conversion's letter. */
static void parse(const char **format, va_list *arguments, struct conversion *how)
{
	*how = (struct conversion){};
	for (; **format && strchr("-+ #0", **format); (*format)++) {
		how->left |= **format == '-';
		how->plus |= **format == '+';
		how->space |= **format == ' ';
		how->alternate |= **format == '#';
		how->zero |= **format == '0';
	}
	how->width = parse_number(format, arguments);
	how->left |= how->width < 0;
	how->width = abs(how->width);
	how->precision = skip(format, ".") ? parse_number(format, arguments) : -1;
	parse_size(format, how);
}

/*
 * Output one argument.  Returns false for an unknown letter, which includes %n and floating point.
 */
static bool convert(struct sink *sink, struct conversion *how, char type, va_list *arguments)
{
	/* "%s" is text of the format's own width, and "%S" of the other. */
	bool wide = how->wide || (!how->narrow && type != 'Z' && !!isupper(type) != sink->wide);
	u16 unit;

	if (type && strchr("diuoxX", type)) {
		put_integer(sink, how, type,
			    how->bits == 64 ? va_arg(*arguments, u64) : va_arg(*arguments, u32));
	} else if (type == 'p') {
		how->bits = 64;
		how->precision = 16;
		put_integer(sink, how, 'X', va_arg(*arguments, u64));
	} else if (type == 'c' || type == 'C') {
		unit = va_arg(*arguments, int);
		how->precision = -1;
		put_text(sink, how, (struct text){ &unit, 1, wide });
	} else if (type == 's' || type == 'S') {
		put_text(sink, how,
			 terminated_text(va_arg(*arguments, const void *), wide,
					 how->precision < 0 ? SIZE_MAX : how->precision));
	} else if (type == 'Z') {
		put_text(sink, how, counted_text(va_arg(*arguments, const STRING *), wide));
	} else if (type == '%') {
		put(sink, '%');
	} else {
		return false;
	}
	return true;
}

static u16 unit_at(const void *format, bool wide, size_t index)
{
	return wide ? ((const u16 *)format)[index] : ((const u8 *)format)[index];
}

/*
 * Format into @buffer, which has @room for that many characters.  If @wide, both @format and the
 * output are UTF-16.  No null is added.  Returns the length of the whole output, even if it was
 * cut.
 * Context: any.
 */
size_t ntmm_format(void *buffer, size_t room, bool wide, const void *format, va_list arguments)
{
	struct sink sink = { buffer, room, wide };
	bool understood = true;
	size_t at = 0;
	va_list rest;

	va_copy(rest, arguments);
	while (unit_at(format, wide, at)) {
		char spelling[LONGEST_CONVERSION + 1] = "";
		const char *letter = spelling;
		struct conversion how;

		if (unit_at(format, wide, at) != '%' || !understood) {
			put(&sink, unit_at(format, wide, at++));
			continue;
		}
		/* Parse a narrow copy, so that one parser serves both widths of format. */
		for (int i = 0; i < LONGEST_CONVERSION && unit_at(format, wide, at + 1 + i); i++)
			spelling[i] = min_t(u16, unit_at(format, wide, at + 1 + i), 0x7f);
		parse(&letter, &rest, &how);
		/*
		 * An unknown conversion leaves it unknown which argument is next, so the rest of
		 * the format is copied out as it stands.
		 */
		understood = convert(&sink, &how, *letter, &rest);
		if (understood)
			at += letter - spelling + 2;
	}
	va_end(rest);
	return sink.length;
}

/* As vsnprintf(), but with Microsoft's conversions.  Context: any. */
int ntmm_vsnprintf(char *buffer, SIZE_T size, const char *format, va_list arguments)
{
	size_t length = ntmm_format(buffer, size, false, format, arguments);

	if (size)
		buffer[min_t(size_t, length, size - 1)] = '\0';
	return min_t(size_t, length, INT_MAX);
}
