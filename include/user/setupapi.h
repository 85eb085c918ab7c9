/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Sets of devices and of their interfaces.  Nothing here installs or changes a device. */
#ifndef NTMM_USER_SETUPAPI_H
#define NTMM_USER_SETUPAPI_H

#include "pnp/properties.h"

#define DIGCF_DEFAULT		0x01
#define DIGCF_PRESENT		0x02
#define DIGCF_ALLCLASSES	0x04
#define DIGCF_PROFILE		0x08
#define DIGCF_DEVICEINTERFACE	0x10
#define DIGCF_INTERFACEDEVICE	0x10
#define SPINT_ACTIVE		0x1
#define SPINT_DEFAULT		0x2
#define SPINT_REMOVED		0x4
#define LINE_LEN		256
#define ERROR_CLASS_MISMATCH	0xE0000201

typedef PVOID HDEVINFO;

#pragma pack(push, 8)
/* In this and the next, Reserved is the set's struct ntmm_found. */
typedef struct _SP_DEVINFO_DATA {
	DWORD cbSize;
	GUID ClassGuid;
	DWORD DevInst;
	ULONG_PTR Reserved;
} SP_DEVINFO_DATA, *PSP_DEVINFO_DATA;

typedef struct _SP_DEVICE_INTERFACE_DATA {
	DWORD cbSize;
	GUID InterfaceClassGuid;
	DWORD Flags;
	ULONG_PTR Reserved;
} SP_DEVICE_INTERFACE_DATA, *PSP_DEVICE_INTERFACE_DATA, SP_INTERFACE_DEVICE_DATA,
	*PSP_INTERFACE_DEVICE_DATA;

typedef struct _SP_DEVICE_INTERFACE_DETAIL_DATA_A {
	DWORD cbSize;
	CHAR DevicePath[ANYSIZE_ARRAY];
} SP_DEVICE_INTERFACE_DETAIL_DATA_A, *PSP_DEVICE_INTERFACE_DETAIL_DATA_A;

typedef struct _SP_DEVICE_INTERFACE_DETAIL_DATA_W {
	DWORD cbSize;
	WCHAR DevicePath[ANYSIZE_ARRAY];
} SP_DEVICE_INTERFACE_DETAIL_DATA_W, *PSP_DEVICE_INTERFACE_DETAIL_DATA_W;
#pragma pack(pop)

typedef NTMM_AW(SP_DEVICE_INTERFACE_DETAIL_DATA_) SP_DEVICE_INTERFACE_DETAIL_DATA,
	*PSP_DEVICE_INTERFACE_DETAIL_DATA, SP_INTERFACE_DEVICE_DETAIL_DATA,
	*PSP_INTERFACE_DEVICE_DETAIL_DATA;

/* Its lists only grow, at their ends, so an index and a member stay valid as long as the set. */
struct ntmm_device_set {
	struct ntmm_device_set *next;
	struct ntmm_found *devices, *interfaces;
	BOOL has_class;			/* whether it takes the devices of one class only */
	GUID setup_class;
};

/* Held for each call's use of a set, so that threads can share one. */
NTMM_SHARED pthread_mutex_t ntmm_sets_lock = PTHREAD_MUTEX_INITIALIZER;
NTMM_SHARED struct ntmm_device_set *ntmm_sets;

/* Takes the lock, which ntmm_leave_set() drops.  Returns NULL if @handle is no set. */
static inline struct ntmm_device_set *ntmm_enter_set(HDEVINFO handle)
{
	struct ntmm_device_set *set;

	pthread_mutex_lock(&ntmm_sets_lock);
	for (set = ntmm_sets; set && set != handle;)
		set = set->next;
	return set;
}

static inline BOOL ntmm_leave_set(DWORD error)
{
	pthread_mutex_unlock(&ntmm_sets_lock);
	SetLastError(error);
	return !error;
}

