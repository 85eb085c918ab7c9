// SPDX-License-Identifier: GPL-2.0
/*
 * The two printf()s and the two scanf()s.  Each gets formats of any bytes, and formats that are
 * built from what Microsoft's library and the host's have in common, where the two have to agree.
 */
#include <sanitizer/allocator_interface.h>
#include <sanitizer/asan_interface.h>
#include <sys/mman.h>

#include "nt/rtl/format.h"

#define LONGEST_FORMAT	96
#define SCAN_ROOM	24

typedef size_t printer(void *to, size_t room, bool wide, const void *format, va_list list);
typedef int scanner(const void *text, const void *format, bool wide, bool checked, va_list list);

static size_t kernel_format(void *to, size_t room, bool wide, const void *format, va_list list)
{
	return ntmm_format(to, room, wide, format, list, NULL);
}

/* A va_list whose registers are used up takes every argument from memory. */
static void list_of(va_list list, const void *slots)
{
	const struct ntmm_va_list exhausted = {
		NTMM_INTEGER_REGISTER_BYTES,
		NTMM_INTEGER_REGISTER_BYTES + NTMM_VECTOR_REGISTER_BYTES, (u64 *)slots
	};

	memcpy(list, &exhausted, sizeof(exhausted));
}

/* Chance seldom spells a long conversion, so a format may be made of conversions' parts alone. */
static void *take_format(struct input *input, bool wide)
{
	static const char *const parts[] = {
		"%", "%", "%", "%", "%", "%", "%", "%", "*", ".", "-", "+", " ", "#", "0", "1", "9",
		"2147483648", "h", "l", "ll", "w", "I", "I32", "I64", "L", "z", "d", "i", "o", "x",
		"p", "c", "C", "s", "S", "Z", "n", "f", "g", "a", "[", "^", "]", "\xe9", "\xf0",
	};
	char format[LONGEST_FORMAT], *end = format;
	unsigned int count = take(input, 1);

	if (count & 1)
		return take_text(input, LONGEST_FORMAT, wide);
	for (count = count / 2 % 24; count && end < format + sizeof(format) - 16; count--)
		end = stpcpy(end, PICK(input, parts));
	return copy_text(format, end - format, wide);
}

static size_t print(printer *routine, void *to, size_t room, bool wide, const void *format,
		    const void *slots)
{
	va_list list;

	list_of(list, slots);
	return routine(to, room, wide, format, list);
}

/* The room changes neither the length nor the part that fits. */
static void print_twice(struct input *input, printer *routine, bool wide, const void *format,
			const void *slots)
{
	size_t room = take(input, 1), more = room + 300;
	char *small = malloc(room << wide), *large = malloc(more << wide);
	size_t length = print(routine, small, room, wide, format, slots);

	assert(length <= INT_MAX && print(routine, large, more, wide, format, slots) == length);
	assert(!memcmp(small, large, min(room, length) << wide));
	free(small);
	free(large);
}

/* A width or a precision.  A few are beyond what a short holds. */
static int take_count(struct input *input)
{
	int count = take(input, 1);

	return count != 200 ? count % 25 : 32700 + take(input, 1);
}

static void print_as_the_host(struct input *input, printer *routine, const char *letters)
{
	static const char *const sizes[] = { "", "h", "hh", "ll", "z" };
	static char format[64], text[40000], wanted[40000], got[sizeof(wanted)];
	static WCHAR wide_format[sizeof(format)], wide_got[sizeof(wanted)];
	char letter = letters[take(input, 1) % strlen(letters)], *end = stpcpy(format, "<%");
	bool is_text = strchr("cs", letter), is_integer = strchr("diuoxX", letter);
	unsigned int choices = take(input, 1);
	u64 slots[3], *slot = slots;
	size_t length;
	va_list list;

	for (int i = take(input, 1) % 12; i; i--)
		*end++ = is_text ? '-' : "-+ #0"[take(input, 1) % 5];
	for (int part = 0; part < 1 + (letter != 'c'); part++, choices >>= 3) {
		end = stpcpy(end, part && choices & 3 ? "." : "");
		if ((choices & 3) == 1) {
			*end++ = '*';
			*slot++ = take_count(input) * (choices & 4 ? -1 : 1);
		} else if ((choices & 3) == 2) {
			end += sprintf(end, "%d", take_count(input) + !part);
		}
	}
	sprintf(end, "%s%c>", is_integer ? PICK(input, sizes) : letter == 's' ? "h" : "", letter);
	*slot = take(input, 8);
	if (letter == 'c')
		*slot %= 128;
	if (letter == 's') {
		length = take_count(input);
		memset(text, 'a' + *slot % 26, length);
		text[length] = '\0';
		*slot = (u64)text;
	}

	list_of(list, slots);
	length = vsnprintf(wanted, sizeof(wanted), format, list);
	assert(print(routine, got, sizeof(got), false, format, slots) == length);
	assert(!memcmp(got, wanted, length));
	for (int i = 0; i < sizeof(format); i++)
		wide_format[i] = format[i];
	assert(print(routine, wide_got, 100, true, wide_format, slots) == length);
	for (size_t i = 0; i < min(length, 100); i++)
		assert(wide_got[i] == wanted[i]);
}

/* Any number, or an address in or just beside a fake page. */
static u64 take_argument(struct input *input)
{
	unsigned int kind = take(input, 1);
	unsigned long page = kind & 1 ? FAKE_KERNEL_PAGE : FAKE_PROCESS_PAGE;

	if (kind & 2)
		return take(input, kind & 4 ? 8 : 1);
	return page + (kind & 4 ? sizeof(fake_page) : 0) + (signed char)take(input, 1);
}

