# SPDX-License-Identifier: GPL-2.0
"""Usage: nested.py DIRECTORY SEED PROGRAMS

Write a driver of random programs with nested handlers, in C and C++ and across files.  Each
statement below has its source and, beside that, what it does by Windows' rules.  The driver
compares what each program logs, and leaves in memory, with what that model gives.
"""

import random
import sys
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

MASK = 0xFFFFFFFF
WORDS = 8
ACCESS_VIOLATION, DIVIDE_BY_ZERO, FROM_FILTER = 0xC0000005, 0xC0000094, 0xE0001000
FUNCTIONS_IN_A_PROGRAM, PROGRAMS_IN_A_FILE, ARGUMENTS = 3, 12, 6
serials = count()


class Jump(Exception):
    """A way out of a block: its kind, and a label or a result."""


class Unwind(Exception):
    """An exception that a filter has taken: that filter, and the status."""


class Machine:
    """What one run of a program has, apart from its variables."""

    def __init__(self):
        self.hash = 0
        self.filters = []
        self.raises_left = 2
        # The kernel's memory and the process's.  A third pointer leads nowhere.
        self.memory = [list(range(WORDS)), list(range(WORDS, 2 * WORDS))]

    def log(self, value):
        self.hash = (self.hash * 31 + value) & MASK

    def throw(self, status):
        """An exception that leaves a filter starts a search of its own, from the same place."""
        for ask in reversed(list(self.filters)):
            if ask(status):
                raise Unwind(ask, status)

    def reach(self, which):
        if which >= len(self.memory):
            self.throw(ACCESS_VIOLATION)
        return self.memory[which]


@dataclass(frozen=True)
class Place:
    """What a statement may use where it stands."""

    variables: tuple
    callees: tuple
    depth: int = 3
    labels: tuple = ()
    may_leave: bool = False
    may_return: bool = True

    def deeper(self, **changes):
        return replace(self, depth=self.depth - 1, **changes)

    def variable(self):
        return random.choice(self.variables)


@dataclass
class Code:
    source: str
    run: object = field(default=lambda machine, values: None)


def assignment(place):
    to, other, number = place.variable(), place.variable(), random.randrange(200)

    def run(machine, values):
        values[to] = (values[to] * 3 + values[other] + number) & MASK

    return Code(f"{to} = {to} * 3 + {other} + {number};", run)


def logging(place):
    name = place.variable()
    return Code(f"Log({name});", lambda machine, values: machine.log(values[name]))


def raising(place):
    status = 0xE0000000 + random.randrange(200)
    return Code(f"ExRaiseStatus({status:#x});", lambda machine, values: machine.throw(status))


def division(place):
    to, by = place.variable(), place.variable()

    def run(machine, values):
        if values[by] % 3 == 0:
            machine.throw(DIVIDE_BY_ZERO)
        values[to] //= values[by] % 3

    return Code(f"{to} /= {by} % 3;", run)


def pointer(place):
    """The source of a pointer to either memory or to neither, and a function that tells which."""
    name, kinds = place.variable(), random.choice((2, 2, 3))
    return f"Memory[{name} % {kinds}]", lambda values: values[name] % kinds


def exchange(place):
    (at, which), name, index = pointer(place), place.variable(), random.randrange(WORDS)

    def run(machine, values):
        chosen = which(values)
        values[name] = (values[name] + 1) & MASK
        words = machine.reach(chosen)
        words[index], values[name] = values[name], words[index]
        machine.log(values[name])

    swap = random.choice(
        [
            f"ULONG Old = At[{index}]; At[{index}] = {name}; {name} = Old;",
            f"{name} = InterlockedExchange((PLONG)&At[{index}], {name});",
        ]
    )
    return Code(f"{{ PULONG At = {at}; {name}++; {swap} Log({name}); }}", run)


def mixing(place):
    """A loop over two pointers, with a branch in it."""
    (to, which_to), (source, which_from) = pointer(place), pointer(place)
    name = place.variable()

    def run(machine, values):
        chosen = which_to(values), which_from(values)
        for index in range(1 + values[name] % WORDS):
            word = machine.reach(chosen[1])[index]
            if word & 1:
                words = machine.reach(chosen[0])
                words[index] = (words[index] + word) & MASK
            values[name] = (values[name] + word) & MASK
        machine.log(values[name])

    turn = f"ULONG Word = *From; if (Word & 1) *To += Word; {name} += Word;"
    loop = f"for (ULONG Left = 1 + {name} % {WORDS}; Left; Left--, To++, From++) {{ {turn} }}"
    return Code(f"{{ PULONG To = {to}, From = {source}; {loop} Log({name}); }}", run)


