import pytest

from tests.structures.writers import (
    attributes,
    chunk,
    numbers,
    read,
    shown,
    vox,
    vox_group,
    vox_model,
    vox_shape,
    vox_transform,
)
from turtlegp.errors import InputError

WHITE, RED, GREEN, BLUE = 1, 216, 226, 236  # in the default palette
BAR = vox_model((3, 1, 1), [(0, 0, 0, RED), (2, 0, 0, BLUE)])
DOT = vox_model((1, 1, 1), [(0, 0, 0, WHITE)])


def test_z_is_up_and_the_model_is_not_mirrored():
    found = read(vox(vox_model((2, 3, 4), [(1, 0, 0, RED), (0, 2, 0, GREEN), (0, 0, 3, BLUE)])))
    assert (found.format, found.size) == ("vox", (2, 4, 3))
    assert shown(found) == {
        (1, 0, 2): "red_concrete",
        (0, 0, 0): "lime_concrete",
        (0, 3, 2): "blue_concrete",
    }


@pytest.mark.parametrize(
    ("colour", "name"),
    [
        ("ff0000", "red"),
        ("8e2121", "red"),
        ("ffa500", "orange"),
        ("ffff00", "yellow"),
        ("006400", "green"),
        ("87ceeb", "light_blue"),
        ("000080", "blue"),
        ("8b4513", "brown"),
        ("ffc0cb", "pink"),
        ("5a5a5a", "gray"),
        ("909090", "light_gray"),
        ("101010", "black"),
    ],
)
def test_colours_become_the_concrete_that_a_person_would_name(colour, name):
    palette = chunk("RGBA", bytes.fromhex(colour + "ff").ljust(1024, b"\0"))
    assert shown(read(vox(DOT, palette))) == {(0, 0, 0): f"{name}_concrete"}


def scene(*extra, **second):
    return vox(
        DOT,
        BAR,
        vox_transform(0, 1, _t="7 7 7"),
        vox_group(1, 2, 4),
        vox_transform(2, 3),
        vox_shape(3, 0),
        vox_transform(4, 5, layer=1, **second),
        vox_shape(5, 1),
        *extra,
    )


def test_models_go_where_the_scene_puts_their_middles():
    assert shown(read(scene(_t="3 0 2"))) == {
        (0, 0, 0): "white_concrete",
        (2, 2, 0): "red_concrete",
        (4, 2, 0): "blue_concrete",
    }


def test_a_rotation_turns_a_model():
    """17 takes +x to +y, which is north."""
    found = shown(read(scene(_t="0 0 1", _r="17")))
    red, blue = (cell for name in ("red", "blue") for cell in found if name in found[cell])
    assert (red[0], red[1], red[2] - 2) == blue


def test_a_hidden_layer_is_left_out():
    found = read(scene(chunk("LAYR", numbers(1) + attributes(_hidden="1")), _t="3 0 2"))
    assert (found.size, found.block_count) == ((1, 1, 1), 1)


def test_of_an_animation_the_first_frame_is_used():
    found = read(vox(chunk("PACK", numbers(2)), BAR, DOT, chunk("MATT", bytes(12))))
    assert found.size == (3, 1, 1)
    assert "2 models" in found.notes[0]


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (vox(), "no model"),
        (vox(DOT, vox_transform(0, 0)), "nested deeper"),
        (vox(DOT, vox_transform(0, 9)), "not there"),
        (scene(_r="3"), "impossible"),
        (scene(_t="2000000000 0 0"), "over the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_scenes(file, cause):
    with pytest.raises(InputError, match=cause):
        read(file)