/* The arguments end where the fake page does, as if that were the top of the stack. */
void fuzz_kernel_printf(struct input *input)
{
	const size_t format_at = 1024;
	unsigned int mode = take(input, 1), count = mode >> 4;
	size_t slots_at = sizeof(fake_page) - count * sizeof(u64);
	bool wide = mode & 1;
	char *format;

	if (mode & 2) {
		print_as_the_host(input, kernel_format, "diuoxXcs");
		return;
	}
	memset(fake_page, 'a', sizeof(fake_page));
	format = take_format(input, wide);
	memcpy(fake_page + format_at, format, __sanitizer_get_allocated_size(format));
	free(format);
	for (unsigned int i = 0; i < count; i++)
		((u64 *)(fake_page + slots_at))[i] = take_argument(input);
	for (unsigned int i = 0; i < 8; i++)
		((u64 *)fake_page)[i] = take_argument(input);
	print_twice(input, kernel_format, wide,
		    (void *)(mode & 4 ? FAKE_KERNEL_PAGE : FAKE_PROCESS_PAGE) + format_at,
		    (void *)FAKE_KERNEL_PAGE + slots_at);
}

/*
 * Fill @slots with an argument that suits every conversion.  It points to @bytes of memory with
 * nothing usable around them, and as an int it is SCAN_ROOM.
 */
static void *fill_with_universal(u64 *slots, size_t count, size_t bytes)
{
	const size_t span = 1UL << 32;
	static char *base;

	if (!base) {
		base = mmap(NULL, 2 * span, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
		assert(base != MAP_FAILED);
		base = PTR_ALIGN(base, span);
		assert(!mprotect(base, 4096, PROT_READ | PROT_WRITE));
		ASAN_POISON_MEMORY_REGION(base, 4096);
		ASAN_UNPOISON_MEMORY_REGION(base + SCAN_ROOM, bytes);
	}
	while (count--)
		slots[count] = (u64)(base + SCAN_ROOM);
	return base + SCAN_ROOM;
}

void fuzz_program_printf(struct input *input)
{
	unsigned int mode = take(input, 1);
	u64 slots[LONGEST_FORMAT];
	STRING *counted;
	void *format;

	if (mode & 2) {
		print_as_the_host(input, program_format, "diuoxXcsaAeEfFgG");
		return;
	}
	counted = fill_with_universal(slots, ARRAY_SIZE(slots), sizeof(*counted));
	*counted = (STRING){ 6, 0, malloc(6) };
	memcpy(counted->Buffer, &(u64){ take(input, 6) }, 6);
	format = take_format(input, mode & 1);
	print_twice(input, program_format, mode & 1, format, slots);
	free(format);
	free(counted->Buffer);
}

static int scan(scanner *routine, const void *text, const void *format, bool wide, bool checked,
		const void *slots)
{
	va_list list;

	list_of(list, slots);
	return routine(text, format, wide, checked, list);
}

/*
 * The words keep clear of where C libraries differ: numbers that overflow, a "0x" with no digit,
 * and text that ends within a "%c".
 */
static void scan_as_the_host(struct input *input, scanner *routine)
{
	static const char *const conversions[] = {
		"%d", "%3d", "%hhd", "%hu", "%lld", "%o", "%x", "%llX", "%i", "%*d", "%hs", "%4hs",
		"%*s", "%hc", "%h[a-f]", "%2h[^,]", "%h[]0-9-]", "%n", "%hn", "%%", " ", ",", "z",
	};
	static const char *const words[] = {
		"0 ", "17,", "-5 ", "+089,", "0x1f ", "4294967297 ", "cafe,", " ", "\t\n", "%", "z",
		"]",
	};
	char format[128] = "", text[128] = "", wanted[8][128] = {}, got[8][128] = {};
	char *to_wanted[8], *to_got[8], *end = format;
	int count;

	for (int i = take(input, 1) % 9; i; i--)
		end = stpcpy(end, PICK(input, conversions));
	end = text;
	for (int i = take(input, 1) % 9; i; i--)
		end = stpcpy(end, PICK(input, words));
	for (int i = 0; i < 8; i++) {
		to_wanted[i] = wanted[i];
		to_got[i] = got[i];
	}
	count = sscanf(text, format, to_wanted[0], to_wanted[1], to_wanted[2], to_wanted[3],
		       to_wanted[4], to_wanted[5], to_wanted[6], to_wanted[7]);
	for (int wide = 0; wide < 2; wide++) {
		void *own_text = copy_text(text, strlen(text), wide);
		void *own_format = copy_text(format, strlen(format), wide);
		int result;

		memset(got, 0, sizeof(got));
		result = scan(routine, own_text, own_format, wide, false, to_got);
		/* They also differ on whether a conversion that stores nothing rules out EOF. */
		assert(result == count || (strchr(format, '*') && result <= 0 && count <= 0));
		assert(!memcmp(got, wanted, sizeof(got)));
		free(own_text);
		free(own_format);
	}
}

static void fuzz_scanf(struct input *input, scanner *routine)
{
	unsigned int mode = take(input, 1);
	u64 slots[LONGEST_FORMAT];
	void *format, *text;

	if (mode & 2) {
		scan_as_the_host(input, routine);
		return;
	}
	fill_with_universal(slots, ARRAY_SIZE(slots), SCAN_ROOM * sizeof(WCHAR));
	format = take_format(input, mode & 1);
	text = take_text(input, SIZE_MAX, mode & 1);
	assert(scan(routine, text, format, mode & 1, true, slots) >= EOF);
	free(format);
	free(text);
}

void fuzz_driver_scanf(struct input *input)
{
	fuzz_scanf(input, driver_scan);
}

void fuzz_program_scanf(struct input *input)
{
	fuzz_scanf(input, program_scan);
}
