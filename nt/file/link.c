// SPDX-License-Identifier: GPL-2.0
/* Symbolic links.  A link in \??, where Windows programs look, is also a node in /dev/ntmm. */
#include "core/report/report.h"
#include "nt/base/base.h"
#include "nt/ob/ob.h"
#include "fops.h"
#include "link.h"
#include "path.h"
#include "types.h"

static void release(struct ntmm_object *header)
{
	kfree(ntmm_link_of(header)->target.Buffer);
}

static NTSTATUS add_node(struct ntmm_object *header)
{
	struct ntmm_link *link = ntmm_link_of(header);
	UNICODE_STRING name = header->name;

	if (ntmm_name_skip(&name, "\\??\\"))
		link->node = ntmm_node_add_at(header, NTMM_DEVICE_FOLDER, name,
					      &ntmm_device_operations, link->place);
	return ntmm_status_of(PTR_ERR_OR_ZERO(link->node));
}

static void remove_node(struct ntmm_object *header)
{
	ntmm_node_remove(ntmm_link_of(header)->node);
}

static struct _OBJECT_TYPE link_type = {
	"symbolic link", release, add_node, remove_node, .is_link = true
};

/* The target is kept as text and resolved at each open, since it may name a file below a device. */
static NTSTATUS copy_target(struct ntmm_link *link, PCUNICODE_STRING target)
{
	if (!target || !target->Length || target->Length % sizeof(WCHAR) || !target->Buffer)
		return STATUS_OBJECT_NAME_INVALID;
	if (target->Buffer[0] != '\\')
		return STATUS_OBJECT_PATH_SYNTAX_BAD;
	return ntmm_path_prepend(&link->target, *target);
}

/*
 * Make a link that goes when the module with the address @creator unloads, if not before.  On
 * success the caller has a reference to *@result.  Context: sleeps.
 */
NTSTATUS ntmm_link_add(PCUNICODE_STRING name, PCUNICODE_STRING target, unsigned long creator,
		       struct ntmm_node_place place, struct ntmm_object **result)
{
	struct ntmm_link *link;
	NTSTATUS status;

	link = ntmm_failure_injected() ? NULL : kzalloc(sizeof(*link), ntmm_gfp(true));
	if (!link)
		return STATUS_INSUFFICIENT_RESOURCES;
	ntmm_object_init(&link->header, &link_type, link);
	ntmm_object_add(&link->header);
	link->creator = creator;
	link->place = place;
	status = copy_target(link, target) ?: ntmm_name_add(&link->header, name);
	if (status)
		ntmm_object_put(&link->header);
	else
		*result = &link->header;
	return status;
}

NTSTATUS IoCreateSymbolicLink(PUNICODE_STRING Name, PUNICODE_STRING Target)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *link;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	status = ntmm_link_add(Name, Target, call.ip, (struct ntmm_node_place){}, &link);
	if (!status)
		ntmm_object_put(link);
	return status;
}

NTSTATUS IoDeleteSymbolicLink(PUNICODE_STRING Name)
{
	struct ntmm_call call = NTMM_CALL();
	struct ntmm_object *link;
	NTSTATUS status;

	if (!ntmm_irql_ok(&call, APC_LEVEL, BUGCHECK_IRQL))
		return STATUS_INVALID_DEVICE_STATE;
	status = ntmm_name_find(Name, &link);
	if (status)
		return status;
	if (link->type != &link_type)
		status = STATUS_OBJECT_TYPE_MISMATCH;
	else if (!ntmm_name_remove(link))
		status = STATUS_OBJECT_NAME_NOT_FOUND;
	ntmm_object_put(link);
	return status;
}

static bool is_link_of(struct ntmm_object *header, const void *module)
{
	return header->type == &link_type &&
	       (!module || within_module(ntmm_link_of(header)->creator, module));
}

/*
 * Delete the links that @module has made, or all links if it is NULL.  Windows would leave them,
 * and the driver would then fail to start again.  Context: sleeps.
 */
void ntmm_links_delete(const struct module *module)
{
	struct ntmm_object *link;

	while ((link = ntmm_name_search(is_link_of, module))) {
		ntmm_name_remove(link);
		ntmm_object_put(link);
	}
}
