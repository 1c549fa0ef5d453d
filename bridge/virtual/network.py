"""The game's HTTP and websocket clients, over real sockets to one port of this machine."""

import asyncio
import contextlib
import http.client
from collections import deque
from collections.abc import Coroutine
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlsplit

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException

LOOPBACK = "127.0.0.1"
MOST_SOCKETS = 4
MOST_UNSENT = 512
FRAME_BYTES = 128 * 1024
DOWNLOAD_BYTES = 16 * 1024 * 1024
TIMEOUT_SECONDS = 30

Event = tuple[Any, ...]


@dataclass
class _Socket:
    url: str
    outbox: asyncio.Queue[str | bytes | None] = field(default_factory=asyncio.Queue)
    connection: ClientConnection | None = None
    is_open: bool = False


class Network:
    """Lasts for one boot. What happens comes out as Lua events, in `arrived`."""

    def __init__(
        self, port: int | None, news: asyncio.Event, version: tuple[int, ...] = (1, 113, 1)
    ) -> None:
        self.arrived: deque[Event] = deque()
        self.connecting = 0  # requests and handshakes under way
        self.is_used = False
        self._port = port
        self._news = news
        self._version = version
        self._sockets: dict[int, _Socket] = {}
        self._last_socket = 0
        self._tasks: set[asyncio.Task[None]] = set()

    @property
    def is_connected(self) -> bool:
        return bool(self._sockets)

    def refusal(self, url: str, schemes: str) -> str | None:
        """Why the game would not even try. Only this machine is permitted."""
        try:
            parts = urlsplit(url)
            _ = parts.port  # raises if it is no number
        except ValueError:
            return "URL malformed"
        if not parts.scheme:
            return "Must specify http or https"
        if parts.scheme not in schemes.split():
            return f"Invalid {'scheme' if 'ws' in schemes else 'protocol'} '{parts.scheme}'"
        if not parts.hostname or not url.isascii() or " " in url:
            return "URL malformed"
        is_permitted = self._port and parts.hostname in (LOOPBACK, "localhost")
        return None if is_permitted else "Domain not permitted"

    def request(self, url: str, method: str, headers: str, body: str | None) -> None:
        if self._may_connect(url, "http https", "http_failure"):
            self._start(self._fetch(url, method, _header_pairs(headers), body))

    def open(self, url: str, headers: str) -> str | None:
        """Gives an error for Lua to throw, if any."""
        if len(self._sockets) >= MOST_SOCKETS:
            return "Too many websockets already open"
        if self._may_connect(url, "ws wss", "websocket_failure"):
            self._last_socket += 1
            self._sockets[self._last_socket] = _Socket(url)
            self._start(self._converse(self._last_socket, _header_pairs(headers)))
        return None

    def is_open(self, number: int) -> bool:
        return number in self._sockets and self._sockets[number].is_open

    def send(self, number: int, text: str, is_binary: bool) -> str | None:
        """Gives an error for Lua to throw, if any."""
        if not self.is_open(number):
            return "attempt to use a closed file"
        if len(text) > FRAME_BYTES:
            return "Message is too large"
        outbox = self._sockets[number].outbox
        if outbox.qsize() >= MOST_UNSENT:
            return "Too many ongoing websocket messages"
        data = text.encode("latin-1")
        outbox.put_nowait(data if is_binary else data.decode("utf-8", "replace"))
        return None

    def close(self, number: int) -> None:
        """The game sends no closing frame, and raises no event."""
        if socket := self._sockets.pop(number, None):
            socket.is_open = False
            socket.outbox.put_nowait(None)

    def sever(self) -> bool:
        """Break every connection. Gives whether there was one."""
        sockets = self._sockets.values()
        transports = [socket.connection.transport for socket in sockets if socket.connection]
        live = [transport for transport in transports if not transport.is_closing()]
        for transport in live:
            transport.abort()
        return bool(live)

    def shut_down(self) -> set[asyncio.Task[None]]:
        """Gives the tasks that are ending."""
        for task in self._tasks:
            task.cancel()
        return set(self._tasks)

    def _may_connect(self, url: str, schemes: str, failure: str) -> bool:
        self.is_used = self._port is not None
        reason = self.refusal(url, schemes)
        if not reason and (urlsplit(url).port != self._port or url.startswith(("https", "wss"))):
            reason = "Could not connect"  # another port, or TLS
        if reason:
            self._deliver(failure, url, reason)
        return not reason

    def _start(self, work: Coroutine[Any, Any, None]) -> None:
        self.connecting += 1
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    def _deliver(self, *event: Any) -> None:
        self.arrived.append(event)
        self._news.set()

    async def _fetch(
        self, url: str, method: str, headers: dict[str, str], body: str | None
    ) -> None:
        try:
            reply = await asyncio.to_thread(_http_request, url, method, headers, body)
        except (OSError, ValueError, http.client.HTTPException) as error:
            self._deliver("http_failure", url, _reason(error))
        else:
            if len(reply["body"]) > DOWNLOAD_BYTES:
                self._deliver("http_failure", url, "Response is too large")
            elif reply["status"] >= 400:
                self._deliver("http_failure", url, reply["reason"], reply)
            else:
                self._deliver("http_success", url, reply)
        self.connecting -= 1

    async def _converse(self, number: int, headers: dict[str, str]) -> None:
        socket = self._sockets[number]
        try:
            connection = await connect(
                socket.url,
                host=LOOPBACK,  # which also forbids redirects to elsewhere
                port=self._port,
                proxy=None,
                additional_headers=headers,
                open_timeout=TIMEOUT_SECONDS,
                ping_interval=None,
                max_size=FRAME_BYTES,
            )
        except (OSError, ValueError, WebSocketException) as error:
            self._fail_handshake(number, error)
            return
        finally:
            self.connecting -= 1
        socket.connection, socket.is_open = connection, True
        self._deliver("websocket_success", socket.url, number)
        sending = asyncio.create_task(_send_all(connection, socket.outbox))
        try:
            await self._receive_all(connection, socket)
        finally:
            sending.cancel()
            connection.transport.abort()
        if self._sockets.pop(number, None):
            self._deliver("websocket_closed", socket.url, *_closing(connection))

    def _fail_handshake(self, number: int, error: Exception) -> None:
        """Before 1.105 a handshake has no time limit, and a peer that hangs up is no failure."""
        is_old = self._version < (1, 105)
        if is_old and isinstance(error, TimeoutError):
            return self._news.set()
        url = self._sockets.pop(number).url
        if is_old and isinstance(error.__cause__ or error, EOFError | ConnectionResetError):
            self._deliver("websocket_closed", url, "Websocket is inactive", None)
        else:
            self._deliver("websocket_failure", url, _reason(error))

    async def _receive_all(self, connection: ClientConnection, socket: _Socket) -> None:
        with contextlib.suppress(WebSocketException):
            while True:
                # The game drops every fragment of a message but the first.
                first, *_ = [part async for part in connection.recv_streaming()]
                data = first.encode() if isinstance(first, str) else bytes(first)
                if socket.is_open:
                    self._deliver("websocket_message", socket.url, data, not isinstance(first, str))


