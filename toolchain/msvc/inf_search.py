# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Finding the INF that installs a project's driver."""

import contextlib
import os
import re
from pathlib import Path

from .inf import Reader, contents, decode
from .inf_package import Installer, as_module
from .project import Project
from .solution import files_under
from .tools import BuildError

INF_FILE = re.compile(r"(?is).*\.in[fx]")


def candidates(project: Project, folder: str, module: str) -> list[str]:
    """The likeliest first.  A project may leave its INF to a package's project, one folder up."""
    home = Path(os.path.dirname(project.path))
    above: list[Path] = []
    with contextlib.suppress(OSError):
        above = [path for path in home.parent.iterdir() if INF_FILE.fullmatch(path.name)]

    def unlikeliness(path: Path) -> tuple[bool, int, bool, bool, Path]:
        steps = len(Path(os.path.relpath(path, home)).parts)
        # An .inf beside an .inx was made from it.
        is_made = path.suffix.lower() != ".inx"
        is_listed = str(path) in project.inf_files
        return not is_listed, steps, as_module(path.stem) != as_module(module), is_made, path

    paths = {*map(Path, [*project.inf_files, *files_under(folder, INF_FILE)]), *above}
    return [str(path) for path in sorted(paths, key=unlikeliness)]


def seems_a_driver_s(path: str) -> bool:
    """Other files, such as autorun.inf, have the same ending."""
    try:
        return "addservice" in decode(path, contents(path)).lower()
    except BuildError:
        return False


def find_inf(project: Project, folder: str, module: str) -> str:
    """One that names the driver's file; or else the project's own, or the only one beside it."""
    naming, others, unreadable = [], [], {}
    for path in candidates(project, folder, module):
        try:
            installer = Installer(path, Reader())
            # A driver with no devices runs without its INF, and so can stay within its folder.
            if not (installer.lines or path.startswith(f"{folder}/")):
                continue
            if installer.drivers_called(module):
                naming.append(path)
            elif installer.drivers():
                others.append(path)
        except BuildError as failure:
            if seems_a_driver_s(path):
                unreadable[path] = str(failure).splitlines()[-1]
    # Where its own INF cannot be read, the build should say so, and not make a driver that idles.
    rest = [*others, *unreadable]
    own = [path for path in rest if path in project.inf_files]
    beside = [path for path in rest if os.path.dirname(path) == os.path.dirname(project.path)]
    chosen = naming or own or (beside if len(beside) == 1 else [])
    if not chosen:
        for reason in unreadable.values():
            project.note(f"this INF is not used: {reason}")
        return ""
    stem = os.path.splitext(chosen[0])[0]
    for path in (path for path in chosen if os.path.splitext(path)[0] != stem):
        project.note(f"{os.path.relpath(path, folder)} could be its ntmm-inf too")
    return chosen[0]
