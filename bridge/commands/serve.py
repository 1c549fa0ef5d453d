"""`turtlegp serve` and `turtlegp start`: run the bridge, with its dashboard, until Ctrl+C."""

import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

import typer

from bridge.commands.bridge_options import BridgeOptions
from bridge.commands.job_display import Snapshot, job_news
from turtlegp.commands.options import with_option_groups
from turtlegp.commands.terminal import JsonFlag, show_result, tell
from turtlegp.errors import InputError

if TYPE_CHECKING:
    from bridge.hub import Bridge

DASHBOARD_PORT = 8766
_NEWS_SECONDS = 0.5


@dataclass(frozen=True)
class ServeOptions:
    listening: BridgeOptions
    dashboard_host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Where the dashboard and its API listen.")
    ] = "127.0.0.1"
    dashboard_port: Annotated[
        int, typer.Option(metavar="N", help="Their port; 0 takes any free one.")
    ] = DASHBOARD_PORT
    new_token: Annotated[
        bool,
        typer.Option(
            "--new-token", help="Change the token. Jobs go on once their turtles install again."
        ),
    ] = False
    as_json: JsonFlag = False


def register(app: typer.Typer) -> None:
    app.command()(start)
    app.command()(serve)


@with_option_groups
def start(options: ServeOptions) -> None:
    """Open the dashboard in your browser, and do everything from there."""
    from bridge.control.address import load_address
    from bridge.control.client import Client

    state = options.listening.settings().state
    assert state
    address, may_run = load_address(state)
    if address and may_run and not options.new_token:
        with suppress(InputError):
            status = Client(address).get("status")
            result = {"install_line": status["install_line"], "dashboard": address.link}
            show_result(options.as_json, result, [f"It is running already: {address.link}"])
            _open_in_browser(address.link)
            return
    _run(options, for_browser=True)


@with_option_groups
def serve(options: ServeOptions) -> None:
    """Run the bridge for turtles, and its dashboard, until Ctrl+C."""
    _run(options, for_browser=False)


def _run(options: ServeOptions, for_browser: bool) -> None:
    import asyncio

    with suppress(KeyboardInterrupt, asyncio.CancelledError):
        asyncio.run(_serve(options, for_browser))
    tell("The bridge has stopped. Real turtles' jobs go on when you start it again.")


async def _serve(options: ServeOptions, for_browser: bool) -> None:
    import asyncio

    from bridge.commands.warm_up import warm_up
    from bridge.control.server import control_port
    from bridge.hub import Bridge

    settings = replace(options.listening.settings(), new_token=options.new_token)
    host, port = options.dashboard_host, options.dashboard_port
    # A service manager stops it with SIGTERM. Windows has no such handlers.
    task = asyncio.current_task()
    assert task and settings.state
    with suppress(NotImplementedError, RuntimeError):
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, task.cancel)

    async with Bridge(settings) as bridge, control_port(bridge, settings.state, host, port) as at:
        for notice in bridge.notices:
            tell(notice)
        lines = [*bridge.install_help, "", f"Dashboard: {at.link}", "Ctrl+C stops the bridge."]
        if for_browser:
            lines = [
                f"If no browser opens, go to {at.link}",
                "Keep this window open while turtles work. Ctrl+C stops turtlegp.",
            ]
        result = {"install_line": bridge.install_line, "dashboard": at.link}
        show_result(options.as_json, result, lines)
        sys.stdout.flush()
        if host not in ("127.0.0.1", "::1", "localhost"):
            tell("The dashboard is not encrypted; outside a network you trust, use a tunnel.")
        if for_browser:
            # Some browsers return only when they are closed.
            threading.Thread(target=_open_in_browser, args=[at.link], daemon=True).start()
        await asyncio.gather(_tell_news(bridge), *([warm_up()] if for_browser else []))


def _open_in_browser(link: str) -> None:
    import webbrowser

    with suppress(webbrowser.Error):
        webbrowser.open(link)


async def _tell_news(bridge: "Bridge") -> None:
    import asyncio

    told = _news([], [job for job in bridge.jobs() if not job["active"]])
    while True:
        news = _news(bridge.turtles(), bridge.jobs())
        for line in sorted(news - told, reverse=True):
            tell(line)
        told = news
        await asyncio.sleep(_NEWS_SECONDS)


def _news(turtles: Sequence[Snapshot], jobs: Sequence[Snapshot]) -> set[str]:
    links = {
        f"Turtle {turtle['id']} is {'connected' if turtle['connected'] else 'offline'}."
        + (f" {turtle['warning']}" if turtle["connected"] and turtle.get("warning") else "")
        for turtle in turtles
        if not turtle["virtual"]
    }
    return links | set(map(job_news, jobs))
