/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The configuration manager's lists of interfaces and of devices, and their properties. */
#ifndef NTMM_USER_CFGMGR32_H
#define NTMM_USER_CFGMGR32_H

#include "pnp/properties.h"

#define CR_SUCCESS			0x00
#define CR_OUT_OF_MEMORY		0x02
#define CR_INVALID_POINTER		0x03
#define CR_INVALID_FLAG			0x04
#define CR_INVALID_DEVNODE		0x05
#define CR_INVALID_DEVINST		0x05
#define CR_NO_SUCH_DEVNODE		0x0D
#define CR_NO_SUCH_DEVINST		0x0D
#define CR_FAILURE			0x13
#define CR_BUFFER_SMALL			0x1A
#define CR_INVALID_DEVICE_ID		0x1E
#define CR_INVALID_DATA			0x1F
#define CR_NO_SUCH_VALUE		0x25
#define CR_ACCESS_DENIED		0x33
#define CR_CALL_NOT_IMPLEMENTED		0x34
#define CR_INVALID_PROPERTY		0x35
#define CR_NO_SUCH_DEVICE_INTERFACE	0x37

#define MAX_DEVICE_ID_LEN				200
#define MAX_GUID_STRING_LEN				39
#define CM_GET_DEVICE_INTERFACE_LIST_PRESENT		0x0
#define CM_GET_DEVICE_INTERFACE_LIST_ALL_DEVICES	0x1
#define CM_LOCATE_DEVNODE_NORMAL			0x0
#define CM_LOCATE_DEVNODE_PHANTOM			0x1
#define CM_GETIDLIST_FILTER_NONE			0x000
#define CM_GETIDLIST_FILTER_ENUMERATOR			0x001
#define CM_GETIDLIST_FILTER_SERVICE			0x002
#define CM_GETIDLIST_FILTER_PRESENT			0x100
#define CM_GETIDLIST_FILTER_CLASS			0x200
#define DN_ROOT_ENUMERATED				0x001
#define DN_DRIVER_LOADED				0x002
#define DN_STARTED					0x008
#define DN_HAS_PROBLEM					0x400

/* Each is one more than the SPDRP code. */
#define CM_DRP_DEVICEDESC			0x01
#define CM_DRP_HARDWAREID			0x02
#define CM_DRP_COMPATIBLEIDS			0x03
#define CM_DRP_SERVICE				0x05
#define CM_DRP_CLASS				0x08
#define CM_DRP_CLASSGUID			0x09
#define CM_DRP_DRIVER				0x0A
#define CM_DRP_MFG				0x0C
#define CM_DRP_FRIENDLYNAME			0x0D
#define CM_DRP_LOCATION_INFORMATION		0x0E
#define CM_DRP_PHYSICAL_DEVICE_OBJECT_NAME	0x0F
#define CM_DRP_BUSNUMBER			0x16
#define CM_DRP_ENUMERATOR_NAME			0x17
#define CM_DRP_ADDRESS				0x1D

typedef DWORD CONFIGRET, DEVINST, *PDEVINST, DEVNODE, *PDEVNODE;
typedef HANDLE HMACHINE;
typedef CHAR *DEVINSTID_A, *DEVNODEID_A;
typedef WCHAR *DEVINSTID_W, *DEVNODEID_W;
typedef TCHAR *DEVINSTID, *DEVNODEID;

/* The error in column 1 of the first row that has the result @from in column 0, or the reverse. */
static inline DWORD ntmm_translate_result(DWORD from, int column, DWORD otherwise)
{
	static const DWORD rows[][2] = {
		{ CR_SUCCESS, ERROR_SUCCESS },
		{ CR_OUT_OF_MEMORY, ERROR_NOT_ENOUGH_MEMORY },
		{ CR_INVALID_POINTER, ERROR_INVALID_USER_BUFFER },
		{ CR_INVALID_FLAG, ERROR_INVALID_FLAGS },
		{ CR_INVALID_DATA, ERROR_INVALID_DATA },
		{ CR_INVALID_DEVNODE, ERROR_INVALID_DATA },
		{ CR_INVALID_DEVICE_ID, ERROR_INVALID_DATA },
		{ CR_INVALID_PROPERTY, ERROR_INVALID_DATA },
		{ CR_NO_SUCH_VALUE, ERROR_NOT_FOUND },
		{ CR_NO_SUCH_DEVNODE, ERROR_NOT_FOUND },
		{ CR_NO_SUCH_DEVICE_INTERFACE, ERROR_NOT_FOUND },
		{ CR_BUFFER_SMALL, ERROR_INSUFFICIENT_BUFFER },
		{ CR_ACCESS_DENIED, ERROR_ACCESS_DENIED },
		{ CR_CALL_NOT_IMPLEMENTED, ERROR_CALL_NOT_IMPLEMENTED },
		{ CR_INVALID_PROPERTY, ERROR_INVALID_REG_PROPERTY },
		{ CR_NO_SUCH_DEVNODE, ERROR_NO_SUCH_DEVINST },
	};

	for (size_t i = 0; i < ARRAYSIZE(rows); i++)
		if (rows[i][column] == from)
			return rows[i][!column];
	return otherwise;
}

