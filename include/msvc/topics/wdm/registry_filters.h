/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What a registry callback is told. */

typedef struct _REG_QUERY_KEY_NAME {
	PVOID Object;
	POBJECT_NAME_INFORMATION ObjectNameInfo;
	ULONG Length;
	PULONG ReturnLength;
	PVOID CallContext, ObjectContext, Reserved;
} REG_QUERY_KEY_NAME, *PREG_QUERY_KEY_NAME;

typedef struct _REG_LOAD_KEY_INFORMATION_V2 {
	PVOID Object;
	PUNICODE_STRING KeyName, SourceFile;
	ULONG Flags;
	PVOID TrustClassObject, UserEvent;
	ACCESS_MASK DesiredAccess;
	PHANDLE RootHandle;
	PVOID CallContext, ObjectContext;
	ULONG_PTR Version;
	PVOID FileAccessToken;
} REG_LOAD_KEY_INFORMATION_V2, *PREG_LOAD_KEY_INFORMATION_V2;

typedef struct _REG_SAVE_MERGED_KEY_INFORMATION {
	PVOID Object;
	HANDLE FileHandle;
	PVOID HighKeyObject, LowKeyObject, CallContext, ObjectContext, Reserved;
} REG_SAVE_MERGED_KEY_INFORMATION, *PREG_SAVE_MERGED_KEY_INFORMATION;

NTSTATUS CmCallbackGetKeyObjectIDEx(PLARGE_INTEGER Cookie, PVOID Object, PULONG_PTR ObjectID,
				    PCUNICODE_STRING *ObjectName, ULONG Flags);
void CmCallbackReleaseKeyObjectIDEx(PCUNICODE_STRING ObjectName);
