# SPDX-License-Identifier: GPL-2.0 OR MIT
"""From a folder of Windows source to a Kbuild, a dkms.conf and a list of what is missing."""

import argparse
import os
import shlex
from pathlib import Path

from . import kbuild, solution
from .inf import Reader, printable
from .inf_package import Installer
from .inf_search import find_inf
from .options import Options, take_driver_flags
from .project import Project
from .sources import INCLUDE
from .survey import Lacks, survey
from .tools import BuildError, error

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


def build_command(folder: str) -> str:
    """For the module that this tool came with: a built checkout, or else the installed one."""
    top = INCLUDE.parent
    is_checkout = not str(top).startswith(("/usr/src/", "/usr/lib/"))
    given = os.environ.get("KDIR")
    kernel = shlex.quote(given) if given else "/lib/modules/$(uname -r)/build"
    command = f"make -C {kernel} M={shlex.quote(folder)}"
    if not is_checkout:
        return command
    checkout = shlex.quote(str(top))
    return f"make -C {checkout} KDIR={kernel} && {command} NTMM_DIR={checkout}"


def describe_inf(path: str, module: str, folder: str) -> bool:
    """Return whether the build will be able to use it."""
    try:
        package = Installer(path, Reader()).install(module, "", [])
    except BuildError as failure:
        print(*map(printable, str(failure).split("\n")), sep="\n")
        return False
    print(printable(f"read {os.path.relpath(path, folder)}: the service is {package.service}"))
    for line in [*(f"  for the device {model.id}" for model in package.models), *package.warnings]:
        print(printable(line))
    return True


def report(lacks: Lacks, folder: str, inf_is_usable: bool) -> None:
    kinds = {
        "Missing headers": lacks.headers,
        "Routines of Windows that the module lacks": lacks.routines,
        "The driver's own functions that no file defines": lacks.own,
        "Other missing names": lacks.names,
    }
    for kind, names in kinds.items():
        if names:
            print(f"\n{kind} ({len(names)}):")
        for name, files in sorted(names.items()):
            users = " ".join(sorted(os.path.relpath(file, folder) for file in files))
            print(printable(f"  {name:40} {users}"))
    if lacks.errors and not (lacks.headers or lacks.names):
        errors = map(printable, lacks.errors[:MOST_ERRORS])
        print(f"\nErrors ({len(lacks.errors)}):", *errors, sep="\n  ")
    elif inf_is_usable and not any(kinds.values()):
        print(f"\nNothing is missing.  Build it with:\n  {build_command(folder)}")


def options_of(project: Project, path: str) -> Options:
    options = Options(path, "")
    take_driver_flags(options, project.flags(path))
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
    projects = solution.Solution(folder, given.configuration)
    driver = (
        projects.read(os.path.join(folder, given.project)) if given.project else projects.driver()
    )
    if not driver.files:
        raise error(driver.path, "it has no C or C++ file")
    libraries = projects.libraries(driver)
    if not given.license:
        driver.note('ntmm-license is "GPL": see that this is true, or name another in LICENSE')
    if not kbuild.NAMEABLE.fullmatch(folder):
        driver.note("Kbuild cannot build in this folder: its path has a space or another sign")

    module = kbuild.module_name(driver, folder)
    driver.inf = find_inf(driver, folder, module)
    write(Path(folder, "Kbuild"), kbuild.text(driver, libraries, module, folder, given.license))
    write(Path(folder, "dkms.conf"), DKMS_CONF.format(module))
    for project in [driver, *libraries]:
        name = os.path.relpath(project.path, folder)
        if project.configuration:
            kmdf = f", for KMDF {project.kmdf}" * bool(project.kmdf)
            print(printable(f"read {name} in the configuration {project.configuration}{kmdf}"))
        for note in project.notes:
            print(printable(f"note: {f'{name}: ' * (project is not driver)}{note}"))
    inf_is_usable = not driver.inf or describe_inf(driver.inf, module, folder)
    own, members = (
        [options_of(project, path) for project in group for path in project.files]
        for group in ([driver], libraries)
    )
    report(survey(own, members), folder, inf_is_usable)
