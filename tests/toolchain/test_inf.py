# SPDX-License-Identifier: GPL-2.0
"""Reading INF files as Windows does, and what a driver gets from them."""

import codecs
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from msvc import inf, inf_ids, inf_search, inf_tables, kbuild, solution
from msvc.inf_package import Installer
from msvc.tools import BuildError

CARD = r"PCI\VEN_1234&DEV_11E8"
INF = r"""[Version]
Signature = "$WINDOWS NT$"
Class = Sample
ClassGuid = {78A1C341-4539-11d3-B88D-00C04FAD5171}
[Manufacturer]
%Maker% = Models, NT$ARCH$
[Models.NT$ARCH$]
%Card% = Install, PCI\VEN_1234&DEV_11E8
[Install.NT]
AddReg = Software
[Install.NT.HW]
AddReg = Hardware
[Install.NT.Services]
AddService = Card, %FUNCTION%, Service
[Service]
ServiceType = 1
ServiceBinary = %12%\drv.sys
AddReg = Parameters
[Software]
HKR,,Where,,software
[Parameters]
HKR,Parameters,Depth,%DWORD%,16
[Strings]
Maker = "Müller, Inc."
Card = "A card"
FUNCTION = 0x00000002
DWORD = 0x10001
[Hardware]
"""
NEXT_LINE = INF.count("\n") + 1
FILTER = r"""[Install.NT.Services]
AddService = Sieve,, SieveService
[SieveService]
ServiceBinary = %12%\sieve.sys
"""


def wide(text):
    return text.encode("utf-16-le")


def with_models(lines):
    return INF.replace(f"%Card% = Install, {CARD}", lines)


