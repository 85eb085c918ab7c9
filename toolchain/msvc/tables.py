# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Keeping long lists of numbers, such as firmware, away from the steps that read every token.

Each list is set aside, and an #embed of as many zeros stands in for it.  That is one node of the
syntax tree, and gives the array the same length.
"""

import re
from pathlib import Path

from .text import apply, location
from .tools import as_bytes

NUMBERS = re.compile(r",[-\s\dA-Fa-fXxUuLl,]{16384,},")
NUMBER = re.compile(r"\s*-?\d\w*\s*")


class Tables:
    def __init__(self, work: Path):
        self.work = work
        self.lists: dict[str, str] = {}  # by what stands in for each

    def set_aside(self, source: str) -> str:
        changes = []
        for match in NUMBERS.finditer(source):
            start, end = match.start() + 1, match.end() - 1
            line = source[source.rfind("\n", 0, start) + 1 : start]
            declaration = source[source.rfind(";", 0, start) + 1 : start]
            numbers = source[start:end].split(",")
            # The numbers of a constexpr table may decide what other code means.
            is_opaque = '"' not in line and "constexpr" not in declaration
            if not is_opaque or not all(map(NUMBER.fullmatch, set(numbers))):
                continue
            zeros = self.work / f"table-{len(self.lists)}"
            zeros.write_bytes(bytes(len(numbers)))
            path, _, number = location(source, end).rpartition(":")
            stand_in = f'\n#embed "{as_bytes(zeros)}"\n# {number} "{path}"\n'
            self.lists[stand_in] = source[start:end]
            changes.append((start, end, stand_in))
        return apply(source, changes)

    def put_back(self, source: str) -> str:
        for stand_in, numbers in self.lists.items():
            source = source.replace(stand_in, numbers)
        return source
