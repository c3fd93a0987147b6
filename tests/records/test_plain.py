import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from records.artificial import artificial_motion
from records.units import G, parse_units
from tests.records.reading import channels, read, reading, refusal

VALUES = np.round(0.3 * np.sin(np.arange(60) / 3), 5)


def two_columns(header="", dt=0.02, start=0.0, form="{:.2f} {}"):
    return header + "".join(form.format(start + index * dt, value) + "\n" for index, value in enumerate(VALUES))


@settings(max_examples=400)
@given(
    seed=st.integers(0, 99),
    dt=st.sampled_from([0.005, 0.01, 0.02]),
    marks=st.sampled_from(
        [(" ", "."), ("\t", "."), (",", "."), (", ", "."), (";", "."), (";", ","), ("\t", ","), ("  ", ",")]
    ),
    form=st.sampled_from(["{:.6f}", "{:.6e}", "{:+.6E}", "{:.7g}"]),
    timed=st.booleans(),
    title=st.sampled_from(["", "Düzce 1999, station 7\n", "# saved 2020-01-05\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1254"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n", "\n\n"]),
)
def test_text_as_people_save_it_gives_back_what_was_written(seed, dt, marks, form, timed, title, encoding, line_end):
    values, (delimiter, point) = np.random.RandomState(seed).normal(0, 0.1, 30), marks
    rows = [[f"{index * dt:.3f}"] * timed + [form.format(value)] for index, value in enumerate(values)]
    text = title + "".join(delimiter.join(cell.replace(".", point) for cell in row) + "\n" for row in rows)
    record = read(text.replace("\n", line_end).encode(encoding), dt=None if timed else dt, units="g")
    assert record.dt == dt
    assert record.samples / G == approx(values, abs=1e-6)


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("time acc (g)\n", G),
        ("Time[s] Accel[cm/s2]\n", 0.01),
        ("# Time (s),Acceleration (g's)\n", G),
        ("t acc_m_s2\n", 1),
        ("Time Acc\ns m/s²\n", 1),
        ("PGA = 0.3 (g)\nUnits: gal\n", 0.01),
        ("Shear wave velocity 300 m/s\nacceleration in mm/s^2\n", 0.001),
    ],
)
def test_units_stated_above_the_numbers(header, factor):
    assert read(two_columns(header)).samples == approx(VALUES * factor)


@pytest.mark.parametrize(
    "header", ["", "time acc\n", "Recorded by G. Smith\n", "PGA 0.3 g\n", "time acc (g x 100)\n", "Station G\n"]
)
def test_units_are_never_guessed(header):
    assert "give units" in refusal(two_columns(header))


@pytest.mark.parametrize("text", ["m/s2", "M/S^2", "m/s²", "m/s/s", "m/sec2", "m s-2", "m/s**2"])
def test_spellings_of_a_unit(text):
    assert parse_units(text) == "m/s2"


def test_a_bare_column_needs_both_options():
    column = "\n".join(map(str, VALUES)) + "\n"
    assert "give dt" in refusal(column, units="g")
    assert "give dt" in refusal(column) and "give units" in refusal(column)
    assert read(column, dt=0.01, units="cm/s2").samples == approx(VALUES / 100)
    assert read("dt = 0.004 s\nacc (g)\n" + column).dt == 0.004


@pytest.mark.parametrize(
    ("name", "header", "quantity"),
    [
        ("a.txt", "time velocity (cm/s)\n", "velocity"),
        ("a.txt", "t,disp\n", "displacement"),
        ("a.txt", "Velocity history of station 7\n", "velocity"),
        ("a.VT2", "", "velocity"),
    ],
)
def test_other_quantities_are_refused_by_name(name, header, quantity):
    assert f"holds {quantity}" in refusal(two_columns(header), name, units="g")


def test_the_acceleration_is_picked_from_named_columns():
    text = two_columns("Time (s),Vel (cm/s),Acc (g),Disp (cm)\n", form="{0:.2f},7,{1},9")
    assert read(text).samples == approx(VALUES * G)


def test_a_first_line_of_count_and_step_is_not_a_row():
    assert read(two_columns("60 0.02\n", start=0.02), units="g").samples == approx(VALUES * G)
    assert "header says 90" in refusal(two_columns("90 0.02\n"), units="g")


def test_times_may_be_rounded_late_in_milliseconds_or_a_counter():
    assert read(two_columns(dt=1 / 256, form="{:.4f} {}"), units="g").dt == approx(1 / 256, rel=1e-3)
    assert read(two_columns(start=163.39999, form="{:.5f} {}"), units="g").dt == 0.02
    assert read(two_columns("time (ms),acc (g)\n", dt=10, form="{:.0f},{}")).dt == 0.01
    assert "time (ms)" in refusal(two_columns(dt=10, form="{:.0f},{}"), units="g")
    assert "give dt" in refusal(two_columns(dt=1, form="{:.0f},{}"), units="g")


