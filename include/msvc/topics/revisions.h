/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The types that have grown since mingw-w64 described them.  Nothing includes this file: the build
 * edits mingw-w64's declarations by it.  A typedef takes the place of the one with the same tag.
 * A bare structure or enumeration is added to the end of its namesake.  If it ends in the same
 * enumerator, which is then a count, that one moves to the new end.
 */

enum _REG_NOTIFY_CLASS { RegNtPreSaveMergedKey, RegNtPostSaveMergedKey, MaxRegNtNotifyClass };

enum _POWER_INFORMATION_LEVEL {
	SendSuspendResumeNotification, BlackBoxRecorderDirectAccessBuffer,
	PowerInformationLevelMaximum
};

enum _TOKEN_INFORMATION_CLASS {
	TokenIsAppContainer, TokenCapabilities, TokenAppContainerSid, TokenAppContainerNumber,
	TokenUserClaimAttributes, TokenDeviceClaimAttributes, TokenRestrictedUserClaimAttributes,
	TokenRestrictedDeviceClaimAttributes, TokenDeviceGroups, TokenRestrictedDeviceGroups,
	TokenSecurityAttributes, TokenIsRestricted, TokenProcessTrustLevel, TokenPrivateNameSpace,
	TokenSingletonAttributes, TokenBnoIsolation, TokenChildProcessFlags,
	TokenIsLessPrivilegedAppContainer, TokenIsSandboxed, TokenIsAppSilo, MaxTokenInfoClass
};

struct _IO_DRIVER_CREATE_CONTEXT { struct _EJOB *SiloContext; };

struct _FS_FILTER_CALLBACKS {
	PFS_FILTER_CALLBACK PreQueryOpen;
	PFS_FILTER_COMPLETION_CALLBACK PostQueryOpen;
};

struct _FSRTL_ADVANCED_FCB_HEADER { union { PVOID Oplock, ReservedForRemote; }; };

struct _SE_EXPORTS {
	PSID SeAllAppPackagesSid, SeUserModeDriversSid, SeProcTrustWinTcbSid, SeTrustedInstallerSid;
	LUID SeDelegateSessionUserImpersonatePrivilege;
	PSID SeAppSiloSid, SeAppSiloVolumeRootMinimalCapabilitySid;
	PSID SeAppSiloProfilesRootMinimalCapabilitySid;
};

struct _TOKEN_ACCESS_INFORMATION {
	ULONG AppContainerNumber;
	PSID PackageSid;
	PSID_AND_ATTRIBUTES_HASH CapabilitiesHash;
	PSID TrustLevelSid;
	PVOID SecurityAttributes;
};

typedef struct _IMAGE_INFO {
	union {
		ULONG Properties;
		struct {
			ULONG ImageAddressingMode:8, SystemModeImage:1, ImageMappedToAllPids:1;
			ULONG ExtendedInfoPresent:1, MachineTypeMismatch:1, ImageSignatureLevel:4;
			ULONG ImageSignatureType:3, ImagePartialMap:1, Reserved:12;
		};
	};
	PVOID ImageBase;
	ULONG ImageSelector;
	SIZE_T ImageSize;
	ULONG ImageSectionNumber;
} IMAGE_INFO, *PIMAGE_INFO;

typedef struct _FILE_LINK_INFORMATION {
	union { BOOLEAN ReplaceIfExists; ULONG Flags; };
	HANDLE RootDirectory;
	ULONG FileNameLength;
	WCHAR FileName[1];
} FILE_LINK_INFORMATION, *PFILE_LINK_INFORMATION;

typedef struct _FILE_RENAME_INFORMATION {
	union { BOOLEAN ReplaceIfExists; ULONG Flags; };
	HANDLE RootDirectory;
	ULONG FileNameLength;
	WCHAR FileName[1];
} FILE_RENAME_INFORMATION, *PFILE_RENAME_INFORMATION;

typedef struct _MARK_HANDLE_INFO {
	union { ULONG UsnSourceInfo, CopyNumber; };
	HANDLE VolumeHandle;
	ULONG HandleInfo;
} MARK_HANDLE_INFO, *PMARK_HANDLE_INFO;

