# SPDX-License-Identifier: GPL-2.0 OR MIT
"""SAL's words.  There are thousands, built from few parts, so those in use are defined to suit."""

import re
from collections.abc import Iterable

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
""".split()
SINGLES = """
    allocator blocksOn byte_readableTo byte_writableTo elem_readableTo elem_writableTo readableTo
    writableTo control_entrypoint data_entrypoint exceptthat format_string notreadonly maybereadonly
    nullnullterminated possibly_notnullterminated range typefix valid notvalid maybevalid refparam
    success transfer deallocate deallocate_opt inexpressible_readableTo inexpressible_writableTo
    sentinel_readableTo assume_bound assume_validated analysis_assert analysis_noreturn
    analysis_assume_nullterminated analysis_hint post_invalid struct_bcount struct_xcount
    encoded_pointer encoded_array file_parser rpc_entry gdi_entry bound nonvolatile readonly
""".split()

WORD = re.compile(
    rf"\b(_(?=[A-Z])(?i:{COMPOUND})_|_(?:{'|'.join(FAMILIES)})(?:_\w+)?_|__{COMPOUND}|__drv_\w+"
    rf"|__(?:{'|'.join(SINGLES)}))\b(\s*\()?"
)
# Libraries also use these as the names of variables.
AMBIGUOUS = re.compile(r"__(ret|pre|post|field|struct|com|range|bound|valid|success)(_(size|ptr))?")


def header(texts: Iterable[str]) -> str:
    """An empty macro for each word in the texts, with parameters if it always has arguments."""
    has_arguments: dict[str, bool] = {}
    for text in texts:
        for word, parenthesis in WORD.findall(text):
            has_arguments[word] = has_arguments.get(word, True) and bool(parenthesis)
    return "".join(
        f"#ifndef {word}\n#define {word}{'(...)' * arguments}\n#endif\n"
        for word, arguments in sorted(has_arguments.items())
        if arguments or not AMBIGUOUS.fullmatch(word)
    )
