"""The decorators that compile a function with numba, free of the GIL and cached on disk."""

import hashlib
import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload

from lowpeak.solver.kernels.cache import writable_cache
from lowpeak.solver.kernels.compilers import InnerCompiler, OuterCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")

_SOLVER = Path(__file__).parent.parent
#: What kernels of any package may call or read.
_SHARED = (
    "model/arithmetic.py",
    "model/calendars.py",
    "model/network.py",
    "model/problem.py",
    "kernels/*.py",
    "builders/**/*.py",
    "searches/evolution/*.py",
)
_INNER: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "pipeline_class": InnerCompiler}


def lean_kernel(function: Function) -> Function:
    """For a function that creates and returns no array.

    It keeps no reference counts, which otherwise cost two atomic operations for each array in each tuple
    passed, and can take most of an inner loop's time.
    """
    return _compile(function, _nrt=False)


def inline_kernel(function: Function) -> Function:
    """An inner kernel that is small and hot enough to copy into its callers."""
    return inner_kernel(function, forceinline=True)


def inner_kernel(function: Function, forceinline: bool = False) -> Function:
    """A lean kernel that Python must not call.

    It has no wrapper to unpack Python's arguments, which would take longer to compile than it does, and no
    cache but its callers'.
    """
    compiled: Any = _compile(function, cache=False, forceinline=forceinline, **_INNER)

    def refuse(*arguments: Any) -> None:
        raise TypeError(f"{function.__name__} is an inner kernel, which only a kernel can call.")

    if not numba.config.DISABLE_JIT:
        # numba would jump to the wrapper that is not there.
        compiled._insert, compiled._compile_for_args = lambda *entry: None, refuse
    return cast(Function, compiled)


def by_first_argument(choices: Mapping[type, Any], otherwise: Any = None) -> Callable[..., Any]:
    """One name for several kernels. The class of a named tuple picks one, when the caller is compiled."""

    def chosen(*arguments: Any) -> Any:
        function = choices.get(type(arguments[0]))
        return otherwise if function is None else function(*arguments)

    def compiled(*kinds: Any) -> Any:
        if (function := choices.get(kinds[0].instance_class)) is None:
            return lambda *arguments: otherwise
        return lambda *arguments: function(*arguments)

    overload(chosen, strict=False, jit_options={"forceinline": True, "no_cfunc_wrapper": True, **_INNER})(
        compiled
    )
    return chosen


def only_for(kind: type, otherwise: Any = None) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    """An inner kernel that gives `otherwise`, at no cost, unless its first argument is of that class."""

    return lambda function: by_first_argument({kind: inner_kernel(function)}, otherwise)


def pasted_kernel(function: Function) -> Function:
    """Its source is pasted into its callers, so a thin kernel around a large one does not copy that too."""
    return _compile(function, _nrt=False, inline="always")


def _compile(function: Function, cache: bool = True, **flags: Any) -> Function:
    chosen = numba.config.CACHE_DIR
    flags = {"pipeline_class": OuterCompiler, "error_model": "numpy", "no_cfunc_wrapper": True} | flags
    numba.config.CACHE_DIR = _cache_folder(Path(inspect.getfile(function)).parent)
    try:
        compiled = numba.njit(cache=cache, nogil=True, **flags)(function)
    finally:
        numba.config.CACHE_DIR = chosen
    if not numba.config.DISABLE_JIT:
        _widen_arguments(compiled)
        _outlast_a_full_disk(compiled._cache)
    return cast(Function, compiled)


def _outlast_a_full_disk(cache: Any) -> None:
    """A kernel that cannot be saved can still be run."""
    save = cache.save_overload

    def save_if_possible(*arguments: Any) -> None:
        with suppress(OSError):
            save(*arguments)

    cache.save_overload = save_if_possible


def _widen_arguments(compiled: Any) -> None:
    """Has callers pass every whole number as an int64, or numba compiles anew for each width and constant."""
    template_for = compiled.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)

    compiled.get_call_template = lambda kinds, named: template_for(tuple(map(widened, kinds)), named)


@cache
def _cache_folder(package: Path) -> str:
    """Named for what numba's cache misses: a change to a kernel in another file, and bounds checks."""
    sources = {*package.glob("*.py"), *(path for pattern in _SHARED for path in _SOLVER.glob(pattern))}
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()[:16]
    digest += "-checked" if numba.config.BOUNDSCHECK else ""
    return str(writable_cache() / digest)
