# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Edits that clang's syntax tree guides: bit-fields and __FUNCTION__.

C promotes a narrow bit-field to int.  Microsoft keeps its declared type, so that a 28-bit
frame number in a ULONG64 can be shifted into an address.
"""

import json
import re
from collections.abc import Iterator
from typing import Any, Optional

from .text import TOKEN, apply, location
from .tools import error

Node = dict[str, Any]
Span = tuple[int, int]
Edit = tuple[int, int, str]
Wrapping = tuple[str, str]

# The types that promotion would change.
WIDE_TYPES = re.compile(r"(unsigned )?long( long)?|unsigned int")
UNRECORDED = re.compile(r"R([a-d]x|[sd]i|bp|\d+)|EFlags|Seg\ws|Dr\d|Xmm\d+|MxCsr")
CONTEXT = re.compile(r"(struct )?[_P]?CONTEXT( \*\w*)?")
SCOPES = ("NamespaceDecl", "CXXRecordDecl", "ClassTemplateSpecializationDecl")


def walk(root: Node, not_into: tuple[str, ...] = ()) -> Iterator[Node]:
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        if not_into and node.get("kind") in not_into:
            continue
        pending += node.get("inner", [])
        pending += node.get("array_filler", [])


def span(node: Node) -> Optional[Span]:
    begin, end = node["range"]["begin"], node["range"]["end"]
    if "offset" not in begin or "offset" not in end:
        return None
    return begin["offset"], end["offset"] + end["tokLen"]


def type_of(node: Node) -> str:
    spelling = node["type"].get("desugaredQualType", node["type"]["qualType"])
    return re.sub(r"\b(const|volatile|__unaligned) ", "", spelling)


def without_parentheses(node: Node) -> Node:
    while node.get("kind") == "ParenExpr":
        node = node["inner"][0]
    return node


class Tree:
    def __init__(self, dump: str, text: str, is_cxx: bool, errors: str = ""):
        self.errors = errors
        self.root: Node = json.loads(dump)
        self.nodes = list(walk(self.root))
        self.text = text
        self.is_cxx = is_cxx
        self.fields = {node["id"] for node in self.nodes if node.get("isBitfield")}
        self.fields |= {
            node["id"]
            for node in self.nodes
            if node.get("kind") == "BindingDecl"
            and any(part.get("referencedMemberDecl") in self.fields for part in walk(node))
        }

    def is_bit_field(self, node: Node) -> bool:
        """As clang judges it.  The copying that it generates for a class is not in the text."""
        node = without_parentheses(node)
        kind, opcode = node.get("kind"), node.get("opcode")
        if kind == "MemberExpr":
            place = span(node)
            return (
                node["referencedMemberDecl"] in self.fields
                and place is not None
                and self.text.endswith(node["name"], *place)
            )
        if kind == "DeclRefExpr":
            return node["referencedDecl"]["id"] in self.fields
        if kind == "CompoundAssignOperator" or (kind == "BinaryOperator" and opcode == "="):
            return self.is_bit_field(node["inner"][0])
        if kind == "BinaryOperator" and opcode == ",":
            return self.is_bit_field(node["inner"][1])
        if opcode in ("++", "--") and not node["isPostfix"]:
            return self.is_bit_field(node["inner"][0])
        return False

    def is_promoted(self, node: Node) -> bool:
        return self.is_bit_field(node) and bool(WIDE_TYPES.fullmatch(type_of(node)))

    def read(self, field: Node) -> Wrapping:
        # A template's text serves many types, so there the compiler must name each.
        return ("ntmm_as_declared((", "))") if self.is_cxx else (f"(({type_of(field)})(", "))")

    def compound(self, node: Node) -> Optional[tuple[str, Wrapping]]:
        """The operator and right operand that compute in the declared type.

        The other operators give the same low bits in any type.
        """
        field, opcode = node["inner"][0], node["opcode"]
        if not self.is_promoted(field):
            return None
        declared = type_of(field)
        if opcode in ("/=", "%="):
            return opcode, (f"({declared})0+(", ")")
        if (
            not declared.endswith("long long")
            or type_of({"type": node["computeLHSType"]}) == declared
        ):
            return None
        if opcode == "<<=":
            return "*=", ("1ULL<<(", ")")
        if opcode == ">>=" and declared.startswith("unsigned"):
            return "/=", ("1ULL<<(", ")")
        return (opcode, ("ntmm_at_most_31(", ")")) if opcode == ">>=" else None

    def edited(self, more: list[Edit]) -> str:
        wrappings: set[tuple[Span, Wrapping]] = set()
        compounds: dict[tuple[Span, Span], set[Optional[tuple[str, Wrapping]]]] = {}
        for node in self.nodes if self.fields else []:
            if node.get("castKind") in ("LValueToRValue", "IntegralCast"):
                field = node["inner"][0]
                if self.is_promoted(field) and (place := span(field)):
                    wrappings.add((place, self.read(field)))
            elif node.get("opcode") in ("/=", "%=", "<<=", ">>="):
                left, right = map(span, node["inner"])
                if left and right and "dependent" not in type_of(node):
                    compounds.setdefault((left, right), set()).add(self.compound(node))

        operators = []
        for (left, right), forms in compounds.items():
            if len(forms) > 1:
                raise error(
                    location(self.text, left[0]),
                    "this template assigns to bit-fields of different types; "
                    'write "a = a op b" for "a op= b"',
                )
            if form := forms.pop():
                between = self.text[left[1] : right[0]]
                operators.append((left[1], right[0], re.sub(r"(/|%|<<|>>)=", form[0], between)))
                wrappings.add((right, (" " + form[1][0], form[1][1])))
        return self.wrap(wrappings, operators + self.function_names() + more)

    def function_names(self) -> list[Edit]:
        """In C++, clang's __FUNCTION__ may lack the class, or start with "virtual"."""
        scopes: dict[str, str] = {}
        names: dict[Span, str] = {}
        pending = [(self.root, "")] if self.is_cxx and "__FUNCTION__" in self.text else []
        while pending:
            node, scope = pending.pop()
            name = scopes.get(node.get("parentDeclContextId", ""), scope) + node.get("name", "")
            if node.get("kind") in SCOPES and "name" in node:
                scope = scopes[node["id"]] = name + "::"
            if has(node, "CompoundStmt") and (body := span(node)):
                for token in TOKEN.finditer(self.text, *body):
                    if token[0] in ("__FUNCTION__", "L__FUNCTION__"):
                        names.setdefault(token.span(), f'{token[0][:-12]}"{name}"')
            else:
                pending += [(part, scope) for part in reversed(node.get("inner", []))]
        return [(*place, literal) for place, literal in names.items()]

    def wrap(self, wrappings: set[tuple[Span, Wrapping]], more: list[Edit]) -> str:
        # Of two wrappings of one span, an operand's begins with a space and so goes outside.
        outer_first = sorted(wrappings, key=lambda w: (w[0][0], -w[0][1], w[1]))
        closing = [(end, end, text) for (_, end), (_, text) in reversed(outer_first)]
        opening = [(start, start, text) for (start, _), (text, _) in outer_first]
        return apply(self.text, closing + opening + more)

    def refuse_exception_registers(self) -> None:
        """An exception records only Rip and Rsp.  Other uses of CONTEXT are the driver's affair."""
        members = [node for node in self.nodes if node.get("kind") == "MemberExpr"]
        members = [node for node in members if node.get("nonOdrUseReason") != "unevaluated"]
        if any(node.get("name") == "ContextRecord" for node in members):
            for node in members:
                place = span(node) if UNRECORDED.fullmatch(node.get("name", "")) else None
                if place and CONTEXT.fullmatch(type_of(node["inner"][0])):
                    why = f"an exception records Rip and Rsp, but not {node['name']}"
                    raise error(location(self.text, place[0]), why)

    def undeclared(self) -> set[str]:
        """The functions that are called with no declaration."""
        called = (node.get("referencedDecl", {}) for node in self.nodes)
        names = {entry["name"] for entry in called if entry.get("kind") == "FunctionDecl"}
        declared = (n for n in self.nodes if n.get("kind") == "FunctionDecl" and "loc" in n)
        return names - {node["name"] for node in declared if not node.get("isImplicit")}

    def inline_symbols(self) -> set[str]:
        """The linker's names of the inline functions that are no members."""
        inline = (n for n in self.nodes if n.get("kind") == "FunctionDecl" and n.get("inline"))
        return {node.get("mangledName", "") for node in inline if is_definition(node)}

    def c_names(self) -> dict[str, str]:
        """The functions and variables that this file could share with Linux code.

        With each comes what names its type: the name itself, unless that is overloaded.
        """
        names: dict[str, str] = {}
        overloaded, pending = set(), list(self.root.get("inner", []))
        for node in pending:
            is_function = node.get("kind") in ("FunctionDecl", "FunctionTemplateDecl")
            if is_function and node.get("mangledName") != node["name"]:
                overloaded.add(node["name"])
            if node.get("kind") == "LinkageSpecDecl":
                pending += node.get("inner", [])
            elif (
                node.get("kind") in ("FunctionDecl", "VarDecl")
                and node.get("mangledName") == node.get("name")
                and not node.get("isImplicit")
                and not node.get("inline")
                and node.get("storageClass") != "static"
                and (is_definition(node) or (node.get("isUsed") and not has(node, "BuiltinAttr")))
            ):
                names[node["name"]] = node["type"]["qualType"]
        return {name: names[name] if name in overloaded else name for name in sorted(names)}


def has(node: Node, kind: str) -> bool:
    return any(part.get("kind") == kind for part in node.get("inner", []))


def is_definition(node: Node) -> bool:
    if node["kind"] == "VarDecl":
        return "init" in node or node.get("storageClass") != "extern"
    return has(node, "CompoundStmt")
