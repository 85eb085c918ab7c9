// SPDX-License-Identifier: GPL-2.0
/*
 * Running ISRs from Linux's interrupts, and synchronising with them.
 *
 * An ISR at a device's level runs in the hard interrupt, even where Linux gives its own handlers
 * threads.  Windows lets an ISR interrupt a DPC or the holder of a spin lock, which may be waiting
 * for it, and a thread could not.  An ISR needs no thread either: all that it may call takes only
 * raw locks.
 */
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/pci.h>

#include "interrupt.h"

/* The arguments of a request for an IRQ, which a worker may have to repeat. */
struct irq_request {
	unsigned int irq;
	void *owner;
};

/*
 * Covers each device's pin, and what says whether it is enabled.
 * An IRQ descriptor's lock and PCI's lock nest inside.
 */
DEFINE_RAW_SPINLOCK(ntmm_pins_lock);

static bool is_passive(PKINTERRUPT interrupt)
{
	return interrupt->service.level == PASSIVE_LEVEL;
}

/* Take the spin lock of @interrupt at its level, from the IRQL @from. */
static void lock_raised(PKINTERRUPT interrupt, KIRQL from)
{
	if (from < interrupt->service.level)
		ntmm_irql_raise(from, interrupt->service.level);
	ntmm_spin_lock(interrupt->service.lock);
}

static void lock_passive(PKINTERRUPT interrupt)
{
	down(&interrupt->passive_lock);
	WRITE_ONCE(interrupt->passive_owner, current);
}

static void unlock_passive(PKINTERRUPT interrupt)
{
	WRITE_ONCE(interrupt->passive_owner, NULL);
	up(&interrupt->passive_lock);
}

/* Call the ISR if it is active, and return whether it claims the interrupt.  Its lock is held. */
static bool call_isr(PKINTERRUPT interrupt)
{
	const struct ntmm_service *service = &interrupt->service;
	struct ntmm_vector *vector = interrupt->vector;
	bool claimed;

	if (unlikely(!READ_ONCE(interrupt->active)))
		return false;
	claimed = service->routine ?
		  service->routine(interrupt, service->context) :
		  service->message_routine(interrupt, service->context, interrupt->message);
	WRITE_ONCE(vector->calls, vector->calls + 1);
	WRITE_ONCE(vector->claims, vector->claims + claimed);
	if (unlikely(ntmm_irql() != service->level)) {
		ntmm_misuse(&(struct ntmm_call){ "an ISR", ntmm_service_code(service) },
			    BUGCHECK_ISR_IRQL, "it has returned at IRQL %u", ntmm_irql());
		ntmm_irql_lower(service->level);
	}
	return claimed;
}

/*
 * Linux turns off an interrupt that hardly anybody claims.  That ends a storm on a line, but an
 * unclaimed message does no harm, and Windows ignores what its ISR returns.
 */
static irqreturn_t verdict(PKINTERRUPT interrupt, bool claimed)
{
	return IRQ_RETVAL(claimed || interrupt->vector->is_message);
}

/* Call an ISR at a device's level, and return whether it claims the interrupt. */
static bool serve(PKINTERRUPT interrupt)
{
	bool claimed;
	KIRQL from;

	/* An interrupt that is being detached must not touch the driver's lock. */
	if (unlikely(!READ_ONCE(interrupt->active)))
		return false;
	/* Linux polls a line that it has turned off for a storm, and does that from a timer. */
	from = likely(in_hardirq()) ? NTMM_DEVICE_LEVEL : ntmm_irql();
	lock_raised(interrupt, from);
	claimed = call_isr(interrupt);
	ntmm_spin_unlock(interrupt->service.lock);
	if (interrupt->service.level > from)
		ntmm_irql_lower(from);
	return claimed;
}

/*
 * A line has to stay masked until an ISR that runs later has silenced the device.  IRQF_ONESHOT
 * would do that, but then the line could not be shared with a handler that lacks the flag.
 */
static void mask_line(PKINTERRUPT interrupt)
{
	if (!interrupt->vector->is_message) {
		disable_irq_nosync(interrupt->vector->irqs[0]);
		atomic_inc(&interrupt->maskings);
	}
}

static void unmask_line(PKINTERRUPT interrupt, int maskings)
{
	while (maskings--)
		enable_irq(interrupt->vector->irqs[0]);
}

