/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * I/O completion ports.  The module writes a request's result to its OVERLAPPED, and sets one
 * event.  So a port keeps a list of the pending requests, and searches it when its event is set.
 */
#ifndef NTMM_USER_WIN32_PORTS_H
#define NTMM_USER_WIN32_PORTS_H

#define FILE_SKIP_COMPLETION_PORT_ON_SUCCESS	0x1
#define FILE_SKIP_SET_EVENT_ON_HANDLE		0x2

typedef struct _OVERLAPPED_ENTRY {
	ULONG_PTR lpCompletionKey;
	LPOVERLAPPED lpOverlapped;
	ULONG_PTR Internal;
	DWORD dwNumberOfBytesTransferred;
} OVERLAPPED_ENTRY, *LPOVERLAPPED_ENTRY;

struct ntmm_packet {
	struct ntmm_packet *next;
	OVERLAPPED_ENTRY entry;
	BOOL is_silent;			/* its end sets the program's event, and not the port's */
};

/* It lives while it has a handle, a file, or a thread that is inside a call on it. */
struct ntmm_port {
	HANDLE event;			/* set when there may be a packet to take */
	struct ntmm_packet *pending, *ready, **ready_end;
	int users;
	BOOL is_closed;
};

/* A handle that is a port's, or that of a file which has a port or notification modes. */
struct ntmm_binding {
	struct ntmm_binding *next;
	HANDLE handle;
	struct ntmm_port *port;
	ULONG_PTR key;
	BOOL is_port, skips_success;
};

/* For the bindings, and for all that is in any port. */
NTMM_SHARED pthread_mutex_t ntmm_ports_lock = PTHREAD_MUTEX_INITIALIZER;
NTMM_SHARED struct ntmm_binding *ntmm_bindings;

static inline struct ntmm_binding **ntmm_binding_of(HANDLE handle)
{
	struct ntmm_binding **link = &ntmm_bindings;

	while (*link && (*link)->handle != handle)
		link = &(*link)->next;
	return link;
}

/* Find or make the binding.  Returns NULL if memory is short. */
static inline struct ntmm_binding *ntmm_bind(HANDLE handle)
{
	struct ntmm_binding **link = ntmm_binding_of(handle);

	if (!*link)
		*link = (struct ntmm_binding *)calloc(1, sizeof(**link));
	if (*link)
		(*link)->handle = handle;
	return *link;
}

static inline void ntmm_free_packets(struct ntmm_packet *packet)
{
	for (struct ntmm_packet *next; packet; packet = next) {
		next = packet->next;
		free(packet);
	}
}

static inline void ntmm_port_put(struct ntmm_port *port)
{
	if (!port || --port->users)
		return;
	ntmm_free_packets(port->pending);
	ntmm_free_packets(port->ready);
	close(ntmm_descriptor(port->event));
	free(port);
}

static inline void ntmm_queue_packet(struct ntmm_port *port, struct ntmm_packet *packet)
{
	packet->next = NULL;
	*port->ready_end = packet;
	port->ready_end = &packet->next;
	SetEvent(port->event);
}

/* Queue the requests that have ended, or @only one.  Returns whether a silent one is left. */
static inline BOOL ntmm_collect(struct ntmm_port *port, LPOVERLAPPED only)
{
	BOOL any_silent = FALSE;

	for (struct ntmm_packet **link = &port->pending, *packet; (packet = *link);) {
		LPOVERLAPPED overlapped = packet->entry.lpOverlapped;

		if ((only && overlapped != only) || !HasOverlappedIoCompleted(overlapped)) {
			any_silent |= packet->is_silent;
			link = &packet->next;
			continue;
		}
		*link = packet->next;
		packet->entry.Internal = overlapped->Internal;
		packet->entry.dwNumberOfBytesTransferred = overlapped->InternalHigh;
		ntmm_queue_packet(port, packet);
	}
	return any_silent;
}

/*
 * The file's binding, with a use of its port; or one with no port.  A program that has seen a
 * request end may use its OVERLAPPED again, so the result in @overlapped first goes to its packet.
 */
