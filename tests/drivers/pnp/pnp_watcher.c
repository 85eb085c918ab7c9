// SPDX-License-Identifier: GPL-2.0
/*
 * A driver with no device, which opens the first root device of the other driver whenever that
 * comes, and lets go when it is asked to.  With the value Stubborn it refuses, and unloads with a
 * notification still registered.
 */
#include "driver.h"

static PVOID Interfaces, Target;
static PFILE_OBJECT File;
static ULONG IsStubborn;

static VOID LetGo(VOID)
{
	if (File)
		ObDereferenceObject(File);
	File = NULL;
}

static NTSTATUS OnTarget(PVOID Notification, PVOID Context)
{
	PTARGET_DEVICE_CUSTOM_NOTIFICATION Event = Notification;

	CHECK(Event->FileObject == Context);
	if (IsEqualGUID(&Event->Event, &GUID_TARGET_DEVICE_QUERY_REMOVE)) {
		DbgPrint("watcher: irp ASKED\n");
		if (IsStubborn)
			return STATUS_UNSUCCESSFUL;
		LetGo();
	} else if (IsEqualGUID(&Event->Event, &GUID_TARGET_DEVICE_REMOVE_COMPLETE)) {
		DbgPrint("watcher: irp TOLD\n");
		CHECK(!IoUnregisterPlugPlayNotificationEx(Target));
		Target = NULL;
		LetGo();
	} else {
		DbgPrint("watcher: irp EVENT_%c\n", Event->CustomDataBuffer[0]);
	}
	return STATUS_SUCCESS;
}

static NTSTATUS OnInterface(PVOID Notification, PVOID Driver)
{
	PDEVICE_INTERFACE_CHANGE_NOTIFICATION Event = Notification;
	BOOLEAN HasCome = IsEqualGUID(&Event->Event, &GUID_DEVICE_INTERFACE_ARRIVAL);
	PDEVICE_OBJECT Top;

	CHECK(IsEqualGUID(&Event->InterfaceClassGuid, &OtherClass));
	CHECK(HasCome || IsEqualGUID(&Event->Event, &GUID_DEVICE_INTERFACE_REMOVAL));
	if (HasCome && wcsstr(Event->SymbolicLinkName->Buffer, L"ROOT#PNPTEST#0000#")) {
		CHECK(!IoGetDeviceObjectPointer(Event->SymbolicLinkName, FILE_READ_DATA,
						&File, &Top));
		CHECK(!IoRegisterPlugPlayNotification(EventCategoryTargetDeviceChange, 0, File,
						      Driver, OnTarget, File, &Target));
	}
	DbgPrint("watcher: %s %wZ\n", HasCome ? "arrival" : "removal", Event->SymbolicLinkName);
	return STATUS_SUCCESS;
}

static VOID Unload(PDRIVER_OBJECT Driver)
{
	if (!IsStubborn)
		CHECK(!IoUnregisterPlugPlayNotificationEx(Interfaces));
	if (Target)
		CHECK(!IoUnregisterPlugPlayNotification(Target));
	LetGo();
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Path)
{
	ULONG Flags = PNPNOTIFY_DEVICE_INTERFACE_INCLUDE_EXISTING_INTERFACES;
	RTL_QUERY_REGISTRY_TABLE Table[2] = {
		{ NULL, RTL_QUERY_REGISTRY_DIRECT, L"Stubborn", &IsStubborn }
	};

	RtlQueryRegistryValues(RTL_REGISTRY_ABSOLUTE, Path->Buffer, Table, NULL, NULL);
	Driver->DriverUnload = Unload;
	return IoRegisterPlugPlayNotification(EventCategoryDeviceInterfaceChange, Flags,
					      (PVOID)&OtherClass, Driver, OnInterface, Driver,
					      &Interfaces);
}
