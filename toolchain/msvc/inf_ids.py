# SPDX-License-Identifier: GPL-2.0 OR MIT
"""What a device's ID in an INF stands for here."""

import re
from typing import Optional

HEX = "[0-9A-F]"
VENDOR, DEVICE, CLASS = f"VEN_{HEX}{{4}}", f"DEV_{HEX}{{4}}", f"CC_{HEX}{{4}}(?:{HEX}{{2}})?"
# Windows matches whole strings, so no other combination ever meets a device.
PCI_ID = re.compile(
    rf"PCI\\(?:{VENDOR}(?:&{DEVICE}(?:&SUBSYS_{HEX}{{8}})?(?:&REV_{HEX}{{2}})?)?"
    rf"|{VENDOR}&(?:{DEVICE}&)?{CLASS}|{CLASS}(?:&DT_{HEX}{{4}})?)",
    re.I | re.A,
)
# A device of these buses is hardware that the driver would not find behind a root device.
OTHER_BUS = re.compile(
    r"\*|(ACPI|USB\w*|HID|HDAUDIO|SCSI|IDE|SD|BTH\w*|1394|AVC|61883|PCMCIA|ISAPNP|MF|VMBUS|SERENUM"
    r"|LPTENUM|MONITOR|DISPLAY|STORAGE|PCI\w*|XEN\w*|SOUNDWIRE)\\",
    re.I,
)


def is_pci(name: str) -> bool:
    return name.upper().startswith("PCI\\")


def is_root(name: str) -> bool:
    return name.upper().startswith("ROOT\\")


def is_software(name: str) -> bool:
    return not OTHER_BUS.match(name)


def pci_match(name: str) -> Optional[dict[str, int]]:
    """The members of Linux's struct pci_device_id that the ID fixes.  It has no revision."""
    if not PCI_ID.fullmatch(name):
        return None
    parts = dict(part.split("_") for part in name.upper()[4:].split("&"))
    members = {
        "vendor": parts.get("VEN"),
        "device": parts.get("DEV"),
        "subvendor": parts.get("SUBSYS", "")[4:],
        "subdevice": parts.get("SUBSYS", "")[:4],
    }
    if "CC" in parts:
        members["class"] = parts["CC"].ljust(6, "0")
        members["class_mask"] = ("F" * len(parts["CC"])).ljust(6, "0")
    return {member: int(digits, 16) for member, digits in members.items() if digits}
