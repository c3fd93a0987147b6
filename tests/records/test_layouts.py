"""Records written in random layouts come back the same or are refused; a stated layout reads the rest."""

import random
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from records.artificial import artificial_motion
from records.errors import RecordError
from records.layout import Layout
from records.units import G
from tests.records import writers
from tests.records.reading import channels, read, reading, refusal
from tests.records.test_headers import STEPS
from tests.records.writers import lines

VALUES = (artificial_motion(5, 0.3, 4)[:400] + 1e-5).round(6)
TIMES = np.arange(400) / 100
UNITS = {"g": G, "0.1 g": G / 10, "milli-g": G / 1000, "gal": 0.01, "m/s^2": 1, "in/sec/sec": 0.0254}


def chunks(cells, width):
    return [cells[start : start + width] for start in range(0, len(cells), width)]


def random_file(seed):
    """Its bytes, the options that it needs, and its channels in m/s² at 0.005 s."""
    draw = random.Random(seed)
    count, (unit, size) = draw.randint(150, 420), draw.choice(list(UNITS.items()))
    shape = draw.choice(["column", "across", "pairs", "columns", "timed", "side by side", "timed lines", "numbered"])
    several = draw.randint(1, 3) if shape in ("columns", "timed", "side by side") else 1
    motions = np.array([artificial_motion(seed + 7 * at, 3.0, 5)[30 : 30 + count] for at in range(several)])
    form, width = draw.choice(["{:.7f}", "{:.7e}", "{:+.7E}", "{:.8g}"]), draw.randint(2, 8)
    cells = [[form.format(value / size) for value in motion] for motion in motions]
    start = draw.choice([0, 0.005, 20])
    times = [f"{start + 0.005 * at:.3f}" for at in range(count)]
    rows = {
        "column": chunks(cells[0], 1),
        "across": chunks(cells[0], width),
        "pairs": chunks([cell for pair in zip(times, cells[0], strict=True) for cell in pair], 2 * width),
        "columns": zip(*cells, strict=True),
        "timed": zip(times, *cells, strict=True),
        "side by side": zip(*(column for each in cells for column in (times, each)), strict=True),
        "timed lines": [[times[at * width], *row] for at, row in enumerate(chunks(cells[0], width))],
        "numbered": [[*row, str(at + 1)] for at, row in enumerate(chunks(cells[0], width))],
    }[shape]
    between, point = draw.choice([" .", "\t.", ",.", ";.", ";,", ("\t\t", "."), (", ", "."), ("   ", ",")])
    header, options = draw.sample(["Düzce, 12 Nov 1999", "# Station 7", "Mw = 7.2", "% depth 10 km"], 2), {}
    if draw.random() < 0.7:
        header.append(draw.choice(["Units: {}", "Acceleration in {}", "# acceleration [{}]"]).format(unit))
    else:
        options["units"] = unit
    if draw.random() < 0.7:
        header.append(draw.choice(STEPS[:-1]).replace("400", str(count)))
    elif shape in ("column", "across", "columns", "numbered"):
        options["dt"] = 0.005
    body = [between.join(cell.replace(".", point) for cell in row) for row in rows]
    text = draw.choice(["\n", "\r\n"]).join([*header[draw.randint(0, 2) :], *body, ""])
    return text.encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"])), options, motions


def outcome(seed):
    data, options, motions = random_file(seed)
    records = reading(data, **options).records
    if records:
        assert [record.dt for record in records] == approx([0.005] * len(motions)), seed
        assert np.array([record.samples for record in records]) == approx(motions, abs=2e-6), seed
    return bool(records)


def test_random_layouts_give_the_same_samples_or_a_refusal():
    assert np.mean([outcome(seed) for seed in range(600)]) > 0.9


@settings(max_examples=600)
@given(
    seed=st.integers(0, 999),
    edits=st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 30),
            st.sampled_from(["", "\n", "0", "-", "9" * 400, "e999", ",", ";", '"', "/0", "\t", "²", "٣", " 0 g", "\0"]),
        ),
        max_size=5,
    ),
    stated=st.sampled_from([{}, {"skip_lines": 3}, {"columns": [1]}, {"across": True, "time_column": 1}]),
)
def test_a_spoilt_file_raises_only_our_own_errors(seed, edits, stated):
    data, options, _ = random_file(seed)
    text = data.decode("utf-16" if data.startswith(b"\xff") else "utf-8")
    for place, length, new in edits:
        at = int(place**4 * len(text))  # mostly in the header
        text = text[:at] + new + text[at + length :]
    result = reading(text, layout=Layout(**stated), **options)
    assert result.records or isinstance(result.refused[0].error, RecordError)
    assert all(np.isfinite(record.samples).all() for record in result.records)


def test_pairs_on_a_line_are_one_channel_and_keep_their_checks():
    rows = lines(np.transpose([TIMES, VALUES]).ravel(), "{:10.6f}", 8)
    record = read("\n".join(rows) + "\n", units="g")
    assert (record.dt, record.samples) == (0.01, approx(VALUES * G))
    assert "line 11: the time goes from 0.39 to 0.44: a gap" in refusal("\n".join(rows[:10] + rows[11:]), units="g")
    assert "a time that has no value" in refusal("\n".join(rows)[:-10], units="g")


def test_a_pages_second_pair_of_columns_goes_on_from_the_first():
    page = np.transpose([TIMES[:200], VALUES[:200], TIMES[200:], VALUES[200:]])
    assert read("\n".join(lines(page.ravel(), "{:10.6f}", 4)) + "\n", units="g").samples == approx(VALUES * G)


