/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The arguments and the environment, as the real main() hands them to the program's. */
#ifndef NTMM_USER_CRT_ENTRY_H
#define NTMM_USER_CRT_ENTRY_H

/* It converts to a list of any type, since programs put "const" where they like. */
#ifdef __cplusplus
struct ntmm_any_list {
	void *list;

	template <typename Type> operator Type **() const
	{
		return (Type **)list;
	}
};
#else
typedef void *ntmm_any_list;
#endif

static inline ntmm_any_list ntmm_words(void *words)
{
	ntmm_any_list any = { words };

	return any;
}

static inline ntmm_any_list ntmm_wide_words(char **words)
{
	size_t count = 0;
	wchar_t **wide;

	while (words[count])
		count++;
	wide = (wchar_t **)calloc(count + 1, sizeof(*wide));
	while (count--) {
		wide[count] = (wchar_t *)calloc(strlen(words[count]) + 1, sizeof(wchar_t));
		ntmm_from_utf8(wide[count], strlen(words[count]), words[count]);
	}
	return ntmm_words(wide);
}

#endif
