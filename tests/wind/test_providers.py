"""The same wind as each weather service writes it, and what is said of stations, units and anemometers."""

import csv
import gzip
import json
import random
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from dynamics.wind.climate import ArchiveFacts
from records.errors import RecordError
from records.wind.archive import YEAR_S
from tests.needs import SHARED, needs_shared
from tests.samples import old_workbook, zipped
from tests.wind.test_archives import LAYOUTS, SPEEDS, TIMES, plain, read, text

DAYS = [datetime(2021, 1, 1) + timedelta(day) for day in range(len(SPEEDS))]
YEAR = [datetime(2021, 1, 1) + timedelta(hours=6 * at) for at in range(1460)]
WEIBULL = (5 * np.random.RandomState(1).weibull(2, len(YEAR))).round(1).tolist()
KNOT, MPH = 1852 / 3600, 0.44704
LCD = "STATION,DATE,REPORT_TYPE,HourlyAltimeterSetting,HourlyWindGustSpeed,HourlyWindSpeed,DailyAverageWindSpeed\n"
DWD = text("STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n", lambda t, v: f"  44;{t:%Y%m%d%H};  10;{v:6.1f};  80;eor")
OPEN_METEO = "latitude,longitude\n52.5,13.4\n\ntime,wind_speed_10m ({0})\n2021-03-20T10:15,9\n\n"


def isd(time, speed, kind="N", quality=1):
    return f"000012345699999{time:%Y%m%d%H%M}4+78250+022817FM-12+001499999V0202401{kind}{speed:04}{quality}9999999N"


def epw(time, speed):
    return f"{time.year},{time.month},{time.day},{time.hour + 1},60,?9?9,{'0,' * 15}{speed}" + ",9" * 13


