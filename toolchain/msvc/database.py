# SPDX-License-Identifier: GPL-2.0 OR MIT
"""compile_commands.json, from which clangd learns how to read each file."""

import json
import os
import re
import shlex
from pathlib import Path

from .tools import work_directory

# Of gcc's flags, those that matter to a reader.  Clang refuses some of the others.
FOR_READING = re.compile(r"[^-]|-(I|D|U|include|nostdinc|std=|fshort-wchar|f(un)?signed-char|fms-)")


def kbuild_command(object_file: str) -> list[str]:
    """How Kbuild compiled an object, up to "-o OBJECT SOURCE".  Empty unless it was from C."""
    path = Path(object_file)
    saved = path.with_name(f".{path.name}.cmd")
    if not saved.exists():
        return []
    line = os.fsdecode(saved.read_bytes()).partition("\n")[0].partition(" := ")[2]
    words = shlex.split(line.replace("$(pound)", "#").replace("$$", "$"))
    if "-o" not in words:
        return []
    command = words[: words.index("-o") + 3]
    command[-1] = command[-1].rstrip(";")
    return command if command[-1].endswith(".c") else []


def main(arguments: list[str]) -> None:
    target = Path(arguments[0]) / "compile_commands.json"
    try:
        entries = {entry["file"]: entry for entry in json.loads(target.read_bytes())}
    except (OSError, ValueError, KeyError, TypeError):
        entries = {}
    for object_file in arguments[1:]:
        saved = work_directory(object_file) / "command.json"
        if saved.exists():
            entry = json.loads(saved.read_bytes())
        elif command := kbuild_command(object_file):
            source = os.path.abspath(command[-1])
            words = [*filter(FOR_READING.match, command[:-3]), "-c", source]
            entry = {"directory": os.getcwd(), "file": source, "arguments": words}
        else:
            continue
        entries[entry["file"]] = entry
    target.write_text(json.dumps(list(entries.values()), indent=1) + "\n")
