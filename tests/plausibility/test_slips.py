"""Each slip gets a warning that names its field, and sound jobs get none."""

import copy
import json
import re

import numpy as np
import pytest
import yaml
from pytest import approx

import shakeq
from dynamics.plausibility.fields import RANGES
from dynamics.schema import Spec
from records.artificial import artificial_motion
from shakeq.job_file import JobFile
from shakeq.studies import all_jobs
from tests import samples
from tests.needs import ROOT, SHARED, needs_shared
from tests.processes import shakeq as command
from workers.jobs import model_table
from workers.jobs.plan import plan_job
from workers.jobs.slips import slip_warnings
from workers.jobs.validation import InvalidJobError, parse_job

BUILDING = yaml.safe_load("""
name: b
type: building
bays_x: [6, 4]
tributary_width: 5
storeys: [3.5, 3]
materials: {C: {type: concrete, strength: 30 MPa}, S: {type: steel, yield_strength: 500 MPa}}
sections:
  column: {type: rectangle, material: C, width: 0.5, depth: 0.5, elastic: true,
           bars: {material: S, diameter: 0.02, top: 3, bottom: 3}}
  beam: {type: rectangle, material: C, width: 0.3, depth: 0.6, elastic: true}
columns: [{section: column}]
beams: [{section: beam}]
floor_loads: {G: 5, Q: 3}
gravity: {G: 1, Q: 0.3}
""")
FRAME = yaml.safe_load("""
name: f
type: frame
plane: xz
nodes: {o: [0, 0, 0], a: [0, 0, 4], b: [0, 0, 8], c: [0, 0, 12]}
sections: {s: {type: elastic, modulus: 32 GPa, area: 0.9, inertia_y: 0.4}}
members: [{name: "1", nodes: [o, a], section: s}, {name: "2", nodes: [a, b], section: s},
          {name: "3", nodes: [b, c], section: s}]
supports: [{node: o, footing: base}]
floors: [{nodes: [a]}, {nodes: [b]}, {nodes: [c]}]
loads: {G: {nodes: {a: [0, 0, -785], b: [0, 0, -785], c: [0, 0, -590]}}}
gravity: {G: 1}
masses: {a: 80, b: 80, c: 60}
""")
TOWER = {"name": "t", "type": "tower", "segments": [{"length": 20, "diameter": 0.6, "thickness": 0.008}]}
JOB = {
    "analysis": {"type": "response_spectrum"}
    | {"spectrum": {"type": "en1998", "spectrum_type": 1, "ground": "C", "ag_g": 0.16}},
    "models": [BUILDING, FRAME, samples.block(), TOWER],
    "foundations": [
        {"name": "pads", "type": "springs", "soil": samples.CLAY}
        | {"footings": {group: {"length": 3, "width": 3, "mass": 15} for group in ("base", "interior", "perimeter")}}
    ],
}


def changed(document, **changes):
    document = copy.deepcopy(document)
    for path, value in changes.items():
        *steps, last = (int(step) if step.isdecimal() else step for step in re.findall(r"[^.\[\]]+", path))
        box = document
        for step in steps:
            box = box[step]
        box[last] = value
    return document


def slips(document):
    job = parse_job(document)
    return slip_warnings(job, model_table.model_figures(job.models))


