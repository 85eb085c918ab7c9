# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Kbuild's command line, sorted by the step that needs each flag."""

import re
from dataclasses import dataclass, field
from urllib.parse import unquote

from .tools import error

# Microsoft's compiler, with the WDK's settings.
DIALECT = """
    --target=x86_64-pc-windows-msvc -fms-extensions -fms-compatibility
    -fms-compatibility-version=19.30 -nostdinc -fcommon -fno-strict-aliasing -fno-strict-overflow
    -fno-delete-null-pointer-checks -fno-finite-loops -mcx16 -Xclang -no-enable-noundef-analysis
    -fno-crash-diagnostics
""".split()
# Clang knows these from a C library that a kernel lacks.  Here they are a driver's to define.
NOT_BUILT_IN = """
    abort exit _exit index rindex bcopy bzero bcmp exp log log2 log10 pow sin cos round floor ceil
    sqrt malloc calloc realloc free printf puts putchar strdup
""".split()
# Clang would take a driver's own version of these to have no side effects.
NOT_BUILT_IN += """
    isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit
    tolower toupper
""".split()
# Clang would work out a call of these with constants, and not call a driver's own version.
NOT_BUILT_IN += """
    memchr strchr strcspn strncat strncmp strncpy strnlen strpbrk strrchr strspn strstr strtol
    strtoul snprintf sprintf vsnprintf vsprintf wcschr wcsncmp
""".split()
DIALECT += [f"-fno-builtin-{name}" for name in NOT_BUILT_IN]
CXX_DIALECT = """
    -std=c++17 -fno-exceptions -fno-rtti -fno-threadsafe-statics -fno-strict-return -fcheck-new
    -fsized-deallocation -fno-aligned-allocation -Xclang -fno-wchar
""".split()

# What tells portable source that its compiler is not Microsoft's.
FOREIGN_MACROS = """
    __clang__ __clang_major__ __clang_minor__ __llvm__ __x86_64__ __x86_64 __amd64__ __amd64
    __SIZEOF_INT128__
""".split()

# Errors to clang, and at most warnings to Microsoft.
TOLERATED = """
    implicit-function-declaration implicit-int int-conversion incompatible-pointer-types
    incompatible-function-pointer-types return-mismatch c++11-narrowing address-of-temporary
    non-pod-varargs
""".split()
# Everyday Windows style; and what would be said of a macro's expansion, or of Microsoft's formats.
UNREMARKABLE = """
    microsoft multichar unknown-pragmas ignored-pragmas ignored-pragma-intrinsic ignored-attributes
    invalid-token-paste extra-tokens nonportable-include-path pragma-pack pragma-once-outside-header
    macro-redefined builtin-macro-redefined address-of-packed-member pointer-sign switch
    constant-conversion missing-declarations duplicate-decl-specifier deprecated-non-prototype
    gnu-variable-sized-type-not-at-end incompatible-library-redeclaration register writable-strings
    inline-new-delete new-returns-null implicit-exception-spec-mismatch invalid-offsetof
    inconsistent-dllimport static-in-inline array-bounds invalid-source-encoding c23-extensions
    undefined-inline
    unknown-warning-option reserved-user-defined-literal
""".split()
# These follow the driver's flags, as -Wall would bring them back.
MISLEADING = """
    return-type format parentheses-equality unused-value tautological-compare self-assign
    constant-logical-operand gnu-line-marker unused-function undefined-internal
""".split()

# The kernel's flags for code generation, in gcc's spelling or clang's, and clang's for each.
CODE_GENERATION = {
    r"-O[2s]|-mcmodel=.*|-mno-(red-zone|sse|mmx|sse2|avx|80387)|-mskip-rax-setup": r"\g<0>",
    r"-fcf-protection=.*|-mfunction-return=.*|-mharden-sls=.*": r"\g<0>",
    r"-mindirect-branch-cs-prefix|-mretpoline-external-thunk": r"\g<0>",
    r"-mindirect-branch=thunk-extern": "-mretpoline-external-thunk",
    r"-fpatchable-function-entry=.*|-fzero-call-used-regs=.*": r"\g<0>",
    r"-f(?:align-functions|min-function-alignment)=(\d+)": r"-falign-functions=\1",
    r"-mpreferred-stack-boundary=3|-mstack-alignment=8": "-mstack-alignment=8",
    r"-f(no-)?stack-protector.*|-mstack-protector-guard.*|-fno-omit-frame-pointer": r"\g<0>",
}
# Calls, not inline checks: they suit a kernel from either compiler.
SANITIZER = """
    -fsanitize=kernel-address -mllvm -asan-instrumentation-with-call-threshold=0
    -mllvm -asan-stack=0 -mllvm -asan-globals=0
""".split()
# A tail call would hide the caller from reports.  The trap tells objtool where code ends.  Probes
# keep a large frame from stepping over the stack's guard page.
BACK_END = """
    --target=x86_64-linux-gnu -ffreestanding -fno-pic -fno-jump-tables -fomit-frame-pointer
    -fno-asynchronous-unwind-tables -fno-optimize-sibling-calls -fno-addrsig -msoft-float -mno-sse
    -mno-80387 -mcx16 -mllvm -trap-unreachable -Qunused-arguments -Wno-unknown-warning-option
    -fstack-clash-protection -fno-vectorize -fno-slp-vectorize -fno-crash-diagnostics
""".split()

