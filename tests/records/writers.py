"""Files in each agency's layout, written from its description. Each takes channels in cm/s² and a step."""

import numpy as np


def lines(values, form, count):
    return ["".join(map(form.format, values[start : start + count])) for start in range(0, len(values), count)]


def peak(values):
    return values[np.abs(values).argmax()]


def esm(channels, dt, kind="ACCELERATION"):
    (values,) = channels
    header = {
        "EVENT_NAME": "NOWHERE: TEST",
        "MAGNITUDE_W": "",
        "SAMPLING_INTERVAL_S": dt,
        "NDATA": len(values),
        "STREAM": "HNE",
        "UNITS": "cm/s^2",
        "PGA_CM/S^2": f"{peak(values):.6f}",
        "DATA_TYPE": kind,
    }
    return [f"{key}: {value}" for key, value in header.items()] + lines(values, "{:.6f}", 1)


def itaca(channels, dt, kind="Accelaration"):
    values = channels[0] / 100
    header = {
        "Orientation": "WE",
        "Time Increment (s)": dt,
        "Number of Data": len(values),
        "PGA (m/s/s)": f"{abs(peak(values)):.7E}",
    }
    return [
        *(f"{key:30}: {value}" for key, value in header.items()),
        f"{kind} time series in m/s/s",
        *lines(values, "{:14.7E}", 5),
    ]


def knet(channels, dt):
    (values,) = channels
    header = {
        "Origin Time": "2000/01/01 00:00:00",
        "Sampling Freq(Hz)": f"{1 / dt:g}Hz",
        "Duration Time(s)": f"{len(values) * dt:g}",
        "Dir.": "5",
        "Scale Factor": "2000(gal)/8388608",
        "Max. Acc. (gal)": f"{abs(peak(values)):.3f}",
        "Memo.": "",
    }
    counts = (values * 8388608 / 2000).round().astype(int) + 12345
    return [f"{key:18}{value}" for key, value in header.items()] + lines(counts, "{:8d} ", 8)


def csmip(channels, dt):
    out = []
    for number, (values, name) in enumerate(zip(channels, [" 90 Deg", "Up", "360 Deg"], strict=False), 1):
        out += [f"Corrected accelerogram   1-A-1    Chan  {number}: {name}  from", "Uncorrected Accelerogram Data"]
        out += [
            f"Chan  {number}: {name}       Location: Ground",
            f"Peak acceleration = {peak(values):9.3f}  cm/sec/sec",
        ]
        out += lines([0] * 100, "{:5d}", 16)
        for kind, units, block in (
            ("accel", "cm/sec2", values),
            ("veloc", "cm/sec", values / 9),
            ("displ", "cm", values / 99),
        ):
            out += [f"{len(values):6} points of {kind} data equally spaced at {dt:.3f} sec, in {units}. (8f10.4)"]
            out += lines(block, "{:10.4f}", 8)
        out += [f"/&  ----------  End of data for channel  {number}  ----------"]
    return out


def cosmos(channels, dt, quantity=1):
    out = []
    for values, azimuth in zip(channels, [90, 400, 360], strict=False):
        integers, reals = [-999] * 100, [-999.0] * 100
        integers[:3], integers[53], reals[33], reals[61], reals[63] = (
            [2, quantity, 4],
            azimuth,
            0.5,
            1000 * dt,
            peak(values),
        )
        out += ["Corrected acceleration    (Format v01.20 with  3 text lines)", "Sta Chan   1: Sensor (Rcrdr Chan  1)"]
        out += ["Values used when parameter or data value is unknown/unspecified:   -999, -999.00"]
        out += [" 100 Integer-header values follow on  10 lines, Format= (10I8)", *lines(integers, "{:8d}", 10)]
        out += [" 100 Real-header values follow on  20 lines, Format= (5F15.6)", *lines(reals, "{:15.6f}", 5)]
        out += ['   1 Comment line(s) follow, each starting with a "|":', "| 12 acceleration pts were fine"]
        out += [f"{len(values):8} acceleration pts, approx    1 secs, units=cm/sec2(04),Format=(8F10.4)"]
        out += [*lines(values, "{:10.4f}", 8), "End-of-data for Chan 1 acceleration"]
    return out


def smc(channels, dt, title="2 CORRECTED ACCELEROGRAM"):
    (values,) = channels
    integers, reals = [-32768] * 48, [1.7e38] * 50
    integers[12], integers[15], integers[16] = 90, 2, len(values)
    reals[1], reals[29], reals[31] = 1 / dt, values.max(), values.min()
    text = [title, *"*" * 4, "station = Nowhere   component= 270", *"*" * 5]
    data = [line.replace("E+0", "E+").replace("E-0", "E-") for line in lines(values, "{:11.4E}", 8)]
    return [*text, *lines(integers, "{:10d}", 8), *lines(reals, "{:15.7E}", 5), "| 1 2 3", "|", *data]


