# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Turning the faults that a __try expects into calls that raise.

Linux lets no module handle a fault.  So an access that a __try may cover first tests its
address: one in the kernel's half is made as written, and any other by the module.  If the
module finds no handler, the access is made as written after all, and oopses where it stands.
"""

import re
from typing import Optional

from .ir import Call, Function, Instruction, Module, globals_in, split, typed
from .text import TRY_MARKER

RUNTIME = [
    "i1 @ntmm_guarded_copy(ptr, ptr, i64)",
    "i1 @ntmm_guarded_fill(ptr, i64, i64)",
    "i1 @ntmm_guarded_atomic(ptr, i64, i64, ptr)",
    "void @ntmm_guarded_fault(i32)",
]
# In the order of enum ntmm_atomic.
ATOMICS = ["cmpxchg", "xchg", "add", "sub", "and", "or", "xor"]
STATUS_INTEGER_DIVIDE_BY_ZERO = 0xC0000094
STATUS_INTEGER_OVERFLOW = 0xC0000095


def take_markers(module: Module, function: Function) -> dict[str, str]:
    """Return the landing block of each __try, by its source block."""
    landings = {}
    for instruction, call in function.calls():
        if call.callee == "@" + TRY_MARKER:
            scope = next(module.scopes(instruction), None)
            if not scope or not call.unwind:
                raise module.refuse(function.tail, "this __try has no debug information")
            landings[scope] = call.unwind
            function.replace(
                instruction, [f"{instruction.result} = add i32 1, 0", f"br label %{call.normal}"]
            )
    return landings


class Rewriter:
    """Of one function."""

    def __init__(self, function: Function):
        self.function = function
        self.buffers: dict[str, str] = {}
        self.origins = {i.result: i for i in function.instructions() if i.result}

    def is_kernel(self, pointer: str) -> bool:
        """Whether a pointer is plainly to a variable."""
        while origin := self.origins.get(pointer):
            if origin.opcode != "getelementptr":
                return origin.opcode == "alloca" or "@llvm.localrecover" in origin.text
            pointer = typed(split(origin.text)[0][1])[1]
        return bool(globals_in(pointer))

    def buffer(self, kind: str) -> str:
        if kind not in self.buffers:
            self.buffers[kind] = self.function.local("value", kind)
        return self.buffers[kind]

    def call(self, result: str, text: str, landing: str) -> list[str]:
        if not landing:
            return [f"{result}call {text}"]
        back = self.function.fresh("back")
        return [f"{result}invoke {text} to label %{back} unwind label %{landing}", f"{back}:"]

    def divert(
        self,
        access: Instruction,
        pointers: list[str],
        landing: str,
        helper: str,
        before: list[str],
        after: list[str],
        kind: str = "",
    ) -> None:
        """In the lines given, "%$" starts a name of this access's own; "%$got" is the result."""
        pointers = [pointer for pointer in pointers if not self.is_kernel(pointer)]
        if not pointers:
            return
        own = self.function.fresh("access") + "."
        lines = []
        for at, pointer in enumerate(pointers):
            passed = "plain" if pointer is pointers[-1] else f"next{at}"
            lines += [
                f"%$kernel{at} = icmp slt ptr {pointer}, null",
                f"br i1 %$kernel{at}, label %${passed}, label %$user",
                *([f"{own}{passed}:"] * (passed != "plain")),
            ]
        lines += [
            f"{own}user:",
            *before,
            *self.call("%$made = ", f"i1 @ntmm_guarded_{helper}", landing),
            "br i1 %$made, label %$fetch, label %$plain",
            f"{own}fetch:",
            *after,
            "br label %$done",
            f"{own}plain:",
            str(Instruction("%$direct" * bool(kind), access.text, access.metadata)),
            "br label %$done",
            f"{own}done:",
        ]
        if kind:
            lines.append(f"{access.result} = phi {kind} [ %$got, %$fetch ], [ %$direct, %$plain ]")
        self.function.replace(access, [line.replace("%$", "%" + own) for line in lines])

    def load_or_store(self, access: Instruction, landing: str) -> None:
        operands = split(re.sub(r"^\w+ (atomic )?(volatile )?", "", access.text))[0]
        address = re.sub(
            r"( syncscope\S+)? (unordered|monotonic|acquire|release|seq_cst)$", "", operands[1]
        )
        if "addrspace" in address:
            return
        pointer = typed(address)[1]
        if self.is_kernel(pointer):
            return
        if access.opcode == "load":
            kind, buffer = operands[0], self.buffer(operands[0])
            helper = f"copy(ptr {buffer}, ptr {pointer}, i64 %$size)"
            fetch = [f"%$got = load {kind}, ptr {buffer}"]
            self.divert(access, [pointer], landing, helper, size_of(kind), fetch, kind)
        else:
            kind = typed(operands[0])[0]
            buffer = self.buffer(kind)
            helper = f"copy(ptr {pointer}, ptr {buffer}, i64 %$size)"
            give = [*size_of(kind), f"store {operands[0]}, ptr {buffer}"]
            self.divert(access, [pointer], landing, helper, give, [])

    def atomic(self, access: Instruction, landing: str) -> bool:
        match = re.match(
            r"(?:cmpxchg(?: weak)?|atomicrmw)(?: volatile)? (?:(\w+) )?(?=ptr)", access.text
        )
        operation = (match[1] or "cmpxchg") if match else ""
        if not match or operation not in ATOMICS:
            return False
        operands = split(
            re.sub(r"( (monotonic|acquire|release|acq_rel|seq_cst))+,", ",", access.text),
            match.end(),
        )[0]
        pointer, (kind, value) = typed(operands[0])[1], typed(operands[1])
        # The operand, or the value expected and then the new one; the first becomes the old value.
        buffer = self.buffer("[4 x i64]")
        give = [*size_of(kind), f"store {kind} {value}, ptr {buffer}"]
        fetch = [f"%$got = load {kind}, ptr {buffer}"]
        if operation == "cmpxchg":
            pair = f"{{ {kind}, i1 }}"
            give += [
                f"%$new = getelementptr i64, ptr {buffer}, i64 2",
                f"store {operands[2]}, ptr %$new",
            ]
            fetch = [
                f"%$old = load {kind}, ptr {buffer}",
                f"%$same = icmp eq {kind} %$old, {value}",
                f"%$half = insertvalue {pair} poison, {kind} %$old, 0",
                f"%$got = insertvalue {pair} %$half, i1 %$same, 1",
            ]
            kind = pair
        helper = f"atomic(ptr {pointer}, i64 %$size, i64 {ATOMICS.index(operation)}, ptr {buffer})"
        self.divert(access, [pointer], landing, helper, give, fetch, kind)
        return True

    def block_move(self, access: Instruction, call: Call, landing: str) -> None:
        to, source, length = (typed(argument)[1] for argument in call.arguments[:3])
        if call.callee.startswith("@llvm.memset"):
            helper = f"fill(ptr {to}, i64 %$byte, i64 {length})"
            self.divert(access, [to], landing, helper, [f"%$byte = zext i8 {source} to i64"], [])
        else:
            helper = f"copy(ptr {to}, ptr {source}, i64 {length})"
            self.divert(access, list(dict.fromkeys([to, source])), landing, helper, [], [])

    def division(self, division: Instruction, landing: str) -> None:
        left, divisor = split(re.sub(r"^\w+ (exact )?", "", division.text))[0]
        kind, dividend = typed(left)
        if re.fullmatch(r"[1-9]\d*", divisor):
            return
        own = self.function.fresh("division") + "."
        signed = "true" if division.opcode[0] == "s" else "false"
        lines = [
            f"%$zero = icmp eq {kind} {divisor}, 0",
            f"%$minus = icmp eq {kind} {divisor}, -1",
            f"%$least = icmp eq {kind} {dividend}, {-(1 << int(kind[1:]) - 1)}",
            "%$both = and i1 %$minus, %$least",
            f"%$overflow = and i1 %$both, {signed}",
            "%$bad = or i1 %$zero, %$overflow",
            "br i1 %$bad, label %$fault, label %$fine",
            f"{own}fault:",
            f"%$status = select i1 %$zero, i32 {STATUS_INTEGER_DIVIDE_BY_ZERO}, "
            f"i32 {STATUS_INTEGER_OVERFLOW}",
            *self.call("", "void @ntmm_guarded_fault(i32 %$status)", landing),
            "unreachable",
            f"{own}fine:",
            str(division),
        ]
        self.function.replace(division, [line.replace("%$", "%" + own) for line in lines])

    def cover(self, module: Module, instruction: Instruction, landing: str) -> None:
        if instruction.opcode in ("load", "store"):
            self.load_or_store(instruction, landing)
        elif instruction.opcode in ("cmpxchg", "atomicrmw"):
            if not self.atomic(instruction, landing):
                raise module.refuse(str(instruction), "a __try cannot cover this atomic operation")
        elif instruction.opcode in ("udiv", "sdiv", "urem", "srem"):
            self.division(instruction, landing)
        elif (call := Call.parse(instruction)) and call.callee.startswith("@llvm.mem"):
            self.block_move(instruction, call, landing)


