"""What a player must type, and change in the game, to get a turtle connected."""

import errno
import ipaddress
import socket
from urllib.parse import urlsplit

from bridge.settings import BridgeSettings
from turtlegp.errors import InputError


def bridge_url(settings: BridgeSettings, port: int) -> str:
    if settings.public_url:
        return settings.public_url.rstrip("/")
    host = socket.gethostname() if settings.host in ("0.0.0.0", "::") else settings.host
    host = f"[{host}]" if ":" in host else host
    return f"{'https' if settings.certificate else 'http'}://{host}:{port}"


def install_line(url: str, token: str) -> str:
    return f"wget run {url}/install {token}"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def rule_host(url: str) -> str:
    """As a rule in CC:Tweaked's config must spell it: Java keeps an IPv6 address's brackets."""
    host = urlsplit(url).hostname or ""
    return f"[{host}]" if ":" in host else host


def install_help(url: str, token: str) -> list[str]:
    """A blocked address stops wget before any code of ours runs, so the cure is told up front."""
    lines = [
        "On the turtle, run:",
        f"    {install_line(url, token)}",
        'If it says "Domain not permitted", add this above the rule for "$private" in',
        "computercraft-server.toml, and restart. That file is in <world>/serverconfig, or else in",
        "config (Fabric from Minecraft 1.20.4, and all from 1.21):",
        "    [[http.rules]]",
        f'        host = "{rule_host(url)}"',
        '        action = "allow"',
    ]
    if _is_loopback(urlsplit(url).hostname or ""):
        lines.append("If the game runs on another machine, use --host or --public-url.")
    return lines


def cannot_listen(error: Exception, host: str, port: int, flag: str = "--") -> InputError:
    """`flag` is how the names of the flags for this host and port begin."""
    if getattr(error, "errno", None) == errno.EADDRINUSE:
        return InputError(
            f"Port {port} is in use; stop what uses it, or choose another {flag}port."
        )
    if isinstance(error, PermissionError):  # Windows sets whole ranges aside for Hyper-V
        return InputError(f"The system keeps port {port} for itself; choose another {flag}port.")
    return InputError(
        f"Cannot listen on {host} port {port}: {error}; give {flag}host an address of this machine."
    )
