# SPDX-License-Identifier: GPL-2.0 OR MIT
"""From a folder of Windows source to a Kbuild, a dkms.conf and a list of what is missing."""

import argparse
import os
import re
import shlex
from pathlib import Path

from . import ddk, vcxproj
from .options import Options, take_driver_flags
from .project import C_OR_CXX, Project, Settings, read
from .survey import Lacks, survey
from .tools import BuildError, error

# A driver that has these may touch a process's memory in any function.
USER_MEMORY = re.compile(
    r"\b(Type3InputBuffer|UserBuffer|ProbeFor\w+|ZwMapViewOfSection|MmSecureVirtualMemory|"
    r"KeStackAttachProcess|UserMode)\b"
)
MOST_ERRORS = 20

DKMS_CONF = """\
PACKAGE_NAME="{0}"
PACKAGE_VERSION="1.0"
BUILT_MODULE_NAME[0]="{0}"
DEST_MODULE_LOCATION[0]="/updates/dkms"
BUILD_DEPENDS[0]="ntmm_compat"
BUILD_DEPENDS_REBUILD="yes"
AUTOINSTALL="yes"
"""


def read_project(path: str, configuration: str) -> Project:
    reader = vcxproj if path.lower().endswith(".vcxproj") else ddk
    project: Project = reader.read_project(path, configuration)
    return project


def loose_files(folder: str) -> Project:
    project = Project(f"{folder}/", os.path.basename(folder))
    project.note("there is no .vcxproj or sources file, so every C and C++ file is taken")
    paths = sorted(Path(folder).rglob("*"))
    headers = [str(path.parent) for path in paths if path.suffix.lower() == ".h"]
    for path in paths:
        if C_OR_CXX.fullmatch(path.name) and not path.name.endswith(".mod.c"):
            project.add_file(str(path), Settings(directories=list(dict.fromkeys(headers))))
    return project


def find_project(folder: str, configuration: str) -> Project:
    """The one driver among the folder's projects.  A .vcxproj replaces a sources file."""
    for pattern in (r".*\.vcxproj", "sources"):
        paths = [p for p in sorted(Path(folder).rglob("*")) if re.fullmatch(pattern, p.name, re.I)]
        projects, failures = [], []
        for path in filter(Path.is_file, paths):
            try:
                projects.append(read_project(str(path), configuration))
            except BuildError as failure:
                failures.append(failure)
        drivers = [project for project in projects if project.is_driver]
        if failures and not drivers:
            raise failures[0]
        projects = drivers or projects
        if len(projects) > 1:
            names = ", ".join(os.path.relpath(project.path, folder) for project in projects)
            raise error(folder, f"name one of its projects in PROJECT: {names}")
        if projects:
            projects[0].notes += map(str, failures)
            return projects[0]
    return loose_files(folder)


def object_of(path: str, folder: str) -> str:
    name = os.path.relpath(path, folder)
    if name.startswith("../"):
        raise error(path, "DKMS would not copy it: give a DIR that holds all the driver's files")
    if re.search(r"[\s$#%:=,;'\"()&]", name):
        raise error(path, "Kbuild cannot name this file: rename it to letters, digits and _")
    return f"{os.path.splitext(name)[0]}.o"


def flags_of(settings: Settings) -> list[str]:
    paths = [("-I", settings.directories), ("-include", settings.forced)]
    return [*settings.flags, *(flag + path for flag, listed in paths for path in listed)]


def for_make(flags: list[str], folder: str) -> str:
    def spell(flag: str) -> str:
        match = re.fullmatch(r"(-I|-include)(/.*)", flag, re.S)
        word = shlex.quote(os.path.relpath(match[2], folder) if match else flag)
        word = word.replace("$", "$$").replace("#", r"\#")
        return f"{match[1]}$(src)/{word}".removesuffix("/.") if match else word

    return " ".join(map(spell, flags))


