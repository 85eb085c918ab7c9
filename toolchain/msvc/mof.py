# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The header that Windows' wmimofck makes of a MOF file, which describes a driver's WMI classes."""

import re
from dataclasses import dataclass

from .tools import error

TYPES = {
    "boolean": "BOOLEAN",
    **{"sint8": "CHAR", "sint16": "SHORT", "sint32": "LONG", "sint64": "LONGLONG"},
    **{"uint8": "UCHAR", "uint16": "USHORT", "uint32": "ULONG", "uint64": "ULONGLONG"},
}
DATETIME_CHARACTERS = 25
STRING = r'"(?:\\.|[^"\\\n])*"'
IGNORED = re.compile(rf"({STRING})|//[^\n]*|/\*.*?\*/|^[ \t]*#[^\n]*", re.S | re.M)
QUALIFIERS = rf'(?:\[((?:{STRING}|[^]"])*)\])?\s*'
QUALIFIER = re.compile(rf'(\w+)\s*(?:[({{]((?:{STRING}|[^)}}"])*)[)}}])?[^,]*')
CLASS = re.compile(rf"\s*{QUALIFIERS}class\s+(\w+)\s*(?::\s*\w+\s*)?\{{", re.I)
CLASS_END = re.compile(r"\s*\}\s*;?")
ITEM = re.compile(
    rf'\s*{QUALIFIERS}(\w+)\s+(\w+)\s*(?:\[\s*(\w*)\s*\])?\s*(?:=(?:{STRING}|[^;"])*)?([;,()])'
)
NO_PARAMETERS = re.compile(r"\s*\)")
SEMICOLON = re.compile(r"\s*;")


@dataclass
class Item:
    """A property, a method or a parameter."""

    qualifiers: dict[str, str]
    type: str
    name: str
    count: "str | None"  # of an array's elements, and empty if that varies


def qualifiers_in(text: "str | None") -> dict[str, str]:
    return {name.lower(): value.strip() for name, value in QUALIFIER.findall(text or "")}


def structure(name: str, items: list[tuple[int, Item]]) -> list[str]:
    """It ends with the first item whose size varies, since no later one has a fixed place."""
    members, macros, last = [], [], ""
    for number, item in items:
        kind, count = TYPES.get(item.type.lower(), item.type), item.count
        bounds = "" if count is None else f"[{count or 1}]"
        varies = count == ""
        macros.append(f"#define {name}_{item.name}_ID {number}")
        if item.type.lower() == "datetime":
            kind, bounds = "WCHAR", f"{bounds}[{DATETIME_CHARACTERS}]"
        elif item.type.lower() == "string":
            if "maxlen" not in item.qualifiers:
                members.append("CHAR VariableData[1];")
                last = ""
                break
            # The first word is the length.
            kind, bounds = "WCHAR", f"{bounds}[{int(item.qualifiers['maxlen'], 0)} + 1]"
        members.append(f"{kind} {item.name}{bounds};")
        last = "" if varies else item.name
        if varies:
            break
        macros.append(f"#define {name}_{last}_SIZE sizeof({kind}{bounds})")
    if last:
        macros.append(f"#define {name}_SIZE (FIELD_OFFSET({name}, {last}) + {name}_{last}_SIZE)")
    whole = f"typedef struct _{name} {{ {' '.join(members)} }} {name}, *P{name};"
    return [whole, *macros] if members else []


def guid(name: str, text: str) -> list[str]:
    digits = re.sub(r'[-{}"\s]', "", text)
    if not re.fullmatch(r"[\da-fA-F]{32}", digits):
        raise ValueError(text)
    words = f"0x{digits[:8]}, 0x{digits[8:12]}, 0x{digits[12:16]}"
    rest = ", ".join(f"0x{digits[at : at + 2]}" for at in range(16, 32, 2))
    return [
        f"#define {name}Guid {{ {words}, {{ {rest} }} }}",
        f"DEFINE_GUID({name}_GUID, {words}, {rest});",
    ]


class Compiler:
    def __init__(self, text: str):
        self.text = IGNORED.sub(lambda m: m[1] or "\n" * m[0].count("\n"), text).rstrip()
        self.at = 0
        self.lines = ["#pragma once"]

    def take(self, pattern: "re.Pattern[str]") -> "re.Match[str] | None":
        match = pattern.match(self.text, self.at)
        self.at = match.end() if match else self.at
        return match

    def expect(self, pattern: "re.Pattern[str]") -> "re.Match[str]":
        match = self.take(pattern)
        if not match:
            raise ValueError([*self.text[self.at :].split(), "the end"][0])
        return match

    def take_item(self) -> tuple[Item, str]:
        """With the sign that follows it."""
        match = self.expect(ITEM)
        return Item(qualifiers_in(match[1]), match[2], match[3], match[4]), match[5]

    def take_method(self, method: Item) -> None:
        parameters = []
        sign = ")" if self.take(NO_PARAMETERS) else ","
        while sign == ",":
            parameter, sign = self.take_item()
            parameters.append(parameter)
        self.expect(SEMICOLON)
        if "wmimethodid" in method.qualifiers:
            self.lines.append(f"#define {method.name} {int(method.qualifiers['wmimethodid'], 0)}")
            for way in ("in", "out"):
                chosen = [pair for pair in enumerate(parameters, 1) if way in pair[1].qualifiers]
                self.lines += structure(f"{method.name}_{way.upper()}", chosen)

    def take_class(self) -> None:
        start = self.expect(CLASS)
        name, qualifiers, data = start[2], qualifiers_in(start[1]), {}
        if "guid" in qualifiers:
            self.lines += guid(name, qualifiers["guid"])
        while not self.take(CLASS_END):
            item, sign = self.take_item()
            if sign == "(":
                self.take_method(item)
            elif "wmidataid" in item.qualifiers:
                data[int(item.qualifiers["wmidataid"], 0)] = item
        self.lines += structure(name, sorted(data.items()))


def header(path: str, text: str) -> str:
    compiler = Compiler(re.sub(r"\r\n?", "\n", text))
    try:
        while compiler.at < len(compiler.text):
            compiler.take_class()
    except ValueError as cause:
        rest = compiler.text[compiler.at :].lstrip()
        line = compiler.text.count("\n", 0, len(compiler.text) - len(rest)) + 1
        raise error(f"{path}:{line}", f"this is not understood: {cause}") from None
    return "\n".join([*compiler.lines, ""])