static inline struct ntmm_found *ntmm_member(struct ntmm_found *list, ULONG_PTR reserved)
{
	while (list && (ULONG_PTR)list != reserved)
		list = list->next;
	return list;
}

/* The link in @list to the member with this instance ID and path, or else the link at its end. */
static inline struct ntmm_found **ntmm_place_in(struct ntmm_found **list, const char *instance_id,
						const char *path)
{
	while (*list && (strcmp((*list)->instance_id, instance_id) ||
			 (path && strcmp((*list)->path, path))))
		list = &(*list)->next;
	return list;
}

/* Add a copy of @found, and of its device, unless the set has them. */
static inline DWORD ntmm_join_set(struct ntmm_device_set *set, const struct ntmm_found *found)
{
	struct ntmm_found **device = ntmm_place_in(&set->devices, found->instance_id, NULL), **link;

	if (set->has_class && memcmp(&set->setup_class, &found->setup_class, sizeof(GUID)))
		return ERROR_CLASS_MISMATCH;
	if (!*device && !ntmm_add_found(device, found->folder, NULL, NULL))
		return ERROR_NOT_ENOUGH_MEMORY;
	if (!*device || !found->path)
		return *device ? ERROR_SUCCESS : ERROR_NO_SUCH_DEVINST;
	link = ntmm_place_in(&set->interfaces, found->instance_id, found->path);
	if (!*link && !ntmm_add_found(link, found->folder, found->path, &found->interface_class))
		return ERROR_NOT_ENOUGH_MEMORY;
	return *link ? ERROR_SUCCESS : ERROR_NO_SUCH_DEVINST;
}

static inline DWORD ntmm_describe_device(PSP_DEVINFO_DATA to, const struct ntmm_found *device)
{
	if (to->cbSize != sizeof(*to))
		return ERROR_INVALID_USER_BUFFER;
	to->ClassGuid = device->setup_class;
	to->DevInst = device->number;
	to->Reserved = (ULONG_PTR)device;
	return ERROR_SUCCESS;
}

static inline DWORD ntmm_describe_interface(PSP_DEVICE_INTERFACE_DATA to,
					    const struct ntmm_found *found)
{
	if (to->cbSize != sizeof(*to))
		return ERROR_INVALID_USER_BUFFER;
	to->InterfaceClassGuid = found->interface_class;
	to->Flags = SPINT_ACTIVE;
	to->Reserved = (ULONG_PTR)found;
	return ERROR_SUCCESS;
}

/* Enter the set, and find the device of it that @data describes.  Returns an error, or 0. */
static inline DWORD ntmm_enter_device(HDEVINFO handle, const SP_DEVINFO_DATA *data,
				      struct ntmm_found **device)
{
	struct ntmm_device_set *set = ntmm_enter_set(handle);

	*device = set && data ? ntmm_member(set->devices, data->Reserved) : NULL;
	return !set ? ERROR_INVALID_HANDLE : *device ? ERROR_SUCCESS : ERROR_INVALID_PARAMETER;
}

static inline DWORD ntmm_enter_interface(HDEVINFO handle, const SP_DEVICE_INTERFACE_DATA *data,
					 struct ntmm_found **found)
{
	struct ntmm_device_set *set = ntmm_enter_set(handle);

	*found = set && data ? ntmm_member(set->interfaces, data->Reserved) : NULL;
	return !set ? ERROR_INVALID_HANDLE : *found ? ERROR_SUCCESS : ERROR_INVALID_PARAMETER;
}

/* A window would be the parent of an installer's dialogs, and there are none. */
static inline HDEVINFO SetupDiCreateDeviceInfoList(const GUID *Class, HWND Parent)
{
	struct ntmm_device_set *set = (struct ntmm_device_set *)calloc(1, sizeof(*set));

	(void)Parent;
	if (!set) {
		SetLastError(ERROR_NOT_ENOUGH_MEMORY);
		return INVALID_HANDLE_VALUE;
	}
	set->has_class = !!Class;
	if (Class)
		set->setup_class = *Class;
	pthread_mutex_lock(&ntmm_sets_lock);
	set->next = ntmm_sets;
	ntmm_sets = set;
	pthread_mutex_unlock(&ntmm_sets_lock);
	return set;
}