static inline struct ntmm_binding ntmm_use_port_of(HANDLE file, LPOVERLAPPED overlapped)
{
	struct ntmm_binding copy = { NULL, NULL, NULL, 0, FALSE, FALSE }, *binding;

	if (!__atomic_load_n(&ntmm_bindings, __ATOMIC_RELAXED))
		return copy;
	pthread_mutex_lock(&ntmm_ports_lock);
	binding = *ntmm_binding_of(file);
	if (binding && binding->port && !binding->is_port && !binding->port->is_closed) {
		copy = *binding;
		copy.port->users++;
		ntmm_collect(copy.port, overlapped);
	}
	pthread_mutex_unlock(&ntmm_ports_lock);
	return copy;
}

/* Returns whether the file has a port. */
static inline BOOL ntmm_save_result(HANDLE file, LPOVERLAPPED overlapped)
{
	struct ntmm_port *port = ntmm_use_port_of(file, overlapped).port;

	if (!port)
		return FALSE;
	pthread_mutex_lock(&ntmm_ports_lock);
	ntmm_port_put(port);
	pthread_mutex_unlock(&ntmm_ports_lock);
	return TRUE;
}

/* Give the port the packet of a request that has just been sent, and has this @result so far. */
static inline void ntmm_note_request(const struct ntmm_binding *file, struct ntmm_packet *packet,
				     struct ntmm_result result)
{
	struct ntmm_packet **end = &file->port->pending;

	if (result.status == STATUS_PENDING) {
		while (*end)
			end = &(*end)->next;
		*end = packet;
		/* It may have ended already, or be the first for which a waiter has to poll. */
		if (packet->is_silent || HasOverlappedIoCompleted(packet->entry.lpOverlapped))
			SetEvent(file->port->event);
	} else if (NTMM_IS_ERROR(result.status) || (result.status >= 0 && file->skips_success)) {
		free(packet);
	} else {
		packet->entry.Internal = (DWORD)result.status;
		packet->entry.dwNumberOfBytesTransferred = result.information;
		ntmm_queue_packet(file->port, packet);
	}
}

/* As ntmm_send(), with the program's event, and with a packet if the file has a port. */
static inline BOOL ntmm_send_overlapped(HANDLE file, struct ntmm_ioctl *asked, LPDWORD bytes,
					LPOVERLAPPED overlapped)
{
	struct ntmm_binding binding = ntmm_use_port_of(file, overlapped);
	struct ntmm_packet *packet;
	BOOL done;

	if (!binding.port)
		return ntmm_send(file, asked, bytes, overlapped, overlapped->hEvent);
	packet = (struct ntmm_packet *)calloc(1, sizeof(*packet));
	if (packet) {
		packet->entry.lpCompletionKey = binding.key;
		packet->entry.lpOverlapped = overlapped;
		packet->is_silent = !!overlapped->hEvent;
	}
	done = !packet ? ntmm_fail(ENOMEM) :
	       ntmm_send(file, asked, bytes, overlapped, overlapped->hEvent ?: binding.port->event);
	pthread_mutex_lock(&ntmm_ports_lock);
	/* Where the system call itself has failed, there is no status. */
	if (packet && (done || asked->result.status))
		ntmm_note_request(&binding, packet, asked->result);
	else
		free(packet);
	ntmm_port_put(binding.port);
	pthread_mutex_unlock(&ntmm_ports_lock);
	return done;
}

/* For CloseHandle().  The requests that this has just cancelled still get their packets. */
static inline void ntmm_unbind(HANDLE handle)
{
	struct ntmm_binding **link, *binding;

	pthread_mutex_lock(&ntmm_ports_lock);
	link = ntmm_binding_of(handle);
	binding = *link;
	if (binding && binding->is_port) {
		binding->port->is_closed = TRUE;
		SetEvent(binding->port->event);
	} else if (binding && binding->port && !binding->port->is_closed) {
		ntmm_collect(binding->port, NULL);
	}
	if (binding) {
		*link = binding->next;
		ntmm_port_put(binding->port);
		free(binding);
	}
	pthread_mutex_unlock(&ntmm_ports_lock);
}

