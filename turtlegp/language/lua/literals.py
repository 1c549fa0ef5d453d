"""Python values as Lua literals, in printable ASCII, so that foreign text stays text."""

from collections.abc import Mapping, Sequence


def literal(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(value)
    if isinstance(value, str):
        value = value.encode(errors="replace")
    if isinstance(value, bytes):
        return '"' + "".join(map(_escaped, value)) + '"'
    if isinstance(value, Mapping):
        return _table([f"{_key(key)} = {literal(item)}" for key, item in value.items()])
    if isinstance(value, Sequence):
        return _table([literal(item) for item in value])
    raise TypeError(f"Lua has no literal for {type(value).__name__}")


def _escaped(byte: int) -> str:
    return chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\' else f"\\{byte:03}"


def _key(key: str | int) -> str:
    """Keys are our own words, none of them a keyword, or the names of bricks, or numbers."""
    return key if isinstance(key, str) and key.isidentifier() else f"[{literal(key)}]"


def _table(entries: list[str]) -> str:
    return "{ " + ", ".join(entries) + " }" if entries else "{}"