typedef struct _MARK_HANDLE_INFO32 {
	union { ULONG UsnSourceInfo, CopyNumber; };
	UINT32 VolumeHandle;
	ULONG HandleInfo;
} MARK_HANDLE_INFO32, *PMARK_HANDLE_INFO32;

typedef union _PCI_EXPRESS_AER_CAPABILITIES {
	struct {
		ULONG FirstErrorPointer:5, ECRCGenerationCapable:1, ECRCGenerationEnable:1;
		ULONG ECRCCheckCapable:1, ECRCCheckEnable:1, MultipleHeaderRecordingCapable:1;
		ULONG MultipleHeaderRecordingEnable:1, TlpPrefixLogPresent:1, Reserved:20;
	};
	ULONG AsULONG;
} PCI_EXPRESS_AER_CAPABILITIES, *PPCI_EXPRESS_AER_CAPABILITIES;

typedef union _PCI_EXPRESS_CORRECTABLE_ERROR_STATUS {
	struct {
		ULONG ReceiverError:1, Reserved1:5, BadTLP:1, BadDLLP:1, ReplayNumRollover:1;
		ULONG Reserved2:3, ReplayTimerTimeout:1, AdvisoryNonFatalError:1;
		ULONG CorrectedInternalError:1, HeaderLogOverflow:1, Reserved3:16;
	};
	ULONG AsULONG;
} PCI_EXPRESS_CORRECTABLE_ERROR_STATUS, *PPCI_EXPRESS_CORRECTABLE_ERROR_STATUS,
	*PPCI_CORRECTABLE_ERROR_STATUS;

typedef union _PCI_EXPRESS_CORRECTABLE_ERROR_MASK {
	struct {
		ULONG ReceiverError:1, Reserved1:5, BadTLP:1, BadDLLP:1, ReplayNumRollover:1;
		ULONG Reserved2:3, ReplayTimerTimeout:1, AdvisoryNonFatalError:1;
		ULONG CorrectedInternalError:1, HeaderLogOverflow:1, Reserved3:16;
	};
	ULONG AsULONG;
} PCI_EXPRESS_CORRECTABLE_ERROR_MASK, *PPCI_EXPRESS_CORRECTABLE_ERROR_MASK,
	*PPCI_CORRECTABLE_ERROR_MASK;

typedef union _PCI_EXPRESS_UNCORRECTABLE_ERROR_STATUS {
	struct {
		ULONG Undefined:1, Reserved1:3, DataLinkProtocolError:1, SurpriseDownError:1;
		ULONG Reserved2:6, PoisonedTLP:1, FlowControlProtocolError:1, CompletionTimeout:1;
		ULONG CompleterAbort:1, UnexpectedCompletion:1, ReceiverOverflow:1, MalformedTLP:1;
		ULONG ECRCError:1, UnsupportedRequestError:1, AcsViolation:1;
		ULONG UncorrectableInternalError:1, MCBlockedTlp:1, AtomicOpEgressBlocked:1;
		ULONG TlpPrefixBlocked:1, Reserved3:6;
	};
	ULONG AsULONG;
} PCI_EXPRESS_UNCORRECTABLE_ERROR_STATUS, *PPCI_EXPRESS_UNCORRECTABLE_ERROR_STATUS;

typedef union _PCI_EXPRESS_UNCORRECTABLE_ERROR_MASK {
	struct {
		ULONG Undefined:1, Reserved1:3, DataLinkProtocolError:1, SurpriseDownError:1;
		ULONG Reserved2:6, PoisonedTLP:1, FlowControlProtocolError:1, CompletionTimeout:1;
		ULONG CompleterAbort:1, UnexpectedCompletion:1, ReceiverOverflow:1, MalformedTLP:1;
		ULONG ECRCError:1, UnsupportedRequestError:1, AcsViolation:1;
		ULONG UncorrectableInternalError:1, MCBlockedTlp:1, AtomicOpEgressBlocked:1;
		ULONG TlpPrefixBlocked:1, Reserved3:6;
	};
	ULONG AsULONG;
} PCI_EXPRESS_UNCORRECTABLE_ERROR_MASK, *PPCI_EXPRESS_UNCORRECTABLE_ERROR_MASK;

