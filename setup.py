"""Compiles the Cython kernels; everything else is in pyproject.toml."""

import gc
import os
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# Wheels stay portable and results reproducible: no -march=native, no -ffast-math, no fused
# multiply-add. Leaving errno and trap flags alone changes no value and lets loops vectorise.
FLAGS = ["-g0", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=off"]
# Cython's memoryview code is larger than any kernel, so all share the copy in this module.
SHARED = "discrete._cython"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    # Nothing pickles or inspects a kernel, and the code for that takes time to compile.
    "auto_pickle": False,
    "binding": False,
}


def extension(name: str, source: str, language: str | None, optimisation: str) -> Extension:
    flags = [] if sys.platform == "win32" else [optimisation, *FLAGS]
    return Extension(name, [source], language=language, extra_compile_args=flags)


def kernels() -> list[Extension]:
    from Cython.Build import cythonize

    gc.disable()  # Cython makes a great many lasting objects, and sweeping them takes time
    sources = sorted(s for top in ("discrete", "variational") for s in Path(top).rglob("*.pyx"))
    extensions = [
        # It only wraps arrays, so more optimisation would buy nothing.
        extension(SHARED, "build/shared/_cython.c", None, "-O1"),
        *(extension(".".join(s.with_suffix("").parts), str(s), "c++", "-O3") for s in sources),
    ]
    Path("build/shared").mkdir(parents=True, exist_ok=True)
    return cythonize(
        extensions,
        build_dir="build",
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
        quiet=True,
    )


class Announced(build_ext):
    """Names each kernel when it is ready, since a first build is a long wait."""

    def build_extension(self, ext: Extension) -> None:
        super().build_extension(ext)
        print(f"  {ext.name} is ready\n", end="", flush=True)


# The Makefile compiles in place and tracks changes itself, so it has pip leave the kernels alone.
setup(
    ext_modules=[] if os.environ.get("RISKPATH_SKIP_KERNELS") else kernels(),
    cmdclass={"build_ext": Announced},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