def size_of(kind: str) -> list[str]:
    return [f"%$end = getelementptr {kind}, ptr null, i64 1", "%$size = ptrtoint ptr %$end to i64"]


def reachable(module: Module, roots: list[Instruction]) -> set[str]:
    """The functions of this file that the instructions may call."""
    pointed_to = {name for line in module.lines if line[0] == "@" for name in globals_in(line)}
    for function in module.definitions():
        for instruction in function.instructions():
            call = Call.parse(instruction)
            pointed_to.update(globals_in(" ".join(call.arguments) if call else instruction.text))

    found: set[str] = set()
    pending = list(roots)
    for instruction in pending:
        names = set(globals_in(instruction.text))
        call = Call.parse(instruction)
        if call and call.callee.startswith("%"):
            names |= pointed_to
        if call and call.callee in ("@llvm.localrecover", "@llvm.eh.recoverfp"):
            continue
        for name in names & module.functions.keys() - found:
            found.add(name)
            pending += module.functions[name].instructions()
    return found


def cover(module: Module, everything: bool) -> None:
    landing_of: dict[int, Optional[str]] = {}
    covered = []
    for function in module.definitions():
        landings = take_markers(module, function)
        for instruction in function.instructions() if landings else []:
            inner = next((landings[s] for s in module.scopes(instruction) if s in landings), None)
            if inner:
                landing_of[id(instruction)] = inner
                covered.append(instruction)

    called = reachable(module, covered)
    for function in module.definitions():
        whole = everything or function.name in called
        rewriter = Rewriter(function)
        for instruction in list(function.instructions()):
            if whole or id(instruction) in landing_of:
                rewriter.cover(module, instruction, landing_of.get(id(instruction)) or "")
    for line in RUNTIME:
        module.declare(line)
