from typing import get_args

from bridge.jobs.states import ENDED, TRANSITIONS, Event, State


def test_every_state_leads_to_every_other_and_only_reopening_leaves_an_end():
    assert TRANSITIONS.keys() == set(get_args(Event))
    for state in get_args(State):
        reached = [state]
        for current in reached:
            reached += {row[current] for row in TRANSITIONS.values() if current in row} - {*reached}
        assert set(reached) == set(get_args(State))
    assert [event for event, row in TRANSITIONS.items() if row.keys() & ENDED] == ["reopen"]
