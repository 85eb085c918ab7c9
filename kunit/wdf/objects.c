// SPDX-License-Identifier: GPL-2.0
/* What all of KMDF's objects have: attributes, parents, contexts, references and an end. */
#include "rig.h"

static const WDF_OBJECT_CONTEXT_TYPE_INFO small_type = { sizeof(small_type), "small", 8 };
static const WDF_OBJECT_CONTEXT_TYPE_INFO large_type = { sizeof(large_type), "large", 200 };

WDF_DECLARE_CONTEXT_TYPE_WITH_NAME(GUID, guid_of)
WDF_DECLARE_CUSTOM_TYPE(Marked)

static void idle_item(WDFWORKITEM item)
{
}

static WDF_WORKITEM_CONFIG item_config = { sizeof(item_config), idle_item };

#define MAKER(kind, type, method, ...)							\
	static NTSTATUS make_##kind(PWDF_OBJECT_ATTRIBUTES given, WDFOBJECT *made)	\
	{										\
		return method(__VA_ARGS__, (type *)made);				\
	}

MAKER(general, WDFOBJECT, WdfObjectCreate, given)
MAKER(spin_lock, WDFSPINLOCK, WdfSpinLockCreate, given)
MAKER(wait_lock, WDFWAITLOCK, WdfWaitLockCreate, given)
MAKER(collection, WDFCOLLECTION, WdfCollectionCreate, given)
MAKER(string, WDFSTRING, WdfStringCreate, NULL, given)
MAKER(lookaside, WDFLOOKASIDE, WdfLookasideListCreate, given, 8, NonPagedPoolNx, NULL, 0)
MAKER(key, WDFKEY, WdfDriverOpenParametersRegistryKey, rig.driver, KEY_ALL_ACCESS, given)
MAKER(timer, WDFTIMER, WdfTimerCreate, &(WDF_TIMER_CONFIG){ sizeof(WDF_TIMER_CONFIG) }, given)
MAKER(dpc, WDFDPC, WdfDpcCreate, &(WDF_DPC_CONFIG){ sizeof(WDF_DPC_CONFIG) }, given)
MAKER(item, WDFWORKITEM, WdfWorkItemCreate, &item_config, given)

static NTSTATUS make_memory(PWDF_OBJECT_ATTRIBUTES given, WDFOBJECT *made)
{
	return WdfMemoryCreate(given, NonPagedPoolNx, 0, 8, (WDFMEMORY *)made, NULL);
}

static NTSTATUS make_paged(PWDF_OBJECT_ATTRIBUTES given, WDFOBJECT *made)
{
	return WdfMemoryCreate(given, PagedPool, 0, 8, (WDFMEMORY *)made, NULL);
}

static const struct kind {
	const char *name;
	NTSTATUS (*make)(PWDF_OBJECT_ATTRIBUTES given, WDFOBJECT *made);
	bool has_level, needs_device, ends_passive;
} kinds[] = {
	{ "general", make_general, .has_level = true },
	{ "spin lock", make_spin_lock },
	{ "wait lock", make_wait_lock },
	{ "collection", make_collection },
	{ "memory", make_memory },
	{ "lookaside list", make_lookaside },
	{ "paged memory", make_paged, .ends_passive = true },
	{ "string", make_string, .ends_passive = true },
	{ "key", make_key, .ends_passive = true },
	{ "timer", make_timer, true, true, true },
	{ "DPC", make_dpc, false, true, true },
	{ "work item", make_item, false, true, true },
};

TABLE(kinds);

static void expect_outcome(struct kunit *test, PWDF_OBJECT_ATTRIBUTES given, NTSTATUS status)
{
	const struct kind *kind = test->param_value;
	WDFOBJECT made = &made;

	EXPECT_STATUS(test, kind->make(given, &made), status);
	KUNIT_EXPECT_EQ(test, !made, !!status);
	KUNIT_EXPECT_EQ(test, log_has("called from make_"), !!status);
}

