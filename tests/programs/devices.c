// SPDX-License-Identifier: GPL-2.0
/* Finding devices and interfaces, narrow or wide, in a folder that is laid out as sysfs is. */
#define NTMM_SYSFS_CLASSES "class"

#include "expect.h"

#include <cfgmgr32.h>
#include <devguid.h>
#include <devpkey.h>
#include <setupapi.h>
#include <tchar.h>

#define WANTED		"{df576976-569d-4672-95a0-f57e4ea0b210}"
#define OTHER		"{df576976-569d-4672-95a0-f57e4ea0b211}"
#define CARD		"PCI\\VEN_1234&DEV_11E8\\0000:00:03.0"
#define SOFT		"ROOT\\SOFT\\0000"
#define CARD_PATH	"\\\\?\\PCI#VEN_1234#" WANTED
#define SOFT_PATH	"\\\\?\\ROOT#SOFT#" WANTED "\\Caf\u00e9"
#define INTERFACES	(DIGCF_PRESENT | DIGCF_DEVICEINTERFACE)
/* Only the first of joined literals needs its prefix. */
#define T(Text)		TEXT("") Text

DEFINE_GUID(Wanted, 0xdf576976, 0x569d, 0x4672, 0x95, 0xa0, 0xf5, 0x7e, 0x4e, 0xa0, 0xb2, 0x10);
DEFINE_GUID(Absent, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);

#define SAME(A, B) (!memcmp(&(A), &(B), sizeof(GUID)))

static void Put(const char *Folder, const char *Name, const char *Text)
{
	char Path[256];
	FILE *File;

	sprintf(Path, "class/%s/%s", Folder, Name);
	File = fopen(Path, "w");
	EXPECT(File && fprintf(File, "%s\n", Text) > 0 && !fclose(File));
}

static void PutInterface(const char *Node, const char *Device, const char *Guid, const char *Paths)
{
	char Link[64];

	sprintf(Link, "class/%s/device", Node);
	EXPECT(!symlink(Device, Link));
	Put(Node, "interface_guid", Guid);
	Put(Node, "interface_paths", Paths);
}

/* A card with two interfaces, a root device with two reference strings, and a plain link. */
static void MakeDevices(void)
{
	EXPECT(!system("rm -rf class && mkdir -p class/ntmm_device/card class/ntmm_device/soft"));
	EXPECT(!system("cd class && mkdir -p ntmm/a ntmm/b ntmm/c ntmm/link"));
	Put("ntmm_device/card", "instance_id", CARD);
	Put("ntmm_device/card", "number", "7");
	Put("ntmm_device/card", "class_guid", "{4d36e97d-e325-11ce-bfc1-08002be10318}");
	Put("ntmm_device/card", "description", "M\u00fcller's card");
	Put("ntmm_device/card", "hardware_ids", "PCI\\A\nPCI\\B");
	Put("ntmm_device/card", "friendly_name", "");
	Put("ntmm_device/card", "address", "196608");
	Put("ntmm_device/card", "state", "started");
	Put("ntmm_device/soft", "instance_id", SOFT);
	Put("ntmm_device/soft", "number", "9");
	Put("ntmm_device/soft", "service", "Soft");
	PutInterface("ntmm/a", "../../ntmm_device/soft", WANTED, SOFT_PATH "2\n" SOFT_PATH);
	PutInterface("ntmm/b", "../../ntmm_device/card", WANTED, CARD_PATH);
	PutInterface("ntmm/c", "../../ntmm_device/card", OTHER, "\\\\?\\other");
}

static DWORD DevicesIn(HDEVINFO Set)
{
	SP_DEVINFO_DATA Device = { sizeof(Device) };
	DWORD Count = 0;

	while (SetupDiEnumDeviceInfo(Set, Count, &Device))
		Count++;
	EXPECT(GetLastError() == ERROR_NO_MORE_ITEMS && SetupDiDestroyDeviceInfoList(Set));
	return Count;
}

