"""Who may ask the control API, how often, and how a refusal is worded."""

import hmac
import ipaddress
import logging
import re
import socket
import time
from collections.abc import Callable, Iterable

from aiohttp import web
from aiohttp.typedefs import Handler

from bridge.control import limits
from bridge.settings import AUTHORITY
from turtlegp.errors import InputError

_LOG = logging.getLogger(__name__)

_SAFETY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
    "Server": "turtlegp",
}


class Refusal(Exception):
    """An answer other than 400, which is that of every `InputError`."""

    def __init__(self, status: int, sentence: str) -> None:
        super().__init__(sentence)
        self.status = status


class RateLimit:
    """A token bucket: a burst of requests at once, then a steady rate."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._left = float(limits.REQUEST_BURST)
        self._since = clock()

    def take(self) -> bool:
        now = self._clock()
        earned = (now - self._since) * limits.REQUESTS_PER_SECOND
        self._left, self._since = min(limits.REQUEST_BURST, self._left + earned), now
        allowed = self._left >= 1
        self._left -= allowed
        return allowed


def is_own_host(header: str, listening_on: str) -> bool:
    """Any other name may be a stranger's domain that was pointed at this machine.

    The port is not compared, since a tunnel may change it.
    """
    if not re.fullmatch(AUTHORITY, header, re.ASCII):
        return False
    name = re.sub(r":\d+$", "", header).strip("[]").lower()
    everywhere = listening_on in ("0.0.0.0", "::")
    if name in ("localhost", listening_on.lower()):
        return True
    try:
        return ipaddress.ip_address(name).is_loopback or everywhere
    except ValueError:
        return everywhere and name == socket.gethostname().lower()


class Guard:
    def __init__(self, secret: str, listening_on: str) -> None:
        self._authorization = f"Bearer {secret}".encode()
        self._listening_on = listening_on
        # Two limits, so that those without the secret cannot use up the owner's.
        self._rates = {True: RateLimit(), False: RateLimit()}
        self._trusted: set[web.RequestHandler] = set()  # connections that have shown the secret

    def make_room(self, connections: Iterable[web.RequestHandler]) -> None:
        """Close the oldest of too many. Strangers' are counted apart, and displace no other."""
        connected = [each for each in connections if each.transport]
        self._trusted.intersection_update(connected)
        for trusted in (True, False):
            alike = [each for each in connected if (each in self._trusted) == trusted]
            for oldest in alike[: 1 - limits.MAX_CONNECTIONS]:
                oldest.force_close()

    @web.middleware
    async def admit(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        # A turtle sent to the wrong port must hear so, whatever name it used.
        if request.path != "/install":
            self._check_source(request)
        given = request.headers.get("Authorization", "").encode(errors="replace")
        trusted = hmac.compare_digest(given, self._authorization)
        if trusted:
            self._trusted.add(request.protocol)
        if not self._rates[trusted].take():
            raise Refusal(429, "Too many requests; wait a second and try again.")
        if request.path.startswith("/api/") and not trusted:
            raise Refusal(401, "The secret is missing or wrong; use the link that serve printed.")
        return await handler(request)

    def _check_source(self, request: web.Request) -> None:
        headers = request.headers
        host = headers.get("Host", "")
        if not is_own_host(host, self._listening_on):
            raise Refusal(403, "That host name is not this bridge's; use the link serve printed.")
        foreign_origin = headers.get("Origin") not in (None, f"http://{host}", f"https://{host}")
        # Another site's images and scripts are fetched with no Origin. Its links may lead here.
        embedded = (
            headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
            and headers.get("Sec-Fetch-Dest") != "document"
        )
        if foreign_origin or embedded:
            raise Refusal(403, "Other web sites may not use this bridge; open its own dashboard.")


@web.middleware
async def plain_errors(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Every failure becomes {"error": one sentence}."""
    try:
        return await handler(request)
    except InputError as error:
        status, sentence = 400, str(error)
    except Refusal as refusal:
        status, sentence = refusal.status, str(refusal)
    except (web.HTTPNotFound, web.HTTPMethodNotAllowed) as error:
        status, sentence = error.status, "There is no such route; docs/api.md lists them."
    except (ConnectionError, web.RequestPayloadError):
        status, sentence = 400, "The request arrived cut off or garbled; send it again."
    except Exception:
        _LOG.exception("A request to the control API failed.")
        status, sentence = 500, "The bridge hit a bug; the terminal that runs serve shows it."
    return web.json_response({"error": sentence}, status=status)


async def add_safety_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_SAFETY_HEADERS)
