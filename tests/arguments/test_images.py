"""How images, footprints and the common keywords are taken."""

import itertools

import numpy as np
import pytest
from PIL import Image

import colormorph as cm
from colormorph.orders import Distance, Lexicographic
from tests import calls
from tests.reference.flat import assert_same, random_image


@pytest.fixture
def image(rng):
    return random_image(rng, (12, 15, 3), np.uint16)


def unaligned(array):
    memory = np.empty(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    memory[...] = array
    return memory


VIEWS = {
    "crop": lambda a: a[2:9, 3:11],
    "every other row": lambda a: a[::2],
    "every other column": lambda a: a[:, ::2],
    "upside down": lambda a: a[::-1],
    "all reversed": lambda a: a[::-1, ::-1, ::-1],
    "transposed": lambda a: a.transpose(1, 0, 2),
    "fortran": np.asfortranarray,
    "broadcast": lambda a: np.broadcast_to(a[:1], a.shape),
    "broadcast slices": lambda a: np.broadcast_to(a, (3, *a.shape)),
    "one channel": lambda a: a[..., 1],
    "one column": lambda a: a[:, 4:5],
    "other byte order": lambda a: a.astype(a.dtype.newbyteorder()),
    "unaligned": unaligned,
}


@pytest.mark.parametrize("order", [None, Distance("red", "lab")])
@pytest.mark.parametrize("name", VIEWS)
def test_any_layout_gives_the_result_of_the_plain_array(name, order, image):
    view = VIEWS[name](image)
    view.flags.writeable = False
    plain = np.array(view, np.uint16, order="C")
    result = cm.opening(view, order=order)
    assert result.dtype == view.dtype
    np.testing.assert_array_equal(result, cm.opening(plain, order=order))


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4", "f8"])
@pytest.mark.parametrize("channels", [1, 2, 3, 4, 7, 21])
def test_every_sample_of_a_strided_array_is_read_from_its_place(rng, dtype, channels):
    """A footprint of one pixel gives the image back. Axes lie in memory in every sequence."""
    for axes in itertools.permutations(range(4)):
        shape = np.array([3, 11, 150, channels + 1])
        stored = random_image(rng, shape[list(axes)], dtype).transpose(np.argsort(axes))
        steps = rng.choice([1, 1, -1, 2], 4)
        view = stored[..., :channels][tuple(slice(None, None, step) for step in steps)]
        assert_same(cm.erosion(view, 1, channel_axis=-1), view)


@pytest.mark.parametrize("place", [(0, 0, 0), (150, 7, 1), (299, 399, 2)])
@pytest.mark.parametrize(("value", "word"), [(np.nan, "NaN"), (-np.inf, "infinity")])
def test_a_large_image_is_checked_to_its_last_sample(place, value, word):
    image = np.zeros((300, 400, 3), np.float32)
    image[place] = value
    with pytest.raises(ValueError, match=rf"{word}, first at \({str(place)[1:-1]}\)"):
        cm.erosion(image)


def test_lists_memory_maps_and_pillow_images(image, tmp_path):
    np.testing.assert_array_equal(cm.erosion(image.tolist()), cm.erosion(image))
    np.save(tmp_path / "image.npy", image)
    assert_same(cm.erosion(np.load(tmp_path / "image.npy", mmap_mode="r")), cm.erosion(image))
    picture = Image.fromarray((image >> 8).astype(np.uint8))
    for mode, plain in [("RGB", "RGB"), ("P", "RGB"), ("L", "L")]:
        converted = picture.convert(mode)
        assert_same(cm.erosion(converted), cm.erosion(np.asarray(converted.convert(plain))))
    bilevel = picture.convert("1")
    assert_same(cm.gradient(bilevel), cm.gradient(np.asarray(bilevel.convert("L")) > 0))


def test_channel_axis(image, rng):
    first = np.moveaxis(image, -1, 0)
    assert_same(cm.closing(first, channel_axis=0), np.moveaxis(cm.closing(image), -1, 0))
    assert_same(cm.gradient(first, channel_axis=-3), cm.gradient(image))
    volume = random_image(rng, (5, 6, 7))
    slices = np.stack([cm.erosion(one) for one in volume])
    assert_same(cm.erosion(volume, np.ones((3, 3)), channel_axis=None), slices)
    for shape, axis in [
        ((5, 6, 7), "auto"),
        ((2, 5, 6, 7), "auto"),
        ((2, 5, 6, 7), None),
        ((5,), 0),
        ((5, 6, 3), 3),
    ]:
        with pytest.raises(ValueError, match="channel_axis"):
            cm.erosion(np.zeros(shape), channel_axis=axis)


@pytest.mark.parametrize("shape", [(0, 5), (4, 0, 3), (0, 4, 5, 3)])
@pytest.mark.parametrize("order", [None, Distance("red", "lab"), cm.orders.PrincipalComponents()])
def test_no_pixels_give_an_empty_result(shape, order):
    empty = np.zeros(shape, np.float32)
    for operator in (cm.opening, cm.median, cm.center, cm.occo):
        assert_same(operator(empty, order=order), empty)
    assert cm.gradient(empty, order=order).size == 0
    assert cm.priority_map(empty, order=order).size == 0
    ranked = cm.rank(empty, order=order)
    assert_same(ranked.restore(ranked.ranks), empty)


def test_values_without_an_order_are_refused_with_their_position():
    image = np.zeros((4, 5, 3))
    image[2, 3, 1] = np.nan
    with pytest.raises(ValueError, match=r"NaN, first at \(2, 3, 1\)"):
        cm.erosion(image)
    with pytest.raises(ValueError, match=r"pass nodata=numpy\.nan"):
        cm.erosion(image)
    image[2, 3, 1] = np.inf
    with pytest.raises(ValueError, match=r"infinity, first at \(2, 3, 1\)"):
        cm.erosion(image)
    assert np.isinf(cm.dilation(image, order=Lexicographic())).sum() == 9
    assert np.isinf(cm.dilation(image[..., 1])).sum() == 9


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"image": "photo.png"}, TypeError, "colormorph.io.read"),
        ({"image": np.zeros((3, 3), complex)}, TypeError, "complex128"),
        ({"image": np.zeros(())}, ValueError, "one to three axes"),
        ({"footprint": np.zeros((3, 3))}, ValueError, "empty"),
        ({"footprint": np.ones((0, 3))}, ValueError, "empty"),
        ({"footprint": 0}, ValueError, "at least 1"),
        ({"footprint": 2.5}, TypeError, "integer width"),
        ({"footprint": True}, TypeError, "integer"),
        ({"footprint": np.full((3, 3), np.nan)}, ValueError, "holds NaN"),
        ({"footprint": np.ones((3, 3, 3))}, ValueError, "axes of space"),
        ({"footprint": (3, 5)}, ValueError, "rectangle"),
        ({"footprint": 10**30}, ValueError, "too large"),
        ({"order": 3}, TypeError, "colormorph.orders"),
        ({"order": cm.orders.Luminance}, TypeError, "colormorph.orders"),
        ({"input_space": "hsv"}, ValueError, "input_space must be one of"),
        ({"workers": 0}, ValueError, "at least 1"),
        ({"progress": True}, TypeError, "progress must be a function"),
        ({"out": np.zeros((2, 2, 3), np.uint16)}, ValueError, "out has shape"),
        ({"out": np.zeros((12, 15, 3))}, TypeError, "out has dtype"),
        ({"out": np.broadcast_to(np.uint16(0), (12, 15, 3))}, ValueError, "read-only"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message, image):
    with pytest.raises(error, match=message):
        cm.erosion(**{"image": image, **arguments})


