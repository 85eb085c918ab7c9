/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Wide text of 16 bits.  Linux's routines take 32, so the wrapper refuses those not replaced. */
#ifndef NTMM_USER_CRT_WIDE_H
#define NTMM_USER_CRT_WIDE_H

static inline size_t ntmm_wcsnlen(const wchar_t *Text, size_t Most)
{
	size_t Length = 0;

	while (Length < Most && Text[Length])
		Length++;
	return Length;
}

static inline size_t ntmm_wcslen(const wchar_t *Text)
{
	return ntmm_wcsnlen(Text, SIZE_MAX);
}

static inline int ntmm_wcs_compare(const wchar_t *A, const wchar_t *B, size_t Most, BOOL AnyCase)
{
	for (; Most--; A++, B++) {
		int Order = AnyCase && *A < 128 && *B < 128 ? tolower(*A) - tolower(*B) : *A - *B;

		if (Order || !*A)
			return Order;
	}
	return 0;
}

static inline int ntmm_wcsncmp(const wchar_t *A, const wchar_t *B, size_t Most)
{
	return ntmm_wcs_compare(A, B, Most, FALSE);
}

static inline int ntmm_wcscmp(const wchar_t *A, const wchar_t *B)
{
	int Order = ntmm_wcsncmp(A, B, SIZE_MAX);

	return (Order > 0) - (Order < 0);
}

static inline int _wcsnicmp(const wchar_t *A, const wchar_t *B, size_t Most)
{
	return ntmm_wcs_compare(A, B, Most, TRUE);
}

static inline int _wcsicmp(const wchar_t *A, const wchar_t *B)
{
	return _wcsnicmp(A, B, SIZE_MAX);
}

static inline wchar_t *ntmm_wmemmove(wchar_t *To, const wchar_t *From, size_t Count)
{
	return (wchar_t *)memmove(To, From, Count * sizeof(*To));
}

static inline wchar_t *ntmm_wmemset(wchar_t *To, wchar_t Fill, size_t Count)
{
	while (Count--)
		To[Count] = Fill;
	return To;
}

static inline wchar_t *ntmm_wcscpy(wchar_t *To, const wchar_t *From)
{
	return ntmm_wmemmove(To, From, ntmm_wcslen(From) + 1);
}

static inline wchar_t *ntmm_wcsncpy(wchar_t *To, const wchar_t *From, size_t Count)
{
	size_t Length = ntmm_wcsnlen(From, Count);

	ntmm_wmemset(To + Length, 0, Count - Length);
	return ntmm_wmemmove(To, From, Length);
}

static inline wchar_t *ntmm_wcsncat(wchar_t *To, const wchar_t *From, size_t Most)
{
	size_t Length = ntmm_wcsnlen(From, Most);

	ntmm_wmemmove(To + ntmm_wcslen(To), From, Length)[Length] = 0;
	return To;
}

static inline wchar_t *ntmm_wcscat(wchar_t *To, const wchar_t *From)
{
	return ntmm_wcsncat(To, From, SIZE_MAX);
}

static inline wchar_t *_wcsdup(const wchar_t *Text)
{
	wchar_t *Copy = Text ? (wchar_t *)calloc(ntmm_wcslen(Text) + 1, sizeof(*Text)) : NULL;

	return Copy ? ntmm_wcscpy(Copy, Text) : NULL;
}

static inline wchar_t *ntmm_wcschr(const wchar_t *Text, wchar_t Wanted)
{
	while (*Text && *Text != Wanted)
		Text++;
	return *Text == Wanted ? (wchar_t *)Text : NULL;
}

static inline wchar_t *ntmm_wcsrchr(const wchar_t *Text, wchar_t Wanted)
{
	for (size_t At = ntmm_wcslen(Text) + 1; At--;)
		if (Text[At] == Wanted)
			return (wchar_t *)Text + At;
	return NULL;
}

static inline wchar_t *ntmm_wcsstr(const wchar_t *Text, const wchar_t *Wanted)
{
	for (size_t Length = ntmm_wcslen(Wanted); ntmm_wcsncmp(Text, Wanted, Length); Text++)
		if (!*Text)
			return NULL;
	return (wchar_t *)Text;
}

static inline size_t ntmm_wcs_span(const wchar_t *text, const wchar_t *set, BOOL inside)
{
	size_t length = 0;

	while (text[length] && !!ntmm_wcschr(set, text[length]) == inside)
		length++;
	return length;
}

static inline wchar_t *wcstok_s(wchar_t *Text, const wchar_t *Separators, wchar_t **Rest)
{
	Text = Text ? Text : *Rest;
	Text += ntmm_wcs_span(Text, Separators, TRUE);
	*Rest = Text + ntmm_wcs_span(Text, Separators, FALSE);
	if (**Rest)
		*(*Rest)++ = 0;
	return *Text ? Text : NULL;
}

static inline size_t ntmm_mbstowcs(wchar_t *To, const char *From, size_t Room)
{
	size_t Length = ntmm_from_utf8(To, To ? Room : 0, From);

	if (To && Length < Room)
		To[Length] = 0;
	return To && Length > Room ? Room : Length;
}

/* A character whose bytes do not all fit is left out. */
static inline size_t ntmm_wcstombs(char *To, const wchar_t *From, size_t Room)
{
	char *Narrow = ntmm_to_utf8(From, SIZE_MAX);
	size_t Length = Narrow ? strlen(Narrow) : (size_t)-1;

	if (Narrow && To && Length < Room) {
		memcpy(To, Narrow, Length + 1);
	} else if (Narrow && To) {
		for (Length = Room; Length && (Narrow[Length] & 0xc0) == 0x80;)
			Length--;
		memcpy(To, Narrow, Length);
	}
	free(Narrow);
	return Length;
}

#define mbstowcs		ntmm_mbstowcs
#define wcscat			ntmm_wcscat
#define wcschr			ntmm_wcschr
#define wcscmp			ntmm_wcscmp
#define wcscpy			ntmm_wcscpy
#define wcscspn(Text, Set)	ntmm_wcs_span(Text, Set, FALSE)
#define wcslen			ntmm_wcslen
#define wcsncat			ntmm_wcsncat
#define wcsncmp			ntmm_wcsncmp
#define wcsncpy			ntmm_wcsncpy
#define wcsnlen			ntmm_wcsnlen
#define wcsrchr			ntmm_wcsrchr
#define wcsspn(Text, Set)	ntmm_wcs_span(Text, Set, TRUE)
#define wcsstr			ntmm_wcsstr
#define wcstombs		ntmm_wcstombs
#define wmemcpy			ntmm_wmemmove
#define wmemmove		ntmm_wmemmove
#define wmemset			ntmm_wmemset

#endif
