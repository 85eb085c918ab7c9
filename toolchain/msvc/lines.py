# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Cutting debug information down to functions and lines."""

import re

from .instructions import DEBUG_RECORD
from .ir import Module

# The fields through which a unit or a function leads to types and variables.
LISTS = re.compile(r", (enums|retainedTypes|globals|imports|retainedNodes|templateParams): !\d+")
MANGLED = re.compile(r'(?<=", )linkageName: "[^"]*", ')


def keep_only_lines(module: Module) -> None:
    for node, contents in module.metadata.items():
        if contents.startswith(("distinct !DICompileUnit(", "distinct !DISubprogram(")):
            contents = MANGLED.sub("", LISTS.sub("", contents))
            contents = contents.replace("emissionKind: FullDebug", "emissionKind: LineTablesOnly")
            module.metadata[node] = re.sub(
                r"(?<=[:|] )DIFlagAllCallsDescribed", "DIFlagZero", contents
            )
    for variable in module.variables.values():
        variable.options.pop("!dbg", None)
    for function in module.functions.values():
        if not function.blocks:
            function.metadata.pop("!dbg", None)
        for block in function.blocks:
            block.code = [one for one in block.code if one.opcode != DEBUG_RECORD]
