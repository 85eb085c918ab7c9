# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Which of an INF's sections Windows would use on x64, and what they take from other files."""

import os
import re
from dataclasses import dataclass
from typing import Optional

from .inf import Entry, Inf, Reader, directives, printable
from .sources import find_loosely

# The major and minor version and the build that RtlGetVersion() gives.
WINDOWS = (10, 0, 22621)
WORKSTATION = 1
PLATFORMS = (".NTamd64", ".NT", "")
# NT, an architecture, and then: major, minor, product type, suite mask, build.
DECORATION = re.compile(r"NT([a-z0-9]*)((?:\.(?:0x[0-9a-f]{1,8}|[0-9]{0,9})){0,5})", re.I)


@dataclass
class Install:
    """An install section.  Its name has the platform, and is the stem of .HW and its kin."""

    inf: Inf
    name: str


def fitness(line: Entry, decoration: str) -> Optional[tuple[int, ...]]:
    """The greatest is used.  Source is built for x64 anyway, so one that names no CPU will do."""
    match = DECORATION.fullmatch(decoration)
    if not match:
        raise line.error(f'"{decoration}" is no platform, such as NTamd64 or NTamd64.10.0...16299')
    if match[1].lower() not in ("amd64", ""):
        return None
    numbers = [*match[2].lower().split(".")[1:], *[""] * 5][:5]
    major, minor, product, suite, build = (int(n or "0", 16 if "x" in n else 10) for n in numbers)
    version = (major, minor, build)
    is_met = version <= WINDOWS and product in (0, WORKSTATION) and not suite
    return bool(match[1]), is_met, *(part if is_met else -part for part in version), product


class Sections:
    def __init__(self, path: str, reader: Reader):
        self.reader = reader
        self.main = reader.read(path)
        self.files = {os.path.abspath(path): self.main}
        self.warnings: dict[str, str] = {}  # by their text, so that each is given once
        self.note_doubtful_text()

    def warn(self, line: Entry, text: str) -> None:
        self.warnings.setdefault(text, printable(f"{line.where}: warning: {text}"))

    def note_doubtful_text(self) -> None:
        for section in self.main.sections.values() if self.main.is_doubtful else []:
            for line in section:
                if not "".join(line.fields).isascii():
                    self.warn(line, "this text's code page is a guess: name it in ntmm-codepage")

    def models_section(self, maker: Entry) -> str:
        """Its name, for a line of [Manufacturer]; or nothing, if that has none for x64."""
        name, *decorations = maker.fields
        fitting = {d: fit for d in filter(None, decorations) if (fit := fitness(maker, d))}
        if fitting:
            return f"{name}.{max(fitting, key=fitting.__getitem__)}"
        undecorated = (f"{name}{platform}" for platform in PLATFORMS)
        return next((n for n in undecorated if self.main.section(n) is not None), "")

    def model_lines(self) -> list[tuple[str, Entry]]:
        """Each with its manufacturer."""
        lines = []
        for maker in self.main.section("Manufacturer") or []:
            name = self.models_section(maker)
            section = self.main.section(name)
            if section is None:
                self.warn(maker, f"there is no section [{name}]" if name else "it has none for x64")
            lines += [(maker.key or maker.field(0), line) for line in section or []]
        return lines

    def install(self, name: str) -> Optional[Install]:
        for stem in (f"{name}{platform}" for platform in PLATFORMS):
            if self.main.section(stem) is not None:
                return Install(self.main, stem)
        return None

    def included(self, inf: Inf, section: list[Entry]) -> list[Inf]:
        """Windows' own files are not here, but those of the driver's package are."""
        found = []
        for name in (name for line in directives(section, "Include") for name in line.fields):
            folder = os.path.dirname(os.path.abspath(inf.path))
            template = re.sub(r"(?i)\.inf$", ".inx", name)
            path = find_loosely(folder, name) or find_loosely(folder, template)
            if path and os.path.isfile(path):
                if path not in self.files:
                    self.files[path] = self.reader.read(path)
                found.append(self.files[path])
        return found

    def lines(self, install: Install, ending: str, key: str) -> list[tuple[Inf, Entry]]:
        """The directives of one kind, after those of the sections that this one needs."""
        section = install.inf.section(install.name + ending) or []
        # A file that the install section includes also serves its .HW and .Services.
        including = [*(install.inf.section(install.name) or []), *section]
        files = [install.inf, *self.included(install.inf, including)]
        found = []
        for line in directives(section, "Needs"):
            for name in filter(None, line.fields):
                owner = next((inf for inf in files if inf.section(name) is not None), None)
                if not owner:
                    self.warn(line, f"[{name}] is left out: no INF file in this folder has it")
                    continue
                found += [(owner, entry) for entry in directives(owner.section(name) or [], key)]
        return found + [(install.inf, entry) for entry in directives(section, key)]

    def named_by(self, inf: Inf, directive: Entry) -> list[Entry]:
        """The lines of the sections that a directive such as AddReg lists."""
        lines = []
        for name in filter(None, directive.fields):
            section = inf.section(name)
            if section is None:
                self.warn(directive, f"there is no section [{name}]")
            lines += section or []
        return lines