# Each: its content, the layout that it is known as, and its unit.
FILES = {
    "ISD": (gzip.compress(text("", lambda t, v: isd(t, 10 * v)).encode()), "NOAA ISD, fixed width", "m/s"),
    "GSOD": (
        text(
            "STN--- WBAN  YEARMODA  TEMP  DEWP  SLP  STP  VISIB  WDSP  MXSPD  GUST  MAX MIN PRCP SNDP FRSHTT\n",
            lambda t, v: f"123456 99999  {t:%Y%m%d}{'  56.0 24' * 5} {v / KNOT:.3f} 24 30.1 999.9 66* 46 0.0G 9 0000",
            DAYS,
        ),
        "NOAA GSOD",
        "knots",
    ),
    "LCD 1": (text(LCD, lambda t, v: f"12345699999,{t:%FT%T},FM-15,30.03,40,{v / MPH:.3f},"), "NOAA LCD", "mph"),
    "LCD 2": (text(LCD, lambda t, v: f"USW00099999,{t:%FT%T},FM-15,1009.1,20,{v},"), "NOAA LCD", "m/s"),
    "LCD 2 in mph": (text(LCD, lambda t, v: f"USW00099999,{t:%FT%T},FM-15,29.9,,{v / MPH:.3f},"), "NOAA LCD", "mph"),
    "GHCNh": (
        text(
            "STATION|DATE|wind_direction|wind_speed|wind_speed_Quality_Code|wind_speed_Report_Type|wind_gust\n",
            lambda t, v: f"USW1|{t:%FT%T}|330|{v}|5|FM15|18\nUSW1|{t:%FT%T}|330|44|7|FM15|",
        ),
        "NOAA GHCNh",
        "m/s",
    ),
    "NDBC 1991": (text("YY MM DD hh WD WSPD GST\n", lambda t, v: f"{t:%y %m %d %H} 061 {v:04.1f} 99"), "NDBC", "m/s"),
    "NDBC continuous": (
        text("YYYY MM DD hh mm DIR SPD GDR GSP GMN\n", lambda t, v: f"{t:%Y %m %d %H %M} 999 {v} 999 99.0 99"),
        "NDBC",
        "m/s",
    ),
    "Meteostat daily": (text("", lambda t, v: f"{t:%F},10,5,15,0,,200,{3.6 * v:.1f},,,", DAYS), "Meteostat", "km/h"),
    "Meteostat with sources": (
        text("year,month,day,hour,wspd,wspd_source\n", lambda t, v: f"{t:%Y,%m,%d,%H},{3.6 * v:.1f},metar"),
        "Meteostat",
        "km/h",
    ),
    "EPW": (text("LOCATION,Nowhere,-\nCOMMENTS 1,wind speed, date\nDATA PERIODS,1,1,Data\n", epw), "EPW", "m/s"),
    "TMY3": (
        text(
            '1,"NOWHERE",NC\nDate (MM/DD/YYYY),Time (HH:MM),Wspd (m/s),Wspd source,Wspd uncert (code)\n',
            lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1:02}:00,{v},A,7",
        ),
        "TMY3",
        "m/s",
    ),
    "TMY2": (
        text(" 1 NOWHERE\n", lambda t, v: f" 85{t:%m%d}{t.hour + 1:02}{'0' * 12}?{'0' * 73}{10 * v:03}A7"),
        "TMY2",
        "m/s",
    ),
    "PVGIS": (
        text(
            "Elevation (m): 250\nmonth,year\n3,2021\ntime(UTC),T2m,WS10m,WD10m\n",
            lambda t, v: f"{t:%Y%m%d:%H%M},2,{v},9",
        )
        + "\nT2m: 2-m air temperature (degree Celsius)\nWS10m: 10-m total wind speed (m/s)\n\nPVGIS, 2001-2025",
        "PVGIS",
        "m/s",
    ),
    "PVGIS JSON": (
        json.dumps(
            {
                "outputs": {
                    "hourly": [
                        {"time": f"{t:%Y%m%d:%H%M}", "T2m": 1, "WS10m": v} for t, v in zip(TIMES, SPEEDS, strict=True)
                    ]
                }
            }
        ),
        "PVGIS",
        "m/s",
    ),
    "KNMI hourly": (
        text(
            "FH = Hourly mean wind speed (in 0.1 m/s), by date\n\n# STN,YYYYMMDD,   HH,   FH,   FF,   FX\n\n",
            lambda t, v: f"  260,{t:%Y%m%d},{t.hour + 1:5},{10 * v:5},   70,  200",
        ),
        "KNMI",
        "m/s",
    ),
    "KNMI daily": (
        text("# STN,YYYYMMDD,FHVEC,   FG,  FHX\n", lambda t, v: f"  260,{t:%Y%m%d},    1,{10 * v:5},  200", DAYS),
        "KNMI",
        "m/s",
    ),
    "DWD": (DWD, "DWD", "m/s"),
    "DWD zip": (zipped({"Metadaten_Geraete.txt": b"Von_Datum;Wind\n", "produkt_ff_stunde.txt": DWD}), "DWD", "m/s"),
    "rp5 workbook": (
        gzip.compress(
            old_workbook(
                [["# Somewhere"], ["Local time", "T", "P0", "DD", "Ff", "ff10"]]
                + [[f"{t:%d.%m.%Y %H:%M}", 1.5, 747.4, "Calm", v, 20] for t, v in zip(TIMES, SPEEDS, strict=True)]
            )
        ),
        "rp5",
        "m/s",
    ),
    **{
        f"Open-Meteo in {unit}": (
            text(
                f"{OPEN_METEO}time,wind_speed_10m ({{0}}),wind_gusts_10m ({{0}})\n".format(unit),
                lambda t, v, size=size: f"{t:%FT%R},{v / size:.3f},50",
            )
            + f"\ntime,wind_speed_10m_max ({unit})\n2021-03-01,30\n2021-03-02,30\n",
            "table",
            name,
        )
        for unit, name, size in [
            ("mp/h", "mph", MPH),
            ("kn", "knots", KNOT),
            ("km/h", "km/h", 1 / 3.6),
            ("m/s", "m/s", 1),
        ]
    },
    "Iowa Mesonet": (text("station,valid,sknt\n", lambda t, v: f"DSM,{t},{v / KNOT:.3f}"), "Iowa Mesonet", "knots"),
    "tenths": (text("time,wind (0.1 m/s)\n", lambda t, v: f"{t},{10 * v}"), "table", "0.1 m/s"),
    "a logger": (
        text('"TOA5","a","Wind"\n"TIMESTAMP","WS_Avg"\n"TS","meters/second"\n"","Avg"\n', lambda t, v: f'"{t}",{v}'),
        "table",
        "m/s",
    ),
    "a legend, and names in Portuguese": (
        text(
            "Velocidade do vento: média em km/h\nData;Hora;Velocidade do vento\n",
            lambda t, v: f"{t:%Y/%m/%d;%H%M} UTC;{3.6 * v:.1f}",
        ),
        "table",
        "km/h",
    ),
}


