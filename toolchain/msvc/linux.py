# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Turning IR for a Windows image into IR for a Linux module."""

import hashlib
import re
from collections.abc import Iterable
from typing import Optional

from .instructions import Instruction, Operand
from .ir import GLOBAL, Code, Module
from .tools import BuildError

# Compiled for Linux with the kernel's flags, this shows what every function needs.
MODEL = "void model(void) {}"
PROBE_PREFIX = "ntmm_type_of_"

# The released routines take Linux's va_list.
RENAMED = {
    name: f"ntmm_msvc_{name}"
    for name in ("vDbgPrintEx", "vDbgPrintExWithPrefix", "MmGetSystemRoutineAddress")
}
# Windows exports these variables.  A declaration without dllimport gets a pointer to one, so
# drivers declare them either as that or as the value.
VALUES = "NtBuildNumber InitSafeBootMode KdDebuggerEnabled KdDebuggerNotPresent".split()
VALUES.append("Mm64BitPhysicalAddress")

NEW, NEW_ARRAY = '@"??2@YAPEAX_K@Z"', '@"??_U@YAPEAX_K@Z"'
DELETES = ['@"??3@YAXPEAX@Z"', '@"??3@YAXPEAX_K@Z"', '@"??_V@YAXPEAX@Z"', '@"??_V@YAXPEAX_K@Z"']
OPERATORS = {
    "??2": ["operator_new"],
    "??3": ["operator_delete"],
    "??_U": ["operator_new_array"],
    "??_V": ["operator_delete_array"],
}

WINDOWS_ATTRIBUTE = re.compile(
    r'uwtable.*|ssp\w*|"(target-cpu|target-features|tune-cpu|frame-pointer'
    r'|min-legal-vector-width|stack-protector-buffer-size)"=.*'
)
# A module cannot have common symbols.  own_names.py chooses among the weak ones.
LINKAGES = {"available_externally": "internal", "common": "weak"}
VISIBILITIES = ("dso_local", "dllimport", "dllexport")
KERNEL_ATTRIBUTES = "#99999"
PAGE_SIZE = 4096


def refuse_what_a_kernel_lacks(module: Module) -> None:
    for variable in module.variables.values():
        is_list = variable.name in ("@llvm.global_ctors", "@llvm.global_dtors")
        if is_list or variable.section.startswith(".CRT$"):
            starters = "".join(name for name in module.functions if name.startswith('@"??__E'))
            name = "".join(re.findall(r"__E\??(\w+)", starters)[:1]) or "an object"
            named = (one for one in module.variables.values() if one.name.startswith(f'@"?{name}@'))
            raise module.refuse(
                next(named, variable).place,
                f'"{name}" needs code to run before DriverEntry, which a kernel does not do; '
                "make its constructor constexpr, or create it with new",
            )
        if "$" in variable.section:
            why = 'Linux does not sort sections by their "$"; use an array'
            raise module.refuse(variable.place, why)
    for call in (call for function in module.definitions() for call in function.calls()):
        if call.callee == "@atexit" and not module.functions[call.callee].blocks:
            why = "a kernel runs no destructor of a static object; hold the object by a pointer"
            raise module.refuse(call.place, why)


def merge_sections(module: Module) -> None:
    """A section of a Windows image starts a page, and so does the first variable put in it."""
    seen = set()
    for variable in module.variables.values():
        variable.options.pop("comdat", None)
        if variable.section and not variable.name.startswith("@llvm."):
            if variable.section not in seen:
                alignment = max(int(variable.options.get("align", 1)), PAGE_SIZE)
                variable.options["align"] = str(alignment)
            seen.add(variable.section)
            del variable.options["section"]
    for function in module.functions.values():
        function.take_from_tail("section", 1)
        function.tail = [word for word in function.tail if word.partition("(")[0] != "comdat"]


