import cv2
import numpy as np
import pytest
import skimage.morphology
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import colormorph as cm
from colormorph.orders import Distance, Lexicographic, Luminance, Marginal
from tests.reference import flat as reference
from tests.reference.flat import assert_same, chain, on_ranks, random_footprint, random_image

STEPS = {cm.erosion: "e", cm.dilation: "d", cm.opening: "ed", cm.closing: "de"}
TOTAL = [Luminance(), Lexicographic(priority="GRB"), Distance("red"), Lexicographic("lsh")]
seeds = st.integers(0, 2**32).map(np.random.default_rng)


@pytest.mark.parametrize("order", [*TOTAL, Marginal()], ids=repr)
@given(rng=seeds, ndim=st.sampled_from([2, 2, 3]), dtype=st.sampled_from(["u1", "u1", "u2", "f4"]))
def test_operators_equal_their_definition(order, rng, ndim, dtype):
    shape = rng.integers(1, [4, 7, 40][-ndim:])
    # Hues tie exactly only for integers, so float images in LSH get no ties.
    levels = None if dtype == "f4" and order == Lexicographic("lsh") else 4
    image = random_image(rng, (*shape, rng.integers(3, 5)), dtype, levels)
    if dtype == "f4" and levels:
        image = np.round(image * 64) / 64  # Sums stay exact, so ties are ties.
    footprint = random_footprint(rng, rng.integers(2, ndim + 1))
    operator, steps = list(STEPS.items())[rng.integers(4)]
    expected = on_ranks(image, order, lambda plane: chain(plane, steps, footprint))
    assert_same(operator(image, footprint, order=order), expected)


@pytest.mark.parametrize("order", [Luminance(), Distance("red"), Marginal()], ids=repr)
def test_every_width_up_to_several_vectors(order, rng):
    whole = random_image(rng, (2, 140, 3), levels=5)
    for width in range(1, 141):
        image = whole[:, :width].copy()
        if isinstance(order, Marginal):
            expected = on_ranks(image, order, lambda plane: chain(plane, "ed", np.ones((2, 3))))
        else:
            ranked = cm.rank(image, order=order)
            expected = ranked.palette[chain(ranked.ranks, "ed", np.ones((2, 3)))]
        assert_same(cm.opening(image, np.ones((2, 3)), order=order), expected)


@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8"])
def test_grey_equals_scipy(dtype, rng):
    for ndim in (2, 2, 2, 3):
        image = random_image(rng, rng.integers(1, [8, 30, 70][-ndim:]), dtype)
        if image.dtype.kind == "f":
            image -= 0.5
        footprint = random_footprint(rng, ndim, side=9)
        options = {"footprint": footprint, "mode": "constant"}
        eroded = ndimage.grey_erosion(image, cval=image.max(), **options)
        dilated = ndimage.grey_dilation(image, cval=image.min(), **options)
        assert_same(cm.erosion(image, footprint, channel_axis=None), eroded)
        assert_same(cm.dilation(image, footprint, channel_axis=None), dilated)


