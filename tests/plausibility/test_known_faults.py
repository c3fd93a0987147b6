"""Jobs that once gave an unsafe answer and no warning."""

import pytest
from pytest import approx

import shakeq
from shakeq.job_file import JobFile
from tests.needs import SHARED, needs_shared

pytestmark = needs_shared


def path_of(name):
    return SHARED / "faults" / "answers" / f"{name}.yaml"


def drafted(name):
    return JobFile.of(path_of(name), check_all=False).drafted(print)[0]


def test_self_weight():
    assert [row["mass_t"] for row in drafted("self-weight").model_rows()] == approx([573, 573], abs=0.5)


@pytest.mark.parametrize(
    ("name", "subjects"),
    [
        ("slips", ["[1].materials.C.modulus", "[2].materials.C.strength", "[3].materials.C.density", "[4].roof_loads"]),
        ("mass-and-weight", ["[1].masses", "[2].mass_from", "[3].loads.G"]),
    ],
)
def test_each_slip_has_its_warning(name, subjects):
    named = [warning.split()[0] for warning in drafted(name).warnings if warning.startswith("models[")]
    assert named == [f"models{subject}" for subject in subjects]


def test_a_record_that_is_cut():
    (warning,) = drafted("record-cut").warnings
    assert warning.startswith("record cut: it ends in strong shaking")


@pytest.mark.parametrize(
    ("name", "column", "value"),
    [
        ("tower-overstressed", "strength_verdict", "fails"),
        ("tower-few-cycles", "fatigue_verdict", "fails"),
        ("tower-by-the-sea", "life_years", approx(3.3, abs=0.05)),
    ],
)
def test_towers(name, column, value):
    values = shakeq.solve(path_of(name)).values
    assert (values["verdict"], values[column]) == ("fails", value)
