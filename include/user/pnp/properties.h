/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The properties of a device that has been found, for setupapi.h and cfgmgr32.h. */
#ifndef NTMM_USER_PNP_PROPERTIES_H
#define NTMM_USER_PNP_PROPERTIES_H

#include "../devpropdef.h"
#include "found.h"

#define REG_SZ				1
#define REG_BINARY			3
#define REG_DWORD			4
#define REG_MULTI_SZ			7
#define ERROR_INVALID_REG_PROPERTY	0xE0000209
#define ERROR_NO_SUCH_DEVINST		0xE000020B
#define ERROR_NO_SUCH_DEVICE_INTERFACE	0xE0000225

#define SPDRP_DEVICEDESC			0x00
#define SPDRP_HARDWAREID			0x01
#define SPDRP_COMPATIBLEIDS			0x02
#define SPDRP_SERVICE				0x04
#define SPDRP_CLASS				0x07
#define SPDRP_CLASSGUID				0x08
#define SPDRP_DRIVER				0x09
#define SPDRP_CONFIGFLAGS			0x0A
#define SPDRP_MFG				0x0B
#define SPDRP_FRIENDLYNAME			0x0C
#define SPDRP_LOCATION_INFORMATION		0x0D
#define SPDRP_PHYSICAL_DEVICE_OBJECT_NAME	0x0E
#define SPDRP_CAPABILITIES			0x0F
#define SPDRP_UI_NUMBER				0x10
#define SPDRP_UPPERFILTERS			0x11
#define SPDRP_LOWERFILTERS			0x12
#define SPDRP_BUSTYPEGUID			0x13
#define SPDRP_LEGACYBUSTYPE			0x14
#define SPDRP_BUSNUMBER				0x15
#define SPDRP_ENUMERATOR_NAME			0x16
#define SPDRP_ADDRESS				0x1C
#define SPDRP_LOCATION_PATHS			0x23
/* The instance ID has a key but no such code, so it gets the first that Windows leaves free. */
#define NTMM_INSTANCE_ID			0x25
#define SPDRP_MAXIMUM_PROPERTY			NTMM_INSTANCE_ID

struct ntmm_property {
	DWORD code;
	DEVPROPTYPE type;
	const char *attribute;
};

/* Where a program wants a property.  Sizes are in bytes. */
struct ntmm_answer {
	void *buffer;
	DWORD room;
	BOOL wide;
	DWORD needed, type;
};

static inline const struct ntmm_property *ntmm_property_of(DWORD code)
{
	static const struct ntmm_property properties[] = {
		{ SPDRP_DEVICEDESC, DEVPROP_TYPE_STRING, "description" },
		{ SPDRP_HARDWAREID, DEVPROP_TYPE_STRING_LIST, "hardware_ids" },
		{ SPDRP_COMPATIBLEIDS, DEVPROP_TYPE_STRING_LIST, "compatible_ids" },
		{ SPDRP_SERVICE, DEVPROP_TYPE_STRING, "service" },
		{ SPDRP_CLASS, DEVPROP_TYPE_STRING, "class" },
		{ SPDRP_CLASSGUID, DEVPROP_TYPE_GUID, "class_guid" },
		{ SPDRP_DRIVER, DEVPROP_TYPE_STRING, "driver_key" },
		{ SPDRP_MFG, DEVPROP_TYPE_STRING, "manufacturer" },
		{ SPDRP_FRIENDLYNAME, DEVPROP_TYPE_STRING, "friendly_name" },
		{ SPDRP_LOCATION_INFORMATION, DEVPROP_TYPE_STRING, "location" },
		{ SPDRP_PHYSICAL_DEVICE_OBJECT_NAME, DEVPROP_TYPE_STRING, "pdo_name" },
		{ SPDRP_BUSNUMBER, DEVPROP_TYPE_UINT32, "bus_number" },
		{ SPDRP_ENUMERATOR_NAME, DEVPROP_TYPE_STRING, "enumerator" },
		{ SPDRP_ADDRESS, DEVPROP_TYPE_UINT32, "address" },
		{ NTMM_INSTANCE_ID, DEVPROP_TYPE_STRING, "instance_id" },
	};

	for (size_t i = 0; i < ARRAYSIZE(properties); i++)
		if (properties[i].code == code)
			return &properties[i];
	return NULL;
}

static inline DWORD ntmm_answer_with(struct ntmm_answer *answer, const void *data, DWORD size)
{
	answer->needed = size;
	if (size > answer->room)
		return ERROR_INSUFFICIENT_BUFFER;
	memcpy(answer->buffer, data, size);
	return ERROR_SUCCESS;
}

