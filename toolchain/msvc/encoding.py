# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Reading a source file in whatever encoding it was saved."""

import codecs
import re
from dataclasses import dataclass, field

from .tools import error

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}

# The double-byte code pages, and the two-byte codes of their everyday characters.
EVERYDAY = {
    "cp932": (0x8140, 0x9872),
    "cp936": (0xA1A1, 0xD7F9),
    "cp950": (0xA140, 0xC67E),
    "cp949": (0xA1A1, 0xC8FE),
}

# Western text has its accents and signs singly or in pairs, and pairs only within words.
WESTERN_SIGN = (
    rb"[\x80\x84\x85\x8a\x8c\x8e\x91-\x97\x99\x9a\x9c\x9e\xa0-\xa3\xa7\xa9\xab\xae\xb0-\xff]"
)
WESTERN = re.compile(
    rb"(?<=[A-Za-z])%s{1,2}(?![\x80-\xff]|\\[\r\n])|(?<![\x80-\xff])%s(?:%s(?=[A-Za-z]))?"
    rb"(?![\x80-\xff\\])" % (WESTERN_SIGN, WESTERN_SIGN, WESTERN_SIGN)
)

COMMENT_OR_LITERAL = re.compile(
    r"""//(?:\\\r?\n|[^\r\n])*|/\*.*?\*/|("(?:\\.|[^"\\\r\n])*"|'(?:\\.|[^'\\\r\n])*')""", re.S
)


@dataclass
class Literal:
    """A literal with characters outside ASCII, from a file in a code page."""

    narrow: str  # its spelling in that code page's bytes
    doubt: str = ""  # where it is, if the code page was a guess that may be wrong
    is_likely: bool = False  # whether that guess is still good enough to build with


@dataclass
class Decoded:
    utf8: bytes
    literals: dict[bytes, Literal] = field(default_factory=dict)


def codec_named(codepage: str) -> str:
    try:
        codec = codecs.lookup(f"cp{codepage}" if codepage.isdigit() else codepage).name
        "".encode(codec)  # Python also has codecs that are not for text.
        return codec
    except (LookupError, ValueError):
        raise error("ntmm-codepage", f'"{codepage}" is no code page; try 1252 or 932') from None


def unicode_form(data: bytes) -> str:
    for mark, codec in MARKS.items():
        if data.startswith(mark):
            return codec
    # Source is mostly ASCII, so in UTF-16 every other byte is mostly zero.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if 8 * max(even, odd) > len(data):
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def decodes(data: bytes, codec: str) -> bool:
    try:
        data.decode(codec)
    except UnicodeError:
        return False
    return True


def is_everyday(data: bytes, codec: str) -> bool:
    low, high = EVERYDAY[codec]
    codes = [c.encode(codec) for c in data.decode(codec) if not c.isascii()]
    # GBK's characters with a low second byte are the rare ones, and so are Korean's.
    least_second = 0xA1 if codec in ("cp936", "cp949") else 0
    usual = [c for c in codes if low <= int.from_bytes(c, "big") <= high and c[-1] >= least_second]
    return 10 * len(usual) >= 9 * len(codes)


def guess(data: bytes) -> tuple[str, bool]:
    """A code page that finds the comments and literals, and whether its characters are sure."""
    if WESTERN.sub(b"", data).isascii():
        return "cp1252", True
    possible = [codec for codec in EVERYDAY if decodes(data, codec)]
    likely = [codec for codec in possible if is_everyday(data, codec)]
    if likely or possible:
        # A backslash after a foreign character is more likely its second byte.
        best = min(likely or possible, key=lambda codec: data.decode(codec).count("\\"))
        return best, len(likely) == 1
    # A few stray bytes must not cost a file the lines after its comments.
    damage = {codec: data.decode(codec, "replace").count("\ufffd") for codec in EVERYDAY}
    best = min(damage, key=damage.__getitem__)
    high_bytes = sum(byte >= 0x80 for byte in data)
    return (best if 20 * damage[best] < high_bytes else "latin-1"), False


def to_utf8(text: str) -> bytes:
    # A byte that the code page lacks becomes a private character, and so stays distinct.
    return re.sub("[\udc80-\udcff]", lambda stray: chr(ord(stray[0]) + 0x1B00), text).encode()


def escaped(literal: str, codec: str) -> str:
    return "".join(
        c if c.isascii() else "".join(f"\\{b:03o}" for b in c.encode(codec, "surrogateescape"))
        for c in literal
    )


def decode(path: str, data: bytes, codepage: str = "") -> Decoded:
    """As Microsoft's compiler does, end at Ctrl-Z and keep the bytes of narrow literals."""
    if form := unicode_form(data):
        text = data.decode(form, "replace").partition("\x1a")[0]
        if not codepage:
            return Decoded(text.encode())
        codec, sure = codec_named(codepage), True
    else:
        data = data.partition(b"\x1a")[0]
        if data.isascii() or (not codepage and decodes(data, "utf-8")):
            return Decoded(data)
        codec, sure = (codec_named(codepage), True) if codepage else guess(data)
        text = data.decode(codec, "surrogateescape")

    result = Decoded(to_utf8(text))
    for match in COMMENT_OR_LITERAL.finditer(text):
        if match[1] and not match[1].isascii():
            where = f"{path}:{text.count(chr(10), 0, match.start()) + 1}"
            stray = re.search("[\udc80-\udcff]", match[1])
            try:
                narrow = escaped(match[1], codec)
            except UnicodeError:
                continue  # Unicode that the code page lacks, which is right as a wide literal
            literal = Literal(narrow, where * (not sure or bool(stray)))
            # Central European text has its accents where Western text does.
            if codec == "cp1252" and not codepage and not literal.doubt:
                if match[1].encode(codec).decode("cp1250", "replace") != match[1]:
                    literal = Literal(narrow, where, is_likely=True)
            result.literals[to_utf8(match[1])] = literal
    return result
