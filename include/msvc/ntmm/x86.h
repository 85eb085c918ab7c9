/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The intrinsics that are one instruction of the processor's.  <intrin.h> includes this. */
#ifndef NTMM_MSVC_X86_H
#define NTMM_MSVC_X86_H

#define NTMM_INSTRUCTION(Name, Text) \
	NTMM_ROUTINE void Name(void) { __asm__ __volatile__(Text : : : "memory"); }
#define NTMM_ON_ADDRESS(Name, Pointer, Text) \
	NTMM_ROUTINE void Name(Pointer At) { __asm__ __volatile__(Text : : "r"(At) : "memory"); }
#define NTMM_READS(Name, Text)								\
	NTMM_ROUTINE unsigned __int64 Name(void)					\
	{										\
		unsigned __int64 Value;							\
											\
		__asm__ __volatile__(Text : "=r"(Value) : : "memory");			\
		return Value;								\
	}
/* Only the module can reach a process's memory with an instruction of its own choice. */
#define NTMM_FLUSHES(Name, Text)							\
	NTMM_ROUTINE void Name(const void *At)						\
	{										\
		if ((__int64)At < 0)							\
			__asm__ __volatile__(Text " (%0)" : : "r"(At) : "memory");	\
		else									\
			ntmm_msvc_flush_user_line(At);					\
	}
#define NTMM_STORES_TABLE(Name, Text)							\
	NTMM_ROUTINE void Name(void *At)						\
	{										\
		struct { char Bytes[10]; } Table;					\
											\
		__asm__ __volatile__(Text " %0" : "=m"(Table));				\
		__builtin_memcpy(At, &Table, sizeof(Table));				\
	}

void ntmm_msvc_flush_user_line(const void *At);

NTMM_INSTRUCTION(ntmm_mfence, "mfence")
NTMM_INSTRUCTION(ntmm_lfence, "lfence")
NTMM_INSTRUCTION(ntmm_sfence, "sfence")
NTMM_INSTRUCTION(ntmm_pause, "pause")
NTMM_INSTRUCTION(__nop, "nop")
NTMM_INSTRUCTION(__halt, "hlt")
NTMM_INSTRUCTION(__wbinvd, "wbinvd")
NTMM_INSTRUCTION(_disable, "cli")
NTMM_INSTRUCTION(_enable, "sti")
NTMM_FLUSHES(ntmm_clflush, "clflush")
NTMM_FLUSHES(_mm_clflushopt, "clflushopt")
NTMM_FLUSHES(_mm_clwb, "clwb")
NTMM_ON_ADDRESS(ntmm_prefetchw, const volatile void *, "prefetchw (%0)")
NTMM_ON_ADDRESS(__invlpg, void *, "invlpg (%0)")
NTMM_STORES_TABLE(__sidt, "sidt")
NTMM_STORES_TABLE(_sgdt, "sgdt")
NTMM_READS(__readcr0, "mov %%cr0, %0")
NTMM_READS(__readcr2, "mov %%cr2, %0")
NTMM_READS(__readcr3, "mov %%cr3, %0")
NTMM_READS(__readcr4, "mov %%cr4, %0")
NTMM_READS(__readeflags, "pushfq; popq %0")
NTMM_ON_ADDRESS(__writecr0, unsigned __int64, "mov %0, %%cr0")
NTMM_ON_ADDRESS(__writecr3, unsigned __int64, "mov %0, %%cr3")
NTMM_ON_ADDRESS(__writecr4, unsigned __int64, "mov %0, %%cr4")
NTMM_ON_ADDRESS(__writeeflags, unsigned __int64, "pushq %0; popfq")
#define _mm_mfence	ntmm_mfence
#define _mm_lfence	ntmm_lfence
#define _mm_sfence	ntmm_sfence
#define _mm_pause	ntmm_pause
#define _mm_clflush	ntmm_clflush
#define _m_prefetchw	ntmm_prefetchw
#define _mm_prefetch	ntmm_prefetch
#define _xgetbv		ntmm_xgetbv

