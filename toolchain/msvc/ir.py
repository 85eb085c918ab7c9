# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The IR that clang's front end prints, as functions, blocks and lines.

Only what the later steps are known to handle gets through.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Optional

from .tools import BuildError, error

NAME = r'(?:"[^"]*"|[-\w$.]+)'
GLOBAL = re.compile(rf'(@{NAME})|"[^"]*"')

OPCODES = set(
    """
    ret br switch unreachable invoke call catchswitch catchpad catchret cleanuppad cleanupret
    add sub mul udiv sdiv urem srem shl lshr ashr and or xor icmp phi select freeze
    alloca load store fence cmpxchg atomicrmw getelementptr extractvalue insertvalue
    trunc zext sext ptrtoint inttoptr bitcast addrspacecast
    fneg fadd fsub fmul fdiv frem fcmp fptrunc fpext fptoui fptosi uitofp sitofp
    """.split()
)
INTRINSICS = re.compile(
    r"""@llvm\.(
    mem(cpy|move|set) | lifetime | invariant | va_(start|end|copy) | dbg | assume | expect | trap
    | local(escape|recover|address) | eh\.(recoverfp|exceptioncode) | codeview\.annotation
    | bswap | bitreverse | ct(lz|tz|pop) | fsh[lr] | abs | [su](min|max) | [su](add|sub|mul)\.with
    | objectsize | is\.constant | prefetch | stack(save|restore) | fmuladd | fabs | ptrmask
    | (addressof)?returnaddress | frameaddress | readcyclecounter | x86\.rdtscp?
    )(\.|$)""",
    re.X,
)
TOP_LEVEL = re.compile(r"source_filename |target |attributes #|declare |[@$!%]")
UNSUPPORTED = {
    r"\baddrspace\(25[67]\)": "Windows' processor block is not at GS or FS here; "
    "use the Ke routines",
    r"\bthread_local\b": "a kernel has no thread-local variables",
    r"\bx86_(?!64_sysvcc)\w+cc\b|\bnaked\b": "this calling convention is not supported",
}


def split(text: str, start: int = 0) -> tuple[list[str], int]:
    """A list's items, and where it ends: at an unmatched bracket, or with the text."""
    items, depth, begin, end = [], 0, start, len(text)
    for match in re.compile(r'"[^"]*"|[][(){}<>,]').finditer(text, start):
        depth += (match[0] in "([{<") - (match[0] in ")]}>")
        if depth < 0:
            end = match.start()
            break
        if match[0] == "," and not depth:
            items.append(text[begin : match.start()].strip())
            begin = match.end()
    return list(filter(None, [*items, text[begin:end].strip()])), end


def words(text: str) -> list[str]:
    """Split at the spaces outside brackets and quotes."""
    found, depth = [""], 0
    for piece in re.findall(r'"[^"]*"|[^"]', text.strip()):
        depth += (piece in "([{<") - (piece in ")]}>")
        if piece == " " and not depth:
            found.append("")
        else:
            found[-1] += piece
    return found


def typed(operand: str) -> tuple[str, str]:
    """The type and the value in "ptr align 8 %x"."""
    parts = words(operand)
    first = len(parts) - 1
    if parts[-1].startswith("("):
        # A constant expression starts with its operator.
        operators = ("getelementptr", "inttoptr", "ptrtoint", "add", "sub", "xor", "trunc")
        first = next((at for at, part in enumerate(parts) if part in operators), first)
    return " ".join(parts[: 1 + parts[1].startswith("addrspace")]), " ".join(parts[first:])


@dataclass
class Instruction:
    result: str  # "%name", or nothing
    text: str  # from the opcode on
    metadata: str = ""  # from ", !" on
    forwards: bool = False  # a C++ thunk's jump, which passes all its arguments on

    @staticmethod
    def parse(line: str) -> "Instruction":
        pattern = rf"(?:(%{NAME}) = )?(?:(must|no|)tail )?(.*?)((?:, ![\w.]+ !\d+)*)"
        match = re.fullmatch(pattern, line.strip(), re.S)
        assert match
        return Instruction(match[1] or "", match[3], match[4], match[2] == "must")

    @property
    def opcode(self) -> str:
        return re.split(r"[ (]", self.text, maxsplit=1)[0]

    @property
    def place(self) -> str:
        """The source position, ready to follow another instruction."""
        return "".join(re.findall(r", !dbg !\d+", self.metadata))

    def __str__(self) -> str:
        result = f"{self.result} = " * bool(self.result)
        return f"  {result}{'musttail ' * self.forwards}{self.text}{self.metadata}"


