# SPDX-License-Identifier: GPL-2.0
"""Usage: generate.py DIRECTORY SEED

Write a driver that checks itself.  One part is saved in the ways that users' files are.  The
other has random structures and bit-field expressions, and the answers of the model below,
which is written from Microsoft's rules and shares nothing with the compiler.
"""

import operator
import random
import sys
from collections import namedtuple
from pathlib import Path

Type = namedtuple("Type", "name size signed")
Member = namedtuple("Member", "name type width count align")

INT, ULONG = Type("int", 4, True), Type("unsigned long", 4, False)
TYPES = [
    Type("char", 1, True),
    Type("UCHAR", 1, False),
    Type("SHORT", 2, True),
    Type("USHORT", 2, False),
    INT,
    Type("long", 4, True),
    ULONG,
    Type("unsigned", 4, False),
    Type("LONG64", 8, True),
    Type("ULONG64", 8, False),
]
ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "/": lambda a, b: abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1),
    "%": lambda a, b: abs(a) % abs(b) * (1 if a >= 0 else -1),
}
COMPARISONS = {"<": operator.lt, ">=": operator.ge, "==": operator.eq}


def wrap(value, bits, signed):
    value %= 1 << bits
    return value - (1 << bits) if signed and value >> (bits - 1) else value


def convert(value, kind):
    return wrap(value, 8 * kind.size, kind.signed)


def promote(kind):
    """A bit-field's width has no part in this."""
    return INT if kind.size < 4 else kind


def common(first, second):
    return max(promote(first), promote(second), key=lambda kind: (kind.size, not kind.signed))


