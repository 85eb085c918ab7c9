# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Write what an INF gives a module as the tables of <ntmm/package.h>, for startup.c."""

import argparse
import os
import re
import sys
from pathlib import Path
from typing import Optional
from urllib.parse import unquote

from . import inf_ids
from .inf import Reader
from .inf_keys import Key, Value
from .inf_package import SIDES, Installer, Package
from .sources import find_loosely
from .tools import error

ANY_PCI_DEVICE = dict.fromkeys(["vendor", "device", "subvendor", "subdevice"], "PCI_ANY_ID")
# modprobe would take other characters for wildcards, or for the end of the name.
ALIAS = re.compile(r"[\w.+-]+", re.A)


def literal(data: bytes) -> str:
    """Nothing of an INF's reaches the compiler but letters, digits and a few harmless signs."""
    escaped = re.sub(rb"[^\w &{}().,:-]", lambda match: b"\\%03o" % match[0][0], data)
    return f'"{escaped.decode()}"'


def string(text: Optional[str]) -> str:
    return "NULL" if text is None else literal(text.encode())


def array(kind: str, name: str, rows: list[str]) -> list[str]:
    return [f"static const struct {kind} {name}[] = {{", *(f"\t{row}," for row in rows), "};", ""]


def value_row(value: Value) -> str:
    data = f"{value.type}, {len(value.data)}, {literal(value.data)}"
    return f"{{ {string(value.subkey)}, {string(value.name)}, {data} }}"


def pci_table(package: Package) -> list[str]:
    rows = []
    for match in filter(None, (inf_ids.pci_match(model.id) for model in package.models)):
        members = {**ANY_PCI_DEVICE, **{name: hex(value) for name, value in match.items()}}
        rows.append(f"{{ {', '.join(f'.{name} = {value}' for name, value in members.items())} }}")
    if not rows:
        return []
    table = array("pci_device_id", "pci_ids", [*dict.fromkeys(rows), "{ }"])
    return ["#include <linux/pci.h>", "", *table, "MODULE_DEVICE_TABLE(pci, pci_ids);"]


def aliases(package: Package) -> list[str]:
    """A filter is found by its service, and is loaded before a driver that lists it."""
    lists = (model.hardware.strings(f"{side}Filters") for model in package.models for side in SIDES)
    filters = dict.fromkeys(name.lower() for names in lists for name in names)
    own = package.service.lower()
    return [f'MODULE_ALIAS("ntmm-service:{own}");'] * bool(ALIAS.fullmatch(own)) + [
        f'MODULE_SOFTDEP("pre: ntmm-service:{name}");'
        for name in filter(ALIAS.fullmatch, filters)
        if name != own
    ]


def header(package: Package) -> str:
    arrays: dict[tuple[str, ...], str] = {}

    def key(contents: Key) -> str:
        rows = tuple(map(value_row, contents.values.values()))
        name = arrays.setdefault(rows, f"values_{len(arrays)}") if rows else "NULL"
        return f"{{ {name}, {len(rows)} }}"

    models = [
        f"{{ {string(model.id)}, {string(model.description)}, {string(model.manufacturer)},\n"
        f"\t  {key(model.hardware)}, {key(model.software)}, {key(model.instance)} }}"
        for model in package.models
    ]
    pci = pci_table(package)
    members = {
        "version": "NTMM_PACKAGE_VERSION",
        "service": string(package.service),
        "service_key": key(package.service_key),
        "class_name": string(package.class_name or None),
        "class_guid": string(package.class_guid or None),
        "models": "models" if models else "NULL",
        "model_count": str(len(models)),
        "pci_ids": "pci_ids" if pci else "NULL",
    }
    lines = ["/* Generated from the driver's INF. */", *pci, *aliases(package), ""]
    for rows, name in arrays.items():
        lines += array("ntmm_package_value", name, list(rows))
    lines += array("ntmm_package_model", "models", models) * bool(models)
    lines += ["static const struct ntmm_package package = {"]
    lines += (f"\t.{name} = {value}," for name, value in members.items())
    return "\n".join([*lines, "};", ""])


def replacements(words: str) -> dict[str, str]:
    pairs = [word.partition("=") for word in words.split()]
    for old, equals, _ in pairs:
        if not (old and equals):
            raise error("ntmm-inf-replace", f"each word should be TOKEN=text, but one is {old!r}")
    return {unquote(old): unquote(new) for old, _, new in pairs}


def locate(folder: str, name: str) -> str:
    """new-driver writes %XX for what make would act on."""
    spellings = (name, unquote(name, errors="surrogateescape"))
    found = (find_loosely(os.path.abspath(folder), spelling) for spelling in spellings)
    return next(filter(None, found), os.path.join(folder, name))


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser("ntmm-msvc inf", description=__doc__)
    parser.add_argument("inf")
    parser.add_argument("--folder", default=".", help="where the INF's path starts")
    parser.add_argument("--output", type=Path, help="the default is to print the tables")
    for option in ("module", "service", "root-devices", "replace", "codepage"):
        parser.add_argument(f"--{option}", default="")
    given = parser.parse_args(arguments)
    reader = Reader(given.codepage, replacements(given.replace))
    installer = Installer(locate(given.folder, given.inf), reader)
    package = installer.install(given.module, given.service, given.root_devices.split())
    text = header(package)
    # This runs in every build, since make cannot name every file.  Only a change costs more.
    if given.output and given.output.exists() and given.output.read_text() == text:
        return
    for warning in package.warnings:
        print(warning, file=sys.stderr)
    if given.output:
        given.output.parent.mkdir(exist_ok=True)
        given.output.write_text(text)
    else:
        print(text, end="")
