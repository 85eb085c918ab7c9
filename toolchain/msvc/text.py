# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Edits to the preprocessed text that need no syntax tree.  No line moves."""

import bisect
import re
from collections.abc import Iterator

from . import declarations, wpp
from .encoding import Literal
from .tools import as_bytes, error, show

# Stands at the start of each __try, so that clang shows where its exceptions would go.
TRY_MARKER = "ntmm_try_marker"

TOKEN = re.compile(
    r"""^[ \t]*\#.*
    | (?:u8|[uUL])?R"(?P<end>[^\s()\\]*)\((?s:.*?)\)(?P=end)"
    | (?:u8|[uUL])?(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')
    | \.?\d(?:[eEpP][-+]|'\w|[\w.])* | [\w$]+ | [^\ \t\r\n]""",
    re.M | re.X | re.A,
)
MARKER = re.compile(r'# \d+ ".*"([ \d]*)')
CLOSERS = {"(": ")", "{": "}"}
INLINE = ("inline", "_inline", "__inline", "__forceinline")
# Where code and data lie, and what the linker is told, have no bearing on a module.
PLACEMENT = re.compile(
    r"\s*#\s*pragma\s+(alloc_text|code_seg|(data|const|bss)_seg\b(?!.*\$)|comment|detect_mismatch)"
)


class Text:
    def __init__(self, text: str):
        self.text = text
        matches = list(TOKEN.finditer(text))
        self.directives = [match for match in matches if match[0].lstrip().startswith("#")]
        self.matches = [match for match in matches if not match[0].lstrip().startswith("#")]
        self.tokens = [match[0] for match in self.matches]
        self.edits: dict[int, str] = {}

    def from_system(self) -> list[bool]:
        """For each token, whether it is in a system header."""
        markers = [(d.start(), m[1]) for d in self.directives if (m := MARKER.fullmatch(d[0]))]
        starts = [match.start() for match in self.matches]
        answers: list[bool] = []
        is_system = False
        for start, flags in [*markers, (len(self.text), "")]:
            answers += [is_system] * (bisect.bisect(starts, start) - len(answers))
            is_system = "3" in flags
        return answers

    def at(self, index: int) -> str:
        return self.tokens[index] if 0 <= index < len(self.tokens) else ""

    def find(self, *spellings: str) -> Iterator[int]:
        return (index for index, token in enumerate(self.tokens) if token in spellings)

    def partner(self, index: int) -> int:
        """The bracket that closes this one, or the last token."""
        opener, depth = self.tokens[index], 0
        for at in range(index, len(self.tokens)):
            depth += (self.tokens[at] == opener) - (self.tokens[at] == CLOSERS[opener])
            if not depth:
                break
        return at

    def erase(self, first: int, last: int) -> None:
        self.edits.update(dict.fromkeys(range(first, last + 1), ""))

    def result(self) -> str:
        changes = [(*self.matches[index].span(), new) for index, new in self.edits.items()]
        changes += [(*match.span(), "") for match in self.directives if PLACEMENT.match(match[0])]
        return apply(self.text, changes)


def apply(text: str, changes: list[tuple[int, int, str]]) -> str:
    """Replace spans that do not overlap.  Insertions at one place keep their order."""
    pieces, done = [], 0
    for start, end, new in sorted(changes, key=lambda change: change[:2]):
        pieces += [text[done:start], new]
        done = end
    return "".join(pieces) + text[done:]


def location(text: str, offset: int) -> str:
    """The user's file and line."""
    start = text.rfind("\n# ", 0, offset) + 1
    marker = re.compile(r'# (\d+) "(.*)"').match(text, start)
    if not marker:
        return "ntmm-msvc:0"
    return f"{marker[2]}:{int(marker[1]) + text.count(chr(10), start, offset) - 1}"


def mark_try_blocks(text: Text) -> None:
    """The condition also gives every block a normal exit, which AbnormalTermination() needs."""
    for index in text.find("__try"):
        if text.at(index + 1) == "{":
            end = text.partner(index + 1)
            text.edits[index + 1] = f"{{if({TRY_MARKER}()){{"
            text.edits[end] = "}" + text.tokens[end]


