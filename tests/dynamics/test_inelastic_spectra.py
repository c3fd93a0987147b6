import csv

import numpy as np
import pytest
from pytest import approx

from dynamics.analyses.spectra.analysis import Spectra
from dynamics.solver.motion import Motion
from records.units import G
from tests.dynamics.solving import oscillator, shaking, solve
from tests.needs import SHARED, needs_shared
from tests.records.reading import read


def inelastic(motion, **options):
    table = Spectra(type="spectra", **options).solve(motion).details["inelastic"]
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def test_a_sudden_load_needs_the_strength_that_energy_gives():
    """Undamped and without hardening, Fy/P = 2μ/(2μ − 1)."""
    for row in inelastic(
        Motion(np.full(1001, G / 10), 0.01), periods=[0.1, 1], damping=[0], ductility=[1, 2, 6], yield_g=[0.15, 0.4]
    ):
        ductility = row["ductility"]
        assert row["yield_g"] == approx(
            0.2 * ductility / (2 * ductility - 1) if ductility >= 1 else 0.2 / ductility, rel=2e-3
        )
        assert row["strength_ratio"] == approx(0.2 / row["yield_g"])
        assert row[row["held"]] == approx(row["held_at"])


def test_a_storey_given_that_strength_reaches_that_ductility():
    for row in inelastic(shaking(1), periods=[0.2, 1.5], ductility=[2, 5], strength_ratio=[3], hardening=0.03):
        model = oscillator(row["period_s"], 0.05, yield_shear=100 * G * row["yield_g"], hardening=0.03)
        direct = solve(model, shaking(1), dt=0.0005).row
        assert (direct["peak_ductility"], direct["peak_roof_displacement_m"]) == approx(
            (row["ductility"], row["sd_m"]), rel=0.01
        )


@pytest.mark.parametrize("seed", range(4))
def test_no_greater_strength_gives_the_ductility(seed):
    (found,) = inelastic(shaking(seed), periods=[0.7], ductility=[3])
    stronger = np.linspace(1, found["strength_ratio"] * 0.99, 20).tolist()
    assert max(row["ductility"] for row in inelastic(shaking(seed), periods=[0.7], strength_ratio=stronger)) < 3


@needs_shared
def test_against_a_third_partys_constant_ductility_spectra():
    """Its hysteresis settings are not stated, so only the typical difference is held to account."""
    folder = SHARED / "records" / "published-spectra" / "seismosignal-computed"
    record = read((folder / "RSN1044_DirRot2.AT2").read_bytes())
    rows = list(csv.reader((folder / "RSN1044_Damping5.txt").read_text("latin-1").splitlines()[7:80:3], delimiter="\t"))
    theirs = np.array([[row[0], *row[10:13]] for row in rows], dtype=float)
    ours = inelastic(Motion(record.samples, record.dt), periods=theirs[:, 0].tolist(), ductility=[2, 4, 6])
    assert np.median(np.abs(np.array([row["sd_m"] for row in ours]) * 100 / theirs[:, 1:].T.ravel() - 1)) < 0.05
