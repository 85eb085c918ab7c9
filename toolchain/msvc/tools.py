# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Finding and running the programs that a driver's build needs."""

import functools
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

# Older ones run a constructor on the NULL from a failed "new", and cannot join __FUNCTION__
# to a string.
OLDEST_CLANG = 19


class BuildError(Exception):
    """Ends the build.  With no text, a tool has said why."""


def error(where: str, text: str) -> BuildError:
    return BuildError(f"{where}: error: {text}")


def our_fault(where: str, details: str, summary: str) -> BuildError:
    """For a failure that is not the source's.  The details would puzzle, so they go in a file."""
    with tempfile.NamedTemporaryFile("w", prefix="ntmm-msvc-", suffix=".log", delete=False) as log:
        log.write(details.encode("ascii", "backslashreplace").decode())
    return error(where, f"ntmm-msvc has failed here ({summary}); please report it, with {log.name}")


def untranslated() -> dict[str, str]:
    """The environment in which a tool's output is as we expect it."""
    return {**os.environ, "LC_ALL": "C", "LANGUAGE": "C"}


def attempt(command: Sequence[str], text: str = "") -> "subprocess.CompletedProcess[str]":
    """Run a command.  Each byte is one character, so that clang's offsets are indices."""
    try:
        return subprocess.run(
            command, input=text, capture_output=True, encoding="latin-1", env=untranslated()
        )
    except OSError as cause:
        raise error("ntmm-msvc", f"cannot run {command[0]}: {cause.strerror}") from None


def show(diagnostics: str) -> None:
    sys.stderr.buffer.write(diagnostics.encode("latin-1"))
    sys.stderr.buffer.flush()


def refuse_crash(result: "subprocess.CompletedProcess[str]") -> None:
    """Clang's dump of its stack has the places in the source that it had reached."""
    if result.returncode and "\nStack dump:\n" in result.stderr:
        places = re.findall(r"(?m)^\d+\.\t(.*?:\d+):\d+", result.stderr)
        raise our_fault(["ntmm-msvc", *places][-1], result.stderr, "clang has crashed")


def output_of(result: "subprocess.CompletedProcess[str]") -> str:
    """Pass a command's diagnostics on, and end the build if it has failed."""
    refuse_crash(result)
    show(result.stderr)
    if result.returncode:
        raise BuildError()
    return result.stdout


def run(command: Sequence[str], text: str = "") -> str:
    return output_of(attempt(command, text))


def as_bytes(path: object) -> str:
    """A file's name as it stands in a tool's output."""
    return os.fsencode(str(path)).decode("latin-1")


def as_path(name: str) -> str:
    return os.fsdecode(name.encode("latin-1"))


def clang_version(command: str) -> int:
    match = re.match(r"\d+", attempt([command, "-dumpversion"]).stdout)
    return int(match[0]) if match else 0


@functools.cache
def find_clang() -> str:
    """NTMM_CLANG, or the newest on the path."""
    advice = f"install the package clang-{OLDEST_CLANG}, or name a newer one in NTMM_CLANG"
    chosen = os.environ.get("NTMM_CLANG")
    if chosen:
        if not shutil.which(chosen) or clang_version(chosen) < OLDEST_CLANG:
            raise error("ntmm-msvc", f"{chosen} is not clang {OLDEST_CLANG} or later: {advice}")
        return chosen

    versions = {
        path.name: int(path.name[6:])
        for directory in os.get_exec_path()
        for path in Path(directory).glob("clang-[0-9][0-9]")
        if os.access(path, os.X_OK)
    }
    plain = shutil.which("clang")
    if plain and not re.search(r"/llvm-\d+/", os.path.realpath(plain)):
        versions["clang"] = clang_version(plain)
    if max(versions.values(), default=0) < OLDEST_CLANG:
        raise error("ntmm-msvc", f"ntmm-msvc-y needs clang {OLDEST_CLANG} or later: {advice}")
    return max(versions, key=versions.__getitem__)


def work_directory(object_file: str) -> Path:
    """Where an object's intermediate files stay, for clangd and for the border check."""
    path = Path(os.path.abspath(object_file))
    return path.with_name(f".{path.stem}.ntmm")


def nm(object_file: str, form: str) -> list[str]:
    """The lines about an object's global names."""
    command = os.environ.get("NM", "nm")
    # Otherwise GNU's loads each compiler's plugin, which takes ten times as long as the listing.
    target = [] if "llvm" in os.path.basename(command) else ["--target=elf64-x86-64"]
    return run([command, *target, "-g", "-f", form, object_file]).splitlines()


def symbol_kinds(object_file: str) -> dict[str, str]:
    """An object's global names, each with the letter that nm gives it."""
    return {words[0]: words[1] for words in map(str.split, nm(object_file, "posix"))}


def symbols(object_file: str, weak_needs: bool = True) -> tuple[set[str], set[str]]:
    """The global names that an object defines, and those that it needs."""
    defined: set[str] = set()
    needed: set[str] = set()
    for name, kind in symbol_kinds(object_file).items():
        if kind not in "wv" or weak_needs:
            (needed if kind in "Uwv" else defined).add(name)
    return defined, needed
