// SPDX-License-Identifier: GPL-2.0
/* The rounding, the protections and the number of views in the system process. */
#include "threads.h"

struct view {
	u8 *address;
	LARGE_INTEGER offset;
	SIZE_T bytes;
};

static HANDLE create(struct kunit *test, ULONG protect, ULONG type)
{
	HANDLE section;

	need_page_tables(test);
	ASSERT_OK(test, ZwCreateSection(&section, SECTION_ALL_ACCESS, NULL, &PA(SZ_128K - SZ_4K),
					protect, SEC_COMMIT | type, NULL));
	return section;
}

static NTSTATUS map(HANDLE section, u64 offset, SIZE_T bytes, ULONG protect, struct view *view)
{
	*view = (struct view){ NULL, PA(offset), bytes };
	return ZwMapViewOfSection(section, ZwCurrentProcess(), (void **)&view->address, 0, 0,
				  &view->offset, &view->bytes, ViewUnmap, 0, protect);
}

static void unmap(struct kunit *test, const struct view *view)
{
	EXPECT_OK(test, ZwUnmapViewOfSection(ZwCurrentProcess(), view->address));
}

static void an_offset_is_rounded_down_and_the_size_grows(struct kunit *test)
{
	HANDLE section = create(test, PAGE_READWRITE, 0);
	struct view whole, part;

	ASSERT_OK(test, map(section, PAGE_SIZE, 0, PAGE_READWRITE, &whole));
	KUNIT_EXPECT_TRUE(test, !whole.offset.QuadPart && whole.bytes == SZ_128K - SZ_4K);
	ASSERT_OK(test, map(section, SZ_64K + PAGE_SIZE, 1, PAGE_READWRITE, &part));
	KUNIT_EXPECT_TRUE(test, part.offset.QuadPart == SZ_64K && part.bytes == PAGES(2));
	KUNIT_EXPECT_EQ(test, frame_at(part.address + PAGE_SIZE),
			frame_at(whole.address + SZ_64K + PAGE_SIZE));
	unmap(test, &part);
	unmap(test, &whole);

	/* Rounding must not bring an offset past the end back into the section. */
	KUNIT_EXPECT_EQ(test, map(section, SZ_128K - SZ_4K, 0, PAGE_READWRITE, &part),
			STATUS_INVALID_VIEW_SIZE);
	KUNIT_EXPECT_EQ(test, map(section, -1, 2, PAGE_READWRITE, &part), STATUS_INVALID_VIEW_SIZE);
	ZwClose(section);
}

static void a_view_with_no_access_has_no_entries(struct kunit *test)
{
	HANDLE section = create(test, NTMM_PAGE_READONLY, 0);
	struct view view;

	ASSERT_OK(test, map(section, 0, 0, PAGE_NOACCESS, &view));
	KUNIT_EXPECT_FALSE(test, is_mapped(view.address) || is_mapped(view.address + SZ_64K));
	unmap(test, &view);
	ZwClose(section);
}

static void a_view_to_copy_on_write_is_private(struct kunit *test)
{
	HANDLE section = create(test, PAGE_READWRITE, 0);
	struct view shared, copy;

	ASSERT_OK(test, map(section, 0, 0, PAGE_READWRITE, &shared));
	memset(shared.address + SZ_64K, 0x5a, PAGES(2));
	ASSERT_OK(test, map(section, SZ_64K, PAGES(2), PAGE_WRITECOPY, &copy));
	KUNIT_EXPECT_TRUE(test, is_filled(copy.address, 0x5a, PAGES(2)));
	KUNIT_ASSERT_TRUE(test, is_writable(copy.address));
	memset(copy.address, 0, PAGES(2));
	KUNIT_EXPECT_TRUE(test, is_filled(shared.address + SZ_64K, 0x5a, PAGES(2)));
	unmap(test, &copy);
	unmap(test, &shared);
	ZwClose(section);
}

static void a_section_to_copy_on_write_is_never_written(struct kunit *test)
{
	HANDLE section = create(test, PAGE_WRITECOPY, 0);
	struct view view;

	KUNIT_EXPECT_EQ(test, map(section, 0, 0, PAGE_READWRITE, &view), STATUS_SECTION_PROTECTION);
	KUNIT_EXPECT_EQ(test, map(section, 0, 0, PAGE_EXECUTE_WRITECOPY, &view),
			STATUS_SECTION_PROTECTION);
	ASSERT_OK(test, map(section, 0, 0, PAGE_WRITECOPY, &view));
	KUNIT_EXPECT_TRUE(test, is_writable(view.address));
	unmap(test, &view);
	ZwClose(section);
}

static void what_cannot_be_had_is_refused(struct kunit *test)
{
	HANDLE section = create(test, PAGE_READWRITE, SEC_NOCACHE);
	struct view view;

	KUNIT_EXPECT_EQ(test, map(section, 0, 0, PAGE_WRITECOPY, &view), STATUS_NOT_SUPPORTED);
	expect_report(test, "ZwMapViewOfSection", "needs a cached section", NULL);
	KUNIT_EXPECT_EQ(test,
			ZwMapViewOfSection(section, ZwCurrentProcess(), (void **)&view.address, 21,
					   0, NULL, &view.bytes, ViewUnmap, 0, PAGE_READWRITE),
			STATUS_INVALID_PARAMETER_4);
	ZwClose(section);
	KUNIT_EXPECT_EQ(test,
			ZwCreateSection(&section, SECTION_ALL_ACCESS, NULL, &PA(S64_MAX),
					PAGE_READWRITE, SEC_COMMIT, NULL),
			STATUS_SECTION_TOO_BIG);
}

/* These need more than the half of the window that tasks may have. */
static void many_views_each_show_their_pages_between_gaps(struct kunit *test)
{
	const size_t count = 1200;
	HANDLE section = create(test, PAGE_READWRITE, 0);
	struct view *views = kunit_kcalloc(test, count, sizeof(*views), GFP_KERNEL), whole;
	unsigned int wrong = 0;

	KUNIT_ASSERT_NOT_NULL(test, views);
	ASSERT_OK(test, map(section, 0, 0, PAGE_READWRITE, &whole));
	for (size_t i = 0; i < count; i++)
		ASSERT_OK(test, map(section, 0, PAGES(1 + i % 16), PAGE_READWRITE, &views[i]));
	/* Every other view goes first, and must leave its neighbours as they are. */
	for (size_t first = 0; first < 2; first++) {
		for (struct view *view = views + first; view < views + count; view += 2) {
			size_t last = view->bytes - PAGE_SIZE;

			wrong += frame_at(view->address) != frame_at(whole.address) ||
				 frame_at(view->address + last) != frame_at(whole.address + last) ||
				 is_mapped(view->address - 1) ||
				 is_mapped(view->address + view->bytes);
			unmap(test, view);
		}
	}
	KUNIT_EXPECT_EQ(test, wrong, 0);
	unmap(test, &whole);
	ZwClose(section);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(an_offset_is_rounded_down_and_the_size_grows),
	KUNIT_CASE(a_view_with_no_access_has_no_entries),
	KUNIT_CASE(a_view_to_copy_on_write_is_private),
	KUNIT_CASE(a_section_to_copy_on_write_is_never_written),
	KUNIT_CASE(what_cannot_be_had_is_refused),
	KUNIT_CASE(many_views_each_show_their_pages_between_gaps),
	{}
};

SUITE("views", cases);
