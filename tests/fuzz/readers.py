# SPDX-License-Identifier: GPL-2.0
"""Usage: readers.py SEED ROUNDS

Damage project and message files at random.  A reader may refuse one, but only with a BuildError,
and it has to be quick.
"""

import contextlib
import random
import re
import signal
import sys
import tempfile
from pathlib import Path

from msvc import messages, solution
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
}
ODD = ["", "$(", ")", "(", "'", '"', "%(", "@(", "0x", "08", "9" * 5000, "(" * 2000, "\0", "é", "²"]
ODD += ["\n", "=", "!", "*", ";", ":", "%00", " " * 2000, "a" * 2000, "$(V)" * 50]


def damage(dice: random.Random, text: str) -> str:
    """Tags are mostly spared, since a file that is not XML gets no further than the parser."""
    words = re.findall(r"</?\w+>?|/?>|\w+=\"|\w+|\W", text)
    places = [i for i, word in enumerate(words) if not re.search(r'[<>]|="', word)]
    for _ in range(dice.randint(1, 4)):
        at = dice.choice(places)
        new = dice.choice(ODD) if dice.random() < 0.5 else words[dice.choice(places)]
        words[at] = new + words[at] * dice.randint(0, 1)
    return "".join(words)


def read(folder: Path, name: str, text: str) -> None:
    if name.endswith(".mc"):
        messages.header(name, text)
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
            read(folder, name, text)
        for _ in range(rounds):
            name = dice.choice(list(FILES))
            text = damage(dice, FILES[name])
            signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
            try:
                with contextlib.suppress(BuildError):
                    read(folder, name, text)
            except Exception:
                print(f"{name} was {text!r}", file=sys.stderr)
                raise
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
