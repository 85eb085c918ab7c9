# SPDX-License-Identifier: GPL-2.0 OR MIT
"""What installing an INF would give one driver: its service, its devices, and their keys."""

import re
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath
from typing import Optional

from . import inf_ids, inf_keys, inf_properties
from .inf import DIRECTORIES, Entry, Reader, directives, printable
from .inf_keys import Key, Value
from .inf_properties import GUID
from .inf_sections import Install, Sections
from .tools import error

IS_FUNCTION_DRIVER = 2
KERNEL_SERVICE_TYPES = (1, 2)
SERVICE_NAME = re.compile(r"(?:(?![/\\])[ -~]){1,55}")
SERVICE_KEY = re.compile(r"(?is)System\\CurrentControlSet\\Services\\([^\\]+)\\?(.*)")
REFERENCE_STRING = re.compile(r"[^/\\]{0,254}")
ROOTS = ("HKR", "HKLM", "HKCR", "HKCU", "HKU")
# The entries of a service's section, and the values of its key that they become.
SERVICE_NUMBERS = {"ServiceType": "Type", "StartType": "Start", "ErrorControl": "ErrorControl"}
SERVICE_TEXTS = {
    "DisplayName": "DisplayName",
    "Description": "Description",
    "LoadOrderGroup": "Group",
}
# A device has these values of its class, unless it has its own.
CLASS_DEFAULTS = ("Security", "Exclusive", "DeviceType", "DeviceCharacteristics")
# A running driver could notice that these were not carried out.
NOT_CARRIED_OUT = ("BitReg", "Ini2Reg")
SIDES = ("Upper", "Lower")


@dataclass
class Service:
    """An AddService line."""

    line: Entry
    name: str
    is_function: bool
    section: Install

    def binary(self) -> str:
        return self.section.inf.value(self.section.name, "ServiceBinary")

    def is_driver(self) -> bool:
        kinds = directives(self.section.inf.section(self.section.name) or [], "ServiceType")
        return not kinds or kinds[0].number(0) in KERNEL_SERVICE_TYPES


@dataclass
class Model:
    id: str
    description: str
    manufacturer: str
    hardware: Key
    software: Key
    instance: Key


@dataclass
class Package:
    service: str
    class_name: str
    class_guid: str
    service_key: Key = field(default_factory=Key)
    models: list[Model] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def as_module(name: str) -> str:
    return re.sub(r"[^a-z0-9_]", "_", name.lower()).removesuffix("_driver")


