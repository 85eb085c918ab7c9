/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Enough of Win32 for the program that talks to a driver.  Add this folder to its include path.
 * A handle is a file descriptor, with a flag or two above it.
 */
#ifndef NTMM_WINDOWS_H
#define NTMM_WINDOWS_H

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <strings.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "ntmm_format.h"
#include "ntmm_ioctl.h"
#include "winioctl.h"

#ifdef NTMM_PROGRAM_CC
#include <_mingw.h>
#include <sdkddkver.h>
#include <mingw/winerror.h>
#endif

#define INVALID_HANDLE_VALUE	((HANDLE)(LONG_PTR)-1)
#define GENERIC_READ		0x80000000
#define GENERIC_WRITE		0x40000000
#define GENERIC_ALL		0x10000000
#define GENERIC_EXECUTE		0x20000000
#define MAXIMUM_ALLOWED		0x02000000
#define READ_CONTROL		0x00020000
#define FILE_READ_EA		0x8
#define FILE_EXECUTE		0x20
#define FILE_READ_ATTRIBUTES	0x80
#define SYNCHRONIZE		0x00100000
#define EVENT_MODIFY_STATE	0x2
#define EVENT_ALL_ACCESS	0x001F0003
#define FILE_SHARE_READ		0x1
#define FILE_SHARE_WRITE	0x2
#define FILE_SHARE_DELETE	0x4
#define CREATE_NEW		1
#define CREATE_ALWAYS		2
#define OPEN_EXISTING		3
#define OPEN_ALWAYS		4
#define TRUNCATE_EXISTING	5
#define FILE_ATTRIBUTE_SYSTEM	0x4
#define FILE_ATTRIBUTE_NORMAL	0x80
#define FILE_FLAG_OVERLAPPED	0x40000000
#define FILE_FLAG_WRITE_THROUGH	0x80000000
#define FILE_FLAG_NO_BUFFERING	0x20000000
#define INFINITE		0xFFFFFFFF
#define WAIT_OBJECT_0		0
#define WAIT_TIMEOUT		258
#define WAIT_FAILED		0xFFFFFFFF
#define STATUS_PENDING		0x103

#define GetCurrentProcess()	((HANDLE)(LONG_PTR)-1)

#define NTMM_IS_ERROR(Status)	((DWORD)(Status) >> 30 == 3)

#define NTMM_OVERLAPPED_HANDLE	0x20000000
/* Of a file of Linux's, and no device. */
#define NTMM_FILE_HANDLE	0x10000000

typedef struct _OVERLAPPED {
	DWORD InternalHigh;		/* these two are a struct ntmm_result */
	DWORD Internal;
	DWORD Offset;
	DWORD OffsetHigh;
	HANDLE hEvent;
} OVERLAPPED, *LPOVERLAPPED;

typedef struct _SECURITY_ATTRIBUTES {
	DWORD nLength;
	LPVOID lpSecurityDescriptor;
	BOOL bInheritHandle;
} SECURITY_ATTRIBUTES, *LPSECURITY_ATTRIBUTES;

static inline int ntmm_descriptor(HANDLE handle)
{
	int flags = NTMM_MANUAL_RESET | NTMM_OVERLAPPED_HANDLE | NTMM_FILE_HANDLE;

	return handle ? (int)(LONG_PTR)handle & ~flags : -1;
}

/* Descriptors that were last seen to be a driver's nodes.  Any of them gives exact waits. */
#define NTMM_KNOWN_NODES 64
NTMM_SHARED int ntmm_known_nodes[NTMM_KNOWN_NODES];

static inline void ntmm_note_node(HANDLE handle)
{
	int fd = ntmm_descriptor(handle);

	for (int i = 0; fd > 0 && i < NTMM_KNOWN_NODES; i++) {
		int *slot = &ntmm_known_nodes[(fd + i) % NTMM_KNOWN_NODES];

		if (__atomic_load_n(slot, __ATOMIC_RELAXED) == fd ||
		    __sync_bool_compare_and_swap(slot, 0, fd))
			return;
	}
}

