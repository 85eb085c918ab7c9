/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The C library's files, by Windows' names. */
#ifndef NTMM_USER_CRT_FILES_H
#define NTMM_USER_CRT_FILES_H

static inline FILE *ntmm_fopen(const char *Name, const char *Mode)
{
	char Path[PATH_MAX];

	return ntmm_linux_path(Path, Name, !strpbrk(Mode, "wa+")) ? fopen(Path, Mode) : NULL;
}

static inline errno_t fopen_s(FILE **File, const char *Name, const char *Mode)
{
	*File = ntmm_fopen(Name, Mode);
	return *File ? 0 : errno;
}

static inline LONG ntmm_ftell(FILE *File)
{
	off_t Position = ftello(File);

	if (Position <= INT_MAX)
		return (LONG)Position;
	errno = EINVAL;
	return -1;
}

/* The offset has 32 bits, so the negation of a DWORD goes backwards. */
static inline int ntmm_fseek(FILE *File, LONG Offset, int Origin)
{
	return fseeko(File, Offset, Origin);
}

#define _fseeki64	fseeko
#define _ftelli64	ftello
#define fopen		ntmm_fopen
#define fseek		ntmm_fseek
#define ftell		ntmm_ftell

#endif
