// SPDX-License-Identifier: GPL-2.0
/*
 * Formatting by the rules of Microsoft's printf(), which differ from Linux's: a long has 32 bits,
 * %p takes no suffix, and there are conversions for wide and counted strings.
 *
 * No format may cause a fault.  Text such as "100% sure" takes an argument that nobody has passed,
 * and follows it as a pointer.  So the arguments, and all text, are read through fetch().
 */
#include <linux/ctype.h>
#include <linux/uaccess.h>

#include "core/mapping/mapping.h"
#include "nt/base/base.h"
#include "encoding.h"
#include "format.h"

/* Text is read in pieces that end at a multiple of this, so that none spans two pages. */
#define PIECE_BYTES 64
#define BAD_ADDRESS "(bad address)"

/* Where the output goes.  The sizes count characters. */
struct sink {
	void *buffer;
	size_t size;
	bool wide;			/* the output and the format are UTF-16 */
	size_t length;			/* of the whole output, even beyond the buffer */
	/* Output for a process collects in @piece.  @sent counts the bytes that went before. */
	bool in_process;
	size_t sent, filled;
	u8 piece[PIECE_BYTES];
	struct ntmm_format_faults faults;
};

/* What stands between a % and its letter. */
struct conversion {
	bool left, plus, space, alternate, zero;
	int width;
	int precision;			/* negative if none is given */
	int bits;			/* the size of an integer argument */
	bool wide, narrow;		/* a prefix has set the width of a text argument */
};

/* A format or a text argument, in units of 16 bits if @wide and otherwise of 8. */
struct text {
	unsigned long address;
	size_t most;			/* the units from here on are never read */
	bool wide;
	bool counted;			/* a null does not end it */
	bool bad;			/* a part of it could not be read */
	size_t start, filled;		/* which of its bytes are in @piece */
	u8 piece[PIECE_BYTES];
};

/* How far a call has come in its format and its arguments. */
struct source {
	struct text format;
	size_t at;
	struct ntmm_va_list arguments;
	bool ran_out;			/* an argument lay beyond the end of the stack */
};

/* Copy from an address of the kernel or of the process, and return false if it is neither. */
static bool fetch(void *to, unsigned long address, size_t bytes)
{
	const void *from = (const void *)address;
	struct ntmm_fault fault;

	if (!ntmm_is_user_address(from))
		return !copy_from_kernel_nofault(to, from, bytes);
	return ntmm_is_user_range(from, bytes) &&
	       ntmm_copy(to, from, bytes, ntmm_may_sleep(), &fault);
}

static void open_text(struct text *text, const void *units, bool wide, size_t most)
{
	*text = (struct text){ (unsigned long)units, min(most, SIZE_MAX / sizeof(u16)), wide };
}

static u8 byte_at(struct text *text, size_t offset)
{
	if (offset - text->start >= text->filled) {
		unsigned long address = text->address + offset;

		text->start = offset;
		text->filled = min_t(size_t, PIECE_BYTES - address % PIECE_BYTES,
				     (text->most << text->wide) - offset);
		if (!fetch(text->piece, address, text->filled)) {
			text->filled = 0;
			text->bad = true;
			return 0;
		}
	}
	return text->piece[offset - text->start];
}

/* A unit that is beyond the text's limit, or cannot be read, counts as a null. */
static u16 unit_at(struct text *text, size_t index)
{
	u16 unit;

	if (index >= text->most)
		return 0;
	unit = byte_at(text, index << text->wide);
	if (text->wide)
		unit |= byte_at(text, 2 * index + 1) << 8;
	return text->bad ? 0 : unit;
}

static size_t measure(struct text *text)
{
	size_t count = 0;

	while (count < text->most && (unit_at(text, count) || (text->counted && !text->bad)))
		count++;
	return count;
}

/* Each argument has a slot of 64 bits, whatever its type. */
static u64 next_argument(struct source *source)
{
	struct ntmm_va_list *list = &source->arguments;
	unsigned long slot;
	u64 value;

	if (list->integer_offset < NTMM_INTEGER_REGISTER_BYTES) {
		slot = (unsigned long)list->registers + list->integer_offset;
		list->integer_offset += sizeof(value);
	} else {
		slot = (unsigned long)list->stack++;
	}
	source->ran_out |= !fetch(&value, slot, sizeof(value));
	return source->ran_out ? 0 : value;
}