KERNELS_OWN = re.compile(r"^-D(MODULE$|CC_USING_|__\w+__$|\w+=kernel_)|^-I(.*/)?arch/(x86/)?um/")
WITH_VALUE = re.compile(r"-(I|iquote|isystem|idirafter|include|D|U)(.*)", re.S)
# A flag after this is written as in a URL, so that neither make nor a shell acts on any of it.
QUOTED = "--quoted="
# Our own flags, and the members of Options that they set or add to.
SETTINGS = {
    "--codepage": "codepage",
    "--compile-as": "compile_as",
    "--precompiled-by": "precompiled_by",
    "--precompiled-through": "precompiled_through",
}
LISTS = {
    "--messages": "message_files",
    "--mof": "mof_headers",
    "--trace-function": "trace_functions",
    "--trace-settings": "trace_files",
}


@dataclass
class Options:
    source: str
    object: str
    depfile: str = ""
    codepage: str = ""
    is_exempt: bool = False  # from expecting a process's address
    is_uml: bool = False
    compile_as: str = ""  # "c" or "c++", whatever the file's ending
    precompiled_by: str = ""  # the source file that makes the precompiled header
    precompiled_through: str = ""  # the header that ends it
    message_files: list[str] = field(default_factory=list)
    mof_headers: list[str] = field(default_factory=list)  # each is HEADER=FILE
    trace_functions: list[str] = field(default_factory=list)
    trace_files: list[str] = field(default_factory=list)
    include_directories: list[str] = field(default_factory=list)
    forced_includes: list[str] = field(default_factory=list)
    macros: list[str] = field(default_factory=list)
    front_end: list[str] = field(default_factory=list)
    back_end: list[str] = field(default_factory=list)
    sanitizer: list[str] = field(default_factory=list)
    debug_info: bool = False
    linux_char_is_signed: bool = True

    @property
    def is_cxx(self) -> bool:
        if self.compile_as:
            return self.compile_as == "c++"
        return not self.source.lower().endswith(".c")

    def language(self) -> list[str]:
        """The flags of every step that parses."""
        return [
            *DIALECT,
            *(CXX_DIALECT if self.is_cxx else []),
            *(f"-Wno-error={name}" for name in TOLERATED),
            *(f"-Wno-{name}" for name in UNREMARKABLE),
            *self.front_end,
            *(f"-Wno-{name}" for name in MISLEADING),
            # Clang would leave the block, and not the function.
            "-Werror=jump-seh-finally",
        ]


def take_kernel_flags(options: Options, flags: list[str]) -> None:
    options.back_end += [*BACK_END, "-Wframe-larger-than=2048"]
    for flag in flags:
        if flag == "-fsanitize=kcfi":
            raise error(
                options.source,
                "ntmm-msvc-y cannot give functions the type hashes that CONFIG_CFI_CLANG checks; "
                "use a kernel without it, or ntmm-windows-y",
            )
        for pattern, spelling in CODE_GENERATION.items():
            if match := re.fullmatch(pattern, flag):
                options.back_end += match.expand(spelling).split()
        if flag == SANITIZER[0]:
            options.sanitizer = SANITIZER
        if flag.startswith("-ftrivial-auto-var-init="):
            options.front_end.append(flag)
        options.debug_info |= bool(re.fullmatch(r"-g|-gdwarf.*", flag))
        options.is_uml |= flag == "-D__arch_um__"
        options.linux_char_is_signed &= flag != "-funsigned-char"


def unquoted(flag: str) -> str:
    if flag.startswith(QUOTED):
        return unquote(flag.removeprefix(QUOTED), errors="surrogateescape")
    return flag


def take_driver_flags(options: Options, flags: list[str]) -> None:
    flags = list(map(unquoted, flags))
    # The language comes first, as it decides which "-std" applies.
    rest = iter(sorted(flags, key=lambda flag: not flag.startswith("--compile-as=")))
    for flag in rest:
        name, _, value = flag.partition("=")
        if flag == "-MF":
            options.depfile = next(rest)
        elif name in SETTINGS:
            setattr(options, SETTINGS[name], value)
        elif name in LISTS:
            getattr(options, LISTS[name]).append(value)
        elif flag == "--exempt":
            options.is_exempt = True
        elif match := WITH_VALUE.fullmatch(flag):
            kind, value = match[1], match[2] or next(rest, "")
            if kind in "DU":
                options.macros.append(f"-{kind}{value}")
            elif kind == "include":
                options.forced_includes.append(value)
            else:
                options.include_directories.append(value)
        elif flag.startswith("-std="):
            # One ccflags-y serves both languages.
            if ("++" in flag) == options.is_cxx:
                options.front_end.append(flag)
        elif flag.startswith("-g"):
            options.debug_info = flag != "-g0"
        elif flag.startswith(("-O", "-m")):
            options.back_end.append(flag)
        else:
            options.front_end.append(flag)
            if flag.startswith(("-W", "-w")):
                options.back_end.append(flag)


def inherited(kernel: list[str], driver: list[str]) -> list[str]:
    """Kbuild mixes a parent directory's subdir-ccflags-y with the kernel's own flags."""
    flags, rest = [], iter(kernel)
    for flag in rest:
        whole = flag + next(rest, "") if flag in ("-D", "-U", "-I") else flag
        if whole[:2] in ("-D", "-U", "-I") and flag not in driver and not KERNELS_OWN.search(whole):
            flags.append(whole)
    return flags


def parse(arguments: list[str]) -> Options:
    if "--" not in arguments or arguments[-4:-2] != ["-c", "-o"]:
        raise error("ntmm-msvc", "expected DRIVER-FLAG... -- KERNEL-FLAG... -c -o OBJECT SOURCE")
    options = Options(source=arguments[-1], object=arguments[-2])
    divide = arguments.index("--")
    driver, kernel = arguments[:divide], arguments[divide + 1 : -4]
    take_kernel_flags(options, kernel)
    take_driver_flags(options, [*inherited(kernel, driver), *driver])
    return options
