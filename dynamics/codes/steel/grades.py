"""The yield strength of thick steel."""

from dynamics.codes.finding import MPA

# Up to each thickness in m. The first two are those of EN 1993-1-1 Table 3.1, and the rest those of EN 10025.
_THICKNESSES = (0.04, 0.08, 0.1, 0.15, 0.2, 0.25)
_STRENGTHS_MPA = {
    235: (235, 215, 215, 195, 185, 175),
    275: (275, 255, 235, 225, 215, 205),
    355: (355, 335, 315, 295, 285, 275),
    420: (420, 390, 360, 340, 330, 320),
    460: (460, 430, 400, 380, 370, 370),
}


def strength_at(strength: float, thickness: float) -> float:
    """A grade's nominal strength is lowered for the thickness. Any other is taken to allow for it already."""
    row = next((row for grade, row in _STRENGTHS_MPA.items() if abs(strength / MPA - grade) < 1e-6), None)
    if row is None:
        return strength
    return MPA * next((own for most, own in zip(_THICKNESSES, row, strict=True) if thickness <= most + 1e-9), row[-1])
