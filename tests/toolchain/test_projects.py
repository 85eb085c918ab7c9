# SPDX-License-Identifier: GPL-2.0
"""Reading projects as MSBuild and the old DDK's build do."""

import os
import tempfile
import unittest
from pathlib import Path

from msvc import configurations, kbuild, messages, mof, solution
from msvc.tools import BuildError

DRIVER = "<PropertyGroup><ConfigurationType>Driver</ConfigurationType></PropertyGroup>"
ONE_FILE = '<ItemGroup><ClCompile Include="a.c"/></ItemGroup>'


def compiling(**metadata):
    inner = "".join(f"<{name}>{value}</{name}>" for name, value in metadata.items())
    return f"<ItemDefinitionGroup><ClCompile>{inner}</ClCompile></ItemDefinitionGroup>"


class Projects(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.top = os.path.realpath(directory.name)
        self.write("a.c")

    def write(self, name, text=""):
        path = Path(self.top, name)
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"<Project>{text}</Project>" if text.startswith("<") else text)

    def read(self, text, items=ONE_FILE):
        self.write("drv.vcxproj", DRIVER + text + items)
        return solution.Solution(self.top, "Release").driver()

    def flags(self, text, items=ONE_FILE):
        return self.read(text, items).flags(f"{self.top}/a.c")

    def test_the_newest_release_for_x64_is_chosen(self):
        offered = [
            "Win10 Debug|x64",
            "Win7 Release|x64",
            "Win11 Release|Win32",
            "Win10 Release|x64",
        ]
        self.assertEqual(configurations.choose("p", offered, "Release"), ("Win10 Release", "x64"))
        with self.assertRaisesRegex(BuildError, "no configuration for x64"):
            configurations.choose("p", ["Release|Win32"], "Release")

    def test_properties_conditions_and_functions_are_evaluated(self):
        properties = """<PropertyGroup><N>abc</N><N Condition="Exists('absent')">no</N>
            <M Condition="'$(N)' == 'ABC' And 0x10 &gt; 9">$(N.ToUpper())</M></PropertyGroup>"""
        flags = self.flags(properties + compiling(PreprocessorDefinitions="V=$(M)"))
        self.assertIn("-DV=ABC", flags)

    def test_what_is_not_understood_gets_a_note(self):
        project = self.read(compiling(PreprocessorDefinitions="V=$([Odd]::Thing())"))
        self.assertIn("Odd", " ".join(project.notes))

    def test_files_beside_and_above_it_are_imported(self):
        self.write("Directory.Build.props", compiling(PreprocessorDefinitions="ABOVE"))
        self.write("s/s.vcxitems", ONE_FILE.replace("a.c", "$(MSBuildThisFileDirectory)../a.c"))
        kit = r'<Import Project="$(VCTargetsPath)\Microsoft.Cpp.Default.props"/>'
        self.assertIn("-DABOVE", self.flags(kit, r'<Import Project="S\s.vcxitems"/>'))

    def test_settings_become_flags(self):
        self.write("inc/b.h")
        properties = "<CharacterSet>Unicode</CharacterSet><IncludePath>INC</IncludePath>"
        flags = self.flags(
            f"<PropertyGroup>{properties}</PropertyGroup>" + compiling(CompileAs="CompileAsCpp")
        )
        self.assertLessEqual({"-DUNICODE", f"-I{self.top}/inc", "--compile-as=c++"}, set(flags))

    def test_the_listed_file_is_built_and_not_a_stale_one(self):
        self.write("a.cpp")
        project = self.read("", ONE_FILE.replace("a.c", "a.cpp"))
        self.assertIn("ntmm-source-a.o := a.cpp", kbuild.text(project, [], "m", self.top, None))

    def test_a_hostile_name_or_code_page_is_refused(self):
        self.write("`id`.c")
        with self.assertRaisesRegex(BuildError, "cannot name the file"):
            kbuild.text(self.read("", ONE_FILE.replace("a.c", "`id`.c")), [], "m", self.top, None)
        with self.assertRaisesRegex(BuildError, "no code page"):
            self.read(compiling(AdditionalOptions="/source-charset:%24(shell%09id)"))

    def test_a_project_that_grows_without_end_is_refused(self):
        doubling = "<PropertyGroup><A>aa</A>" + "<A>$(A)$(A)</A>" * 60 + "</PropertyGroup>"
        items = "<ItemGroup><B Include='b'/>" + "<B Include='@(B)'/>" * 60 + "</ItemGroup>"
        for text in (doubling, items, '<Import Project="drv.vcxproj"/>'):
            with self.assertRaisesRegex(BuildError, "without end|imports itself"):
                self.read(text)

    def test_a_sources_file_that_includes_itself_is_refused(self):
        self.write("sources", "!include sources\n!include sources\n")
        with self.assertRaisesRegex(BuildError, "includes itself"):
            solution.Solution(self.top, "Release").driver()

    def test_a_sources_file_tells_what_it_skips(self):
        self.write(
            "sources", "V=0x10\n!if $(V) == 16\n!include $(ROOT)\\a.inc\n!endif\nSOURCES=a.c\n"
        )
        self.assertIn("a.inc", " ".join(solution.Solution(self.top, "Release").driver().notes))

    def test_the_target_version_counts(self):
        version = (
            "<PropertyGroup><_NT_TARGET_VERSION>0xA000004</_NT_TARGET_VERSION></PropertyGroup>"
        )
        self.assertIn("-DNTDDI_VERSION=0x0a000004", self.flags(version))

    def test_a_project_has_its_version_of_kmdf_or_ours(self):
        kmdf = "<PropertyGroup><DriverType>KMDF</DriverType>{}</PropertyGroup>"
        self.assertIn("-DKMDF_VERSION_MINOR=33", self.flags(kmdf.format("")))
        later = self.read(kmdf.format("<KMDF_VERSION_MINOR>35</KMDF_VERSION_MINOR>"))
        self.assertEqual(later.kmdf, "1.33")
        self.assertIn("KMDF 1.35", " ".join(later.notes))
        self.assertNotIn("KMDF", " ".join(self.flags("")))

    def test_a_sources_file_has_its_version_of_kmdf(self):
        self.write("sources", "KMDF_VERSION_MAJOR=1\nKMDF_VERSION_MINOR=9\nSOURCES=a.c\n")
        self.assertEqual(solution.Solution(self.top, "Release").driver().kmdf, "1.9")

    def test_a_faulty_mof_file_is_refused_with_its_line(self):
        for text in ("class A {\n uint32;\n};", "class A {\n", '\n[guid("12")] class A {};'):
            with self.assertRaisesRegex(BuildError, r"a\.mof:[12]: error: this is not understood"):
                mof.header("a.mof", text)

    def test_a_name_of_linuxs_is_avoided(self):
        project = self.read("<PropertyGroup><TargetName>Random</TargetName></PropertyGroup>")
        self.assertEqual(kbuild.module_name(project, self.top), "random_driver")

    def test_messages_count_within_their_facility(self):
        message = (
            "MessageId={} Facility=Own Severity=Error SymbolicName={}\nLanguage=English\nx\n.\n"
        )
        text = "FacilityNames=(Own=0x7)\n" + message.format(5, "A") + message.format("", "B")
        self.assertIn("#define B (0xc0070006L)", messages.header("a.mc", text))
