"""Our rule in CC:Tweaked's config, as an edit of its text, so that all else stays as it is."""

import re
import tomllib
from typing import Any

_MARK = "#Added by turtlegp setup, so that turtles can reach its bridge."
_HEADER = r"^([ \t]*)\[\[[ \t]*http\.rules[ \t]*\]\]"
# The game keeps a key's comment when it writes the file anew, but may reorder the keys.
_RULE = re.compile(
    rf"{_HEADER}[ \t]*\r?\n(?:\s*(?:{re.escape(_MARK)}|(?:host|port|action)[ \t]*=.*)\r?\n)+"
    r"(?:\r?\n)?",
    re.MULTILINE,
)


class UnknownLayout(ValueError):
    """The text is not a config that can safely be edited."""


def http_settings(text: str) -> dict[str, Any]:
    try:
        http = tomllib.loads(text.removeprefix("\ufeff")).get("http")
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise UnknownLayout(f"it is not valid TOML ({error})") from None
    rules = http.get("rules") if isinstance(http, dict) else None
    if not (http and isinstance(rules, list) and all(isinstance(rule, dict) for rule in rules)):
        raise UnknownLayout("it has no http.rules")
    return http


def with_rule(text: str, host: str, port: int) -> str:
    """The first rule that matches decides, so ours goes first. It opens that one port only."""
    rule = {"host": host, "port": port, "action": "allow"}
    if http_settings(text)["rules"][:1] == [rule]:
        return text
    text = without_rule(text)
    rules = http_settings(text)["rules"]
    first = re.search(_HEADER, text, re.MULTILINE)
    if first:
        keys = (_MARK, f'host = "{host}"', f"port = {port}", 'action = "allow"')
        lines = [f"{first[1]}[[http.rules]]", *(f"{first[1]}\t{key}" for key in keys), "", ""]
        added = ("\r\n" if "\r\n" in text else "\n").join(lines)
        text = text[: first.start()] + added + text[first.start() :]
    if http_settings(text)["rules"] != [rule, *rules]:
        raise UnknownLayout("its rules are not written as [[http.rules]]")
    return text


def without_rule(text: str) -> str:
    kept = _RULE.sub(lambda rule: "" if _MARK in rule[0] else rule[0], text)
    if kept != text:
        rules = http_settings(text)["rules"]
        if _MARK in kept or any(rule not in rules for rule in http_settings(kept)["rules"]):
            raise UnknownLayout("the rule that turtlegp added has been edited")
    return kept
