/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Finding in sysfs the devices that Windows drivers have, and their interfaces. */
#ifndef NTMM_USER_PNP_FOUND_H
#define NTMM_USER_PNP_FOUND_H

#ifndef NTMM_PROGRAM_CC
#error "Plug and Play needs ntmm-program-cc"
#endif

#include "../windows.h"

/* The tests give a folder of their own. */
#ifndef NTMM_SYSFS_CLASSES
#define NTMM_SYSFS_CLASSES "/sys/class"
#endif

/* The most that a file in sysfs holds, and a null. */
#define NTMM_ATTRIBUTE_ROOM 4097

/* A device, or one of its interfaces, as it was when it was found. */
struct ntmm_found {
	struct ntmm_found *next;
	char *folder;			/* the device's */
	char *instance_id;
	DWORD number;			/* its DEVINST */
	ino_t binding;			/* the folder's, which is new each time it is bound */
	GUID setup_class;
	char *path;			/* the interface's, or NULL */
	GUID interface_class;
};

/* Read a file of @folder, without its last line end.  Returns whether it has any text. */
static inline BOOL ntmm_attribute(char to[NTMM_ATTRIBUTE_ROOM], const char *folder,
				  const char *name)
{
	int place = open(folder, O_PATH | O_CLOEXEC);
	int file = place < 0 ? -1 : openat(place, name, O_RDONLY | O_CLOEXEC);
	ssize_t length = file < 0 ? 0 : read(file, to, NTMM_ATTRIBUTE_ROOM - 1);

	length = length > 0 ? length - (to[length - 1] == '\n') : 0;
	to[length] = '\0';
	close(file);
	close(place);
	return length > 0;
}

static inline void ntmm_forget_found(struct ntmm_found *list)
{
	for (struct ntmm_found *next; list; list = next) {
		next = list->next;
		free(list->folder);
		free(list->instance_id);
		free(list->path);
		free(list);
	}
}

/*
 * Add to @list, which is in the order of instance IDs and then of paths.  A device that has gone
 * meanwhile is passed over.  Returns FALSE if memory is short.
 */
static inline BOOL ntmm_add_found(struct ntmm_found **list, const char *folder, const char *path,
				  const GUID *interface_class)
{
	char text[NTMM_ATTRIBUTE_ROOM], real[PATH_MAX];
	struct ntmm_found *found;
	struct stat status;

	if (!realpath(folder, real) || stat(real, &status) ||
	    !ntmm_attribute(text, real, "instance_id"))
		return TRUE;
	found = (struct ntmm_found *)calloc(1, sizeof(*found));
	if (found) {
		found->folder = strdup(real);
		found->instance_id = strdup(text);
		found->path = path ? strdup(path) : NULL;
	}
	if (!found || !found->folder || !found->instance_id || (path && !found->path)) {
		ntmm_forget_found(found);
		return FALSE;
	}
	found->binding = status.st_ino;
	if (path)
		found->interface_class = *interface_class;
	ntmm_attribute(text, real, "number");
	found->number = strtoul(text, NULL, 10);
	ntmm_attribute(text, real, "class_guid");
	ntmm_read_guid(text, &found->setup_class);
	for (; *list; list = &(*list)->next) {
		int order = strcmp((*list)->instance_id, found->instance_id);

		if (order > 0 || (!order && path && strcmp((*list)->path, path) > 0))
			break;
	}
	found->next = *list;
	*list = found;
	return TRUE;
}

/* A node has a path for each reference string.  One that is a plain link has none. */
static inline BOOL ntmm_add_interfaces(struct ntmm_found **list, const char *node)
{
	char text[NTMM_ATTRIBUTE_ROOM], device[PATH_MAX], *path, *rest = text;
	GUID guid;

	if (!ntmm_attribute(text, node, "interface_guid") || !ntmm_read_guid(text, &guid))
		return TRUE;
	snprintf(device, sizeof(device), "%s/device", node);
	ntmm_attribute(text, node, "interface_paths");
	while ((path = strtok_r(rest, "\n", &rest)))
		if (!ntmm_add_found(list, device, path, &guid))
			return FALSE;
	return TRUE;
}