static void with_no_module_the_lists_are_empty(void)
{
	TCHAR List[1] = { 'x' };
	ULONG Length;

	EXPECT(!system("rm -rf class"));
	EXPECT(DevicesIn(SetupDiGetClassDevs(&Wanted, NULL, NULL, INTERFACES)) == 0);
	EXPECT(!CM_Get_Device_Interface_List_Size(&Length, &Wanted, NULL, 0) && Length == 1);
	EXPECT(!CM_Get_Device_Interface_List(&Wanted, NULL, List, 1, 0) && !List[0]);
	EXPECT(!CM_Get_Device_Interface_List_Size_Ex(&Length, &Wanted, NULL, 0, NULL));
	EXPECT(CM_Get_Device_Interface_List_Ex(&Wanted, NULL, List, 0, 0, NULL) == CR_BUFFER_SMALL);
}

static void a_set_gives_each_interface_s_path(void)
{
	PCTSTR Paths[] = { T("\\\\?\\pci#ven_1234#" WANTED),
			   T("\\\\?\\root#soft#" WANTED "\\Caf\u00e9"),
			   T("\\\\?\\root#soft#" WANTED "\\Caf\u00e92") };
	SP_DEVICE_INTERFACE_DATA Data = { sizeof(Data) };
	SP_DEVINFO_DATA Device = { sizeof(Device) };
	PSP_DEVICE_INTERFACE_DETAIL_DATA Detail;
	HDEVINFO Set;
	DWORD Size;

	EXPECT(sizeof(*Detail) == 8 && sizeof(Data) == 32 && sizeof(Device) == 32);
	MakeDevices();
	Set = SetupDiGetClassDevs(&Wanted, NULL, NULL, INTERFACES);
	/* A set is a snapshot. */
	EXPECT(!system("rm -r class/ntmm/b"));
	for (DWORD i = 0; i < 3; i++) {
		EXPECT(SetupDiEnumDeviceInterfaces(Set, NULL, &Wanted, i, &Data));
		EXPECT(Data.Flags == SPINT_ACTIVE && SAME(Data.InterfaceClassGuid, Wanted));
		FAILS(SetupDiGetDeviceInterfaceDetail(Set, &Data, NULL, 0, &Size, &Device),
		      ERROR_INSUFFICIENT_BUFFER);
		EXPECT(Size == 4 + (_tcslen(Paths[i]) + 1) * sizeof(TCHAR));
		EXPECT(Device.DevInst == (i ? 9U : 7U));
		Detail = (PSP_DEVICE_INTERFACE_DETAIL_DATA)malloc(Size);
		Detail->cbSize = Size;
		FAILS(SetupDiGetDeviceInterfaceDetail(Set, &Data, Detail, Size, NULL, NULL),
		      ERROR_INVALID_USER_BUFFER);
		Detail->cbSize = sizeof(*Detail);
		FAILS(SetupDiGetDeviceInterfaceDetail(Set, &Data, Detail, Size - 1, NULL, NULL),
		      ERROR_INSUFFICIENT_BUFFER);
		EXPECT(SetupDiGetDeviceInterfaceDetail(Set, &Data, Detail, Size, NULL, NULL));
		EXPECT(!_tcscmp(Detail->DevicePath, Paths[i]));
	}
	FAILS(SetupDiEnumDeviceInterfaces(Set, NULL, &Wanted, 3, &Data), ERROR_NO_MORE_ITEMS);
	EXPECT(SetupDiEnumDeviceInterfaces(Set, &Device, &Wanted, 1, &Data));
	FAILS(SetupDiEnumDeviceInterfaces(Set, &Device, &Wanted, 2, &Data), ERROR_NO_MORE_ITEMS);
	FAILS(SetupDiEnumDeviceInterfaces(Set, NULL, &Absent, 0, &Data), ERROR_NO_MORE_ITEMS);
	Data.cbSize = 0;
	FAILS(SetupDiEnumDeviceInterfaces(Set, NULL, &Wanted, 0, &Data), ERROR_INVALID_USER_BUFFER);
	EXPECT(DevicesIn(Set) == 2);
	FAILS(SetupDiEnumDeviceInfo(Set, 0, &Device), ERROR_INVALID_HANDLE);
}

