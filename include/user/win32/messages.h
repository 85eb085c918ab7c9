/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* FormatMessage(), with a text for each error that these headers can give, and a few more. */
#ifndef NTMM_USER_WIN32_MESSAGES_H
#define NTMM_USER_WIN32_MESSAGES_H

#define FORMAT_MESSAGE_MAX_WIDTH_MASK	0xFF
#define FORMAT_MESSAGE_ALLOCATE_BUFFER	0x100
#define FORMAT_MESSAGE_IGNORE_INSERTS	0x200
#define FORMAT_MESSAGE_FROM_STRING	0x400
#define FORMAT_MESSAGE_FROM_HMODULE	0x800
#define FORMAT_MESSAGE_FROM_SYSTEM	0x1000
#define FORMAT_MESSAGE_ARGUMENT_ARRAY	0x2000
#define LANG_NEUTRAL			0x0
#define LANG_ENGLISH			0x9
#define LANG_USER_DEFAULT		0x400
#define LANG_SYSTEM_DEFAULT		0x800
#define SUBLANG_NEUTRAL			0x0
#define SUBLANG_DEFAULT			0x1
#define SUBLANG_ENGLISH_US		0x1
#define SUBLANG_SYS_DEFAULT		0x2
#define MAKELANGID(Primary, Sub)	((WORD)(Sub) << 10 | (WORD)(Primary))
#define PRIMARYLANGID(Language)		((WORD)(Language) & 0x3ff)

static inline const char *ntmm_system_message(DWORD error)
{
	static const struct {
		DWORD error;
		const char *text;
	} messages[] = {
		{ ERROR_SUCCESS, "There was no error." },
		{ ERROR_INVALID_FUNCTION, "The device has no such function." },
		{ ERROR_FILE_NOT_FOUND, "There is no such file or device." },
		{ ERROR_PATH_NOT_FOUND, "A folder in the path does not exist." },
		{ ERROR_TOO_MANY_OPEN_FILES, "Too many files are open." },
		{ ERROR_ACCESS_DENIED, "The caller lacks the right to do this." },
		{ ERROR_INVALID_HANDLE, "The handle names no suitable object." },
		{ ERROR_NOT_ENOUGH_MEMORY, "Memory has run short." },
		{ ERROR_INVALID_DATA, "The data make no sense." },
		{ ERROR_OUTOFMEMORY, "No memory is left for this." },
		{ ERROR_WRITE_PROTECT, "The medium can only be read." },
		{ ERROR_NOT_READY, "The device cannot take requests yet." },
		{ ERROR_BAD_COMMAND, "The device cannot do this in its present state." },
		{ ERROR_CRC, "The data are damaged." },
		{ ERROR_BAD_LENGTH, "A length is wrong." },
		{ ERROR_GEN_FAILURE, "The device failed." },
		{ ERROR_SHARING_VIOLATION, "Another open of the file does not share it." },
		{ ERROR_HANDLE_EOF, "The file ends here." },
		{ ERROR_NOT_SUPPORTED, "There is no support for this." },
		{ ERROR_DEV_NOT_EXIST, "The device does not exist." },
		{ ERROR_ADAP_HDW_ERR, "The adapter's hardware has failed." },
		{ ERROR_FILE_EXISTS, "A file already has this name." },
		{ ERROR_INVALID_PARAMETER, "A parameter has a wrong value." },
		{ ERROR_DISK_FULL, "The disk has no room left." },
		{ ERROR_CALL_NOT_IMPLEMENTED, "The routine is not implemented." },
		{ ERROR_SEM_TIMEOUT, "The device did not answer in time." },
		{ ERROR_INSUFFICIENT_BUFFER, "The buffer is too small." },
		{ ERROR_INVALID_NAME, "The name is malformed." },
		{ ERROR_PROC_NOT_FOUND, "A routine that is needed is missing." },
		{ ERROR_DISCARDED, "The block has no memory to lock." },
		{ ERROR_NOT_LOCKED, "The memory was not locked." },
		{ ERROR_BUSY, "The device or resource is busy." },
		{ ERROR_ALREADY_EXISTS, "An object already has this name." },
		{ ERROR_MORE_DATA, "Only part of the data fitted." },
		{ WAIT_TIMEOUT, "The wait ran out of time." },
		{ ERROR_NO_MORE_ITEMS, "There are no further items." },
		{ ERROR_MR_MID_NOT_FOUND, "The status or error has no known meaning." },
		{ ERROR_INVALID_ADDRESS, "The address does not suit this call." },
		{ ERROR_OPERATION_ABORTED, "The request was cancelled." },
		{ ERROR_IO_INCOMPLETE, "The request has not ended yet." },
		{ ERROR_IO_PENDING, "The request is under way." },
		{ ERROR_NOACCESS, "The memory cannot be accessed." },
		{ ERROR_INVALID_SERVICE_CONTROL, "The service does not take this control." },
		{ ERROR_SERVICE_ALREADY_RUNNING, "The service has been started before." },
		{ ERROR_SERVICE_DOES_NOT_EXIST, "There is no such service." },
		{ ERROR_SERVICE_NOT_ACTIVE, "The service is not running." },
		{ ERROR_SERVICE_MARKED_FOR_DELETE, "The service is being deleted." },
		{ ERROR_SERVICE_EXISTS, "A service already has this name." },
		{ ERROR_INVALID_LEVEL, "There is no such level of information." },
		{ ERROR_IO_DEVICE, "The device could not transfer the data." },
		{ ERROR_DEVICE_NOT_CONNECTED, "The device is not connected." },
		{ ERROR_NOT_FOUND, "The item is not there." },
		{ ERROR_PRIVILEGE_NOT_HELD, "The caller lacks a privilege." },
		{ ERROR_INTERNAL_ERROR, "Something has gone wrong inside." },
		{ ERROR_NO_SYSTEM_RESOURCES, "The system has run short of resources." },
		{ ERROR_WORKING_SET_QUOTA, "The process may lock no more memory." },
		{ ERROR_COMMITMENT_LIMIT, "No more memory can be committed." },
		{ ERROR_TIMEOUT, "The time allowed has run out." },
		{ ERROR_DEVICE_REMOVED, "The device has been removed." },
		{ ERROR_INVALID_USER_BUFFER, "The buffer does not suit this request." },
		{ ERROR_RESOURCE_TYPE_NOT_FOUND, "The program has no resource of this type." },
		{ ERROR_RESOURCE_LANG_NOT_FOUND, "There is no text in this language." },
	};

	/* HRESULT_FROM_WIN32() puts this above an error. */
	if (error >> 16 == 0x8007)
		error &= 0xffff;
	for (size_t i = 0; i < ARRAYSIZE(messages); i++)
		if (messages[i].error == error)
			return messages[i].text;
	return NULL;
}

