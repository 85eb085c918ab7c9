# SPDX-License-Identifier: GPL-2.0 OR MIT
"""What a driver's project says, whichever kind of file it is in."""

import copy
import enum
import os
import re
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Optional

from . import encoding, kmdf
from .sources import find_loosely
from .tools import BuildError, error

LARGEST_FILE = 1 << 24
C_OR_CXX = re.compile(r".*\.(c|cpp|cc|cxx)", re.I | re.S)
ARGUMENT = re.compile(r'(?:\\"|"(?:\\"|[^"])*"|[^\s"])+')
# Stands for any folder of Visual Studio's or the WDK's.  Our headers take the place of theirs.
KIT = "/Windows-Kits"
KIT_FOLDERS = re.compile(
    r"(?i)_(INC|LIB|VER)_PATH|(DDK|WDK|SDK|KIT|VC|VS)\w*(Path|Dir|Root)|_IncludePath|\bBASEDIR"
    r"|MSBuild(Extensions|Tools|Bin)Path|_VERSION_M(AJ|IN)OR|\(O\)|OBJ_PATH|LatestTargetPlatform"
)
# The WDK's libraries that a project may name without a folder.
KIT_LIBRARIES = re.compile(
    r"(?i)(ntoskrnl|hal|wmilib|wdm(sec|guid)?|ntstrsafe|csq|libcntpr|bufferoverflow\w*|aux_klib|cng"
    r"|rtlver|uuid|wdf\w*|wpprecorder|ksecdd|netio|ndis|fltmgr|fwpkclnt|ks|ksguid|portcls|stdunk"
    r"|usbd\w*|hid\w*|storport|procgrp|kernel32|user32|advapi32|setupapi|ole\w*32|mincore"
    r"|onecore\w*|cfgmgr32|ntdll|shell32|ws2_32|newdev)\.lib"
)
# The options of Microsoft's compiler that change what source means, and clang's for each.
MEANINGS = {
    r"D([^=#]+)[=#](.*)": r"-D\1=\2",
    r"([DU])([^=#]+)": r"-\1\2",
    r"J": "-funsigned-char",
    r"TC": "--compile-as=c",
    r"TP": "--compile-as=c++",
    r"Zp": "-fpack-struct=1",
    r"Zp(\d+)": r"-fpack-struct=\1",
    r"std:(c\+\+(?:17|20)|c1[17])": r"-std=\1",
    r"std:c\+\+latest": "-std=c++23",
}
# Those for warnings, optimisation, debugging, hardening and output.
HARMLESS = re.compile(
    r"[wWOGQ].*|Z[7iIolmH].*|F[^I].*|EH.*|M[DTP].*|RTC.*|Y-|d[12].*|nologo|c|kernel|sdl-?|bigobj"
    r"|(analyze|guard|errorReport|diagnostics|external:[^I]|favor|permissive|experimental).*"
    r"|Zc:(?!wchar_t$).*|std:c\+\+14|cbstring|homeparams|hotpatch|volatile:ms|showIncludes|X|JMC-?"
)


class Kind(enum.Enum):
    DRIVER = enum.auto()
    LIBRARY = enum.auto()
    PROGRAM = enum.auto()
    OTHER = enum.auto()


def read(path: str) -> str:
    try:
        if not os.path.isfile(path) or os.path.getsize(path) > LARGEST_FILE:
            raise error(path, "there is no such file, or it is too large for a project")
        data = Path(path).read_bytes()
    except OSError as cause:
        raise error(path, cause.strerror) from None
    return re.sub(r"\r\n?", "\n", encoding.decode(path, data).utf8.decode())


@dataclass
class Settings:
    """How a file is compiled.  The paths exist."""

    flags: list[str] = field(default_factory=list)
    directories: list[str] = field(default_factory=list)
    forced: list[str] = field(default_factory=list)
    trace: list[str] = field(default_factory=list)  # WPP's "-func:" and "-scan:" options
    uses_precompiled: str = ""  # the header's name
    makes_precompiled: str = ""

    def copy(self) -> "Settings":
        return copy.deepcopy(self)


