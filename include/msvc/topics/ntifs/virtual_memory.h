/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Sections, heaps, advice on memory, and decompression. */

#define COMPRESSION_FORMAT_XPRESS			0x0003
#define COMPRESSION_FORMAT_XPRESS_HUFF			0x0004

typedef NTSTATUS RTL_HEAP_COMMIT_ROUTINE(PVOID Base, PVOID *CommitAddress, PSIZE_T CommitSize);

typedef enum _RTL_MEMORY_TYPE {
	MemoryTypePaged, MemoryTypeNonPaged, MemoryType64KPage, MemoryTypeLargePage,
	MemoryTypeHugePage, MemoryTypeCustom, MemoryTypeMax
} RTL_MEMORY_TYPE, *PRTL_MEMORY_TYPE;

typedef enum _HEAP_MEMORY_INFO_CLASS {
	HeapMemoryBasicInformation
} HEAP_MEMORY_INFO_CLASS, *PHEAP_MEMORY_INFO_CLASS;

typedef NTSTATUS ALLOCATE_VIRTUAL_MEMORY_EX_CALLBACK(HANDLE CallbackContext, HANDLE ProcessHandle,
						     PVOID *BaseAddress, PSIZE_T RegionSize,
						     ULONG AllocationType, ULONG PageProtection,
						     PMEM_EXTENDED_PARAMETER ExtendedParameters,
						     ULONG ExtendedParameterCount);
typedef ALLOCATE_VIRTUAL_MEMORY_EX_CALLBACK *PALLOCATE_VIRTUAL_MEMORY_EX_CALLBACK;
typedef NTSTATUS FREE_VIRTUAL_MEMORY_EX_CALLBACK(HANDLE CallbackContext, HANDLE ProcessHandle,
						 PVOID *BaseAddress, PSIZE_T RegionSize,
						 ULONG FreeType);
typedef FREE_VIRTUAL_MEMORY_EX_CALLBACK *PFREE_VIRTUAL_MEMORY_EX_CALLBACK;
typedef NTSTATUS QUERY_VIRTUAL_MEMORY_CALLBACK(HANDLE CallbackContext, HANDLE ProcessHandle,
					       PVOID BaseAddress,
					       HEAP_MEMORY_INFO_CLASS MemoryInformationClass,
					       PVOID MemoryInformation,
					       SIZE_T MemoryInformationLength,
					       PSIZE_T ReturnLength);
typedef QUERY_VIRTUAL_MEMORY_CALLBACK *PQUERY_VIRTUAL_MEMORY_CALLBACK;

typedef struct _RTL_SEGMENT_HEAP_VA_CALLBACKS {
	HANDLE CallbackContext;
	PALLOCATE_VIRTUAL_MEMORY_EX_CALLBACK AllocateVirtualMemory;
	PFREE_VIRTUAL_MEMORY_EX_CALLBACK FreeVirtualMemory;
	PQUERY_VIRTUAL_MEMORY_CALLBACK QueryVirtualMemory;
} RTL_SEGMENT_HEAP_VA_CALLBACKS, *PRTL_SEGMENT_HEAP_VA_CALLBACKS;

typedef enum _VIRTUAL_MEMORY_INFORMATION_CLASS {
	VmPrefetchInformation
} VIRTUAL_MEMORY_INFORMATION_CLASS;

typedef struct _MEMORY_RANGE_ENTRY {
	PVOID VirtualAddress;
	SIZE_T NumberOfBytes;
} MEMORY_RANGE_ENTRY, *PMEMORY_RANGE_ENTRY;

NTSTATUS ZwSetInformationVirtualMemory(HANDLE ProcessHandle,
				       VIRTUAL_MEMORY_INFORMATION_CLASS VmInformationClass,
				       ULONG_PTR NumberOfEntries,
				       PMEMORY_RANGE_ENTRY VirtualAddresses, PVOID VmInformation,
				       ULONG VmInformationLength);
NTSTATUS NtQueryVirtualMemory(HANDLE ProcessHandle, PVOID BaseAddress,
			      MEMORY_INFORMATION_CLASS MemoryInformationClass,
			      PVOID MemoryInformation, SIZE_T MemoryInformationLength,
			      PSIZE_T ReturnLength);
ULONGLONG MmGetMaximumFileSectionSize(void);
NTSTATUS RtlDecompressBufferEx(USHORT CompressionFormat, PUCHAR UncompressedBuffer,
			       ULONG UncompressedBufferSize, PUCHAR CompressedBuffer,
			       ULONG CompressedBufferSize, PULONG FinalUncompressedSize,
			       PVOID WorkSpace);
NTSTATUS RtlDecompressBufferEx2(USHORT CompressionFormat, PUCHAR UncompressedBuffer,
				ULONG UncompressedBufferSize, PUCHAR CompressedBuffer,
				ULONG CompressedBufferSize, ULONG UncompressedChunkSize,
				PULONG FinalUncompressedSize, PVOID WorkSpace);
NTSTATUS RtlDecompressFragmentEx(ULONG CompressionFormat, PUCHAR UncompressedFragment,
				 ULONG UncompressedFragmentSize, PUCHAR CompressedBuffer,
				 ULONG CompressedBufferSize, ULONG FragmentOffset,
				 ULONG UncompressedChunkSize, PULONG FinalUncompressedSize,
				 PVOID WorkSpace);
BOOLEAN MmForceSectionClosedEx(PSECTION_OBJECT_POINTERS SectionObjectPointer,
			       ULONG ForceCloseFlags);
NTSTATUS NtCreateSectionEx(PHANDLE SectionHandle, ACCESS_MASK DesiredAccess,
			   POBJECT_ATTRIBUTES ObjectAttributes, PLARGE_INTEGER MaximumSize,
			   ULONG SectionPageProtection, ULONG AllocationAttributes,
			   HANDLE FileHandle, PMEM_EXTENDED_PARAMETER ExtendedParameters,
			   ULONG ExtendedParameterCount);
