# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Making Windows code call, and be called, as Linux code is.

Microsoft's va_list points into an array of 8-byte arguments, which Linux's convention does
not have.  So a caller passes the arguments both ways: as Linux does, and in an array whose
address is in r10.  Linux's variadic functions use the first, and the driver's the second.
"""

from typing import Optional, Union

from .instructions import Instruction, Operand, inside
from .ir import Code, Function, Module
from .linux import PROBE_PREFIX

# These are known to be Linux's, which saves their many callers the array.
LINUX_VARIADICS = ("@DbgPrint", "@DbgPrintEx")
GIVEN = "%given-arguments"
PASSED = "%passed-arguments"
IN_R10 = ("nest",)


def fixed_types(call: Instruction) -> list[str]:
    return [" ".join(item) for item in inside(call.prototype)[:-1]]


def pass_in_r10(call: Instruction, pointer: str) -> None:
    fixed = fixed_types(call)
    at = len(fixed) if call.prototype else len(call.operands)
    call.operands.insert(at, Operand("ptr", pointer, IN_R10))
    if call.prototype:
        call.prototype = f"({', '.join([*fixed, 'ptr', '...'])})"


def pass_variable_arguments(function: Function, call: Instruction) -> Code:
    """Each argument has the slot of its position, since with no prototype any may be variable.

    A narrow one fills its slot, as it does a register on Windows.  Drivers count on that when they
    print a ULONG with %p.
    """
    code: list[Union[Instruction, str]] = []
    has_array = call.callee not in LINUX_VARIADICS
    for index in range(len(fixed_types(call)), len(call.operands)):
        argument = call.operands[index].bare()
        if argument.type in ("i1", "i8", "i16", "i32"):
            wide = function.fresh("wide")
            code.append(f"{wide} = zext {argument} to i64")
            argument = Operand("i64", wide)
        if call.prototype:
            call.operands[index] = argument
        if has_array:
            slot = function.fresh("slot")
            code.append(f"{slot} = getelementptr i64, ptr {PASSED}, i64 {index}")
            code.append(f"store {argument}, ptr {slot}")
    if has_array:
        pass_in_r10(call, PASSED)
    return [*code, call]


def lower_variadic_calls(function: Function, variadic: set[str]) -> None:
    lengths = []

    def lower(call: Instruction) -> Optional[Code]:
        if call.intrinsic == "va_end":
            return []
        if call.intrinsic == "va_copy":
            to, source = (operand.bare() for operand in call.operands)
            copy = function.fresh("list")
            return [f"{copy} = load ptr, {source}", f"store ptr {copy}, {to}"]
        if not call.calls_code or call.tail or not (call.prototype or call.callee in variadic):
            return None
        lengths.append(len(call.operands))
        return pass_variable_arguments(function, call)

    function.expand(lower)
    if lengths:
        function.prepend(f"{PASSED} = alloca [{max(lengths)} x i64], align 8")


def homes(function: Function) -> dict[str, int]:
    """The parameters' variables, with their positions, if the address of any is taken.

    Old code finds the arguments after a parameter from its address, as they are next to it.
    """
    positions = {parameter.value: at for at, parameter in enumerate(function.parameters)}
    found = {
        store.operands[1].value: positions[store.operands[0].value]
        for store in function.blocks[0].code
        if store.opcode == "store" and store.operands[0].value in positions
    }
    for instruction in function.instructions():
        plain = {"load": 0, "store": 1}.get(instruction.opcode)
        if any(one.value in found for at, one in enumerate(instruction.operands) if at != plain):
            return found
    return {}


def take_array(function: Function) -> None:
    fixed, in_array = len(function.parameters), homes(function) if function.blocks else {}
    function.parameters.append(Operand("ptr", GIVEN, IN_R10))

    def lower(instruction: Instruction) -> Optional[Code]:
        if instruction.intrinsic == "va_start":
            first = function.fresh("first")
            list_variable = instruction.operands[0].bare()
            found = f"{first} = getelementptr i64, ptr {GIVEN}, i64 {fixed}"
            return [found, f"store ptr {first}, {list_variable}"]
        if instruction.opcode == "alloca" and instruction.result in in_array:
            index = in_array[instruction.result]
            return [f"{instruction.result} = getelementptr i64, ptr {GIVEN}, i64 {index}"]
        if instruction.tail:
            pass_in_r10(instruction, GIVEN)
        return None

    function.expand(lower)


def lower_variadics(module: Module) -> None:
    variadic = [
        function
        for function in module.functions.values()
        if function.is_variadic and not function.name.startswith("@llvm.")
    ]
    # A call with no prototype, or through a cast, does not show that it is variadic.
    names = {function.name for function in variadic}
    for function in module.definitions():
        lower_variadic_calls(function, names)
    for function in variadic:
        if function.name not in LINUX_VARIADICS and (function.blocks or function.parameters):
            take_array(function)


def signed_parameters(module: Module, function: Function, char_is_signed: bool) -> set[int]:
    """Counted from the end, which hidden parameters do not disturb."""
    probe = module.variables.get(f"@{PROBE_PREFIX}{function.name[1:]}")
    node = module.field(module.field(probe.place, "var"), "type") if probe else ""
    while base := module.field(node, "baseType"):
        node = base
    signed = set()
    parameters = module.listed(module.field(node, "types"))[1:]
    for index, node in enumerate(reversed(parameters), 1):
        while base := module.field(node, "baseType"):
            node = base
        if module.field(node, "encoding") in ("DW_ATE_signed", "DW_ATE_signed_char"):
            if char_is_signed or module.field(node, "name") != "char":
                signed.add(len(function.parameters) + function.is_variadic - index)
    return signed


def extend_small_arguments(module: Module, char_is_signed: bool) -> None:
    """Windows leaves their upper bits undefined, and Linux code from clang relies on them."""
    for call in (call for function in module.definitions() for call in function.calls()):
        callee = module.functions.get(call.callee)
        small = [
            index
            for index, argument in enumerate(call.operands)
            if argument.type in ("i8", "i16")
            and not {"zeroext", "signext"} & {*argument.attributes}
        ]
        if not small or not call.calls_code or (callee and callee.blocks):
            continue
        signed = signed_parameters(module, callee, char_is_signed) if callee else set()
        for index in small:
            extension, argument = "signext" if index in signed else "zeroext", call.operands[index]
            call.operands[index] = argument._replace(attributes=(extension, *argument.attributes))
