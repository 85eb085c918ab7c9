// SPDX-License-Identifier: GPL-2.0
#include "border.h"

bool ntmm_check_irql(const struct ntmm_call *call, KIRQL most, const char *code)
{
	static const char *const names[] = { "PASSIVE_LEVEL", "APC_LEVEL", "DISPATCH_LEVEL" };
	unsigned int level = ntmm_level();

	if (likely(level <= most))
		return true;
	ntmm_misuse(call, code, "IRQL %u is above %s", level, names[most]);
	return false;
}

bool ntmm_parse_mode(const struct ntmm_call *call, KPROCESSOR_MODE mode, bool *user)
{
	*user = mode == UserMode;
	if (*user || mode == KernelMode)
		return true;
	ntmm_invalid(call, "AccessMode %d is neither KernelMode nor UserMode", mode);
	return false;
}

/* Gives NUMA_NO_NODE where any node will do. */
bool ntmm_parse_node(const struct ntmm_call *call, const char *name, ULONG node, int *nid)
{
	*nid = NUMA_NO_NODE;
	if (node == MM_ANY_NODE_OK || ntmm_topology.nodes == 1)
		return true;
	*nid = ntmm_node_to_nid(node);
	if (*nid != NUMA_NO_NODE)
		return true;
	ntmm_invalid(call, "%s %u is above the highest node, %u", name, node,
		     ntmm_topology.nodes - 1);
	return false;
}

bool ntmm_parse_cache(const struct ntmm_call *call, MEMORY_CACHING_TYPE type,
		      enum ntmm_cache *cache)
{
	static const u8 caches[] = {
		[MmNonCached] = NTMM_UC,
		[MmCached] = NTMM_WB,
		[MmWriteCombined] = NTMM_WC,
		[MmHardwareCoherentCached] = NTMM_WB,
		[MmNonCachedUnordered] = NTMM_UC,
		[MmUSWCCached] = NTMM_WC,
	};

	if ((unsigned int)type >= ARRAY_SIZE(caches)) {
		ntmm_invalid(call, "CacheType %d is unknown", type);
		return false;
	}
	*cache = caches[type];
	return true;
}

/* @protect must be one kind of access and at most one cache type, all among @allowed. */
bool ntmm_parse_protect(const struct ntmm_call *call, ULONG protect, ULONG allowed,
			unsigned int *access, enum ntmm_cache *cache)
{
	const ULONG cache_bits = PAGE_NOCACHE | PAGE_WRITECOMBINE;

	if ((protect & ~allowed) || !is_power_of_2(protect & ~cache_bits) ||
	    (protect & cache_bits) == cache_bits) {
		ntmm_invalid(call, "Protect %#x is not valid here", protect);
		return false;
	}
	*cache = protect & PAGE_NOCACHE ? NTMM_UC : protect & PAGE_WRITECOMBINE ? NTMM_WC : NTMM_WB;
	*access = protect & PAGE_NOACCESS ? 0 : NTMM_READ;
	if (protect & (PAGE_READWRITE | PAGE_EXECUTE_READWRITE))
		*access |= NTMM_WRITE;
	if (protect & (PAGE_EXECUTE | PAGE_EXECUTE_READ | PAGE_EXECUTE_READWRITE))
		*access |= NTMM_EXEC;
	return true;
}

NTSTATUS ntmm_status_of(int err)
{
	switch (err) {
	case 0:
		return STATUS_SUCCESS;
	case -EINVAL:
		return STATUS_INVALID_PARAMETER;
	case -EFAULT:
	case -ENXIO:
	case -ESTALE:
		return STATUS_ACCESS_VIOLATION;
	case -EPERM:
	case -EACCES:
		return STATUS_ACCESS_DENIED;
	case -EADDRINUSE:
		return STATUS_CONFLICTING_ADDRESSES;
	case -EADDRNOTAVAIL:
		return STATUS_INVALID_ADDRESS;
	case -ENAMETOOLONG:
		return STATUS_NAME_TOO_LONG;
	case -EMLINK:
	case -EOPNOTSUPP:
		return STATUS_NOT_SUPPORTED;
	default:
		return STATUS_INSUFFICIENT_RESOURCES;
	}
}

/* What a system call says for a driver's failure. */
int ntmm_errno_of(NTSTATUS status)
{
	switch (status) {
	case STATUS_INSUFFICIENT_RESOURCES:
	case STATUS_NO_MEMORY:
		return -ENOMEM;
	case STATUS_INVALID_PARAMETER:
	case STATUS_INVALID_DEVICE_REQUEST:
	case STATUS_INVALID_BUFFER_SIZE:
	case STATUS_BUFFER_TOO_SMALL:
		return -EINVAL;
	case STATUS_NO_SUCH_DEVICE:
	case STATUS_DEVICE_DOES_NOT_EXIST:
	case STATUS_DELETE_PENDING:
		return -ENODEV;
	case STATUS_INVALID_HANDLE:
		return -EBADF;
	case STATUS_OBJECT_NAME_NOT_FOUND:
		return -ENXIO;
	case STATUS_NOT_SUPPORTED:
		return -EOPNOTSUPP;
	case STATUS_ACCESS_DENIED:
		return -EACCES;
	case STATUS_ACCESS_VIOLATION:
		return -EFAULT;
	case STATUS_DEVICE_BUSY:
	case STATUS_SHARING_VIOLATION:
		return -EBUSY;
	case STATUS_CANCELLED:
		return -ECANCELED;
	case STATUS_IO_TIMEOUT:
		return -ETIMEDOUT;
	case STATUS_DISK_FULL:
		return -ENOSPC;
	default:
		return -EIO;
	}
}
