import io
from random import Random

import h5py
import numpy as np
import pytest
from pytest import approx
from scipy.io import savemat

from records.artificial import artificial_motion
from records.units import G
from tests.records.reading import channels, read, reading, refusal
from tests.samples import quake, zipped

ONE, TWO = artificial_motion(1, 0.3, 4), artificial_motion(2, 0.2, 3)
TIMES = np.arange(ONE.size) * 0.02


def saved(options=None, **variables):
    file = io.BytesIO()
    savemat(file, variables, **(options or {}))
    return file.getvalue()


def as_hdf5(fill):
    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512) as root:
        fill(root)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + file.getvalue()[128:]


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True, "oned_as": "column"}])
@pytest.mark.parametrize(
    "variables",
    [
        {"xg": ONE, "dt": 0.02},
        {"a_g": ONE, "Fs": 50},
        {"t": TIMES, "quake": ONE, "g": 9.81},
        {"record": np.transpose([TIMES, ONE])},
        {"e": np.array([[*TIMES, 600], [*ONE, 0]])},
        {"time_ms": 1000 * TIMES, "acc": ONE, "vel": ONE.cumsum(), "u": ONE * 2, "Sa": np.abs(ONE)},
    ],
)
def test_the_usual_ways_to_save_a_record(variables, options):
    data = saved(options, **variables)
    record = read(data, "a.mat", units="g")
    assert (record.format, record.dt, record.samples) == ("matlab", approx(0.02), approx(ONE * G))
    assert "give units" in refusal(data)
    assert "states dt = 0.02" in refusal(data, dt=0.01, units="g")


def test_a_suite_in_structs_or_cells_keeps_each_ones_step():
    structs = {"A": {"acc": ONE, "dt": 0.02, "spectrum": {"acc": TWO}}, "B": {"accUD": TWO, "dt": 0.005}}
    records = channels(saved(suite=structs, units="cm/s2"))
    assert [(each.component, each.dt, each.vertical) for each in records] == [
        ("suite.A.acc", 0.02, False),
        ("suite.B.accUD vertical", 0.005, True),
    ]
    cells = np.array([ONE, TWO], dtype=object)
    records = channels(saved(acc=cells, dt=[0.02, 0.005]), units="gal")
    assert [(each.component, each.dt) for each in records] == [("acc{1}", 0.02), ("acc{2}", 0.005)]
    assert records[1].samples == approx(TWO / 100)


def test_version_7_3():
    def fill(root):
        root["eq/acc"], root["eq/dt"] = ONE[np.newaxis], [[0.02]]
        root["eq/units"] = np.array([[ord(each)] for each in "gal"], np.uint16)
        root["eq/units"].attrs["MATLAB_class"] = np.bytes_("char")

    record = read(as_hdf5(fill))
    assert (record.dt, record.samples) == (0.02, approx(ONE / 100))


def test_another_file_that_it_names_is_not_opened(tmp_path):
    ONE.tofile(tmp_path / "raw")
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["acc"] = ONE

    def fill(root):
        root.create_dataset("acc", ONE.shape, "f8", external=[(str(tmp_path / "raw"), 0, ONE.nbytes)])
        root["acc2"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "acc")

    assert "no variable that looks like acceleration" in refusal(as_hdf5(fill), dt=0.01, units="g")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (saved(acc=ONE, dt1=0.01, dt2=0.02), "steps of both"),
        (saved(acc=ONE, t=TIMES**1.1), "variable 't': sample"),
        (saved(acc=np.where(TIMES == 1, np.nan, ONE), dt=0.02), "variable 'acc': sample 51 is not a finite number"),
        (saved(vel=ONE, dt=0.02), "no variable that looks like acceleration (it has: vel, dt)"),
        (saved(acc=ONE, dt=0.02)[:-900], "damaged"),
        (saved({"do_compression": True}, acc=np.zeros(9_000_000)), "more than 8,000,000 numbers"),
        (as_hdf5(lambda root: root.create_dataset("acc", (10**10,), "f8", chunks=(1000,))), "more than 8,000,000"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_is_refused(data, words):
    assert words in refusal(data, units="g")


def test_a_spoilt_file_does_not_crash_the_process():
    whole, draw = saved(s={"acc": ONE[:40], "dt": 0.02}, c=np.array([ONE[:30], TWO[:25]], object)), Random(0)
    for _ in range(1500):
        data = bytearray(whole)
        for _ in range(3):
            data[draw.randrange(128, len(data))] = draw.randrange(256)
        result = reading(bytes(data), units="g")
        assert result.records or result.refused


def test_a_workspace_among_records_does_not_stop_them():
    result = reading(zipped({"a.AT2": quake(1), "results.mat": saved(u=ONE)}), "a.zip")
    assert (len(result.records), result.refused, result.skipped[0].file) == (1, [], "a.zip/results.mat")
    assert reading(zipped({"b.mat": saved(acc=ONE, dt=0.01)}), "b.zip").refused[0].error.needs == ["units"]
