# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The declarations at file scope of preprocessed C or C++, and the names that each declares.

This reads brackets and keywords only.  It needs no knowledge of types, so it also reads text
that would not compile.  A declaration that it cannot make out declares no name.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

TAG_WORDS = {"struct", "union", "enum", "class"}
# The parentheses after these words hold no parameters.
ATTRIBUTES = set(
    """
    __attribute__ __attribute __declspec _declspec _Alignas alignas __asm__ __asm __typeof__
    decltype __pragma
    """.split()
)
QUALIFIERS = set(
    """
    const volatile __unaligned __restrict restrict __ptr32 __ptr64 __uptr __sptr __cdecl _cdecl
    __stdcall _stdcall __fastcall __extension__
    """.split()
)
KEYWORDS = (
    TAG_WORDS
    | QUALIFIERS
    | set("void char short int long signed unsigned float double __int64 bool".split())
)
# What has one of these is not found by a name alone.
NAMELESS = {"operator", "template", "namespace", "using", "static_assert", "_Static_assert"}
OPENERS = {"(", "[", "{"}
CLOSERS = {")", "]", "}"}


@dataclass
class Declarator:
    name: str
    first: int  # its tokens, which for a declaration's first start after the type
    last: int
    has_parameters: bool


@dataclass
class Body:
    """That of a structure, a union or an enumeration."""

    keyword: str
    tag: str
    opening: int
    closing: int
    enumerators: list[Declarator] = field(default_factory=list)


@dataclass
class Declaration:
    first: int
    last: int = 0
    has_c_linkage: bool = False
    words: set[str] = field(default_factory=set)  # its tokens outside all brackets
    declarators: list[Declarator] = field(default_factory=list)
    bodies: list[Body] = field(default_factory=list)
    code: int = 0  # where a function's body opens

    @property
    def names(self) -> list[str]:
        enumerators = (entry for body in self.bodies for entry in body.enumerators)
        return [part.name for part in (*self.declarators, *enumerators)]

    @property
    def tags(self) -> list[str]:
        return [body.tag for body in self.bodies if body.tag]

    @property
    def is_function(self) -> bool:
        return "typedef" not in self.words and any(d.has_parameters for d in self.declarators)


def is_name(token: str) -> bool:
    return token.isidentifier() and token not in KEYWORDS


class Parser:
    def __init__(self, tokens: list[str]):
        # The padding spares each look ahead a test for the end.
        self.tokens = [*tokens, ";", ";", ";"]
        self.count = len(tokens)
        self.partner: dict[int, int] = {}
        open_brackets: list[int] = []
        for at, token in enumerate(tokens):
            if token in OPENERS:
                open_brackets.append(at)
            elif token in CLOSERS and open_brackets:
                self.partner[open_brackets.pop()] = at
        self.partner.update(dict.fromkeys(open_brackets, self.count - 1))

    def outside_brackets(self, at: int, end: int) -> Iterator[int]:
        """The tokens of one level.  A bracket stands for its pair, and attributes are left out."""
        while at < end:
            if self.tokens[at] in ATTRIBUTES and self.tokens[at + 1] == "(":
                at = self.partner[at + 1]
            else:
                yield at
                at = self.partner.get(at, at)
            at += 1

    def declarations(self) -> Iterator[Declaration]:
        at = 0
        linkages: list[str] = []
        while at < self.count:
            token, following = self.tokens[at : at + 2]
            if token == "extern" and following[0] == '"' and self.tokens[at + 2] == "{":
                linkages.append(following)
                at += 3
            elif token in ("}", ";"):
                del linkages[len(linkages) - (token == "}") :]
                at += 1
            else:
                found = self.declaration(at)
                found.has_c_linkage = '"C"' in (following, *linkages[-1:])
                yield found
                at = found.last + 1

    def declaration(self, first: int) -> Declaration:
        found = Declaration(first, self.count - 1)
        parts: list[list[int]] = [[]]
        in_value = False
        for at in self.outside_brackets(first, self.count):
            token = self.tokens[at]
            if token == ";":
                found.last = at
                break
            if token == "{" and (at == first or found.words & {"(", "namespace"}):
                if not in_value or "operator" in found.words:
                    found.code, found.last = at, self.partner[at]
                    break
            found.words.add(token)
            if token == ",":
                parts.append([])
            in_value = token == "=" or (in_value and token != ",")
            if not in_value and token != ",":
                parts[-1].append(at)
        if not found.words & NAMELESS:
            for number, part in enumerate(parts):
                found.declarators += self.declarator(part, follows_type=number == 0)
            if "{" in found.words and "=" not in found.words:
                found.bodies = list(self.bodies(first, found.code or found.last))
        return found

    def declarator(self, part: list[int], follows_type: bool) -> list[Declarator]:
        """The one that these tokens end in, if any."""
        tokens = self.tokens
        stop = next((i for i, at in enumerate(part) if tokens[at] in ("(", "[")), len(part))
        inner = []
        if stop < len(part) and self.is_grouping(part[stop]):
            inside = self.outside_brackets(part[stop] + 1, self.partner[part[stop]])
            inner = self.declarator(list(inside), follows_type=False)
            if not inner:
                return []
        elif not stop or not is_name(tokens[part[stop - 1]]):
            return []
        elif stop > 1 and (tokens[part[stop - 2]] in TAG_WORDS or tokens[part[stop - 2]] == ":"):
            return []

        start = stop if inner else stop - 1
        name = inner[0].name if inner else tokens[part[start]]
        stars = [i for i, at in enumerate(part[:start]) if tokens[at] in ("*", "&")]
        start = min([*stars, start]) if follows_type else 0
        called = not inner and stop < len(part) and tokens[part[stop]] == "("
        return [Declarator(name, part[start], self.partner.get(part[-1], part[-1]), called)]

    def is_grouping(self, at: int) -> bool:
        """Whether a parenthesis holds the declared name, as in "void (*name)(void)"."""
        if self.tokens[at] != "(":
            return False
        inside = (self.tokens[i] for i in self.outside_brackets(at + 1, self.partner[at]))
        leading = next((token for token in inside if token not in QUALIFIERS), "")
        return leading in ("*", "&") or self.tokens[self.partner[at] + 1] == "("

    def bodies(self, first: int, last: int) -> Iterator[Body]:
        """The nested ones too, as C puts their names at file scope."""
        for at in range(first, last):
            if self.tokens[at] not in TAG_WORDS or self.tokens[at - 1] == "enum":
                continue
            head = []
            for opening in self.outside_brackets(at + 1, last):
                if not self.tokens[opening].isidentifier() and self.tokens[opening] != ":":
                    break
                head.append(self.tokens[opening])
            else:
                continue
            if self.tokens[opening] != "{":
                continue
            tag = "".join(filter(is_name, head[:1]))
            body = Body(self.tokens[at], tag, opening, self.partner[opening])
            if body.keyword == "enum" and not TAG_WORDS.intersection(head):
                body.enumerators = list(self.enumerators(body))
            yield body

    def enumerators(self, body: Body) -> Iterator[Declarator]:
        level = self.outside_brackets(body.opening + 1, body.closing)
        commas = [at for at in level if self.tokens[at] == ","]
        for before, after in zip([body.opening, *commas], [*commas, body.closing]):
            if is_name(self.tokens[before + 1]):
                yield Declarator(self.tokens[before + 1], before + 1, after - 1, False)


def read(tokens: list[str]) -> list[Declaration]:
    return list(Parser(tokens).declarations())
