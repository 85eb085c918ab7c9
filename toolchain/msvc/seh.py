# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Lowering __try onto the module's frames.

Each call in a __try goes through a stub of its own, which saves the registers, and returns
either the call's result or an outcome that stands for an exception.  The function itself
then has nothing but calls and branches, and is optimised like any other.

The stub's frame names a selector, which runs the filters that surround the call while the
stack is still whole.  An outcome has the status in its low half.  The high half is 1 plus
the handler that the selector chose, or 1 if the exception only passes through.
"""

import re

from .ir import NAME, Block, Call, Function, Instruction, Module, typed, words

RUNTIME = [
    "i64 @ntmm_guard_begin(ptr, ptr, ptr) returns_twice",
    "void @ntmm_guard_end(ptr)",
    "void @ntmm_guard_resume(i64)",
    "i64 @llvm.expect.i64(i64, i64)",
]
# NTMM_GUARD_WORDS
FRAME = "[13 x i64]"


def may_raise(module: Module) -> set[str]:
    """All but the functions that call nothing outside this file."""
    calls = {
        function.name: {
            call.callee
            for _, call in function.calls()
            if not call.callee.startswith(("@llvm.", "asm "))
        }
        for function in module.definitions()
    }
    raising = {callee for callees in calls.values() for callee in callees} - calls.keys()
    while more := {name for name, callees in calls.items() if callees & raising} - raising:
        raising |= more
    return raising


def sibling(function: Function, suffix: str) -> str:
    """A name that shows in a backtrace whose code this is."""
    function.serial += 1
    return '@"{}.{}.{}"'.format(function.name[1:].strip('"'), suffix, function.serial)


class Lowering:
    """Of one function."""

    def __init__(self, module: Module, function: Function):
        self.module = module
        self.function = function
        self.blocks = {block.name: block for block in function.blocks}
        self.locals = "null"
        self.selectors: dict[tuple[str, ...], str] = {}
        self.stubs: dict[tuple[str, str], str] = {}
        self.outcome = ""
        # Where an exception goes after each landing block, and the filter of each __except.
        self.next: dict[str, str] = {}
        self.filters: dict[str, str] = {}

    def share_locals(self) -> None:
        """Filters and __finally blocks reach their function's variables through a table."""
        calls = list(self.function.calls())
        for instruction, call in calls:
            if call.callee == "@llvm.localescape":
                self.locals = self.function.local("locals", f"[{len(call.arguments)} x ptr]")
                lines = []
                for index, argument in enumerate(call.arguments):
                    slot = "%" + self.function.fresh("slot")
                    lines += [f"{slot} = getelementptr ptr, ptr {self.locals}, i64 {index}"]
                    lines += [f"store {argument}, ptr {slot}"]
                self.function.replace(instruction, lines)
        for instruction, call in calls:
            if call.callee == "@llvm.localaddress":
                instruction.text = f"getelementptr i8, ptr {self.locals}, i64 0"
            elif call.callee == "@llvm.eh.recoverfp":
                instruction.text = f"getelementptr i8, {call.arguments[1]}, i64 0"
            elif call.callee == "@llvm.localrecover":
                slot = "%" + self.function.fresh("slot")
                lines = [
                    f"{slot} = getelementptr ptr, {call.arguments[1]}, {call.arguments[2]}",
                    f"{instruction.result} = load ptr, ptr {slot}",
                ]
                self.function.replace(instruction, lines)

    def read_landings(self) -> None:
        cleanups = {}
        for block in self.function.blocks:
            for instruction in block.code:
                if instruction.opcode == "cleanuppad":
                    cleanups[instruction.result] = block.name
        for block in self.function.blocks:
            last = block.code[-1]
            onward = "".join(re.findall(rf"unwind label %({NAME})", last.text))
            if last.opcode == "cleanupret":
                self.next[cleanups[words(last.text)[2]]] = onward
            elif last.opcode == "catchswitch":
                self.next[block.name] = onward
                pad = self.blocks[self.handler_block(last)].code[0]
                match = re.fullmatch(rf"catchpad within \S+ \[ptr (@{NAME}|null)\]", pad.text)
                if not match:
                    raise self.module.refuse(str(pad), "a kernel has no C++ exceptions")
                self.filters[block.name] = match[1]

    def handler_block(self, catchswitch: Instruction) -> str:
        match = re.search(rf"\[label %({NAME})\]", catchswitch.text)
        if not match:
            raise self.module.refuse(str(catchswitch), "a kernel has no C++ exceptions")
        return match[1]

    def number(self, landing: str) -> int:
        return list(self.filters).index(landing) + 1

    def selector(self, landing: str) -> str:
        """Gives a handler's number, 0 to search on, or -1 to continue execution."""
        excepts: tuple[str, ...] = ()
        while landing:
            excepts += (landing,) * (landing in self.filters)
            landing = self.next.get(landing, "")
        if not excepts:
            return "null"
        if excepts not in self.selectors:
            name = self.selectors[excepts] = sibling(self.function, "filter")
            lines = [f"define internal i32 {name}(ptr %exception, ptr %locals) {{", "entry:"]
            for at, landing in enumerate(excepts):
                ask = f"call i32 {self.filters[landing]}(ptr %exception, ptr %locals)"
                lines += [
                    f"  %said{at} = {'add i32 1, 0' if self.filters[landing] == 'null' else ask}",
                    f"  %declined{at} = icmp eq i32 %said{at}, 0",
                    f"  br i1 %declined{at}, label %next{at}, label %decided{at}",
                    f"decided{at}:",
                    f"  %handles{at} = icmp sgt i32 %said{at}, 0",
                    f"  %answer{at} = select i1 %handles{at}, i32 {self.number(landing)}, i32 -1",
                    f"  ret i32 %answer{at}",
                    f"next{at}:",
                ]
            self.module.add("\n".join([*lines, "  ret i32 0", "}"]))
        return self.selectors[excepts]

    def stub(self, call: Call, pair: str) -> str:
        selector = self.selector(call.unwind)
        # Reports tell a driver's calls apart by address, so only our own share a stub.
        key = (call.callee, selector)
        if call.callee.startswith("@ntmm_guarded_") and key in self.stubs:
            return self.stubs[key]
        name = self.stubs[key] = sibling(self.function, "try")
        parameters, arguments = ["ptr %locals", "ptr %callee"], []
        for at, argument in enumerate(call.arguments):
            kind, value = typed(argument)
            parameters.append(f"{kind} %a{at}")
            arguments.append(f"{argument[: -len(value)]}%a{at}")
        callee = call.callee if call.callee.startswith("@") else "%callee"
        inner = Call(call.returns, call.prototype, callee, arguments)
        has_result = call.type != "void"
        good = f"{call.type} %result, 1" if has_result else "i64 0, 0"
        self.module.add(f"""\
define internal {pair} {name}({", ".join(parameters)}) noinline {{
entry:
  %frame = alloca {FRAME}, align 8
  %outcome = call i64 @ntmm_guard_begin(ptr %frame, ptr {selector}, ptr %locals) returns_twice
  %likely = call i64 @llvm.expect.i64(i64 %outcome, i64 0)
  %first = icmp eq i64 %likely, 0
  br i1 %first, label %run, label %raised
run:
  {"%result = " * has_result}{inner}
  call void @ntmm_guard_end(ptr %frame)
  %good = insertvalue {pair} zeroinitializer, {good}
  ret {pair} %good
raised:
  %bad = insertvalue {pair} zeroinitializer, i64 %outcome, 0
  ret {pair} %bad
}}""")
        return name

    def invoke(self, instruction: Instruction, call: Call, raising: set[str]) -> None:
        result = f"{instruction.result} = " * bool(instruction.result)
        if call.callee not in raising:
            plain = Call(call.returns, call.prototype, call.callee, call.arguments)
            self.function.replace(instruction, [f"{result}{plain}", f"br label %{call.normal}"])
            return
        own = "%" + self.function.fresh("try")
        pair = "{ i64 }" if call.type == "void" else f"{{ i64, {call.type} }}"
        has_filters = self.selector(call.unwind) != "null"
        arguments = [
            f"ptr {self.locals if has_filters else 'null'}",
            f"ptr {'null' if call.callee.startswith('@') else call.callee}",
            *(" ".join(typed(argument)) for argument in call.arguments),
        ]
        lines = [
            f"{own} = call {pair} {self.stub(call, pair)}({', '.join(arguments)})",
            f"{own}.outcome = extractvalue {pair} {own}, 0",
            *([f"{result}extractvalue {pair} {own}, 1"] if result else []),
            f"{own}.likely = call i64 @llvm.expect.i64(i64 {own}.outcome, i64 0)",
            f"{own}.good = icmp eq i64 {own}.likely, 0",
            f"br i1 {own}.good, label {own}.returned, label {own}.raised",
            f"{own[1:]}.raised:",
            f"store i64 {own}.outcome, ptr {self.outcome}",
            f"br label %{call.unwind}",
            f"{own[1:]}.returned:",
            f"br label %{call.normal}",
        ]
        self.function.replace(instruction, lines)

    def land(self, block: Block, instruction: Instruction, resume: str) -> None:
        own = "%" + self.function.fresh("land")
        onward = "".join(re.findall(rf"unwind label %({NAME})", instruction.text)) or resume
        lines: list[str] = []
        if instruction.opcode == "catchswitch":
            lines = [
                f"{own} = load i64, ptr {self.outcome}",
                f"{own}.handler = lshr i64 {own}, 32",
                f"{own}.here = icmp eq i64 {own}.handler, {self.number(block.name) + 1}",
                f"br i1 {own}.here, label %{self.handler_block(instruction)}, label %{onward}",
            ]
        elif instruction.opcode == "cleanupret":
            lines = [f"br label %{onward}"]
        elif instruction.opcode == "catchret":
            lines = [f"br label {words(instruction.text)[-1]}"]
        self.function.replace(instruction, lines)

    def lower(self, raising: set[str]) -> None:
        function = self.function
        self.share_locals()
        if "personality" not in function.tail:
            return
        function.tail = re.sub(rf" personality ptr @{NAME}", "", function.tail)
        self.outcome = function.local("outcome", "i64")
        self.read_landings()
        resume = function.fresh("resume")
        for block in list(function.blocks):
            for instruction in list(block.code):
                if instruction.opcode.startswith(("catch", "cleanup")):
                    self.land(block, instruction, resume)
        for instruction, call in function.calls():
            if call.callee == "@llvm.eh.exceptioncode":
                instruction.text = f"load i32, ptr {self.outcome}"
            elif call.unwind:
                self.invoke(instruction, call, raising)
            else:
                instruction.text = str(call)  # which leaves out the "funclet" operand
        lines = [
            f"%{resume}.outcome = load i64, ptr {self.outcome}",
            f"call void @ntmm_guard_resume(i64 %{resume}.outcome)",
            "unreachable",
        ]
        function.blocks.append(Block(resume, list(map(Instruction.parse, lines))))


def lower(module: Module) -> None:
    raising = may_raise(module)
    for function in module.definitions():
        Lowering(module, function).lower(raising)
    for line in RUNTIME:
        module.declare(line)
