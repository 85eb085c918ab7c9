/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Processors, their state, and their clocks. */

#define XSTATE_MPX_BNDREGS				3
#define XSTATE_MPX_BNDCSR				4
#define XSTATE_AVX512_KMASK				5
#define XSTATE_AVX512_ZMM_H				6
#define XSTATE_AVX512_ZMM				7
#define XSTATE_AMX_TILE_CONFIG				17
#define XSTATE_AMX_TILE_DATA				18
#define XSTATE_MASK_MPX					(3ULL << XSTATE_MPX_BNDREGS)
#define XSTATE_MASK_AVX512				(7ULL << XSTATE_AVX512_KMASK)
#define XSTATE_MASK_AMX_TILE_CONFIG			(1ULL << XSTATE_AMX_TILE_CONFIG)
#define XSTATE_MASK_AMX_TILE_DATA			(1ULL << XSTATE_AMX_TILE_DATA)

typedef struct _XSAVE_CET_U_FORMAT {
	ULONG64 Ia32CetUMsr, Ia32Pl3SspMsr;
} XSAVE_CET_U_FORMAT, *PXSAVE_CET_U_FORMAT;

typedef struct _KERNEL_CET_CONTEXT {
	ULONG64 Ssp, Rip;
	USHORT SegCs;
	union {
		USHORT AllFlags;
		struct { USHORT UseWrss:1, PopShadowStackOne:1, Unused:14; };
	};
	USHORT Fill[2];
} KERNEL_CET_CONTEXT, *PKERNEL_CET_CONTEXT;

typedef enum _BOUND_CALLBACK_STATUS {
	BoundExceptionContinueSearch, BoundExceptionHandled, BoundExceptionError,
	BoundExceptionMaximum
} BOUND_CALLBACK_STATUS, *PBOUND_CALLBACK_STATUS;

typedef BOUND_CALLBACK_STATUS BOUND_CALLBACK(void);
typedef BOUND_CALLBACK *PBOUND_CALLBACK;

NTSTATUS KeDeregisterBoundCallback(PVOID Handle);
PVOID KeRegisterBoundCallback(PBOUND_CALLBACK CallbackRoutine);
NTSTATUS KeRestoreFloatingPointState(PKFLOATING_SAVE FloatSave);
NTSTATUS KeSaveFloatingPointState(PKFLOATING_SAVE FloatSave);
NTSTATUS KeConvertAuxiliaryCounterToPerformanceCounter(ULONG64 AuxiliaryCounterValue,
						       PULONG64 PerformanceCounterValue,
						       PULONG64 ConversionError);
NTSTATUS KeConvertPerformanceCounterToAuxiliaryCounter(ULONG64 PerformanceCounterValue,
						       PULONG64 AuxiliaryCounterValue,
						       PULONG64 ConversionError);
NTSTATUS KeQueryAuxiliaryCounterFrequency(PULONG64 AuxiliaryCounterFrequency);
ULONG64 PsQueryTotalCycleTimeProcess(PEPROCESS Process, PULONG64 CycleTimeStamp);
LOGICAL KeIsExecutingDpc(void);
LOGICAL KeShouldYieldProcessor(void);
NTSTATUS KeQueryNodeActiveAffinity2(USHORT NodeNumber, PGROUP_AFFINITY GroupAffinities,
				    USHORT GroupAffinitiesCount, PUSHORT GroupAffinitiesRequired);
ULONG KeQueryNodeActiveProcessorCount(USHORT NodeNumber);

typedef struct _AFFINITY_TOKEN *PAFFINITY_TOKEN;

NTSTATUS PsAllocateAffinityToken(PAFFINITY_TOKEN *AffinityToken);
void PsFreeAffinityToken(PAFFINITY_TOKEN AffinityToken);
NTSTATUS PsSetSystemMultipleGroupAffinityThread(PGROUP_AFFINITY GroupAffinities, USHORT GroupCount,
						PAFFINITY_TOKEN AffinityToken);
void PsRevertToUserMultipleGroupAffinityThread(PAFFINITY_TOKEN AffinityToken);

#define PF_ARM_VFP_32_REGISTERS_AVAILABLE		18
#define PF_ARM_NEON_INSTRUCTIONS_AVAILABLE		19
#define PF_SECOND_LEVEL_ADDRESS_TRANSLATION		20
#define PF_VIRT_FIRMWARE_ENABLED			21
#define PF_RDWRFSGSBASE_AVAILABLE			22
#define PF_FASTFAIL_AVAILABLE				23
#define PF_ARM_DIVIDE_INSTRUCTION_AVAILABLE		24
#define PF_ARM_64BIT_LOADSTORE_ATOMIC			25
#define PF_ARM_EXTERNAL_CACHE_AVAILABLE			26
#define PF_ARM_FMAC_INSTRUCTIONS_AVAILABLE		27
#define PF_RDRAND_INSTRUCTION_AVAILABLE			28
#define PF_ARM_V8_INSTRUCTIONS_AVAILABLE		29
#define PF_ARM_V8_CRYPTO_INSTRUCTIONS_AVAILABLE		30
#define PF_ARM_V8_CRC32_INSTRUCTIONS_AVAILABLE		31
#define PF_RDTSCP_INSTRUCTION_AVAILABLE			32
#define PF_RDPID_INSTRUCTION_AVAILABLE			33
#define PF_ARM_V81_ATOMIC_INSTRUCTIONS_AVAILABLE	34
#define PF_MONITORX_INSTRUCTION_AVAILABLE		35
#define PF_SSSE3_INSTRUCTIONS_AVAILABLE			36
#define PF_SSE4_1_INSTRUCTIONS_AVAILABLE		37
#define PF_SSE4_2_INSTRUCTIONS_AVAILABLE		38
#define PF_AVX_INSTRUCTIONS_AVAILABLE			39
#define PF_AVX2_INSTRUCTIONS_AVAILABLE			40
#define PF_AVX512F_INSTRUCTIONS_AVAILABLE		41
#define PF_ERMS_AVAILABLE				42
#define PF_ARM_V82_DP_INSTRUCTIONS_AVAILABLE		43
#define PF_ARM_V83_JSCVT_INSTRUCTIONS_AVAILABLE		44
