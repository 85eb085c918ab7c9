# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Reading a "sources" file of the DDK's build program."""

import os
import re

from .project import Project, Settings, holds, read
from .tools import error


class Reader:
    def __init__(self, path: str, configuration: str):
        self.project = Project(path)
        self.checked = configuration.lower().endswith(("debug", "chk"))
        self.macros = {
            "_BUILDARCH": "AMD64",
            "AMD64": "1",
            "TARGET_DIRECTORY": "amd64",
            "FREEBUILD": f"{not self.checked:d}",
            "DDKBUILDENV": "chk" if self.checked else "fre",
            "MAKEDIR": os.path.dirname(path),
        }
        self.take(path, 0)

    def expand(self, text: str, unknown: str = r"\g<0>") -> str:
        return re.sub(
            r"\$\((\w+)\)", lambda m: self.macros.get(m[1].upper(), m.expand(unknown)), text
        )

    def is_true(self, kind: str, condition: str) -> bool:
        if kind:
            return (condition.upper() in self.macros) == (kind == "def")
        logic = re.sub(
            r"(?i)defined\s*\(\s*(\w+)\s*\)",
            lambda m: f"{m[1].upper() in self.macros:d}",
            self.expand(condition, ""),
        )
        logic = re.sub(
            r'("[^"]*"|\w+)\s*([=!]=)\s*("[^"]*"|\w+)',
            lambda m: f"{(m[1] == m[3]) == (m[2] == '=='):d}",
            logic,
        )
        try:
            return holds(logic.replace("&&", "&").replace("||", "|") or "0")
        except ValueError:
            self.project.note(f"the condition {condition} is not understood, and taken as false")
            return False

    def take(self, path: str, depth: int) -> None:
        text = re.sub(r"\\[ \t]*\n", " ", re.sub(r"(?<!\^)#.*", "", read(path)))
        # For each open !if: whether this branch is read, and whether any has been.
        branches: list[tuple[bool, bool]] = []
        for line in map(str.strip, text.split("\n")):
            control = re.fullmatch(r"(?i)!\s*(?:(endif)|(else)?\s*(if(def|ndef)?)?)\b\s*(.*)", line)
            if control and any(control.groups()[:3]):
                taken = False
                if control[1] or control[2]:
                    if not branches:
                        raise error(path, f'"{line}" has no !if')
                    taken = branches.pop()[1]
                if not control[1]:
                    kind = (control[4] or "").lower()
                    now = not taken and (not control[3] or self.is_true(kind, control[5]))
                    branches.append((now, taken or now))
            elif all(now for now, _ in branches):
                self.take_line(line, path, depth)

    def take_line(self, line: str, path: str, depth: int) -> None:
        if match := re.fullmatch(r"(\w+)\s*=\s*(.*)", line):
            self.macros.setdefault(match[1].upper(), "")
            self.macros[match[1].upper()] = self.expand(match[2])
        elif match := re.fullmatch(r"(?i)!\s*include\s+<?(.*?)>?", line):
            name = self.expand(match[1])
            found = "$(" not in name and (self.project.find(name) or Project(path).find(name))
            if found and depth < 16:
                self.take(found, depth + 1)
            elif "$(" not in name:
                self.project.note(f"it includes {name}, which cannot be read")

    def value(self, *names: str) -> str:
        return self.expand(" ".join(self.macros.get(name, "") for name in names)).strip()


def read_project(path: str, configuration: str) -> Project:
    reader = Reader(path, configuration)
    project, settings = reader.project, Settings(["-DDBG=1"] if reader.checked else [])
    project.name = reader.value("TARGETNAME")
    project.is_driver = reader.value("TARGETTYPE").upper() in ("DRIVER", "EXPORT_DRIVER")
    for name in [".", *reader.value("INCLUDES").split(";")]:
        project.add_directory(settings, name)
    project.add_options(settings, reader.value("C_DEFINES", "USER_C_FLAGS", "AMD64_FLAGS"))
    for name in reader.value("SOURCES").split():
        project.add_file(name, settings)
    # These are in a folder of that name, or beside the rest.
    for name in reader.value("AMD64_SOURCES").split():
        project.add_file(name if project.find(name) else f"amd64/{name}", settings)
    return project
