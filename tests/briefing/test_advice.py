from tests.structures.writers import built
from turtlegp.structures.formats import write_schem


def layered(*names):
    blocks = {(x, y, 0): name for y, name in enumerate(names) for x in range(2)}
    return built((2, len(names), 1), blocks)


def test_trim_is_advised_only_where_it_builds_more(cli):
    write_schem(layered("air", "red_carpet"), "floating.schem")
    assert "--trim builds them all" in cli("info", "floating.schem").out
    assert "--trim" not in cli("info", "floating.schem", "--trim").out
    write_schem(layered("air", "stone", "air", "red_carpet"), "lost.schem")
    assert "--trim" not in cli("info", "lost.schem").out
