// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A PDO's properties and keys, which a driver reaches by a device, a WDFDEVICE_INIT or a target. */
#include "init.h"
#include "key.h"
#include "target.h"

/* Either an old property, or a new one with its place for the type. */
struct question {
	DEVICE_REGISTRY_PROPERTY property;
	bool by_key;
	const WDF_DEVICE_PROPERTY_DATA *data;
	PDEVPROPTYPE type;
};

#define OLD(which)		(&(struct question){ .property = (which) })
#define NEW(named, its_type)	(&(struct question){ 0, true, (named), (its_type) })

static PDEVICE_OBJECT with_pdo(const struct wdf_call *call, bool found, PDEVICE_OBJECT pdo)
{
	if (found && !pdo)
		wdf_refuse(call, STATUS_INVALID_DEVICE_REQUEST, "it is a control device");
	return pdo;
}

static PDEVICE_OBJECT of_device(const struct wdf_call *call, WDFDEVICE handle)
{
	struct wdf_device *device = wdf_expect(call, handle, device);

	return with_pdo(call, device, device ? device->pdo : NULL);
}

static PDEVICE_OBJECT of_init(const struct wdf_call *call, PWDFDEVICE_INIT handle)
{
	struct wdf_init *init = wdf_expect_init(call, handle);

	return with_pdo(call, init, init ? init->pdo : NULL);
}

static PDEVICE_OBJECT of_target(const struct wdf_call *call, WDFIOTARGET handle)
{
	struct wdf_target *target = wdf_expect(call, handle, target);

	return target ? wdf_device_of(&target->object)->pdo : NULL;
}

static NTSTATUS query(const struct wdf_call *call, PDEVICE_OBJECT pdo,
		      const struct question *question, ULONG length, void *buffer, PULONG needed)
{
	const WDF_DEVICE_PROPERTY_DATA *data = question->data;

	if (!pdo)
		return STATUS_INVALID_DEVICE_REQUEST;
	if (!wdf_check_given(call, "ResultLength", needed) ||
	    (length && !wdf_check_given(call, "PropertyBuffer", buffer)))
		return STATUS_INVALID_PARAMETER;
	if (!question->by_key)
		return IoGetDeviceProperty(pdo, question->property, length, buffer, needed);
	if (!wdf_check_given(call, "Type", question->type))
		return STATUS_INVALID_PARAMETER;
	return wdf_check_config(call, data) ?:
	       IoGetDevicePropertyData(pdo, data->PropertyKey, data->Lcid, data->Flags, length,
				       buffer, needed, question->type);
}

static NTSTATUS allocate_and_query(const struct wdf_call *call, PDEVICE_OBJECT pdo,
				   const struct question *question, POOL_TYPE pool,
				   const WDF_OBJECT_ATTRIBUTES *attributes, WDFMEMORY *memory)
{
	ULONG length = 0;
	NTSTATUS status = query(call, pdo, question, 0, NULL, &length);
	void *buffer;

	if (status && status != STATUS_BUFFER_TOO_SMALL)
		return status;
	status = wdf_memory_create(call, attributes, pool, 0, length, memory, &buffer);
	if (status)
		return status;
	status = query(call, pdo, question, length, buffer, &length);
	if (status) {
		wdf_object_delete(wdf_expect_any(call, *memory));
		*memory = NULL;
	}
	return status;
}

NTSTATUS WdfDeviceQueryProperty(WDFDEVICE Device, DEVICE_REGISTRY_PROPERTY DeviceProperty,
				ULONG BufferLength, PVOID PropertyBuffer, PULONG ResultLength)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return query(call, of_device(call, Device), OLD(DeviceProperty), BufferLength,
		     PropertyBuffer, ResultLength);
}

NTSTATUS WdfFdoInitQueryProperty(PWDFDEVICE_INIT DeviceInit,
				 DEVICE_REGISTRY_PROPERTY DeviceProperty, ULONG BufferLength,
				 PVOID PropertyBuffer, PULONG ResultLength)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return query(call, of_init(call, DeviceInit), OLD(DeviceProperty), BufferLength,
		     PropertyBuffer, ResultLength);
}

NTSTATUS WdfIoTargetQueryTargetProperty(WDFIOTARGET IoTarget,
					DEVICE_REGISTRY_PROPERTY DeviceProperty, ULONG BufferLength,
					PVOID PropertyBuffer, PULONG ResultLength)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return query(call, of_target(call, IoTarget), OLD(DeviceProperty), BufferLength,
		     PropertyBuffer, ResultLength);
}

NTSTATUS WdfDeviceQueryPropertyEx(WDFDEVICE Device, PWDF_DEVICE_PROPERTY_DATA DeviceProperty,
				  ULONG BufferLength, PVOID PropertyBuffer, PULONG RequiredSize,
				  PDEVPROPTYPE Type)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return query(call, of_device(call, Device), NEW(DeviceProperty, Type), BufferLength,
		     PropertyBuffer, RequiredSize);
}