def test_a_sound_job_has_none():
    assert slips(JOB) == []


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("models[0].materials.C.modulus", 33e9, "in Pa"),
        ("models[0].materials.C.strength", 30e6, "in Pa"),
        ("models[0].materials.C.strength", 4000, "in psi"),
        ("models[0].materials.C.density", 24, "unit weight"),
        ("models[0].materials.C.density", 2.5e-9, "t/mm³"),
        ("models[0].materials.S.modulus", 2e11, "in Pa"),
        ("models[0].materials.S.yield_strength", 60000, "in psi"),
        ("models[0].sections.beam.depth", 50, "in cm"),
        ("models[0].storeys[1]", 300, "in cm"),
        ("models[0].floor_loads.Q", 300, "kg/m²"),
        ("models[0].roof_loads", {"Q": 1}, "none of the case 'G'"),
        ("models[0].gravity", {"G": 1}, "leaves out the load case 'Q'"),
        ("models[0].gravity.G", 1.35, "multiplies the mass"),
        ("models[1].sections.s.modulus", 32000, "in MPa"),
        ("models[1].sections.s.area", 9000, "in cm²"),
        ("models[1].masses", {"a": 80, "b": 80}, "less mass than weight at z = 12 m"),
        ("models[1].masses", {"a": 785, "b": 785, "c": 590}, "weights in kN"),
        ("models[1].masses", {"a": 8e4, "b": 8e4, "c": 6e4}, "in kg"),
        ("models[1].mass_from", {"G": 1}, "counts twice"),
        ("models[1].gravity.G", -1, "upwards"),
        ("models[1].loads.G", {"nodes": {"a": [0, 0, -785], "b": [0, 0, 785], "c": [0, 0, -590]}}, "upwards at z = 8"),
        ("models[1].loads.G", {"nodes": {"c": [-590, 0, 0]}}, "sideways"),
        ("models[1].loads.G.nodes.c", [0, 0, -590e3], "in N"),
        ("models[2].storeys[1].mass", 3e5, "in kg"),
        ("models[2].storeys[0].yield_shear", 2.5e6, "in N"),
        ("models[2].storeys[2].stiffness", 200, "another unit"),
        ("models[2].storeys", [{"height": 3, "mass": 300, "stiffness": 200}], "implausibly long"),
        ("models[2].storeys", [{"height": 3, "mass": 300, "stiffness": 2e8}], "implausibly short"),
        ("models[3].top_mass", 500, "in kg"),
        ("models[3].modulus", 2.1e11, "in Pa"),
        ("analysis.spectrum.ag_g", 1.6, "in m/s²"),
        ("foundations[0].soil.shear_modulus", 6e7, "in Pa"),
        ("foundations[0].soil.undrained_strength", 0.15, "in MPa"),
        ("foundations[0].footings.base.mass", 15000, "in kg"),
    ],
)
def test_a_slip_is_named_with_its_cause(path, value, words):
    found = slips(changed(JOB, **{path: value}))
    assert [warning for warning in found if warning.startswith((f"{path}:", f"{path} (")) and words in warning], found


def test_slips_outside_models():
    library = {name: BUILDING[name] for name in ("materials", "sections")}
    bent = changed({"analysis": {"type": "moment_curvature", **library}}, **{"analysis.materials.C.strength": 3e7})
    assert slips(bent)[0].startswith("analysis.materials.C.strength: ")
    timber = {"type": "timber", "grade": 2, "bending_strength": "130 MPa"}
    assert slips(JOB | {"checks": [timber]})[0].startswith("checks[0].bending_strength: ")


def test_damping_given_in_hertz():
    (warning,) = slips(changed(JOB, **{"models[2].damping": {"periods": [2.9, 11]}}))
    assert warning.startswith("models[2].damping.periods (block): ") and "frequencies" in warning


def test_a_missing_mass_is_found_without_floors_and_wherever_the_frame_stands():
    moved = {name: [x + 7, y, z - 30] for name, (x, y, z) in reversed(FRAME["nodes"].items())}
    frame = FRAME | {"nodes": moved, "floors": []}
    assert slips(JOB | {"models": [frame]}) == []
    (warning,) = slips(JOB | {"models": [frame | {"masses": {"a": 80, "b": 80}}]})
    assert "less mass than weight at z = -18 m" in warning


def test_a_slip_in_every_model_is_counted_and_hides_no_other():
    heavy = changed(samples.block(1), **{"storeys[0].mass": 3e5, "storeys[0].yield_shear": 2.5e6})
    found = slips(JOB | {"models": [*(heavy | {"name": str(each)} for each in range(500)), TOWER | {"top_mass": 900}]})
    assert (len(found), "and 488 more" in found[-2], "top_mass" in found[-1]) == (13, True, True)


def test_every_range_belongs_to_a_field():
    def family(kind):
        return [kind, *(each for child in kind.__subclasses__() for each in family(child))]

    fields = {(kind.__name__, field) for kind in family(Spec) for field in kind.model_fields}
    assert {(kind, field) for kind, own in RANGES.items() for field in own} - fields == set()