def test_out_may_be_strided_or_the_input(image):
    expected = cm.opening(image, 5)
    larger = np.zeros((24, 30, 3), np.uint16)
    for out in (np.empty_like(image), larger[3:15, 4:19], larger[::-2, ::2], image):
        assert cm.opening(image, 5, out=out) is out
        assert_same(out, expected)


def test_out_may_be_woven_through_the_input(image):
    both = np.repeat(image, 2, axis=0)
    cm.erosion(both[::2], out=both[1::2])
    assert_same(both[1::2], cm.erosion(image))
    assert_same(both[::2], image)


@pytest.mark.parametrize("view", [lambda array: array, np.asarray, lambda array: array[::-1]])
def test_out_may_be_a_second_map_of_the_inputs_file(view, rng, tmp_path):
    image, path = random_image(rng, (300, 300, 3)), tmp_path / "image.npy"
    np.save(path, image)
    cm.vector_median(view(np.load(path, "r")), out=view(np.load(path, "r+")))
    assert_same(view(np.load(path)), cm.vector_median(view(image)))


def test_any_entry_that_is_not_zero_is_in_the_footprint(image):
    weights = np.array([[0, 255, 0], [-1, 0.5, 0], [0, 0, 2]])
    assert_same(cm.erosion(image, weights), cm.erosion(image, weights != 0))


