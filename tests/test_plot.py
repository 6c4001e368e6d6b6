import io
import sys

import matplotlib
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import colormorph as cm
from tests.cli.tools import PHOTO

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    from matplotlib import pyplot

    yield
    pyplot.close("all")


def shown(figure):
    return [np.asarray(axes.images[0].get_array()) for axes in figure.axes]


def test_compare_shows_each_result_with_its_false_colors():
    orders = {"apart": cm.orders.Marginal(), "$to$gether": cm.orders.Distance("red")}
    figure = cm.plot.compare(PHOTO, cm.erosion, 5, orders=orders)
    results = [cm.erosion(PHOTO, 5, order=order) for order in orders.values()]
    assert_array_equal(shown(figure), [PHOTO, *results])
    share = cm.metrics.false_color_fraction(PHOTO, results[0])
    assert [(axes.get_title(), axes.get_xlabel()) for axes in figure.axes] == [
        ("Original", ""),
        ("apart", f"{share:.1%} false colours"),
        ("$to$gether", "no false colours"),
    ]
    figure.savefig(io.BytesIO(), dpi=20)


def test_titles_name_only_the_arguments_chosen():
    orders = [cm.orders.Distance("red", space="lab"), cm.orders.Marker(PHOTO[..., 0])]
    titles = [a.get_title() for a in cm.plot.compare(PHOTO, cm.erosion, orders=orders).axes]
    assert titles[1:] == ["Distance(reference=red, space=lab)", "Marker(marker=...)"]


def test_a_residue_is_shown_on_a_stated_scale():
    figure = cm.plot.compare(PHOTO, cm.gradient, orders=[cm.orders.Luminance()])
    gradient = cm.gradient(PHOTO)
    assert np.abs(shown(figure)[1][..., 0] - gradient * 255 / gradient.max()).max() < 0.51
    assert figure.axes[1].get_xlabel() == f"black is 0, white is {gradient.max():.4g}"


@pytest.mark.parametrize(
    ("image", "options"),
    [
        (PHOTO / 255, {}),
        (PHOTO.astype(np.uint16) * 16, {}),
        (PHOTO[..., ::-1], {"input_space": "bgr"}),
        (cm.color.convert(PHOTO, "rgb", "lab"), {"input_space": "lab"}),
        (np.moveaxis(PHOTO, -1, 0), {"channel_axis": 0}),
        (np.dstack([PHOTO, np.full(PHOTO.shape[:2], 255, np.uint8)]), {}),
        (np.dstack([PHOTO, PHOTO]), {}),
    ],
)
def test_other_encodings_look_the_same(image, options):
    figure = cm.plot.compare(image, cm.erosion, 1, orders=[cm.orders.Lexicographic()], **options)
    assert np.abs(np.array(shown(figure), int) - PHOTO).max() <= 1


def test_colors_run_down_each_column_in_order():
    (strip,) = shown(cm.plot.colors(PHOTO, [cm.orders.Lexicographic()]))
    sequence = strip.transpose(1, 0, 2).reshape(-1, 3).astype(int) @ (65536, 256, 1)
    assert (np.diff(sequence) >= 0).all()
    assert_array_equal(np.unique(sequence), np.unique(PHOTO.astype(int) @ (65536, 256, 1)))


def test_scales_are_the_sieved_pictures():
    figure = cm.plot.scales(cm.scale_space(PHOTO), [1, 40])
    assert_array_equal(shown(figure), [PHOTO, cm.sieve(PHOTO, 40)])
    assert figure.axes[1].get_xlabel() == f"{cm.flat_zones(cm.sieve(PHOTO, 40)).max():,} regions"


def test_boolean_contours_are_drawn_as_they_are():
    contours = np.eye(*PHOTO.shape[:2], dtype=bool)
    (picture,) = shown(cm.plot.outlines(PHOTO, contours, color="#010203"))
    assert_array_equal(picture, np.where(contours[..., None], (1, 2, 3), PHOTO))


FIGURES = {
    "compare": lambda image, **more: cm.plot.compare(image, cm.erosion, orders=[None], **more),
    "colors": lambda image, **more: cm.plot.colors(image, {"title": None}, **more),
    "scales": lambda image, **more: cm.plot.scales(cm.scale_space(image), [1], **more),
    "outlines": lambda image, **more: cm.plot.outlines(image, np.eye(*image.shape[:2]), **more),
}


@pytest.mark.parametrize("name", cm.plot.__all__)
def test_every_figure_takes_input_space(name):
    draw = FIGURES[name]
    assert_array_equal(shown(draw(PHOTO[..., ::-1], input_space="bgr")), shown(draw(PHOTO)))
    with pytest.raises(ValueError, match="input_space must be one of"):
        draw(PHOTO, input_space="hsv")


@pytest.mark.parametrize("orders", [cm.orders.Witte(), "witte", [5]])
def test_orders_come_in_a_list_or_mapping(orders):
    with pytest.raises(TypeError, match=r"orders? must be"):
        cm.plot.colors(PHOTO, orders)
    with pytest.raises(TypeError, match=r"orders? must be"):
        cm.plot.compare(PHOTO, cm.erosion, orders=orders)


def test_mistakes_are_named(monkeypatch):
    with pytest.raises(ValueError, match="one picture"):
        cm.plot.compare(PHOTO[None], cm.erosion)
    with pytest.raises(ValueError, match="at least one order"):
        cm.plot.compare(PHOTO, cm.erosion, orders=[])
    with pytest.raises(ValueError, match="must return one picture"):
        cm.plot.compare(PHOTO, cm.covariance)
    with pytest.raises(ValueError, match="labels have shape"):
        cm.plot.outlines(PHOTO, np.zeros((2, 2), int))
    with pytest.raises(TypeError, match="CSS name"):
        cm.plot.outlines(PHOTO, PHOTO[..., 0], color=(255, 0, 0))
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"colormorph\[plot\]"):
        cm.plot.colors(PHOTO)
