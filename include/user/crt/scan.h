/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* scanf() and its kin, with Microsoft's sizes.  Wide input and formats are read as UTF-8. */
#ifndef NTMM_USER_CRT_SCAN_H
#define NTMM_USER_CRT_SCAN_H

struct ntmm_scanner {
	FILE *from;
	BOOL wide;		/* whether "%s" stores wide text, and "%S" narrow */
	BOOL checked;		/* whether the size of each buffer for text follows its address */
	int consumed;		/* characters, for "%n" */
	va_list list;
};

struct ntmm_conversion {
	BOOL stores;
	int width, bytes;
	char kind;
	const char *set, *set_end;	/* what stands between the brackets of "%[" */
};

static inline int ntmm_scan_peek(struct ntmm_scanner *scanner)
{
	return ungetc(getc(scanner->from), scanner->from);
}

static inline char ntmm_scan_byte(struct ntmm_scanner *scanner)
{
	int byte = getc(scanner->from);

	scanner->consumed += !scanner->wide ? 1 : ((byte & 0xc0) != 0x80) + (byte >= 0xf0);
	return (char)byte;
}

static inline void ntmm_scan_spaces(struct ntmm_scanner *scanner)
{
	while (isspace(ntmm_scan_peek(scanner)))
		ntmm_scan_byte(scanner);
}

/* A set is matched byte by byte, which is exact for the ASCII characters in it. */
static inline BOOL ntmm_scan_accepts(const struct ntmm_conversion *how, int byte)
{
	const BYTE *at = (const BYTE *)how->set, *end = (const BYTE *)how->set_end;
	BOOL inverted = at && *at == '^';

	if (byte == EOF || how->kind != '[')
		return byte != EOF && ((how->kind | 32) == 'c' || !isspace(byte));
	for (at += inverted; at < end; at++) {
		int first = *at, last = *at;

		if (at + 2 < end && at[1] == '-') {
			at += 2;
			last = *at;
		}
		if ((byte - first) * (byte - last) <= 0)
			return !inverted;
	}
	return inverted;
}

static inline BOOL ntmm_scan_text(struct ntmm_scanner *scanner, const struct ntmm_conversion *how)
{
	BOOL wide = how->bytes ? how->bytes == 4 : scanner->wide != !!isupper(how->kind);
	size_t size = wide ? sizeof(wchar_t) : 1, ends = (how->kind | 32) != 'c', used = 0;
	char *to = how->stores ? va_arg(scanner->list, char *) : NULL;
	size_t room = to && scanner->checked ? va_arg(scanner->list, unsigned int) : SIZE_MAX;
	int left = how->width ? how->width : ends ? INT_MAX : 1;

	while (left-- && ntmm_scan_accepts(how, ntmm_scan_peek(scanner))) {
		char bytes[5] = { ntmm_scan_byte(scanner) };
		wchar_t units[4];
		size_t count = 1;

		while ((wide || scanner->wide) && (BYTE)bytes[0] >= 0xc0 && count < 4 &&
		       (ntmm_scan_peek(scanner) & 0x1c0) == 0x80)
			bytes[count++] = ntmm_scan_byte(scanner);
		if (wide)
			count = ntmm_from_utf8(units, ARRAYSIZE(units), bytes);
		if (used + count + ends > room) {
			memset(to, 0, room ? size : 0);
			errno = ENOMEM;
			return FALSE;
		}
		if (to)
			memcpy(to + used * size, wide ? (void *)units : bytes, count * size);
		used += count;
	}
	if (to && used && ends)
		memset(to + used * size, 0, size);
	return used > 0;
}

static inline void ntmm_scan_store(struct ntmm_scanner *scanner, const struct ntmm_conversion *how,
				   long long value)
{
	if (how->stores)
		memcpy(va_arg(scanner->list, void *), &value, how->bytes ? how->bytes : 4);
}

/* Linux's routine reads the digits, at the widest size. */
static inline BOOL ntmm_scan_number(struct ntmm_scanner *scanner, const struct ntmm_conversion *how)
{
	BOOL is_real = !!strchr("aefgAEFG", how->kind);
	union {
		long long whole;
		float single;
	} value = { 0 };
	char format[32];
	int length = 0;

	if (!is_real && !strchr("diouxX", how->kind)) {
		ntmm_invalid_parameter("scanf", EINVAL);
		return FALSE;
	}
	snprintf(format, sizeof(format), "%%%.0d%s%c%%n", how->width,
		 !is_real ? "ll" : how->bytes == 8 ? "l" : "", how->kind);
	if (fscanf(scanner->from, format, &value, &length) != 1)
		return FALSE;
	scanner->consumed += length;
	ntmm_scan_store(scanner, how, value.whole);
	return TRUE;
}

