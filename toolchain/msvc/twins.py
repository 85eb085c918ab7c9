# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Giving stretches of a function a second copy, and making the values of both meet again."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Optional

from .flow import Graph
from .instructions import CASTS, DEBUG_RECORD, NAME, Instruction, Operand, inside, label
from .ir import Block, Function, Module, suffixed

TWIN = ".twin"
LOCAL = re.compile(f"%{NAME}")


@dataclass(eq=False)
class Stretch:
    """Part of a block.  The first has the block's name, and the last its way out."""

    name: str
    block: str
    code: list[Instruction] = field(default_factory=list)
    # The copy gives the same values, under the same names.  It goes to the next stretch's copy, if
    # that has one.
    twin: Optional[list[Instruction]] = None


def member_type(module: Module, kind: str, index: int) -> str:
    kind = module.types.get(kind, kind)
    if kind[0] == "[":
        return " ".join(inside(kind)[0][2:])
    return " ".join(inside(kind[1:-1] if kind[0] == "<" else kind)[index])


def type_of(module: Module, instruction: Instruction) -> str:
    opcode, operands = instruction.opcode, instruction.operands
    if opcode == "alloca":
        return "ptr"
    if opcode in CASTS or opcode in ("load", "call", "phi"):
        return instruction.type
    if opcode in ("icmp", "fcmp"):
        return re.sub(r"(<\d+ x )?[^>]*", r"\1i1", operands[0].type, count=1)
    if opcode == "cmpxchg":
        return f"{{ {operands[1].type}, i1 }}"
    if opcode == "extractelement":
        return " ".join(inside(operands[0].type)[0][2:])
    if opcode == "shufflevector":
        return re.sub(r"\d+", operands[2].type[1:].split()[0], operands[0].type, count=1)
    kind = operands[1 if opcode in ("select", "atomicrmw") else 0].type
    for index in instruction.trailer.split(",")[1:] if opcode == "extractvalue" else []:
        kind = member_type(module, kind, int(index))
    return kind


class Joiner:
    def __init__(self, module: Module, stretches: list[Stretch]):
        self.module = module
        self.blocks: list[Block] = []
        self.origins: list[str] = []  # the block that each new one is a part of
        self.added: dict[int, list[Instruction]] = defaultdict(list)  # each node's new phis
        twinned = {stretch.name for stretch in stretches if stretch.twin is not None}
        for stretch in stretches:
            self.blocks.append(Block(stretch.name, stretch.code))
            self.origins.append(stretch.block)
        self.first_twin = len(self.blocks)
        for stretch in stretches:
            if stretch.twin is not None:
                stretch.twin[-1].rename(lambda to: suffixed(to, TWIN) if to in twinned else to)
                self.blocks.append(Block(suffixed(stretch.name, TWIN), stretch.twin))
                self.origins.append(stretch.block)
        self.graph = Graph.of(self.blocks)

    def redirect(self, phi: Instruction, node: int) -> None:
        values = dict(zip(phi.labels(), phi.operands[::2]))
        phi.operands = [
            operand
            for source in self.graph.predecessors[node]
            for operand in (values[self.origins[source]], label(self.blocks[source].name))
        ]

    def name_in(self, node: int, value: str) -> str:
        """What a node that defines a value calls it."""
        return suffixed(value, TWIN) if node >= self.first_twin else value

    def merge(self, value: str, kind: str, definers: set[int], users: set[int]) -> dict[int, str]:
        """Add the phis that a value needs, and return its name at the end of each node."""
        arriving = self.graph.reaching(definers, users)
        names = {node: self.name_in(node, value) for node in definers}
        meetings = [node for node, source in arriving.items() if source is None]
        names |= {node: suffixed(value, f".met{node}") for node in meetings}
        names |= {node: names[source] for node, source in arriving.items() if source is not None}
        for node in meetings:
            phi = Instruction(names[node], "phi", type=kind)
            for source in self.graph.predecessors[node]:
                phi.operands += [Operand(kind, names[source]), label(self.blocks[source].name)]
            self.added[node].append(phi)
        return names

    def join(self) -> list[Block]:
        graph, blocks = self.graph, self.blocks
        definers: dict[str, set[int]] = defaultdict(set)
        doubled: dict[str, Instruction] = {}
        for node in graph.order:
            for instruction in blocks[node].code:
                definers[instruction.result].add(node)
                if instruction.opcode == "phi":
                    self.redirect(instruction, node)
                if instruction.result and node >= self.first_twin:
                    doubled[instruction.result] = instruction

        # A phi uses a value at the end of the node that the value comes from.
        users: dict[str, set[int]] = defaultdict(set)
        uses: list[tuple[Instruction, int, str, int]] = []
        for node in graph.order:
            for instruction in blocks[node].code:
                is_phi = instruction.opcode == "phi"
                for at, value in enumerate(instruction.values()):
                    if value in doubled:
                        user = graph.predecessors[node][at] if is_phi else node
                        uses.append((instruction, at, value, user))
                        users[value].add(user)

        names = {}
        for value, nodes in users.items():
            kind = type_of(self.module, doubled[value])
            names[value] = self.merge(value, kind, definers[value], nodes - definers[value])
        for instruction, at, value, user in uses:
            substitute(instruction, at, names[value][user])
        for node in graph.order:
            for instruction in blocks[node].code:
                instruction.result = instruction.result and self.name_in(node, instruction.result)
            blocks[node].code[:0] = self.added[node]
        self.forget_lost_variables()
        return [blocks[node] for node in sorted(graph.order)]

    def forget_lost_variables(self) -> None:
        """A debugger is no longer told of the values in code that cannot be reached."""
        gone = (self.blocks[node] for node in range(self.first_twin) if node not in self.graph.rank)
        lost = {instruction.result for block in gone for instruction in block.code} - {""}
        for block in self.blocks if lost else []:
            block.code = [
                one
                for one in block.code
                if one.opcode != DEBUG_RECORD or lost.isdisjoint(LOCAL.findall(one.trailer))
            ]


def substitute(instruction: Instruction, at: int, value: str) -> None:
    """Replace one of those that Instruction.values() gives.  Only a phi has a label before one."""
    at *= 2 if instruction.opcode == "phi" else 1
    if at < len(instruction.operands):
        instruction.operands[at] = instruction.operands[at]._replace(value=value)
    else:
        instruction.callee = value


def join(module: Module, function: Function, stretches: list[Stretch]) -> None:
    """Make the function of these.  What can no longer be reached is left out."""
    function.blocks = Joiner(module, stretches).join()