static inline int ntmm_print_insert(FILE *to, BOOL wide, const char *Format, ...)
NTMM_WITH_ARGUMENTS(ntmm_print(to, Format, wide, Arguments))

/* Write the insert that @text starts with, such as "1" or "2!08x!", and step over it. */
static inline DWORD ntmm_write_insert(FILE *to, const char **text, DWORD flags, BOOL wide,
				      va_list *arguments)
{
	char format[32] = "%s";
	int number = 0, length = 0;
	ULONG_PTR value = 0;

	sscanf(*text, "%2d%n!%30[^!]!%n", &number, &length, format + 1, &length);
	*text += length;
	if (!arguments)
		return ERROR_INVALID_PARAMETER;
	if (strchr(format, '*'))
		return ERROR_NOT_SUPPORTED;
	if (flags & FORMAT_MESSAGE_ARGUMENT_ARRAY) {
		value = ((const ULONG_PTR *)arguments)[number - 1];
	} else {
		va_list list;

		va_copy(list, *arguments);
		while (number--)
			value = va_arg(list, ULONG_PTR);
		va_end(list);
	}
	ntmm_print_insert(to, wide, format, value);
	return ERROR_SUCCESS;
}

static inline DWORD ntmm_write_message(FILE *to, const char *text, DWORD flags, BOOL wide,
				       va_list *arguments)
{
	DWORD error = ERROR_SUCCESS;

	while (*text && !error) {
		char c = *text++;

		if (c == '\r' || c == '\n') {
			text += c == '\r' && *text == '\n';
			fputs(flags & FORMAT_MESSAGE_MAX_WIDTH_MASK ? " " : "\r\n", to);
		} else if (c != '%') {
			putc(c, to);
		} else if (!*text || *text == '0') {
			return *text ? ERROR_SUCCESS : ERROR_INVALID_PARAMETER;
		} else if (strchr("nrt", *text)) {
			c = *text++;
			fputs(c == 'n' ? "\r\n" : c == 'r' ? "\r" : "\t", to);
		} else if (flags & FORMAT_MESSAGE_IGNORE_INSERTS) {
			putc('%', to);
			putc(*text++, to);
		} else if (isdigit((BYTE)*text)) {
			error = ntmm_write_insert(to, &text, flags, wide, arguments);
		} else {
			putc(*text++, to);
		}
	}
	return error;
}

