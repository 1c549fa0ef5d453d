"""Lettering around a picture, and writing pictures to files."""

import functools
import io
import itertools
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from turtlegp.files import write_atomically
from turtlegp.pictures.stage import BACKGROUND
from turtlegp.text import printable

INK = (36, 42, 52)
FAINT_INK = (98, 108, 122)
MARGIN = 16
_FRAME_MILLISECONDS = 100
_LAST_FRAME_MILLISECONDS = 2500


@functools.cache
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size)


def new_page(picture: Image.Image, least_width: int, footer: int) -> Image.Image:
    """`picture` centred within margins, with `footer` pixels free beneath it."""
    width = max(picture.width + 2 * MARGIN, least_width)
    page = Image.new("RGB", (width, picture.height + 2 * MARGIN + footer), BACKGROUND)
    page.paste(picture, ((width - picture.width) // 2, MARGIN))
    return page


def write_line(
    page: Image.Image,
    at: tuple[int, int],
    text: str,
    size: int = 15,
    ink: tuple[int, int, int] = INK,
) -> None:
    """One line of text, cut short at the right margin."""
    # Pillow's own font has no accented letters.
    letters = unicodedata.normalize("NFKD", printable(text)[:300])
    text, font = "".join(itertools.filterfalse(unicodedata.combining, letters)), _font(size)
    while len(text) > 4 and at[0] + font.getlength(text) > page.width - MARGIN:
        text = text[:-4] + "..."
    ImageDraw.Draw(page).text(at, text, ink, font)


def png_bytes(page: Image.Image) -> bytes:
    content = io.BytesIO()
    page.save(content, "PNG")
    return content.getvalue()


def save_png(page: Image.Image, path: str | Path) -> None:
    write_atomically(path, png_bytes(page))


def save_gif(
    pages: Sequence[Image.Image], path: str | Path, milliseconds: int = _FRAME_MILLISECONDS
) -> None:
    """A looping film that lingers on its last page."""
    # With one palette and no dithering, a frame stores only the pixels that changed.
    glimpses = [np.array(page)[::4, ::4].reshape(-1, 3) for page in pages]
    samples = np.concatenate([*glimpses, np.array(pages[-1]).reshape(-1, 3)])
    palette = Image.fromarray(samples[None]).quantize(200, Image.Quantize.MAXCOVERAGE, kmeans=1)
    first, *rest = (page.quantize(palette=palette, dither=Image.Dither.NONE) for page in pages)
    durations = [milliseconds] * len(rest) + [_LAST_FRAME_MILLISECONDS]
    content = io.BytesIO()
    first.save(
        content, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, optimize=True
    )
    write_atomically(path, content.getvalue())
