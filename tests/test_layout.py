"""What import-linter's layers do not check: no rings of imports, and packages reached through their `__init__`."""

import ast
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parents[1]
GRAPH = grimp.build_graph("solver", "edg_gui", cache_dir=None)
IMPORTS = {module: GRAPH.find_modules_directly_imported_by(module) for module in sorted(GRAPH.modules)}
PACKAGES = [module for module in IMPORTS if ROOT.joinpath(*module.split(".")).is_dir()]


def test_no_imports_form_a_ring():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(IMPORTS)


def test_a_module_is_imported_only_from_within_its_package():
    pairs = [(user, used) for user, imports in IMPORTS.items() for used in imports if used not in PACKAGES]
    assert [(user, used) for user, used in pairs if not f"{user}.".startswith(used.rpartition(".")[0] + ".")] == []


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_says_its_job_and_lists_all_that_others_take_from_it(package):
    module = import_module(package)
    assert module.__doc__
    listed = getattr(module, "__all__", [])
    assert [name for name in listed if not hasattr(module, name)] == []
    for user in GRAPH.find_modules_that_directly_import(package):
        if not user.startswith(f"{package}."):
            tree = ast.parse(Path(import_module(user).__file__).read_bytes())
            imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and node.module == package]
            assert {alias.name for node in imports for alias in node.names} <= set(listed), user


@pytest.mark.parametrize(("folder", "most"), [("solver", 4), ("solver/mesh", 10), ("edg_gui/qt", 14)])
def test_few_modules_lie_loose(folder, most):
    assert len(list((ROOT / folder).glob("*.py"))) <= most
