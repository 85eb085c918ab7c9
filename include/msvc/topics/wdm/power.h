/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Power states of devices and of the platform. */

typedef struct CM_Power_Data_s {
	ULONG PD_Size;
	DEVICE_POWER_STATE PD_MostRecentPowerState;
	ULONG PD_Capabilities, PD_D1Latency, PD_D2Latency, PD_D3Latency;
	DEVICE_POWER_STATE PD_PowerStateMapping[POWER_SYSTEM_MAXIMUM];
	SYSTEM_POWER_STATE PD_DeepestSystemWake;
} CM_POWER_DATA, *PCM_POWER_DATA;

typedef struct _POWER_PLATFORM_INFORMATION {
	BOOLEAN AoAc;
} POWER_PLATFORM_INFORMATION, *PPOWER_PLATFORM_INFORMATION;

typedef enum {
	UserNotPresent, UserPresent = 1, UserUnknown = 0xff
} POWER_USER_PRESENCE_TYPE, *PPOWER_USER_PRESENCE_TYPE;

typedef enum _POWER_MONITOR_REQUEST_REASON {
	MonitorRequestReasonUnknown, MonitorRequestReasonPowerButton,
	MonitorRequestReasonRemoteConnection, MonitorRequestReasonScMonitorpower,
	MonitorRequestReasonUserInput, MonitorRequestReasonAcDcDisplayBurst,
	MonitorRequestReasonUserDisplayBurst, MonitorRequestReasonPoSetSystemState,
	MonitorRequestReasonSetThreadExecutionState, MonitorRequestReasonFullWake,
	MonitorRequestReasonSessionUnlock, MonitorRequestReasonScreenOffRequest,
	MonitorRequestReasonIdleTimeout, MonitorRequestReasonPolicyChange,
	MonitorRequestReasonSleepButton, MonitorRequestReasonLid,
	MonitorRequestReasonBatteryCountChange, MonitorRequestReasonGracePeriod,
	MonitorRequestReasonPnP, MonitorRequestReasonDP, MonitorRequestReasonSxTransition,
	MonitorRequestReasonSystemIdle, MonitorRequestReasonNearProximity,
	MonitorRequestReasonThermalStandby, MonitorRequestReasonResumePdc,
	MonitorRequestReasonResumeS4, MonitorRequestReasonTerminal, MonitorRequestReasonPdcSignal,
	MonitorRequestReasonAcDcDisplayBurstSuppressed, MonitorRequestReasonSystemStateEntered,
	MonitorRequestReasonWinrt, MonitorRequestReasonUserInputKeyboard,
	MonitorRequestReasonUserInputMouse, MonitorRequestReasonUserInputTouchpad,
	MonitorRequestReasonUserInputPen, MonitorRequestReasonUserInputAccelerometer,
	MonitorRequestReasonUserInputHid, MonitorRequestReasonUserInputPoUserPresent,
	MonitorRequestReasonUserInputSessionSwitch, MonitorRequestReasonUserInputInitialization,
	MonitorRequestReasonPdcSignalWindowsMobilePwrNotif,
	MonitorRequestReasonPdcSignalWindowsMobileShell, MonitorRequestReasonPdcSignalHeyCortana,
	MonitorRequestReasonPdcSignalHolographicShell, MonitorRequestReasonPdcSignalFingerprint,
	MonitorRequestReasonDirectedDrips, MonitorRequestReasonDim,
	MonitorRequestReasonBuiltinPanel, MonitorRequestReasonDisplayRequiredUnDim,
	MonitorRequestReasonBatteryCountChangeSuppressed, MonitorRequestReasonResumeModernStandby,
	MonitorRequestReasonTerminalInit, MonitorRequestReasonPdcSignalSensorsHumanPresence,
	MonitorRequestReasonBatteryPreCritical, MonitorRequestReasonUserInputTouch,
	MonitorRequestReasonMax
} POWER_MONITOR_REQUEST_REASON, *PPOWER_MONITOR_REQUEST_REASON;

typedef enum _POWER_MONITOR_REQUEST_TYPE {
	MonitorRequestTypeOff, MonitorRequestTypeOnAndPresent, MonitorRequestTypeToggleOn
} POWER_MONITOR_REQUEST_TYPE, *PPOWER_MONITOR_REQUEST_TYPE;

typedef struct _POWER_SESSION_ALLOW_EXTERNAL_DMA_DEVICES {
	BOOLEAN IsAllowed;
} POWER_SESSION_ALLOW_EXTERNAL_DMA_DEVICES, *PPOWER_SESSION_ALLOW_EXTERNAL_DMA_DEVICES;