NTSTATUS WdfFdoInitQueryPropertyEx(PWDFDEVICE_INIT DeviceInit,
				   PWDF_DEVICE_PROPERTY_DATA DeviceProperty, ULONG BufferLength,
				   PVOID PropertyBuffer, PULONG ResultLength, PDEVPROPTYPE Type)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return query(call, of_init(call, DeviceInit), NEW(DeviceProperty, Type), BufferLength,
		     PropertyBuffer, ResultLength);
}

NTSTATUS WdfDeviceAllocAndQueryProperty(WDFDEVICE Device, DEVICE_REGISTRY_PROPERTY DeviceProperty,
					POOL_TYPE PoolType,
					PWDF_OBJECT_ATTRIBUTES PropertyMemoryAttributes,
					WDFMEMORY *PropertyMemory)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return allocate_and_query(call, of_device(call, Device), OLD(DeviceProperty), PoolType,
				  PropertyMemoryAttributes, PropertyMemory);
}

NTSTATUS WdfFdoInitAllocAndQueryProperty(PWDFDEVICE_INIT DeviceInit,
					 DEVICE_REGISTRY_PROPERTY DeviceProperty,
					 POOL_TYPE PoolType,
					 PWDF_OBJECT_ATTRIBUTES PropertyMemoryAttributes,
					 WDFMEMORY *PropertyMemory)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return allocate_and_query(call, of_init(call, DeviceInit), OLD(DeviceProperty), PoolType,
				  PropertyMemoryAttributes, PropertyMemory);
}

NTSTATUS WdfIoTargetAllocAndQueryTargetProperty(WDFIOTARGET IoTarget,
						DEVICE_REGISTRY_PROPERTY DeviceProperty,
						POOL_TYPE PoolType,
						PWDF_OBJECT_ATTRIBUTES PropertyMemoryAttributes,
						WDFMEMORY *PropertyMemory)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return allocate_and_query(call, of_target(call, IoTarget), OLD(DeviceProperty), PoolType,
				  PropertyMemoryAttributes, PropertyMemory);
}

NTSTATUS WdfDeviceAllocAndQueryPropertyEx(WDFDEVICE Device,
					  PWDF_DEVICE_PROPERTY_DATA DeviceProperty,
					  POOL_TYPE PoolType,
					  PWDF_OBJECT_ATTRIBUTES PropertyMemoryAttributes,
					  WDFMEMORY *PropertyMemory, PDEVPROPTYPE Type)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return allocate_and_query(call, of_device(call, Device), NEW(DeviceProperty, Type),
				  PoolType, PropertyMemoryAttributes, PropertyMemory);
}

NTSTATUS WdfFdoInitAllocAndQueryPropertyEx(PWDFDEVICE_INIT DeviceInit,
					   PWDF_DEVICE_PROPERTY_DATA DeviceProperty,
					   POOL_TYPE PoolType,
					   PWDF_OBJECT_ATTRIBUTES PropertyMemoryAttributes,
					   WDFMEMORY *PropertyMemory, PDEVPROPTYPE Type)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return allocate_and_query(call, of_init(call, DeviceInit), NEW(DeviceProperty, Type),
				  PoolType, PropertyMemoryAttributes, PropertyMemory);
}

NTSTATUS WdfDeviceAssignProperty(WDFDEVICE Device, PWDF_DEVICE_PROPERTY_DATA DeviceProperty,
				 DEVPROPTYPE Type, ULONG Size, PVOID Data)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);
	PDEVICE_OBJECT pdo = of_device(call, Device);

	if (!pdo)
		return STATUS_INVALID_DEVICE_REQUEST;
	return wdf_check_config(call, DeviceProperty) ?:
	       IoSetDevicePropertyData(pdo, DeviceProperty->PropertyKey, DeviceProperty->Lcid,
				       DeviceProperty->Flags, Type, Size, Data);
}

static NTSTATUS open_key(const struct wdf_call *call, PDEVICE_OBJECT pdo, ULONG type,
			 ACCESS_MASK access, const WDF_OBJECT_ATTRIBUTES *attributes, WDFKEY *Key)
{
	HANDLE handle;

	if (!wdf_given(call, Key))
		return STATUS_INVALID_PARAMETER;
	*Key = NULL;
	if (!pdo)
		return STATUS_INVALID_DEVICE_REQUEST;
	return IoOpenDeviceRegistryKey(pdo, type, access, &handle) ?:
	       wdf_key_adopt(call, handle, attributes, Key);
}

NTSTATUS WdfDeviceOpenRegistryKey(WDFDEVICE Device, ULONG DeviceInstanceKeyType,
				  ACCESS_MASK DesiredAccess, PWDF_OBJECT_ATTRIBUTES KeyAttributes,
				  WDFKEY *Key)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return open_key(call, of_device(call, Device), DeviceInstanceKeyType, DesiredAccess,
			KeyAttributes, Key);
}

NTSTATUS WdfFdoInitOpenRegistryKey(PWDFDEVICE_INIT DeviceInit, ULONG DeviceInstanceKeyType,
				   ACCESS_MASK DesiredAccess, PWDF_OBJECT_ATTRIBUTES KeyAttributes,
				   WDFKEY *Key)
{
	const struct wdf_call *call = WDF_CALL(APC_LEVEL);

	return open_key(call, of_init(call, DeviceInit), DeviceInstanceKeyType, DesiredAccess,
			KeyAttributes, Key);
}
