# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Giving a program's own tokens Microsoft's types, while Linux's headers keep Linux's."""

import re

from . import declarations
from .sources import find_mingw
from .text import INLINE, Text, location
from .tools import as_path, error

LONG_LITERAL = re.compile(r"(?i)((?:0x[\da-f]+|0b[01]+|\d+)u?)l(u?)")
LONG_DOUBLE_LITERAL = re.compile(r"(?i)((?:\d*\.\d*|\d+(?=e))(?:e[-+]?\d+)?)l")
SPECIFIERS = {"signed", "unsigned", "const", "volatile", "int", "long", "double"}
# What DEFINE_GUID() and DEFINE_DEVPROPKEY() put before the type.
GUID_DEFINITION = ["unused", ")", ")", "static", "const"]

# Linux's versions of these take wide characters of 32 bits.
WIDE_ROUTINE = re.compile(
    r"wcs(?!\w*_s$)[a-z]+|wmem[a-z]+|mbs\w*towcs|mbr?towc|wcr?tomb|(f?|un)(get|put)w(s|c|char)"
)
WIDE_CLASS = re.compile(r"w(c(out|err|in|log)|[io]*(string|f)?stream|regex|string_convert)")
STREAM_TEMPLATE = re.compile(r"basic_(\w*stream|\w+buf|regex)")
# Linux's versions of these have a long of 64 bits, or a long double of 80.
LONG_ROUTINE = re.compile(
    r"ldiv|strtold|stold|l(round|rint)[fl]?|(sqrt|pow|exp|log|fabs|floor|ceil|fmod|modf|sin|cos)l"
)
# Linux's versions of these give other numbers for the same answer.  crt/text.h has ours.
OTHER_RESULT = re.compile(
    r"is(alnum|alpha|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit)|strcmp"
)


def specifiers_around(text: Text, index: int) -> list[str]:
    first = last = index
    while text.at(first - 1) in SPECIFIERS:
        first -= 1
    while text.at(last + 1) in SPECIFIERS:
        last += 1
    return text.tokens[first:index] + text.tokens[index + 1 : last + 1]


def shorten_longs(text: Text, own: set[int]) -> None:
    """A long has 32 bits, and a long double is a double."""
    for index in own:
        token = text.tokens[index]
        if token == "long":
            others = specifiers_around(text, index)
            if "long" not in others:
                text.edits[index] = "" if "int" in others or "double" in others else "int"
        elif match := LONG_LITERAL.fullmatch(token) or LONG_DOUBLE_LITERAL.fullmatch(token):
            text.edits[index] = "".join(match.groups())


def sign_c_enum(text: Text, opening: int) -> None:
    """A fixed type would clash with an earlier "typedef enum E E", so add a negative member."""
    closing, in_value, at = text.partner(opening), False, opening + 1
    while at <= closing:
        token = text.tokens[at]
        if token == "=" and not in_value:
            text.edits[at], in_value = "= (int)(", True
        elif (token == "," or at == closing) and in_value:
            text.edits[at], in_value = ")" + token, False
        at = (text.partner(at) if token in ("(", "{") else at) + 1
    comma = "" if text.at(closing - 1) in ",{" else ","
    text.edits[closing] = f"{text.edits.get(closing, '}')[:-1]}{comma} ntmm_sign_{closing} = -1 }}"


def sign_enums(text: Text, own: set[int], is_cxx: bool) -> None:
    """An enum that names no type is an int, whatever its values."""
    mingw = find_mingw()
    for index in text.find("enum"):
        is_mingws = as_path(location(text.text, text.matches[index].start())).startswith(mingw)
        if not (index in own or is_mingws) or text.at(index + 1) in ("class", "struct"):
            continue
        at = index + 1
        while text.at(at) in declarations.ATTRIBUTES:
            at = text.partner(at + 1) + 1
        at += text.at(at).isidentifier()
        is_alone = text.at(at) == ";" and text.at(index - 1) in ";{}:"
        if is_cxx and (text.at(at) == "{" or is_alone):
            text.edits[at] = ": int " + text.tokens[at]
        elif text.at(at) == "{":
            sign_c_enum(text, at)


def emit_inline_functions(text: Text, own: set[int], found: list[declarations.Declaration]) -> None:
    """Standard C makes no code for an inline function.  Microsoft's has a copy in each file."""
    static = {name for entry in found if "static" in entry.words for name in entry.names}
    for entry in found:
        is_inline = entry.code and entry.code in own and entry.words.intersection(INLINE)
        if is_inline and static.isdisjoint(entry.names):
            first = text.edits.get(entry.first, text.tokens[entry.first])
            extern = "" if "extern" in entry.words else "extern "
            text.edits[entry.first] = f"{extern}__attribute__((weak)) {first}"


def refuse_linux_types(text: Text, own: set[int], found: list[declarations.Declaration]) -> None:
    defined = {name for entry in found if entry.first in own for name in entry.names}
    uses_std = any(text.tokens[index] == "std" for index in own)
    wide_types = {"wchar_t", "WCHAR"} | {
        text.at(at + 1) for at in text.find("wchar_t") if text.at(at - 1) == "typedef"
    }
    for index in sorted(own):
        name, is_call = text.tokens[index], text.at(index + 1) == "("
        if name in defined or text.at(index - 1) == ".":
            continue
        if (
            (is_call and WIDE_ROUTINE.fullmatch(name))
            or (uses_std and WIDE_CLASS.fullmatch(name))
            or (STREAM_TEMPLATE.fullmatch(name) and text.at(index + 2) in wide_types)
        ):
            lacking = "wide characters"
        elif is_call and LONG_ROUTINE.fullmatch(name):
            lacking = "long and long double"
        else:
            continue
        place = as_path(location(text.text, text.matches[index].start()))
        raise error(place, f"{name} is not implemented for Windows' {lacking}")


def replace_routines(text: Text, own: set[int], found: list[declarations.Declaration]) -> None:
    declared = {name for entry in found if entry.first in own for name in entry.names}
    for index in own:
        name = text.tokens[index]
        is_member = text.at(index - 1) == "." or text.at(index - 2) + text.at(index - 1) == "->"
        is_call = text.at(index + 1) == "(" and not is_member
        if is_call and name not in declared and OTHER_RESULT.fullmatch(name):
            text.edits[index] = f"ntmm_{name}"


def drop_repeated_guids(text: Text) -> None:
    """A header of GUIDs is often included before initguid.h and after it.  Here both define."""
    seen = set()
    for index in sorted([*text.find("GUID"), *text.find("DEVPROPKEY")]):
        if text.tokens[index - 5 : index] == GUID_DEFINITION and text.at(index + 3) == "{":
            definition = tuple(text.tokens[index : text.partner(index + 3)])
            if definition in seen:
                text.edits[index + 1] = f"ntmm_repeated_{index}"
            seen.add(definition)


def rewrite(text: Text, own: set[int], found: list[declarations.Declaration], is_cxx: bool) -> None:
    refuse_linux_types(text, own, found)
    replace_routines(text, own, found)
    shorten_longs(text, own)
    drop_repeated_guids(text)
    sign_enums(text, own, is_cxx)
    if not is_cxx:
        emit_inline_functions(text, own, found)