@pytest.mark.parametrize("workers", [1, 2, 5])
@pytest.mark.parametrize(
    "footprint",
    [np.ones((3, 3)), np.ones((6, 1)), np.ones((52, 33)), cm.footprints.disk(12), np.eye(9)],
    ids=lambda footprint: str(footprint.shape),
)
def test_tiles_and_threads_leave_no_seams(footprint, workers, rng):
    image = random_image(rng, (500, 2300, 3))
    kernel = footprint.astype(np.uint8)
    assert_same(
        cm.erosion(image, footprint, order=Marginal(), workers=workers), cv2.erode(image, kernel)
    )
    packed = image.astype(np.float32) @ np.array([65536, 256, 1], np.float32)
    anchor = [side - 1 - side // 2 for side in kernel.shape[::-1]]
    expected = cv2.dilate(cv2.erode(packed, kernel), kernel[::-1, ::-1].copy(), anchor=anchor)
    opened = cm.opening(image, footprint, order=Lexicographic(), workers=workers)
    assert_same(opened.astype(np.float32) @ np.array([65536, 256, 1], np.float32), expected)


@pytest.mark.parametrize(
    "footprint", [np.ones((7, 6, 5)), cm.footprints.ball(2), np.ones((1, 3, 3))]
)
def test_volumes_of_many_tiles(footprint, rng):
    volume = random_image(rng, (40, 90, 420), np.float64)
    expected = ndimage.grey_erosion(volume, footprint=footprint, mode="constant", cval=1)
    assert_same(cm.erosion(volume, footprint, channel_axis=None, workers=3), expected)


@pytest.mark.parametrize("order", TOTAL, ids=repr)
@given(rng=seeds)
def test_laws(order, rng):
    f, g = random_image(rng, (2, *rng.integers(1, 12, 2), 3), levels=3)
    footprint = random_footprint(rng, 2, origin=True)

    def below(a, b):
        return np.array_equal(cm.infimum(a, b, order=order), a)

    def apply(operator, image):
        return operator(image, footprint, order=order)

    # The second and third pairs make each side of the adjunction true.
    for a, b in [(f, g), (f, apply(cm.dilation, f)), (apply(cm.erosion, g), g)]:
        assert below(apply(cm.dilation, a), b) == below(a, apply(cm.erosion, b))
    opened, closed = apply(cm.opening, f), apply(cm.closing, f)
    assert below(opened, f)
    assert below(f, closed)
    assert_same(apply(cm.opening, opened), opened)
    assert_same(apply(cm.closing, closed), closed)
    assert_same(
        apply(cm.dilation, cm.supremum(f, g, order=order)),
        cm.supremum(apply(cm.dilation, f), apply(cm.dilation, g), order=order),
    )


@pytest.mark.parametrize("dtype", ["u1", "u2", "f2", "f4", "f8"])
@pytest.mark.parametrize("order", [*TOTAL, Distance("red", "lab")], ids=repr)
def test_no_false_colours_bit_for_bit(order, dtype, rng):
    image = random_image(rng, (20, 30, 4), dtype)
    known = {pixel.tobytes() for pixel in image.reshape(-1, 4)}
    for operator in STEPS:
        result = operator(image, random_footprint(rng, 2), order=order)
        assert {pixel.tobytes() for pixel in result.reshape(-1, 4)} <= known


def test_an_empty_window_gives_the_extreme_colour(rng):
    image = random_image(rng, (3, 4, 3))
    far = np.zeros((1, 11), bool)
    far[0, 0] = True
    palette = cm.rank(image).palette
    assert (cm.erosion(image, far) == palette[-1]).all()
    assert (cm.dilation(image, far) == palette[0]).all()
    assert (cm.erosion(image, far, order=Marginal()) == image.max(axis=(0, 1))).all()
    assert (cm.erosion(image, 10**9) == palette[0]).all()


@pytest.mark.parametrize("space", ["lab", "lsh", "hsl"])
def test_marginal_in_another_space(space, rng):
    image = random_image(rng, (9, 300, 4))
    converted = cm.color.convert(image, "rgb", space)
    eroded = on_ranks(converted, Marginal(), lambda plane: chain(plane, "e", np.ones((3, 3))))
    expected = cm.color.convert(eroded, space, "rgb") * 255
    assert np.abs(cm.erosion(image, order=Marginal(space)) - expected).max() <= 0.5 + 1e-9
    assert_same(cm.erosion(image, 1, order=Marginal(space)), image)


def test_supremum_and_infimum_rank_both_images_together(rng):
    both = random_image(rng, (2, 9, 11, 3), levels=4)
    for order in [*TOTAL, Marginal()]:
        assert_same(cm.supremum(*both, order=order), on_ranks(both, order, lambda f: f.max(axis=0)))
        assert_same(cm.infimum(*both, order=order), on_ranks(both, order, lambda f: f.min(axis=0)))
    with pytest.raises(ValueError, match="must be the same"):
        cm.supremum(both[0], both[1, 1:])
    with pytest.raises(TypeError, match="same dtype"):
        cm.supremum(both[0], both[1] / 255)


def test_footprints_equal_scikit_image():
    for radius in range(9):
        for name in ("disk", "diamond", "ball"):
            expected = getattr(skimage.morphology, name)(radius).astype(bool)
            assert_same(getattr(cm.footprints, name)(radius), expected)
    assert_same(cm.footprints.square(4), np.ones((4, 4), bool))
    assert_same(cm.footprints.cube(2), np.ones((2, 2, 2), bool))
    assert_same(cm.footprints.line(4, 0), np.ones((1, 4), bool))
    assert_same(cm.footprints.line(5, 135), np.eye(5, dtype=bool))
    assert cm.footprints.line(11, 20).sum(axis=0).tolist() == [1] * 11
    assert reference.offsets(cm.footprints.pair((-3, 2)), 2).tolist() == [[-3, 2], [0, 0]]


def test_decomposed_footprints(rng):
    image = random_image(rng, (30, 30, 3))
    for sequence in [
        skimage.morphology.disk(6, decomposition="crosses"),
        skimage.morphology.diamond(4, decomposition="sequence"),
        skimage.morphology.footprint_rectangle((5, 7), decomposition="separable"),
    ]:
        whole = skimage.morphology.footprint_from_sequence(sequence)
        assert_same(cm.opening(image, sequence), cm.opening(image, whole))
    even = np.ones((2, 2))
    assert_same(cm.erosion(image, [(even, 2)]), cm.erosion(cm.erosion(image, even), even))
