// SPDX-License-Identifier: GPL-2.0
/* Prints its first argument and its first variable of the environment. */
#include <windows.h>

#define SAY(Format, ...) wprintf(Format, __VA_ARGS__)

void __cdecl wmain(int Count, LPCWSTR Words[], WCHAR **Environment)
{
	SAY(L"%d %s %s", Count, Words[1], Environment[0]);
	SAY(L".");
}
