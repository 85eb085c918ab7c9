/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What a __try block runs on.  toolchain/msvc/program_try.py writes the calls to it. */
#ifndef NTMM_USER_WIN32_EXCEPTIONS_H
#define NTMM_USER_WIN32_EXCEPTIONS_H

#include <pthread.h>
#include <signal.h>

#define EXCEPTION_EXECUTE_HANDLER		1
#define EXCEPTION_CONTINUE_SEARCH		0
#define EXCEPTION_CONTINUE_EXECUTION		(-1)
#define EXCEPTION_NONCONTINUABLE		0x1
#define EXCEPTION_MAXIMUM_PARAMETERS		15
#define EXCEPTION_BREAKPOINT			0x80000003
#define EXCEPTION_ACCESS_VIOLATION		0xC0000005
#define EXCEPTION_IN_PAGE_ERROR			0xC0000006
#define EXCEPTION_ILLEGAL_INSTRUCTION		0xC000001D
#define EXCEPTION_NONCONTINUABLE_EXCEPTION	0xC0000025
#define EXCEPTION_INT_DIVIDE_BY_ZERO		0xC0000094
#define EXCEPTION_PRIV_INSTRUCTION		0xC0000096
#define STATUS_ACCESS_VIOLATION			0xC0000005
#define STATUS_NO_MEMORY			0xC0000017

typedef struct _EXCEPTION_RECORD {
	DWORD ExceptionCode;
	DWORD ExceptionFlags;
	struct _EXCEPTION_RECORD *ExceptionRecord;
	PVOID ExceptionAddress;
	DWORD NumberParameters;
	ULONG_PTR ExceptionInformation[EXCEPTION_MAXIMUM_PARAMETERS];
} EXCEPTION_RECORD, *PEXCEPTION_RECORD;

/* No registers are recorded.  _CONTEXT has no body, so that naming one fails the build. */
typedef struct _EXCEPTION_POINTERS {
	PEXCEPTION_RECORD ExceptionRecord;
	struct _CONTEXT *ContextRecord;
} EXCEPTION_POINTERS, *PEXCEPTION_POINTERS, *LPEXCEPTION_POINTERS;

/* A place in a function to go back to. */
struct ntmm_place {
	void *kept[6];		/* the registers that a call preserves */
	void *stack, *code;
};

/* A __try block that has been entered. */
struct ntmm_try {
	struct ntmm_place start;
	struct ntmm_place *visitor;	/* who waits for the filter or the __finally block */
	struct ntmm_try *outer;
	BOOL has_finally, ended_normally;
	int answer;
	DWORD code;
	PEXCEPTION_POINTERS exception;
};

NTMM_SHARED __thread struct ntmm_try *ntmm_innermost_try;
NTMM_SHARED pthread_once_t ntmm_faults_once = PTHREAD_ONCE_INIT;
NTMM_SHARED struct sigaction ntmm_earlier_actions[SIGSEGV + 1];

/* Returns 0, and later 1 for each ntmm_go_to().  Unlike setjmp(), it leaves the stack open. */
__attribute__((naked, returns_twice, unused)) static int ntmm_mark(struct ntmm_place *place)
{
	__asm__("mov %rbx, (%rdi); mov %rbp, 8(%rdi); mov %r12, 16(%rdi); mov %r13, 24(%rdi);"
		"mov %r14, 32(%rdi); mov %r15, 40(%rdi); lea 8(%rsp), %rax; mov %rax, 48(%rdi);"
		"mov (%rsp), %rax; mov %rax, 56(%rdi); xor %eax, %eax; ret");
}

__attribute__((naked, noreturn, unused)) static void ntmm_go_to(const struct ntmm_place *place,
								void *stack)
{
	__asm__("mov (%rdi), %rbx; mov 8(%rdi), %rbp; mov 16(%rdi), %r12; mov 24(%rdi), %r13;"
		"mov 32(%rdi), %r14; mov 40(%rdi), %r15; mov 56(%rdi), %rcx; mov %rsi, %rsp;"
		"mov $1, %eax; jmp *%rcx");
}

/*
 * Run a block's filter or __finally, and return its answer.  That code runs with its own function's
 * frame pointer but at the end of today's stack, so the frames between the two stay whole.
 */
static inline int ntmm_try_visit(struct ntmm_try *block)
{
	struct ntmm_place here;

	block->visitor = &here;
	if (!ntmm_mark(&here))
		ntmm_go_to(&block->start, here.stack);
	block->visitor = NULL;
	return block->answer;
}

__attribute__((noreturn)) static inline void ntmm_try_answer(struct ntmm_try *block, int answer)
{
	block->answer = answer;
	ntmm_go_to(block->visitor, block->visitor->stack);
}

/* The compiler calls this on every way out of the statement, also when it is already unlinked. */
static inline void ntmm_try_end(struct ntmm_try *block)
{
	if (ntmm_innermost_try != block)
		return;
	ntmm_innermost_try = block->outer;
	if (block->has_finally)
		ntmm_try_visit(block);
}

