"""Small frames, and solving one case of them in this process."""

import numpy as np
import pandas as pd

from dynamics.analyses.shared.definition import Subject
from tests.samples import CLAY, FIXED
from workers.jobs.validation import parse_job

E, G_STEEL, AREA, IY, IZ, J = 2e8, 8e7, 0.01, 2e-4, 5e-5, 3e-5
ELASTIC = {
    **{"type": "elastic", "modulus": E, "shear_modulus": G_STEEL, "area": AREA},
    **{"inertia_y": IY, "inertia_z": IZ, "torsion_constant": J},
}
MATERIALS = {
    "concrete": {"type": "concrete", "strength": 24000, "residual_strength": 12000, "ultimate_strain": 0.012},
    "rebar": {"type": "steel", "yield_strength": 400000, "modulus": 2e8},
    "steel": {"type": "steel", "yield_strength": 275000, "modulus": 2.1e8, "law": "bilinear", "hardening": 0},
    "spruce": {"type": "timber", "modulus": 1.1e7, "density": 0.45},
}
ALL = ["ux", "uy", "uz", "rx", "ry", "rz"]


def reinforced(width, depth, top=3, bottom=3, diameter=0.02, **fields):
    bars = {"material": "rebar", "diameter": diameter, "top": top, "bottom": bottom}
    return {"type": "rectangle", "material": "concrete", "width": width, "depth": depth, "bars": bars, **fields}


def frame(nodes, members, supports, section=ELASTIC, **fields):
    """`members` maps a name of two nodes' letters to its fields, and `supports` a node to what is fixed."""
    return {
        "name": "m",
        "type": "frame",
        "nodes": nodes,
        "materials": MATERIALS,
        "sections": {"s": section, **fields.pop("sections", {})},
        "members": [{"name": name, "nodes": list(name), "section": "s", **own} for name, own in members.items()],
        "supports": [
            {"node": node, "footing" if isinstance(held, str) else "fix": held} for node, held in supports.items()
        ],
        **fields,
    }


def cantilever(tip=(0, 0, 4), member=None, support=ALL, **fields):
    return frame({"A": [0, 0, 0], "B": list(tip)}, {"AB": member or {}}, {"A": support}, **fields)


def pads(kind, length, width=None, groups=("pad",), soil=CLAY, name=None, **footing):
    own = {"length": length, "width": width or length, **footing}
    return {"name": name or kind, "type": kind, "soil": soil, "footings": dict.fromkeys(groups, own)}


def checked(analysis, model=None, foundation=FIXED):
    records = [{"id": "none"}] if analysis["type"] in ("time_history", "ida") else []
    return parse_job(
        {"analysis": analysis, "records": records, "models": [model] if model else [], "foundations": [foundation]}
    )


class Solved:
    """Each table is an attribute, as a data frame."""

    def __init__(self, analysis, model=None, foundation=FIXED, motion=None, detailed=False):
        self.job = job = checked(analysis, model, foundation)
        assert not list(job.analysis.faults(job.models, []))
        solver = job.analysis.prepare(Subject(job.models[0] if model else None, job.foundations[0]))
        outcome = solver.solve(motion, lambda: None, detailed)
        self.status, self.message, self.row = outcome.status, outcome.message, outcome.row
        for name, table in {"cases": {key: [value] for key, value in self.row.items()}, **outcome.details}.items():
            assert table.keys() <= job.analysis.tables[name].keys()
            setattr(self, name, pd.DataFrame(table))

    def node(self, name):
        return self.nodes.set_index("node").loc[name]

    def support(self, name):
        return self.support_forces.set_index("node").loc[name]

    def forces(self, member, position):
        return self.member_forces.set_index(["member", "position"]).loc[member, position]


def static(model, loads, foundation=FIXED, **analysis):
    return Solved({"type": "static", **analysis}, model | {"loads": {"P": loads}}, foundation)


def pushover(model, foundation=FIXED, **analysis):
    return Solved({"type": "pushover", **analysis}, model, foundation)


def history(model, motion, foundation=FIXED, detailed=False, **analysis):
    return Solved({"type": "time_history", "dt": 0.01, **analysis}, model, foundation, motion, detailed)


def periods(model, foundation=FIXED, **analysis):
    return np.array(Solved({"type": "modal", **analysis}, model, foundation).modes["period_s"])


def building(**fields):
    sections = {"column": reinforced(0.4, 0.4, divisions=5), "beam": reinforced(0.3, 0.5, divisions=5)}
    return {
        **{"name": "m", "type": "building", "bays_x": [5, 6], "bays_y": [4, 5], "storeys": [3, 3, 3]},
        **{"materials": MATERIALS, "sections": sections | {"wall": reinforced(0.25, 2.0, divisions=8)}},
        **{"columns": [{"section": "column"}], "beams": [{"section": "beam"}]},
        **{"walls": [{"at": "B2", "section": "wall"}], "floor_loads": {"G": 6, "Q": 2}, "gravity": {"G": 1, "Q": 0.3}},
        **fields,
    }
