import numpy as np
import pytest

from tests.game.scenes import structure_of
from tests.language.routes import program_of
from tests.pictures.looking import frames_of, mostly
from turtlegp.pictures import film, render_structure, still
from turtlegp.pictures.camera import turned_view
from turtlegp.pictures.landscape import Landscape
from turtlegp.pictures.scene import TURTLE_COLOUR
from turtlegp.site.site import Site
from turtlegp.structures.block import Block

SIZE = (3, 2, 3)
BLUE, RED, STONE = map(Block.of, ("blue_wool", "red_wool", "stone"))
HUT = structure_of(SIZE, {(0, 0, 0): "stone", (1, 0, 0): "red_wool", (2, 0, 0): "red_wool"})


@pytest.fixture
def picture(tmp_path, monkeypatch):
    monkeypatch.setattr(still, "_LARGEST", (300, 300))

    def draw(site):
        render_structure(HUT, tmp_path / "a.png", site=site)
        return frames_of(tmp_path / "a.png")[0]

    return draw


def test_only_what_differs_inside_the_box_is_in_the_way():
    blocks = {(0, 0, 0): STONE, (1, 0, 0): STONE, (1, 1, 1): BLUE, (3, 0, 0): BLUE}
    landscape = Landscape(Site(SIZE).with_blocks(blocks))
    assert landscape.in_the_way(HUT) == {(1, 0, 0): STONE, (1, 1, 1): BLUE}


def test_unknown_land_is_empty_in_the_box_and_flat_round_it():
    landscape = Landscape(Site.flat(SIZE, (0, -1, 0)).unexplored())
    shown = Site(SIZE).with_land(landscape.land, landscape.bounds.low)
    assert landscape.in_the_way(HUT) == {}
    column = [shown[3, y, 0].name for y in (-1, 0, 1)]
    assert column == ["minecraft:dirt", "minecraft:grass_block", "minecraft:air"]


def test_land_behind_the_build_shows_and_treetops_that_would_hide_it_do_not(picture):
    behind, before, dug = (
        picture(Site(SIZE).with_blocks({cell: BLUE})) for cell in ((4, 3, 0), (-2, 3, 4), (1, 1, 1))
    )
    assert mostly(behind, 2).any() and mostly(behind, 0).any()
    assert not mostly(before, 2).any() and not mostly(dug, 2).any()


def test_home_is_where_the_site_says(picture):
    def turtle_from_build(offset):
        drawn = picture(Site.flat(SIZE, offset))
        turtle = np.abs(drawn - TURTLE_COLOUR).max(2) < 4
        return np.argwhere(turtle)[:, 1].mean() - np.argwhere(mostly(drawn, 0))[:, 1].mean()

    assert turtle_from_build((0, 0, 4)) < 0 < turtle_from_build((0, 0, -8))


def test_a_film_shows_the_land_being_cleared(tmp_path, monkeypatch):
    monkeypatch.setattr(film, "_LARGEST", (160, 160))
    site = Site(SIZE).with_blocks({(0, 0, 0): RED})
    film.render_program(program_of("c", size=SIZE, site=site, clear=True), tmp_path / "a.gif")
    assert [mostly(frame, 0).sum() > 30 for frame in frames_of(tmp_path / "a.gif")] == [1, 0]


def test_a_side_is_named_by_the_compass():
    sides = [turned_view("south-west", turns) for turns in range(4)]
    assert sides == ["south-west", "north-west", "north-east", "south-east"]
