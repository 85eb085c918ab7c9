# SPDX-License-Identifier: GPL-2.0
"""Reading and rewriting IR."""

import unittest

from msvc import calls, cover, flow, ir, linux
from msvc.accesses import Helpers
from msvc.instructions import Instruction
from msvc.tools import BuildError


def function(*lines, head="void @f(ptr %p)"):
    indented = (line if line.endswith(":") else f"  {line}" for line in lines)
    return ir.Module("\n".join([f"define {head} {{", "entry:", *indented, "}"]))


def covered(*lines, head="void @f(ptr %p)", is_exempt=False):
    """The blocks of the function, each as its instructions' opcodes."""
    module = function(*lines, head=head)
    cover.cover(module, Helpers(), is_exempt)
    return {
        block.name: [one.opcode for one in block.code] for block in module.functions["@f"].blocks
    }


def tests_in(blocks):
    return {name: opcodes.count("icmp") for name, opcodes in blocks.items() if "icmp" in opcodes}


class Reading(unittest.TestCase):
    def test_a_call_is_taken_apart(self):
        call = Instruction.parse(
            '%r = invoke noundef i32 (ptr, ...) @"?a, (b"(ptr noundef getelementptr inbounds '
            "({ i32, i8 }, ptr @g, i32 0, i32 1), i8 1) #3 to label %ok unwind label %bad, !dbg !7"
        )
        self.assertEqual((call.type, call.prototype, call.place), ("i32", "(ptr, ...)", "!7"))
        self.assertEqual((call.callee, call.normal, call.unwind), ('@"?a, (b"', "%ok", "%bad"))
        self.assertEqual(call.operands[0].value[:22], "getelementptr inbounds")

    def test_each_form_is_printed_as_it_was_read(self):
        for line in (
            '%a = call i32 asm sideeffect "a(b" , "=r,r"(i32 1)',
            "call void null()",
            "tail call void inttoptr (i64 5 to ptr)(i32 1) #2",
            "call void getelementptr (i8, ptr @g, i64 16)(i64 mul (i64 1, i64 3))",
            "musttail call void (ptr, ...) %f(ptr %this, ...)",
            "%addrspace = load atomic volatile i8, ptr addrspace(270) %p acquire, align 1",
            "%a = cmpxchg weak ptr %p, i32 1, i32 %n seq_cst monotonic, align 4",
            "%a = atomicrmw volatile add ptr %p, i32 1 seq_cst, align 4, !dbg !3",
            "%a = phi { i8, i1 } [ { i8 1, i1 true }, %b ], [ %c, %d ]",
            "%a = icmp samesign ult i32 %b, 1",
            "%a = addrspacecast ptr %p to ptr addrspace(271)",
            "%a = extractvalue { i8, [2 x i8] } %b, 1, 0",
            "switch i8 %a, label %b [ i8 -1, label %c i8 2, label %d ]",
            'fence syncscope("singlethread") release',
            "ret void",
        ):
            self.assertEqual(str(Instruction.parse(line)), line)

    def test_a_string_is_not_an_option(self):
        variable = ir.Variable.parse('@s = private constant [9 x i8] c", section ", align 1')
        self.assertEqual((variable.section, variable.options), ("", {"align": "1"}))

    def test_what_is_not_understood_is_an_error(self):
        for line in (
            "%a = va_arg ptr %p, i32",
            "call void @llvm.x86.sse2.pause()",
            "call x86_vectorcallcc void @g()",
            "%a = load i8, ptr addrspace(256) null",
        ):
            with self.assertRaises(BuildError, msg=line):
                function(line).check()
        with self.assertRaisesRegex(BuildError, "not supported"):
            ir.Module('module asm "nop"')

    def test_a_split_block_keeps_its_phis(self):
        module = function("%0 = add i8 1, 1", "br label %b", "b:", "%x = phi i8 [ %0, %entry ]")
        split = {"add": ["br label %new", "%new:", "%front-0 = add i8 1, 1"]}
        module.functions["@f"].expand(lambda instruction: split.get(instruction.opcode))
        self.assertIn("[ %front-0, %new ]", str(module))


