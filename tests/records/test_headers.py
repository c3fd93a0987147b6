"""What a header states is found however it is spelled, and nothing else is taken for it."""

import numpy as np
import pytest
from pytest import approx

from records.artificial import artificial_motion
from records.units import G, in_m_s2, parse_units
from tests.records.reading import channels, read, refusal
from tests.records.writers import lines

VALUES = (artificial_motion(5, 0.3, 4)[:400] + 1e-5).round(6)


def series(header, each_line=1, values=VALUES):
    return "\n".join([header, *lines(values, "{:12.6f}", each_line)]) + "\n"


def timed(header):
    return header + "\n" + "".join(f"{index / 100:.2f},{value}\n" for index, value in enumerate(VALUES))


STEPS = [
    *("dt = 0.005", "DT=.0050 SEC", "dt: 5 ms", "Δt = 0.005 s", "dt 0.005", "dt;0,005", "# dt=5e-3s", "dt = 1/200"),
    *("Time step (s): 0.005", "TIME_STEP 0.005", "Time increment [ms] = 5", "timestep,0.005", "delta: 0.005"),
    *("Sampling period: 0.005000s", "sample interval ..... 0.005 sec", "Sampling rate: 0.005 s", "dt\n0.005"),
    *("sampling frequency: 200.0 Hz", "SAMPLING RATE= 200Hz", "fs = 200", "Sample rate (Hz): 200", "200 sps"),
    *("Sampling Freq(Hz) 200", "200 samples per second", "sampled at 200 Hz", "sampling_rate: 0.2 kHz"),
    *("400 points at equal spacing of 0.005 sec", "EQUALLY SPACED INTERVALS OF:  0.005  SEC", "at 0.005 s intervals"),
    *("400 0.0050 NPTS, DT", "0.005 400 DT, NPTS", "NPTS, DT: 400, 0.005", "NPTS DT\n400 0.005", "%400 5.0E-03 0 0"),
    *("400\n0.005", "0.005\n400", "400, 0.005", "A title\n  400   0.0050   12", "Points\n400\nStep\n0.005\nValues"),
    *("Frecuencia de muestreo (Hz): 2.0e+02", "INTERVALO DE MUESTREO (SEGUNDOS): 0.005", "Zeitschritt: 0,005 s"),
    *("Шаг по времени: 0.005 с", "时间间隔：0.005秒", "Original sampling rate: 50 Hz\ndt = 0.005", "0.005"),
]


@pytest.mark.parametrize("each_line", [1, 5])
@pytest.mark.parametrize("header", STEPS)
def test_a_step_is_found_and_a_contrary_one_refused(header, each_line):
    record = read(series(header, each_line), units="g")
    assert (record.dt, record.samples) == (0.005, approx(VALUES * G))
    assert "states dt = 0.005 but 0.01 was given" in refusal(series(header, each_line), dt=0.01, units="g")


@pytest.mark.parametrize(
    "header",
    [
        *("Frequency range: 0.1-30.0 Hz", "Filter: low pass 25 Hz", "Natural frequency: 50 Hz", "Step 2 of the test"),
        *("Origin time: 12:30:05", "Duration: 4 s", "Width 0.01", "Recurrence interval: 475", "FS = 1.5"),
        *("Instrument period = 0.039 s", "Analysis time step: 0.001", "Smoothed over 11 points"),
    ],
)
def test_other_figures_are_no_step_or_count(header):
    assert "give dt" in refusal(series(header), units="g")
    assert read(series(header), dt=0.02, units="g").samples.size == 400


def test_a_rounded_step_gives_way_to_its_rate_and_two_steps_are_asked_about():
    assert read(series("dt = 0.0078\nsampling rate: 128 Hz"), units="g").dt == 1 / 128
    both = series("dt = 0.01\nsampling rate: 200 Hz")
    assert "steps of both" in refusal(both, units="g")
    assert "steps of both" in read(both, dt=0.01, units="g").warnings[0]
    assert "its times rise by 0.01" in refusal(timed("Sampling rate: 200 Hz\nt,acc (g)"))


@pytest.mark.parametrize(
    "header",
    [
        *("NPTS={}", "npts: {}", "Number of data points = {}", "NO. OF POINTS:  {}", "N = {}", "{} points", "{}"),
        *("NUMERO DE DATOS: {}", "nsamples {}", "{}\n0.01", "{} 0.01 0", "{} 0.0100 NPTS, DT", "点数：{}"),
    ],
)
def test_a_count_is_held_against_the_samples(header):
    assert read(series(header.format(400)), dt=0.01, units="g").samples == approx(VALUES * G)
    for count in (450, 350):
        assert f"400 samples but its header says {count}" in refusal(series(header.format(count)), dt=0.01, units="g")


def test_a_count_of_steps_warns_and_zeros_that_fill_a_line_are_dropped():
    assert "header says 399" in read(series("Number of data: 399"), dt=0.01, units="g").warnings[0]
    assert read(series("NPTS=400", 7, [*VALUES, *[0] * 6]), dt=0.01, units="g").samples.size == 400


