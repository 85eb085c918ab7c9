/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Processes and threads: notifications, throttling and mitigations. */

typedef enum _PSCREATETHREADNOTIFYTYPE {
	PsCreateThreadNotifyNonSystem, PsCreateThreadNotifySubsystems = 1
} PSCREATETHREADNOTIFYTYPE, *PPSCREATETHREADNOTIFYTYPE;

typedef enum _SUBSYSTEM_INFORMATION_TYPE {
	SubsystemInformationTypeWin32, SubsystemInformationTypeWSL = 1, MaxSubsystemInformationType
} SUBSYSTEM_INFORMATION_TYPE, *PSUBSYSTEM_INFORMATION_TYPE;

typedef struct _POWER_THROTTLING_PROCESS_STATE {
	ULONG Version, ControlMask, StateMask;
} POWER_THROTTLING_PROCESS_STATE, *PPOWER_THROTTLING_PROCESS_STATE;

typedef struct _POWER_THROTTLING_THREAD_STATE {
	ULONG Version, ControlMask, StateMask;
} POWER_THROTTLING_THREAD_STATE, *PPOWER_THROTTLING_THREAD_STATE;

typedef struct _PROCESS_MEMBERSHIP_INFORMATION {
	ULONG ServerSiloId;
} PROCESS_MEMBERSHIP_INFORMATION, *PPROCESS_MEMBERSHIP_INFORMATION;

typedef enum _PROCESS_MITIGATION_POLICY {
	ProcessDEPPolicy, ProcessASLRPolicy, ProcessDynamicCodePolicy,
	ProcessStrictHandleCheckPolicy, ProcessSystemCallDisablePolicy,
	ProcessMitigationOptionsMask, ProcessExtensionPointDisablePolicy,
	ProcessControlFlowGuardPolicy, ProcessSignaturePolicy, ProcessFontDisablePolicy,
	ProcessImageLoadPolicy, ProcessSystemCallFilterPolicy, ProcessPayloadRestrictionPolicy,
	ProcessChildProcessPolicy, ProcessSideChannelIsolationPolicy, ProcessUserShadowStackPolicy,
	ProcessRedirectionTrustPolicy, ProcessUserPointerAuthPolicy, ProcessSEHOPPolicy,
	ProcessActivationContextTrustPolicy, MaxProcessMitigationPolicy
} PROCESS_MITIGATION_POLICY, *PPROCESS_MITIGATION_POLICY;

typedef struct _PROCESS_MITIGATION_ASLR_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG EnableBottomUpRandomization:1, EnableForceRelocateImages:1;
			ULONG EnableHighEntropy:1, DisallowStrippedImages:1, ReservedFlags:28;
		};
	};
} PROCESS_MITIGATION_ASLR_POLICY, *PPROCESS_MITIGATION_ASLR_POLICY;

typedef struct _PROCESS_MITIGATION_DEP_POLICY {
	union {
		ULONG Flags;
		struct { ULONG Enable:1, DisableAtlThunkEmulation:1, ReservedFlags:30; };
	};
	BOOLEAN Permanent;
} PROCESS_MITIGATION_DEP_POLICY, *PPROCESS_MITIGATION_DEP_POLICY;

typedef struct _PROCESS_MITIGATION_SEHOP_POLICY {
	union {
		ULONG Flags;
		struct { ULONG EnableSehop:1, ReservedFlags:31; };
	};
} PROCESS_MITIGATION_SEHOP_POLICY, *PPROCESS_MITIGATION_SEHOP_POLICY;

typedef struct _PROCESS_MITIGATION_STRICT_HANDLE_CHECK_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG RaiseExceptionOnInvalidHandleReference:1;
			ULONG HandleExceptionsPermanentlyEnabled:1, ReservedFlags:30;
		};
	};
} PROCESS_MITIGATION_STRICT_HANDLE_CHECK_POLICY, *PPROCESS_MITIGATION_STRICT_HANDLE_CHECK_POLICY;

