from pathlib import Path

import pytest

from bridge.virtual import LuaFailure, Setup, VirtualTurtle, machine
from turtlegp.errors import InputError

HERE = Path(__file__).parent
# Cobalt has no negative zero, and prints whole numbers of 15 digits and more in full.
KNOWN_DIFFERENCES = ("tostring(1 / 3)", "tostring(-0)")


@pytest.fixture
def turtle():
    return VirtualTurtle(Setup((3, 3, 3), fuel=None))


def test_it_answers_as_the_real_runtime_did(turtle):
    turtle.run_file((HERE / "conformance.lua").read_text(encoding="ascii"))
    real = (HERE / "conformance.txt").read_text(encoding="ascii").splitlines()
    pairs = zip(real, turtle.disk.read("report.txt").splitlines(), strict=True)
    assert [ours for theirs, ours in pairs if ours != theirs] == [
        ours
        for ours in turtle.disk.read("report.txt").splitlines()
        if ours.startswith(KNOWN_DIFFERENCES)
    ]


def test_programs_can_reach_only_lua_values(turtle):
    kinds, absent = turtle.evaluate("""
        local kinds, seen = {}, {}
        local function visit(value)
            kinds[type(value)] = true
            if type(value) ~= "table" or seen[value] then return end
            seen[value] = true
            for key, item in pairs(value) do visit(key) visit(item) end
            visit(getmetatable(value) or false)
        end
        visit({ _ENV, getmetatable(""), load("return _ENV")(), { pcall(fs.list, "none") },
            { turtle.inspectDown() }, peripheral.wrap("back").list() })
        return kinds, not (io or python or os.getenv or debug.getupvalue or ("").dump)
    """)
    assert kinds.keys() == {"table", "function", "string", "number", "boolean"}
    assert absent


def test_the_hosts_files_are_out_of_reach(turtle, tmp_path):
    path = (tmp_path / "host.lua").as_posix()
    Path(path).write_text("return 1", encoding="ascii")
    source = f"return fs.exists([[{path}]]), loadfile([[{path}]]), (pcall(require, 'os'))"
    assert turtle.evaluate(source) == [False, None, False]


@pytest.mark.parametrize(
    "source",
    [
        "while true do end",
        "while true do pcall(function() while true do end end) end",
        "coroutine.wrap(function() while true do end end)()",
        "xpcall(function() while true do end end, function() while true do end end) while 1 do end",
    ],
)
def test_a_program_that_never_yields_is_stopped(turtle, source, monkeypatch):
    monkeypatch.setattr(machine, "INSTRUCTION_LIMIT", 1_000_000)
    assert "Too long without yielding" in turtle.run_file(source).error


def test_each_yield_renews_the_allowance(turtle, monkeypatch):
    monkeypatch.setattr(machine, "INSTRUCTION_LIMIT", 1_000_000)
    source = "for _ = 1, 5 do for _ = 1, 600000 do end os.queueEvent('x') os.pullEvent() end"
    assert turtle.run_file(source).error is None


def test_time_passes_for_a_program_that_keeps_its_queue_busy(turtle):
    source = """os.startTimer(0.1)
        repeat os.queueEvent("x") until os.pullEvent() == "timer" return os.clock()"""
    assert turtle.evaluate(source) == [pytest.approx(0.1)]


def test_startup_files_run_in_order_after_a_reboot(turtle):
    for path in ("startup/b.lua", "startup.lua", "startup/a.lua"):
        turtle.disk.write(path, "print(shell.getRunningProgram(), leftover)")
    turtle.run_file("_G.leftover = 1 turtle.select(5) os.reboot()")
    words = turtle.screen.split()[2:]
    assert words == ["startup.lua", "nil", "startup/a.lua", "nil", "startup/b.lua", "nil"]
    assert turtle.evaluate("return turtle.getSelectedSlot()") == [5]


@pytest.mark.parametrize(
    ("version", "seen"), [((1, 113, 1), ["a\n", "a\n", False]), ((1, 101, 4), ["a", "a\n", True])]
)
def test_older_text_handles_drop_a_newline_and_hide_a_full_disk(version, seen):
    turtle = VirtualTurtle(Setup((1, 1, 1), version=version))
    turtle.disk.write("line", "a\n")
    turtle.disk.write("ballast", "x" * 999_000)
    source = """local file = fs.open("full", "w")
        local is_quiet = pcall(function() file.write(("x"):rep(600)) file.close() end)
        return fs.open("line", "r").readAll(), fs.open("line", "rb").readAll(), is_quiet, _HOST"""
    *found, host = turtle.evaluate(source)
    assert found == seen
    assert host.startswith("ComputerCraft {}.{}.{} ".format(*version))


def test_the_screen_wraps_and_scrolls(turtle):
    turtle.evaluate("for i = 1, 20 do print(i) end print(('word '):rep(9))")
    lines = turtle.screen.split("\n")
    assert (len(lines), lines[0], lines[-2]) == (13, "11", "word")


def test_terminate_interrupts_a_wait(turtle):
    assert turtle.run_file("os.pullEvent('never')").waiting
    turtle.terminate()
    assert turtle.run_offline().error == "Terminated"


def test_an_uncaught_error_names_its_line(turtle):
    assert turtle.run_file("\nerror('no')", "a.lua").error == "/a.lua:2: no"
    with pytest.raises(LuaFailure, match="waits"):
        turtle.evaluate("while true do sleep(1) end")


def test_a_file_too_large_for_the_disk_is_refused(turtle):
    with pytest.raises(InputError, match="does not fit"):
        turtle.run_file(" " * 1_000_001)
