# SPDX-License-Identifier: GPL-2.0 OR MIT
"""What a Visual Studio project means, as the WDK's own rules would read it."""

import os
import re
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from . import configurations, ddk
from .expressions import TooLong, certain, slashed
from .msbuild import METADATUM, Evaluation, Item, load, tag
from .project import KIT, KIT_FOLDERS, Kind, Project, Settings
from .tools import error

# The metadata of ClCompile that stand for an option, where their value matches.
OPTIONS = {
    ("structmemberalignment", r"(\d+)Bytes?"): r"/Zp\1",
    ("languagestandard", "stdcpp(.+)"): r"/std:c++\1",
    ("languagestandard_c", "stdc(.+)"): r"/std:c\1",
    ("compileas", "CompileAsC"): "/TC",
    ("compileas", "CompileAsCpp"): "/TP",
    ("treatwchar_tasbuiltintype", "true"): "/Zc:wchar_t",
    ("undefineallpreprocessordefinitions", "true"): "/u",
}
LISTS = {
    "preprocessordefinitions": "D",
    "undefinepreprocessordefinitions": "U",
    "additionalincludedirectories": "I",
    "forcedincludefiles": "FI",
}
CHARACTER_SETS = {"unicode": ["-DUNICODE", "-D_UNICODE"], "multibyte": ["-D_MBCS"]}
KINDS = {"driver": Kind.DRIVER, "staticlibrary": Kind.LIBRARY, "application": Kind.PROGRAM}
# The items that a tool turns into code or headers, and what that tool is for.
NOT_BUILT = {
    "masm": "assembly",
    "nasm": "assembly",
    "midl": "an interface definition",
    "ctrpp": "performance counters",
    "custombuild": "a command of its own",
}
# The elements that have no bearing on what is compiled, whatever their conditions.
IRRELEVANT = re.compile(
    r"inf\w*|none|filestopackage|resourcecompile|driversign|clinclude|target|image|\w*sign\w*"
    r"|outdir|intdir|postbuildevent|\w*deploy\w*|\w*analysis\w*|\w*warning\w*|error"
)

# What Visual Studio and the WDK define before a project starts.
TOOLSET = {
    "platformtarget": "x64",
    "platformshortname": "x64",
    "platformarchitecture": "64",
    "ddkplatform": "x64",
    "_buildarch": "AMD64",
    "amd64": "1",
    "os": "Windows_NT",
    "iskernelmodetoolset": "",
    "isusermodetoolset": "",
    "visualstudioversion": "17.0",
    "msbuildtoolsversion": "Current",
    "defaultplatformtoolset": "v143",
    "platformtoolsetversion": "143",
    "_nt_target_version": "0x0A00",
    "_nt_target_version_vista": "0x0600",
    "_nt_target_version_win7": "0x0601",
    "_nt_target_version_win8": "0x0602",
    "_nt_target_version_winblue": "0x0603",
    "_nt_target_version_win10": "0x0A00",
    **dict.fromkeys(
        ["includepath", "externalincludepath", "usedebuglibraries", "targetversion"], ""
    ),
    **dict.fromkeys(["intdir", "outdir", "vctargetspath", "userrootdir"], f"{KIT}/"),
}


def matters(element: Element) -> bool:
    if tag(element) in ("propertygroup", "itemgroup", "itemdefinitiongroup"):
        return any(map(matters, element))
    return not IRRELEVANT.fullmatch(tag(element))


def initial_properties(path: str, configuration: str, platform: str) -> dict[str, str]:
    project = Path(path)
    solutions = (
        file for folder in project.parents for file in sorted(folder.glob("*.[sS][lL][nN]"))
    )
    solution = next(solutions, project)
    return {
        **TOOLSET,
        **dict.fromkeys(["projectname", "msbuildprojectname", "targetname"], project.stem),
        **dict.fromkeys(["projectfilename", "msbuildprojectfile"], project.name),
        **dict.fromkeys(["projectpath", "msbuildprojectfullpath"], path),
        "msbuildprojectextension": project.suffix,
        "msbuildprojectdirectory": str(project.parent),
        "projectdir": f"{project.parent}/",
        "solutiondir": f"{solution.parent}/",
        "solutionname": solution.stem,
        "configurationname": configuration,
        "platformname": platform,
    }