SCALED = {
    G / 10: ["0.1 g", "0.1g", "g/10", "G/10", "1/10 g", "tenths of g", "0.1*g", "10^-1 g"],
    G / 100: ["%g", "% of g", "percent g", "0.01 g", "g/100", "1e-2 g"],
    G / 1000: ["mg", "milli-g", "millig", "milli g", "10^-3 g", "10⁻³ g", "10-3 g", "x10^-3 g", "g x 10^-3", "g/1000"],
    G / 1e6: ["micro-g", "µg", "1e-6 g"],
    1e-3: ["0.1 gal", "0.1 cm/s2", "mm/s^2", "gal/10"],
    1e-5: ["mgal", "milligal"],
    1e-9: ["nm/s2"],
    0.01: ["cm/seg2", "cm/sn²", "см/с2", "CMS/SEC/SEC", "cm s-2", "centimeters per second squared", "cm/(s^2)"],
}


@pytest.mark.parametrize(("size", "unit"), [(size, unit) for size, units in SCALED.items() for unit in units])
def test_a_unit_is_read_with_its_scale(size, unit):
    assert in_m_s2(parse_units(unit)) == approx(size)
    for header in (f"time (s),acc ({unit})", f"Acceleration in {unit}", f"Units: {unit}", f"t,a\ns,{unit}"):
        assert read(timed(header)).samples == approx(VALUES * size, rel=1e-9, abs=0), header
        assert "was given" in refusal(timed(header), units="g")


@pytest.mark.parametrize(
    "header",
    [
        *("t,acc (g x 1000)", "t,acc (g*100)", "t,acc (g) x 10^-3", "t,100*acc (g)", "t,acc (kilo-g)", "t,acc (g-s)"),
        *("t,acc (counts/g)", "t,acc (g/Hz)", "t,acc (cm/s2/981)", "t,acc (9.81 m/s2)", "t,acc (x100 gal)"),
        *("Units: g\nt,acc (counts)", "Units: volts", "Acceleration in g x 100", "Acceleration scaled to 0.1 g"),
        "Units: gal\nAcceleration in g",
    ],
)
def test_a_unit_that_is_not_understood_is_asked_about(header):
    assert "states " in refusal(timed(header)) and "give units" in refusal(timed(header))
    record = read(timed(header), units="mg")
    assert record.samples == approx(VALUES * G / 1000)
    assert "as given" in record.warnings[-1]


@pytest.mark.parametrize(
    ("header", "units"),
    [
        ("cm/s2; dt = 0.01", "cm/s2"),
        ("g; dt=0.01", "g"),
        ("% first column N-S. Acc. in cm/sec^2 and dt=0.01 sec.", "cm/s2"),
        ("UNIT  = gal(cm/s/s)", "cm/s2"),
        ("UNIDADES: m/s^2", "m/s2"),
        ("Acceleration in g (g = 9.81 m/s2)", "g"),
        ("Full scale (g): 2\nTrigger: 1 gal\nValues in m/s2", "m/s2"),
        (f"Acceleration scaled to {np.abs(VALUES).max():.3f} g", "g"),
    ],
)
def test_where_a_unit_may_stand(header, units):
    assert read(timed(header)).units == units


def test_a_header_carried_over_from_an_earlier_stage_is_seen_by_its_peak():
    header = f"UNITS ARE SEC AND G/10\nPEAK ACCELERATION = {np.abs(VALUES).max():.4f} CM/SEC/SEC"
    assert "both 0.1 g and cm/s2" in refusal(timed(header))


def test_a_factor_in_the_header_is_not_applied_but_named():
    record = read(timed("Units: gal\nScale factor: 0.01"))
    assert record.samples == approx(VALUES / 100)
    assert "factor" in record.warnings[-1]


@pytest.mark.parametrize(
    ("text", "page"), [("Единицы: см/с2", "cp1251"), ("单位：cm/s2", "gbk"), ("単位: ガル", "cp932")]
)
def test_a_header_in_an_old_code_page(text, page):
    assert read(timed(text).encode(page)).units == "cm/s2"


THREE = np.array([artificial_motion(seed, 300, 4)[:400] for seed in range(3)]).round(3)