def test_times_alone_are_never_the_record():
    text = "".join(f"{time},{value} g\n" for time, value in zip(TIMES, VALUES, strict=True))
    assert "only its times" in refusal(text, dt=0.01, units="g")


def test_a_row_for_each_column():
    rows = [",".join(map(str, each)) + "\n" for each in (TIMES, VALUES)]
    assert read("".join(rows), units="g").samples == approx(VALUES * G)
    assert read(rows[1], dt=0.01, units="g").samples == approx(VALUES * G)


COUNTS = (VALUES * 1e6).round().astype(int)
ODD = "\n".join(
    [
        "Logger 7",
        "3 14 15",
        "rate: 100 Hz",
        *(f"ok {t:.2f} {-c} {c}" for t, c in zip(TIMES, COUNTS, strict=True)),
        "sum 9",
    ]
)


def test_a_stated_layout_reads_what_is_refused():
    assert "no format" in refusal(ODD, units="g")
    layout = Layout(skip_lines=3, last_line=403, columns=[4, 3], time_column=2, factor=1e-6)
    records = channels(ODD, units="g", layout=layout)
    assert np.array([each.samples for each in records]) == approx(np.array([VALUES, -VALUES]) * G)
    assert [(each.dt, each.units, each.format) for each in records] == [(0.01, "1e-06 g", "stated layout")] * 2


def test_what_skipped_lines_state_is_used_and_can_be_overruled():
    layout = Layout(skip_lines=3, last_line=403, columns=[4])
    assert read(ODD, units="µg", layout=layout).dt == 0.01
    record = read(ODD, dt=0.02, units="µg", layout=layout)
    assert record.dt == 0.02 and "states dt = 0.01" in record.warnings[0]


def test_whole_numbers_that_touch():
    text = "\n".join(["x", *lines(COUNTS + 3_000_000, "{:7d}", 9)])
    record = read(text, dt=0.01, units="g", layout=Layout(skip_lines=1, across=True, field_width=7, factor=1e-6))
    assert record.samples == approx((VALUES + 3) * G)


def test_a_shorter_record_beside_a_longer_one():
    rows = [f"{value};{value if at < 300 else ''}" for at, value in enumerate(VALUES)]
    layout = Layout(skip_lines=0, columns=[2])
    assert read("\n".join(rows), dt=0.01, units="g", layout=layout).samples == approx(VALUES[:300] * G)
    rows[100] = "0.1;"
    assert "line 101: values are missing" in refusal("\n".join(rows), dt=0.01, units="g", layout=layout)


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        ({"skip_lines": 3, "columns": [4], "time_column": 2}, "line 404"),
        ({"skip_lines": 1, "last_line": 403, "columns": [2]}, "line 4: has 4 values where the first row has 3"),
        ({"skip_lines": 3, "last_line": 403, "columns": [5]}, "has 4 columns"),
        ({"skip_lines": 3, "last_line": 403, "columns": [2]}, "rises as times do"),
        ({"skip_lines": 3, "last_line": 403, "columns": [4], "time_column": 3}, "the time goes from"),
        ({"skip_lines": 900, "columns": [1]}, "nothing below line 900"),
        ({"columns": [4]}, "give skip_lines"),
    ],
)
def test_a_layout_that_does_not_fit_is_refused(stated, words):
    assert words in refusal(ODD, units="g", layout=Layout(**stated))


def test_a_layout_that_the_numbers_belie_gets_a_warning():
    def doubts(text, dt=0.01, **stated):
        return " ".join(channels(text, dt=dt, units="g", layout=Layout(**stated))[0].warnings)

    assert "give across" in doubts("\n".join(lines(VALUES, "{:10.6f}", 5)), columns=[1])
    assert "leave across out" in doubts("\n".join(f"{value} {-value}" for value in VALUES), skip_lines=0, across=True)
    assert "states dt = 0.01" in doubts("\n".join(map("{} {}".format, TIMES, VALUES)), dt=0.02, columns=[2])


def test_a_factor_never_counts_twice():
    text, tenth = "\n".join(["dt = 0.01, units: 0.1 g", *map(str, VALUES)]), Layout(factor=0.1)
    assert "count twice" in refusal(text, layout=tenth)
    assert read(text, units="g", layout=tenth).samples == approx(VALUES * G / 10)


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        ({"skip": 1}, "layout.skip: is not one of skip_lines"),
        ({"columns": "0"}, "layout.columns"),
        ({"factor": 0}, "factor"),
    ],
)
def test_a_faulty_layout_is_named(stated, words):
    with pytest.raises(RecordError, match=words):
        Layout.of(stated)


LONG = np.tile(VALUES, 500)
LARGE = {
    "a short value a line": lambda: lines(LONG, "{:.2f}", 1),
    "one line": lambda: [" ".join(lines(LONG, "{:.3f}", 1))],
    "times and remarks": lambda: [f"{at / 100:.2f},ok,{value:.3f}" for at, value in enumerate(LONG)],
    "ESM": lambda: writers.esm([LONG], 0.01),
    "COSMOS": lambda: writers.cosmos([LONG], 0.01),
}


@pytest.mark.parametrize("name", LARGE)
def test_reading_holds_no_object_for_each_number(name):
    """A number as a string takes some 60 bytes. `./run bench reading` measures the process at 12 MB."""
    data = "\n".join([*LARGE[name](), ""]).encode()
    tracemalloc.start()
    try:
        result = reading(data, dt=0.01, units="gal")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert result.records[0].samples.size == LONG.size
    assert peak < 8e6 + 40 * LONG.size + 2 * len(data)
