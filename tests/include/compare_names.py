# SPDX-License-Identifier: GPL-2.0
"""Usage: compare_names.py CLANG NTMM_MSVC MINGW_INCLUDE

Take every type and constant of mingw-w64's wdm.h, ntddk.h and ntifs.h, and compare its value, or
its size and its members' places, with ours.  Prints a line for each name: its header, the name,
and "same", "missing" or "differs".  Works in the current directory.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

clang, ntmm_msvc, mingw = sys.argv[1:]
HEADERS = ("wdm.h", "ntddk.h", "ntifs.h")
THEIRS = [clang, "--target=x86_64-w64-windows-gnu", f"-isystem{mingw}", f"-isystem{mingw}/ddk"]
THEIRS += ["-w", "-D_WIN32_WINNT=0x0A00", "-DNTDDI_VERSION=0x0A00000C", "-D__INTRIN_H_"]
DIAGNOSING = ["-w", "-ferror-limit=0", "-fno-caret-diagnostics"]


def run(command, lines):
    """The file's first line includes the headers, so line N + 2 is lines[N]."""
    Path("probe.c").write_text("\n".join(["#include <ntifs.h>", *lines, ""]))
    result = subprocess.run(command, capture_output=True, text=True)
    errors = re.findall(r"probe\.c:(\d+):\d+: error: (.*)", result.stderr)
    if result.returncode and not errors:
        sys.exit(result.stderr)
    return result.stdout, {int(line) - 2: text for line, text in errors}


def their_macros():
    header = ""
    for line in run([*THEIRS, "-E", "-dD", "probe.c"], [])[0].splitlines():
        if marker := re.match(r'# \d+ ".*?([^/"]*)"', line):
            header = marker[1]
        elif header in HEADERS and (macro := re.match(r"#define (\w+) [^{};]+$", line)):
            yield header, macro[1], macro[1]


def members(record, prefix=""):
    """The paths of a record's members, through those whose own types have no name."""
    nested = None
    for node in record.get("inner", []):
        if node["kind"] == "RecordDecl":
            nested = node
        elif node["kind"] == "FieldDecl" and not node.get("isBitfield"):
            path = prefix + node.get("name", "")
            if "name" in node:
                yield path
            if nested and re.search(r"\((unnamed|anonymous)[^)]*\)$", node["type"]["qualType"]):
                yield from members(nested, path + "." * ("name" in node))


def their_declarations():
    dump = run([*THEIRS, "-fsyntax-only", "-Xclang", "-ast-dump=json", "probe.c"], [])[0]
    preprocessed = run([*THEIRS, "-E", "probe.c"], [])[0]
    # A name belongs to the header that is first to mention it.
    homes = {}
    for header, text in re.findall(r'(?m)^# \d+ ".*?([^/"]*)".*((?:\n(?!# ).*)*)', preprocessed):
        for name in re.findall(r"\w+", text):
            homes.setdefault(name, header)
    nodes = json.loads(dump)["inner"]
    records = {node["id"]: node for node in nodes if node.get("completeDefinition")}
    for node in nodes:
        names = node.get("inner", []) if node["kind"] == "EnumDecl" else [node]
        for name in (n["name"] for n in names if homes.get(n.get("name")) in HEADERS):
            if node["kind"] == "EnumDecl":
                yield homes[name], name, name
            elif node["kind"] == "TypedefDecl":
                yield homes[name], name, f"sizeof({name} *)"
                yield homes[name], name, f"sizeof({name}) << 8 | _Alignof({name})"
                record = records.get(node["inner"][0].get("ownedTagDecl", {}).get("id"), {})
                for path in members(record):
                    place = f"__builtin_offsetof({name}, {path}) << 32"
                    yield homes[name], name, f"{place} | sizeof((({name} *)0)->{path})"


def their_values(probes):
    """Of those probes that are numbers."""
    lines = [f"const long long v{n} = (long long)({probe[2]});" for n, probe in enumerate(probes)]
    while True:
        output, errors = run([*THEIRS, *DIAGNOSING, "-S", "-o", "-", "probe.c"], lines)
        if not errors:
            found = re.findall(r"(?m)^v(\d+):\n\s*\.quad\s+(-?\d+)\b", output)
            return [(*probes[int(n)], int(value) % 2**64) for n, value in found]
        lines = [line * (n not in errors) for n, line in enumerate(lines)]


def main():
    probes = their_values([*their_macros(), *their_declarations()])
    lines = [f'_Static_assert((long long)({p[2]}) == (long long){p[3]}ULL, "");' for p in probes]
    compile_ours = [ntmm_msvc, "compile", "-w", "--", "-c", "-o", "probe.o", "probe.c"]
    # The command that the build leaves for editors finds every error at once, and quickly.
    run(compile_ours, [])
    command = json.loads(Path(".probe.ntmm/command.json").read_text())["arguments"]
    errors = run([*command, *DIAGNOSING, "-fsyntax-only"], lines)[1]
    errors.update(run(compile_ours, [line * (n not in errors) for n, line in enumerate(lines)])[1])

    verdicts = {}
    for n, (header, name, expression, _) in enumerate(probes):
        verdicts.setdefault((header, name), "same")
        if n in errors and not verdicts[header, name].startswith("differs"):
            kind = "differs" if "static assertion failed" in errors[n] else "missing"
            verdicts[header, name] = f"{kind} {expression}"
    for (header, name), verdict in verdicts.items():
        print(header, name, verdict)


main()