/* The handle only names the port.  Its event has another descriptor, which outlasts the handle. */
static inline HANDLE ntmm_new_port(void)
{
	struct ntmm_port *port = (struct ntmm_port *)calloc(1, sizeof(*port));
	HANDLE handle = CreateEventA(NULL, TRUE, FALSE, NULL);
	HANDLE event = CreateEventA(NULL, TRUE, FALSE, NULL);
	struct ntmm_binding *binding;

	pthread_mutex_lock(&ntmm_ports_lock);
	binding = port && handle && event ? ntmm_bind(handle) : NULL;
	if (binding) {
		port->event = event;
		port->ready_end = &port->ready;
		port->users = 1;
		binding->port = port;
		binding->is_port = TRUE;
	}
	pthread_mutex_unlock(&ntmm_ports_lock);
	if (binding)
		return handle;
	close(ntmm_descriptor(handle));
	close(ntmm_descriptor(event));
	free(port);
	ntmm_fail(ENOMEM);
	return NULL;
}

/* With the lock held.  Returns NULL if @handle is no port's. */
static inline struct ntmm_port *ntmm_port_of(HANDLE handle)
{
	struct ntmm_binding *binding = *ntmm_binding_of(handle);

	return binding && binding->is_port ? binding->port : NULL;
}

static inline BOOL ntmm_can_have_port(HANDLE file)
{
	if (fcntl(ntmm_descriptor(file), F_GETFD) < 0)
		return ntmm_fail(EBADF);
	return ((LONG_PTR)file & (NTMM_OVERLAPPED_HANDLE | NTMM_FILE_HANDLE)) || ntmm_fail(EINVAL);
}

static inline BOOL ntmm_associate(HANDLE file, HANDLE handle, ULONG_PTR key)
{
	struct ntmm_binding *binding;
	struct ntmm_port *port;
	int err;

	pthread_mutex_lock(&ntmm_ports_lock);
	port = ntmm_port_of(handle);
	binding = port ? ntmm_bind(file) : NULL;
	err = !port ? EBADF : !binding ? ENOMEM : binding->port ? EINVAL : 0;
	if (!err) {
		binding->port = port;
		binding->key = key;
		port->users++;
	}
	pthread_mutex_unlock(&ntmm_ports_lock);
	return !err || ntmm_fail(err);
}

/* Linux does not tell when a thread blocks, so no limit can be kept on those that run at once. */
static inline HANDLE CreateIoCompletionPort(HANDLE File, HANDLE Existing, ULONG_PTR Key,
					    DWORD Concurrency)
{
	BOOL has_file = File != INVALID_HANDLE_VALUE;
	HANDLE port;

	(void)Concurrency;
	if (!(has_file ? ntmm_can_have_port(File) : !Existing || ntmm_fail(EINVAL)))
		return NULL;
	port = Existing ?: ntmm_new_port();
	if (!port || !has_file || ntmm_associate(File, port, Key))
		return port;
	if (!Existing) {
		ntmm_unbind(port);
		close(ntmm_descriptor(port));
	}
	return NULL;
}

/* A file's handle is never signalled here, which is all that the second mode asks. */
static inline BOOL SetFileCompletionNotificationModes(HANDLE File, UCHAR Modes)
{
	struct ntmm_binding *binding;

	if (Modes & ~(FILE_SKIP_COMPLETION_PORT_ON_SUCCESS | FILE_SKIP_SET_EVENT_ON_HANDLE))
		return ntmm_fail(EINVAL);
	if (!ntmm_can_have_port(File))
		return FALSE;
	pthread_mutex_lock(&ntmm_ports_lock);
	binding = ntmm_bind(File);
	if (binding && (Modes & FILE_SKIP_COMPLETION_PORT_ON_SUCCESS))
		binding->skips_success = TRUE;
	pthread_mutex_unlock(&ntmm_ports_lock);
	return binding || ntmm_fail(ENOMEM);
}