def geonet(channels, dt):
    out = []
    for values, name in zip(channels, ["N28W", "Up", "S62W"], strict=False):
        integers, reals = [0] * 40, [0.0] * 60
        integers[33:36], reals[25] = [len(values)] * 3, dt
        out += ["Corrected accelerogram 1_TEST_20 GNS Science", "Site TEST      42 37 10S", *["text"] * 7]
        out += [f"Number of points {len(values):5}", f"Instrument corrected data at {dt:.3f} sec intervals", "filter"]
        out += [f"Component {name}  Axis", f"Acceleration:  peak {10 * peak(values):8.1f} mm/s/s at 1 sec", "V", "D"]
        out += [*lines(integers, "{:8d}", 10), *lines(reals, "{:8.4f}", 10)]
        out += [line for block in (10 * values, values, values / 10) for line in lines(block, "{:8.1f}", 10)]
    return out


def afad(channels, dt):
    names = ["N-S", "E-W", "U-D"]
    peaks = " ".join(f"({name}) {abs(peak(values)):.6f}" for name, values in zip(names, channels, strict=True))
    out = ["STRONG GROUND MOTION RECORDS OF TURKIYE", "PLACE : DÜZCE", f"NUMBER OF DATA          : {len(channels[0])}"]
    out += [f"SAMPLING INTERVAL (sec) : {dt}", f"RAW PGA VALUES (gal)    : {peaks}", "       ".join(["", *names])]
    return out + lines(np.transpose(channels).ravel(), "{:14.6f}", 3)


def cwb(channels, dt):
    count = len(channels[0])
    out = ["#StationCode: TST", "", f"#RecordLength(sec): {count * dt:g}", f"#SampleRate(Hz): {1 / dt:g}"]
    out += ["#AmplitudeUnit:  gal. DCoffset(corr)"]
    out += [
        f"#AmplitudeMAX. {name}: {each.max():9.3f}~{each.min():9.3f}"
        for name, each in zip("UNE", channels, strict=True)
    ]
    out += ["#DataSequence: Time U(+); N(+); E(+)", "#Data: 4F10.3"]
    return out + lines(np.transpose([np.arange(count) * dt, *channels]).ravel(), "{:10.3f}", 4)


def asa(channels, dt):
    def each(values):
        return "".join(f"/{value}" for value in values)

    names, count = ["V", "N90E", "N00E;+", "N45W", "V;-", "S00E", "N10E"][: len(channels)], len(channels[0])
    listed = {
        "ORIENTACION {} (rumbo;orientacion)": names,
        "VEL. DE MUESTREO, {} (muestras/s)": [f"{1 / dt:g}"] * len(names),
        "INTERVALO DE MUESTREO, {} (s)": [dt] * len(names),
        "NUM. TOTAL DE MUESTRAS, {}": [count] * len(names),
        "ACEL. MAX.(Gal), {}": [f"{peak(values):.2f}" for values in channels],
        "ACEL. MAX., {}, EN LA MUESTRA": [7] * len(names),
    }
    out = ["ARCHIVO ESTANDAR DE ACELERACION:", f"NUMERO DE CANALES : {len(names)}"]
    for label, values in listed.items():
        out += [f"{label.format('C1-C6'):39}: {each(values[:6])}", f"{label.format('C7-C12'):39}: {each(values[6:])}"]
    out += ["UNIDADES DE LOS DATOS : Gal (cm/s/s)", f"FORMATO DATOS (FORTRAN,10 campos/dato) : {len(names)}F10.4"]
    out += ["COMENTARIOS:", "1985", "DATOS DE ACELERACION:", "---------+" * 8, "".join(map("{:>10}".format, names))]
    return out + lines(np.transpose(channels).ravel(), "{:10.4f}", len(names))


def bhrc(channels, dt):
    out = []
    for values, name in zip(channels, ["L1", "V2", "T3"], strict=True):
        reals = [0.02, 0.64, len(values) * dt, 0, 0.1, 0, 1 / dt, *[0] * 31]
        out += ["* VOL1DS FILE:  1/01", "Inst Type = TEST", "", f"COMP {name}", "Nowhere Station"]
        out += [
            f"NO. OF POINTS = {len(values):6}      DURATION = {len(values) * dt:7.3f}",
            "UNITS ARE SECONDS AND G/10",
        ]
        out += ["", *lines([0] * 88, "{:5d}", 14), *(line[:70] for line in lines(reals, "{:13.6E}", 6))]
        out += [*lines(values / 98.0665, "{:13.6E}", 10), "/&"]
    return out