def drop_inline_from_typedefs(text: Text) -> None:
    for index in text.find("typedef"):
        for step in (-1, 1):
            at = index
            while text.at(at) not in ("", ";", "{", "}"):
                if text.tokens[at] in INLINE:
                    text.erase(at, at)
                at += step


def bracket_sizeof_operands(text: Text) -> None:
    """Microsoft's compiler takes "sizeof TYPE".  Brackets do a lone variable no harm."""
    for index in text.find("sizeof"):
        last = index + 1 + (text.at(index + 1) in ("struct", "union", "enum"))
        if last >= len(text.tokens) or not declarations.is_name(text.tokens[last]):
            continue
        if not re.compile(r"\s*([.[(<\w\"']|->|--|\+\+|::)").match(
            text.text, text.matches[last].end()
        ):
            text.edits[index] = "sizeof("
            text.edits[last] = f"{text.tokens[last]})"


def export_inline_functions(text: Text, main: str) -> None:
    """Other C files can call an inline function that is also declared plainly, or in a header."""
    found = declarations.read(text.tokens) if not set(INLINE).isdisjoint(text.tokens) else []

    def is_in_main(entry: declarations.Declaration) -> bool:
        return location(text.text, text.matches[entry.first].start()).rpartition(":")[0] == main

    shared = {
        name
        for entry in found
        if entry.words.isdisjoint(INLINE) or not (entry.code or is_in_main(entry))
        for name in entry.names
    }
    static = {name for entry in found if "static" in entry.words for name in entry.names}
    for entry in found:
        if entry.code and "extern" not in entry.words and not entry.words.isdisjoint(INLINE):
            if set(entry.names) & (shared - static) and is_in_main(entry):
                text.edits[entry.first] = f"extern {text.tokens[entry.first]}"


def restore_code_pages(text: Text, literals: dict[bytes, Literal]) -> None:
    for index, token in enumerate(text.tokens if literals else []):
        literal = literals.get(token.lstrip("u8UL").encode("latin-1"))
        if not literal:
            continue
        first = last = index
        while token.endswith('"') and text.at(first - 1).endswith('"'):
            first -= 1
        while token.endswith('"') and text.at(last + 1).endswith('"'):
            last += 1
        if all(piece[0] in "\"'" for piece in text.tokens[first : last + 1]):
            text.edits[index] = literal.narrow
        elif literal.doubt and literal.is_likely:
            show(
                f"{as_bytes(literal.doubt)}: warning: this wide literal is read in code page 1252, "
                'and would differ in 1250; name the right one in Kbuild: "ntmm-codepage := 1252"\n'
            )
        elif literal.doubt:
            raise error(
                literal.doubt,
                "this wide literal depends on the file's code page, which is not certain; "
                'name it in Kbuild, as in "ntmm-codepage := 932"',
            )


def translate_traces(text: Text) -> None:
    flags = {token[8:] for token in text.tokens if token.startswith("WPP_BIT_")}
    for index in text.find("__ntmm_wpp_level"):
        text.erase(index, index)
        # Some trace functions call their flag LEVEL.
        if text.at(index + 2) in flags:
            text.edits[index + 2] = "4"
    for index in text.find("__ntmm_wpp_format"):
        text.erase(index, index)
        for at in range(index + 2, text.partner(index + 1)):
            if "!" in text.tokens[at]:
                path, _, line = location(text.text, text.matches[at].start()).rpartition(":")
                new = wpp.translate(text.edits.get(at, text.tokens[at]), line)
                text.edits[at] = new.replace("__FILE_NAME__", f'"{path.rpartition("/")[2]}"')


def rewrite(preprocessed: str, literals: dict[bytes, Literal], c_file: str = "") -> str:
    text = Text(preprocessed)
    if c_file:
        export_inline_functions(text, c_file)
    restore_code_pages(text, literals)
    translate_traces(text)
    drop_inline_from_typedefs(text)
    bracket_sizeof_operands(text)
    mark_try_blocks(text)
    return text.result()
