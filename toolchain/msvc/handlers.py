# SPDX-License-Identifier: GPL-2.0 OR MIT
"""How filters and __finally blocks reach the variables of the code around them.

Clang makes each a function of its own, and means it to find variables through one frame pointer.
That is wrong for a handler inside a __finally block, which may use variables of several frames.
So every function that has handlers gets a table of the variables that they use, and gives them
that.  The first entry of a handler's table is the table that the handler was given.
"""

from typing import Optional

from .instructions import Instruction, Operand
from .ir import Code, Function, Module

TABLE = "%shared-locals"
# On a load from a table.  Both its address and its result are on the stack.
FROM_TABLE = "!ntmm.table"


def is_finally(name: str) -> bool:
    return name.startswith('@"?fin$')


def handlers_of(function: Function) -> set[str]:
    found: set[str] = set()
    for instruction in function.instructions():
        if instruction.opcode == "catchpad":
            found.update(operand.value for operand in instruction.operands[1:])
        elif is_finally(instruction.callee):
            found.add(instruction.callee)
    return found - {"null"}


def share_adjusted_this(function: Function) -> None:
    """A method that overrides one of a second base is called with the address of that base.

    It starts by working out "this", but clang gives its handlers the address that it was called
    with.  Only that adjustment has a 32-bit offset.
    """
    code = function.blocks[0].code
    for at, (load, step) in enumerate(zip(code, code[1:])):
        if load.opcode == "load" and load.operands[0].value == "%this.addr":
            is_step = step.opcode == "getelementptr" and step.type == "i8"
            if is_step and step.operands[0].value == load.result and step.operands[1].type == "i32":
                code.insert(at + 2, Instruction.parse(f"store ptr {step.result}, ptr %this.addr"))
            return


def share(function: Function, parents: dict[str, str], mark: str) -> None:
    given = function.parameters[1].value if function.name in parents else "null"
    entries = [Operand("ptr", given)]

    def lower(call: Instruction) -> Optional[Code]:
        if call.intrinsic == "localescape":
            code = []
            for variable in call.operands:
                slot = function.fresh("slot")
                code.append(f"{slot} = getelementptr ptr, ptr {TABLE}, i64 {len(entries)}")
                code.append(f"store {variable.bare()}, ptr {slot}")
                entries.append(variable)
            return code
        if call.intrinsic == "localrecover":
            owner, _, index = (operand.value for operand in call.operands)
            code, table, at = [], given, parents[function.name]
            while at != owner:
                inner, table, at = table, function.fresh("table"), parents[at]
                code.append(f"{table} = load ptr, ptr {inner}{mark}")
            slot = function.fresh("slot")
            code.append(f"{slot} = getelementptr ptr, ptr {table}, i64 {int(index) + 1}")
            return [*code, f"{call.result} = load ptr, ptr {slot}{mark}"]
        if call.callee in ("@llvm.localaddress", "@llvm.eh.recoverfp"):
            return [f"{call.result} = bitcast ptr null to ptr"]
        if is_finally(call.callee):
            call.operands[1] = Operand("ptr", TABLE)
        return None

    function.expand(lower)
    if len(entries) > 1 and function.name not in parents:
        share_adjusted_this(function)
    table = f"{TABLE} = alloca [{len(entries)} x ptr], align 8"
    function.prepend(table, f"store {entries[0]}, ptr {TABLE}")


def share_locals(module: Module) -> None:
    functions = [function for function in module.definitions() if "personality" in function.tail]
    parents = {name: owner.name for owner in module.definitions() for name in handlers_of(owner)}
    names = {function.name for function in functions}.union(parents, parents.values())
    mark = f", {FROM_TABLE} {module.node('!{}')}"
    for function in module.definitions():
        if function.name in names:
            share(function, parents, mark)
        elif any(call.intrinsic == "localrecover" for call in function.calls()):
            # Clang makes a filter even for a __try that turns out to be dead code.
            del module.functions[function.name]