/* Returns TRUE to continue execution, FALSE if no filter wants the exception, or not at all. */
static inline BOOL ntmm_dispatch(PEXCEPTION_RECORD record)
{
	EXCEPTION_POINTERS exception = { record, NULL };

	for (struct ntmm_try *block = ntmm_innermost_try; block; block = block->outer) {
		int answer;

		if (block->has_finally || block->visitor)
			continue;
		block->code = record->ExceptionCode;
		block->exception = &exception;
		answer = ntmm_try_visit(block);
		if (answer < 0)
			return TRUE;
		if (answer > 0) {
			while (ntmm_innermost_try != block->outer)
				ntmm_try_end(ntmm_innermost_try);
			ntmm_go_to(&block->start, block->start.stack);
		}
	}
	return FALSE;
}

__attribute__((noinline, unused)) static void RaiseException(DWORD Code, DWORD Flags, DWORD Count,
							     const ULONG_PTR *Arguments)
{
	EXCEPTION_RECORD record = { Code, Flags & EXCEPTION_NONCONTINUABLE, NULL,
				    __builtin_return_address(0) };
	EXCEPTION_RECORD refusal = { EXCEPTION_NONCONTINUABLE_EXCEPTION, EXCEPTION_NONCONTINUABLE,
				     &record, record.ExceptionAddress };

	for (DWORD i = 0; Arguments && i < Count && i < EXCEPTION_MAXIMUM_PARAMETERS; i++)
		record.ExceptionInformation[record.NumberParameters++] = Arguments[i];
	if (ntmm_dispatch(&record)) {
		if (!record.ExceptionFlags)
			return;
		ntmm_dispatch(&refusal);
	}
	fprintf(stderr, "the exception %#x was not handled\n", Code);
	abort();
}

/* Whether this is hlt, cli, sti, in, out, or an access to a control register or an MSR. */
static inline BOOL ntmm_is_privileged(const BYTE *code)
{
	while (*code == 0x66 || *code == 0xf3 || *code >> 4 == 4)
		code++;
	if (*code == 0x0f)
		return code[1] >> 2 == 0x20 >> 2 || code[1] == 0x30 || code[1] == 0x32;
	return *code == 0xf4 || *code >> 1 == 0xfa >> 1 || (*code & 0xf4) == 0xe4 ||
	       *code >> 2 == 0x6c >> 2;
}

/* The record's code stays 0 for a signal that stands for no exception. */
static inline void ntmm_describe_fault(PEXCEPTION_RECORD record, siginfo_t *info, greg_t *registers)
{
	BYTE *code = (BYTE *)registers[REG_RIP];
	/* An address that no page can have, or a forbidden instruction, is no page fault. */
	BOOL is_page_fault = info->si_code != SI_KERNEL;

	record->ExceptionAddress = code;
	if (info->si_signo == SIGILL) {
		record->ExceptionCode = EXCEPTION_ILLEGAL_INSTRUCTION;
	} else if (info->si_signo == SIGFPE) {
		if (info->si_code == FPE_INTDIV)
			record->ExceptionCode = EXCEPTION_INT_DIVIDE_BY_ZERO;
	} else if (info->si_signo == SIGTRAP) {
		record->ExceptionCode = EXCEPTION_BREAKPOINT;
		record->ExceptionAddress = code - 1;
	} else if (!is_page_fault && ntmm_is_privileged(code)) {
		record->ExceptionCode = EXCEPTION_PRIV_INSTRUCTION;
	} else {
		/* A mapping that its driver has taken back gives SIGBUS, and on Windows is gone. */
		record->ExceptionCode = EXCEPTION_ACCESS_VIOLATION;
		record->NumberParameters = 2;
		if (is_page_fault)
			record->ExceptionInformation[0] =
				registers[REG_ERR] & 0x10 ? 8 : registers[REG_ERR] >> 1 & 1;
		record->ExceptionInformation[1] = is_page_fault ? (ULONG_PTR)info->si_addr : ~0ULL;
	}
}

/* A fault that no filter wants happens again, under the action that the signal had before. */
static inline void ntmm_on_fault(int signal, siginfo_t *info, void *context)
{
	EXCEPTION_RECORD record = { 0 };
	BOOL was_sent = info->si_code <= 0;

	if (!was_sent)
		ntmm_describe_fault(&record, info, ((ucontext_t *)context)->uc_mcontext.gregs);
	if (record.ExceptionCode && ntmm_dispatch(&record))
		return;
	sigaction(signal, &ntmm_earlier_actions[signal], NULL);
	if (was_sent || signal == SIGTRAP)
		raise(signal);
}

static inline void ntmm_catch_faults(void)
{
	static const int signals[] = { SIGILL, SIGTRAP, SIGBUS, SIGFPE, SIGSEGV };
	struct sigaction action = {};

	action.sa_sigaction = ntmm_on_fault;
	action.sa_flags = SA_SIGINFO | SA_NODEFER;
	for (size_t i = 0; i < ARRAYSIZE(signals); i++)
		sigaction(signals[i], &action, &ntmm_earlier_actions[signals[i]]);
}

static inline void ntmm_try_begin(struct ntmm_try *block, BOOL has_finally)
{
	if (!has_finally)
		pthread_once(&ntmm_faults_once, ntmm_catch_faults);
	block->has_finally = has_finally;
	block->outer = ntmm_innermost_try;
	ntmm_innermost_try = block;
}

#define DebugBreak __builtin_debugtrap

#endif
