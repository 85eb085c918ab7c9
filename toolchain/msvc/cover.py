# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Letting optimised code reach a process's memory, at little cost to code that never does.

roots.py says where pointers are tested.  Each stretch of code that relies on a test makes its
accesses as written, and has a twin in which each is a helper's call.  The twin runs instead if a
pointer is not the kernel's.  So the path for kernel memory gains nothing but the tests.
"""

from typing import Union

from . import accesses, twins
from .accesses import Helpers
from .instructions import DEBUG_RECORD, Instruction, Operand, label
from .ir import Block, Function, Module, Variable, globals_in, suffixed
from .roots import HOISTED, Plan
from .seh import RARELY
from .twins import Stretch

# The linker keeps one file's copy of such a function for all files.
SHARED = ("linkonce", "linkonce_odr", "weak", "weak_odr")


class Cutter:
    """Cuts a function's blocks at each test, and where a twin can come back."""

    def __init__(self, function: Function, plan: Plan, rarely: str):
        self.function = function
        self.plan = plan
        self.rarely = rarely
        self.origins = function.origins()
        self.stretches: list[Stretch] = []
        self.homes: dict[str, Stretch] = {}  # where each value is worked out
        # The values that say whether an access in this stretch has raised, which only a twin's can.
        self.raised: set[str] = set()

    def start(self, name: str, block: str, has_twin: bool) -> None:
        self.stretches.append(Stretch(name, block, twin=[] if has_twin else None))
        self.raised = set()

    def cut(self, tested: list[str], place: str) -> None:
        """Go on to a new stretch, or to its twin if one of the roots is not the kernel's."""
        last, name = self.stretches[-1], self.function.fresh("tested" if tested else "met")
        lines, failed = [], ""
        for root in tested:
            own = self.function.fresh("user")
            lines.append(f"{own} = icmp sge ptr {root}, null")
            lines += [f"{own}.any = or i1 {failed}, {own}"] * bool(failed)
            failed = f"{own}.any" if failed else own
        either = f"br i1 {failed}, label {suffixed(name, twins.TWIN)}, label {name}{self.rarely}"
        lines.append(either if tested else f"br label {name}")
        last.code += (Instruction.parse(line + place) for line in lines)
        if last.twin is not None:
            last.twin.append(Instruction("", "br", [label(name)]))
        self.start(name, last.block, has_twin=bool(tested))

    def own_address(self, pointer: str) -> str:
        """Work out an address again in the stretch of its access.

        An offset is then part of the machine's instruction, and takes no register across a test.
        """
        step, home, here = self.origins.get(pointer), self.homes.get(pointer), self.stretches[-1]
        if not step or step.opcode != "getelementptr":
            return pointer
        is_constant = all(value[0] != "%" for value in step.values()[1:])
        if not is_constant and not (home and home.block == here.block):
            return pointer
        base = self.own_address(step.operands[0].value)
        if home is here and base == step.operands[0].value:
            return pointer
        step = step.copy()
        step.result, step.operands[0] = self.function.fresh("offset"), Operand("ptr", base)
        self.add(step)
        return step.result

    def as_written(self, instruction: Instruction) -> list[Instruction]:
        if helper := self.plan.helpers.by_name.get(instruction.callee):
            self.raised.add(instruction.result)
            access = helper.as_written(instruction.operands, self.function.fresh("value"))
            access.metadata = instruction.only_place
            return [access, helper.unraised(access.result, instruction.result)]
        if instruction.operands and instruction.operands[0].value in self.raised:
            if instruction.opcode == "br":
                return [Instruction("", "br", instruction.operands[2:])]
            if instruction.opcode == "extractvalue" and instruction.trailer == ", 1":
                self.raised.add(instruction.result)
        return [instruction]

    def by_helper(self, instruction: Instruction) -> Instruction:
        if instruction not in self.plan.needs or self.plan.is_in_try(instruction):
            return instruction.copy()
        helper = self.plan.helpers.find(self.plan.module, instruction, in_try=False)
        call = helper.call(instruction.result, accesses.variable_operands(instruction))
        call.metadata = instruction.only_place
        return call

    def add(self, instruction: Instruction) -> None:
        last = self.stretches[-1]
        if last.twin is not None and instruction.opcode != DEBUG_RECORD:
            last.twin.append(self.by_helper(instruction))
        last.code += self.as_written(instruction)
        self.homes[instruction.result] = last

    def twin_can_end(self, instruction: Instruction, block: Block) -> bool:
        """After an access in a __try, the twin goes on as far as the branch to the handler."""
        return (
            self.stretches[-1].twin is not None
            and instruction not in self.plan.relying
            and (not self.raised or instruction in self.plan.calls)
            and instruction.opcode != DEBUG_RECORD
            and instruction is not block.code[-1]
        )

    def take(self, block: Block) -> None:
        self.start(block.name, block.name, has_twin=block.code[0] in self.plan.relying)
        for instruction in block.code:
            tested = self.plan.tested_before(instruction)
            if tested or self.twin_can_end(instruction, block):
                self.cut(tested, instruction.only_place)
            if instruction.opcode == HOISTED:
                continue
            for at in self.plan.positions(instruction) if instruction in self.plan.needs else ():
                address = self.own_address(instruction.operands[at].value)
                instruction.operands[at] = Operand("ptr", address)
            self.add(instruction)


def is_fixed_alloca(instruction: Instruction) -> bool:
    return instruction.opcode == "alloca" and all(map(str.isdigit, instruction.values()))


def standing_in(module: Module) -> set[str]:
    """The functions that may serve other files in place of their own, and all that those use."""
    owners: dict[str, Union[Function, Variable]] = {**module.functions, **module.variables}
    pending = [owner for owner in owners.values() if owner.linkage in SHARED]
    found = set()
    for owner in pending:
        if owner.name not in found:
            found.add(owner.name)
            used = owner.references() if isinstance(owner, Function) else globals_in(owner.contents)
            pending += (owners[one] for one in used if owners[one].is_static)
    return found


def cover(module: Module, helpers: Helpers, is_exempt: bool) -> bool:
    """An exempt file keeps what is in the block of a __try, and what other files may run.

    Returns whether to optimise again.  In a __try the accesses were calls until now, and that has
    cost something only if they are in a loop.
    """
    kept = standing_in(module) if is_exempt else module.functions.keys()
    rarely, again = f", !prof {module.node(RARELY)}", False
    for function in module.definitions():
        # A variable of a fixed size is part of the frame only while it is in the first block.
        function.blocks[0].code.sort(key=lambda one: not is_fixed_alloca(one))
        plan = Plan(module, function, helpers, function.name not in kept)
        if plan.needs or any(map(plan.is_in_try, function.calls())):
            cutter = Cutter(function, plan, rarely)
            for node in sorted(plan.graph.order):
                cutter.take(function.blocks[node])
            twins.join(module, function, cutter.stretches)
        again |= plan.has_loop_in_try
    return again
