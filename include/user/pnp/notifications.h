/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * CM_Register_Notification, for cfgmgr32.h.  Each registration has a thread, which compares what
 * sysfs shows with what it showed a moment ago.  Linux sends no event for a reference string.
 */
#ifndef NTMM_USER_PNP_NOTIFICATIONS_H
#define NTMM_USER_PNP_NOTIFICATIONS_H

#include <poll.h>
#include <sys/sysmacros.h>

#define CM_NOTIFY_FILTER_FLAG_ALL_INTERFACE_CLASSES	0x1
#define CM_NOTIFY_FILTER_FLAG_ALL_DEVICE_INSTANCES	0x2

#define NTMM_LOOKING_MILLISECONDS 100

typedef struct ntmm_lookout *HCMNOTIFICATION, **PHCMNOTIFICATION;

typedef enum _CM_NOTIFY_FILTER_TYPE {
	CM_NOTIFY_FILTER_TYPE_DEVICEINTERFACE,
	CM_NOTIFY_FILTER_TYPE_DEVICEHANDLE,
	CM_NOTIFY_FILTER_TYPE_DEVICEINSTANCE,
	CM_NOTIFY_FILTER_TYPE_MAX
} CM_NOTIFY_FILTER_TYPE, *PCM_NOTIFY_FILTER_TYPE;

typedef struct _CM_NOTIFY_FILTER {
	DWORD cbSize, Flags;
	CM_NOTIFY_FILTER_TYPE FilterType;
	DWORD Reserved;
	union {
		struct { GUID ClassGuid; } DeviceInterface;
		struct { HANDLE hTarget; } DeviceHandle;
		struct { WCHAR InstanceId[MAX_DEVICE_ID_LEN]; } DeviceInstance;
	} u;
} CM_NOTIFY_FILTER, *PCM_NOTIFY_FILTER;

typedef enum _CM_NOTIFY_ACTION {
	CM_NOTIFY_ACTION_DEVICEINTERFACEARRIVAL,
	CM_NOTIFY_ACTION_DEVICEINTERFACEREMOVAL,
	CM_NOTIFY_ACTION_DEVICEQUERYREMOVE,
	CM_NOTIFY_ACTION_DEVICEQUERYREMOVEFAILED,
	CM_NOTIFY_ACTION_DEVICEREMOVEPENDING,
	CM_NOTIFY_ACTION_DEVICEREMOVECOMPLETE,
	CM_NOTIFY_ACTION_DEVICECUSTOMEVENT,
	CM_NOTIFY_ACTION_DEVICEINSTANCEENUMERATED,
	CM_NOTIFY_ACTION_DEVICEINSTANCESTARTED,
	CM_NOTIFY_ACTION_DEVICEINSTANCEREMOVED,
	CM_NOTIFY_ACTION_MAX
} CM_NOTIFY_ACTION, *PCM_NOTIFY_ACTION;

typedef struct _CM_NOTIFY_EVENT_DATA {
	CM_NOTIFY_FILTER_TYPE FilterType;
	DWORD Reserved;
	union {
		struct { GUID ClassGuid; WCHAR SymbolicLink[ANYSIZE_ARRAY]; } DeviceInterface;
		struct {
			GUID EventGuid;
			LONG NameOffset;
			DWORD DataSize;
			BYTE Data[ANYSIZE_ARRAY];
		} DeviceHandle;
		struct { WCHAR InstanceId[ANYSIZE_ARRAY]; } DeviceInstance;
	} u;
} CM_NOTIFY_EVENT_DATA, *PCM_NOTIFY_EVENT_DATA;

typedef DWORD (*PCM_NOTIFY_CALLBACK)(HCMNOTIFICATION Notification, PVOID Context,
				     CM_NOTIFY_ACTION Action, PCM_NOTIFY_EVENT_DATA Data,
				     DWORD Size);

struct ntmm_lookout {
	CM_NOTIFY_FILTER filter;
	PCM_NOTIFY_CALLBACK callback;
	PVOID context;
	struct ntmm_wanted wanted;
	char instance_id[NTMM_NAME_ROOM];
	ino_t binding;			/* that of a handle's device, or 0 */
	struct ntmm_found *known;
	pthread_t thread;
	int stop;			/* an eventfd */
	BOOL frees_itself;		/* only its thread uses this */
};

