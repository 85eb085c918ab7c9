/* SPDX-License-Identifier: GPL-2.0 */
/* What the I/O manager's files share. */
#ifndef NTMM_NT_IO_H
#define NTMM_NT_IO_H

#include "include/user/ntmm_ioctl.h"
#include "nt/mm/mm.h"
#include "nt/ob/ob.h"
#include "names.h"

struct ntmm_driver {
	struct ntmm_object header;
	DRIVER_OBJECT object;
	DRIVER_EXTENSION extension;
	struct ntmm_driver_names names;
	struct ntmm_object *key;
	struct module *module;		/* NULL once it has stopped; under ntmm_devices_lock */
	struct llist_head extensions;
	bool started;
};

struct ntmm_device {
	struct ntmm_object header;
	DEVICE_OBJECT object;
	struct ntmm_driver *driver;	/* or NULL for one that stands for a Linux device */
	struct device *dev;
	void *extension;
	size_t extension_bytes;
	struct ntmm_device *lower;	/* what it is attached to, which it uses */
	struct module *lower_module;
	struct list_head shutdown;	/* among those that have asked for IRP_MJ_SHUTDOWN */
	bool kernel_only, deleted;
};

struct ntmm_file {
	struct ntmm_object header;
	FILE_OBJECT object;
	struct ntmm_device *device;
	struct module *module;		/* that it keeps loaded, or NULL */
	IO_SECURITY_CONTEXT security;
	atomic_t create_sent;
	bool created;			/* the driver has accepted its IRP_MJ_CREATE */
	WCHAR *name;			/* FileName's buffer, until a driver sets another */
	unsigned int granted;		/* FILE_READ_ACCESS and FILE_WRITE_ACCESS */
	spinlock_t position_lock;
	LONGLONG shown_position;	/* CurrentByteOffset, unless the driver has moved it */
	/* For request.c. */
	struct ntmm_irp *spare;
	struct mutex lock;
	struct list_head requests;
	unsigned int count;		/* of those */
	atomic_t detached;
};

static inline struct ntmm_device *ntmm_device_of(struct ntmm_object *header)
{
	return header ? container_of(header, struct ntmm_device, header) : NULL;
}

/* device.c.  The lock is for the lists of devices, their stacks, and their drivers' modules. */
extern spinlock_t ntmm_devices_lock;

struct ntmm_device *ntmm_device_use_top(struct ntmm_device *device, struct module **module);
bool ntmm_device_pin(struct ntmm_device *device, unsigned long user, struct module **module);
NTSTATUS ntmm_device_attach(const struct ntmm_call *call, PDEVICE_OBJECT source,
			    PDEVICE_OBJECT target, PDEVICE_OBJECT *below);
void ntmm_devices_delete(struct ntmm_driver *driver);
PIRP ntmm_current_irp(PDEVICE_OBJECT device);
void ntmm_devices_exit(void);

/* link.c.  A link is known to a process, or to a driver, by its name alone. */
struct ntmm_link {
	struct ntmm_object header;
	UNICODE_STRING target;
	struct ntmm_node *node;
	unsigned long creator;
};

static inline struct ntmm_link *ntmm_link_of(struct ntmm_object *header)
{
	return container_of(header, struct ntmm_link, header);
}

void ntmm_links_delete(const struct module *module);

/* path.c.  Both sleep. */
NTSTATUS ntmm_path_prepend(PUNICODE_STRING path, UNICODE_STRING head);
NTSTATUS ntmm_path_follow(struct ntmm_object *object, PUNICODE_STRING path,
			  struct ntmm_device **device);

/* file.c.  All sleep. */
struct ntmm_create {
	ACCESS_MASK access;
	ULONG share, disposition, options, attributes;
	s64 allocation;
	void *extended;			/* attributes, in kernel memory */
	ULONG extended_bytes;
};

ACCESS_MASK ntmm_file_rights(ACCESS_MASK wanted);
NTSTATUS ntmm_file_new(struct ntmm_object *start, UNICODE_STRING path, unsigned long opener,
		       struct ntmm_file **file);
NTSTATUS ntmm_file_extend_name(struct ntmm_file *file, UNICODE_STRING more);
struct ntmm_result ntmm_file_create(struct ntmm_file *file, const struct ntmm_create *how,
				    KPROCESSOR_MODE mode);
void ntmm_file_close(struct ntmm_file *file);

/* information.c */
NTSTATUS ntmm_information_prepare(PIO_STACK_LOCATION stack, u32 class, u32 bytes);
bool ntmm_information_answer(PIRP irp);

/* linux_files.c */
struct ntmm_device *ntmm_linux_files_device(UNICODE_STRING path);
int ntmm_linux_files_init(void);
void ntmm_linux_files_exit(void);

/* fops.c */
extern const struct file_operations ntmm_device_operations;

/* open.c */
typedef int ntmm_resize_fn(struct file *filp, loff_t size);

int ntmm_node_open(struct file *filp, ntmm_resize_fn *resize);
long ntmm_node_open_named(struct file *filp, struct ntmm_open __user *user);

/* truncate.c */
int ntmm_truncation_allow(struct file *filp, ntmm_resize_fn *resize);

/* build.c.  Gives a built IRP's results to its sender, and frees it. */
void ntmm_built_irp_finish(PIRP irp);

/* shutdown.c */
int ntmm_shutdown_init(void);
void ntmm_shutdown_exit(void);

/* irp.c.  These are in IRP.AllocationFlags. */
#define NTMM_IRP_ALLOCATED	0x01
#define NTMM_IRP_FINISHED	0x02	/* by ThreadListEntry.Flink, an ntmm_finish_fn */
#define NTMM_IRP_OF_PROCESS	0x04
#define NTMM_IRP_32_BITS	0x08
#define NTMM_MOST_LOCATIONS	125

typedef void ntmm_finish_fn(PIRP irp);

static __always_inline void ntmm_irp_init(PIRP irp, USHORT bytes, CCHAR locations)
{
	irp->Type = IO_TYPE_IRP;
	irp->Size = bytes;
	irp->StackCount = locations;
	irp->CurrentLocation = locations + 1;
	irp->Tail.Overlay.CurrentStackLocation = (PIO_STACK_LOCATION)(irp + 1) + locations;
}

static __always_inline void ntmm_irp_finish_by(PIRP irp, ntmm_finish_fn *finish)
{
	irp->AllocationFlags |= NTMM_IRP_FINISHED;
	irp->ThreadListEntry.Flink = (void *)finish;
}

/* The step down to the next driver, for an IRP that is known to be sound. */
static __always_inline NTSTATUS ntmm_dispatch(PDEVICE_OBJECT device, PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetNextIrpStackLocation(irp);

	IoSetNextIrpStackLocation(irp);
	stack->DeviceObject = device;
	return device->DriverObject->MajorFunction[stack->MajorFunction](device, irp);
}

PIRP ntmm_irp_alloc(const struct ntmm_call *call, CCHAR locations, bool account);
bool ntmm_irp_ok(const struct ntmm_call *call, PIRP irp, const char *code);
void ntmm_irp_free_mdls(PIRP irp);

/* driver.c */
bool ntmm_driver_handles(const DRIVER_OBJECT *driver, UCHAR major);
void ntmm_module_quiesce(const struct module *module);

/* startup.c */
int ntmm_io_init(void);
void ntmm_io_exit(void);

#endif
