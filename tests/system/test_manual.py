"""The tutorial gives what it says, and the manual's links lead somewhere."""
import re

import numpy as np
import pytest

from program import ROOT

TUTORIAL = ROOT / "docs/tutorial"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_tutorial_shows_its_files():
    page = TUTORIAL.with_suffix(".md").read_text()
    for name in ["room.geo", "room.yaml", "points.csv"]:
        assert (TUTORIAL / name).read_text() in page


def test_the_tutorial_finds_the_shortest_paths_and_draws_them(hjdg):
    result = hjdg.run(TUTORIAL / "room.yaml")
    start, pillar = 0.25, 0.4  # radii; the start and the second probe are 1 from the pillar's axis
    round_pillar = 2 * np.sqrt(1 - pillar**2) + 2 * pillar * np.arcsin(pillar)
    assert result.last_probes["arrival"] == pytest.approx(
        [0.8 - start, round_pillar - start], rel=0.01)
    hjdg.command("plot", result.folder)
    assert (result.folder / "plot_arrival.png").read_bytes().startswith(b"\x89PNG")


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


@pytest.mark.parametrize("index", ["README.md", "docs/README.md"])
def test_the_index_lists_every_page(index):
    listed = set(re.findall(r"([\w-]+\.md)\)", (ROOT / index).read_text()))
    assert {page.name for page in (ROOT / "docs").glob("*.md")} - listed <= {"README.md"}


@pytest.mark.parametrize("page", ["sources-and-distances.md", "control.md", "adaptivity.md"])
def test_the_cases_of_a_page_run(hjdg, page):
    cases = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)
    assert cases
    for case in cases:
        (hjdg.folder / "case.yaml").write_text(case)
        assert hjdg.run("case.yaml", "--set", "mesh.cells=10").summary["finished"]
