/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* For windows.h: the service manager's calls with which a program loads its driver. */
#ifndef NTMM_USER_NTMM_SERVICES_H
#define NTMM_USER_NTMM_SERVICES_H

#include <ctype.h>

/* A service is a link in this folder to its module's file.  It lasts until the machine restarts. */
#define NTMM_SERVICES "/run/ntmm-services"
/* This folder in /run stands for System32, and lasts as long. */
#define NTMM_SYSTEM_FOLDER "ntmm-system"

#define SC_MANAGER_CONNECT		0x1
#define SC_MANAGER_CREATE_SERVICE	0x2
#define SC_MANAGER_ALL_ACCESS		0xF003F
#define SERVICE_QUERY_STATUS		0x4
#define SERVICE_START			0x10
#define SERVICE_STOP			0x20
#define SERVICE_ALL_ACCESS		0xF01FF
#define SERVICE_KERNEL_DRIVER		0x1
#define SERVICE_DEMAND_START		0x3
#define SERVICE_ERROR_IGNORE		0x0
#define SERVICE_ERROR_NORMAL		0x1
#define SERVICE_CONTROL_STOP		0x1
#define SERVICE_CONTROL_INTERROGATE	0x4
#define SERVICE_ACCEPT_STOP		0x1
#define SERVICE_STOPPED			0x1
#define SERVICE_START_PENDING		0x2
#define SERVICE_STOP_PENDING		0x3
#define SERVICE_RUNNING			0x4

#define SERVICES_ACTIVE_DATABASEA	"ServicesActive"
#define SERVICES_ACTIVE_DATABASEW	L"ServicesActive"
#define SERVICES_ACTIVE_DATABASE	NTMM_AW(SERVICES_ACTIVE_DATABASE)

/* The manager's own handle has an empty link. */
typedef struct ntmm_service {
	char link[sizeof(NTMM_SERVICES) + 257];
	char file[PATH_MAX];
} *SC_HANDLE;

typedef struct _SERVICE_STATUS {
	DWORD dwServiceType;
	DWORD dwCurrentState;
	DWORD dwControlsAccepted;
	DWORD dwWin32ExitCode;
	DWORD dwServiceSpecificExitCode;
	DWORD dwCheckPoint;
	DWORD dwWaitHint;
} SERVICE_STATUS, *LPSERVICE_STATUS;

static inline BOOL ntmm_fail_with(DWORD error)
{
	SetLastError(error);
	return FALSE;
}

static inline BOOL CloseServiceHandle(SC_HANDLE Handle)
{
	free(Handle);
	return Handle || ntmm_fail(EBADF);
}

/*
 * There is only this machine's one database.  The Access of this call and of those below is not
 * checked, because Linux checks a program's rights as it loads a module.
 */
static inline SC_HANDLE OpenSCManagerA(LPCSTR Machine, LPCSTR Database, DWORD Access)
{
	BOOL is_remote = Machine && *Machine;
	SC_HANDLE manager;

	(void)Access;
	if (Database && strcasecmp(Database, SERVICES_ACTIVE_DATABASEA)) {
		SetLastError(ERROR_INVALID_NAME);
		return NULL;
	}
	manager = is_remote ? NULL : (SC_HANDLE)calloc(1, sizeof(*manager));
	if (!manager)
		ntmm_fail(is_remote ? EOPNOTSUPP : ENOMEM);
	return manager;
}

static inline char *ntmm_narrow_or_null(const wchar_t *text)
{
	return text ? ntmm_to_utf8(text, SIZE_MAX) : NULL;
}

static inline SC_HANDLE OpenSCManagerW(const wchar_t *Machine, const wchar_t *Database,
				       DWORD Access)
{
	char *machine = ntmm_narrow_or_null(Machine), *database = ntmm_narrow_or_null(Database);
	SC_HANDLE manager = OpenSCManagerA(machine, database, Access);

	free(machine);
	free(database);
	return manager;
}

/* A driver's file may also be named from Windows' own folder, of which only System32 is here. */
static inline BOOL ntmm_driver_path(char to[PATH_MAX], const char *file)
{
	const char *inside = ntmm_skip(file, "\\SystemRoot\\");
	const char *rest = ntmm_skip(inside, "System32\\");
	char path[PATH_MAX];

	if (rest == inside)
		return ntmm_linux_path(to, ntmm_skip(file, "\\??\\"), TRUE);
	snprintf(path, sizeof(path), "/run/" NTMM_SYSTEM_FOLDER "/%s", rest);
	return ntmm_linux_path(to, path, TRUE);
}

