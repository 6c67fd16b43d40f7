"""The rules of docs/architecture.md."""

import ast
import graphlib
import re
from functools import cache
from pathlib import Path

import pytest

import housingcli
from housingcli.models.registry import model_names

PACKAGE = Path(housingcli.__file__).parent
MODELS = PACKAGE / "models"
LAYERS = (
    *("errors", "version", "runtime", "numerics", "parsing", "formulas", "law", "data", "spec"),
    *("results", "models", "run", "batch", "api", "studies", "replication", "cli", "__main__"),
)
"""From the bottom up. Each may import only itself and those before it."""
RENDERERS = ("files", "folder", "formats", "latex", "plot", "terminal", "workbook")
LIBRARIES = ("typer", "rich", "matplotlib", "polars", "yaml", "xlsxwriter")
PLAN = {"__init__", "spec", "equations", "solver", "calibration", "report", "commands"}
SOLVES = re.compile(r"(solve|fit|complete|calibrate|estimate|balance|simulate|trace|compare)(_|$)")


@cache
def tree(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def sources(*places):
    """Each place is a module or a package, without its ending."""
    files = [file for place in places for file in (*place.rglob("*.py"), place.with_suffix(".py"))]
    return [file for file in files if file.is_file()]


def imports_in(*files):
    for node in (node for file in files for node in ast.walk(tree(file))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "the cache of compiled code follows absolute imports only"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def sentences_in(node):
    """Text of six words or more, other than docstrings and the wording of errors."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.Raise):
        return
    if isinstance(node, ast.FunctionDef) and ast.unparse(node.returns).endswith("Error"):
        return
    if isinstance(node, ast.Assign | ast.AugAssign):
        target = node.target if isinstance(node, ast.AugAssign) else node.targets[0]
        if re.search("advice|reason", ast.unparse(target), re.IGNORECASE):
            return
    if isinstance(node, ast.Constant) and len(str(node.value).split()) >= 6:
        yield node.value
    for child in ast.iter_child_nodes(node):
        yield from sentences_in(child)


def computing_part(model):
    return sources(*(MODELS / model / part for part in ("equations", "solver", "calibration")))


@pytest.mark.parametrize("model", model_names())
def test_a_models_folder_follows_the_plan(model):
    entries = {file.relative_to(MODELS / model).parts[0] for file in sources(MODELS / model)}
    assert {entry.removesuffix(".py") for entry in entries} - {"starter"} == PLAN
    assert {"solver", "report", "equations.py", "commands.py"} <= entries
    assert len((MODELS / model / "commands.py").read_text("utf-8").splitlines()) < 160


@pytest.mark.parametrize("model", model_names())
def test_models_import_no_cli_file_or_plotting_code(model):
    others = [f"models.{other}" for other in model_names() if other != model]
    inner = [*others, "data.reader", "data.formats", *(f"results.{name}" for name in RENDERERS)]
    banned = (*LIBRARIES, *(f"housingcli.{name}" for name in inner))
    assert [name for name in imports_in(*sources(MODELS / model)) if name.startswith(banned)] == []


@pytest.mark.parametrize("model", [*model_names(), "common"])
def test_only_reports_and_commands_touch_tables_figures_or_sentences(model):
    files = computing_part(model) or [
        file for file in sources(MODELS / model) if not file.stem.endswith(("_report", "observed"))
    ]
    presenting = re.compile(r"housingcli\.results\b|\.observed\b|\.report\.|_report\.|\.commands\b")
    assert [name for name in imports_in(*files) if presenting.search(name)] == []
    assert [(file.name, text) for file in files for text in sentences_in(tree(file))] == []


@pytest.mark.parametrize("model", model_names())
def test_solvers_know_no_calibration_and_reports_solve_nothing(model):
    solver = imports_in(*sources(MODELS / model / "solver", MODELS / model / "equations"))
    assert [name for name in solver if f"{model}.calibration" in name] == []
    used = imports_in(*sources(MODELS / model / "report"))
    computing = [name for name in used if re.search(r"\.(solver|calibration)\.", name)]
    assert [name for name in computing if SOLVES.match(name.rpartition(".")[2])] == []


@pytest.mark.parametrize("model", model_names())
def test_every_equation_is_used_by_the_computation(model):
    files = computing_part(model)
    nodes = [node for file in files for node in ast.walk(tree(file))]
    used = {getattr(node, "id", None) or getattr(node, "attr", None) for node in nodes}
    equations = tree(MODELS / model / "equations.py").body
    assert {node.name for node in equations if isinstance(node, ast.FunctionDef)} <= used


def test_every_part_is_a_layer_and_imports_only_those_below():
    parts = {file.relative_to(PACKAGE).parts[0].removesuffix(".py") for file in sources(PACKAGE)}
    assert parts - {"__init__"} == set(LAYERS)
    for place, layer in enumerate(LAYERS):
        names = [name.split(".") for name in imports_in(*sources(PACKAGE / layer))]
        used = {name[1] for name in names if name[0] == "housingcli"}
        assert used <= set(LAYERS[: place + 1]), layer


def test_the_core_names_no_model():
    """Only the studies, which hold models against papers and reforms, may name one."""
    models = "|".join(model_names())
    mention = re.compile(rf"^({models})$|(models\.|model: |`)({models})\b|\b({models}) model")
    core = sources(*(PACKAGE / layer for layer in LAYERS if layer not in ("models", "studies")))
    for file in [*core, *MODELS.glob("*.py"), *sources(MODELS / "common")]:
        nodes = list(ast.walk(tree(file)))
        docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
        found = [text for text in (*texts, *imports_in(file)) if mention.search(str(text))]
        assert found == [], file


def test_imports_form_no_circle():
    """Imports inside functions count. The package's own lazy names do not."""
    modules = {
        ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): file
        for file in sources(PACKAGE)
    }
    del modules["housingcli"]
    graph = {
        module: {name if name in modules else name.rpartition(".")[0] for name in imports_in(file)}
        for module, file in modules.items()
    }
    graphlib.TopologicalSorter(graph).prepare()
