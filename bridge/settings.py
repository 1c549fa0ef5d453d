"""Where a bridge listens and what it keeps."""

import re
from dataclasses import dataclass
from pathlib import Path

from turtlegp.errors import InputError

DEFAULT_PORT = 8765
# A host and perhaps a port, in characters that mean nothing to Lua or to the turtle's shell.
AUTHORITY = r"(?:[\w.-]{1,253}|\[[0-9A-Fa-f:.]{2,45}\])(?::\d{1,5})?"


@dataclass(frozen=True)
class BridgeSettings:
    host: str = "127.0.0.1"
    port: int = 0  # 0 takes any free port
    state: Path | None = None  # None keeps nothing
    public_url: str | None = None  # where turtles find the port, if behind a tunnel or a router
    certificate: Path | None = None
    key: Path | None = None
    new_token: bool = False  # whether to change the token at the start; the jobs stay

    def __post_init__(self) -> None:
        if not 0 <= self.port <= 65535:
            raise InputError(f"--port is {self.port}; give a number from 0 to 65535.")
        if not self.host:
            raise InputError("--host is empty; give an address, or 0.0.0.0 for all of them.")
        if self.key and not self.certificate:
            raise InputError("--key needs --certificate; give both.")
        pattern = rf"https?://{AUTHORITY}(?:/[\w.~-]+)*/?"
        if self.public_url is not None and not re.fullmatch(pattern, self.public_url, re.ASCII):
            raise InputError(
                f"--public-url is {self.public_url!r}; write it like https://example.org:8765."
            )
