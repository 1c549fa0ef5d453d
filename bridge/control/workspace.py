"""What the routes share: the player's structures, programs and saves, and threads to work in."""

import asyncio
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TypeVar

from bridge.control import limits
from bridge.control.cache import Cache
from bridge.control.library import Kind, Library
from bridge.control.resources import (
    Adjustments,
    ProgramResource,
    StructureResource,
    program_resource,
    structure_resource,
)
from bridge.control.saves import Saves
from turtlegp.briefing.siting import Siting
from turtlegp.errors import InputError
from turtlegp.language.program_file import parse_program, program_bytes
from turtlegp.site.site import MAX_TURTLES
from turtlegp.structures.formats import parse_structure

Result = TypeVar("Result")


@dataclass(frozen=True, kw_only=True)
class Placement:
    """The flags of the same names, but `world` and `site` are ids, so no request names a file."""

    world: str | None = None
    site: str | None = None
    at: str | None = None
    offset: str | None = None
    turtles: int = 1
    clear: bool = False
    foundations: bool = False
    borrow_ground: bool = False
    datapack: bool = False


class Workspace:
    def __init__(self, state: Path) -> None:
        self.library = Library(state / "control" / "library")
        self.saves = Saves(self.library)
        self._structures: Cache[StructureResource] = Cache("structure", "open its file again")
        self._programs: Cache[ProgramResource] = Cache("program", "train or upload it again")
        self._workers = asyncio.Semaphore(limits.MAX_WORKERS)

    async def aside(self, work: Callable[[], Result]) -> Result:
        """Do heavy work off the loop that serves the turtles, a few pieces at a time."""
        async with self._workers:
            return await asyncio.to_thread(work)

    async def structure(self, key: str) -> StructureResource:
        def read() -> StructureResource | None:
            if found := self.library.find("structure", key):
                entry, content = found
                original, asked = parse_structure(content, entry.name), entry.adjustments
                return structure_resource(entry.name, content, original, Adjustments(**asked), key)
            return None

        if key not in self._structures and (stored := await self.aside(read)):
            self._structures[key] = stored
        return self._structures[key]

    async def program(self, key: str) -> ProgramResource:
        def read() -> ProgramResource | None:
            found = self.library.find("program", key)
            return program_resource(parse_program(found[1], found[0].name), key) if found else None

        if key not in self._programs and (stored := await self.aside(read)):
            self._programs[key] = stored
        return self._programs[key]

    async def keep(self, resource: StructureResource | ProgramResource) -> None:
        def store() -> None:
            kind: Kind = "structure"
            if isinstance(resource, StructureResource):
                name, content, asked = resource.name, resource.content, asdict(resource.adjustments)
            else:
                kind, name, asked = "program", resource.program.name, {}
                content = program_bytes(resource.program)
            self.library.add(kind, resource.id, name, content, asked)

        try:
            await self.aside(store)
        except InputError as error:
            # A full disk must not cost the player an hour's search.
            resource.summary["notes"].append(f"A restart will forget this. {error}")
        if isinstance(resource, StructureResource):
            self._structures[resource.id] = resource
        else:
            self._programs[resource.id] = resource

    async def save_folder(self, key: str | None) -> Path | None:
        return None if key is None else await self.aside(lambda: self.saves.folder(key))

    async def siting(self, asked: Placement) -> Siting:
        if not 1 <= asked.turtles <= MAX_TURTLES:
            raise InputError(f"Use 1 to {MAX_TURTLES} turtles.")
        standing = None if asked.site is None else (await self.structure(asked.site)).adjusted
        world = await self.save_folder(asked.world)
        return Siting(standing, world, asked.at, asked.offset, turtles=asked.turtles)
