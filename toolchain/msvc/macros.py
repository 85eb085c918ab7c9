# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Microsoft's preprocessor drops a macro's extra arguments, and takes missing ones as empty.

It also counts them differently.  Where one macro passes a parameter on to another, the commas in
that parameter's value separate no arguments, whether they came from __VA_ARGS__ or from a macro.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Optional

from .text import apply
from .tools import as_bytes, error, show

MISCOUNTED = re.compile(
    r"^(.*):(\d+):\d+: error: too (many|few) arguments provided to function-like macro invocation\n"
    r"((?:(?!.*: error: ).*\n)*?)(.*):\d+:\d+: note: macro '(\w+)' defined here",
    re.M,
)
EXPANDED_FROM = re.compile(r": note: expanded from macro '(\w+)'")
# The parentheses of this macro hide commas until the arguments around it have been counted.
AS_ONE = "ntmm_as_one_argument"
DEFINE_AS_ONE = f"-D{AS_ONE}(...)=__VA_ARGS__"

NOT_CODE = re.compile(
    r"""/\*(?s:.*?)\*/ | //(?:\\\r?\n|.)* | \\\r?\n
    | (?P<quote>["'])(?:\\(?s:.)|(?!(?P=quote))[^\\\n])*(?P=quote)""",
    re.X,
)
ARGUMENT_TOKEN = re.compile(r"#*\s*\w+|[(),]")
DEFINITION = re.compile(r"^[ \t]*#[ \t]*define[ \t]+(\w+)(?:\(([^)\n]*)\))?(.*)", re.M)


@dataclass
class Misuse:
    file: str
    line: int
    count: str  # "many" or "few"
    name: str
    path: str  # of the macro's definition
    origins: list[str]  # the macros whose bodies gave the first argument too many


@dataclass
class Use:
    """A macro's name and arguments, as they stand in a file."""

    path: str
    user: str  # the macro in whose body they are, if any
    within: list[str]  # the word before each parenthesis that is open in that body
    arguments: list[tuple[int, int]] = field(default_factory=list)
    passed_on: set[int] = field(default_factory=set)  # those with a parameter outside brackets


def miscounted(diagnostics: str) -> list[Misuse]:
    return [
        Misuse(file, int(line), count, name, path, EXPANDED_FROM.findall(notes))
        for file, line, count, notes, path, name in MISCOUNTED.findall(diagnostics)
    ]


def code_of(text: str) -> str:
    """With the same offsets, but no comments, literals or continued lines."""
    return NOT_CODE.sub(lambda match: ("~" if match["quote"] else " ") * len(match[0]), text)


def parameters_of(definition: Optional["re.Match[str]"]) -> list[str]:
    listed = definition[2] or "" if definition else ""
    return re.findall(r"\w+", re.sub(r"\B\.\.\.", "__VA_ARGS__", listed))


def use_at(path: str, code: str, start: int, user: Optional["re.Match[str]"]) -> Use:
    """@start is just after the opening parenthesis."""
    use, parameters = Use(path, user[1] if user else "", []), parameters_of(user)
    for bracket in re.finditer(r"(\w*)\s*\(|\)", code[user.start(3) : start - 1] if user else ""):
        use.within = use.within[:-1] if bracket[0] == ")" else [*use.within, bracket[1]]
    depth = 0
    for token in ARGUMENT_TOKEN.finditer(code, start, user.end() if user else len(code)):
        word = token[0].removeprefix("##").strip()
        if not depth and word in parameters:
            use.passed_on.add(len(use.arguments))
        if not depth and word in (",", ")"):
            use.arguments.append((start, token.start()))
            start = token.end()
        depth += (word == "(") - (word == ")")
        if depth < 0:
            break
    use.passed_on -= {len(use.arguments)}
    return use


