// SPDX-License-Identifier: GPL-2.0
/* The module parameter "mappable_pool". */
#include <linux/moduleparam.h>
#include <linux/string.h>

#include "mappable.h"

DEFINE_STATIC_KEY_FALSE(ntmm_any_mappable);

/*
 * The tags as strings, in memory order, which is how reports show them.  The first empty string
 * ends the list.
 */
static char tags[16][sizeof(u32) + 1];

static int set_tags(const char *text, const struct kernel_param *param)
{
	typeof(tags) parsed = {};

	for (int i = 0; *text && *text != '\n'; i++) {
		size_t length = strcspn(text, ",\n");

		if (i == ARRAY_SIZE(parsed) || !length || length > sizeof(u32))
			return -EINVAL;
		memcpy(parsed[i], text, length);
		text += length + (text[length] == ',');
	}
	memcpy(tags, parsed, sizeof(tags));
	if (tags[0][0])
		static_branch_enable(&ntmm_any_mappable);
	else
		static_branch_disable(&ntmm_any_mappable);
	return 0;
}

static int get_tags(char *text, const struct kernel_param *param)
{
	int length = 0;

	for (int i = 0; i < ARRAY_SIZE(tags) && tags[i][0]; i++)
		length += sprintf(text + length, "%s%s", i ? "," : "", tags[i]);
	return length + sprintf(text + length, "\n");
}

static const struct kernel_param_ops tags_ops = { .set = set_tags, .get = get_tags };

module_param_cb(mappable_pool, &tags_ops, NULL, 0644);
MODULE_PARM_DESC(mappable_pool, "Up to 16 pool tags, or *, whose blocks share no page");

/*
 * Whether the parameter lists @tag, or "*".  Blanks and nulls at the end of @tag are ignored.
 * Context: any.
 */
bool ntmm_tag_is_mappable(u32 tag)
{
	char text[sizeof(u32) + 1] = {};

	memcpy(text, &tag, sizeof(tag));
	for (int end = sizeof(tag) - 1; end > 0 && (text[end] == ' ' || !text[end]); end--)
		text[end] = '\0';
	for (int i = 0; i < ARRAY_SIZE(tags) && tags[i][0]; i++)
		if (!strcmp(tags[i], "*") || !strcmp(tags[i], text))
			return true;
	return false;
}
