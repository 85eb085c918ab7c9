# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The IR that clang prints, as variables, functions and blocks.

Only what the later steps are known to handle gets through.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Optional, Union

from .instructions import (
    BINARY,
    CASTS,
    DEBUG_RECORD,
    NAME,
    PADS,
    Instruction,
    Operand,
    inside,
    last_group,
    words,
)
from .tools import BuildError, error

GLOBAL = re.compile(rf'(@{NAME})|"[^"]*"')
NUMBERED = re.compile(r'"[^"]*"|(%|^)(\d+)\b')
CONTINUED = re.compile(r"\n +(?=to label |i\d+ [-\w]+, label |\])")
ESCAPE = re.compile(r"\\(\\|[0-9A-F]{2})")
LABEL = re.compile(rf"({NAME}):")
VARIABLE = re.compile(rf"(@{NAME}) = (.*?)\b(global|constant|alias|ifunc) ")
VARIABLE_OPTION = re.compile(rf', (section|comdat|align|![\w.]+) ?("[^"]*"|!?\d+|\(\${NAME}\))?')
VARIABLE_OPTIONS = re.compile(rf"(?:{VARIABLE_OPTION.pattern})*(?: #\d+)?$")
LINKAGES = set(
    """
    private internal available_externally linkonce weak common appending extern_weak linkonce_odr
    weak_odr external
    """.split()
)
STATIC = ("private", "internal")

OPCODES = set(
    """
    ret br switch unreachable invoke call phi select freeze fneg alloca load store fence cmpxchg
    atomicrmw getelementptr extractvalue insertvalue
    """.split()
).union(BINARY, CASTS, PADS, [DEBUG_RECORD])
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
SEGMENT_POINTERS = ("ptr addrspace(256)", "ptr addrspace(257)")
FOREIGN_CONVENTION = re.compile(r"x86_(?!64_sysvcc)\w+cc")

# What takes an instruction's place.  Text that ends in a colon starts a block.
Code = Sequence[Union[Instruction, str]]


def globals_in(text: str) -> list[str]:
    """The names in a value, which may be a constant expression or a whole initialiser."""
    return list(filter(None, GLOBAL.findall(text))) if "@" in text else []


def unescape(match: "re.Match[str]") -> str:
    return match[1] if match[1] == "\\" else chr(int(match[1], 16))


def suffixed(name: str, suffix: str) -> str:
    return f'{name[:-1]}{suffix}"' if name.endswith('"') else name + suffix


def take_linkage(parts: list[str]) -> str:
    return parts.pop(0) if parts and parts[0] in LINKAGES else ""


@dataclass(eq=False)
class Variable:
    name: str
    linkage: str
    flags: list[str]
    kind: str  # "global", "constant" or "alias"
    contents: str  # the type and the initialiser
    options: dict[str, str] = field(default_factory=dict)  # "section", "align", "!dbg" and so on

    @staticmethod
    def parse(line: str) -> "Variable":
        head = VARIABLE.match(line)
        assert head
        # An initialiser may have megabytes, and the options are near the end.
        tail = VARIABLE_OPTIONS.search(line, max(head.end(), len(line) - 8192))
        assert tail
        flags = head[2].split()
        contents = line[head.end() : tail.start()]
        options = dict(VARIABLE_OPTION.findall(tail[0]))
        return Variable(head[1], take_linkage(flags), flags, head[3], contents, options)

    @property
    def is_static(self) -> bool:
        return self.linkage in STATIC

    @property
    def section(self) -> str:
        return self.options.get("section", "").strip('"')

    @property
    def place(self) -> str:
        return self.options.get("!dbg", "")

    def __str__(self) -> str:
        head = " ".join(filter(None, (self.name, "=", self.linkage, *self.flags, self.kind)))
        options = "".join(f", {name} {value}".rstrip() for name, value in self.options.items())
        return f"{head} {self.contents}{options}"


@dataclass(eq=False)
class Block:
    name: str  # with its "%"
    code: list[Instruction] = field(default_factory=list)


