# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The rest of wdm.h, ntddk.h and ntifs.h, derived from the installed mingw-w64.

Our own headers declare what the module implements.  mingw-w64's have every other type, constant
and prototype, but cannot stand beside ours, nor be read as Microsoft's compiler reads.  So they
are preprocessed for their own target, and what ours lack is written out as three headers.
What mingw-w64 lacks too is in topics.py.
"""

import fcntl
import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from . import declarations, topics
from .declarations import Body, Declaration
from .options import DIALECT
from .text import Text
from .tools import run

# Which of our three headers gets the contents of each of mingw-w64's.
LAYERS = {
    **dict.fromkeys(["basetsd", "csq", "devpropdef", "dpfilter", "evntprov", "ktmtypes"], "wdm"),
    **dict.fromkeys(["ntdef", "sdkddkver", "wdm"], "wdm"),
    **dict.fromkeys(["mce", "ntddk"], "ntddk"),
    **dict.fromkeys(["ntifs", "ntnls"], "ntifs"),
}
THEIR_FLAGS = """
    --target=x86_64-w64-windows-gnu -nostdinc -w -D_WIN32_WINNT=0x0A00 -DNTDDI_VERSION=0x0A00000C
    -DINITGUID -D__INTRIN_H_ -D_INC_STRING -D_INC_CTYPE
""".split()

# These inline routines and macros know the insides of Windows, or of an object that has other
# insides here.  The routines become prototypes, so that their use fails the build.
WINDOWS_INSIDES = re.compile(
    r"""KeGetPcr | KeGetCurrentPrcb | KeGetPreviousMode | \w+Lookaside\w* | _KeQuery\w+
    | KI_USER_SHARED_DATA | Shared(UserData|InterruptTime|SystemTime|TickCount) | \w+SListHead
    | \w+SList | Ke(Restore|Save)FloatingPointState | ExInterlocked(In|De)crementLong""",
    re.X,
)
# The WDK does not define these there, or our headers do so as each one's guard.
NOT_THE_WDKS = re.compile(
    r"""__\w+ | _NT(DDK|IFS)_(INCLUDED_)? | _WDM_INCLUDED_ | _DDK_DRIVER_ | _INC_\w+ | _GNU_NTIFS_
    | _DECL_HAL_KE_IMPORT | NO_INTERLOCKED_INTRINSICS | c_assert | (WIN|LP|P)?BOOL | _DEF_WINBOOL_
    | BASETYPES | _CTYPE_DISABLE_MACROS""",
    re.X,
)
# How a function is linked and called is the same for all here.
DECORATION = re.compile(
    r"__attribute__ \( \( _*(dllimport|cdecl|stdcall|fastcall|noreturn|noinline|deprecated|unused"
    r"|always_inline[\w ,]*|gnu_inline|nothrow|selectany)_* \) \) |__extension__ "
)
LINKAGE = re.compile(r"\b(extern|static|inline|__inline|__inline__) ")
MACRO = re.compile(r"#(define|undef) (\w+)")
REVISIONS = "topics/revisions.h"


class Headers:
    """Preprocessed headers, with the macros' definitions left in."""

    def __init__(self, clang: str, flags: list[str]):
        output = run([clang, *flags, "-E", "-dD", "-x", "c", "-"], "#include <ntifs.h>\n")
        self.text = Text(output)
        self.declarations = declarations.read(self.text.tokens)

    def spell(self, first: int, last: int) -> str:
        """With a space between tokens, except within an operator."""
        matches = self.text.matches[first : last + 1]
        pieces = [matches[0][0]] if matches else []
        for before, match in zip(matches, matches[1:]):
            operator = before.end() == match.start() and {before[0], match[0]} <= set(
                "-+*/%&|^<>=!."
            )
            pieces += [" " * (not operator), match[0]]
        return "".join(pieces)

    def macros(self) -> dict[str, "re.Match[str]"]:
        """The definitions that are in force at the end."""
        defined = {}
        for directive in self.text.directives:
            if match := MACRO.match(directive[0]):
                defined[match[2]] = directive
        return {name: line for name, line in defined.items() if line[0].startswith("#define")}


