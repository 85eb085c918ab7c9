# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The types in an object's debug information."""

import re
from dataclasses import dataclass, field
from typing import Optional

from .tools import attempt, error

ENTRY = re.compile(r" <(\d+)><([0-9a-f]+)>: Abbrev Number: \d+ \(DW_TAG_(\w+)\)")
ATTRIBUTE = re.compile(r" +<[0-9a-f]+> +DW_AT_(\w+) *: (?:\(ind[^)]*\): )?(.*)")
TRANSPARENT = ("typedef", "const_type", "volatile_type", "restrict_type", "atomic_type")
AGGREGATES = ("structure_type", "union_type", "class_type")


@dataclass(eq=False)
class Entry:
    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Entry"] = field(default_factory=list)
    type: Optional["Entry"] = None

    @property
    def name(self) -> str:
        return self.attributes.get("name", "")

    def number(self, attribute: str) -> int:
        return int(self.attributes.get(attribute, "0").split()[0], 0)

    @property
    def size(self) -> int:
        return self.number("byte_size") or 8 * self.tag.endswith(("pointer_type", "reference_type"))

    def parts(self, tag: str) -> list["Entry"]:
        return [child for child in self.children if child.tag == tag]

    def members(self) -> list["Entry"]:
        return [member for member in self.parts("member") if "declaration" not in member.attributes]

    @property
    def bits(self) -> tuple[int, int]:
        """Where a member starts, and its width if it is a bit-field."""
        start = 8 * self.number("data_member_location") + self.number("data_bit_offset")
        if "bit_offset" in self.attributes:
            start += 8 * self.size - self.number("bit_offset") - self.number("bit_size")
        return start % 2**32, self.number("bit_size")


def bare(entry: Optional[Entry]) -> Optional[Entry]:
    """A type without its aliases and qualifiers.  None is void."""
    while entry and entry.tag in TRANSPARENT:
        entry = entry.type
    return entry


def read(object_file: str) -> list[Entry]:
    result = attempt(["readelf", "--debug-dump=info", object_file])
    if result.returncode:
        raise error(object_file, f"cannot read the types: {result.stderr}")
    entries: dict[int, Entry] = {}
    parents: list[Entry] = []
    for line in result.stdout.splitlines():
        if match := ENTRY.match(line):
            entry = entries[int(match[2], 16)] = Entry(match[3])
            parents[int(match[1]) :] = [entry]
            if len(parents) > 1:
                parents[-2].children.append(entry)
        elif match := ATTRIBUTE.match(line):
            parents[-1].attributes[match[1]] = match[2].strip()
    for entry in entries.values():
        if reference := re.search(r"<0x([0-9a-f]+)>", entry.attributes.get("type", "")):
            entry.type = entries.get(int(reference[1], 16))
    return list(entries.values())
