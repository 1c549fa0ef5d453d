from hypothesis import given
from hypothesis import strategies as st

from tests.planning.targets import FUSSY
from turtlegp.game.states import same_state
from turtlegp.planning.legality import Legality, Spot, ask_the_rules, subsets
from turtlegp.structures.block import AIR, Block

blocks = st.sampled_from(FUSSY).map(Block.parse)
neighbours = st.sampled_from([AIR, Block.parse("stone")]) | blocks


@given(blocks, st.tuples(*[neighbours] * 6))
def test_a_table_has_what_the_rules_say_for_every_set_of_neighbours(block, around):
    legality = Legality()
    table = legality.table(Spot(block, tuple(map(legality.kind, around))))
    for standing in range(0, 64, 3):
        there = tuple(other if standing >> face & 1 else AIR for face, other in enumerate(around))
        for reach in range(12):
            result = ask_the_rules(block, there, reach)
            assert table[standing] >> reach & 1 == bool(result and same_state(block, result))


def test_subsets_come_after_their_own():
    assert list(subsets(0b1010)) == [0, 0b10, 0b1000, 0b1010]