def copying(place):
    (to, which_to), (source, which_from) = pointer(place), pointer(place)
    length = random.randrange(1, WORDS)

    def run(machine, values):
        words = machine.reach(which_from(values))[1 : 1 + length]
        machine.reach(which_to(values))[:length] = words

    return Code(f"memmove({to}, {source} + 1, {4 * length});", run)


def calling(place):
    callee, to, argument = random.choice(place.callees), place.variable(), place.variable()

    def run(machine, values):
        result = callee.call(machine, values[argument])
        values[to] = (values[to] + result) & MASK

    call = random.choice(["{}({})", "Hide({})({})", "Relay(1, {}, {})"]).format(
        callee.name, argument
    )
    return Code(f"{{ ULONG Got = {call}; {to} += Got; }}", run)


def jump(place):
    name = place.variable()
    kinds = [("__leave", "")] * place.may_leave + [("return", name)] * place.may_return
    for label in place.labels:
        kinds += [("break", ""), ("continue", ""), ("goto", label)]
    if not kinds:
        return logging(place)
    kind, operand = random.choice(kinds)

    def run(machine, values):
        raise Jump(kind, values[name] if kind == "return" else operand)

    return Code(f"{kind} {operand};", run)


def sometimes(make):
    def conditional(place):
        inner, name, period = make(place), place.variable(), random.randint(1, 3)

        def run(machine, values):
            if values[name] % period == 0:
                inner.run(machine, values)

        return Code(f"if ({name} % {period} == 0) {inner.source}", run)

    return conditional


def loop(place):
    label = f"After{next(serials)}"
    body = block(place.deeper(labels=(*place.labels, label)))

    def run(machine, values):
        for _ in range(2):
            try:
                body.run(machine, values)
            except Jump as way:
                if way.args == ("goto", label):
                    return
                if way.args[0] == "break":
                    break
                if way.args[0] != "continue":
                    raise
        machine.log(7)

    return Code(f"for (int Turn = 0; Turn < 2; Turn++) {body.source} Log(7); {label}:;", run)


def a_filter(place):
    """Its source, and a function of the machine, the variables and the status."""
    name, asked = place.variable(), f"Asked{next(serials)}"

    def toggling(machine, values, status):
        values[name] = (values[name] + 1) & MASK
        machine.log(values[name])
        return values[name] & 1

    def raising_once(machine, values, status):
        machine.log(status)
        values[asked] += 1
        if values[asked] == 1 and machine.raises_left:
            machine.raises_left -= 1
            machine.throw(FROM_FILTER)
        return values[name] & 1

    return asked, *random.choice(
        [
            ("1", lambda machine, values, status: 1),
            ("Log(GetExceptionCode()), 0", lambda machine, values, status: machine.log(status)),
            ("GetExceptionCode() & 1", lambda machine, values, status: status & 1),
            (f"Log(++{name}), {name} & 1", toggling),
            (f"Log(GetExceptionCode()), RaiseIf(++{asked} == 1), {name} & 1", raising_once),
        ]
    )


def try_except(place):
    body, handler = block(place.deeper(may_leave=True)), block(place.deeper())
    asked, condition, decide = a_filter(place)

    def run(machine, values):
        def ask(status):
            return decide(machine, values, status)

        values[asked] = 0
        machine.filters.append(ask)
        try:
            return body.run(machine, values)
        except Jump as way:
            if way.args[0] != "__leave":
                raise
            return None
        except Unwind as unwind:
            if unwind.args[0] is not ask:
                raise
            status = unwind.args[1]
        finally:
            machine.filters.pop()
        handler.run(machine, values)
        return machine.log(status)

    source = f"__try {body.source} __except ({condition}) {{ {handler.source}"
    return Code(f"{{ ULONG {asked} = 0; {source} Log(GetExceptionCode()); }} }}", run)


def try_finally(place):
    body = block(place.deeper(may_leave=True))
    cleanup = block(place.deeper(labels=(), may_leave=False, may_return=False))

    def run(machine, values):
        pending = None
        try:
            body.run(machine, values)
        except (Jump, Unwind) as way:
            pending = None if way.args[0] == "__leave" else way
        machine.log(pending is not None)
        cleanup.run(machine, values)
        if pending:
            raise pending

    ending = f"{{ Log(!!AbnormalTermination()); {cleanup.source} }}"
    return Code(f"__try {body.source} __finally {ending}", run)