def kbuild(project: Project, module: str, folder: str, licence: str) -> str:
    flags = {object_of(path, folder): flags_of(how) for path, how in project.files.items()}
    if len(flags) < len(project.files):
        raise error(project.path, "two of its files differ only in their ending: rename one")
    common = os.path.commonprefix(list(flags.values()))
    texts = [read(path) for path in project.files]
    variables = {
        "obj-m :=": f"{module}.o",
        "ntmm-msvc-y :=": " \\\n\t".join(flags),
        f"{module}-y :=": "$(ntmm-msvc-y)",
        "ntmm-user-access :=": "$(ntmm-msvc-y)" * any(map(USER_MEMORY.search, texts)),
        "ntmm-driver-entry :=": module,
        "ntmm-license :=": licence,
        "ntmm-codepage :=": project.codepage,
        "ccflags-y +=": for_make(list(common), folder),
        **{
            f"CFLAGS_{name} +=": for_make(own[len(common) :], folder) for name, own in flags.items()
        },
    }
    lines = [f"{name} {value}" for name, value in variables.items() if value]
    return "\n".join(
        [*lines, "", "NTMM_DIR ?= /usr/lib/ntmm_compat", "include $(NTMM_DIR)/ntmm.mk\n"]
    )


def write(path: Path, content: str) -> None:
    """What the user may have edited stays."""
    data = os.fsencode(content)
    if path.exists() and path.read_bytes() != data:
        print(f"{path} is there already, and is kept")
        path = path.with_name(f"{path.name}.new")
    try:
        path.write_bytes(data)
    except OSError as cause:
        raise error(str(path), cause.strerror) from None
    print(f"wrote {path}")


def report(lacks: Lacks, folder: str) -> None:
    kinds = {"headers": lacks.headers, "routines": lacks.routines, "other names": lacks.names}
    for kind, names in kinds.items():
        if names:
            print(f"\nMissing {kind} ({len(names)}):")
        for name, files in sorted(names.items()):
            print(f"  {name:40} {' '.join(sorted(os.path.relpath(f, folder) for f in files))}")
    if lacks.errors and not any(kinds.values()):
        print(f"\nErrors ({len(lacks.errors)}):", *lacks.errors[:MOST_ERRORS], sep="\n  ")
    elif not any(kinds.values()):
        print("\nNothing is missing.  Build it with:")
        print(f"  make -C /lib/modules/$(uname -r)/build M={shlex.quote(folder)}")


def options_of(path: str, settings: Settings, codepage: str) -> Options:
    options = Options(path, "", codepage=codepage)
    take_driver_flags(options, flags_of(settings))
    return options


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser("ntmm-msvc new-driver", description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--project", help="its .vcxproj or sources file, if it has several")
    parser.add_argument("--configuration", default="Release")
    parser.add_argument("--license", help="its MODULE_LICENSE")
    given = parser.parse_args(arguments)
    folder = os.path.abspath(given.folder)
    if not os.path.isdir(folder):
        raise error(given.folder, "there is no such folder")
    if given.project:
        project = read_project(os.path.join(folder, given.project), given.configuration)
    else:
        project = find_project(folder, given.configuration)
    if not project.files:
        raise error(project.path, "it has no C or C++ file")
    if not given.license:
        project.note('ntmm-license is "GPL": see that this is true, or name another in LICENSE')
    if re.search(r"\s", folder):
        project.note("Kbuild cannot build in a folder whose path has a space")

    module = re.sub(r"[^a-z0-9_]", "_", (project.name or os.path.basename(folder)).lower())[:55]
    write(Path(folder, "Kbuild"), kbuild(project, module, folder, given.license or "GPL"))
    write(Path(folder, "dkms.conf"), DKMS_CONF.format(module))
    for note in project.notes:
        print(f"note: {note}")
    files = [options_of(path, how, project.codepage) for path, how in project.files.items()]
    report(survey(files), folder)
