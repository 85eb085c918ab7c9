/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The power management framework, PoFx. */

#define PO_FX_VERSION_V3				3
#define PO_FX_FLAG_BLOCKING				0x1
#define PO_FX_FLAG_ASYNC_ONLY				0x2
#define PO_FX_FLAG_PERF_PEP_OPTIONAL			0x1
#define PO_FX_FLAG_PERF_QUERY_ON_F0			0x2
#define PO_FX_FLAG_PERF_QUERY_ON_ALL_IDLE_STATES	0x4

typedef void PO_FX_DEVICE_POWER_REQUIRED_CALLBACK(PVOID Context);
typedef PO_FX_DEVICE_POWER_REQUIRED_CALLBACK *PPO_FX_DEVICE_POWER_REQUIRED_CALLBACK;
typedef void PO_FX_DEVICE_POWER_NOT_REQUIRED_CALLBACK(PVOID Context);
typedef PO_FX_DEVICE_POWER_NOT_REQUIRED_CALLBACK *PPO_FX_DEVICE_POWER_NOT_REQUIRED_CALLBACK;
typedef void PO_FX_DIRECTED_POWER_UP_CALLBACK(PVOID Context, ULONG Flags);
typedef PO_FX_DIRECTED_POWER_UP_CALLBACK *PPO_FX_DIRECTED_POWER_UP_CALLBACK;
typedef void PO_FX_DIRECTED_POWER_DOWN_CALLBACK(PVOID Context, ULONG Flags);
typedef PO_FX_DIRECTED_POWER_DOWN_CALLBACK *PPO_FX_DIRECTED_POWER_DOWN_CALLBACK;
typedef void PO_FX_COMPONENT_CRITICAL_TRANSITION_CALLBACK(PVOID Context, ULONG Component,
							  BOOLEAN Active);
typedef PO_FX_COMPONENT_CRITICAL_TRANSITION_CALLBACK *PPO_FX_COMPONENT_CRITICAL_TRANSITION_CALLBACK;
typedef void PO_FX_COMPONENT_PERF_STATE_CALLBACK(PVOID Context, ULONG Component, BOOLEAN Succeeded,
						 PVOID RequestContext);
typedef PO_FX_COMPONENT_PERF_STATE_CALLBACK *PPO_FX_COMPONENT_PERF_STATE_CALLBACK;

typedef struct _PO_FX_DEVICE_V1 {
	ULONG Version, ComponentCount;
	PPO_FX_COMPONENT_ACTIVE_CONDITION_CALLBACK ComponentActiveConditionCallback;
	PPO_FX_COMPONENT_IDLE_CONDITION_CALLBACK ComponentIdleConditionCallback;
	PPO_FX_COMPONENT_IDLE_STATE_CALLBACK ComponentIdleStateCallback;
	PPO_FX_DEVICE_POWER_REQUIRED_CALLBACK DevicePowerRequiredCallback;
	PPO_FX_DEVICE_POWER_NOT_REQUIRED_CALLBACK DevicePowerNotRequiredCallback;
	PPO_FX_POWER_CONTROL_CALLBACK PowerControlCallback;
	PVOID DeviceContext;
	PO_FX_COMPONENT_V1 Components[1];
} PO_FX_DEVICE_V1, *PPO_FX_DEVICE_V1;

typedef struct _PO_FX_DEVICE_V2 {
	ULONG Version;
	ULONGLONG Flags;
	PPO_FX_COMPONENT_ACTIVE_CONDITION_CALLBACK ComponentActiveConditionCallback;
	PPO_FX_COMPONENT_IDLE_CONDITION_CALLBACK ComponentIdleConditionCallback;
	PPO_FX_COMPONENT_IDLE_STATE_CALLBACK ComponentIdleStateCallback;
	PPO_FX_DEVICE_POWER_REQUIRED_CALLBACK DevicePowerRequiredCallback;
	PPO_FX_DEVICE_POWER_NOT_REQUIRED_CALLBACK DevicePowerNotRequiredCallback;
	PPO_FX_POWER_CONTROL_CALLBACK PowerControlCallback;
	PVOID DeviceContext;
	ULONG ComponentCount;
	PO_FX_COMPONENT_V2 Components[1];
} PO_FX_DEVICE_V2, *PPO_FX_DEVICE_V2;

typedef struct _PO_FX_DEVICE_V3 {
	ULONG Version;
	ULONGLONG Flags;
	PPO_FX_COMPONENT_ACTIVE_CONDITION_CALLBACK ComponentActiveConditionCallback;
	PPO_FX_COMPONENT_IDLE_CONDITION_CALLBACK ComponentIdleConditionCallback;
	PPO_FX_COMPONENT_IDLE_STATE_CALLBACK ComponentIdleStateCallback;
	PPO_FX_DEVICE_POWER_REQUIRED_CALLBACK DevicePowerRequiredCallback;
	PPO_FX_DEVICE_POWER_NOT_REQUIRED_CALLBACK DevicePowerNotRequiredCallback;
	PPO_FX_POWER_CONTROL_CALLBACK PowerControlCallback;
	PPO_FX_DIRECTED_POWER_UP_CALLBACK DirectedPowerUpCallback;
	PPO_FX_DIRECTED_POWER_DOWN_CALLBACK DirectedPowerDownCallback;
	ULONG DirectedFxTimeoutInSeconds;
	PVOID DeviceContext;
	ULONG ComponentCount;
	PO_FX_COMPONENT_V2 Components[1];
} PO_FX_DEVICE_V3, *PPO_FX_DEVICE_V3;

