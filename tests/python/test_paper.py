"""Where nurad misses a figure of Swesty & Myra (2009), their own difference equations miss it too."""

import numpy as np
import nurad
from scipy.fft import dctn, idctn


def test_the_gaussian_pulses_error_is_that_of_the_papers_scheme() -> None:
    zones, diffusion, start, step = 101, 2.99792458e10 / 3e3, 1e-9, 100 / 2.99792458e10 * 2 / 101
    x = (np.arange(zones) - 50) * 2 / zones

    def pulse(age: float) -> np.ndarray:
        return start / age * np.exp(-(x**2 + x[:, None] ** 2) / (4 * diffusion * age))

    # Cosines are the eigenvectors of the five-point operator between walls.
    rates = diffusion * (zones * np.sin(np.pi * np.arange(zones) / (2 * zones))) ** 2
    rates = rates + rates[:, None]
    steps, rest = divmod(3.3e-9, step)
    solved = idctn(dctn(pulse(start)) / (1 + step * rates) ** steps / (1 + rest * rates))
    exact = pulse(start + 3.3e-9)
    assert 0.008 < np.linalg.norm(solved - exact) / np.linalg.norm(exact) < 0.00805
    run = nurad.Simulation("gaussian-2d")
    run.advance(until=3.3e-9)
    ours = np.asarray(run.snapshot()["radiation/classical"])[:, :, 0]
    assert np.linalg.norm(ours - solved) < 1e-4 * np.linalg.norm(exact)