@dataclass(eq=False)
class Function:
    name: str
    linkage: str
    head: list[str]  # from the linkage to the result's type
    parameters: list[Operand]  # with no value in a declaration
    is_variadic: bool
    tail: list[str]  # the words after the parameters
    metadata: dict[str, str]
    blocks: list[Block] = field(default_factory=list)
    serial: int = 0

    @staticmethod
    def parse(line: str) -> "Function":
        parts, metadata = [], {}
        rest = iter(words(line.removesuffix("{"))[1:])
        for word in rest:
            if word[0] == "!":
                metadata[word] = next(rest)
            else:
                parts.append(word)
        linkage = take_linkage(parts)
        at = next(at for at, word in enumerate(parts) if word[0] == "@")
        opening = last_group(parts[at])
        listed = inside(parts[at][opening:])
        parameters = [
            Operand.parse(item if item[1:] and item[-1][0] == "%" else [*item, "%"])
            for item in listed
            if item != ["..."]
        ]
        parameters = [one._replace(value="") if one.value == "%" else one for one in parameters]
        is_variadic = len(parameters) < len(listed)
        name, head, tail = parts[at][:opening], parts[:at], parts[at + 1 :]
        return Function(name, linkage, head, parameters, is_variadic, tail, metadata)

    @property
    def place(self) -> str:
        return self.metadata.get("!dbg", "")

    @property
    def is_static(self) -> bool:
        return self.linkage in STATIC

    def instructions(self) -> Iterator[Instruction]:
        return (instruction for block in self.blocks for instruction in block.code)

    def calls(self) -> list[Instruction]:
        return [instruction for instruction in self.instructions() if instruction.callee]

    def origins(self) -> dict[str, Instruction]:
        """The instruction that gives each value."""
        return {one.result: one for one in self.instructions() if one.result}

    def references(self) -> set[str]:
        """The functions and variables that its code names."""
        values = {value for instruction in self.instructions() for value in instruction.values()}
        return {name for value in values for name in globals_in(value)}

    def take_from_tail(self, keyword: str, count: int) -> list[str]:
        """Remove a keyword with the words that belong to it, and return those."""
        if keyword not in self.tail:
            return []
        at = self.tail.index(keyword)
        taken = self.tail[at + 1 : at + 1 + count]
        del self.tail[at : at + 1 + count]
        return taken

    def fresh(self, stem: str) -> str:
        self.serial += 1
        return f"%{stem}-{self.serial}"

    def prepend(self, *lines: str) -> None:
        self.blocks[0].code[:0] = map(Instruction.parse, lines)

    def expand(self, replacement: Callable[[Instruction], Optional[Code]]) -> None:
        """Put code in the place of each instruction for which some is given, in one pass."""
        blocks: list[Block] = []
        ends: dict[str, str] = {}
        for old in self.blocks:
            blocks.append(Block(old.name))
            for instruction in old.code:
                code = replacement(instruction)
                if code is None:
                    blocks[-1].code.append(instruction)
                    continue
                place = instruction.only_place
                for new in code:
                    if isinstance(new, str) and new.endswith(":"):
                        blocks.append(Block(new[:-1]))
                        ends[old.name] = new[:-1]
                        continue
                    new = Instruction.parse(new) if isinstance(new, str) else new
                    new.metadata = new.metadata if new.place else place + new.metadata
                    blocks[-1].code.append(new)
        self.blocks = blocks
        for phi in self.instructions() if ends else []:
            if phi.opcode == "phi":
                phi.rename(lambda value: ends.get(value, value))

    def __str__(self) -> str:
        parameters = ", ".join([*map(str, self.parameters), *["..."] * self.is_variadic])
        head = [self.linkage, *self.head, f"{self.name}({parameters})", *self.tail]
        metadata = [word for pair in self.metadata.items() for word in pair]
        if not self.blocks:
            return " ".join(filter(None, ["declare", *metadata, *head]))
        lines = [" ".join(filter(None, ["define", *head, *metadata, "{"]))]
        for block in self.blocks:
            lines.append(f"{block.name[1:]}:")
            lines += [f"  {instruction}" for instruction in block.code]
        return "\n".join([*lines, "}"])


