// SPDX-License-Identifier: GPL-2.0
/*
 * Connections: what one call of IoConnectInterrupt() or IoConnectInterruptEx() makes.  A connection
 * is an object, whose address is its interrupt object or its table of messages.
 *
 * A connection outlasts its vectors, since a driver may disconnect long after a surprise removal.
 * It also outlasts its disconnection, until the device is next connected or is removed, since a
 * driver's timer or work item may still synchronise with it.
 */
#include <linux/module.h>
#include <linux/msi.h>
#include <linux/pci.h>
#include <linux/slab.h>

#include "nt/ob/ob.h"
#include "connection.h"

/* Windows keeps the vectors below this one for the processor and itself. */
#define FIRST_NUMBER 0x30

/* The source's list holds a reference, and the source's lock covers @node and @connected. */
struct connection {
	struct ntmm_object header;
	struct list_head node;
	struct ntmm_source *source;
	unsigned long caller, code;		/* where it was made, and its ISR */
	bool connected;
	PIO_INTERRUPT_MESSAGE_INFO table;	/* or NULL */
	unsigned int count;
	struct _KINTERRUPT *interrupts;
};

static LIST_HEAD(sources);
static DEFINE_MUTEX(sources_lock);

static void free_source(struct kref *references)
{
	kfree(container_of(references, struct ntmm_source, references));
}

static struct connection *connection_in(struct ntmm_object *object)
{
	return container_of(object, struct connection, header);
}

static void release_connection(struct ntmm_object *object)
{
	struct connection *connection = connection_in(object);

	for (unsigned int i = 0; i < connection->count; i++)
		WRITE_ONCE(connection->interrupts[i].self, NULL);
	kvfree(connection->interrupts);
	kvfree(connection->table);
	kref_put(&connection->source->references, free_source);
}

static struct _OBJECT_TYPE interrupt_type = { "interrupt object", release_connection };
static struct _OBJECT_TYPE table_type = { "table of messages", release_connection };

static void detach_all(struct connection *connection)
{
	lockdep_assert_held(&connection->source->lock);
	for (unsigned int i = 0; i < connection->count; i++)
		ntmm_interrupt_detach(&connection->interrupts[i]);
}

/* Returns whether @connection was still connected. */
static bool disconnect(struct connection *connection)
{
	bool was_connected;

	mutex_lock(&connection->source->lock);
	detach_all(connection);
	was_connected = connection->connected;
	WRITE_ONCE(connection->connected, false);
	mutex_unlock(&connection->source->lock);
	return was_connected;
}

static void report_left(const struct connection *connection, const char *occasion)
{
	ntmm_misuse(&(struct ntmm_call){ occasion, connection->caller }, BUGCHECK_LEFT_AT_UNLOAD,
		    "an interrupt is still connected, and is disconnected");
}

/* Free the connections that have been disconnected.  Their release calls no driver. */
static void sweep(struct ntmm_source *source)
{
	struct connection *connection, *next;
	LIST_HEAD(swept);

	lockdep_assert_held(&source->lock);
	list_for_each_entry_safe(connection, next, &source->connections, node)
		if (!connection->connected)
			list_move(&connection->node, &swept);
	if (!list_empty(&swept))
		KeFlushQueuedDpcs();
	list_for_each_entry_safe(connection, next, &swept, node)
		ntmm_object_put(&connection->header);
}

/* Make a source with no vectors, or return NULL if memory is short.  Context: may sleep. */
struct ntmm_source *ntmm_source_new(PDEVICE_OBJECT pdo)
{
	struct ntmm_source *source = kzalloc(sizeof(*source), GFP_KERNEL);

	if (!source)
		return NULL;
	kref_init(&source->references);
	source->pdo = pdo;
	mutex_init(&source->lock);
	INIT_LIST_HEAD(&source->connections);
	mutex_lock(&sources_lock);
	list_add(&source->node, &sources);
	mutex_unlock(&sources_lock);
	return source;
}

/* Returns a source that has one of the @count numbers from @first, or NULL. */
static struct ntmm_source *owner_of(ULONG first, unsigned int count)
{
	struct ntmm_source *source;

	lockdep_assert_held(&sources_lock);
	list_for_each_entry(source, &sources, node)
		if (source->count && first < source->vectors->number + source->count &&
		    source->vectors->number < first + count)
			return source;
	return NULL;
}

