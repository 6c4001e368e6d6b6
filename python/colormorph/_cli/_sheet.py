"""Lays labelled panels out on one sheet, with Pillow alone."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from colormorph._panels import RGB, Panel

_GAP = 16
_LINE = 26
_LARGEST_SIDE = 640
_NARROWEST_CELL = 320


def draw(heading: str, panels: Sequence[Panel], columns: int) -> RGB:
    """Panels fill cells of one size, row by row."""
    height, width = panels[0].pixels.shape[:2]
    zoom = _LARGEST_SIDE / max(height, width)
    zoom = int(zoom) or zoom  # Enlarged pixels stay equal in size.
    size = max(1, round(width * zoom)), max(1, round(height * zoom))
    cell_width = max(size[0], _NARROWEST_CELL)
    step_x, step_y = cell_width + _GAP, size[1] + 2 * _LINE + _GAP
    top = 2 * _GAP + _LINE
    rows = -(-len(panels) // columns)
    sheet = Image.new("RGB", (_GAP + columns * step_x, top + rows * step_y), "white")
    pen = ImageDraw.Draw(sheet)
    _write(pen, (_GAP, _GAP), heading, 24, sheet.width - 2 * _GAP, "black")
    for index, panel in enumerate(panels):
        x, y = _GAP + index % columns * step_x, top + index // columns * step_y
        _write(pen, (x, y), panel.title, 19, cell_width, "black")
        # Any smoother resampling would put colours on the sheet that are not in the result.
        picture = Image.fromarray(np.ascontiguousarray(panel.pixels))
        sheet.paste(picture.resize(size, Image.Resampling.NEAREST), (x, y + _LINE))
        _write(pen, (x, y + _LINE + size[1] + 4), panel.caption, 17, cell_width, "#444444")
    return np.asarray(sheet)


def _write(
    pen: ImageDraw.ImageDraw, at: tuple[int, int], text: str, size: int, width: int, color: str
) -> None:
    """One line, in smaller type if it would not fit `width`."""
    length = pen.textlength(text, ImageFont.load_default(size))
    fitting = max(8, int(size * width / length)) if length > width else size
    pen.text(at, text, color, ImageFont.load_default(fitting))
