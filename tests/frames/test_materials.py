"""The laws, on random histories of strain."""

import numpy as np
import pytest
from pytest import approx

from compiling.decorators import kernel
from dynamics.materials.concrete import concrete
from dynamics.materials.menegotto_pinto import menegotto_pinto
from dynamics.materials.peak_oriented import peak_oriented
from dynamics.materials.powers import exp2, log2
from tests.needs import opensees


def wandering(seed, size, legs=25):
    turns = np.random.RandomState(seed).normal(size=legs) * size * np.linspace(0.1, 1, legs)
    return np.interp(np.linspace(0, legs, 30 * legs + 1), np.arange(legs + 1), [0, *turns])[1:]


def in_opensees(strains, *material):
    ops = opensees()
    ops.wipe()
    ops.uniaxialMaterial(material[0], 1, *material[1:])
    ops.testUniaxialMaterial(1)
    return [(ops.setStrain(strain), ops.getStress())[1] for strain in strains]


@kernel
def steel_stresses(strains, stresses):
    past = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for index in range(strains.size):
        stresses[index], _, past = menegotto_pinto(strains[index], past, 2e8, 0.01, 0.002)


@kernel
def powers(values, logarithms, restored):
    for index in range(values.size):
        logarithms[index] = log2(values[index])
        restored[index] = exp2(logarithms[index])


def peak_oriented_forces(deformations, backbone):
    last, force, memory, forces = 0.0, 0.0, {1: (0.0, 0.0), -1: (0.0, 0.0)}, []
    for deformation in deformations:
        sign = 1 if deformation >= last else -1
        force, _, *memory[sign] = peak_oriented.py_func(
            sign * deformation, sign * last, sign * force, *memory[sign], backbone
        )
        last, force = deformation, sign * force
        forces.append(force)
    return np.array(forces)


@pytest.mark.parametrize("seed", range(5))
def test_concrete_is_concrete01(seed):
    strains, crushed, stresses = wandering(seed, 0.004), 0.0, []
    for strain in strains:
        stress, _, crushed = concrete.py_func(strain, crushed, 24000, 0.002, 5000, 0.006)
        stresses.append(stress)
    assert stresses == approx(in_opensees(strains, "Concrete01", -24000, -0.002, -5000, -0.006), abs=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_steel_is_steel02(seed):
    strains = wandering(seed, 0.01)
    stresses = np.zeros(strains.size)
    steel_stresses(strains, stresses)
    assert stresses == approx(in_opensees(strains, "Steel02", 4e5, 2e8, 0.01, 20, 0.925, 0.15), abs=1e-3)


def test_the_vector_powers_are_the_librarys():
    values = 10 ** np.random.RandomState(0).uniform(-250, 250, 5000)
    logarithms, restored = np.zeros((2, values.size))
    powers(values, logarithms, restored)
    assert logarithms == approx(np.log2(values), abs=1e-12)
    assert restored / values == approx(1, abs=1e-12)


@pytest.fixture
def in_python(monkeypatch):
    from dynamics.materials import peak_oriented as law

    monkeypatch.setattr(law, "_envelope", law._envelope.py_func)


def test_peak_oriented_reloads_towards_its_furthest_point(in_python):
    forces = peak_oriented_forces([3, 2, 0.5, -1, 0, 1.5, 3, 4], (1.0, 1.0, 0.0, np.inf, 0.0, 0.0))
    assert forces == approx([1, 0, -0.5, -1, 0, 0.5, 1, 1])


@pytest.mark.parametrize("seed", range(5))
def test_peak_oriented_stays_elastic_through_any_number_of_small_cycles(in_python, seed):
    deformations = 2.3e-4 * np.random.RandomState(seed).uniform(0.6, 0.99, 3000)
    forces = peak_oriented_forces(deformations, (663272.6, 152.6, 0.007, 0.0045, 0.001, 61.0))
    assert forces == approx(663272.6 * deformations)
