"""How hot loops are compiled, and how a user learns why the first run is slow."""

import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from enum import EnumType
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import is_jitted

from turtlegp import __version__

# numba compiles a kernel anew for each literal or narrower integer that is passed to it.
wide: Callable[[Any], int] = np.int64  # type: ignore[assignment]
_WAITING = "turtlegp:waiting"  # an event: another process is compiling
_LONGEST_WAIT = 180  # seconds


def kernel(function: Callable[..., Any]) -> Any:
    """Compile once, cache on disk, and release the GIL so that plain threads use all cores."""
    # numba names a cache file after its function, and would not notice a changed import.
    function.__qualname__ += "_" + _digest(function.__module__)
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    # With no folder to write to, as in a read-only install without a home, each run compiles.
    with suppress(RuntimeError):
        compiled.enable_caching()
        _take_turns(compiled)
    return compiled


def _take_turns(compiled: Any) -> None:
    """Of processes that need a new kernel at once, one compiles it and the others load it."""
    compile_or_load = compiled.compile
    folder, name = Path(compiled.stats.cache_path), compiled.py_func.__qualname__

    def compile_in_turn(signature: Any) -> Any:
        # numba's own lock comes first, or two threads could wait for each other.
        with global_compiler_lock, ExitStack() as held:
            if not (compiled.signatures or any(folder.glob(f"*.{name}-*.nbc"))):
                # Where nothing can be locked, or the other process hangs, both compile.
                with suppress(OSError, NotImplementedError):
                    held.enter_context(_turn_at(folder / f"{name}.lock"))
            return compile_or_load(signature)

    compiled.compile = compile_in_turn


def _turn_at(path: Path) -> Any:
    from filelock import FileLock  # slow to import, and only a first run needs it

    lock = FileLock(path)
    with suppress(TimeoutError):
        return lock.acquire(timeout=0)
    with event.trigger_event(_WAITING):
        return lock.acquire(timeout=_LONGEST_WAIT)


@cache
def _digest(module_name: str) -> str:
    """Of the release, a module, and all that it imports and numba would compile in."""
    module = sys.modules[module_name]
    digest = hashlib.sha256(__version__.encode() + Path(str(module.__file__)).read_bytes())
    for name, value in sorted(vars(module).items()):
        if not name.startswith("__"):
            digest.update(_fingerprint(value, module_name).encode())
    return digest.hexdigest()[:8]


def _fingerprint(value: Any, importer: str) -> str:
    """Empty for what no kernel can hold, such as a Python function."""
    if is_jitted(value):
        origin = value.py_func.__module__
        return "" if origin == importer else _digest(origin)
    if isinstance(value, ModuleType):
        is_ours = value.__name__.startswith("turtlegp.") and value.__name__ != importer
        return _digest(value.__name__) if is_ours else ""
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{value.tolist()}"
    if isinstance(value, tuple):
        return str([_fingerprint(part, importer) for part in value])
    if isinstance(value, EnumType):
        return str(list(value))
    if isinstance(value, type):
        return str(getattr(value, "_fields", ""))
    return repr(value) if isinstance(value, int | float | str | np.generic | np.dtype) else ""


def inner_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that allocates nothing and that only kernels call.

    Without reference counts, passing it a bundle of arrays costs no atomic operations, and
    without wrappers for Python it compiles sooner. Its callers' cache holds its code.
    """
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(error_model="numpy", **options)(function)


def inlined_kernel(function: Callable[..., Any]) -> Any:
    """An inner kernel so small and hot that a call would cost more than its work."""
    compiled = inner_kernel(function)
    compiled.targetoptions["forceinline"] = True
    return compiled


class _CompileNotice(event.Listener):
    def __init__(self, say: Callable[[str], None]) -> None:
        self._say = say
        self._said = False

    def on_start(self, started: event.Event) -> None:
        if not self._said:
            self._said = True
            self._say("Compiling for this machine, which can take a minute. Later runs skip this.")

    def on_end(self, ended: event.Event) -> None:
        pass


@contextmanager
def announcing_compilation(say: Callable[[str], None]) -> Iterator[None]:
    """Call `say` once if any kernel has to be compiled rather than loaded from the cache."""
    notice = _CompileNotice(say)
    with event.install_listener("numba:compile", notice), event.install_listener(_WAITING, notice):
        yield