static void handle_after_detour(struct irq_work *arrival)
{
	PKINTERRUPT interrupt = container_of(arrival, struct _KINTERRUPT, detour.arrival);
	int maskings = atomic_xchg(&interrupt->maskings, 0);

	WRITE_ONCE(interrupt->unclaimed, !serve(interrupt));
	unmask_line(interrupt, maskings);
}

static irqreturn_t handle(int irq, void *data)
{
	PKINTERRUPT interrupt = data;
	int cpu = interrupt->steered ? ntmm_detour_target(interrupt->service.affinity) : -1;

	if (likely(cpu < 0) || !READ_ONCE(interrupt->active))
		return verdict(interrupt, serve(interrupt));
	mask_line(interrupt);
	ntmm_detour_take(&interrupt->detour, cpu);
	/* Linux gets each answer one interrupt late, which is soon enough to find a storm. */
	return verdict(interrupt, !READ_ONCE(interrupt->unclaimed));
}

static irqreturn_t wake_passive(int irq, void *data)
{
	PKINTERRUPT interrupt = data;

	if (!READ_ONCE(interrupt->active))
		return verdict(interrupt, false);
	mask_line(interrupt);
	return IRQ_WAKE_THREAD;
}

static irqreturn_t handle_passive(int irq, void *data)
{
	PKINTERRUPT interrupt = data;
	int maskings = atomic_xchg(&interrupt->maskings, 0);
	bool claimed;

	lock_passive(interrupt);
	claimed = call_isr(interrupt);
	unlock_passive(interrupt);
	unmask_line(interrupt, maskings);
	return verdict(interrupt, claimed);
}

static irqreturn_t decline(int irq, void *data)
{
	return IRQ_NONE;
}

/* Disable or enable the pin of @pci, and return whether that was a change.  Context: any. */
bool ntmm_pin_disable(struct pci_dev *pci, bool disable)
{
	u16 command;

	if (pci_read_config_word(pci, PCI_COMMAND, &command) ||
	    !!(command & PCI_COMMAND_INTX_DISABLE) == disable)
		return false;
	pci_write_config_word(pci, PCI_COMMAND, command ^ PCI_COMMAND_INTX_DISABLE);
	return true;
}

static irqreturn_t silence(int irq, void *pci)
{
	return IRQ_RETVAL(ntmm_pin_disable(pci, true));
}

static long request_for_guard(void *data)
{
	const struct irq_request *request = data;

	return request_irq(request->irq, silence, IRQF_SHARED | IRQF_PROBE_SHARED, KBUILD_MODNAME,
			   request->owner);
}

/*
 * Linux enables a function's pin as it enables the function, and as it turns off its messages.  A
 * cause may be left from an earlier driver, and would flood the line before the next instruction.
 * So if others use the line, a handler stands by until ntmm_pin_guard_end(), which disables the
 * pin and takes the result of this.  Context: both may sleep.
 */
unsigned int ntmm_pin_guard_begin(struct pci_dev *pci, unsigned int line)
{
	if (!pci->pin || !line || !irq_has_action(line) ||
	    ntmm_call_even_if_killed(request_for_guard, &(struct irq_request){ line, pci }))
		return 0;
	return line;
}

void ntmm_pin_guard_end(struct pci_dev *pci, unsigned int guarded)
{
	if (pci->pin)
		ntmm_pin_disable(pci, true);
	if (guarded)
		free_irq(guarded, pci);
}

/*
 * Keep a device from asserting its line while no ISR listens.  Nothing would silence it, and Linux
 * would turn the line off for all devices that share it.  A pin that the driver itself has disabled
 * is left to the driver.
 */
static void count_listeners(struct ntmm_vector *vector, int change)
{
	lockdep_assert_held(&ntmm_pins_lock);
	vector->listeners += change;
	if (vector->is_message)
		return;
	if (!vector->listeners) {
		vector->muted |= ntmm_pin_disable(vector->pci, true);
	} else if (vector->muted) {
		ntmm_pin_disable(vector->pci, false);
		vector->muted = false;
	}
}