@dataclass
class Project:
    path: str
    name: str = ""
    kind: Kind = Kind.OTHER
    configuration: str = ""
    codepage: str = ""
    kmdf: str = ""  # the version, if it uses KMDF
    files: dict[str, Settings] = field(default_factory=dict)
    message_files: list[str] = field(default_factory=list)
    mof_headers: dict[str, str] = field(default_factory=dict)  # the file that each is made from
    inf_files: list[str] = field(default_factory=list)  # those that it lists
    inf: str = ""  # the one that installs it
    references: list[str] = field(default_factory=list)  # to other projects, by their files
    # By their names without ".lib", and whether each may be the WDK's own.
    libraries: dict[str, bool] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def find(self, name: str) -> Optional[str]:
        return find_loosely(os.path.dirname(self.path), name.strip().strip('"'))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def add_directory(self, settings: Settings, name: str) -> None:
        name = name.strip()
        if not name or KIT in name:
            return
        found = self.find(name)
        if not found:
            self.note(f"the include directory {name} is not there")
        elif found not in settings.directories:
            settings.directories.append(found)

    def add_libraries(self, text: str) -> None:
        for name in re.findall(r"(?i)[^\\/\s\"]+\.lib\b", text):
            self.libraries[name[:-4].lower()] = KIT in text or bool(KIT_LIBRARIES.fullmatch(name))

    def use_kmdf(self, settings: Settings, minor: str) -> None:
        """A project that names no minor version gets the newest, as it does from the WDK."""
        wanted = int(minor) if re.fullmatch(r"\d{1,4}", minor, re.A) else kmdf.MINOR_VERSION
        given = min(wanted, kmdf.MINOR_VERSION)
        if given != wanted:
            self.note(f"it asks for KMDF 1.{wanted}, and is built for 1.{given}")
        self.kmdf = f"1.{given}"
        flags = ["-DKMDF_VERSION_MAJOR=1", f"-DKMDF_VERSION_MINOR={given}"]
        settings.flags += [flag for flag in flags if flag not in settings.flags]

    def set_codepage(self, name: str) -> None:
        try:
            self.codepage = re.sub(r"^cp(?=\d)", "", encoding.codec_named(name))
        except BuildError:
            raise error(self.path, f"its source character set, {name!r}, is no code page") from None

    def add_option(self, settings: Settings, option: str) -> None:
        """One of Microsoft's compiler, without its slash."""
        for pattern, spelling in MEANINGS.items():
            if match := re.fullmatch(pattern, option, re.S):
                # Microsoft's compiler too passes over a macro that has no valid name.
                is_valid = option[0] not in "DU" or re.match(r"[A-Za-z_$]", option[1:])
                settings.flags += [match.expand(spelling)] * bool(is_valid and KIT not in option)
                return
        if match := re.fullmatch(r"(?:external:)?I(.*)", option, re.S):
            self.add_directory(settings, match[1])
        elif option.startswith("FI"):
            settings.forced += [self.find(option[2:]) or option[2:]] * (KIT not in option)
        elif option.startswith("Yu"):
            settings.uses_precompiled = option[2:]
        elif option.startswith("Yc"):
            settings.makes_precompiled = option[2:]
        elif match := re.fullmatch(r"source-charset:\.?(.+)|(utf-8)", option, re.S):
            self.set_codepage(match[1] or match[2])
        elif not HARMLESS.fullmatch(option):
            self.note(f"the compiler's option /{option} is not understood, and is left out")

    def add_options(self, settings: Settings, text: str) -> None:
        words = (re.sub(r'\\(")|"', r"\1", word) for word in ARGUMENT.findall(text))
        for word in words:
            if word[:1] not in ("/", "-"):
                self.note(f"{word} among the compiler's options is not understood, and is left out")
                continue
            takes_next = word[1:] in ("D", "U", "I", "FI", "external:I")
            self.add_option(settings, word[1:] + (next(words, "") if takes_next else ""))

    def add_file(self, name: str, settings: Settings) -> None:
        found = self.find(name)
        is_source = C_OR_CXX.fullmatch(name) or any("--compile-as" in f for f in settings.flags)
        if name.lower().endswith((".inf", ".inx")):
            self.inf_files += [found] if found else []
            return
        if name.lower().endswith((".rc", ".mof", ".man", ".h", ".def")):
            return
        if KIT in name:
            self.note(f"{PureWindowsPath(name).name} is left out: another tool makes it")
            return
        if not found and (is_source or name.lower().endswith(".mc")):
            raise error(self.path, f"it lists {name}, which is not there")
        if found and name.lower().endswith(".mc"):
            self.message_files += [found] * (found not in self.message_files)
        elif found and is_source:
            self.files[found] = settings
        else:
            self.note(f"{name} is left out: only C and C++ can be built")

    def flags(self, path: str) -> list[str]:
        """All that our compiler needs for one of the files.  Paths are absolute."""
        how = self.files[path]
        flags = [*how.flags, *(f"-I{folder}" for folder in how.directories)]
        flags += [f"--codepage={self.codepage}"] * bool(self.codepage)
        flags += (f"-include{header}" for header in how.forced)
        flags += (f"--messages={file}" for file in self.message_files)
        flags += (f"--mof={header}={file}" for header, file in self.mof_headers.items())
        for kind, _, value in (option.partition(":") for option in dict.fromkeys(how.trace)):
            if kind == "-func":
                flags.append(f"--trace-function={value}")
            elif found := self.find(value):
                flags.append(f"--trace-settings={found}")
        makers = [
            other
            for other, settings in self.files.items()
            if how.uses_precompiled.lower() == settings.makes_precompiled.lower() != ""
        ]
        # A project may make one for each language.
        makers.sort(key=lambda other: other.lower().endswith(".c") != path.lower().endswith(".c"))
        if makers and not how.makes_precompiled:
            flags += [
                f"--precompiled-through={how.uses_precompiled}",
                f"--precompiled-by={makers[0]}",
            ]
        return flags
