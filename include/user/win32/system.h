/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The machine's processors, memory and time. */
#ifndef NTMM_USER_WIN32_SYSTEM_H
#define NTMM_USER_WIN32_SYSTEM_H

#define PROCESSOR_ARCHITECTURE_INTEL	0
#define PROCESSOR_ARCHITECTURE_AMD64	9
#define PROCESSOR_AMD_X8664		8664

typedef struct _SYSTEM_INFO {
	union {
		DWORD dwOemId;
		struct {
			WORD wProcessorArchitecture;
			WORD wReserved;
		};
	};
	DWORD dwPageSize;
	LPVOID lpMinimumApplicationAddress;
	LPVOID lpMaximumApplicationAddress;
	DWORD_PTR dwActiveProcessorMask;
	DWORD dwNumberOfProcessors;
	DWORD dwProcessorType;
	DWORD dwAllocationGranularity;
	WORD wProcessorLevel;
	WORD wProcessorRevision;
} SYSTEM_INFO, *LPSYSTEM_INFO;

typedef struct _MEMORYSTATUSEX {
	DWORD dwLength;
	DWORD dwMemoryLoad;
	DWORDLONG ullTotalPhys;
	DWORDLONG ullAvailPhys;
	DWORDLONG ullTotalPageFile;
	DWORDLONG ullAvailPageFile;
	DWORDLONG ullTotalVirtual;
	DWORDLONG ullAvailVirtual;
	DWORDLONG ullAvailExtendedVirtual;
} MEMORYSTATUSEX, *LPMEMORYSTATUSEX;

typedef struct _SYSTEMTIME {
	WORD wYear, wMonth, wDayOfWeek, wDay, wHour, wMinute, wSecond, wMilliseconds;
} SYSTEMTIME, *PSYSTEMTIME, *LPSYSTEMTIME;

/* The number on the first line of a file in /proc that is called @name, or 0. */
static inline ULONGLONG ntmm_proc_number(const char *path, const char *name)
{
	FILE *file = fopen(path, "re");
	size_t length = strlen(name);
	ULONGLONG number = 0;
	char line[256];

	while (file && fgets(line, sizeof(line), file))
		if (!strncmp(line, name, length) && sscanf(line + length, " : %llu", &number) == 1)
			break;
	if (file)
		fclose(file);
	return number;
}

/* As on Windows, it tells of one group of processors: the first 64. */
static inline void GetSystemInfo(LPSYSTEM_INFO Info)
{
	FILE *online = fopen("/sys/devices/system/cpu/online", "re");
	unsigned int first, last;
	int found;

	memset(Info, 0, sizeof(*Info));
	while (online && (found = fscanf(online, "%u-%u", &first, &last)) > 0) {
		for (last = found > 1 ? last : first; first <= last && first < 64; first++)
			Info->dwActiveProcessorMask |= 1ULL << first;
		getc(online);
	}
	if (online)
		fclose(online);
	else
		sched_getaffinity(0, sizeof(DWORD_PTR), (cpu_set_t *)&Info->dwActiveProcessorMask);
	Info->dwNumberOfProcessors = __builtin_popcountll(Info->dwActiveProcessorMask);
	Info->wProcessorArchitecture = PROCESSOR_ARCHITECTURE_AMD64;
	Info->dwProcessorType = PROCESSOR_AMD_X8664;
	Info->wProcessorLevel = ntmm_proc_number("/proc/cpuinfo", "cpu family");
	Info->wProcessorRevision = ntmm_proc_number("/proc/cpuinfo", "model") << 8 |
				   ntmm_proc_number("/proc/cpuinfo", "stepping");
	Info->dwPageSize = NTMM_PAGE;
	Info->dwAllocationGranularity = NTMM_GRANULARITY;
	Info->lpMinimumApplicationAddress = (LPVOID)NTMM_GRANULARITY;
	Info->lpMaximumApplicationAddress = (LPVOID)(NTMM_ADDRESS_LIMIT - 1);
}

/* Windows' "page file" is all that can be committed, which is memory and swap together. */
static inline BOOL GlobalMemoryStatusEx(LPMEMORYSTATUSEX Status)
{
	const char *memory = "/proc/meminfo";
	ULONGLONG total = ntmm_proc_number(memory, "MemTotal") << 10;
	ULONGLONG available = ntmm_proc_number(memory, "MemAvailable") << 10;

	if (Status->dwLength != sizeof(*Status) || !total)
		return ntmm_fail(total ? EINVAL : ENOENT);
	Status->dwMemoryLoad = (total - available) * 100 / total;
	Status->ullTotalPhys = total;
	Status->ullAvailPhys = available;
	Status->ullTotalPageFile = total + (ntmm_proc_number(memory, "SwapTotal") << 10);
	Status->ullAvailPageFile = available + (ntmm_proc_number(memory, "SwapFree") << 10);
	Status->ullTotalVirtual = NTMM_ADDRESS_LIMIT - NTMM_GRANULARITY;
	Status->ullAvailVirtual =
		Status->ullTotalVirtual - (ntmm_proc_number("/proc/self/status", "VmSize") << 10);
	Status->ullAvailExtendedVirtual = 0;
	return TRUE;
}

static inline BOOL IsDebuggerPresent(void)
{
	return ntmm_proc_number("/proc/self/status", "TracerPid") != 0;
}

/* As on Windows, the text is seen only under a debugger. */
static inline void OutputDebugStringA(LPCSTR Text)
{
	if (IsDebuggerPresent())
		fputs(Text, stderr);
}

static inline void OutputDebugStringW(LPCWSTR Text)
{
	char *text = ntmm_to_utf8(Text, SIZE_MAX);

	OutputDebugStringA(text ?: "");
	free(text);
}

static inline void ntmm_time_of_day(LPSYSTEMTIME to, BOOL is_local)
{
	struct timespec now;
	struct tm parts;

	clock_gettime(CLOCK_REALTIME, &now);
	(is_local ? localtime_r : gmtime_r)(&now.tv_sec, &parts);
	to->wYear = parts.tm_year + 1900;
	to->wMonth = parts.tm_mon + 1;
	to->wDayOfWeek = parts.tm_wday;
	to->wDay = parts.tm_mday;
	to->wHour = parts.tm_hour;
	to->wMinute = parts.tm_min;
	to->wSecond = parts.tm_sec;
	to->wMilliseconds = now.tv_nsec / 1000000;
}

#define GetLocalTime(Time)	ntmm_time_of_day(Time, TRUE)
#define GetSystemTime(Time)	ntmm_time_of_day(Time, FALSE)
#define OutputDebugString	NTMM_AW(OutputDebugString)
#define GetNativeSystemInfo	GetSystemInfo

#endif
