# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Evaluating a project in MSBuild's order: properties, then items' defaults, then items."""

import fnmatch
import glob
import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .expressions import (
    DOUBT,
    LONGEST_VALUE,
    Condition,
    Scope,
    TooLong,
    certain,
    folder_above,
    slashed,
)
from .project import KIT, KIT_FOLDERS, Project, read
from .sources import find_loosely
from .tools import error

MOST_ITEMS = 20000
MOST_FILES = 200
NOT_METADATA = ("include", "exclude", "remove", "update", "condition", "label")
ITEM_LIST = re.compile(r"@\(\s*(\w+)\s*(?:->\s*'([^']*)'\s*)?(?:,\s*'([^']*)'\s*)?\)")
METADATUM = re.compile(r"%\((?:\w+\.)?(\w+)\)")


@dataclass
class Item:
    name: str
    metadata: dict[str, str]


def tag(element: Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def load(path: str) -> Element:
    # It is decoded already, whatever it declares.
    text = re.sub(r"^\s*<\?xml.*?\?>", "", read(path), flags=re.S)
    if "<!ENTITY" in text:
        raise error(path, "it defines XML entities, which MSBuild does not allow")
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as cause:
        raise error(path, f"it is not a Visual Studio project: {cause}") from None


def matches(path: str, pattern: str) -> bool:
    """Of two full paths, the second of which may have wildcards."""
    parts = (
        "(?:.*/)?" if part == "**" else fnmatch.translate(glob.escape(part))[4:-3] + "/"
        for part in pattern.lower().split("/")
    )
    wild = "".join(parts).replace("[*]", "[^/]*").replace("[?]", "[^/]")
    return bool(re.fullmatch(wild, f"{path.lower()}/"))


class Evaluation:
    """@fixed properties are those of MSBuild's command line, which a project cannot change.

    @matters tells the elements whose doubtful conditions deserve a note.
    """

    def __init__(self, project: Project, fixed: dict[str, str], matters: Callable[[Element], bool]):
        self.project = project
        self.fixed = fixed
        self.matters = matters
        self.scope = Scope(os.path.dirname(project.path))
        self.properties = self.scope.properties
        self.properties.update(fixed)
        self.groups: list[tuple[Element, str]] = []  # each with the file that it is in
        self.targets: list[Element] = []
        self.imported: set[str] = set()
        self.defaults: dict[str, dict[str, str]] = defaultdict(dict)
        self.items: dict[str, list[Item]] = defaultdict(list)

    def run(self, root: Element, kit_import: Callable[[str], None]) -> None:
        """@kit_import gets the name, in lower case, of each import of Visual Studio's own."""
        self.kit_import = kit_import
        self.imported.add(self.project.path)
        self.enter(self.project.path)
        self.import_from_above("Directory.Build.props")
        self.take_properties(root, self.project.path)
        self.import_from_above("Directory.Build.targets")
        for kind, element in self.elements("itemdefinitiongroup"):
            self.defaults[kind] = self.with_metadata(Item("", self.defaults[kind]), element)
        for kind, element in self.elements("itemgroup"):
            self.take_items(kind, element)

    def enter(self, path: str) -> None:
        folder, name = os.path.split(path)
        self.properties.update(
            msbuildthisfile=name,
            msbuildthisfiledirectory=f"{folder}/",
            msbuildthisfilefullpath=path,
            msbuildthisfilename=os.path.splitext(name)[0],
            msbuildthisfileextension=os.path.splitext(name)[1],
        )

    def settle(self, text: str) -> str:
        """A value that the build depends on, without the marks of what is unknown."""
        for what in DOUBT.findall(text):
            self.project.note(f"{what} has no value here, and is taken as empty")
        return certain(text)

    def value(self, name: str) -> str:
        return unquote(self.settle(self.properties.get(name, ""))).strip()

    def expand(self, text: str, item: "Item | None" = None) -> str:
        def listed(match: "re.Match[str]") -> str:
            values = (
                entry.name if match[2] is None else self.expand(match[2], entry)
                for entry in self.items.get(match[1].lower(), [])
            )
            return (";" if match[3] is None else match[3]).join(values)

        text = ITEM_LIST.sub(listed, self.scope.expand(text))
        if len(text) > LONGEST_VALUE:
            raise TooLong()
        return self.fill_in(text, item) if item else text

    def fill_in(self, text: str, item: Item) -> str:
        """Expand the metadata that the item has, and leave the rest."""
        known = {**self.path_metadata(item.name), **item.metadata} if "%(" in text else {}
        used = (known.get(name.lower(), "") for name in METADATUM.findall(text))
        if sum(map(len, used)) > LONGEST_VALUE:
            raise TooLong()
        return METADATUM.sub(lambda match: known.get(match[1].lower(), match[0]), text)

    def path_metadata(self, name: str) -> dict[str, str]:
        path = slashed(name)
        stem, ending = os.path.splitext(os.path.basename(path))
        full = self.scope.full_path(path)
        return (
            {
                "identity": name,
                "filename": stem,
                "extension": ending,
                "fullpath": full,
                "relativedir": path[: path.rfind("/") + 1],
                "rootdir": "/",
                "directory": full[1 : full.rfind("/") + 1],
            }
            if name
            else {}
        )

    def applies(self, element: Element, item: "Item | None" = None) -> bool:
        text = element.get("Condition", "")
        condition = Condition(
            text, lambda value: METADATUM.sub("", self.expand(value, item)), self.scope.exists
        )
        result = condition.holds()
        if self.matters(element):
            if result is None:
                self.project.note(f"the condition {text} is not understood, and taken as false")
            for what in condition.doubts:
                # The DDK's converter guards every line with such a property.
                if not what.upper().startswith("$(OVERRIDE_"):
                    self.project.note(f"{what} has no value here, and is taken as empty")
        return bool(result)

    def take_properties(self, parent: Element, path: str) -> None:
        for element in parent:
            self.enter(path)
            if tag(element) in ("itemdefinitiongroup", "itemgroup"):
                self.groups.append((element, path))
            elif not self.applies(element):
                continue
            elif tag(element) == "propertygroup":
                for entry in filter(self.applies, element):
                    self.set(tag(entry), (entry.text or "").strip())
            elif tag(element) == "import":
                self.take_import(self.scope.expand(element.get("Project", "")), path)
            elif tag(element) == "target":
                self.targets.append(element)
            elif tag(element) in ("importgroup", "choose", "when", "otherwise"):
                self.take_properties(element, path)
                if tag(parent) == "choose":
                    break

    def set(self, name: str, text: str) -> None:
        if name not in self.fixed:
            self.properties.setdefault(name, "")
            self.properties[name] = self.scope.expand(text)

    def import_from_above(self, name: str) -> None:
        if folder := folder_above(self.scope.folder, name):
            self.take_import(f"{folder}/{name}", self.project.path)

    def take_import(self, text: str, importer: str) -> None:
        if KIT in text or any(map(KIT_FOLDERS.search, DOUBT.findall(text))):
            self.kit_import(os.path.basename(slashed(text)).lower())
            return
        for name in self.names(self.settle(text), os.path.dirname(importer)):
            found = find_loosely(os.path.dirname(importer), slashed(name))
            if not found or not os.path.isfile(found):
                self.project.note(f"it imports {name}, which is not there")
            elif found == importer or len(self.imported) > MOST_FILES:
                raise error(importer, "it imports itself, or too many files")
            elif found not in self.imported:
                self.imported.add(found)
                self.take_properties(load(found), found)

    def elements(self, group_kind: str) -> Iterator[tuple[str, Element]]:
        for group, path in self.groups:
            self.enter(path)
            if tag(group) == group_kind and self.applies(group):
                yield from ((tag(element), element) for element in filter(self.applies, group))

    def with_metadata(self, item: Item, element: Element) -> dict[str, str]:
        """An item's metadata, with what the element adds.  Its own name is empty at first."""
        result = Item(item.name, dict(item.metadata))
        given = [(name.lower(), text, None) for name, text in element.attrib.items()]
        for name, text, entry in [*given, *((tag(e), e.text or "", e) for e in element)]:
            if name not in NOT_METADATA and (entry is None or self.applies(entry, result)):
                result.metadata.setdefault(name, "")
                result.metadata[name] = self.expand(text.strip(), result)
        return result.metadata

    def names(self, text: str, folder: str) -> Iterator[str]:
        """Those of a list, with its wildcards expanded."""
        for name in filter(None, map(str.strip, text.split(";"))):
            if "*" not in name and "?" not in name:
                yield unquote(name)
                continue
            head, wild = re.findall(r"^((?:[^*?]*/)?)(.*)", unquote(slashed(name)), re.S)[0]
            start = find_loosely(folder, head or ".")
            visited = 0
            for directory, folders, files in os.walk(start) if start else []:
                visited += 1 + len(files)
                if visited > MOST_ITEMS:
                    raise TooLong()
                deep = "**" in wild or directory[len(start or "") :].count("/") < wild.count("/")
                folders[:] = sorted(folders) * deep
                paths = (os.path.join(directory, file) for file in sorted(files))
                yield from (path for path in paths if matches(path, f"{start}/{wild}"))

    def selected(self, text: str) -> Callable[[str], bool]:
        """Whether an item's name is among those of a list."""
        listed = filter(None, map(str.strip, certain(self.expand(text)).split(";")))
        patterns = {self.scope.full_path(unquote(name)).lower() for name in listed}
        wild = [pattern for pattern in patterns if "*" in pattern or "?" in pattern]

        def is_selected(name: str) -> bool:
            path = self.scope.full_path(name).lower()
            return path in patterns or any(matches(path, pattern) for pattern in wild)

        return is_selected

    def take_items(self, kind: str, element: Element) -> None:
        items = self.items[kind]
        if "Remove" in element.attrib:
            is_removed = self.selected(element.attrib["Remove"])
            items[:] = [item for item in items if not is_removed(item.name)]
        if "Update" in element.attrib:
            is_updated = self.selected(element.attrib["Update"])
            for item in items:
                if is_updated(item.name):
                    item.metadata = self.with_metadata(item, element)
        text = element.get("Include", "")
        # Items that are copied from another list bring their metadata.
        sources = (self.items.get(match[0].lower(), []) for match in ITEM_LIST.findall(text))
        brought = {item.name: item.metadata for source in sources for item in source}
        text = self.expand(text)
        is_excluded = self.selected(element.get("Exclude", ""))
        text = self.settle(text) if self.matters(element) else certain(text)
        if KIT in text and not self.matters(element):
            return
        names = [name for name in self.names(text, self.scope.folder) if not is_excluded(name)]
        if len(items) + len(names) > MOST_ITEMS:
            raise TooLong()
        for name in names:
            item = Item(name, {**self.defaults[kind], **brought.get(name, {})})
            items.append(Item(name, self.with_metadata(item, element)))