def record_warnings(tmp_path, samples_in_g, analysis=(), **entry):
    (tmp_path / "r.AT2").write_bytes(samples.at2(samples_in_g))
    job = samples.job([{"file": str(tmp_path / "r.AT2"), **entry}], foundations=[samples.FIXED], **dict(analysis))
    return " | ".join(JobFile.of(job, check_all=True).drafted(print)[0].warnings)


def test_a_record_that_is_cut(tmp_path):
    whole = artificial_motion(5, 0.4, 20.0)
    assert record_warnings(tmp_path, whole) == record_warnings(tmp_path, whole, processing={"trim": {"end": 17}}) == ""
    assert "record r: it ends in strong shaking" in record_warnings(tmp_path, whole[:600])
    assert "ends in strong" in record_warnings(tmp_path, np.pad(whole[:600], (0, 900)))
    assert "ends in strong" in record_warnings(tmp_path, whole, processing={"trim": {"end": 6}, "pad": {"after": 9}})
    assert "starts in strong" in record_warnings(tmp_path, whole, processing={"trim": {"start": 5}})
    assert "Arias" in record_warnings(tmp_path, np.tile(whole, 2), processing={"trim": {"end": 20}})


def test_a_record_scaled_past_belief(tmp_path):
    whole = artificial_motion(5, 0.15, 20.0)
    assert "change of units" in record_warnings(tmp_path, whole, scale=9.81)
    assert "at 10.5 g" in record_warnings(tmp_path, whole, {"scales": [1, 70]})
    assert "too weak" in record_warnings(tmp_path, whole, scale=0.01)


def _has_no_slip(document):
    document = {field: part for field, part in document.items() if field not in ("records", "climates")}
    stand_ins = {
        "records": [{"id": "none"}],
        "climates": [{"name": "c", "mean_speed_max": 25, "durations": [[5, 1e7]]}],
    }
    assert slips(document | stand_ins) == []


@pytest.mark.parametrize("name", [name for name in all_jobs() if name.partition(": ")[2] not in ("ida", "modal")])
def test_the_bundled_examples_have_none(name):
    _has_no_slip(yaml.safe_load(all_jobs()[name]))


def test_the_manuals_examples_have_none():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md"), ROOT / "shakeq/examples/starter.yaml"]
    texts = [text for page in pages for text in re.findall(r"(?ms)^```yaml\n(.*?)^```", page.read_text())]
    for text in [*texts, pages[-1].read_text()]:
        part = yaml.safe_load(text.replace("*clay", json.dumps(samples.CLAY)))
        _has_no_slip({"analysis": {"type": "time_history"}, "models": [samples.block()]} | part)


@needs_shared
def test_the_reference_jobs_have_none():
    for path in (SHARED / "reference").glob("*.job.json"):
        warnings = JobFile.of(path, check_all=False).drafted(print)[0].warnings
        assert not [each for each in warnings if re.match(r"\w+[.\[]|record |climate ", each)], path


RENAMED = {"floor_loads": {"live": 3, "finishes": 5}, "gravity": {"live": 0.3, "finishes": 1}}
WEIGHT = 9.80665 * 2.5 * (3 * 6.5 * 0.25 + 2 * 10 * 0.18)  # of the columns and the beams


def reaction(building, **analysis):
    solved = shakeq.solve({"analysis": {"type": "static", **analysis}, "models": [building]})
    reactions = solved.tables["support_forces"]
    return reactions[reactions.combination == reactions.combination[0]].force_z_kN.sum(), solved.warnings


def test_renaming_load_cases_loses_no_weight():
    space = {"bays_y": [5], "tributary_width": None, "facade_load": 2}
    job = {"analysis": {"type": "modal"}, "models": [BUILDING | space, BUILDING | space | RENAMED | {"name": "r"}]}
    draft = plan_job(parse_job(job), {}, None)
    named, renamed = draft.model_rows()
    assert (renamed | {"model": "b"}, draft.warnings) == (approx(named), [])
    factored = approx(1.35 * (WEIGHT + 500) + 1.5 * 300)
    assert reaction(BUILDING | RENAMED, combinations={"c": {"finishes": 1.35, "live": 1.5}}) == (factored, [])
    assert reaction(BUILDING | RENAMED, actions={"permanent": ["finishes"]})[0] == approx(1.35 * (WEIGHT + 500))