static void attributes_are_checked(struct kunit *test)
{
	const NTSTATUS invalid = STATUS_WDF_OBJECT_ATTRIBUTES_INVALID;
	const NTSTATUS no_scope = STATUS_WDF_SYNCHRONIZATION_SCOPE_INVALID;
	const struct kind *kind = test->param_value;
	NTSTATUS of_level = kind->has_level ? STATUS_SUCCESS : STATUS_WDF_EXECUTION_LEVEL_INVALID;
	const struct {
		int level, scope;
		PCWDF_OBJECT_CONTEXT_TYPE_INFO type;
		size_t override;
		NTSTATUS status;
	} rows[] = {
		{ 0, 1, .status = invalid }, { 4, 1, .status = invalid },
		{ 1, 0, .status = invalid }, { 1, 5, .status = invalid },
		{ 1, 1, NULL, 8, invalid }, { 1, 1, &small_type, 7, invalid },
		{ 1, 1, &small_type, 8 }, { 1, WdfSynchronizationScopeNone },
		{ WdfExecutionLevelPassive, 1, .status = of_level },
		{ WdfExecutionLevelDispatch, 1, .status = of_level },
		{ 1, WdfSynchronizationScopeDevice, .status = no_scope },
		{ 1, WdfSynchronizationScopeQueue, .status = no_scope },
	};
	PWDF_OBJECT_ATTRIBUTES given = ATTRIBUTES(.ParentObject = rig_start());

	for (int i = 0; i < ARRAY_SIZE(rows); i++) {
		given->ExecutionLevel = rows[i].level;
		given->SynchronizationScope = rows[i].scope;
		given->ContextTypeInfo = rows[i].type;
		given->ContextSizeOverride = rows[i].override;
		expect_outcome(test, given, rows[i].status);
	}
	given->Size--;
	expect_outcome(test, given, STATUS_INFO_LENGTH_MISMATCH);
}

static void parents(struct kunit *test)
{
	const struct kind *kind = test->param_value;
	WDFDEVICE device = rig_start();
	WDFOBJECT made, dead = rig_object(device, "dead"), middle = rig_object(device, "middle");

	ASSERT_OK(test, kind->make(ATTRIBUTES(.ParentObject = middle), &made));
	rig_watch(made, "below");
	if (kind->needs_device) {
		expect_outcome(test, NULL, STATUS_WDF_PARENT_NOT_SPECIFIED);
		expect_outcome(test, ATTRIBUTES(), STATUS_WDF_PARENT_NOT_SPECIFIED);
		expect_outcome(test, ATTRIBUTES(.ParentObject = rig.driver),
			       STATUS_INVALID_DEVICE_REQUEST);
	} else {
		ASSERT_OK(test, kind->make(NULL, &made));
		rig_watch(made, "default");
	}
	WdfObjectReference(dead);
	WdfObjectDelete(dead);
	EXPECT_STATUS(test, kind->make(ATTRIBUTES(.ParentObject = dead), &made),
		      STATUS_DELETE_PENDING);
	WdfObjectDereference(dead);
	forget_log();
	EXPECT_TRACE(test, "clean(dead) destroy(dead)");

	rig_remove();
	EXPECT_TRACE(test, "clean(below) clean(middle) destroy(below) destroy(middle)");
	rig_unload();
	EXPECT_TRACE(test, kind->needs_device ? "" : "clean(default) destroy(default)");
}

static void deletion_at_dispatch_level(struct kunit *test)
{
	const struct kind *kind = test->param_value;
	WDFOBJECT made, top = rig_object(rig_start(), "top");
	KIRQL irql;

	ASSERT_OK(test, kind->make(ATTRIBUTES(.ParentObject = top), &made));
	rig_watch(made, "it");
	KeRaiseIrql(DISPATCH_LEVEL, &irql);
	WdfObjectDelete(top);
	KeLowerIrql(irql);
	/* A removal waits for the worker. */
	rig_remove();
	EXPECT_TRACE(test, kind->ends_passive ? "clean(it) clean(top) destroy(it) destroy(top)" :
		     "clean(it)@2 clean(top)@2 destroy(it)@2 destroy(top)@2");
}

static void a_passive_level_is_inherited_and_kept(struct kunit *test)
{
	WDFOBJECT object;
	KIRQL irql;

	rig.driver_attributes.ExecutionLevel = WdfExecutionLevelPassive;
	rig_load();
	object = rig_object(NULL, "it");
	WdfObjectReference(object);
	KeRaiseIrql(DISPATCH_LEVEL, &irql);
	WdfObjectDelete(object);
	KeLowerIrql(irql);
	EVENTUALLY(test, rig_has_noted("clean"));
	KeRaiseIrql(DISPATCH_LEVEL, &irql);
	WdfObjectDereference(object);
	KeLowerIrql(irql);
	rig_unload();
	EXPECT_TRACE(test, "clean(it) destroy(it)");
}

