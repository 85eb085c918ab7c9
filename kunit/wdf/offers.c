// SPDX-License-Identifier: GPL-2.0
/* What a KMDF device offers: interfaces to other drivers, and blocks to WMI. */
#include "rig.h"

struct service {
	INTERFACE header;
	int number;
};

static void reference(void *context)
{
	rig_note("reference");
}

/* The asker's data says how this is to end. */
static NTSTATUS on_query(WDFDEVICE device, LPGUID type, PINTERFACE interface, void *data)
{
	struct service *service = container_of(interface, struct service, header);

	rig_note("process:%d", service->number++);
	return *(NTSTATUS *)data;
}

static NTSTATUS note_below(PIRP irp)
{
	if (IoGetCurrentIrpStackLocation(irp)->MinorFunction == IRP_MN_QUERY_INTERFACE)
		rig_note("below");
	return STATUS_SUCCESS;
}

#define WHOLE sizeof(struct service)

static const struct query {
	const char *name, *trace;
	bool two_way;
	USHORT size, version;
	NTSTATUS answer, status;
	int number;
} queries[] = {
	{ "one way", "process:7 reference below", false, WHOLE, 2, .number = 8 },
	{ "too small", "", false, WHOLE - 8, 2, 0, STATUS_INVALID_BUFFER_SIZE, 1 },
	{ "too old", "", false, WHOLE, 1, 0, STATUS_INVALID_BUFFER_SIZE, 1 },
	{ "refused", "process:7", false, WHOLE, 2, RIG_FAILURE, RIG_FAILURE, 8 },
	{ "left to others", "process:7 below", false, WHOLE, 2, STATUS_NOT_SUPPORTED,
	  STATUS_NOT_SUPPORTED, 8 },
	{ "two ways", "process:1 below", true, WHOLE, 3, .number = 2 },
	{ "two ways, too old", "", true, WHOLE, 1, 0, STATUS_INVALID_BUFFER_SIZE, 1 },
};

TABLE(queries);

static NTSTATUS offer_and_ask(WDFDEVICE device)
{
	struct service service = {
		{ WHOLE, 2, NULL, reference, WdfDeviceInterfaceDereferenceNoOp }, 7
	};
	const struct query *query = rig.test->param_value;
	WDF_QUERY_INTERFACE_CONFIG config;
	NTSTATUS answer = query->answer;
	struct kunit *test = rig.test;

	WDF_QUERY_INTERFACE_CONFIG_INIT(&config, &service.header, &rig_guid, on_query);
	config.ImportInterface = query->two_way;
	/* This means nothing but for a child device. */
	config.SendQueryToParentStack = TRUE;
	EXPECT_OK(test, WdfDeviceAddQueryInterface(device, &config));
	service = (struct service){ .number = 1 };
	EXPECT_STATUS(test, WdfFdoQueryForInterface(device, &rig_guid, &service.header, query->size,
						    query->version, &answer), query->status);
	KUNIT_EXPECT_EQ(test, service.number, query->number);
	return STATUS_SUCCESS;
}

static void an_interface_is_asked_for(struct kunit *test)
{
	const struct query *query = test->param_value;

	rig.on_device = offer_and_ask;
	rig.below_pnp = note_below;
	rig_start();
	EXPECT_TRACE(test, query->trace);
}

static void a_query_through_the_target_starts_at_the_top(struct kunit *test)
{
	struct service asked = {}, service = {
		{ WHOLE, 1, NULL, WdfDeviceInterfaceReferenceNoOp }, 7
	};
	WDF_QUERY_INTERFACE_CONFIG config;
	WDFDEVICE device = rig_start();

	WDF_QUERY_INTERFACE_CONFIG_INIT(&config, &service.header, &rig_guid, NULL);
	EXPECT_OK(test, WdfDeviceAddQueryInterface(device, &config));
	EXPECT_OK(test, WdfIoTargetQueryForInterface(WdfDeviceGetIoTarget(device), &rig_guid,
						     &asked.header, WHOLE, 1, NULL));
	KUNIT_EXPECT_EQ(test, asked.number, 7);
}

static void bad_offers(struct kunit *test)
{
	WDF_QUERY_INTERFACE_CONFIG config;
	WDFDEVICE device = rig_start();
	INTERFACE interface;

	WDF_QUERY_INTERFACE_CONFIG_INIT(&config, NULL, &rig_guid, NULL);
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfDeviceAddQueryInterface, device, &config);
	config.ImportInterface = TRUE;
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfDeviceAddQueryInterface, device, &config);
	EXPECT_STATUS(test, WdfFdoQueryForInterface(device, &rig_guid, &interface,
						    sizeof(interface), 1, NULL),
		      STATUS_NOT_SUPPORTED);
}

