# SPDX-License-Identifier: GPL-2.0
"""Encodings, names, flags and edits to the text."""

import os
import random
import tempfile
import unittest

from msvc import annotations, encoding, options, prune, sources, text, wpp
from msvc.tools import BuildError


def parsed(driver, kernel, source="a.c"):
    return options.parse([*driver, "--", *kernel, "-c", "-o", "a.o", source])


class Encodings(unittest.TestCase):
    def test_unicode_forms_are_recognised(self):
        for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
            decoded = encoding.decode("a.c", "int Gerät;\r\n".encode(codec))
            self.assertEqual(decoded.utf8.decode(), "int Gerät;\r\n", codec)

    def test_a_second_byte_is_no_backslash(self):
        for codec, comment in [("cp932", "表"), ("cp936", "診"), ("cp950", "功"), ("cp932", "x能")]:
            decoded = encoding.decode("a.c", f"// {comment}\r\nint a;".encode(codec))
            self.assertNotIn(b"\\", decoded.utf8, codec)

    def test_a_backslash_after_western_text_stays(self):
        decoded = encoding.decode("a.c", '"\\"Menü\\"\\n"'.encode("cp1252"))
        self.assertEqual(decoded.utf8.decode(), '"\\"Menü\\"\\n"')

    def test_an_unsure_guess_is_marked(self):
        (literal,) = encoding.decode("a.c", '\n"Привет"'.encode("cp1251")).literals.values()
        self.assertEqual((literal.doubt, literal.narrow[:9]), ("a.c:2", '"\\317\\360'))

    def test_any_bytes_keep_their_lines(self):
        seed = int(os.environ.get("SEED") or random.getrandbits(16))
        print("seed", seed)
        chance = random.Random(seed)
        alphabet = [*b"\"'\\/*\n a", *range(0x80, 0x100, 3)]
        for _ in range(2000):
            data = b"a" + bytes(chance.choices(alphabet, k=chance.randrange(40)))
            decoded = encoding.decode("a.c", data)
            self.assertEqual(decoded.utf8.decode().count("\n"), data.count(b"\n"), data)


class Names(unittest.TestCase):
    def test_case_and_slashes_do_not_matter(self):
        with tempfile.TemporaryDirectory() as top:
            os.makedirs(f"{top}/Inc/Sub")
            self.assertEqual(sources.find_loosely(top, "inc\\..\\INC//sub"), f"{top}/Inc/Sub")
            self.assertIsNone(sources.find_loosely(top, "inc/other"))

    def test_annotations_are_told_from_names(self):
        header = annotations.Guesses(
            ["_Out_writes_z_(n) __in_opt p; __in_use _Index_ __ret"]
        ).header()
        defined = [line for line in header.splitlines() if line.startswith("#define")]
        self.assertEqual(defined, ["#define _Out_writes_z_(...)", "#define __in_opt"])

    def test_a_drivers_own_names_are_no_annotations(self):
        for use in (
            "#ifdef _Internal_Build_",
            "#define _In_range_ 1",
            "int _Lock_count_ = 0;",
            "void _Lock_Device_(void *);",
        ):
            self.assertEqual(annotations.Guesses([use]).header(), "", use)

    def test_project_files_declare_trace_functions(self):
        for setting in (
            "RUN_WPP = $(SOURCES) -km -func:Say(LEVEL,MSG,...) -gen:{km-default.tpl}*.tmh",
            "<WppTraceFunction>Other(MSG);Say(LEVEL,MSG,...)</WppTraceFunction>",
        ):
            self.assertIn("#define Say(LEVEL, MSG, ...)", wpp.header([setting]))


class Flags(unittest.TestCase):
    def test_gcc_flags_are_respelt(self):
        back_end = parsed([], ["-mindirect-branch=thunk-extern", "-pg", "-Wvla"]).back_end
        self.assertIn("-mretpoline-external-thunk", back_end)
        self.assertFalse({"-pg", "-Wvla"} & set(back_end))

    def test_only_the_drivers_macros_are_inherited(self):
        result = parsed(["-D", "OWN"], ["-DMODULE", "-DCC_USING_FENTRY", "-DUP=1", "-D", "OWN"])
        self.assertEqual(result.macros, ["-DUP=1", "-DOWN"])

    def test_a_standard_applies_to_its_language(self):
        self.assertNotIn("-std=c11", parsed(["-std=c11"], [], "A.CPP").language())
        self.assertIn("-std=c11", parsed(["-std=c11"], [], "A.C").language())

    def test_kcfi_is_refused(self):
        with self.assertRaisesRegex(BuildError, "CONFIG_CFI_CLANG"):
            parsed([], ["-fsanitize=kcfi"])


class Edits(unittest.TestCase):
    def test_literals_and_lines_stay(self):
        source = '# 1 "a.c"\nchar *a = "__try { typedef inline", b = \'{\';\n#pragma pack(1)\n'
        self.assertEqual(text.rewrite(source, {}), source)

    def test_try_blocks_are_marked(self):
        result = text.rewrite("__try { __try {\n} __finally {} } __except(1) {}", {})
        self.assertEqual(result.count(text.TRY_MARKER), 2)
        self.assertEqual((result.count("{"), result.count("}"), result.count("\n")), (6, 6, 1))

    def test_only_unused_declarations_of_ours_go(self):
        ours = '# 1 "wdm.h" 3\ntypedef int A; typedef int B; static A f(void) { }\nB g(void);\n'
        result = prune.Pruner(text.Text(ours + '# 1 "a.c"\nint h() { f(); }\n'), False).result()
        kept = {"A", "B", "f", "g", "h"} & set(text.Text(result).tokens)
        self.assertEqual((kept, result.count("\n")), ({"A", "f", "h"}, 5))
