/* SPDX-License-Identifier: GPL-2.0 */
/* What the targets share: taking an input apart, and the routines under test. */
#ifndef NTMM_FUZZ_H
#define NTMM_FUZZ_H

#include <assert.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct input {
	const uint8_t *at;
	size_t left;
};

/* An input that has run out gives zeros. */
uint64_t take(struct input *input, size_t bytes);
#define PICK(input, array) ((array)[take(input, 1) % (sizeof(array) / sizeof((array)[0]))])

/* These return text with a null, in a block of just that size, so that ASan sees any overrun. */
void *copy_text(const void *bytes, size_t count, bool wide);
void *take_text(struct input *input, size_t most, bool wide);

/* The module reaches these only through Linux's routines, since the host has nothing there. */
#define FAKE_KERNEL_PAGE	0xffff888000001000UL
#define FAKE_PROCESS_PAGE	0x401000UL
extern uint8_t fake_page[4096];

size_t program_format(void *to, size_t room, bool wide, const void *format, va_list list);
int program_scan(const void *text, const void *format, bool wide, bool checked, va_list list);
size_t program_from_utf8(void *to, size_t room, const char *from);
char *program_to_utf8(const void *from);
int driver_scan(const void *text, const void *format, bool wide, bool checked, va_list list);
uint64_t driver_strtoull(const char *text, char **end, int base);

void fuzz_kernel_printf(struct input *input);
void fuzz_program_printf(struct input *input);
void fuzz_driver_scanf(struct input *input);
void fuzz_program_scanf(struct input *input);
void fuzz_settings(struct input *input);
void fuzz_queries(struct input *input);
void fuzz_names(struct input *input);
void fuzz_conversions(struct input *input);

#endif
