"""The wheel's matter and rates, against closed forms."""

from typing import Any

import astropy.units
import numpy as np
import nurad
import pytest
import unyt

PER_BARYON = (1 * unyt.MeV / unyt.amu).to_value("erg/g")


def test_an_ideal_gas_broadcasts_and_converts_its_arguments() -> None:
    gas = nurad.Matter("sod", {"eos.gamma": 1.4, "eos.mean_molecular_weight": 2})
    density, temperature = np.array([[1.0], [3.0]]), np.array([1e-4, 2e-4, 5e-4])
    state = gas(density, temperature)
    pressure = density * temperature * PER_BARYON / 2
    assert state["pressure"].to_value("Pa") == pytest.approx(pressure / 10, rel=1e-6)
    assert state["sound_speed"].to_value("cm/s") == pytest.approx(np.sqrt(1.4 * pressure / density), rel=1e-6)
    assert "entropy" not in state
    for units in (unyt, astropy.units):
        converted = gas(1e3 * density * units.kg / units.m**3, 1.160452e10 * temperature * units.K)
        assert converted["pressure"].d == pytest.approx(pressure, rel=1e-5)
    assert gas([], 1.0)["pressure"].shape == (0,) and gas(1, 1)["pressure"].shape == ()


def test_hot_thin_matter_is_free_nucleons_in_pairs_and_light() -> None:
    state = nurad.Matter(set={"eos.interaction": "sfho"})(1e6, 20.0, 0.3)
    light = (
        np.pi**2 / 45 * (20 * unyt.MeV) ** 4 / (unyt.physical_constants.hbar * unyt.physical_constants.c) ** 3
    )
    assert float((state["pressure"] / light).to("dimensionless")) == pytest.approx(11 / 4, rel=1e-3)
    assert [float(state[kind]) for kind in ("neutrons", "protons")] == pytest.approx([0.7, 0.3], abs=1e-4)


def test_neutrons_absorb_with_their_cross_section() -> None:
    rates = nurad.Rates(set={"opacity.weak_magnetism": False})
    density = np.array([1e9, 2e9])
    absorption = rates(density, 4.0, 0.2)["absorption"]
    assert absorption.shape == (2, 3, 18) and rates.species == ["nue", "anue", "nux"]
    # Bruenn's cross section, where no electron blocks: σ₀ (1 + 3g²) (e + Q)²/4m². The quarks' mixing takes off 5%.
    high = rates.energies > 60 * unyt.MeV
    section = 0.95 * 1.761e-44 * (1 + 3 * 1.27**2) / 4 * ((rates.energies[high].d + 1.293) / 0.511) ** 2
    expected = np.outer(0.8 * density / 1.6605e-24, section)
    assert absorption[:, 0, high].to_value("1/cm") == pytest.approx(expected, rel=0.03)
    assert not absorption[:, 2].any()


def test_a_state_or_a_problem_without_an_answer_is_refused() -> None:
    matter = nurad.Matter()
    cases: list[tuple[tuple[Any, ...], str]] = [
        ((1e17, 1, 0.3), "density = 1e\\+17"),
        ((1e10, [1, 8e9], 0.3), "temperature = 8e\\+09"),
        ((1e10, 1, np.nan), "ye = nan"),
        (([1e9, 1e10], [1, 2, 3], 0.3), "shape"),
        ((1 * unyt.km, 1, 0.3), "density must be"),
    ]
    for state, words in cases:
        with pytest.raises(nurad.InputError, match=words):
            matter(*state)
    for problem in ("sod", "marshak"):
        with pytest.raises(nurad.InputError, match="has rates"):
            nurad.Rates(problem)
