"""Where the facts come from."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

CREDIT = "# The facts are Minecraft's, as PrismarineJS's minecraft-data (MIT) publishes them."


def load(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Source:
    minecraft_data: Path
    game_data: Path | None = None  # minecraft-data has no smelting or stonecutting

    def java(self, version: str, kind: str) -> Any:
        """One of minecraft-data's files for a release: blocks, items, blockCollisionShapes."""
        folder = load(self.minecraft_data / "dataPaths.json")["pc"][version][kind]
        return load(self.minecraft_data / folder / f"{kind}.json")