class Files(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.top = os.path.realpath(directory.name)

    def write(self, name, content):
        path = Path(self.top, name)
        path.parent.mkdir(exist_ok=True, parents=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    def package(self, content, module="drv", service="", roots=(), **reading):
        installer = Installer(self.write("a.inf", content), inf.Reader(**reading))
        return installer.install(module, service, list(roots))

    def ids(self, content, **options):
        return [model.id for model in self.package(content, **options).models]

    def hardware(self, lines):
        key = self.package(INF + lines).models[0].hardware
        return {(v.subkey, v.name): (v.type, v.data) for v in key.values.values()}

    def refused(self, content, line, message, **options):
        with self.assertRaisesRegex(BuildError, rf"a\.inf:{line}: error: .*{message}"):
            self.package(content, **options)


class Syntax(Files):
    def fields(self, text):
        return [(e.key, e.fields) for e in inf.parse("a", f"[s]\n{text}").section("S")]

    def test_an_inf_means_the_same_however_it_is_saved(self):
        expected = inf_tables.header(self.package(INF))
        self.assertEqual(self.package(INF).models[0].manufacturer, "Müller, Inc.")
        names = r"\[.*\]|%\w+%|^\w+ =|= (Install|Models|Software|Hardware)|HKR|\$ARCH\$"
        ways = {
            "UTF-16": INF.encode("utf-16"),
            "UTF-16 with no mark": wide(INF),
            "big-endian": codecs.BOM_UTF16_BE + INF.encode("utf-16-be"),
            "a UTF-8 mark": INF.encode("utf-8-sig"),
            "a code page": INF.encode("cp1252"),
            "joined files": INF.replace("[Strings]", "\ufeff[Strings]"),
            "CRLF": INF.replace("\n", "\r\n"),
            "CR": INF.replace("\n", "\r"),
            "Ctrl-Z": INF + "\x1a[rubbish",
            "padding": INF + "\0\0",
            "no last line end": INF.rstrip(),
            "a title": f"My driver\n\n{INF}",
            "other case": re.sub(names, lambda match: match[0].swapcase(), INF, flags=re.M),
            "spaces": re.sub(r"(?m)^|$", " \t\xa0", INF),
            "comments": INF.replace("\n", ' ; 5%, "a\\\n;[b]\n'),
            "continued lines": re.sub(r"(?m)^([^\"\n]*?,)", r"\1 \\ ; more\n\t", INF),
        }
        for way, content in ways.items():
            with self.subTest(way):
                self.assertEqual(inf_tables.header(self.package(content)), expected)

    def test_a_code_page_can_be_named(self):
        content = INF.replace("Müller", "Мюллер").encode("cp1251")
        package = self.package(content, codepage="1251")
        self.assertEqual(package.models[0].manufacturer, "Мюллер, Inc.")
        self.assertEqual(package.warnings, [])
        self.assertRegex("".join(self.package(content).warnings), ":24: .*ntmm-codepage")

    def test_fields_are_split_trimmed_and_unquoted(self):
        for text, expected in {
            'k = a b , " c,; " ,, "d""e"f': ("k", ["a b", " c,; ", "", 'd"ef']),
            "a,b=c": ("", ["a", "b=c"]),
            '"k=1" = x=y': ("k=1", ["x=y"]),
            'k = "open ; end': ("k", ["open ; end"]),
            'k = "dir\\"\\\n, file': ("k", ["dir\\", "file"]),
            "k = dir\\\\\n,file": ("k", ["dir", "file"]),
            "k = a,\\": ("k", ["a", ""]),
        }.items():
            with self.subTest(text):
                self.assertEqual(self.fields(text), [expected])

    def test_strings_are_filled_in_once(self):
        strings = "\n[strings]\nA = %b%, 5%%\nb = no\na = late\nc;d = x\n[Strings.0407]\nb = nein"
        self.assertEqual(
            self.fields(f'%a%, "%B%", %%b%%, %none%, 7%, %11%{strings}')[0][1],
            ["%b%, 5%", "no", "%b%", "%none%", "7%", "C:\\Windows\\System32"],
        )
        self.assertEqual(self.fields("%a%\n[Strings]\na=x\n[Strings.0409]\na=y")[0][1], ["y"])

    def test_errors_have_their_line(self):
        for text, message in {
            "[Open": "closing bracket",
            "HKR,,A,0x10001,ten": '"ten" is no number',
            "HKR,,A,%WORD%,1": r"\[Strings\] does not define",
            "HKR,,A,\\\n0x10001,0x100000000": "does not fit in 32 bits",
            "HKR,,A,0x10001,1,2": "one number or 4 bytes",
            "HKR,,A,1,100": "no byte",
            "HKR,,A,0x40000,1": "name no type",
            "HKEY,,A": "starts with HKR",
            "HKR,,A,,a\0b": "null character",
            f"HKR,{'k' * 256}": "more than 255",
            f"HKR,,A,,{'%Card%' * 700}": "more than 4095",
        }.items():
            with self.subTest(text[:30]):
                self.refused(INF + text, NEXT_LINE, message)
        self.refused("int main;", 1, "no INF file")
        self.refused(INF.replace("{78A1", "{"), 4, "no GUID")
        self.refused(INF.replace(", NT$ARCH$", ", NT@CPU@"), 6, "no platform")
        self.refused(with_models("%Card% = Absent, Root\\A"), 8, "no install section")
        self.refused(with_models("TOKEN"), 8, "description = install section")
        self.refused(INF.replace("[Service]", "[Other]"), 14, r"no section \[Service\]")
        self.refused(INF.replace("AddService = Card", "AddService = a/b"), 14, "no slash")


class Devices(Files):
    def test_ids_become_matches(self):
        for name, match in {
            r"pci\ven_10b5&dev_9601": {"vendor": 0x10B5, "device": 0x9601},
            r"PCI\VEN_0001&DEV_0002&SUBSYS_00030004&REV_05": dict(
                vendor=1, device=2, subdevice=3, subvendor=4
            ),
            r"PCI\CC_0C03": {"class": 0x0C0300, "class_mask": 0xFFFF00},
            r"PCI\VEN_0001&CC_0C0330": {"vendor": 1, "class": 0x0C0330, "class_mask": 0xFFFFFF},
            r"PCI\VEN_123": None,
            r"PCI\DEV_1234": None,
        }.items():
            self.assertEqual(inf_ids.pci_match(name), match)

    def test_the_newest_models_that_windows_meets_are_used(self):
        def chosen(*decorations):
            text = INF.replace(", NT$ARCH$", "".join(f", {d}" for d in decorations))
            text = text.replace("[Models.NT$ARCH$]", "[Models]")
            text += "".join(f"[Models.{d}]\nd = Install, Root\\{d}\n" for d in decorations)
            return self.ids(text)[0].removeprefix("Root\\")

        self.assertEqual(chosen("NTx86.10.0", "NTamd64", "NTarm64", "NT.6.1"), "NTamd64")
        self.assertEqual(chosen("NTamd64.6.3", "NTamd64.10.0", "NTamd64.6.1"), "NTamd64.10.0")
        builds = [f"NTamd64.10.0...{build}" for build in (16299, 22000, 99999)]
        self.assertEqual(chosen(*builds), builds[1])
        self.assertEqual(chosen(builds[2]), builds[2])
        self.assertEqual(chosen("NTamd64.10.0.0x3", "NTamd64.6.1"), "NTamd64.6.1")
        self.assertEqual(chosen("NTx86"), CARD)

    def test_the_install_section_for_x64_comes_first(self):
        text = INF + "[Install.NTamd64]\n[Install.NTamd64.Services]\nAddService=Wide,2,Service"
        package = self.package(text)
        self.assertEqual((package.service, package.models[0].software.values), ("Wide", {}))

    def test_a_template_id_is_left_out_or_filled_in(self):
        template = f"{CARD}&SUBSYS_1100@OEM@"
        package = self.package(with_models(f"d = Install, {template}, {CARD}"))
        self.assertEqual([model.id for model in package.models], [CARD])
        self.assertRegex(package.warnings[0], ":8: warning: .*@OEM@")
        alone = with_models(f"d = Install, {template}")
        self.refused(alone, 8, "ntmm-inf-replace")
        filled = self.ids(alone, replacements=inf_tables.replacements("@OEM@=1AF4"))
        self.assertEqual(filled, [f"{CARD}&SUBSYS_11001AF4"])

    def test_root_devices(self):
        text = with_models(
            "a = Install, Root\\A, Root\\Old\nb = Install, root\\B\nc = Install, Soft"
        )
        self.assertEqual(self.ids(text), ["Root\\A", "root\\B"])
        self.assertEqual(self.ids(text, roots=["soft", "SOFT"]), ["Soft", "Soft"])
        self.assertEqual(self.ids(text, roots=["none"]), [])
        with self.assertRaisesRegex(BuildError, "Other is not among its IDs"):
            self.ids(text, roots=["Other"])
        self.assertEqual(self.ids(with_models("a = Install, ACPI\\A, Bus\\B, C")), ["Bus\\B"])
        self.assertEqual(self.ids(with_models(f"a = Install, {CARD}, Soft")), [CARD])
        package = self.package(with_models("a = Install, USB\\VID_1, *PNP0501"))
        self.assertEqual(package.models, [])
        self.assertIn("gets no device", package.warnings[0])

    def test_each_module_gets_its_own_service(self):
        self.assertEqual(self.package(INF, module="other").service, "Card")
        sieve = self.package(INF + FILTER, module="sieve")
        self.assertEqual((sieve.service, sieve.models), ("Sieve", []))
        self.assertEqual(self.ids(INF + FILTER), [CARD])
        self.refused(INF + FILTER, 14, "ntmm-service: Card, Sieve", module="other")
        self.assertEqual(self.package(INF + FILTER, service="SIEVE").service, "Sieve")

    def test_a_device_with_no_function_driver_gets_a_warning(self):
        text = INF.replace("%FUNCTION%", "0")
        self.assertRegex(self.package(text).warnings[0], r"a\.inf:14: warning: .*gets no device")
        self.assertEqual(self.package(INF + FILTER, module="sieve").warnings, [])
        self.assertEqual(self.package(text.replace("= Sample", "= Extension")).warnings, [])

    def test_a_driver_with_no_device_gets_its_service(self):
        text = INF.replace("[Manufacturer]", "[Unused]").replace("[Install.", "[DefaultInstall.")
        package = self.package(text)
        self.assertEqual((package.service, package.models), ("Card", []))
        self.assertEqual(package.service_key.get("Depth", "Parameters").data, b"\x10\0\0\0")

    def test_needed_sections_come_from_the_files_beside_it(self):
        base = "[Version]\n[Base]\nAddReg=R\n[R]\nHKR,,A,,%S%\nHKR,,B,,base\n[Strings]\nS=theirs"
        self.write("BASE.INX", base)
        needs = "HKR,,B,,own\n[Install.NT.HW]\nInclude=base.inf,pci.inf\nNeeds=Base,Cold"
        package = self.package(INF + needs)
        hardware = package.models[0].hardware
        self.assertEqual(hardware.strings("A") + hardware.strings("B"), ["theirs", "own"])
        self.assertRegex("".join(package.warnings), r"\[Cold\] is left out")


class Keys(Files):
    def test_each_section_fills_its_key(self):
        absolute = r"HKLM,SYSTEM\CurrentControlSet\Services\CARD\Parameters,More,,1"
        package = self.package(f"{INF}HKR,,Where,,hardware\n{absolute}\nHKLM,Software\\Else,A,,1")
        model, service = package.models[0], package.service_key
        self.assertEqual(model.hardware.strings("Where"), ["hardware"])
        self.assertEqual(model.software.strings("Where"), ["software"])
        self.assertEqual(service.get("Depth", "Parameters").data, b"\x10\0\0\0")
        self.assertEqual(service.strings("More", "Parameters"), ["1"])
        self.assertEqual(service.strings("ImagePath"), [r"\SystemRoot\System32\drivers\drv.sys"])
        self.assertRegex("".join(package.warnings), r"Software\\Else is left out")

    def test_values_have_their_types(self):
        for fields, expected in {
            ",": (1, wide("\0")),
            "0,12,13": (1, wide("12\0")),
            '0x20000,"%%Root%%"': (2, wide("%Root%\0")),
            "0x10000,a,,b": (7, wide("a\0b\0\0")),
            "65537,010": (4, b"\x0a\0\0\0"),
            "0x10001,-2,": (4, b"\xfe\xff\xff\xff"),
            "0x10001,10,00,0,ff": (4, b"\x10\0\0\xff"),
            "0xB0001,0x100000002": (11, b"\2\0\0\0\1\0\0\0"),
            "1,10,0xA": (3, b"\x10\x0a"),
            "0x20001": (0, b""),
            "0x380001,1": (0x38, b"\1"),
        }.items():
            with self.subTest(fields):
                self.assertEqual(self.hardware(f"HKR,,V,{fields}"), {("", "V"): expected})

    def test_flags_keep_append_and_delete(self):
        lines = r"""HKR,,Kept,,first
            HKR,,KEPT,2,second
            HKR,,Absent,0x20,never
            HKR,,List,0x10000,a
            HKR,,List,0x10008,A,b
            HKR,,Gone,,x
            HKR,,gone,4
            HKR,Tree\Leaf,A,,x
            HKR,Trees\,Ignored,0x10,x
            HKR,tree,,4"""
        expected = {
            ("", "Kept"): (1, wide("first\0")),
            ("", "List"): (7, wide("a\0b\0\0")),
            ("Trees", None): (0, b""),
        }
        self.assertEqual(self.hardware(lines), expected)

    def test_a_device_has_its_class_s_settings_and_its_filters_in_order(self):
        lines = """HKR,,UpperFilters,,old
            HKR,,UpperFilterLevels,0x10000,Low,Middle,High
            HKR,,UpperFilterDefaultLevel,,Middle
            HKR,,Exclusive,0x10001,0
            [Install.NT.Filters]
            AddFilter = top,,Top
            AddFilter = bottom,,Bottom
            AddFilter = under,,Under
            [Top]\nFilterLevel = high\n[Bottom]\nFilterLevel = Low\n[Under]\nFilterPosition = lower
            [ClassInstall32]\nAddReg = Class\n[Class]
            HKR,,UpperFilters,0x10000,all
            HKR,,Exclusive,0x10001,1
            HKR,,Security,,D:P
            HKR,,Icon,,-5"""
        package = self.package(INF + lines)
        hardware = package.models[0].hardware
        self.assertEqual(hardware.strings("UpperFilters"), ["bottom", "old", "top", "all"])
        self.assertEqual(hardware.strings("LowerFilters"), ["under"])
        self.assertEqual(hardware.get("Exclusive").data, bytes(4))
        self.assertEqual((hardware.strings("Security"), hardware.get("Icon")), (["D:P"], None))
        self.assertIn('SOFTDEP("pre: ntmm-service:under")', inf_tables.header(package))

    def test_properties_have_their_types_and_flags(self):
        own = "{C22189E4-8bf3-4e6d-8467-8dc6d95e2a7e}"
        start = f"{INF}[Install.NT]\nAddProperty=P\n[P]\n"
        lines = f"""DeviceModel,,,,"A model"
            ContainerCategories,,,,Other
            {{a45c254e-df1c-4efd-8020-67d146a850e0}},14,18,,Friend
            {own},2,7,,0x0f\n{own},2,7,8,0x30\n{own},2,7,0x10,0x1e\n{own},2,7,1,99
            {own},3,8210,,a\n{own},3,8210,4,A,b
            {own},4,0x11,,1\n{own},0x1a,0x1003,,1,ff\n{own},6,18,2,never"""
        model = self.package(start + lines).models[0]
        place = f"Properties\\{own.lower()}\\%s\\0000"
        expected = {
            r"Properties\{cf73bb51-3abf-44a2-85e0-9a3dc7a12132}\0002\0000": (18, wide("A model\0")),
            place % "0002": (7, b"\x1e\0\0\0"),
            place % "0003": (8210, wide("a\0b\0\0")),
            place % "0004": (0x11, b"\xff"),
            place % "001A": (0x1003, b"\1\xff"),
        }
        values = model.instance.values.values()
        self.assertEqual({v.subkey: (v.type, v.data) for v in values}, expected)
        self.assertEqual(model.hardware.strings("FriendlyName"), ["Friend"])
        self.refused(start + "Colour,,,,red", NEXT_LINE + 3, "neither the name")
        self.refused(start + f"{own},1,7,,0", NEXT_LINE + 3, "at least 2")
        self.refused(start + f"{own},2,13,,0", NEXT_LINE + 3, "the type 13")

    def test_an_interface_has_a_key(self):
        guid = "{c22189e4-8bf3-4e6d-8467-8dc6d95e2a7e}"
        start = f"{INF}[Install.NT.Interfaces]\nAddInterface="
        rest = f"\nAddInterface={guid}\n[I]\nAddReg=R\n[R]\nHKR,,A,,x\nHKR,Sub,B,,y"
        package = self.package(f"{start}{guid},Wave,I{rest}")
        key, place = package.models[0].instance, rf"Interfaces\{guid}\#Wave\Device Parameters"
        self.assertEqual(key.strings("A", place) + key.strings("B", rf"{place}\Sub"), ["x", "y"])
        self.assertEqual(package.warnings, [])
        self.refused(f"{start}{guid},a/b", NEXT_LINE + 1, "no slash")
        self.refused(f"{start}wave", NEXT_LINE + 1, "no GUID")

    def test_its_text_stays_text_for_the_compiler(self):
        data = bytes(range(256)) + b'\0001??/"); */ \\'
        source = f"""const char s[] = {inf_tables.literal(data)};
            long write(int, const void *, unsigned long);
            int main(void) {{ return write(1, s, sizeof(s) - 1) < 0; }}"""
        command = ["cc", "-trigraphs", "-Werror", "-o", f"{self.top}/a", self.write("a.c", source)]
        subprocess.run(command, check=True)
        self.assertEqual(subprocess.check_output(f"{self.top}/a"), data)


class Search(Files):
    def line(self, items=""):
        """The ntmm-inf of the Kbuild for the project in sys/."""
        self.write("sys/a.c", "")
        self.write(
            "sys/drv.vcxproj",
            "<Project><PropertyGroup><ConfigurationType>Driver</ConfigurationType></PropertyGroup>"
            f'<ItemGroup><ClCompile Include="a.c"/>{items}</ItemGroup></Project>',
        )
        folder = f"{self.top}/sys"
        driver = solution.Solution(folder, "Release").driver()
        driver.inf = inf_search.find_inf(driver, folder, "drv")
        text = kbuild.text(driver, [], "drv", folder, None)
        return "".join(re.findall("ntmm-inf := (.*)", text))

    def test_the_inf_that_installs_the_driver_is_found(self):
        self.write("sys/autorun.inf", "[autorun]")
        self.assertEqual(self.line(), "")
        self.write("sys/other.inf", INF.replace("drv.sys", "other.sys"))
        self.assertEqual(self.line(), "other.inf")
        self.write("sys/broken.inf", INF + "[")
        self.assertEqual(self.line(), "")
        self.assertEqual(self.line('<Inf Include=".\\OTHER.inf"/>'), "other.inf")
        self.write("package.inf", INF)
        self.assertEqual(self.line(), "../package.inf")
        self.write("sys/x64/Release/card.inf", INF)
        self.write("sys/card.inf", INF)
        self.write("sys/card.inx", INF)
        self.assertEqual(self.line(), "card.inx")

    def test_an_inf_s_name_stays_text_for_make(self):
        path = self.write("sys/my $(shell x) #1.INF", INF)
        self.assertRegex(self.line(), r"^[\w%.]+$")
        self.assertEqual(inf_tables.locate(f"{self.top}/sys", self.line()), path)
