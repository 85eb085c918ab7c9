# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Names that a driver defines, and that our C library or Linux has too.

The driver's definition serves all its Windows files, as Microsoft's linker would have it.  It
serves neither our headers' routines nor the Linux front.  No file can know what the others define,
so the module's link decides.
"""

import hashlib
import os
import re
from collections import defaultdict
from pathlib import Path

from . import declarations, kmdf
from .database import kbuild_command
from .ir import GLOBAL, Module, globals_in
from .prune import YIELDED_PREFIX, Pruner, sides
from .sources import INCLUDE, LINE_MARKER, unescape
from .text import Text, apply
from .tools import as_bytes, nm, run, symbol_kinds, symbols, work_directory

# On Windows, the routines of these headers are in a library.
LIBRARY_HEADER = re.compile(r"msvc/(ctype|malloc|search|stdio|stdlib|string|wchar|ntmm/scan)\.h:")
# A file calls our routine by a weak name of this form, which the link may change to the driver's.
DEFAULT = re.compile(r"(\w+)\.default\.\w+")
OWN_SUFFIX = ".own"
# The back end calls these by their names, and means Linux's.  With each is its second parameter.
BUILT_IN = {"memcpy": "ptr", "memmove": "ptr", "memset": "i32"}
BUILT_IN_SUFFIX = ".built_in"


def keep_ours_for_headers(source: str, pruner: Pruner) -> str:
    """Give our headers a copy of each inline routine that the file goes on to define again."""
    ours, drivers = (
        {name for found in side if found.code for name in found.names}
        for side in (pruner.ours, pruner.drivers)
    )
    replaced = (ours & drivers) - pruner.own_names
    if not replaced:
        return source
    text = Text(source)
    changes = []
    for found in sides(text)[0]:
        start, end = text.matches[found.first].start(), text.matches[found.last].end()
        renames = [
            (
                text.matches[at].start() - start,
                text.matches[at].end() - start,
                YIELDED_PREFIX + word,
            )
            for at, word in enumerate(text.tokens[found.first : found.last + 1], found.first)
            if word in replaced and text.at(at + 1) == "(" and text.at(at - 1) not in (".", ">")
        ]
        renamed = apply(source[start:end], renames)
        if replaced.intersection(found.names):
            changes.append((start, start, re.sub(r"\n(#.*)?", " ", renamed) + " "))
            # Only the calls in the original's body change.
            body = text.matches[found.code or found.last].start() - start
            renamed = apply(source[start:end], [edit for edit in renames if edit[0] > body])
        if renames:
            changes.append((start, end, renamed))
    return apply(source, changes)


def renaming(text: str, names: dict[str, str]) -> str:
    return GLOBAL.sub(lambda match: names.get(match[0], match[0]), text) if "@" in text else text


def rename_uses(module: Module, names: dict[str, str], spared: set[str]) -> None:
    """In all variables, and in all functions but those @spared."""
    for variable in module.variables.values():
        variable.contents = renaming(variable.contents, names)
    for function in module.definitions():
        for instruction in function.instructions() if function.name not in spared else []:
            instruction.rename(lambda value: renaming(value, names))


def free_built_in_names(module: Module) -> None:
    """Otherwise a copy inside the driver's own memmove() would become a call of that function."""
    for name, kind in BUILT_IN.items():
        function = module.functions.pop(f"@{name}", None)
        if not function:
            continue
        function.name += OWN_SUFFIX if function.blocks else BUILT_IN_SUFFIX
        rename_uses(module, {f"@{name}": function.name}, set())
        module.functions[function.name] = function
        if not function.blocks:
            fills = kind != "ptr"
            intrinsic, second = ("memset.p0", "i8") if fills else ("memmove.p0.p0", "ptr")
            module.declare(f"void @llvm.{intrinsic}.i64(ptr, {second}, i64, i1)")
            lines = [
                f"define internal ptr {function.name}(ptr %to, {kind} %given, i64 %size) {{",
                "entry:",
                f"  %from = {'trunc' if fills else 'bitcast'} {kind} %given to {second}",
                f"  call void @llvm.{intrinsic}.i64(ptr %to, {second} %from, i64 %size, i1 false)",
                "  ret ptr %to",
                "}",
            ]
            module.add("\n".join(lines))


def make_library_replaceable(module: Module, object_file: str) -> None:
    """Each object has its own defaults, so that an exempt file's never serve another."""
    digest = hashlib.sha1(os.fsencode(os.path.normpath(object_file))).hexdigest()[:8]
    include = as_bytes(INCLUDE) + "/"
    ours, defaults = set(), {}
    for function in module.definitions():
        name, place = function.name, module.where(function.place)
        if place.startswith(include):
            ours.add(name)
        in_library = name in ours and LIBRARY_HEADER.match(place, len(include))
        if (in_library and not name.startswith("@ntmm_")) or name.endswith(BUILT_IN_SUFFIX):
            defaults[name] = f"{name.removesuffix(BUILT_IN_SUFFIX)}.default.{digest}"
    if defaults:
        rename_uses(module, defaults, ours)
        used = {name for one in module.variables.values() for name in globals_in(one.contents)}
        used = used.union(*(function.references() for function in module.definitions()))
        for name, default in defaults.items():
            if default in used:
                module.add(f"{default} = weak alias void (), ptr {name}")


