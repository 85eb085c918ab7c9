# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Our KMDF, which the module's build leaves as one object.  kmdf.mk links it into a driver."""

import os
import re

from .sources import INCLUDE
from .tools import symbols

MINOR_VERSION = 33
OBJECT = INCLUDE.parent / "ntmm_kmdf.o"
# In the kernel's style, only a definition has a name and a bracket on a line that is not indented.
DEFINITION = re.compile(r"^(?:\w[\w *]*[ *])?(Wdf\w+)\(", re.M)


def is_object(path: str) -> bool:
    return os.path.basename(path) == OBJECT.name


def built_methods() -> set[str]:
    return symbols(str(OBJECT))[0] if OBJECT.exists() else set()


def written_methods() -> set[str]:
    """For when nothing need have been built.  What DKMS keeps for a kernel has only the object."""
    sources = (INCLUDE.parent / "wdf").rglob("*.c")
    found = {name for path in sources for name in DEFINITION.findall(path.read_text("latin-1"))}
    return found or built_methods()