/* With a @file the service is created, and otherwise it has to be there. */
static inline SC_HANDLE ntmm_open_service(SC_HANDLE manager, const char *name, const char *file)
{
	SC_HANDLE service = manager ? OpenSCManagerA(NULL, NULL, 0) : NULL;
	char path[PATH_MAX];

	if (!service || !name || !*name || *name == '.' || strlen(name) > 256 ||
	    strpbrk(name, "/\\")) {
		SetLastError(service ? ERROR_INVALID_NAME : ERROR_INVALID_HANDLE);
		free(service);
		return NULL;
	}
	snprintf(service->link, sizeof(service->link), NTMM_SERVICES "/%s", name);
	for (char *c = service->link; *c; c++)
		*c = (char)tolower((BYTE)*c);
	if (!file) {
		if (readlink(service->link, service->file, sizeof(service->file) - 1) > 0)
			return service;
		SetLastError(ERROR_SERVICE_DOES_NOT_EXIST);
	} else if (ntmm_driver_path(path, file)) {
		if (!realpath(path, service->file))
			memcpy(service->file, path, sizeof(path));
		mkdir(NTMM_SERVICES, 0755);
		if (!symlink(service->file, service->link))
			return service;
		if (errno == EEXIST)
			SetLastError(ERROR_SERVICE_EXISTS);
		else
			ntmm_fail(errno);
	}
	free(service);
	return NULL;
}

static inline SC_HANDLE OpenServiceA(SC_HANDLE Manager, LPCSTR Name, DWORD Access)
{
	(void)Access;
	return ntmm_open_service(Manager, Name, NULL);
}

static inline SC_HANDLE OpenServiceW(SC_HANDLE Manager, const wchar_t *Name, DWORD Access)
{
	char *name = ntmm_narrow_or_null(Name);
	SC_HANDLE service = OpenServiceA(Manager, name, Access);

	free(name);
	return service;
}

/*
 * A service is a driver that starts on demand and depends on no other.  Shown only describes it.
 * Errors, Group and Tag concern a start at boot, and a driver has no Account or Password.
 */
static inline SC_HANDLE CreateServiceA(SC_HANDLE Manager, LPCSTR Name, const void *Shown,
				       DWORD Access, DWORD Type, DWORD Start, DWORD Errors,
				       LPCSTR File, const void *Group, LPDWORD Tag,
				       LPCSTR Dependencies, const void *Account,
				       const void *Password)
{
	(void)Shown, (void)Access, (void)Errors, (void)Group, (void)Account, (void)Password;
	if (Type != SERVICE_KERNEL_DRIVER || Start != SERVICE_DEMAND_START || !File ||
	    (Dependencies && *Dependencies)) {
		ntmm_fail(EOPNOTSUPP);
		return NULL;
	}
	if (Tag)
		*Tag = 0;
	return ntmm_open_service(Manager, Name, File);
}

static inline SC_HANDLE CreateServiceW(SC_HANDLE Manager, const wchar_t *Name, const void *Shown,
				       DWORD Access, DWORD Type, DWORD Start, DWORD Errors,
				       const wchar_t *File, const void *Group, LPDWORD Tag,
				       const wchar_t *Dependencies, const void *Account,
				       const void *Password)
{
	char *name = ntmm_narrow_or_null(Name), *file = ntmm_narrow_or_null(File);
	char *first_dependency = ntmm_narrow_or_null(Dependencies);
	SC_HANDLE service = CreateServiceA(Manager, name, Shown, Access, Type, Start, Errors, file,
					   Group, Tag, first_dependency, Account, Password);

	free(name);
	free(file);
	free(first_dependency);
	return service;
}

/* The little-endian number of @size bytes at @offset in a file, or 0. */
static inline ULONGLONG ntmm_number_at(int fd, ULONGLONG offset, size_t size)
{
	ULONGLONG number = 0;

	return pread(fd, &number, size, offset) == (ssize_t)size ? number : 0;
}

