"""The report on A4 or, in US units, on letter paper."""

import io
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib as mpl
from reportlab.lib import colors, pagesizes
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import inch
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import CondPageBreak, Flowable, Image, Paragraph, SimpleDocTemplate, Spacer, Table

from api.exports.findings import Line
from api.exports.report import figures
from api.exports.report.blocks import Block, Charts, Drawing, Grid, Heading, Points, Words, figure

_PLAIN, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
_WIDTH, _PADDING, _MOST_CHARTS = 7 * inch, 4, 12
_NARROW = inch
_QUIET, _RULE = colors.HexColor("#56606b"), colors.HexColor("#d5dae0")
_TEXT = ParagraphStyle("text", fontName=_PLAIN, fontSize=9, leading=12.5, spaceAfter=3)
_SMALL = ParagraphStyle("small", _TEXT, fontSize=7.5, leading=10, textColor=_QUIET)
_POINT = ParagraphStyle("point", _TEXT, leftIndent=10, bulletFontName=_PLAIN)
_CELL = ParagraphStyle("cell", _TEXT, fontSize=7.5, leading=9.6, spaceAfter=0)
_NUMBER = ParagraphStyle("number", _CELL, alignment=2)
_HEADINGS = {
    level: ParagraphStyle(
        f"h{level}", fontName=_BOLD, fontSize=size, leading=1.25 * size, spaceBefore=before, spaceAfter=4
    )
    for level, size, before in ((1, 16, 0), (2, 12, 12), (3, 9, 7))
}


