# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Compiling one file: clang's Microsoft front end, its optimiser, and its Linux back end."""

import json
import os
import re
import shutil
from pathlib import Path

from . import calls, cover, faults, lenience, lines, link, linux, own_names, seh, stack, text
from .accesses import Helpers
from .captures import Captures
from .ir import Module
from .options import Options, parse
from .prune import Pruner
from .sources import Sources
from .syntax import Edit, Tree
from .tables import Tables
from .tools import (
    BuildError,
    as_bytes,
    attempt,
    error,
    find_clang,
    our_fault,
    output_of,
    run,
    symbols,
    work_directory,
)

EMIT_IR = "-S -emit-llvm -fno-discard-value-names -o -".split()
NO_PASSES = ["-Xclang", "-disable-llvm-passes"]
# Every object has this at first: it tells which __try holds an access, and the types at the border.
DEBUG_INFO = ["-g", "-gdwarf-4", "-fdebug-compilation-dir=/nonexistent"]
# Where the headers that are derived from mingw-w64's go, beside the objects that share them.
DERIVED = ".wdk-headers.ntmm"
# The IR from which the border check gets the types, if it needs them.
WITH_TYPES = "with-types.ll"
FLOATING_POINT = re.compile(r"__(\w+[sdx]f[23]|fix\w+|float\w+)")
# The back end's own diagnostics that are about the source.  Any other error is ours.
ABOUT_SOURCE = re.compile(r"error: .*(\[-W[-\w=,]+\]|stack frame size)|<inline asm>")


def parsing(clang: str, options: Options) -> list[str]:
    language = "c++-cpp-output" if options.is_cxx else "cpp-output"
    return [clang, *options.language(), "-Qunused-arguments", "-undef", "-x", language, "-"]


def read_syntax(clang: str, options: Options, source: str) -> Tree:
    """Of the text as clang accepts it.  Any error is left for the real compilation to report."""
    while True:
        dump = ["-w", "-ferror-limit=0", "-fsyntax-only", "-Xclang", "-ast-dump=json"]
        result = attempt([*parsing(clang, options), *dump], source)
        if not result.stdout.endswith("}\n") and not result.stdout.endswith("}"):
            run([*parsing(clang, options), "-fsyntax-only"], source)
            raise error(options.source, "clang gave no syntax tree")
        tree = Tree(result.stdout, source, options.is_cxx, result.stderr)
        source = lenience.mend(tree) if result.returncode else source
        if source == tree.text:
            return tree


def follow_syntax(tree: Tree, edits: list[Edit]) -> str:
    # The probes put these names' types in the debug information, for the border check.
    probing = "".join(
        f"__typeof__({kind}) *{linux.PROBE_PREFIX}{name};" for name, kind in tree.c_names().items()
    )
    if tree.is_cxx:
        probing += linux.mention_operators(tree.inline_symbols())
        probing = f'extern "C" {{ {probing} }}'
    return f'{tree.edited(edits)}\n# 1 "<border>" 3\n{probing}\n'


def prepare(sources: Sources, preprocessed: str) -> tuple[str, Pruner]:
    """The edits that need no syntax tree."""
    is_cxx = sources.options.is_cxx
    pruner = Pruner(text.Text(sources.guesses.erase_left_over(preprocessed)), is_cxx)
    c_file = "" if is_cxx else as_bytes(sources.main)
    pruned = own_names.keep_ours_for_headers(pruner.result(), pruner)
    return text.rewrite(pruned, sources.literals, c_file), pruner


def run_on_ir(command: list[str], path: Path, code: str, options: Options) -> str:
    path.write_text(code, encoding="latin-1")
    result = attempt([*command, str(path)])
    if result.returncode and not ABOUT_SOURCE.search(result.stderr):
        raise our_fault(options.source, result.stderr, "clang refuses the rewritten code")
    return output_of(result)


def lower(module: Module, model: Module, helpers: Helpers, options: Options) -> None:
    module.check()
    linux.refuse_what_a_kernel_lacks(module)
    own_names.free_built_in_names(module)
    faults.widen_addresses(module)
    linux.keep_memory_semantics(module)
    calls.extend_small_arguments(module, options.linux_char_is_signed)
    faults.lower(module, helpers, options.is_uml)
    calls.lower_variadics(module)
    own_names.make_library_replaceable(module, options.object)
    seh.lower(module, helpers)
    linux.supply_cxx_defaults(module)
    linux.forbid_speculation(module)
    linux.merge_sections(module)
    linux.retarget(module, model)