async def _send_all(
    connection: ClientConnection, outbox: asyncio.Queue[str | bytes | None]
) -> None:
    with contextlib.suppress(WebSocketException):
        while (message := await outbox.get()) is not None:
            await connection.send(message)
        connection.transport.close()


def _closing(connection: ClientConnection) -> tuple[str | None, int | None]:
    """The reason and code of `websocket_closed`."""
    if frame := connection.protocol.close_rcvd:
        return frame.reason.encode().decode("latin-1") or None, int(frame.code)
    return "Could not connect" if connection.protocol.close_sent else "Connection closed", None


def _http_request(url: str, method: str, headers: dict[str, str], body: str | None) -> Any:
    parts = urlsplit(url)
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    connection = http.client.HTTPConnection(LOOPBACK, parts.port, timeout=TIMEOUT_SECONDS)
    with contextlib.closing(connection):
        connection.request(method, path, body, {"User-Agent": "computercraft/1.113.1"} | headers)
        response = connection.getresponse()
        return {
            "status": response.status,
            "reason": response.reason,
            "headers": dict(response.getheaders()),
            "body": response.read(DOWNLOAD_BYTES + 1),
        }


def _header_pairs(lines: str) -> dict[str, str]:
    pairs = (line.partition(":") for line in lines.split("\n") if line)
    return {name: value for name, _, value in pairs}


def _reason(error: Exception) -> str:
    return "Timed out" if isinstance(error, TimeoutError) else "Could not connect"