/*
 * Give @vectors the lowest numbers that are free, and let drivers connect to them.  The caller
 * keeps them until ntmm_source_withdraw().  Context: may sleep.
 */
void ntmm_source_offer(struct ntmm_source *source, struct ntmm_vector *vectors, unsigned int count,
		       bool is_one_block)
{
	ULONG first = FIRST_NUMBER;
	struct ntmm_source *other;

	mutex_lock(&source->lock);
	mutex_lock(&sources_lock);
	while ((other = owner_of(first, count)))
		first = other->vectors->number + other->count;
	for (unsigned int i = 0; i < count; i++)
		vectors[i].number = first + i;
	source->vectors = vectors;
	source->count = count;
	source->is_one_block = is_one_block;
	mutex_unlock(&sources_lock);
	mutex_unlock(&source->lock);
}

/* Take the vectors away.  No ISR of the device runs afterwards.  Context: may sleep. */
void ntmm_source_withdraw(struct ntmm_source *source)
{
	struct connection *connection;

	mutex_lock(&source->lock);
	list_for_each_entry(connection, &source->connections, node)
		detach_all(connection);
	mutex_lock(&sources_lock);
	source->vectors = NULL;
	source->count = 0;
	mutex_unlock(&sources_lock);
	mutex_unlock(&source->lock);
}

/* Send the interrupts to their chosen processors again, after a sleep.  Context: may sleep. */
void ntmm_source_steer_again(struct ntmm_source *source)
{
	struct connection *connection;

	mutex_lock(&source->lock);
	list_for_each_entry(connection, &source->connections, node)
		for (unsigned int i = 0; i < connection->count; i++)
			ntmm_interrupt_steer_again(&connection->interrupts[i]);
	mutex_unlock(&source->lock);
}

/* Report what is still connected to a source with no vectors, and free it.  Context: may sleep. */
void ntmm_source_delete(struct ntmm_source *source)
{
	struct connection *connection;

	mutex_lock(&sources_lock);
	list_del(&source->node);
	mutex_unlock(&sources_lock);

	mutex_lock(&source->lock);
	list_for_each_entry(connection, &source->connections, node) {
		if (connection->connected)
			report_left(connection, "removing a device");
		WRITE_ONCE(connection->connected, false);
	}
	sweep(source);
	mutex_unlock(&source->lock);
	kref_put(&source->references, free_source);
}

static bool names_vector(const struct ntmm_connecting *asked)
{
	return asked->version == CONNECT_FULLY_SPECIFIED;
}

static struct ntmm_source *source_of(PDEVICE_OBJECT pdo)
{
	struct ntmm_source *source;

	lockdep_assert_held(&sources_lock);
	list_for_each_entry(source, &sources, node)
		if (source->pdo == pdo)
			return source;
	return NULL;
}

/* Returns the source that @asked names, with a reference, or NULL. */
static struct ntmm_source *find_source(const struct ntmm_connecting *asked)
{
	struct ntmm_source *source;

	mutex_lock(&sources_lock);
	/* Numbers are reused, so a device that is named can have only vectors of its own. */
	source = source_of(asked->pdo);
	if (!source && names_vector(asked))
		source = owner_of(asked->number, 1);
	if (source)
		kref_get(&source->references);
	mutex_unlock(&sources_lock);
	return source;
}

/* Settle which vectors of @source are meant, and which of the two routines. */
static NTSTATUS choose(struct ntmm_source *source, struct ntmm_connecting *asked,
		       struct ntmm_vector **first, unsigned int *count)
{
	struct ntmm_service *service = &asked->service;

	if (!source->count)
		return STATUS_NOT_FOUND;
	*first = source->vectors;
	*count = source->count;
	if (names_vector(asked)) {
		ULONG index = asked->number - source->vectors->number;

		if (index >= source->count)
			return STATUS_NOT_FOUND;
		*first += index;
		*count = 1;
	} else if (asked->version == CONNECT_LINE_BASED) {
		if (source->count > 1)
			return STATUS_INVALID_DEVICE_REQUEST;
	} else if (source->vectors->is_message) {
		service->routine = NULL;
	} else {
		if (!service->routine)
			return STATUS_NOT_FOUND;
		service->message_routine = NULL;
		asked->version = CONNECT_LINE_BASED;
	}
	return STATUS_SUCCESS;
}

