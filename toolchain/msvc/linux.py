# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Turning IR for a Windows image into IR for a Linux module."""

import hashlib
import re

from .ir import GLOBAL, NAME, Module, globals_in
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

WINDOWS_ATTRIBUTES = re.compile(
    r' (?:uwtable(?:\(\w+\))?|ssp\w*|"(?:target-cpu|target-features|tune-cpu|frame-pointer'
    r'|min-legal-vector-width|stack-protector-buffer-size)"="[^"]*")'
)
LINKAGES = {"available_externally": "internal", "common": "weak"}
KERNEL_ATTRIBUTES = "#99999"


def refuse_what_a_kernel_lacks(module: Module) -> None:
    for line in module.lines:
        if (
            line.startswith(("@llvm.global_ctors", "@llvm.global_dtors"))
            or 'section ".CRT$' in line
        ):
            starters = "".join(name for name in module.functions if name.startswith('@"??__E'))
            name = "".join(re.findall(r"__E\??(\w+)", starters)[:1]) or "an object"
            variable = [other for other in module.lines if other.startswith(f'@"?{name}@')]
            raise module.refuse(
                "".join(variable),
                f'"{name}" needs code to run before DriverEntry, which a kernel does not do; '
                "make its constructor constexpr, or create it with new",
            )
        if line.startswith("@") and re.search(r', section "[^"]*\$', line):
            raise module.refuse(line, 'Linux does not sort sections by their "$"; use an array')
    for function in module.definitions():
        for instruction, call in function.calls():
            if call.callee == "@atexit" and not module.functions[call.callee].blocks:
                raise module.refuse(
                    str(instruction),
                    "a kernel runs no destructor of a static object; hold the object by a pointer",
                )


def align_sections(module: Module) -> None:
    """A section of a Windows image starts a page, and so does the first variable put in it."""
    seen = set()
    for number, line in enumerate(module.lines):
        section = re.search(r', section "(?!llvm\.)([^"]*)"', line) if line[0] == "@" else None
        if section and section[1] not in seen:
            seen.add(section[1])
            rest = re.sub(
                r", align (\d+)", lambda m: f", align {max(int(m[1]), 4096)}", line[section.end() :]
            )
            module.lines[number] = line[: section.end()] + rest


def keep_memory_semantics(module: Module) -> None:
    """On x64 Windows a volatile store releases, a load acquires, and memcpy() may overlap."""
    for function in module.definitions():
        for instruction, call in function.calls():
            if call.callee == "@llvm.memcpy.p0.p0.i64" and call.arguments[-1] == "i1 false":
                instruction.text = instruction.text.replace("@llvm.memcpy", "@llvm.memmove")
            elif call.callee == "@llvm.codeview.annotation":
                function.replace(instruction, [])
        for block in function.blocks:
            for instruction in list(block.code):
                moves = re.match(r"call void @llvm\.mem.*, i1 true\)", instruction.text)
                lines = [str(instruction)]
                if moves or instruction.text.startswith("store volatile"):
                    lines.insert(0, 'fence syncscope("singlethread") release')
                if moves or instruction.text.startswith("load volatile"):
                    lines.append('fence syncscope("singlethread") acquire')
                if len(lines) > 1:
                    function.replace(instruction, lines)
    module.declare("void @llvm.memmove.p0.p0.i64(ptr, ptr, i64, i1)")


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
        return form in defined and (is_needed or "linkonce" not in module.functions[form].head)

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


def relink(text: str) -> str:
    """A declaration's words in front of its type.  A module has no GOT, so all is dso_local."""
    head, rest = re.findall(rf"(?s)^(define |declare (?:!dbg !\d+ )?|@{NAME} = )(.*)", text)[0]
    match = re.match(
        r"(?:(private|internal|available_externally|linkonce|weak|common|appending|extern_weak"
        r"|linkonce_odr|weak_odr|external) )?(?:dso_local )?(?:dll(?:im|ex)port )?",
        rest,
    )
    assert match
    linkage = LINKAGES.get(match[1], match[1] or "")
    local = "dso_local " * (linkage not in ("private", "internal", "appending"))
    return f"{head}{linkage}{' ' * bool(linkage)}{local}{rest[match.end() :]}"


def unplace(text: str) -> str:
    """Without the comdat or the section."""
    return re.sub(
        rf'(c"[^"]*"|[@%]{NAME})|,? (?:comdat(?:\(\${NAME}\))?|section "(?!llvm\.)[^"]*")',
        lambda match: match[1] or "",
        text,
    )


def module_flags(module: Module, model: Module) -> list[str]:
    """The model's, and from the Windows ones only the debug information's."""

    def flags(source: Module) -> list[str]:
        listing = "".join(line for line in source.lines if line.startswith("!llvm.module.flags"))
        return [source.metadata[node] for node in re.findall(r"!\d+", listing)]

    kept = [flag for flag in flags(module) if "Version" in flag] + flags(model)
    first = max((int(node[1:]) for node in module.metadata), default=0) + 1
    nodes = [f"!{first + index}" for index in range(len(kept))]
    return [f"!llvm.module.flags = !{{{', '.join(nodes)}}}", *map("{} = {}".format, nodes, kept)]


def retarget(module: Module, model: Module) -> str:
    attributes = [line for line in model.lines if line.startswith("attributes #0 ")]
    if len(attributes) != 1:
        raise BuildError("ntmm-msvc: error: clang gave no attributes for a Linux function")
    wanted = re.sub(r" (noinline|optnone)\b", "", attributes[0].partition("= {")[2])
    alignment = "".join(re.findall(r" align \d+", model.functions["@model"].tail))

    lines = [line for line in model.lines if line.startswith("target ")]
    lines += [f"attributes {KERNEL_ATTRIBUTES} = {{{wanted}", *module_flags(module, model)]
    for line in module.lines:
        if line.startswith(
            ("source_", "target ", "$", "!llvm.module.flags", "!llvm.linker.options")
        ):
            continue
        if line.startswith("attributes "):
            line = WINDOWS_ATTRIBUTES.sub("", line).replace("{ }", "{ nounwind }")
        elif PROBE_PREFIX in "".join(globals_in(line)[:1]):
            continue
        elif line.startswith("@"):
            line = unplace(relink(line))
        lines.append(line)
    module.lines = lines

    for function in module.functions.values():
        if function.name.startswith("@llvm."):
            continue
        function.head = relink(function.head)
        if function.blocks:
            tail, _, debug = re.sub(r" align \d+", "", unplace(function.tail)).partition(" !")
            function.tail = f"{tail} {KERNEL_ATTRIBUTES}{alignment}{' !' * bool(debug)}{debug}"
    text = str(module)
    for name in VALUES:
        if re.search(rf"(?m)^@{name} = external dso_local (global|constant) i\d", text):
            text = re.sub(rf"@{name}\b", f"@ntmm_value_of_{name}", text)
    return GLOBAL.sub(symbol, text)