def keep_meaning(instruction: Instruction) -> Optional[Code]:
    """On x64 Windows a volatile store releases, a load acquires, and memcpy() may overlap."""
    release, acquire = (f'fence syncscope("singlethread") {to}' for to in ("release", "acquire"))
    if instruction.intrinsic == "codeview":
        return []
    if instruction.intrinsic in ("memcpy", "memmove", "memset"):
        if instruction.operands[3].value == "true":
            # The optimiser would copy to a variable member by member, unless that has escaped.
            blocks = [str(one.bare()) for one in instruction.operands if one.type == "ptr"]
            escape = f'call void asm sideeffect "", "{",".join("X" * len(blocks))}"'
            return [f"{escape}({', '.join(blocks)})", release, instruction, acquire]
        if instruction.callee == "@llvm.memcpy.p0.p0.i64":
            instruction.callee = "@llvm.memmove.p0.p0.i64"
    elif instruction.opcode in ("load", "store") and instruction.flags == ["volatile"]:
        return [instruction, acquire] if instruction.opcode == "load" else [release, instruction]
    return None


def keep_memory_semantics(module: Module) -> None:
    for function in module.definitions():
        function.expand(keep_meaning)
    module.declare("void @llvm.memmove.p0.p0.i64(ptr, ptr, i64, i1)")


def forbid_speculation(module: Module) -> None:
    """A C++ reference may be to a process's memory, so it is not safe to read before its time."""

    def kept(attributes: Iterable[str]) -> tuple[str, ...]:
        return tuple(word for word in attributes if not word.startswith("dereferenceable"))

    def cleaned(operands: list[Operand]) -> list[Operand]:
        return [
            one._replace(attributes=kept(one.attributes)) if one[2] else one for one in operands
        ]

    for function in module.functions.values():
        function.head, function.parameters = list(kept(function.head)), cleaned(function.parameters)
        for call in function.calls():
            call.flags, call.operands = list(kept(call.flags)), cleaned(call.operands)


def mention_operators(inline: set[str]) -> str:
    """Source that makes clang emit the inline new and delete, which other forms default to."""
    forms = {NEW: ("void *", "unsigned long long", "new")}
    for name in DELETES:
        parameters = "void *" + ", unsigned long long" * ("_K" in name)
        forms[name] = ("void ", parameters, "delete" + "[]" * ("??_V" in name))
    return "".join(
        f"{result}(*{PROBE_PREFIX}operator_{number})({parameters}) = operator {operator};"
        for number, (name, (result, parameters, operator)) in enumerate(forms.items())
        if name[2:-1] in inline
    )


def supply_cxx_defaults(module: Module) -> None:
    """What Microsoft's run-time library would, as weak functions that the driver's replace."""
    defined = {function.name for function in module.definitions()}

    def supply(head: str, *code: str) -> None:
        module.add("\n".join([f"define weak {head} {{", "entry:", *(f"  {c}" for c in code), "}"]))

    def serves(form: str, missing: str) -> bool:
        """An inline form serves only this file, and costs nothing unless the file needs it."""
        is_needed = missing in module.functions
        return form in defined and (
            is_needed or not module.functions[form].linkage.startswith("linkonce")
        )

    if "@_purecall" in module.functions.keys() - defined:
        module.declare("void @KeBugCheck(i32)")
        supply("void @_purecall()", "call void @KeBugCheck(i32 30)", "ret void")
    if serves(NEW, NEW_ARRAY) and NEW_ARRAY not in defined:
        supply(f"ptr {NEW_ARRAY}(i64 %n)", f"%p = call ptr {NEW}(i64 %n)", "ret ptr %p")
    for name in DELETES:
        sized = "_K" in name
        # Only a form that is given the size can use one that needs it.
        others = [d for d in DELETES if serves(d, name) and (sized or "_K" not in d)]
        others.sort(key=lambda other: other[:6] != name[:6])
        if name not in defined and others and ("??_V" in name or "??3" in others[0]):
            arguments = "ptr %p" + ", i64 %n" * ("_K" in others[0])
            parameters = "ptr %p" + ", i64 %n" * sized
            supply(f"void {name}({parameters})", f"call void {others[0]}({arguments})", "ret void")


