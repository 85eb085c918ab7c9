# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Rewriting a program's __try statements into calls of include/user/win32/exceptions.h.

Each statement becomes an "if" on a saved place.  The first arm is the guarded block, and the
run-time enters the others, to ask the filter or to run __finally.  It does so with a stack pointer
of its own, so the function has to keep its variables in its frame: the file is compiled without
optimisation, and an alloca() of no bytes makes the function address them by its frame pointer.
"""

import re
from dataclasses import dataclass

from .text import Text, location
from .tools import BuildError, as_path, error

# libstdc++ defines __try as "try", so only what follows the block tells the two apart.
TRY = ("__try", "_try", "try")
EXCEPT = ("__except", "_except")
FINALLY = ("__finally", "_finally")
LEAVE = ("__leave", "_leave")
LONG_JUMP = re.compile(r"_*(sig)?(set|long)jmp")
# Each of these calls reads a member of the run-time's structure, in the parts named.
QUESTIONS = {
    "GetExceptionCode": ("{}.code", ("filter", "handler")),
    "GetExceptionInformation": ("{}.exception", ("filter",)),
    "AbnormalTermination": ("!{}.ended_normally", ("finally",)),
}
QUESTIONS["_exception_code"] = QUESTIONS["GetExceptionCode"]
QUESTIONS["_exception_info"] = QUESTIONS["GetExceptionInformation"]
QUESTIONS["_abnormal_termination"] = QUESTIONS["AbnormalTermination"]


@dataclass
class Statement:
    keyword: int
    parts: dict[str, range]  # the tokens of each, with its brackets

    @property
    def name(self) -> str:
        return f"ntmm_try_{self.keyword}"


def refusal(text: Text, index: int, why: str) -> BuildError:
    return error(as_path(location(text.text, text.matches[index].start())), why)


def bracketed(text: Text, index: int, opener: str) -> range:
    if text.at(index) != opener:
        raise refusal(text, index - 1, f'expected "{opener}" in this __try statement')
    return range(index, text.partner(index) + 1)


def find_statements(text: Text, own: set[int]) -> list[Statement]:
    """An outer statement comes before those inside it."""
    statements = []
    for index in text.find(*TRY):
        if index not in own or text.at(index + 1) != "{":
            continue
        parts = {"block": bracketed(text, index + 1, "{")}
        after = parts["block"].stop
        if text.at(after) in EXCEPT:
            parts["filter"] = bracketed(text, after + 1, "(")
            parts["handler"] = bracketed(text, parts["filter"].stop, "{")
        elif text.at(after) in FINALLY:
            parts["finally"] = bracketed(text, after + 1, "{")
        else:
            continue
        statements.append(Statement(index, parts))
    return statements


def statement_end(text: Text, index: int) -> int:
    """The last token of the statement that starts here."""
    token = text.at(index)
    if token == "{":
        return text.partner(index)
    if token == "do":
        return statement_end(text, statement_end(text, index + 1) + 1)
    if token in ("if", "for", "while", "switch") and text.at(index + 1) == "(":
        end = statement_end(text, text.partner(index + 1) + 1)
        return statement_end(text, end + 2) if (token, text.at(end + 1)) == ("if", "else") else end
    while text.at(index) not in (";", ""):
        index = (text.partner(index) if text.at(index) in "({" else index) + 1
    return index


def refuse_ways_out(text: Text, block: range) -> None:
    """The run-time calls a __finally block like a function, so that block has to reach its end."""
    labels = {text.at(at) for at in block if text.at(at + 1) == ":"}
    loop_end = switch_end = 0
    for at in block:
        token = text.tokens[at]
        if token in ("for", "while", "do"):
            loop_end = max(loop_end, statement_end(text, at))
        elif token == "switch":
            switch_end = max(switch_end, statement_end(text, at))
        elif token in (*EXCEPT, *FINALLY):
            raise refusal(text, at, "a __try inside a __finally block needs a function of its own")
        elif (
            token in ("return", *LEAVE)
            or (token == "goto" and text.at(at + 1) not in labels)
            or (token == "continue" and at > loop_end)
            or (token == "break" and at > max(loop_end, switch_end))
        ):
            raise refusal(text, at, f'"{token}" cannot jump out of a __finally block')


def rewrite_statement(text: Text, statement: Statement) -> None:
    name, parts = statement.name, statement.parts
    text.edits[statement.keyword] = (
        f"{{ struct ntmm_try {name} __attribute__((cleanup(ntmm_try_end))) = {{}}; "
        f"{name}.start.stack = __builtin_alloca({name}.answer); "
        f"ntmm_try_begin(&{name}, {int('finally' in parts)}); if (!ntmm_mark(&{name}.start)) {{"
    )
    ending = f"{name}_end: __attribute__((unused)); {name}.ended_normally = 1; }} else"
    if "finally" in parts:
        refuse_ways_out(text, parts["finally"])
        text.edits[parts["block"].stop] = ending + " {"
        text.edits[parts["finally"][-1]] = f"}} ntmm_try_answer(&{name}, 0); }} }}"
    else:
        text.edits[parts["block"].stop] = f"{ending} if ({name}.visitor) ntmm_try_answer(&{name},"
        text.edits[parts["filter"][-1]] = ")); else"
        text.edits[parts["handler"][-1]] = "} }"


def innermost(text: Text, statements: list[Statement], index: int, parts: tuple[str, ...]) -> str:
    for statement in reversed(statements):
        if any(index in statement.parts.get(part, ()) for part in parts):
            return statement.name
    raise refusal(text, index, f"{text.tokens[index]} belongs in a __try's {' or '.join(parts)}")


def rewrite(text: Text, own: set[int]) -> bool:
    """Returns whether the file has a __try, and so must not be optimised."""
    statements = find_statements(text, own)
    if statements and "ntmm_try_begin" not in text.tokens:
        raise refusal(text, statements[0].keyword, "__try needs <windows.h> or <excpt.h>")
    for statement in statements:
        rewrite_statement(text, statement)
    for index in sorted(own) if statements else []:
        token = text.tokens[index]
        if token in LEAVE:
            text.edits[index] = f"goto {innermost(text, statements, index, ('block',))}_end"
        elif token in QUESTIONS and text.tokens[index + 1 : index + 3] == ["(", ")"]:
            answer, parts = QUESTIONS[token]
            text.erase(index + 1, index + 2)
            text.edits[index] = f"({answer.format(innermost(text, statements, index, parts))})"
        elif LONG_JUMP.fullmatch(token):
            raise refusal(text, index, "setjmp and longjmp cannot be used in a file that has __try")
    return bool(statements)