static inline BOOL PostQueuedCompletionStatus(HANDLE Port, DWORD Bytes, ULONG_PTR Key,
					      LPOVERLAPPED Overlapped)
{
	struct ntmm_packet *packet = (struct ntmm_packet *)calloc(1, sizeof(*packet));
	OVERLAPPED_ENTRY entry = { Key, Overlapped, 0, Bytes };
	struct ntmm_port *port;

	if (!packet)
		return ntmm_fail(ENOMEM);
	packet->entry = entry;
	pthread_mutex_lock(&ntmm_ports_lock);
	port = ntmm_port_of(Port);
	if (port) {
		/* What has ended by now comes out first. */
		ntmm_collect(port, NULL);
		ntmm_queue_packet(port, packet);
	} else {
		free(packet);
	}
	pthread_mutex_unlock(&ntmm_ports_lock);
	return port || ntmm_fail(EBADF);
}

/* Take up to @room packets.  Sets *@must_poll if the end of a request may not set the event. */
static inline ULONG ntmm_take_packets(struct ntmm_port *port, LPOVERLAPPED_ENTRY to, ULONG room,
				      BOOL *must_poll)
{
	ULONG count = 0;

	/* A result is written before the event is set, so none can slip in between these two. */
	ResetEvent(port->event);
	*must_poll = ntmm_collect(port, NULL);
	for (struct ntmm_packet *packet; count < room && (packet = port->ready); free(packet)) {
		to[count++] = packet->entry;
		port->ready = packet->next;
	}
	if (!port->ready)
		port->ready_end = &port->ready;
	/* Another thread has to take what is left, or to take over the polling. */
	if (port->ready || (count && *must_poll))
		SetEvent(port->event);
	return count;
}

static inline BOOL GetQueuedCompletionStatusEx(HANDLE Port, LPOVERLAPPED_ENTRY Entries, ULONG Room,
					       PULONG Count, DWORD Milliseconds, BOOL Alertable)
{
	ULONGLONG start = GetTickCount64(), spent;
	DWORD error = ERROR_SUCCESS, left, woken;
	struct ntmm_port *port;
	BOOL must_poll;

	*Count = 0;
	pthread_mutex_lock(&ntmm_ports_lock);
	port = ntmm_port_of(Port);
	if (!port || !Room) {
		pthread_mutex_unlock(&ntmm_ports_lock);
		return ntmm_fail(port ? EINVAL : EBADF);
	}
	port->users++;
	while (!error && !(*Count = ntmm_take_packets(port, Entries, Room, &must_poll))) {
		spent = Milliseconds == INFINITE ? 0 : GetTickCount64() - start;
		left = spent < Milliseconds ? Milliseconds - (DWORD)spent : 0;
		pthread_mutex_unlock(&ntmm_ports_lock);
		woken = WaitForSingleObjectEx(port->event, must_poll && left ? 1 : left, Alertable);
		pthread_mutex_lock(&ntmm_ports_lock);
		if (port->is_closed)
			error = ERROR_ABANDONED_WAIT_0;
		else if (woken == WAIT_IO_COMPLETION || (woken == WAIT_TIMEOUT && !left))
			error = woken;
		else if (woken == WAIT_FAILED)
			error = GetLastError();
	}
	ntmm_port_put(port);
	pthread_mutex_unlock(&ntmm_ports_lock);
	return !error || ntmm_fail_with(error);
}

/* For a request that has failed, it fails with *Overlapped set. */
static inline BOOL GetQueuedCompletionStatus(HANDLE Port, LPDWORD Bytes, PULONG_PTR Key,
					     LPOVERLAPPED *Overlapped, DWORD Milliseconds)
{
	OVERLAPPED_ENTRY entry;
	ULONG count;

	*Overlapped = NULL;
	if (!GetQueuedCompletionStatusEx(Port, &entry, 1, &count, Milliseconds, FALSE))
		return FALSE;
	*Key = entry.lpCompletionKey;
	*Overlapped = entry.lpOverlapped;
	return ntmm_outcome(entry.Internal, entry.dwNumberOfBytesTransferred, Bytes);
}

#endif