static inline DWORD CM_MapCrToWin32Err(CONFIGRET Result, DWORD Otherwise)
{
	return ntmm_translate_result(Result, 0, Otherwise);
}

static inline CONFIGRET ntmm_result_of(DWORD error)
{
	return ntmm_translate_result(error, 1, CR_FAILURE);
}

/* Give the paths or the instance IDs, and an empty string.  Without @to, only give *@length. */
static inline CONFIGRET ntmm_list_found(const struct ntmm_wanted *wanted, void *to, PULONG length,
					BOOL wide)
{
	struct ntmm_found *list;
	DWORD error = ntmm_find(&list, wanted), used = 0;

	for (struct ntmm_found *found = list; !error; found = found->next) {
		const char *name = !found ? "" : found->path ?: found->instance_id;
		char *place = to && used < *length ? (char *)to + used * (wide ? 2 : 1) : NULL;

		used += ntmm_give_string(place, place ? *length - used : 0, name, wide);
		if (!found)
			break;
	}
	ntmm_forget_found(list);
	if (!to)
		*length = used;
	return used > *length ? CR_BUFFER_SMALL : ntmm_result_of(error);
}

/* An interface that is not enabled leaves no trace, so both flags give the same. */
static inline CONFIGRET ntmm_list_interfaces(const GUID *guid, const void *instance_id, ULONG flags,
					     void *to, PULONG length, BOOL wide)
{
	struct ntmm_wanted wanted = ntmm_wanting(TRUE, guid);
	char name[NTMM_NAME_ROOM];

	if (!guid || !length)
		return CR_INVALID_POINTER;
	if (flags > CM_GET_DEVICE_INTERFACE_LIST_ALL_DEVICES)
		return CR_INVALID_FLAG;
	wanted.instance_id = ntmm_name_given(name, instance_id, wide);
	return ntmm_list_found(&wanted, to, length, wide);
}

static inline CONFIGRET ntmm_list_devices(const void *filter, ULONG flags, void *to, PULONG length,
					  BOOL wide)
{
	struct ntmm_wanted wanted = ntmm_wanting(FALSE, NULL);
	ULONG kind = flags & ~CM_GETIDLIST_FILTER_PRESENT;
	char name[NTMM_NAME_ROOM];
	const char *text = kind ? ntmm_name_given(name, filter, wide) : "";
	GUID guid;

	if (!length || !text)
		return CR_INVALID_POINTER;
	if (kind == CM_GETIDLIST_FILTER_ENUMERATOR)
		wanted.enumerator = text;
	else if (kind == CM_GETIDLIST_FILTER_SERVICE)
		wanted.service = text;
	else if (kind == CM_GETIDLIST_FILTER_CLASS)
		wanted.guid = &guid;
	else if (kind)
		return CR_INVALID_FLAG;
	if (wanted.guid && !ntmm_read_guid(text, &guid))
		return CR_INVALID_DATA;
	return ntmm_list_found(&wanted, to, length, wide);
}

/* Find one thing, which the caller forgets.  Returns @absent if it is not there. */
static inline CONFIGRET ntmm_find_one(struct ntmm_found **found, const struct ntmm_wanted *wanted,
				      CONFIGRET absent)
{
	DWORD error = ntmm_find(found, wanted);

	return error ? ntmm_result_of(error) : *found ? CR_SUCCESS : absent;
}

/* With the checks that the calls on a device share.  None of them has any flags. */
static inline CONFIGRET ntmm_find_node(struct ntmm_found **device, DEVINST number,
				       BOOL has_pointers, ULONG flags)
{
	struct ntmm_wanted wanted = ntmm_wanting(FALSE, NULL);

	*device = NULL;
	wanted.number = number;
	if (!has_pointers || flags)
		return flags ? CR_INVALID_FLAG : CR_INVALID_POINTER;
	return number ? ntmm_find_one(device, &wanted, CR_NO_SUCH_DEVNODE) : CR_INVALID_DEVNODE;
}