static void a_set_has_what_was_asked_for(void)
{
	HDEVINFO Set;

	MakeDevices();
	EXPECT(DevicesIn(SetupDiGetClassDevs(NULL, NULL, NULL, DIGCF_ALLCLASSES)) == 2);
	EXPECT(DevicesIn(SetupDiGetClassDevs(&GUID_DEVCLASS_SYSTEM, NULL, NULL, 0)) == 1);
	EXPECT(DevicesIn(SetupDiGetClassDevs(&Wanted, NULL, NULL, DIGCF_PRESENT)) == 0);
	EXPECT(DevicesIn(SetupDiGetClassDevs(NULL, T("pci"), NULL, DIGCF_ALLCLASSES)) == 1);
	EXPECT(DevicesIn(SetupDiGetClassDevs(NULL, T("PC"), NULL, DIGCF_ALLCLASSES)) == 0);
	EXPECT(!DevicesIn(SetupDiGetClassDevs(&Wanted, NULL, NULL, INTERFACES | DIGCF_DEFAULT)));
	Set = SetupDiGetClassDevs(&Wanted, T(SOFT), NULL, INTERFACES);
	EXPECT(SetupDiGetClassDevsEx(&Wanted, NULL, NULL, INTERFACES, Set, NULL, NULL) == Set);
	EXPECT(DevicesIn(Set) == 2);
	FAILS(SetupDiGetClassDevs(NULL, NULL, NULL, 0) != INVALID_HANDLE_VALUE,
	      ERROR_INVALID_PARAMETER);
	FAILS(SetupDiGetClassDevs(&Wanted, NULL, NULL, 0x20) != INVALID_HANDLE_VALUE,
	      ERROR_INVALID_FLAGS);
}

static void a_path_or_an_id_joins_a_set(void)
{
	HDEVINFO Set = SetupDiCreateDeviceInfoList(&GUID_DEVCLASS_SYSTEM, NULL);
	SP_DEVICE_INTERFACE_DATA Data = { sizeof(Data) };
	SP_DEVINFO_DATA Device = { sizeof(Device) };

	MakeDevices();
	EXPECT(SetupDiOpenDeviceInterface(Set, T("\\\\?\\pci#ven_1234#" WANTED), 0, &Data));
	EXPECT(SAME(Data.InterfaceClassGuid, Wanted));
	EXPECT(SetupDiOpenDeviceInfo(Set, T(CARD), NULL, 0, &Device) && Device.DevInst == 7);
	FAILS(SetupDiOpenDeviceInfo(Set, T(SOFT), NULL, 0, &Device), ERROR_CLASS_MISMATCH);
	FAILS(SetupDiOpenDeviceInfo(Set, T("PCI"), NULL, 0, &Device), ERROR_NO_SUCH_DEVINST);
	FAILS(SetupDiOpenDeviceInterface(Set, T("x"), 0, &Data), ERROR_NO_SUCH_DEVICE_INTERFACE);
	EXPECT(DevicesIn(Set) == 1);
}

#define PROPERTY(Code, Room) \
	SetupDiGetDeviceRegistryProperty(Set, &Device, Code, &Type, (PBYTE)Text, Room, &Size)