@dataclass
class Call:
    """The parts of a call or an invoke."""

    returns: str  # with its attributes
    prototype: str  # "(ptr, ...)" for a variadic function
    callee: str
    arguments: list[str]
    attributes: str = ""
    normal: str = ""
    unwind: str = ""

    @staticmethod
    def parse(instruction: Instruction) -> Optional["Call"]:
        if instruction.opcode not in ("call", "invoke"):
            return None
        parts = words(instruction.text)[1:]
        at = next(
            i for i, p in enumerate(parts) if re.match(rf'([%@]{NAME}|null|"[^"]*"|\(.*\))\(', p)
        )
        name = re.match(rf'[%@]{NAME}|null|"[^"]*"|\(.*?\)(?=\()', parts[at])
        assert name
        start = next((i for i, part in enumerate(parts[:at]) if part in ("asm", "inttoptr")), at)
        prototype = parts[start - 1] if parts[start - 1].startswith("(") else ""
        rest = " ".join(parts[at + 1 :])
        labels = re.search(rf"to label %({NAME}) unwind label %({NAME})", rest)
        return Call(
            " ".join(parts[: start - bool(prototype)]),
            prototype,
            " ".join([*parts[start:at], name[0]]),
            split(parts[at], name.end() + 1)[0],
            " ".join(re.findall(r"#\d+", rest)),
            *(labels.groups() if labels else ()),
        )

    @property
    def type(self) -> str:
        return words(self.returns)[-1]

    def __str__(self) -> str:
        call = f"{self.returns} {self.prototype} {self.callee}({', '.join(self.arguments)})"
        if self.unwind:
            return f"invoke {call} to label %{self.normal} unwind label %{self.unwind}"
        return f"call {call} {self.attributes}".rstrip()


@dataclass
class Block:
    name: str
    code: list[Instruction] = field(default_factory=list)


@dataclass
class Function:
    head: str  # from "define" or "declare" to the return type
    name: str
    parameters: list[str]
    tail: str
    blocks: list[Block] = field(default_factory=list)
    serial: int = 0

    @staticmethod
    def parse(line: str) -> "Function":
        name = re.search(rf"(@{NAME})\(", line)
        assert name
        parameters, end = split(line, name.end())
        return Function(line[: name.start()], name[1], parameters, line[end + 1 :].rstrip(" {"))

    def instructions(self) -> Iterator[Instruction]:
        return (instruction for block in self.blocks for instruction in block.code)

    def calls(self) -> Iterator[tuple[Instruction, Call]]:
        return ((i, call) for i in list(self.instructions()) if (call := Call.parse(i)))

    def fresh(self, stem: str) -> str:
        self.serial += 1
        return f"ntmm.{stem}.{self.serial}"

    def local(self, stem: str, kind: str) -> str:
        name = "%" + self.fresh(stem)
        self.blocks[0].code.insert(0, Instruction(name, f"alloca {kind}, align 8"))
        return name

    def replace(self, old: Instruction, lines: list[str]) -> None:
        """Put lines in an instruction's place.  One that ends in a colon starts a block."""
        index, at = next(
            (index, at)
            for index, block in enumerate(self.blocks)
            for at, instruction in enumerate(block.code)
            if instruction is old
        )
        first = block = self.blocks[index]
        rest, first.code = first.code[at + 1 :], first.code[:at]
        added = []
        for line in lines:
            if line.endswith(":"):
                block = Block(line[:-1])
                added.append(block)
            else:
                block.code.append(Instruction.parse(line))
                block.code[-1].metadata = block.code[-1].metadata or old.place
        block.code += rest
        if added:
            for phi in self.instructions():
                if phi.text.startswith("phi "):
                    phi.text = phi.text.replace(f", %{first.name} ]", f", %{block.name} ]")
        self.blocks[index + 1 : index + 1] = added

    def __str__(self) -> str:
        head = f"{self.head}{self.name}({', '.join(self.parameters)}){self.tail}"
        body = "".join(f"{b.name}:\n" + "".join(f"{i}\n" for i in b.code) for b in self.blocks)
        return f"{head} {{\n{body}}}" if self.blocks else head