static void a_guid_has_one_provider(struct kunit *test)
{
	WDF_WMI_PROVIDER_CONFIG block;
	WDF_WMI_INSTANCE_CONFIG config;
	WDFWMIPROVIDER provider, again;
	WDFDEVICE device = rig_start();
	WDFWMIINSTANCE instance;

	WDF_WMI_PROVIDER_CONFIG_INIT(&block, &rig_guid);
	ASSERT_OK(test, WdfWmiProviderCreate(device, &block, NULL, &provider));
	EXPECT_STATUS(test, WdfWmiProviderCreate(device, &block, NULL, &again),
		      STATUS_OBJECT_NAME_EXISTS);
	WDF_WMI_INSTANCE_CONFIG_INIT_PROVIDER_CONFIG(&config, &block);
	ASSERT_OK(test, WdfWmiInstanceCreate(device, &config, NULL, &instance));
	EXPECT_SAME(test, WdfWmiInstanceGetProvider(instance), provider);
	EXPECT_SAME(test, WdfWmiInstanceGetDevice(instance), device);
	EXPECT_SAME(test, WdfWmiProviderGetDevice(provider), device);
	KUNIT_EXPECT_FALSE(test, WdfWmiProviderIsEnabled(provider, WdfWmiEventControl));
	KUNIT_EXPECT_EQ(test, WdfWmiProviderGetTracingHandle(provider), 0);

	rig_watch(instance, "instance");
	WdfObjectDelete(rig_watch(provider, "provider"));
	EXPECT_TRACE(test, "");
	rig_remove();
	EXPECT_TRACE(test, "clean(instance) clean(provider) destroy(instance) destroy(provider)");
}

static void an_instance_is_registered_once(struct kunit *test)
{
	WDF_WMI_PROVIDER_CONFIG block;
	WDF_WMI_INSTANCE_CONFIG config;
	WDFDEVICE device = rig_start();
	WDFWMIINSTANCE instance;
	WDFWMIPROVIDER provider;

	EXPECT_OK(test, WdfDeviceAssignMofResourceName(device, NAME(L"Mof")));
	EXPECT_STATUS(test, WdfDeviceAssignMofResourceName(device, NAME(L"Mof")),
		      STATUS_INVALID_DEVICE_REQUEST);
	WDF_WMI_PROVIDER_CONFIG_INIT(&block, &rig_guid);
	ASSERT_OK(test, WdfWmiProviderCreate(device, &block, NULL, &provider));
	WDF_WMI_INSTANCE_CONFIG_INIT_PROVIDER(&config, provider);
	config.Register = TRUE;
	ASSERT_OK(test, WdfWmiInstanceCreate(NULL, &config, NULL, &instance));
	EXPECT_STATUS(test, WdfWmiInstanceRegister(instance), STATUS_INVALID_DEVICE_REQUEST);
	EXPECT_OK(test, WdfWmiInstanceFireEvent(instance, sizeof(block), &block));
	WdfWmiInstanceDeregister(instance);
	EXPECT_OK(test, WdfWmiInstanceRegister(instance));

	config.UseContextForQuery = TRUE;
	EXPECT_REFUSED(test, STATUS_INVALID_PARAMETER, WdfWmiInstanceCreate, device, &config, NULL,
		       NULL);
	EXPECT_REFUSED(test, STATUS_WDF_PARENT_ASSIGNMENT_NOT_ALLOWED, WdfWmiProviderCreate, device,
		       &(WDF_WMI_PROVIDER_CONFIG){ sizeof(block) },
		       ATTRIBUTES(.ParentObject = device), &provider);
}

static void a_string_for_wmi(struct kunit *test)
{
	WCHAR room[4] = {};
	ULONG needed;

	EXPECT_STATUS(test, WDF_WMI_BUFFER_APPEND_STRING(room, 5, NAME(L"ab"), &needed),
		      STATUS_BUFFER_TOO_SMALL);
	KUNIT_EXPECT_TRUE(test, needed == 6 && !room[0]);
	EXPECT_OK(test, WDF_WMI_BUFFER_APPEND_STRING(room, 6, NAME(L"ab"), &needed));
	KUNIT_EXPECT_EQ(test, memcmp(room, L"\4ab", sizeof(room)), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(an_interface_is_asked_for, queries_gen_params),
	KUNIT_CASE(a_query_through_the_target_starts_at_the_top),
	KUNIT_CASE(bad_offers),
	KUNIT_CASE(a_guid_has_one_provider),
	KUNIT_CASE(an_instance_is_registered_once),
	KUNIT_CASE(a_string_for_wmi),
	{}
};

RIG_SUITE("wdf_offers", cases);