typedef struct _PROCESS_MITIGATION_SYSTEM_CALL_DISABLE_POLICY {
	union {
		ULONG Flags;
		struct { ULONG DisallowWin32kSystemCalls:1, ReservedFlags:31; };
	};
} PROCESS_MITIGATION_SYSTEM_CALL_DISABLE_POLICY, *PPROCESS_MITIGATION_SYSTEM_CALL_DISABLE_POLICY;

typedef struct _PROCESS_MITIGATION_EXTENSION_POINT_DISABLE_POLICY {
	union {
		ULONG Flags;
		struct { ULONG DisableExtensionPoints:1, ReservedFlags:31; };
	};
} PROCESS_MITIGATION_EXTENSION_POINT_DISABLE_POLICY,
	*PPROCESS_MITIGATION_EXTENSION_POINT_DISABLE_POLICY;

typedef struct _PROCESS_MITIGATION_CONTROL_FLOW_GUARD_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG EnableControlFlowGuard:1, EnableExportSuppression:1, StrictMode:1;
			ULONG ReservedFlags:29;
		};
	};
} PROCESS_MITIGATION_CONTROL_FLOW_GUARD_POLICY, *PPROCESS_MITIGATION_CONTROL_FLOW_GUARD_POLICY;

typedef struct _PROCESS_MITIGATION_BINARY_SIGNATURE_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG MicrosoftSignedOnly:1, StoreSignedOnly:1, MitigationOptIn:1;
			ULONG ReservedFlags:29;
		};
	};
} PROCESS_MITIGATION_BINARY_SIGNATURE_POLICY, *PPROCESS_MITIGATION_BINARY_SIGNATURE_POLICY;

typedef struct _PROCESS_MITIGATION_DYNAMIC_CODE_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG ProhibitDynamicCode:1, AllowThreadOptOut:1, AllowRemoteDowngrade:1;
			ULONG ReservedFlags:29;
		};
	};
} PROCESS_MITIGATION_DYNAMIC_CODE_POLICY, *PPROCESS_MITIGATION_DYNAMIC_CODE_POLICY;

typedef struct _PROCESS_MITIGATION_FONT_DISABLE_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG DisableNonSystemFonts:1, AuditNonSystemFontLoading:1;
			ULONG ReservedFlags:30;
		};
	};
} PROCESS_MITIGATION_FONT_DISABLE_POLICY, *PPROCESS_MITIGATION_FONT_DISABLE_POLICY;

typedef struct _PROCESS_MITIGATION_IMAGE_LOAD_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG NoRemoteImages:1, NoLowMandatoryLabelImages:1, PreferSystem32Images:1;
			ULONG ReservedFlags:29;
		};
	};
} PROCESS_MITIGATION_IMAGE_LOAD_POLICY, *PPROCESS_MITIGATION_IMAGE_LOAD_POLICY;

typedef struct _PROCESS_MITIGATION_SYSTEM_CALL_FILTER_POLICY {
	union {
		ULONG Flags;
		struct { ULONG FilterId:4, ReservedFlags:28; };
	};
} PROCESS_MITIGATION_SYSTEM_CALL_FILTER_POLICY, *PPROCESS_MITIGATION_SYSTEM_CALL_FILTER_POLICY;

typedef struct _PROCESS_MITIGATION_PAYLOAD_RESTRICTION_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG EnableExportAddressFilter:1, AuditExportAddressFilter:1;
			ULONG EnableExportAddressFilterPlus:1, AuditExportAddressFilterPlus:1;
			ULONG EnableImportAddressFilter:1, AuditImportAddressFilter:1;
			ULONG EnableRopStackPivot:1, AuditRopStackPivot:1, EnableRopCallerCheck:1;
			ULONG AuditRopCallerCheck:1, EnableRopSimExec:1, AuditRopSimExec:1;
			ULONG ReservedFlags:20;
		};
	};
} PROCESS_MITIGATION_PAYLOAD_RESTRICTION_POLICY, *PPROCESS_MITIGATION_PAYLOAD_RESTRICTION_POLICY;

