// SPDX-License-Identifier: GPL-2.0
/* Callback objects: named lists of routines, through which drivers notify each other. */
#include <linux/suspend.h>
#include <linux/wait_bit.h>

#include "core/base/base.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "callback.h"

/* all_callbacks_lock covers @node, and registrations_lock covers @registrations. */
struct _CALLBACK_OBJECT {
	struct ntmm_object object;
	struct list_head node;		/* in all_callbacks, while it has its name */
	struct list_head registrations;
	bool allows_multiple, is_permanent;
};

/* One routine on a callback object.  registrations_lock covers @node, @calls and @is_leaving. */
struct registration {
	struct list_head node;
	PCALLBACK_OBJECT callback;	/* with a reference */
	PCALLBACK_FUNCTION function;
	void *context;
	unsigned int calls;		/* calls under way, which keep @node on its list */
	bool is_leaving;		/* it is being unregistered, and gets no new calls */
};

/* The mutex covers all_callbacks, and the spin lock covers the registrations of every object. */
static LIST_HEAD(all_callbacks);
static DEFINE_MUTEX(all_callbacks_lock);
static DEFINE_SPINLOCK(registrations_lock);
static DECLARE_WAIT_QUEUE_HEAD(calls_ended);

static struct _OBJECT_TYPE callback_type = { "callback" };
static PCALLBACK_OBJECT power_state;

static PCALLBACK_OBJECT callback_of(struct ntmm_object *object)
{
	return container_of(object, struct _CALLBACK_OBJECT, object);
}

/*
 * Removes the name, and so the last reference, of each temporary object that only its name keeps.
 * With @all, every object loses its name.
 */
static void drop_unused(bool all)
{
	PCALLBACK_OBJECT callback, next;

	lockdep_assert_held(&all_callbacks_lock);
	list_for_each_entry_safe(callback, next, &all_callbacks, node) {
		if (all || (!callback->is_permanent &&
			    refcount_read(&callback->object.references) == 1)) {
			list_del(&callback->node);
			ntmm_name_remove(&callback->object);
		}
	}
}

static NTSTATUS add(PCUNICODE_STRING name, bool multiple, bool permanent,
		    struct ntmm_object **object)
{
	PCALLBACK_OBJECT callback = kzalloc(sizeof(*callback), ntmm_gfp(true));
	NTSTATUS status;

	lockdep_assert_held(&all_callbacks_lock);
	if (!callback)
		return STATUS_INSUFFICIENT_RESOURCES;
	INIT_LIST_HEAD(&callback->registrations);
	callback->allows_multiple = multiple;
	callback->is_permanent = permanent;
	ntmm_object_init(&callback->object, &callback_type, callback);
	*object = ntmm_object_add(&callback->object);
	status = ntmm_name_add(*object, name);
	if (status)
		ntmm_object_put(*object);
	else
		list_add(&callback->node, &all_callbacks);
	return status;
}

NTSTATUS ExCreateCallback(PCALLBACK_OBJECT *Callback, POBJECT_ATTRIBUTES Attributes, BOOLEAN Create,
			  BOOLEAN AllowMultiple)
{
	struct ntmm_call call = NTMM_CALL();
	OBJECT_ATTRIBUTES others;
	struct ntmm_object *object;
	NTSTATUS status;

	if (!ntmm_given(&call, "ObjectAttributes", Attributes))
		return STATUS_INVALID_PARAMETER;
	/* Only callback objects support OBJ_PERMANENT, so the common check must not see it. */
	others = *Attributes;
	others.Attributes &= ~OBJ_PERMANENT;
	if (!ntmm_attributes_ok(&call, &others))
		return STATUS_INVALID_PARAMETER;
	if (!others.ObjectName || others.RootDirectory)
		return STATUS_UNSUCCESSFUL;
	mutex_lock(&all_callbacks_lock);
	drop_unused(false);
	status = ntmm_name_find(others.ObjectName, &object);
	if (status == STATUS_OBJECT_NAME_NOT_FOUND && Create)
		status = add(others.ObjectName, AllowMultiple,
			     Attributes->Attributes & OBJ_PERMANENT, &object);
	mutex_unlock(&all_callbacks_lock);
	if (status)
		return status;
	if (object->type != &callback_type) {
		ntmm_object_put(object);
		return STATUS_OBJECT_TYPE_MISMATCH;
	}
	*Callback = ntmm_object_lend(&call, object);
	return STATUS_SUCCESS;
}

PVOID ExRegisterCallback(PCALLBACK_OBJECT Callback, PCALLBACK_FUNCTION Function, PVOID Context)
{
	struct ntmm_call call = NTMM_CALL();
	struct registration *registration;
	struct ntmm_object *object;
	bool is_added = false;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "Function", Function))
		return NULL;
	object = ntmm_object_expect(&call, Callback, &callback_type);
	if (!object)
		return NULL;
	registration = kmalloc(sizeof(*registration), ntmm_gfp(true));
	spin_lock_irq(&registrations_lock);
	if (registration && (Callback->allows_multiple || list_empty(&Callback->registrations))) {
		*registration = (struct registration){ {}, Callback, Function, Context };
		ntmm_way_opens((unsigned long)Function);
		list_add_tail(&registration->node, &Callback->registrations);
		is_added = true;
	}
	spin_unlock_irq(&registrations_lock);
	if (is_added)
		return registration;
	kfree(registration);
	ntmm_object_put(object);
	return NULL;
}

