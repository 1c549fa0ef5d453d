"""Evolve programs that make a ComputerCraft turtle build a schematic.

The names in `__all__` are the Python API (docs/python.md). Everything else is internal.
"""

import importlib
from typing import Any

__version__ = "0.1.0"

# Loaded on first use, so that `turtlegp --help` does not wait for numba.
_MODULE_OF = {
    "InputError": "errors",
    "Block": "structures.block",
    "Structure": "structures.structure",
    "Site": "site.site",
    "site_from_save": "site.from_save",
    "read_structure": "structures.formats",
    "write_schem": "structures.formats",
    "Search": "evolution.search",
    "TrainSettings": "evolution.train",
    "train": "evolution.train",
    "generalise": "evolution.trees.sized.generalise",
    "at_size": "language.sized.sizing",
    "RoutesSettings": "evolution.routes.settings",
    "ProgramsSettings": "evolution.trees.settings",
    "ThesisSettings": "evolution.trees.settings",
    "Program": "language.program",
    "load_program": "language.program_file",
    "save_program": "language.program_file",
    "simulate": "language.prediction",
    "export_lua": "language.lua",
    "tree_dot": "language.tree_text",
    "tree_text": "language.tree_text",
}
__all__ = list(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'turtlegp' has no attribute {name!r}")
    return getattr(importlib.import_module(f"turtlegp.{_MODULE_OF[name]}"), name)
