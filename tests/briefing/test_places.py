from turtlegp.briefing.places import box_text, forceload_commands, location_lines
from turtlegp.game.geometry import HOME, NORTH, Pose
from turtlegp.site.location import Location
from turtlegp.site.site import Site


def test_a_located_site_is_told_in_f3_coordinates_and_by_the_compass():
    site = Site((4, 3, 2), location=Location.of_home(HOME, Pose(10, 64, -5, NORTH)))
    assert location_lines(site) == [
        "The turtle starts at 10 64 -5, facing north, with its chest at 10 64 -4.",
        "The build fills the box from 10 64 -9 to 11 66 -6.",
        "To keep the turtle working while you are away, type in the game:",
        "    /forceload add 9 -10 12 -4",
    ]


def test_otherwise_the_box_is_told_from_the_turtle():
    assert location_lines(Site((4, 3, 2))) == []
    assert "starts 3 ahead, 2 down, 1 left from" in box_text(Site.flat((4, 3, 2), (2, -2, -1)))


def test_no_forceload_asks_for_more_chunks_than_the_game_allows():
    site = Site((300, 1, 1), location=Location((0, 64, 1), 0, "minecraft:the_nether"))
    assert forceload_commands(site) == [
        "/execute in minecraft:the_nether run forceload add -2 0 239 2",
        "/execute in minecraft:the_nether run forceload add 240 0 300 2",
    ]
