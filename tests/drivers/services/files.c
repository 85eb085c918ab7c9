// SPDX-License-Identifier: GPL-2.0
/*
 * Zw routines on Linux's files, which tests/guest/services.sh makes and inspects, and on devices.
 */
#include "services.h"
#include "codes.h"

static IO_STATUS_BLOCK Result;

static NTSTATUS Open(PHANDLE File, POBJECT_ATTRIBUTES Name, ACCESS_MASK Access, ULONG Disposition)
{
	return ZwCreateFile(File, Access | SYNCHRONIZE, Name, &Result, NULL, FILE_ATTRIBUTE_NORMAL,
			    FILE_SHARE_READ, Disposition, FILE_SYNCHRONOUS_IO_NONALERT, NULL, 0);
}

NTSTATUS NoteCleanup(VOID)
{
	HANDLE File;
	NTSTATUS Status = Open(&File, NAMED(L"\\tmp\\closed", NULL), GENERIC_WRITE, FILE_OPEN_IF);

	return NT_SUCCESS(Status) ? ZwClose(File) : Status;
}

static VOID AFileIsReadFromItsPosition(VOID)
{
	FILE_STANDARD_INFORMATION Standard;
	CHAR Text[16] = "";
	HANDLE File;

	CHECK(!Open(&File, NAMED(L"\\??\\C:\\tmp\\given", NULL), GENERIC_READ, FILE_OPEN));
	CHECK(Result.Information == FILE_OPENED);
	CHECK(!ZwReadFile(File, NULL, NULL, NULL, &Result, Text, 4, NULL, NULL));
	CHECK(!ZwReadFile(File, NULL, NULL, NULL, &Result, Text + 4, 11, NULL, NULL));
	CHECK(Result.Information == 6 && !strcmp(Text, "from Linux"));
	CHECK(ZwReadFile(File, NULL, NULL, NULL, &Result, Text, 1, NULL,
			 NULL) == STATUS_END_OF_FILE);
	CHECK(!NT_SUCCESS(ZwWriteFile(File, NULL, NULL, NULL, &Result, Text, 1, NULL, NULL)));
	CHECK(!ZwQueryInformationFile(File, &Result, &Standard, sizeof(Standard),
				      FileStandardInformation));
	CHECK(Standard.EndOfFile.QuadPart == 10 && !Standard.Directory);
	ZwClose(File);
}

static VOID AFileIsWrittenAndCut(VOID)
{
	POBJECT_ATTRIBUTES Name = NAMED(L"\\SystemRoot\\made", NULL);
	FILE_END_OF_FILE_INFORMATION End = { .EndOfFile.QuadPart = 12 };
	LARGE_INTEGER Start = { 0 };
	HANDLE File, Other;

	CHECK(!Open(&File, Name, GENERIC_WRITE, FILE_OVERWRITE_IF));
	CHECK(!ZwWriteFile(File, NULL, NULL, NULL, &Result, "grom Windows, cut", 17, NULL, NULL));
	CHECK(!ZwWriteFile(File, NULL, NULL, NULL, &Result, "f", 1, &Start, NULL));
	CHECK(!ZwSetInformationFile(File, &Result, &End, sizeof(End), FileEndOfFileInformation));
	CHECK(!ZwFlushBuffersFile(File, &Result));
	CHECK(Open(&Other, Name, GENERIC_WRITE, FILE_OVERWRITE) == STATUS_SHARING_VIOLATION);
	ZwClose(File);
	CHECK(Open(&Other, Name, GENERIC_WRITE, FILE_CREATE) == STATUS_OBJECT_NAME_COLLISION);
}

static VOID WriteBytes(PVOID File)
{
	IO_STATUS_BLOCK Own;

	for (int i = 0; i < 500; i++)
		ZwWriteFile(File, NULL, NULL, NULL, &Own, "a", 1, NULL, NULL);
}

static VOID TwoThreadsLoseNoWrite(VOID)
{
	FILE_STANDARD_INFORMATION Standard;
	HANDLE File, Thread;

	CHECK(!Open(&File, NAMED(L"\\tmp\\shared", NULL), GENERIC_WRITE, FILE_OVERWRITE_IF));
	CHECK(!PsCreateSystemThread(&Thread, THREAD_ALL_ACCESS, NULL, NULL, NULL, WriteBytes,
				    File));
	WriteBytes(File);
	ZwWaitForSingleObject(Thread, FALSE, NULL);
	ZwQueryInformationFile(File, &Result, &Standard, sizeof(Standard), FileStandardInformation);
	CHECK(Standard.EndOfFile.QuadPart == 1000);
	ZwClose(Thread);
	ZwClose(File);
}

static VOID ABadPathHasItsStatus(VOID)
{
	HANDLE File;

	CHECK(Open(&File, NAMED(L"\\??\\C:\\tmp\\absent", NULL), GENERIC_READ, FILE_OPEN) ==
	      STATUS_OBJECT_NAME_NOT_FOUND);
	CHECK(Open(&File, NAMED(L"\\??\\C:\\absent\\a", NULL), GENERIC_WRITE, FILE_CREATE) ==
	      STATUS_OBJECT_PATH_NOT_FOUND);
	CHECK(Open(&File, NAMED(L"\\SystemRoot\\..\\a", NULL), GENERIC_WRITE, FILE_CREATE) ==
	      STATUS_OBJECT_NAME_INVALID);
	CHECK(Open(&File, NAMED(L"\\??\\C:\\dev\\null", NULL), GENERIC_READ, FILE_OPEN) ==
	      STATUS_ACCESS_DENIED);
}

static VOID ADeviceGetsTheRestOfItsPath(VOID)
{
	OPENING Opening;
	HANDLE File;

	CHECK(!Open(&File, NAMED(L"\\??\\services\\A\\b", NULL), GENERIC_READ, FILE_OPEN_IF));
	CHECK(!ZwDeviceIoControlFile(File, NULL, NULL, NULL, &Result, GET_OPENING, NULL, 0,
				     &Opening, sizeof(Opening)));
	CHECK(!wcscmp(Opening.Name, L"\\A\\b") && Opening.Access == FILE_GENERIC_READ);
	CHECK(Opening.Options == (FILE_OPEN_IF << 24 | FILE_SYNCHRONOUS_IO_NONALERT));
	ZwClose(File);
}

VOID FileTests(VOID)
{
	RUN(AFileIsReadFromItsPosition);
	RUN(AFileIsWrittenAndCut);
	RUN(TwoThreadsLoseNoWrite);
	RUN(ABadPathHasItsStatus);
	RUN(ADeviceGetsTheRestOfItsPath);
}