/* Find "name=" among the strings of a module's ELF section .modinfo. */
static inline BOOL ntmm_read_module_name(int fd, char name[64])
{
	enum { TABLE = 40, COUNT = 60, NAMES = 62, ENTRY = 64, START = 24, SIZE = 32 };
	ULONGLONG table = ntmm_number_at(fd, TABLE, 8), count = ntmm_number_at(fd, COUNT, 2);
	ULONGLONG names_entry = table + ntmm_number_at(fd, NAMES, 2) * ENTRY;
	ULONGLONG names = ntmm_number_at(fd, names_entry + START, 8);
	char text[69] = "";

	for (ULONGLONG entry = table; entry < table + count * ENTRY; entry += ENTRY) {
		ULONGLONG at = ntmm_number_at(fd, entry + START, 8);
		ULONGLONG end = at + ntmm_number_at(fd, entry + SIZE, 8);

		if (pread(fd, text, sizeof(text) - 1, names + ntmm_number_at(fd, entry, 4)) <= 0 ||
		    strcmp(text, ".modinfo"))
			continue;
		while (at < end && pread(fd, text, sizeof(text) - 1, at) > 0) {
			if (!strncmp(text, "name=", 5))
				return !!memcpy(name, text + 5, 64);
			at += strlen(text) + 1;
		}
	}
	return FALSE;
}

/* The module's name.  A copy may be called anything, so the file's name is only the fallback. */
static inline const char *ntmm_module_of(SC_HANDLE service, char name[64])
{
	const char *file = strrchr(service->file, '/');
	int fd = open(service->file, O_RDONLY | O_CLOEXEC);
	BOOL found = ntmm_read_module_name(fd, name);

	close(fd);
	if (found)
		return name;
	file = file ? file + 1 : service->file;
	snprintf(name, 64, "%.*s", (int)strcspn(file, "."), file);
	for (char *dash = name; (dash = strchr(dash, '-'));)
		*dash = '_';
	return name;
}

static inline BOOL QueryServiceStatus(SC_HANDLE Service, LPSERVICE_STATUS Status)
{
	char name[64], path[96];

	if (!Service || !*Service->link)
		return ntmm_fail(EBADF);
	snprintf(path, sizeof(path), "/sys/module/%s/initstate", ntmm_module_of(Service, name));
	memset(Status, 0, sizeof(*Status));
	Status->dwServiceType = SERVICE_KERNEL_DRIVER;
	Status->dwCurrentState = access(path, F_OK) ? SERVICE_STOPPED : SERVICE_RUNNING;
	if (Status->dwCurrentState == SERVICE_RUNNING)
		Status->dwControlsAccepted = SERVICE_ACCEPT_STOP;
	return TRUE;
}

/* A driver gets no arguments, on Windows either. */
static inline BOOL StartServiceA(SC_HANDLE Service, DWORD Count, const void *Arguments)
{
	int fd = Service ? open(Service->file, O_RDONLY | O_CLOEXEC) : (errno = EBADF, -1), err;

	(void)Count;
	(void)Arguments;
	if (fd < 0)
		return ntmm_fail(errno);
	err = syscall(SYS_finit_module, fd, "", 0) ? errno : 0;
	close(fd);
	if (err == EEXIST || err == ENOENT)
		return ntmm_fail_with(err == EEXIST ? ERROR_SERVICE_ALREADY_RUNNING :
						      ERROR_PROC_NOT_FOUND);
	return !err || ntmm_fail(err);
}

static inline BOOL ControlService(SC_HANDLE Service, DWORD Control, LPSERVICE_STATUS Status)
{
	char name[64];

	if (!QueryServiceStatus(Service, Status))
		return FALSE;
	if (Status->dwCurrentState == SERVICE_STOPPED)
		return ntmm_fail_with(ERROR_SERVICE_NOT_ACTIVE);
	if (Control != SERVICE_CONTROL_STOP)
		return Control == SERVICE_CONTROL_INTERROGATE ||
		       ntmm_fail_with(ERROR_INVALID_SERVICE_CONTROL);
	if (syscall(SYS_delete_module, ntmm_module_of(Service, name), O_NONBLOCK))
		return ntmm_fail(errno == EWOULDBLOCK ? EBUSY : errno);
	return QueryServiceStatus(Service, Status);
}

static inline BOOL DeleteService(SC_HANDLE Service)
{
	if (!Service || !*Service->link)
		return ntmm_fail(EBADF);
	return !unlink(Service->link) ||
	       (errno == ENOENT ? ntmm_fail_with(ERROR_SERVICE_MARKED_FOR_DELETE) :
		ntmm_fail(errno));
}

#define StartServiceW	StartServiceA
#define OpenSCManager	NTMM_AW(OpenSCManager)
#define StartService	StartServiceA
#define OpenService	NTMM_AW(OpenService)
#define CreateService	NTMM_AW(CreateService)

#endif