def mean_of(archive):
    return sum(speed * seconds for speed, seconds in archive.durations) / YEAR_S


def warnings_of(speeds, times=YEAR):
    return " ".join(read(plain(times=times, speeds=speeds)).facts["warnings"])


@pytest.mark.parametrize("name", FILES)
def test_every_service_gives_the_same_wind(name):
    content, layout, units = FILES[name]
    archive = read(content)
    assert np.array(archive.durations) == approx(np.transpose([range(12), np.bincount(SPEEDS) / len(SPEEDS) * YEAR_S]))
    assert [archive.facts[fact] for fact in ("layout", "units", "coverage")] == [layout, units, 1]
    assert ("daily means" in " ".join(archive.facts["warnings"])) == ("daily" in name or name == "GSOD")


def test_the_fixed_width_marks_of_noaa():
    marked = [isd(TIMES[0], 30), isd(TIMES[1], 500, quality=3), isd(TIMES[2], 9999, "C", 9), isd(TIMES[3], 0, "C")]
    archive = read("\n".join(marked))
    assert [speed for speed, _ in archive.durations] == [0, 3]
    assert "1 reports of calm give no speed" in archive.facts["warnings"][-1]


def test_a_speed_without_a_date_is_not_dropped_in_silence():
    assert "line 338 has no date" in read(plain() + "Total,1800\n").facts["warnings"][0]


def test_a_typical_year_is_one_year():
    years = [2004, 1998, 2011, 1997, 2003, 2003, 1990, 2015, 2001, 1999, 2007, 1995]
    facts = read(plain(times=[time.replace(year=years[time.month - 1]) for time in YEAR], speeds=WEIBULL)).facts
    assert (facts["coverage"], facts["covered_days"], len(facts["warnings"])) == (1, 365, 1)
    assert "typical year" in facts["warnings"][0]


def test_an_assumed_unit_is_shown_and_can_be_overruled():
    content = text("time,temp,wdir,wspd,wpgt\n", lambda t, v: f"{t},10,200,{v},", YEAR, WEIBULL)
    assumed, given = read(content), read(content, units="m/s")
    assert (assumed.facts["units_source"], given.facts["units_source"]) == ("assumed", "given")
    assert "km/h is assumed" in assumed.facts["warnings"][0]
    assert (3.6 * mean_of(assumed), mean_of(given)) == approx([np.mean(WEIBULL)] * 2, rel=1e-3)


@pytest.mark.parametrize(
    "content",
    [
        text("STN,YYYYMMDD,FG\n", lambda t, v: f"260,{t:%Y%m%d},{v + 0.5}", DAYS),
        plain().replace("(m/s)", "(m/s x 10)"),
        plain().replace("(m/s)", "(Beaufort)"),
        plain().replace("Wind speed (m/s)", "Spd 80m S"),
    ],
    ids=["KNMI converted", "multiplied", "Beaufort", "a boom"],
)
def test_a_unit_in_doubt_is_asked_for(content):
    with pytest.raises(RecordError, match="give units"):
        read(content)


