# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Making Windows code call, and be called, as Linux code is.

Microsoft's va_list points into an array of 8-byte arguments, which Linux's convention does
not have.  So a caller passes the arguments both ways: as Linux does, and in an array whose
address is in r10.  Linux's variadic functions use the first, and the driver's the second.
"""

import re

from .ir import Call, Function, Instruction, Module, split, typed
from .linux import PROBE_PREFIX

# These are known to be Linux's, which saves their many callers the array.
LINUX_VARIADICS = ("@DbgPrint", "@DbgPrintEx")


def add_array(call: Call, array: str) -> int:
    """After the fixed arguments, whose number this returns."""
    fixed = split(call.prototype, 1)[0][:-1]
    call.arguments.insert(
        len(fixed) if call.prototype else len(call.arguments), f"ptr nest {array}"
    )
    if call.prototype:
        call.prototype = f"({', '.join([*fixed, 'ptr', '...'])})"
    return len(fixed)


def pass_array(function: Function, instruction: Instruction, call: Call, array: str) -> None:
    """Each argument has the slot of its position, since with no prototype any may be variable."""
    arguments, lines = list(enumerate(call.arguments)), []
    for index, argument in arguments[add_array(call, array) :]:
        slot = "%" + function.fresh("argument")
        lines += [f"{slot} = getelementptr i64, ptr {array}, i64 {index}"]
        lines += [f"store {' '.join(typed(argument))}, ptr {slot}"]
    function.replace(instruction, [*lines, str(Instruction(instruction.result, str(call)))])


def take_array(function: Function) -> None:
    fixed = len(function.parameters) - 1
    function.parameters.insert(fixed, "ptr nest %ntmm.arguments")
    for instruction, call in function.calls():
        if call.callee.startswith("@llvm.va_start"):
            first = "%" + function.fresh("first")
            lines = [f"{first} = getelementptr i64, ptr %ntmm.arguments, i64 {fixed}"]
            function.replace(instruction, [*lines, f"store ptr {first}, {call.arguments[0]}"])
        elif instruction.forwards:
            add_array(call, "%ntmm.arguments")
            instruction.text = str(call)


def lower_variadics(module: Module) -> None:
    unprototyped = {f.name for f in module.functions.values() if f.parameters == ["..."]}
    for function in module.definitions():
        variadic = []
        for instruction, call in function.calls():
            if call.callee.startswith("@llvm.va_end"):
                function.replace(instruction, [])
            elif call.callee.startswith("@llvm.va_copy"):
                copy = "%" + function.fresh("list")
                lines = [f"{copy} = load ptr, {call.arguments[1]}"]
                function.replace(instruction, [*lines, f"store ptr {copy}, {call.arguments[0]}"])
            elif call.callee.startswith("@llvm.") or call.callee in LINUX_VARIADICS:
                continue
            elif instruction.forwards:
                continue
            elif call.prototype.endswith("...)") or call.callee in unprototyped:
                variadic.append((instruction, call))
        if variadic:
            longest = max(len(call.arguments) for _, call in variadic)
            array = function.local("arguments", f"[{longest} x i64]")
            for instruction, call in variadic:
                pass_array(function, instruction, call, array)
    for function in module.functions.values():
        if function.name.startswith("@llvm.") or function.name in LINUX_VARIADICS:
            continue
        if function.parameters[-1:] == ["..."] and (function.blocks or function.parameters[1:]):
            take_array(function)


def signed_parameters(module: Module, function: Function, char_is_signed: bool) -> set[int]:
    """Counted from the end, which hidden parameters do not disturb."""
    probe = f"@{PROBE_PREFIX}{function.name[1:]} "
    line = "".join(line for line in module.lines if line.startswith(probe))
    node = module.field(module.field("".join(re.findall(r"!dbg (!\d+)", line)), "var"), "type")
    while base := module.field(node, "baseType"):
        node = base
    types = module.metadata.get(module.field(node, "types"), "")
    signed = set()
    for index, node in enumerate(reversed(re.findall(r"!\d+|null", types)[1:]), 1):
        while base := module.field(node, "baseType"):
            node = base
        if "_signed" in module.field(node, "encoding"):
            if char_is_signed or module.field(node, "name") != "char":
                signed.add(len(function.parameters) - index)
    return signed


def extend_small_arguments(module: Module, char_is_signed: bool) -> None:
    """Windows leaves their upper bits undefined, and Linux code from clang relies on them."""
    for function in module.definitions():
        for instruction, call in function.calls():
            callee = module.functions.get(call.callee)
            if call.callee.startswith(("@llvm.", "asm ")) or (callee and callee.blocks):
                continue
            signed = signed_parameters(module, callee, char_is_signed) if callee else set()
            for index, argument in enumerate(call.arguments):
                if match := re.match(r"(i8|i16) (?!zeroext|signext)", argument):
                    extension = "signext" if index in signed else "zeroext"
                    call.arguments[index] = f"{match[0]}{extension} {argument[match.end() :]}"
                    instruction.text = str(call)