def test_a_job_that_names_g_keeps_its_meaning():
    assert reaction(BUILDING | RENAMED, combinations={"c": {"G": 1}})[0] == approx(WEIGHT)
    both = {"c": {"G": 1, "finishes": 1, "live": 0}, "short": {"finishes": 1}}
    total, warnings = reaction(BUILDING | RENAMED, combinations=both)
    assert total == approx(WEIGHT + 500) and "'finishes' in short" in warnings[0]


def test_a_case_of_its_own_for_self_weight_counts_once():
    own = RENAMED | {"loads": {"own": {"self_weight": True}}, "gravity": RENAMED["gravity"] | {"own": 1}}
    (row,) = plan_job(parse_job({"analysis": {"type": "modal"}, "models": [BUILDING | own]}), {}, None).model_rows()
    assert row["weight_kN"] == approx(WEIGHT + 500 + 90)


def test_the_table_models_agrees_with_a_modal_analysis():
    job = {"analysis": {"type": "modal"}, "models": JOB["models"]}
    for row in plan_job(parse_job(job), {}, None).model_rows():
        solved = shakeq.solve(job, model=row["model"])
        periods = [row[f"period_{mode}_s"] for mode in (1, 2, 3)]
        assert [row["mass_t"], *periods] == approx([solved.values["mass_t"], *solved.tables["modes"].period_s[:3]])


def test_periods_are_found_only_while_that_is_quick(monkeypatch):
    monkeypatch.setattr(model_table, "_MOST_MEMBERS", 20)
    rows = plan_job(parse_job(JOB), {}, None).model_rows()
    assert [(bool(row["period_1_s"]), bool(row["note"])) for row in rows] == [*[(True, False)] * 3, (False, True)]


def test_they_are_shown_before_a_run(service, tmp_path):
    path = samples.job_file(tmp_path, foundations=[samples.FIXED])
    shown = re.compile(r"block +9.00 +8,826 +900 +0.547")
    assert shown.search(command("validate", path).stdout)
    assert shown.search(command("submit", path, "--dry-run", "--url", service.url).stdout)
    assert shown.search(command("run", path, "--out", tmp_path, "--url", service.url).stderr)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"models[2].storeys[0].hieght": 3}, "the nearest valid name is 'height'"),
        ({"models[2].storeys[0].weight": 3}, "the valid ones are hardening, "),
        ({"models[0].columns[0].section": "COLUMN"}, "the nearest is 'column'"),
        ({"models[0].columns[0].section": "pier"}, "choose from column, beam"),
        ({"models[3].diameter": 3}, "the valid ones are name, "),
    ],
)
def test_a_nearest_name_is_offered_only_if_it_is_near(change, words):
    with pytest.raises(InvalidJobError, match=words) as refusal:
        parse_job(changed(JOB, **change))
    assert ("nearest" in str(refusal.value)) == ("nearest" in words)


def test_a_section_that_cannot_carry_its_axial_force_is_a_finding():
    sections = {"column": BUILDING["sections"]["column"] | {"elastic": False}}
    analysis = {"type": "moment_curvature", "materials": BUILDING["materials"], "sections": sections}
    first = shakeq.solve({"analysis": analysis | {"axial_forces": [-2e6], "about": ["y"]}}).findings.iloc[0]
    assert (first.kind, first.see, "of this axial force" in first.message) == ("no result", "resistances", True)


def test_a_service_warns_of_a_cut_file(service, tmp_path):
    (tmp_path / "r.AT2").write_bytes(samples.at2(artificial_motion(5, 0.4, 20.0)[:600]))
    with shakeq.Client(service.url) as client:
        (warning,) = client.submit(samples.job([{"file": tmp_path / "r.AT2"}]), dry_run=True)["warnings"]
    assert warning.startswith("record r: it ends in strong shaking")
