# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Reading a Visual Studio project, as MSBuild would for one configuration."""

import fnmatch
import os
import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .project import Project, Settings, holds, read
from .tools import error

Metadata = dict[str, str]

# Settings that stand for an option, where their value matches.
OPTIONS = {
    ("structmemberalignment", r"(\d+)Bytes?"): r"/Zp\1",
    ("languagestandard", "stdcpp(.+)"): r"/std:c++\1",
}
LISTS = {
    "preprocessordefinitions": "D",
    "undefinepreprocessordefinitions": "U",
    "additionalincludedirectories": "I",
    "forcedincludefiles": "FI",
}


def tag(element: Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def load(path: str) -> Element:
    try:
        # It is decoded already, whatever it declares.
        return ElementTree.fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", read(path), flags=re.S))
    except ElementTree.ParseError as cause:
        raise error(path, f"it is not a Visual Studio project: {cause}") from None


def choose(root: Element, wanted: str) -> list[str]:
    """A configuration and a platform.  Their names often have a version of Windows in them."""
    offered = [e.get("Include", "") for e in root.iter() if tag(e) == "projectconfiguration"]
    fitting = [name for name in offered if wanted.lower() in name.lower() and "|" in name]
    if offered and not fitting:
        raise error("new-driver", f"no configuration is {wanted}; there are {', '.join(offered)}")
    best = min(
        fitting,
        key=lambda name: (not name.lower().endswith("|x64"), len(name)),
        default=f"{wanted}|x64",
    )
    return best.split("|")[:2]


class Reader:
    def __init__(self, path: str, configuration: str):
        self.project = Project(path)
        root = load(path)
        configuration, platform = choose(root, configuration)
        here = os.path.dirname(path)
        solutions = [d for d in Path(path).parents if any(d.glob("*.[sS][lL][nN]"))]
        self.properties = {
            "configuration": configuration,
            "platform": platform,
            "projectname": Path(path).stem,
            "msbuildprojectname": Path(path).stem,
            "projectdir": f"{here}/",
            "msbuildprojectdirectory": here,
            "solutiondir": f"{solutions[0] if solutions else here}/",
        }
        self.groups: list[Element] = []
        self.imported = {path}
        # MSBuild settles all the properties, then all the defaults, and only then the items.
        self.take_properties(root, path)
        defaults: Metadata = {}
        for item in self.items("itemdefinitiongroup"):
            if tag(item) == "clcompile":
                defaults = self.with_metadata(defaults, item)
        for item in self.items("itemgroup"):
            self.take_item(item, defaults)
        self.describe()

    def expand(self, text: str, unknown: str = r"\g<0>") -> str:
        return re.sub(
            r"\$\((\w+)\)", lambda m: self.properties.get(m[1].lower(), m.expand(unknown)), text
        )

    def applies(self, element: Element) -> bool:
        condition = element.get("Condition", "").strip()

        def compare(match: "re.Match[str]") -> str:
            left, right = (self.expand(match[i].strip("'"), "").lower() for i in (1, 3))
            return f"{(left == right) == (match[2] == '=='):d}"

        def exists(match: "re.Match[str]") -> str:
            name = self.expand(match[1])
            return f"{'$(' not in name and bool(self.project.find(name)):d}"

        value = r"('[^']*'|\$\(\w+\)|\w+)"
        logic = re.sub(r"(?i)exists\s*\(\s*'([^']*)'\s*\)", exists, condition)
        logic = re.sub(rf"{value}\s*([=!]=)\s*{value}", compare, logic).lower()
        try:
            return not condition or holds(logic.replace("and", "&").replace("or", "|"))
        except ValueError:
            self.project.note(f"the condition {condition} is not understood, and taken as false")
            return False

    def take_properties(self, parent: Element, path: str) -> None:
        for element in filter(self.applies, parent):
            self.properties["msbuildthisfiledirectory"] = f"{os.path.dirname(path)}/"
            if tag(element) == "propertygroup":
                for entry in filter(self.applies, element):
                    self.properties.setdefault(tag(entry), "")
                    self.properties[tag(entry)] = self.expand((entry.text or "").strip())
            elif tag(element) == "import":
                self.take_import(self.expand(element.get("Project", "")), path)
            elif tag(element) in ("importgroup", "choose", "when", "otherwise"):
                self.take_properties(element, path)
                if tag(parent) == "choose":
                    break
            else:
                for part in element.iter():
                    part.text = (part.text or "").replace(
                        "$(MSBuildThisFileDirectory)", f"{os.path.dirname(path)}/"
                    )
                self.groups.append(element)

    def take_import(self, name: str, importer: str) -> None:
        """One that names a variable is Visual Studio's own."""
        found = "$(" not in name and Project(importer).find(name)
        if found and found not in self.imported:
            self.imported.add(found)
            self.take_properties(load(found), found)
        elif not found and "$(" not in name:
            self.project.note(f"it imports {name}, which is not there")

    def items(self, kind: str) -> list[Element]:
        return [i for group in self.groups if tag(group) == kind for i in group if self.applies(i)]

    def with_metadata(self, inherited: Metadata, item: Element) -> Metadata:
        result = dict(inherited)
        for entry in filter(self.applies, item):
            text = self.expand((entry.text or "").strip())
            result[tag(entry)] = re.sub(
                r"%\((?:\w+\.)?(\w+)\)", lambda m: result.get(m[1].lower(), ""), text
            )
        return result

    def names(self, text: str) -> list[str]:
        found = []
        for name in filter(None, (unquote(n.strip()) for n in self.expand(text).split(";"))):
            folder, pattern = os.path.split(name.replace("\\", "/"))
            if "*" not in name:
                found.append(name)
            elif start := self.project.find(folder.partition("**")[0] or "."):
                paths = Path(start).rglob("*") if "**" in folder else Path(start).iterdir()
                found += sorted(
                    str(p) for p in paths if fnmatch.fnmatch(p.name.lower(), pattern.lower())
                )
        return found

    def settings(self, metadata: Metadata) -> Settings:
        settings = Settings()
        options = []
        if self.properties["configuration"].lower().endswith("debug"):
            options.append("/DDBG=1")
        for name, option in LISTS.items():
            for value in filter(None, map(str.strip, metadata.get(name, "").split(";"))):
                quoted = unquote(value).replace('\\"', '"').replace('"', '\\"')
                if option in "FI":
                    quoted = unquote(value).strip('"').replace("\\", "/")
                options.append(f'/{option}"{quoted}"')
        for (name, pattern), option in OPTIONS.items():
            if match := re.fullmatch(pattern, metadata.get(name, ""), re.I):
                options.append(match.expand(option))
        self.project.add_options(settings, " ".join(options))
        self.project.add_options(settings, metadata.get("additionaloptions", ""))
        return settings

    def take_item(self, item: Element, defaults: Metadata) -> None:
        if tag(item) not in ("clcompile", "masm"):
            return
        metadata = self.with_metadata(defaults, item)
        for name in self.names(item.get("Remove", "")):
            self.project.files.pop(self.project.find(name) or "", None)
        excluded = {self.project.find(name) for name in self.names(item.get("Exclude", ""))}
        for name in self.names(item.get("Include", "")):
            if metadata.get("excludedfrombuild", "").lower() == "true":
                continue
            language = "compileasc" if name.lower().endswith(".c") else "compileascpp"
            if metadata.get("compileas", "default").lower() not in ("default", language):
                raise error(
                    self.project.path, f"{name} is compiled as the other language: rename it"
                )
            if not excluded or self.project.find(name) not in excluded:
                self.project.add_file(name, self.settings(metadata))

    def describe(self) -> None:
        def value(name: str) -> str:
            return self.properties.get(name, "")

        self.project.name = value("targetname") or value("projectname")
        self.project.is_driver = (
            value("configurationtype").lower() == "driver"
            and "usermode" not in value("platformtoolset").lower()
        )
        for item in self.items("itemgroup"):
            if tag(item) == "projectreference":
                self.project.note(f"it refers to {item.get('Include')}, whose files are left out")


def read_project(path: str, configuration: str) -> Project:
    return Reader(path, configuration).project
