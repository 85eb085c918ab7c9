/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Private pools, extended parameters of sections, and protected memory. */

typedef enum MEM_EXTENDED_PARAMETER_TYPE {
	MemExtendedParameterInvalidType, MemExtendedParameterAddressRequirements,
	MemExtendedParameterNumaNode, MemExtendedParameterPartitionHandle,
	MemExtendedParameterUserPhysicalHandle, MemExtendedParameterAttributeFlags,
	MemExtendedParameterImageMachine, MemExtendedParameterMax
} MEM_EXTENDED_PARAMETER_TYPE, *PMEM_EXTENDED_PARAMETER_TYPE;

typedef enum MEM_SECTION_EXTENDED_PARAMETER_TYPE {
	MemSectionExtendedParameterInvalidType, MemSectionExtendedParameterUserPhysicalFlags,
	MemSectionExtendedParameterNumaNode, MemSectionExtendedParameterSigningLevel,
	MemSectionExtendedParameterMax
} MEM_SECTION_EXTENDED_PARAMETER_TYPE, *PMEM_SECTION_EXTENDED_PARAMETER_TYPE;

typedef struct DECLSPEC_ALIGN(8) MEM_EXTENDED_PARAMETER {
	struct { ULONG64 Type:8, Reserved:56; };
	union {
		ULONG64 ULong64;
		PVOID Pointer;
		SIZE_T Size;
		HANDLE Handle;
		ULONG ULong;
	};
} MEM_EXTENDED_PARAMETER, *PMEM_EXTENDED_PARAMETER;

typedef struct _SYSTEM_POOL_ZEROING_INFORMATION {
	BOOLEAN PoolZeroingSupportPresent;
} SYSTEM_POOL_ZEROING_INFORMATION, *PSYSTEM_POOL_ZEROING_INFORMATION;

#define PAGE_REVERT_TO_FILE_MAP				0x80000000
#define PAGE_TARGETS_NO_UPDATE				0x40000000
#define PAGE_TARGETS_INVALID				0x40000000
#define MEM_RESET_UNDO					0x1000000
#define MEM_EXTENDED_PARAMETER_GRAPHICS			0x01
#define MEM_EXTENDED_PARAMETER_NONPAGED			0x02
#define MEM_EXTENDED_PARAMETER_ZERO_PAGES_OPTIONAL	0x04
#define MEM_EXTENDED_PARAMETER_NONPAGED_LARGE		0x08
#define MEM_EXTENDED_PARAMETER_NONPAGED_HUGE		0x10
#define MEM_EXTENDED_PARAMETER_TYPE_BITS		8
#define SEC_64K_PAGES					0x80000
#define SEC_FILE					0x800000
#define SEC_IMAGE					0x1000000
#define SEC_IMAGE_NO_EXECUTE				(SEC_IMAGE | SEC_NOCACHE)

NTMM_ENUMERATOR(POOL_EXTENDED_PARAMETER_TYPE, PoolExtendedParameterMax, 4);

typedef struct _POOL_CREATE_EXTENDED_PARAMS {
	ULONG Version;
} POOL_CREATE_EXTENDED_PARAMS, *PPOOL_CREATE_EXTENDED_PARAMS;

typedef struct _POOL_EXTENDED_PARAMS_SECURE_POOL {
	HANDLE SecurePoolHandle;
	PVOID Buffer;
	ULONG_PTR Cookie;
	ULONG SecurePoolFlags;
} POOL_EXTENDED_PARAMS_SECURE_POOL, *PPOOL_EXTENDED_PARAMS_SECURE_POOL;

NTSTATUS ExCreatePool(ULONG Flags, ULONG_PTR Tag, PPOOL_CREATE_EXTENDED_PARAMS Params,
		      PHANDLE PoolHandle);
void ExDestroyPool(HANDLE PoolHandle);
void ExFreePool2(PVOID Block, ULONG Tag, const POOL_EXTENDED_PARAMETER *Parameters, ULONG Count);
NTSTATUS ExSecurePoolUpdate(HANDLE SecurePoolHandle, ULONG Tag, PVOID Allocation, ULONG_PTR Cookie,
			    SIZE_T Offset, SIZE_T Size, PVOID Buffer);
LOGICAL ExSecurePoolValidate(HANDLE SecurePoolHandle, ULONG Tag, PVOID Allocation,
			     ULONG_PTR Cookie);

typedef void MM_MDL_ROUTINE(PVOID DriverContext, PVOID MappedVa);
typedef MM_MDL_ROUTINE *PMM_MDL_ROUTINE;

NTSTATUS MmMapMdl(PMDL MemoryDescriptorList, ULONG Protection, PMM_MDL_ROUTINE DriverRoutine,
		  PVOID DriverContext);
LOGICAL MmIsDriverSuspectForVerifier(struct _DRIVER_OBJECT *DriverObject);
NTSTATUS VslCreateSecureSection(PHANDLE Handle, PEPROCESS TargetProcess, PMDL Mdl,
				ULONG DevicePageProtection, ULONG Attributes);
NTSTATUS VslDeleteSecureSection(HANDLE GlobalHandle);
union _FILE_SEGMENT_ELEMENT;
void MmProbeAndLockSelectedPages(PMDL Mdl, union _FILE_SEGMENT_ELEMENT *Segments,
				 KPROCESSOR_MODE AccessMode, LOCK_OPERATION Operation);
PVOID MmAllocateMappingAddressEx(SIZE_T NumberOfBytes, ULONG PoolTag, ULONG Flags);
PVOID MmGetSystemRoutineAddressEx(PUNICODE_STRING ModuleName, PCSTR FunctionName);
NTSTATUS MmProtectDriverSection(PVOID AddressWithinSection, SIZE_T Size, ULONG Flags);
NTSTATUS NtManagePartition(HANDLE TargetHandle, HANDLE SourceHandle,
			   ULONG PartitionInformationClass, PVOID PartitionInformation,
			   ULONG PartitionInformationLength);
