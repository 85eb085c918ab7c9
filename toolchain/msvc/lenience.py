# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Mending what clang refuses and Microsoft's compiler accepts, guided by the syntax tree.

Each function takes the tree of a text with errors, and returns the text with one kind mended.
"""

import re

from .syntax import Node, Span, Tree, Wrapping, span, walk, without_parentheses
from .text import apply, location
from .tools import show

ASSIGNS = re.compile(r"\s*(\+\+|--|(?:[-+*/%&|^]|<<|>>)?=(?!=))")
# The words for the current function's name, and the literals in which they mean nothing.
OWN_NAME = re.compile(r'"(?:\\.|[^"\\\n])*"|\b(L?)__(?:FUNCTION|func)__\b')
# The place is that of the first argument too many.
EXTRA_ARGUMENTS = re.compile(
    r"^(.*:\d+):(\d+): error: too many arguments to function call, .*have (\d+)", re.M
)
NO_RESULT_TYPE = re.compile(r"^(.*:\d+):(\d+): error: a type specifier is required", re.M)
# Within this, clang folds what the standard does not count as constant.
FOLDING = ("(__builtin_constant_p(0)?(", "):0)")


def assigned_casts(tree: Tree) -> str:
    """Microsoft's C lets a cast be assigned to, as in "(PUCHAR)Next += Length"."""
    wrappings: set[tuple[Span, Wrapping]] = set()
    for node in tree.nodes:
        if node.get("kind") != "RecoveryExpr" or not node.get("inner") or tree.is_cxx:
            continue
        operand = node["inner"][0]
        cast = without_parentheses(operand)
        if cast["kind"] != "CStyleCastExpr":
            continue
        whole, outer, inner = span(node), span(operand), span(cast["inner"][0])
        start = span(cast)
        if not (whole and outer and inner and start):
            continue
        before = tree.text[whole[0] : outer[0]].strip()
        # For "&", the node starts after its operand.
        if whole[0] > outer[0] and tree.text[max(outer[0] - 80, 0) : outer[0]].rstrip()[-1:] == "&":
            before = "&"
        if before in ("++", "--", "&") or ASSIGNS.match(tree.text, outer[1]):
            wrappings.add((start, ("(*(__typeof__", ")")))
            wrappings.add((inner, ("*)&", "")))
    return tree.wrap(wrappings, [])


def differing_parameters(tree: Tree) -> str:
    """In C, a function's first declaration holds, and a later one may disagree with it.

    The later one gets another name in the source, and the same one in the object.
    """
    first: dict[str, Node] = {}
    changes = []
    for node in tree.root.get("inner", []) if not tree.is_cxx else []:
        if node.get("kind") != "FunctionDecl" or node.get("isImplicit"):
            continue
        name, whole = node["name"], span(node)
        earlier = first.setdefault(name, node)
        if earlier is node or not whole or f"conflicting types for '{name}'" not in tree.errors:
            continue
        if not node.get("isInvalid"):
            continue
        at = node["loc"]["offset"]
        other = f"{name}_as_declared_at_{at}"
        changes.append((at, at + len(name), other))
        parameters = re.compile(r"[^{;]*").match(tree.text, at + len(name))
        if parameters and tree.text.startswith("{", parameters.end()):
            static = "static " * (earlier.get("storageClass") == "static")
            head = re.sub(r"\n(#.*)?", " ", f"{tree.text[whole[0] : at]}{other}{parameters[0]}")
            changes += [
                (*word.span(), f'{word[1]}"{name}"')
                for word in OWN_NAME.finditer(tree.text, *whole)
                if word[1] is not None
            ]
            changes.append((whole[0], whole[0], f'{static}{head} __asm__("{name}"); '))
    return apply(tree.text, changes)


def line_and_column(tree: Tree, offset: int) -> tuple[str, str]:
    """As clang's errors have them."""
    return location(tree.text, offset), str(offset - tree.text.rfind("\n", 0, offset))