static inline void ntmm_forget_node(int fd)
{
	for (int i = 0; fd > 0 && i < NTMM_KNOWN_NODES; i++)
		if (__atomic_load_n(&ntmm_known_nodes[i], __ATOMIC_RELAXED) == fd)
			__sync_bool_compare_and_swap(&ntmm_known_nodes[i], fd, 0);
}

/* Descriptor 0 would be NULL. */
static inline HANDLE ntmm_handle(int fd, BOOL inherit, int flags)
{
	int copy = fd < 0 ? fd : fcntl(fd, inherit ? F_DUPFD : F_DUPFD_CLOEXEC, 3);

	if (copy < 0)
		ntmm_fail(errno);
	if (fd >= 0)
		close(fd);
	return copy < 0 ? NULL : (HANDLE)(LONG_PTR)(copy | flags);
}

/* Whether the node @entry, which has %XX for some bytes, is @name in any letter case. */
static inline BOOL ntmm_is_named(const char *entry, const char *name)
{
	unsigned int escaped;

	for (; *entry && *name; name++) {
		if (*entry == '%' && sscanf(entry + 1, "%2x", &escaped) == 1 && entry[2]) {
			if (escaped != (BYTE)*name)
				return FALSE;
			entry += 3;
		} else if (strncasecmp(entry++, name, 1)) {
			return FALSE;
		}
	}
	return !*entry && !*name;
}

static inline int ntmm_open_node(const char *folder, const char *name, int flags)
{
	DIR *nodes = opendir(folder);
	int fd = -1, err = ENOENT;
	struct dirent *entry;

	if (!nodes)
		return -1;
	if (!strncasecmp(name, "Global\\", 7))
		name += 7;
	do {
		entry = readdir(nodes);
	} while (entry && (*entry->d_name == '.' || !ntmm_is_named(entry->d_name, name)));
	if (entry) {
		fd = openat(dirfd(nodes), entry->d_name, flags | O_CLOEXEC);
		err = errno;
	}
	closedir(nodes);
	errno = err;
	return fd;
}

/* As UTF-8, cut where no node's name could be so long. */
static inline const char *ntmm_narrow(char to[256], const wchar_t *from)
{
	char *whole = ntmm_to_utf8(from, 255);

	snprintf(to, 256, "%s", whole ? whole : "");
	free(whole);
	return to;
}

/* Only a driver can make a named event. */
static inline HANDLE OpenEventA(DWORD Access, BOOL Inherit, LPCSTR Name)
{
	int fd = ntmm_open_node("/dev/" NTMM_EVENT_FOLDER, Name,
				Access & (EVENT_MODIFY_STATE | GENERIC_ALL) ? O_RDWR : O_RDONLY);
	BOOL manual = fd >= 0 && ioctl(fd, NTMM_IS_MANUAL_RESET) > 0;
	HANDLE handle = ntmm_handle(fd, Inherit, manual ? NTMM_MANUAL_RESET : 0);

	ntmm_note_node(handle);
	return handle;
}

static inline HANDLE OpenEventW(DWORD Access, BOOL Inherit, const wchar_t *Name)
{
	char name[256];

	return OpenEventA(Access, Inherit, ntmm_narrow(name, Name));
}

static inline HANDLE CreateEventA(LPSECURITY_ATTRIBUTES Security, BOOL Manual, BOOL Set,
				  LPCSTR Name)
{
	BOOL inherit = Security && Security->bInheritHandle;
	HANDLE existing;

	if (!Name)
		return ntmm_handle(eventfd(!!Set, EFD_NONBLOCK | EFD_CLOEXEC), inherit,
				   Manual ? NTMM_MANUAL_RESET : 0);
	existing = OpenEventA(EVENT_ALL_ACCESS, inherit, Name);
	if (existing || GetLastError() == ERROR_FILE_NOT_FOUND)
		SetLastError(existing ? ERROR_ALREADY_EXISTS : ERROR_NOT_SUPPORTED);
	return existing;
}

static inline HANDLE CreateEventW(LPSECURITY_ATTRIBUTES Security, BOOL Manual, BOOL Set,
				  const wchar_t *Name)
{
	char name[256];

	return CreateEventA(Security, Manual, Set, Name ? ntmm_narrow(name, Name) : NULL);
}