/* Each line of a list becomes a string, and an empty string ends them. */
static inline DWORD ntmm_answer_text(struct ntmm_answer *answer, char *text, BOOL is_list)
{
	DWORD size = answer->wide ? sizeof(WCHAR) : 1;
	size_t length = strlen(text) + 1;

	for (size_t i = 0; is_list && i < length; i++)
		text[i] = text[i] == '\n' ? '\0' : text[i];
	if (is_list)
		text[length++] = '\0';
	answer->needed = size * ntmm_give_text(answer->buffer, answer->room / size, text, length,
					       answer->wide);
	return answer->needed > answer->room ? ERROR_INSUFFICIENT_BUFFER : ERROR_SUCCESS;
}

/* Give a property as one of @answer->type.  Returns an error of Windows', or 0. */
static inline DWORD ntmm_answer_property(struct ntmm_answer *answer,
					 const struct ntmm_found *device,
					 const struct ntmm_property *property)
{
	char text[NTMM_ATTRIBUTE_ROOM + 1];
	DWORD number;

	if (!ntmm_attribute(text, device->folder, "instance_id") ||
	    strcmp(text, device->instance_id))
		return ERROR_NO_SUCH_DEVINST;
	if (!property || !ntmm_attribute(text, device->folder, property->attribute))
		return ERROR_NOT_FOUND;
	if (answer->type == DEVPROP_TYPE_GUID)
		return ntmm_answer_with(answer, &device->setup_class, sizeof(GUID));
	if (answer->type != DEVPROP_TYPE_UINT32)
		return ntmm_answer_text(answer, text, answer->type == DEVPROP_TYPE_STRING_LIST);
	number = strtoul(text, NULL, 10);
	return ntmm_answer_with(answer, &number, sizeof(number));
}

/* By an SPDRP code, and with a type of the registry's. */
static inline DWORD ntmm_property_by_code(struct ntmm_answer *answer,
					  const struct ntmm_found *device, DWORD code)
{
	const struct ntmm_property *property = ntmm_property_of(code);
	DWORD error;

	if (code >= SPDRP_MAXIMUM_PROPERTY)
		return ERROR_INVALID_REG_PROPERTY;
	answer->type = property && code != SPDRP_CLASSGUID ? property->type : DEVPROP_TYPE_STRING;
	error = ntmm_answer_property(answer, device, property);
	answer->type = answer->type == DEVPROP_TYPE_UINT32 ? REG_DWORD :
		       answer->type == DEVPROP_TYPE_STRING ? REG_SZ : REG_MULTI_SZ;
	return error;
}

static inline BOOL ntmm_key_is_in(const DEVPROPKEY *key, const char *category)
{
	GUID guid;

	return ntmm_read_guid(category, &guid) && !memcmp(&guid, &key->fmtid, sizeof(guid));
}

static inline BOOL ntmm_is_instance_key(const DEVPROPKEY *key)
{
	return ntmm_key_is_in(key, "{78c34fc8-104a-4aca-9ea4-524d52996e57}") && key->pid == 256;
}

/* The keys of the properties that have a code are in one category, in the order of the codes. */
static inline DWORD ntmm_property_by_key(struct ntmm_answer *answer,
					 const struct ntmm_found *device, const DEVPROPKEY *key)
{
	DWORD code = key->pid - DEVPROPID_FIRST_USABLE;
	const struct ntmm_property *property = NULL;

	if (ntmm_is_instance_key(key))
		property = ntmm_property_of(NTMM_INSTANCE_ID);
	else if (ntmm_key_is_in(key, "{a45c254e-df1c-4efd-8020-67d146a850e0}"))
		property = code < SPDRP_MAXIMUM_PROPERTY ? ntmm_property_of(code) : NULL;
	answer->type = property ? property->type : DEVPROP_TYPE_EMPTY;
	return ntmm_answer_property(answer, device, property);
}

/* An interface has its device's instance ID, and DEVPKEY_DeviceInterface_ClassGuid. */
static inline DWORD ntmm_interface_property(struct ntmm_answer *answer,
					    const struct ntmm_found *found, const DEVPROPKEY *key)
{
	if (ntmm_is_instance_key(key))
		return ntmm_property_by_key(answer, found, key);
	if (!ntmm_key_is_in(key, "{026e516e-b814-414b-83cd-856d6fef4822}") || key->pid != 4)
		return ERROR_NOT_FOUND;
	answer->type = DEVPROP_TYPE_GUID;
	return ntmm_answer_with(answer, &found->interface_class, sizeof(GUID));
}

#endif
