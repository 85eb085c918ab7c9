# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Writing a project as a Kbuild.  No text of the project's reaches make or a shell as it is."""

import glob
import os
import re
from pathlib import Path
from typing import Optional
from urllib.parse import quote

from .options import QUOTED
from .project import Project
from .tools import error

NAMEABLE = re.compile(r"[\w/.+@-]+", re.A)
PLAIN = "/.+@=,-"
WITH_PATH = re.compile(
    r"(-I|-include|--messages=|--mof=[\w.-]+=|--trace-settings=|--precompiled-by=)(/.*)",
    re.S | re.A,
)
# With "-y" after it, each of these is a variable of Kbuild's own.
KBUILDS_WORDS = set(
    """
    always asflags ccflags cppflags core drivers dtb extra hostprogs ldflags lib libs obj rustflags
    subdir targets userprogs
    """.split()
)
# These are built into nearly every kernel, or come with it.  The machine's own lists tell more.
LINUXS_NAMES = set(
    """
    acpi battery cdrom configfs fat floppy fuse hid i8042 keyboard loop mousedev ntfs ntfs3 null_blk
    nvme parport processor random thermal tpm usbcore usbhid vfat video virtio vt xen
    """.split()
)


def linux_has(module: str) -> bool:
    lists = glob.glob("/lib/modules/*/modules.order") + glob.glob("/lib/modules/*/modules.builtin")
    named = re.compile(rf"/{module.replace('_', '[-_]')}\.ko$", re.M)
    # What is built in and has parameters is in sysfs, but has no "initstate".
    sysfs = Path("/sys/module", module)
    return (
        module in LINUXS_NAMES
        or (sysfs.exists() and not (sysfs / "initstate").exists())
        or any(named.search(Path(path).read_text("latin-1")) for path in lists)
    )


def module_name(project: Project, folder: str) -> str:
    name = re.sub(r"[^a-z0-9_]", "_", (project.name or os.path.basename(folder)).lower())[:48]
    if name in KBUILDS_WORDS or linux_has(name):
        owner = "Kbuild" if name in KBUILDS_WORDS else "Linux"
        project.note(f"{owner} has the name {name} already, so the module is {name}_driver")
        return f"{name}_driver"
    return name


def spell(flag: str, folder: str) -> str:
    match = WITH_PATH.fullmatch(flag)
    start, text = (f"{match[1]}$(src)/", os.path.relpath(match[2], folder)) if match else ("", flag)
    escaped = quote(text, PLAIN, errors="surrogateescape")
    return (QUOTED * (escaped != text) + start + escaped).removesuffix("/." if match else "")


class Objects:
    """Each source file's object, with its flags.  Two projects may compile one file differently."""

    def __init__(self, folder: str):
        self.folder = folder
        self.flags: dict[str, list[str]] = {}
        self.sources: dict[str, str] = {}

    def add(self, project: Project) -> list[str]:
        names = []
        for path in project.files:
            source = os.path.relpath(path, self.folder)
            if not NAMEABLE.fullmatch(source) or source.startswith("-"):
                why = f"Kbuild cannot name the file {source!r}: rename it to letters, digits and _"
                raise error(project.path, why)
            stem = os.path.splitext(os.path.basename(source) if source[:3] == "../" else source)[0]
            names.append(f"{stem}.o")
            while names[-1] in self.flags:
                stem += "_"
                names[-1] = f"{stem}.o"
            self.flags[names[-1]] = project.flags(path)
            # ntmm.mk finds a source by its object's name, where only one file has that.
            siblings = glob.glob(f"{glob.escape(os.path.join(self.folder, stem))}.[cC]*")
            if siblings != [path] or not re.search(r"(?i)\.(c|cpp|cc|cxx)$", path):
                self.sources[names[-1]] = source
            self.note_outside(project, [path, *self.flags[names[-1]]])
        return names

    def note_outside(self, project: Project, words: list[str]) -> None:
        for word in words:
            match = WITH_PATH.fullmatch(word)
            path = match[2] if match else word
            if path.startswith("/") and not f"{path}/".startswith(f"{self.folder}/"):
                outside = path if os.path.isdir(path) else os.path.dirname(path)
                project.note(
                    f"it uses {os.path.relpath(outside, self.folder)}, which is outside DIR "
                    "and which DKMS would not copy"
                )


def text(
    driver: Project, libraries: list[Project], module: str, folder: str, licence: Optional[str]
) -> str:
    if not re.fullmatch(r"[\w /.+-]*", licence or "", re.A):
        raise error("new-driver", f"{licence!r} is no licence's name")
    objects = Objects(folder)
    own = objects.add(driver)
    members = [name for library in libraries for name in objects.add(library)]
    inf = os.path.relpath(driver.inf, folder) if driver.inf else ""
    objects.note_outside(driver, [driver.inf])
    common = os.path.commonprefix(list(objects.flags.values()))

    def flags(words: list[str]) -> str:
        return " ".join(spell(word, folder) for word in words)

    variables = {
        "obj-m": f"{module}.o",
        "ntmm-msvc-y": " \\\n\t".join(own),
        f"{module}-y": "$(ntmm-msvc-y)",
        "ntmm-library-y": " \\\n\t".join(members),
        "ntmm-driver-entry": module,
        "ntmm-inf": quote(inf, PLAIN, errors="surrogateescape"),
        "ntmm-license": licence or "GPL",
        "ntmm-flags": flags(list(common)),
        **{f"ntmm-flags-{name}": flags(own[len(common) :]) for name, own in objects.flags.items()},
        **{f"ntmm-source-{name}": source for name, source in objects.sources.items()},
    }
    lines = [f"{name} := {value}" for name, value in variables.items() if value]
    ending = ["", "NTMM_DIR ?= /usr/lib/ntmm_compat", "include $(NTMM_DIR)/ntmm.mk", ""]
    return "\n".join([*lines, *ending])
