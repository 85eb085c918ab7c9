# SPDX-License-Identifier: GPL-2.0 OR MIT
"""A compiler for a driver's programs.  It takes cc's options, and reads source as Windows does."""

import re
import subprocess
import tempfile
from pathlib import Path

from . import declarations, program_names, program_try, program_types
from .annotations import Guesses
from .options import TOLERATED, UNREMARKABLE, Options, take_driver_flags
from .project import C_OR_CXX
from .sources import INCLUDE, Sources
from .syntax import Tree
from .text import Text
from .tools import BuildError, attempt, error, find_clang, run

LANGUAGE = """
    -fms-extensions -fshort-wchar -mms-bitfields -fno-strict-aliasing -fcommon -pthread
    -Qunused-arguments -Wno-format -Wno-main -Wno-main-return-type -Wno-parentheses-equality
    -Wno-unused-value -Wno-gnu-line-marker -fno-strict-overflow -fno-delete-null-pointer-checks
""".split()
# Clang would turn a loop over 16-bit characters into a call of Linux's routine for 32-bit ones.
LANGUAGE.append("-fno-builtin-wcslen")
ENTRY = """
int main(int count, char **words, char **environment)
{{
    setvbuf(stdout, 0, 1, 0);
    return {call};
}}
"""


class ProgramSources(Sources):
    ours = [str(INCLUDE / "user")]
    systems = ["/usr/include/", "/usr/lib/"]

    def prepare_headers(self, mingw: str) -> None:
        """A program needs none of the kernel's."""

    def guess_annotations(self) -> Guesses:
        """Linux's own headers use names such as "__in", so those must not become macros."""
        guesses = super().guess_annotations()
        guesses.macros.update(word for word in guesses.has_arguments if word.startswith("__"))
        return guesses

    def language(self) -> list[str]:
        return [
            *LANGUAGE,
            *(f"-Wno-error={name}" for name in TOLERATED),
            *(f"-Wno-{name}" for name in UNREMARKABLE),
            *self.options.front_end,
        ]

    def predefinitions(self) -> list[str]:
        return ["-DNTMM_PROGRAM_CC", "-D_GNU_SOURCE", f"-include{INCLUDE}/user/ntmm_crt.h"]


def drop_commas_before_nothing(text: Text, own: set[int]) -> None:
    """Microsoft's preprocessor removes the comma before an empty __VA_ARGS__."""
    for index in text.find(","):
        if index in own and text.at(index + 1) == ")":
            text.erase(index, index)


def add_entry(text: Text, declared: list[declarations.Declaration]) -> str:
    """A program's main() may have any types, or be wmain().  The real one calls it."""
    for found in declared:
        if found.code and found.names in (["main"], ["wmain"]):
            name = found.names[0]
            for index in text.find(name):
                if text.at(index + 1) == "(":
                    text.edits[index] = "ntmm_main"
            opening = text.tokens.index("(", text.tokens.index(name, found.first))
            commas = text.tokens[opening : text.partner(opening)].count(",")
            convert = "ntmm_wide_words" if name == "wmain" else "ntmm_words"
            lists = [f"{convert}(words)", f"{convert}(environment)"]
            given = ["count", *lists[:commas]] if commas else []
            call = f"ntmm_main({', '.join(given)})"
            returns = found.words.isdisjoint(["void", "VOID"])
            text.edits[found.last] = "return 0; }" if returns else "}"
            return ENTRY.format(call=call if returns else f"({call}, 0)")
    return ""


def may_have_bit_fields(text: Text, own: set[int]) -> bool:
    """Whether a colon of the program's stands directly in a structure, other than for access."""
    in_record = [False]
    starts_record = False
    for index, token in enumerate(text.tokens):
        if token in ("struct", "union", "class"):
            starts_record = True
        elif token in ("{", "}", ";"):
            if token == "{":
                in_record.append(starts_record)
            elif token == "}" and len(in_record) > 1:
                in_record.pop()
            starts_record = False
        elif token == ":" and in_record[-1] and index in own:
            if text.at(index - 1) not in ("public", "protected", "private"):
                return True
    return False


def compile_file(options: Options, work: Path) -> None:
    clang = find_clang()
    sources = ProgramSources(options, work, work)
    preprocessed = sources.preprocess(clang)
    text = Text(sources.guesses.erase_left_over(preprocessed))
    own = {index for index, is_system in enumerate(text.from_system()) if not is_system}
    declared = declarations.read(text.tokens)
    drop_commas_before_nothing(text, own)
    program_types.rewrite(text, own, declared, options.is_cxx)
    has_try = program_try.rewrite(text, own)
    entry = add_entry(text, declared)
    kind = "c++-cpp-output" if options.is_cxx else "cpp-output"
    command = [clang, *sources.language(), "-O1", "-g", *options.back_end, *["-O0"] * has_try]
    # Microsoft's C++ lets a goto pass an initialisation.  Clang does so only in this mode.
    if options.is_cxx and not own.isdisjoint(text.find("goto")):
        command += ["-fms-compatibility", "-fms-compatibility-version=19.30"]
    check = [*command, "-w", "-fsyntax-only", "-x", kind, "-"]
    program_names.make_room(
        text, own, declared, lambda source: attempt([*check, "-ferror-limit=0"], source).stderr
    )
    source = text.result() + entry
    # The syntax tree of Linux's headers is large, so only a file with a bit-field pays for it.
    if may_have_bit_fields(text, own):
        dump = run([*check, "-Xclang", "-ast-dump=json"], source)
        source = Tree(dump, source, options.is_cxx).edited([])
    run([*command, "-c", "-o", options.object, "-x", kind, "-"], source)


def main(arguments: list[str]) -> None:
    flags, sources, linking = [], [], []
    output, words = "", iter(arguments)
    for word in words:
        if word == "-o":
            output = next(words, "")
        elif word in ("-I", "-D", "-U", "-include"):
            flags.append(word + next(words, ""))
        elif C_OR_CXX.fullmatch(word) and not word.startswith("-"):
            sources.append(word)
        elif not word.startswith("-") or re.match(r"-(static|l|L|Wl,)", word):
            linking.append(word)
        elif word != "-c":
            flags.append(word)
    links = "-c" not in arguments
    if not (sources or linking) or (not links and len(sources) != 1):
        raise error("ntmm-program-cc", "give it files to compile or link, and with -c one source")
    with tempfile.TemporaryDirectory() as scratch:
        for number, source in enumerate(sources):
            work = Path(scratch, str(number))
            work.mkdir()
            alone = output or f"{Path(source).stem}.o"
            options = Options(source, f"{work}/object.o" if links else alone)
            take_driver_flags(options, flags)
            compile_file(options, work)
            linking.insert(number, options.object)
        # C++'s library is linked only if it is needed, and is not asked for if it is not there.
        has_cxx = "/" in run([find_clang(), "-print-file-name=libstdc++.a"])
        libraries = ["-lm", *["-Wl,--as-needed", "-lstdc++"] * has_cxx]
        command = [find_clang(), "-pthread", "-o", output or "a.out", *linking, *libraries]
        if links and subprocess.run(command).returncode:
            raise BuildError()
