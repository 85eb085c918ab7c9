# SPDX-License-Identifier: GPL-2.0 OR MIT
"""A key of the registry, as an INF's AddReg and DelReg lines leave it."""

import re
from dataclasses import dataclass, field
from typing import Optional

from .inf import Entry

REG_NONE, REG_SZ, REG_EXPAND_SZ, REG_BINARY, REG_DWORD = range(5)
REG_MULTI_SZ, REG_QWORD = 7, 11
# The flags of a line.  Their upper half and IS_BINARY together give the type.
IS_BINARY, NO_CLOBBER, DELETE, APPEND, KEY_ONLY, OVERWRITE_ONLY = (1 << bit for bit in range(6))
KEY_ONLY_COMMON = 0x2000
DELETE_STRING = 0x18002
TYPES = {
    0x00000: REG_SZ,
    0x10000: REG_MULTI_SZ,
    0x20000: REG_EXPAND_SZ,
    0x00001: REG_BINARY,
    0x10001: REG_DWORD,
    0x20001: REG_NONE,
}
NUMBER_SIZES = {REG_DWORD: 4, REG_QWORD: 8}
LONGEST_KEY_NAME = 255
# A line's fields.
ROOT, SUBKEY, NAME, FLAGS, DATA = range(5)


@dataclass(frozen=True)
class Value:
    subkey: str
    name: Optional[str]  # None stands for the subkey itself
    type: int = REG_NONE
    data: bytes = b""

    def strings(self) -> list[str]:
        is_text = self.type in (REG_SZ, REG_EXPAND_SZ, REG_MULTI_SZ)
        return list(filter(None, self.data.decode("utf-16-le", "replace").split("\0") * is_text))


def text_data(*strings: str) -> bytes:
    return "".join(f"{string}\0" for string in strings).encode("utf-16-le")


def list_data(strings: list[str]) -> bytes:
    return text_data(*filter(None, strings), "")


def bytes_of(line: Entry, fields: list[str]) -> bytes:
    for text in fields:
        if not re.fullmatch(r"(?i)(0x)?0*[0-9a-f]{1,2}|", text):
            raise line.error(f'"{text}" is no byte in hexadecimal')
    return bytes(int(text or "0", 16) for text in fields)


def type_and_data(line: Entry) -> tuple[int, bytes]:
    flags = line.number(FLAGS) & (0xFFFF0000 | IS_BINARY)
    kind = TYPES.get(flags, flags >> 16)
    fields = line.fields[DATA:]
    while fields and not fields[-1]:
        fields.pop()
    if not flags & IS_BINARY:
        if flags not in TYPES:
            raise line.error(f"the flags {line.field(FLAGS)} name no type; a DWORD's are 0x10001")
        return kind, list_data(fields) if kind == REG_MULTI_SZ else text_data(line.field(DATA))
    # A number is written whole, or byte by byte.
    size = NUMBER_SIZES.get(kind)
    if size and len(fields) <= 1:
        return kind, line.number(DATA, 8 * size).to_bytes(size, "little")
    if size and len(fields) != size:
        raise line.error(f"this type takes one number or {size} bytes, but {len(fields)} are given")
    return kind, bytes_of(line, fields)


def subkey_of(line: Entry) -> str:
    names = list(filter(None, line.field(SUBKEY).split("\\")))
    if any(len(name) > LONGEST_KEY_NAME for name in names):
        raise line.error(f"a key's name has more than {LONGEST_KEY_NAME} characters")
    return "\\".join(names)


@dataclass
class Key:
    # By the subkey and the name, in lower case.
    values: dict[tuple[str, Optional[str]], Value] = field(default_factory=dict)

    def get(self, name: str, subkey: str = "") -> Optional[Value]:
        return self.values.get((subkey.lower(), name.lower()))

    def strings(self, name: str, subkey: str = "") -> list[str]:
        value = self.get(name, subkey)
        return value.strings() if value else []

    def set(self, value: Value) -> None:
        self.values[value.subkey.lower(), value.name and value.name.lower()] = value

    def set_list(self, name: str, strings: list[str], subkey: str = "") -> None:
        self.set(Value(subkey, name, REG_MULTI_SZ, list_data(strings)))

    def delete(self, subkey: str, name: str) -> None:
        """With no name, the subkey goes, and all that is in it."""
        if name:
            self.values.pop((subkey.lower(), name.lower()), None)
            return
        inside = f"{subkey.lower()}\\" * bool(subkey)
        self.values = {
            place: value
            for place, value in self.values.items()
            if not f"{place[0]}\\".startswith(inside)
        }

    def take_addition(self, line: Entry, subkey: str) -> None:
        name, flags = line.field(NAME), line.number(FLAGS)
        key_only = flags & (KEY_ONLY | KEY_ONLY_COMMON)
        if flags & DELETE:
            self.delete(subkey, "" if key_only else name)
            return
        if subkey:
            self.set(Value(subkey, None))
        if key_only or not (name or any(line.fields[DATA:])):
            return
        value = Value(subkey, name, *type_and_data(line))
        if flags & (NO_CLOBBER if self.get(name, subkey) else OVERWRITE_ONLY):
            return
        if flags & APPEND and value.type == REG_MULTI_SZ:
            both = self.strings(name, subkey) + value.strings()
            self.set_list(name, without_repeats(both), subkey)
        else:
            self.set(value)

    def take_deletion(self, line: Entry, subkey: str) -> None:
        name, flags = line.field(NAME), line.number(FLAGS)
        if flags & DELETE_STRING != DELETE_STRING:
            self.delete(subkey, "" if flags & KEY_ONLY_COMMON else name)
        elif self.get(name, subkey):
            kept = [s for s in self.strings(name, subkey) if s.lower() != line.field(DATA).lower()]
            self.set_list(name, kept, subkey)


def without_repeats(strings: list[str]) -> list[str]:
    first: dict[str, str] = {}
    for string in strings:
        first.setdefault(string.lower(), string)
    return list(first.values())
