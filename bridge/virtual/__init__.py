"""A turtle without Minecraft: CraftOS under Lua 5.2, in a world of its own and in virtual time."""

from bridge.virtual.layout import STORAGES
from bridge.virtual.machine import LuaFailure
from bridge.virtual.setup import Setup
from bridge.virtual.turtle import Ending, VirtualTurtle
from bridge.virtual.virtual_world import VirtualWorld
from bridge.virtual.wrong_rules import WRONG_RULES

__all__ = [
    "STORAGES",
    "WRONG_RULES",
    "Ending",
    "LuaFailure",
    "Setup",
    "VirtualTurtle",
    "VirtualWorld",
]