/* After a fault the buffer counts as full. */
static void send_piece(struct sink *sink)
{
	if (sink->filled && !ntmm_copy(sink->buffer + sink->sent, sink->piece, sink->filled,
				       ntmm_may_sleep(), &sink->faults.output)) {
		sink->faults.in_output = true;
		sink->size = 0;
	}
	sink->sent += sink->filled;
	sink->filled = 0;
}

static void put_in_process(struct sink *sink, u16 c)
{
	sink->piece[sink->filled++] = c;
	if (sink->wide)
		sink->piece[sink->filled++] = c >> 8;
	if (sink->filled == sizeof(sink->piece))
		send_piece(sink);
}

static void put(struct sink *sink, u16 c)
{
	if (sink->length < sink->size && sink->in_process)
		put_in_process(sink, c);
	else if (sink->length < sink->size && sink->wide)
		((u16 *)sink->buffer)[sink->length] = c;
	else if (sink->length < sink->size)
		((u8 *)sink->buffer)[sink->length] = c;
	sink->length++;
}

/* What does not fit is only counted, so a huge width takes no time. */
static void put_many(struct sink *sink, char c, long count)
{
	for (; count > 0 && sink->length < sink->size; count--)
		put(sink, c);
	sink->length += max(count, 0L);
}

static void put_string(struct sink *sink, const char *string, size_t length)
{
	while (length--)
		put(sink, (u8)*string++);
}

/* Wide text becomes UTF-8 in narrow output, because UTF-8 is what Linux's log holds. */
static void put_units(struct sink *sink, struct text *text, size_t count)
{
	for (size_t i = 0; i < count;) {
		u16 pair[2] = { unit_at(text, i++) };
		const u16 *next = pair;
		u8 bytes[4];

		if (sink->wide || !text->wide || pair[0] < 0x80) {
			put(sink, pair[0]);
			continue;
		}
		pair[1] = i < count ? unit_at(text, i) : 0;
		put_string(sink, bytes, ntmm_put_utf8(bytes, ntmm_take_utf16(&next, pair + 2)));
		i += next - pair - 1;
	}
}

/* The most units that a conversion takes from a text of @count. */
static size_t within_precision(const struct conversion *how, size_t count)
{
	return how->precision < 0 ? count : min_t(size_t, count, how->precision);
}

static void note_fault(struct sink *sink, unsigned long address, bool bad)
{
	sink->faults.in_input |= bad && ntmm_is_user_address((void *)address);
}

/* The precision also cuts what stands in for a text, as the caller's buffer may rely on it. */
static void put_text(struct sink *sink, const struct conversion *how, struct text *text)
{
	size_t count = text->address ? measure(text) : 0;

	note_fault(sink, text->address, text->bad);
	if (text->bad || !text->address) {
		open_text(text, text->bad ? BAD_ADDRESS : "(null)", false,
			  within_precision(how, SIZE_MAX));
		count = measure(text);
	}
	if (!how->left)
		put_many(sink, how->zero ? '0' : ' ', how->width - (long)count);
	put_units(sink, text, count);
	if (how->left)
		put_many(sink, ' ', how->width - (long)count);
}

/* @address is that of a UNICODE_STRING if @wide.  The two kinds of string have the same layout. */
static void open_counted(struct text *text, const struct conversion *how, unsigned long address,
			 bool wide)
{
	STRING string = {};
	bool bad = address && !fetch(&string, address, sizeof(string));

	/* A process must not make us print the kernel's memory. */
	bad |= ntmm_is_user_address((void *)address) && !ntmm_is_user_address(string.Buffer);
	open_text(text, bad ? (void *)address : string.Buffer, wide,
		  bad ? 0 : within_precision(how, string.Length >> wide));
	text->counted = true;
	text->bad = bad;
}

