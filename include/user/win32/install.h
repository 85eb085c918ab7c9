/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What a program installs its driver with: whole files, the system folder, and service status. */
#ifndef NTMM_USER_WIN32_INSTALL_H
#define NTMM_USER_WIN32_INSTALL_H

#include <sys/sendfile.h>

typedef enum _SC_STATUS_TYPE { SC_STATUS_PROCESS_INFO } SC_STATUS_TYPE;

typedef struct _SERVICE_STATUS_PROCESS {
	DWORD dwServiceType;
	DWORD dwCurrentState;
	DWORD dwControlsAccepted;
	DWORD dwWin32ExitCode;
	DWORD dwServiceSpecificExitCode;
	DWORD dwCheckPoint;
	DWORD dwWaitHint;
	DWORD dwProcessId;
	DWORD dwServiceFlags;
} SERVICE_STATUS_PROCESS, *LPSERVICE_STATUS_PROCESS;

/* A driver has no process, so the last two members are 0. */
static inline BOOL QueryServiceStatusEx(SC_HANDLE Service, SC_STATUS_TYPE Level, LPBYTE Buffer,
					DWORD Room, LPDWORD Needed)
{
	if (Level != SC_STATUS_PROCESS_INFO)
		return ntmm_fail_with(ERROR_INVALID_LEVEL);
	*Needed = sizeof(SERVICE_STATUS_PROCESS);
	if (Room < sizeof(SERVICE_STATUS_PROCESS))
		return ntmm_fail_with(ERROR_INSUFFICIENT_BUFFER);
	memset(Buffer, 0, sizeof(SERVICE_STATUS_PROCESS));
	return QueryServiceStatus(Service, (LPSERVICE_STATUS)Buffer);
}

/* Only root can make the folders.  Anybody else fails later, on writing there, as on Windows. */
static inline UINT ntmm_system_folder(void *to, UINT room, BOOL wide)
{
	mkdir("/run", 0755);
	mkdir("/run/" NTMM_SYSTEM_FOLDER, 0755);
	mkdir("/run/" NTMM_SYSTEM_FOLDER "/drivers", 0755);
	return ntmm_give_name("C:\\run\\" NTMM_SYSTEM_FOLDER, to, room, wide);
}

static inline BOOL DeleteFileA(LPCSTR Name)
{
	char path[PATH_MAX];

	if (ntmm_linux_path(path, Name, FALSE) && !unlink(path))
		return TRUE;
	return ntmm_fail(errno == EISDIR ? EACCES : errno);
}

static inline BOOL ntmm_copy_contents(int from, int to)
{
	struct stat source, target;
	ssize_t done;

	if (fstat(from, &source) || fstat(to, &target))
		return ntmm_fail(errno);
	if (source.st_dev == target.st_dev && source.st_ino == target.st_ino)
		return ntmm_fail_with(ERROR_SHARING_VIOLATION);
	if (!S_ISREG(source.st_mode))
		return ntmm_fail(EACCES);
	for (done = ftruncate(to, 0) ? -1 : 1; done > 0;)
		done = sendfile(to, from, NULL, 1 << 30);
	return !done || ntmm_fail(errno);
}

static inline BOOL CopyFileA(LPCSTR From, LPCSTR To, BOOL FailIfThere)
{
	int from = ntmm_open_file(From, O_RDONLY, OPEN_EXISTING);
	int to = from < 0 ? -1 :
			    ntmm_open_file(To, O_WRONLY, FailIfThere ? CREATE_NEW : OPEN_ALWAYS);
	BOOL done = to < 0 ? ntmm_fail(errno) : ntmm_copy_contents(from, to);

	close(from);
	close(to);
	return done;
}

static inline BOOL DeleteFileW(LPCWSTR Name)
{
	char *name = ntmm_to_utf8(Name, SIZE_MAX);
	BOOL done = name ? DeleteFileA(name) : ntmm_fail(ENOMEM);

	free(name);
	return done;
}

static inline BOOL CopyFileW(LPCWSTR From, LPCWSTR To, BOOL FailIfThere)
{
	char *from = ntmm_to_utf8(From, SIZE_MAX), *to = ntmm_to_utf8(To, SIZE_MAX);
	BOOL done = from && to ? CopyFileA(from, to, FailIfThere) : ntmm_fail(ENOMEM);

	free(from);
	free(to);
	return done;
}

#define GetSystemDirectoryA(To, Room)	ntmm_system_folder(To, Room, FALSE)
#define GetSystemDirectoryW(To, Room)	ntmm_system_folder(To, Room, TRUE)
#define CopyFile			NTMM_AW(CopyFile)
#define DeleteFile			NTMM_AW(DeleteFile)
#define GetSystemDirectory		NTMM_AW(GetSystemDirectory)

#endif
