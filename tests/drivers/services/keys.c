// SPDX-License-Identifier: GPL-2.0
/* Creating, writing and listing keys. */
#include "services.h"

static HANDLE Own;
static union {
	KEY_BASIC_INFORMATION Key;
	KEY_FULL_INFORMATION Full;
	KEY_VALUE_PARTIAL_INFORMATION Value;
	UCHAR Room[128];
} Answer;
static ULONG Needed;

static LONG64 NumberOf(HANDLE Key, PUNICODE_STRING Name)
{
	if (ZwQueryValueKey(Key, Name, KeyValuePartialInformation, &Answer, sizeof(Answer),
			    &Needed))
		return -1;
	return Answer.Value.Type == REG_DWORD ? *(PULONG)Answer.Value.Data : -2LL;
}

static VOID EightDigitsAreHexadecimal(VOID)
{
	CHECK(NumberOf(Own, TEXT_OF(L"Long")) == 0x40 && NumberOf(Own, TEXT_OF(L"short")) == 40);
}

static VOID NothingIsLeftOfAnEarlierLoad(VOID)
{
	PWSTR Shared = L"\\Registry\\Machine\\Software\\ServicesTest";

	CHECK(RtlCheckRegistryKey(RTL_REGISTRY_ABSOLUTE, Shared) == STATUS_OBJECT_NAME_NOT_FOUND);
	CHECK(!RtlCreateRegistryKey(RTL_REGISTRY_ABSOLUTE, Shared));
	CHECK(!RtlCheckRegistryKey(RTL_REGISTRY_ABSOLUTE, Shared));
}

static VOID KeysAreListedInOrder(VOID)
{
	HANDLE Top, First, Second;
	ULONG Outcome;

	CHECK(!ZwCreateKey(&Top, KEY_ALL_ACCESS, NAMED(L"Top", Own), 0, NULL, 0, &Outcome));
	CHECK(Outcome == REG_CREATED_NEW_KEY);
	CHECK(!ZwCreateKey(&Second, KEY_ALL_ACCESS, NAMED(L"B", Top), 0, NULL, 0, NULL));
	CHECK(!ZwCreateKey(&First, KEY_ALL_ACCESS, NAMED(L"TOP\\a", Own), 0, NULL, 0, NULL));
	CHECK(!ZwQueryKey(Top, KeyFullInformation, &Answer, sizeof(Answer), &Needed));
	CHECK(Answer.Full.SubKeys == 2 && Answer.Full.Values == 0);
	for (ULONG i = 0; i < 2; i++) {
		CHECK(!ZwEnumerateKey(Top, i, KeyBasicInformation, &Answer, sizeof(Answer),
				      &Needed));
		CHECK(Answer.Key.NameLength == 2 && Answer.Key.Name[0] == L"aB"[i]);
	}
	CHECK(ZwDeleteKey(Top) == STATUS_CANNOT_DELETE && !ZwDeleteKey(First));
	CHECK(ZwEnumerateKey(Top, 1, KeyBasicInformation, &Answer, sizeof(Answer), &Needed) ==
	      STATUS_NO_MORE_ENTRIES);
	CHECK(ZwSetValueKey(First, TEXT_OF(L"V"), 0, REG_NONE, NULL, 0) == STATUS_KEY_DELETED);
	ZwClose(First);
	ZwClose(Second);
	ZwClose(Top);
}

static VOID AValueIsReplacedAndDeleted(VOID)
{
	PUNICODE_STRING Name = TEXT_OF(L"Count");
	ULONG Number = 7;

	CHECK(!ZwSetValueKey(Own, Name, 0, REG_SZ, L"text", sizeof(L"text")));
	CHECK(NumberOf(Own, Name) == -2 && !wcscmp((PWSTR)Answer.Value.Data, L"text"));
	CHECK(!RtlWriteRegistryValue(RTL_REGISTRY_SERVICES, L"services", L"COUNT", REG_DWORD,
				     &Number, sizeof(Number)));
	CHECK(NumberOf(Own, Name) == 7);
	CHECK(!ZwDeleteValueKey(Own, Name) && NumberOf(Own, Name) == -1);
}

VOID KeyTests(PUNICODE_STRING Path)
{
	OBJECT_ATTRIBUTES Attributes = { sizeof(Attributes), NULL, Path, OBJ_KERNEL_HANDLE };

	CHECK(!ZwOpenKey(&Own, KEY_ALL_ACCESS, &Attributes));
	RUN(EightDigitsAreHexadecimal);
	RUN(NothingIsLeftOfAnEarlierLoad);
	RUN(KeysAreListedInOrder);
	RUN(AValueIsReplacedAndDeleted);
	ZwClose(Own);
}