static void a_device_has_properties(void)
{
	const TCHAR Ids[] = T("PCI\\A\0PCI\\B\0"), Description[] = T("M\u00fcller's card");
	SP_DEVINFO_DATA Device = { sizeof(Device) };
	DWORD Type, Size;
	TCHAR Text[64];
	HDEVINFO Set;
	GUID Class;

	MakeDevices();
	Set = SetupDiGetClassDevs(NULL, NULL, NULL, DIGCF_ALLCLASSES);
	EXPECT(SetupDiEnumDeviceInfo(Set, 0, &Device));
	EXPECT(SAME(Device.ClassGuid, GUID_DEVCLASS_SYSTEM));
	EXPECT(SetupDiGetDeviceInstanceId(Set, &Device, Text, 64, &Size) && Size == sizeof(CARD));
	EXPECT(!_tcscmp(Text, T(CARD)));
	FAILS(PROPERTY(SPDRP_DEVICEDESC, sizeof(Description) - 1), ERROR_INSUFFICIENT_BUFFER);
	EXPECT(Size == sizeof(Description) && PROPERTY(SPDRP_DEVICEDESC, Size) && Type == REG_SZ);
	EXPECT(!_tcscmp(Text, Description));
	EXPECT(PROPERTY(SPDRP_HARDWAREID, sizeof(Text)) && Type == REG_MULTI_SZ);
	EXPECT(Size == sizeof(Ids) && !memcmp(Text, Ids, Size));
	EXPECT(PROPERTY(SPDRP_ADDRESS, 4) && Type == REG_DWORD && !memcmp(Text, "\0\0\3", 4));
	EXPECT(PROPERTY(SPDRP_CLASSGUID, sizeof(Text)) && Type == REG_SZ && Text[0] == '{');
	FAILS(PROPERTY(SPDRP_FRIENDLYNAME, sizeof(Text)), ERROR_INVALID_DATA);
	FAILS(PROPERTY(SPDRP_MAXIMUM_PROPERTY, sizeof(Text)), ERROR_INVALID_REG_PROPERTY);
	EXPECT(SetupDiGetDeviceProperty(Set, &Device, &DEVPKEY_Device_ClassGuid, &Type,
					(PBYTE)&Class, sizeof(Class), NULL, 0));
	EXPECT(Type == DEVPROP_TYPE_GUID && SAME(Class, GUID_DEVCLASS_SYSTEM));
	FAILS(SetupDiGetDeviceProperty(Set, &Device, &DEVPKEY_Device_Parent, &Type, NULL, 0, NULL,
				       0), ERROR_NOT_FOUND);
	EXPECT(!system("rm -r class/ntmm_device/card"));
	FAILS(PROPERTY(SPDRP_DEVICEDESC, sizeof(Text)), ERROR_NO_SUCH_DEVINST);
}

static void the_configuration_manager_lists_interfaces_and_devices(void)
{
	const TCHAR All[] = T(CARD_PATH "\0" SOFT_PATH "\0" SOFT_PATH "2\0");
	TCHAR List[256];
	ULONG Length;

	MakeDevices();
	EXPECT(!CM_Get_Device_Interface_List_Size(&Length, &Wanted, NULL, 0));
	EXPECT(Length == ARRAYSIZE(All));
	List[Length - 1] = 'x';
	EXPECT(CM_Get_Device_Interface_List(&Wanted, NULL, List, Length - 1, 0) == CR_BUFFER_SMALL);
	EXPECT(List[Length - 1] == 'x');
	EXPECT(!CM_Get_Device_Interface_List(&Wanted, NULL, List, Length, 0));
	EXPECT(!memcmp(List, All, sizeof(All)));
	EXPECT(!CM_Get_Device_Interface_List_Size(&Length, &Wanted, T(CARD), 0));
	EXPECT(Length == sizeof(CARD_PATH) + 1);
	EXPECT(CM_Get_Device_Interface_List_Size(&Length, &Wanted, NULL, 2) == CR_INVALID_FLAG);
	EXPECT(CM_Get_Device_Interface_List(&Wanted, NULL, NULL, 9, 0) == CR_INVALID_POINTER);
	EXPECT(!CM_Get_Device_ID_List_Size(&Length, NULL, 0) && Length == sizeof(CARD SOFT) + 2);
	EXPECT(!CM_Get_Device_ID_List(T("soft"), List, 256, CM_GETIDLIST_FILTER_SERVICE));
	EXPECT(!memcmp(List, T(SOFT "\0"), sizeof(T(SOFT "\0"))));
	EXPECT(CM_MapCrToWin32Err(CR_BUFFER_SMALL, 1) == ERROR_INSUFFICIENT_BUFFER);
	EXPECT(CM_MapCrToWin32Err(CR_FAILURE, 1) == 1);
}

