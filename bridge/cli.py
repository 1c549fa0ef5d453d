"""The `turtlegp` entry point: the library's commands and the bridge's."""

import importlib
import io
import sys
from functools import cache
from typing import Any

import typer

from bridge.commands.help_pages import App
from turtlegp import __version__
from turtlegp.commands.terminal import INTERRUPTED, tell
from turtlegp.errors import InputError

# Each has `register(app)`.
COMMAND_MODULES = (
    "bridge.commands.build",
    "turtlegp.commands.info",
    "turtlegp.commands.convert",
    "turtlegp.commands.train",
    "turtlegp.commands.generalise",
    "turtlegp.commands.simulate",
    "turtlegp.commands.export",
    "turtlegp.commands.show",
    "turtlegp.commands.render",
    "bridge.commands.serve",
    "bridge.commands.setup",
    "bridge.commands.remote",
    "turtlegp.commands.design",
    "turtlegp.commands.experiment",
)
# Some releases of typer use click's class and others their own, and none exports it.
_UsageError: Any = typer.BadParameter.__base__


def _show_version(asked: bool) -> None:
    if asked:
        print(f"turtlegp {__version__}")
        raise typer.Exit


def make_app() -> typer.Typer:
    app = App()

    @app.callback()
    def turtlegp(
        version: bool = typer.Option(
            False, "--version", callback=_show_version, is_eager=True, help="Print the version."
        ),
    ) -> None:
        """Build Minecraft schematics with a CC:Tweaked turtle. Try: turtlegp build cottage"""

    for name in COMMAND_MODULES:
        importlib.import_module(name).register(app)
    return app


@cache
def _command() -> Any:
    """Reading every command's signature takes longer than many a command."""
    return typer.main.get_command(make_app())


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        # A legacy Windows code page cannot encode every file or block name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        given = sys.argv[1:] if arguments is None else arguments
        sys.exit(_command()(given or ["--help"], prog_name="turtlegp", standalone_mode=False) or 0)
    except typer.Abort:
        sys.exit(INTERRUPTED)
    except _UsageError as error:
        command = error.ctx.command_path if error.ctx else "turtlegp"
        cause = " ".join(error.format_message().replace("Value error, ", "").split())
        tell(f"Error: {cause}{'.' * (cause[-1:] not in '.?')} See `{command} --help`.")
        sys.exit(2)
    except InputError as error:
        tell(f"Error: {error}")
        sys.exit(2)
    except MemoryError:
        tell("Error: Not enough memory; close other programs, or build a part with --crop.")
        sys.exit(2)
