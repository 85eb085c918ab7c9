// SPDX-License-Identifier: GPL-2.0
/*
 * The I/O manager's part in a request for information.  Drivers count on it to refuse a buffer
 * that is shorter than its class, and so do not check the length themselves.
 */
#include "information.h"

/* The shortest buffer for each class of information.  A class with no entry is refused. */
static const u8 queried[] = {
	[FileBasicInformation] = sizeof(FILE_BASIC_INFORMATION),
	[FileStandardInformation] = sizeof(FILE_STANDARD_INFORMATION),
	[FileInternalInformation] = 8,
	[FileNameInformation] = 8,
	[FilePositionInformation] = sizeof(FILE_POSITION_INFORMATION),
	[FileAlignmentInformation] = 4,
	[FileAllInformation] = 104,
	[FileNetworkOpenInformation] = sizeof(FILE_NETWORK_OPEN_INFORMATION),
	[FileAttributeTagInformation] = 8,
};

static const u8 settable[] = {
	[FileBasicInformation] = sizeof(FILE_BASIC_INFORMATION),
	[FileDispositionInformation] = 1,
	[FilePositionInformation] = sizeof(FILE_POSITION_INFORMATION),
	[FileAllocationInformation] = 8,
	[FileEndOfFileInformation] = sizeof(FILE_END_OF_FILE_INFORMATION),
	[FileValidDataLengthInformation] = 8,
};

static const u8 of_volumes[] = {
	[FileFsVolumeInformation] = 24,
	[FileFsSizeInformation] = 24,
	[FileFsDeviceInformation] = 8,
	[FileFsAttributeInformation] = 16,
	[FileFsFullSizeInformation] = 32,
};

#define ENTRY(table, class) ((class) < ARRAY_SIZE(table) ? (table)[class] : 0)

/* Check a request, and put its parameters in @stack, which has its major function already. */
NTSTATUS ntmm_information_prepare(PIO_STACK_LOCATION stack, u32 class, u32 bytes)
{
	u8 least = stack->MajorFunction == IRP_MJ_QUERY_INFORMATION ? ENTRY(queried, class) :
		   stack->MajorFunction == IRP_MJ_SET_INFORMATION   ? ENTRY(settable, class) :
								      ENTRY(of_volumes, class);

	if (!least)
		return STATUS_INVALID_INFO_CLASS;
	if (bytes < least)
		return STATUS_INFO_LENGTH_MISMATCH;
	memset(&stack->Parameters, 0, sizeof(stack->Parameters));
	/* QueryFile, SetFile and QueryVolume have the length and the class at the same offsets. */
	stack->Parameters.QueryFile.Length = bytes;
	stack->Parameters.QueryFile.FileInformationClass = class;
	return STATUS_SUCCESS;
}

/*
 * Answer a prepared request, in its IoStatus, if no driver is to see it.  Returns whether it did.
 * The position of a synchronous file and a device's alignment are the I/O manager's to tell.
 */
bool ntmm_information_answer(PIRP irp)
{
	PIO_STACK_LOCATION stack = IoGetNextIrpStackLocation(irp);
	FILE_INFORMATION_CLASS class = stack->Parameters.QueryFile.FileInformationClass;
	bool sets = stack->MajorFunction == IRP_MJ_SET_INFORMATION;
	LARGE_INTEGER *number = irp->AssociatedIrp.SystemBuffer;
	PFILE_OBJECT file = stack->FileObject;

	irp->IoStatus = (IO_STATUS_BLOCK){};
	if (!sets && stack->MajorFunction != IRP_MJ_QUERY_INFORMATION)
		return false;
	/* Each settable class from FilePositionInformation on is one offset or size. */
	if (sets && class >= FilePositionInformation && number->QuadPart < 0) {
		irp->IoStatus.Status = STATUS_INVALID_PARAMETER;
	} else if (class == FileAlignmentInformation) {
		number->LowPart = IoGetRelatedDeviceObject(file)->AlignmentRequirement;
		irp->IoStatus.Information = sizeof(ULONG);
	} else if (class != FilePositionInformation || !(file->Flags & FO_SYNCHRONOUS_IO)) {
		return false;
	} else if (sets) {
		file->CurrentByteOffset = *number;
	} else {
		*number = file->CurrentByteOffset;
		irp->IoStatus.Information = sizeof(*number);
	}
	return true;
}