class Mender:
    """Of one macro that gets too many or too few arguments.  It edits the texts, which are by file.

    Clang does not say which macro made the use, so all uses in the source are considered.
    """

    def __init__(self, name: str, path: str, texts: dict[str, str], other_macros: set[str]):
        self.name, self.path, self.texts = name, path, texts
        codes = {file: code_of(text) for file, text in texts.items()}
        defined = [found for code in codes.values() for found in DEFINITION.finditer(code)]
        self.macros = other_macros | {found[1] for found in defined if found[2] is not None}
        self.own = [found for found in DEFINITION.finditer(codes[path]) if found[1] == name]
        self.count = max((len(parameters_of(found)) for found in self.own), default=0)
        self.uses: list[Use] = []
        # Whether the name is handed to a macro, and whether a parameter is its list of arguments.
        self.is_handed_on = self.takes_list = False
        aliases = [found[1] for found in defined if found[2] is None and found[3].strip() == name]
        for file, code in codes.items():
            for mention in re.finditer(rf"\b(?:{'|'.join([name, *aliases])})\b\s*(\(|\w*)", code):
                self.take_mention(file, mention)

    def take_mention(self, file: str, mention: "re.Match[str]") -> None:
        code = mention.string
        line = code.rfind("\n", 0, mention.start()) + 1
        user = DEFINITION.match(code, line)
        if user and (mention.start() < user.start(3) or user[3].strip() == self.name):
            self.is_handed_on |= mention.start() >= user.start(3) and user[2] is not None
        elif not user and code[line : mention.start()].lstrip().startswith("#"):
            return
        elif mention[1] == "(":
            self.uses.append(use_at(file, code, mention.end(), user))
        elif mention[1] in parameters_of(user):
            self.takes_list = True
        else:
            self.is_handed_on = True

    def positions(self, pattern: str) -> set[int]:
        """Those of the parameters that the macro's body has in this pattern."""
        return {
            position
            for found in self.own
            for position, parameter in enumerate(parameters_of(found))
            if re.search(pattern.format(rf"\b{parameter}\b"), found[3])
        }

    def is_read_again(self, use: Use) -> bool:
        """In another macro's argument, Microsoft's preprocessor may split at the commas too."""
        return not self.macros.isdisjoint(use.within)

    def keep_commas(self) -> bool:
        """Make what is passed on count as one argument, and tell whether that changed a text."""
        # Beside "#" or "##" an argument is not expanded, so AS_ONE would stay in it.
        unexpanded = self.positions(r"#\s*{0}|{0}\s*##")
        changes: dict[str, list[tuple[int, int, str]]] = defaultdict(list)
        for use in self.uses:
            for at in use.passed_on - unexpanded if not self.is_read_again(use) else []:
                start, end = use.arguments[at]
                paste = re.compile(r"\s*##").match(self.texts[use.path], start)
                opening = (start, paste.end() if paste else start, f"{AS_ONE}(")
                changes[use.path] += [opening, (end, end, ")")]
        self.texts.update({path: apply(self.texts[path], edits) for path, edits in changes.items()})
        return bool(changes)

    def is_written_out(self, misuse: Misuse) -> bool:
        """Whether the extra arguments certainly stand in the source as such."""
        passes_on = any(use.passed_on for use in self.uses)
        if not (passes_on or self.is_handed_on or (self.takes_list and misuse.origins)):
            return True
        return any(
            use.user in misuse.origins[-1:] if use.user else self.is_on_line(use, misuse)
            for use in self.uses
            if len(use.arguments) > self.count and not use.passed_on
        )

    def is_on_line(self, use: Use, misuse: Misuse) -> bool:
        first, last = (
            self.texts[use.path].count("\n", 0, at) + 1 for at in use.arguments[self.count]
        )
        return use.path == misuse.file and first <= misuse.line <= last and not misuse.origins

    def pad_uses(self, misuses: list[Misuse]) -> bool:
        """Add the commas that a use plainly lacks, and tell whether that changed a text."""
        lists = [found[2] for found in self.own if found[2]]
        needed = max((text.count(",") + ("..." not in text) for text in lists), default=0)
        changes: dict[str, list[tuple[int, int, str]]] = defaultdict(list)
        for use in self.uses:
            if use.passed_on or not 0 < len(use.arguments) < needed:
                continue
            end = use.arguments[-1][1]
            place = (use.path, self.texts[use.path].count("\n", 0, end) + 1)
            if use.user or any((misuse.file, misuse.line) == place for misuse in misuses):
                changes[use.path].append((end, end, "," * (needed - len(use.arguments))))
        self.texts.update({path: apply(self.texts[path], edits) for path, edits in changes.items()})
        return bool(changes)

    def gets_commas_only_in_last(self) -> bool:
        passing = [use for use in self.uses if use.passed_on]
        return (
            bool(passing)
            and not (self.is_handed_on or self.takes_list or any(map(self.is_read_again, passing)))
            and all(use.passed_on == {self.count - 1} for use in passing)
            and all(len(use.arguments) <= self.count for use in self.uses)
        )

    def mend(self, misuses: list[Misuse]) -> None:
        # If the body has no parameter, it does not matter where the arguments are split.
        matters = bool(self.positions("{0}"))
        if matters and self.keep_commas():
            return
        doubtful = [misuse for misuse in misuses if matters and not self.is_written_out(misuse)]
        if not doubtful:
            allow(misuses, self.path, self.texts)
        elif self.gets_commas_only_in_last():
            self.texts[self.path] = widen_last(self.texts[self.path], self.name)
        else:
            raise error(
                f"{doubtful[0].file}:{doubtful[0].line}",
                f"the macro {self.name} gets too many arguments from another macro, and how "
                "Microsoft's compiler would split them is not certain; write them out",
            )


