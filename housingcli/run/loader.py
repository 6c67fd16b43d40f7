"""From a path, an example's name or a mapping to a validated spec that knows its origin."""

import copy
import glob
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from housingcli.errors import HousingError, InputError
from housingcli.models.registry import model_names, spec_class
from housingcli.parsing.messages import validate
from housingcli.parsing.overrides import apply_override
from housingcli.parsing.yaml_text import Location, parse_yaml, read_spec_text
from housingcli.run.examples import find_spec, keys_of_shipped_file
from housingcli.run.other_models import with_able_models
from housingcli.spec.base import Spec


def files_matching(pattern: str, folder: Path) -> list[Path]:
    """The files that a pattern such as `sales-*.csv` matches from a folder, in order of name."""
    pattern = str(Path(pattern.replace("\\", "/")).expanduser())
    paths = (folder / name for name in glob.glob(pattern, root_dir=folder))
    return sorted(path for path in paths if path.is_file())


@dataclass(frozen=True)
class Origin:
    """Where a spec came from, so that an error can point at the place."""

    path: Path | None = None
    lines: Mapping[Location, int] = field(default_factory=dict)
    overrides: Mapping[str, object] = field(default_factory=dict)
    model: str = ""

    def is_overridden(self, key: str) -> bool:
        return any(
            f"{key}.".startswith(f"{name}.") or name.startswith(f"{key}.")
            for name in self.overrides
        )

    def place(self, key: str) -> str:
        if self.is_overridden(key):
            return f"--set {key}"
        if self.path is None:
            return key or "spec"
        lines = {".".join(map(str, location)): line for location, line in self.lines.items()}
        nearest = key
        while nearest and nearest not in lines:
            nearest = nearest.rpartition(".")[0]
        line = f", line {lines[nearest]}" if nearest else ""
        return f"{self.path}{line}: {key}" if key else str(self.path)

    @contextmanager
    def locating_errors(self) -> Iterator[None]:
        try:
            yield
        except HousingError as error:
            if error.key is None and error.lacking is None:
                raise
            place = "" if error.key is None else f"{self.place(error.key)}: "
            raise type(error)(place + with_able_models(self.model, error)) from None

    def resolve(self, name: str, key: str) -> Path:
        """A path in the spec is relative to it; one typed in `--set` may be relative to here."""
        given = Path(name.replace("\\", "/")).expanduser()
        beside = self.path.parent / given if self.path else given
        if self.is_overridden(key) and given.exists() and not beside.exists():
            return given
        return beside

    def resolve_all(self, names: Sequence[str], key: str) -> tuple[Path, ...]:
        """The files that these names and patterns stand for, each of which may come only once."""
        paths = [path for name in names for path in self._matching(name, key)]
        seen = set()
        for path in paths:
            if path.resolve() in seen:
                raise InputError(f"names {path.name} twice.", key)
            seen.add(path.resolve())
        return tuple(paths)

    def _matching(self, name: str, key: str) -> list[Path]:
        path = self.resolve(name, key)
        if path.exists():
            return [path]
        folder = self.path.parent if self.path else Path()
        matches = files_matching(name, folder)
        if not matches and self.is_overridden(key):
            matches = files_matching(name, Path())
        return matches or [path]


@dataclass(frozen=True)
class LoadedSpec:
    spec: Spec
    origin: Origin
    written: Mapping[str, Any]
    """The document as the user gave it, overrides included."""


SpecSource = str | Path | Mapping[str, Any] | Spec | LoadedSpec


def _read(source: SpecSource) -> tuple[dict[str, Any], Origin]:
    if isinstance(source, LoadedSpec):
        return copy.deepcopy(dict(source.written)), source.origin
    if isinstance(source, Spec):
        return source.document(), Origin()
    if isinstance(source, Mapping):
        return copy.deepcopy(dict(source)), Origin()
    path = find_spec(source)
    document, lines = parse_yaml(read_spec_text(path), str(path))
    if not isinstance(document, dict):
        raise InputError(
            f"{path}: not a spec. A spec is YAML that starts like 'model: {model_names()[0]}'; "
            "`housing examples` gives one to start from."
        )
    return document, Origin(path, lines)


def _validated(document: Mapping[str, Any]) -> Spec:
    """The validated spec. A fault in a reform stays with that reform, and blocks nothing else."""
    reforms, faults = document.get("reforms"), dict[str, InputError]()
    written = reforms if isinstance(reforms, dict) else {}
    while True:
        emptied: dict[str, Any] = {name: {} for name in faults}
        readable = {"reforms": written | emptied} if faults else {}
        try:
            spec = validate(spec_class(str(document["model"])), {**document, **readable})
        except InputError as error:
            blamed = [name for name in written if f"{error.key}.".startswith(f"reforms.{name}.")]
            name = max(blamed, key=lambda name: len(str(name)), default=None)
            if not isinstance(name, str) or name in faults:
                raise
            faults[name] = error
        else:
            for name, fault in faults.items():
                spec.reforms[name].stand_in_for(written[name], fault)
            return spec


def _with_lenders_found(spec: Spec, origin: Origin) -> Spec:
    """A spec that lends a response is named relative to this one, as a data file is."""
    paths = {key: origin.resolve(name, f"parameters.{key}") for key, name in spec.lenders().items()}
    found = {key: {"borrow": str(path.resolve())} for key, path in paths.items() if path.is_file()}
    return spec.changed(parameters=found) if found else spec


def load_spec(source: SpecSource, overrides: Mapping[str, object] | None = None) -> LoadedSpec:
    """Read and validate a spec. `overrides` maps dotted keys to values.

    A faulty reform is refused only when it is run, or by `check`.
    """
    if isinstance(source, LoadedSpec) and not overrides:
        return source
    document, origin = _read(source)
    if {"data.file", "data.years_at_address"} & set(overrides or {}):
        for key in keys_of_shipped_file(origin.path):
            if not origin.is_overridden(f"data.{key}"):
                document["data"].pop(key, None)
    for key, value in (overrides or {}).items():
        apply_override(document, key, copy.deepcopy(value))
    all_overrides = {**origin.overrides, **(overrides or {})}
    origin = Origin(origin.path, origin.lines, all_overrides, str(document.get("model")))
    with origin.locating_errors():
        if document.get("model") is None:
            raise InputError(f"is required: one of {', '.join(model_names())}.", "model")
        if document.get("name") in (None, ""):
            document["name"] = origin.path.stem if origin.path else document["model"]
        return LoadedSpec(_with_lenders_found(_validated(document), origin), origin, document)