@pytest.mark.parametrize(
    ("line", "replacement", "cause"),
    [
        (31, None, "line 31: the time goes from 0.58 to 0.62: a gap"),
        (31, "0.58 0.1", "must rise"),
        (31, "0.60 NaN", "line 31"),
        (1, "0.00 #N/A", "line 1"),
        (60, "1.18 n/a", "line 60"),
        (31, "0.60", "line 31: has 1 values"),
        (60, "1.18", "cut off"),
        (31, "0.60 1e999", "line 31"),
        (31, "0.60 0.1.2", "line 31"),
    ],
)
def test_damage_is_named_with_its_line(line, replacement, cause):
    lines = two_columns().splitlines()
    lines[line - 1 : line] = [replacement] if replacement else []
    assert cause in refusal("\n".join(lines), units="g")


def test_a_spoilt_first_row_is_not_taken_for_a_header():
    assert "line 2" in refusal("time,acc (g)\nabout 0,0.1\n0.01,0.2\n0.02,0.1\n")


def test_uneven_times_are_refused():
    assert "uneven" in refusal("0 .1\n.01 .2\n.025 .1\n.03 0\n", units="g")


def test_commas_that_may_mark_thousands_are_refused():
    assert "decimals or thousands" in refusal("0\t1,250\n1\t980\n2\t-1,100\n", dt=0.01, units="mm/s2")


def test_an_implausible_peak_gets_a_warning():
    assert "really in g" in read("0\n310\n-120\n", dt=0.01, units="g").warnings[0]
    assert "really in cm/s2" in read("0\n0.31\n-0.12\n", dt=0.01, units="gal").warnings[0]


@pytest.mark.parametrize("data", [b"", b"  \n", b"\x89PNG\r\n\x1a\n\0\0\0\r", b"just words\n", b"0.1\n"])
def test_what_is_no_record_is_refused_with_its_name(data):
    assert refusal(data, "odd.dat", dt=0.01, units="g").startswith("odd.dat: ")


def rows_of(columns, form="{:.6f}", between=" "):
    return "".join(between.join(map(form.format, row)) + "\n" for row in zip(*columns, strict=True))


@given(
    seed=st.integers(0, 999),
    width=st.integers(2, 10),
    count=st.integers(300, 500),
    form=st.sampled_from(["{:10.6f}", "{:13.6E}"]),
)
def test_several_values_a_line_are_read_across_or_refused_but_never_misread(seed, width, count, form):
    values = artificial_motion(seed, 0.4, 5)[:count]
    text = "".join("".join(map(form.format, values[start : start + width])) + "\n" for start in range(0, count, width))
    result = reading(text, dt=0.01, units="g")
    assert result.records or (
        width < 5 and ("one series" in str(result.refused[0]) or "values where" in str(result.refused[0]))
    )
    for record in result.records:
        assert record.samples / G == approx(values, abs=1e-6)
    assert read(f"NPTS={count}\n{text}", dt=0.01, units="g").samples / G == approx(values, abs=1e-6)


@given(seed=st.integers(0, 999), width=st.integers(2, 6), timed=st.booleans())
def test_columns_are_channels(seed, width, timed):
    motions = [artificial_motion(seed + 1000 * index, 0.4, 5) for index in range(width)]
    records = channels(rows_of([np.arange(501) / 100] * timed + motions), dt=0.01, units="g")
    assert np.array([record.samples for record in records]) / G == approx(np.array(motions), abs=1e-6)


def test_columns_that_could_be_either_are_refused():
    noise = np.random.RandomState(0).normal(size=(3, 200))
    assert "3 channels or one series" in refusal(rows_of(noise), dt=0.01, units="g")
    records = channels("NS EW UD\n" + rows_of(noise), dt=0.01, units="m/s2")
    assert [(record.component, record.vertical) for record in records] == [("NS", False), ("EW", False), ("UD", True)]


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_a_column_of_remarks_is_passed_over(delimiter):
    text = two_columns("time,note,acc (g)\n", form="{0:.2f},fine,{1}").replace(",", delimiter)
    assert read(text).samples == approx(VALUES * G)


def test_a_spectrum_is_not_a_record():
    assert "a spectrum" in refusal(two_columns("Period (s),Sa (g)\n", form="{:.2f},{}"))


def test_an_offset_gets_a_warning():
    assert "baseline" in read(rows_of([artificial_motion(1, 0.3) + 0.05]), dt=0.01, units="g").warnings[0]
