"""Running exported programs on the virtual turtle."""

from bridge.virtual import Setup, VirtualTurtle
from turtlegp.game.compare import compare
from turtlegp.language.lua import export_lua
from turtlegp.language.prediction import simulate

STONE = "minecraft:stone"
COBBLESTONE = "minecraft:cobblestone"
COAL = "minecraft:coal"


def floor_of(names, width=8):
    return {(i % width, 0, i // width): name for i, name in enumerate(names)}


def turtle_for(program, **settings):
    """A turtle that has what the prediction asks for, unless `settings` say otherwise."""
    prediction = simulate(program)
    if program.supply == "chest":
        stock = {"chest": dict(prediction.supplies)}
    else:
        stock = {"chest": None, "inventory": dict(prediction.supplies), "fuel": 1000}
    known = {"site": program.site, "palette": program.target.palette}
    turtle = VirtualTurtle(Setup(program.target.size, **known | stock | settings))
    turtle.disk.write("build.lua", export_lua(program, prediction))
    return turtle


def assert_built(turtle, program, ending):
    assert (ending.error, ending.waiting) == (None, False), turtle.screen
    assert compare(program.target, turtle.structure()).exact
    assert not turtle.stray_cells()
    assert turtle.pose == simulate(program).pose


def build(program, **settings):
    turtle = turtle_for(program, **settings)
    assert_built(turtle, program, turtle.run_offline("build.lua"))
    return turtle


def assert_as_predicted(turtle, prediction):
    used = turtle.counters
    assert (used.actions, used.ticks, used.fuel) == (
        prediction.actions,
        prediction.ticks,
        prediction.fuel,
    )
    assert used.items == prediction.items


def press(turtle, key):
    turtle._driver.computer.queue(("char", key))


def screen_text(turtle):
    return " ".join(turtle.screen.split())