typedef struct _PROCESS_MITIGATION_CHILD_PROCESS_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG NoChildProcessCreation:1, AuditNoChildProcessCreation:1;
			ULONG AllowSecureProcessCreation:1, ReservedFlags:29;
		};
	};
} PROCESS_MITIGATION_CHILD_PROCESS_POLICY, *PPROCESS_MITIGATION_CHILD_PROCESS_POLICY;

typedef struct _PROCESS_MITIGATION_SIDE_CHANNEL_ISOLATION_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG SmtBranchTargetIsolation:1, IsolateSecurityDomain:1;
			ULONG DisablePageCombine:1, SpeculativeStoreBypassDisable:1;
			ULONG RestrictCoreSharing:1, ReservedFlags:27;
		};
	};
} PROCESS_MITIGATION_SIDE_CHANNEL_ISOLATION_POLICY,
	*PPROCESS_MITIGATION_SIDE_CHANNEL_ISOLATION_POLICY;

typedef struct _PROCESS_MITIGATION_USER_SHADOW_STACK_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG EnableUserShadowStack:1, AuditUserShadowStack:1;
			ULONG SetContextIpValidation:1, AuditSetContextIpValidation:1;
			ULONG EnableUserShadowStackStrictMode:1, BlockNonCetBinaries:1;
			ULONG BlockNonCetBinariesNonEhcont:1, AuditBlockNonCetBinaries:1;
			ULONG CetDynamicApisOutOfProcOnly:1, SetContextIpValidationRelaxedMode:1;
			ULONG ReservedFlags:22;
		};
	};
} PROCESS_MITIGATION_USER_SHADOW_STACK_POLICY, *PPROCESS_MITIGATION_USER_SHADOW_STACK_POLICY;

typedef struct _PROCESS_MITIGATION_USER_POINTER_AUTH_POLICY {
	union {
		ULONG Flags;
		struct { ULONG EnablePointerAuthUserIp:1, ReservedFlags:31; };
	};
} PROCESS_MITIGATION_USER_POINTER_AUTH_POLICY, *PPROCESS_MITIGATION_USER_POINTER_AUTH_POLICY;

typedef struct _PROCESS_MITIGATION_REDIRECTION_TRUST_POLICY {
	union {
		ULONG Flags;
		struct {
			ULONG EnforceRedirectionTrust:1, AuditRedirectionTrust:1, ReservedFlags:30;
		};
	};
} PROCESS_MITIGATION_REDIRECTION_TRUST_POLICY, *PPROCESS_MITIGATION_REDIRECTION_TRUST_POLICY;

typedef struct _PROCESS_MITIGATION_ACTIVATION_CONTEXT_TRUST_POLICY {
	union {
		ULONG Flags;
		struct { ULONG AssemblyManifestRedirectionTrust:1, ReservedFlags:31; };
	};
} PROCESS_MITIGATION_ACTIVATION_CONTEXT_TRUST_POLICY,
	*PPROCESS_MITIGATION_ACTIVATION_CONTEXT_TRUST_POLICY;

NTSTATUS PsSetCreateThreadNotifyRoutineEx(PSCREATETHREADNOTIFYTYPE NotifyType,
					  PVOID NotifyInformation);
NTSTATUS PsSetLoadImageNotifyRoutineEx(PLOAD_IMAGE_NOTIFY_ROUTINE NotifyRoutine, ULONG_PTR Flags);
PVOID PsGetCurrentThreadTeb(void);
NTSTATUS PsGetProcessExitStatus(PEPROCESS Process);
ULONGLONG PsGetProcessStartKey(PEPROCESS Process);
LONGLONG PsGetThreadCreateTime(PETHREAD Thread);
NTSTATUS PsGetThreadExitStatus(PETHREAD Thread);
PVOID PsGetThreadProperty(PETHREAD Thread, ULONG_PTR Key, ULONG Flags);

typedef ULONG RTL_RUN_ONCE_INIT_FN(PRTL_RUN_ONCE RunOnce, PVOID Parameter, PVOID *Context);

NTMM_ENUMERATOR(PROCESSINFOCLASS, ProcessProtectionInformation, 61);
