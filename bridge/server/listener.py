"""The websocket server: it carries frames between sockets and the protocol."""

import asyncio
import logging
import ssl
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Protocol

from websockets.asyncio.server import Server, ServerConnection, broadcast, serve
from websockets.exceptions import ConnectionClosed
from websockets.frames import CloseCode
from websockets.http11 import Request, Response

from bridge.protocol import limits, messages
from bridge.protocol.fields import ProtocolError
from bridge.protocol.session import Session
from bridge.server.advice import cannot_listen
from bridge.server.installer import Installer
from bridge.server.strangers import Strangers
from bridge.settings import BridgeSettings
from turtlegp.errors import InputError

# A failed handshake is a stranger's doing, and no reason to fill the user's terminal.
_HANDSHAKE_LOG = logging.getLogger(f"{__name__}.handshakes")
_HANDSHAKE_LOG.addHandler(logging.NullHandler())
_HANDSHAKE_LOG.propagate = False
_LOG = logging.getLogger(__name__)

_PING_SECONDS = 30


class Channel:
    """The bridge's end of a connection that has shown the token."""

    def __init__(self, connection: ServerConnection) -> None:
        self._connection = connection
        self.dropped = False

    def push(self, frame: str) -> None:
        """Send without waiting. For small frames only, as nothing bounds the buffer."""
        broadcast([self._connection], frame)

    def drop(self) -> None:
        """Close at once, and read nothing that is still queued."""
        self.dropped = True
        self._connection.transport.abort()


class Peer(Protocol):
    def answer(self, message: messages.Report | messages.Fetch | messages.Stock) -> str | None: ...

    def detach(self, channel: Channel) -> None: ...


def _tls(settings: BridgeSettings) -> ssl.SSLContext | None:
    if settings.certificate is None:
        return None
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        # Without a password, OpenSSL would ask for one on the terminal.
        context.load_cert_chain(settings.certificate, settings.key, password="")
    except OSError as error:
        cause = "not a matching pair" if isinstance(error, ssl.SSLError) else error.strerror
        raise InputError(
            f"Cannot load {settings.certificate} and its key: {cause}; "
            "give --certificate and --key as unencrypted PEM files."
        ) from None
    return context


class Listener:
    def __init__(
        self, settings: BridgeSettings, token: str, admit: Callable[[messages.Hello, Channel], Peer]
    ) -> None:
        self._settings = settings
        self._token = token
        self._admit = admit
        self._strangers: Strangers[ServerConnection] = Strangers()
        self._turtles: set[ServerConnection] = set()
        self._server: Server | None = None

    async def open(self) -> int:
        """Start to listen, and give the port."""
        settings = self._settings
        tls = _tls(settings)
        installer = Installer(self._token, settings.public_url, bool(tls))

        def answer(connection: ServerConnection, request: Request) -> Response | None:
            self._strangers.note_request(connection)
            return installer.answer(connection, request)

        try:
            self._server = await serve(
                self._converse,
                # The name stands for two addresses, which would get two free ports.
                "127.0.0.1" if settings.host == "localhost" else settings.host,
                settings.port,
                ssl=tls,
                process_request=answer,
                create_connection=self._counted_connection(),
                compression=None,  # CC:Tweaked's closes the socket on incompressible messages
                max_size=limits.MAX_MESSAGE_BYTES,
                max_queue=4,
                open_timeout=limits.HELLO_SECONDS,
                ping_interval=_PING_SECONDS,
                ping_timeout=_PING_SECONDS,
                close_timeout=1,
                server_header=None,
                logger=_HANDSHAKE_LOG,
            )
        except (OSError, UnicodeError) as error:
            raise cannot_listen(error, settings.host, settings.port) from None
        return next(iter(self._server.sockets)).getsockname()[1]

    async def close(self) -> None:
        if self._server:
            self._server.close()
            for connection in [*self._strangers, *self._turtles]:
                connection.transport.abort()
            await self._server.wait_closed()

    def _counted_connection(self) -> type[ServerConnection]:
        strangers = self._strangers

        class CountedConnection(ServerConnection):
            def connection_made(self, transport: Any) -> None:
                super().connection_made(transport)
                address = (transport.get_extra_info("peername") or ("",))[0]
                if evicted := strangers.add(self, address):
                    evicted.transport.abort()

            def connection_lost(self, error: Exception | None) -> None:
                strangers.discard(self)
                super().connection_lost(error)

        return CountedConnection

    async def _converse(self, connection: ServerConnection) -> None:
        with suppress(ConnectionClosed):
            try:
                await self._carry(connection)
            except ProtocolError as error:
                await connection.send(messages.refusal(error))
                await connection.close(CloseCode.POLICY_VIOLATION, error.cause)
            except ConnectionClosed:
                raise
            except Exception:
                _LOG.exception("A turtle's message could not be handled.")
                await connection.close(CloseCode.INTERNAL_ERROR)

    async def _carry(self, connection: ServerConnection) -> None:
        session = Session(self._token)
        try:
            async with asyncio.timeout(limits.HELLO_SECONDS):
                hello = session.receive_hello(await connection.recv())
        except TimeoutError:
            raise ProtocolError("No hello came in time.", "busy") from None
        if len(self._turtles) >= limits.MAX_TURTLES:
            raise ProtocolError(f"The bridge is full: {limits.MAX_TURTLES} turtles.", "busy")

        channel = Channel(connection)
        peer = self._admit(hello, channel)
        self._strangers.discard(connection)
        self._turtles.add(connection)
        try:
            async for frame in connection:
                if channel.dropped:
                    break
                if reply := peer.answer(session.receive(frame)):
                    await connection.send(reply)
                await asyncio.sleep(session.delay(time.monotonic()))
        finally:
            self._turtles.discard(connection)
            peer.detach(channel)
