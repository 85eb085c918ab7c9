# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The files of a translation unit, as Windows would find and read them.

Clang gets an overlay file system.  In it a misspelt name leads to the file that was meant,
and a file that is not in UTF-8 to a copy that is.
"""

import itertools
import json
import os
import re
import sys
from pathlib import Path
from typing import Optional

from . import annotations, derive, encoding, macros, messages, mof, topics, wpp
from .options import FOREIGN_MACROS, Options
from .tools import BuildError, as_bytes, as_path, attempt, error, find_clang, refuse_crash, show

# By the name that ntmm.mk uses, even if that leads through links.
INCLUDE = Path(os.path.abspath(sys.argv[0])).parents[1] / "include"
OUR_DIRECTORIES = [str(INCLUDE / name) for name in ("msvc", "crt", "wdf", "")]

MINGW_PLACES = [
    "/usr/share/mingw-w64/include",
    "/usr/x86_64-w64-mingw32/sys-root/mingw/include",
    "/usr/x86_64-w64-mingw32/include",
]
# These are used as they are.  The others belong to what is out of scope, or need mingw's run-time.
MINGW_HEADERS = """
    bugcodes devguid devioctl devpkey devpropdef fltwinerror hidusage ntddbeep
    ntddcdrm ntddcdvd ntddchgr ntdddisk ntddft ntddkbd ntddmmc ntddmodm ntddmou ntddpar ntddscsi
    ntddser ntddstor ntddtape ntddvdeo ntddvol ntiologc ntstatus usb100 usb200 usbiodef
    usbprint usbspec winapifamily winerror wmistr ddk/acpiioct ddk/ata ddk/dderror ddk/mountdev
    ddk/mountmgr ddk/wdmguid ddk/ntimage ddk/wmilib ddk/wmidata ddk/ntpoapi ddk/poclass ddk/scsi
    ddk/srb ddk/kbdmou ddk/parallel ddk/ntddsnd ddk/smbus diskguid ioevent batclass
    ntdd8042 usb usbdi usbioctl ddk/usbdlib hidclass hidpi ddk/ntddpcm ddk/oprghdlr ddk/usbbusif
    sdkddkver pciprop bcrypt ntddndis ifdef ipifcons windot11 wlantypes ddk/xfilter
""".split()

# The macro leaves in the marks for text.py, which would puzzle clangd.
PREPROCESS = ["-E", "-DNTMM_MARKS", "-ferror-limit=0"]

INCLUDE_LINE = re.compile(
    r"(?:(?:^|\r)[ \t]*#[ \t]*include|__has_include[ \t]*\()[ \t]*([\"<])([^\">\r\n]+)", re.M
)
# To Microsoft's compiler, a backslash continues a comment only as the very last character.
NOT_CONTINUED = re.compile(r"(//.*\\)[ \t]+(?=\r?$)", re.M)
LINE_MARKER = re.compile(r'^(# \d+ ")((?:[^"\\\n]|\\.)*)"', re.M)
# Among the flags of a line marker, a 3 means a system header.
FILE_CHANGE = re.compile(r'\n# \d+ ".*"([ \d]*)(?=\n)')


def find_loosely(directory: str, name: str) -> Optional[str]:
    """What a name means where case does not matter and a backslash is a slash."""
    path = "/" if name.startswith("/") else directory
    # Windows drops the spaces at the end of a name.
    for part in filter(None, re.split(r"[\\/]", name.rstrip(" "))):
        if not os.path.exists(os.path.join(path, part)):
            entries = sorted(os.listdir(path)) if os.path.isdir(path) else []
            matches = [entry for entry in entries if entry.lower() == part.lower()]
            if not matches:
                return None
            part = matches[0]
        path = os.path.join(path, part)
    tidy = os.path.normpath(path)
    return tidy if os.path.realpath(tidy) == os.path.realpath(path) else os.path.realpath(path)


def find_mingw() -> str:
    places = [os.environ["NTMM_MINGW"]] if os.environ.get("NTMM_MINGW") else MINGW_PLACES
    for place in places:
        if os.path.isfile(f"{place}/ntstatus.h"):
            return os.path.abspath(place)
    raise error(
        "ntmm-msvc",
        "ntmm-msvc-y needs mingw-w64's headers: install the package mingw-w64-common, "
        "or name their directory in NTMM_MINGW",
    )


def unescape(name: str) -> str:
    """The file's name in a line marker."""
    return as_path(name.encode("latin-1").decode("unicode_escape"))