/*
 * Finds a registration and marks it as leaving, after which only the caller may unregister it.  The
 * registration has to be @wanted and to have its function in @module; NULL matches any.
 */
static struct registration *claim(const void *wanted, const struct module *module)
{
	struct registration *registration, *found = NULL;
	PCALLBACK_OBJECT callback;

	mutex_lock(&all_callbacks_lock);
	spin_lock_irq(&registrations_lock);
	list_for_each_entry(callback, &all_callbacks, node)
		list_for_each_entry(registration, &callback->registrations, node)
			if (!found && !registration->is_leaving &&
			    (!wanted || registration == wanted) &&
			    (!module ||
			     within_module((unsigned long)registration->function, module)))
				found = registration;
	if (found)
		found->is_leaving = true;
	spin_unlock_irq(&registrations_lock);
	mutex_unlock(&all_callbacks_lock);
	return found;
}

static void unregister(struct registration *registration)
{
	spin_lock_irq(&registrations_lock);
	wait_event_lock_irq(calls_ended, !registration->calls, registrations_lock);
	list_del(&registration->node);
	spin_unlock_irq(&registrations_lock);
	ntmm_object_put(&registration->callback->object);
	kfree(registration);
}

void ExUnregisterCallback(PVOID Registration)
{
	struct ntmm_call call = NTMM_CALL();
	struct registration *registration;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL) ||
	    !ntmm_given(&call, "Registration", Registration))
		return;
	registration = claim(Registration, NULL);
	if (registration)
		unregister(registration);
	else
		ntmm_misuse(&call, BUGCHECK_REFERENCE,
			    "%p is no registration, or is gone", Registration);
}

/* The routines run at the caller's IRQL, in the order of their registration. */
void ExNotifyCallback(PVOID Callback, PVOID Argument1, PVOID Argument2)
{
	struct ntmm_call call = NTMM_CALL();
	struct registration *registration;
	struct ntmm_object *object;
	unsigned long flags;

	if (!Callback || !ntmm_irql_ok(&call, DISPATCH_LEVEL, BUGCHECK_IRQL))
		return;
	object = ntmm_object_expect(&call, Callback, &callback_type);
	if (!object)
		return;
	spin_lock_irqsave(&registrations_lock, flags);
	list_for_each_entry(registration, &callback_of(object)->registrations, node) {
		if (registration->is_leaving)
			continue;
		registration->calls++;
		spin_unlock_irqrestore(&registrations_lock, flags);
		registration->function(registration->context, Argument1, Argument2);
		spin_lock_irqsave(&registrations_lock, flags);
		if (!--registration->calls && registration->is_leaving)
			wake_up_all(&calls_ended);
	}
	spin_unlock_irqrestore(&registrations_lock, flags);
	ntmm_object_put(object);
}

/*
 * Unregisters and logs the routines that @module has left registered, and returns whether there
 * were any.
 *
 * Context: sleeps until no call of those routines is under way.
 */
bool ntmm_callbacks_forget(const struct module *module)
{
	struct registration *registration;
	bool any = false;

	while ((registration = claim(NULL, module))) {
		pr_err("a callback is still registered (bug check " BUGCHECK_LEFT_AT_UNLOAD "), and is removed: %ps\n",
		       registration->function);
		unregister(registration);
		any = true;
	}
	return any;
}

/* Tells \Callback\PowerState that the machine is about to sleep (FALSE) or has woken (TRUE). */
static int power_changes(struct notifier_block *notifier, unsigned long event, void *unused)
{
	bool is_awake = event == PM_POST_SUSPEND || event == PM_POST_HIBERNATION;

	if (is_awake || event == PM_SUSPEND_PREPARE || event == PM_HIBERNATION_PREPARE)
		ExNotifyCallback(power_state, (void *)PO_CB_SYSTEM_STATE_LOCK, (void *)is_awake);
	return NOTIFY_OK;
}

static struct notifier_block power_notifier = { .notifier_call = power_changes };

/* Creates \Callback\PowerState when the module loads.  Returns 0 or an errno.  Context: sleeps. */
int ntmm_callbacks_init(void)
{
	struct ntmm_object *object;
	UNICODE_STRING name;
	NTSTATUS status;

	RtlInitUnicodeString(&name, L"\\Callback\\PowerState");
	mutex_lock(&all_callbacks_lock);
	status = add(&name, true, true, &object);
	mutex_unlock(&all_callbacks_lock);
	if (status)
		return -ENOMEM;
	/* The object's name holds a reference, so this pointer needs none. */
	power_state = callback_of(object);
	ntmm_object_put(object);
	return register_pm_notifier(&power_notifier);
}

/* Removes every callback object's name when the module unloads.  Context: sleeps. */
void ntmm_callbacks_exit(void)
{
	unregister_pm_notifier(&power_notifier);
	mutex_lock(&all_callbacks_lock);
	drop_unused(true);
	mutex_unlock(&all_callbacks_lock);
}
