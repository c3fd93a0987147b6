"""What the analyses that take `checks` add to their demands and pictures."""

from dynamics.analyses.shared.definition import Demand
from dynamics.analyses.shared.pictures import Layer, Picture
from dynamics.checks.tables import CASES, CHECKS, EVERY_CODE

COLUMNS = CASES
TABLES = {"checks": CHECKS}
DEMANDS = {"utilisation": Demand("Worst utilisation"), "structure_mass_t": Demand("Structure's mass, t")}
PICTURES = (
    *(
        Picture(
            title,
            "Model",
            label,
            [Layer("alternatives", "model", column, where={"code": EVERY_CODE})],
            bars=True,
            every_model=True,
            limit=limit,
        )
        for title, label, column, limit in (
            ("Worst utilisation", "Demand over capacity", "utilisation", 1.0),
            ("Mass of the structure", "Mass, t", "structure_mass_t", None),
        )
    ),
    Picture(
        "Worst utilisation by code",
        "Code",
        "Demand over capacity",
        [Layer("alternatives", "code", "utilisation")],
        bars=True,
        limit=1.0,
    ),
)
