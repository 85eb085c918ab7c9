# SPDX-License-Identifier: GPL-2.0 OR MIT
"""One line of IR, taken apart once into its operands, and put together again for printing."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

NAME = r'(?:"[^"]*"|[-\w$.]+)'
RESULT = re.compile(rf"(%{NAME}) = ")
METADATA = re.compile(r"(?:, ![\w.]+ !\d+)+$")
BRACKET_OR_QUOTE = re.compile(r'[][(){}<>"]')
SEPARATOR = re.compile(r'"[^"]*"|[][(){}<>, ]')
TYPE = re.compile(r"[%{[<]|(i\d+|ptr|void|label|token|metadata|half|b?float|double|\w*fp\d+)\b")

CASTS = set(
    """
    trunc zext sext ptrtoint ptrtoaddr inttoptr bitcast addrspacecast
    fptrunc fpext fptoui fptosi uitofp sitofp
    """.split()
)
# These name their operands' type only once.
BINARY = set(
    """
    add sub mul udiv sdiv urem srem shl lshr ashr and or xor icmp fadd fsub fmul fdiv frem fcmp
    """.split()
)
# These start with a type that is no operand's.
LEADING_TYPE = {"load", "alloca", "getelementptr"}
PADS = {"catchswitch", "catchpad", "catchret", "cleanuppad", "cleanupret"}
ORDERINGS = {"unordered", "monotonic", "acquire", "release", "acq_rel", "seq_cst"}
CONSTANT_OPERATORS = CASTS | BINARY | {"getelementptr", "splat", "dso_local_equivalent", "no_cfi"}
# The opcode of a line that only tells a debugger where a variable is.
DEBUG_RECORD = "#dbg"


def words(text: str) -> list[str]:
    """Split at the spaces and commas outside brackets and quotes.  A comma is a word."""
    if not BRACKET_OR_QUOTE.search(text):
        return text.replace(",", " , ").split()
    found: list[str] = []
    depth = start = 0
    for match in SEPARATOR.finditer(text + " "):
        mark = match[0]
        if mark not in " ,":
            depth += (mark in "([{<") - (mark in ")]}>")
        elif not depth:
            word, start = text[start : match.start()], match.end()
            if word.startswith("addrspace(") and found[-1:] == ["ptr"]:
                found[-1] += " " + word
            elif word:
                found.append(word)
            if mark == ",":
                found.append(mark)
    return found


def items(parts: list[str]) -> list[list[str]]:
    """The words between commas."""
    found: list[list[str]] = [[]]
    for word in parts:
        if word == ",":
            found.append([])
        else:
            found[-1].append(word)
    return found if parts else []


def inside(brackets: str) -> list[list[str]]:
    return items(words(brackets[1:-1]))


def first_type(parts: list[str]) -> int:
    return next((at for at, word in enumerate(parts) if TYPE.match(word)), len(parts))


def last_group(word: str) -> int:
    """Where the brackets open that end a word."""
    depth = start = 0
    for match in SEPARATOR.finditer(word):
        start = start if depth else match.start()
        depth += (match[0] in "([{<") - (match[0] in ")]}>")
    return start


class Operand(NamedTuple):
    type: str
    value: str
    attributes: tuple[str, ...] = ()

    @staticmethod
    def parse(parts: list[str]) -> "Operand":
        if len(parts) == 1:
            return Operand(parts[0], "")  # a declaration's parameter, or "..."
        start = len(parts) - 1
        if parts[start][0] == "(":
            start = next(at for at, word in enumerate(parts) if word in CONSTANT_OPERATORS)
        return Operand(parts[0], " ".join(parts[start:]), tuple(parts[1:start]))

    def bare(self) -> "Operand":
        return Operand(self.type, self.value)

    def __str__(self) -> str:
        return " ".join((self.type, *self.attributes, self.value)).rstrip()


def label(name: str) -> Operand:
    return Operand("label", name)


@dataclass(eq=False)
class Instruction:
    """A block that it may go to, or that a phi comes from, is an operand of the type "label"."""

    result: str  # "%name", or nothing
    opcode: str
    operands: list[Operand] = field(default_factory=list)
    type: str = ""  # the one that it names apart from its operands', such as a load's or a cast's
    flags: list[str] = field(default_factory=list)  # the words after the opcode
    trailer: str = ""  # what follows the operands: an ordering, an alignment, attributes
    metadata: str = ""  # from ", !" on
    callee: str = ""
    prototype: str = ""  # "(ptr, ...)" in a call of a variadic function
    tail: str = ""  # "musttail" for a C++ thunk's jump, which passes all its arguments on
    normal: str = ""  # where an invoke goes on
    unwind: str = ""  # where an exception goes, or nothing if that is the caller

    @staticmethod
    def parse(line: str) -> "Instruction":
        line = line.strip()
        if line.startswith(DEBUG_RECORD):
            return Instruction("", DEBUG_RECORD, trailer=line)
        result, metadata = RESULT.match(line), METADATA.search(line)
        parts = words(line[result.end() if result else 0 : metadata.start() if metadata else None])
        tail = parts.pop(0) if parts[0].endswith("tail") else ""
        new = Instruction(result[1] if result else "", parts[0], tail=tail)
        new.metadata = metadata[0] if metadata else ""
        if new.opcode in ("call", "invoke"):
            new.read_call(parts[1:])
        elif new.opcode in PADS:
            new.read_pad(parts[1:])
        else:
            start = first_type(parts)
            new.flags = parts[1:start]
            new.read_operands(items(parts[start:]))
        return new

    def read_call(self, parts: list[str]) -> None:
        """Operand bundles are left out.  They only tie a call to its pad, or hold a hint."""
        start = first_type(parts)
        end = max(at for at, word in enumerate(parts) if word[-1] == ")")
        opening = last_group(parts[end])
        self.flags, self.type = parts[:start], parts[start]
        if parts[start + 1][0] == "(":
            start += 1
            self.prototype = parts[start]
        self.callee = " ".join([*parts[start + 1 : end], parts[end][:opening]])
        self.operands = list(map(Operand.parse, inside(parts[end][opening:])))
        self.trailer = "".join(f" {word}" for word in parts[end + 1 :] if word[0] == "#")
        if self.opcode == "invoke":
            self.normal, self.unwind = parts[-4], parts[-1]

    def read_pad(self, parts: list[str]) -> None:
        """The first operand is the pad that it is within, or that it leaves."""
        self.operands = [Operand("token", parts[1])]
        if parts[2][0] == "[":
            self.operands += map(Operand.parse, inside(parts[2]))
        if parts[-2] == "label" and self.opcode == "catchret":
            self.normal = parts[-1]
        elif parts[-2] == "label":
            self.unwind = parts[-1]

    def read_operands(self, found: list[list[str]]) -> None:
        if self.opcode == "phi":
            self.type = found[0].pop(0)
            for (pair,) in found:
                value, (source,) = inside(pair)
                self.operands += [Operand(self.type, " ".join(value)), label(source)]
            return
        if self.opcode == "switch":
            cases = words(found[1].pop()[1:-1])
            found += [
                cases[at + step : at + step + 2]
                for at in range(0, len(cases), 5)
                for step in (0, 3)
            ]
        elif self.opcode in BINARY:
            found[1].insert(0, found[0][0])
        elif self.opcode in CASTS:
            *found[0], _, self.type = found[0]
        elif self.opcode in LEADING_TYPE or found == [["void"]]:
            self.type = found.pop(0)[0]
        for parts in found:
            if not TYPE.match(parts[0]):
                self.trailer += ", " + " ".join(parts)
                continue
            while parts[-1] in ORDERINGS or parts[-1].startswith("syncscope("):
                self.trailer = f" {parts.pop()}{self.trailer}"
            self.operands.append(Operand.parse(parts))

    @property
    def place(self) -> str:
        """The metadata node with its source position, or nothing."""
        return self.metadata.partition(", !dbg ")[2].partition(",")[0]

    @property
    def only_place(self) -> str:
        """The metadata for another instruction at the same position."""
        return self.place and f", !dbg {self.place}"

    @property
    def is_asm(self) -> bool:
        return self.callee.startswith("asm ")

    @property
    def intrinsic(self) -> str:
        """Of "@llvm.memcpy.p0.p0.i64", that is "memcpy"."""
        return self.callee.split(".")[1] if self.callee.startswith("@llvm.") else ""

    @property
    def calls_code(self) -> bool:
        return bool(self.callee) and not self.intrinsic and not self.is_asm

    def labels(self) -> list[str]:
        return [operand.value for operand in self.operands if operand.type == "label"]

    def values(self) -> list[str]:
        """All that it uses."""
        used = [operand.value for operand in self.operands if operand.type != "label"]
        return [*used, self.callee] if self.callee and not self.is_asm else used

    def rename(self, new: Callable[[str], str]) -> None:
        """Change each value that it uses."""
        self.operands = [
            operand
            if (value := new(operand.value)) == operand.value
            else operand._replace(value=value)
            for operand in self.operands
        ]
        if self.callee and not self.is_asm:
            self.callee = new(self.callee)

    def copy(self) -> "Instruction":
        new = Instruction("", "")
        vars(new).update(vars(self), operands=list(self.operands))
        return new

    def printed_operands(self) -> str:
        operands = self.operands
        if self.callee:
            callee = f"{self.prototype} {self.callee}".lstrip()
            return f"{self.type} {callee}({', '.join(map(str, operands))})"
        if self.opcode in BINARY:
            return f"{operands[0]}, {operands[1].value}"
        if self.opcode in CASTS:
            return f"{operands[0]} to {self.type}"
        if self.opcode == "phi":
            pairs = zip(operands[::2], operands[1::2])
            return f"{self.type} " + ", ".join(f"[ {a.value}, {b.value} ]" for a, b in pairs)
        if self.opcode == "switch":
            cases = " ".join(map("{}, {}".format, operands[2::2], operands[3::2]))
            return f"{operands[0]}, {operands[1]} [ {cases} ]"
        return ", ".join([self.type, *map(str, operands)] if self.type else map(str, operands))

    def __str__(self) -> str:
        """Pads and invokes are never printed: seh.py leaves none."""
        if self.opcode == DEBUG_RECORD:
            return self.trailer
        result = self.result and f"{self.result} ="
        parts = (result, self.tail, self.opcode, *self.flags, self.printed_operands())
        return " ".join(filter(None, parts)) + self.trailer + self.metadata
