import pytest

from tests.game.scenes import structure_of
from tests.language.routes import program_of
from tests.pictures.looking import frames_of, mostly
from turtlegp.game.geometry import Pose
from turtlegp.language.tree import Switch
from turtlegp.pictures import film
from turtlegp.site.site import Site


@pytest.fixture(autouse=True)
def small_frames(monkeypatch):
    monkeypatch.setattr(film, "_LARGEST", (160, 160))


def red_pixels(path):
    return [int(mostly(frame, 0).sum()) for frame in frames_of(path)]


def test_a_film_shows_blocks_come_and_go(tmp_path):
    program = program_of("ufDZ", size=(2, 2, 2), materials=["red_wool"], clear=True)
    film.render_program(program, tmp_path / "a.gif")
    assert [count > 50 for count in red_pixels(tmp_path / "a.gif")] == [0, 0, 0, 1, 0]


def test_a_film_shows_turtles_at_work_at_the_same_time(tmp_path):
    site = Site((2, 2, 4), homes=tuple(Pose(-1, 0, z, 0) for z in (0, 3)))
    parts = ("Pudud", Switch(1), 1, "P")
    program = program_of(*parts, size=site.size, materials=["red_wool", "blue_wool"], site=site)
    film.render_program(program, tmp_path / "a.gif")
    blue = [mostly(frame, 2).sum() > 30 for frame in frames_of(tmp_path / "a.gif")]
    assert blue == [0, 0, 1, 1, 1, 1, 1]


def test_a_program_that_does_nothing_is_one_frame(tmp_path):
    film.render_program(program_of(), tmp_path / "a.gif")
    assert len(frames_of(tmp_path / "a.gif")) == 1


def test_a_structure_rises_layer_by_layer(tmp_path):
    tower = structure_of((1, 4, 1), {(0, y, 0): "red_wool" for y in range(3)})
    film.render_layers(tower, tmp_path / "a.gif")
    first, second, third = red_pixels(tmp_path / "a.gif")
    assert 0 < first < second < third


def test_a_colour_that_is_in_one_frame_only_survives(tmp_path):
    names = ["stone", "red_wool", *["stone"] * 10]
    series = [(structure_of((1, 1, 1), {(0, 0, 0): name}), "") for name in names]
    film.render_series(series, tmp_path / "a.gif")
    assert [count > 50 for count in red_pixels(tmp_path / "a.gif")] == [0, 1, *[0] * 10]


@pytest.mark.parametrize("count", [1, 2, 80, 81, 200_000])
def test_frames_are_few_and_span_everything(count):
    numbers = film.frame_numbers(count)
    assert numbers == sorted(set(numbers)) and len(numbers) == min(count, 80)
    assert (numbers[0], numbers[-1]) == (0, count - 1)
