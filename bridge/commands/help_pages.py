"""`--help` under headings, with no line cut short."""

import re
from collections import defaultdict
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

# A command that is not named here is listed last.
_COMMANDS = {
    "Start here": "start build setup",
    "Schematics": "info render convert",
    "Programs": "train simulate export show",
    "The bridge": "serve deploy verify probe mark turtles jobs learned forget",
    "During a job": "pause resume cancel home continue skip swap",
    "Research": "generalise design experiment",
}
# What typer adds for programmers.
_TYPE_NAMES = re.compile(r" <(path|str|int|int range|list\[\w+\])>$")
_RANGES = re.compile(r"\s*\[x>=\d+\]|; \d+<=x<=\d+")


class _CommandList(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        commands = dict(self.commands)
        width = max(map(len, commands))
        for heading, names in {**_COMMANDS, "More": " ".join(commands)}.items():
            rows = [
                (name.ljust(width), (commands.pop(name).help or "").partition("\n")[0])
                for name in names.split()
                if name in commands
            ]
            _write_section(formatter, heading, rows)


class _FlagList(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(str(p.metavar) for p in self.params if _is_argument(p))]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        headings = getattr(self.callback, "headings", {})
        sections: dict[str, list[tuple[str, str]]] = defaultdict(list, Arguments=[], Options=[])
        for parameter in self.get_params(ctx):
            if row := parameter.get_help_record(ctx):
                usual = "Arguments" if _is_argument(parameter) else "Options"
                sections[headings.get(parameter.name) or usual].append(
                    (_TYPE_NAMES.sub("", row[0]), _RANGES.sub("", row[1]))
                )
        for heading, rows in sections.items():
            _write_section(formatter, heading, rows)


def _is_argument(parameter: Any) -> bool:
    return parameter.param_type_name == "argument"


def _write_section(formatter: Any, heading: str, rows: list[tuple[str, str]]) -> None:
    if rows:
        with formatter.section(heading):
            formatter.write_dl(rows)


class App(typer.Typer):
    def __init__(self) -> None:
        super().__init__(
            cls=_CommandList,
            add_completion=False,
            pretty_exceptions_enable=False,
            rich_markup_mode=None,
            context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        )

    def command(self, name: str | None = None, **settings: Any) -> Any:  # type: ignore[override]
        return super().command(name, cls=_FlagList, **settings)
