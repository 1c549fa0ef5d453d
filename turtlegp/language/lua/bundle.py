"""The modules of lua/runtime, joined into one chunk that needs no `require` of CraftOS."""

import re
from functools import cache

from turtlegp.resources import LUA_FOLDER

_REQUIRE = re.compile(r'^local \w+ = require "(\w+)"$', re.MULTILINE)


@cache
def bundled(*wanted: str) -> str:
    """Lua that defines `require` for the modules `wanted` and all that they need."""
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in sources:
            source = (LUA_FOLDER / "runtime" / f"{name}.lua").read_text(encoding="ascii")
            for needed in _REQUIRE.findall(source):
                add(needed)
            sources[name] = source

    for name in wanted:
        add(name)
    parts = ["local modules = {}\nlocal function require(name) return modules[name] end\n"]
    parts += [f"modules.{name} = (function()\n{source}end)()\n" for name, source in sources.items()]
    return "\n".join(parts)


def compacted(source: str) -> str:
    """Without indentation, empty lines and lines of comment."""
    lines = map(str.lstrip, source.splitlines())
    return "".join(f"{line}\n" for line in lines if line and not line.startswith("--"))


def runtime_source() -> str:
    """One chunk for the bridge's client. It returns `open` and the modules that it shares."""
    shared = ("blocks", "events", "files", "inventory", "screen", "startup", "storage")
    fields = ", ".join(f"{name} = modules.{name}" for name in shared)
    return f"{bundled('run', *shared)}\nreturn {{ open = modules.run.open, {fields} }}\n"