class Revisions:
    """Our changes to mingw-w64's types.  The file that holds them tells how they are written."""

    def __init__(self, path: Path):
        source = topics.without_comments(path)
        text = Text(source)
        self.by_tag = {
            found.tags[0]: " ".join(
                source[text.matches[found.first].start() : text.matches[found.last].end()].split()
            )
            for found in declarations.read(text.tokens)
        }

    def revise(self, found: Declaration, whole: str) -> str:
        revision = self.by_tag.get(found.tags[0], "") if found.tags else ""
        if not revision or revision.startswith("typedef"):
            return revision or whole
        body, names = whole.rsplit("}", 1)
        added = revision[revision.index("{") + 1 : revision.rindex("}")]
        words = topics.WORD.findall(added)
        if revision.startswith("struct"):
            # A later mingw-w64 may have the new members already.
            return whole if words[-1] in body.split() else f"{body}{added}}}{names}"
        if words[0] in body.split():
            return whole
        return f"{body.rstrip(' ,').removesuffix(words[-1]).rstrip(' ,')},{added}}}{names}"


class Deriver:
    def __init__(self, ours: Headers, theirs: Headers, revisions: Revisions):
        self.theirs = theirs
        self.revisions = revisions
        self.names = {name for found in ours.declarations for name in found.names}
        self.names |= ours.macros().keys()
        self.tags = {tag for found in ours.declarations for tag in found.tags}

    def is_wanted(self, name: str) -> bool:
        return name not in self.names and not NOT_THE_WDKS.fullmatch(name)

    def enumerators(self, body: Body, kind: str) -> Iterator[str]:
        """Those that our enumeration lacks."""
        value, step = "0", 0
        for entry in body.enumerators:
            if entry.last > entry.first:
                value, step = self.theirs.spell(entry.first + 2, entry.last), 0
            if self.is_wanted(entry.name):
                yield f"NTMM_ENUMERATOR({kind}, {entry.name}, ({value}) + {step});"
            step += 1

    def type(self, found: Declaration) -> Iterator[str]:
        """A typedef or a tag.  If we have the type, this adds only its other names."""
        spell = self.theirs.spell
        wanted = [spell(d.first, d.last) for d in found.declarators if self.is_wanted(d.name)]
        body = next(iter(found.bodies), None)
        known = [d.name for d in found.declarators if d.first == d.last and d.name in self.names]
        if body and body.tag in self.tags:
            known.append(f"{body.keyword} {body.tag}")
        if body and not known and self.names.intersection(e.name for e in body.enumerators):
            known.append("int")
        if known:
            yield from self.enumerators(body, known[0]) if body else []
            yield from (f"typedef {known[0]} {declarator};" for declarator in wanted)
        elif len(wanted) == len(found.declarators):
            yield self.revisions.revise(found, spell(found.first, found.last))
        elif wanted or body:
            yield f"{spell(found.first, found.declarators[0].first - 1)} {', '.join(wanted)};"

    def declaration(self, found: Declaration) -> Iterator[str]:
        whole = self.theirs.spell(found.first, found.last)
        if "typedef" in found.words or not found.declarators:
            yield from self.type(found)
        elif not all(map(self.is_wanted, found.names)):
            return
        elif found.code:
            head = LINKAGE.sub("", self.theirs.spell(found.first, found.code - 1))
            # C++ does not convert the null pointer that they were given for C.
            code = self.theirs.spell(found.code, found.last).replace("( ( void * ) 0 )", "NULL")
            opaque = WINDOWS_INSIDES.fullmatch(found.names[0])
            yield f"{head};" if opaque else f"NTMM_ROUTINE {head} {code}"
        else:
            yield f"static {LINKAGE.sub('', whole)}" if "=" in found.words else whole

    def lines(self) -> Iterator[tuple[str, str]]:
        """Each line of output, and the header that it is for."""
        text = self.theirs.text
        macros = [
            (line.start(), line[0])
            for name, line in self.theirs.macros().items()
            if self.is_wanted(name) and not WINDOWS_INSIDES.fullmatch(name)
        ]
        others = [(d.start(), d[0]) for d in text.directives if re.match("# |#pragma pack", d[0])]
        declared = [
            (text.matches[found.first].start(), DECORATION.sub("", line))
            for found in self.theirs.declarations
            for line in self.declaration(found)
        ]
        layer = includer = ""
        for _, line in sorted([*macros, *others, *declared], key=lambda pair: pair[0]):
            if marker := re.match(r'# \d+ ".*?(\w*)(?:\.h)?>?"', line):
                # The headers that set the packing act for the one that includes them.
                packs = marker[1].startswith(("pshpack", "poppack"))
                layer = includer = includer if packs else LAYERS.get(marker[1], "")
            elif layer:
                yield layer, line


