# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Keeping from filters and __finally blocks what crashes clang when it makes functions of them.

It can give a handler only what is in a local variable of the code around it.  A large parameter is
not, nor is a variable that it builds in the place of the result, nor "this" in a __finally block.
"""

import re
from collections.abc import Iterator
from typing import Optional

from .syntax import Edit, Node, Span, Tree, span, type_of, walk

OWN_THIS = "ntmm_this"
# Inside these, the variables and "this" are not those of the code around them.
INNER_FUNCTIONS = ("LambdaExpr", "CXXRecordDecl")
SCALAR = re.compile(r".*[*&].*|enum .*|((un)?signed|char|short|int|long|_Bool|bool| )+")


def in_handlers(root: Node) -> Iterator[Node]:
    """Of an __except, only the filter is a function of its own."""
    for node in walk(root, INNER_FUNCTIONS):
        if node.get("kind") in ("SEHFinallyStmt", "SEHExceptStmt"):
            yield from walk(node["inner"][0], INNER_FUNCTIONS)


def this_use(node: Node) -> Optional[Edit]:
    """The edit that makes an expression use a copy of "this", if it needs one."""
    kind = node.get("kind")
    place = span(node) if kind in ("CXXThisExpr", "MemberExpr") else None
    if not place or node.get("implicit"):
        return None
    if kind == "CXXThisExpr":
        return (*place, OWN_THIS)
    base = node["inner"][0]
    # An anonymous union is a member with no name.
    while base["kind"] in ("ImplicitCastExpr", "MemberExpr") and not base.get("name"):
        base = base["inner"][0]
    is_implied = node.get("name") and base["kind"] == "CXXThisExpr" and base.get("implicit")
    return (place[0], place[0], f"{OWN_THIS}->") if is_implied else None


class Captures:
    def __init__(self, tree: Tree):
        self.tree = tree
        self.finals = [node for node in tree.nodes if node.get("kind") == "SEHFinallyStmt"]
        has_handlers = self.finals or any(one.get("kind") == "SEHExceptStmt" for one in tree.nodes)
        self.used = {
            node["referencedDecl"]["id"]
            for statement in (tree.nodes if has_handlers else [])
            if statement.get("kind") == "SEHTryStmt"
            for node in in_handlers(statement["inner"][-1])
            if "referencedDecl" in node
        }

    def flags(self) -> list[str]:
        """Those that keep a variable apart from its function's result."""
        is_result = any(node.get("nrvo") and node["id"] in self.used for node in self.tree.nodes)
        return ["-Xclang", "-fno-elide-constructors"] * is_result

    def parameters(self) -> set[Edit]:
        """Put a function's body in a block where a local variable has the parameter's name."""
        edits = set()
        for function in self.tree.nodes if self.used else []:
            parts = function.get("inner", [])
            names = [
                part["name"]
                for part in parts
                if part.get("kind") == "ParmVarDecl" and part["id"] in self.used
                if not SCALAR.fullmatch(type_of(part))
            ]
            bodies = (span(part) for part in parts if names and part.get("kind") == "CompoundStmt")
            for start, end in filter(None, bodies):
                kind = "auto &" if self.tree.is_cxx else "__auto_type "
                for name in names:
                    edits.add(
                        (start, start, f"{{{kind}ntmm_{name}={name};{{{kind}{name}=ntmm_{name};")
                    )
                    edits.add((end, end, f"}}}}/*{name}*/"))
        return edits

    def inner_this(self) -> set[Edit]:
        """A __finally block whose own handlers use "this" keeps a copy for them."""
        edits: set[Edit] = set()
        done: set[Span] = set()
        for body in (node["inner"][0] for node in self.finals if self.tree.is_cxx):
            block = span(body)
            if not block or any(start <= block[0] < end for start, end in done):
                continue
            if uses := set(filter(None, map(this_use, in_handlers(body)))):
                done.add(block)
                edits |= {(block[0] + 1, block[0] + 1, f"auto *const {OWN_THIS}=this;"), *uses}
        return edits

    def edits(self) -> list[Edit]:
        """A template has each only once, however often it is instantiated."""
        return sorted(self.parameters() | self.inner_this())
