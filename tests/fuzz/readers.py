# SPDX-License-Identifier: GPL-2.0
"""Usage: readers.py SEED ROUNDS

Damage project, message and INF files at random.  A reader may refuse one, but only with a
BuildError, and it has to be quick.
"""

import contextlib
import random
import re
import signal
import sys
import tempfile
from pathlib import Path

from msvc import inf, inf_package, inf_tables, messages, solution
from msvc.tools import BuildError

CPU_SECONDS = 2
FILES = {
    "a.vcxproj": r"""<Project>
<ItemGroup><ProjectConfiguration Include="Release|x64"/></ItemGroup>
<PropertyGroup Condition="'$(Configuration)|$(Platform)'=='Release|x64' and !Exists('b')">
<ConfigurationType>Driver</ConfigurationType><TargetName>a$(V)</TargetName><V>0x10</V>
<W Condition="($(V) &gt;= 16 or HasTrailingSlash('$(ProjectDir)'))">$(V.Replace('1','2'))</W>
</PropertyGroup><Import Project="b.props" Condition="Exists('b.props')"/>
<Choose><When Condition="$(V) != 1"><PropertyGroup><X>%3B</X></PropertyGroup></When></Choose>
<ItemDefinitionGroup><ClCompile><AdditionalOptions>/DA="b c" /Zp4 /FIa.h</AdditionalOptions>
<PreprocessorDefinitions>B=$(W);%(PreprocessorDefinitions)</PreprocessorDefinitions>
<AdditionalIncludeDirectories>.\inc;$(IntDir)</AdditionalIncludeDirectories></ClCompile>
<Link><AdditionalDependencies>$(DDK_LIB_PATH)\csq.lib</AdditionalDependencies></Link>
</ItemDefinitionGroup><ItemGroup><ClCompile Include="*.c" Exclude="b.c"/></ItemGroup>
</Project>""",
    "sources": r"""TARGETNAME=a
TARGETTYPE=DRIVER
V=0x10 # a comment
!if ($(V) >= 16 && "$(W)" != "x") || defined(V)
C_DEFINES=$(C_DEFINES) -DA=$(V:1=2) /DB="c d"
!elseif !exist(a.c)
!error no
!else
!include .\b.inc
!endif
!ifndef W
INCLUDES=.\inc;$(DDK_INC_PATH)
!endif
SOURCES=a.c \
    a.mc
""",
    "a.mc": """;#pragma once
MessageIdTypedef=NTSTATUS
SeverityNames=(Success=0x0:OK Error=0x3:BAD)
FacilityNames=(Io=0x4:FACILITY_IO)
MessageId=0x1 Facility=Io Severity=Error SymbolicName=A
Language=English
Text %1
.
MessageId=+2
SymbolicName=B
Language=English
.
""",
    "a.inf": r"""[Version]
Class=Sample ; a comment
ClassGuid={78A1C341-4539-11d3-B88D-00C04FAD5171}
[Manufacturer]
%M%=Models,NTx86,NT$ARCH$.10.0.0x1..16299
[Models.NT$ARCH$.10.0.0x1..16299]
%D%=I,PCI\VEN_1234&DEV_11E8&SUBSYS_11001AF4&REV_10, \
    PCI\CC_0C03,Root\A
[I.NT]
Include=a.inf,b.inf
Needs=I.NT.HW
DelReg=R
AddProperty=P
[P]
DeviceIcon,,,4,a,%D%
{78A1C341-4539-11d3-B88D-00C04FAD5171},2,7,8,1
[I.NT.Interfaces]
AddInterface={78A1C341-4539-11d3-B88D-00C04FAD5171},%D%,S
[I.NT.HW]
AddReg=R
[I.NT.Services]
AddService=a,%F%,S
[I.NT.Filters]
AddFilter=f,,S
[S]
ServiceType=1
ServiceBinary=%12%\a.sys
FilterLevel=L
AddReg=R
[R]
HKR,K\L,A,0x10001,-1
HKR,,UpperFilterLevels,0x10008,L,"x""y"
HKR,,UpperFilters,,%D%
HKLM,System\CurrentControlSet\Services\a,B,1,0,ff
HKR,K,,4
[Strings]
M="a, ""b"" 5%%"
D=c
F=2
""",
}
# Outside its literals, which end where they should, the C for an INF has only our own words.
C_LITERAL = re.compile(r'"(?:\\[0-7]{3}|[^"\\?\x00-\x1f\x7f-\U0010ffff])*"')
C_WORDS = re.compile(
    r"/\* Generated from the driver's INF. \*/|#include <linux/pci.h>|\b(static|const|struct|pci"
    r"|(ntmm_)?package\w*|pci_\w+|models?\w*|values_\d+|0x[0-9a-f]+|\d+|MODULE_\w+|NULL|PCI_ANY_ID"
    r"|NTMM_\w+|(sub)?(vendor|device)|class\w*|version|service\w*)\b|[][{}(),;=.\s]"
)
ODD = ["", "$(", ")", "(", "'", '"', "%(", "@(", "0x", "08", "9" * 5000, "(" * 2000, "\0", "é", "²"]
ODD += ["\n", "=", "!", "*", ";", ":", "%00", " " * 2000, "a" * 2000, "$(V)" * 50]
INF_ODD = ["%", "%D%" * 2000, "[", "]", "\\", "\\\n", "," * 2000, "R," * 200, "*/", "??/", "\x1a"]


