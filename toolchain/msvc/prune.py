# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Taking out of preprocessed text those declarations of our headers that a file does not need.

The headers declare some ten thousand names, and the later steps cost time for each that stays.

They also declare names that Microsoft's do not, or not in the header or version that a driver was
written for, and which drivers therefore declare themselves.  So where a driver's first mention
of a name declares it, the name is the driver's.  Our declaration then goes, or takes another name
if the rest of ours still need it.
"""

from collections import defaultdict

from . import declarations
from .declarations import Declaration
from .text import Text, apply

# The later steps add uses of these.
ALWAYS_NEEDED = {"ntmm_try_marker", "ntmm_at_most_31"}
YIELDED_PREFIX = "ntmm_wdk_"


def sides(text: Text) -> tuple[list[Declaration], list[Declaration]]:
    """The declarations in our headers, and those in the driver's files."""
    is_system = text.from_system()
    ours: list[Declaration] = []
    drivers: list[Declaration] = []
    for found in declarations.read(text.tokens):
        in_ours = is_system[found.first] and is_system[found.last]
        (ours if in_ours else drivers).append(found)
    return ours, drivers


def is_prototype(found: Declaration) -> bool:
    """Whether it only names something of the module's, and so cannot take another name."""
    is_external = found.is_function or "extern" in found.words
    return is_external and not found.code and "=" not in found.words


class Pruner:
    def __init__(self, text: Text, is_cxx: bool):
        self.text = text
        self.ours, self.drivers = sides(text)
        self.mentioned: set[str] = set()
        self.own_names: set[str] = set()
        self.own_tags: set[str] = set()
        # A driver may declare one of our inline routines again, and still mean ours.
        self.only_declared: set[str] = set()
        for found in self.drivers:
            # Without C linkage, a function is an overload of ours or the same one.
            if not (is_cxx and found.is_function and not found.has_c_linkage):
                names = set(found.names) - self.mentioned
                self.own_names |= names
                if found.is_function and not found.code:
                    self.only_declared |= names
                else:
                    self.only_declared -= set(found.names)
            self.own_tags.update(found.tags)
            self.mentioned.update(self.tokens(found))
        inline = {name for found in self.ours if found.code for name in found.names}
        self.own_names -= self.only_declared & inline

    def windows_names(self) -> set[str]:
        return {name for found in self.ours if is_prototype(found) for name in found.names}

    def tokens(self, found: Declaration) -> list[str]:
        return self.text.tokens[found.first : found.last + 1]

    def needed(self) -> tuple[set[int], set[str]]:
        """Our declarations that stay, by their first token, and all the words that are in use."""
        by_name = defaultdict(list)
        pending = []
        for found in self.ours:
            for name in (*found.names, *found.tags):
                by_name[name].append(found)
            # Other files may use a variable that is defined here, as a GUID is.
            defines = "=" in found.words and not found.words & {"static", "constexpr"}
            # The translation of trace calls looks for the names of their flags.
            is_flags = any(name.startswith("WPP_BIT_") for name in found.names)
            if defines or is_flags or found.words & declarations.NAMELESS:
                pending.append(found)
        used = (self.mentioned - self.own_names) | ALWAYS_NEEDED
        pending += [found for name in used & by_name.keys() for found in by_name[name]]
        kept: set[int] = set()
        while pending:
            found = pending.pop()
            if found.first not in kept:
                kept.add(found.first)
                for word in set(self.tokens(found)) - used:
                    used.add(word)
                    pending += by_name.get(word, [])
        return kept, used

    def remains(self, found: Declaration, used: set[str]) -> str:
        """A dropped declaration's lines, its pragmas, and the tags that it was first to name."""
        tokens = self.tokens(found)
        tags = dict.fromkeys(
            f"{word} {tag};"
            for word, tag in zip(tokens, tokens[1:])
            if word in ("struct", "union") and tag in used and tag.startswith("_")
            if tag not in declarations.ATTRIBUTES and tag not in self.own_tags and not found.code
        )
        lines = self.text.text[slice(*self.span(found))].split("\n")
        return " ".join(tags) + "\n".join(line * line.startswith("#") for line in lines)

    def span(self, found: Declaration) -> tuple[int, int]:
        return self.text.matches[found.first].start(), self.text.matches[found.last].end()

    def result(self) -> str:
        kept, used = self.needed()
        yielded = {
            name
            for found in self.ours
            if found.first in kept and not is_prototype(found)
            for name in self.own_names.intersection(found.names)
        }
        changes = []
        for found in self.ours:
            if found.first not in kept:
                changes.append((*self.span(found), self.remains(found, used)))
            elif renamed := yielded | self.own_tags.intersection(found.tags):
                changes += [
                    (*self.text.matches[at].span(), YIELDED_PREFIX + token)
                    for at, token in enumerate(self.tokens(found), found.first)
                    if token in renamed and self.text.at(at - 1) not in (".", ">")
                ]
        return apply(self.text.text, changes)