def symbol(match: "re.Match[str]") -> str:
    """A name that Linux's tools accept, and a person can read in a backtrace."""
    if not match[1]:
        return match[0]
    name = match[1][1:].strip('"').removeprefix("\\01")
    if re.fullmatch(r"[\w.]+", name, re.A):
        return "@" + RENAMED.get(name, name)
    outlined = re.match(r"\?(fin|filt)\$\d+@\d+@(\w+)", name)
    parts = outlined.group(2, 1) if outlined else re.findall(r"[A-Za-z]\w*", name.split("@@")[0])
    parts = OPERATORS.get(re.sub(r"(?<=.)@.*", "", name), parts)
    digest = hashlib.sha1(name.encode("latin-1")).hexdigest()[:16]
    return f"@{'_'.join(parts)[:80] or 'symbol'}.{digest}"


def localise(module: Module) -> None:
    """A module has no GOT, so all is dso_local."""

    def local(linkage: str, words: list[str]) -> list[str]:
        is_global = linkage not in ("private", "internal", "appending")
        return ["dso_local"] * is_global + [word for word in words if word not in VISIBILITIES]

    for variable in module.variables.values():
        variable.linkage = LINKAGES.get(variable.linkage, variable.linkage)
        variable.flags = local(variable.linkage, variable.flags)
    for function in module.functions.values():
        if not function.name.startswith("@llvm."):
            function.linkage = LINKAGES.get(function.linkage, function.linkage)
            function.head = local(function.linkage, function.head)


def take_module_flags(module: Module, model: Module) -> None:
    """The model's, and from the Windows ones only the debug information's."""

    def flags(source: Module) -> list[str]:
        return [source.metadata[node] for node in source.listed("!llvm.module.flags")]

    kept = [flag for flag in flags(module) if re.search(r'"(Dwarf|Debug Info) Version"', flag)]
    nodes = [module.node(flag) for flag in kept + flags(model)]
    module.metadata["!llvm.module.flags"] = f"!{{{', '.join(nodes)}}}"
    module.metadata.pop("!llvm.linker.options", None)


def add_kernel_attributes(module: Module, model: Module) -> list[str]:
    """Return what follows the parameters of a function that has them."""
    function = model.functions["@model"]
    unwanted = {"noinline", "optnone"}
    # Clang refuses a function that is both to be small and not to be optimised.
    if any("optnone" in group for group in module.attributes.values()):
        unwanted |= {"optsize", "minsize"}
    wanted = [word for word in model.attributes_of(function) if word not in unwanted]
    if not wanted:
        raise BuildError("ntmm-msvc: error: clang gave no attributes for a Linux function")
    module.attributes[KERNEL_ATTRIBUTES] = wanted
    at = function.tail.index("align") if "align" in function.tail else len(function.tail)
    return [KERNEL_ATTRIBUTES, *function.tail[at : at + 2]]


def retarget(module: Module, model: Module) -> None:
    module.targets = model.targets
    take_module_flags(module, model)
    for name, group in module.attributes.items():
        group = [word for word in group if not WINDOWS_ATTRIBUTE.fullmatch(word)]
        # Under '#pragma optimize("", off)', clang gives a __forceinline function both.
        if "alwaysinline" in group:
            group = [word for word in group if word not in ("noinline", "optnone")]
        module.attributes[name] = group or ["nounwind"]
    tail = add_kernel_attributes(module, model)
    for function in module.definitions():
        function.take_from_tail("align", 1)
        function.tail += tail
    for name in [name for name in module.variables if PROBE_PREFIX in name]:
        del module.variables[name]
    localise(module)


def printed(module: Module) -> str:
    """With the names that the object is to have."""
    names = {
        variable.name: f"@ntmm_value_of_{name}"
        for name in VALUES
        if (variable := module.variables.get(f"@{name}")) and variable.linkage == "external"
        if re.fullmatch(r"i\d+", variable.contents)
    }
    return GLOBAL.sub(lambda match: names.get(match[0]) or symbol(match), str(module))
