/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* For windows.h: opening devices and files, their positions and their sizes. */
#ifndef NTMM_USER_NTMM_FILES_H
#define NTMM_USER_NTMM_FILES_H

#include <limits.h>
#include <sys/stat.h>

#include "ntmm_paths.h"

#define FILE_BEGIN			0
#define FILE_CURRENT			1
#define FILE_END			2
#define INVALID_SET_FILE_POINTER	0xFFFFFFFF
#define INVALID_FILE_SIZE		0xFFFFFFFF

static inline int ntmm_open_file(const char *name, int mode, DWORD disposition)
{
	static const int ways[] = { 0, O_CREAT | O_EXCL, O_CREAT | O_TRUNC, 0, O_CREAT, O_TRUNC };
	BOOL only_read = disposition == OPEN_EXISTING && (mode == O_RDONLY || mode == 3);
	char path[PATH_MAX];

	errno = EINVAL;
	if (disposition > TRUNCATE_EXISTING || !ntmm_linux_path(path, name, only_read))
		return -1;
	return open(path, (mode == 3 ? O_RDONLY : mode) | ways[disposition] | O_CLOEXEC, 0666);
}

/* Send the driver its IRP_MJ_CREATE, with what follows the device's name. */
static inline BOOL ntmm_create(int fd, const char *rest, DWORD access, DWORD share,
			       DWORD disposition, DWORD flags)
{
	static const __u32 dispositions[] = { 1, 2, 5, 1, 3, 4 };
	size_t length = ntmm_from_utf8(NULL, 0, rest);
	wchar_t *wide = (wchar_t *)calloc(length + 1, sizeof(wchar_t) + sizeof(WORD));
	WORD *name = (WORD *)(wide + length);
	struct ntmm_open asked;
	int failed;

	if (!wide)
		return ntmm_fail(ENOMEM);
	ntmm_from_utf8(wide, length, rest);
	for (size_t i = 0; i < length; i++)
		name[i] = (WORD)wide[i];
	memset(&asked, 0, sizeof(asked));
	asked.name = (ULONG_PTR)name;
	asked.name_length = length * sizeof(*name);
	asked.access = access | SYNCHRONIZE | FILE_READ_ATTRIBUTES;
	asked.share = share & (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE);
	asked.disposition = dispositions[disposition <= TRUNCATE_EXISTING ? disposition : 0];
	asked.attributes = flags & 0x7fa7;
	/* ZwCreateFile()'s options for: no folder, synchronous, write through, no buffering. */
	asked.options = 0x40 | (flags & FILE_FLAG_OVERLAPPED ? 0 : 0x20) |
			(flags & FILE_FLAG_WRITE_THROUGH ? 0x2 : 0) |
			(flags & FILE_FLAG_NO_BUFFERING ? 0x8 : 0);
	failed = ioctl(fd, NTMM_OPEN, &asked) ? errno : 0;
	free(wide);
	return failed ? ntmm_fail(failed) : ntmm_outcome(asked.result.status, 0, NULL);
}

/* Linux's mode 3 gives neither reading nor writing. */
static inline int ntmm_mode_for(DWORD access)
{
	DWORD neither = SYNCHRONIZE | READ_CONTROL | FILE_READ_ATTRIBUTES;
	DWORD reading = GENERIC_READ | GENERIC_EXECUTE | FILE_READ_DATA | FILE_READ_EA |
		FILE_EXECUTE;
	int reads = !!(access & (reading | GENERIC_ALL | MAXIMUM_ALLOWED));

	if (access & ~(reading | neither))
		return reads ? O_RDWR : O_WRONLY;
	return reads ? O_RDONLY : 3;
}

/* What follows @prefix, in any letter case; or all of @text if it does not start so. */
static inline const char *ntmm_skip(const char *text, const char *prefix)
{
	const char *rest = text;

	while (*prefix && *rest && !strncasecmp(rest, prefix, 1)) {
		rest++;
		prefix++;
	}
	return *prefix ? text : rest;
}

/* A Template gives a new file its attributes, which Linux's files do not have. */
static inline HANDLE CreateFileA(LPCSTR Name, DWORD Access, DWORD Share,
				 LPSECURITY_ATTRIBUTES Security, DWORD Disposition, DWORD Flags,
				 HANDLE Template)
{
	BOOL inherit = Security && Security->bInheritHandle;
	const char *device, *rest;
	char node[256];
	HANDLE handle;

	(void)Template;
	/* After either prefix comes a device's name, or a drive and a path. */
	rest = ntmm_skip(ntmm_skip(Name, "\\\\.\\"), "\\\\?\\");
	if (rest == Name || (rest[0] && rest[1] == ':' && rest[2] == '\\')) {
		handle = ntmm_handle(ntmm_open_file(rest, ntmm_mode_for(Access), Disposition),
				     inherit, NTMM_FILE_HANDLE);
		return handle ? handle : INVALID_HANDLE_VALUE;
	}
	device = ntmm_skip(rest, "Global\\");
	rest = device + strcspn(device, "\\");
	snprintf(node, sizeof(node), "%.*s", (int)(rest - device), device);
	handle = ntmm_handle(ntmm_open_node("/dev/" NTMM_DEVICE_FOLDER, node,
					    ntmm_mode_for(Access) | NTMM_OPEN_LATER),
			     inherit, Flags & FILE_FLAG_OVERLAPPED ? NTMM_OVERLAPPED_HANDLE : 0);
	if (!handle ||
	    !ntmm_create(ntmm_descriptor(handle), rest, Access, Share, Disposition, Flags)) {
		close(ntmm_descriptor(handle));
		return INVALID_HANDLE_VALUE;
	}
	ntmm_note_node(handle);
	return handle;
}

