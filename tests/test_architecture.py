import ast
from pathlib import Path

import pytest

import housingcli
from housingcli.models.registry import model_names

PACKAGE = Path(housingcli.__file__).parent
OUTER = ("cli", "api", "engine", "batch", "studies", "replication", "examples", "spec.loader")
RENDERERS = ("files", "formats", "html", "plot", "terminal")
LIBRARIES = ("typer", "rich", "matplotlib", "polars", "yaml")


def imports_in(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("model", model_names())
def test_models_import_no_cli_file_or_plotting_code(model):
    others = [f"models.{other}" for other in model_names() if other != model]
    inner = [*OUTER, *others, "data.reader", *(f"results.{name}" for name in RENDERERS)]
    banned = (*LIBRARIES, *(f"housingcli.{name}" for name in inner))
    assert [
        name for name in imports_in(PACKAGE / "models" / model) if name.startswith(banned)
    ] == []


def test_numerics_know_no_model():
    assert [name for name in imports_in(PACKAGE / "numerics") if ".models" in name] == []
