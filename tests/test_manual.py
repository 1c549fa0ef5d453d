"""The manual's commands run, its flags exist, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from typer.main import get_command

import turtlegp
from bridge.cli import make_app
from tests.bridge.control.test_save_routes import CONFIG
from tests.structures.saves.writer import chest, meadow, turtle, write_save
from turtlegp.resources import example_worlds

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
APP = get_command(make_app())
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^ *(?:turtlegp|python run\.py) (?!test\b)(.+)", re.MULTILINE)
CUT_SHORT = {
    "build": "--generations 0",
    "train": "--generations 0",
    "design": "--generations 1 --set population=8 --no-gif",
    "generalise": "--generations 2",
    "experiment": "--generations 1 --seeds 1",
}
# Exit 1 is "not exact", which a search for a tree is when it is cut short.
MAY_FALL_SHORT = {"programs.md"}


def text_of(page):
    return page.read_text(encoding="utf-8")


def prose_of(page):
    return FENCED.sub("", text_of(page))


def commands_in(page):
    blocks = (code for _, code in FENCED.findall(text_of(page)))
    return [shlex.split(line, comments=True) for code in blocks for line in COMMAND.findall(code)]


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def parsed(arguments):
    """The command's parameters. Raises where the command line would refuse them."""
    command, rest = APP, list(arguments)
    while hasattr(command, "commands"):
        command = command.commands[rest.pop(0)]
    return command.make_context(command.name, rest).params


def runs_alone(arguments):
    """Not so what is a bridge, or needs one, a real turtle or a cluster."""
    given = parsed(arguments)
    if arguments[0] == "verify":
        return arguments[1].endswith(".json")
    return not (
        {"link", "dashboard_port"} & set(given) or given.get("real") or given.get("cluster")
    )


def flags_of(command):
    own = {flag for param in command.params for flag in (*param.opts, *param.secondary_opts)}
    return own.union(*map(flags_of, getattr(command, "commands", {}).values()))


@pytest.fixture
def players_folder(cli, tmp_path, unpolished):
    """What the pages take a reader to have: a house, its program, and a world where it stands."""
    house = turtlegp.read_structure(shutil.copy(example_worlds()["pyramid"], "house.schem"))
    shutil.copy("house.schem", "saved.schem")
    cli("train", "house.schem", "-o", "house.json", "--generations", "0")
    blocks = {(121 + x, 64 + y, -35 + z): block for (x, y, z), block in house.blocks()}
    blocks |= {(120, 64, -35): turtle(id=7), (119, 64, -35): chest()}
    world = write_save(tmp_path / "World", meadow((48, 24, 48)), (96, 60, -48), blocks)
    (world / "serverconfig").mkdir()
    (world / "serverconfig" / "computercraft-server.toml").write_text(CONFIG)


@each([page for page in PAGES if commands_in(page)])
def test_a_pages_commands_run_in_their_order(page, cli, players_folder):
    for arguments in filter(runs_alone, commands_in(page)):
        added = "--yes" if arguments[0] == "setup" else CUT_SHORT.get(arguments[0], "")
        outcome = cli(*arguments, *added.split())
        assert outcome.code <= (page.name in MAY_FALL_SHORT), (arguments, outcome.err, outcome.out)


def test_the_python_example_runs(players_folder):
    (code,) = (code for _, code in FENCED.findall(text_of(ROOT / "docs" / "python.md")))
    names = {}
    exec(code.replace("seconds=5", "generations=0"), names)
    assert names["prediction"].exact and "turtle" in names["lua"]


@each([page for page in PAGES if page.name != "benchmarks.md"])
def test_the_commands_and_flags_in_the_prose_exist(page):
    spans = re.findall(r"`([^`]+)`", prose_of(page))
    flags = {flag for span in spans for flag in re.findall(r"(?<!\S)--[a-z-]+", span)}
    commands = {name for span in spans for name in re.findall(r"^turtlegp ([a-z]+)", span)}
    assert flags - flags_of(APP) - {"--help"} == set()
    assert commands - set(APP.commands) == set()


def test_the_reference_names_every_command():
    named = set(re.findall(r"`([a-z]+)", text_of(ROOT / "docs" / "commands.md")))
    assert set(APP.commands) - named == set()


def links_in(page):
    found = re.findall(r'\]\(([^)]+)\)|src="([^"]+)"', prose_of(page))
    links = ("".join(link).partition("#") for link in found)
    return [
        ((page.parent / file).resolve() if file else page, anchor)
        for file, _, anchor in links
        if "://" not in file
    ]


def anchors_in(page):
    headings = re.findall(r"^#+ (.+)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each(PAGES)
def test_links_lead_to_files_and_headings(page):
    broken = [
        f"{file.name}#{anchor}"
        for file, anchor in links_in(page)
        if not file.exists() or (anchor and anchor not in anchors_in(file))
    ]
    assert broken == []


def test_every_page_is_in_the_readme_and_every_picture_is_shown():
    assert set(PAGES[1:]) - {file for file, _ in links_in(PAGES[0])} == set()
    shown = {file for page in PAGES for file, _ in links_in(page)}
    assert set((ROOT / "docs" / "images").iterdir()) - shown == set()