/* A program has no message table here, so FORMAT_MESSAGE_FROM_HMODULE finds nothing by itself. */
static inline DWORD ntmm_write_chosen(FILE *to, DWORD flags, LPCVOID source, DWORD id,
				      DWORD language, BOOL wide, va_list *arguments)
{
	DWORD tables = flags & (FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_FROM_HMODULE);
	DWORD width = flags & FORMAT_MESSAGE_MAX_WIDTH_MASK, error;
	const char *text = ntmm_system_message(id);
	char *copy;

	if (flags >> 14 || !tables == !(flags & FORMAT_MESSAGE_FROM_STRING) || !(tables || source))
		return ERROR_INVALID_PARAMETER;
	if (width && width != FORMAT_MESSAGE_MAX_WIDTH_MASK)
		return ERROR_NOT_SUPPORTED;
	if (!tables) {
		copy = wide ? ntmm_to_utf8((PCWSTR)source, SIZE_MAX) : strdup((PCSTR)source);
		error = copy ? ntmm_write_message(to, copy, flags, wide, arguments) :
			       ERROR_NOT_ENOUGH_MEMORY;
		free(copy);
		return error;
	}
	if (!(flags & FORMAT_MESSAGE_FROM_SYSTEM))
		return ERROR_RESOURCE_TYPE_NOT_FOUND;
	if (PRIMARYLANGID(language) != LANG_NEUTRAL && PRIMARYLANGID(language) != LANG_ENGLISH)
		return ERROR_RESOURCE_LANG_NOT_FOUND;
	if (!text)
		return ERROR_MR_MID_NOT_FOUND;
	fprintf(to, "%s%s", text, width ? " " : "\r\n");
	return ERROR_SUCCESS;
}

static inline DWORD ntmm_format_message(DWORD flags, LPCVOID source, DWORD id, DWORD language,
					void *to, DWORD room, BOOL wide, va_list *arguments)
{
	BOOL allocates = flags & FORMAT_MESSAGE_ALLOCATE_BUFFER;
	char *text = NULL;
	size_t length = 0;
	FILE *stream;
	DWORD error;

	if (!to)
		return ntmm_fail(EINVAL);
	if (allocates)
		*(void **)to = NULL;
	stream = open_memstream(&text, &length);
	if (!stream)
		return ntmm_fail(ENOMEM);
	error = ntmm_write_chosen(stream, flags, source, id, language, wide, arguments);
	if (fclose(stream))
		error = ERROR_NOT_ENOUGH_MEMORY;
	if (!error && wide)
		length = ntmm_from_utf8(NULL, 0, text);
	if (!error && allocates) {
		room = length < room ? room : length + 1;
		to = *(void **)to = LocalAlloc(LMEM_FIXED, room * (wide ? sizeof(wchar_t) : 1));
	}
	if (!error && (!to || ntmm_give_name(text, to, room, wide) > length))
		error = to ? ERROR_INSUFFICIENT_BUFFER : ERROR_NOT_ENOUGH_MEMORY;
	free(text);
	return error ? ntmm_fail_with(error) : length;
}

static inline DWORD FormatMessageA(DWORD Flags, LPCVOID Source, DWORD Id, DWORD Language, LPSTR To,
				   DWORD Room, va_list *Arguments)
{
	return ntmm_format_message(Flags, Source, Id, Language, To, Room, FALSE, Arguments);
}

static inline DWORD FormatMessageW(DWORD Flags, LPCVOID Source, DWORD Id, DWORD Language, LPWSTR To,
				   DWORD Room, va_list *Arguments)
{
	return ntmm_format_message(Flags, Source, Id, Language, To, Room, TRUE, Arguments);
}

#define FormatMessage NTMM_AW(FormatMessage)

#endif
