# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Choosing among a project's configurations, whose names often hold a version of Windows."""

import re

from .tools import error

# From the oldest to the newest, with the NTDDI_VERSION of each.
WINDOWS = {
    r"2k(?!3)|2000": 0x05000000,
    r"xp": 0x05010000,
    r"2k3|2003|wnet": 0x05020000,
    r"vista|wlh|2008": 0x06000000,
    r"(?<![\d.])7": 0x06010000,
    r"(?<![\d.])8(?![\d.])": 0x06020000,
    r"8\.?1|v6\.3|blue": 0x06030000,
    r"(?<![\d.])10": 0x0A000000,
    r"(?<![\d.])11": 0x0A00000B,
}
SAME_KIND = {"release": "release|free|fre$", "debug": "debug|checked|chk"}
X64 = ("x64", "amd64")


def windows_version(name: str) -> int:
    """0 if the name tells none."""
    found = (version for pattern, version in WINDOWS.items() if re.search(pattern, name, re.I))
    return max(found, default=0)


def version_flags(version: int) -> list[str]:
    """For an NTDDI_VERSION, or the _WIN32_WINNT that is its upper half.  0 means the default."""
    version <<= 16 * (version <= 0xFFFF)
    if version in (0, 0x0A000000):
        return []
    return [f"-DNTDDI_VERSION={version:#010x}", f"-D_WIN32_WINNT={version >> 16:#06x}"]


def target_version(text: str) -> int:
    """Of an _NT_TARGET_VERSION, which is a number or names the kit's macro for one."""
    if re.fullmatch(r"(?i)0x[\da-f]+", text.strip()):
        return int(text, 16)
    return windows_version(text.replace("WS08", "2008").replace("WS03", "2003"))


def is_debug(name: str) -> bool:
    return bool(re.search(SAME_KIND["debug"], name, re.I))


def choose(path: str, offered: list[str], wanted: str) -> tuple[str, str]:
    """A configuration and a platform: of that very name, or else for the newest Windows."""
    pairs = [(name.partition("|")[0], name.partition("|")[2]) for name in offered]
    if not pairs:
        return wanted, "x64"
    usable = [pair for pair in pairs if pair[1].lower() in X64]
    if not usable:
        raise error(path, f"it has no configuration for x64; there are {', '.join(offered)}")
    wanted = wanted.partition("|")[0].lower()
    pattern = SAME_KIND.get(wanted, re.escape(wanted))
    fitting = [pair for pair in usable if re.search(pattern, pair[0], re.I)]
    if not fitting:
        raise error(path, f"no configuration is {wanted}; there are {', '.join(offered)}")
    return max(
        fitting,
        key=lambda pair: (pair[0].lower() == wanted, windows_version(pair[0]), -len(pair[0])),
    )
