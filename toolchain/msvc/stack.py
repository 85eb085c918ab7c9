# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Estimating how much stack a module's Windows code needs, since Linux has less than Windows.

Each object records its functions' frames and calls.  The module's link then looks for the deepest
chain of calls, and for recursion with large frames.
"""

import json
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple, Optional, TypedDict

from . import seh
from .calls import IN_R10
from .instructions import Instruction, Operand
from .ir import Function, Module, globals_in
from .tools import show, work_directory

FRAMES = "frames.json"
# Of Linux's 16 KiB, the rest is for what leads to the driver and for the routines that it calls.
BUDGET = 10 * 1024
# Recursion gets a warning if fewer turns than this fit.
FEWEST_TURNS = 24
# How many calls through a pointer one chain may have.  With no limit, the deepest chain would visit
# every callback that itself calls through a pointer.
MOST_GUESSES = 4
RETURN_ADDRESS = 8
# What these are given to call has a stack of the size that the driver asks for.
EXPANDING = ("@KeExpandKernelStackAndCallout", "@KeExpandKernelStackAndCalloutEx")
# The shapes of KMDF's callbacks, and the methods that may run them before they return.
REQUEST_HANDLERS = ["ptr,ptr,i64", "ptr,ptr,i64,i64,i32"]
PROGRAM_DMA = ["ptr,ptr,ptr,i32,ptr"]
CALLING_BACK = {
    "@WdfDeviceEnqueueRequest": REQUEST_HANDLERS,
    "@WdfRequestForwardToIoQueue": REQUEST_HANDLERS,
    "@WdfDmaTransactionExecute": PROGRAM_DMA,
    "@WdfDmaTransactionDmaCompleted": PROGRAM_DMA,
    "@WdfDmaTransactionDmaCompletedWithLength": PROGRAM_DMA,
}


class Frame(TypedDict):
    name: str
    place: str
    bytes: int
    shape: str  # the types of its parameters
    calls: list[str]
    pointer_calls: list[str]  # their shapes


class Record(TypedDict):
    """A static function's key has the name of its object."""

    frames: dict[str, Frame]
    pointed_to: list[str]
    callouts: list[str]


def shape_of(operands: list[Operand]) -> str:
    return ",".join(operand.type for operand in operands if operand.attributes != IN_R10)


def real_calls(function: Function) -> list[tuple[str, Instruction]]:
    """Each call with its target, which in a __try is an argument of the call before."""
    found, prepared = [], ""
    for call in function.calls():
        if call.callee == seh.PREPARE:
            prepared = call.operands[2].value
        elif call.calls_code:
            found.append((prepared if call.callee == seh.CALL else call.callee, call))
    return found


def record(module: Module, usage: Path, object_file: str) -> None:
    """@usage is what clang's -fstack-usage has written."""
    # A file with no function has none.
    lines = usage.read_text("latin-1").splitlines() if usage.exists() else []
    rows = [line.split("\t") for line in lines]
    sizes = {"@" + row[-3].rpartition(":")[2]: int(row[-2]) for row in rows}
    aliases = {
        variable.name: "".join(globals_in(variable.contents)[:1])
        for variable in module.variables.values()
        if variable.kind == "alias"
    }

    def key(name: str) -> str:
        name = aliases.get(name, name)
        function = module.functions.get(name)
        return f"{object_file}{name}" if function and function.is_static else name

    frames: dict[str, Frame] = {}
    pointed_to = {name for one in module.variables.values() for name in globals_in(one.contents)}
    callouts = set()
    for function in module.definitions():
        calls = real_calls(function)
        shapes = {shape_of(call.operands) for target, call in calls if target[:1] != "@"}
        shapes.update(shape for target, _ in calls for shape in CALLING_BACK.get(target, ()))
        frames[key(function.name)] = {
            "name": module.field(function.place, "name") or function.name[1:].partition(".")[0],
            "place": module.where(function.place),
            "bytes": sizes.get(function.name, 0) + RETURN_ADDRESS,
            "shape": shape_of(function.parameters),
            "calls": sorted({key(target) for target, _ in calls if target[:1] == "@"}),
            "pointer_calls": sorted(shapes),
        }
        callouts |= {call.operands[0].value for target, call in calls if target in EXPANDING}
        operands = (one.operands for one in function.instructions() if one.callee != seh.PREPARE)
        pointed_to |= {operand.value for listed in operands for operand in listed}
    saved: Record = {
        "frames": frames,
        "pointed_to": sorted(map(key, (pointed_to - callouts) & module.functions.keys())),
        "callouts": sorted(map(key, callouts)),
    }
    (work_directory(object_file) / FRAMES).write_text(json.dumps(saved))


