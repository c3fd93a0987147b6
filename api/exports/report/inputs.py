"""The report's model, inputs and records."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from api.exports.report.blocks import Block, Charts, Drawing, Heading, Words
from api.exports.report.source import Row, Source
from dynamics.models.frame.loading import node_masses
from dynamics.models.frame.model import Framed
from dynamics.models.scene import scene_of
from dynamics.models.storeys import StoreysModel
from dynamics.plausibility.masses import node_weights

SUITE_CHART = "The scaled suite"
_MOST_FIELDS, _MOST_ENTRIES, _MOST_ROWS = 80, 20, 25
# Each of their entries gets a row, and those that the drawing shows are only counted.
_LISTED = ("materials", "sections", "laws", "footings")
_COUNTED = ("nodes", "members", "links", "supports", "masses", "loads", "floors", "constraints")


def in_a_line(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {in_a_line(part)}" for key, part in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(in_a_line, value)) + "]"
    return f"{value:.6g}" if isinstance(value, float) else str(value).lower() if isinstance(value, bool) else str(value)


def _fields(written: Mapping[str, Any], *, counts: bool = False) -> Iterator[Row]:
    for field, value in written.items():
        if field in _LISTED and isinstance(value, Mapping):
            for name, part in value.items():
                yield {"field": f"{field}.{name}", "value": in_a_line(part)}
        elif counts and field in _COUNTED and len(value) > _MOST_ENTRIES:
            yield {"field": field, "value": f"{len(value):,} entries; the workbook's sheet about lists them"}
        elif isinstance(value, list) and value and all(isinstance(each, Mapping) for each in value):
            for at, part in enumerate(value[:_MOST_ENTRIES]):
                yield {"field": f"{field}[{at}]", "value": in_a_line(part)}
            if len(value) > _MOST_ENTRIES:
                yield {"field": field, "value": f"{len(value) - _MOST_ENTRIES:,} more, in the workbook's sheet about"}
        elif field not in ("name", "caveats"):
            yield {"field": field, "value": in_a_line(value)}


def _as_given(source: Source, title: str, rows: Iterator[Row]) -> Iterator[Block]:
    if blocks := list(source.grid(rows, {"field": "Field", "value": "As given"}, _MOST_FIELDS)):
        yield from (Heading(title, 3), *blocks)


def the_model(source: Source) -> Iterator[Block]:
    if not (source.plan and source.model):
        return
    foundation, (unit, metres) = source.plan.job.foundation_cases[-1], source.unit_of("height_m")
    scene = scene_of(source.model, foundation)
    count = len(source.plan.models)
    others = f" It is one of {count:,} models; the findings and the checks cover them all." * (count > 1)
    plan = " Its storeys have no plan, and are drawn as blocks." * isinstance(source.model, StoreysModel)
    yield from (Heading("The model"), Drawing(scene, metres, unit))
    counts = f"{len(scene.members):,} members and {len(scene.nodes):,} nodes"
    yield Words(f"{scene.name}, on {foundation.name}: {counts}.{plan}{others}")


def _masses(source: Source) -> list[Row]:
    if isinstance(model := source.model, StoreysModel):
        rows, elevation = list[Row](), 0.0
        for storey in model.storeys:
            rows.append({"elevation_m": (elevation := elevation + storey.height), "mass_t": storey.mass})
        return rows
    if not isinstance(model, Framed):
        return []
    frame, by_level = model.frame, defaultdict[float, Row](lambda: {"mass_t": 0.0, "weight_kN": 0.0})
    for column, on_nodes in (("mass_t", node_masses(frame)), ("weight_kN", node_weights(frame, frame.gravity))):
        for node, amount in on_nodes.items():
            level = by_level[round(frame.nodes[node][2], 2)]
            level[column] = float(level[column] or 0) + float(amount)
    return [{"elevation_m": float(z)} | own for z, own in sorted(by_level.items()) if any(own.values())]


def inputs(source: Source) -> Iterator[Block]:
    written = source.written
    yield Heading("Inputs, masses and periods")
    yield Words("Inputs are as the job gives them. A plain number is in kN, m, t, s or kPa.", is_quiet=True)
    settings = {field: written[field] for field in ("processing", "vary", "sample") if field in written}
    yield from _as_given(source, "Analysis", _fields(written["analysis"] | settings))
    for model in written.get("models", ()):
        if source.model and model.get("name") == source.model.name:
            yield from _as_given(source, f"Model {source.model.name}", _fields(model, counts=model["type"] == "frame"))
    for field in ("foundations", "checks"):
        entries = (
            {
                "field": entry.get("name") or entry.get("type"),
                "value": in_a_line({key: entry[key] for key in entry if key != "name"}),
            }
            for entry in written.get(field, ())
        )
        yield from _as_given(source, field.capitalize(), entries)
    sizes = {
        "foundation": "Foundation",
        "footing": "Footing",
        "length_m": "Length",
        "width_m": "Width",
        "mass_t": "Mass",
    }
    yield from source.grid(source.chosen_rows("footing_sizes"), sizes, _MOST_ROWS, "footing_sizes")
    figures = {"model": "Model", "height_m": "Height", "weight_kN": "Weight", "mass_t": "Mass"}
    figures |= {f"period_{mode}_s": f"T{mode}" for mode in (1, 2, 3)} | {"note": "Note"}
    if blocks := list(source.grid(source.rows("models"), figures, 12, "models")):
        yield from (Heading("Masses and periods", 3), *blocks)
        yield Words("The periods are those on a fixed base, at the initial stiffness.", is_quiet=True)
    if 1 < len(masses := _masses(source)) <= _MOST_ROWS:
        columns = {"elevation_m": "Level", "mass_t": "Mass there", "weight_kN": "Gravity load there"}
        yield from source.grid(masses[::-1], columns, _MOST_ROWS)


def records(source: Source) -> Iterator[Block]:
    climates = {
        "climate": "Climate",
        "terrain": "Terrain",
        "mean_speed_max_m_s": "Design mean speed",
        "basic_speed_m_s": "Basic speed",
        "file": "File",
        "covered_days": "Days",
    }
    if blocks := list(source.grid(source.rows("climates"), climates, _MOST_ROWS, "climates")):
        yield from (Heading("Climates"), *blocks)
    if "records" not in source.names:
        return
    scaled = {row["record"]: row for row in source.chosen_rows("scaling")}
    columns = {"record": "Record", "direction": "Along", "file": "File", "units": "Read as", "processing": "Processing"}
    columns |= {"dt_s": "Step", "pga_m_s2": "Unscaled PGA", "factor": "Factor", "sa_t1_g": "Scaled Sa(T1)"}
    yield Heading("Records and scaling")
    rows = ({"factor": row["own_scale"]} | scaled.get(row["record"], {}) | row for row in source.rows("records"))
    yield from source.grid(rows, columns, _MOST_ROWS, "records")
    conditions = {
        "foundation": "Foundation",
        "clause": "Clause",
        "condition": "Condition",
        "value": "The suite",
        "required": "Least allowed",
        "satisfied": "Met",
    }
    yield from (
        blocks := list(source.grid(source.chosen_rows("scaling_checks"), conditions, _MOST_ROWS, "scaling_checks"))
    )
    if not blocks and source.job.analysis == "time_history":
        yield Words("The suite was not set against a code's spectrum, so its results are not design values.")
    if charts := [chart for chart in source.charts if chart.title.startswith(SUITE_CHART)]:
        yield Charts(charts)