/* Step over the conversion that follows a "%". */
static inline struct ntmm_conversion ntmm_take_conversion(const char **format)
{
	struct ntmm_conversion how = { **format != '*' };
	BOOL is_long_double;

	*format += !how.stores;
	how.width = ntmm_take_digits(format);
	is_long_double = **format == 'L';
	how.bytes = ntmm_take_size(format);
	how.kind = **format;
	*format += !!how.kind;
	if (how.kind == 'p' || (strchr("aefgAEFG", how.kind) && (how.bytes || is_long_double)))
		how.bytes = 8;
	if (how.kind == 'p')
		how.kind = 'x';
	if (how.kind == '[') {
		how.set = *format;
		*format += **format == '^';
		*format += **format == ']';
		how.set_end = *format + strcspn(*format, "]");
		*format = how.set_end + !!*how.set_end;
	}
	return how;
}

static inline int ntmm_scan_all(struct ntmm_scanner *scanner, const char *format)
{
	int stored = 0, converted = 0;

	while (*format) {
		struct ntmm_conversion how;
		BYTE wanted = *format++;

		if (isspace(wanted)) {
			ntmm_scan_spaces(scanner);
			continue;
		}
		if (wanted != '%' || *format == '%') {
			if (wanted == '%' && format++)
				ntmm_scan_spaces(scanner);
			if (ntmm_scan_peek(scanner) != wanted)
				return ntmm_scan_peek(scanner) == EOF && !converted ? EOF : stored;
			ntmm_scan_byte(scanner);
			continue;
		}
		how = ntmm_take_conversion(&format);
		if (how.kind == 'n') {
			ntmm_scan_store(scanner, &how, scanner->consumed);
			continue;
		}
		if (!strchr("cC[", how.kind))
			ntmm_scan_spaces(scanner);
		if (ntmm_scan_peek(scanner) == EOF)
			return converted ? stored : EOF;
		if (!how.kind || !(strchr("cCsS[", how.kind) ? ntmm_scan_text(scanner, &how) :
							       ntmm_scan_number(scanner, &how)))
			break;
		stored += how.stores;
		converted++;
	}
	return stored;
}

/* Scan @file, or @text if there is none.  That and @format are both @wide, or both narrow. */
static inline int ntmm_scan(FILE *file, const void *text, const void *format, BOOL wide,
			    BOOL checked, va_list list)
{
	char *own_text = wide && !file ? ntmm_to_utf8((const wchar_t *)text, SIZE_MAX) : NULL;
	char *own_format = wide ? ntmm_to_utf8((const wchar_t *)format, SIZE_MAX) : NULL;
	char *input = wide ? own_text : (char *)text;
	struct ntmm_scanner scanner = { file, wide, checked };
	int result = EOF;

	if (input)
		scanner.from = fmemopen(input, strlen(input), "r");
	if (scanner.from && (!wide || own_format)) {
		va_copy(scanner.list, list);
		flockfile(scanner.from);
		result = ntmm_scan_all(&scanner, wide ? own_format : (const char *)format);
		funlockfile(scanner.from);
		va_end(scanner.list);
	}
	if (input && scanner.from)
		fclose(scanner.from);
	free(own_text);
	free(own_format);
	return result;
}

#define NTMM_SCANNERS(Prefix, Name, Type, Checked)					\
	static inline int Prefix##vs##Name(const Type *Text, const Type *Format, va_list List) \
	{										\
		return ntmm_scan(NULL, Text, Format, sizeof(Type) > 1, Checked, List);	\
	}										\
	static inline int Prefix##vf##Name(FILE *File, const Type *Format, va_list List) \
	{										\
		return ntmm_scan(File, NULL, Format, sizeof(Type) > 1, Checked, List);	\
	}										\
	static inline int Prefix##v##Name(const Type *Format, va_list List)		\
	{										\
		return Prefix##vf##Name(stdin, Format, List);				\
	}										\
	static inline int Prefix##s##Name(const Type *Text, const Type *Format, ...)	\
	NTMM_WITH_ARGUMENTS(Prefix##vs##Name(Text, Format, Arguments))			\
	static inline int Prefix##f##Name(FILE *File, const Type *Format, ...)		\
	NTMM_WITH_ARGUMENTS(Prefix##vf##Name(File, Format, Arguments))			\
	static inline int Prefix##Name(const Type *Format, ...)				\
	NTMM_WITH_ARGUMENTS(Prefix##v##Name(Format, Arguments))

NTMM_SCANNERS(ntmm_, scanf, char, FALSE)
NTMM_SCANNERS(ntmm_, wscanf, wchar_t, FALSE)
NTMM_SCANNERS(, scanf_s, char, TRUE)
NTMM_SCANNERS(, wscanf_s, wchar_t, TRUE)

#define fscanf		ntmm_fscanf
#define fwscanf		ntmm_fwscanf
#define scanf		ntmm_scanf
#define sscanf		ntmm_sscanf
#define swscanf		ntmm_swscanf
#define vfscanf		ntmm_vfscanf
#define vfwscanf	ntmm_vfwscanf
#define vscanf		ntmm_vscanf
#define vsscanf		ntmm_vsscanf
#define vswscanf	ntmm_vswscanf
#define vwscanf		ntmm_vwscanf
#define wscanf		ntmm_wscanf

#endif