/* A driver can narrow its vector's processors.  If it names only others, it has those. */
static GROUP_AFFINITY affinity_for(const struct ntmm_service *service,
				   const struct ntmm_vector *vector)
{
	GROUP_AFFINITY affinity = service->affinity;

	if (!affinity.Mask)
		return vector->affinity;
	if (affinity.Group == vector->affinity.Group && (affinity.Mask & vector->affinity.Mask))
		affinity.Mask &= vector->affinity.Mask;
	return affinity;
}

/* The table is declared with one entry, so it cannot be indexed as it stands. */
static PIO_INTERRUPT_MESSAGE_INFO_ENTRY entries_of(PIO_INTERRUPT_MESSAGE_INFO table)
{
	return (void *)table + offsetof(IO_INTERRUPT_MESSAGE_INFO, MessageInfo);
}

static void fill_table(struct connection *connection, const struct ntmm_vector *vectors)
{
	connection->table->UnifiedIrql = connection->interrupts->service.level;
	connection->table->MessageCount = connection->count;
	for (unsigned int i = 0; i < connection->count; i++)
		entries_of(connection->table)[i] = (IO_INTERRUPT_MESSAGE_INFO_ENTRY){
			.TargetProcessorSet = vectors[i].affinity.Mask,
			.InterruptObject = &connection->interrupts[i],
			.Vector = vectors[i].number,
			.Irql = NTMM_DEVICE_LEVEL,
			.Mode = Latched,
			.Polarity = InterruptRisingEdge,
		};
}

/* Linux composes a message only as its handler is installed. */
static void fill_messages(struct connection *connection, const struct ntmm_vector *vectors)
{
	for (unsigned int i = 0; i < connection->count; i++) {
		PIO_INTERRUPT_MESSAGE_INFO_ENTRY entry = entries_of(connection->table) + i;
		struct msi_msg message = {};

		get_cached_msi_msg(vectors[i].irqs[0], &message);
		entry->MessageAddress.LowPart = message.address_lo;
		entry->MessageAddress.HighPart = message.address_hi;
		entry->MessageData = message.data | (connection->source->is_one_block ? i : 0);
	}
}

/* Make a connection that is not attached yet, and put it on the list of @source. */
static struct connection *new_connection(struct ntmm_source *source,
					 const struct ntmm_service *service,
					 const struct ntmm_vector *vectors, unsigned int count)
{
	struct connection *connection = kzalloc(sizeof(*connection), GFP_KERNEL);
	struct _KINTERRUPT *interrupts = kvcalloc(count, sizeof(*interrupts), GFP_KERNEL);
	PIO_INTERRUPT_MESSAGE_INFO table = NULL;

	if (service->message_routine)
		table = kvzalloc(sizeof(*table) + (count - 1) * sizeof(table->MessageInfo),
				 GFP_KERNEL);
	if (!connection || !interrupts || (service->message_routine && !table)) {
		kvfree(table);
		kvfree(interrupts);
		kfree(connection);
		return NULL;
	}
	kref_get(&source->references);
	connection->source = source;
	connection->code = ntmm_service_code(service);
	connection->count = count;
	connection->interrupts = interrupts;
	connection->table = table;
	for (unsigned int i = 0; i < count; i++)
		ntmm_interrupt_init(&interrupts[i], service, i, affinity_for(service, &vectors[i]));
	if (table) {
		fill_table(connection, vectors);
		ntmm_object_init(&connection->header, &table_type, table);
	} else {
		ntmm_object_init(&connection->header, &interrupt_type, interrupts);
	}
	ntmm_object_add(&connection->header);
	list_add(&connection->node, &source->connections);
	return connection;
}

static NTSTATUS connect_to(const struct ntmm_call *call, struct ntmm_source *source,
			   struct ntmm_connecting *asked)
{
	struct connection *connection;
	struct ntmm_vector *vectors;
	unsigned int count;
	NTSTATUS status = choose(source, asked, &vectors, &count);
	int err = 0;