/* List all enabled interfaces, or all devices.  Returns an error of Windows', or 0. */
static inline DWORD ntmm_find_all(struct ntmm_found **list, BOOL interfaces)
{
	const char *parent = interfaces ? NTMM_SYSFS_CLASSES "/" NTMM_DEVICE_FOLDER :
					  NTMM_SYSFS_CLASSES "/ntmm_device";
	DIR *entries = opendir(parent);
	char folder[PATH_MAX];
	struct dirent *entry;
	BOOL fits = TRUE;

	*list = NULL;
	/* Without the module there is no folder, and no device. */
	if (!entries)
		return errno == ENOENT ? ERROR_SUCCESS : (ntmm_fail(errno), GetLastError());
	while (fits && (entry = readdir(entries))) {
		snprintf(folder, sizeof(folder), "%s/%s", parent, entry->d_name);
		if (*entry->d_name != '.')
			fits = interfaces ? ntmm_add_interfaces(list, folder) :
					    ntmm_add_found(list, folder, NULL, NULL);
	}
	closedir(entries);
	if (fits)
		return ERROR_SUCCESS;
	ntmm_forget_found(*list);
	*list = NULL;
	return ERROR_NOT_ENOUGH_MEMORY;
}

/* What to look for.  A member that is NULL or 0 matches anything. */
struct ntmm_wanted {
	BOOL interfaces;
	const GUID *guid;		/* of the interface's class, or else of the device's */
	const char *instance_id;
	const char *enumerator;		/* the first part or parts of an instance ID */
	const char *service;
	const char *path;
	DWORD number;
};

static inline struct ntmm_wanted ntmm_wanting(BOOL interfaces, const GUID *guid)
{
	struct ntmm_wanted wanted = { interfaces, guid, NULL, NULL, NULL, NULL, 0 };

	return wanted;
}

static inline BOOL ntmm_is_wanted(const struct ntmm_found *found, const struct ntmm_wanted *wanted)
{
	const GUID *guid = wanted->interfaces ? &found->interface_class : &found->setup_class;
	const char *rest = ntmm_skip(found->instance_id, wanted->enumerator ?: "");
	char service[NTMM_ATTRIBUTE_ROOM];

	if (wanted->enumerator && (rest == found->instance_id || (*rest && *rest != '\\')))
		return FALSE;
	if (wanted->service && (!ntmm_attribute(service, found->folder, "service") ||
				strcasecmp(service, wanted->service)))
		return FALSE;
	return (!wanted->guid || !memcmp(guid, wanted->guid, sizeof(*guid))) &&
	       (!wanted->instance_id || !strcasecmp(found->instance_id, wanted->instance_id)) &&
	       (!wanted->path || !strcasecmp(found->path, wanted->path)) &&
	       (!wanted->number || found->number == wanted->number);
}

/* Returns an error of Windows', or 0.  The caller forgets the @list, which may be empty. */
static inline DWORD ntmm_find(struct ntmm_found **list, const struct ntmm_wanted *wanted)
{
	DWORD error = ntmm_find_all(list, wanted->interfaces);

	while (*list) {
		struct ntmm_found *found = *list;

		if (ntmm_is_wanted(found, wanted)) {
			list = &found->next;
			continue;
		}
		*list = found->next;
		found->next = NULL;
		ntmm_forget_found(found);
	}
	return error;
}

/* Room for an ID or an interface's path that a program passes in. */
#define NTMM_NAME_ROOM 1024

/* A program's text as UTF-8, or NULL if there is none.  One that is too long names nothing. */
static inline const char *ntmm_name_given(char to[NTMM_NAME_ROOM], const void *text, BOOL wide)
{
	if (!text || !(wide ? *(PCWSTR)text : *(PCSTR)text))
		return NULL;
	if (!wide)
		return (PCSTR)text;
	if (!WideCharToMultiByte(CP_UTF8, 0, (PCWSTR)text, -1, to, NTMM_NAME_ROOM, NULL, NULL))
		return "?";
	return to;
}

/* Copy @length bytes of UTF-8 if they fit in @room characters.  Returns the characters. */
static inline DWORD ntmm_give_text(void *to, DWORD room, const char *text, size_t length,
				   BOOL wide)
{
	size_t needed = wide ? ntmm_from_utf8_until(NULL, 0, text, text + length) : length;

	if (to && needed <= room && wide)
		ntmm_from_utf8_until((PWSTR)to, room, text, text + length);
	else if (to && needed <= room)
		memcpy(to, text, length);
	return needed;
}

static inline DWORD ntmm_give_string(void *to, DWORD room, const char *text, BOOL wide)
{
	return ntmm_give_text(to, room, text, strlen(text) + 1, wide);
}

#endif
