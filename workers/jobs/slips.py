"""A job's likely slips, as warnings that name their field."""

from collections import Counter
from collections.abc import Iterator, Sequence

from dynamics.analyses.shared.combinations import Combining
from dynamics.models import Model
from dynamics.models.building.model import BuildingModel
from dynamics.plausibility.buildings import Combinations
from dynamics.plausibility.fields import field_slips
from dynamics.plausibility.figures import Figures
from dynamics.plausibility.models import model_slips
from dynamics.plausibility.periods import stated_period_slips
from dynamics.schema import Fault
from workers.findings.of_cases import topic_of
from workers.jobs.schema import Job
from workers.jobs.sweeps import fault_as_written

_MOST_ALIKE = 3  # in one model, and four times as many in the job


def _combinations(job: Job, model: Model) -> Combinations:
    analysis = job.analysis
    if isinstance(analysis, Combining) and isinstance(model, BuildingModel):
        return analysis.combinations_of(model) if analysis.combinations or analysis.actions else {}
    return {}


def _slips(job: Job, figures: Sequence[Figures]) -> Iterator[tuple[Fault, str | None]]:
    """Each with its model's name."""
    analysis = job.analysis
    yield from ((slip.under("analysis"), None) for slip in field_slips(analysis))
    moves = not isinstance(analysis, Combining)
    stated = getattr(getattr(analysis, "scaling", None), "period", None)
    for index, (model, own) in enumerate(zip(job.models, figures, strict=False)):
        for slip in model_slips(model, own, _combinations(job, model), moves=moves):
            yield slip.under("models", index), model.name
        if stated and len(figures) == 1:  # with several, one period for all is the field's purpose
            yield from ((slip, None) for slip in stated_period_slips(("analysis", "scaling", "period"), stated, own))
    for field in ("foundations", "climates", "checks"):
        for index, part in enumerate(getattr(job, field)):
            yield from ((slip.under(field, index), None) for slip in field_slips(part))


def slip_warnings(job: Job, figures: Sequence[Figures]) -> list[str]:
    """A slip that is repeated is told a few times, and then counted."""
    told: Counter[object] = Counter()
    untold: Counter[int] = Counter()
    warnings: list[str] = []
    last: dict[str, int] = {}
    for found, model in _slips(job, figures):
        slip = fault_as_written(found, job.variants)
        topic = topic_of(slip.message)
        if told[topic, model] < _MOST_ALIKE and told[topic] < 4 * _MOST_ALIKE:
            told.update([topic, (topic, model)])
            last[topic] = len(warnings)
            warnings.append(f"{slip.place} ({model}): {slip.message}" if model else str(slip))
        else:
            untold[last[topic]] += 1
    for place, count in untold.items():
        warnings[place] += f" (and {count:,} more like it)"
    return warnings