static void contexts(struct kunit *test)
{
	PWDF_OBJECT_ATTRIBUTES given = ATTRIBUTES(.ContextTypeInfo = &large_type,
						  .ContextSizeOverride = 5000);
	void *first, *added, *again;
	WDFOBJECT object;
	KIRQL irql;

	rig_load();
	set_parameter(test, "poison", "Y");
	set_parameter(test, "check_overrun", "Y");
	ASSERT_OK(test, WdfObjectCreate(given, &object));
	first = WdfObjectGetTypedContextWorker(object, &large_type);
	KUNIT_ASSERT_NOT_NULL(test, first);
	KUNIT_EXPECT_TRUE(test, is_filled(first, 0, 5000));
	memset(first, 1, 5000);
	KUNIT_EXPECT_NULL(test, guid_of(object));

	given = ATTRIBUTES(.ContextTypeInfo = WDF_GET_CONTEXT_TYPE_INFO(GUID));
	ASSERT_OK(test, WdfObjectAllocateContext(object, given, &added));
	KUNIT_EXPECT_TRUE(test, is_filled(added, 0, sizeof(GUID)));
	KUNIT_EXPECT_TRUE(test, IS_ALIGNED((unsigned long)first | (unsigned long)added, 16));
	EXPECT_STATUS(test, WdfObjectAllocateContext(object, given, &again),
		      STATUS_OBJECT_NAME_EXISTS);
	EXPECT_SAME(test, again, added);

	KeRaiseIrql(HIGH_LEVEL, &irql);
	EXPECT_SAME(test, WdfObjectGetTypedContext(object, GUID), added);
	EXPECT_SAME(test, WdfObjectContextGetObject(added), object);
	EXPECT_SAME(test, WdfObjectContextGetObject(first), object);
	KeLowerIrql(irql);
}

static void contexts_that_cannot_be_added(struct kunit *test)
{
	PWDF_OBJECT_ATTRIBUTES given = ATTRIBUTES();
	WDFOBJECT object;

	rig_load();
	object = rig_object(NULL, "it");
	EXPECT_REFUSED(test, STATUS_OBJECT_NAME_INVALID, WdfObjectAllocateContext, object, given,
		       NULL);
	given->ContextTypeInfo = &small_type;
	given->ContextSizeOverride = SIZE_MAX - 8;
	EXPECT_REFUSED(test, STATUS_INSUFFICIENT_RESOURCES, WdfObjectAllocateContext, object, given,
		       NULL);
	given->ContextSizeOverride = 0;
	WdfObjectReference(object);
	WdfObjectDelete(object);
	EXPECT_STATUS(test, WdfObjectAllocateContext(object, given, NULL), STATUS_DELETE_PENDING);
	WdfObjectDereference(object);
}

static PCWDF_OBJECT_CONTEXT_TYPE_INFO get_small_type(void)
{
	return &small_type;
}

static void shared_and_custom_types(struct kunit *test)
{
	const WDF_OBJECT_CONTEXT_TYPE_INFO shared = {
		sizeof(shared), "shared", small_type.ContextSize, NULL, get_small_type
	};
	WDFOBJECT object;

	rig_load();
	ASSERT_OK(test, WdfObjectCreate(ATTRIBUTES(.ContextTypeInfo = &shared), &object));
	KUNIT_EXPECT_NOT_NULL(test, WdfObjectGetTypedContextWorker(object, &small_type));
	KUNIT_EXPECT_FALSE(test, WdfObjectIsCustomType(object, Marked));
	EXPECT_OK(test, WdfObjectAddCustomTypeWithData(object, Marked, 77, NULL, NULL));
	KUNIT_EXPECT_TRUE(test, WdfObjectIsCustomType(object, Marked));
	KUNIT_EXPECT_EQ(test, WdfObjectGetCustomTypeData(object, Marked), 77);
}

#define IN_ORDER(step) step "(a1) " step "(a) " step "(b1) " step "(b) " step "(top)"

static void children_end_before_their_parent(struct kunit *test)
{
	WDFOBJECT top, first;

	rig_load();
	top = rig_object(NULL, "top");
	first = rig_object(top, "a");
	rig_object(rig_object(top, "b"), "b1");
	rig_object(first, "a1");
	WdfObjectDelete(top);
	EXPECT_TRACE(test, IN_ORDER("clean") " " IN_ORDER("destroy"));
}

