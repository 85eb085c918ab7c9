# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Deciding where optimised code tests whether its pointers are the kernel's.

An address has a root: the pointer that it is an offset from.  Code tests a root before the first
access through it, or before a loop.  It tests again only after a call, and never tests the address
of a variable.
"""

from . import accesses
from .accesses import Helpers
from .flow import Graph
from .handlers import FROM_TABLE
from .instructions import Instruction
from .ir import Function, Module, globals_in

# The root of an address that is known to be the kernel's.
KERNEL = "kernel"
# An instruction of our own, which stands for a loop's accesses in the block before the loop.
HOISTED = "hoisted"
# These intrinsics take a pointer, but reach no memory through it.
HARMLESS = set("lifetime invariant objectsize is prefetch stackrestore ptrmask launder".split())


def pointer_sources(instruction: Instruction) -> list[str]:
    """The pointers from one of which its result is an offset."""
    if instruction.opcode == "phi":
        return instruction.values() if instruction.type == "ptr" else []
    at = {"getelementptr": 0, "freeze": 0, "select": 1}.get(instruction.opcode)
    if at is None or instruction.operands[at].type != "ptr":
        return []
    return instruction.values()[1:] if at else instruction.values()[:1]


def is_from_table(instruction: Instruction) -> bool:
    return instruction.opcode == "load" and FROM_TABLE in instruction.metadata.split()


class Roots:
    def __init__(self, code: list[Instruction]):
        """@code has each value before its uses, other than those in phis."""
        self.found: dict[str, str] = {}
        derived = []
        for instruction in code:
            if instruction.opcode == "alloca" or is_from_table(instruction):
                self.found[instruction.result] = KERNEL
            elif sources := pointer_sources(instruction):
                derived.append((instruction.result, sources))
        # A phi is taken to have the root of what enters its loop, until that is disproved.
        self.found |= {result: "" for result, _ in derived}
        changed = True
        while changed:
            changed = False
            for result, sources in derived:
                roots = set(map(self.of, sources)) - {""}
                root = roots.pop() if len(roots) == 1 else result
                if self.found[result] not in (root, result):
                    self.found[result], changed = root, True

    def of(self, pointer: str) -> str:
        return self.found.get(pointer, KERNEL if globals_in(pointer) else pointer)


class Plan:
    """Of one function.  A set of roots is a number with a bit for each."""

    def __init__(self, module: Module, function: Function, helpers: Helpers, is_exempt: bool):
        self.module = module
        self.helpers = helpers
        self.blocks = function.blocks
        self.graph = Graph.of(self.blocks)
        self.bits: dict[str, int] = {}
        self.needs: dict[Instruction, int] = {}  # the roots of each access, unless KERNEL
        self.tests: dict[Instruction, int] = {}  # those that are tested just before it
        self.relying: set[Instruction] = set()  # the code before which a test still counts
        self.has_loop_in_try = False

        code = [one for node in self.graph.order for one in self.blocks[node].code]
        self.calls = {one for one in code if one.calls_code and not self.is_in_try(one)}
        roots = Roots(code)
        for access in filter(self.is_in_try, code) if is_exempt else code:
            for address in self.addresses(access):
                if (root := roots.of(address)) != KERNEL:
                    bit = self.bits.setdefault(root, 1 << len(self.bits))
                    self.needs[access] = self.needs.get(access, 0) | bit
        self.names = list(self.bits)
        if self.needs:
            self.hoist()
            self.find_tests()
            self.find_reliance()

    def is_in_try(self, instruction: Instruction) -> bool:
        """Whether it is an access in the block of a __try, and so a helper's call already."""
        return instruction.callee in self.helpers.by_name

    def positions(self, instruction: Instruction) -> tuple[int, ...]:
        """Those of its operands that are addresses."""
        helper = self.helpers.by_name.get(instruction.callee)
        return accesses.address_positions(helper.access if helper else instruction)

    def addresses(self, instruction: Instruction) -> list[str]:
        found = [instruction.operands[at] for at in self.positions(instruction)]
        is_unknown = not found and instruction.intrinsic and instruction.intrinsic not in HARMLESS
        if any(one.type != "ptr" for one in found) or (
            is_unknown and any(one.type == "ptr" for one in instruction.operands)
        ):
            why = "this access cannot be made to a process's memory; use an ordinary pointer"
            raise self.module.refuse(instruction.place, why)
        return [] if is_from_table(instruction) else [one.value for one in found]

    def hoist(self) -> None:
        """Before a loop with no call, test each root that it does not change and always uses."""
        for loop in self.graph.loops():
            code = [one for node in loop.body for one in self.blocks[node].code]
            if not self.calls.isdisjoint(code):
                continue
            self.has_loop_in_try |= any(map(self.is_in_try, code))
            wanted = 0
            for instruction in (one for node in loop.always for one in self.blocks[node].code):
                wanted |= self.needs.get(instruction, 0)
            for instruction in code:
                wanted &= ~self.bits.get(instruction.result, 0)
            if wanted:
                before = self.blocks[loop.before].code
                before.insert(-1, Instruction("", HOISTED, metadata=before[-1].only_place))
                self.needs[before[-2]] = wanted

    def find_tests(self) -> None:
        """An access tests those of its roots that are not tested on every way to it."""
        known_after = dict.fromkeys(self.graph.order, -1)
        changed = True
        while changed:
            changed = False
            for node in self.graph.order:
                known = -1 if node else 0
                for earlier in self.graph.predecessors[node]:
                    known &= known_after[earlier]
                for instruction in self.blocks[node].code:
                    if needed := self.needs.get(instruction):
                        self.tests[instruction] = needed & ~known
                        known |= needed
                    elif instruction in self.calls:
                        known = 0
                changed |= known_after[node] != known
                known_after[node] = known

    def find_reliance(self) -> None:
        relied_before = dict.fromkeys(self.graph.order, 0)
        changed = True
        while changed:
            changed = False
            for node in reversed(self.graph.order):
                relied = 0
                for later in self.graph.successors[node]:
                    relied |= relied_before[later]
                for instruction in reversed(self.blocks[node].code):
                    if needed := self.needs.get(instruction):
                        relied = (relied | needed) & ~self.tests[instruction]
                    if relied:
                        self.relying.add(instruction)
                changed |= relied_before[node] != relied
                relied_before[node] = relied

    def tested_before(self, instruction: Instruction) -> list[str]:
        found, bits = [], self.tests.get(instruction, 0)
        while bits:
            found.append(self.names[bits.bit_length() - 1])
            bits ^= 1 << bits.bit_length() - 1
        return found