def damage(dice: random.Random, text: str, odd: list[str]) -> str:
    """Tags are mostly spared, since a file that is not XML gets no further than the parser."""
    words = re.findall(r"</?\w+>?|/?>|\w+=\"|\w+|\W", text)
    places = [i for i, word in enumerate(words) if not re.search(r'[<>]|="', word)]
    for _ in range(dice.randint(1, 4)):
        at = dice.choice(places)
        new = dice.choice(odd) if dice.random() < 0.5 else words[dice.choice(places)]
        words[at] = new + words[at] * dice.randint(0, 1)
    return "".join(words)


def read_inf(dice: random.Random, path: Path, text: str) -> None:
    data = bytearray(text.encode(dice.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    if text != FILES[path.name] and dice.random() < 0.2:
        data[dice.randrange(len(data))] = dice.randrange(256)
    path.write_bytes(data)
    try:
        package = inf_package.Installer(str(path), inf.Reader()).install("a", "", [])
    except BuildError as failure:
        assert re.search(r"a\.inf:\d+: error: .*$", str(failure)), failure
        assert str(failure).replace("\n", "").isprintable(), failure
        raise
    assert all(warning.isprintable() for warning in package.warnings)
    foreign = C_WORDS.sub("", C_LITERAL.sub("", inf_tables.header(package)))
    assert not foreign, foreign


def read(dice: random.Random, folder: Path, name: str, text: str) -> None:
    if name.endswith(".mc"):
        messages.header(name, text)
        return
    if name.endswith(".inf"):
        read_inf(dice, folder / name, text)
        return
    (folder / name).write_text(text, encoding="utf-8")
    project = solution.Solution(str(folder), "Release").read(str(folder / name))
    for path in project.files:
        project.flags(path)


def too_slow(*_: object) -> None:
    raise TimeoutError(f"reading took more than {CPU_SECONDS} s of CPU")


def main(seed: int, rounds: int) -> None:
    dice = random.Random(seed)
    signal.signal(signal.SIGPROF, too_slow)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "a.c").touch()
        (folder / "a.mc").touch()
        for name, text in FILES.items():
            read(dice, folder, name, text)
        for _ in range(rounds):
            name = dice.choice(list(FILES))
            text = damage(dice, FILES[name], ODD + INF_ODD * name.endswith(".inf"))
            signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
            try:
                with contextlib.suppress(BuildError):
                    read(dice, folder, name, text)
            except Exception:
                print(f"{name} was {text!r}", file=sys.stderr)
                raise
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