def extra_arguments(tree: Tree) -> str:
    """Microsoft's C evaluates the arguments that a prototype lacks, from the last to the first."""
    refused = set(EXTRA_ARGUMENTS.findall(tree.errors)) if not tree.is_cxx else set()
    counts = {count for _, _, count in refused}
    changes: list[tuple[int, int, str]] = []
    for node in tree.nodes if refused else []:
        parts = node.get("inner", []) if node.get("kind") == "RecoveryExpr" else []
        count = str(len(parts) - 1)
        places = list(filter(None, map(span, parts))) if count in counts else []
        whole = span(node) if places and len(places) == len(parts) else None
        if not whole or any(whole[0] < end and start < whole[1] for start, end, _ in changes):
            continue
        for number, (start, _) in enumerate(places[1:], 1):
            line, column = line_and_column(tree, start)
            if (line, column, count) not in refused:
                continue
            show(f"{line}: warning: too many arguments for the function's prototype\n")
            extras = "".join(f"(void)({tree.text[a:b]}), " for a, b in reversed(places[number:]))
            cut = places[number - 1][1] if number > 1 else start
            lines = "".join(re.findall(r"\n(?:#.*)?", tree.text[cut : whole[1]]))
            call = tree.text[whole[0] : cut] + lines
            changes.append((*whole, "(" + re.sub(r"\n(#.*)?", " ", extras) + call + "))"))
            break
    return apply(tree.text, changes)


def operators_without_result(tree: Tree) -> str:
    """In Microsoft's C++ an operator with no result type gives an int."""
    refused = set(NO_RESULT_TYPE.findall(tree.errors))
    words = re.finditer(r"\boperator\b", tree.text) if refused else []
    starts = [word.start() for word in words if line_and_column(tree, word.start()) in refused]
    return apply(tree.text, [(start, start, "int ") for start in starts])


def as_writable(literal: Node, place: Span) -> tuple[Span, Wrapping]:
    character = re.sub(r"^const |\[.*", "", literal["type"]["qualType"])
    return place, (f"(({character} *)", ")")


def literals_in_conditionals(tree: Tree) -> str:
    """Microsoft's C++ lets a literal be a pointer to what is not const, through "?:" too."""
    wrappings: set[tuple[Span, Wrapping]] = set()
    for failed in tree.nodes if tree.is_cxx else []:
        for node in walk(failed) if failed.get("kind") == "RecoveryExpr" else []:
            for arm in node["inner"][1:] if node.get("kind") == "ConditionalOperator" else []:
                while arm.get("kind") in ("ImplicitCastExpr", "ParenExpr"):
                    arm = arm["inner"][0]
                if arm.get("kind") == "StringLiteral" and (place := span(arm)):
                    wrappings.add(as_writable(arm, place))
    return tree.wrap(wrappings, [])


def literals_as_void_pointers(tree: Tree) -> str:
    """Microsoft's C++ also lets a literal be passed as a PVOID."""
    wrappings: set[tuple[Span, Wrapping]] = set()
    for failed in tree.nodes if tree.is_cxx else []:
        for node in failed.get("inner", []) if failed.get("kind") == "RecoveryExpr" else []:
            literal = without_parentheses(node)
            if literal.get("kind") == "StringLiteral" and (place := span(literal)):
                wrappings.add(as_writable(literal, place))
    return tree.wrap(wrappings, [])


def offsets_from_null(tree: Tree) -> str:
    """A member's address in a structure at 0 is a constant, as in a home-made offsetof()."""
    wrappings: set[tuple[Span, Wrapping]] = set()
    for node in tree.nodes if "constant" in tree.errors else []:
        place = span(node) if node.get("castKind") == "PointerToIntegral" else None
        if not place or tree.text.endswith(FOLDING[0], 0, place[0]):
            continue
        parts = list(walk(node))
        is_variable = any("VarDecl" in p.get("referencedDecl", {}).get("kind", "") for p in parts)
        if any(part.get("castKind") == "NullToPointer" for part in parts) and not is_variable:
            wrappings.add((place, FOLDING))
    return tree.wrap(wrappings, [])


def mend(tree: Tree) -> str:
    """One kind at a time, as each edit moves the offsets that the tree has."""
    literals = (literals_in_conditionals, literals_as_void_pointers)
    functions = (differing_parameters, extra_arguments, operators_without_result)
    for kind in (assigned_casts, *functions, *literals, offsets_from_null):
        if (text := kind(tree)) != tree.text:
            return text
    return tree.text


def without_idle_warnings(diagnostics: str) -> str:
    """Microsoft's C takes the address of any pointer for a PVOID *, and drivers rely on that.

    Clang has only one switch for this and for the mismatches that deserve a warning.
    """
    start = r"(?:^In file included from .*\n)*^\S.*: (?:warning|error|fatal error): "
    rest = rf".*\n(?:(?!{start}|\d+ (?:warning|error)).*\n)*"
    idle = (
        r"incompatible pointer types passing '[^']*(?:' \(aka '[^']*)?\*\*'\)? "
        r"to parameter of type '(?:[^']*' \(aka ')?void \*\*'"
    )
    kept, count = re.subn(start + idle + rest, "", diagnostics, flags=re.M)
    return re.sub(r"(?m)^\d+ warnings? generated\.\n", "", kept) if count else kept
