"""Checks that a folder of src/ includes only itself and the layers before it."""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "src"


def read_layers() -> list[str]:
    """The library's layers, lowest first, as the build lists them."""
    listed = re.findall(r"^set\(layers (.*)\)", (SOURCE / "CMakeLists.txt").read_text(), re.M)
    return str(listed[0]).split()


def find_faults(layers: list[str]) -> Iterator[str]:
    allowed = {layer: layers[:index + 1] for index, layer in enumerate(layers)}
    allowed["cli"] = ["cli"]  # the program stands on the public header alone
    for path in sorted(SOURCE.rglob("*.[ch]")):
        place = path.relative_to(SOURCE)
        layer = place.parts[0]
        for number, line in enumerate(path.read_text().splitlines(), 1):
            found = re.match(r'\s*#\s*include\s*["<]([^"/>]+)/', line)
            if found and found[1] in [*allowed, ".."] and found[1] not in allowed.get(layer, []):
                yield f"src/{place}:{number}: {layer} may not include from {found[1]}"


if __name__ == "__main__":
    sys.exit("\n".join(find_faults(read_layers())) or 0)
