# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Checking that a module's Linux glue and its Windows source agree on what they share.

That is each function and variable that one side has and the other uses, all that their
types lead to, and each structure that both take from one header.
"""

import os
import re
import tempfile
from collections.abc import Iterator
from typing import Optional

from . import dwarf
from .database import kbuild_command
from .dwarf import AGGREGATES, Entry, bare
from .linux import PROBE_PREFIX
from .options import BACK_END
from .own_names import meant_for_linux
from .pipeline import WITH_TYPES
from .tools import BuildError, as_bytes, error, find_clang, run, symbols, work_directory

NOT_FOR_PROBES = re.compile(r"-Wp,|-flto|-g|-femit-struct-debug|-fsanitize=k?cfi")


class Mismatch(Exception):
    pass


def windows_types(object_file: str) -> list[Entry]:
    """The object itself may have only lines, or no debug information."""
    source = work_directory(object_file) / WITH_TYPES
    compiled = source.with_suffix(".o")
    if not compiled.exists():
        run([find_clang(), *BACK_END, "-O0", "-w", "-c", "-o", str(compiled), str(source)])
    return dwarf.read(str(compiled))


def linux_types(object_file: str, names: set[str]) -> list[Entry]:
    """Compile the glue again, with debug information and a probe for each name."""
    command = kbuild_command(object_file)
    if not command:
        return []
    *flags, _, _, source = [word for word in command if not NOT_FOR_PROBES.match(word)]
    probes = "".join(f"__typeof__({name}) *{PROBE_PREFIX}{name};\n" for name in sorted(names))
    with tempfile.TemporaryDirectory() as scratch:
        with open(f"{scratch}/probe.c", "w", encoding="latin-1") as file:
            file.write(f'#include "{as_bytes(os.path.abspath(source))}"\n{probes}')
        try:
            run([*flags, "-w", "-g", "-gdwarf-4", "-o", f"{scratch}/probe.o", file.name])
        except BuildError:
            raise error(source, "declare at file scope what is shared with Windows code") from None
        return dwarf.read(f"{scratch}/probe.o")


class Comparison:
    """Each method raises Mismatch, or returns if the two sides agree."""

    def __init__(self, callee_extends: bool):
        self.seen: set[tuple[Entry, Entry]] = set()
        self.callee_extends = callee_extends

    def types(self, windows: Optional[Entry], linux: Optional[Entry], what: str) -> None:
        windows, linux = bare(windows), bare(linux)
        if not windows or not linux or (windows, linux) in self.seen:
            return
        if "declaration" in windows.attributes or "declaration" in linux.attributes:
            return
        self.seen.add((windows, linux))
        target = bare(linux.type)
        if target and target.name == "__va_list_tag":
            raise Mismatch(f"{what} is a va_list, which differs; pass the formatted text")
        if windows.tag == linux.tag == "subroutine_type":
            self.functions(windows, linux, what, None)
        elif windows.tag == linux.tag == "array_type":
            self.types(windows.type, linux.type, f"each element of {what}")
            self.lengths(windows, linux, what)
        elif windows.tag in AGGREGATES and linux.tag in AGGREGATES:
            self.structures(windows, linux, what)
        elif windows.size != linux.size:
            advice = "; write LONG or ULONG_PTR, not long" * ("long" in windows.name + linux.name)
            raise Mismatch(f"{what} has {windows.size} bytes and {linux.size}{advice}")
        elif windows.tag == linux.tag == "pointer_type" and alike(bare(windows.type), target):
            self.types(windows.type, linux.type, f"what {what} points to")

    def lengths(self, windows: Entry, linux: Entry, what: str) -> None:
        for pair in zip(windows.children, linux.children):
            first, second = (
                part.number("count") or (part.number("upper_bound") + 1)
                if part.attributes.keys() & {"count", "upper_bound"}
                else 0
                for part in pair
            )
            if min(first, second) > 1 and first != second:
                raise Mismatch(f"{what} has {first} elements and {second}")

    def structures(self, windows: Entry, linux: Entry, what: str) -> None:
        what = f'structure "{windows.name}"' if windows.name else what
        if names_in(windows) == names_in(linux):
            for ours, theirs in zip(windows.members(), linux.members()):
                member = f'member "{ours.name or "(unnamed)"}" of {what}'
                if not ours.bits[1]:
                    self.types(ours.type, theirs.type, member)
                if ours.bits != theirs.bits:
                    raise Mismatch(
                        f"{member} is at bit {ours.bits[0]} and {theirs.bits[0]}; give "
                        "neighbouring bit-fields one type, and write any padding out"
                    )
        if windows.size != linux.size:
            raise Mismatch(f"{what} has {windows.size} bytes and {linux.size}")

    def functions(self, windows: Entry, linux: Entry, what: str, owner: Optional[str]) -> None:
        """The owner is the side that defines the function, if that is known."""
        if owner != "Linux" and linux.parts("unspecified_parameters") and linux.children[1:]:
            raise Mismatch(f"{what} is variadic, so only Windows source can call it")
        self.by_value(windows.type, linux.type, f"the result of {what}", returned=True)
        ours, theirs = windows.parts("formal_parameter"), linux.parts("formal_parameter")
        # A declaration with an empty list says nothing of the parameters.
        if len(ours) != len(theirs) and (ours or not windows.children or owner == "Windows"):
            raise Mismatch(f"{what} has {len(ours)} parameters and {len(theirs)}")
        for number, (first, second) in enumerate(zip(ours, theirs), 1):
            parameter = f"parameter {number} of {what}"
            self.by_value(first.type, second.type, parameter, returned=False)
            kind = bare(second.type)
            if self.callee_extends and not owner and kind and kind.size < 4:
                if re.search(r"\(signed", kind.attributes.get("encoding", "")):
                    raise Mismatch(f"{parameter} is small and signed; make it an int")

    def by_value(
        self, windows: Optional[Entry], linux: Optional[Entry], what: str, returned: bool
    ) -> None:
        kind = bare(linux)
        if kind and kind.tag in AGGREGATES:
            in_register = kind.size in (1, 2, 4, 8) and is_aligned(kind)
            if not in_register and not (returned and kind.size > 16):
                raise Mismatch(f"{what} is a structure of {kind.size} bytes; pass a pointer")
        self.types(windows, linux, what)


def is_aligned(structure: Entry) -> bool:
    return all(
        member.bits[1] or not kind or not kind.size or member.bits[0] % (8 * kind.size) == 0
        for member in structure.members()
        for kind in [bare(member.type)]
    )


def names_in(structure: Entry) -> list[str]:
    return [member.name for member in structure.members()]


def alike(windows: Optional[Entry], linux: Optional[Entry]) -> bool:
    """Whether two pointers claim to lead to the same, as a pointer to bytes does not."""
    if not windows or not linux:
        return False
    if windows.tag in AGGREGATES and linux.tag in AGGREGATES:
        return windows.name == linux.name or names_in(windows) == names_in(linux)
    return windows.tag == linux.tag and 1 not in (windows.size, linux.size)


def probed(entries: list[Entry]) -> dict[str, Optional[Entry]]:
    return {
        entry.name.removeprefix(PROBE_PREFIX): bare(entry.type.type)
        for entry in entries
        if entry.tag == "variable" and entry.name.startswith(PROBE_PREFIX) and entry.type
    }


def declared_structures(entries: list[Entry]) -> dict[tuple[str, int, str], Entry]:
    """By name, line and members, which two files have in common only through a header."""
    return {
        (entry.name, entry.number("decl_line"), " ".join(names_in(kind))): kind
        for entry in entries
        if entry.name and entry.tag in (*AGGREGATES, "typedef")
        if (kind := bare(entry)) and kind.tag in AGGREGATES and kind.members()
    }


def mismatches(windows: list[Entry], linux: list[Entry], owners: dict[str, str]) -> Iterator[str]:
    comparison = Comparison("clang" in linux[0].attributes.get("producer", ""))
    ours, theirs = probed(windows), probed(linux)
    for name, owner in sorted(owners.items()):
        first, second = ours.get(name), theirs.get(name)
        try:
            if name not in ours:
                raise Mismatch(f'"{name}" needs a declaration at file scope in the Windows source')
            if first and second and first.tag == second.tag == "subroutine_type":
                comparison.functions(first, second, f'"{name}"', owner)
            else:
                comparison.types(first, second, f'"{name}"')
        except Mismatch as mismatch:
            yield str(mismatch)
    structures = declared_structures(linux)
    for key, structure in declared_structures(windows).items():
        try:
            comparison.types(structure, structures.get(key), f'structure "{key[0]}"')
        except Mismatch as mismatch:
            yield str(mismatch)


def main(arguments: list[str]) -> None:
    divide = arguments.index("--")
    windows = {path: (symbols(path), windows_types(path)) for path in arguments[:divide]}
    own = {name for (has, _), _ in windows.values() for name in has}
    errors = []
    for glue in arguments[divide + 1 :]:
        defined, needed = symbols(glue)
        needed -= meant_for_linux(glue, needed & own)
        owners = {
            path: {
                **dict.fromkeys(needed & has, "Windows"),
                **dict.fromkeys(defined & wants, "Linux"),
            }
            for path, ((has, wants), _) in windows.items()
        }
        linux = linux_types(glue, {name for shared in owners.values() for name in shared})
        for path, (_, types) in windows.items() if linux else []:
            sides = f"{os.path.basename(path)} (Windows) and {os.path.basename(glue)} (Linux)"
            errors += [f"error: in {sides}, {t}" for t in mismatches(types, linux, owners[path])]
    if errors:
        raise BuildError("\n".join(dict.fromkeys(errors)))
