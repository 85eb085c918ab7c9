# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The parts of wdm.h, ntddk.h and ntifs.h that mingw-w64 lacks, in include/msvc/topics.

Few drivers use any of them, and every declaration costs time.  So a file is given only the topics
whose names it mentions.  A topic's folder is named for the header at whose end it stands.
"""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TypedDict

from . import declarations
from .text import Text, apply

HEADERS = ("wdm", "ntddk", "ntifs")
INDEX = "topics.json"
WORD = re.compile(r"\b[A-Za-z_]\w*", re.A)
COMMENT = re.compile(r"/\*.*?\*/", re.S)
# These declare a name in a way that declarations.py does not read.
MACRO_OR_ENUMERATOR = re.compile(r"^(?:#define |NTMM_ENUMERATOR\(\w+,\s+)(\w+)", re.M)


class Topic(TypedDict):
    header: str
    text: str
    names: list[str]
    needs: list[str]  # the topics that must come before it


def paths(include: list[str]) -> list[Path]:
    return sorted(path for folder in include for path in Path(folder).glob("topics/*/*.h"))


def without_comments(path: Path) -> str:
    return COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), path.read_text())


def read(path: Path, known: set[str]) -> Topic:
    """A declaration gives way if its name is known already, as from a later mingw-w64."""
    source = without_comments(path)
    text = Text(source)
    names = set(MACRO_OR_ENUMERATOR.findall(source))
    repeated = []
    for found in declarations.read(text.tokens):
        start, end = text.matches[found.first].start(), text.matches[found.last].end()
        own = MACRO_OR_ENUMERATOR.findall(source[start:end]) or found.names
        if own and own[0] in known:
            repeated.append((start, end, "\n" * source.count("\n", start, end)))
        else:
            names.update(own, found.tags)
    return Topic(
        header=path.parent.name,
        text=f"#line 1 {json.dumps(str(path), ensure_ascii=False)}\n{apply(source, repeated)}",
        names=sorted(names - known),
        needs=[],
    )


def write_index(directory: Path, include: list[str], known: set[str]) -> None:
    topics = {f"{path.parent.name}/{path.stem}": read(path, known) for path in paths(include)}
    homes = {name: title for title, topic in topics.items() for name in topic["names"]}
    for title, topic in topics.items():
        used = homes.keys() & WORD.findall(topic["text"])
        topic["needs"] = sorted({homes[name] for name in used} - {title})
    (directory / INDEX).write_text(json.dumps(topics))


class Choice:
    """The topics of one translation unit."""

    def __init__(self, directory: Path):
        self.topics: dict[str, Topic] = json.loads((directory / INDEX).read_text())
        self.chosen: list[str] = []

    def add(self, title: str) -> None:
        if title not in self.chosen:
            for needed in self.topics[title]["needs"]:
                self.add(needed)
            self.chosen.append(title)

    def notice(self, texts: Iterable[str]) -> None:
        words = {word for text in texts for word in WORD.findall(text)}
        for title, topic in self.topics.items():
            if not words.isdisjoint(topic["names"]):
                self.add(title)

    def write(self, work: Path) -> None:
        (work / "chosen").mkdir(exist_ok=True)
        for header in HEADERS:
            chosen = (self.topics[title] for title in self.chosen)
            text = "".join(topic["text"] for topic in chosen if topic["header"] == header)
            (work / f"chosen/{header}.h").write_text(text, errors="surrogateescape")
