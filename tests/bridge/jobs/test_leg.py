from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.jobs.knowledge import Knowledge
from bridge.jobs.leg import Leg
from bridge.jobs.records import LegRecord
from bridge.protocol.results import Result
from tests.bridge.rig import STAIRS, wall
from turtlegp.game.compare import compare
from turtlegp.language.prediction import simulate
from turtlegp.structures.turning import turned_block

WALL = wall(supply="chest")
TRACE = simulate(WALL, inspecting=True, trace=True).trace
STAIR_STEPS = [n for n, step in enumerate(TRACE, 1) if step.block and step.block.name == STAIRS]


def heard(*reports):
    knowledge = Knowledge(WALL, None)
    leg = Leg(LegRecord("a", 1, "0", "build", 1, builds=True), TRACE, knowledge)
    for report in reports:
        leg.absorb(leg.unheard(report(leg.received) if callable(report) else report))
        knowledge.think()
    return leg, knowledge


def faithful(turns=0):
    return [
        Result(number, step.ok, step.ticks, step.block and turned_block(step.block, turns))
        for number, step in enumerate(TRACE, 1)
    ]


@settings(max_examples=12)
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 9))), st.integers(0, 3))
def test_repeats_and_batch_sizes_change_nothing(batches, turns):
    results = faithful(turns)

    def batch(repeated, fresh):
        return lambda received: results[max(0, received - repeated) : received + fresh]

    leg, knowledge = heard(*(batch(*sizes) for sizes in batches), results)
    assert (leg.received, leg.difference(WALL.site)) == (len(TRACE), None)
    assert (knowledge.lessons.turns, knowledge.sightings.own_count) == (turns, 8)
    assert compare(WALL.target, knowledge.sightings.structure()).exact


@settings(max_examples=12)
@given(st.sampled_from(STAIR_STEPS), st.integers(0, 3), st.integers(1, 3))
def test_one_odd_block_is_named_and_neither_turns_the_site_nor_teaches_a_rule(odd, turns, twist):
    results = faithful(turns)
    results[odd - 1] = results[odd - 1]._replace(block=turned_block(results[odd - 1].block, twist))
    leg, knowledge = heard(results)
    assert (knowledge.lessons.turns, knowledge.learned) == (turns, ())
    assert leg.difference(WALL.site).startswith(f"Step {odd} of the build (placeDown at ")


def test_a_result_unlike_the_simulators_is_named():
    results = faithful()
    results[5] = results[5]._replace(ok=False)
    assert heard(results)[0].difference(WALL.site) == (
        "Step 6 of the build (up to (-1, 1, 0)) gave false; the simulator expected true."
    )


def test_steps_that_the_store_lost_count_as_done_but_not_as_seen():
    leg, knowledge = heard(faithful()[STAIR_STEPS[0] - 1 :])
    assert leg.received == len(TRACE)
    assert knowledge.sightings.structure().materials() == {STAIRS: 4}


@settings(max_examples=12)
@given(st.integers(0, len(TRACE)), st.integers(0, 3))
def test_stored_knowledge_is_the_same(steps, turns):
    _, knowledge = heard(faithful(turns)[:steps])
    restored = Knowledge(WALL, None)
    restored.restore(knowledge.to_bytes())
    assert restored.to_bytes() == knowledge.to_bytes()
    assert [*restored.sightings.structure().blocks()] == [*knowledge.sightings.structure().blocks()]
