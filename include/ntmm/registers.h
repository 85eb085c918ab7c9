/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Device register and port access. */
#ifndef NTMM_REGISTERS_H
#define NTMM_REGISTERS_H

#ifndef NTMM_MSVC
#include <legacy/ntmm/interlocked.h>
#endif
#include "mdl.h"

/* A write is fenced, as on Windows, which also drains write-combining buffers. */
#define NTMM_REGISTER_ACCESS(Type)							\
	static inline Type READ_REGISTER_##Type(const volatile Type *Register)		\
	{										\
		Type Value;								\
											\
		KeMemoryBarrierWithoutFence();						\
		Value = *Register;							\
		KeMemoryBarrierWithoutFence();						\
		return Value;								\
	}										\
	static inline void WRITE_REGISTER_##Type(volatile Type *Register, Type Value)	\
	{										\
		KeMemoryBarrierWithoutFence();						\
		*Register = Value;							\
		_mm_sfence();								\
	}										\
	static inline void READ_REGISTER_BUFFER_##Type(const volatile Type *Register,	\
						       Type *Buffer, ULONG Count)	\
	{										\
		while (Count--)								\
			*Buffer++ = *Register++;					\
	}										\
	static inline void WRITE_REGISTER_BUFFER_##Type(volatile Type *Register,	\
							const Type *Buffer, ULONG Count) \
	{										\
		while (Count--)								\
			*Register++ = *Buffer++;					\
		_mm_sfence();								\
	}

#define NTMM_PORT_ACCESS(Type)								\
	static inline Type READ_PORT_##Type(Type *Port)					\
	{										\
		Type Value;								\
											\
		__asm__ __volatile__("in %w1, %0" : "=a"(Value) : "d"(Port) : "memory");\
		return Value;								\
	}										\
	static inline void WRITE_PORT_##Type(Type *Port, Type Value)			\
	{										\
		__asm__ __volatile__("out %0, %w1" : : "a"(Value), "d"(Port) : "memory"); \
	}

NTMM_REGISTER_ACCESS(UCHAR)
NTMM_REGISTER_ACCESS(USHORT)
NTMM_REGISTER_ACCESS(ULONG)
NTMM_REGISTER_ACCESS(ULONG64)
NTMM_PORT_ACCESS(UCHAR)
NTMM_PORT_ACCESS(USHORT)
NTMM_PORT_ACCESS(ULONG)

#endif
