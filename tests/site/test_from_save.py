from tests.structures.saves.writer import write_save
from turtlegp.site.from_save import find_home, site_at
from turtlegp.structures.block import Block


def test_snow_goes_with_the_block_that_the_chest_replaces(tmp_path):
    snow = Block.of("snow", layers="1")
    bank = {(x, 64, 21): Block.of("dirt") for x in (20, 21)}
    write_save(tmp_path, blocks=bank | {(20, 65, 21): snow, (21, 65, 21): snow})
    site = site_at(find_home(tmp_path, "20,64,20,north"), (1, 1, 1))
    assert (site[-2, 1, 0].is_air, site[-2, 1, 1]) == (True, snow)
