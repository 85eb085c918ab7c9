/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Finding the file of Linux's that a Windows program names. */
#ifndef NTMM_USER_NTMM_PATHS_H
#define NTMM_USER_NTMM_PATHS_H

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "ntmm_base.h"

/* Replace the last part of @path, from @part on, by its folder's entry of that name in any case. */
static inline BOOL ntmm_match_case(char *path, char *part)
{
	struct dirent *entry = NULL;
	char first = *part;
	DIR *folder;

	if (!access(path, F_OK))
		return TRUE;
	*part = '\0';
	folder = opendir(*path ? path : ".");
	*part = first;
	while (folder && (entry = readdir(folder)) && strcasecmp(entry->d_name, part))
		continue;
	if (entry)
		memcpy(part, entry->d_name, strlen(part));
	if (folder)
		closedir(folder);
	return !!entry;
}

/*
 * Linux's path for a file's name.  If the file is @only_read, a driver's "name.sys" that is not
 * there is its "name.ko".  A program that writes or deletes "name.sys" must not hit the module.
 */
static inline BOOL ntmm_linux_path(char to[PATH_MAX], const char *name, BOOL only_read)
{
	size_t length;
	char *part = to;

	name += name[0] && name[1] == ':' ? 2 : 0;
	length = strlen(name);
	if (length >= PATH_MAX) {
		errno = ENOENT;
		return FALSE;
	}
	for (size_t i = 0; i < length; i++) {
		to[i] = '\0';
		if (name[i] == '\\' || name[i] == '/') {
			ntmm_match_case(to, part);
			part = to + i + 1;
		}
		to[i] = name[i] == '\\' ? '/' : name[i];
	}
	to[length] = '\0';
	if (ntmm_match_case(to, part) || !only_read || length < 4 ||
	    strcasecmp(to + length - 4, ".sys"))
		return TRUE;
	memcpy(to + length - 4, ".ko", 4);
	if (!ntmm_match_case(to, part))
		memcpy(to + length - 4, name + length - 4, 4);
	return TRUE;
}

#endif