def write(directory: Path, clang: str, include: list[str], mingw: str) -> None:
    (directory / "wdk").mkdir(exist_ok=True)
    outputs = {layer: directory / f"wdk/{layer}.h" for layer in LAYERS.values()}
    # Ours include these, and must first be read without what will be in them.
    (directory / "chosen").mkdir(exist_ok=True)
    stand_ins = [directory / "annotations.h", *(directory / f"chosen/{n}.h" for n in outputs)]
    for path in [*outputs.values(), *stand_ins]:
        path.write_text("")
    (directory / "mingw").unlink(missing_ok=True)
    (directory / "mingw").symlink_to(mingw)
    search = [f"-isystem{path}" for path in [*include, directory]]
    ours = Headers(clang, [*DIALECT, *search, "-w", "-include", "ntmm/predefined.h"])
    (directory / "mingw").unlink()
    for path in stand_ins:
        path.unlink()

    builtin = run([clang, "-print-resource-dir"]).strip()
    search = [f"-isystem{path}" for path in (mingw, f"{mingw}/ddk", f"{builtin}/include")]
    theirs = Headers(clang, [*THEIR_FLAGS, *search])
    deriver = Deriver(ours, theirs, Revisions(Path(include[0], REVISIONS)))
    lines = list(deriver.lines())
    for layer, path in outputs.items():
        # Macros come last, as the declarations have been through them once already.
        own = sorted((line for of, line in lines if of == layer), key=lambda s: s[:7] == "#define")
        path.write_text("\n".join([f"/* Derived from {mingw}. */", *own, ""]), encoding="latin-1")
    known = deriver.names | {name for found in theirs.declarations for name in found.names}
    topics.write_index(directory, include, known)


def inputs(include: list[str], mingw: str) -> list[str]:
    own = [str(path) for directory in include for path in Path(directory).glob("ntmm/*.h")]
    own += [*map(str, topics.paths(include)), f"{include[0]}/{REVISIONS}"]
    return sorted([*own, *(f"{mingw}/ddk/{layer}.h" for layer in set(LAYERS.values()))])


def headers(directory: Path, clang: str, include: list[str], mingw: str) -> None:
    """Make sure that the directory holds them.  The files of one build share it."""
    sources = [*inputs(include, mingw), __file__, declarations.__file__, topics.__file__]
    state = repr([(path, os.stat(path).st_mtime_ns) for path in sources])
    key = hashlib.sha1(os.fsencode(state)).hexdigest()
    directory.mkdir(exist_ok=True)
    with open(directory / "made-from", "a+") as stamp:
        fcntl.flock(stamp, fcntl.LOCK_EX)
        stamp.seek(0)
        if stamp.read() != key:
            stamp.truncate(0)
            write(directory, clang, include, mingw)
            stamp.write(key)
