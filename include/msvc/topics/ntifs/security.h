/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Tokens, SIDs, access control entries and accounts' names. */

#define SECURITY_MAX_SID_SIZE \
	(sizeof (SID) - sizeof (ULONG) + (SID_MAX_SUB_AUTHORITIES *sizeof (ULONG)))
#define SEF_DACL_AUTO_INHERIT				0x01
#define SEF_SACL_AUTO_INHERIT				0x02
#define SEF_DEFAULT_DESCRIPTOR_FOR_OBJECT		0x04
#define SEF_AVOID_PRIVILEGE_CHECK			0x08
#define SEF_AVOID_OWNER_CHECK				0x10
#define SEF_DEFAULT_OWNER_FROM_PARENT			0x20
#define SEF_DEFAULT_GROUP_FROM_PARENT			0x40
#define SEF_MACL_NO_WRITE_UP				0x100
#define SEF_MACL_NO_READ_UP				0x200
#define SEF_MACL_NO_EXECUTE_UP				0x400
#define SEF_AVOID_OWNER_RESTRICTION			0x1000
#define SEF_MACL_VALID_FLAGS \
	(SEF_MACL_NO_WRITE_UP | SEF_MACL_NO_READ_UP | SEF_MACL_NO_EXECUTE_UP)

NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinApplicationPackageAuthoritySid, 83);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinBuiltinAnyPackageSid, 84);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilityInternetClientSid, 85);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilityInternetClientServerSid, 86);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilityPrivateNetworkClientServerSid, 87);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilityPicturesLibrarySid, 88);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilityVideosLibrarySid, 89);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilityMusicLibrarySid, 90);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilityDocumentsLibrarySid, 91);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilitySharedUserCertificatesSid, 92);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilityEnterpriseAuthenticationSid, 93);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilityRemovableStorageSid, 94);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinBuiltinRDSRemoteAccessServersSid, 95);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinBuiltinRDSEndpointServersSid, 96);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinBuiltinRDSManagementServersSid, 97);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinUserModeDriversSid, 98);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinBuiltinHyperVAdminsSid, 99);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinAccountCloneableControllersSid, 100);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinBuiltinAccessControlAssistanceOperatorsSid, 101);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinBuiltinRemoteManagementUsersSid, 102);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinAuthenticationAuthorityAssertedSid, 103);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinAuthenticationServiceAssertedSid, 104);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinLocalAccountSid, 105);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinLocalAccountAndAdministratorSid, 106);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinAccountProtectedUsersSid, 107);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilityAppointmentsSid, 108);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinCapabilityContactsSid, 109);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinAccountDefaultSystemManagedSid, 110);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinBuiltinDefaultSystemManagedGroupSid, 111);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinBuiltinStorageReplicaAdminsSid, 112);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinAccountKeyAdminsSid, 113);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinAccountEnterpriseKeyAdminsSid, 114);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinAuthenticationKeyTrustSid, 115);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinAuthenticationKeyPropertyMFASid, 116);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinAuthenticationKeyPropertyAttestationSid, 117);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinAuthenticationFreshKeyAuthSid, 118);
NTMM_ENUMERATOR(WELL_KNOWN_SID_TYPE, WinBuiltinDeviceOwnersSid, 119);

typedef union _SE_SID {
	SID Sid;
	UCHAR Buffer[SECURITY_MAX_SID_SIZE];
} SE_SID, *PSE_SID;

typedef struct _SE_TOKEN_USER {
	union { TOKEN_USER TokenUser; SID_AND_ATTRIBUTES User; };
	union { SID Sid; UCHAR Buffer[SECURITY_MAX_SID_SIZE]; };
} SE_TOKEN_USER, *PSE_TOKEN_USER;

typedef struct _SYSTEM_RESOURCE_ATTRIBUTE_ACE {
	ACE_HEADER Header;
	ACCESS_MASK Mask;
	ULONG SidStart;
} SYSTEM_RESOURCE_ATTRIBUTE_ACE, *PSYSTEM_RESOURCE_ATTRIBUTE_ACE;

typedef struct _SYSTEM_SCOPED_POLICY_ID_ACE {
	ACE_HEADER Header;
	ACCESS_MASK Mask;
	ULONG SidStart;
} SYSTEM_SCOPED_POLICY_ID_ACE, *PSYSTEM_SCOPED_POLICY_ID_ACE;

