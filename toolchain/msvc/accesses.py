# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Accesses to memory, and the helpers that make one at an address which may be a process's.

Linux lets no module handle such a fault.  So a helper tests the address.  It makes an access in
the kernel's half as written, and leaves any other to the module.  If that raises and finds no
handler, the helper makes the access as written after all, and oopses.

A helper keeps all registers, so the code around its call is as it would be without one.
"""

from dataclasses import dataclass

from .instructions import Instruction, Operand
from .ir import Module

RUNTIME = [
    "zeroext i1 @ntmm_access_copy(ptr, ptr, i64, ptr)",
    "zeroext i1 @ntmm_access_fill(ptr, i64, i64, ptr)",
    "zeroext i1 @ntmm_access_atomic(ptr, i64, i64, ptr, ptr)",
    "ptr @llvm.returnaddress(i32)",
]
# In the order of enum ntmm_atomic.
ATOMICS = ["cmpxchg", "xchg", "add", "sub", "and", "or", "xor"]
# The positions of the operands that are addresses.
ADDRESSES = {"load": (0,), "store": (1,), "cmpxchg": (0,), "atomicrmw": (0,)}
BLOCK_ADDRESSES = {"memcpy": (0, 1), "memmove": (0, 1), "memset": (0,)}
SMALL_BLOCK = 64
CONVENTION = "preserve_mostcc"


def address_positions(instruction: Instruction) -> tuple[int, ...]:
    """Nothing, unless the instruction is an access."""
    if instruction.callee:
        return BLOCK_ADDRESSES.get(instruction.intrinsic, ())
    return ADDRESSES.get(instruction.opcode, ())


def variable_operands(access: Instruction) -> list[Operand]:
    """All but the constant that says whether a block's copy is volatile."""
    return [operand.bare() for operand in access.operands[:3]]


def result_type(access: Instruction) -> str:
    if access.opcode == "cmpxchg":
        return f"{{ {access.operands[1].type}, i1 }}"
    if access.opcode == "atomicrmw":
        return access.operands[1].type
    return access.type or "void"


def operation(access: Instruction) -> str:
    return access.flags[-1] if access.opcode == "atomicrmw" else access.intrinsic or access.opcode


