"""Steel by Menegotto and Pinto, without isotropic hardening (OpenSees's Steel02)."""

from compiling.decorators import inlined
from dynamics.materials.powers import exp2, log2

_R0, _CR1, _CR2 = 20.0, 0.925, 0.15
# Strain, stress, direction of loading, strain and stress at the last reversal, and the extreme reversals.
History = tuple[float, float, float, float, float, float, float]
HISTORY_SIZE = 7


@inlined
def menegotto_pinto(
    strain: float, before: History, modulus: float, hardening: float, yield_strain: float
) -> tuple[float, float, History]:
    """Stress, tangent and trial history, from the committed one. A history of zeros is virgin steel."""
    last_strain, last_stress, direction, origin, origin_stress, least, most = before
    turned = (strain - last_strain) * direction < 0.0
    direction = -direction if turned else direction
    direction = (1.0 if strain >= 0.0 else -1.0) if direction == 0.0 else direction
    origin, origin_stress = (last_strain if turned else origin), (last_stress if turned else origin_stress)
    least = origin if origin < least else least
    most = origin if origin > most else most
    # Where the elastic line from the reversal meets the hardening asymptote.
    corner = direction * yield_strain + (origin - origin_stress * (1.0 / modulus)) * (1.0 / (1.0 - hardening))
    reach = most if direction > 0.0 else -least
    excursion = abs(direction * (reach if reach > yield_strain else yield_strain) - corner) * (1.0 / yield_strain)
    sharpness = _R0 * (1.0 - _CR1 * excursion / (_CR2 + excursion))
    travelled = strain - origin
    power = sharpness * log2((abs(travelled) + 1e-30) / (abs(corner - origin) + 1e-30))
    power = -200.0 if power < -200.0 else power
    blend = 1.0 + exp2(power if power < 900.0 else 900.0)
    secant = (1.0 - hardening) * exp2(-log2(blend) / sharpness)
    stress = origin_stress + modulus * travelled * (hardening + secant)
    moved = (strain != 0.0) | (before[2] != 0.0)
    history = strain, stress, direction if moved else 0.0, origin, origin_stress, least, most
    return stress, modulus * (hardening + secant / blend), history
