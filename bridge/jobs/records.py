"""What the store keeps of turtles, jobs and legs. A new field needs a default."""

from dataclasses import dataclass, field
from typing import Literal

from bridge.jobs.states import Phase, State
from turtlegp.game.geometry import HOME, Pose
from turtlegp.planning.checks import Check
from turtlegp.site.location import Location

Kind = Literal["build", "probe", "mark"]
# Where the others are, in a job whose leader takes them from the chest.
MusterState = Literal["setting_up", "out", "collected"]


@dataclass
class TurtleRecord:
    id: str
    key: str
    computer: int
    label: str
    virtual: bool = False
    job: int | None = None  # its latest


@dataclass
class WorkerRecord:
    """One turtle's part in a job."""

    turtle: str
    pose: Pose | None  # None once it is lost
    has_tool: bool = False
    gone: bool = False  # given up; it leaves the job when the legs have closed


@dataclass(frozen=True)
class Orders:
    """What the user has asked of a job."""

    verify: bool = False
    repair: bool = False
    check: Check | None = None  # by default the usual one for its target
    world: str | None = None  # the save that takes the place of surveys
    search_seconds: float = 0  # for each plan after the first
    without: tuple[str, ...] = ()  # items that will never come
    turns: int | None = None  # of the site from the world's east, if known without a location
    unattended: bool = False  # whether it is useless to wait for a player


@dataclass(frozen=True)
class JobRecord:
    name: str
    kind: Kind
    phase: Phase
    workers: list[WorkerRecord]
    orders: Orders = field(default_factory=Orders)
    home: Pose = HOME
    other_homes: tuple[Pose, ...] = ()  # of a swarm
    id: int = 0  # given by the store
    state: State = "running"
    reason: str | None = None
    attempt: int = 1  # goes up whenever its turtles are told to try again
    homing: bool = False  # called home, and not there yet
    exact: bool = True  # false for a program that is to run as it is, whatever it builds
    built: bool = False  # whether the build itself ran to its end
    marked: bool = False  # whether the marks of a job of that kind are to stand
    changed_at: float = 0  # when a turtle last changed the site, in seconds since 1970
    revision: int = 0  # goes up with each leg and each change of the target
    blocks: int = 0
    placed: int = 0
    steps: int = 0  # of the build's legs: those that were done, and all of the open one
    built_steps: int = 0  # those that were done in legs that are closed
    check_ticks: int = 0  # that the check after the build is expected to take
    surveys: int = 0  # how many reports it has had
    verified: bool | None = None
    verdict: str | None = None  # of the latest report, in a sentence
    difference: str | None = None
    location: Location | None = None
    lacking: dict[str, int] = field(default_factory=dict)  # what the latest plan did without
    dropped: dict[str, int] = field(default_factory=dict)  # spoil that there was no room for
    skipped: tuple[str, ...] = ()
    swapped: dict[str, str] = field(default_factory=dict)
    learned: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    losses: tuple[str, ...] = ()  # a sentence on each turtle that was given up
    muster: MusterState | None = None
    leader: str | None = None
    collected: tuple[str, ...] = ()  # they have left the job, though the last may not be dug yet

    @property
    def has_to_collect(self) -> bool:
        return self.muster in ("setting_up", "out")

    @property
    def homes(self) -> tuple[Pose, ...]:
        return self.home, *self.other_homes

    @property
    def turns(self) -> int | None:
        return self.location.turns if self.location else self.orders.turns


@dataclass(frozen=True)
class LegRecord:
    """Kept until what the leg has shown is part of its job's stored knowledge."""

    id: str
    job: int
    turtle: str
    phase: Phase
    stages: int
    builds: bool = False  # whether its steps count as the build's
    retries: int = 0
    withdrawn: bool = False  # told to stop, as there is to be a new plan
    closed: bool = False  # only version 1 kept closed legs
    trace_version: int = 2
    shared_from: Pose | None = None  # where it starts, if it is a share of a swarm's program
    homeward: bool = False  # the way of a swarm that was called home
    has_leave: bool = False  # to go off its route
    granted: int = 0  # when the latest leave was given, to any turtle
    stopped_at: Pose | None = None  # if that was off its route