typedef enum _DEVICE_WAKE_DEPTH {
	DeviceWakeDepthNotWakeable, DeviceWakeDepthD0, DeviceWakeDepthD1, DeviceWakeDepthD2,
	DeviceWakeDepthD3hot, DeviceWakeDepthD3cold, DeviceWakeDepthMaximum
} DEVICE_WAKE_DEPTH, *PDEVICE_WAKE_DEPTH;

typedef enum _D3COLD_LAST_TRANSITION_STATUS {
	LastDStateTransitionStatusUnknown, LastDStateTransitionD3hot, LastDStateTransitionD3cold
} D3COLD_LAST_TRANSITION_STATUS, *PD3COLD_LAST_TRANSITION_STATUS;

typedef void SET_D3COLD_SUPPORT(PVOID Context, BOOLEAN D3ColdSupport);
typedef SET_D3COLD_SUPPORT *PSET_D3COLD_SUPPORT;
typedef NTSTATUS GET_IDLE_WAKE_INFO(PVOID Context, SYSTEM_POWER_STATE SystemPowerState,
				    PDEVICE_WAKE_DEPTH DeepestWakeableDstate);
typedef GET_IDLE_WAKE_INFO *PGET_IDLE_WAKE_INFO;
typedef NTSTATUS GET_D3COLD_CAPABILITY(PVOID Context, PBOOLEAN D3ColdSupported);
typedef GET_D3COLD_CAPABILITY *PGET_D3COLD_CAPABILITY;
typedef void GET_D3COLD_LAST_TRANSITION_STATUS(PVOID Context,
					       PD3COLD_LAST_TRANSITION_STATUS LastTransitionStatus);
typedef GET_D3COLD_LAST_TRANSITION_STATUS *PGET_D3COLD_LAST_TRANSITION_STATUS;

typedef struct _D3COLD_SUPPORT_INTERFACE {
	USHORT Size, Version;
	PVOID Context;
	PINTERFACE_REFERENCE InterfaceReference;
	PINTERFACE_DEREFERENCE InterfaceDereference;
	PSET_D3COLD_SUPPORT SetD3ColdSupport;
	PGET_IDLE_WAKE_INFO GetIdleWakeInfo;
	PGET_D3COLD_CAPABILITY GetD3ColdCapability, GetBusDriverD3ColdSupport;
	PGET_D3COLD_LAST_TRANSITION_STATUS GetLastTransitionStatus;
} D3COLD_SUPPORT_INTERFACE, *PD3COLD_SUPPORT_INTERFACE;

typedef NTSTATUS D3COLD_REQUEST_AUX_POWER(PVOID Context, ULONG AuxPowerInMilliWatts,
					  PULONG RetryInSeconds);
typedef D3COLD_REQUEST_AUX_POWER *PD3COLD_REQUEST_AUX_POWER;
typedef void D3COLD_REQUEST_CORE_POWER_RAIL(PVOID Context, BOOLEAN CorePowerRailNeeded);
typedef D3COLD_REQUEST_CORE_POWER_RAIL *PD3COLD_REQUEST_CORE_POWER_RAIL;
typedef NTSTATUS D3COLD_REQUEST_PERST_DELAY(PVOID Context, ULONG DelayInMicroSeconds);
typedef D3COLD_REQUEST_PERST_DELAY *PD3COLD_REQUEST_PERST_DELAY;

typedef struct _D3COLD_AUX_POWER_AND_TIMING_INTERFACE {
	USHORT Size, Version;
	PVOID Context;
	PINTERFACE_REFERENCE InterfaceReference;
	PINTERFACE_DEREFERENCE InterfaceDereference;
	PD3COLD_REQUEST_CORE_POWER_RAIL RequestCorePowerRail;
	PD3COLD_REQUEST_AUX_POWER RequestAuxPower;
	PD3COLD_REQUEST_PERST_DELAY RequestPerstDelay;
} D3COLD_AUX_POWER_AND_TIMING_INTERFACE, *PD3COLD_AUX_POWER_AND_TIMING_INTERFACE;

typedef NTSTATUS PROCESSOR_HALT_ROUTINE(PVOID Context);
typedef PROCESSOR_HALT_ROUTINE *PPROCESSOR_HALT_ROUTINE;

NTSTATUS NtPowerInformation(POWER_INFORMATION_LEVEL InformationLevel, PVOID InputBuffer,
			    ULONG InputBufferLength, PVOID OutputBuffer, ULONG OutputBufferLength);
void PoSetSystemWakeDevice(PDEVICE_OBJECT DeviceObject);
