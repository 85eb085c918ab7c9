// SPDX-License-Identifier: GPL-2.0
/* Share modes.  The caller's own lock protects a SHARE_ACCESS. */
#include "nt/base/base.h"

/* An open that neither reads, writes nor deletes is outside the rules of sharing. */
static bool takes_part(const FILE_OBJECT *file)
{
	return file->ReadAccess || file->WriteAccess || file->DeleteAccess;
}

static void add(const FILE_OBJECT *file, PSHARE_ACCESS share, int step)
{
	if (!takes_part(file))
		return;
	share->OpenCount += step;
	share->Readers += step * !!file->ReadAccess;
	share->Writers += step * !!file->WriteAccess;
	share->Deleters += step * !!file->DeleteAccess;
	share->SharedRead += step * !!file->SharedRead;
	share->SharedWrite += step * !!file->SharedWrite;
	share->SharedDelete += step * !!file->SharedDelete;
}

void IoUpdateShareAccess(PFILE_OBJECT File, PSHARE_ACCESS Share)
{
	add(File, Share, 1);
}

void IoRemoveShareAccess(PFILE_OBJECT File, PSHARE_ACCESS Share)
{
	add(File, Share, -1);
}

NTSTATUS IoCheckShareAccess(ACCESS_MASK DesiredAccess, ULONG DesiredShare, PFILE_OBJECT File,
			    PSHARE_ACCESS Share, BOOLEAN Update)
{
	File->ReadAccess = !!(DesiredAccess & (FILE_READ_DATA | FILE_EXECUTE));
	File->WriteAccess = !!(DesiredAccess & (FILE_WRITE_DATA | FILE_APPEND_DATA));
	File->DeleteAccess = !!(DesiredAccess & NTMM_DELETE);
	if (!takes_part(File))
		return STATUS_SUCCESS;
	File->SharedRead = !!(DesiredShare & FILE_SHARE_READ);
	File->SharedWrite = !!(DesiredShare & FILE_SHARE_WRITE);
	File->SharedDelete = !!(DesiredShare & FILE_SHARE_DELETE);
	if ((File->ReadAccess && Share->SharedRead < Share->OpenCount) ||
	    (File->WriteAccess && Share->SharedWrite < Share->OpenCount) ||
	    (File->DeleteAccess && Share->SharedDelete < Share->OpenCount) ||
	    (Share->Readers && !File->SharedRead) || (Share->Writers && !File->SharedWrite) ||
	    (Share->Deleters && !File->SharedDelete))
		return STATUS_SHARING_VIOLATION;
	if (Update)
		add(File, Share, 1);
	return STATUS_SUCCESS;
}

void IoSetShareAccess(ACCESS_MASK DesiredAccess, ULONG DesiredShare, PFILE_OBJECT File,
		      PSHARE_ACCESS Share)
{
	*Share = (SHARE_ACCESS){};
	IoCheckShareAccess(DesiredAccess, DesiredShare, File, Share, TRUE);
}