typedef PO_FX_DEVICE_V2 PO_FX_DEVICE, *PPO_FX_DEVICE;

typedef enum _PO_FX_PERF_STATE_UNIT {
	PoFxPerfStateUnitOther, PoFxPerfStateUnitFrequency, PoFxPerfStateUnitBandwidth,
	PoFxPerfStateUnitMaximum
} PO_FX_PERF_STATE_UNIT, *PPO_FX_PERF_STATE_UNIT;

typedef enum _PO_FX_PERF_STATE_TYPE {
	PoFxPerfStateTypeDiscrete, PoFxPerfStateTypeRange, PoFxPerfStateTypeMaximum
} PO_FX_PERF_STATE_TYPE, *PPO_FX_PERF_STATE_TYPE;

typedef struct _PO_FX_PERF_STATE {
	ULONGLONG Value;
	PVOID Context;
} PO_FX_PERF_STATE, *PPO_FX_PERF_STATE;

typedef struct _PO_FX_COMPONENT_PERF_SET {
	UNICODE_STRING Name;
	ULONGLONG Flags;
	PO_FX_PERF_STATE_UNIT Unit;
	PO_FX_PERF_STATE_TYPE Type;
	union {
		struct { ULONG Count; PPO_FX_PERF_STATE States; } Discrete;
		struct { ULONGLONG Minimum, Maximum; } Range;
	};
} PO_FX_COMPONENT_PERF_SET, *PPO_FX_COMPONENT_PERF_SET;

typedef struct _PO_FX_COMPONENT_PERF_INFO {
	ULONG PerfStateSetsCount;
	PO_FX_COMPONENT_PERF_SET PerfStateSets[1];
} PO_FX_COMPONENT_PERF_INFO, *PPO_FX_COMPONENT_PERF_INFO;

typedef struct _PO_FX_PERF_STATE_CHANGE {
	ULONG Set;
	union { ULONG StateIndex; ULONGLONG StateValue; };
} PO_FX_PERF_STATE_CHANGE, *PPO_FX_PERF_STATE_CHANGE;

NTSTATUS PoFxRegisterComponentPerfStates(POHANDLE Handle, ULONG Component, ULONGLONG Flags,
					 PPO_FX_COMPONENT_PERF_STATE_CALLBACK Callback,
					 PPO_FX_COMPONENT_PERF_INFO Input,
					 PPO_FX_COMPONENT_PERF_INFO *Output);
void PoFxCompleteDirectedPowerDown(POHANDLE Handle);
void PoFxActivateComponent(POHANDLE Handle, ULONG Component, ULONG Flags);
void PoFxCompleteDevicePowerNotRequired(POHANDLE Handle);
void PoFxCompleteIdleCondition(POHANDLE Handle, ULONG Component);
void PoFxCompleteIdleState(POHANDLE Handle, ULONG Component);
void PoFxIdleComponent(POHANDLE Handle, ULONG Component, ULONG Flags);
void PoFxIssueComponentPerfStateChange(POHANDLE Handle, ULONG Flags, ULONG Component,
				       PPO_FX_PERF_STATE_CHANGE PerfChange, PVOID Context);
void PoFxIssueComponentPerfStateChangeMultiple(POHANDLE Handle, ULONG Flags, ULONG Component,
					       ULONG PerfChangesCount,
					       PO_FX_PERF_STATE_CHANGE PerfChanges[],
					       PVOID Context);
void PoFxNotifySurprisePowerOn(PDEVICE_OBJECT Pdo);
NTSTATUS PoFxPowerControl(POHANDLE Handle, LPCGUID PowerControlCode, PVOID InBuffer,
			  SIZE_T InBufferSize, PVOID OutBuffer, SIZE_T OutBufferSize,
			  PSIZE_T BytesReturned);
NTSTATUS PoFxPowerOnCrashdumpDevice(POHANDLE Handle, PVOID Context);
NTSTATUS PoFxQueryCurrentComponentPerfState(POHANDLE Handle, ULONG Flags, ULONG Component,
					    ULONG SetIndex, PULONGLONG CurrentPerf);
NTSTATUS PoFxRegisterCrashdumpDevice(POHANDLE Handle);
NTSTATUS PoFxRegisterDevice(PDEVICE_OBJECT Pdo, PPO_FX_DEVICE Device, POHANDLE *Handle);
void PoFxReportDevicePoweredOn(POHANDLE Handle);
void PoFxSetComponentLatency(POHANDLE Handle, ULONG Component, ULONGLONG Latency);
void PoFxSetComponentResidency(POHANDLE Handle, ULONG Component, ULONGLONG Residency);
void PoFxSetComponentWake(POHANDLE Handle, ULONG Component, BOOLEAN WakeHint);
void PoFxSetDeviceIdleTimeout(POHANDLE Handle, ULONGLONG IdleTimeout);
NTSTATUS PoFxSetTargetDripsDevicePowerState(POHANDLE Handle, DEVICE_POWER_STATE TargetState);
void PoFxStartDevicePowerManagement(POHANDLE Handle);
void PoFxUnregisterDevice(POHANDLE Handle);
