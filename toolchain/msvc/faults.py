# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Turning what would fault into what raises, as far as that comes before the optimiser.

That is each division, call through a pointer and _alloca(), which first test their operands, and
each access in the block of a __try, which becomes a call that may go to its handler.  cover.py sees
to all other accesses afterwards.
"""

from functools import cache, partial
from typing import Optional, Union

from . import accesses
from .accesses import Helpers
from .instructions import Instruction, Operand
from .ir import Code, Function, Module, globals_in
from .text import TRY_MARKER

RUNTIME = [
    "void @ntmm_guarded_fault(i32) cold",
    "void @ntmm_guarded_bad_call(ptr) cold",
    "void @llvm.trap()",
    "i64 @IoGetRemainingStackSize()",
]
STATUS_INTEGER_DIVIDE_BY_ZERO = 0xC0000094
STATUS_INTEGER_OVERFLOW = 0xC0000095
STATUS_STACK_OVERFLOW = 0xC00000FD
DIVISIONS = ("udiv", "sdiv", "urem", "srem")
# What an _alloca() must leave of the stack, for the state that the module keeps at its end.
STACK_MARGIN = 512


def take_markers(module: Module, function: Function) -> dict[str, str]:
    """Return the landing block of each __try, by its source block."""
    landings = {}

    def take(call: Instruction) -> Optional[Code]:
        if call.callee != "@" + TRY_MARKER:
            return None
        if not call.place or not call.unwind:
            raise module.refuse(function.place, "this __try has no debug information")
        scope = module.field(call.place, "scope")
        while module.metadata[scope].startswith("!DILexicalBlockFile("):
            scope = module.field(scope, "scope")
        landings[scope] = call.unwind
        return [f"{call.result} = add i32 1, 0", f"br label {call.normal}"]

    function.expand(take)
    return landings


def is_variable(pointer: str, origins: dict[str, Instruction]) -> bool:
    """Whether a pointer is plainly into a local or a global variable."""
    while origin := origins.get(pointer):
        if origin.opcode != "getelementptr":
            return origin.opcode == "alloca" or origin.intrinsic == "localrecover"
        pointer = origin.operands[0].value
    return bool(globals_in(pointer))


class Rewriter:
    """Of one function."""

    def __init__(self, module: Module, function: Function, helpers: Helpers, is_uml: bool):
        self.module = module
        self.function = function
        self.helpers = helpers
        self.is_uml = is_uml
        self.landings = take_markers(module, function) if "personality" in function.tail else {}
        self.origins = function.origins()
        self.around = cache(self.find_landing)

    def find_landing(self, node: str) -> str:
        """Where an exception goes from a place or a source block, if that is in a __try."""
        if node in self.landings or not node:
            return self.landings.get(node, "")
        return self.around(self.module.field(node, "scope"))

    def landing(self, instruction: Instruction) -> str:
        return instruction.unwind or (self.around(instruction.place) if self.landings else "")

    def may_land(self, call: Instruction, landing: str) -> list[Union[Instruction, str]]:
        if not landing:
            return [call]
        call.opcode, call.normal, call.unwind = "invoke", self.function.fresh("back"), landing
        return [call, f"{call.normal}:"]

    def unless(self, instruction: Instruction, test: list[str], raising: str) -> Code:
        """Run @raising first if the @test gives "%$bad".  "%$" starts a name of the test's own."""
        own = self.function.fresh("test") + "."
        fault = Instruction.parse(raising.replace("%$", own))
        return [
            *(line.replace("%$", own) for line in test),
            f"br i1 {own}bad, label {own}fault, label {own}fine",
            f"{own}fault:",
            *self.may_land(fault, self.landing(instruction)),
            # The module returns only if nothing handles the exception.
            "call void @llvm.trap()",
            "unreachable",
            f"{own}fine:",
            instruction,
        ]

    def division(self, division: Instruction) -> Optional[Code]:
        dividend, divisor = division.operands
        if divisor.value.isdigit() and divisor.value != "0":
            return None
        if not dividend.type[1:].isdigit():
            raise self.module.refuse(division.place, "vectors cannot be divided; use integers")
        test = [
            f"%$zero = icmp eq {divisor}, 0",
            f"%$minus = icmp eq {divisor}, -1",
            f"%$least = icmp eq {dividend}, {-(1 << int(dividend.type[1:]) - 1)}",
            "%$both = and i1 %$minus, %$least",
            f"%$overflow = and i1 %$both, {'true' if division.opcode[0] == 's' else 'false'}",
            "%$bad = or i1 %$zero, %$overflow",
            f"%$status = select i1 %$zero, i32 {STATUS_INTEGER_DIVIDE_BY_ZERO}, "
            f"i32 {STATUS_INTEGER_OVERFLOW}",
        ]
        return self.unless(division, test, "call void @ntmm_guarded_fault(i32 %$status)")

    def call_through_pointer(self, call: Instruction) -> Code:
        test = [f"%$bad = icmp {'eq' if self.is_uml else 'sge'} ptr {call.callee}, null"]
        return self.unless(call, test, f"call void @ntmm_guarded_bad_call(ptr {call.callee})")

    def dynamic_alloca(self, alloca: Instruction) -> Code:
        test = [
            "%$left = call i64 @IoGetRemainingStackSize()",
            f"%$end = getelementptr {alloca.type}, ptr null, {alloca.operands[0]}",
            "%$size = ptrtoint ptr %$end to i64",
            f"%$room = sub i64 %$left, {STACK_MARGIN}",
            "%$large = icmp ugt i64 %$size, %$room",
            "%$full = icmp slt i64 %$room, 0",
            "%$bad = or i1 %$large, %$full",
        ]
        raising = f"call void @ntmm_guarded_fault(i32 {STATUS_STACK_OVERFLOW})"
        return self.unless(alloca, test, raising)

    def access(self, access: Instruction, positions: tuple[int, ...]) -> Optional[Code]:
        if all(is_variable(access.operands[at].value, self.origins) for at in positions):
            return None
        landing = self.landing(access)
        if not landing:
            return None
        helper = self.helpers.find(self.module, access, in_try=True)
        if helper.name not in self.module.functions:
            self.module.declare(f"{helper.head()} nounwind")
        call = helper.call(access.result, accesses.variable_operands(access))
        return self.may_land(call, landing)

    def assembly(self, call: Instruction) -> None:
        for operand in call.operands:
            in_memory = any(word.startswith("elementtype(") for word in operand.attributes)
            if in_memory and not is_variable(operand.value, self.origins) and self.landing(call):
                why = "a __try cannot cover an access by assembly code; copy to a local variable"
                raise self.module.refuse(call.place, why)

    def rewrite(self, instruction: Instruction) -> Optional[Code]:
        if positions := accesses.address_positions(instruction):
            return self.access(instruction, positions)
        if instruction.opcode in DIVISIONS:
            return self.division(instruction)
        if instruction.calls_code and not globals_in(instruction.callee):
            return self.call_through_pointer(instruction)
        if instruction.opcode == "alloca" and instruction.operands:
            return self.dynamic_alloca(instruction)
        if instruction.is_asm:
            self.assembly(instruction)
        return None


