# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Lowering __try onto the module's frames.

A function with a __try has one frame, its guard.  Each call in a __try goes through the module,
which saves the registers there.  If an exception lands, the call seems to return, and the guard
says so.  The function then has nothing but calls and branches, and is optimised like any other.

Each __except has a scope, which is constant data that names its filter and the next scope out.  The
module runs those while the stack is still whole.  nt/seh/compiler.h has the details.
"""

from collections import defaultdict
from typing import Optional, Union

from . import accesses, calls, faults, handlers
from .accesses import Helpers
from .instructions import PADS, Instruction, Operand
from .ir import Block, Code, Function, Module, suffixed

PREPARE, CALL = "@ntmm_call_prepare", "@ntmm_call"
RUNTIME = [
    f"void {PREPARE}(ptr, ptr, ptr)",
    # A thunk takes whatever it is given, so the optimiser leaves its calls' types alone.
    f'void {CALL}() "thunk"',
    "zeroext i1 @ntmm_call_finish(ptr)",
    "void @ntmm_guard_resume(i64) cold",
]
# struct ntmm_guard, and the words of it that a driver's code uses.
GUARD, GUARD_WORDS = "%the-guard", 16
LOCALS, ARGUMENTS, OUTCOME = "%guard-locals", "%guard-arguments", "%guard-outcome"
MEMBERS = {LOCALS: 12, ARGUMENTS: 14, OUTCOME: 15}
RESUME = "%resume-unwinding"
RARELY = '!{!"branch_weights", i32 1, i32 2000}'


def may_raise(module: Module) -> set[str]:
    """All but the functions that touch only variables, and call only such functions."""
    callers = defaultdict(list)
    raising = [name for name, function in module.functions.items() if not function.blocks]
    for function in module.definitions():
        origins = function.origins()
        # Another file's definition may take the place of a weak one.
        is_safe = function.linkage != "weak"
        for instruction in function.instructions():
            if instruction.calls_code:
                callers[instruction.callee].append(function.name)
                is_safe &= instruction.callee in module.functions
            for at in accesses.address_positions(instruction) if is_safe else ():
                is_safe &= faults.is_variable(instruction.operands[at].value, origins)
        raising += [function.name] * (not is_safe)
    found = set()
    for name in raising:
        if name not in found:
            found.add(name)
            raising += callers[name]
    return found


class Lowering:
    """Of one function."""

    def __init__(self, module: Module, function: Function, helpers: Helpers, harmless: set[str]):
        self.module = module
        self.function = function
        self.helpers = helpers
        self.harmless = harmless
        self.rarely = f", !prof {module.node(RARELY)}"
        # Where an exception goes after each landing block, or nothing for the caller.
        self.next: dict[str, str] = {}
        # The filter and the handler's number of each __except, by its landing block.
        self.filters: dict[str, tuple[str, int]] = {}
        self.numbers: dict[Instruction, int] = {}
        self.scopes = {"": "null"}

    def read_landings(self) -> None:
        blocks = {block.name: block for block in self.function.blocks}
        pads = {one.result: b.name for b in blocks.values() for one in b.code if one.opcode in PADS}
        for name, block in blocks.items():
            last = block.code[-1]
            if last.opcode == "cleanupret":
                self.next[pads[last.operands[0].value]] = last.unwind
            elif last.opcode == "catchswitch":
                pad = blocks[last.labels()[0]].code[0]
                if len(last.labels()) != 1 or len(pad.operands) != 2:
                    raise self.module.refuse(pad.place, "a kernel has no C++ exceptions")
                self.next[name] = last.unwind
                self.numbers[last] = len(self.numbers) + 1
                self.filters[name] = (pad.operands[1].value, self.numbers[last])

    def scope(self, landing: str) -> str:
        """The innermost one that an exception meets from a landing block on."""
        if landing not in self.scopes:
            name = outer = self.scope(self.next.get(landing, ""))
            if landing in self.filters:
                asked, number = self.filters[landing]
                name = suffixed(self.function.name, f".scope.{number}")
                members = f"{{ ptr {asked}, ptr {outer}, i32 {number} }}"
                self.module.add(f"{name} = private constant {{ ptr, ptr, i32 }} {members}")
            self.scopes[landing] = name
        return self.scopes[landing]

    def invoke(self, call: Instruction) -> Code:
        call.opcode, call.trailer = "call", ""
        if call.callee in self.harmless or not call.calls_code:
            return [call, f"br label {call.normal}"]
        scope, raised = self.scope(call.unwind), self.function.fresh("raised")
        branch = f"br i1 {raised}, label {call.unwind}, label {call.normal}{self.rarely}"
        code: list[Union[Instruction, str]] = []
        if call.callee in self.helpers.by_name:
            call.operands += [Operand("ptr", GUARD), Operand("ptr", scope)]
            value, call.result = call.result, self.function.fresh("pair") if call.result else raised
            if value:
                pair = Operand(call.type, call.result)
                code.append(Instruction(value, "extractvalue", [pair], trailer=", 0"))
                code.append(Instruction(raised, "extractvalue", [pair], trailer=", 1"))
            return [call, *code, branch]

        arrays = [at for at, one in enumerate(call.operands) if one.attributes == calls.IN_R10]
        for at in arrays:
            code.append(f"store {call.operands[at].bare()}, ptr {ARGUMENTS}")
            call.operands[at] = Operand("ptr", GUARD, calls.IN_R10)
        if not arrays:
            calls.pass_in_r10(call, GUARD)
        prepared = [Operand("ptr", value) for value in (GUARD, scope, call.callee)]
        code.append(Instruction("", "call", prepared, "void", callee=PREPARE))
        call.callee = CALL
        return [*code, call, f"{raised} = call zeroext i1 @ntmm_call_finish(ptr {GUARD})", branch]

    def rewrite(self, instruction: Instruction) -> Optional[Code]:
        onward = instruction.unwind or RESUME
        if instruction.opcode == "invoke":
            return self.invoke(instruction)
        if instruction.opcode == "catchswitch":
            own, handler = self.function.fresh("land"), instruction.labels()[0]
            return [
                f"{own} = load i64, ptr {OUTCOME}",
                f"{own}.handler = lshr i64 {own}, 32",
                f"{own}.here = icmp eq i64 {own}.handler, {self.numbers[instruction] + 1}",
                f"br i1 {own}.here, label {handler}, label {onward}",
            ]
        if instruction.opcode in ("cleanupret", "catchret"):
            return [f"br label {instruction.normal or onward}"]
        if instruction.callee == "@llvm.eh.exceptioncode":
            return [f"{instruction.result} = load i32, ptr {OUTCOME}"]
        return [] if instruction.opcode in PADS else None

    def lower(self) -> None:
        self.read_landings()
        self.function.expand(self.rewrite)
        self.function.prepend(
            f"{GUARD} = alloca [{GUARD_WORDS} x i64], align 8",
            *(f"{name} = getelementptr i64, ptr {GUARD}, i64 {at}" for name, at in MEMBERS.items()),
        )
        if self.filters:
            code = self.function.blocks[0].code
            at = next(at for at, one in enumerate(code) if one.result == handlers.TABLE)
            code.insert(at + 1, Instruction.parse(f"store ptr {handlers.TABLE}, ptr {LOCALS}"))
        lines = [
            f"{RESUME}.outcome = load i64, ptr {OUTCOME}",
            f"call void @ntmm_guard_resume(i64 {RESUME}.outcome)",
            "unreachable",
        ]
        self.function.blocks.append(Block(RESUME, list(map(Instruction.parse, lines))))


def lower(module: Module, helpers: Helpers) -> None:
    functions = [function for function in module.definitions() if "personality" in function.tail]
    harmless = module.functions.keys() - may_raise(module) if functions else set()
    handlers.share_locals(module)
    for function in functions:
        function.take_from_tail("personality", 2)
        Lowering(module, function, helpers, harmless).lower()
    module.declare(*RUNTIME)
