"""One boot of CraftOS: a Lua 5.2 state that can reach nothing but the functions given to it."""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from lupa import lua52

from bridge.virtual import cobalt
from bridge.virtual.disk import DiskError

MEMORY_BYTES = 256 * 1024 * 1024
# The game allows 7 s between yields. A count is the same on every machine, and this one is far
# stricter, which also bounds how long a turtle can hold up the event loop.
INSTRUCTION_LIMIT = 50_000_000
_FOLDER = Path(__file__).parent / "craftos"
_LIBRARIES = ("standard", "os", "term", "fs", "textutils", "json", "turtle", "http", "shell")
_COMPILE = b"""
local source, name = ...
local loaded, reason = load(source, name, "t")
return loaded and string.dump(loaded), reason
"""


class LuaFailure(Exception):
    """An error that Lua code did not catch."""


class Machine:
    def __init__(self, host: Mapping[str, Callable[..., Any]]) -> None:
        """A `host` function gives Lua true and its results, or false and a DiskError's message."""
        self._bug: Exception | None = None
        self._lua = lua52.LuaRuntime(
            encoding="latin-1",
            register_eval=False,
            register_builtins=False,
            unpack_returned_tuples=True,
            attribute_filter=_no_attributes,
            max_memory=MEMORY_BYTES,
        )
        host = {**host, "compile": _compiled}
        functions = self._lua.table_from({name: self._guarded(host[name]) for name in host})
        self._kernel = self._lua.execute(_source("kernel"), functions, INSTRUCTION_LIMIT)
        for name in _LIBRARIES:
            self._kernel.install(name, _source(name))
        self._resume = self._kernel.resume
        self._queue = self._kernel.queue

    def start(self, entry: str, text: str | None) -> None:
        """`entry` is "line" for a shell line, "chunk" for Lua code, or "startup"."""
        self._kernel.start(entry, text)

    def queue(self, event: tuple[Any, ...]) -> None:
        if isinstance(event[-1], dict):
            event = (*event[:-1], self._lua.table_from(event[-1], recursive=True))
        self._queue(*event)

    def resume(self) -> int:
        """Handle one event. Gives how many are left, or -1 once the program has ended."""
        left: int = self._resume()
        if self._bug:
            raise self._bug
        return left

    @property
    def screen(self) -> str:
        return str(self._kernel.screen())

    @property
    def error(self) -> str | None:
        """The last one that was printed."""
        message: str | None = self._kernel.error
        return message

    @property
    def has_failed(self) -> bool:
        """Whether an error reached the top, where no shell catches it."""
        return bool(self._kernel.has_failed)

    @property
    def results(self) -> list[Any]:
        results = self._kernel.results
        return [_to_python(results[index + 1]) for index in range(results["n"])] if results else []

    def _guarded(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """No Python exception may reach Lua, where a program could catch and keep it."""

        def call(*arguments: Any) -> tuple[Any, ...]:
            try:
                result = function(*arguments)
            except DiskError as error:
                return False, str(error)
            except Exception as error:
                self._bug = error
                return False, "Java Exception Thrown"
            return (True, *result) if isinstance(result, tuple) else (True, result)

        return call


@cache
def _source(name: str) -> str:
    return (_FOLDER / f"{name}.lua").read_text(encoding="ascii")


@lru_cache(maxsize=128)  # every boot loads the same files, with a job's stages in between
def _compiled(source: str, name: str) -> tuple[bytes | None, bytes | str | None]:
    """The bytecode, or else why the game would not load that source."""
    lua = lua52.LuaRuntime(encoding=None, max_memory=MEMORY_BYTES)
    dump, reason = lua.execute(_COMPILE, source.encode("latin-1"), name.encode("latin-1"))
    reason = reason or cobalt.refusal(dump)
    return None if reason else dump, reason


def _no_attributes(_owner: object, _name: object, _is_setting: bool) -> str:
    raise AttributeError("not from Lua")


def _to_python(value: Any) -> Any:
    if lua52.lua_type(value) != "table":
        return value
    table = {key: _to_python(item) for key, item in value.items()}
    indices = range(1, len(table) + 1)
    return [table[index] for index in indices] if table and table.keys() == set(indices) else table