static inline BOOL SetEvent(HANDLE Event)
{
	return !eventfd_write(ntmm_descriptor(Event), 1) || ntmm_fail(errno);
}

static inline BOOL ResetEvent(HANDLE Event)
{
	eventfd_t count;

	return !eventfd_read(ntmm_descriptor(Event), &count) || errno == EAGAIN || ntmm_fail(errno);
}

static inline ULONGLONG GetTickCount64(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000ULL + now.tv_nsec / 1000000;
}

static inline void Sleep(DWORD Milliseconds)
{
	struct timespec left = { (time_t)(Milliseconds / 1000),
				 (long)(Milliseconds % 1000) * 1000000 };

	while (nanosleep(&left, &left) && errno == EINTR)
		continue;
}

static inline BOOL ntmm_outcome(DWORD status, DWORD information, LPDWORD bytes)
{
	if (bytes)
		*bytes = information;
	if (status != STATUS_PENDING)
		return (LONG)status >= 0 || ntmm_fail(status);
	SetLastError(ERROR_IO_PENDING);
	return FALSE;
}

static inline BOOL ntmm_file_request(int fd, struct ntmm_ioctl *asked)
{
	void *to = (void *)(ULONG_PTR)asked->output, *from = (void *)(ULONG_PTR)asked->input;
	ssize_t done = (errno = ENOTTY, -1);

	if (asked->offset >= 0 && lseek(fd, asked->offset, SEEK_SET) < 0)
		return FALSE;
	if (asked->operation == NTMM_READ_FILE)
		done = read(fd, to, asked->output_length);
	else if (asked->operation == NTMM_WRITE_FILE)
		done = write(fd, from, asked->input_length);
	asked->later = 0;
	asked->result.information = done;
	return done >= 0;
}

/* The request's end sets @event, if there is one. */
static inline BOOL ntmm_send(HANDLE file, struct ntmm_ioctl *asked, LPDWORD bytes,
			     LPOVERLAPPED overlapped, HANDLE event)
{
	asked->offset =
		overlapped ? (__s64)((__u64)overlapped->OffsetHigh << 32 | overlapped->Offset) : -1;
	asked->event = ntmm_descriptor(event);
	if ((LONG_PTR)file & NTMM_OVERLAPPED_HANDLE)
		asked->later = (ULONG_PTR)overlapped;
	if ((LONG_PTR)file & NTMM_FILE_HANDLE ? !ntmm_file_request(ntmm_descriptor(file), asked) :
						ioctl(ntmm_descriptor(file), NTMM_IOCTL, asked))
		return ntmm_fail(errno);
	if (!((LONG_PTR)file & NTMM_FILE_HANDLE))
		ntmm_note_node(file);
	if (overlapped && asked->result.status != STATUS_PENDING)
		memcpy(overlapped, &asked->result, sizeof(asked->result));
	/* As on Windows, an error leaves the event and the count of bytes as they are. */
	if (NTMM_IS_ERROR(asked->result.status))
		return ntmm_fail(asked->result.status);
	if (event && !asked->later)
		SetEvent(event);
	return ntmm_outcome(asked->result.status, asked->result.information, bytes);
}

/* Only ntmm-program-cc has completion ports, in win32/ports.h. */
#ifdef NTMM_PROGRAM_CC
static inline BOOL ntmm_send_overlapped(HANDLE file, struct ntmm_ioctl *asked, LPDWORD bytes,
					LPOVERLAPPED overlapped);
#else
#define ntmm_send_overlapped(file, asked, bytes, overlapped) \
	ntmm_send(file, asked, bytes, overlapped, (overlapped)->hEvent)
#define ntmm_save_result(file, overlapped)	((void)(file), FALSE)
#define ntmm_unbind(handle)			((void)0)
#endif

static inline BOOL ntmm_request(HANDLE file, struct ntmm_ioctl *asked, LPDWORD bytes,
				LPOVERLAPPED overlapped)
{
	if (!overlapped)
		return ntmm_send(file, asked, bytes, NULL, NULL);
	if (overlapped->hEvent && !ResetEvent(overlapped->hEvent))
		return FALSE;
	return ntmm_send_overlapped(file, asked, bytes, overlapped);
}