typedef struct _SYSTEM_PROCESS_TRUST_LABEL_ACE {
	ACE_HEADER Header;
	ACCESS_MASK Mask;
	ULONG SidStart;
} SYSTEM_PROCESS_TRUST_LABEL_ACE, *PSYSTEM_PROCESS_TRUST_LABEL_ACE;

NTSTATUS RtlInitializeSidEx(PSID Sid, PSID_IDENTIFIER_AUTHORITY IdentifierAuthority,
			    UCHAR SubAuthorityCount, ...);
NTSTATUS SecLookupAccountName(PUNICODE_STRING Name, PULONG SidSize, PSID Sid, PSID_NAME_USE NameUse,
			      PULONG DomainSize, PUNICODE_STRING ReferencedDomain);
NTSTATUS SecLookupAccountSid(PSID Sid, PULONG NameSize, PUNICODE_STRING NameBuffer,
			     PULONG DomainSize, PUNICODE_STRING DomainBuffer,
			     PSID_NAME_USE NameUse);
NTSTATUS SecLookupWellKnownSid(WELL_KNOWN_SID_TYPE SidType, PSID Sid, ULONG SidBufferSize,
			       PULONG SidSize);
NTSTATUS SecMakeSPN(PUNICODE_STRING ServiceClass, PUNICODE_STRING ServiceName,
		    PUNICODE_STRING InstanceName, USHORT InstancePort, PUNICODE_STRING Referrer,
		    PUNICODE_STRING Spn, PULONG Length, BOOLEAN Allocate);
NTSTATUS SecMakeSPNEx(PUNICODE_STRING ServiceClass, PUNICODE_STRING ServiceName,
		      PUNICODE_STRING InstanceName, USHORT InstancePort, PUNICODE_STRING Referrer,
		      PUNICODE_STRING TargetInfo, PUNICODE_STRING Spn, PULONG Length,
		      BOOLEAN Allocate);
NTSTATUS SecMakeSPNEx2(PUNICODE_STRING ServiceClass, PUNICODE_STRING ServiceName,
		       PUNICODE_STRING InstanceName, USHORT InstancePort, PUNICODE_STRING Referrer,
		       PUNICODE_STRING TargetInfo, PUNICODE_STRING Spn, PULONG TotalSize,
		       BOOLEAN Allocate, BOOLEAN IsTargetInfoMarshaled);
void SeTokenGetNoChildProcessRestricted(PACCESS_TOKEN Token, PBOOLEAN Enforced,
					PBOOLEAN UnlessSecure, PBOOLEAN AuditOnly);
BOOLEAN SeTokenIsNoChildProcessRestrictionEnforced(PACCESS_TOKEN Token, PBOOLEAN UnlessSecure);
void SeTokenSetNoChildProcessRestricted(PACCESS_TOKEN Token, PBOOLEAN UnlessSecure,
					PBOOLEAN AuditOnly);
NTSTATUS MapSecurityError(LONG SecurityStatus);

typedef struct _SECURITY_USER_DATA *PSecurityUserData;

NTSTATUS GetSecurityUserInfo(PLUID LogonId, ULONG Flags, PSecurityUserData *UserInformation);
void SeCaptureSubjectContextEx(PETHREAD Thread, PEPROCESS Process,
			       PSECURITY_SUBJECT_CONTEXT SubjectContext);
BOOLEAN SeAccessCheckFromStateEx(PSECURITY_DESCRIPTOR SecurityDescriptor,
				 PACCESS_TOKEN PrimaryToken, PACCESS_TOKEN ClientToken,
				 ACCESS_MASK DesiredAccess, ACCESS_MASK PreviouslyGrantedAccess,
				 PPRIVILEGE_SET *Privileges, PGENERIC_MAPPING GenericMapping,
				 KPROCESSOR_MODE AccessMode, PACCESS_MASK GrantedAccess,
				 PNTSTATUS AccessStatus);
NTSTATUS RtlQueryPackageIdentity(PVOID TokenObject, PWSTR PackageFullName, PSIZE_T PackageSize,
				 PWSTR AppId, PSIZE_T AppIdSize, PBOOLEAN Packaged);
NTSTATUS RtlQueryPackageIdentityEx(PVOID TokenObject, PWSTR PackageFullName, PSIZE_T PackageSize,
				   PWSTR AppId, PSIZE_T AppIdSize, LPGUID DynamicId,
				   PULONG64 Flags);
