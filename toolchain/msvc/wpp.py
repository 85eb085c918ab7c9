# SPDX-License-Identifier: GPL-2.0 OR MIT
"""A trace header in place of the one that Windows' WPP tool generates."""

import os
import re
from collections.abc import Iterable

DEFAULT = "FUNC DoTraceMessage(LEVEL, MSG, ...);"
CONFIGURATION = re.compile(r"begin_wpp\s+config(.*?)end_wpp", re.S)
SIGNATURE = r"(\w+)\s*(?:\{([^}]*)\})?\s*\(((?:[^()]|\([^()]*\))*)\)"
IN_PROJECT = re.compile(r"(?:-func:\s*\"?|<WppTraceFunction[^>]*>)([^<\r\n]*)")
AFFIX = r'USE{}\s*\(\s*{}\s*,\s*("(?:\\.|[^"\\])*")\s*(,.*?)?\)\s*;'

# What WPP's own conversions become.  Any other shows its argument as a number.
CONVERSIONS = {
    "func": '" __FUNCTION__ "',
    "file": '" __FILE_NAME__ "',
    **dict.fromkeys(["stdprefix", "level", "flags", "compname", "space"], ""),
    **dict.fromkeys(["status", "ntstatus", "hresult"], "0x%08X"),
    **dict.fromkeys(["bool", "boolean", "irql", "winerror", "sint", "slong"], "%d"),
    **dict.fromkeys(["uint", "ulong", "ushort", "ubyte", "port"], "%u"),
    **dict.fromkeys(["guid", "clsid", "iid", "sid", "ptr", "handle", "hexdump"], "%p"),
    **dict.fromkeys(["timestamp", "time", "delta", "due", "xlonglong", "xint64"], "%#I64x"),
    **{"s": "%s", "astr": "%s", "wstr": "%ws", "ustr": "%wZ", "cstr": "%Z"},
}

PREAMBLE = """\
#pragma once
#include <wdm.h>
#include <evntrace.h>
#define WPP_INIT_TRACING(...) ((void)0)
#define WPP_CLEANUP(...) ((void)0)
#define WPP_SYSTEMCONTROL(...) ((void)0)
#define WPP_DEFINE_CONTROL_GUID(name, guid, bits) bits
#define WPP_DEFINE_BIT(name) WPP_BIT_##name,
#ifdef WPP_CONTROL_GUIDS
enum { WPP_CONTROL_GUIDS NTMM_WPP_BITS };
#endif
/* One debug_mask decides what is logged, so to the driver all is enabled. */
#define WPP_CONTROL(bit) (ntmm_wpp_control())
#undef WPP_LEVEL_ENABLED
#undef WPP_FLAG_ENABLED
#define WPP_LEVEL_ENABLED(flag) 1
#define WPP_FLAG_ENABLED(flag) 1
"""


def project_files(source: str) -> list[str]:
    """The project files beside a source file, or else one directory up."""
    beside = os.path.dirname(source)
    for directory in (beside, os.path.dirname(beside)):
        found = [
            os.path.join(directory, name)
            for name in sorted(os.listdir(directory))
            if re.fullmatch(r"sources(\.inc|\.props)?|.*\.vcxproj", name, re.I)
        ]
        if found := list(filter(os.path.isfile, found)):
            return found
    return []


def macro(name: str, constants: str, parameters: str, configuration: str) -> str:
    if re.fullmatch(r"\((?!\s*MSG).*\)", parameters.strip(), re.S):
        # All the arguments come in a second pair of parentheses.
        inner = macro(f"NTMM_WPP_{name}", constants, parameters.strip()[1:-1], configuration)
        return f"{inner}#undef {name}\n#define {name}(All) NTMM_WPP_{name} All\n"
    fixed = dict(re.findall(r"(\w+)\s*=\s*([^,]+)", constants))
    words = re.findall(r"\w+", parameters)
    named = [word for word in words if word != "MSG"]
    values = {**fixed, **{word: word for word in named}}
    own_name = name.removeprefix("NTMM_WPP_")
    prefix, suffix = (
        (re.findall(AFFIX.format(kind, own_name), configuration) or [('""', "")])[0]
        for kind in ("PREFIX", "SUFFIX")
    )
    level = next((value for key, value in values.items() if key.upper() in ("LEVEL", "LVL")), "4")

    if re.search(r"\(\s*MSG", parameters):
        # The message and its arguments come in parentheses of their own.
        signature, message = [*named, "MSG"], "NTMM_WPP_FORMAT MSG"
        arguments = " NTMM_WPP_ARGUMENTS MSG"
    elif "MSG" in words:
        signature, message, arguments = [*words, "..."], "MSG", ", __VA_ARGS__"
    else:
        signature, message, arguments = words, "", ""
    call = (
        f"DbgPrintEx(DPFLTR_IHVDRIVER_ID, NTMM_WPP_LEVEL(__ntmm_wpp_level({level})), "
        f"__ntmm_wpp_format({prefix[0]} {message} {suffix[0]}) {prefix[1]}{arguments}{suffix[1]})"
    )

    # A driver's PRE and POST macros carry control flow, such as a return on failure.
    hook = "WPP_" + "_".join(values)
    given = ", ".join(values.values())
    lines = []
    for when in ("PRE", "POST"):
        lines += [f"#ifndef {hook}_{when}", f"#define {hook}_{when}(...)", "#endif"]
    body = f"{hook}_PRE({given}) (void){call} {hook}_POST({given})"
    return "\n".join([*lines, f"#undef {name}", f"#define {name}({', '.join(signature)}) {body}\n"])


def header(texts: Iterable[str]) -> str:
    """From the driver's sources and project files."""
    configuration = DEFAULT
    for text in texts:
        for block in CONFIGURATION.findall(text):
            configuration += re.sub(r"(?m)^\s*(//+|\*+)", "", block)
        for setting in IN_PROJECT.findall(text):
            configuration += "".join(f"\nFUNC {m[0]};" for m in re.finditer(SIGNATURE, setting))
    functions = {match[0]: match for match in re.findall(r"\bFUNC\s+" + SIGNATURE, configuration)}
    return PREAMBLE + "".join(macro(a, b, c, configuration) for a, b, c in functions.values())


def translate(literal: str, line: str) -> str:
    """A string of a trace message, with conversions that DbgPrintEx() knows."""
    known = {**CONVERSIONS, "line": line}
    return re.sub(
        r"%%|%[-#0-9.]*!(\w+)!", lambda m: known.get(m[1].lower(), "%#x") if m[1] else m[0], literal
    )
