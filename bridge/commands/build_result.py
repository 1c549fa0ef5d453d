"""How a whole build has ended: as JSON, as a summary, and as a picture."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from bridge.commands.job_display import turtles_of
from bridge.hub import Bridge
from bridge.jobs.virtual_site import VirtualSite
from turtlegp.briefing.advice import search_fell_short
from turtlegp.briefing.places import cell_text
from turtlegp.game.compare import FAULTS, Differences
from turtlegp.language.prediction import Prediction
from turtlegp.language.program import Program
from turtlegp.pictures import render_structure
from turtlegp.structures.formats import write_schem
from turtlegp.text import counted, game_time

_CELLS_NAMED = 10


@dataclass(frozen=True, eq=False)
class BuildResult:
    program: Program
    job: dict[str, Any]
    report: dict[str, Any]
    site: VirtualSite | None

    @classmethod
    async def of(cls, bridge: Bridge, job_id: int, site: VirtualSite | None = None) -> Self:
        report = bridge.report(job_id) or await bridge.report_so_far(job_id)
        return cls(await bridge.program(job_id), bridge.job(job_id), report, site)

    @property
    def verified(self) -> bool:
        return self.job["state"] == "done" and self.report["verified"]

    def to_json(self, trained: Prediction) -> dict[str, object]:
        result = {
            **trained.to_json(),
            **{key: value for key, value in self.report.items() if key != "lines"},
            "verified": self.verified,
            "engine": self.program.engine,
            "stopped": self.job["reason"],
            "difference": self.job["difference"],
        }
        if self.site:
            result["predicted"] = self.site.predicted
            result["used"] = self.site.used
            result["total_ticks"] = self.site.total_ticks
            result["faults"] = self.site.struck
            result["tampered"] = self.site.tampered
        return result

    def lines(self, trained: Prediction) -> list[str]:
        lines = [*self.report["lines"], "", self._effort()]
        if collected := self.job["collected"]:
            others = counted(len(collected), "other")
            lines.append(f"Turtle {self.job['turtle']} has collected {others}.")
        if search_fell_short(self.program, trained):
            lines.append(
                "The search found no exact program, so nothing was repaired; "
                "search longer, or use --engine routes."
            )
        if self.site and self.site.struck:
            counts = (f"{count:,} {kind}" for kind, count in self.site.struck.items())
            lines.append(f"Faults that struck: {', '.join(counts)}")
        # A rule that was learned says the same in a player's words.
        difference = None if self.job["learned"] else self.job["difference"]
        lines += filter(None, (difference, self.job["reason"]))
        for fault, cells in (self.report["before_repair"] or {}).items():
            if cells and list(map(list, cells)) != self.report[fault]:
                named = ", ".join(cell_text(self.program.site, c) for c in cells[:_CELLS_NAMED])
                more = ", ..." if len(cells) > _CELLS_NAMED else ""
                lines.append(
                    f"Before repair, {len(cells):,} {fault.replace('_', ' ')}: {named}{more}"
                )
        return lines

    def save(self, picture: Path, world: Path | None) -> None:
        if world and self.site:
            write_schem(self.site.turtle.structure(), world)
        cells = {fault: [tuple(cell) for cell in self.report[fault]] for fault in FAULTS}
        differences = Differences(dice=self.report["dice"], **cells)
        title = f"{self.program.name}: {'verified' if self.verified else 'not verified'}"
        render_structure(self.program.target, picture, differences, title, site=self.program.site)

    def _effort(self) -> str:
        blocks = f"{self.job['placed']:,} of {self.job['blocks']:,} blocks"
        if self.site is None:
            return f"{turtles_of(self.job).replace('turtle ', 'Turtle ')} placed {blocks}."
        used, count = self.site.used, len(self.site.turtles)
        who = f"{count} virtual turtles" if count > 1 else "The virtual turtle"
        building, whole = game_time(used["ticks"]), game_time(self.site.total_ticks)
        until = f" ({whole} until the verdict)" * (whole != building)
        return (
            f"{who} placed {blocks}: {used['actions']:,} actions, "
            f"{used['fuel']:,} fuel, {building} of game time{until}."
        )
