"""Small records and jobs, made here so that no test depends on outside data."""

import io
import zipfile

import yaml

from records.artificial import artificial_motion

CLAY = {"shear_modulus": 60000, "poisson": 0.3, "undrained_strength": 150}
FIXED = {"name": "fixed", "type": "fixed"}


def footing_case(name, kind, length, width=None, soil=CLAY, **footing):
    base = {"length": length, "width": width or length, "mass": 60, "rotary_inertia": 200, **footing}
    return {"name": name, "type": kind, "soil": soil, "footings": {"base": base}}


SPRINGS = footing_case("springs", "springs", 7)
ROCKING = footing_case("rocking", "rocking", 5)
TOO_SMALL = footing_case("too small", "rocking", 1)


def block(count=3, name="block", **fields):
    storey = {"height": 3, "mass": 300, "stiffness": 200000, "yield_shear": 2500, "hardening": 0.08}
    return {"name": name, "type": "storeys", "storeys": [dict(storey) for _ in range(count)], **fields}


def job(records, models=None, foundations=(FIXED, SPRINGS, ROCKING), name="test", **analysis):
    return {
        "name": name,
        "analysis": {"type": "time_history", "dt": 0.01, **analysis},
        "records": [{"id": record} if isinstance(record, str) else record for record in records],
        "models": models or [block()],
        "foundations": list(foundations),
    }


def at2(values, dt=0.01, style="west2", quantity="ACCELERATION", units="G", component="90"):
    count = len(values)
    counts = {
        "west2": f"NPTS= {count:6}, DT= {dt:7.4f} SEC,  -5 POLE @  .03000 HZ",
        "labels": f"NPTS= {count:5}, dt= {dt:.5f} SEC".replace(" 0.", " ."),
        "numbers": f"{count}    {dt:.4f}    NPTS, DT",
    }[style]
    header = ["PEER STRONG MOTION DATABASE RECORD", f"Nowhere, 1/1/2000, Station 7, {component}"]
    header += [f"{quantity} TIME SERIES IN UNITS OF {units}", counts]
    rows = ["".join(f"{value:15.7E}" for value in values[start : start + 5]) for start in range(0, count, 5)]
    return ("\n".join(header + rows) + "\n").encode()


def quake(seed, pga_g=0.4, duration=10.0):
    return at2(artificial_motion(seed, pga_g, duration))


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def job_file(folder, records=({"file": "motions/*.AT2"},), **fields):
    (folder / "motions").mkdir(exist_ok=True)
    for seed in (1, 2):
        (folder / "motions" / f"q{seed}.AT2").write_bytes(quake(seed))
    (folder / "job.yaml").write_text(yaml.dump(job(records, **fields)))
    return folder / "job.yaml"


def old_workbook(rows):
    import xlwt

    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for at, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(at, column, value)
    book.save(file)
    return file.getvalue()