def read(objects: list[str]) -> Record:
    """The records of all that are Windows source, as one."""
    whole: Record = {"frames": {}, "pointed_to": [], "callouts": []}
    for path in filter(Path.exists, (work_directory(one) / FRAMES for one in objects)):
        part: Record = json.loads(path.read_bytes())
        whole["frames"].update(part["frames"])
        whole["pointed_to"] += part["pointed_to"]
        whole["callouts"] += part["callouts"]
    return whole


class Step(NamedTuple):
    name: str
    guesses_left: int = MOST_GUESSES


class Estimate:
    def __init__(self, whole: Record):
        self.frames = whole["frames"]
        self.callouts = set(whole["callouts"])
        # A call through a pointer may reach any function of its shape whose address is taken.
        self.by_shape = defaultdict(list)
        for name in sorted(self.frames.keys() & whole["pointed_to"]):
            self.by_shape[self.frames[name]["shape"]].append(name)
        # For each step, the most that it needs, and the next step of that chain.
        self.deepest: dict[Step, tuple[int, Optional[Step]]] = {}
        self.active: list[str] = []
        self.turns: dict[str, list[str]] = {}

    def direct_callees(self, name: str) -> list[str]:
        return [callee for callee in self.frames[name]["calls"] if callee in self.frames]

    def guessed_callees(self, name: str) -> list[str]:
        return [one for shape in self.frames[name]["pointer_calls"] for one in self.by_shape[shape]]

    def next_steps(self, step: Step) -> list[Step]:
        name, left = step
        steps = [Step(one, left) for one in self.direct_callees(name)]
        steps += [Step(one, left - 1) for one in self.guessed_callees(name) if left]
        return [one for one in steps if one.name not in self.active]

    def reached_from(self, roots: list[str]) -> set[str]:
        found, pending = set(), list(roots)
        for name in pending:
            if name not in found:
                found.add(name)
                pending += self.direct_callees(name) + self.guessed_callees(name)
        return found

    def need(self, step: Step) -> int:
        if step in self.deepest:
            return self.deepest[step][0]
        name = step.name
        frame = self.frames[name]
        self.active.append(name)
        for callee in filter(self.active.__contains__, self.direct_callees(name)):
            turn = self.active[self.active.index(callee) :]
            if all(then in self.frames[one]["calls"] for one, then in zip(turn, turn[1:])):
                self.turns[callee] = max(turn, self.turns.get(callee, []), key=self.total)
        onward = [(self.need(one), one) for one in self.next_steps(step)]
        most, following = max(onward) if onward else (0, None)
        self.active.pop()
        self.deepest[step] = (frame["bytes"] + most, following)
        return frame["bytes"] + most

    def total(self, chain: list[str]) -> int:
        return sum(self.frames[name]["bytes"] for name in chain)

    def warning(self, chain: list[str], text: str) -> str:
        frames = [self.frames[name] for name in chain]
        lines = [f"{frames[0]['place']}: warning: {text}; keep large variables in pool"]
        for at, frame in enumerate(frames):
            is_guess = at and chain[at] not in frames[at - 1]["calls"]
            how = ", if the pointer leads there" if is_guess else ""
            if frame["place"] != "ntmm-msvc":
                note = f"{frame['name']} takes {frame['bytes']} bytes{how}"
                lines.append(f"{frame['place']}: note: {note}")
        return "\n".join(lines) + "\n"

    def warnings(self) -> list[str]:
        called = {callee for frame in self.frames.values() for callee in frame["calls"]}
        roots = sorted(self.frames.keys() - called - self.callouts)
        expanded = self.reached_from(sorted(self.callouts & self.frames.keys()))
        # Functions that only call each other have no root.
        roots += sorted(self.frames.keys() & called - expanded)
        found = []
        top = max(map(Step, roots), key=self.need, default=None)
        if top and self.need(top) > BUDGET:
            text = f"these calls need {self.need(top)} bytes of stack, and Linux can spare {BUDGET}"
            chain = []
            while top:
                chain.append(top.name)
                top = self.deepest[top][1]
            found.append(self.warning(chain, text))
        for turn in self.turns.values():
            if (fitting := BUDGET // self.total(turn)) < FEWEST_TURNS:
                text = f"this recursion takes {self.total(turn)} bytes of stack a turn, "
                found.append(self.warning(turn, f"{text}so Linux has room for only {fitting}"))
        return found


def warn(objects: list[str]) -> None:
    """Of one module."""
    for warning in Estimate(read(objects)).warnings():
        show(warning)
