# SPDX-License-Identifier: GPL-2.0
"""Usage: untested.py MODULE_SYMVERS KMDF_OBJECT

Print the exports and KMDF's methods that no test or sample names. A name also counts if a macro or
an inline function of our headers stands for it, as IoCallDriver does for IofCallDriver.
"""

import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

TOP = Path(__file__).resolve().parents[1]
TESTS = ["kunit", "samples", "tests/drivers"]
COMMENT_OR_STRING = re.compile(r'/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"', re.S)
MACRO = re.compile(r"^#define (\w+)((?:.*\\\n)*.*)", re.M)
INLINE = re.compile(r"^static inline [^(]*?(\w+)(\(.*?^\})", re.M | re.S)


def code_of(path: Path) -> str:
    return COMMENT_OR_STRING.sub(" ", path.read_text(errors="replace"))


def words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text))


def named_by_tests() -> set[str]:
    """Every driver with a DriverEntry is also linked with the start-up code."""
    files = [TOP / "toolchain/startup.c"]
    for folder in TESTS:
        files += (p for p in (TOP / folder).rglob("*") if p.suffix.lower() in (".c", ".cpp", ".h"))
    return set().union(*(words(code_of(path)) for path in files))


def meanings() -> dict[str, set[str]]:
    """The words in the body of each macro and inline function of the public headers."""
    result: dict[str, set[str]] = defaultdict(set)
    for path in [TOP / "ntmm_compat.h", *(TOP / "include").rglob("*.h")]:
        if TOP / "include/user" not in path.parents:
            code = code_of(path)
            for name, body in MACRO.findall(code) + INLINE.findall(code):
                result[name] |= words(body)
    return result


def is_written_by_drivers(export: str) -> bool:
    """The other exports are called by the compiler's output, which tests/drivers/msvc runs."""
    return not export.startswith("ntmm_") or export in words(code_of(TOP / "ntmm_compat.h"))


def main() -> None:
    meaning = meanings()
    named = named_by_tests()
    pending = list(named)
    while pending:
        new = meaning[pending.pop()] - named
        named |= new
        pending += new
    exports = [line.split()[1] for line in Path(sys.argv[1]).read_text().splitlines()]
    methods = subprocess.check_output(["nm", "-gP", "--defined-only", sys.argv[2]], text=True)
    for export in [*exports, *(line.split()[0] for line in methods.splitlines())]:
        if export not in named and is_written_by_drivers(export):
            print(f"no test names {export}")


if __name__ == "__main__":
    main()
