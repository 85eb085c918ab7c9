// SPDX-License-Identifier: GPL-2.0
/* Translating between Linux's error numbers and Windows' status codes. */
#include <linux/errno.h>

#include "status.h"

/*
 * Return the status that a driver gets for @err, which is 0 or a negative error number.  The errors
 * that are not listed count as a shortage of resources.
 * Context: any.
 */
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
	case -EDQUOT:
		return STATUS_WORKING_SET_QUOTA;
	case -ENAMETOOLONG:
		return STATUS_NAME_TOO_LONG;
	case -EMLINK:
	case -EOPNOTSUPP:
		return STATUS_NOT_SUPPORTED;
	default:
		return STATUS_INSUFFICIENT_RESOURCES;
	}
}

/*
 * Return the negative error number that a system call gives when a driver fails with @status.  The
 * caller has to test for success first: STATUS_SUCCESS, too, would become -EIO.
 * Context: any.
 */
int ntmm_errno_of(NTSTATUS status)
{
	switch (status) {
	case STATUS_INSUFFICIENT_RESOURCES:
	case STATUS_NO_MEMORY:
	case STATUS_WORKING_SET_QUOTA:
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
