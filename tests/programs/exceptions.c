// SPDX-License-Identifier: GPL-2.0
/* __try.  This file is built as C, and again as C++. */
#include "expect.h"

static char Trail[32];

static int Note(char Step, int Result)
{
	Trail[strlen(Trail)] = Step;
	return Result;
}

static int LeaveBy(char Way)
{
	int Result = 1;

	for (int Round = 0; Round < 1; Round++) {
		__try {
			if (Way == 'r')
				return Result;
			if (Way == 'g')
				goto Out;
			if (Way == 'b')
				break;
			if (Way == 'c')
				continue;
			if (Way == 'l')
				__leave;
			Note('.', 0);
		} __finally {
			while (++Result)
				if (Result == 5)
					break;
			Note(AbnormalTermination() ? toupper(Way) : Way, 0);
		}
		Result += 10;
	}
	Result += 100;
Out:
	return Result;
}

static void finally_runs_on_every_way_out(void)
{
	EXPECT(LeaveBy('r') == 1 && LeaveBy('g') == 5 && LeaveBy('b') == 105);
	EXPECT(LeaveBy('c') == 105 && LeaveBy('l') == 115 && LeaveBy('e') == 115);
	EXPECT(!strcmp(Trail, "RGBCl.e"));
}

static void RaiseInside(void)
{
	__declspec(align(64)) char Local[64] = "f";
	ULONG_PTR Argument = 42;

	__try {
		__try {
			RaiseException(0xE0000001, 0, 1, &Argument);
		} __except (Note('1', EXCEPTION_CONTINUE_SEARCH)) {
			Note('!', 0);
		}
	} __finally {
		Note(AbnormalTermination() ? Local[0] : '!', 0);
	}
}

static void filters_run_before_finally_blocks(void)
{
	EXCEPTION_RECORD Record;

	__try {
		RaiseInside();
	} __except (Record = *GetExceptionInformation()->ExceptionRecord, Note('2', 1)) {
		Note(GetExceptionCode() == 0xE0000001 ? 'h' : '!', 0);
	}
	EXPECT(!strcmp(Trail, "12fh"));
	EXPECT(Record.NumberParameters == 1 && Record.ExceptionInformation[0] == 42);
}

static DWORD CodeOf(char Fault)
{
	volatile int Zero = 0;

	__try {
		if (Fault == 'd')
			return 7 / Zero;
		if (Fault == 'b')
			DebugBreak();
		if (Fault == 'i')
			__builtin_trap();
		if (Fault == 'p')
			__asm__("hlt");
		return *(int *)(Fault == 'n' ? 1ULL << 63 : 0);
	} __except (EXCEPTION_EXECUTE_HANDLER) {
		return GetExceptionCode();
	}
}

static void faults_are_exceptions(void)
{
	for (int Round = 0; Round < 1000; Round++)
		EXPECT(CodeOf('0') == EXCEPTION_ACCESS_VIOLATION);
	EXPECT(CodeOf('n') == EXCEPTION_ACCESS_VIOLATION && CodeOf('b') == EXCEPTION_BREAKPOINT);
	EXPECT(CodeOf('d') == EXCEPTION_INT_DIVIDE_BY_ZERO);
	EXPECT(CodeOf('i') == EXCEPTION_ILLEGAL_INSTRUCTION);
	EXPECT(CodeOf('p') == EXCEPTION_PRIV_INSTRUCTION);
}

static int Commit(PEXCEPTION_POINTERS Exception)
{
	ULONG_PTR *Details = Exception->ExceptionRecord->ExceptionInformation;

	EXPECT(VirtualAlloc((PVOID)Details[1], 1, MEM_COMMIT, PAGE_READWRITE));
	return Note(Details[0] ? 'w' : 'r', EXCEPTION_CONTINUE_EXECUTION);
}

static void a_filter_can_continue_execution(void)
{
	char *Pages = (char *)VirtualAlloc(NULL, 8192, MEM_RESERVE, PAGE_NOACCESS);

	__try {
		Pages[4096] = Pages[0] + 3;
	} __except (Commit(GetExceptionInformation())) {
		Note('!', 0);
	}
	__try {
		RaiseException(1, 0, 0, NULL);
		Note('c', 0);
		RaiseException(1, EXCEPTION_NONCONTINUABLE, 0, NULL);
	} __except (GetExceptionCode() == 1 ? EXCEPTION_CONTINUE_EXECUTION : 1) {
		Note(GetExceptionCode() == EXCEPTION_NONCONTINUABLE_EXCEPTION ? 'n' : '!', 0);
	}
	EXPECT(Pages[4096] == 3 && !strcmp(Trail, "rwcn"));
}

static void a_handler_and_a_finally_block_can_raise(void)
{
	__try {
		__try {
			__try {
				RaiseException(1, 0, 0, NULL);
			} __except (Note('1', 1)) {
				RaiseException(2, 0, 0, NULL);
			}
		} __finally {
			RaiseException(3, 0, 0, NULL);
		}
	} __except (Note('0' + GetExceptionCode(), 1)) {
		Note('0' + GetExceptionCode(), 0);
	}
	EXPECT(!strcmp(Trail, "1233"));
}

static DWORD WINAPI FaultAndExit(LPVOID Unused)
{
	__try {
		ExitThread(CodeOf('0'));
	} __finally {
		Note('!', 0);
	}
	return 0;
}

static void each_thread_has_its_own_handlers(void)
{
	DWORD Code;

	__try {
		HANDLE Thread = CreateThread(NULL, 0, FaultAndExit, NULL, 0, NULL);

		EXPECT(!WaitForSingleObject(Thread, INFINITE) && GetExitCodeThread(Thread, &Code));
	} __except (Note('!', 1)) {
	}
	Sleep(50);
	EXPECT(Code == EXCEPTION_ACCESS_VIOLATION && !*Trail);
}

static void FaultUnwanted(void)
{
	__try {
		*(volatile int *)8 = 1;
	} __except (EXCEPTION_CONTINUE_SEARCH) {
	}
}

static void an_unhandled_exception_ends_the_program(void)
{
	EXPECT(SignalFrom(FaultUnwanted) == SIGSEGV && SignalFrom(RaiseInside) == SIGABRT);
}

static void a_heap_can_raise(void)
{
	__try {
		HeapAlloc(HeapCreate(HEAP_GENERATE_EXCEPTIONS, 0, 4096), 0, 8192);
	} __except (GetExceptionCode() == STATUS_NO_MEMORY) {
		Note('h', 0);
	}
	EXPECT(*Trail == 'h');
}

TESTS(
	TEST(finally_runs_on_every_way_out),
	TEST(filters_run_before_finally_blocks),
	TEST(faults_are_exceptions),
	TEST(a_filter_can_continue_execution),
	TEST(a_handler_and_a_finally_block_can_raise),
	TEST(each_thread_has_its_own_handlers),
	TEST(an_unhandled_exception_ends_the_program),
	TEST(a_heap_can_raise))
