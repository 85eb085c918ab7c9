# SPDX-License-Identifier: GPL-2.0 OR MIT
"""An INF's AddProperty lines.  They become the values in which the module keeps properties."""

import re

from .inf import Entry
from .inf_keys import Key, Value, bytes_of, list_data, text_data, without_repeats

GUID = re.compile(r"(?i)\{[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\}")
UINT32, BOOLEAN, STRING, BINARY, STRING_LIST = 0x7, 0x11, 0x12, 0x1003, 0x2012
NO_CLOBBER, OVERWRITE_ONLY, APPEND, OR, AND = (1 << bit for bit in range(5))
# A line's fields.
CATEGORY, ID, TYPE, FLAGS, DATA = range(5)
FIRST_ID = 2
OF_PACKAGE = "{cf73bb51-3abf-44a2-85e0-9a3dc7a12132}"
# The properties of that category that a line can give by name.
NAMED = {
    "devicemodel": (2, STRING),
    "devicevendorwebsite": (3, STRING),
    "devicedetaileddescription": (4, STRING),
    "devicedocumentationlink": (5, STRING),
    "deviceicon": (6, STRING_LIST),
    "devicebrandingicon": (7, STRING_LIST),
}


def subkey_for(category: str, number: int) -> str:
    """As key_for() in nt/pnp/properties.c has it, for the neutral locale."""
    return f"Properties\\{category.lower()}\\{number:04X}\\0000"


FRIENDLY_NAME = subkey_for("{a45c254e-df1c-4efd-8020-67d146a850e0}", 14)


def place_and_type(line: Entry) -> tuple[str, int]:
    category = line.field(CATEGORY)
    if category.lower() in NAMED:
        number, kind = NAMED[category.lower()]
        return subkey_for(OF_PACKAGE, number), kind
    if not GUID.fullmatch(category):
        raise line.error(f'"{category}" is neither the name of a property nor a GUID in braces')
    if line.number(ID) < FIRST_ID:
        raise line.error(f"a property's number is at least {FIRST_ID}")
    return subkey_for(category, line.number(ID)), line.number(TYPE)


def data_of(line: Entry, kind: int, old: Value) -> bytes:
    flags, fields = line.number(FLAGS), line.fields[DATA:]
    if kind == STRING:
        return text_data(line.field(DATA))
    if kind == STRING_LIST:
        kept = list(filter(None, old.data.decode("utf-16-le", "replace").split("\0")))
        return list_data(without_repeats(kept + fields) if flags & APPEND else fields)
    if kind == BINARY:
        return bytes_of(line, list(filter(None, fields)))
    if kind == BOOLEAN:
        return b"\xff" if line.number(DATA) else b"\0"
    if kind != UINT32:
        raise line.error(f"an INF cannot give a property the type {line.field(TYPE) or 0}")
    number, before = line.number(DATA), int.from_bytes(old.data, "little")
    number = number | before if flags & OR else number & before if flags & AND else number
    return number.to_bytes(4, "little")


def take(key: Key, line: Entry) -> None:
    """@key is the device's instance key.  A container's properties are only for Windows' shell."""
    if line.field(CATEGORY).lower().startswith("container"):
        return
    subkey, kind = place_and_type(line)
    old = key.get("", subkey)
    data = data_of(line, kind, old if old and old.type == kind else Value(subkey, ""))
    if not line.number(FLAGS) & (NO_CLOBBER if old else OVERWRITE_ONLY):
        key.set(Value(subkey, "", kind, data))