def size_of(kind: str) -> str:
    """The bytes that an access reaches.  An integer of 3 bytes has a fourth only in an array."""
    if kind[1:].isdigit():
        return str((int(kind[1:]) + 7) // 8)
    return f"ptrtoint (ptr getelementptr ({kind}, ptr null, i64 1) to i64)"


def through_module(access: Instruction) -> tuple[list[str], str, str, list[str]]:
    """The lines before the module's routine, its name and arguments, and lines that give %got."""
    first, second, third = (*variable_operands(access), None, None)[:3]
    assert first
    if not second:
        arguments = f"ptr %buffer, {first}, i64 {size_of(access.type)}"
        before = [f"%buffer = alloca {access.type}, align 8"]
        return before, "copy", arguments, [f"%got = load {access.type}, ptr %buffer"]
    if access.opcode == "store":
        before = [f"%buffer = alloca {first.type}, align 8", f"store {first}, ptr %buffer"]
        return before, "copy", f"{second}, ptr %buffer, i64 {size_of(first.type)}", []
    if access.intrinsic and third:
        before = [f"%size = {'bitcast' if third.type == 'i64' else 'zext'} {third} to i64"]
        if access.intrinsic == "memset":
            before.append(f"%byte = zext {second} to i64")
            return before, "fill", f"{first}, i64 %byte, i64 %size", []
        return before, "copy", f"{first}, {second}, i64 %size", []

    # The operand, or the value expected and then the new one.  The first becomes the old value.
    before = ["%buffer = alloca [4 x i64], align 16", f"store {second}, ptr %buffer"]
    after = [f"%got = load {second.type}, ptr %buffer"]
    if third:
        before += ["%new = getelementptr i64, ptr %buffer, i64 2", f"store {third}, ptr %new"]
        after = [
            f"%old = load {second.type}, ptr %buffer",
            f"%same = icmp eq {second}, %old",
            f"%half = insertvalue {result_type(access)} poison, {second.type} %old, 0",
            f"%got = insertvalue {result_type(access)} %half, i1 %same, 1",
        ]
    number = ATOMICS.index(operation(access))
    return (
        before,
        "atomic",
        f"{first}, i64 {size_of(second.type)}, i64 {number}, ptr %buffer",
        after,
    )


@dataclass
class Helper:
    """One that is for a __try also takes a guard and a scope, and tells whether it has raised."""

    name: str
    access: Instruction  # whose operands are the helper's parameters
    in_try: bool
    length: str  # of a small block, which is then moved in the same pieces as without a helper

    @property
    def type(self) -> str:
        kind = result_type(self.access)
        if not self.in_try:
            return kind
        return "i1" if kind == "void" else f"{{ {kind}, i1 }}"

    def head(self) -> str:
        guard = ["ptr %guard", "ptr %scope"] * self.in_try
        parameters = ", ".join([*map(str, variable_operands(self.access)), *guard])
        return f"{CONVENTION} {self.type} {self.name}({parameters})"

    def call(self, result: str, operands: list[Operand]) -> Instruction:
        return Instruction(result, "call", operands, self.type, [CONVENTION], callee=self.name)

    def as_written(self, operands: list[Operand], result: str) -> Instruction:
        access = self.access.copy()
        count = len(variable_operands(access))
        access.operands[:count] = (operand.bare() for operand in operands[:count])
        access.result = result if result_type(access) != "void" else ""
        return access

    def unraised(self, value: str, result: str) -> Instruction:
        """Gives what a helper for a __try returns if all is well."""
        if self.type == "i1":
            return Instruction(result, "or", [Operand("i1", "false")] * 2)
        parts = [Operand(self.type, "zeroinitializer"), Operand(result_type(self.access), value)]
        return Instruction(result, "insertvalue", parts, trailer=", 0")

    def returning(self, value: str) -> list[str]:
        if self.in_try:
            return [str(self.unraised(value, f"{value}.all")), f"ret {self.type} {value}.all"]
        return ["ret void" if self.type == "void" else f"ret {self.type} {value}"]

    def asking(self, routine: str, arguments: str) -> list[str]:
        if not self.in_try:
            return [f"%made = call zeroext i1 {routine}({arguments})"]
        bad = "true" if self.type == "i1" else f"{{ {result_type(self.access)} poison, i1 true }}"
        return [
            f"call void @ntmm_call_prepare(ptr %guard, ptr %scope, ptr {routine})",
            f"%made = call zeroext i1 @ntmm_call({arguments}, ptr nest %guard)",
            "%has_raised = call zeroext i1 @ntmm_call_finish(ptr %guard)",
            "br i1 %has_raised, label %raised, label %returned",
            "raised:",
            f"ret {self.type} {bad}",
            "returned:",
        ]

    def definition(self, attributes: str) -> str:
        before, routine, arguments, after = through_module(self.access)
        plain = self.as_written(self.access.operands, "%direct")
        if self.length:
            plain.operands[2] = plain.operands[2]._replace(value=self.length)
        first, *others = (self.access.operands[at] for at in address_positions(self.access))
        lines = [
            "entry:",
            *before,
            f"%first = icmp slt {first}, null",
            f"%second = icmp slt {[*others, first][0]}, null",
            "%kernel = and i1 %first, %second",
            "br i1 %kernel, label %plain, label %user",
            "user:",
            "%caller = call ptr @llvm.returnaddress(i32 0)",
            *self.asking(f"@ntmm_access_{routine}", f"{arguments}, ptr %caller"),
            "br i1 %made, label %fetch, label %plain",
            "fetch:",
            *after,
            *self.returning("%got"),
            "plain:",
            str(plain),
            *self.returning("%direct"),
        ]
        body = "\n".join(line if line.endswith(":") else f"  {line}" for line in lines)
        return f"define internal {self.head()} noinline cold {attributes} {{\n{body}\n}}"


class Helpers:
    """Those of one file.  Accesses of one kind and width share a helper."""

    def __init__(self) -> None:
        self.by_name: dict[str, Helper] = {}
        self.by_shape: dict[tuple[str, bool, str], Helper] = {}

    def find(self, module: Module, access: Instruction, in_try: bool) -> Helper:
        is_atomic = access.opcode in ("cmpxchg", "atomicrmw")
        if is_atomic and operation(access) not in ATOMICS:
            why = f'the atomic operation "{operation(access)}" cannot reach a process\'s memory'
            raise module.refuse(access.place, f"{why}; use the Interlocked routines")
        shape = access.copy()
        shape.result = shape.metadata = shape.tail = ""
        for at, operand in enumerate(variable_operands(access)):
            shape.operands[at] = Operand(operand.type, f"%operand{at}")
        # Only an atomic access needs its alignment.
        if not is_atomic and "atomic" not in access.flags:
            shape.trailer = "" if access.callee else ", align 1"
        length = access.operands[2].value if access.callee else ""
        length = length if length.isdigit() and int(length) <= SMALL_BLOCK else ""
        key = (str(shape), in_try, length)
        if key not in self.by_shape:
            name = f"@ntmm.{operation(access)}.{len(self.by_shape)}"
            self.by_shape[key] = self.by_name[name] = Helper(name, shape, in_try, length)
        return self.by_shape[key]

    def define(self, module: Module, attributes: str) -> None:
        """Only now, so that the optimiser has not looked inside them."""
        called = {call.callee for function in module.definitions() for call in function.calls()}
        for name, helper in self.by_name.items():
            module.functions.pop(name, None)
            if name in called:
                module.add(helper.definition(attributes))
        module.declare(*RUNTIME)