/* There is no tree of devices, and so no root for an empty ID to name. */
static inline CONFIGRET ntmm_locate_node(PDEVINST number, const void *id, ULONG flags, BOOL wide)
{
	struct ntmm_wanted wanted = ntmm_wanting(FALSE, NULL);
	struct ntmm_found *device = NULL;
	char name[NTMM_NAME_ROOM];
	CONFIGRET result = CR_NO_SUCH_DEVNODE;

	if (!number || flags > CM_LOCATE_DEVNODE_PHANTOM)
		return number ? CR_INVALID_FLAG : CR_INVALID_POINTER;
	wanted.instance_id = ntmm_name_given(name, id, wide);
	if (wanted.instance_id)
		result = ntmm_find_one(&device, &wanted, result);
	*number = device ? device->number : 0;
	ntmm_forget_found(device);
	return result;
}

static inline CONFIGRET ntmm_node_id(DEVINST number, void *to, ULONG room, ULONG flags, BOOL wide)
{
	struct ntmm_found *device;
	CONFIGRET result = ntmm_find_node(&device, number, !!to, flags);
	const char *id = device ? device->instance_id : "";

	/* If only the null does not fit, it is left out. */
	if (!result && ntmm_give_string(to, room, id, wide) > room &&
	    ntmm_give_text(to, room, id, strlen(id), wide) > room)
		result = CR_BUFFER_SMALL;
	ntmm_forget_found(device);
	return result;
}

/* The length has no room for the null. */
static inline CONFIGRET CM_Get_Device_ID_Size(PULONG Length, DEVINST Device, ULONG Flags)
{
	struct ntmm_found *device;
	CONFIGRET result = ntmm_find_node(&device, Device, !!Length, Flags);

	if (Length)
		*Length = device ? strlen(device->instance_id) : 0;
	ntmm_forget_found(device);
	return result;
}

/* A device whose start has failed is removed, so none has a problem. */
static inline CONFIGRET CM_Get_DevNode_Status(PULONG Status, PULONG Problem, DEVINST Device,
					      ULONG Flags)
{
	struct ntmm_found *device;
	CONFIGRET result = ntmm_find_node(&device, Device, Status && Problem, Flags);
	char state[NTMM_ATTRIBUTE_ROOM];

	if (result)
		return result;
	ntmm_attribute(state, device->folder, "state");
	*Status = DN_DRIVER_LOADED | (strcmp(state, "started") ? 0 : DN_STARTED) |
		  (strncasecmp(device->instance_id, "ROOT\\", 5) ? 0 : DN_ROOT_ENUMERATED);
	*Problem = 0;
	ntmm_forget_found(device);
	return CR_SUCCESS;
}

static inline struct ntmm_answer ntmm_answer_into(void *to, const ULONG *size, BOOL wide)
{
	struct ntmm_answer answer = { to, to && size ? *size : 0, wide, 0, 0 };

	return answer;
}

/* Forgets @found. */
static inline CONFIGRET ntmm_conclude(struct ntmm_found *found, DWORD error,
				      const struct ntmm_answer *answer, PULONG type, PULONG size)
{
	if (type && (!error || error == ERROR_INSUFFICIENT_BUFFER))
		*type = answer->type;
	*size = answer->needed;
	ntmm_forget_found(found);
	return ntmm_result_of(error);
}

static inline CONFIGRET ntmm_node_property(DEVINST number, ULONG code, PULONG type, PVOID to,
					   PULONG size, ULONG flags, BOOL wide)
{
	struct ntmm_answer answer = ntmm_answer_into(to, size, wide);
	struct ntmm_found *device;
	CONFIGRET result = ntmm_find_node(&device, number, !!size, flags);

	return result ?: ntmm_conclude(device, ntmm_property_by_code(&answer, device, code - 1),
				       &answer, type, size);
}

static inline CONFIGRET CM_Get_DevNode_PropertyW(DEVINST Device, const DEVPROPKEY *Key,
						 DEVPROPTYPE *Type, PBYTE To, PULONG Size,
						 ULONG Flags)
{
	struct ntmm_answer answer = ntmm_answer_into(To, Size, TRUE);
	struct ntmm_found *device;
	CONFIGRET result = ntmm_find_node(&device, Device, Key && Type && Size, Flags);

	return result ?: ntmm_conclude(device, ntmm_property_by_key(&answer, device, Key), &answer,
				       Type, Size);
}

static inline CONFIGRET CM_Get_Device_Interface_PropertyW(LPCWSTR Path, const DEVPROPKEY *Key,
							  DEVPROPTYPE *Type, PBYTE To, PULONG Size,
							  ULONG Flags)
{
	struct ntmm_answer answer = ntmm_answer_into(To, Size, TRUE);
	struct ntmm_wanted wanted = ntmm_wanting(TRUE, NULL);
	char name[NTMM_NAME_ROOM];
	struct ntmm_found *found;
	CONFIGRET result;

	wanted.path = ntmm_name_given(name, Path, TRUE);
	if (!wanted.path || !Key || !Type || !Size || Flags)
		return Flags ? CR_INVALID_FLAG : CR_INVALID_POINTER;
	result = ntmm_find_one(&found, &wanted, CR_NO_SUCH_DEVICE_INTERFACE);
	return result ?: ntmm_conclude(found, ntmm_interface_property(&answer, found, Key), &answer,
				       Type, Size);
}

