# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The projects in and around a folder: which is the driver, and which libraries it links."""

import os
import re
from contextlib import suppress
from pathlib import Path

from . import ddk, vcxproj
from .project import C_OR_CXX, Kind, Project, Settings, read
from .sources import find_loosely
from .tools import BuildError, error

# A .vcxproj replaces a sources file.
PROJECT_FILES = (re.compile(r"(?is).*\.vcxproj"), re.compile("(?i)sources"))
# A library is also looked for this many folders up, if a solution or a "dirs" file is there.
FOLDERS_UP = 3
SOLUTION_ENTRY = re.compile(r'(?im)^\s*Project\("[^"]*"\)\s*=\s*"[^"]*"\s*,\s*"([^"]*\.vcxproj)"')


def files_under(folder: str, name: "re.Pattern[str]") -> list[str]:
    return sorted(
        os.path.join(directory, file)
        for directory, _, files in os.walk(folder)
        for file in filter(name.fullmatch, files)
    )


def named_by_solutions(folder: str) -> list[str]:
    """The project files that the solutions in a folder list, as far as they are there."""
    names = []
    for solution in sorted(n for n in os.listdir(folder) if n.lower().endswith(".sln")):
        with suppress(BuildError):
            names += SOLUTION_ENTRY.findall(read(os.path.join(folder, solution)))
    paths = (find_loosely(folder, name) for name in names)
    return list(dict.fromkeys(os.path.normpath(path) for path in paths if path))


def loose_files(folder: str) -> Project:
    project = Project(f"{folder}/", os.path.basename(folder), Kind.DRIVER)
    project.note("there is no .vcxproj or sources file, so every C and C++ file is taken")
    headers = [os.path.dirname(h) for h in files_under(folder, re.compile(r"(?is).*\.(h|mc)"))]
    settings = Settings(directories=[d for d in dict.fromkeys(headers) if ".ntmm" not in d])
    for path in files_under(folder, C_OR_CXX):
        if not path.endswith(".mod.c"):
            project.add_file(path, settings)
    return project


class Solution:
    def __init__(self, folder: str, configuration: str):
        self.folder = folder
        self.configuration = configuration
        self.projects: dict[str, Project] = {}

    def read(self, path: str) -> Project:
        path = os.path.normpath(path)
        if path not in self.projects:
            reader = vcxproj if path.lower().endswith(".vcxproj") else ddk
            self.projects[path] = reader.read_project(path, self.configuration)
        return self.projects[path]

    def read_all(self, paths: list[str]) -> tuple[list[Project], list[BuildError]]:
        projects, failures = [], []
        for path in paths:
            try:
                projects.append(self.read(path))
            except BuildError as failure:
                failures.append(failure)
        return projects, failures

    def of_kind(self, kind: Kind) -> list[Project]:
        for name in PROJECT_FILES:
            projects = self.read_all(files_under(self.folder, name))[0]
            if found := [p for p in projects if p.kind == kind]:
                return found
        return []

    def driver(self) -> Project:
        """The one among the folder's projects."""
        for name in PROJECT_FILES:
            projects, failures = self.read_all(files_under(self.folder, name))
            drivers = [project for project in projects if project.kind == Kind.DRIVER]
            if failures and not drivers:
                raise failures[0]
            projects = drivers or projects
            if len(projects) > 1:
                names = ", ".join(os.path.relpath(p.path, self.folder) for p in projects)
                raise error(self.folder, f"name one of its projects in PROJECT: {names}")
            if projects:
                projects[0].notes += map(str, failures)
                return projects[0]
        return loose_files(self.folder)

    def makers_of(self, library: str, far: bool) -> list[Project]:
        """The projects that make a .lib of this name, from the nearest folder that has any."""
        above = list(Path(self.folder).parents)[: FOLDERS_UP * far]
        marks = re.compile(r"(?is).*\.sln|dirs")
        roots = [
            str(d)
            for d in above
            if os.access(d, os.R_OK) and any(map(marks.fullmatch, os.listdir(d)))
        ]
        for root in [self.folder, *roots]:
            candidates = [files_under(root, name) for name in PROJECT_FILES]
            if far:
                candidates.append(named_by_solutions(root))
            for paths in candidates:
                projects = self.read_all(paths)[0]
                if found := [p for p in projects if p.name.lower() == library]:
                    return found
        return []

    @staticmethod
    def nearest(makers: list[Project], user: Project) -> list[Project]:
        """A tree may have a set of projects for each version of Visual Studio."""
        shared = [len(os.path.commonpath([maker.path, user.path])) for maker in makers]
        return [maker for maker, length in zip(makers, shared) if length == max(shared)]

    def linked_by(self, project: Project) -> list[Project]:
        linked = []
        for name in project.references:
            path = project.find(name)
            if not path:
                raise error(project.path, f"it refers to {name}, which is not there")
            linked.append(self.read(path))
        for name, may_be_kits in project.libraries.items():
            if any(other.name.lower() == name for other in linked):
                continue
            makers = [p for p in self.makers_of(name, not may_be_kits) if p is not project]
            makers = self.nearest(makers, project)
            if len(makers) > 1:
                paths = ", ".join(maker.path for maker in makers)
                raise error(project.path, f"it links {name}.lib, which each of {paths} makes")
            if not makers and not may_be_kits:
                project.note(f"it links {name}.lib, which no project here makes")
            linked += makers
        for other in linked:
            if other.kind == Kind.DRIVER:
                project.note(f"it uses the driver {other.name}, which is a module of its own")
        return [other for other in linked if other.kind == Kind.LIBRARY]

    def libraries(self, project: Project) -> list[Project]:
        """Those that it links, and those that they do, in that order."""
        found = [project]
        for user in found:
            for library in self.linked_by(user):
                found += [library] * all(library is not other for other in found)
        return found[1:]
