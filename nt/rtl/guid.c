// SPDX-License-Identifier: GPL-2.0
/* Making GUIDs, and converting them to and from text.  Linux's guid_t has the same layout. */
#include <linux/uuid.h>

#include "nt/base/base.h"
#include "nt/pool/pool.h"

/* The length of a GUID as text, with its braces. */
#define TEXT_LENGTH (UUID_STRING_LEN + 2)

NTSTATUS RtlStringFromGUID(const struct _GUID *Guid, PUNICODE_STRING String)
{
	struct ntmm_call call = NTMM_CALL();
	char text[TEXT_LENGTH + 1];
	WCHAR *wide = ntmm_own_pool(&call, sizeof(text) * sizeof(WCHAR), NTMM_STRING_TAG);

	if (!wide)
		return STATUS_NO_MEMORY;
	snprintf(text, sizeof(text), "{%pUl}", Guid);
	for (int i = 0; i < TEXT_LENGTH; i++)
		wide[i] = text[i];
	RtlInitUnicodeString(String, wide);
	return STATUS_SUCCESS;
}

NTSTATUS RtlGUIDFromString(PCUNICODE_STRING String, struct _GUID *Guid)
{
	char text[TEXT_LENGTH];

	if (String->Length != TEXT_LENGTH * sizeof(WCHAR))
		return STATUS_INVALID_PARAMETER;
	for (int i = 0; i < TEXT_LENGTH; i++)
		text[i] = String->Buffer[i] < 0x80 ? String->Buffer[i] : '?';
	if (text[0] != '{' || text[TEXT_LENGTH - 1] != '}' || guid_parse(text + 1, (guid_t *)Guid))
		return STATUS_INVALID_PARAMETER;
	return STATUS_SUCCESS;
}

NTSTATUS ExUuidCreate(struct _GUID *Uuid)
{
	generate_random_guid((u8 *)Uuid);
	return STATUS_SUCCESS;
}