#define NTMM_CFGMGR(AW, Char, Wide)								\
	static inline CONFIGRET CM_Get_Device_Interface_List_Size##AW(PULONG Length,		\
		const GUID *Class, const Char *InstanceId, ULONG Flags)				\
	{											\
		return ntmm_list_interfaces(Class, InstanceId, Flags, NULL, Length, Wide);	\
	}											\
	static inline CONFIGRET CM_Get_Device_Interface_List##AW(const GUID *Class,		\
		const Char *InstanceId, Char *To, ULONG Room, ULONG Flags)			\
	{											\
		return ntmm_list_interfaces(Class, InstanceId, Flags, To, To ? &Room : NULL,	\
					    Wide);						\
	}											\
	static inline CONFIGRET CM_Get_Device_Interface_List_Size_Ex##AW(PULONG Length,		\
		const GUID *Class, const Char *InstanceId, ULONG Flags, HMACHINE Machine)	\
	{											\
		return Machine ? CR_INVALID_POINTER :						\
		       CM_Get_Device_Interface_List_Size##AW(Length, Class, InstanceId, Flags);	\
	}											\
	static inline CONFIGRET CM_Get_Device_Interface_List_Ex##AW(const GUID *Class,		\
		const Char *InstanceId, Char *To, ULONG Room, ULONG Flags, HMACHINE Machine)	\
	{											\
		return Machine ? CR_INVALID_POINTER :						\
		       CM_Get_Device_Interface_List##AW(Class, InstanceId, To, Room, Flags);	\
	}											\
	static inline CONFIGRET CM_Get_Device_ID_List_Size##AW(PULONG Length, const Char *Filter, \
		ULONG Flags)									\
	{											\
		return ntmm_list_devices(Filter, Flags, NULL, Length, Wide);			\
	}											\
	static inline CONFIGRET CM_Get_Device_ID_List##AW(const Char *Filter, Char *To,	\
		ULONG Room, ULONG Flags)							\
	{											\
		return ntmm_list_devices(Filter, Flags, To, To ? &Room : NULL, Wide);		\
	}											\
	static inline CONFIGRET CM_Locate_DevNode##AW(PDEVINST Device, const Char *InstanceId,	\
		ULONG Flags)									\
	{											\
		return ntmm_locate_node(Device, InstanceId, Flags, Wide);			\
	}											\
	static inline CONFIGRET CM_Get_Device_ID##AW(DEVINST Device, Char *To, ULONG Room,	\
		ULONG Flags)									\
	{											\
		return ntmm_node_id(Device, To, Room, Flags, Wide);				\
	}											\
	static inline CONFIGRET CM_Get_DevNode_Registry_Property##AW(DEVINST Device, ULONG Code, \
		PULONG Type, PVOID To, PULONG Size, ULONG Flags)				\
	{											\
		return ntmm_node_property(Device, Code, Type, To, Size, Flags, Wide);		\
	}

NTMM_CFGMGR(A, CHAR, FALSE)
NTMM_CFGMGR(W, WCHAR, TRUE)

#define CM_Get_Device_Interface_List_Size	NTMM_AW(CM_Get_Device_Interface_List_Size)
#define CM_Get_Device_Interface_List		NTMM_AW(CM_Get_Device_Interface_List)
#define CM_Get_Device_Interface_List_Size_Ex	NTMM_AW(CM_Get_Device_Interface_List_Size_Ex)
#define CM_Get_Device_Interface_List_Ex		NTMM_AW(CM_Get_Device_Interface_List_Ex)
#define CM_Get_Device_ID_List_Size		NTMM_AW(CM_Get_Device_ID_List_Size)
#define CM_Get_Device_ID_List			NTMM_AW(CM_Get_Device_ID_List)
#define CM_Locate_DevNode			NTMM_AW(CM_Locate_DevNode)
#define CM_Get_Device_ID			NTMM_AW(CM_Get_Device_ID)
#define CM_Get_DevNode_Registry_Property	NTMM_AW(CM_Get_DevNode_Registry_Property)
#define CM_Get_DevNode_Property			CM_Get_DevNode_PropertyW
#define CM_Get_Device_Interface_Property	CM_Get_Device_Interface_PropertyW

#include "pnp/notifications.h"

#endif
