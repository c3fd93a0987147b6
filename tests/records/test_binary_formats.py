import io
import sys

import numpy as np
import openpyxl
import pytest
from pytest import approx

from records.artificial import artificial_motion
from records.layout import Layout
from records.reading import read_files
from records.source import Source
from records.units import G
from tests.needs import missing
from tests.records.reading import channels, read, reading, refusal
from tests.samples import old_workbook, zipped

VALUES = artificial_motion(1, 0.3, 20).round(6)


def workbook(**sheets):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def timed(*header):
    return [*header, *([index * 0.01, value] for index, value in enumerate(VALUES.tolist()))]


def test_a_sheet_with_a_title_an_empty_column_and_a_sheet_of_notes():
    rows = [[None, *row] for row in timed(["Düzce; 1999"], [], ["Time (s)", "Acc (g)"])]
    data = workbook(notes=[["from a colleague"]], record=rows)
    for record in (read(data, "a.xlsx"), read(zipped({"a.xlsx": data}), "a.zip")):
        assert (record.format, record.dt, record.name) == ("xlsx", 0.01, "a")
        assert record.samples == approx(VALUES * G)


def test_an_old_workbook_and_a_stated_layout_of_a_sheet():
    assert read(old_workbook(timed(["t", "acc (g)"]))).samples == approx(VALUES * G)
    data = workbook(notes=[["from a colleague"]], record=timed([1940, 5], ["t", "x"]))
    layout = Layout(skip_lines=2, columns=[2], time_column=1)
    assert read(data, units="g", layout=layout).samples == approx(VALUES * G)


def test_sheets_are_channels_and_faults_name_sheet_and_row():
    rows = timed(["t", "acc (g)"])
    assert [(each.component, each.vertical) for each in channels(workbook(NS=rows, UP=rows))] == [
        ("NS", False),
        ("UP", True),
    ]
    for spoilt in (None, "#DIV/0!", "=A1"):
        rows[50][1] = spoilt
        assert "sheet 'NS': row 51" in refusal(workbook(NS=rows))


@pytest.fixture
def obspy():
    try:
        import obspy
    except ImportError:
        missing("ObsPy")
    return obspy


def seismological(obspy, kind, *pieces, **header):
    file = io.BytesIO()
    stats = {"network": "XX", "station": "TST", "channel": "HNE", "delta": 0.01, **header}
    traces = [
        obspy.Trace(values, {**stats, "starttime": obspy.UTCDateTime(2020, 1, 1) + 60 * index})
        for index, values in enumerate(pieces)
    ]
    obspy.Stream(traces).write(file, format=kind, **({"reclen": 512} if kind == "MSEED" else {}))
    return file.getvalue()


def station_xml(obspy, units):
    from obspy.core import inventory

    response = inventory.Response(instrument_sensitivity=inventory.InstrumentSensitivity(2e5, 1.0, units, "COUNTS"))
    station = inventory.Station("TST", 0, 0, 0, [inventory.Channel("HNE", "", 0, 0, 0, 0, response=response)])
    file = io.BytesIO()
    obspy.Inventory([inventory.Network("XX", [station])]).write(file, format="STATIONXML")
    return Source("station.xml", file.getvalue())


def test_miniseed_needs_its_sensitivity_and_must_be_whole(obspy):
    counts = (VALUES * 2e5 + 777).round().astype(np.int32)
    data, expected = seismological(obspy, "MSEED", counts), approx(VALUES - VALUES.mean(), abs=1e-5)
    assert "give counts_per_m_s2" in refusal(data, units="g")
    assert read(data, counts_per_m_s2=2e5).samples == expected
    assert read_files([Source("a.mseed", data), station_xml(obspy, "M/S**2")]).records[0].samples == expected
    assert "not acceleration" in str(read_files([Source("a.mseed", data), station_xml(obspy, "M/S")]).refused[0])
    assert "gap" in refusal(seismological(obspy, "MSEED", counts, counts), counts_per_m_s2=2e5)
    assert "cut off" in refusal(data[:-100], counts_per_m_s2=2e5)


def test_sac_needs_its_units(obspy):
    data = seismological(obspy, "SAC", VALUES.astype(np.float32))
    assert "give units" in refusal(data)
    record = read(data, units="g")
    assert (record.dt, record.component, record.samples) == (0.01, "HNE", approx(VALUES * G, abs=1e-6))
    assert "holds velocity" in refusal(seismological(obspy, "SAC", VALUES, sac={"idep": 7}), units="g")
    assert reading(data[:-100], units="g").refused


def test_without_obspy_the_extra_is_named(obspy, monkeypatch):
    data = seismological(obspy, "SAC", VALUES)
    monkeypatch.setitem(sys.modules, "obspy", None)
    assert "extra `seismology`" in refusal(data, units="g")
