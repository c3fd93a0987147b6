"""Results in US units, against the factors of NIST SP 811."""

import pytest
from pytest import approx

from dynamics.analyses import ANALYSES
from workers.tables.charts import Chart, Series
from workers.tables.table import Table
from workers.tables.telling import telling
from workers.tables.us_units import chart_in, label_in, table_in, units_of


def converted(**cells):
    table = table_in("us", Table("t", dict.fromkeys(cells, ""), [[list(cells.values())]]))
    return dict(zip(table.columns, next(iter(table.pages))[0], strict=True))


@pytest.mark.parametrize(
    "column, name, size",
    [
        ("peak_base_shear_y_kN", "peak_base_shear_y_kip", 4.448222),
        ("moment_y_kNm", "moment_y_kipft", 1.355818),
        ("settlement_m", "settlement_in", 0.0254),
        ("elevation_m", "elevation_ft", 0.3048),
        ("pga_m_s2", "pga_ft_s2", 0.3048),
        ("pgv_m_s", "pgv_ft_s", 0.3048),
        ("secant_stiffness_kN_m", "secant_stiffness_kip_in", 175.1268),
        ("peak_pressure_kPa", "peak_pressure_ksf", 47.88026),
        ("stress_range_MPa", "stress_range_ksi", 6.894757),
        ("mass_t", "mass_klb", 0.4535924),
        ("mass_t_m", "mass_klb_ft", 1.488164),
        ("rotary_inertia_t_m2", "rotary_inertia_klb_ft2", 0.04214011),
        ("curvature_1_m", "curvature_1_in", 39.37008),
        ("bending_stiffness_y_kNm2", "bending_stiffness_y_kipin2", 2.869815e-3),
        ("period_s", "period_s", 1),
        ("peak_base_shear_kN_over_baseline", "peak_base_shear_kN_over_baseline", 1),
    ],
)
def test_a_column_goes_by_its_suffix(column, name, size):
    assert converted(**{column: 3.0 * size}) == {name: approx(3, rel=1e-6)}


def test_statistics_go_by_their_quantity_and_checks_by_their_unit():
    row = converted(
        quantity="settlement_m", count=7, median=0.0508, design_value=None, median_ratio=0.5, dispersion=0.3
    )
    assert list(row.values()) == ["settlement_in", 7, 2, None, 0.5, 0.3]
    row = converted(demand=6.894757, capacity=13.789514, unit="kPa", utilisation=0.5)
    assert list(row.values()) == [approx(1), approx(2), "psi", 0.5]


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=ANALYSES)
def test_each_chart_is_in_the_unit_of_the_column_that_it_draws(analysis):
    for picture in analysis.pictures:
        for layer in picture.layers:
            drawn = layer.where.get("quantity", layer.y) if layer.y != "collapsed" else layer.y
            for column, label in ((layer.x, picture.x_label), (drawn, picture.y_label)):
                assert label_in("us", label)[1] == (units_of(column)[1].size if units_of(column) else 1), picture.title


def test_a_chart_converts_its_dots_and_leaves_names_alone():
    line = Series("a, m", [0.0254], [3.048])
    chart = chart_in("us", Chart("Loop: link, m", "Displacement, m", "Height, m", series=[line], dots=[line]))
    assert (chart.title, chart.x_label, chart.y_label) == ("Loop: link, m", "Displacement, in", "Height, ft")
    assert chart.series == chart.dots == [Series("a, m", [1], [approx(10)])]


def test_a_lone_bar_zeros_and_a_repeat_are_not_drawn():
    def bars(title, values, dots=()):
        names = list("abc")[: len(values)]
        return Chart(
            title,
            "",
            "",
            True,
            series=[Series("", names, values)],
            dots=[Series("", ["a"] * len(dots), list(dots))] * bool(dots),
        )

    charts = [
        bars("lone", [1]),
        bars("scattered", [2], [1, 2, 3]),
        bars("zeros", [0, 0]),
        bars("two", [1, 2]),
        bars("again", [1, 2]),
        bars("one record", [0, 0], [0, 0, 4]),
    ]
    assert [chart.title for chart in telling(charts)] == ["scattered", "two", "one record"]