	if (status)
		return status;
	sweep(source);
	connection = new_connection(source, &asked->service, vectors, count);
	if (!connection)
		return STATUS_INSUFFICIENT_RESOURCES;
	connection->caller = call->ip;
	/* The ISR may run, and look for its object, before the driver has the status. */
	*asked->result = connection->header.address;
	for (unsigned int i = 0; i < count && !err; i++)
		err = ntmm_interrupt_attach(&connection->interrupts[i], &vectors[i]);
	if (err) {
		detach_all(connection);
		*asked->result = NULL;
		if (err == -ENOMEM)
			return STATUS_INSUFFICIENT_RESOURCES;
		ntmm_invalid(call, "Vector %#x %s (%pe)", vectors->number,
			     err == -EBUSY ? "has a handler that it cannot be shared with" :
					     "is refused by Linux", ERR_PTR(err));
		return STATUS_INVALID_PARAMETER;
	}
	if (connection->table)
		fill_messages(connection, vectors);
	WRITE_ONCE(connection->connected, true);
	/* A module that is unloading has to look for its connections once more. */
	smp_mb();
	ntmm_way_opens(connection->code);
	return STATUS_SUCCESS;
}

/* Connect what a driver has @asked for, whose arguments are sound.  Context: may sleep. */
NTSTATUS ntmm_connect(const struct ntmm_call *call, struct ntmm_connecting *asked)
{
	struct ntmm_source *source = find_source(asked);
	NTSTATUS status = STATUS_NOT_FOUND;

	if (source) {
		mutex_lock(&source->lock);
		status = connect_to(call, source, asked);
		mutex_unlock(&source->lock);
		kref_put(&source->references, free_source);
	}
	if (status == STATUS_NOT_FOUND && names_vector(asked))
		ntmm_invalid(call, "Vector %#x is no started device's, or is another's",
			     asked->number);
	return status;
}

/* Returns the connection that a driver knows as @handle, with a reference, or reports it. */
static struct connection *expect(const struct ntmm_call *call, void *handle, bool is_table)
{
	struct ntmm_object *object =
		ntmm_object_expect(call, handle, is_table ? &table_type : &interrupt_type);

	return object ? connection_in(object) : NULL;
}

static bool is_held(const struct connection *connection)
{
	for (unsigned int i = 0; i < connection->count; i++)
		if (ntmm_interrupt_is_held(&connection->interrupts[i]))
			return true;
	return false;
}

/*
 * End a connection.  Its ISRs have returned when this does, and so have their DPCs.  Many drivers
 * unmap their registers next with no flush of their own.  That works on Windows, where a DPC runs
 * before any thread of its processor, but Linux may put it off for a long time.
 * Context: may sleep.
 */
void ntmm_disconnect(const struct ntmm_call *call, void *handle, bool is_table)
{
	struct connection *connection = expect(call, handle, is_table);

	if (!connection)
		return;
	if (is_held(connection))
		ntmm_misuse(call, BUGCHECK_SELF_DEADLOCK, "the caller has the interrupt's lock");
	else if (disconnect(connection))
		KeFlushQueuedDpcs();
	else
		ntmm_misuse(call, BUGCHECK_REFERENCE, "the interrupt is disconnected already");
	ntmm_object_put(&connection->header);
}

/* Let the ISRs of a connection run, or not.  Context: up to DISPATCH_LEVEL. */
void ntmm_connection_set_active(const struct ntmm_call *call, void *handle, bool is_table,
				bool active)
{
	struct connection *connection = expect(call, handle, is_table);

	if (!connection)
		return;
	for (unsigned int i = 0; i < connection->count; i++)
		ntmm_interrupt_set_active(&connection->interrupts[i], active);
	ntmm_object_put(&connection->header);
}

static bool is_connected_to(struct ntmm_object *object, const void *module)
{
	struct connection *connection = connection_in(object);

	return (object->type == &interrupt_type || object->type == &table_type) &&
	       READ_ONCE(connection->connected) && within_module(connection->code, module);
}

/*
 * Report and disconnect the ISRs of the unloading @module, and return whether there were any.  A
 * function driver's have gone with its devices, so these are of a module that helps one.
 * Context: may sleep.
 */
bool ntmm_connections_forget(const struct module *module)
{
	struct ntmm_object *object;
	unsigned int cursor = 0;
	bool any = false;

	while (!list_empty(&sources) &&
	       (object = ntmm_object_search(is_connected_to, module, &cursor))) {
		if (disconnect(connection_in(object)))
			report_left(connection_in(object), "unloading");
		ntmm_object_put(object);
		any = true;
	}
	return any;
}
