"""Worlds that Java Edition has saved. They are only ever read. Cells are as F3 shows them."""

from turtlegp.structures.saves.folders import OVERWORLD
from turtlegp.structures.saves.save import Save, open_save
from turtlegp.structures.saves.turtles import SavedStorage, SavedTurtle, find_turtles

__all__ = ["OVERWORLD", "Save", "SavedStorage", "SavedTurtle", "find_turtles", "open_save"]
