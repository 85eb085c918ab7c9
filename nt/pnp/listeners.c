// SPDX-License-Identifier: GPL-2.0
/*
 * Notifications.  A listener's routine runs in one task at a time, with none of this file's locks.
 * It hears only of what has happened since it was registered.
 */
#include "core/base/base.h"
#include "listeners.h"

/* Something that has happened, for the listeners up to @newest. */
struct event {
	struct llist_node node;
	u64 newest;
	struct ntmm_devnode *target;	/* with a reference; NULL for an interface's event */
	PDEVICE_CHANGE_COMPLETE_CALLBACK done;	/* or NULL */
	void *context;
	struct ntmm_way way;		/* into done() */
	UNICODE_STRING name;
	/* An interface's name, or the rest of a custom notification, follows. */
	union {
		DEVICE_INTERFACE_CHANGE_NOTIFICATION interface;
		TARGET_DEVICE_REMOVAL_NOTIFICATION device;
	};
};

static LIST_HEAD(listeners);
static DEFINE_MUTEX(listeners_lock);
static u64 newest_serial;
static DECLARE_WAIT_QUEUE_HEAD(turn_ended);

static GUID guid_of(enum ntmm_event event)
{
	return (GUID){
		0xcb3a4000 + event, 0x46f0, 0x11d0,
		{ 0xb0, 0x8f, 0x00, 0x60, 0x97, 0x13, 0x05, 0x3f }
	};
}

static void put(struct ntmm_listener *listener)
{
	if (!refcount_dec_and_test(&listener->users))
		return;
	ntmm_way_remove(&listener->way);
	if (listener->target)
		ntmm_devnode_put(listener->target);
	kfree(listener);
}

/* Wait until no other task calls @listener.  Returns false if this task is inside it already. */
static bool take_turn(struct ntmm_listener *listener)
{
	if (READ_ONCE(listener->caller) == current)
		return false;
	wait_event(turn_ended, !cmpxchg(&listener->caller, NULL, current));
	return true;
}

static void end_turn(struct ntmm_listener *listener)
{
	/* The next caller has to see what the routine has done; this pairs with the cmpxchg(). */
	smp_store_release(&listener->caller, NULL);
	wake_up_all(&turn_ended);
}

static NTSTATUS call(struct ntmm_listener *listener, void *notification)
{
	bool has_turn = take_turn(listener);
	NTSTATUS status = STATUS_SUCCESS;

	ntmm_way_enter(&listener->way);
	if (!READ_ONCE(listener->is_gone))
		status = listener->routine(notification, listener->context);
	ntmm_way_leave(&listener->way);
	if (has_turn)
		end_turn(listener);
	return status;
}

/*
 * List a listener from kzalloc(), whose category and what goes with it are set.  It hears nothing
 * until the caller has called ntmm_listener_tell_existing().  Context: sleeps.
 */
void ntmm_listener_add(struct ntmm_listener *listener)
{
	refcount_set(&listener->users, 2);
	listener->caller = current;
	ntmm_way_add(&listener->way, (unsigned long)listener->routine, "notifications");
	mutex_lock(&listeners_lock);
	ntmm_way_opens_for_task((unsigned long)listener->routine);
	listener->serial = newest_serial + 1;
	WRITE_ONCE(newest_serial, listener->serial);
	list_add_tail(&listener->node, &listeners);
	mutex_unlock(&listeners_lock);
}

static DEVICE_INTERFACE_CHANGE_NOTIFICATION
interface_change(enum ntmm_event event, const GUID *class, PUNICODE_STRING name)
{
	return (DEVICE_INTERFACE_CHANGE_NOTIFICATION){
		1, sizeof(DEVICE_INTERFACE_CHANGE_NOTIFICATION), guid_of(event), *class, name
	};
}

/* Tell a new listener of the interfaces in the list @names, if any, and then let it hear others. */
void ntmm_listener_tell_existing(struct ntmm_listener *listener, WCHAR *names)
{
	while (names && *names) {
		DEVICE_INTERFACE_CHANGE_NOTIFICATION arrival;
		UNICODE_STRING name;

		RtlInitUnicodeString(&name, names);
		names += name.Length / sizeof(WCHAR) + 1;
		arrival = interface_change(NTMM_INTERFACE_ARRIVAL, &listener->class, &name);
		call(listener, &arrival);
	}
	end_turn(listener);
	put(listener);
}

/* Unlist the listener at @entry, or else one of @module's.  The caller has to put() it. */
static struct ntmm_listener *unlist(const void *entry, const struct module *module)
{
	struct ntmm_listener *listener, *found = NULL;

	mutex_lock(&listeners_lock);
	list_for_each_entry(listener, &listeners, node)
		if (module ? within_module((unsigned long)listener->routine, module) :
			     listener == entry)
			found = listener;
	if (found) {
		list_del(&found->node);
		WRITE_ONCE(found->is_gone, true);
	}
	mutex_unlock(&listeners_lock);
	return found;
}

/*
 * End the registration @entry, which may be any value, and return whether it was one.  With @wait,
 * a call that another task is making ends first.  Context: sleeps.
 */
bool ntmm_listener_remove(const void *entry, bool wait)
{
	struct ntmm_listener *listener = unlist(entry, NULL);

	if (!listener)
		return false;
	if (wait && take_turn(listener))
		end_turn(listener);
	put(listener);
	return true;
}

/* End and log the registrations that @module has left, and return whether there were any. */
bool ntmm_listeners_forget(const struct module *module)
{
	struct ntmm_listener *listener;
	bool any = false;

	while ((listener = unlist(NULL, module))) {
		pr_err("a notification is still registered (bug check " BUGCHECK_LEFT_AT_UNLOAD "), and is removed: %ps\n",
		       listener->routine);
		put(listener);
		any = true;
	}
	return any;
}