static inline BOOL ntmm_is_stopped(const struct ntmm_lookout *lookout, int milliseconds)
{
	struct pollfd stop = { lookout->stop, POLLIN, 0 };

	return poll(&stop, 1, milliseconds) > 0;
}

/* List what the filter asks for.  A device counts only while it is started. */
static inline DWORD ntmm_look(const struct ntmm_lookout *lookout, struct ntmm_found **list)
{
	DWORD error = ntmm_find(list, &lookout->wanted);
	char state[NTMM_ATTRIBUTE_ROOM];

	while (*list) {
		struct ntmm_found *found = *list;

		ntmm_attribute(state, found->folder, "state");
		if ((!lookout->binding || found->binding == lookout->binding) &&
		    (found->path || !strcmp(state, "started") || !strcmp(state, "stopped"))) {
			list = &found->next;
			continue;
		}
		*list = found->next;
		found->next = NULL;
		ntmm_forget_found(found);
	}
	return error;
}

static inline void ntmm_call_back(struct ntmm_lookout *lookout, const struct ntmm_found *found,
				  CM_NOTIFY_ACTION action)
{
	struct { CM_NOTIFY_EVENT_DATA data; WCHAR rest[NTMM_ATTRIBUTE_ROOM]; } event;
	PWSTR text = event.data.u.DeviceInstance.InstanceId;
	DWORD size = sizeof(event.data);

	memset(&event, 0, sizeof(event));
	event.data.FilterType = lookout->filter.FilterType;
	if (found->path) {
		event.data.u.DeviceInterface.ClassGuid = found->interface_class;
		text = event.data.u.DeviceInterface.SymbolicLink;
	}
	if (!lookout->binding)
		size = (char *)(text + ntmm_give_string(text, NTMM_ATTRIBUTE_ROOM,
							found->path ?: found->instance_id, TRUE)) -
		       (char *)&event;
	if (!ntmm_is_stopped(lookout, 0))
		lookout->callback(lookout, lookout->context, action, &event.data, size);
}

static inline BOOL ntmm_is_among(const struct ntmm_found *one, const struct ntmm_found *list)
{
	for (; list; list = list->next)
		if (list->binding == one->binding && (!one->path || !strcmp(list->path, one->path)))
			return TRUE;
	return FALSE;
}

static inline void ntmm_tell_changes(struct ntmm_lookout *lookout, const struct ntmm_found *now)
{
	const struct ntmm_found *each;

	for (each = lookout->known; each; each = each->next)
		if (!ntmm_is_among(each, now))
			ntmm_call_back(lookout, each,
				       each->path ? CM_NOTIFY_ACTION_DEVICEINTERFACEREMOVAL :
				       lookout->binding ? CM_NOTIFY_ACTION_DEVICEREMOVECOMPLETE :
				       CM_NOTIFY_ACTION_DEVICEINSTANCEREMOVED);
	for (each = now; each && !lookout->binding; each = each->next) {
		if (ntmm_is_among(each, lookout->known))
			continue;
		if (!each->path)
			ntmm_call_back(lookout, each, CM_NOTIFY_ACTION_DEVICEINSTANCEENUMERATED);
		ntmm_call_back(lookout, each, each->path ? CM_NOTIFY_ACTION_DEVICEINTERFACEARRIVAL :
							   CM_NOTIFY_ACTION_DEVICEINSTANCESTARTED);
	}
}

static inline void ntmm_free_lookout(struct ntmm_lookout *lookout)
{
	ntmm_forget_found(lookout->known);
	close(lookout->stop);
	free(lookout);
}

static inline void *ntmm_keep_looking(void *argument)
{
	struct ntmm_lookout *lookout = (struct ntmm_lookout *)argument;
	struct ntmm_found *now;

	while (!ntmm_is_stopped(lookout, NTMM_LOOKING_MILLISECONDS)) {
		if (ntmm_look(lookout, &now))
			continue;
		ntmm_tell_changes(lookout, now);
		ntmm_forget_found(lookout->known);
		lookout->known = now;
	}
	if (lookout->frees_itself)
		ntmm_free_lookout(lookout);
	return NULL;
}

