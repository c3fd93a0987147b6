"""The table `bearing`: each footing's contact pressure and safety factor under each combination."""

from collections.abc import Mapping

import numpy as np

from dynamics.analyses.definition import Demand
from dynamics.analyses.readout import Table, cleaned, largest
from dynamics.arrays import Floats
from dynamics.concerns import Concern
from dynamics.foundations.bearing import FootingLoad, bearing
from dynamics.models.idealisation import Idealisation
from dynamics.results import Cell, by_column
from dynamics.schema import Spec

COLUMNS = {
    "combination": "Its name",
    "node": "That stands on the footing",
    "length_m": "Along x",
    "width_m": "Along y",
    "vertical_kN": "With the footing and its cover",
    "shear_x_kN": "Without its sign, as are the next three",
    "shear_y_kN": "Along y",
    "moment_x_kNm": "About x",
    "moment_y_kNm": "About y",
    "least_pressure_kPa": "N/A − M/W; negative where an edge would lift",
    "peak_pressure_kPa": "N/A + M/W",
    "capacity_kN": "N_u, on the effective area; empty if the soil has no strength given",
    "safety_factor": "N_u over N",
    "note": "What to bear in mind",
}
CASES = {
    "peak_pressure_kPa": "Largest over the footings and combinations",
    "least_safety_factor": "In bearing, over the footings and combinations",
}
DEMANDS = {"peak_pressure_kPa": Demand("Contact pressure, kPa"), "least_safety_factor": Demand("Bearing safety factor")}


def _with_swings(gravity: Floats, swings: Mapping[str, Floats]) -> dict[str, Floats]:
    """Reactions under gravity, and with each earthquake's pressing and lifting, shears and moments at their worst."""
    vertical, combined = np.arange(gravity.size) % 6 == 2, {"gravity": gravity}
    for name, swing in swings.items():
        for sign, word in ((1, "pressing"), (-1, "lifting")):
            combined[f"gravity + {name}, {word}"] = np.where(
                vertical, gravity + sign * abs(swing), abs(gravity) + abs(swing)
            )
    return combined


def under(frame: Idealisation, reactions: Mapping[str, Floats]) -> Table:
    """`reactions` has, for each combination, six numbers for each of the model's supports."""
    rows = []
    for combination, values in reactions.items():
        by_node = dict(zip(frame.reactions, np.reshape(cleaned(values), (-1, 6)), strict=True))
        for support in frame.supports:
            forces, footing = by_node[support.name], support.footing
            sideways = np.abs(forces[[0, 1, 3, 4]]).tolist()
            found = bearing(footing, FootingLoad(float(forces[2]), *sideways))
            lifts = "an edge lifts, so the true peak pressure is higher" if found.pressures[0] < 0 else None
            shown = [value if support.roll or at in (0, 3) else None for at, value in enumerate(sideways)]
            cells = combination, support.name, footing.length, footing.width, found.weight, *shown, *found.pressures
            rows.append(
                dict(zip(COLUMNS, (*cells, found.capacity, found.safety_factor, found.failure or lifts), strict=True))
            )
    return by_column(rows)


class FootingDesign(Spec):
    """The fields of a response spectrum that bear on its footings."""

    def footings_under(
        self, frame: Idealisation, gravity: Floats, swings: Mapping[str, Floats], behaviour_factor: float
    ) -> tuple[Table, list[Concern]]:
        """`swings` are the reactions under each earthquake, from forces already divided by the behaviour factor."""
        table = under(frame, _with_swings(gravity, swings))
        return table, concerns(table)


def worst(table: Table) -> dict[str, Cell]:
    factors = [factor for factor in table.get("safety_factor", []) if isinstance(factor, float)]
    return {
        "peak_pressure_kPa": largest(table.get("peak_pressure_kPa", [])),
        "least_safety_factor": min(factors, default=None),
    }


def concerns(table: Table) -> list[Concern]:
    """Where the least safety factor is, if it is under 1."""
    factors = table.get("safety_factor", [])
    failing = [(factor, row) for row, factor in enumerate(factors) if isinstance(factor, float) and factor < 1]
    if not failing:
        return []
    factor, row = min(failing)
    others = len({table["node"][each] for _, each in failing}) - 1
    why = f"its safety factor is {factor:.3g}" if factor else table["note"][row]
    where = f"the footing under {table['node'][row]} fails in bearing under {table['combination'][row]} ({why})"
    text = where + f", and {others} more" * bool(others) + ": see the table bearing"
    return [Concern("failed check", "bearing", text, 1 / max(factor, 1e-3))]
