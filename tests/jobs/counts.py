"""Images of photons, whose true values are known."""

import numpy as np

SIDE = 192


def spots(rng, sigma, flux, step=16):
    """Gaussian spots on a grid, each a little off its pixel's centre."""
    grid = np.mgrid[step // 2 : SIDE : step, step // 2 : SIDE : step].reshape(2, -1, 1)
    offsets = np.arange(SIDE) - grid - rng.uniform(-0.5, 0.5, grid.shape)
    rows, columns = np.exp(-(offsets**2) / (2 * sigma**2))
    return rows.T @ columns * flux / (2 * np.pi * sigma**2)


def recorded(counts, dtype, gain, offset):
    """What a camera stores, up to the top of an integer type."""
    values = counts * gain + offset
    return (values if np.dtype(dtype).kind == "f" else values.clip(0, np.iinfo(dtype).max)).astype(
        dtype
    )
