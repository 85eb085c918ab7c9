# SPDX-License-Identifier: GPL-2.0 OR MIT
"""What a driver needs that the headers lack, all at once: a build stops at the first."""

import os
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from . import kmdf, link
from .declarations import Parser, is_name
from .options import Options
from .pipeline import parsing, prepare, read_syntax
from .prune import Pruner, is_prototype
from .sources import INCLUDE, PREPROCESS, Sources
from .text import INLINE, location
from .tools import BuildError, as_path, attempt, find_clang

UNKNOWN = re.compile(
    r"(?:undeclared (?:library )?(function|identifier)|unknown type name|no member named|"
    r"incomplete (?:definition of )?type|unknown class name) '(?:\w+ )*(\w+)'"
)
DIAGNOSTIC = re.compile(r"^(.*?):\d+:\d+: (?:fatal )?(error|warning): (.*)", re.M)


@dataclass(eq=False)
class Unit:
    source: str
    headers: set[str] = field(default_factory=set)
    unknown: set[str] = field(default_factory=set)
    called: set[str] = field(default_factory=set)  # and not the module's, as far as this file shows
    windows: set[str] = field(default_factory=set)  # those of them that our headers declare
    defined: set[str] = field(default_factory=set)
    errors: list[str] = field(default_factory=list)


@dataclass
class Lacks:
    """Each name with the source files that need it."""

    headers: dict[str, set[str]]
    routines: dict[str, set[str]]
    own: dict[str, set[str]]
    names: dict[str, set[str]]
    errors: list[str]


def preprocess(clang: str, sources: Sources, unit: Unit) -> str:
    """An empty file stands in for each header that is missing."""
    (sources.work / "empty").write_text("")
    while True:
        known = dict(sources.overlay)
        command = [clang, *sources.options.language(), *sources.flags(), *PREPROCESS, sources.main]
        result = attempt(command)
        sources.discover(result.stdout, result.stderr)
        if sources.overlay != known:
            continue
        missing = {as_path(n) for n in re.findall(r"'(.*)' file not found", result.stderr)}
        if missing <= unit.headers:
            unit.errors += [m[0] for m in DIAGNOSTIC.finditer(result.stderr) if m[2] == "error"]
            return result.stdout
        unit.headers |= missing
        for name in missing:
            seen = os.path.normpath(sources.work / name.replace("\\", "/"))
            sources.overlay[seen] = str(sources.work / "empty")


def prototypes_of(pruner: Pruner) -> dict[int, list[str]]:
    """The names in each of the driver's prototypes, those like "DRIVER_UNLOAD Unload;" too."""
    roles = {
        declarator.name
        for found in [*pruner.ours, *pruner.drivers]
        for declarator in found.declarators
        if "typedef" in found.words and declarator.has_parameters
    }
    return {
        found.first: found.names
        for found in pruner.drivers
        if is_prototype(found)
        or (found.words & roles and found.words.isdisjoint(["typedef", "*", "(", "=", "static"]))
    }


def read_calls(pruner: Pruner, unit: Unit) -> None:
    """Follow the names from the file's external definitions, as the compiler would."""
    bodies = defaultdict(list)
    pending = []
    for found in [*pruner.ours, *pruner.drivers]:
        if found.code or "=" in found.words:
            for name in found.names:
                bodies[name].append(found)
    # A header of ours may define a variable for all of the driver's files, as it does a GUID.
    for found in pruner.ours:
        if "=" in found.words and not found.code and "static" not in found.words:
            unit.defined.update(found.names)
    prototypes = prototypes_of(pruner)
    for found in pruner.drivers:
        if found.first not in prototypes and "typedef" not in found.words:
            unit.defined.update(found.names if "static" not in found.words else [])
            pending += [found] * found.words.isdisjoint([*INLINE, "static"])
    used: set[str] = set()
    for found in pending:
        for word in set(pruner.tokens(found)) - used:
            used.add(word)
            pending += bodies.get(word, [])

    implemented = set(bodies)
    for found in filter(is_prototype, pruner.ours):
        place = location(pruner.text.text, pruner.text.matches[found.first].start())
        # The module exports what these declare, and the compiler has the intrinsics.
        is_ours = as_path(place).startswith((f"{INCLUDE}/ntmm/", f"{INCLUDE}/msvc/ntmm/"))
        is_ours |= any(name.startswith(("_", "ntmm_")) for name in found.names)
        (implemented if is_ours else unit.windows).update(found.names)
    declared = {name for names in prototypes.values() for name in names}
    # The compiler has the intrinsics itself.
    declared = {name for name in declared if not name.startswith("_")}
    unit.called = (unit.called | declared | unit.windows) & used - implemented - link.SAME_IN_LINUX


