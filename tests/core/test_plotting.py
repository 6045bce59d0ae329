import io

import pytest
from PIL import Image, ImageChops

from reprostat.plotting import _png, figure, slider


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"values": [1]}, "2 to 25 values"),
        ({"values": range(26)}, "2 to 25 values"),
        ({"start": 3}, "one of the values"),
        ({"alt": " "}, "alt text"),
        ({"draw": lambda _: figure()}, "must return a figure"),
    ],
)
def test_a_slider_refuses_bad_input(change, message):
    sound = {
        "draw": lambda _: figure()[0],
        "values": [1, 2],
        "label": "n",
        "alt": "A.",
        "caption": "B.",
    }
    with pytest.raises(ValueError, match=message):
        slider(**sound | change)


def test_showing_a_figure_gives_its_saved_picture_and_leaves_it_as_it_was():
    canvas, axes = figure(height=2)
    axes.plot([0, 1], [1, 0])
    before = canvas.canvas, canvas.dpi
    shown = Image.open(io.BytesIO(_png(canvas))).convert("RGB")
    assert (canvas.canvas, canvas.dpi) == before
    canvas.savefig(saved := io.BytesIO(), dpi=150)
    gaps = ImageChops.difference(shown, Image.open(saved).convert("RGB"))
    assert max(high for _, high in gaps.getextrema()) < 16  # a palette of 256 rounds a few colours