/* Returns 0 unless @handle is open on an interface of a device that is still there. */
static inline ino_t ntmm_device_behind(HANDLE handle)
{
	char folder[PATH_MAX];
	struct stat status;

	if (fstat(ntmm_descriptor(handle), &status))
		return 0;
	snprintf(folder, sizeof(folder), NTMM_SYSFS_CLASSES "/../dev/char/%u:%u/device",
		 major(status.st_rdev), minor(status.st_rdev));
	return stat(folder, &status) ? 0 : status.st_ino;
}

static inline CONFIGRET ntmm_aim(struct ntmm_lookout *lookout)
{
	const CM_NOTIFY_FILTER *filter = &lookout->filter;

	switch (filter->FilterType) {
	case CM_NOTIFY_FILTER_TYPE_DEVICEINTERFACE:
		lookout->wanted.interfaces = TRUE;
		lookout->wanted.guid = filter->Flags ? NULL : &filter->u.DeviceInterface.ClassGuid;
		return filter->Flags & ~CM_NOTIFY_FILTER_FLAG_ALL_INTERFACE_CLASSES ?
		       CR_INVALID_FLAG : CR_SUCCESS;
	case CM_NOTIFY_FILTER_TYPE_DEVICEHANDLE:
		lookout->binding = ntmm_device_behind(filter->u.DeviceHandle.hTarget);
		return filter->Flags ? CR_INVALID_FLAG :
		       lookout->binding ? CR_SUCCESS : CR_INVALID_DATA;
	case CM_NOTIFY_FILTER_TYPE_DEVICEINSTANCE:
		if (filter->Flags)
			return filter->Flags == CM_NOTIFY_FILTER_FLAG_ALL_DEVICE_INSTANCES ?
			       CR_SUCCESS : CR_INVALID_FLAG;
		lookout->wanted.instance_id = ntmm_name_given(lookout->instance_id,
			filter->u.DeviceInstance.InstanceId, TRUE);
		return lookout->wanted.instance_id ? CR_SUCCESS : CR_INVALID_DEVICE_ID;
	default:
		return CR_INVALID_DATA;
	}
}

/* As on Windows, what is there already is not announced. */
static inline CONFIGRET CM_Register_Notification(PCM_NOTIFY_FILTER Filter, PVOID Context,
						 PCM_NOTIFY_CALLBACK Callback,
						 PHCMNOTIFICATION Notification)
{
	struct ntmm_lookout *lookout;
	CONFIGRET result;

	if (!Filter || !Callback || !Notification)
		return CR_INVALID_POINTER;
	if (Filter->cbSize != sizeof(*Filter) || Filter->Reserved)
		return CR_INVALID_DATA;
	lookout = (struct ntmm_lookout *)calloc(1, sizeof(*lookout));
	if (!lookout)
		return CR_OUT_OF_MEMORY;
	lookout->filter = *Filter;
	lookout->callback = Callback;
	lookout->context = Context;
	lookout->stop = eventfd(0, EFD_CLOEXEC);
	*Notification = lookout;
	result = ntmm_aim(lookout) ?: ntmm_result_of(ntmm_look(lookout, &lookout->known));
	if (!result && (lookout->stop < 0 ||
			pthread_create(&lookout->thread, NULL, ntmm_keep_looking, lookout)))
		result = CR_OUT_OF_MEMORY;
	if (result) {
		ntmm_free_lookout(lookout);
		*Notification = NULL;
	}
	return result;
}

/* This waits for a callback that is running, unless it is called from that one. */
static inline CONFIGRET CM_Unregister_Notification(HCMNOTIFICATION Notification)
{
	if (!Notification)
		return CR_INVALID_POINTER;
	eventfd_write(Notification->stop, 1);
	if (pthread_equal(Notification->thread, pthread_self())) {
		Notification->frees_itself = TRUE;
		pthread_detach(Notification->thread);
		return CR_SUCCESS;
	}
	pthread_join(Notification->thread, NULL);
	ntmm_free_lookout(Notification);
	return CR_SUCCESS;
}

#endif