/* The context has a child's handle. */
static void use_child(WDFOBJECT parent)
{
	WDFOBJECT child = *(WDFOBJECT *)WdfObjectGetTypedContextWorker(parent, &small_type);

	rig_note("child:%u", guid_of(child)->Data1);
	WdfObjectDelete(child);
	WdfObjectDelete(parent);
}

static void last_use(WDFOBJECT object)
{
	WdfObjectReference(object);
	rig_note("own:%u", guid_of(object)->Data1);
	WdfObjectDereference(object);
}

static void callbacks_can_use_contexts(struct kunit *test)
{
	PCWDF_OBJECT_CONTEXT_TYPE_INFO type = WDF_GET_CONTEXT_TYPE_INFO(GUID);
	WDFOBJECT parent, *child;

	rig_load();
	ASSERT_OK(test, WdfObjectCreate(ATTRIBUTES(.ContextTypeInfo = &small_type,
						   .EvtCleanupCallback = use_child), &parent));
	child = WdfObjectGetTypedContextWorker(rig_watch(parent, "parent"), &small_type);
	ASSERT_OK(test, WdfObjectCreate(ATTRIBUTES(.ContextTypeInfo = type,
						   .EvtDestroyCallback = last_use,
						   .ParentObject = parent), child));
	guid_of(*child)->Data1 = 7;
	WdfObjectDelete(parent);
	EXPECT_TRACE(test, "child:7 clean(parent) own:7 destroy(parent)");
}

static void references_delay_only_destruction(struct kunit *test)
{
	WDFOBJECT top, child;

	rig_load();
	top = rig_object(NULL, "top");
	child = rig_object(top, "child");
	WdfObjectReference(top);
	WdfObjectDereference(top);
	EXPECT_TRACE(test, "");
	WdfObjectReference(child);
	WdfObjectReferenceWithTag(child, test);
	WdfObjectDelete(top);
	WdfObjectDereferenceWithTag(child, test);
	EXPECT_TRACE(test, "clean(child) clean(top) destroy(top)");
	WdfObjectDereference(child);
	EXPECT_TRACE(test, "destroy(child)");
}

static noinline void leak_reference(WDFOBJECT object)
{
	WdfObjectReference(object);
}

static void a_leaked_reference_is_reported(struct kunit *test)
{
	const struct kind *kind = test->param_value;
	WDFOBJECT made;

	ASSERT_OK(test, kind->make(ATTRIBUTES(.ParentObject = rig_start()), &made));
	leak_reference(rig_watch(made, "it"));
	rig_remove();
	EXPECT_TRACE(test, "clean(it)");
	rig_unload();
	EXPECT_TRACE(test, "destroy(it)");
	KUNIT_EXPECT_TRUE(test, log_has("(bug check 0x10D/0x07), called from leak_reference"));
}

static void some_objects_cannot_be_deleted(struct kunit *test)
{
	WdfObjectDelete(rig_watch(rig_start(), "device"));
	WdfObjectDelete(rig_watch(rig.driver, "driver"));
	EXPECT_TRACE(test, "");
	rig_unload();
	EXPECT_TRACE(test, "clean(device) destroy(device) clean(driver) destroy(driver)");
}

static void bad_handles_are_refused(struct kunit *test)
{
	WDFOBJECT gone, fresh;
	KIRQL irql;

	rig_load();
	gone = rig_object(NULL, "gone");
	WdfObjectDelete(gone);
	fresh = rig_object(NULL, "fresh");
	EXPECT_VIOLATION(test, "0x05", WdfObjectDelete, gone);
	EXPECT_VIOLATION(test, "0x05", WdfObjectDelete, test);
	EXPECT_VIOLATION(test, "0x05", WdfObjectReference, WDF_INVALID_HANDLE);
	EXPECT_VIOLATION(test, "0x05", WdfObjectGetTypedContext, gone, GUID);
	EXPECT_VIOLATION(test, "0x05", WdfObjectCreate, ATTRIBUTES(.ParentObject = gone), &gone);
	EXPECT_VIOLATION(test, "0x05", WdfSpinLockAcquire, fresh);
	EXPECT_VIOLATION(test, "0x04", WdfObjectDelete, NULL);
	EXPECT_VIOLATION(test, "0x04", WdfObjectCreate, NULL, NULL);
	EXPECT_VIOLATION(test, "0x07", WdfObjectDereference, fresh);
	KeRaiseIrql(HIGH_LEVEL, &irql);
	WdfObjectDelete(fresh);
	KeLowerIrql(irql);
	KUNIT_EXPECT_TRUE(test, log_has("(bug check 0x10D/0x0E), called from bad_handles_are_"));
	EXPECT_TRACE(test, "clean(gone) destroy(gone)");
}

