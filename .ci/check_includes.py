"""Checks that a layer of src/ includes only itself and the layers before it, and that no folders,
subfolders included, include each other in a cycle."""
import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

SOURCE = Path(__file__).resolve().parents[1] / "src"


class Include(NamedTuple):
    place: str
    folder: Path
    target: Path  # the folder of the included file


def read_layers() -> list[str]:
    """The library's layers, lowest first, as the build lists them."""
    listed = re.findall(r"^set\(layers ([^)]*)\)", (SOURCE / "CMakeLists.txt").read_text(), re.M)
    return str(listed[0]).split()


def list_includes() -> Iterator[Include]:
    for path in sorted(SOURCE.rglob("*.[ch]")):
        file = path.relative_to(SOURCE)
        for number, line in enumerate(path.read_text().splitlines(), 1):
            found = re.match(r'\s*#\s*include\s*["<]([^">]+)/[^"/>]+[">]', line)
            if found and (SOURCE / found[1]).is_dir():
                yield Include(f"src/{file}:{number}", file.parent, Path(found[1]))


def find_upward(includes: list[Include], layers: list[str]) -> Iterator[str]:
    allowed = {layer: layers[:index + 1] for index, layer in enumerate(layers)}
    allowed["cli"] = ["cli"]  # the program stands on the public header alone
    for place, folder, target in includes:
        if target.parts[0] not in allowed.get(folder.parts[0], []):
            yield f"{place}: {folder.parts[0]} may not include from {target.parts[0]}"


def find_cycle(includes: list[Include]) -> Iterator[str]:
    places = {(folder, target): place for place, folder, target in includes if folder != target}
    sorter: TopologicalSorter[Path] = TopologicalSorter()
    for folder, target in places:
        sorter.add(folder, target)
    try:
        sorter.prepare()
    except CycleError as error:
        cycle = error.args[1]
        for target, folder in zip(cycle, cycle[1:]):
            yield f"{places[folder, target]}: {folder} includes {target}, in a cycle"


def find_undescribed(includes: list[Include]) -> Iterator[str]:
    page = (SOURCE.parent / "docs/architecture.md").read_text()
    for folder in sorted({include.folder for include in includes}):
        if f"\n| `{folder}` |" not in page:
            yield f"docs/architecture.md: no row describes src/{folder}"


if __name__ == "__main__":
    every = list(list_includes())
    faults = [*find_upward(every, read_layers()), *find_cycle(every), *find_undescribed(every)]
    sys.exit("\n".join(faults) or 0)
