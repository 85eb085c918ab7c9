# SPDX-License-Identifier: GPL-2.0 OR MIT
"""What a driver's project says, whichever kind of file it is in."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

from . import encoding
from .sources import find_loosely
from .tools import error

C_OR_CXX = re.compile(r".*\.(c|cpp|cc|cxx)", re.I | re.S)
ARGUMENT = re.compile(r'(?:\\"|"(?:\\"|[^"])*"|[^\s"])+')
# The options of Microsoft's compiler that change what source means, and clang's for each.
MEANINGS = {
    r"([DU])(.+)": r"-\1\2",
    r"J": "-funsigned-char",
    r"Zp": "-fpack-struct=1",
    r"Zp(\d+)": r"-fpack-struct=\1",
    r"std:(c\+\+(?:17|20)|c1[17])": r"-std=\1",
    r"std:c\+\+latest": "-std=c++23",
}


def read(path: str) -> str:
    try:
        data = Path(path).read_bytes()
    except OSError as cause:
        raise error(path, cause.strerror) from None
    return re.sub(r"\r\n?", "\n", encoding.decode(path, data).utf8.decode())


@dataclass
class Settings:
    """How a file is compiled.  The paths exist."""

    flags: list[str] = field(default_factory=list)
    directories: list[str] = field(default_factory=list)
    forced: list[str] = field(default_factory=list)


@dataclass
class Project:
    path: str
    name: str = ""
    is_driver: bool = False
    codepage: str = ""
    files: dict[str, Settings] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def find(self, name: str) -> Optional[str]:
        return find_loosely(os.path.dirname(self.path), name.strip().strip('"'))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def add_directory(self, settings: Settings, name: str) -> None:
        """One that names a variable is the WDK's own."""
        found = None if "$(" in name or not name.strip() else self.find(name)
        if found and found not in settings.directories:
            settings.directories.append(found)
        elif not found and name.strip() and "$(" not in name:
            self.note(f"the include directory {name.strip()} is not there")

    def add_options(self, settings: Settings, text: str) -> None:
        words = (re.sub(r'\\(")|"', r"\1", word) for word in ARGUMENT.findall(text))
        for word in words:
            if word[:1] not in "/-":
                continue
            option = word[1:] + (next(words, "") if word[1:] in ("D", "U", "I", "FI") else "")
            if option.startswith("I"):
                self.add_directory(settings, option[1:])
            elif option.startswith("FI"):
                settings.forced.append(self.find(option[2:]) or option[2:])
            elif match := re.fullmatch(r"(?:source-charset:\.?(.+)|(utf-8))", option):
                self.codepage = match[1] or match[2]
            elif "$(" in option:
                self.note(f"{word} is left out: its variable has no value here")
            for pattern, spelling in MEANINGS.items():
                if (match := re.fullmatch(pattern, option)) and "$(" not in option:
                    settings.flags.append(match.expand(spelling))

    def add_file(self, name: str, settings: Settings) -> None:
        found = self.find(name)
        if name.lower().endswith((".rc", ".mc", ".mof", ".inx", ".man")):
            return
        if not C_OR_CXX.fullmatch(name):
            self.note(f"{name} is left out: only C and C++ can be built")
        elif not found:
            raise error(self.path, f"it lists {name}, which is not there")
        else:
            self.files[found] = settings


def holds(condition: str) -> bool:
    """Evaluate 0, 1, !, &, | and brackets.  Anything else is a ValueError."""
    rest = condition.replace(" ", "")
    while rest not in ("0", "1"):
        for pattern in (r"\(([01])\)|!([01])", r"[01](?:&[01])+", r"(?<![&!])[01]\|[01](?!&)"):
            if match := re.search(pattern, rest):
                text = match[0].strip("()")
                value = "0" not in text if "&" in text else ("1" in text) != ("!" in text)
                rest = f"{rest[: match.start()]}{value:d}{rest[match.end() :]}"
                break
        else:
            raise ValueError(condition)
    return rest == "1"
