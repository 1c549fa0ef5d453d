"""Reading and writing users' files: clear errors, Windows encodings, atomic writes."""

import codecs
import os
import secrets
from collections.abc import Iterable
from pathlib import Path

from turtlegp.errors import InputError

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: str | Path, limit: int) -> bytes:
    """The content of a file that is neither empty nor longer than `limit` bytes."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a file inside it.")
    try:
        with path.open("rb") as file:
            # read(n) reserves n bytes at once, so ask for no more than a regular file holds.
            wanted = min(limit, path.stat().st_size) if path.is_file() else limit
            content = file.read(wanted + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist; check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}; check the path.") from None
    if not content:
        raise InputError(f"{path} is empty; download or save it again.")
    if len(content) > limit:
        raise InputError(f"{path} is over the limit of {limit:,} bytes; use a smaller file.")
    return content


def read_text(path: str | Path, limit: int) -> str:
    """A text file in UTF-8, UTF-16 or UTF-32, with its line ends made \\n."""
    content = read_bytes(path, limit)
    try:
        text = decoded(content)
    except UnicodeDecodeError:
        raise InputError(
            f"{path} is not UTF-8 or UTF-16 text; check that it is the right file, "
            "or save it as UTF-8."
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decoded(content: bytes, errors: str = "strict") -> str:
    return content.decode(_encoding_of(content), errors)


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # JSON and TOML open with ASCII, so a zero byte betrays UTF-16 that has no mark.
    if content[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if content[:1] == b"\0" else "utf-8-sig"


def check_writable(path: str | Path, sources: Iterable[str | Path] = ()) -> None:
    """Fail now, not after a long search, if `path` cannot be written or is one of `sources`."""
    path = Path(path)
    if os.path.isfile(path) and any(os.path.isfile(s) and path.samefile(s) for s in sources):
        raise InputError(f"{path} is the input and would be lost; name another output.")
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder; name a file inside it.")
    if not os.path.isdir(path.parent):
        raise InputError(f"The folder {path.parent} does not exist; create it or choose another.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"The folder {path.parent} is read-only; choose another.")


def write_atomically(path: str | Path, content: bytes | str) -> None:
    """Replace `path` with `content` (text as UTF-8), or leave it as it was."""
    path = Path(path)
    check_writable(path)
    draft = path.with_name(f".turtlegp-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}; choose another place.") from None
    finally:
        draft.unlink(missing_ok=True)