static inline BOOL SetupDiDestroyDeviceInfoList(HDEVINFO Set)
{
	struct ntmm_device_set *set = ntmm_enter_set(Set), **link = &ntmm_sets;

	if (!set)
		return ntmm_leave_set(ERROR_INVALID_HANDLE);
	while (*link != set)
		link = &(*link)->next;
	*link = set->next;
	ntmm_forget_found(set->devices);
	ntmm_forget_found(set->interfaces);
	free(set);
	return ntmm_leave_set(ERROR_SUCCESS);
}

/* What has gone since it was found, or is not of the set's class, is passed over. */
static inline BOOL ntmm_fill_set(HDEVINFO handle, const struct ntmm_wanted *wanted)
{
	struct ntmm_device_set *set = ntmm_enter_set(handle);
	struct ntmm_found *list = NULL;
	DWORD error = set ? ntmm_find(&list, wanted) : ERROR_INVALID_HANDLE;

	for (struct ntmm_found *found = list; found && !error; found = found->next)
		if (ntmm_join_set(set, found) == ERROR_NOT_ENOUGH_MEMORY)
			error = ERROR_NOT_ENOUGH_MEMORY;
	ntmm_forget_found(list);
	return ntmm_leave_set(error);
}

/* Every device is present and in the one profile, and no interface is its class's default. */
static inline HDEVINFO ntmm_class_devices(const GUID *guid, const void *enumerator, DWORD flags,
					  HDEVINFO existing, const void *machine, BOOL wide)
{
	BOOL interfaces = !!(flags & DIGCF_DEVICEINTERFACE);
	const GUID *only = flags & DIGCF_ALLCLASSES ? NULL : guid;
	struct ntmm_wanted wanted = ntmm_wanting(interfaces, only);
	char name[NTMM_NAME_ROOM];
	HDEVINFO set = existing;
	DWORD error;

	if (flags >= 2 * DIGCF_DEVICEINTERFACE)
		error = ERROR_INVALID_FLAGS;
	else if (!guid && !(flags & DIGCF_ALLCLASSES))
		error = ERROR_INVALID_PARAMETER;
	else
		error = ntmm_name_given(name, machine, wide) ? ERROR_NOT_SUPPORTED : ERROR_SUCCESS;
	SetLastError(error);
	if (error)
		return INVALID_HANDLE_VALUE;
	wanted.enumerator = ntmm_name_given(name, enumerator, wide);
	if (!existing)
		set = SetupDiCreateDeviceInfoList(interfaces ? NULL : only, NULL);
	if ((!existing && set == INVALID_HANDLE_VALUE) || (interfaces && (flags & DIGCF_DEFAULT)) ||
	    ntmm_fill_set(set, &wanted))
		return set;
	error = GetLastError();
	if (!existing)
		SetupDiDestroyDeviceInfoList(set);
	SetLastError(error);
	return INVALID_HANDLE_VALUE;
}

static inline BOOL SetupDiEnumDeviceInfo(HDEVINFO Set, DWORD Index, PSP_DEVINFO_DATA Device)
{
	struct ntmm_device_set *set = ntmm_enter_set(Set);
	struct ntmm_found *device;

	if (!set || !Device)
		return ntmm_leave_set(set ? ERROR_INVALID_PARAMETER : ERROR_INVALID_HANDLE);
	for (device = set->devices; device && Index--;)
		device = device->next;
	return ntmm_leave_set(device ? ntmm_describe_device(Device, device) : ERROR_NO_MORE_ITEMS);
}

