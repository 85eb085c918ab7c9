/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The routines that end in _s, and what they do about a buffer that is too small. */
#ifndef NTMM_USER_CRT_CHECKED_H
#define NTMM_USER_CRT_CHECKED_H

#define _TRUNCATE	((size_t)-1)
#define STRUNCATE	80

typedef int errno_t;
typedef size_t rsize_t;
typedef void (*_invalid_parameter_handler)(const wchar_t *Expression, const wchar_t *Function,
					   const wchar_t *File, unsigned int Line,
					   uintptr_t Reserved);

NTMM_SHARED _invalid_parameter_handler ntmm_parameter_handler;

static inline _invalid_parameter_handler
_set_invalid_parameter_handler(_invalid_parameter_handler Handler)
{
	return __atomic_exchange_n(&ntmm_parameter_handler, Handler, __ATOMIC_SEQ_CST);
}

/* As on Windows, the program ends unless it has set a handler.  Returns @error. */
static inline errno_t ntmm_invalid_parameter(const char *routine, errno_t error)
{
	if (!ntmm_parameter_handler) {
		fprintf(stderr, "%s: %s\n", routine,
			error == ERANGE ? "the buffer is too small" : "a parameter is invalid");
		abort();
	}
	ntmm_parameter_handler(NULL, NULL, NULL, 0, 0);
	errno = error;
	return error;
}

#define NTMM_COPIERS(Prefix, AW, Type)							\
	static inline errno_t ntmm_##Prefix##_put(const char *routine, Type *to, size_t room, \
						  BOOL append, const Type *from, size_t most) \
	{										\
		size_t used = 0;							\
		BOOL valid = from || !most;						\
											\
		if (!to || !room)							\
			return ntmm_invalid_parameter(routine, EINVAL);			\
		valid = valid && !(append && StringCchLength##AW(to, room, &used));	\
		if (valid && !StringCchCopyN##AW(to + used, room - used, from, most))	\
			return 0;							\
		if (valid && most == _TRUNCATE)						\
			return STRUNCATE;						\
		*to = 0;								\
		return ntmm_invalid_parameter(routine, valid ? ERANGE : EINVAL);	\
	}										\
	static inline errno_t Prefix##ncpy_s(Type *To, size_t Room, const Type *From, size_t Most) \
	{										\
		return ntmm_##Prefix##_put(__func__, To, Room, FALSE, From, Most);	\
	}										\
	static inline errno_t Prefix##ncat_s(Type *To, size_t Room, const Type *From, size_t Most) \
	{										\
		return ntmm_##Prefix##_put(__func__, To, Room, TRUE, From, Most);	\
	}										\
	static inline errno_t Prefix##cpy_s(Type *To, size_t Room, const Type *From)	\
	{										\
		return ntmm_##Prefix##_put(__func__, To, Room, FALSE, From, _TRUNCATE - 1); \
	}										\
	static inline errno_t Prefix##cat_s(Type *To, size_t Room, const Type *From)	\
	{										\
		return ntmm_##Prefix##_put(__func__, To, Room, TRUE, From, _TRUNCATE - 1); \
	}

NTMM_COPIERS(str, A, char)
NTMM_COPIERS(wcs, W, wchar_t)

static inline errno_t memcpy_s(void *To, size_t Room, const void *From, size_t Length)
{
	if (!Length)
		return 0;
	if (To && From && Length <= Room) {
		memcpy(To, From, Length);
		return 0;
	}
	if (To)
		memset(To, 0, Room);
	return ntmm_invalid_parameter(__func__, To && From ? ERANGE : EINVAL);
}

/* This is glibc's other name, since a program may make its own strtok_r() from strtok_s(). */
#define strtok_s	__strtok_r

#endif
