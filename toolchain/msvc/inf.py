# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The syntax of an INF file: its sections, and their entries with the strings filled in."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

from . import encoding
from .tools import BuildError, error

LARGEST_FILE = 1 << 24
LONGEST_FIELD = 4095
# What the WDK's stampinf fills in.  The versions name no file here, so any recent one will do.
STAMPS = {
    "$ARCH$": "amd64",
    "$KMDFVERSION$": "1.33",
    "$KMDFCOINSTALLERVERSION$": "01011",
    "$UMDFVERSION$": "2.33",
    "$UMDFCOINSTALLERVERSION$": "01011",
}
DIRECTORIES = {
    "10": r"C:\Windows",
    "11": r"C:\Windows\System32",
    "12": r"C:\Windows\System32\drivers",
    "13": r"C:\Windows\System32\drivers",
}
# A quotation that is not closed ends with its line.  A string's name may have a semicolon.
TOKEN = re.compile(r'"(?:""|[^"])*"?|%[^%\s",=]{0,255}%|;.*|\\+|\s+|[^"%;\\\s,=]+|.')
STRING_NAME = re.compile(r"%([^%]*)%")
NUMBER = re.compile(r"([+-]?)(?:0x([0-9a-f]{1,32})|([0-9]{1,32}))", re.I)


def printable(text: str) -> str:
    """A file's text must not steer the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


@dataclass
class Entry:
    """A line: "key = field, field", or fields alone."""

    where: str
    key: str
    fields: list[str]

    def field(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def error(self, text: str) -> BuildError:
        return error(self.where, printable(text))

    def number(self, index: int, bits: int = 32) -> int:
        """An empty field is 0, and a negative number is in two's complement."""
        text = self.field(index).strip() or "0"
        match = NUMBER.fullmatch(text)
        if not match:
            missing = ", and [Strings] does not define it" * bool(STRING_NAME.fullmatch(text))
            raise self.error(f'"{text}" is no number{missing}')
        value = int(match[2], 16) if match[2] else int(match[3])
        if value >> bits:
            raise self.error(f"{text} does not fit in {bits} bits")
        return (-value if match[1] == "-" else value) % (1 << bits)


@dataclass
class Inf:
    path: str
    sections: dict[str, list[Entry]] = field(default_factory=dict)  # by their names, lower-case
    is_doubtful: bool = False  # whether its code page is a guess that may be wrong

    def section(self, name: str) -> Optional[list[Entry]]:
        return self.sections.get(name.lower())

    def value(self, section: str, key: str) -> str:
        found = directives(self.section(section) or [], key)
        return found[0].field(0) if found else ""


def directives(section: list[Entry], key: str) -> list[Entry]:
    return [entry for entry in section if entry.key.lower() == key.lower()]


def contents(path: str) -> bytes:
    try:
        if not os.path.isfile(path) or os.path.getsize(path) > LARGEST_FILE:
            raise error(path, "there is no such file, or it is too large for an INF")
        return Path(path).read_bytes()
    except OSError as cause:
        raise error(path, cause.strerror) from None


def decode(path: str, data: bytes, codepage: str = "") -> str:
    # Files that were joined have a byte order mark at each seam.
    text = encoding.decode(path, data, codepage).utf8.decode().replace("\ufeff", "")
    return re.sub(r"\r\n?", "\n", text.rstrip("\0"))


def fill_in_template(text: str, replacements: dict[str, str]) -> str:
    if replacements:
        longest_first = sorted(replacements, key=len, reverse=True)
        text = re.sub("|".join(map(re.escape, longest_first)), lambda m: replacements[m[0]], text)
    return re.sub(r"\$[A-Za-z]+\$", lambda m: STAMPS.get(m[0].upper(), m[0]), text)


def trimmed(tokens: list[str]) -> list[str]:
    solid = [index for index, token in enumerate(tokens) if not token.isspace()]
    return tokens[solid[0] : solid[-1] + 1] if solid else []


