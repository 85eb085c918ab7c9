/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * WPP's in-flight recorder.  Every trace message goes to the kernel's log, which is thus the one
 * recorder that all handles stand for.  It has its own size, and always has time stamps.
 */
#ifndef NTMM_MSVC_WPPRECORDER_H
#define NTMM_MSVC_WPPRECORDER_H

#include <wdm.h>

#define RECORDER_LOG_DEFAULT_BUFFER_SIZE	1024
#define RECORDER_LOG_DEFAULT_ERR_PARTITION_SIZE	200
#define RECORDER_LOG_IDENTIFIER_MAX_CHARS	16

DECLARE_HANDLE(RECORDER_LOG);

typedef enum _WPP_RECORDER_TRI_STATE {
	WppRecorderFalse,
	WppRecorderTrue,
	WppRecorderUseDefault
} WPP_RECORDER_TRI_STATE;

typedef struct _RECORDER_CONFIGURE_PARAMS {
	ULONG Size;
	BOOLEAN CreateDefaultLog;
	WPP_RECORDER_TRI_STATE UseTimeStamp, PreciseTimeStamp;
} RECORDER_CONFIGURE_PARAMS, *PRECORDER_CONFIGURE_PARAMS;

typedef struct _RECORDER_LOG_CREATE_PARAMS {
	ULONG Size, LogTag, TotalBufferSize, ErrorPartitionSize;
	ULONG_PTR LogIdentifierAppendValue;
	BOOLEAN LogIdentifierAppendValueSet;
	ULONG LogIdentifierSize;
	CHAR LogIdentifier[RECORDER_LOG_IDENTIFIER_MAX_CHARS];
	WPP_RECORDER_TRI_STATE UseTimeStamp, PreciseTimeStamp;
} RECORDER_LOG_CREATE_PARAMS, *PRECORDER_LOG_CREATE_PARAMS;

static inline void RECORDER_CONFIGURE_PARAMS_INIT(PRECORDER_CONFIGURE_PARAMS Params)
{
	Params->Size = sizeof(*Params);
	Params->CreateDefaultLog = TRUE;
	Params->UseTimeStamp = Params->PreciseTimeStamp = WppRecorderUseDefault;
}

static inline void RECORDER_LOG_CREATE_PARAMS_INIT(PRECORDER_LOG_CREATE_PARAMS Params, PCSTR Name)
{
	int At;

	RtlZeroMemory(Params, sizeof(*Params));
	Params->Size = sizeof(*Params);
	Params->TotalBufferSize = RECORDER_LOG_DEFAULT_BUFFER_SIZE;
	Params->ErrorPartitionSize = RECORDER_LOG_DEFAULT_ERR_PARTITION_SIZE;
	Params->LogIdentifierSize = RECORDER_LOG_IDENTIFIER_MAX_CHARS;
	for (At = 0; Name && Name[At] && At < RECORDER_LOG_IDENTIFIER_MAX_CHARS - 1; At++)
		Params->LogIdentifier[At] = Name[At];
	Params->UseTimeStamp = Params->PreciseTimeStamp = WppRecorderUseDefault;
}

static inline void
RECORDER_LOG_CREATE_PARAMS_INIT_APPEND_POINTER(PRECORDER_LOG_CREATE_PARAMS Params, PCSTR Name,
					       PVOID Pointer)
{
	RECORDER_LOG_CREATE_PARAMS_INIT(Params, Name);
	Params->LogIdentifierAppendValue = (ULONG_PTR)Pointer;
	Params->LogIdentifierAppendValueSet = TRUE;
}

static inline RECORDER_LOG WppRecorderLogGetDefault(void)
{
	return (RECORDER_LOG)1;
}

static inline BOOLEAN WppRecorderIsDefaultLogAvailable(void)
{
	return TRUE;
}

static inline NTSTATUS WppRecorderLogCreate(PRECORDER_LOG_CREATE_PARAMS Params, RECORDER_LOG *Log)
{
	*Log = WppRecorderLogGetDefault();
	return STATUS_SUCCESS;
}

static inline void WppRecorderConfigure(PRECORDER_CONFIGURE_PARAMS Params)
{
}

static inline void WppRecorderLogSetIdentifier(RECORDER_LOG Log, PCSTR Name)
{
}

static inline void WppRecorderLogDelete(RECORDER_LOG Log)
{
}

#endif
