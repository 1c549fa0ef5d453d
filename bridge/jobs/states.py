"""The states of a job, what leads from one to another, and the order of its phases."""

from typing import Literal

State = Literal["running", "paused", "stopped", "cancelled", "done"]
Event = Literal["pause", "resume", "call_home", "arrive", "stop", "cancel", "finish", "reopen"]
Phase = Literal["scout", "build", "survey", "repair", "home", "collect", "probe", "mark"]

ACTIVE: tuple[State, ...] = ("running", "paused", "stopped")
ENDED: tuple[State, ...] = ("cancelled", "done")

# For each event, the states in which it can happen and the state that follows. A job that waits
# for something in the game is still running, as it goes on by itself.
TRANSITIONS: dict[Event, dict[State, State]] = {
    "pause": {"running": "paused"},
    "resume": dict.fromkeys(("paused", "stopped"), "running"),
    "call_home": dict.fromkeys(ACTIVE, "paused"),
    "arrive": {"paused": "paused"},
    "stop": dict.fromkeys(ACTIVE, "stopped"),
    "cancel": dict.fromkeys(ACTIVE, "cancelled"),
    "finish": dict.fromkeys(ACTIVE, "done"),
    "reopen": dict.fromkeys(ENDED, "running"),
}
# After these, a turtle tries again a leg that it has ended.
NEW_ATTEMPT: tuple[Event, ...] = ("resume", "call_home", "cancel", "reopen")
PAST_TENSE: dict[Event, str] = {"pause": "paused", "resume": "resumed", "cancel": "cancelled"}

NEXT_PHASE: dict[Phase, Phase] = {"scout": "build", "build": "survey", "survey": "repair"}