typedef union _PCI_EXPRESS_UNCORRECTABLE_ERROR_SEVERITY {
	struct {
		ULONG Undefined:1, Reserved1:3, DataLinkProtocolError:1, SurpriseDownError:1;
		ULONG Reserved2:6, PoisonedTLP:1, FlowControlProtocolError:1, CompletionTimeout:1;
		ULONG CompleterAbort:1, UnexpectedCompletion:1, ReceiverOverflow:1, MalformedTLP:1;
		ULONG ECRCError:1, UnsupportedRequestError:1, AcsViolation:1;
		ULONG UncorrectableInternalError:1, MCBlockedTlp:1, AtomicOpEgressBlocked:1;
		ULONG TlpPrefixBlocked:1, Reserved3:6;
	};
	ULONG AsULONG;
} PCI_EXPRESS_UNCORRECTABLE_ERROR_SEVERITY, *PPCI_EXPRESS_UNCORRECTABLE_ERROR_SEVERITY;

typedef union _PCI_EXPRESS_DEVICE_CAPABILITIES_REGISTER {
	struct {
		ULONG MaxPayloadSizeSupported:3, PhantomFunctionsSupported:2;
		ULONG ExtendedTagSupported:1, L0sAcceptableLatency:3, L1AcceptableLatency:3;
		ULONG Undefined:3, RoleBasedErrorReporting:1, Rsvd1:2, CapturedSlotPowerLimit:8;
		ULONG CapturedSlotPowerLimitScale:2, FunctionLevelResetCapability:1, Rsvd2:3;
	};
	ULONG AsULONG;
} PCI_EXPRESS_DEVICE_CAPABILITIES_REGISTER, *PPCI_EXPRESS_DEVICE_CAPABILITIES_REGISTER;

typedef union _PCI_EXPRESS_LINK_CAPABILITIES_REGISTER {
	struct {
		ULONG MaximumLinkSpeed:4, MaximumLinkWidth:6, ActiveStatePMSupport:2;
		ULONG L0sExitLatency:3, L1ExitLatency:3, ClockPowerManagement:1;
		ULONG SurpriseDownErrorReportingCapable:1, DataLinkLayerActiveReportingCapable:1;
		ULONG LinkBandwidthNotificationCapability:1, AspmOptionalityCompliance:1, Rsvd:1;
		ULONG PortNumber:8;
	};
	ULONG AsULONG;
} PCI_EXPRESS_LINK_CAPABILITIES_REGISTER, *PPCI_EXPRESS_LINK_CAPABILITIES_REGISTER;

typedef struct _PCI_PMCSR {
	USHORT PowerState:2, Rsvd1:1, NoSoftReset:1, Rsvd2:4, PMEEnable:1, DataSelect:4;
	USHORT DataScale:2, PMEStatus:1;
} PCI_PMCSR, *PPCI_PMCSR;

typedef union _PCI_EXPRESS_DEVICE_CONTROL_REGISTER {
	struct {
		USHORT CorrectableErrorEnable:1, NonFatalErrorEnable:1, FatalErrorEnable:1;
		USHORT UnsupportedRequestErrorEnable:1, EnableRelaxedOrder:1, MaxPayloadSize:3;
		USHORT ExtendedTagEnable:1, PhantomFunctionsEnable:1, AuxPowerEnable:1;
		USHORT NoSnoopEnable:1, MaxReadRequestSize:3, BridgeConfigRetryEnable:1;
	};
	struct { USHORT :15, InitiateFunctionLevelReset:1; };
	USHORT AsUSHORT;
} PCI_EXPRESS_DEVICE_CONTROL_REGISTER, *PPCI_EXPRESS_DEVICE_CONTROL_REGISTER;
