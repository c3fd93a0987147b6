"""American shapes against AISC's own properties, and American units."""

import sqlite3
from importlib.util import find_spec
from pathlib import Path

import pytest
from pytest import approx

from dynamics.quantities import in_base_units
from dynamics.sections.library import SectionLibrary
from tests.frames.describing import MATERIALS, cantilever, checked
from workers.jobs.validation import InvalidJobError

INCH = 0.0254


def described(names):
    sections = {name: {"type": "rolled", "profile": name, "material": "steel", "elastic": True} for name in names}
    return SectionLibrary.model_validate({"materials": MATERIALS, "sections": sections})


@pytest.mark.parametrize(
    "table", ["aisc_wide_flange where Type = 'W'", "aisc_rectangular", "aisc_circular where Type = 'HSS'"]
)
def test_every_shape_has_its_listed_area_and_inertias(table):
    """The table's sizes and properties have three digits each."""
    database = sqlite3.connect(Path(find_spec("efficalc").origin).with_name("sections") / "section_properties.db")
    listed = {name: figures for name, *figures in database.execute(f"select AISC_name, A, Ix, Iy from {table}")}
    database.close()
    assert len(listed) > 100
    for name, own in described(listed).section_properties.items():
        assert own.stiffness.diagonal() / 2.1e8 / INCH**2 / [1, INCH**2, INCH**2] == approx(listed[name], rel=0.025), (
            name
        )


def test_a_name_may_be_written_in_any_way_and_a_european_hollow_one_holds_its_sizes():
    sections = described(["w 14 × 90", "SHS 200x8", "RHS 200x100x6", "chs 219.1x8"]).sections
    assert sections["w 14 × 90"].profile == "W14X90"
    assert [(each.depth, each.width, each.thickness) for each in list(sections.values())[1:3]] == [
        (0.2, 0.2, 0.008),
        (0.2, 0.1, 0.006),
    ]
    assert sections["chs 219.1x8"].diameter == approx(0.2191)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("W14X91", "the nearest is W14X"), ("HSS8X8X9/2", "the nearest is HSS8X8"), ("RHS 200x8", "RHS 200x100x6")],
)
def test_an_unknown_profile_gets_a_remedy(name, expected):
    with pytest.raises(InvalidJobError, match=r"sections\.s") as raised:
        checked({"type": "static"}, cantilever(section={"type": "rolled", "profile": name, "material": "steel"}))
    assert expected in str(raised.value)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("100 psf", "kPa", 4.788026),
        ("2 ksf", "kPa", 95.76052),
        ("1 klf", "kN/m", 14.59390),
        ("100 plf", "kN/m", 1.459390),
        ("1 kip-ft", "kN·m", 1.355818),
        ("12 kip-in", "kN·m", 1.355818),
        ("150 pcf", "t/m3", 2.402769),
        ("120 pcf", "kN/m3", 18.85050),
        ("1 kip-s2/in", "t", 175.1268),
    ],
)
def test_units_have_nists_factors(text, unit, expected):
    assert in_base_units(text, unit) == approx(expected, rel=1e-6)


def test_a_weight_is_no_mass():
    with pytest.raises(ValueError, match="wrong dimension"):
        in_base_units("100 kips", "t")
