/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The sections of WHEA's records that describe a processor's error. */

#pragma pack(push, 1)

typedef union _WHEA_PROCESSOR_FAMILY_INFO {
	struct {
		ULONG Stepping:4, Model:4, Family:4, ProcessorType:2, Reserved1:2, ExtendedModel:4;
		ULONG ExtendedFamily:8, Reserved2:4, NativeModelId;
	};
	ULONGLONG AsULONGLONG;
} WHEA_PROCESSOR_FAMILY_INFO, *PWHEA_PROCESSOR_FAMILY_INFO;

typedef union _WHEA_PROCESSOR_GENERIC_ERROR_SECTION_VALIDBITS {
	struct {
		ULONGLONG ProcessorType:1, InstructionSet:1, ErrorType:1, Operation:1, Flags:1;
		ULONGLONG Level:1, CPUVersion:1, CPUBrandString:1, ProcessorId:1, TargetAddress:1;
		ULONGLONG RequesterId:1, ResponderId:1, InstructionPointer:1, Reserved:51;
	};
	ULONGLONG ValidBits;
} WHEA_PROCESSOR_GENERIC_ERROR_SECTION_VALIDBITS, *PWHEA_PROCESSOR_GENERIC_ERROR_SECTION_VALIDBITS;

typedef struct _WHEA_PROCESSOR_GENERIC_ERROR_SECTION {
	WHEA_PROCESSOR_GENERIC_ERROR_SECTION_VALIDBITS ValidBits;
	UCHAR ProcessorType, InstructionSet, ErrorType, Operation, Flags, Level;
	USHORT Reserved;
	ULONGLONG CPUVersion;
	UCHAR CPUBrandString[128];
	ULONGLONG ProcessorId, TargetAddress, RequesterId, ResponderId, InstructionPointer;
} WHEA_PROCESSOR_GENERIC_ERROR_SECTION, *PWHEA_PROCESSOR_GENERIC_ERROR_SECTION;

typedef union _WHEA_XPF_BUS_CHECK {
	struct {
		ULONGLONG TransactionTypeValid:1, OperationValid:1, LevelValid:1;
		ULONGLONG ProcessorContextCorruptValid:1, UncorrectedValid:1, PreciseIPValid:1;
		ULONGLONG RestartableIPValid:1, OverflowValid:1, ParticipationValid:1;
		ULONGLONG TimeoutValid:1, AddressSpaceValid:1, ReservedValid:5, TransactionType:2;
		ULONGLONG Operation:4, Level:3, ProcessorContextCorrupt:1, Uncorrected:1;
		ULONGLONG PreciseIP:1, RestartableIP:1, Overflow:1, Participation:2, Timeout:1;
		ULONGLONG AddressSpace:2, Reserved:29;
	};
	ULONGLONG XpfBusCheck;
} WHEA_XPF_BUS_CHECK, *PWHEA_XPF_BUS_CHECK;

typedef union _WHEA_XPF_CACHE_CHECK {
	struct {
		ULONGLONG TransactionTypeValid:1, OperationValid:1, LevelValid:1;
		ULONGLONG ProcessorContextCorruptValid:1, UncorrectedValid:1, PreciseIPValid:1;
		ULONGLONG RestartableIPValid:1, OverflowValid:1, ReservedValid:8, TransactionType:2;
		ULONGLONG Operation:4, Level:3, ProcessorContextCorrupt:1, Uncorrected:1;
		ULONGLONG PreciseIP:1, RestartableIP:1, Overflow:1, Reserved:34;
	};
	ULONGLONG XpfCacheCheck;
} WHEA_XPF_CACHE_CHECK, *PWHEA_XPF_CACHE_CHECK;

typedef union _WHEA_XPF_MS_CHECK {
	struct {
		ULONGLONG ErrorTypeValid:1, ProcessorContextCorruptValid:1, UncorrectedValid:1;
		ULONGLONG PreciseIPValid:1, RestartableIPValid:1, OverflowValid:1, ReservedValue:10;
		ULONGLONG ErrorType:3, ProcessorContextCorrupt:1, Uncorrected:1, PreciseIP:1;
		ULONGLONG RestartableIP:1, Overflow:1, Reserved:40;
	};
	ULONGLONG XpfMsCheck;
} WHEA_XPF_MS_CHECK, *PWHEA_XPF_MS_CHECK;

typedef union _WHEA_XPF_TLB_CHECK {
	struct {
		ULONGLONG TransactionTypeValid:1, OperationValid:1, LevelValid:1;
		ULONGLONG ProcessorContextCorruptValid:1, UncorrectedValid:1, PreciseIPValid:1;
		ULONGLONG RestartableIPValid:1, OverflowValid:1, ReservedValid:8, TransactionType:2;
		ULONGLONG Operation:4, Level:3, ProcessorContextCorrupt:1, Uncorrected:1;
		ULONGLONG PreciseIP:1, RestartableIP:1, Overflow:1, Reserved:34;
	};
	ULONGLONG XpfTLBCheck;
} WHEA_XPF_TLB_CHECK, *PWHEA_XPF_TLB_CHECK;

typedef union _WHEA_XPF_PROCINFO_VALIDBITS {
	struct {
		ULONGLONG CheckInfo:1, TargetId:1, RequesterId:1, ResponderId:1;
		ULONGLONG InstructionPointer:1, Reserved:59;
	};
	ULONGLONG ValidBits;
} WHEA_XPF_PROCINFO_VALIDBITS, *PWHEA_XPF_PROCINFO_VALIDBITS;

typedef struct _WHEA_XPF_PROCINFO {
	GUID CheckInfoId;
	WHEA_XPF_PROCINFO_VALIDBITS ValidBits;
	union {
		WHEA_XPF_CACHE_CHECK CacheCheck;
		WHEA_XPF_TLB_CHECK TlbCheck;
		WHEA_XPF_BUS_CHECK BusCheck;
		WHEA_XPF_MS_CHECK MsCheck;
		ULONGLONG AsULONGLONG;
	} CheckInfo;
	ULONGLONG TargetId, RequesterId, ResponderId, InstructionPointer;
} WHEA_XPF_PROCINFO, *PWHEA_XPF_PROCINFO;

typedef union _WHEA_XPF_PROCESSOR_ERROR_SECTION_VALIDBITS {
	struct {
		ULONGLONG LocalAPICId:1, CpuId:1, ProcInfoCount:6, ContextInfoCount:6, Reserved:50;
	};
	ULONGLONG ValidBits;
} WHEA_XPF_PROCESSOR_ERROR_SECTION_VALIDBITS, *PWHEA_XPF_PROCESSOR_ERROR_SECTION_VALIDBITS;

typedef struct _WHEA_XPF_PROCESSOR_ERROR_SECTION {
	WHEA_XPF_PROCESSOR_ERROR_SECTION_VALIDBITS ValidBits;
	ULONGLONG LocalAPICId;
	UCHAR CpuId[48], VariableInfo[1];
} WHEA_XPF_PROCESSOR_ERROR_SECTION, *PWHEA_XPF_PROCESSOR_ERROR_SECTION;

typedef struct _WHEA_X86_REGISTER_STATE {
	ULONG Eax, Ebx, Ecx, Edx, Esi, Edi, Ebp, Esp;
	USHORT Cs, Ds, Ss, Es, Fs, Gs;
	ULONG Eflags, Eip, Cr0, Cr1, Cr2, Cr3, Cr4;
	ULONGLONG Gdtr, Idtr;
	USHORT Ldtr, Tr;
} WHEA_X86_REGISTER_STATE, *PWHEA_X86_REGISTER_STATE;

#pragma pack(pop)