def widen_addresses(module: Module) -> None:
    """An access or a call through a POINTER_32 becomes one through an ordinary pointer."""

    def widen(function: Function, access: Instruction) -> Optional[Code]:
        code: list[Union[Instruction, str]] = []
        for at in accesses.address_positions(access):
            if access.operands[at].type != "ptr":
                wide = function.fresh("address")
                code.append(f"{wide} = addrspacecast {access.operands[at].bare()} to ptr")
                access.operands[at] = Operand("ptr", wide)
        if space := next((flag for flag in access.flags if flag.startswith("addrspace(")), ""):
            wide = function.fresh("address")
            code.append(f"{wide} = addrspacecast ptr {space} {access.callee} to ptr")
            access.callee, access.flags = wide, [flag for flag in access.flags if flag != space]
        elif code and access.callee:
            second, length = (operand.type for operand in access.operands[1:3])
            access.callee = f"@llvm.{access.intrinsic}.p0{'.p0' * (second == 'ptr')}.{length}"
            module.declare(f"void {access.callee}(ptr, {second}, {length}, i1)")
        return [*code, access] if code else None

    for function in module.definitions():
        function.expand(partial(widen, function))


def lower(module: Module, helpers: Helpers, is_uml: bool) -> None:
    """UML's kernel has its addresses in the lower half."""
    for function in module.definitions():
        function.expand(Rewriter(module, function, helpers, is_uml).rewrite)
    module.declare(*RUNTIME)