@pytest.mark.parametrize(
    ("header", "form", "names"),
    [
        (
            "SITE CODE= 001どこか,35.1,133.2, 9,7.3\n LAT.= 35.0\n SAMPLING RATE= 100Hz\n UNIT  = gal(cm/s/s)\n"
            "INITIAL TIME = 2000 01 02 03 04 05\n NS,EW,UD",
            "{},{},{}",
            ["NS", "EW", "UD"],
        ),
        (
            "type of record: accelerogram\nsampling frequency: 100.0 Hz\nnpts: 400\nunits: cm/s^2\n---***---\n"
            "     components: E N Z\n---***---\n",
            " {:12.3f} {:12.3f} {:12.3f}",
            ["E", "N", "Z"],
        ),
        ("dt = 0.01 s, values in gal\nH1\t\tH2\t\tUP", "{}\t\t{}\t\t\t{}", ["H1", "H2", "UP"]),
        ("dt=0.01;;;;\nacc 1 (gal);;acc 2 (gal);;acc (vertical) (gal)", "{};;{};;{}", ["1", "2", "vertical"]),
    ],
    ids=["JMA", "Greek", "runs of tabs", "empty columns"],
)
def test_three_channels_with_the_vertical_marked(header, form, names):
    records = channels("\r\n".join([header, *(form.format(*row) for row in THREE.T), ""]).encode("cp932"))
    assert [(each.component, each.dt) for each in records] == [(name, 0.01) for name in names]
    assert [each.vertical for each in records] == [False, False, True]
    assert np.array([each.samples for each in records]) == approx(THREE / 100)


@pytest.mark.parametrize(
    ("header", "vertical"), [("COMP. UD", True), ("Component: 090", False), ("Channel: HNZ", True)]
)
def test_one_channel_is_vertical_if_its_header_says_so(header, vertical):
    assert read(timed(header), units="g").vertical == vertical


def test_a_rotated_peer_file():
    header = (
        "PEER NGA Rotated Accelerogram (v1.1)\nH1 for rotation: NOWHERE 01/02/03, A, 092\n"
        "H2 for rotation: NOWHERE 01/02/03, A, 002\nrotation angle - clockwise 51.0\nSN component, azimuth = 53.0\n"
        "Accelerations in g\n400 0.005000 NPTS, DT"
    )
    record = read(series(header, 5))
    assert (record.format, record.component, record.dt, record.samples) == ("peer", "SN", 0.005, approx(VALUES * G))
    assert "holds velocity" in refusal(series(header.replace("Accelerations in g", "Velocity in cm/s"), 5))


def test_the_velocity_under_a_record_is_left_out_but_another_channel_is_not():
    text = series("dt = 0.01\nacceleration in g", 5) + series("velocity", 5, VALUES * 9)
    assert read(text).samples == approx(VALUES * G)
    assert "state the layout" in refusal(text + series("acceleration", 5))


def three(header, form="{},{},{}"):
    return "\n".join([header, *(form.format(*row, t=at / 100) for at, row in enumerate(THREE.T)), ""])


@pytest.mark.parametrize(
    "header",
    ["t,ax,ay,az", "t,Xacc,Yacc,Zacc", ",NS,EW,UD\nTime,Acc,Acc,Acc", "# columns: time, NS, EW, UD", ",N,E,V\ntime,,,"],
)
def test_other_ways_to_name_the_vertical(header):
    assert [each.vertical for each in channels(three(header, "{t},{},{},{}"), units="gal")] == [False, False, True]


def test_quantities_that_stand_above_the_names():
    record = read(three(",Velocity,Acceleration,Displacement\nTime,NS,NS,NS", "{t},{},{},{}"), units="gal")
    assert record.samples == approx(THREE[1] / 100)


def test_a_vertical_that_cannot_be_placed_gets_a_warning():
    records = channels(three("The last column holds the vertical motion"), dt=0.01, units="gal")
    assert "does not show which" in records[0].warnings[0]


@pytest.mark.parametrize("row", ["dt (s),0.01,0.02,0.005", "Sampling rate;100;50;200", "dt (ms) 10 20 5"])
def test_each_column_of_a_suite_has_its_own_step(row):
    assert [each.dt for each in channels(three(f"{row}\nA,B,C"), units="gal")] == [0.01, 0.02, 0.005]
    assert "steps of both" in refusal(series(row), units="gal")


def test_blocks_under_comments_are_not_joined():
    assert "line 402: '# Component: EW' seems to start" in refusal(series("# NS") + series("# Component: EW"))
    assert "were joined" in read(series("# first") + series("# paper changed"), dt=0.01, units="g").warnings[0]


def test_a_g_that_may_be_the_ground_is_named_and_a_neighbours_unit_is_not_taken():
    assert "means the ground" in read(timed("t,a_g")).warnings[0]
    assert read(timed("t,a_g"), units="m/s2").samples == approx(VALUES)
    assert "give units" in refusal(three("t,A (g),B,C", "{t},{},{},{}"))


@pytest.mark.parametrize("header", ["Accelerogram NS", "Acceleration, g", "0,1", "时间,加速度"])
def test_a_title_does_not_hide_the_times(header):
    assert read(timed(header), units="g").samples == approx(VALUES * G)


def test_a_clock_gives_the_step():
    text = "".join(f"2020-01-01 23:59:{50 + at / 100:06.3f},{value}\n" for at, value in enumerate(VALUES))
    assert read(text, units="g").dt == 0.01


def test_thousands_points_beside_decimal_commas_are_refused():
    rows = (f"{at / 100:.2f};{value:,.0f}\n" for at, value in enumerate(5000 * VALUES))
    assert "may mark thousands" in refusal("".join(rows).translate(str.maketrans(".,", ",.")), units="mm/s2")
