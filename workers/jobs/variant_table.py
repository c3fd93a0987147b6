"""The table `variants`: what `vary` has made of each model and foundation."""

from collections.abc import Iterator

from dynamics.ground_motion.suite import PlanTable
from dynamics.results import Cell
from workers.jobs.schema import Job
from workers.jobs.sweep_fields import number_and_unit, shown
from workers.jobs.sweeps import Variant

_COLUMNS = {
    "model": "The variant, if it is of a model",
    "foundation": "The variant, if it is of a foundation",
    "origin": "What it is a variant of",
    "field": "Its path in the job",
    "setting": "The value as a job would write it; × marks a factor on the job's own",
    "value": "Its number, if it has one",
}


def _named(job: Job) -> Iterator[tuple[str, str, Variant]]:
    for model, variant in zip(job.models, job.variants.get("models", ()), strict=False):
        yield "models", model.name, variant
    for foundation, variant in zip(job.foundations, job.variants.get("foundations", ()), strict=False):
        yield from (("foundations", case.name, variant) for case in foundation.swept())


def variant_table(job: Job) -> dict[str, PlanTable]:
    rows: list[list[Cell]] = []
    for kind, name, variant in _named(job):
        keys = (name, None) if kind == "models" else (None, name)
        for change in variant.changes:
            setting, number = (
                ("× " if change.is_factor else "") + shown(change.value)[:1000],
                number_and_unit(change.value),
            )
            rows.append([*keys, f"{kind}[{variant.origin}]", change.path, setting, number[0] if number else None])
    return {"variants": PlanTable(_COLUMNS, rows)} if rows else {}
