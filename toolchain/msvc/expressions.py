# SPDX-License-Identifier: GPL-2.0 OR MIT
"""MSBuild's expressions: properties, property functions and conditions.

Visual Studio and the environment define properties that are unknown here.  Such a one is empty,
but leaves a mark in the text, so that whoever uses the value can say what it rests on.
"""

import operator
import os
import re
from collections.abc import Callable
from typing import Optional

from .sources import find_loosely

# No value may be longer.  A project that doubles one gets here in a few steps.
LONGEST_VALUE = 1 << 18
DOUBT = re.compile("\x01([^\x02]*)\x02")
QUOTES = "'\"`"
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
FALSE_WORDS = ("false", "off", "no")
TRUE_WORDS = ("true", "on", "yes", "!false", "!off", "!no")


class TooLong(Exception):
    pass


def doubt(what: str) -> str:
    return f"\x01{DOUBT.sub('', what)}\x02"


def certain(text: str) -> str:
    return DOUBT.sub("", text)


def closing(text: str, opening: int) -> int:
    """The parenthesis that matches, outside quotes.  Raises ValueError if there is none."""
    depth, quote = 0, ""
    for at in range(opening, len(text)):
        if quote or text[at] in QUOTES:
            quote = "" if text[at] == quote else quote or text[at]
        else:
            depth += (text[at] == "(") - (text[at] == ")")
            if not depth:
                return at
    raise ValueError(text)


def split_arguments(text: str) -> list[str]:
    arguments, at, start = [], 0, 0
    while at < len(text):
        if text[at] in QUOTES:
            at = text.index(text[at], at + 1)
        elif text[at] == "(":
            at = closing(text, at)
        elif text[at] == ",":
            arguments.append(text[start:at].strip())
            start = at + 1
        at += 1
    arguments += [text[start:].strip()] * bool(text.strip())
    return [word[1:-1] if word[:1] and word[0] in QUOTES else word for word in arguments]


def version(text: str) -> tuple[int, ...]:
    if text.lower().startswith("0x"):
        return (int(text, 16), 0, 0, 0)
    return (*map(int, text.lstrip("vV").split(".")), 0, 0, 0)[:4]


def slashed(path: str) -> str:
    return path.replace("\\", "/")


def replace(text: str, old: str, new: str) -> str:
    if text.count(old) * len(new) > LONGEST_VALUE:
        raise TooLong()
    return text.replace(old, new)


def folder_above(start: str, name: str) -> str:
    """The nearest folder, from this one up, that has a file of this name."""
    folder = os.path.abspath(slashed(start))
    while not find_loosely(folder, name):
        if folder == "/":
            return ""
        folder = os.path.dirname(folder)
    return folder