/*
 * Let the ISR of an attached interrupt run, or not.  An ISR at a device's level has ended when this
 * returns, while a passive one may still be running.
 * Context: up to DISPATCH_LEVEL.  Takes the interrupt's spin lock, and then ntmm_pins_lock.
 */
void ntmm_interrupt_set_active(PKINTERRUPT interrupt, bool active)
{
	KIRQL from = ntmm_irql();
	unsigned long flags;

	lock_raised(interrupt, from);
	raw_spin_lock_irqsave(&ntmm_pins_lock, flags);
	if (interrupt->attached && interrupt->active != active) {
		WRITE_ONCE(interrupt->active, active);
		count_listeners(interrupt->vector, active ? 1 : -1);
	}
	raw_spin_unlock_irqrestore(&ntmm_pins_lock, flags);
	ntmm_spin_unlock(interrupt->service.lock);
	ntmm_irql_lower(from);
}

/*
 * All handlers of a line have to agree on IRQF_ONESHOT, which Linux gives to those that it forces
 * into threads.  No interface says whether it does, so an ordinary handler stands in for the other
 * drivers, present and future, while ours is tried without the flag and then with it.
 */
static int request_shared_line(PKINTERRUPT interrupt, irq_handler_t handler, irq_handler_t thread,
			       unsigned long flags)
{
	struct ntmm_vector *vector = interrupt->vector;
	unsigned int irq = vector->irqs[0];
	int stand_in, err;

	stand_in = request_irq(irq, decline, IRQF_SHARED | IRQF_PROBE_SHARED, vector->name, vector);
	if (stand_in && stand_in != -EBUSY)
		return stand_in;
	err = request_threaded_irq(irq, handler, thread, flags, vector->name, interrupt);
	if (err == -EBUSY)
		err = request_threaded_irq(irq, handler, thread ?: decline, flags | IRQF_ONESHOT,
					   vector->name, interrupt);
	if (!stand_in)
		free_irq(irq, vector);
	return err;
}

static long request_for_isr(void *data)
{
	const struct irq_request *request = data;
	PKINTERRUPT interrupt = request->owner;
	irq_handler_t handler = is_passive(interrupt) ? wake_passive : handle;
	irq_handler_t thread = is_passive(interrupt) ? handle_passive : NULL;
	unsigned long flags = IRQF_NO_THREAD | IRQF_PROBE_SHARED;
	struct ntmm_vector *vector = interrupt->vector;
	unsigned int irq = request->irq;
	int err;

	if (!interrupt->service.exclusive)
		flags |= IRQF_SHARED;
	if (!interrupt->service.exclusive && !vector->is_message)
		return request_shared_line(interrupt, handler, thread, flags);
	err = request_threaded_irq(irq, handler, thread, flags, vector->name, interrupt);
	/*
	 * This keeps irqbalance away from a message.  It cannot be a flag of the request, because
	 * Linux would then not apply the affinity as it starts the IRQ.
	 */
	if (!err && interrupt->steered && vector->is_message)
		irq_set_status_flags(irq, IRQ_NO_BALANCING);
	return err;
}

/*
 * Ask for @irq to go to @cpus, and keep its effective affinity true.  Linux does not move a message
 * that has no handler, but still sets its effective affinity to @cpus.  A message that cannot be
 * masked keeps its old processor meanwhile.  If it starts there again, nothing corrects the
 * effective affinity, and Linux warns at the next move.  So the old value is put back.
 */
static int set_affinity(struct ntmm_vector *vector, unsigned int irq, const struct cpumask *cpus)
{
	struct irq_data *data = irq_get_irq_data(irq);
	unsigned int target;
	int err;

	if (!vector->is_message || irqd_is_activated(data))
		return irq_set_affinity(irq, cpus);
	target = cpumask_first(irq_data_get_effective_affinity_mask(data));
	err = irq_set_affinity(irq, cpus);
	if (target < nr_cpu_ids)
		irq_data_update_effective_affinity(data, cpumask_of(target));
	return err;
}