static inline BOOL SetupDiEnumDeviceInterfaces(HDEVINFO Set, PSP_DEVINFO_DATA Device,
					       const GUID *Class, DWORD Index,
					       PSP_DEVICE_INTERFACE_DATA Interface)
{
	struct ntmm_wanted wanted = ntmm_wanting(TRUE, Class);
	struct ntmm_found *device;
	DWORD error = ntmm_enter_device(Set, Device, &device);

	if (error == ERROR_INVALID_HANDLE || (Device && error))
		return ntmm_leave_set(error);
	if (!Class || !Interface)
		return ntmm_leave_set(ERROR_INVALID_PARAMETER);
	wanted.instance_id = device ? device->instance_id : NULL;
	for (struct ntmm_found *at = ((struct ntmm_device_set *)Set)->interfaces; at; at = at->next)
		if (ntmm_is_wanted(at, &wanted) && !Index--)
			return ntmm_leave_set(ntmm_describe_interface(Interface, at));
	return ntmm_leave_set(ERROR_NO_MORE_ITEMS);
}

/* Programs search such a path for "ven_" and the like, as Windows gives it in small letters. */
static inline DWORD ntmm_give_path(void *to, DWORD room, const char *path, BOOL wide)
{
	char lower[NTMM_ATTRIBUTE_ROOM];

	snprintf(lower, sizeof(lower), "%s", path);
	/* The reference string is for the driver, and stays as it is. */
	for (char *at = lower + strspn(lower, "\\?"); *at && *at != '\\'; at++)
		*at = *at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at;
	return ntmm_give_string(to, room, lower, wide);
}

/* The narrow and the wide structure have the same size, and their paths the same offset. */
static inline BOOL ntmm_interface_detail(HDEVINFO handle, const SP_DEVICE_INTERFACE_DATA *data,
					 DWORD *detail, DWORD room, PDWORD needed,
					 PSP_DEVINFO_DATA device, BOOL wide)
{
	const DWORD least = sizeof(SP_DEVICE_INTERFACE_DETAIL_DATA_W), unit = wide ? 2 : 1;
	struct ntmm_found *found, **devices;
	DWORD error = ntmm_enter_interface(handle, data, &found), size;

	if (!error && (detail ? room < least || *detail != least : room))
		error = ERROR_INVALID_USER_BUFFER;
	/* A program may ask for the device alone, and then expects the error of a small buffer. */
	if (!error && device) {
		devices = &((struct ntmm_device_set *)handle)->devices;
		error = ntmm_describe_device(device,
					     *ntmm_place_in(devices, found->instance_id, NULL));
	}
	if (error)
		return ntmm_leave_set(error);
	size = sizeof(*detail) + unit * ntmm_give_path(NULL, 0, found->path, wide);
	if (needed)
		*needed = size;
	if (size > room)
		return ntmm_leave_set(ERROR_INSUFFICIENT_BUFFER);
	ntmm_give_path(detail + 1, room, found->path, wide);
	return ntmm_leave_set(ERROR_SUCCESS);
}

static inline BOOL ntmm_device_instance_id(HDEVINFO set, const SP_DEVINFO_DATA *data, void *to,
					   DWORD room, PDWORD needed, BOOL wide)
{
	struct ntmm_found *device;
	DWORD error = ntmm_enter_device(set, data, &device), length;

	if (error || (room && !to))
		return ntmm_leave_set(error ?: ERROR_INVALID_PARAMETER);
	length = ntmm_give_string(to, room, device->instance_id, wide);
	if (needed)
		*needed = length;
	return ntmm_leave_set(length > room ? ERROR_INSUFFICIENT_BUFFER : ERROR_SUCCESS);
}

static inline BOOL ntmm_leave_answering(DWORD error, const struct ntmm_answer *answer, PDWORD type,
					PDWORD needed)
{
	if (type && (!error || error == ERROR_INSUFFICIENT_BUFFER))
		*type = answer->type;
	if (needed)
		*needed = answer->needed;
	return ntmm_leave_set(error);
}