static void an_interface_leads_to_its_device(void)
{
	ULONG Size = 0, Type, Status, Problem;
	DEVINST Device;
	WCHAR Wide[64];
	TCHAR Text[64];

	MakeDevices();
	EXPECT(CM_Get_Device_Interface_Property(L"" CARD_PATH, &DEVPKEY_Device_InstanceId, &Type,
						NULL, &Size, 0) == CR_BUFFER_SMALL);
	EXPECT(!CM_Get_Device_Interface_Property(L"" CARD_PATH, &DEVPKEY_Device_InstanceId, &Type,
						 (PBYTE)Wide, &Size, 0));
	EXPECT(Type == DEVPROP_TYPE_STRING && Size == 2 * sizeof(CARD) && !wcscmp(Wide, L"" CARD));
	EXPECT(!CM_Locate_DevNodeW(&Device, Wide, CM_LOCATE_DEVNODE_NORMAL) && Device == 7);
	EXPECT(!CM_Get_Device_ID_Size(&Size, Device, 0) && Size == strlen(CARD));
	EXPECT(CM_Get_Device_ID(Device, Text, Size - 1, 0) == CR_BUFFER_SMALL);
	EXPECT(!CM_Get_Device_ID(Device, Text, 64, 0) && !_tcscmp(Text, T(CARD)));
	EXPECT(!CM_Get_DevNode_Status(&Status, &Problem, Device, 0) && !Problem);
	EXPECT(Status == (DN_DRIVER_LOADED | DN_STARTED));
	Size = sizeof(Wide);
	EXPECT(!CM_Get_DevNode_Property(Device, &DEVPKEY_Device_DeviceDesc, &Type, (PBYTE)Wide,
					&Size, 0) && !wcscmp(Wide, L"M\u00fcller's card"));
	EXPECT(!CM_Get_DevNode_Registry_Property(9, CM_DRP_SERVICE, NULL, Text, &Size, 0));
	EXPECT(!_tcscmp(Text, T("Soft")));
	EXPECT(CM_Get_DevNode_Registry_Property(9, CM_DRP_MFG, NULL, Text, &Size, 0) ==
	       CR_NO_SUCH_VALUE);
	EXPECT(CM_Get_Device_ID_Size(&Size, 8, 0) == CR_NO_SUCH_DEVNODE);
	EXPECT(CM_Locate_DevNode(&Device, T("PCI\\X"), 0) == CR_NO_SUCH_DEVNODE);
}

/* What a registration has heard: a digit for each action, and the last name. */
typedef struct {
	HCMNOTIFICATION Handle;
	HANDLE Called;
	char Actions[8];
	WCHAR Name[128];
	LONG Count;
} HEARD;

