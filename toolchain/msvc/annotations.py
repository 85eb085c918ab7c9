# SPDX-License-Identifier: GPL-2.0 OR MIT
"""SAL's words.  There are thousands, built from few parts, so those in use are defined to suit."""

import re
from collections.abc import Iterable

from .text import Text

PARTS = """
    in out inout outptr outref deref ret pre post prepost field struct result com opt z zz nz null
    notnull maybenull nullterminated nullnullterminated nullnull terminated valid invalid ptr bound
    reads writes updates bytes byte to all or size part full range buffer bytebuffer elements
    ecount bcount xcount awcount count bytecount cap bytecap capacity c x ptrdiff readable writable
    readableto writableto readonly notreadonly nullonfailure zeroonfailure equal satisfies defensive
    unknown notvalid maybevalid validated data source typefix is volatile refparam
""".split()
FIRST = "in|out|inout|outptr|outref|deref2?|ret|pre|post|prepost|field|struct|com|[ebx]count"
COMPOUND = rf"(?:{FIRST})(?:_(?:{'|'.join(PARTS)}))*"

FAMILIES = """
    IRQL Kernel Analysis Acquires Releases Requires Function Internal Benign Has Lock Create
    No_competing Post_same Printf Scanf Format Frees Check_return Must_inspect Raises Maybe_raises
    Interlocked Satisfies Unchanged Called_from Enum_is Strict Points_to Notref Maybenull Notvalid
    Maybevalid Writable Readable Nullterminated NullNull Flt Guarded Write_guarded Global_critical
    Global_cancel Global_interlock Global_priority Dispatch_type Use_decl Memory Translates
    Unreferenced_parameter
""".split()
SINGLES = """
    allocator blocksOn byte_readableTo byte_writableTo elem_readableTo elem_writableTo readableTo
    writableTo control_entrypoint data_entrypoint exceptthat format_string notreadonly maybereadonly
    nullnullterminated possibly_notnullterminated range typefix valid notvalid maybevalid refparam
    success transfer deallocate deallocate_opt inexpressible_readableTo inexpressible_writableTo
    sentinel_readableTo assume_bound assume_validated analysis_assert analysis_noreturn
    analysis_assume_nullterminated analysis_hint post_invalid struct_bcount struct_xcount
    encoded_pointer encoded_array file_parser rpc_entry gdi_entry bound nonvolatile readonly
    checkReturn callback reserved nullterminated notnull maybenull fallthrough override user_code
    analysis_assume
""".split()

WORD = re.compile(
    rf"\b(_(?=[A-Z])(?i:{COMPOUND})_|_(?:{'|'.join(FAMILIES)})(?:_\w+)?_|__{COMPOUND}|__drv_\w+"
    rf"|__(?:{'|'.join(SINGLES)}))\b(\s*\()?"
)
# Libraries also use these as the names of variables.
AMBIGUOUS = re.compile(r"__(ret|pre|post|field|struct|com|range|bound|valid|success)(_(size|ptr))?")

COMMENT_OR_LITERAL = re.compile(r'''//.*|/\*(?s:.*?)\*/|"(?:\\.|[^"\\\n])*"''')
DIRECTIVE = re.compile(r"^[ \t]*#[ \t]*(\w+)[ \t]*(\w*)((?:\\\r?\n|.)*)", re.M)
ARGUMENTS = re.compile(r"(?:[^()]|\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))*\)")
# An annotation stands before a declaration, and so before none of these.
AFTER_A_NAME = re.compile(r"\s*[-+=;,.)\[{<>|&/?:]")
NO_TYPES = {"else", "do", "const", "noexcept", "override", "final"}
# Those of sal.h that hold other annotations.
HOLDERS = re.compile(r"\b(_(When|At|At_buffer|Always|On_failure|Group)_|__drv_\w+)\s*\(")


def without_arguments(code: str, opening: "re.Pattern[str]") -> str:
    pieces, done = [], 0
    for match in opening.finditer(code):
        if match.start() >= done and (rest := ARGUMENTS.match(code, match.end())):
            pieces.append(code[done : match.end()] + ")")
            done = rest.end()
    return "".join(pieces) + code[done:]


class Guesses:
    """The words of a driver's files that look like annotations, and what it does with them."""

    def __init__(self, texts: Iterable[str]):
        self.has_arguments: dict[str, bool] = {}
        self.names: set[str] = set()  # of its variables, members and functions
        self.macros: set[str] = set()  # which it defines or tests
        for text in texts:
            if WORD.search(text):
                self.take(COMMENT_OR_LITERAL.sub(" ", text))

    def take(self, text: str) -> None:
        bodies = []
        for kind, name, rest in DIRECTIVE.findall(text):
            tested = name if kind == "define" else f"{name} {rest}"
            if kind not in ("pragma", "error", "include"):
                self.macros.update(word for word, _ in WORD.findall(tested))
            bodies += [rest] * (kind == "define")
        code = without_arguments(DIRECTIVE.sub("", text), HOLDERS)
        for word, parenthesis in WORD.findall("\n;".join([code, *bodies])):
            self.has_arguments[word] = self.has_arguments.get(word, True) and bool(parenthesis)
        for match in WORD.finditer(code):
            arguments = ARGUMENTS.match(code, match.end()) if match[2] else None
            if arguments:
                # A function's definition has its type before it, and its body after.
                before = code[max(match.start() - 80, 0) : match.start()].rstrip()
                after = code[arguments.end() : arguments.end() + 80].lstrip()
                is_name = after.startswith("{") and before[-1:] not in ");{}"
                # So has its prototype, and then a semicolon.
                kind = re.search(r"(\w+)[\s*]*$", before) if after.startswith(";") else None
                is_name |= bool(kind and kind[1] not in NO_TYPES and not WORD.fullmatch(kind[1]))
            else:
                is_name = bool(AFTER_A_NAME.match(code, match.end()))
            if is_name:
                self.names.add(match[1])

    def annotations(self) -> dict[str, bool]:
        return {
            word: arguments
            for word, arguments in sorted(self.has_arguments.items())
            if word not in self.names and (arguments or not AMBIGUOUS.fullmatch(word))
        }

    def header(self) -> str:
        """An empty macro for each, with parameters if it always has arguments."""
        return "".join(
            f"#ifndef {word}\n#define {word}{'(...)' * arguments}\n#endif\n"
            for word, arguments in self.annotations().items()
            if word not in self.macros
        )

    def erase_left_over(self, preprocessed: str) -> str:
        """A driver may define an annotation only for old compilers, and count on ours otherwise."""
        left = {word: has for word, has in self.annotations().items() if word in self.macros}
        if not any(word in preprocessed for word in left):
            return preprocessed
        text = Text(preprocessed)
        is_system = text.from_system()
        for index in (index for index in text.find(*left) if not is_system[index]):
            takes = left[text.tokens[index]] and text.at(index + 1) == "("
            text.erase(index, text.partner(index + 1) if takes else index)
        return text.result()
