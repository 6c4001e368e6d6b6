import numpy as np
import pytest
import skimage.morphology

import colormorph as cm
from colormorph.orders import Distance, Lexicographic, Luminance, Marginal
from tests.reference import flat as reference
from tests.reference.flat import assert_same, random_footprint, random_image


def identity(image, *_, **__):
    return image


CASES = [
    (cm.gradient, {}, cm.dilation, cm.erosion),
    (cm.gradient, {"kind": "internal"}, identity, cm.erosion),
    (cm.gradient, {"kind": "external"}, cm.dilation, identity),
    (cm.white_tophat, {}, identity, cm.opening),
    (cm.black_tophat, {}, cm.closing, identity),
]


def distances(a, b, space="rgb", **measure):
    def one(p, q):
        p, q = (
            reference.coordinates([reference.exact(v) for v in c], a.dtype, space) for c in (p, q)
        )
        return max(0, float(reference.squared_distance(p, q, space, **measure))) ** 0.5

    pairs = zip(*(x.reshape(-1, x.shape[-1]).tolist() for x in (a, b)), strict=True)
    return np.reshape([one(p, q) for p, q in pairs], a.shape[:-1])


@pytest.mark.parametrize(("operator", "options", "upper", "lower"), CASES)
@pytest.mark.parametrize(
    ("order", "measure"),
    [
        (Luminance(), {}),
        (Marginal(), {}),
        (Lexicographic("lsh"), {"space": "lsh"}),
        (Distance("red", "lab", "l1"), {"space": "lab", "metric": "l1"}),
        (Distance("red", "lsh", "linf"), {"space": "lsh", "metric": "linf"}),
        (Distance("red", "lsh", weights=(2, 0, 3)), {"space": "lsh", "weights": (2, 0, 3)}),
    ],
    ids=repr,
)
def test_residues_equal_their_definition(operator, options, upper, lower, order, measure, rng):
    image = random_image(rng, (6, 9, 3))
    footprint = random_footprint(rng, 2, side=4)
    a, b = upper(image, footprint, order=order), lower(image, footprint, order=order)
    result = operator(image, footprint, order=order, **options)
    assert result.dtype == np.float32
    np.testing.assert_allclose(result, distances(a, b, **measure), rtol=1e-6, atol=1e-5)
    vector = operator(image, footprint, order=order, residue="vector", **options)
    assert_same(vector, a.astype(np.int16) - b)


def test_space_and_metric_override_the_orders(rng):
    image = rng.random((5, 300, 3))
    result = cm.gradient(image, space="lab", metric="linf")
    expected = cm.color.distance(cm.dilation(image), cm.erosion(image), space="lab", metric="linf")
    assert_same(result, expected)
    assert result.dtype == np.float64


@pytest.mark.parametrize(
    ("dtype", "vector", "grey"),
    [
        ("?", "i1", "?"),
        ("i1", "i2", "u1"),
        ("u2", "i4", "u2"),
        ("i4", "i8", "u4"),
        ("u4", "i8", "u4"),
        ("i8", "f8", "u8"),
        ("u8", "f8", "u8"),
        ("f4", "f4", "f4"),
        ("f8", "f8", "f8"),
    ],
)
def test_residues_cannot_wrap(dtype, vector, grey, rng):
    image = random_image(rng, (7, 9, 2), dtype)
    for picture, residue, expected in [
        (image, "vector", vector),
        (image[..., 0], "distance", grey),
    ]:
        exact = cm.dilation(picture).astype(object) - cm.erosion(picture).astype(object)
        assert_same(cm.gradient(picture, residue=residue), exact.astype(expected))


def test_grey_tophats_equal_scikit_image(rng):
    image, disk = random_image(rng, (20, 30)), cm.footprints.disk(2)
    for name in ("white_tophat", "black_tophat"):
        expected = getattr(skimage.morphology, name)(image, disk, mode="ignore")
        assert_same(getattr(cm, name)(image, disk), expected)
