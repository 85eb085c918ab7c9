// SPDX-License-Identifier: GPL-2.0
/* A file that includes nothing, and declares a routine and an intrinsic itself. */
typedef unsigned __int64 size_t;

size_t strlen(const char *Text);
unsigned char _interlockedbittestandset(volatile long *Base, long Bit);
#pragma intrinsic(_interlockedbittestandset)

int MeasureAndMark(void *Text)
{
	int Length = (int)strlen(Text);

	_interlockedbittestandset(Text, 31);
	return Length;
}
