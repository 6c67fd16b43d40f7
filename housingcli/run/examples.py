"""The example specs that ship with the package."""

from pathlib import Path

from housingcli.errors import InputError, suggest

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the folder inside the package; a checkout has it alongside.
FOLDER = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"


_KEYS_OF_SHIPPED_FILE = {
    "milwaukee": ("top_code", "years_at_address", "tenure_codes", "tenure_from")
}
"""The keys of an example's `data` that describe its shipped file alone. They are dropped when
`--set` puts another file or column in its place."""


def keys_of_shipped_file(path: Path | None) -> tuple[str, ...]:
    return (
        _KEYS_OF_SHIPPED_FILE.get(path.stem, ()) if path and path.resolve().parent == FOLDER else ()
    )


def example_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.yaml"))


def example_path(name: str) -> Path:
    if name not in example_names():
        hint = suggest(name, example_names(), "examples")
        raise InputError(f"There is no example called '{name}'. {hint}")
    return FOLDER / f"{name}.yaml"


def find_spec(name: str | Path) -> Path:
    """The file of that name, or else the shipped example: `helsinki`, `configs/helsinki.yaml`."""
    path = Path(name)
    if path.exists() and not path.is_dir():
        return path
    for example in example_names():
        if path.as_posix() in (example, f"configs/{example}.yaml"):
            return example_path(example)
    if path.is_dir():
        raise InputError(f"'{name}' is a folder. Give the YAML spec inside it.")
    hint = suggest(path.stem, example_names(), "examples")
    raise InputError(f"'{name}' is neither a file nor a shipped example. {hint}")
