# SPDX-License-Identifier: GPL-2.0 OR MIT
"""What Microsoft's linker would do for a module: choose libraries' members, and find each name.

modpost cannot say where a missing routine is used, and would take a function of Linux's for one
of Windows' that has its name.
"""

import json
import os
import re
from itertools import groupby
from pathlib import Path

from . import kmdf, stack
from .ir import Module, globals_in
from .own_names import BUILT_IN, replacements
from .tools import BuildError, error, run, symbols, work_directory

WINDOWS_ROUTINE = re.compile(
    r"(AuxKlib|Cc|Cm|Dbg|Etw|Ex|Flt|FsRtl|Hal|Io|Kd|Ke|Mm|Ndis|Nt|Ob|Pcw|Po|Ps|Rtl|Se"
    r"|StorPort|Tm|Wdf|Wmi|Zw)[fipx]?[A-Z]\w+"
)
# Linux exports these with the meaning that they have on Windows.
SAME_IN_LINUX = set(
    """
    memchr memcmp memcpy memmove memset strcat strchr strcmp strcpy strcspn strlen strncat strncmp
    strncpy strnlen strpbrk strrchr strspn strstr
    """.split()
)
# Our headers define these, and the module does not export them.  Linux's are not the same.
IN_HEADERS = {
    **dict.fromkeys(["sprintf", "snprintf", "vsprintf", "vsnprintf"], "stdio.h"),
    **dict.fromkeys(
        ["swprintf", "_snprintf", "_snwprintf", "_vsnprintf", "_vsnwprintf"], "stdio.h"
    ),
    **dict.fromkeys(["sscanf", "vsscanf", "sscanf_s", "swscanf", "swscanf_s"], "stdio.h"),
    **dict.fromkeys(["qsort", "bsearch", "atoi", "atol", "strtol", "strtoul"], "stdlib.h"),
}
CLANGS_ASSEMBLY = re.compile(r'asm sideeffect "(lock )?bt[src]?[lq] \$2, \(\$1\)"')
NEEDS = "needs.json"


def headers_lacking(module: Module) -> list[str]:
    """Those of ours that a file needs after all, although it has declared their routines itself.

    Linux's string routines, and clang's code for these intrinsics, cannot reach a process's memory.
    """
    declared = {name[1:] for name, function in module.functions.items() if not function.blocks}
    calls = (call for function in module.definitions() for call in function.calls())
    has_strings = not declared.isdisjoint(SAME_IN_LINUX - BUILT_IN.keys())
    has_intrinsics = any(CLANGS_ASSEMBLY.match(call.callee) for call in calls)
    return ["string.h"] * has_strings + ["intrin.h"] * has_intrinsics


def uses(module: Module) -> dict[str, str]:
    """Where each global name is first used, in the driver's own files if it is."""
    places: dict[str, str] = {}
    functions = sorted(module.definitions(), key=lambda one: one.linkage == "available_externally")
    for instruction in (one for function in functions for one in function.instructions()):
        for name in (name for value in instruction.values() for name in globals_in(value)):
            places.setdefault(name[1:], instruction.place)
    for variable in module.variables.values():
        for name in globals_in(variable.contents):
            places.setdefault(name[1:], variable.place)
    return {name: module.where(place) for name, place in places.items()}


def record_needs(
    object_file: str, places: dict[str, str], not_drivers: set[str], work: Path
) -> None:
    """Keep those of an object's needs that Linux must not meet.

    @not_drivers are the names that our headers declare, or nothing does.  With a declaration of
    its own, a driver may call Linux.
    """
    needs = {
        name: places[name]
        for name in symbols(object_file, weak_needs=False)[1] & places.keys() - SAME_IN_LINUX
        if name in not_drivers or name in IN_HEADERS or WINDOWS_ROUTINE.fullmatch(name)
    }
    (work / NEEDS).write_text(json.dumps(needs))


def explain(name: str) -> str:
    if name in IN_HEADERS:
        return f'{name} is defined in a header: add "-include {IN_HEADERS[name]}" to ntmm-flags'
    shown = name.removeprefix("ntmm_")
    return f"{shown} is not implemented, and no file of the module defines it"


def check(arguments: list[str]) -> None:
    """Takes the lists of exports, and then "--" and the objects of each module."""
    divide = arguments.index("--")
    parts = groupby(arguments[divide:], key=lambda argument: argument == "--")
    modules = [list(objects) for is_divider, objects in parts if not is_divider]
    objects = [path for module in modules for path in module]
    provided = {name for path in objects for name in symbols(path)[0]}
    for table in filter(os.path.isfile, arguments[:divide]):
        provided.update(re.findall(r"(?m)^\w+\t(\w+)", Path(table).read_text("latin-1")))
    provided |= kmdf.built_methods()
    errors = []
    for path in objects:
        saved = work_directory(path) / NEEDS
        needs: dict[str, str] = json.loads(saved.read_bytes()) if saved.exists() else {}
        errors += [str(error(needs[name], explain(name))) for name in needs.keys() - provided]
    if errors:
        raise BuildError("\n".join(sorted(set(errors))))
    for module in modules:
        stack.warn(module)


def members_needed(objects: list[str], members: list[str]) -> list[str]:
    """Those that define what is still missing, the earliest first, until nothing is."""
    tables = {path: symbols(path, weak_needs=False) for path in [*objects, *members]}
    for has, wants in tables.values():
        wants.update(replacements(has).values())
    defined = {name for path in objects for name in tables[path][0]}
    pending = sorted({name for path in objects for name in tables[path][1]})
    chosen = []
    for name in pending:
        member = next((path for path in members if name in tables[path][0]), None)
        if member and name not in defined:
            chosen.append(member)
            defined |= tables[member][0]
            pending += sorted(tables[member][1])
    return chosen


def library(arguments: list[str]) -> None:
    """Takes the output, the module's own objects, "--", and the libraries' members."""
    divide = arguments.index("--")
    output = arguments[0]
    chosen = members_needed(arguments[1:divide], arguments[divide + 1 :])
    work = work_directory(output)
    work.mkdir(exist_ok=True)
    needs: dict[str, str] = {}
    for member in chosen:
        needs.update(json.loads((work_directory(member) / NEEDS).read_bytes()))
    (work / NEEDS).write_text(json.dumps(needs))
    (work / stack.FRAMES).write_text(json.dumps(stack.read(chosen)))
    # The linker wants an input even if no member is needed.
    (work / "empty.a").write_text("!<arch>\n")
    linker = os.environ.get("LD", "ld").split()
    flags = ["-m", "elf_x86_64", "-z", "noexecstack", "-r", "-o", output]
    run([*linker, *flags, *chosen, str(work / "empty.a")])