static inline BOOL ntmm_registry_property(HDEVINFO set, const SP_DEVINFO_DATA *data, DWORD code,
					  PDWORD type, PBYTE to, DWORD room, PDWORD needed,
					  BOOL wide)
{
	struct ntmm_answer answer = { to, to ? room : 0, wide, 0, 0 };
	struct ntmm_found *device;
	DWORD error = ntmm_enter_device(set, data, &device);

	error = error ?: ntmm_property_by_code(&answer, device, code);
	return ntmm_leave_answering(error == ERROR_NOT_FOUND ? ERROR_INVALID_DATA : error, &answer,
				    type, needed);
}

static inline DWORD ntmm_check_key_query(const DEVPROPKEY *key, const DEVPROPTYPE *type,
					 DWORD flags)
{
	return flags ? ERROR_INVALID_FLAGS : key && type ? ERROR_SUCCESS : ERROR_INVALID_PARAMETER;
}

static inline BOOL SetupDiGetDevicePropertyW(HDEVINFO Set, PSP_DEVINFO_DATA Device,
					     const DEVPROPKEY *Key, DEVPROPTYPE *Type, PBYTE To,
					     DWORD Room, PDWORD Needed, DWORD Flags)
{
	struct ntmm_answer answer = { To, To ? Room : 0, TRUE, 0, 0 };
	struct ntmm_found *device;
	DWORD error = ntmm_enter_device(Set, Device, &device);

	error = error ?: ntmm_check_key_query(Key, Type, Flags);
	error = error ?: ntmm_property_by_key(&answer, device, Key);
	return ntmm_leave_answering(error, &answer, Type, Needed);
}

static inline BOOL SetupDiGetDeviceInterfacePropertyW(HDEVINFO Set,
						      PSP_DEVICE_INTERFACE_DATA Interface,
						      const DEVPROPKEY *Key, DEVPROPTYPE *Type,
						      PBYTE To, DWORD Room, PDWORD Needed,
						      DWORD Flags)
{
	struct ntmm_answer answer = { To, To ? Room : 0, TRUE, 0, 0 };
	struct ntmm_found *found;
	DWORD error = ntmm_enter_interface(Set, Interface, &found);

	error = error ?: ntmm_check_key_query(Key, Type, Flags);
	error = error ?: ntmm_interface_property(&answer, found, Key);
	return ntmm_leave_answering(error, &answer, Type, Needed);
}

/* Add the interface with that path, or the device with that instance ID, and describe it. */
static inline BOOL ntmm_open_member(HDEVINFO handle, BOOL is_interface, const void *name,
				    DWORD flags, void *data, BOOL wide)
{
	struct ntmm_wanted wanted = ntmm_wanting(is_interface, NULL);
	struct ntmm_device_set *set = ntmm_enter_set(handle);
	struct ntmm_found *found = NULL, *member;
	char narrow[NTMM_NAME_ROOM];
	const char *text = ntmm_name_given(narrow, name, wide);
	DWORD error = flags ? ERROR_INVALID_FLAGS : text ? ERROR_SUCCESS : ERROR_INVALID_PARAMETER;

	if (!set || error)
		return ntmm_leave_set(set ? error : ERROR_INVALID_HANDLE);
	*(is_interface ? &wanted.path : &wanted.instance_id) = text;
	error = ntmm_find(&found, &wanted);
	if (!error && !found)
		error = is_interface ? ERROR_NO_SUCH_DEVICE_INTERFACE : ERROR_NO_SUCH_DEVINST;
	error = error ?: ntmm_join_set(set, found);
	if (!error && data) {
		member = *ntmm_place_in(is_interface ? &set->interfaces : &set->devices,
					found->instance_id, found->path);
		error = is_interface ?
			ntmm_describe_interface((PSP_DEVICE_INTERFACE_DATA)data, member) :
			ntmm_describe_device((PSP_DEVINFO_DATA)data, member);
	}
	ntmm_forget_found(found);
	return ntmm_leave_set(error);
}

