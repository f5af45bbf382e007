"""docs/architecture.md against the sources."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/architecture.md").read_text()
LAYERS = re.findall(r"^\| `(src/[\w/]+|kernels|include/kamscan)` \|", PAGE, re.M)


def sources(folder):
    return [path for path in (ROOT / folder).rglob("*") if path.suffix in (".cpp", ".hpp", ".cu", ".cuh")]


def layer_of(path):
    """The innermost layer that holds a file."""
    return next(str(folder) for folder in path.parents if str(folder) in LAYERS)


def test_every_folder_of_a_group_is_a_layer():
    folders = {path.relative_to(ROOT).parts[:-1][:3] for path in sources("src")}
    assert sorted(LAYERS) == sorted([*map("/".join, folders), "kernels", "include/kamscan"])


def test_no_layer_includes_one_above_it():
    upwards = [
        f"{path.relative_to(ROOT)} includes {used}"
        for path in sources("src") + sources("kernels") + sources("include")
        for used in re.findall(r'^#include "([\w/.]+)"', path.read_text(), re.M)
        for header in (Path(used), Path("src", used), Path("include", used))
        if (ROOT / header).exists()
        and LAYERS.index(layer_of(header)) < LAYERS.index(layer_of(path.relative_to(ROOT)))
    ]
    assert upwards == []


def test_the_names_on_the_page_are_in_the_sources():
    paths = [path for layer in LAYERS for path in sources(layer)]
    words = set(re.findall(r"\w+", " ".join(f"{path} {path.read_text()}" for path in paths)))
    quotes = [quote for quote in re.findall(r"`([^`\n]+)`", PAGE) if "*" not in quote]
    named = set(re.findall(r"\w+", " ".join(quotes)))
    assert named - words <= {"benches", "tests", "tools"}