def cover_accesses(module: Module, model: Module, helpers: Helpers, options: Options) -> list[str]:
    """After the optimiser, which thus treats the code as it would without the tests.

    Returns the flags for what is left to do.
    """
    wants_optimiser = cover.cover(module, helpers, options.is_exempt or options.is_uml)
    helpers.define(module, " ".join(linux.add_kernel_attributes(module, model)))
    module.declare(*seh.RUNTIME)
    linux.forbid_speculation(module)
    linux.localise(module)
    # The sanitizer runs only as one of the optimiser's passes, and has to come after the tests.
    return options.sanitizer if options.sanitizer or wants_optimiser else NO_PASSES


def refuse_floating_point(module: Module, object_file: str) -> None:
    """Only now is it known whether any is left: constants have been folded."""
    if any(map(FLOATING_POINT.fullmatch, symbols(object_file)[1])):
        places = {
            module.where(instruction.place): None
            for function in module.definitions()
            for instruction in function.instructions()
            if re.match(r"f(?!ence|reeze)|[su]itofp", instruction.opcode)
        }
        why = "Linux allows no floating point in a module; use integers"
        raise BuildError("\n".join(str(error(place, why)) for place in places or ["ntmm-msvc"]))


def back_end(clang: str, options: Options, module: Module, work: Path) -> str:
    """Return the name of the object."""
    compiler, helpers, whole = [clang, *options.back_end], Helpers(), str(work / "whole.o")
    describe = [*compiler, *options.sanitizer, *EMIT_IR, *NO_PASSES, "-x", "c", "-"]
    model = Module(run(describe, linux.MODEL))
    lower(module, model, helpers, options)
    code = linux.printed(module)
    (work / WITH_TYPES).write_text(code, encoding="latin-1")
    # The kernel's BTF encoder does not know C++'s types.
    if options.is_cxx or not options.debug_info:
        lines.keep_only_lines(module)
        code = linux.printed(module)
    module = Module(run_on_ir([*compiler, *EMIT_IR], work / "linux.ll", code, options), "optimised")

    flags = [*cover_accesses(module, model, helpers, options), "-fstack-usage", "-c", "-o", whole]
    run_on_ir([*compiler, *flags], work / "covered.ll", str(module), options)
    refuse_floating_point(module, whole)
    stack.record(module, work / "whole.su", options.object)
    return whole


def write_dependencies(options: Options, files: set[str], work: Path) -> None:
    files |= {str(path) for path in Path(__file__).parent.glob("*.py")}
    names: list[str] = []
    for path in sorted(files - {os.path.abspath(options.source)}):
        # Kbuild cannot read a name with a space in it, but make follows a link.
        if re.search(r"[^\w/.+~-]", path):
            (work / f"link-{len(names)}").symlink_to(path)
            path = f"{work}/link-{len(names)}"
        names.append(path)
    rule = f"{options.object}: {options.source} {' '.join(names)}\n"
    Path(options.depfile).write_bytes(os.fsencode(rule))


def front_end(clang: str, options: Options, work: Path) -> tuple[Module, set[str], set[str]]:
    """Return the IR, the names that Linux must not supply, and the files that have been read."""
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir(parents=True)
    sources, tables = Sources(options, work, work.with_name(DERIVED)), Tables(work)
    source, pruner = prepare(sources, tables.set_aside(sources.preprocess(clang)))
    command = [clang, *options.language(), *sources.flags(), "-c", sources.main]
    entry = {"directory": os.getcwd(), "file": sources.main, "arguments": command}
    (work / "command.json").write_text(json.dumps(entry))

    tree = read_syntax(clang, options, source)
    tree.refuse_exception_registers()
    captures = Captures(tree)
    flags = ["-O2", *captures.flags(), *DEBUG_INFO, *EMIT_IR, *NO_PASSES]
    source = tables.put_back(follow_syntax(tree, captures.edits()))
    result = attempt([*parsing(clang, options), *flags], source)
    result.stderr = lenience.without_idle_warnings(result.stderr)
    module = Module(output_of(result))
    return module, pruner.windows_names() | tree.undeclared(), sources.dependencies


def main(arguments: list[str]) -> None:
    options = parse(arguments)
    clang = find_clang()
    work = work_directory(options.object)
    # If this fails, make must not take the old object, whose dependencies go now, for current.
    Path(options.object).unlink(missing_ok=True)

    module, not_drivers, files = front_end(clang, options, work)
    if headers := link.headers_lacking(module):
        options.forced_includes[:0] = headers
        module, not_drivers, files = front_end(clang, options, work)
    places = link.uses(module)
    whole = back_end(clang, options, module, work)
    link.record_needs(whole, places, not_drivers, work)
    strip = [] if options.debug_info else ["--strip-debug"]
    run([os.environ.get("OBJCOPY", "objcopy"), *strip, whole, options.object])
    if options.depfile:
        write_dependencies(options, files, work)
