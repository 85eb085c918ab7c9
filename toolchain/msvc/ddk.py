# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Reading a "sources" file of the DDK's build program."""

import os
import re

from .configurations import is_debug, target_version, version_flags
from .expressions import are_equal
from .project import KIT, KIT_FOLDERS, Kind, Project, Settings, read
from .tools import error

LONGEST_VALUE = 1 << 18
KINDS = {
    **dict.fromkeys(["DRIVER", "EXPORT_DRIVER"], Kind.DRIVER),
    **dict.fromkeys(["LIBRARY", "DRIVER_LIBRARY"], Kind.LIBRARY),
    "PROGRAM": Kind.PROGRAM,
}
MACRO = re.compile(r"\$\((\w+)(?::([^=)]*)=([^)]*))?\)")


def holds(condition: str) -> bool:
    """Evaluate 0, 1, !, &, | and brackets.  Anything else is a ValueError."""
    rest = condition.replace(" ", "")
    while rest not in ("0", "1"):
        for pattern in (r"\(([01])\)|!([01])", r"[01](?:&[01])+", r"(?<![&!])[01]\|[01](?!&)"):
            if match := re.search(pattern, rest):
                text = match[0].strip("()")
                value = "0" not in text if "&" in text else ("1" in text) != ("!" in text)
                rest = f"{rest[: match.start()]}{value:d}{rest[match.end() :]}"
                break
        else:
            raise ValueError(condition)
    return rest == "1"


class Reader:
    def __init__(self, project: Project, path: str):
        self.project = project
        self.checked = is_debug(project.configuration)
        self.reading: list[str] = []
        self.files_read = 0
        self.macros = {
            "_BUILDARCH": "AMD64",
            "AMD64": "1",
            "TARGET_DIRECTORY": "amd64",
            "FREEBUILD": f"{not self.checked:d}",
            "DDKBUILDENV": "chk" if self.checked else "fre",
            "MAKEDIR": os.path.dirname(path),
        }
        self.macros.update({"NTDEBUG": "ntsd"} if self.checked else {})
        self.take(path)

    def expand(self, text: str, unknown: str = r"\g<0>") -> str:
        def value(match: "re.Match[str]") -> str:
            found = self.macros.get(match[1].upper(), match.expand(unknown))
            return found.replace(match[2], match[3]) if match[2] else found

        used = MACRO.findall(text)
        if (
            sum(len(self.macros.get(m[0].upper(), "")) * (1 + len(m[2])) for m in used)
            > LONGEST_VALUE
        ):
            raise error(self.project.path, "a value in it grows without end")
        return MACRO.sub(value, text)

    def is_true(self, kind: str, condition: str) -> bool:
        if kind:
            return (condition.upper() in self.macros) == (kind == "def")
        for name, *_ in MACRO.findall(condition):
            if name.upper() not in (*self.macros, "NTDEBUG"):
                self.project.note(f"$({name}) has no value here, and is taken as empty")
        logic = re.sub(
            r"(?i)defined\s*\(\s*(\w+)\s*\)",
            lambda m: f"{m[1].upper() in self.macros:d}",
            self.expand(condition, ""),
        )
        logic = re.sub(
            r'("[^"]*"|\w+)\s*([=!]=)\s*("[^"]*"|\w+)',
            lambda m: f"{are_equal(m[1], m[3]) == (m[2] == '=='):d}",
            logic,
        )
        try:
            return holds(logic.replace("&&", "&").replace("||", "|") or "0")
        except ValueError:
            self.project.note(f"the condition {condition} is not understood, and taken as false")
            return False

    def take(self, path: str) -> None:
        self.files_read += 1
        if path in self.reading or self.files_read > 200:
            raise error(path, "it includes itself, or too many files")
        self.reading.append(path)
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
                self.take_line(line, path)
        self.reading.pop()

    def take_line(self, line: str, path: str) -> None:
        if match := re.fullmatch(r"(\w+)\s*=\s*(.*)", line):
            self.macros.setdefault(match[1].upper(), "")
            self.macros[match[1].upper()] = self.expand(match[2])
        elif match := re.fullmatch(r"(?i)!\s*include\s+<?(.*?)>?", line):
            name = self.expand(match[1])
            found = "$(" not in name and (self.project.find(name) or Project(path).find(name))
            if found:
                self.take(found)
            elif not KIT_FOLDERS.search(name):
                self.project.note(f"it includes {name}, which cannot be read")
        elif match := re.fullmatch(r"(?i)!\s*undef\s+(\w+)", line):
            self.macros.pop(match[1].upper(), None)
        elif re.match(r"(?i)!(?!\s*message)", line):
            self.project.note(f"this line is reached, and is not acted on: {line}")


def trace_options(text: str) -> list[str]:
    """Those of WPP's that tell what its functions are."""
    found = re.findall(r"""-(func|scan):\s*("[^"]*"|[^\s{(]*(?:\{[^}]*\})?(?:\(.*?\)+)?)""", text)
    return [f"-{kind}:{value.strip(chr(34))}" for kind, value in found]


def take_macros(project: Project, macros: dict[str, str], settings: Settings) -> list[str]:
    """Add what the macros say to the settings, and return the source files."""

    def value(*names: str) -> str:
        def unknown(match: "re.Match[str]") -> str:
            if KIT_FOLDERS.search(match[0]):
                return KIT
            if match[1].upper() not in macros and names != ("RUN_WPP",):
                project.note(f"{match[0]} has no value here, and is taken as empty")
            return macros.get(match[1].upper(), "")

        return MACRO.sub(unknown, " ".join(macros.get(name, "") for name in names)).strip()

    for name in [".", *value("INCLUDES").split(";")]:
        project.add_directory(settings, name)
    if value("KMDF_VERSION_MAJOR", "KMDF_VERSION") and not project.kmdf:
        project.use_kmdf(settings, value("KMDF_VERSION_MINOR"))
    project.add_options(settings, value("C_DEFINES", "USER_C_FLAGS", "AMD64_FLAGS"))
    settings.trace += trace_options(value("RUN_WPP"))
    for name in value("TARGETLIBS").replace(";", " ").split():
        project.add_libraries(name)
    # These are in a folder of that name, or beside the rest.
    own = (
        name if project.find(name) else f"amd64/{name}" for name in value("AMD64_SOURCES").split()
    )
    return [*value("SOURCES").replace(";", " ").split(), *own]


def read_project(path: str, configuration: str) -> Project:
    project = Project(path, configuration="checked" if is_debug(configuration) else "free")
    reader = Reader(project, path)
    settings = Settings(["-DDBG=1"] if reader.checked else [])
    settings.flags += version_flags(target_version(reader.macros.get("_NT_TARGET_VERSION", "")))
    if reader.macros.get("USE_NATIVE_WCHAR_T") == "1":
        project.add_options(settings, "/Zc:wchar_t")
    project.name = reader.expand(reader.macros.get("TARGETNAME", ""), "")
    project.kind = KINDS.get(reader.macros.get("TARGETTYPE", "").upper(), Kind.OTHER)
    for name in take_macros(project, reader.macros, settings):
        project.add_file(name, settings)
    return project