def logical_lines(path: str, text: str) -> Iterator[tuple[str, str, list[str]]]:
    """Each entry's place, its section and its tokens.  A section's heading has no tokens."""
    section, where = "", ""
    tokens: list[str] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        where = where if tokens else f"{path}:{number}"
        if not tokens and line.lstrip().startswith("["):
            section, bracket, _ = line.lstrip()[1:].lower().partition("]")
            if not bracket:
                raise error(where, "this section's name has no closing bracket")
            section = section.strip()
            yield where, section, []
            continue
        tokens += trimmed([token for token in TOKEN.findall(line) if token[0] != ";"])
        if tokens and tokens[-1][0] == "\\":
            # A space keeps the entry open, even if the backslash was all that it had.
            tokens[-1:] = []
            tokens[-1:] = [*trimmed(tokens[-1:]), " "]
        elif tokens:
            if any("\0" in token for token in tokens):
                raise error(where, "this line has a null character")
            yield where, section, tokens
            tokens = []


def unquoted(tokens: list[str]) -> str:
    return "".join(
        re.sub(r'"("?)', r"\1", token[1:]) if token[0] == '"' else token
        for token in trimmed(tokens)
    )


def split_entry(where: str, tokens: list[str], at_commas: bool) -> Entry:
    key = ""
    if "=" in tokens and "," not in tokens[: tokens.index("=")]:
        key, tokens = unquoted(tokens[: tokens.index("=")]), tokens[tokens.index("=") + 1 :]
    fields: list[list[str]] = [[]]
    for token in tokens:
        if token == "," and at_commas:
            fields.append([])
        else:
            fields[-1].append(token)
    return Entry(where, key, [unquoted(tokens) for tokens in fields])


def strings_of(inf: Inf) -> dict[str, str]:
    """American English comes first, then any English, the neutral strings, and any others."""

    def preference(name: str) -> tuple[bool, bool, bool]:
        return name != "strings.0409", not name.endswith("09"), name != "strings"

    strings = {"": "%"}
    for name in sorted(filter(is_strings, inf.sections), key=preference):
        for entry in inf.sections[name]:
            strings.setdefault(entry.key.lower(), entry.field(0).replace("%%", "%"))
    return {**DIRECTORIES, **strings}


def is_strings(section: str) -> bool:
    return section.partition(".")[0] == "strings"


def substituted(entry: Entry, text: str, strings: dict[str, str]) -> str:
    """As on Windows, a name that is not defined stays, and a string's own text is not searched."""
    pieces = STRING_NAME.split(text)
    pieces[1::2] = [strings.get(name.lower(), f"%{name}%") for name in pieces[1::2]]
    if sum(map(len, pieces)) > LONGEST_FIELD:
        raise entry.error(f"a field has more than {LONGEST_FIELD} characters")
    return "".join(pieces)


def parse(path: str, text: str) -> Inf:
    inf = Inf(path)
    # Windows passes over what comes before the first section, which here goes under no name.
    for where, section, tokens in logical_lines(path, text):
        entries = inf.sections.setdefault(section, [])
        if trimmed(tokens) and section:
            entries.append(split_entry(where, tokens, at_commas=not is_strings(section)))
    inf.sections.pop("", None)
    strings = strings_of(inf)
    for name, entries in inf.sections.items():
        for entry in entries * (not is_strings(name)):
            entry.key = substituted(entry, entry.key, strings)
            entry.fields = [substituted(entry, text, strings) for text in entry.fields]
    return inf


@dataclass
class Reader:
    """How the user has asked for INF files to be read."""

    codepage: str = ""
    replacements: dict[str, str] = field(default_factory=dict)

    def read(self, path: str) -> Inf:
        data = contents(path)
        inf = parse(path, fill_in_template(decode(path, data, self.codepage), self.replacements))
        is_known = self.codepage or encoding.unicode_form(data) or encoding.decodes(data, "utf-8")
        inf.is_doubtful = not (is_known or encoding.guess(data)[1])
        if inf.section("Version") is None:
            raise error(f"{path}:1", "this is no INF file: it has no [Version] section")
        return inf
