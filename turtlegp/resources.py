"""Where the shipped Lua and example worlds are, in a wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent

LUA_FOLDER = _ROOT / "lua"
WORLDS_FOLDER = _ROOT / "worlds"


def example_worlds() -> dict[str, Path]:
    return {path.stem: path for path in sorted(WORLDS_FOLDER.glob("*.schem"))}


def file_or_example(path: Path) -> Path:
    """`path` itself, unless it is no file but the name of an example, such as `cottage`."""
    example = example_worlds().get(str(path).removesuffix(".schem"))
    return example if example and not path.is_file() else path
