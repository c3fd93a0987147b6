"""Each reader returns what was written, or refuses clearly."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.records import writers
from tests.records.reading import channels, reading, refusal

# Each format: which of its channels are vertical, and the cm/s² that its last digit is worth.
FORMATS = {
    "esm": ([False], 1e-6),
    "itaca": ([False], 1e-3),
    "knet": ([False], 1e-3),
    "csmip": ([False, True, False], 1e-4),
    "cosmos": ([False, True], 1e-4),
    "smc": ([False], 0.1),
    "geonet": ([False, True, False], 0.01),
    "afad": ([False, False, True], 1e-6),
    "cwb": ([True, False, False], 1e-3),
    "asa": ([True, False, False, False, True, False, False], 1e-4),
    "bhrc": ([False, True, False], 1e-3),
}
each_format = pytest.mark.parametrize("name", FORMATS)


def written(name, seed=0, count=43, dt=0.01, **options):
    """Up to about 2 g, so that fields fill their width and touch."""
    values = np.random.RandomState(seed).uniform(-1900, 1900, (len(FORMATS[name][0]), count))
    values -= values.mean(axis=1, keepdims=True)
    return values, "\n".join(getattr(writers, name)(values, dt, **options)) + "\n"


@each_format
@settings(max_examples=25)
@given(
    seed=st.integers(0, 999),
    count=st.integers(2, 90),
    dt=st.sampled_from([0.004, 0.005, 0.01, 0.02]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1254"]),
    line_end=st.sampled_from(["\n", "\r\n", "   \n"]),
)
def test_what_was_written_comes_back(name, seed, count, dt, encoding, line_end):
    values, text = written(name, seed, count, dt)
    records = channels(text.replace("\n", line_end).encode(encoding), "no suffix")
    verticals, digit = FORMATS[name]
    assert [(record.format, record.dt, record.vertical) for record in records] == [
        (name, approx(dt), each) for each in verticals
    ]
    assert np.array([record.samples for record in records]) * 100 == approx(values, abs=digit)
    assert not [warning for record in records for warning in record.warnings if "header" in warning]


@each_format
def test_a_cut_file_is_refused_or_holds_only_whole_channels(name):
    values, text = written(name)
    whole = channels(text)
    for size in range(0, len(text) - 1, 7):
        result = reading(text[:size])
        assert result.refused or result.records
        for record, original in zip(result.records, whole, strict=False):
            assert record.samples[:-1] == approx(original.samples[:-1], abs=1e-3), text[:size][-60:]
            assert record.samples[-1] == approx(original.samples[-1], abs=abs(values).max() / 100)


# ASA's own files hold a few rows more than they state, so there a repeated one cannot be seen.
@pytest.mark.parametrize("name", sorted(set(FORMATS) - {"asa"}))
def test_a_missing_or_repeated_line_never_changes_the_samples_in_silence(name):
    _, text = written(name)
    lines, whole = text.splitlines(keepends=True), {record.digest() for record in channels(text)}
    for index in range(len(lines)):
        for edited in (lines[:index] + lines[index + 1 :], lines[: index + 1] + lines[index:]):
            assert {record.digest() for record in reading("".join(edited)).records} <= whole, (index, lines[index])


@each_format
@settings(max_examples=150)
@given(
    edits=st.lists(
        st.tuples(
            st.floats(0, 1), st.integers(0, 12), st.sampled_from(["", "\n", "0", "-", "x", "9" * 30, "E999", " "])
        ),
        max_size=3,
    )
)
def test_a_mangled_file_never_crashes_the_reader(name, edits):
    text = written(name, count=9)[1]
    for place, removed, inserted in edits:
        at = int(place**2 * len(text))
        text = text[:at] + inserted + text[at + removed :]
    result = reading(text)
    assert result.refused or all(np.isfinite(record.samples).all() for record in result.records)


@pytest.mark.parametrize("name", sorted(set(FORMATS) - {"bhrc"}))  # which states none
def test_a_peak_that_differs_from_the_headers_gets_a_warning(name, monkeypatch):
    honest = writers.lines

    def halved(values, form, count):
        if len(values) in (43, 3 * 43, 7 * 43):
            return honest((np.array(values) / 2).astype(np.array(values).dtype), form, count)
        return honest(values * np.tile([1, 0.5, 0.5, 0.5], 43) if len(values) == 4 * 43 else values, form, count)

    monkeypatch.setattr(writers, "lines", halved)
    assert "header's peak" in channels(written(name)[1])[0].warnings[0]


@pytest.mark.parametrize(
    ("name", "options", "quantity"),
    [
        ("esm", {"kind": "VELOCITY"}, "velocity"),
        ("esm", {"kind": "ACCELERATION RESPONSE SPECTRUM"}, "a spectrum"),
        ("itaca", {"kind": "Displacement"}, "displacement"),
        ("cosmos", {"quantity": 2}, "velocity"),
        ("smc", {"title": "3 VELOCITY"}, "velocity"),
    ],
)
def test_other_quantities_are_refused_by_name(name, options, quantity):
    assert f"holds {quantity}, not acceleration" in refusal(written(name, **options)[1])