@cache
def _letters() -> frozenset[int]:
    """Of the fonts that come with Matplotlib: Latin, Greek, Cyrillic and the signs of formulas."""
    fonts = [TTFont(name, Path(mpl.get_data_path(), "fonts", "ttf", f"{name}.ttf")) for name in (_PLAIN, _BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    pdfmetrics.registerFontFamily(_PLAIN, normal=_PLAIN, bold=_BOLD)
    return frozenset.intersection(*(frozenset(font.face.charToGlyph) for font in fonts))


def _printable(text: str) -> str:
    """A letter that the font lacks is given by its code, so that two names never look the same."""
    return "".join(
        each if ord(each) in _letters() else " " if each.isspace() else f"[U+{ord(each):04X}]" for each in text
    )


def _marked(text: str) -> str:
    return escape(_printable(text))


def _widths(columns: list[list[str]]) -> list[float]:
    """Narrow columns get what they need, and wide ones share the rest."""
    needs = [
        max(pdfmetrics.stringWidth(text, _BOLD, _CELL.fontSize) for text in [*own[0].split(), *own[1:], " "])
        + 2 * _PADDING
        + 1
        for own in columns
    ]
    widths, room = [0.0] * len(needs), _WIDTH
    order = sorted(range(len(needs)), key=needs.__getitem__)
    for done, at in enumerate(order):
        share = needs[at] ** 0.4 / sum(needs[other] ** 0.4 for other in order[done:])
        widths[at] = needs[at] if needs[at] < min(_NARROW, room / (len(needs) - done)) else min(needs[at], room * share)
        room -= widths[at]
    return [width + room / len(widths) for width in widths]


def _grid(grid: Grid) -> Table:
    texts = [[_printable(figure(cell)) for cell in row] for row in [grid.headings, *grid.rows]]
    styles = [_NUMBER if grid.is_numeric(at) else _CELL for at in range(len(grid.headings))]
    cells = [
        [
            Paragraph(escape(text) if number and text != "fails" else f"<b>{escape(text)}</b>", style)
            for text, style in zip(row, styles, strict=True)
        ]
        for number, row in enumerate(texts)
    ]
    whole = (0, 0), (-1, -1)
    style: list[Any] = [
        ("BACKGROUND", (0, 0), (-1, 0), colors.HexColor("#eef2f6")),
        ("LINEBELOW", *whole, 0.4, _RULE),
        ("VALIGN", *whole, "TOP"),
        *(
            (f"{side}PADDING", *whole, size)
            for side, size in (("LEFT", _PADDING), ("RIGHT", _PADDING), ("TOP", 1.5), ("BOTTOM", 2))
        ),
    ]
    return Table(
        cells, _widths([list(own) for own in zip(*texts, strict=True)]), style=style, repeatRows=1, spaceAfter=5
    )


def _finding(line: Line) -> Table:
    edge, fill = (
        ("#a32b00", "#fdeee8")
        if line.is_failure
        else ("#ffffff",) * 2
        if line.kind in ("none", "more")
        else ("#e69f00", "#fff7e3")
    )
    where = f'<br/><font color="#56606b" size="7.5">{_marked(line.where)}</font>' * bool(line.where)
    words = Paragraph(f"<b>{_marked(line.kind.capitalize())}:</b> {_marked(line.text)}{where}", _TEXT)
    style: list[Any] = [
        ("BACKGROUND", (0, 0), (0, 0), colors.HexColor(fill)),
        ("LINEBEFORE", (0, 0), (0, 0), 2.5, colors.HexColor(edge)),
    ]
    return Table([[words]], [_WIDTH], style=style, spaceAfter=3, splitInRow=1)


def _image(png: bytes, inches: tuple[float, float]) -> Image:
    return Image(io.BytesIO(png), inches[0] * inch, inches[1] * inch)


def _charts(block: Charts) -> Iterator[Flowable]:
    images: list[Any] = [
        _image(figures.chart_png(chart), figures.CHART_INCHES) for chart in block.charts[:_MOST_CHARTS]
    ]
    style: list[Any] = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT")]
    yield Table([[*images[at : at + 2], ""][:2] for at in range(0, len(images), 2)], [_WIDTH / 2] * 2, style=style)
    if (more := len(block.charts) - _MOST_CHARTS) > 0:
        yield Paragraph(f"{more} more charts are in the HTML report.", _SMALL)


def _flowables(block: Block, following: Block | None) -> Iterator[Flowable]:
    if isinstance(block, Heading):
        yield CondPageBreak(
            (figures.MODEL_INCHES[1] + 0.8 if isinstance(following, Drawing) else 1.2 if block.level == 2 else 0.9)
            * inch
        )
        yield Paragraph(_marked(block.text), _HEADINGS[block.level])
    elif isinstance(block, Words):
        yield Paragraph(_marked(block.text), _SMALL if block.is_quiet else _TEXT)
    elif isinstance(block, Points):
        yield from (Paragraph(_marked(item), _POINT, bulletText="•") for item in block.items)
    elif isinstance(block, Grid):
        yield from (Spacer(0, 2), _grid(block))
    elif isinstance(block, Charts):
        yield from _charts(block)
    elif isinstance(block, Drawing):
        yield _image(figures.model_png(block), figures.MODEL_INCHES)
    else:
        yield _finding(block)


def report_pdf(title: str, job_id: str, blocks: Sequence[Block], *, on_letter: bool) -> bytes:
    paper, file = pagesizes.LETTER if on_letter else pagesizes.A4, io.BytesIO()
    margin, name = (paper[0] - _WIDTH) / 2, _printable(title)[:70]

    def foot(canvas: Any, document: Any) -> None:
        canvas.setFont(_PLAIN, 7)
        canvas.setFillColor(_QUIET)
        canvas.drawString(margin, 0.45 * inch, f"{name} · job {job_id[:8]}")
        canvas.drawRightString(paper[0] - margin, 0.45 * inch, str(document.page))

    story = [
        each
        for block, following in zip(blocks, [*blocks[1:], None], strict=True)
        for each in _flowables(block, following)
    ]
    sides = margin - 6  # a frame has its own padding
    document = SimpleDocTemplate(
        file,
        pagesize=paper,
        title=title,
        author="shakeq",
        leftMargin=sides,
        rightMargin=sides,
        topMargin=0.6 * inch,
        bottomMargin=0.7 * inch,
    )
    document.build(story, onFirstPage=foot, onLaterPages=foot)
    return file.getvalue()
