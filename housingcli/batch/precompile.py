"""Fills the cache of compiled code, by running each model's shipped examples once."""

from collections.abc import Sequence

from housingcli.batch.workers import Workers
from housingcli.models.common.reuse import reusing
from housingcli.run.engine import execute, read_data
from housingcli.run.examples import example_names
from housingcli.run.loader import load_spec
from housingcli.run.tasks import Task, laffer_task
from housingcli.runtime import progress


@reusing()
def _run_example(name: str) -> str:
    loaded = load_spec(name)
    spec, sample = loaded.spec, read_data(loaded)
    rates = laffer_task(spec, None, None).taxes or ()
    tasks = [Task("calibrate"), Task("solve"), Task("laffer", taxes=rates[:2])]
    tasks += [Task(command, path=spec.has_path) for command in ("counterfactual", "welfare")]
    for task in tasks:
        execute(spec, sample, task).findings.figures()
    return name


def fill_cache(models: Sequence[str], workers: Workers) -> list[str]:
    """Run the examples of these models, and give their names."""
    by_model: dict[str, list[str]] = {model: [] for model in models}
    for name in example_names():
        by_model.get(load_spec(name).spec.model, []).append(name)
    # One process at a time can compile a model, so every model's first example goes first.
    turns = sorted((turn, name) for own in by_model.values() for turn, name in enumerate(own))
    done = workers.map(_run_example, [name for _, name in turns])
    return list(progress.track(done, "Examples", len(turns)))