def declaration():
    """Its code, and how the variable is spelt."""
    name, value = f"Local{next(serials)}", random.randrange(100)
    source, spelling = random.choice(
        [(f"ULONG {name} = {value};", name), (f"ULONG {name}[3] = {{ 1, {value} }};", f"{name}[1]")]
    )
    return Code(source, lambda machine, values: values.update({spelling: value})), spelling


def block(place):
    statements = []
    for _ in range(random.randint(1, 3)):
        if random.random() < 0.3:
            code, name = declaration()
            statements.append(code)
            place = replace(place, variables=(*place.variables, name, name))
        kinds = [assignment, logging, division, exchange, mixing, copying]
        kinds += [sometimes(raising), sometimes(jump), *[calling] * 2 * bool(place.callees)]
        kinds += [*[try_except] * 5, *[try_finally] * 4, loop, loop] * (place.depth > 0)
        statements.append(random.choice(kinds)(place))

    def run(machine, values):
        for statement in statements:
            statement.run(machine, values)

    return Code("{\n" + "".join(f"{one.source}\n" for one in statements) + "}", run)


class Function:
    """In C++ it is a method that overrides one of a second base, and has a member to use."""

    def __init__(self, callees, is_method):
        self.name, self.is_method = f"Function{next(serials)}", is_method
        self.body = block(Place(("Given", "Sum", "Member"), tuple(callees)))

    def source(self):
        name = self.name
        code = f"ULONG Sum = 1; {self.body.source} return Given ^ Sum ^ Member;"
        if not self.is_method:
            # This return is never taken.  objtool warns of a function that has none at all.
            code = f"ULONG Member = 5; if (!Memory[0]) return 0; {code}"
            return f"ULONG {name}(ULONG Given) {{ {code} }}\n"
        return (
            f"struct Of{name} : First, Second {{ ULONG Member = 5; ULONG Run(ULONG); }};\n"
            f"ULONG Of{name}::Run(ULONG Given) {{ {code} }}\n"
            f"ULONG {name}(ULONG Given) "
            f"{{ Of{name} Object; Second *volatile Base = &Object; return Base->Run(Given); }}\n"
        )

    def call(self, machine, argument):
        values = {"Given": argument, "Sum": 1, "Member": 5}
        try:
            self.body.run(machine, values)
        except Jump as way:
            return way.args[1]
        return values["Given"] ^ values["Sum"] ^ values["Member"]

    def expected(self, argument):
        machine = Machine()
        machine.filters.append(lambda status: 1)
        try:
            machine.log(self.call(machine, argument))
        except Unwind as unwind:
            machine.log(unwind.args[1])
        for word in sum(machine.memory, []):
            machine.log(word)
        return machine.hash


KBUILD = """obj-m := nested.o
nested-y := run.o {}
ntmm-msvc-y := $(nested-y)
ntmm-driver-entry := nested
ntmm-license := GPL
ccflags-y := -Wno-division-by-zero
include $(NTMM_DIR)/ntmm.mk
"""


def files(programs):
    sources, prototypes, cases = {}, "", ""
    for number in range(programs):
        functions = []
        for _ in range(FUNCTIONS_IN_A_PROGRAM):
            ending = random.choice(["a.c", "b.c", "c.cpp"])
            new = Function(functions, ending.endswith("cpp"))
            functions.append(new)
            name = f"part{number // PROGRAMS_IN_A_FILE}{ending}"
            sources[name] = sources.get(name, '#include "programs.h"\n') + new.source()
            prototypes += f"EXTERN_C PROGRAM {new.name};\n"
            for argument in range(ARGUMENTS):
                wanted = new.expected(argument)
                cases += f'{{ {new.name}, "{new.name}", {argument}, {wanted:#x} }},\n'
    objects = " ".join(f"{name.partition('.')[0]}.o" for name in sources)
    header = f'#include "nested.h"\n{prototypes}'
    return {**sources, "programs.h": header, "cases.h": cases, "Kbuild": KBUILD.format(objects)}


def main(directory, seed, programs):
    random.seed(seed)
    directory.mkdir(parents=True, exist_ok=True)
    written = files(programs)
    for path in Path(__file__).with_suffix("").iterdir():
        written[path.name] = path.read_text()
    written["seed.h"] = f'#define SEED "{seed}"\n'
    for name, text in written.items():
        # What is unchanged is not built again.
        if not (directory / name).exists() or (directory / name).read_text() != text:
            (directory / name).write_text(text)


main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