/* Send the interrupts to the chosen processors.  If those are all, Linux's own choice stays. */
static int steer(PKINTERRUPT interrupt)
{
	GROUP_AFFINITY affinity = interrupt->service.affinity;
	struct ntmm_vector *vector = interrupt->vector;
	cpumask_var_t cpus;
	int err = 0;

	if (!zalloc_cpumask_var(&cpus, GFP_KERNEL))
		return -ENOMEM;
	cpumask_bits(cpus)[affinity.Group] = affinity.Mask;
	interrupt->steered |= !cpumask_subset(cpu_online_mask, cpus);
	for (unsigned int i = 0; interrupt->steered && i < vector->irq_count && !err; i++)
		err = set_affinity(vector, vector->irqs[i], cpus);
	free_cpumask_var(cpus);
	return err;
}

/*
 * Linux takes all processors but one offline for a sleep, and does not move the IRQs back.
 * Context: may sleep.
 */
void ntmm_interrupt_steer_again(PKINTERRUPT interrupt)
{
	if (interrupt->attached && interrupt->steered)
		steer(interrupt);
}

static void unsteer(PKINTERRUPT interrupt)
{
	struct ntmm_vector *vector = interrupt->vector;

	for (unsigned int i = 0; interrupt->steered && i < vector->irq_count; i++) {
		if (vector->is_message)
			irq_clear_status_flags(vector->irqs[i], IRQ_NO_BALANCING);
		set_affinity(vector, vector->irqs[i], cpu_possible_mask);
	}
}

/*
 * Stop the ISR for good, and give back the first @count IRQs.  The driver's spin lock is not
 * touched, because it may have gone with a driver that never disconnected.
 */
static void release(PKINTERRUPT interrupt, unsigned int count)
{
	struct ntmm_vector *vector = interrupt->vector;

	raw_spin_lock_irq(&ntmm_pins_lock);
	if (interrupt->active)
		count_listeners(vector, -1);
	WRITE_ONCE(interrupt->active, false);
	interrupt->attached = false;
	raw_spin_unlock_irq(&ntmm_pins_lock);
	/* This replaces a move that is still due.  The second call is for the IRQ's next start. */
	unsteer(interrupt);
	for (unsigned int i = 0; i < count; i++) {
		/* A thread or a detour has to unmask the line before the line is shut down. */
		synchronize_irq(vector->irqs[i]);
		ntmm_detour_await(&interrupt->detour);
		free_irq(vector->irqs[i], interrupt);
	}
	unsteer(interrupt);
}

/* Set up a zeroed object, which can be synchronised with from now on.  Context: any. */
void ntmm_interrupt_init(PKINTERRUPT interrupt, const struct ntmm_service *service, ULONG message,
			 GROUP_AFFINITY affinity)
{
	interrupt->self = interrupt;
	interrupt->service = *service;
	interrupt->service.lock = service->lock ?: &interrupt->own_lock;
	interrupt->service.affinity = affinity;
	interrupt->message = message;
	sema_init(&interrupt->passive_lock, 1);
	ntmm_detour_init(&interrupt->detour, handle_after_detour);
}

/*
 * Have the ISR called for @vector, which may happen before this returns.  An object is attached
 * only once.  Returns -EBUSY if the vector has a handler that it cannot be shared with.
 * Context: may sleep.
 */
int ntmm_interrupt_attach(PKINTERRUPT interrupt, struct ntmm_vector *vector)
{
	unsigned int requested = 0;
	int err;

	/* The pin stays disabled until the handler is in place, as it may be asserted now. */
	raw_spin_lock_irq(&ntmm_pins_lock);
	interrupt->vector = vector;
	interrupt->attached = true;
	count_listeners(vector, 0);
	raw_spin_unlock_irq(&ntmm_pins_lock);

	/* A message that is pending comes only once, and at once, so the ISR must be active. */
	if (vector->is_message)
		ntmm_interrupt_set_active(interrupt, true);
	/* An IRQ that has not started yet can usually be moved at once. */
	err = steer(interrupt);
	while (!err && requested < vector->irq_count) {
		struct irq_request request = { vector->irqs[requested], interrupt };

		err = ntmm_call_even_if_killed(request_for_isr, &request);
		requested += !err;
	}
	/* If it could not, Linux has forgotten the wish.  Now it keeps it until it can. */
	err = err ?: steer(interrupt);
	if (err)
		release(interrupt, requested);
	else
		ntmm_interrupt_set_active(interrupt, true);
	return err;
}

/*
 * Undo ntmm_interrupt_attach(), if that is still to do.  The ISR has ended when this returns, and
 * the object can still be synchronised with.  Context: may sleep.
 */
