/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Silos, which are Windows' containers. */

typedef struct _EJOB *PEJOB, *PESILO;
typedef struct _SILO_MONITOR *PSILO_MONITOR;
typedef void (*SILO_CONTEXT_CLEANUP_CALLBACK)(PVOID SiloContext);
typedef NTSTATUS (*SILO_MONITOR_CREATE_CALLBACK)(PESILO Silo);
typedef void (*SILO_MONITOR_TERMINATE_CALLBACK)(PESILO Silo);

typedef struct _SILO_MONITOR_REGISTRATION {
	UCHAR Version;
	BOOLEAN MonitorHost, MonitorExistingSilos;
	UCHAR Reserved[5];
	union { PUNICODE_STRING DriverObjectName, ComponentName; };
	SILO_MONITOR_CREATE_CALLBACK CreateCallback;
	SILO_MONITOR_TERMINATE_CALLBACK TerminateCallback;
} SILO_MONITOR_REGISTRATION, *PSILO_MONITOR_REGISTRATION;

typedef struct _IO_FOEXT_SILO_PARAMETERS {
	ULONG Length;
	union {
		struct { ULONG HasHardReference:1, SpareFlags:31; };
		ULONG Flags;
	};
	PESILO SiloContext;
} IO_FOEXT_SILO_PARAMETERS, *PIO_FOEXT_SILO_PARAMETERS;

GUID *PsGetSiloContainerId(PESILO Silo);
PESILO PsGetThreadServerSilo(PETHREAD Thread);
NTSTATUS PsAllocSiloContextSlot(ULONG_PTR Reserved, ULONG *ReturnedContextSlot);
PESILO PsAttachSiloToCurrentThread(PESILO Silo);
NTSTATUS PsCreateSiloContext(PESILO Silo, ULONG Size, POOL_TYPE PoolType,
			     SILO_CONTEXT_CLEANUP_CALLBACK ContextCleanupCallback,
			     PVOID *ReturnedSiloContext);
void PsDereferenceSiloContext(PVOID SiloContext);
void PsDetachSiloFromCurrentThread(PESILO PreviousSilo);
NTSTATUS PsFreeSiloContextSlot(ULONG ContextSlot);
PESILO PsGetCurrentServerSilo(void);
PESILO PsGetCurrentSilo(void);
PESILO PsGetEffectiveServerSilo(PESILO Silo);
PESILO PsGetHostSilo(void);
NTSTATUS PsGetJobServerSilo(PEJOB Job, PESILO *ServerSilo);
NTSTATUS PsGetJobSilo(PEJOB Job, PESILO *Silo);
PESILO PsGetParentSilo(PEJOB Job);
NTSTATUS PsGetPermanentSiloContext(PESILO Silo, ULONG ContextSlot, PVOID *ReturnedSiloContext);
ULONG PsGetServerSiloActiveConsoleId(PESILO Silo);
NTSTATUS PsGetSiloContext(PESILO Silo, ULONG ContextSlot, PVOID *ReturnedSiloContext);
ULONG PsGetSiloMonitorContextSlot(PSILO_MONITOR Monitor);
NTSTATUS PsInsertPermanentSiloContext(PESILO Silo, ULONG ContextSlot, PVOID SiloContext);
NTSTATUS PsInsertSiloContext(PESILO Silo, ULONG ContextSlot, PVOID SiloContext);
BOOLEAN PsIsHostSilo(PESILO Silo);
NTSTATUS PsMakeSiloContextPermanent(PESILO Silo, ULONG ContextSlot);
void PsReferenceSiloContext(PVOID SiloContext);
NTSTATUS PsRegisterSiloMonitor(PSILO_MONITOR_REGISTRATION Registration,
			       PSILO_MONITOR *ReturnedMonitor);
NTSTATUS PsRemoveSiloContext(PESILO Silo, ULONG ContextSlot, PVOID *ReturnedSiloContext);
NTSTATUS PsReplaceSiloContext(PESILO Silo, ULONG ContextSlot, PVOID NewSiloContext,
			      PVOID *OldSiloContext);
NTSTATUS PsStartSiloMonitor(PSILO_MONITOR Monitor);
void PsTerminateServerSilo(PESILO ServerSilo, NTSTATUS ExistStatus);
void PsUnregisterSiloMonitor(PSILO_MONITOR Monitor);
PIO_FOEXT_SILO_PARAMETERS IoGetSiloParameters(PFILE_OBJECT FileObject);