def replacements(defined: set[str]) -> dict[str, str]:
    """For each default among an object's names, the name of a driver's routine in its place."""
    return {
        match[0]: match[1] + OWN_SUFFIX * (match[1] in BUILT_IN)
        for match in filter(None, map(DEFAULT.fullmatch, sorted(defined)))
    }


def declared_by_front(front: str) -> set[str]:
    """The names that a Linux object's source declares outside the kernel's headers."""
    command = kbuild_command(front)
    if not command:
        return set()
    flags = [word for word in command[:-3] if not word.startswith("-Wp,") and word != "-c"]
    kernel = tuple(os.path.realpath(os.environ[tree]) + "/" for tree in ("srctree", "objtree"))
    pieces = LINE_MARKER.split(run([*flags, "-w", "-E", command[-1]]))
    own = [
        lines.partition("\n")[2]
        for path, lines in zip(pieces[2::3], pieces[3::3])
        if not os.path.realpath(unescape(path)).startswith(kernel)
    ]
    return {name for found in declarations.read(Text("".join(own)).tokens) for name in found.names}


def meant_for_linux(front: str, names: set[str]) -> set[str]:
    """Of the names that a Linux object needs and Windows source defines, those that are Linux's."""
    table = Path(os.environ["objtree"], "Module.symvers")
    if not names or not table.exists():
        return set()
    exported = names.intersection(re.findall(r"(?m)^\w+\t(\w+)", table.read_text("latin-1")))
    return exported and exported - declared_by_front(front)


def link(arguments: list[str]) -> None:
    """Takes the Windows objects, "--", and Kbuild's command, which ends in "-o OBJECT @LIST"."""
    divide = arguments.index("--")
    command = arguments[divide + 1 :]
    listed = os.fsdecode(Path(command[-1][1:]).read_bytes()).split()
    framework = [word for word in command if kmdf.is_object(word)]
    command = [word for word in command if word not in framework]
    listed += framework
    tables = {path: symbols(path) for path in listed}
    of_windows = {os.path.abspath(path) for path in arguments[:divide]}
    windows = [path for path in tables if os.path.abspath(path) in of_windows]
    own = {name for path in windows for name in tables[path][0]}
    # KMDF needs nothing of a driver's, not even a routine of Windows that the driver has replaced.
    linux = {
        path: needed & own if path in framework else meant_for_linux(path, needed & own)
        for path, (_, needed) in tables.items()
        if path not in windows
    }
    contested = {name for names in linux.values() for name in names}
    apart = {name: name + OWN_SUFFIX for name in contested}

    inputs: dict[str, str] = {}
    replacing: set[str] = set()
    for path, (defined, needed) in tables.items():
        wanted = {old: new for old, new in replacements(defined).items() if new in own}
        replacing.update(wanted.values())
        names = {old: apart.get(new, new) for old, new in wanted.items()}
        names |= {
            old: apart[old] for old in contested & (defined | needed) - linux.get(path, set())
        }
        inputs[path] = renamed_copy(path, names, command[-2], len(inputs)) if names else path
    # A Linux object's definition is never weak, and so needs no help to win.
    theirs = {name for path in linux for name in tables[path][0]}
    for path, chosen in best_variables(windows).items():
        chosen = {apart.get(name, name) for name in chosen - theirs}
        inputs[path] = strengthened_copy(inputs[path], chosen, command[-2], listed.index(path))
    # Among weak definitions the first wins, so a driver's inline one must precede the defaults.
    first = [
        path
        for path in windows
        if any(symbol_kinds(path)[name] == "W" for name in replacing & tables[path][0])
    ]
    run([*command[:-1], *(inputs[path] for path in dict.fromkeys([*first, *tables]))])


def best_variables(objects: list[str]) -> dict[str, set[str]]:
    """Of a variable that several files define, the definition that Microsoft's linker would take.

    That is one with a value, or else the largest.  The result has, for each object, the weak ones
    that it should give and that another object would otherwise.
    """
    definitions = defaultdict(list)
    for path in objects:
        for line in nm(path, "sysv"):
            columns = [column.strip() for column in line.split("|")]
            if len(columns) == 7 and columns[3] == "OBJECT":
                name, _, kind, _, size, _, section = columns
                rank = (kind != "V", not section.startswith(".bss"), int(size or "0", 16))
                definitions[name].append((rank, path))
    chosen = defaultdict(set)
    for name, found in definitions.items():
        (is_strong, *_), path = best = max(found, key=lambda definition: definition[0])
        if best is not found[0] and not is_strong:
            chosen[path].add(name)
    return chosen


def edited_copy(path: str, flags: list[str], output: str, serial: int) -> str:
    work = work_directory(output)
    work.mkdir(exist_ok=True)
    copy = str(work / f"{serial}-{os.path.basename(path)}")
    run([os.environ.get("OBJCOPY", "objcopy"), *flags, path, copy])
    return copy


def renamed_copy(path: str, names: dict[str, str], output: str, serial: int) -> str:
    flags = [f"--redefine-sym={old}={new}" for old, new in sorted(names.items())]
    return edited_copy(path, flags, output, serial)


def strengthened_copy(path: str, names: set[str], output: str, serial: int) -> str:
    """objcopy makes a weak symbol strong only by way of a local one."""
    for step in ("localize", "globalize"):
        path = edited_copy(
            path, [f"--{step}-symbol={name}" for name in sorted(names)], output, serial
        )
    return path