def several(name, labels, order, shift=0):
    """The first has the wind of the year, and each other a third of the one before."""
    rows = [
        (time + timedelta(minutes=shift * at), label, round(speed / 3**at, 2))
        for at, label in enumerate(labels)
        for time, speed in zip(YEAR, WEIBULL, strict=True)
    ]
    rows = {"blocks": rows, "by time": sorted(rows), "shuffled": random.Random(0).sample(rows, len(rows))}[order]
    lines = (f"{time},{at % 37},{label},{speed}\n" for at, (time, label, speed) in enumerate(rows))
    return f"time,temp,{name},wind speed (m/s)\n" + "".join(lines)


@pytest.mark.parametrize("order", ["blocks", "by time", "shuffled"])
@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("station_id", "AB"),
        ("Ort", ["Kiel", "Bonn", "Ulm"]),
        ("source", "xy"),
        ("k", [1, 2, 3]),
        ("Messhöhe", [10, 80]),
    ],
)
def test_several_stations_are_noticed_whatever_their_column_is_called(name, labels, order):
    content = several(name, labels, order)
    with pytest.raises(RecordError, match=f"holds {len(labels)} stations.* in its column '{name}'.*with station"):
        read(content)
    chosen = read(content, station=str(labels[0]))
    assert (mean_of(chosen), chosen.facts["station"]) == (approx(np.mean(WEIBULL)), str(labels[0]))
    with pytest.raises(RecordError, match="has no station 'Z'"):
        read(content, station="Z")


@pytest.mark.parametrize(("name", "order"), [("k", "blocks"), ("site", "by time"), ("height", "by time")])
def test_stations_that_report_at_other_minutes(name, order):
    with pytest.raises(RecordError, match="holds 2"):
        read(several(name, [10, 80], order, shift=20))


def test_a_station_and_a_height_are_chosen_together():
    content = several("site,height", ["A,80.0", "A,10.0", "B,80.0", "B,10.0"], "by time")
    with pytest.raises(RecordError, match=r"2 heights.*with height"):
        read(content, station="a")
    assert mean_of(read(content, station="a", height="80 m")) == approx(np.mean(WEIBULL))


def test_two_series_with_nothing_to_tell_them_apart():
    with pytest.raises(RecordError, match="same times again"):
        read(several("k", "AA", "blocks"))
    assert "several speeds at one time" in read(several("k", "AA", "by time")).facts["warnings"][0]


def test_one_stations_reports_are_not_taken_for_several():
    by_day = text("date,Std,wind (m/s)\n", lambda t, v: f"{t:%F},{t.hour},{v}", YEAR, WEIBULL)
    by_direction = "time,sector,wind (m/s)\n" + "".join(
        f"{t},{sector},{v}\n"
        for sector in range(4)
        for t, v in zip(YEAR, WEIBULL, strict=True)
        if int(10 * v) % 4 == sector
    )
    overlapping = plain(times=YEAR[:900] + YEAR[600:], speeds=WEIBULL[:900] + WEIBULL[600:])
    assert [mean_of(read(each)) for each in (by_day, by_direction, overlapping)] == approx([np.mean(WEIBULL)] * 3)
    moved = text("site,time,wind (m/s)\n", lambda t, v: f"{'AB'[t.month > 6]},{t},{v}", YEAR, WEIBULL)
    assert "pools 2 stations" in read(moved).facts["warnings"][0]


def test_a_column_is_chosen_by_its_number_where_names_repeat():
    content = text("time,wind (m/s),wind (m/s)\n", lambda t, v: f"{t},1,{v}")
    with pytest.raises(RecordError, match="by its number, 2 or 3"):
        read(content, column="wind (m/s)")
    assert mean_of(read(content, column="3")) == approx(np.mean(SPEEDS))


def test_a_name_that_is_merged_over_several_columns():
    def under(names):
        return text(f"time,Wind speed (m/s),,,Temp\n,{names}\n", lambda t, v: f"{t},0,{v},30,5")

    assert mean_of(read(under("Min,Avg,Max"))) == approx(np.mean(SPEEDS))
    with pytest.raises(RecordError, match=r"several columns.*40 m"):
        read(under("10 m,40 m,60 m"))