static void put_integer(struct sink *sink, const struct conversion *how, char type, u64 value)
{
	unsigned int base = type == 'o' ? 8 : tolower(type) == 'x' ? 16 : 10;
	const char *alphabet = type == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
	const char *prefix = "";
	long zeros, padding;
	int count = 0;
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
	padding = how->width - (long)strlen(prefix) - zeros - count;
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

/* The format's next character.  None beyond ASCII has a meaning, so they all count as one. */
static char peek(struct source *source)
{
	return min_t(u16, unit_at(&source->format, source->at), 0x7f);
}

static bool skip(struct source *source, const char *prefix)
{
	size_t length = 0;

	for (; prefix[length]; length++)
		if (unit_at(&source->format, source->at + length) != prefix[length])
			return false;
	source->at += length;
	return true;
}

/* The result is within INT_MAX of zero. */
static int parse_number(struct source *source)
{
	long number = 0;

	if (skip(source, "*")) {
		number = (int)next_argument(source);
		return max_t(long, number, -INT_MAX);
	}
	for (; isdigit(peek(source)); source->at++)
		number = min_t(long, number * 10 + peek(source) - '0', INT_MAX);
	return number;
}

static void parse_size(struct source *source, struct conversion *how)
{
	static const struct {
		const char *prefix;
		int bits;
	} sizes[] = {
		{ "hh", 8 }, { "h", 16 }, { "ll", 64 }, { "l", 32 }, { "w", 32 }, { "I32", 32 },
		{ "I64", 64 }, { "I", 64 }, { "z", 64 }, { "j", 64 }, { "t", 64 }, { "", 32 },
	};
	int i = 0;

	how->narrow = peek(source) == 'h';
	how->wide = peek(source) == 'l' || peek(source) == 'w';
	while (!skip(source, sizes[i].prefix))
		i++;
	how->bits = sizes[i].bits;
}

/* Parse the flags, width, precision and size, and stop at the conversion's letter. */
static void parse(struct source *source, struct conversion *how)
{
	*how = (struct conversion){};
	for (char flag; (flag = peek(source)) && strchr("-+ #0", flag); source->at++) {
		how->left |= flag == '-';
		how->plus |= flag == '+';
		how->space |= flag == ' ';
		how->alternate |= flag == '#';
		how->zero |= flag == '0';
	}
	how->width = parse_number(source);
	how->left |= how->width < 0;
	how->width = abs(how->width);
	how->precision = skip(source, ".") ? parse_number(source) : -1;
	parse_size(source, how);
}

static void put_argument(struct sink *sink, struct conversion *how, char type, u64 value)
{
	/* "%s" is text of the format's own width, and "%S" of the other. */
	bool wide = how->wide || (!how->narrow && type != 'Z' && !!isupper(type) != sink->wide);
	struct text text;

	switch (type) {
	case 'c':
	case 'C':
		how->precision = -1;
		open_text(&text, &value, wide, 1);
		text.counted = true;
		break;
	case 's':
	case 'S':
		open_text(&text, (const void *)value, wide, within_precision(how, SIZE_MAX));
		break;
	case 'Z':
		open_counted(&text, how, value, wide);
		break;
	case 'p':
		how->bits = 64;
		how->precision = 16;
		put_integer(sink, how, 'X', value);
		return;
	default:
		put_integer(sink, how, type, value);
		return;
	}
	put_text(sink, how, &text);
}

/*
 * Output the conversion that follows a percent sign, and step over it.  Returns false if its letter
 * is unknown, which includes %n and floating point, or if there can be no argument for it.
 */
static bool convert(struct sink *sink, struct source *source)
{
	struct conversion how;
	char type;
	u64 value;

	parse(source, &how);
	type = peek(source);
	source->at++;
	if (type == '%') {
		put(sink, '%');
		return true;
	}
	if (!type || !strchr("diuoxXpcCsSZ", type))
		return false;
	value = next_argument(source);
	if (!source->ran_out)
		put_argument(sink, &how, type, value);
	return !source->ran_out;
}

/*
 * Format into @buffer, which has @room for that many characters.  If @wide, both @format and the
 * output are UTF-16.  No null is added.  Returns the length of the whole output, even if it was
 * cut, but at most INT_MAX.  *@faults, unless NULL, says what could not be reached in a process.
 * Context: any.  A caller that may sleep can do so here, for memory that is a process's.
 */
size_t ntmm_format(void *buffer, size_t room, bool wide, const void *format, va_list arguments,
		   struct ntmm_format_faults *faults)
{
	struct sink sink = { buffer, room, wide, .in_process = ntmm_is_user_address(buffer) };
	struct source source = {};
	bool understood = true;

	open_text(&source.format, format, wide, SIZE_MAX);
	memcpy(&source.arguments, arguments, sizeof(source.arguments));
	for (u16 unit; (unit = unit_at(&source.format, source.at++));) {
		size_t next = source.at;

		/*
		 * An unknown conversion leaves it unknown which argument is next, so the rest of
		 * the format is copied out as it stands.
		 */
		if (unit == '%' && understood) {
			understood = convert(&sink, &source);
			if (understood)
				continue;
			source.at = next;
		}
		put(&sink, unit);
	}
	if (source.format.bad)
		put_string(&sink, BAD_ADDRESS, strlen(BAD_ADDRESS));
	note_fault(&sink, source.format.address, source.format.bad);
	send_piece(&sink);
	if (faults)
		*faults = sink.faults;
	return min_t(size_t, sink.length, INT_MAX);
}
