// SPDX-License-Identifier: GPL-2.0
/* The functions that kernel.h promises, and objects with no table and no handles. */
#include "nt/ob/ob.h"

uint8_t fake_page[4096];

void list_add(struct list_head *node, struct list_head *after)
{
	*node = (struct list_head){ after->next, after };
	after->next->prev = node;
	after->next = node;
}

void list_del_init(struct list_head *node)
{
	node->prev->next = node->next;
	node->next->prev = node->prev;
	INIT_LIST_HEAD(node);
}

/* Where the two digits of each byte stand in a GUID's text. */
static const u8 guid_places[16] = { 6, 4, 2, 0, 11, 9, 16, 14, 19, 21, 24, 26, 28, 30, 32, 34 };

/* A GUID in braces is the only one of Linux's own conversions that is needed. */
int kernel_snprintf(char *to, size_t room, const char *format, ...)
{
	char text[] = "{xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx}";
	va_list list;
	int length;

	va_start(list, format);
	if (strcmp(format, "{%pUl}")) {
		length = vsnprintf(to, room, format, list);
	} else {
		const u8 *guid = va_arg(list, const u8 *);

		for (int i = 0; i < ARRAY_SIZE(guid_places); i++) {
			text[1 + guid_places[i]] = tolower(hex_asc_upper[guid[i] >> 4]);
			text[2 + guid_places[i]] = tolower(hex_asc_upper[guid[i] & 15]);
		}
		length = snprintf(to, room, "%s", text);
	}
	va_end(list);
	return length;
}

int guid_parse(const char *text, guid_t *guid)
{
	for (int i = 0; i < ARRAY_SIZE(guid_places); i++)
		if (hex2bin((u8 *)guid + i, text + guid_places[i], 1))
			return -EINVAL;
	for (int at = 8; at <= 23; at += 5)
		if (text[at] != '-')
			return -EINVAL;
	return 0;
}

int hex_to_bin(unsigned char digit)
{
	return isdigit(digit) ? digit - '0' : isxdigit(digit) ? tolower(digit) - 'a' + 10 : -1;
}

int hex2bin(u8 *to, const char *from, size_t count)
{
	for (; count--; from += 2) {
		if (!isxdigit(from[0]) || !isxdigit(from[1]))
			return -EINVAL;
		*to++ = hex_to_bin(from[0]) << 4 | hex_to_bin(from[1]);
	}
	return 0;
}

int kstrtou64(const char *text, unsigned int base, u64 *value)
{
	char *end;

	text += *text == '+';
	errno = 0;
	*value = strtoull(text, &end, base);
	return isxdigit(*text) && end > text && !errno && !end[*end == '\n'] ? 0 : -EINVAL;
}

static bool read_fake_page(void *to, const void *from, size_t bytes, unsigned long page)
{
	size_t offset = (unsigned long)from - page;

	if (offset >= sizeof(fake_page) || bytes > sizeof(fake_page) - offset)
		return false;
	memcpy(to, fake_page + offset, bytes);
	return true;
}

/*
 * Besides the fake page, the kernel has the program's image and its stack.  As in Linux, the
 * sanitizer does not watch this copy.
 */
__attribute__((no_sanitize("address")))
long copy_from_kernel_nofault(void *to, const void *from, size_t bytes)
{
	extern const char __executable_start[], _end[];
	const char *at = from, *frame = __builtin_frame_address(0);

	if ((at < __executable_start || at >= _end) && (at < frame || at > frame + (64 << 10)))
		return read_fake_page(to, from, bytes, FAKE_KERNEL_PAGE) ? 0 : -EFAULT;
	for (size_t i = 0; i < bytes; i++)
		((char *)to)[i] = at[i];
	return 0;
}

/* ASan would move variables off the stack, where the function above could not tell them. */
const char *__asan_default_options(void)
{
	return "detect_stack_use_after_return=0:quarantine_size_mb=8:malloc_context_size=4";
}

bool ntmm_copy(void *to, const void *from, size_t bytes, bool may_sleep, struct ntmm_fault *fault)
{
	if (ntmm_is_user_address(from))
		return read_fake_page(to, from, bytes, FAKE_PROCESS_PAGE);
	memmove(to, from, bytes);
	return true;
}

void KeQuerySystemTime(PLARGE_INTEGER time)
{
	time->QuadPart = 0;
}

void ntmm_object_init(struct ntmm_object *object, POBJECT_TYPE type, void *address)
{
	object->type = type;
	object->references = 1;
}

struct ntmm_object *ntmm_object_add(struct ntmm_object *object)
{
	return object;
}

void ntmm_object_put(struct ntmm_object *object)
{
	if (!--object->references)
		free(object);
}

NTSTATUS ntmm_handle_expect(HANDLE handle, POBJECT_TYPE type, struct ntmm_object **object)
{
	return STATUS_INVALID_HANDLE;
}
