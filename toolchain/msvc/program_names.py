# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Names that are free on Windows, where Linux's headers have them.

A program may well have a uint64_t, an index or a usleep() of its own.  Such a name gets a prefix in
the program's tokens, so that Linux's headers and ours still mean Linux's.
"""

import re
from collections.abc import Callable

from .declarations import Declaration
from .sources import INCLUDE
from .text import Text
from .tools import as_bytes

PREFIX = "ntmm_own_"
CLASH = re.compile(
    r"error: (?:conflicting types for|redefinition of) '(\w+)'.*\n(?:(?!\S+:\d+:\d+: ).*\n)*"
    r"/usr/include/.*: note: previous"
)


def prelude_end(text: Text) -> int:
    """The offset at which ntmm_crt.h ends."""
    prelude = as_bytes(INCLUDE / "user/ntmm_crt.h")
    last = max(number for number, line in enumerate(text.directives) if prelude in line[0])
    return text.directives[last + 1].start()


def rename(text: Text, own: set[int], name: str, first: int = 0) -> None:
    for index in text.find(name):
        is_standard = "".join(text.tokens[index - 3 : index]).endswith("std::")
        if index >= first and index in own and not is_standard:
            text.edits[index] = PREFIX + name


def make_room(
    text: Text, own: set[int], found: list[Declaration], diagnose: Callable[[str], str]
) -> None:
    """@diagnose gives the compiler's errors for a source."""
    systems = [entry for entry in found if entry.last not in own]
    taken = {name for entry in systems for name in entry.names}
    # All files have to agree on a name that is linked, and they share only these headers.
    end = prelude_end(text)
    always_taken = {
        name for entry in systems if text.matches[entry.last].start() < end for name in entry.names
    }
    suspects = set()
    for entry in (entry for entry in found if entry.last in own):
        is_local = "static" in entry.words or not entry.declarators
        for name in taken.intersection(entry.names):
            if "typedef" in entry.words:
                rename(text, own, name, entry.first)
            elif is_local or name in always_taken:
                suspects.add(name)
    # A declaration that agrees with Linux's may be meant for the C library, and stays.
    if suspects:
        for name in suspects.intersection(CLASH.findall(diagnose(text.result()))):
            rename(text, own, name)