def round_up(value, step):
    return -(-value // step) * step


def lay_out(members, pack):
    """Each member's first bit, and the structure's size and alignment."""
    starts, end, alignment, unit, used = {}, 0, 1, 0, 0
    for member in members:
        size = member.type.size
        if member.width and unit == size and used + member.width <= 8 * size:
            starts[member.name] = 8 * (end - size) + used
            used += member.width
            continue
        wanted = max(min(size, pack), member.align)
        alignment = max(alignment, wanted)
        starts[member.name] = 8 * round_up(end, wanted)
        end = round_up(end, wanted) + size * member.count
        unit, used = (size, member.width) if member.width else (0, 0)
    return starts, round_up(end, alignment), alignment


def binary(symbol, left, right):
    """Operands are (type, value).  None where C leaves the result undefined."""
    if symbol in ("<<", ">>"):
        kind = promote(left[0])
        if not 0 <= right[1] < 8 * kind.size:
            return None
        return kind, convert(left[1] << right[1] if symbol == "<<" else left[1] >> right[1], kind)
    kind = common(left[0], right[0])
    a, b = convert(left[1], kind), convert(right[1], kind)
    if symbol in COMPARISONS:
        return INT, int(COMPARISONS[symbol](a, b))
    if symbol in "/%" and (b == 0 or (b == -1 and a == -(1 << 8 * kind.size - 1))):
        return None
    return kind, convert(ARITHMETIC[symbol](a, b), kind)


def literal(kind, value):
    return f"({kind.name}){value % 2**64:#x}ULL"


def random_value(bits, signed):
    return wrap(random.choice([random.getrandbits(64), -1, 1 << bits - 1, 5]), bits, signed)


def expression_check(fields, values):
    """One statement's checks, or None.  Updates the values."""
    field = random.choice(fields)
    text, operand = f"s.{field.name}", (field.type, values[field.name])
    symbol = random.choice([*ARITHMETIC, *COMPARISONS, "<<", "<<", ">>"])
    other = random.choice([other for other in fields if other != field] or [None])
    if symbol in ("<<", ">>"):
        right = (INT, random.randrange(64))
    elif other and random.random() < 0.4:
        right = (other.type, values[other.name])
    else:
        kind, other = random.choice(TYPES), None
        right = (kind, random_value(8 * kind.size, kind.signed))
    right_text = f"s.{other.name}" if other and symbol not in ("<<", ">>") else literal(*right)

    def stored(value):
        values[field.name] = wrap(value, field.width, field.type.signed)
        return field.type, values[field.name]

    form = random.choice(["plain", "plain", "swapped", "compound", "unary", "step", "choice", "="])
    if form == "plain":
        text, result = f"{text} {symbol} {right_text}", binary(symbol, operand, right)
    elif form == "swapped":
        text, result = f"{right_text} {symbol} {text}", binary(symbol, right, operand)
    elif form == "unary":
        kind, sign = promote(field.type), random.choice("-~+")
        value = {"-": -operand[1], "~": ~operand[1], "+": operand[1]}[sign]
        text, result = sign + text, (kind, convert(value, kind))
    elif form == "choice":
        kind = common(field.type, INT)
        text, result = f"Yes ? {text} : -1", (kind, convert(operand[1], kind))
    elif form == "step":
        before = random.random() < 0.5
        new = stored(operand[1] + 1)
        text = f"++{text} << 12" if before else f"{text}++ << 12"
        result = binary("<<", new if before else operand, (INT, 12))
    else:
        new = right if form == "=" else symbol not in COMPARISONS and binary(symbol, operand, right)
        if not new:
            return None
        text = f"({text} {'' if form == '=' else symbol}= {right_text}) << 12"
        result = binary("<<", stored(new[1]), (INT, 12))
    if not result:
        return None
    kind, value = result
    size = "sizeof(0 < 1)" if symbol in COMPARISONS and form in ("plain", "swapped") else kind.size
    return f"CHECK((ULONG64)({text}) == {value % 2**64:#x}ULL && sizeof({text}) == {size});"


def structure(name):
    pack = random.choice([1, 2, 4, 8, 16])
    members = []
    for index in range(random.randint(2, 8)):
        kind = random.choice(TYPES)
        if index == 0 or random.random() < 0.65:
            members.append(Member(f"m{index}", kind, random.randint(1, 8 * kind.size), 1, 1))
        else:
            align = random.choice([1, 1, 1, 8, 32])
            members.append(Member(f"m{index}", kind, 0, random.randint(1, 3), align))
    random.shuffle(members)
    starts, size, alignment = lay_out(members, pack)

    lines = [f"#define PACK_{name} {pack}", f"#pragma pack(push, PACK_{name})", f"struct {name} {{"]
    for member in members:
        prefix = f"__declspec(align({member.align})) " * (member.align > 1)
        suffix = f":{member.width}" if member.width else f"[{member.count}]"
        lines.append(f"{prefix}{member.type.name} {member.name}{suffix};")
    lines += ["};", "#pragma pack(pop)", f"static void Test{name}(void)", "{"]
    lines += [f"static struct {name} s;"]
    lines += [f"CHECK(sizeof(s) == {size} && __alignof(struct {name}) == {alignment});"]

    fields = [member for member in members if member.width]
    values, image = {}, 0
    for member in members:
        if member.width:
            values[member.name] = random_value(member.width, member.type.signed)
            image |= values[member.name] % (1 << member.width) << starts[member.name]
            lines.append(f"s.{member.name} = {literal(member.type, values[member.name])};")
        else:
            offset = f"FIELD_OFFSET(struct {name}, {member.name})"
            lines.append(f"CHECK({offset} == {starts[member.name] // 8});")
    spelt = "".join(f"\\x{byte:02x}" for byte in image.to_bytes(size, "little"))
    lines.append(f'CHECK(!memcmp(&s, "{spelt}", {size}));')
    lines += filter(None, (expression_check(fields, values) for _ in range(16)))
    return [*lines, "}"]


def differential(name):
    lines = ['#include "check.h"', "static volatile int Yes = 1;"]
    names = [f"S{index}" for index in range(25)]
    for each in names:
        lines += structure(each)
    calls = [f"Test{each}();" for each in names]
    return "\n".join([*lines, f"EXTERN_C void {name}(void)", "{", *calls, "}", ""]).encode()


def saved(name, codec, comment, word, ending="\r\n", tail=b""):
    """The comment ends a line before one that must not be lost."""
    narrow = "utf-8" if codec.startswith("utf") else codec
    units = "".join(f"\\x{ord(c):04x}" for c in word)
    octets = "".join(f"\\x{byte:02x}" for byte in word.encode(narrow))
    text = f"""#include "check.h"
#define WIDEN(Text) L##Text
void {name}(void)
{{
	int Kept = 0; // {comment}
	Kept = 1;
	CHECK(Kept && !wcscmp(L"{word}", L"{units}") && !wcscmp(WIDEN("{word}"), L"" "{word}"));
	CHECK(!strcmp("{word}", "{octets}") && __LINE__ == 8);
}}
"""
    return text.replace("\n", ending).encode(codec) + tail


def files():
    return {
        "Layouts.c": differential("Layouts"),
        "LayoutsInCxx.Cpp": differential("LayoutsInCxx"),
        "Utf8.c": saved("Utf8", "utf-8", "é", "Gerät", "\n"),
        "Utf8Marked.c": saved("Utf8Marked", "utf-8-sig", "é", "Gerät"),
        "Utf16.c": saved("Utf16", "utf-16", "表", "Gerät"),
        "Utf16Bare.c": saved("Utf16Bare", "utf-16-le", "表", "Gerät"),
        "Utf16Big.C": saved("Utf16Big", "utf-16-be", "表", "Gerät"),
        "Western.c": saved("Western", "cp1252", "© Größe", "Gerät"),
        "ShiftJis.c": saved("ShiftJis", "cp932", "これはメモリの機能", "ソース表示"),
        "Gbk.c": saved("Gbk", "cp936", "内存 診", "plain"),
        "Big5.c": saved("Big5", "cp950", "記憶體配置成功", "許可"),
        "OneCharacter.c": saved("OneCharacter", "cp932", "表", "plain"),
        "CtrlZ.c": saved("CtrlZ", "ascii", "", "plain", tail=b"\x1a and then ( anything"),
        "OldMac.c": saved("OldMac", "ascii", "", "plain", "\r"),
    }


CHECK_H = """#include <NTDDK.H>
#include <wide/Failures.h>
#define CHECK(Holds) ((Holds) || (Failures++, DbgPrint("%s:%d: failed\\n", __FILE__, __LINE__)))
"""
KBUILD = """obj-m := generated.o
generated-y := entry.o {}
ntmm-msvc-y := $(generated-y)
ntmm-driver-entry := generated
ntmm-license := GPL
ccflags-y := -I "$(src)/my includes" -Wno-shift-count-overflow -Wno-unevaluated-expression
include $(NTMM_DIR)/ntmm.mk
"""


def main(directory, seed):
    random.seed(seed)
    written = files()
    names = [name.partition(".")[0] for name in written]
    entry = '#include "check.h"\nULONG Failures;\n'
    entry += "".join(f"void {name}(void);\n" for name in names)
    entry += "NTSTATUS DriverEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING Key)\n{\n"
    entry += f'DbgPrint("seed {seed}\\n");\n'
    for name in names:
        entry += f'Failures = 0; {name}();\nDbgPrint("%s {name}\\n", Failures ? "FAIL" : "PASS");\n'
    written["entry.c"] = (entry + "return STATUS_SUCCESS;\n}\n").encode()
    written["check.h"] = CHECK_H.encode()
    written["My Includes/Wide/failures.H"] = "EXTERN_C ULONG Failures;\r\n".encode("utf-16")
    written["Kbuild"] = KBUILD.format(" ".join(f"{name.lower()}.o" for name in names)).encode()
    for name, data in written.items():
        path = directory / name
        path.parent.mkdir(parents=True, exist_ok=True)
        # What is unchanged is not built again.
        if not path.exists() or path.read_bytes() != data:
            path.write_bytes(data)


main(Path(sys.argv[1]), int(sys.argv[2]))
