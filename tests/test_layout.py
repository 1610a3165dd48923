"""The source keeps to the layout of docs/architecture.md."""

import ast
import graphlib
import re
from collections import defaultdict
from pathlib import Path

import pytest

import fdsum

SOURCE = Path(fdsum.__file__).parent
PAGE = (Path(__file__).parent.parent / "docs" / "architecture.md").read_text()
FOLDERS = re.findall(r"^\| `([a-z/]+)/` \|", PAGE, re.M)
LAYERS = [
    "",
    "__main__",
    *(x.replace("/", ".") for x in FOLDERS),
    "progress",
    "moved",
    "limits",
    "errors",
]


def module_name(path):
    return (
        ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix("__init__").strip(".")
    )


TREES = {module_name(path): ast.parse(path.read_text("utf-8")) for path in SOURCE.rglob("*.py")}


def imported(tree):
    """The modules of fdsum that this one imports, late or not. The package itself is ""."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), "imports are absolute"
            base = getattr(node, "module", None)
            for alias in node.names:
                top, _, name = (f"{base}.{alias.name}" if base else alias.name).partition(".")
                if top == "fdsum":
                    yield name if name in TREES else name.rpartition(".")[0]


def depth(module):
    inside = [x for x in LAYERS if f"{module}.".startswith(f"{x}.")]
    assert inside, f"docs/architecture.md does not list the folder of {module}"
    return LAYERS.index(max(inside, key=len))


def points_up(module, target):
    if module.startswith("cli") and target == "":
        return False  # the commands use the public names, as users do
    if target.startswith(f"{module.partition('.')[0]}.") and target.count(".") == 1:
        return False  # the files of a folder may serve its subfolders, as long as no cycle forms
    return depth(target) < depth(module)


def test_no_import_points_up():
    edges = [(module, target) for module, tree in TREES.items() for target in imported(tree)]
    assert len(edges) > 300
    assert [edge for edge in edges if points_up(*edge)] == []


def test_the_check_sees_what_it_must():
    late = ast.parse("def f():\n    from fdsum.engine import node\n    import fdsum")
    assert list(imported(late)) == ["engine.node", ""]
    assert all(points_up("jobs.job", target) for target in imported(late))
    assert points_up("polytopes.geometry.hull", "polytopes.routes.rays")


@pytest.mark.slow
def test_no_imports_form_a_cycle():
    graph = {module: set(imported(tree)) - {""} for module, tree in TREES.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(TREES)


def test_a_name_means_one_thing():
    homes = defaultdict(set)
    for module, tree in TREES.items():
        if module.startswith("cli.commands"):  # each is named after its command, and has `run`
            continue
        for node in tree.body:
            targets = getattr(node, "targets", [getattr(node, "target", None)])
            for name in (getattr(node, "name", None), *(getattr(x, "id", None) for x in targets)):
                if name and not name.startswith("_"):
                    homes[name].add(module)
    del homes["METHODS"]  # each function with a `method` lists its own
    assert {name: found for name, found in homes.items() if len(found) > 1} == {}
