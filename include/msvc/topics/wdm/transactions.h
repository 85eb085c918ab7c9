/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The kernel's transaction manager. */

typedef struct _KTRANSACTION KTRANSACTION, *PKTRANSACTION, *PRKTRANSACTION;
typedef struct _KENLISTMENT KENLISTMENT, *PKENLISTMENT, *PRKENLISTMENT;
typedef struct _KRESOURCEMANAGER KRESOURCEMANAGER, *PKRESOURCEMANAGER, *PRKRESOURCEMANAGER;
typedef struct _KTM KTM, *PKTM, *PRKTM;
typedef GUID UOW, *PUOW;
typedef NTSTATUS (*PTM_RM_NOTIFICATION)(PKENLISTMENT Enlistment, PVOID RMContext,
					PVOID TransactionContext, ULONG Notification,
					PLARGE_INTEGER TmVirtualClock, ULONG ArgumentLength,
					PVOID Argument);

NTSTATUS TmCommitComplete(PKENLISTMENT Enlistment, PLARGE_INTEGER TmVirtualClock);
NTSTATUS TmCommitEnlistment(PKENLISTMENT Enlistment, PLARGE_INTEGER TmVirtualClock);
NTSTATUS TmCommitTransaction(PKTRANSACTION Transaction, BOOLEAN Wait);
NTSTATUS TmCreateEnlistment(PHANDLE EnlistmentHandle, KPROCESSOR_MODE PreviousMode,
			    ACCESS_MASK DesiredAccess, POBJECT_ATTRIBUTES ObjectAttributes,
			    PRKRESOURCEMANAGER ResourceManager, PKTRANSACTION Transaction,
			    ULONG CreateOptions, NOTIFICATION_MASK NotificationMask,
			    PVOID EnlistmentKey);
NTSTATUS TmDereferenceEnlistmentKey(PKENLISTMENT Enlistment, PBOOLEAN LastReference);
NTSTATUS TmEnableCallbacks(PKRESOURCEMANAGER ResourceManager, PTM_RM_NOTIFICATION CallbackRoutine,
			   PVOID RMKey);
void TmGetTransactionId(PKTRANSACTION Transaction, PUOW TransactionId);
NTSTATUS TmInitializeTransactionManager(PRKTM TransactionManager, PCUNICODE_STRING LogFileName,
					PGUID TmId, ULONG CreateOptions);
BOOLEAN TmIsTransactionActive(PKTRANSACTION Transaction);
NTSTATUS TmPrepareComplete(PKENLISTMENT Enlistment, PLARGE_INTEGER TmVirtualClock);
NTSTATUS TmPrepareEnlistment(PKENLISTMENT Enlistment, PLARGE_INTEGER TmVirtualClock);
NTSTATUS TmPrePrepareComplete(PKENLISTMENT Enlistment, PLARGE_INTEGER TmVirtualClock);
NTSTATUS TmPrePrepareEnlistment(PKENLISTMENT Enlistment, PLARGE_INTEGER TmVirtualClock);
NTSTATUS TmReadOnlyEnlistment(PKENLISTMENT Enlistment, PLARGE_INTEGER TmVirtualClock);
NTSTATUS TmRecoverEnlistment(PKENLISTMENT Enlistment, PVOID EnlistmentKey);
NTSTATUS TmRecoverResourceManager(PKRESOURCEMANAGER ResourceManager);
NTSTATUS TmRecoverTransactionManager(PKTM Tm, PLARGE_INTEGER TargetVirtualClock);
NTSTATUS TmReferenceEnlistmentKey(PKENLISTMENT Enlistment, PVOID *Key);
NTSTATUS TmRenameTransactionManager(PUNICODE_STRING LogFileName,
				    LPGUID ExistingTransactionManagerGuid);
NTSTATUS TmRequestOutcomeEnlistment(PKENLISTMENT Enlistment, PLARGE_INTEGER TmVirtualClock);
NTSTATUS TmRollbackComplete(PKENLISTMENT Enlistment, PLARGE_INTEGER TmVirtualClock);
NTSTATUS TmRollbackEnlistment(PKENLISTMENT Enlistment, PLARGE_INTEGER TmVirtualClock);
NTSTATUS TmRollbackTransaction(PKTRANSACTION Transaction, BOOLEAN Wait);
NTSTATUS TmSinglePhaseReject(PKENLISTMENT Enlistment, PLARGE_INTEGER TmVirtualClock);
