// SPDX-License-Identifier: GPL-2.0
/* libFuzzer's way in.  The variable TARGET chooses what is fuzzed. */
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"

#define TARGET(name) { #name, fuzz_##name }

static const struct target {
	const char *name;
	void (*run)(struct input *input);
} targets[] = {
	TARGET(kernel_printf), TARGET(program_printf), TARGET(driver_scanf), TARGET(program_scanf),
	TARGET(settings), TARGET(queries), TARGET(names), TARGET(conversions), {}
};

uint64_t take(struct input *input, size_t bytes)
{
	uint64_t value = 0;

	bytes = bytes < input->left ? bytes : input->left;
	memcpy(&value, input->at, bytes);
	input->at += bytes;
	input->left -= bytes;
	return value;
}

/* In wide text, two bytes of which the first is beyond ASCII make one unit, so any can occur. */
void *copy_text(const void *bytes, size_t count, bool wide)
{
	struct input input = { bytes, count };
	uint16_t *units;
	size_t length = 0;

	if (!wide)
		return strndup(bytes, count);
	units = calloc(count + 1, sizeof(*units));
	for (; (units[length] = take(&input, 1)); length++)
		if (units[length] >= 0x80)
			units[length] = units[length] << 8 | take(&input, 1);
	return realloc(units, (length + 1) * sizeof(*units));
}

/* The text ends at a null, which is taken too, or after @most bytes. */
void *take_text(struct input *input, size_t most, bool wide)
{
	size_t count = strnlen((const char *)input->at, most < input->left ? most : input->left);
	void *text = copy_text(input->at, count, wide);

	input->at += count;
	input->left -= count;
	take(input, count < most);
	return text;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct target *target = targets;
	static const char *wanted;

	if (!wanted) {
		wanted = getenv("TARGET") ?: "";
		while (target->name && strcmp(target->name, wanted))
			target++;
		assert(target->name);
	}
	target->run(&(struct input){ data, size });
	return 0;
}
