# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The header that Windows' message compiler makes of a .mc file."""

import re

from .tools import error

STATEMENT = re.compile(
    r"\s*(\w+)[ \t]*=[ \t]*(\([^)]*\)|\+?[ \t]*\w*(?![\w \t]*=)|\+?\w*(?=[ \t]))"
)
COMMENT = re.compile(r"\s*;(.*)")
END_OF_TEXT = re.compile(r"^\.[ \t]*$", re.M)
NAMED_VALUE = re.compile(r"(\w+)\s*=\s*(\w+)(?:\s*:\s*(\w+))?")


def number(text: str) -> int:
    return int(text, 16 if text.lower().startswith("0x") else 10)


class Compiler:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.names = {
            "severity": {"success": 0, "informational": 1, "warning": 2, "error": 3},
            "facility": {"system": 0xFF, "application": 0xFFF},
        }
        # A message has the severity and the facility of the one before, unless it says otherwise.
        self.current = {"severity": 0, "facility": 0}
        self.last_ids: dict[int, int] = {}
        self.cast = ""
        self.id: "str | None" = None
        self.symbol = ""

    def take(self, keyword: str, value: str) -> None:
        if keyword in ("severitynames", "facilitynames"):
            for name, digits, symbol in NAMED_VALUE.findall(value):
                self.names[keyword.removesuffix("names")][name.lower()] = number(digits)
                self.lines += [f"#define {symbol} {number(digits):#x}"] * bool(symbol)
        elif keyword in self.current:
            self.current[keyword] = self.names[keyword][value.lower()]
        elif keyword == "messageidtypedef":
            self.cast = f"({value})"
        elif keyword == "messageid":
            self.id, self.symbol = value.replace(" ", ""), ""
        elif keyword == "symbolicname":
            self.symbol = value
        elif keyword == "language" and self.id is not None:
            self.define(self.id)
            self.id = None
        elif keyword not in ("language", "languagenames", "outputbase"):
            raise KeyError(keyword)

    def define(self, given: str) -> None:
        facility = self.current["facility"]
        is_relative = given[:1] in ("", "+")
        code = number(given.lstrip("+") or "1") + is_relative * self.last_ids.get(facility, 0)
        self.last_ids[facility] = code
        value = self.current["severity"] << 30 | facility << 16 | code
        self.lines += [f"#define {self.symbol} ({self.cast}{value:#010x}L)"] * bool(self.symbol)


def header(path: str, text: str) -> str:
    """What follows a semicolon is copied, as drivers keep their include guards there."""
    compiler, at = Compiler(), 0
    text = re.sub(r"\r\n?", "\n", text).rstrip()
    while at < len(text):
        match = COMMENT.match(text, at) or STATEMENT.match(text, at)
        try:
            if not match:
                raise KeyError(text[at:].split()[0])
            if match.re is COMMENT:
                compiler.lines.append(match[1])
            else:
                compiler.take(match[1].lower(), match[2].strip())
        except (KeyError, ValueError) as cause:
            line = text.count("\n", 0, len(text) - len(text[at:].lstrip())) + 1
            raise error(f"{path}:{line}", f"this is not understood: {cause}") from None
        at = match.end()
        if match.re is STATEMENT and match[1].lower() == "language":
            end = END_OF_TEXT.search(text, at)
            at = end.end() if end else len(text)
    return "\n".join([*compiler.lines, ""])
