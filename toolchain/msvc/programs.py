# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Finding the programs that come with a driver, and building them for the guest of "make try"."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .project import C_OR_CXX, Kind, Project, read
from .solution import Solution
from .tools import BuildError, error

COMPILER = Path(os.path.abspath(sys.argv[0])).with_name("ntmm-program-cc")
PROJECT_FILE = re.compile(r".*\.vcxproj|sources", re.I | re.S)
COMMENT = re.compile(r"//.*|/\*[\s\S]*?\*/")
MAIN = re.compile(r"\b(?:w|_t)?main\s*\([^;{}]*\)\s*\{")
KERNEL_HEADER = re.compile(r'#\s*include\s*[<"](?:(?:wdm|ntddk|ntifs|wdf)\.h|linux/)', re.I)


@dataclass
class Program:
    name: str
    files: dict[str, list[str]]  # each source, with its flags


def has_main(path: Path) -> bool:
    return bool(MAIN.search(COMMENT.sub("", read(str(path)))))


def sources_in(folder: Path, pattern: str) -> list[Path]:
    return [
        path
        for path in sorted(folder.glob(pattern))
        if C_OR_CXX.fullmatch(path.name) and not path.name.endswith(".mod.c") and path.is_file()
    ]


def from_project(project: Project) -> Program:
    name = project.name or Path(project.path).parent.name
    return Program(name, {path: project.flags(path) for path in project.files})


def from_files(paths: list[Path], flags: list[str]) -> list[Program]:
    """Each file that has a main() is a program, and is linked with all that have none."""
    mains = [path for path in paths if has_main(path)]
    shared = [path for path in paths if path not in mains]
    return [Program(main.stem, {str(path): flags for path in [main, *shared]}) for main in mains]


def is_kernel_folder(folder: Path) -> bool:
    texts = (read(str(path)) for path in sources_in(folder, "*"))
    return (folder / "Kbuild").exists() or any(map(KERNEL_HEADER.search, texts))


def read_project(path: str, configuration: str) -> Project:
    return Solution(os.path.dirname(path), configuration).read(path)


def projects_in(folder: Path, configuration: str) -> list[Project]:
    """A .vcxproj replaces the sources file beside it."""
    paths = [p for p in sorted(folder.rglob("*")) if PROJECT_FILE.fullmatch(p.name) and p.is_file()]
    converted = {path.parent for path in paths if path.suffix}
    projects = []
    for path in paths:
        try:
            if path.suffix or path.parent not in converted:
                projects.append(read_project(str(path), configuration))
        except BuildError as failure:
            print(f"note: no program is taken from {failure}")
    return projects


def from_folder(folder: Path, projects: list[Project], flags: list[str]) -> list[Program]:
    if described := [from_project(project) for project in projects if project.kind == Kind.PROGRAM]:
        return described
    programs = []
    for place in dict.fromkeys(path.parent for path in sources_in(folder, "**/*")):
        paths = sources_in(place, "*")
        # Beside a driver's files, nothing tells which others are the program's.
        programs += from_files(
            [*filter(has_main, paths)] if is_kernel_folder(place) else paths, flags
        )
    return programs


def from_names(names: list[Path], configuration: str, flags: list[str]) -> list[Program]:
    files = [name for name in names if C_OR_CXX.fullmatch(name.name) and name.is_file()]
    programs = from_files(files, flags)
    if files and not programs:
        programs = [Program(files[0].stem, {str(path): flags for path in files})]
    for name in names:
        if name.is_dir():
            found = from_folder(name, projects_in(name, configuration), flags)
            if not found:
                raise error(str(name), "it has no program's project, and no file with a main()")
            programs += found
        elif PROJECT_FILE.fullmatch(name.name):
            programs.append(from_project(read_project(str(name), configuration)))
        elif name not in files:
            raise error(str(name), "PROGRAM takes folders, projects, and C or C++ files")
    return programs


def build(program: Program, into: Path, scratch: Path) -> bool:
    """Statically, as the guest has no libraries."""
    print(f"==> building the program {program.name}", flush=True)
    objects = [str(scratch / f"{number}.o") for number in range(len(program.files))]
    commands = [
        [*flags, "-c", "-o", output, source]
        for output, (source, flags) in zip(objects, program.files.items())
    ]
    commands.append(["-static", "-o", str(into / Path(program.name).name), *objects])
    return not any(subprocess.run([COMPILER, *command]).returncode for command in commands)


def name_driver_file(projects: list[Project], into: Path) -> None:
    """A program that starts its driver looks for the file that the driver's project would make."""
    modules = sorted(into.glob("*.ko"))
    for project in projects if len(modules) == 1 else []:
        link = into / f"{Path(project.name).name}.sys"
        if project.kind == Kind.DRIVER and project.name and not link.exists():
            link.symlink_to(modules[0].name)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser("ntmm-msvc programs", description=__doc__)
    parser.add_argument("folder", type=Path, help="the driver's")
    parser.add_argument("program", type=Path, nargs="*", help="the default is those in the folder")
    parser.add_argument("--into", type=Path, required=True)
    parser.add_argument("--configuration", default="Release")
    given = parser.parse_args(arguments)
    projects = projects_in(given.folder, given.configuration)
    name_driver_file(projects, given.into)

    flags = [f"-I{given.folder}"]
    if given.program:
        names = [Path(os.path.abspath(name)) for name in given.program]
        programs = from_names(names, given.configuration, flags)
    else:
        programs = from_folder(given.folder, projects, flags)
    with tempfile.TemporaryDirectory() as scratch:
        for program in programs:
            if build(program, given.into, Path(scratch)):
                continue
            # One that nobody asked for must not keep the driver from being tried.
            if given.program:
                raise error(program.name, "the program did not build")
            print(f"warning: the program {program.name} did not build, and is left out")
