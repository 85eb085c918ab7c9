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

from . import text
from .options import Options
from .pipeline import parsing
from .sources import LINE_MARKER, PREPROCESS, Sources, unescape
from .tools import as_path, attempt, find_clang

LITERAL = re.compile(r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|^#.*""", re.M)
UNKNOWN = re.compile(
    r"(?:undeclared (?:library )?(?:function|identifier)|unknown type name|no member named|"
    r"incomplete (?:definition of )?type|unknown class name) '(?:\w+ )*(\w+)'"
)
DIAGNOSTIC = re.compile(r"^(.*?):\d+:\d+: (?:fatal )?(error|warning): (.*)", re.M)
CALL = re.compile(r"(?<![\w.>:~])([A-Za-z_]\w*)\s*\(")
DEFINITION = re.compile(r"(\w+)\s*(?=\((?:[^(){};]|\((?:[^()]|\([^()]*\))*\))*\)[\w\s]*[{:])")
NOT_CALLED = re.compile(r"\b([A-Za-z_]\w*)\b(?!\s*\()")
WINDOWS_ROUTINE = re.compile(
    r"(Cc|Cm|Dbg|Etw|Ex|Flt|FsRtl|Hal|Io|Kd|Ke|Mm|Ndis|Nt|Ob|Pcw|Po|Ps|Rtl|Se|StorPort|Wdf|Wmi|Zw)"
    r"[fipx]?[A-Z]\w+"
)
KEYWORDS = {"if", "for", "while", "switch", "return", "sizeof", "case", "else", "do"}


@dataclass
class Unit:
    headers: set[str] = field(default_factory=set)
    unknown: set[str] = field(default_factory=set)
    called: set[str] = field(default_factory=set)
    defined: set[str] = field(default_factory=set)
    errors: list[str] = field(default_factory=list)


@dataclass
class Lacks:
    """Each name with the source files that need it."""

    headers: dict[str, set[str]]
    routines: dict[str, set[str]]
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


def read_calls(source: str, sources: Sources, unit: Unit) -> None:
    """Clang says nothing of what a driver declares for itself, or of what follows an error."""
    pieces = LINE_MARKER.split(source)
    own: list[str] = []
    ours: list[str] = []
    for name, piece in zip(pieces[2::3], pieces[3::3]):
        is_own = sources.is_drivers(sources.real_name(unescape(name)))
        (own if is_own else ours).append(LITERAL.sub("", piece))
    code = "\n".join(own)
    declared = set(re.findall(r"\w+", "\n".join(ours))) | KEYWORDS
    values = set(NOT_CALLED.findall(code))
    # Bodies only: a prototype needs nothing.
    depth, bodies = 0, []
    for part in re.split(r"([{}])", code):
        depth += (part == "{") - (part == "}")
        bodies.append(part if depth > 0 else "")
    unit.defined = {name for name in DEFINITION.findall(code) if name not in unit.unknown}
    unit.called = {
        name
        for name in set(CALL.findall(" ".join(bodies))) - declared
        if name in unit.unknown
        or (
            name not in values
            and not name.startswith("_")
            and (WINDOWS_ROUTINE.fullmatch(name) or not sources.options.is_cxx)
        )
    }


def examine(clang: str, options: Options) -> Unit:
    unit = Unit()
    with tempfile.TemporaryDirectory() as work:
        sources = Sources(options, Path(work))
        source = preprocess(clang, sources, unit)
        checking = ["-fsyntax-only", "-ferror-limit=0", "-fno-spell-checking"]
        result = attempt([*parsing(clang, options), *checking], text.rewrite(source, {}))
        for found in DIAGNOSTIC.finditer(result.stderr):
            if name := UNKNOWN.search(found[3]):
                unit.unknown.add(name[1])
            # The build puts the second kind right.
            elif found[2] == "error" and "assignment to cast" not in found[3]:
                unit.errors.append(found[0])
        read_calls(source, sources, unit)
    return unit


def by_name(pairs: Iterable[tuple[set[str], str]]) -> dict[str, set[str]]:
    result = defaultdict(set)
    for names, source in pairs:
        for name in names:
            result[name].add(source)
    return dict(result)


def survey(files: list[Options]) -> Lacks:
    clang = find_clang()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        units = list(pool.map(lambda options: examine(clang, options), files))
    named = [(unit, options.source) for unit, options in zip(units, files)]
    defined = {name for unit in units for name in unit.defined}
    return Lacks(
        by_name((unit.headers, source) for unit, source in named),
        by_name((unit.called - defined, source) for unit, source in named),
        by_name((unit.unknown - unit.called - defined, source) for unit, source in named),
        list(dict.fromkeys(as_path(line) for unit in units for line in unit.errors)),
    )