class Reader:
    def __init__(self, path: str, wanted: str):
        root = load(path)
        offered = [e.get("Include", "") for e in root.iter() if tag(e) == "projectconfiguration"]
        name, platform = configurations.choose(path, offered, wanted)
        self.project = Project(path, configuration=f"{name}|{platform}")
        self.is_converted = "@(ClSourceFiles)" in "".join(e.get("Include", "") for e in root.iter())
        self.state = Evaluation(
            self.project, {"configuration": name, "platform": platform}, matters
        )
        self.state.properties.update(initial_properties(path, name, platform))
        self.state.run(root, self.kit_import)

    def kit_import(self, name: str) -> None:
        """What Visual Studio's own files do to the properties, where the project imports them."""
        known = self.state.properties
        if name == "microsoft.cpp.props":
            is_kernel = "kernelmode" in known.get("platformtoolset", "").lower()
            known.update(iskernelmodetoolset=str(is_kernel), isusermodetoolset=str(not is_kernel))
            if known["targetname"] == known["msbuildprojectname"]:
                known["targetname"] = known["projectname"]
        elif name == "preconfiguration.props":
            self.is_converted = True
            for candidate in (f"{known['msbuildprojectname']}.props", "sources.props"):
                if self.project.find(candidate):
                    self.state.take_import(candidate, self.project.path)

    def text(self, item: Item, name: str) -> str:
        """A default could not know its item, so the item's own name is filled in here."""
        text = self.state.fill_in(item.metadata.get(name, ""), item)
        text = re.sub(
            r"\x01([^\x02]*)\x02", lambda m: KIT if KIT_FOLDERS.search(m[1]) else m[0], text
        )
        return METADATUM.sub("", self.state.settle(text)).strip()

    def entries(self, item: Item, name: str) -> list[str]:
        return [
            unquote(entry.strip()) for entry in self.text(item, name).split(";") if entry.strip()
        ]

    def base_settings(self) -> Settings:
        value = self.state.value
        settings = Settings(list(CHARACTER_SETS.get(value("characterset").lower(), [])))
        debug = value("usedebuglibraries").lower()
        if debug == "true" or (not debug and configurations.is_debug(self.project.configuration)):
            settings.flags.append("-DDBG=1")
        version = configurations.windows_version(value("targetversion"))
        if not 0 < version < 0x0A000000:
            version = configurations.target_version(value("_nt_target_version"))
        settings.flags += configurations.version_flags(version)
        if value("drivertype").lower() == "kmdf" or value("kmdf_version_major"):
            self.project.use_kmdf(settings, value("kmdf_version_minor"))
        return settings

    def settings(self, item: Item, base: Settings) -> Settings:
        project, settings = self.project, base.copy()
        for name, option in LISTS.items():
            for entry in self.entries(item, name):
                project.add_option(
                    settings, option + (entry if option in "DU" else entry.strip('"'))
                )
        for (name, pattern), option in OPTIONS.items():
            if match := re.fullmatch(pattern, self.text(item, name), re.I):
                project.add_options(settings, match.expand(option))
        use = self.text(item, "precompiledheader").lower()
        if use in ("use", "create"):
            header = self.text(item, "precompiledheaderfile") or "stdafx.h"
            project.add_option(settings, f"Y{use[0]}{header}")
        project.add_options(settings, unquote(self.text(item, "additionaloptions")))
        # The compiler searches these after those of its command line.
        paths = Item(
            "", {name: self.state.properties[name] for name in TOOLSET if "includepath" in name}
        )
        for entry in (entry for name in paths.metadata for entry in self.entries(paths, name)):
            project.add_directory(settings, entry)
        for tracing in [item, *self.state.items["otherwpp"]]:
            settings.trace += (
                f"-func:{entry}" for entry in self.entries(tracing, "wpptracefunction")
            )
            settings.trace += (
                f"-scan:{e}" for e in self.entries(tracing, "wppscanconfigurationdata")
            )
            settings.trace += ddk.trace_options(self.text(tracing, "wppadditionaloptions"))
            for entry in self.entries(tracing, "wpppreprocessordefinitions"):
                project.add_option(settings, f"D{entry}")
        return settings

    def built(self, kind: str) -> list[Item]:
        items = self.state.items[kind]
        return [item for item in items if self.text(item, "excludedfrombuild").lower() != "true"]

    def take_converted(self, base: Settings) -> None:
        """A converted project has the macros of a "sources" file as properties, or beside it."""
        beside = self.project.find("sources")
        macros = ddk.Reader(self.project, beside).macros if beside else {}
        for name, value in self.state.properties.items():
            if certain(value):
                macros[name.upper()] = certain(value)
        for name in ddk.take_macros(self.project, macros, base):
            item = Item(name, self.state.defaults["clcompile"])
            self.project.add_file(name, self.settings(item, base))

    def take_libraries(self) -> None:
        for item in self.state.items["projectreference"]:
            if self.text(item, "linklibrarydependencies").lower() != "false":
                self.project.references.append(item.name)
        for tool in ("link", "lib"):
            for entry in self.entries(
                Item("", self.state.defaults[tool]), "additionaldependencies"
            ):
                self.project.add_libraries(entry)
        entry_point = self.text(Item("", self.state.defaults["link"]), "entrypointsymbol")
        if self.project.kind == Kind.DRIVER and not re.fullmatch(
            r"(\w*DriverEntry.*)?", entry_point
        ):
            self.project.note(
                f"its entry point is {entry_point}, but DriverEntry is what runs here"
            )

    def take_classes(self) -> None:
        """One tool compiles each MOF file, and a second makes a header of the result."""
        sources = {PureWindowsPath(item.name).stem.lower(): item for item in self.built("mofcomp")}
        for item in self.built("wmimofck"):
            stem = PureWindowsPath(item.name).stem
            header = PureWindowsPath(self.text(item, "headeroutputfile").strip('"')).name
            source = sources.get(stem.lower(), next(iter(sources.values()), None))
            found = source and self.project.find(source.name)
            if header and found and re.fullmatch(r"[\w.-]+", header, re.A):
                self.project.mof_headers[header] = found
            elif header:
                self.project.note(f"{header} is not made: the project has no MOF file for it")

    def note_steps_left_out(self) -> None:
        for kind, purpose in NOT_BUILT.items():
            for item in self.built(kind):
                name = os.path.basename(slashed(item.name))
                self.project.note(f"{name} is left out: it needs a tool for {purpose}")
        commands = [self.state.defaults["prebuildevent"].get("command", "").strip()]
        for target in self.state.targets:
            when = f"{target.get('Name')} {target.get('BeforeTargets')}".lower()
            changes = any(tag(element) in ("exec", "clcompile") for element in target.iter())
            commands.append(
                "target" * (changes and bool(re.search("before|compile|prepare", when)))
            )
        if any(commands):
            self.project.note(
                "its steps before the build are not run: what they make must be there"
            )

    def read(self) -> Project:
        project, value = self.project, self.state.value
        project.name = value("targetname")
        project.kind = KINDS.get(value("configurationtype").lower(), Kind.OTHER)
        if project.kind == Kind.DRIVER and "usermode" in value("platformtoolset").lower():
            project.kind = Kind.OTHER
        base = self.base_settings()
        if self.is_converted:
            self.take_converted(base)
        for item in [*self.built("messagecompile"), *self.built("custombuild")]:
            if item.name.lower().endswith(".mc"):
                project.add_file(item.name, base)
                self.state.items["custombuild"] = [
                    other for other in self.state.items["custombuild"] if other is not item
                ]
        for item in self.built("clcompile"):
            project.add_file(item.name, self.settings(item, base))
        project.inf_files += filter(None, (project.find(item.name) for item in self.built("inf")))
        self.take_classes()
        self.take_libraries()
        self.note_steps_left_out()
        return project


def read_project(path: str, configuration: str) -> Project:
    try:
        return Reader(os.path.abspath(path), configuration).read()
    except (TooLong, RecursionError):
        raise error(path, "a value or a list in it grows without end") from None
