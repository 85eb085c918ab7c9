# SPDX-License-Identifier: GPL-2.0 OR MIT
"""A compiler for a driver's programs.  It takes cc's options, and reads source as Windows does."""

import re
import subprocess
import tempfile
from pathlib import Path

from . import declarations
from .annotations import Guesses
from .options import TOLERATED, UNREMARKABLE, Options, take_driver_flags
from .project import C_OR_CXX
from .sources import INCLUDE, Sources
from .syntax import Tree
from .text import Text, location
from .tools import BuildError, as_path, error, find_clang, run

LANGUAGE = """
    -fms-extensions -fshort-wchar -mms-bitfields -fno-strict-aliasing -fcommon -pthread
    -Qunused-arguments -Wno-format -Wno-main -Wno-main-return-type -Wno-parentheses-equality
    -Wno-unused-value -Wno-gnu-line-marker
""".split()
LONG_LITERAL = re.compile(r"(?i)((?:0x[\da-f]+|\d+)u?)l(u?)")
# Linux's versions of these take wide characters of 32 bits.
WIDE_ROUTINE = re.compile(r"wcs(?!\w*_s$)[a-z]+|wmem[a-z]+|mbs\w*towcs|v?[fs]?wscanf|f(get|put)ws")
WIDE_CLASS = re.compile(r"w(string(_view)?|c(out|err|in)|[io]?(string|f)stream)")
ENTRY = """
int main(int count, char **words)
{{
    wchar_t **wide = (wchar_t **)calloc(count + 1, sizeof(*wide));

    for (int i = 0; i < count; i++) {{
        wide[i] = (wchar_t *)calloc(strlen(words[i]) + 1, sizeof(wchar_t));
        ntmm_from_utf8(wide[i], strlen(words[i]), words[i]);
    }}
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


def give_long_32_bits(text: Text, own: set[int]) -> None:
    for index in own:
        token, beside = text.tokens[index], {text.at(index - 1), text.at(index + 1)}
        if token == "long" and not beside & {"long", "double"}:
            has_int = "int" in beside or (
                beside & {"signed", "unsigned"} and text.at(index + 2) == "int"
            )
            text.edits[index] = "" if has_int else "int"
        elif match := LONG_LITERAL.fullmatch(token):
            text.edits[index] = match[1] + match[2]


def refuse_wide_routines(text: Text, own: set[int]) -> None:
    defined = {
        name for found in declarations.read(text.tokens) if found.code for name in found.names
    }
    uses_std = any(text.tokens[index] == "std" for index in own)
    for index in sorted(own):
        name = text.tokens[index]
        is_call = WIDE_ROUTINE.fullmatch(name) and text.at(index + 1) == "("
        if (is_call or WIDE_CLASS.fullmatch(name) and uses_std) and name not in defined:
            place = as_path(location(text.text, text.matches[index].start()))
            raise error(place, f"{name} is not implemented for Windows' wide characters")


def add_entry(text: Text) -> str:
    """A program's main() may have any types, or be wmain().  The real one calls it."""
    for found in declarations.read(text.tokens):
        if found.code and found.names in (["main"], ["wmain"]):
            name = found.names[0]
            for index in text.find(name):
                if text.at(index + 1) == "(":
                    text.edits[index] = "ntmm_main"
            opening = text.tokens.index("(", text.tokens.index(name, found.first))
            commas = text.tokens[opening : text.partner(opening)].count(",")
            words = "wide" if name == "wmain" else "words"
            given = ["count", words, "0"][: commas + 1] if commas else []
            call = f"ntmm_main({', '.join(given)})"
            returns = found.words.isdisjoint(["void", "VOID"])
            text.edits[found.last] = "return 0; }" if returns else "}"
            return ENTRY.format(call=call if returns else f"({call}, 0)")
    return ""


def compile_file(options: Options, work: Path) -> None:
    clang = find_clang()
    sources = ProgramSources(options, work, work)
    preprocessed = sources.preprocess(clang)
    text = Text(sources.guesses.erase_left_over(preprocessed))
    own = {index for index, is_system in enumerate(text.from_system()) if not is_system}
    give_long_32_bits(text, own)
    refuse_wide_routines(text, own)
    entry = add_entry(text)
    kind = "c++-cpp-output" if options.is_cxx else "cpp-output"
    command = [clang, *sources.language(), "-O1", "-g", *options.back_end]
    source = text.result() + entry
    # The syntax tree of Linux's headers is large, so only a file with a bit-field pays for it.
    if any(
        text.at(at) == ":" and text.at(at + 1).isdigit() and text.at(at + 2) in ";," for at in own
    ):
        dump = run(
            [*command, "-w", "-fsyntax-only", "-Xclang", "-ast-dump=json", "-x", kind, "-"], source
        )
        source = Tree(dump, source, options.is_cxx).edited()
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
