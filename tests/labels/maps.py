"""Random labels and class maps, with and without absent pixels."""

import numpy as np
from hypothesis import strategies as st
from scipy import ndimage

SIDES = {1: 30, 2: 14, 3: 6}


@st.composite
def maps(draw, ndims=(1, 2, 3), dtypes=("i4", "u1", "u2", "i8", "u8", "?")):
    """Patches of up to five values, from noise to a few large ones, as a view with gaps."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    ndim = draw(st.sampled_from(ndims))
    shape = rng.integers(1, SIDES[ndim] + 1, ndim)
    values = rng.choice([0, 0, 1, 2, 7, 200, 64], rng.integers(2, 7))
    fields = rng.random((len(values), *shape))
    fields = ndimage.gaussian_filter(fields, (0, *[rng.choice([0, 0.7, 1.5])] * ndim), mode="wrap")
    labels = values[fields.argmax(axis=0)].astype(draw(st.sampled_from(dtypes)))
    return np.pad(labels, 1)[(slice(1, -1),) * ndim] if rng.random() < 0.3 else labels


@st.composite
def maps_with_gaps(draw, **kinds):
    """A map, and its valid pixels or None."""
    labels = draw(maps(**kinds))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    return labels, rng.random(labels.shape) < 0.8 if rng.random() < 0.5 else None


def spacings(ndim):
    return st.none() | st.tuples(*[st.sampled_from([0.25, 1.0, 1.5, 3.0])] * ndim)


def present(labels, valid):
    return np.ones(labels.shape, bool) if valid is None else valid


def blobs(shape, seed=0, sigma=3):
    """A mask large enough for several threads."""
    return ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), sigma) > 0
