"""Requests that are small to send and heavy to answer."""

import json
from typing import Any

import numpy as np

from records.artificial import artificial_motion

Document = dict[str, Any]
STOREY = {"height": 3, "mass": 300, "stiffness": 200000, "yield_shear": 2500, "hardening": 0.08}
_TARGET = {"type": "en1998", "spectrum_type": 1, "ground": "B", "ag_g": 0.24}


def record_file(seed: int, samples: int = 1000) -> bytes:
    """In g at 0.01 s, six bytes or so a sample."""
    values = np.resize(artificial_motion(seed, 0.3, duration=10), samples)
    return "".join(f"{value:.3f}\n" for value in values.tolist()).encode()


def storeys(count: int, name: str = "block") -> Document:
    return {"name": name, "type": "storeys", "storeys": [STOREY] * count}


def time_history(records: list[str], *models: Document, **analysis: Any) -> Document:
    return {
        "analysis": {"type": "time_history", "dt": 0.01, **analysis},
        "records": [{"id": record, "name": record} for record in records],
        "models": list(models or [storeys(3)]),
    }


def empty_storeys(models: int = 2000) -> Document:
    return time_history(
        ["none"], *({"name": str(at), "type": "storeys", "storeys": [{}] * 490} for at in range(models))
    )


def windows(record: str, count: int = 150) -> Document:
    entries = [
        {"id": record, "name": f"from {10 * at} s", "processing": {"trim": {"start": 10 * at, "end": 10 * at + 5}}}
        for at in range(count)
    ]
    return time_history([]) | {"records": entries}


def spectra(record: str, records: int = 200, periods: int = 5000) -> Document:
    return {
        "analysis": {"type": "spectra", "periods": np.linspace(0.05, 5, periods).tolist()},
        "records": [{"id": record, "name": str(at), "scale": 1 + at / 1000} for at in range(records)],
    }


def scaled_towers(records: list[str], models: int = 100, foundations: int = 100, height: int = 400) -> Document:
    tall = (
        {**storeys(height, str(at)), "storeys": [STOREY | {"stiffness": 2e8 + at}] * height} for at in range(models)
    )
    soil = {"shear_modulus": 600000, "poisson": 0.3, "undrained_strength": 1500}
    rafts = [
        {"name": str(at), "type": "springs", "soil": soil, "footings": {"base": {"length": 90 + at / 10, "width": 90}}}
        for at in range(foundations)
    ]
    return time_history(records, *tall, scaling={"type": "spectrum", "target": _TARGET}) | {"foundations": rafts}


def aliased_text() -> str:
    return f"name: &long {'x' * 65_000}\nmodels: [{'*long,' * 11_000}]\nanalysis: {json.dumps({'type': 'modal'})}\n"


def large_modal(bays: int = 12, floors: int = 20, modes: int = 300) -> Document:
    """By default of 9,620 members."""
    section = {"type": "rectangle", "material": "C30", "width": 0.6, "depth": 0.6, "elastic": True}
    building = {
        "name": "office",
        "type": "building",
        **{field: [5] * bays for field in ("bays_x", "bays_y")},
        "storeys": [3] * floors,
        "materials": {"C30": {"type": "concrete", "strength": "30 MPa"}},
        "sections": {"square": section},
        **{field: [{"section": "square"}] for field in ("columns", "beams")},
        "floor_loads": {"G": 7},
        "gravity": {"G": 1},
    }
    return {"analysis": {"type": "modal", "modes": modes}, "models": [building]}