static inline HANDLE CreateFileW(const wchar_t *Name, DWORD Access, DWORD Share,
				 LPSECURITY_ATTRIBUTES Security, DWORD Disposition, DWORD Flags,
				 HANDLE Template)
{
	char *name = ntmm_to_utf8(Name, SIZE_MAX);
	HANDLE handle = name || ntmm_fail(ENOMEM) ?
			CreateFileA(name, Access, Share, Security, Disposition, Flags, Template) :
			INVALID_HANDLE_VALUE;

	free(name);
	return handle;
}

static inline BOOL SetFilePointerEx(HANDLE File, LARGE_INTEGER Distance, PLARGE_INTEGER Position,
				    DWORD Method)
{
	off_t position;

	if (Method > FILE_END)
		return ntmm_fail(EINVAL);
	position = lseek(ntmm_descriptor(File), Distance.QuadPart, Method);
	if (Position && position >= 0)
		Position->QuadPart = position;
	return position >= 0 || ntmm_fail(errno);
}

static inline DWORD SetFilePointer(HANDLE File, LONG Low, PLONG High, DWORD Method)
{
	LARGE_INTEGER position;

	position.QuadPart = Low;
	if (High)
		position.HighPart = *High;
	if (!SetFilePointerEx(File, position, &position, Method))
		return INVALID_SET_FILE_POINTER;
	if (High)
		*High = position.HighPart;
	SetLastError(ERROR_SUCCESS);
	return position.LowPart;
}

static inline BOOL GetFileSizeEx(HANDLE File, PLARGE_INTEGER Size)
{
	LONGLONG standard[3];		/* a FILE_STANDARD_INFORMATION */
	struct ntmm_ioctl asked = ntmm_asking(NTMM_QUERY_INFORMATION, 5, NULL, 0, standard,
					      sizeof(standard));
	struct stat file;

	if ((LONG_PTR)File & NTMM_FILE_HANDLE) {
		if (fstat(ntmm_descriptor(File), &file))
			return ntmm_fail(errno);
		standard[1] = file.st_size;
	} else if (!ntmm_request(File, &asked, NULL, NULL)) {
		return FALSE;
	}
	Size->QuadPart = standard[1];
	return TRUE;
}

static inline DWORD GetFileSize(HANDLE File, LPDWORD High)
{
	LARGE_INTEGER size;

	if (!GetFileSizeEx(File, &size))
		return INVALID_FILE_SIZE;
	if (High)
		*High = size.HighPart;
	SetLastError(ERROR_SUCCESS);
	return size.LowPart;
}

static inline BOOL SetEndOfFile(HANDLE File)
{
	LONGLONG end = lseek(ntmm_descriptor(File), 0, SEEK_CUR);
	/* The class is FileEndOfFileInformation. */
	struct ntmm_ioctl asked = ntmm_asking(NTMM_SET_INFORMATION, 20, &end, sizeof(end), NULL, 0);

	if ((LONG_PTR)File & NTMM_FILE_HANDLE)
		return !ftruncate(ntmm_descriptor(File), end) || ntmm_fail(errno);
	return ntmm_request(File, &asked, NULL, NULL);
}

static inline BOOL FlushFileBuffers(HANDLE File)
{
	struct ntmm_ioctl asked = ntmm_asking(NTMM_FLUSH_FILE, 0, NULL, 0, NULL, 0);

	if ((LONG_PTR)File & NTMM_FILE_HANDLE)
		return !fsync(ntmm_descriptor(File)) || ntmm_fail(errno);
	return ntmm_request(File, &asked, NULL, NULL);
}

/* The length without the null, or if that does not fit, the room that it needs. */
static inline DWORD ntmm_give_name(const char *name, void *to, DWORD room, BOOL wide)
{
	size_t length = wide ? ntmm_from_utf8(NULL, 0, name) : strlen(name);

	if (length >= room)
		return length + 1;
	if (wide)
		((wchar_t *)to)[ntmm_from_utf8((wchar_t *)to, room, name)] = 0;
	else
		memcpy(to, name, length + 1);
	return length;
}

static inline DWORD ntmm_current_directory(void *to, DWORD room, BOOL wide)
{
	char path[PATH_MAX];

	if (!getcwd(path, sizeof(path)))
		return ntmm_fail(errno);
	return ntmm_give_name(path, to, room, wide);
}

/* Of the program itself, which is the only module that it has.  Backslashes part its folders. */
static inline DWORD ntmm_module_name(HANDLE module, void *to, DWORD room, BOOL wide)
{
	char path[PATH_MAX] = "";
	DWORD length;

	if (module || readlink("/proc/self/exe", path, sizeof(path) - 1) < 0)
		return ntmm_fail(module ? EINVAL : errno);
	for (char *slash = path; (slash = strchr(slash, '/'));)
		*slash = '\\';
	length = ntmm_give_name(path, to, room, wide);
	SetLastError(length > room ? ERROR_INSUFFICIENT_BUFFER : ERROR_SUCCESS);
	return length > room ? room : length;
}

#define GetCurrentDirectoryA(Room, To)		ntmm_current_directory(To, Room, FALSE)
#define GetCurrentDirectoryW(Room, To)		ntmm_current_directory(To, Room, TRUE)
#define GetModuleFileNameA(Module, To, Room)	ntmm_module_name(Module, To, Room, FALSE)
#define GetModuleFileNameW(Module, To, Room)	ntmm_module_name(Module, To, Room, TRUE)
#define GetCurrentDirectory			NTMM_AW(GetCurrentDirectory)
#define GetModuleFileName			NTMM_AW(GetModuleFileName)

#endif
