// SPDX-License-Identifier: GPL-2.0
/* How timers, processes' events and views cost as their number grows, and waits on two CPUs. */
#include <linux/hash.h>
#include <linux/vmalloc.h>

#include "objects.h"
#include "workloads.h"

#define HOUR_IN_TICKS 36000000000LL

static PKTIMER timers;
static unsigned long first_eventfd;
static HANDLE section_handle;
static void *section;

/* The due times are scattered, and too far off for any timer to expire. */
static void *set_timer(unsigned long slot)
{
	static u32 sets;

	KeSetTimer(&timers[slot], PA(-HOUR_IN_TICKS - hash_32(++sets, 30)), NULL);
	return &timers[slot];
}

static void cancel_timer(void *timer)
{
	KeCancelTimer(timer);
}

static void *reference_event(unsigned long slot)
{
	void *event = NULL;

	ObReferenceObjectByHandle((HANDLE)(first_eventfd + slot), EVENT_MODIFY_STATE,
				  *ExEventObjectType, UserMode, &event, NULL);
	return event;
}

static void dereference(void *object)
{
	ObDereferenceObject(object);
}

static void *map_in_process(unsigned long slot)
{
	void *base = NULL;

	ZwMapViewOfSection(section_handle, NtCurrentProcess(), &base, 0, 0, NULL, &(SIZE_T){ 0 },
			   ViewUnmap, 0, PAGE_READWRITE);
	return base;
}

static void unmap_in_process(void *base)
{
	ZwUnmapViewOfSection(NtCurrentProcess(), base);
}

static void *map_in_system(unsigned long slot)
{
	void *base = NULL;

	MmMapViewInSystemSpace(section, &base, &(SIZE_T){ 0 });
	return base;
}

static void unmap_in_system(void *base)
{
	MmUnmapViewInSystemSpace(base);
}

static bool measure_timers(void)
{
	bool done;

	timers = vcalloc(MOST_OBJECTS, sizeof(*timers));
	if (!timers)
		return false;
	for (int i = 0; i < MOST_OBJECTS; i++)
		KeInitializeTimer(&timers[i]);
	done = measure_live_growth("Setting a timer", MOST_OBJECTS, set_timer, cancel_timer);
	vfree(timers);
	return done;
}

static bool measure_views(void)
{
	OBJECT_ATTRIBUTES attributes = { sizeof(attributes), .Attributes = OBJ_KERNEL_HANDLE };
	bool done;

	if (ZwCreateSection(&section_handle, SECTION_ALL_ACCESS, &attributes, &PA(PAGE_SIZE),
			    PAGE_READWRITE, SEC_COMMIT, NULL))
		return false;
	done = !ObReferenceObjectByHandle(section_handle, 0, NULL, KernelMode, &section, NULL);
	if (done) {
		done = measure_live_growth("A view in a process", MOST_OBJECTS, map_in_process,
					   unmap_in_process) &&
		       measure_live_growth("A view in system space", MOST_OBJECTS, map_in_system,
					   unmap_in_system);
		ObDereferenceObject(section);
	}
	ZwClose(section_handle);
	return done;
}

/* The calling process has MOST_OBJECTS eventfds, numbered from @eventfd on. */
bool measure_object_growth(unsigned long eventfd)
{
	first_eventfd = eventfd;
	return measure_timers() &&
	       measure_live_growth("Referencing a process's event", MOST_OBJECTS, reference_event,
				   dereference) &&
	       measure_views();
}

/* For each of two CPUs, and too far apart for a prefetch to pair them. */
static struct {
	KEVENT event;
} __aligned(2 * SMP_CACHE_BYTES) own[2];

static bool signal_and_wait(size_t unused)
{
	PKEVENT event = &own[raw_smp_processor_id() % 2].event;

	KeSetEvent(event, IO_NO_INCREMENT, FALSE);
	return !KeWaitForSingleObject(event, Executive, KernelMode, FALSE, NULL);
}

void measure_wait_scaling(void)
{
	static const struct workload row = {
		.name = "Signal and wait, on separate events",
		.cycles = 10000,
		.shim = signal_and_wait,
		.cpus = SHIM_ON_TWO,
	};

	for (int cpu = 0; cpu < ARRAY_SIZE(own); cpu++)
		KeInitializeEvent(&own[cpu].event, SynchronizationEvent, FALSE);
	measure_scaling(&row);
}