def warn(misuses: list[Misuse]) -> None:
    name, count = misuses[0].name, misuses[0].count
    for place in dict.fromkeys(f"{misuse.file}:{misuse.line}" for misuse in misuses):
        show(f"{as_bytes(place)}: warning: too {count} arguments for the macro {name}\n")


def allow(misuses: list[Misuse], path: str, texts: dict[str, str]) -> None:
    warn(misuses)
    texts[path] = tolerate(texts[path], misuses[0].name, misuses[0].count)


def mend(misuses: list[Misuse], texts: dict[str, str], headers: list[str]) -> None:
    """Edit the texts, by file, for the next attempt.  @headers are the texts of our own."""
    others = {name for text in headers for name in re.findall(r"define[ \t]+(\w+)\(", text)}
    for name, path in dict.fromkeys((misuse.name, misuse.path) for misuse in misuses):
        own = [misuse for misuse in misuses if (misuse.name, misuse.path) == (name, path)]
        many = [misuse for misuse in own if misuse.count == "many"]
        # Padding would hide extra arguments too, so those come first.
        if many:
            Mender(name, path, texts, others).mend(many)
        elif Mender(name, path, texts, others).pad_uses(own):
            warn(own)
        else:
            allow(own, path, texts)


def widen_last(text: str, name: str) -> str:
    """Let the macro's last parameter stand for all the arguments that are left."""
    return re.sub(rf"(?m)^([ \t]*#[ \t]*define[ \t]+{name}\([^).]*\w)\s*\)", r"\1...)", text)


def tolerate(text: str, name: str, count: str) -> str:
    """Make each definition of the macro in a file's text take that number of arguments."""
    definition = re.compile(rf"^[ \t]*#[ \t]*define[ \t]+{name}\(([^)]*)\)", re.M)

    def replace(match: "re.Match[str]") -> str:
        parameters = match[1]
        if "..." not in parameters:
            parameters += ", ..." if parameters.strip() else "..."
        if count == "many" or parameters.strip() == "...":
            return f"#define {name}({parameters})"
        # Beside "##" the arguments are passed on unexpanded.  Otherwise the commas that they
        # expand to would split them again.
        padding = "," * parameters.count(",")
        before = text[: match.start()]
        added = 2 * before.count("#define ntmm_padded_")
        return (
            f"#define {name}(...) ntmm_padded_{name}(, ##__VA_ARGS__,{padding})\n"
            f"#line {before.count(chr(10)) + 1 - added}\n"
            f"#define ntmm_padded_{name}(ntmm_nothing, {parameters})"
        )

    return definition.sub(replace, text)
