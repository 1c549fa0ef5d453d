"""Reading requests: bounded uploads, and JSON objects checked against a dataclass."""

import asyncio
import dataclasses
import json
import math
import zlib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Literal, TypeVar, get_args, get_origin

from aiohttp import web

from bridge.control import limits
from bridge.control.guards import Refusal
from turtlegp.errors import InputError

Form = TypeVar("Form")

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


async def read_body(request: web.Request, limit: int) -> bytes:
    too_large = Refusal(413, f"That is over the limit of {limit:,} bytes; send something smaller.")
    if (request.content_length or 0) > limit:
        raise too_large
    body = bytearray()
    async for piece in request.content.iter_any():
        body += piece
        if len(body) > limit:
            raise too_large
    content = bytes(body)
    if content and request.headers.get("Content-Encoding", "identity").lower() != "identity":
        content = await asyncio.to_thread(_unpacked, content, limit + 1)
    if len(content) > limit:
        raise too_large
    return content


def _unpacked(content: bytes, most: int) -> bytes:
    """Done here and not by aiohttp, which would unpack for those without the secret too."""
    is_raw = content[0] & 0x0F != 8 and content[:2] != b"\x1f\x8b"  # deflate with no header
    unpacker = zlib.decompressobj(-zlib.MAX_WBITS if is_raw else zlib.MAX_WBITS | 32)
    with suppress(zlib.error):
        unpacked = unpacker.decompress(content, most)
        if unpacker.eof or len(unpacked) == most:
            return unpacked
    raise InputError("The request is garbled, or not packed with gzip or deflate; send it plain.")


def file_name(request: web.Request) -> str:
    """What to call an upload in messages. It is never used as a path."""
    return request.query.get("name", "")[-limits.MAX_NAME_LENGTH :] or "upload"


async def read_form(request: web.Request, form: type[Form]) -> Form:
    return parse_form(await read_body(request, limits.MAX_JSON_BYTES), form)


def parse_form(body: bytes, form: type[Form]) -> Form:
    """An instance of the dataclass `form`. No body at all leaves every field at its default."""
    try:
        given = json.loads(body or b"{}")
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict):
        raise InputError("The request is not a JSON object; docs/api.md shows its form.")
    fields = {field.name: field for field in dataclasses.fields(form)}  # type: ignore[arg-type]
    for name, value in given.items():
        if name not in fields:
            raise InputError(f"{name[:40]!r} is not a field here; use {', '.join(fields)}.")
        if not _fits(value, fields[name].type):
            raise InputError(f"The field {name} must be {_in_words(fields[name].type)}.")
    for name, field in fields.items():
        if name not in given and field.default is dataclasses.MISSING:
            raise InputError(f"The field {name} is missing; docs/api.md shows the form.")
    return form(**given)


def _fits(value: object, kind: Any) -> bool:
    if get_origin(kind) is Literal:
        return value in get_args(kind)
    if get_origin(kind) is Sequence:
        return isinstance(value, list) and all(_fits(each, *get_args(kind)) for each in value)
    if alternatives := get_args(kind):
        return any(_fits(value, alternative) for alternative in alternatives)
    if type(value) is float:
        return kind is float and math.isfinite(value)
    if type(value) is int:
        return kind in (int, float) and abs(value) < 2**63
    return type(value) is kind


def _in_words(kind: Any) -> str:
    if get_origin(kind) is Literal:
        return " or ".join(get_args(kind))
    if get_origin(kind) is Sequence:
        return f"a list in which each is {_in_words(*get_args(kind))}"
    if alternatives := get_args(kind):
        return " or ".join(map(_in_words, alternatives))
    return _KINDS.get(kind, "null")