class Installer:
    def __init__(self, path: str, reader: Reader):
        self.sections = Sections(path, reader)
        self.inf = self.sections.main
        self.lines = [
            (maker, line, self.install_of(line)) for maker, line in self.sections.model_lines()
        ]
        self.default = self.sections.install("DefaultInstall")
        installs = [*(install for _, _, install in self.lines), *filter(None, [self.default])]
        self.services = {install.name.lower(): self.services_of(install) for install in installs}
        self.package = Package("", self.inf.value("Version", "Class"), self.class_guid())
        self.keys: dict[str, tuple[Key, Key, Key]] = {}  # by the install section

    def class_guid(self) -> str:
        for line in directives(self.inf.section("Version") or [], "ClassGuid"):
            if line.field(0) and not GUID.fullmatch(line.field(0)):
                raise line.error(f'"{line.field(0)}" is no GUID in braces')
        return self.inf.value("Version", "ClassGuid").lower()

    def install_of(self, line: Entry) -> Install:
        if len(line.fields) < 2:
            raise line.error("a model's line should be: description = install section, ID")
        install = self.sections.install(line.field(0))
        if not install:
            raise line.error(f"there is no install section [{line.field(0)}] for x64")
        return install

    def services_of(self, install: Install) -> list[Service]:
        services = []
        for inf, line in self.sections.lines(install, ".Services", "AddService"):
            # With no name, the line says that the device needs no driver.
            if not line.field(0):
                continue
            if inf.section(line.field(2)) is None:
                raise line.error(f"there is no section [{line.field(2)}] for this service")
            is_function = bool(line.number(1) & IS_FUNCTION_DRIVER)
            services.append(Service(line, line.field(0), is_function, Install(inf, line.field(2))))
        return services

    def drivers(self) -> list[Service]:
        return [s for services in self.services.values() for s in services if s.is_driver()]

    def drivers_called(self, module: str) -> list[Service]:
        """By their files, or else by their own names."""
        wanted, drivers = as_module(module), self.drivers()
        return [s for s in drivers if as_module(PureWindowsPath(s.binary()).stem) == wanted] or [
            s for s in drivers if as_module(s.name) == wanted
        ]

    def choose_service(self, module: str, asked: str) -> list[Service]:
        """The lines that add the module's service."""
        drivers = self.drivers()
        if not drivers:
            causes = "".join(f"{warning}\n" for warning in self.sections.warnings.values())
            raise error(f"{causes}{self.inf.path}:1", "it adds no kernel driver's service for x64")
        named = [service for service in drivers if service.name.lower() == asked.lower()]
        chosen = named if asked else self.drivers_called(module) or drivers
        if len({service.name.lower() for service in chosen}) != 1:
            names = ", ".join(inf_keys.without_repeats([service.name for service in drivers]))
            raise drivers[0].line.error(f"name one of its services in ntmm-service: {names}")
        if not SERVICE_NAME.fullmatch(chosen[0].name):
            raise chosen[0].line.error("a service's name takes 55 ASCII characters, and no slash")
        return chosen

    def place_of(self, line: Entry, relative: Optional[Key]) -> Optional[tuple[Key, str]]:
        """The key and the subkey that a line of AddReg or DelReg is about, if they are kept."""
        root, subkey = line.field(inf_keys.ROOT).upper(), inf_keys.subkey_of(line)
        if line.key or root not in ROOTS:
            raise line.error(f'a registry line starts with HKR or HKLM, not "{line.key or root}"')
        if root == "HKR" and relative:
            return relative, subkey
        match = SERVICE_KEY.fullmatch(subkey)
        if root == "HKLM" and match and match[1].lower() == self.package.service.lower():
            return self.package.service_key, match[2]
        # The other roots are for programs.
        if root in ("HKR", "HKLM"):
            self.sections.warn(line, f"{root}\\{subkey} is left out: it is no key of this driver's")
        return None

    def fill(self, key: Optional[Key], install: Install, ending: str = "") -> None:
        for directive, take in (("DelReg", Key.take_deletion), ("AddReg", Key.take_addition)):
            for inf, naming in self.sections.lines(install, ending, directive):
                for line in self.sections.named_by(inf, naming):
                    if place := self.place_of(line, key):
                        take(place[0], line, place[1])
        for directive in NOT_CARRIED_OUT:
            for _, line in self.sections.lines(install, ending, directive):
                self.sections.warn(line, f"{directive} is not carried out")

    def fill_service_key(self, service: Service) -> None:
        key = self.package.service_key
        section = service.section.inf.section(service.section.name) or []
        for entry, name in SERVICE_NUMBERS.items():
            for line in directives(section, entry)[:1]:
                key.set(Value("", name, inf_keys.REG_DWORD, line.number(0).to_bytes(4, "little")))
        for entry, name in SERVICE_TEXTS.items():
            for line in directives(section, entry)[:1]:
                key.set(Value("", name, inf_keys.REG_SZ, inf_keys.text_data(line.field(0))))
        if image := service.binary().replace(DIRECTORIES["10"], "\\SystemRoot"):
            key.set(Value("", "ImagePath", inf_keys.REG_EXPAND_SZ, inf_keys.text_data(image)))
        self.fill(key, service.section)

    def declared_filters(self, install: Install, hardware: Key) -> list[tuple[str, str, str]]:
        """The side, the level and the service of each AddFilter line."""
        filters = []
        for inf, line in self.sections.lines(install, ".Filters", "AddFilter"):
            level = inf.value(line.field(2), "FilterLevel").lower()
            position = inf.value(line.field(2), "FilterPosition").title()
            if not level and position not in SIDES:
                raise line.error(f"[{line.field(2)}] needs a FilterLevel or a FilterPosition")
            for side in SIDES:
                levels = map(str.lower, hardware.strings(f"{side}FilterLevels"))
                if level in levels if level else side == position:
                    filters.append((side, level, line.field(0)))
                    break
            else:
                self.sections.warn(line, f'this filter is left out: no level is called "{level}"')
        return filters

    def order_filters(self, install: Install, hardware: Key, of_class: Key) -> None:
        """From the bottom up: the device's own by their levels, and then those of its class."""
        declared = self.declared_filters(install, hardware)
        for side in SIDES:
            name = f"{side}Filters"
            levels = [level.lower() for level in hardware.strings(f"{side}FilterLevels")]
            usual = "".join(hardware.strings(f"{side}FilterDefaultLevel")).lower()
            ranks = {level: rank for rank, level in enumerate(levels)}
            own = [("", service) for service in hardware.strings(name)]
            own += [(level, service) for where, level, service in declared if where == side]
            own.sort(key=lambda pair: ranks.get(pair[0] or usual, len(levels)))
            services = [service for _, service in own] + of_class.strings(name)
            if services:
                hardware.set_list(name, inf_keys.without_repeats(services))

    def device_keys(self, install: Install) -> tuple[Key, Key, Key]:
        if install.name.lower() not in self.keys:
            hardware, software, instance, of_class = Key(), Key(), Key(), Key()
            if class_install := self.sections.install("ClassInstall32"):
                self.fill(of_class, class_install)
            self.fill(software, install)
            self.fill(hardware, install, ".HW")
            for value in filter(None, map(of_class.get, CLASS_DEFAULTS)):
                hardware.set(hardware.get(value.name or "") or value)
            self.order_filters(install, hardware, of_class)
            self.add_properties(install, instance, hardware)
            self.add_interface_keys(install, instance)
            self.keys[install.name.lower()] = hardware, software, instance
        return self.keys[install.name.lower()]

    def add_properties(self, install: Install, instance: Key, hardware: Key) -> None:
        for inf, naming in self.sections.lines(install, "", "AddProperty"):
            for line in self.sections.named_by(inf, naming):
                inf_properties.take(instance, line)
        # The module has this one in the hardware key, where the user can override it.
        name = instance.get("", inf_properties.FRIENDLY_NAME)
        if name and name.type == inf_properties.STRING:
            hardware.set(Value("", "FriendlyName", inf_keys.REG_SZ, name.data))
            instance.delete(name.subkey, "")

    def add_interface_keys(self, install: Install, instance: Key) -> None:
        """Each goes where key_of() in nt/pnp/interface.c looks for it."""
        for inf, line in self.sections.lines(install, ".Interfaces", "AddInterface"):
            guid, reference, own = line.field(0), line.field(1), Key()
            if not GUID.fullmatch(guid):
                raise line.error(f'"{guid}" is no GUID in braces')
            if not REFERENCE_STRING.fullmatch(reference):
                raise line.error("a reference string takes 254 characters, and no slash")
            if not line.field(2):
                continue
            if inf.section(line.field(2)) is None:
                self.sections.warn(line, f"there is no section [{line.field(2)}]")
            section = Install(inf, line.field(2))
            self.fill(own, section)
            for _, naming in self.sections.lines(section, "", "AddProperty"):
                self.sections.warn(naming, "an interface's properties are left out")
            place = f"Interfaces\\{guid.lower()}\\#{reference}\\Device Parameters"
            for value in own.values.values():
                instance.set(replace(value, subkey=f"{place}\\{value.subkey}".rstrip("\\")))

    def has_foreign_driver(self, install: Install) -> bool:
        """A filter's INF leaves the function driver to another file."""
        is_extension = self.package.class_name.lower() == "extension"
        section = install.inf.section(f"{install.name}.Services") or []
        return is_extension or bool(directives(section, "Needs"))

    def offered_models(self) -> list[tuple[Entry, Model]]:
        """One for each ID that has the service as its function driver.  An ID's first line wins."""
        offered: dict[str, tuple[Entry, Model]] = {}
        for maker, line, install in self.lines:
            services = self.services[install.name.lower()]
            function = next((service.name for service in services if service.is_function), "")
            own = [s for s in services if s.name.lower() == self.package.service.lower()]
            if own and not function and not self.has_foreign_driver(install):
                text = "no service has the flag 2 of a function driver, so it gets no device"
                self.sections.warn(own[0].line, text)
            if function.lower() == self.package.service.lower():
                for name in filter(None, line.fields[1:]):
                    model = Model(name, line.key, maker, *self.device_keys(install))
                    offered.setdefault(name.upper(), (line, model))
        return list(offered.values())

    def pci_models(self, offered: list[tuple[Entry, Model]]) -> list[Model]:
        pci = [(line, model) for line, model in offered if inf_ids.is_pci(model.id)]
        readable = [model for _, model in pci if inf_ids.pci_match(model.id)]
        for line, model in pci:
            if not inf_ids.pci_match(model.id):
                text = f"no PCI device has an ID of the form {model.id}"
                if not readable:
                    raise line.error(f"{text}; ntmm-inf-replace can fill in a template")
                self.sections.warn(line, f"{text}, so it is left out")
        return readable

    def root_models(self, offered: list[tuple[Entry, Model]], asked: list[str]) -> list[Model]:
        """Those that the user asks for; or one for each line that names a root device."""
        others = {m.id.upper(): m for _, m in offered if not inf_ids.is_pci(m.id)}
        if asked == ["none"]:
            return []
        for name in asked:
            if name.upper() not in others:
                known = ", ".join(model.id for model in others.values()) or "none"
                raise error("ntmm-root-devices", printable(f"{name} is not among its IDs: {known}"))
        if asked:
            return [others[name.upper()] for name in asked]
        by_line: dict[str, Model] = {}
        for line, model in offered:
            if inf_ids.is_root(model.id):
                by_line.setdefault(line.where, model)
        if by_line or len(others) < len(offered):
            return list(by_line.values())
        # On Windows, an installer or a bus driver of the author's would make such a device.
        return [model for model in others.values() if inf_ids.is_software(model.id)][:1]

    def install(self, module: str, service: str, root_devices: list[str]) -> Package:
        package, services = self.package, self.choose_service(module, service)
        package.service = services[0].name
        for added in {(s.section.inf.path, s.section.name.lower()): s for s in services}.values():
            self.fill_service_key(added)
        if self.default and not self.lines:
            self.fill(None, self.default)
        offered = self.offered_models()
        package.models = self.pci_models(offered) + self.root_models(offered, root_devices)
        if offered and not package.models and not root_devices:
            line, model = offered[0]
            self.sections.warn(line, f"{model.id} is not on PCI, so the driver gets no device")
        package.warnings = list(self.sections.warnings.values())
        return package
