"""Lua output: one self-contained file, or stages for the bridge to stream."""

from turtlegp.language.lua.bundle import runtime_source
from turtlegp.language.lua.clients import client_needed
from turtlegp.language.lua.export import export_lua
from turtlegp.language.lua.stages import StagedProgram, stage_program

__all__ = ["StagedProgram", "client_needed", "export_lua", "runtime_source", "stage_program"]