/* Neither the making nor the deleting may recurse. */
static void a_deep_tree(struct kunit *test)
{
	WDFOBJECT top, last;

	rig_load();
	top = rig_object(NULL, "top");
	last = top;
	for (int depth = 0; depth < 1000; depth++)
		ASSERT_OK(test, WdfObjectCreate(ATTRIBUTES(.ParentObject = last), &last));
	rig_watch(last, "last");
	if (IS_ENABLED(CONFIG_DEBUG_FS))
		KUNIT_EXPECT_NOT_NULL(test, rig_debugfs("kmdf/" KBUILD_MODNAME));
	WdfObjectDelete(top);
	EXPECT_TRACE(test, "clean(last) clean(top) destroy(last) destroy(top)");
}

static void debugfs_shows_the_tree(struct kunit *test)
{
	static const char *const in_order[] = {
		"WDFDRIVER 0x", "\n  WDFDEVICE 0x", "function, started, in D0, 1 files",
		"\n    WDFOBJECT 0x", "\n      WDFTIMER 0x", " from ", ", 1 references",
	};
	WDFOBJECT timer, middle = rig_object(rig_start(), "middle");
	const char *text;

	need_debugfs(test);
	ASSERT_OK(test, make_timer(ATTRIBUTES(.ParentObject = middle), &timer));
	rig_open();
	WdfObjectReference(timer);
	text = rig_debugfs("kmdf/" KBUILD_MODNAME);
	WdfObjectDereference(timer);
	for (int i = 0; text && i < ARRAY_SIZE(in_order); i++)
		text = strstr(text, in_order[i]);
	KUNIT_EXPECT_NOT_NULL_MSG(test, text, "%s", rig_debugfs("kmdf/" KBUILD_MODNAME));
	rig_unload();
	KUNIT_EXPECT_NULL(test, rig_debugfs("kmdf/" KBUILD_MODNAME));
}

static void times_and_offsets(struct kunit *test)
{
	char bytes[8];

	KUNIT_EXPECT_EQ(test, WDF_REL_TIMEOUT_IN_SEC(500), -5000000000LL);
	KUNIT_EXPECT_EQ(test, WDF_REL_TIMEOUT_IN_MS(2), -20000);
	KUNIT_EXPECT_EQ(test, WDF_REL_TIMEOUT_IN_US(2), -20);
	KUNIT_EXPECT_EQ(test, WDF_ABS_TIMEOUT_IN_SEC(2), 20000000);
	KUNIT_EXPECT_EQ(test, WDF_ABS_TIMEOUT_IN_MS(2), 20000);
	KUNIT_EXPECT_EQ(test, WDF_ABS_TIMEOUT_IN_US(2), 20);
	KUNIT_EXPECT_EQ(test, WDF_ALIGN_SIZE_UP(17, 16), 32);
	KUNIT_EXPECT_EQ(test, WDF_ALIGN_SIZE_DOWN(31, 16), 16);
	KUNIT_EXPECT_EQ(test, WDF_PTR_GET_OFFSET(bytes, WDF_PTR_ADD_OFFSET(bytes, 5)), 5);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(attributes_are_checked, kinds_gen_params),
	KUNIT_CASE_PARAM(parents, kinds_gen_params),
	KUNIT_CASE_PARAM(deletion_at_dispatch_level, kinds_gen_params),
	KUNIT_CASE(a_passive_level_is_inherited_and_kept),
	KUNIT_CASE(contexts),
	KUNIT_CASE(contexts_that_cannot_be_added),
	KUNIT_CASE(shared_and_custom_types),
	KUNIT_CASE(children_end_before_their_parent),
	KUNIT_CASE(callbacks_can_use_contexts),
	KUNIT_CASE(references_delay_only_destruction),
	KUNIT_CASE_PARAM(a_leaked_reference_is_reported, kinds_gen_params),
	KUNIT_CASE(some_objects_cannot_be_deleted),
	KUNIT_CASE(bad_handles_are_refused),
	KUNIT_CASE(a_deep_tree),
	KUNIT_CASE(debugfs_shows_the_tree),
	KUNIT_CASE(times_and_offsets),
	{}
};

RIG_SUITE("wdf_objects", cases);