#define NTMM_SETUPAPI(AW, Char, Wide)								\
	static inline HDEVINFO SetupDiGetClassDevsEx##AW(const GUID *Class,			\
		const Char *Enumerator, HWND Parent, DWORD Flags, HDEVINFO Set,			\
		const Char *Machine, PVOID Reserved)						\
	{											\
		(void)Parent;									\
		(void)Reserved;									\
		return ntmm_class_devices(Class, Enumerator, Flags, Set, Machine, Wide);	\
	}											\
	static inline HDEVINFO SetupDiGetClassDevs##AW(const GUID *Class, const Char *Enumerator, \
		HWND Parent, DWORD Flags)							\
	{											\
		return SetupDiGetClassDevsEx##AW(Class, Enumerator, Parent, Flags, NULL, NULL,	\
						 NULL);						\
	}											\
	static inline BOOL SetupDiGetDeviceInterfaceDetail##AW(HDEVINFO Set,			\
		PSP_DEVICE_INTERFACE_DATA Interface, PSP_DEVICE_INTERFACE_DETAIL_DATA_##AW Detail, \
		DWORD Room, PDWORD Needed, PSP_DEVINFO_DATA Device)				\
	{											\
		return ntmm_interface_detail(Set, Interface, (DWORD *)Detail, Room, Needed,	\
					     Device, Wide);					\
	}											\
	static inline BOOL SetupDiGetDeviceInstanceId##AW(HDEVINFO Set, PSP_DEVINFO_DATA Device, \
		Char *To, DWORD Room, PDWORD Needed)						\
	{											\
		return ntmm_device_instance_id(Set, Device, To, Room, Needed, Wide);		\
	}											\
	static inline BOOL SetupDiGetDeviceRegistryProperty##AW(HDEVINFO Set,			\
		PSP_DEVINFO_DATA Device, DWORD Code, PDWORD Type, PBYTE To, DWORD Room,		\
		PDWORD Needed)									\
	{											\
		return ntmm_registry_property(Set, Device, Code, Type, To, Room, Needed, Wide);	\
	}											\
	static inline BOOL SetupDiOpenDeviceInterface##AW(HDEVINFO Set, const Char *Path,	\
		DWORD Flags, PSP_DEVICE_INTERFACE_DATA Interface)				\
	{											\
		return ntmm_open_member(Set, TRUE, Path, Flags, Interface, Wide);		\
	}											\
	static inline BOOL SetupDiOpenDeviceInfo##AW(HDEVINFO Set, const Char *InstanceId,	\
		HWND Parent, DWORD Flags, PSP_DEVINFO_DATA Device)				\
	{											\
		(void)Parent;									\
		return ntmm_open_member(Set, FALSE, InstanceId, Flags, Device, Wide);		\
	}

NTMM_SETUPAPI(A, CHAR, FALSE)
NTMM_SETUPAPI(W, WCHAR, TRUE)

#define SetupDiGetClassDevs			NTMM_AW(SetupDiGetClassDevs)
#define SetupDiGetClassDevsEx			NTMM_AW(SetupDiGetClassDevsEx)
#define SetupDiGetDeviceInterfaceDetail		NTMM_AW(SetupDiGetDeviceInterfaceDetail)
#define SetupDiGetDeviceInstanceId		NTMM_AW(SetupDiGetDeviceInstanceId)
#define SetupDiGetDeviceRegistryProperty	NTMM_AW(SetupDiGetDeviceRegistryProperty)
#define SetupDiOpenDeviceInterface		NTMM_AW(SetupDiOpenDeviceInterface)
#define SetupDiOpenDeviceInfo			NTMM_AW(SetupDiOpenDeviceInfo)
#define SetupDiGetDeviceProperty		SetupDiGetDevicePropertyW
#define SetupDiGetDeviceInterfaceProperty	SetupDiGetDeviceInterfacePropertyW
#define SetupDiEnumInterfaceDevice		SetupDiEnumDeviceInterfaces
#define SetupDiGetInterfaceDeviceDetail		SetupDiGetDeviceInterfaceDetail

#endif