class Module:
    def __init__(self, text: str):
        self.lines: list[str] = []
        self.functions: dict[str, Function] = {}
        self.metadata = dict(re.findall(r"(?m)^(!\d+) = (.*)", text))
        self.add(text)

    def add(self, text: str) -> None:
        # Numbered values must be consecutive, so they get names.
        text = re.sub(r'"[^"]*"|(%|^)(\d+)(?=\W)', name_number, text, flags=re.M)
        text = re.sub(r"\n +(to label|i\d+ -?\d+, label|i1 \w+, label|\])", r" \1", text)
        function = None
        for line in text.splitlines():
            if not line.strip() or line.startswith(";"):
                continue
            if line == "}":
                function = None
            elif function and line.startswith(" "):
                function.blocks[-1].code.append(Instruction.parse(line))
            elif function and (label := re.match(rf"({NAME}):", line)):
                function.blocks.append(Block(label[1]))
            elif line.startswith(("define ", "declare ")):
                new = Function.parse(line)
                self.functions[new.name] = new
                function = new if line.startswith("define") else None
            elif TOP_LEVEL.match(line):
                self.lines.append(line)
            else:
                raise error("ntmm-msvc", f"clang gave IR that is not understood: {line}")

    def declare(self, line: str) -> None:
        function = Function.parse("declare " + line)
        self.functions.setdefault(function.name, function)

    def definitions(self) -> list[Function]:
        return [function for function in self.functions.values() if function.blocks]

    def field(self, node: str, name: str) -> str:
        match = re.search(rf'\b{name}: ("[^"]*"|[^,)]+)', self.metadata.get(node, ""))
        return match[1].strip('"') if match else ""

    def scopes(self, instruction: Instruction) -> Iterator[str]:
        """The source blocks that hold an instruction, from the innermost out."""
        node = instruction.place.rpartition(" ")[2]
        while node := self.field(node, "scope"):
            if "DILexicalBlockFile" not in self.metadata.get(node, ""):
                yield node

    def where(self, annotated: str) -> str:
        """The file and line of whatever has this debug annotation."""
        node = "".join(re.findall(r"!dbg (!\d+)", annotated)[:1])
        node = self.field(node, "var") or node
        file = self.field(node, "file") or self.field(self.field(node, "scope"), "file")
        name = re.sub(r"\\(\w\w)", lambda m: chr(int(m[1], 16)), self.field(file, "filename"))
        return f"{name}:{self.field(node, 'line')}" if name else "ntmm-msvc"

    def refuse(self, annotated: str, text: str) -> BuildError:
        return error(self.where(annotated), text)

    def check(self) -> None:
        lines = [line for line in self.lines if line.startswith("@")]
        for function in self.definitions():
            lines.append(function.head + function.tail)
            for instruction in function.instructions():
                lines.append(str(instruction))
                if instruction.opcode not in OPCODES and not instruction.text.startswith("#dbg_"):
                    raise self.refuse(lines[-1], f'"{instruction.opcode}" in IR is not supported')
        for line in lines:
            bare = re.sub(rf'[@%]{NAME}|"[^"]*"', "", line)
            for pattern, why in UNSUPPORTED.items():
                if re.search(pattern, bare):
                    raise self.refuse(line, why)
            for name in globals_in(line.partition(" = ")[2] if line[0] == "@" else line):
                if name.startswith("@llvm.") and not INTRINSICS.match(name):
                    raise self.refuse(line, f"{name[1:]} is not supported")

    def __str__(self) -> str:
        return "\n".join([*self.lines, *map(str, self.functions.values()), ""])


def name_number(match: "re.Match[str]") -> str:
    return f"{match[1]}ntmm.{match[2]}" if match[2] else match[0]


def globals_in(text: str) -> list[str]:
    return list(filter(None, GLOBAL.findall(text)))