METHODS: dict[str, Callable[..., object]] = {
    "contains": lambda text, part: part in text,
    "endswith": lambda text, part: text.endswith(part),
    "equals": lambda text, other: text == other,
    "indexof": lambda text, part: text.find(part),
    "lastindexof": lambda text, part: text.rfind(part),
    "length": len,
    "replace": replace,
    "startswith": lambda text, part: text.startswith(part),
    "substring": lambda text, at, count=LONGEST_VALUE: text[int(at) : int(at) + int(count)],
    "tolower": str.lower,
    "tolowerinvariant": str.lower,
    "tostring": str,
    "toupper": str.upper,
    "toupperinvariant": str.upper,
    "trim": lambda text, *these: text.strip("".join(these) or None),
    "trimend": lambda text, *these: text.rstrip("".join(these) or None),
    "trimstart": lambda text, *these: text.lstrip("".join(these) or None),
}
FUNCTIONS: dict[str, Callable[..., object]] = {
    "msbuild::add": lambda a, b: int(a) + int(b),
    "msbuild::subtract": lambda a, b: int(a) - int(b),
    "msbuild::multiply": lambda a, b: int(a[:40]) * int(b[:40]),
    "msbuild::divide": lambda a, b: int(a) // int(b),
    "msbuild::modulo": lambda a, b: int(a) % int(b),
    "msbuild::bitwiseand": lambda a, b: int(a) & int(b),
    "msbuild::bitwiseor": lambda a, b: int(a) | int(b),
    "msbuild::ensuretrailingslash": lambda path: path + "\\" * (path[-1:] not in "\\/"),
    "msbuild::isosplatform": lambda name: name.lower() == "windows",
    "msbuild::valueordefault": lambda value, default: value or default,
    "msbuild::versionequals": lambda a, b: version(a) == version(b),
    "msbuild::versiongreaterthan": lambda a, b: version(a) > version(b),
    "msbuild::versiongreaterthanorequals": lambda a, b: version(a) >= version(b),
    "msbuild::versionlessthan": lambda a, b: version(a) < version(b),
    "msbuild::versionlessthanorequals": lambda a, b: version(a) <= version(b),
    "system.io.path::combine": lambda *parts: os.path.join(*map(slashed, parts)),
    "system.io.path::getdirectoryname": lambda path: os.path.dirname(slashed(path)),
    "system.io.path::getextension": lambda path: os.path.splitext(slashed(path))[1],
    "system.io.path::getfilename": lambda path: os.path.basename(slashed(path)),
    "system.io.path::getfilenamewithoutextension": lambda path: os.path.splitext(
        os.path.basename(slashed(path))
    )[0],
    "system.string::concat": lambda *parts: "".join(parts),
    "system.string::copy": str,
    "system.string::isnullorempty": lambda text: not text,
    "system.string::isnullorwhitespace": lambda text: not text.strip(),
}


class Scope:
    """Properties by their names in lower case, and the folder that relative paths start from."""

    def __init__(self, folder: str):
        self.folder = folder
        self.properties: dict[str, str] = {}
        self.functions: dict[str, Callable[..., object]] = {
            **FUNCTIONS,
            "msbuild::getdirectorynameoffileabove": lambda start, name: folder_above(
                self.full_path(start), name
            ),
            "msbuild::getpathoffileabove": self.file_above,
            "msbuild::normalizedirectory": lambda *parts: f"{self.full_path(*parts)}/",
            "msbuild::normalizepath": self.full_path,
            "system.io.directory::exists": self.exists,
            "system.io.file::exists": self.exists,
            "system.io.path::getfullpath": self.full_path,
        }

    def full_path(self, *parts: str) -> str:
        joined = os.path.join(self.folder, *map(slashed, parts))
        return os.path.normpath(joined) + "/" * joined.endswith("/")

    def exists(self, name: str) -> bool:
        return bool(name.strip() and find_loosely(self.folder, slashed(name.strip())))

    def file_above(self, name: str, start: str = "") -> str:
        start = start or self.properties["msbuildthisfiledirectory"]
        folder = folder_above(self.full_path(start), name)
        return folder and f"{folder}/{name}"

    def expand(self, text: str) -> str:
        pieces, done, length = [], 0, 0
        while (start := text.find("$(", done)) >= 0:
            try:
                end = closing(text, start + 1)
            except ValueError:
                break
            pieces += [text[done:start], self.evaluate(text[start + 2 : end].strip())]
            done, length = end + 1, length + len(pieces[-1])
            if length > LONGEST_VALUE:
                raise TooLong()
        return "".join(pieces) + text[done:]

    def evaluate(self, expression: str) -> str:
        """What stands within "$(" and ")"."""
        static = re.match(r"\[([\w.]+)\]::", expression)
        name = static or re.match(r"[\w-]*", expression)
        assert name
        value = "" if static else self.properties.get(name[0].lower(), doubt(f"$({name[0]})"))
        rest = "." * bool(static) + expression[name.end() :]
        owner = f"{static[1].lower()}::" if static else ""
        try:
            while rest:
                value, rest = self.call(owner, value, rest)
                owner = ""
        except (ValueError, KeyError, TypeError, ZeroDivisionError):
            return doubt(f"$({expression})")
        return value

    def call(self, owner: str, value: str, text: str) -> tuple[str, str]:
        """Apply the ".Name(arguments)" that the text starts with, and give what follows."""
        member = re.match(r"\s*\.(\w+)\s*", text)
        if not member:
            raise ValueError(text)
        end = (
            closing(text, member.end()) + 1 if text.startswith("(", member.end()) else member.end()
        )
        given = [self.expand(word) for word in split_arguments(text[member.end() + 1 : end - 1])]
        given = given if owner else [value, *given]
        function = (
            self.functions[owner + member[1].lower()] if owner else METHODS[member[1].lower()]
        )
        doubts = "".join(doubt(what) for what in DOUBT.findall("".join(given)))
        return f"{function(*map(certain, given))}{doubts}", text[end:]