#define _MM_HINT_NTA	0
#define _MM_HINT_T0	1
#define _MM_HINT_T1	2
#define _MM_HINT_T2	3

NTMM_ROUTINE void ntmm_prefetch(const char *At, int Hint)
{
	if (Hint == _MM_HINT_NTA)
		__asm__ __volatile__("prefetchnta (%0)" : : "r"(At));
	else if (Hint == _MM_HINT_T0)
		__asm__ __volatile__("prefetcht0 (%0)" : : "r"(At));
	else if (Hint == _MM_HINT_T1)
		__asm__ __volatile__("prefetcht1 (%0)" : : "r"(At));
	else
		__asm__ __volatile__("prefetcht2 (%0)" : : "r"(At));
}

void __cpuid(int Info[4], int Leaf);
void __cpuidex(int Info[4], int Leaf, int Subleaf);
unsigned __int64 __rdtsc(void);

NTMM_ROUTINE unsigned __int64 __rdtscp(unsigned int *Processor)
{
	unsigned int Low, High;

	__asm__ __volatile__("rdtscp" : "=a"(Low), "=d"(High), "=c"(*Processor));
	return (unsigned __int64)High << 32 | Low;
}

/* The module does these, as a register that is not there must raise. */
unsigned __int64 __readmsr(unsigned long Register) __asm__("ntmm_msvc_read_msr");
void __writemsr(unsigned long Register, unsigned __int64 Value) __asm__("ntmm_msvc_write_msr");
unsigned __int64 __readpmc(unsigned long Counter) __asm__("ntmm_msvc_read_pmc");
unsigned __int64 ntmm_xgetbv(unsigned int Register) __asm__("ntmm_msvc_read_xcr");

#define NTMM_PORT_INSTRUCTIONS(Size, Type)						\
	NTMM_ROUTINE Type __in##Size(unsigned short Port)				\
	{										\
		Type Value;								\
											\
		__asm__ __volatile__("in %w1, %0" : "=a"(Value) : "d"(Port) : "memory"); \
		return Value;								\
	}										\
	NTMM_ROUTINE void __out##Size(unsigned short Port, Type Value)			\
	{										\
		__asm__ __volatile__("out %0, %w1" : : "a"(Value), "d"(Port) : "memory"); \
	}										\
	NTMM_ROUTINE void __in##Size##string(unsigned short Port, Type *To, unsigned long Count) \
	{										\
		while (Count--)								\
			*To++ = __in##Size(Port);					\
	}										\
	NTMM_ROUTINE void __out##Size##string(unsigned short Port, Type *From,		\
					      unsigned long Count)			\
	{										\
		while (Count--)								\
			__out##Size(Port, *From++);					\
	}

NTMM_PORT_INSTRUCTIONS(byte, unsigned char)
NTMM_PORT_INSTRUCTIONS(word, unsigned short)
NTMM_PORT_INSTRUCTIONS(dword, unsigned long)

/* Windows' traps, and its use of CR8 for the IRQL, become the routines that they stand for. */
unsigned char KeGetCurrentIrql(void);
unsigned char KfRaiseIrql(unsigned char NewIrql);
void KeLowerIrql(unsigned char NewIrql);
void KeBugCheckEx(unsigned long Code, unsigned __int64 First, unsigned __int64 Second,
		  unsigned __int64 Third, unsigned __int64 Fourth);
void DbgBreakPoint(void);

NTMM_ROUTINE unsigned __int64 __readcr8(void)
{
	return KeGetCurrentIrql();
}

NTMM_ROUTINE void __writecr8(unsigned __int64 Irql)
{
	if (Irql > KeGetCurrentIrql())
		KfRaiseIrql((unsigned char)Irql);
	else
		KeLowerIrql((unsigned char)Irql);
}

NTMM_ROUTINE void ntmm_fastfail(unsigned int Code)
{
	KeBugCheckEx(0x139, Code, 0, 0, 0);
}

#define __fastfail	ntmm_fastfail
#define __debugbreak	DbgBreakPoint
#define __int2c		DbgBreakPoint

#endif
