# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Microsoft's preprocessor drops a macro's extra arguments, and takes missing ones as empty."""

import re
from collections.abc import Iterable, Iterator

MISCOUNTED = re.compile(
    r"^(.*):\d+: error: too (many|few) arguments provided to function-like macro invocation\n"
    r"(?:(?!.*: error: ).*\n)*?(.*):\d+:\d+: note: macro '(\w+)' defined here",
    re.M,
)


def miscounted(diagnostics: str) -> Iterator[tuple[str, str, str, str]]:
    """For each such use: its place; the macro's file and name; and "many" or "few"."""
    for use, count, path, name in MISCOUNTED.findall(diagnostics):
        yield use, path, name, count


def passes_on(name: str, texts: Iterable[str]) -> bool:
    """Whether another macro passes it its __VA_ARGS__.  To Microsoft they stay one argument."""
    use = re.compile(rf"\b{name}\s*\((?:\\\r?\n|.)*__VA_ARGS__")
    return any(use.search(text) for text in texts if name in text)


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
        # Beside "##" the arguments are passed on unexpanded, as a body with "#" needs them.
        body = re.compile(r"(?:\\\r?\n|.)*").match(text, match.end())
        paste = "##" * bool(body and "#" in body[0])
        padding = "," * parameters.count(",")
        before = text[: match.start()]
        added = 2 * before.count("#define ntmm_padded_")
        return (
            f"#define {name}(...) ntmm_padded_{name}(, {paste}__VA_ARGS__,{padding})\n"
            f"#line {before.count(chr(10)) + 1 - added}\n"
            f"#define ntmm_padded_{name}(ntmm_nothing, {parameters})"
        )

    return definition.sub(replace, text)