static inline struct ntmm_ioctl ntmm_asking(enum ntmm_operation operation, DWORD code,
					    LPCVOID input, DWORD input_length, LPVOID output,
					    DWORD output_length)
{
	struct ntmm_ioctl asked = { (__u32)operation,
				    code,
				    (ULONG_PTR)input,
				    (ULONG_PTR)output,
				    input_length,
				    output_length,
				    0,
				    0,
				    -1,
				    0,
				    { 0, 0 } };

	return asked;
}

static inline BOOL DeviceIoControl(HANDLE File, DWORD Code, LPVOID Input, DWORD InputLength,
				   LPVOID Output, DWORD OutputLength, LPDWORD Returned,
				   LPOVERLAPPED Overlapped)
{
	struct ntmm_ioctl asked = ntmm_asking(NTMM_CONTROL, Code, Input, Input ? InputLength : 0,
					      Output, Output ? OutputLength : 0);

	if (Code >> 16 == FILE_DEVICE_FILE_SYSTEM)
		asked.operation = NTMM_FILE_SYSTEM_CONTROL;
	/* Windows passes these as they are, and some drivers take them for numbers. */
	if ((Code & 3) == METHOD_NEITHER) {
		asked.input_length = InputLength;
		asked.output_length = OutputLength;
	}
	return ntmm_request(File, &asked, Returned, Overlapped);
}

static inline BOOL ReadFile(HANDLE File, LPVOID Buffer, DWORD Length, LPDWORD Read,
			    LPOVERLAPPED Overlapped)
{
	struct ntmm_ioctl asked = ntmm_asking(NTMM_READ_FILE, 0, NULL, 0, Buffer, Length);

	if (Read)
		*Read = 0;
	return ntmm_request(File, &asked, Read, Overlapped) ||
	       (!Overlapped && GetLastError() == ERROR_HANDLE_EOF);
}

static inline BOOL WriteFile(HANDLE File, LPCVOID Buffer, DWORD Length, LPDWORD Written,
			     LPOVERLAPPED Overlapped)
{
	struct ntmm_ioctl asked = ntmm_asking(NTMM_WRITE_FILE, 0, Buffer, Length, NULL, 0);

	if (Written)
		*Written = 0;
	return ntmm_request(File, &asked, Written, Overlapped);
}

#define HasOverlappedIoCompleted(Overlapped) \
	(__atomic_load_n(&(Overlapped)->Internal, __ATOMIC_ACQUIRE) != STATUS_PENDING)

#ifdef NTMM_PROGRAM_CC
#include "win32/exceptions.h"
#endif
#include "ntmm_files.h"
#include "ntmm_threads.h"
#include "ntmm_services.h"

/* A program that plain cc builds may have its own versions of these. */
#ifdef NTMM_PROGRAM_CC
#include "win32/basics.h"
#include "win32/strings.h"
#include "win32/guids.h"
#include "win32/ports.h"
#include "win32/console.h"
#include "win32/virtual.h"
#include "win32/heap.h"
#include "win32/install.h"
#include "win32/messages.h"
#include "win32/system.h"
#include "win32/processors.h"
#endif

/* The routine runs in this thread, in its next alertable wait.  hEvent is the program's to use. */
static inline BOOL ntmm_request_with_apc(HANDLE file, struct ntmm_ioctl asked,
					 LPOVERLAPPED overlapped,
					 LPOVERLAPPED_COMPLETION_ROUTINE routine)
{
	struct ntmm_apc *apc, **last = &ntmm_apcs;
	HANDLE own = overlapped->hEvent;
	BOOL started;

	/* As on Windows, a file that has a completion port can have no routine. */
	if (ntmm_save_result(file, overlapped))
		return ntmm_fail(EINVAL);
	apc = (struct ntmm_apc *)calloc(1, sizeof(*apc));
	if (!ntmm_apc_event)
		ntmm_apc_event = CreateEventA(NULL, TRUE, FALSE, NULL);
	overlapped->hEvent = ntmm_apc_event;
	started = apc && ntmm_apc_event ? ntmm_request(file, &asked, NULL, overlapped) ||
					  GetLastError() == ERROR_IO_PENDING : ntmm_fail(ENOMEM);
	overlapped->hEvent = own;
	if (!started) {
		free(apc);
		return FALSE;
	}
	apc->overlapped = overlapped;
	apc->routine = routine;
	while (*last)
		last = &(*last)->next;
	*last = apc;
	SetLastError(ERROR_SUCCESS);
	return TRUE;
}

