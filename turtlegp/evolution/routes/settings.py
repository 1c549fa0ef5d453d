"""The parameters of the `routes` engine."""

from dataclasses import dataclass

from turtlegp.evolution.settings import Settings, setting


@dataclass(frozen=True)
class RoutesSettings(Settings):
    population: int = setting(0, "Routes in a generation, or 0 to suit the target's size", 0, 256)
    crossover: bool = setting(True, "Accepted for older scripts; it has no effect")
    breeding: float = setting(0.35, "Share of the search for breeding, for plain cubes", 0, 1)
    beam_width: int = setting(128, "Ways on that a growing child weighs at once", 1, 20_000)
    mutations: float = setting(8.0, "Changes tried per block in a generation", 0.01, 1000)
    region_blocks: int = setting(1500, "Blocks in a region that mutates by itself", 50, 10**9)
    first_temperature: float = setting(20.0, "Of annealing at the start, in actions", 0, 100)
    last_temperature: float = setting(0.3, "Of annealing at the end, in actions", 0, 100)
