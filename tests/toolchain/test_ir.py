# SPDX-License-Identifier: GPL-2.0
"""Reading and rewriting IR."""

import unittest

from msvc import calls, faults, ir, linux
from msvc.tools import BuildError


def function(*lines, head="void @f(ptr %p)"):
    return ir.Module("\n".join([f"define {head} {{", "entry:", *lines, "}"]))


class Reading(unittest.TestCase):
    def test_a_call_is_taken_apart(self):
        line = (
            '%r = invoke noundef i32 (ptr, ...) @"?a, (b"(ptr noundef getelementptr inbounds '
            "({ i32, i8 }, ptr @g, i32 0, i32 1), i8 1) #3 to label %ok unwind label %bad, !dbg !7"
        )
        call = ir.Call.parse(ir.Instruction.parse(line))
        self.assertEqual((call.type, call.prototype), ("i32", "(ptr, ...)"))
        self.assertEqual((call.callee, call.normal, call.unwind), ('@"?a, (b"', "ok", "bad"))
        self.assertEqual(ir.typed(call.arguments[0])[1][:22], "getelementptr inbounds")

    def test_calls_of_no_name_survive(self):
        for text in (
            'call i32 asm sideeffect "a(b", "=r,r"(i32 1)',
            "call void null()",
            "call void inttoptr (i64 5 to ptr)(i32 1)",
        ):
            self.assertEqual(str(ir.Call.parse(ir.Instruction("", text))).split(), text.split())

    def test_what_is_not_understood_is_an_error(self):
        for line in (
            "  %a = va_arg ptr %p, i32",
            "  call void @llvm.x86.sse2.pause()",
            "  call x86_vectorcallcc void @g()",
            "  %a = load i8, ptr addrspace(256) null",
        ):
            with self.assertRaises(BuildError, msg=line):
                function(line).check()
        with self.assertRaisesRegex(BuildError, "not understood"):
            ir.Module('module asm "nop"')

    def test_a_split_block_keeps_its_phis(self):
        module = function(
            "  %0 = add i8 1, 1", "  br label %b", "b:", "  %x = phi i8 [ %0, %entry ]"
        )
        only = module.functions["@f"]
        only.replace(only.blocks[0].code[0], ["br label %new", "new:", "%ntmm.0 = add i8 1, 1"])
        self.assertIn("[ %ntmm.0, %new ]", str(module))


class Rewriting(unittest.TestCase):
    def test_variables_need_no_cover(self):
        module = function(
            "  %v = alloca [2 x i8]",
            "  %e = getelementptr i8, ptr %v, i64 1",
            "  store i8 1, ptr %e, align 1",
            "  store i8 1, ptr @g, align 1",
            "  store i8 1, ptr %p, align 1",
        )
        faults.cover(module, everything=True)
        self.assertEqual(str(module.functions["@f"]).count("icmp slt"), 1)

    def test_code_outside_a_try_is_left_alone(self):
        module = function("  %a = load i8, ptr %p, align 1")
        faults.cover(module, everything=False)
        self.assertEqual(len(module.functions["@f"].blocks), 1)

    def test_small_arguments_are_extended(self):
        module = function("  call void %p(i8 noundef 1, i32 2)")
        calls.extend_small_arguments(module, char_is_signed=True)
        self.assertIn("(i8 zeroext noundef 1, i32 2)", str(module))

    def test_names_are_plain_and_distinct(self):
        text = ir.GLOBAL.sub(linux.symbol, '@"?Go@A@@QEAAXH@Z" @"?Go@A@@QEAAXD@Z" c"@?x" @plain')
        first, second, string, plain = text.split()
        self.assertRegex(first, r"^@Go_A\.\w+$")
        self.assertNotEqual(first, second)
        self.assertEqual((string, plain), ('c"@?x"', "@plain"))