class Module:
    def __init__(self, text: str, stage: str = "front"):
        """Numbered values must stay in order, so they get names, which start with @stage."""
        self.stage = stage
        self.targets: list[str] = []
        self.types: dict[str, str] = {}
        self.variables: dict[str, Variable] = {}
        self.functions: dict[str, Function] = {}
        self.attributes: dict[str, list[str]] = {}
        self.metadata: dict[str, str] = {}
        self.add(text)
        numbers = (int(node[1:]) for node in self.metadata if node[1].isdigit())
        self.last_node = max(numbers, default=0)

    def name_number(self, match: "re.Match[str]") -> str:
        return f"{match[1]}{self.stage}-{match[2]}" if match[2] else match[0]

    def add(self, text: str) -> None:
        function = None
        for line in CONTINUED.sub(" ", text).split("\n"):
            if not line or line.startswith((";", "$", "source_filename ")):
                continue
            if line[0] != "!" and "%" in line and not line.startswith("attributes "):
                line = NUMBERED.sub(self.name_number, line)
            if line == "}":
                function = None
            elif function and line[0] == " ":
                function.blocks[-1].code.append(Instruction.parse(line))
            elif function and (start := LABEL.match(NUMBERED.sub(self.name_number, line, 1))):
                function.blocks.append(Block("%" + start[1]))
            elif line.startswith(("define ", "declare ")):
                new = Function.parse(line)
                self.functions[new.name] = new
                function = new if line.startswith("define") else None
            else:
                self.add_outer_line(line)

    def add_outer_line(self, line: str) -> None:
        name, _, rest = line.partition(" = ")
        if line[0] == "!":
            self.metadata[name] = rest
        elif line[0] == "@":
            variable = Variable.parse(line)
            self.variables[variable.name] = variable
        elif line[0] == "%":
            name, _, members = line.partition(" = type ")
            self.types[name] = members
        elif line.startswith("attributes #"):
            self.attributes[name.removeprefix("attributes ")] = words(rest[1:-1])
        elif line.startswith("target "):
            self.targets.append(line)
        else:
            raise error("ntmm-msvc", "assembly outside a function is not supported")

    def declare(self, *lines: str) -> None:
        for function in (Function.parse("declare " + line) for line in lines):
            self.functions.setdefault(function.name, function)

    def definitions(self) -> list[Function]:
        return [function for function in self.functions.values() if function.blocks]

    def attributes_of(self, function: Function) -> list[str]:
        return [word for group in function.tail for word in self.attributes.get(group, [])]

    def node(self, contents: str) -> str:
        """Add metadata, and return its name."""
        self.last_node += 1
        self.metadata[f"!{self.last_node}"] = contents
        return f"!{self.last_node}"

    def listed(self, node: str) -> list[str]:
        return re.findall(r"!\d+|null", self.metadata.get(node, ""))

    def field(self, node: str, name: str) -> str:
        match = re.search(rf'[( ]{name}: ("[^"]*"|[^,)]+)', self.metadata.get(node, ""))
        return match[1].strip('"') if match else ""

    def where(self, place: str) -> str:
        """The file and line of an instruction's, a function's or a variable's place."""
        node = self.field(place, "var") or place
        file = self.field(node, "file") or self.field(self.field(node, "scope"), "file")
        name = ESCAPE.sub(unescape, self.field(file, "filename"))
        return f"{name}:{self.field(node, 'line') or 0}" if name else "ntmm-msvc"

    def refuse(self, place: str, text: str) -> BuildError:
        return error(self.where(place), text)

    def check(self) -> None:
        for variable in self.variables.values():
            if any(flag.startswith("thread_local") for flag in variable.flags):
                raise self.refuse(variable.place, "a kernel has no thread-local variables")
        for function in self.definitions():
            is_foreign = any(map(FOREIGN_CONVENTION.fullmatch, function.head))
            if is_foreign or "naked" in self.attributes_of(function):
                raise self.refuse(function.place, "this calling convention is not supported")
            for instruction in function.instructions():
                if why := objection(instruction):
                    raise self.refuse(instruction.place or function.place, why)

    def __str__(self) -> str:
        lines = [
            *self.targets,
            *(f"{name} = type {members}" for name, members in self.types.items()),
            *map(str, self.variables.values()),
            *map(str, self.functions.values()),
            *(f"attributes {n} = {{ {' '.join(group)} }}" for n, group in self.attributes.items()),
            *(f"{name} = {contents}" for name, contents in self.metadata.items()),
        ]
        return "\n".join([*lines, ""])


def objection(instruction: Instruction) -> str:
    if instruction.opcode not in OPCODES:
        return f'this needs the operation "{instruction.opcode}", which is not supported'
    if instruction.intrinsic == "threadlocal":
        return "a kernel has no thread-local variables"
    if instruction.intrinsic and not INTRINSICS.match(instruction.callee):
        return f"the intrinsic {instruction.callee.removeprefix('@llvm.')} is not supported"
    if instruction.callee and any(map(FOREIGN_CONVENTION.fullmatch, instruction.flags)):
        return "this calling convention is not supported"
    if any(operand.type in SEGMENT_POINTERS for operand in instruction.operands):
        return "Windows' processor block is not at GS or FS here; use the Ke routines"
    return ""