class Sources:
    ours = OUR_DIRECTORIES
    systems: list[str] = []  # the folders of other headers that are not the driver's
    choice: Optional[topics.Choice] = None

    def __init__(self, options: Options, work: Path, derived: Path):
        self.options = options
        self.work = work
        self.derived = derived
        self.main = os.path.abspath(options.source)
        mingw = find_mingw()
        self.prepare_headers(mingw)
        self.mingw = {f"{os.path.basename(n)}.h": f"{mingw}/{n}.h" for n in MINGW_HEADERS}
        self.directories = [
            found
            for name in options.include_directories
            if (found := find_loosely(os.getcwd(), name))
            # ntmm.mk names these for the glue, and here they must come last.
            and Path(found) not in (INCLUDE, INCLUDE / "legacy", INCLUDE.parent)
        ]
        self.overlay = {f"{work}/mingw/{name}": path for name, path in self.mingw.items()}
        self.real_names = dict(self.overlay)  # by the name that clang sees
        self.texts: dict[str, str] = {}  # the driver's files, by real name
        self.copies: dict[str, str] = {}
        self.literals: dict[bytes, encoding.Literal] = {}
        self.scanned: set[str] = set()
        self.dependencies: set[str] = set()
        self.wants_tracing = False
        self.serial = itertools.count()
        self.guesses = annotations.Guesses([])
        if options.precompiled_by:
            self.use_precompiled_header()
        self.forced = [
            self.include(name, [os.getcwd(), os.path.dirname(self.main)], []) or name
            for name in options.forced_includes
        ]
        self.scan(self.main, self.main, [])

    def prepare_headers(self, mingw: str) -> None:
        derive.headers(self.derived, find_clang(), self.ours, mingw)
        self.choice = topics.Choice(self.derived)

    def guess_annotations(self) -> annotations.Guesses:
        return annotations.Guesses(self.texts.values())

    def language(self) -> list[str]:
        return self.options.language()

    def predefinitions(self) -> list[str]:
        return [
            *(f"-U{name}" for name in FOREIGN_MACROS),
            f"-include{INCLUDE}/msvc/ntmm/predefined.h",
        ]

    def read(self, path: str) -> str:
        if path not in self.texts:
            try:
                data = Path(path).read_bytes()
            except OSError as cause:
                raise error(path, cause.strerror) from None
            decoded = encoding.decode(path, data, self.options.codepage)
            self.texts[path] = NOT_CONTINUED.sub(r"\1.", decoded.utf8.decode())
            self.literals.update(decoded.literals)
            if self.texts[path].encode() != data:
                self.substitute(path, self.texts[path])
        return self.texts[path]

    def substitute(self, path: str, text: str) -> None:
        """Have clang read this text in place of the file's."""
        self.texts[path] = text
        self.copies[path] = f"{self.work}/copy-{next(self.serial)}"
        Path(self.copies[path]).write_bytes(text.encode(errors="surrogateescape"))
        for seen, real in self.real_names.items():
            if real == path:
                self.overlay[seen] = self.copies[path]

    def use_precompiled_header(self) -> None:
        """It stands for all up to its #include, and is what its own source file has up to there."""
        through = re.escape(re.split(r"[\\/]", self.options.precompiled_through)[-1])
        line = re.compile(rf"""(?im)^[ \t]*#[ \t]*include[ \t]*["<](.*[\\/])?{through}[">]""")
        maker = os.path.abspath(self.options.precompiled_by)
        made, used = (line.search(self.read(path)) for path in (maker, self.main))
        if made and used and maker != self.main:
            self.dependencies.add(maker)
            seen = f"{maker}.precompiled"
            self.substitute(seen, made.string[: made.end()] + "\n")
            self.scan(seen, seen, [])
            skipped = "\n" * used.string.count("\n", 0, used.end())
            self.substitute(self.main, f'{skipped}#include "{seen}"{used.string[used.end() :]}')

    def generate_messages(self, name: str, directories: list[str]) -> Optional[str]:
        """The header of the .mc file that has this header's name, if there is one."""
        wanted = re.sub(r"(?i)\.h$", ".mc", name)
        ending = f"/{os.path.basename(wanted).lower()}"
        listed = [path for path in self.options.message_files if path.lower().endswith(ending)]
        beside = (find_loosely(directory, wanted) for directory in directories)
        path = next(filter(None, [*listed, *beside]), None) if wanted != name else None
        if not path:
            return None
        self.dependencies.add(os.path.abspath(path))
        header = self.work / f"messages-{os.path.basename(name)}"
        header.write_text(messages.header(path, self.read(path)), encoding="utf-8")
        return str(header)

    def generate_classes(self, name: str) -> Optional[str]:
        """The header of a MOF file, if the options give one this name."""
        for wanted, _, path in (option.partition("=") for option in self.options.mof_headers):
            if wanted.lower() == name.lower():
                self.dependencies.add(os.path.abspath(path))
                header = self.work / f"classes-{name}"
                header.write_text(mof.header(path, self.read(path)), encoding="utf-8")
                return str(header)
        return None

    def scan(self, seen: str, real: str, includers: list[str]) -> None:
        """Follow a file's #include lines, whether or not they are compiled."""
        if seen in self.scanned or includers.count(seen) or len(includers) > 100:
            return
        self.scanned.add(seen)
        self.real_names[seen] = real
        text = self.read(real)
        if seen != real or real in self.copies:
            self.overlay[seen] = self.copies.get(real, real)
        chain = [seen, *includers]
        for quote, name in INCLUDE_LINE.findall(text):
            self.include(name, [os.path.dirname(file) for file in chain if quote == '"'], chain)

    def include(self, name: str, beside: list[str], chain: list[str]) -> Optional[str]:
        """Make sure that clang finds a name, and return what it will call the file."""
        spelt = name.replace("\\", "/")
        for directory in [*beside, *self.directories]:
            real = find_loosely(directory, spelt)
            if not real and not os.path.isdir(directory):
                real = find_loosely("/", f"{directory}/{spelt}")
            if real and os.path.isfile(real):
                seen = os.path.normpath(os.path.join(directory, spelt))
                self.scan(seen, real, chain)
                return seen

        plain = re.sub(r"^(ddk|km)/", "", spelt.lower().rstrip(" "))
        seen = os.path.normpath(f"{self.work}/{spelt}")
        if plain.endswith(".tmh"):
            self.wants_tracing = True
            self.overlay[seen] = f"{self.work}/trace.tmh"
            return seen
        ours = [f"{directory}/{plain}" for directory in self.ours]
        for path in [*filter(os.path.isfile, ours), *filter(None, [self.mingw.get(plain)])][:1]:
            return self.forward(plain, seen) if plain != spelt else path
        if plain != spelt and any(os.path.isfile(folder + plain) for folder in self.systems):
            return self.forward(plain, seen)
        if header := self.generate_messages(spelt, [*beside, *self.directories]):
            self.overlay[seen] = header
            return seen
        if header := self.generate_classes(os.path.basename(spelt)):
            self.overlay[seen] = header
            return seen
        return None

    def forward(self, plain: str, seen: str) -> str:
        """Forwarding keeps a header a system one, and its own includes working."""
        forward = self.work / f"forward-{plain.replace('/', '-')}"
        forward.write_text(f"#include <{plain}>\n")
        self.overlay[seen] = str(forward)
        return seen

    def flags(self) -> list[str]:
        """How to find the files.  Writes what they name."""
        if self.wants_tracing:
            projects = [*wpp.project_files(self.main), *self.options.trace_files]
            self.dependencies.update(map(os.path.abspath, projects))
            settings = [*self.texts.values(), *map(self.read, projects)]
            settings += [f"-func:{function}" for function in self.options.trace_functions]
            (self.work / "trace.tmh").write_text(wpp.header(settings), encoding="utf-8")
        if self.choice:
            self.choice.notice([*self.texts.values(), *self.options.macros])
            self.choice.write(self.work)
        self.guesses = self.guess_annotations()
        (self.work / "annotations.h").write_text(self.guesses.header())
        roots = [
            {"type": "file", "name": seen, "external-contents": path}
            for seen, path in self.overlay.items()
        ]
        overlay = {"version": 0, "use-external-names": False, "roots": roots}
        (self.work / "overlay.json").write_bytes(
            os.fsencode(json.dumps(overlay, indent=1, ensure_ascii=False))
        )
        system = [*self.ours, f"{self.work}/mingw", self.work, self.derived]
        return [
            *("-ivfsoverlay", f"{self.work}/overlay.json"),
            *(f"-I{directory}" for directory in self.directories),
            *(f"-isystem{directory}" for directory in system),
            *self.predefinitions(),
            macros.DEFINE_AS_ONE,
            *self.options.macros,
            *(f"-include{path}" for path in self.forced),
            *("-x", "c++" if self.options.is_cxx else "c"),
        ]

    def real_name(self, seen: str) -> str:
        return self.real_names.get(os.path.normpath(seen), seen)

    def is_drivers(self, path: str) -> bool:
        ours = (f"{INCLUDE}/", f"{self.work}/", f"{self.derived}/", *self.systems)
        return os.path.isfile(path) and not os.path.normpath(path).startswith(ours)

    def discover(self, output: str, diagnostics: str) -> None:
        """Take in the files that a macro named, which no scan could see."""
        opened = [unescape(name) for _, name in LINE_MARKER.findall(output)]
        opened += map(as_path, re.findall(r"byte order mark detected in '(.*)', but", diagnostics))
        for path in dict.fromkeys(opened):
            if self.is_drivers(path):
                self.scan(os.path.normpath(path), self.real_name(path), [self.main])
        for where, name in re.findall(r"^(.*):\d+:\d+: .*'(.*)' file not found", diagnostics, re.M):
            chain = [os.path.normpath(as_path(where)), self.main]
            self.include(as_path(name), [os.path.dirname(file) for file in chain], chain)
        if misuses := macros.miscounted(diagnostics):
            self.mend_macros(misuses)

    def mend_macros(self, misuses: list[macros.Misuse]) -> None:
        def take_in(path: str) -> str:
            """The file's real name, or nothing if it has no text."""
            seen = os.path.normpath(as_path(path))
            real = self.real_names.setdefault(seen, seen)
            return real if os.path.isfile(real) and self.read(real) else ""

        for misuse in misuses:
            misuse.path = take_in(misuse.path)
            misuse.file = self.real_name(as_path(misuse.file))
        texts = dict(self.texts)
        ours = [path.read_text("latin-1") for path in INCLUDE.rglob("*.h")]
        macros.mend([misuse for misuse in misuses if misuse.path], texts, ours)
        for path, text in texts.items():
            if text != self.texts[path]:
                self.substitute(path, text)

    def needs_more_topics(self, output: str) -> bool:
        """A name that a macro pasted together is in the output, but in none of the files."""
        if not self.choice:
            return False
        before = len(self.choice.chosen)
        parts = FILE_CHANGE.split(output)
        self.choice.notice(
            text for flags, text in zip(parts[1::2], parts[2::2]) if "3" not in flags
        )
        return len(self.choice.chosen) > before

    def preprocess(self, clang: str) -> str:
        """Return the preprocessed text, whose line markers have the files' real names."""
        while True:
            known = dict(self.overlay)
            result = attempt([clang, *self.language(), *self.flags(), *PREPROCESS, self.main])
            refuse_crash(result)
            self.discover(result.stdout, result.stderr)
            if not self.needs_more_topics(result.stdout) and self.overlay == known:
                break

        def respell(match: "re.Match[str]") -> str:
            return as_bytes(self.real_name(as_path(match[0])))

        show(re.sub(r"(?m)(?:^|(?<=included from ))/[^:\n]+(?=:\d)", respell, result.stderr))
        if result.returncode:
            raise BuildError()

        def mark(match: "re.Match[str]") -> str:
            path = self.real_name(unescape(match[2]))
            if os.path.isfile(path) and not path.startswith((f"{self.work}/", f"{self.derived}/")):
                self.dependencies.add(path)
            return match[1] + re.sub(r'["\\]', r"\\\g<0>", as_bytes(path)) + '"'

        return LINE_MARKER.sub(mark, result.stdout)