def are_equal(left: str, right: str) -> bool:
    """As numbers, if both are."""
    numbers = [
        int(text, 16) if "x" in text.lower() else float(text)
        for text in (left, right)
        if re.fullmatch(r"(?i)0x[\da-f]+|\d+(\.\d+)?", text)
    ]
    return numbers[0] == numbers[1] if len(numbers) == 2 else left == right


class Condition:
    """A condition, which is evaluated as it is read."""

    def __init__(self, text: str, expand: Callable[[str], str], exists: Callable[[str], bool]):
        self.rest = text.strip()
        self.expand = expand
        self.exists = exists
        self.doubts: list[str] = []

    def take(self, pattern: str) -> str:
        match = re.match(rf"(?i)\s*({pattern})", self.rest)
        self.rest = self.rest[match.end() :] if match else self.rest
        return match[1].lower() if match else ""

    def value(self) -> str:
        text = self.rest.lstrip()
        if not text.startswith(("'", "$(", "@(", "%(")):
            match = re.match(r"[\w.]+", text)
            if not match:
                raise ValueError(text)
            self.rest = text[match.end() :]
            return match[0]
        at = int(text[0] == "'")
        while text[at : at + 2] in ("$(", "@(", "%(") or (text[0] == "'" and text[at:][:1] != "'"):
            if at >= len(text):
                raise ValueError(text)
            at = closing(text, at + 1) + 1 if text[at : at + 2] in ("$(", "@(", "%(") else at + 1
        self.rest = text[at + (text[0] == "'") :]
        return self.expand(text[int(text[0] == "'") : at])

    def comparison(self) -> bool:
        left = self.value()
        relation = self.take("[=!<>]=|[<>]")
        right = self.value() if relation else "true"
        # To ask whether a property is empty is the usual way to give it a default.
        if left and right:
            self.doubts += DOUBT.findall(left + right)
        left, right = certain(left).lower(), certain(right).lower()
        is_same_truth = any({left, right} <= set(words) for words in (TRUE_WORDS, FALSE_WORDS))
        if relation in COMPARISONS:
            return bool(left and right and COMPARISONS[relation](version(left), version(right)))
        return (are_equal(left, right) or is_same_truth) != (relation == "!=")

    def factor(self) -> bool:
        if self.take("!"):
            return not self.factor()
        function = self.take(r"(?:exists|hastrailingslash)(?=\s*\()")
        if not self.take(r"\("):
            return self.comparison()
        if function:
            argument = certain(self.value())
            result = (
                self.exists(argument) if function == "exists" else argument.endswith(("\\", "/"))
            )
        else:
            result = self.either()
        if not self.take(r"\)"):
            raise ValueError(self.rest)
        return result

    def either(self) -> bool:
        alternatives = [[self.factor()]]
        while word := self.take(r"(?:and|or)\b"):
            alternatives += [[]] * (word == "or")
            alternatives[-1].append(self.factor())
        return any(map(all, alternatives))

    def holds(self) -> Optional[bool]:
        """None if it is not understood."""
        try:
            result = not self.rest or self.either()
        except (ValueError, RecursionError):
            return None
        return None if self.rest.strip() else result
