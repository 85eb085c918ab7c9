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
ULONG64 KeQueryInterruptTimePrecise(PULONG64 QpcTimeStamp);
void ExQueryTimerResolution(PULONG MaximumTime, PULONG MinimumTime, PULONG CurrentTime);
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