@pytest.mark.parametrize("other", ["Wind speed st. dev.", "Vertical wind speed", "Windgeschwindigkeit Spitze"])
def test_a_column_that_is_no_mean_gives_way_to_the_one_that_is(other):
    assert read(text(f"time,{other} (m/s),Mean (m/s)\n", lambda t, v: f"{t},1,{v}")).facts["column"] == "Mean (m/s)"


def test_what_may_be_another_anemometer_gets_a_warning():
    beside = read(text("time,Wind speed 10m (m/s),80m (m/s)\n", lambda t, v: f"{t},{v},9"))
    assert "and not '80m (m/s)'" in beside.facts["warnings"][-1]
    in_turn = several("Wo", ["roof", "yard"], "by time", shift=1)
    assert "takes turns" in read(in_turn).facts["warnings"][0]
    assert mean_of(read(in_turn, station="roof")) == approx(np.mean(WEIBULL))


def test_a_column_of_units_states_them():
    content = text("time,wind,unit\n", lambda t, v: f"{t},{v},m/s")
    assert read(content).facts["units_source"] == "stated"
    with pytest.raises(RecordError, match="mixes knots and m/s"):
        read(content.replace("m/s", "kt", 9))


def test_gusts_are_not_taken_for_means():
    content = text("time,wind_speed_10m_max (km/h)\n", lambda t, v: f"{t},{v}")
    with pytest.raises(RecordError, match="is no mean"):
        read(content)
    assert "not named as a mean" in read(content, column="2").facts["warnings"][-1]


def test_a_dead_or_stuck_anemometer_and_a_spike_each_get_a_warning():
    assert not warnings_of(WEIBULL)
    assert "stays calm for 274 days from 2021-04-02" in warnings_of(WEIBULL[:365] + [0] * 1095)
    assert "stays at 3.3 m/s for 10 days" in warnings_of(WEIBULL[:500] + [3.3] * 40 + WEIBULL[540:])
    for spike in ([75], [32], [40, 41, 40]):
        assert "2021-01-26 looks like a spike" in warnings_of(WEIBULL[:100] + spike + WEIBULL[100 + len(spike) :])
    assert not warnings_of([*WEIBULL[:100], 12, 18, 23, 17, 11, *WEIBULL[105:]])


@settings(max_examples=500)
@given(
    name=st.sampled_from(
        [name for name, (content, *_) in FILES.items() if isinstance(content, str)] + ["rp5", "parts"]
    ),
    edits=st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 40),
            st.sampled_from(["", "\n", "0", "-", "9" * 40, ",", ";", '"', "#", " ", "²", "٣", "0000", "\n\n,\n"]),
        ),
        max_size=4,
    ),
    options=st.sampled_from([{}, {"units": "m/s"}, {"column": "2"}, {"station": "260"}]),
)
def test_a_spoilt_archive_raises_only_our_own_errors(name, edits, options):
    content = FILES[name][0] if name in FILES else LAYOUTS[name]
    content = (content if isinstance(content, str) else content.decode("cp1251"))[:3000]
    for place, length, new in edits:
        at = int(place**2 * len(content))
        content = content[:at] + new + content[at + length :]
    try:
        archive = read(content, **options)
    except RecordError as error:
        assert str(error)
    else:
        assert ArchiveFacts(**archive.facts).observations > 1
        assert sum(seconds for _, seconds in archive.durations) == approx(YEAR_S)


@needs_shared
def test_the_public_files():
    folder = SHARED / "faults" / "real"
    rows = [
        row for row in csv.DictReader((folder / "manifest.csv").read_text("utf-8").splitlines()) if row["wind_count"]
    ]
    assert len(rows) >= 12
    for row in rows:
        archive = read((folder / row["file"]).read_bytes())
        assert archive.facts["observations"] == int(row["wind_count"]), row["file"]
        assert archive.durations[-1][0] == approx(float(row["wind_max_m_s"]), abs=0.006), row["file"]
        # The manifest's is a plain mean, in which that station's many special reports of bad weather count in full.
        routine_reports = {"LCD_USW00014939_2020.csv": 4.037}
        assert mean_of(archive) == approx(routine_reports.get(row["file"], float(row["wind_mean_m_s"])), rel=0.01)
