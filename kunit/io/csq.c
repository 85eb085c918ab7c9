// SPDX-License-Identifier: GPL-2.0
/* Cancel-safe queues. */
#include "threads.h"

static struct {
	IO_CSQ csq;
	LIST_ENTRY irps;
	KSPIN_LOCK lock;
	PIRP cancelled;
} queue;

/* The context is the status to give, so that a case can have an IRP refused. */
static NTSTATUS insert(PIO_CSQ csq, PIRP irp, void *context)
{
	if (!context)
		InsertTailList(&queue.irps, &irp->Tail.Overlay.ListEntry);
	return (long)context;
}

static void take_out(PIO_CSQ csq, PIRP irp)
{
	RemoveEntryList(&irp->Tail.Overlay.ListEntry);
}

static PIRP peek(PIO_CSQ csq, PIRP after, void *context)
{
	PLIST_ENTRY next = after ? after->Tail.Overlay.ListEntry.Flink : queue.irps.Flink;

	return next == &queue.irps ? NULL : container_of(next, IRP, Tail.Overlay.ListEntry);
}

static void lock(PIO_CSQ csq, PKIRQL irql)
{
	KeAcquireSpinLock(&queue.lock, irql);
}

static void unlock(PIO_CSQ csq, KIRQL irql)
{
	KeReleaseSpinLock(&queue.lock, irql);
}

static void note_cancelled(PIO_CSQ csq, PIRP irp)
{
	queue.cancelled = irp;
}

static void start(struct kunit *test)
{
	memset(&queue, 0, sizeof(queue));
	InitializeListHead(&queue.irps);
	ASSERT_OK(test, IoCsqInitializeEx(&queue.csq, insert, take_out, peek, lock, unlock,
					  note_cancelled));
}

/* An IRP as a dispatch routine gets it. */
static PIRP arriving_irp(struct kunit *test)
{
	PIRP irp = kunit_kmalloc(test, IoSizeOfIrp(1), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, irp);
	IoInitializeIrp(irp, IoSizeOfIrp(1), 1);
	IoSetNextIrpStackLocation(irp);
	return irp;
}

static void a_context_finds_its_irp_until_that_is_cancelled(struct kunit *test)
{
	IO_CSQ_IRP_CONTEXT contexts[3];
	PIRP irps[3];

	start(test);
	for (int i = 0; i < 3; i++) {
		irps[i] = arriving_irp(test);
		EXPECT_OK(test, IoCsqInsertIrpEx(&queue.csq, irps[i], &contexts[i], NULL));
		KUNIT_EXPECT_TRUE(test, IoGetCurrentIrpStackLocation(irps[i])->Control &
				  SL_PENDING_RETURNED);
	}
	KUNIT_EXPECT_PTR_EQ(test, IoCsqRemoveIrp(&queue.csq, &contexts[1]), irps[1]);
	KUNIT_EXPECT_FALSE(test, IoCancelIrp(irps[1]));
	KUNIT_EXPECT_TRUE(test, IoCancelIrp(irps[0]));
	KUNIT_EXPECT_PTR_EQ(test, queue.cancelled, irps[0]);
	KUNIT_EXPECT_NULL(test, IoCsqRemoveIrp(&queue.csq, &contexts[0]));
	KUNIT_EXPECT_PTR_EQ(test, IoCsqRemoveNextIrp(&queue.csq, NULL), irps[2]);
	KUNIT_EXPECT_TRUE(test, IsListEmpty(&queue.irps));
}

static void a_refused_or_cancelled_irp_is_not_queued(struct kunit *test)
{
	void *busy = (void *)(long)STATUS_DEVICE_BUSY;
	PIRP irp = arriving_irp(test);
	IO_CSQ_IRP_CONTEXT context;

	start(test);
	KUNIT_EXPECT_EQ(test, IoCsqInsertIrpEx(&queue.csq, irp, &context, busy), (long)busy);
	KUNIT_EXPECT_NULL(test, IoCsqRemoveIrp(&queue.csq, &context));
	KUNIT_EXPECT_FALSE(test, IoCancelIrp(irp));
	KUNIT_EXPECT_NULL(test, queue.cancelled);
	EXPECT_OK(test, IoCsqInsertIrpEx(&queue.csq, irp, NULL, NULL));
	KUNIT_EXPECT_TRUE(test, queue.cancelled == irp && IsListEmpty(&queue.irps));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_context_finds_its_irp_until_that_is_cancelled),
	KUNIT_CASE(a_refused_or_cancelled_irp_is_not_queued),
	{}
};

SUITE("csq", cases);