static inline BOOL ReadFileEx(HANDLE File, LPVOID Buffer, DWORD Length, LPOVERLAPPED Overlapped,
			      LPOVERLAPPED_COMPLETION_ROUTINE Routine)
{
	return ntmm_request_with_apc(File, ntmm_asking(NTMM_READ_FILE, 0, NULL, 0, Buffer, Length),
				     Overlapped, Routine);
}

static inline BOOL WriteFileEx(HANDLE File, LPCVOID Buffer, DWORD Length, LPOVERLAPPED Overlapped,
			       LPOVERLAPPED_COMPLETION_ROUTINE Routine)
{
	return ntmm_request_with_apc(File, ntmm_asking(NTMM_WRITE_FILE, 0, Buffer, Length, NULL, 0),
				     Overlapped, Routine);
}

static inline BOOL GetOverlappedResult(HANDLE File, LPOVERLAPPED Overlapped, LPDWORD Bytes,
				       BOOL Wait)
{
	while (!HasOverlappedIoCompleted(Overlapped)) {
		if (!Wait) {
			SetLastError(ERROR_IO_INCOMPLETE);
			return FALSE;
		}
		if (!Overlapped->hEvent)
			Sleep(1);
		else if (WaitForSingleObject(Overlapped->hEvent, 100) == WAIT_FAILED)
			return FALSE;
	}
	(void)ntmm_save_result(File, Overlapped);
	return ntmm_outcome(Overlapped->Internal, Overlapped->InternalHigh, Bytes);
}

static inline BOOL ntmm_cancel(HANDLE file, DWORD whose, LPOVERLAPPED overlapped)
{
	struct ntmm_ioctl asked = ntmm_asking(NTMM_CANCEL, whose, NULL, 0, NULL, 0);

	asked.later = (ULONG_PTR)overlapped;
	if (ioctl(ntmm_descriptor(file), NTMM_IOCTL, &asked))
		return ntmm_fail(errno);
	return ntmm_outcome(asked.result.status, 0, NULL);
}

static inline BOOL CancelIoEx(HANDLE File, LPOVERLAPPED Overlapped)
{
	return ntmm_cancel(File, 0, Overlapped);
}

static inline BOOL CancelIo(HANDLE File)
{
	return ntmm_cancel(File, NTMM_THIS_THREAD, NULL) || GetLastError() == ERROR_NOT_FOUND;
}

/* A child may keep the file open, and so put off the cleanup that would cancel the requests. */
static inline BOOL CloseHandle(HANDLE Handle)
{
	struct ntmm_thread *thread = ntmm_thread_of(Handle, TRUE);
	DWORD error = GetLastError();

	if (thread)
		ntmm_thread_put(thread);
	CancelIoEx(Handle, NULL);
	ntmm_unbind(Handle);
	ntmm_forget_node(ntmm_descriptor(Handle));
	SetLastError(error);
	return !close(ntmm_descriptor(Handle)) || ntmm_fail(errno);
}

static inline BOOL QueryPerformanceCounter(PLARGE_INTEGER Count)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	Count->QuadPart = now.tv_sec * 10000000LL + now.tv_nsec / 100;
	return TRUE;
}

static inline BOOL QueryPerformanceFrequency(PLARGE_INTEGER Frequency)
{
	Frequency->QuadPart = 10000000;
	return TRUE;
}

#define GetTickCount()		((DWORD)GetTickCount64())
#define GetCurrentProcessId()	((DWORD)getpid())
#define ExitProcess(Code)	exit(Code)
#define CreateFile		NTMM_AW(CreateFile)
#define CreateEvent		NTMM_AW(CreateEvent)
#define OpenEvent		NTMM_AW(OpenEvent)

#endif
