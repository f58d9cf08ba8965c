"""The docs against the code."""

import re

import pytest

from corner_array._cli import main
from corner_array._input.goal.keys import GOAL_KEYS
from corner_array._keys import CASE_AXES, KEYS

from .support import ROOT, invoke, loaded, run_file

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def table(name, heading):
    """The rows of all the tables whose header starts with `heading`."""
    parts = page(name).split(f"\n| {heading} |")[1:]
    lines = [line for part in parts for line in part.split("\n\n")[0].splitlines()[2:]]
    return [[cell.strip().replace("`", "") for cell in line.split("|")[1:-1]] for line in lines]


def first_column(name, heading):
    cells = (row[0].removesuffix(" *") for row in table(name, heading))
    return sorted(key for cell in cells for key in cell.split(", "))


def test_the_docs_mark_the_keys_that_are_axes():
    marked = [row[0][:-2] for row in table("sweep-file.md", "Key") if row[0].endswith(" *")]
    assert sorted(marked) == sorted(CASE_AXES)


@pytest.mark.parametrize(
    ("name", "command", "keys"),
    [("sweep-file.md", "run", KEYS), ("design.md", "design", GOAL_KEYS)],
)
def test_docs_and_help_name_every_key(name, command, keys):
    assert first_column(name, "Key") == sorted(keys)
    text = invoke(command, "--help").stdout
    assert set(keys) <= set(re.findall(r"(?m)^ {4}(\w+)(?: \*| {2}|$)", text))


def test_the_first_help_has_a_sweep_that_gives_a_matched_corner():
    sweep = invoke("--help").stdout.split("corner.yaml:\n")[1].split("\n\n")[0]
    assert abs(loaded(run_file(sweep)).reflection).max() < 0.2


def test_docs_name_every_option():
    words = set(re.findall(r"-[-\w]+", page("commands.md") + page("export.md") + page("design.md")))
    for command in main.commands.values():
        for option in command.params:
            assert option.param_type_name == "argument" or words & set(option.opts), option


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", path.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        assert (path.parent / name).exists()
        if anchor:
            linked = path.parent / name if name else path
            titles = re.findall("^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [title.lower().replace(" ", "-") for title in titles]
