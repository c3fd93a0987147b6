"""Jobs that once gave an unsafe answer, with the right values as they were worked out independently."""

import pytest
from pytest import approx

import shakeq
from tests.needs import SHARED, needs_shared
from tests.stability.models import verdict

pytestmark = needs_shared


def solved(name, **case):
    return shakeq.solve(SHARED / "faults" / "answers" / f"{name}.yaml", **case)


@pytest.mark.parametrize(
    "name, utilisation",
    [
        ("timber-permanent", 1.21),
        ("timber-mostly-permanent", 1.15),
        ("column-with-bracket", 2.08),
        ("cantilever-buckling", 1.23),
        ("two-sided-joint", 1.34),
    ],
)
def test_utilisations(name, utilisation):
    result = solved(name)
    assert (verdict(result), result.values["utilisation"]) == ("fails", approx(utilisation, abs=0.006))


@pytest.mark.parametrize(
    "name, at_least", [("load-on-flange", 1.01), ("portal-imperfection", 1.49), ("portal-past-critical", 1 / 0.77)]
)
def test_failures(name, at_least):
    """The portals' figures are of columns that do not bow, and the beam's is of a tabulated C1: ours lie above."""
    result = solved(name)
    assert verdict(result) == "fails" and result.values["utilisation"] >= at_least


def test_aiscs_benchmark_column():
    result = solved("second-order")
    assert result.tables["member_forces"].moment_y_kNm.abs().max() == approx(42.4, abs=0.05)
    assert result.status == "error" and 1 / result.values["critical_factor"] == approx(1.22, abs=0.005)


def test_a_spans_deflection():
    assert solved("span-deflection").values["peak_deflection_m"] == approx(0.0106, abs=5e-5)
