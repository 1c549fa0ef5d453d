"""Groups of flags that several commands share, each declared once as a dataclass."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of each dataclass parameter as flags, and regroup them on a call.

    `--help` lists a group's flags under its `HEADING`, if it has one.
    """
    headings: dict[str, str] = {}
    parameters: list[inspect.Parameter] = []
    groups: dict[str, Any] = {}
    for parameter in inspect.signature(command, eval_str=True).parameters.values():
        group: Any = parameter.annotation
        if dataclasses.is_dataclass(group) and isinstance(group, type):
            groups[parameter.name] = group
            own = inspect.signature(group, eval_str=True).parameters
            parameters += own.values()
            headings |= dict.fromkeys(own, getattr(group, "HEADING", ""))
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def regrouped(**values: Any) -> None:
        for name, group in groups.items():
            fields = {field.name: values.pop(field.name) for field in dataclasses.fields(group)}
            values[name] = group(**fields)
        command(**values)

    flags = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    regrouped.__signature__ = inspect.Signature(flags)  # type: ignore[attr-defined]
    regrouped.__annotations__ = {flag.name: flag.annotation for flag in flags}
    regrouped.headings = headings  # type: ignore[attr-defined]
    return regrouped
