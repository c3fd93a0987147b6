import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from records import archives
from records.errors import TooLargeError
from records.reading import read_files
from records.source import Source
from tests.needs import SHARED, needs_shared
from tests.records.reading import channels, read, reading, refusal
from tests.samples import at2, quake, zipped


@needs_shared
def test_real_records_agree_with_their_manifest():
    with (SHARED / "records" / "manifest.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 120
    for row in rows:
        needs = dict(need.split("=") for need in row["needs"].split(";") if need)
        options = {name: value if name == "units" else float(value) for name, value in needs.items()}
        data = (SHARED / "records" / row["file"]).read_bytes()
        if not row["pga_m_s2"]:
            assert "not acceleration" in refusal(data, "nameless")
            continue
        record = channels(data, "nameless", **options)[int(row["channel"])]
        assert (record.samples.size, record.dt) == (int(row["npts"]), float(row["dt_s"])), row["file"]
        assert record.pga == approx(float(row["pga_m_s2"]), rel=1e-5), row["file"]
        assert record.vertical == (row["component"].upper() in ("U", "UP", "U-D")), row["file"]
        assert not any("header's peak" in warning for warning in record.warnings), row["file"]


@needs_shared
def test_public_records_are_read_given_only_what_they_lack():
    folder = SHARED / "faults" / "real"
    with (folder / "manifest.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["kind"] == "record"]
    verticals = {("5526-1.V1", 1), ("CUP50401.012", 0), ("20140126_135529_VSK1_data.txt", 2), ("AA06EA01.csv", 2)}
    assert len(rows) >= 17
    for row in rows:
        options = dict(need.split("=") for need in row["needs"].split(";") if need)
        record = channels((folder / row["file"]).read_bytes(), "nameless", **options)[int(row["channel"])]
        assert (record.samples.size, record.dt) == (int(row["npts"]), float(row["dt_s"])), row["file"]
        assert record.pga == approx(float(row["pga_m_s2"]), rel=1e-5), row["file"]
        assert record.vertical == ((row["file"], record.channel) in verticals), row["file"]


@needs_shared
def test_real_files_cut_off_are_refused_and_saved_again_are_the_same():
    for path in sorted((SHARED / "records" / "formats").glob("*/*")):
        data = path.read_bytes()
        whole = reading(data).records
        if not whole or whole[0].format in ("text", "obspy"):
            continue
        for share in (0.002, 0.2, 0.5, 0.97):
            assert reading(data[: int(share * len(data))]).refused, (path, share)
        lines = [line.rstrip() for line in data.decode("latin-1").split("\n")]
        again = channels("\r\n".join(["", *lines, ""]).encode("utf-16"))
        assert [record.digest() for record in again] == [record.digest() for record in whole], path


def test_options_that_contradict_the_file_are_refused():
    assert "states dt = 0.01 but 0.02 was given" in refusal(quake(1), dt=0.02)
    assert "states units = g but m/s2 was given" in refusal(quake(1), units="m/s2")
    assert not read(quake(1), dt=0.01, units="G").warnings


def test_options_meant_for_another_file_leave_this_one_as_it_is():
    stated, bare = read_files([Source("a.AT2", quake(1)), Source("b.txt", b"0\n1\n2\n")], 0.02, "m/s2").records
    assert (stated.dt, stated.units, bare.dt, bare.units) == (0.01, "g", 0.02, "m/s2")
    assert "the file's is used" in stated.warnings[0]


def test_a_zip_gives_its_records_and_lists_the_rest():
    files = {
        "suite/b.AT2": quake(1),
        "suite/b.VT2": at2([1, 2], quantity="VELOCITY", units="CM/S"),
        "__MACOSX/suite/._b.AT2": b"\0\5",
        "readme.txt": b"Thank you for downloading.\n",
        "more.zip": zipped({"../../a.AT2": quake(2)}),
    }
    result = reading(zipped(files), "all.zip")
    assert [record.name for record in result.records] == ["b", "a"]
    assert [each.file for each in result.skipped] == ["all.zip/suite/b.VT2", "all.zip/readme.txt"]
    assert not result.refused


def test_a_faulty_record_in_a_zip_is_not_skipped():
    (refused,) = reading(zipped({"a.AT2": quake(1), "b.AT2": quake(2)[:3000]}), "all.zip").refused
    assert refused.file == "all.zip/b.AT2"


@pytest.mark.parametrize(
    ("data", "cause"), [(zipped({"a.AT2": quake(1)})[:-60], "damaged"), (zipped({}), "no acceleration record")]
)
def test_useless_zips(data, cause):
    assert cause in refusal(data, "all.zip")


@pytest.mark.parametrize(
    "make",
    [
        lambda: zipped({"a.txt": bytes(65 * 2**20)}),
        lambda: zipped({f"{index}.txt": b"" for index in range(5001)}),
        lambda: b"0\n" * 2_100_000,
        lambda: b"0 " * 9_000_000,
        lambda: at2([0, 1]).replace(b"     2,", b"9000000,"),
    ],
    ids=["member", "members", "lines", "numbers", "count"],
)
def test_limits(make):
    assert isinstance(reading(make(), dt=0.01, units="g").refused[0].error, TooLargeError)


def test_expansion_is_counted_over_nested_zips(monkeypatch):
    monkeypatch.setattr(archives, "MAX_EXPANDED_BYTES", 40_000)
    inner = zipped({"a.AT2": quake(1)})
    assert "expands to more than" in refusal(zipped({f"{index}.zip": inner for index in range(3)}))


@settings(max_examples=300)
@given(
    sample=st.sampled_from(
        [at2([0.1, -0.2, 0.3] * 5), b"time,acc (g)\n0,.1\n.01,.2\n.02,-.1\n.03,0\n", zipped({"a": b"1\n2\n"})]
    ),
    edits=st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 9),
            st.binary(max_size=3) | st.sampled_from([b"\n", b",", b"-", b"E9", b'"', b";"]),
        ),
        max_size=4,
    ),
)
def test_a_mangled_file_is_read_or_refused_and_never_crashes(sample, edits):
    for place, removed, inserted in edits:
        at = int(place * len(sample))
        sample = sample[:at] + inserted + sample[at + removed :]
    result = reading(sample, dt=0.01, units="g")
    assert result.records or result.refused