class Flow(unittest.TestCase):
    def test_loops_come_from_the_inside_out(self):
        inner, outer = flow.Graph([[1], [2], [3, 4], [4], [2, 5], [1, 6], []]).loops()
        self.assertEqual(inner, flow.Loop(2, 1, {2, 3, 4}, [2, 4]))
        self.assertEqual((outer.header, outer.always), (1, [1, 2, 4, 5]))

    def test_two_ways_in_make_no_loop(self):
        self.assertEqual(flow.Graph([[1, 2], [2], [1]]).loops(), [])

    def test_values_meet_only_where_they_differ(self):
        graph = flow.Graph([[1, 2], [3], [3], [4], [4, 5], []])
        self.assertEqual(graph.reaching({1, 2}, [5]), {3: None, 4: 3, 5: 3})


class Covering(unittest.TestCase):
    STORES = ("store i8 1, ptr %p", "%e = getelementptr i8, ptr %p, i64 1", "store i8 2, ptr %e")

    def test_variables_are_not_tested(self):
        blocks = covered(
            "%v = alloca [2 x i8]",
            "%e = getelementptr i8, ptr %v, i64 1",
            "%either = select i1 %c, ptr %e, ptr @g",
            "store i8 1, ptr %either",
            "ret void",
        )
        self.assertEqual(list(blocks), ["%entry"])

    def test_a_pointer_is_tested_once_between_calls(self):
        self.assertEqual(tests_in(covered(*self.STORES, "ret void")), {"%entry": 1})
        blocks = covered(*self.STORES, "call void @g()", "store i8 3, ptr %e", "ret void")
        self.assertEqual(sum(tests_in(blocks).values()), 2)

    def test_a_pointer_that_moves_is_tested_before_its_loop(self):
        blocks = covered(
            "br label %turn",
            "turn:",
            "%at = phi ptr [ %p, %entry ], [ %next, %turn ]",
            "%more = load i1, ptr %at",
            "%next = getelementptr i8, ptr %at, i64 1",
            "br i1 %more, label %turn, label %out",
            "out:",
            "ret void",
        )
        self.assertEqual(tests_in(blocks), {"%entry": 1})
        self.assertEqual(blocks["%turn.twin"], ["phi", "call", "getelementptr", "br"])

    def test_each_link_of_a_list_is_tested(self):
        lines = ["%at = phi ptr [ %p, %entry ], [ %next, %turn ]", "%next = load ptr, ptr %at"]
        blocks = covered("br label %turn", "turn:", *lines, "br label %turn")
        self.assertEqual(tests_in(blocks), {"%turn": 1})

    def test_an_exempt_file_covers_only_what_it_shares(self):
        self.assertFalse(tests_in(covered(*self.STORES, "ret void", is_exempt=True)))
        shared = "linkonce_odr void @f(ptr %p)"
        self.assertTrue(tests_in(covered(*self.STORES, "ret void", head=shared, is_exempt=True)))

    def test_an_unknown_way_to_memory_is_an_error(self):
        with self.assertRaisesRegex(BuildError, "process's memory"):
            covered("call void @llvm.masked.store.v2i8.p0(<2 x i8> %v, ptr %p)", "ret void")


class Rewriting(unittest.TestCase):
    def test_small_arguments_are_extended(self):
        module = function("call void %p(i8 noundef 1, i32 2)")
        calls.extend_small_arguments(module, char_is_signed=True)
        self.assertIn("(i8 zeroext noundef 1, i32 2)", str(module))

    def test_names_are_plain_and_distinct(self):
        text = ir.GLOBAL.sub(linux.symbol, '@"?Go@A@@QEAAXH@Z" @"?Go@A@@QEAAXD@Z" c"@?x" @plain')
        first, second, string, plain = text.split()
        self.assertRegex(first, r"^@Go_A\.\w+$")
        self.assertNotEqual(first, second)
        self.assertEqual((string, plain), ('c"@?x"', "@plain"))