static DWORD CALLBACK Hear(HCMNOTIFICATION Handle, PVOID Context, CM_NOTIFY_ACTION Action,
			   PCM_NOTIFY_EVENT_DATA Data, DWORD Size)
{
	PCWSTR Name = Data->u.DeviceInstance.InstanceId;
	HEARD *Heard = (HEARD *)Context;

	if (Data->FilterType == CM_NOTIFY_FILTER_TYPE_DEVICEINTERFACE) {
		Name = Data->u.DeviceInterface.SymbolicLink;
		EXPECT(SAME(Data->u.DeviceInterface.ClassGuid, Wanted));
	}
	EXPECT(Handle == Heard->Handle && (PCSTR)(Name + wcslen(Name) + 1) <= (PCSTR)Data + Size);
	if (Action == CM_NOTIFY_ACTION_DEVICEREMOVECOMPLETE)
		EXPECT(!CM_Unregister_Notification(Handle));
	wcscpy(Heard->Name, Name);
	Heard->Actions[Heard->Count] = '0' + Action;
	InterlockedIncrement(&Heard->Count);
	SetEvent(Heard->Called);
	return ERROR_SUCCESS;
}

static BOOL HasHeard(HEARD *Heard, const char *Actions, PCWSTR Name)
{
	while (InterlockedCompareExchange(&Heard->Count, 0, 0) < (LONG)strlen(Actions))
		WaitForSingleObject(Heard->Called, INFINITE);
	return !strcmp(Heard->Actions, Actions) && !wcscmp(Heard->Name, Name);
}

static CONFIGRET Listen(HEARD *Heard, CM_NOTIFY_FILTER *Filter)
{
	memset(Heard, 0, sizeof(*Heard));
	Heard->Called = CreateEvent(NULL, FALSE, FALSE, NULL);
	return CM_Register_Notification(Filter, Heard, Hear, &Heard->Handle);
}

static void arrivals_and_removals_are_told(void)
{
	CM_NOTIFY_FILTER Filter = { sizeof(Filter) };
	HEARD Interfaces, Instance, File;

	MakeDevices();
	Filter.u.DeviceInterface.ClassGuid = Wanted;
	EXPECT(!Listen(&Interfaces, &Filter));
	Filter.FilterType = CM_NOTIFY_FILTER_TYPE_DEVICEINSTANCE;
	wcscpy(Filter.u.DeviceInstance.InstanceId, L"" CARD);
	EXPECT(!Listen(&Instance, &Filter));
	Filter.Flags = CM_NOTIFY_FILTER_FLAG_ALL_INTERFACE_CLASSES;
	EXPECT(Listen(&File, &Filter) == CR_INVALID_FLAG);

	/* A plain file stands for the node, and has the number 0:0. */
	Filter.Flags = 0;
	Filter.FilterType = CM_NOTIFY_FILTER_TYPE_DEVICEHANDLE;
	Filter.u.DeviceHandle.hTarget = CreateFileA("class/ntmm/b/interface_guid", GENERIC_READ, 0,
						    NULL, OPEN_EXISTING, 0, NULL);
	EXPECT(!system("rm -rf dev") && Listen(&File, &Filter) == CR_INVALID_DATA);
	EXPECT(!system("mkdir -p dev/char && ln -s ../../class/ntmm/b dev/char/0:0"));
	EXPECT(!Listen(&File, &Filter));

	EXPECT(!rename("class/ntmm_device/card", "class/card"));
	EXPECT(HasHeard(&Interfaces, "1", L"" CARD_PATH) && HasHeard(&Instance, "9", L"" CARD));
	EXPECT(HasHeard(&File, "5", L""));
	EXPECT(!rename("class/card", "class/ntmm_device/card"));
	EXPECT(HasHeard(&Interfaces, "10", L"" CARD_PATH) && HasHeard(&Instance, "978", L"" CARD));
	EXPECT(!CM_Unregister_Notification(Interfaces.Handle));
	EXPECT(!CM_Unregister_Notification(Instance.Handle));
}

TESTS(
	TEST(arrivals_and_removals_are_told),
	TEST(with_no_module_the_lists_are_empty),
	TEST(a_set_gives_each_interface_s_path),
	TEST(a_set_has_what_was_asked_for),
	TEST(a_path_or_an_id_joins_a_set),
	TEST(a_device_has_properties),
	TEST(the_configuration_manager_lists_interfaces_and_devices),
	TEST(an_interface_leads_to_its_device))
