import numpy as np
import pytest

from colormorph import noise

GREY = np.full((200, 200, 3), 128, np.uint8)
MODELS = [noise.gaussian, noise.impulse]


def between_channels(values):
    return np.corrcoef(values.reshape(-1, 3).T)[np.triu_indices(3, 1)]


@pytest.mark.parametrize("correlation", [-0.5, 0, 0.5, 1])
def test_gaussian_has_the_moments_asked_for(correlation):
    error = noise.gaussian(GREY, 20, correlation=correlation, rng=1) - 128.0
    np.testing.assert_allclose(error.mean(axis=(0, 1)), 0, atol=0.3)
    np.testing.assert_allclose(error.std(axis=(0, 1)), 20, atol=0.3)
    np.testing.assert_allclose(between_channels(error), correlation, atol=0.02)


def test_clipped_noise_is_the_unclipped_noise_rounded():
    free = noise.gaussian(GREY, 100, rng=1, clip=False)
    assert free.dtype == np.float64
    assert free.min() < 0 < 255 < free.max()
    np.testing.assert_array_equal(noise.gaussian(GREY, 100, rng=1), free.round().clip(0, 255))


@pytest.mark.parametrize("dtype", [np.int8, np.uint32, np.int64, np.uint64])
@pytest.mark.parametrize("sigma", [0, 5, 1e25])
def test_integers_saturate_exactly(dtype, sigma):
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    image = np.array([[low, low + 1, high // 2, high - 1, high]] * 9, dtype)
    steps = noise.gaussian(np.zeros(image.shape), sigma, rng=1, clip=False).round()
    sums = [int(value) + int(step) for value, step in zip(image.flat, steps.flat, strict=True)]
    expected = np.array([min(max(total, low), high) for total in sums], dtype)
    np.testing.assert_array_equal(noise.gaussian(image, sigma, rng=1).ravel(), expected)


@pytest.mark.parametrize("correlation", [0, 0.5, 1])
def test_impulses_have_the_rate_and_correlation_asked_for(correlation):
    noisy = noise.impulse(GREY, 0.2, correlation=correlation, rng=1)
    for end in (0, 255):
        np.testing.assert_allclose((noisy == end).mean(axis=(0, 1)), 0.1, atol=0.005)
    np.testing.assert_allclose(between_channels(noisy != 128), correlation, atol=0.02)


@pytest.mark.parametrize("model", MODELS)
def test_correlation_follows_the_channel_axis(model):
    noisy = model(GREY.T / 255, 0.1, correlation=1, rng=1, channel_axis=0)
    np.testing.assert_allclose(between_channels(np.abs(noisy.T - 0.5)), 1, atol=1e-3)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("dtype", ["?", "u1", ">u2", "f2", "f4", ">f8"])
@pytest.mark.parametrize("shape", [(20, 20), (9, 9, 3), (3, 5, 5, 4), (0, 5, 3)])
def test_dtype_shape_and_input_are_kept(model, dtype, shape):
    image = np.ones(shape, dtype)
    image.flags.writeable = False
    noisy = model(image, 0.9, correlation=0.3, rng=1)
    assert (noisy.dtype, noisy.shape) == (image.dtype, shape)
    assert (noisy != image).any() or not image.size
    if image.dtype.kind == "f":
        assert ((noisy >= 0) & (noisy <= 1)).all()


@pytest.mark.parametrize("model", MODELS)
def test_the_seed_decides_the_noise(model):
    first = model(GREY, 0.5, rng=1)
    np.testing.assert_array_equal(model(GREY, 0.5, rng=np.random.default_rng(1)), first)
    assert (model(GREY, 0.5, rng=2) != first).any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: noise.gaussian(GREY, -1), "sigma"),
        (lambda: noise.gaussian(GREY, np.inf), "sigma"),
        (lambda: noise.gaussian(GREY, 1, correlation=-0.6), "from -0.5 to 1"),
        (lambda: noise.gaussian(GREY * 1.0, 1), "clip=False"),
        (lambda: noise.gaussian(GREY, 1, channel_axis=3), "no axis"),
        (lambda: noise.impulse(GREY, 10), "probability"),
        (lambda: noise.impulse(GREY, np.nan), "probability"),
        (lambda: noise.impulse(GREY * 1.0, 0.1), "divide it"),
        (lambda: noise.impulse(GREY.T, 0.1), "channel_axis"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
