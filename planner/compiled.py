"""Decorators for the numba hot loops, and the random numbers they share.

Compiled code runs without numba's reference counting, which would cost more than the loops themselves. So it cannot
allocate or return arrays: callers pass in every buffer.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import UserProvidedCacheLocator

from planner.paths import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Array = Any  # numba reads record fields as attributes, which numpy's type stubs cannot express

_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _cache_for(folder: Path) -> str:
    # numba notices a change to a kernel's own file only, not to the files of what it calls.
    shared = [path.read_bytes() for path in (Path(__file__), Path(__file__).with_name("bundle.py"))]
    own = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    digest = hashlib.sha256(b"".join([*shared, *(text for text in own if b"planner.compiled" in text)]))
    return str(cache_folder() / digest.hexdigest()[:16])


class SourceKeyedLocator(UserProvidedCacheLocator):
    """Finds compiled code by the kernels' source alone, so that a moved or copied install does not compile again."""

    def __init__(self, function: Callable[..., Any], source_file: str) -> None:
        self._py_file, self._lineno = source_file, function.__code__.co_firstlineno
        self._cache_path = _cache_for(Path(source_file).parent)

    @classmethod
    def from_function(cls, function: Callable[..., Any], source_file: str) -> "SourceKeyedLocator | None":
        """None if the folder cannot be written to, whereupon numba tries its own places."""
        locator = cls(function, source_file)
        try:
            locator.ensure_cache_path()
        except OSError:
            return None
        return locator


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    settings: Any = numba.config
    previous = settings.CACHE_LOCATOR_CLASSES
    settings.CACHE_LOCATOR_CLASSES = f"{__name__}.SourceKeyedLocator,InTreeCacheLocator,UserWideCacheLocator"
    try:
        return cast(Function, cast(Any, numba.njit)(cache=True, **_OPTIONS)(function))
    finally:
        settings.CACHE_LOCATOR_CLASSES = previous


def inner(function: Function) -> Function:
    """Compile a function that only compiled code may call. Leaving out the Python wrapper shortens the compile."""
    return cast(Function, cast(Any, numba.njit)(no_cpython_wrapper=True, **_OPTIONS)(function))


def whole(number: int) -> int:
    """A constant as a numpy integer. numba compiles a function again for each plain one that it is called with."""
    return cast(int, np.int64(number))


def numbered(*limits: int) -> list[int]:
    """Such constants for a `range`."""
    return list(map(whole, range(*limits)))


def record(wholes: str, reals: str = "") -> np.dtype:
    """The type of an array whose rows have these fields."""
    return np.dtype([*((name, "i8") for name in wholes.split()), *((name, "f8") for name in reals.split())], align=True)


def random_state(*seed: int) -> Array:
    """A stream for `uniform` and `below`. Each piece of work owns one, so threads never change the result."""
    return np.random.SeedSequence(list(seed)).generate_state(1, np.uint64)


@inner
def uniform(state: Array) -> float:
    """A number in [0, 1), by SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@inner
def below(state: Array, count: int) -> int:
    return int(uniform(state) * count)