void ntmm_interrupt_detach(PKINTERRUPT interrupt)
{
	if (interrupt->attached)
		release(interrupt, interrupt->vector->irq_count);
}

static bool is_interrupt(const struct ntmm_call *call, PKINTERRUPT interrupt)
{
	if (likely((long)interrupt < 0 && interrupt->self == interrupt))
		return true;
	ntmm_misuse(call, BUGCHECK_REFERENCE, "%p is no interrupt object, or is gone", interrupt);
	return false;
}

/* The lock is taken even from too high an IRQL, as the driver goes on to touch what it covers. */
static KIRQL acquire(const struct ntmm_call *call, PKINTERRUPT interrupt)
{
	KIRQL from = ntmm_irql();

	if (unlikely(from > interrupt->service.level))
		ntmm_misuse(call, BUGCHECK_RAISE_IRQL, "IRQL %u is above the interrupt's %u", from,
			    interrupt->service.level);
	lock_raised(interrupt, from);
	return from;
}

static void unlock_to(const struct ntmm_call *call, PKINTERRUPT interrupt, KIRQL to)
{
	if (unlikely(!ntmm_spin_unlock(interrupt->service.lock)))
		ntmm_misuse(call, BUGCHECK_LOCK_NOT_HELD, "the lock is not held");
	else if (unlikely(to > ntmm_irql() || !ntmm_irql_lower(to)))
		ntmm_misuse(call, BUGCHECK_LOWER_IRQL, "the IRQL cannot be lowered to %u", to);
}

static BOOLEAN synchronize_passive(const struct ntmm_call *call, PKINTERRUPT interrupt,
				   PKSYNCHRONIZE_ROUTINE routine, void *context)
{
	BOOLEAN result;

	if (!ntmm_irql_ok(call, APC_LEVEL, BUGCHECK_IRQL_WAIT))
		return FALSE;
	if (ntmm_interrupt_is_held(interrupt)) {
		ntmm_misuse(call, BUGCHECK_SELF_DEADLOCK, "the caller has the interrupt's lock");
		return FALSE;
	}
	lock_passive(interrupt);
	result = routine(context);
	unlock_passive(interrupt);
	return result;
}

BOOLEAN KeSynchronizeExecution(PKINTERRUPT Interrupt, PKSYNCHRONIZE_ROUTINE Routine, PVOID Context)
{
	struct ntmm_call call = NTMM_CALL();
	BOOLEAN result;
	KIRQL from;

	if (!is_interrupt(&call, Interrupt) || !ntmm_given(&call, "SynchronizeRoutine", Routine))
		return FALSE;
	if (is_passive(Interrupt))
		return synchronize_passive(&call, Interrupt, Routine, Context);
	from = acquire(&call, Interrupt);
	result = Routine(Context);
	unlock_to(&call, Interrupt, from);
	return result;
}

static bool has_spin_lock(const struct ntmm_call *call, PKINTERRUPT interrupt)
{
	if (!is_interrupt(call, interrupt))
		return false;
	if (unlikely(is_passive(interrupt)))
		ntmm_misuse(call, BUGCHECK_PASSIVE_SPIN_LOCK, "a passive ISR has no spin lock");
	return !is_passive(interrupt);
}

KIRQL KeAcquireInterruptSpinLock(PKINTERRUPT Interrupt)
{
	struct ntmm_call call = NTMM_CALL();

	return has_spin_lock(&call, Interrupt) ? acquire(&call, Interrupt) : ntmm_irql();
}

void KeReleaseInterruptSpinLock(PKINTERRUPT Interrupt, KIRQL OldIrql)
{
	struct ntmm_call call = NTMM_CALL();

	if (has_spin_lock(&call, Interrupt))
		unlock_to(&call, Interrupt, OldIrql);
}

NTSTATUS IoGetAffinityInterrupt(PKINTERRUPT Interrupt, PGROUP_AFFINITY Affinity)
{
	struct ntmm_call call = NTMM_CALL();

	if (!is_interrupt(&call, Interrupt) || !ntmm_given(&call, "GroupAffinity", Affinity))
		return STATUS_INVALID_PARAMETER;
	*Affinity = Interrupt->service.affinity;
	return STATUS_SUCCESS;
}
