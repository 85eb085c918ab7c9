// SPDX-License-Identifier: GPL-2.0
/* What each routine's pointers are.  scripts/routines takes that from the prototypes. */
#include "core/arch/arch.h"
#include "nt/seh/seh.h"
#include "gates.h"
#include "routine_lists.h"

#define REGISTER_ARGUMENTS 6

/* The bits of a register that an argument of this type fills. */
#define NTMM_BITS_OF(type) (U64_MAX >> (64 - BITS_PER_TYPE(type)))

#define DECLARE_RELAY(name, symbol) void ntmm_relay_to_##name(void);
NTMM_RELAYED(DECLARE_RELAY)

#define GATE(number, routine, kind, count, target)					\
	{ #routine, (void *)target, .result_kind = NTMM_RESULT_##kind,			\
	  .argument_count = (count) + BUILD_BUG_ON_ZERO((count) > NTMM_MOST_ARGUMENTS),	\
	  .pointers = (const struct ntmm_pointer[]){
#define POINTER(position, name, shape, optional, written, unit, other, mask, undo)	\
		{ #name, (void *)undo, mask, unit, position, other, NTMM_TO_##shape,	\
		  optional, written },
#define END_GATE(number, routine) {} } },

static const struct ntmm_gate gates[] = { NTMM_GATES(GATE, POINTER, END_GATE) };

/* gates_entry.S follows these members. */
static_assert(offsetof(UNICODE_STRING, Buffer) == 8 && offsetof(RTL_BITMAP, Buffer) == 8);
static_assert(offsetof(OBJECT_ATTRIBUTES, ObjectName) == 16);

/*
 * Gather the arguments of a call that gate @number has stopped, and make it.  @stack has the
 * driver's return address, and then the arguments that are not in @registers.
 */
u64 ntmm_gate_stopped(unsigned int number, const u64 *registers, const u64 *stack)
{
	u64 arguments[NTMM_MOST_ARGUMENTS];

	for (int i = 0; i < gates[number].argument_count; i++)
		arguments[i] = i < REGISTER_ARGUMENTS ? registers[i] :
							stack[1 + i - REGISTER_ARGUMENTS];
	return ntmm_gate_pass(&gates[number], arguments, stack[0]);
}