static bool hears(const struct ntmm_listener *listener, const struct event *event)
{
	if (event->target)
		return listener->target == event->target;
	return listener->category == EventCategoryDeviceInterfaceChange &&
	       ntmm_same_guid(&listener->class, &event->interface.InterfaceClassGuid);
}

/* The first listener after *@serial that hears of @event, with a reference; or NULL. */
static struct ntmm_listener *next_listener(const struct event *event, u64 *serial)
{
	struct ntmm_listener *listener, *found = NULL;

	mutex_lock(&listeners_lock);
	list_for_each_entry(listener, &listeners, node) {
		if (listener->serial > *serial && listener->serial <= event->newest &&
		    hears(listener, event)) {
			found = listener;
			refcount_inc(&found->users);
			*serial = found->serial;
			break;
		}
	}
	mutex_unlock(&listeners_lock);
	return found;
}

/* Tell every listener, and return whether all of them have agreed. */
static bool deliver(struct event *event)
{
	struct ntmm_listener *listener;
	bool agreed = true;
	u64 serial = 0;

	while ((listener = next_listener(event, &serial))) {
		if (event->target)
			event->device.FileObject = listener->file;
		agreed &= NT_SUCCESS(call(listener, &event->device));
		put(listener);
	}
	return agreed;
}

static void conclude(struct event *event)
{
	deliver(event);
	if (event->done) {
		event->done(event->context);
		ntmm_way_leave(&event->way);
		ntmm_way_remove(&event->way);
	}
	if (event->target)
		ntmm_devnode_put(event->target);
	kfree(event);
}

/* Events whose cause does not wait for the listeners.  One work delivers them, in order. */
static LLIST_HEAD(posted);

static void deliver_posted(struct work_struct *work)
{
	struct event *event, *next;

	llist_for_each_entry_safe(event, next, llist_reverse_order(llist_del_all(&posted)), node)
		conclude(event);
}

static DECLARE_WORK(delivery, deliver_posted);

static void post(struct event *event)
{
	llist_add(&event->node, &posted);
	queue_work(ntmm_pnp_workqueue, &delivery);
}

/* Have the listeners told that an interface has come or gone.  Context: sleeps for memory only. */
void ntmm_tell_of_interface(enum ntmm_event what, const GUID *class, PCUNICODE_STRING name)
{
	struct event *event = kzalloc(sizeof(*event) + name->Length + sizeof(WCHAR),
				      GFP_KERNEL | __GFP_NOFAIL);

	event->newest = READ_ONCE(newest_serial);
	event->name = (UNICODE_STRING){ 0, name->Length + sizeof(WCHAR), (PWCH)(event + 1) };
	RtlCopyUnicodeString(&event->name, name);
	event->interface = interface_change(what, class, &event->name);
	post(event);
}

/* Tell a device's listeners of a step in its removal, and return whether all of them agree. */
bool ntmm_tell_of_removal(struct ntmm_devnode *devnode, enum ntmm_event what)
{
	struct event event = {
		.newest = U64_MAX,
		.target = devnode,
		.device = { 1, sizeof(event.device), guid_of(what) },
	};

	return deliver(&event);
}

static bool is_systems_own(const GUID *guid)
{
	for (int what = NTMM_QUERY_REMOVE; what <= NTMM_REMOVE_COMPLETE; what++) {
		GUID own = guid_of(what);

		if (ntmm_same_guid(guid, &own))
			return true;
	}
	return false;
}

static NTSTATUS new_custom_event(const struct ntmm_call *call, PDEVICE_OBJECT pdo,
				 const TARGET_DEVICE_CUSTOM_NOTIFICATION *custom,
				 struct event **result)
{
	struct event *event;

	if (!ntmm_given(call, "NotificationStructure", custom))
		return STATUS_INVALID_PARAMETER;
	if (custom->Size < offsetof(TARGET_DEVICE_CUSTOM_NOTIFICATION, CustomDataBuffer) ||
	    is_systems_own(&custom->Event))
		return STATUS_INVALID_DEVICE_REQUEST;
	event = kzalloc(sizeof(*event) + custom->Size, ntmm_gfp(call->may_sleep));
	if (!event)
		return STATUS_INSUFFICIENT_RESOURCES;
	event->target = ntmm_devnode_expect(call, pdo);
	if (!event->target) {
		kfree(event);
		return STATUS_INVALID_DEVICE_REQUEST;
	}
	event->newest = READ_ONCE(newest_serial);
	/* A custom notification starts as a removal's does, and runs on past the structure. */
	unsafe_memcpy(&event->device, custom, custom->Size, /* the block has room for Size */);
	*result = event;
	return STATUS_SUCCESS;
}

NTSTATUS IoReportTargetDeviceChange(PDEVICE_OBJECT Pdo, PVOID Notification)
{
	struct ntmm_call call = NTMM_CALL();
	struct event *event;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, PASSIVE_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	status = new_custom_event(&call, Pdo, Notification, &event);
	if (!status)
		conclude(event);
	return status;
}

NTSTATUS IoReportTargetDeviceChangeAsynchronous(PDEVICE_OBJECT Pdo, PVOID Notification,
						PDEVICE_CHANGE_COMPLETE_CALLBACK Callback,
						PVOID Context)
{
	struct ntmm_call call = NTMM_CALL();
	struct event *event;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	status = new_custom_event(&call, Pdo, Notification, &event);
	if (status)
		return status;
	event->done = Callback;
	event->context = Context;
	if (Callback) {
		ntmm_way_add(&event->way, (unsigned long)Callback, "reports of a device's change");
		ntmm_way_enter(&event->way);
	}
	post(event);
	return STATUS_SUCCESS;
}