def variables_of(types: set[str], tokens: list[str]) -> set[str]:
    """Clang also calls a variable unknown if its type is."""
    parser, names = Parser(tokens), set()
    for start, token in enumerate(tokens):
        if token not in types or tokens[start - 1] not in (";", "{", "}", "const", "volatile"):
            continue
        expected = True
        for at in parser.outside_brackets(start + 1, len(tokens)):
            if tokens[at] == ";" or (
                expected and tokens[at] != "*" and not tokens[at].isidentifier()
            ):
                break
            if expected and is_name(tokens[at]):
                names.add(tokens[at])
                expected = False
            expected |= tokens[at] == ","
    return names


def examine(clang: str, options: Options, scratch: str) -> Unit:
    unit = Unit(options.source)
    with tempfile.TemporaryDirectory(dir=scratch) as work:
        try:
            sources = Sources(options, Path(work), Path(scratch, "derived"))
            source, pruner = prepare(sources, preprocess(clang, sources, unit))
            checking = ["-fsyntax-only", "-ferror-limit=0", "-fno-spell-checking"]
            result = attempt([*parsing(clang, options), *checking], source)
            if result.returncode and not unit.headers:
                source = read_syntax(clang, options, source).text
                result = attempt([*parsing(clang, options), *checking], source)
        except BuildError as failure:
            unit.errors.append(str(failure))
            return unit
        tokens = [token for found in pruner.drivers for token in pruner.tokens(found)]
        called = {a for a, b, c in zip(tokens, tokens[1:], tokens[2:]) if b == "(" and c != "*"}
        for found in DIAGNOSTIC.finditer(result.stderr):
            if name := UNKNOWN.search(found[3]):
                is_call = name[1] == "function" or name[2] in called
                (unit.called if is_call else unit.unknown).add(name[2])
            elif found[2] == "error":
                unit.errors.append(found[0])
        unit.unknown -= variables_of(unit.unknown, tokens)
        read_calls(pruner, unit)
    return unit


def by_name(pairs: Iterable[tuple[set[str], str]]) -> dict[str, set[str]]:
    result = defaultdict(set)
    for names, source in pairs:
        for name in names:
            result[name].add(source)
    return dict(result)


def survey(files: list[Options], members: list[Options]) -> Lacks:
    """@members are those of libraries.  All must compile, but only some may be linked."""
    clang = find_clang()
    with ThreadPoolExecutor(os.cpu_count()) as pool, tempfile.TemporaryDirectory() as scratch:
        units = list(pool.map(lambda options: examine(clang, options, scratch), [*files, *members]))
    linked = units[: len(files)]
    for unit in linked:
        linked += (other for other in units if other.defined & unit.called and other not in linked)
    defined = {name for unit in units for name in unit.defined} | kmdf.written_methods()
    missing = by_name((unit.called - defined, unit.source) for unit in linked)
    windows = {name for unit in units for name in unit.windows} | link.IN_HEADERS.keys()
    windows.update(filter(link.WINDOWS_ROUTINE.fullmatch, missing))
    return Lacks(
        by_name((unit.headers, unit.source) for unit in units),
        {name: users for name, users in missing.items() if name in windows},
        {name: users for name, users in missing.items() if name not in windows},
        by_name((unit.unknown - defined, unit.source) for unit in units),
        list(dict.fromkeys(as_path(line) for unit in units for line in unit.errors)),
    )
