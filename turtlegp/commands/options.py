"""Groups of flags that several commands share, each declared once as a dataclass."""

import dataclasses
import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Any


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of each dataclass parameter as flags, and regroup them on a call.

    A group may hold groups. `--help` lists a group's flags under its `HEADING`, if it has one.
    """
    listed = list(_flags(command))

    @functools.wraps(command)
    def regrouped(**values: Any) -> None:
        _call(command, values)

    flags = [flag.replace(kind=flag.KEYWORD_ONLY) for flag, _ in listed]
    regrouped.__signature__ = inspect.Signature(flags)  # type: ignore[attr-defined]
    regrouped.__annotations__ = {flag.name: flag.annotation for flag in flags}
    regrouped.headings = {flag.name: heading for flag, heading in listed}  # type: ignore[attr-defined]
    return regrouped


def _parameters(taker: Callable[..., Any]) -> list[inspect.Parameter]:
    return list(inspect.signature(taker, eval_str=True).parameters.values())


def _flags(taker: Callable[..., Any]) -> Iterator[tuple[inspect.Parameter, str]]:
    for parameter in _parameters(taker):
        if _is_group(parameter):
            yield from _flags(parameter.annotation)
        else:
            yield parameter, getattr(taker, "HEADING", "")


def _call(taker: Callable[..., Any], values: Mapping[str, Any]) -> Any:
    return taker(
        **{
            each.name: _call(each.annotation, values) if _is_group(each) else values[each.name]
            for each in _parameters(taker)
        }
    )


def _is_group(parameter: inspect.Parameter) -> bool:
    return isinstance(parameter.annotation, type) and dataclasses.is_dataclass(parameter.annotation)