def test_an_ellipse_fits_its_equation_and_a_round_one_is_a_disk_or_ball():
    from skimage.morphology import ball

    for radius in range(26):
        assert_same(cm.footprints.ellipse((radius, radius)), cm.footprints.disk(radius))
    assert_same(cm.footprints.ellipse((5, 5, 5)), ball(5, bool))
    z, y, x = np.ogrid[-1:2, -3:4, -2:3]
    assert_same(cm.footprints.ellipse((1, 3, 2.5)), 225 * z**2 + 25 * y**2 + 36 * x**2 <= 225)
    assert cm.footprints.ellipse((0, 2)).tolist() == [[True] * 5]
    with pytest.raises(ValueError, match="two numbers, or three"):
        cm.footprints.ellipse([3])


@pytest.mark.parametrize(
    "make",
    [
        lambda: cm.footprints.square(100_000),
        lambda: cm.footprints.cube(2000),
        lambda: cm.footprints.disk(50_000),
        lambda: cm.footprints.ellipse((1e5, 1e5)),
        lambda: cm.footprints.line(500_000, 45),
        lambda: cm.footprints.pair((10**6, 10**6)),
    ],
)
def test_a_footprint_that_would_fill_the_memory_is_refused(make):
    with pytest.raises(ValueError, match="too large"):
        make()


OPERATORS = calls.taking("channel_axis")
ON_CLASSES = ("label", "merge_small", "majority")


def call(name, image, **keywords):
    pixels = np.asarray(image)
    seeds = np.zeros_like(pixels.max(axis=keywords.get("channel_axis", -1), initial=0), bool)
    seeds[:1, :2] = True
    if name == "rank":
        ranked = cm.rank(image, **keywords)
        return ranked.restore(ranked.ranks)
    return calls.call(name, image, plane=seeds, **keywords)


@pytest.mark.parametrize("name", OPERATORS)
def test_every_operator_takes_arrays_alike(name, image):
    expected = call(name, image)
    keeps_shape = expected.shape == image.shape
    has_channels = keeps_shape or name in ("profile", "unmix")
    for view in (unaligned(image), np.asfortranarray(image), image.astype(">u2")):
        view.flags.writeable = False
        np.testing.assert_array_equal(call(name, view), expected)
    first = call(name, np.moveaxis(image, -1, 0), channel_axis=0)
    assert_same(np.moveaxis(first, 0, -1) if has_channels else first, expected)
    narrow = (image >> 8).astype(np.uint8)
    assert_same(call(name, Image.fromarray(narrow)), call(name, narrow))
    for dtype in ("?", "i1", ">u2", "u8", "f2", ">f8"):
        if name == "unmix" and dtype in ("i1", "u8"):  # It needs to know what white is.
            with pytest.raises(ValueError, match="known range"):
                call(name, narrow.astype(dtype))
            continue
        found = call(name, (narrow % 2).astype(dtype), channel_axis=-1)
        assert found.shape == expected.shape
        wanted = bool if name == "find_impulses" else dtype
        assert found.dtype == wanted or not keeps_shape or name == "occo"
    if expected.shape[:2] == image.shape[:2]:
        assert_same(call(name, image[:0]), expected[:0])


@pytest.mark.parametrize("name", OPERATORS)
def test_every_operator_refuses_arrays_alike(name):
    if name not in ("profile", *ON_CLASSES):  # They take it for many bands, or for a volume.
        with pytest.raises(ValueError, match="channel_axis"):
            call(name, np.zeros((5, 6, 7)))
    image = np.zeros((4, 5, 3))
    image[2, 3, 1] = np.nan
    with pytest.raises(ValueError, match=r"first at \(2, 3, 1\)"):
        call(name, image)


@pytest.mark.parametrize("name", sorted(set(OPERATORS) - {"flat_zones", *ON_CLASSES}))
def test_infinity_is_refused_with_a_cure_that_every_operator_takes(name):
    image = np.zeros((4, 5, 3))
    image[2, 3, 1] = np.inf
    with pytest.raises(ValueError, match=r"infinity, first at \(2, 3, 1\).*; clip the values$"):
        call(name, image)
    call(name, image.clip(0, 1))
