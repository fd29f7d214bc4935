"""What calamine does not show of an xlsx sheet: number formats, errors and uncomputed formulas.

The sheet's XML is searched for just those cells, which is far quicker than parsing it.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import cached_property
from html import unescape
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from ..._cells import Cell, Formula, Labelled, Percent, as_text, check_size, column_letters
from .._remarks import period_named

_PREFIX = re.compile(rb"<(/?)\w+:")
_TAG = re.compile(rb"<(row|c)((?:\s[^>]*?)?)(/?)>")
_PLACE = re.compile(rb"""\sr=["']([A-Z]*)([0-9]+)["']""")
_UNPLACED = re.compile(rb"<c(?! r=\")[\s>/]")
_FILLED = re.compile(rb'<c r="([A-Z]+[0-9]+)"[^>/]*>(?!</c>)')
_FORMULA = re.compile(rb"<f(?:\s[^>]*?)?(?:/>|>([^<]*)</f>)")
_VALUE = re.compile(rb"<v(?:\s[^>]*)?>([^<]+)</v>")
_ATTRIBUTE = re.compile(rb"""\s([st])=["'](\w+)""")
_LITERAL = re.compile(r'"[^"]*"|\\.')
_IGNORED = re.compile(r"[_*].|\[[^\]]*\]")  # padding, filling, colours and locales
_BUILT_IN = {"9": "0%", "10": "0.00%"}


def _index(letters: bytes) -> int:
    return 26 * (_index(letters[:-1]) + 1) + letters[-1] - ord("A") if letters else -1


def _position(place: bytes) -> tuple[int, int]:
    letters = place.rstrip(b"0123456789")
    return int(place[len(letters) :]) - 1, _index(letters)


def _with_places(xml: bytes) -> bytes:
    """Every cell with its place as its first attribute. A file may leave places to be counted."""
    row = column = 0

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = _PLACE.search(tag[2])
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, -1
            return tag[0]
        column = _index(given[1]) if given else column + 1
        place = f"{column_letters(column)}{int(given[2]) if given else row}".encode()
        return b'<c r="%b"%b%b>' % (place, _PLACE.sub(b"", tag[2]), tag[3])

    return _TAG.sub(placed, xml)


def _shown(value: float, shape: str) -> Cell:
    """A number as its format shows it, where that changes its meaning."""
    if "%" in _IGNORED.sub("", _LITERAL.sub("", shape)):
        return Percent(value)
    if any("%" in literal for literal in _LITERAL.findall(shape)):  # a label: 95 is not 9500%
        return as_text(value) + "%"
    if period_named(text := "".join(_LITERAL.findall(shape)).replace('"', "").replace("\\", "")):
        labelled = Labelled(value)
        labelled.unit = text.strip()
        return labelled
    if len(shape) > 1 and not shape.strip("0") and value >= 0 and value % 1 == 0:
        return str(int(value)).zfill(len(shape))
    return value


class Package:
    """The parts of an xlsx file."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}
        self._book = self._tree("xl/workbook.xml")

    def _bytes(self, name: str) -> bytes:
        return self._archive.read(self._names[name.casefold()])

    def _tree(self, name: str) -> Element:
        return fromstring(self._bytes(name)) if name.casefold() in self._names else Element("")

    @cached_property
    def _shapes(self) -> dict[bytes, str]:
        """The number formats that change a meaning, by style."""
        styles = self._tree("xl/styles.xml")
        formats = styles.iterfind("{*}numFmts/{*}numFmt")
        codes = _BUILT_IN | {x.get("numFmtId", ""): x.get("formatCode", "") for x in formats}
        used = (codes.get(x.get("numFmtId", ""), "") for x in styles.iterfind("{*}cellXfs/{*}xf"))
        return {
            b"%d" % k: shape for k, shape in enumerate(used) if type(_shown(1, shape)) is not int
        }

    @cached_property
    def _is_stale(self) -> bool:
        """Libraries that cannot calculate store 0 for each formula, and ask for a recalculation."""
        settings = self._book.iterfind("{*}calcPr")
        return any(x.get("fullCalcOnLoad", "").strip().lower() in ("1", "true") for x in settings)

    def sheet(self, title: str) -> bytes:
        """A sheet's XML, in one spelling. Refuses a sheet whose cells span too much to be read."""
        entry = next(x for x in self._book.iterfind("{*}sheets/{*}sheet") if x.get("name") == title)
        link = next(value for key, value in entry.items() if key.endswith("}id"))
        links = self._tree("xl/_rels/workbook.xml.rels")
        target = next(x.get("Target", "") for x in links if x.get("Id") == link)
        xml = self._bytes(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))
        if b"<sheetData" not in xml:
            xml = _PREFIX.sub(rb"<\1", xml)
        if _UNPLACED.search(xml):
            xml = _with_places(xml)
        # calamine holds the whole rectangle of cells, and cannot recover if that does not fit.
        places = b" ".join(_FILLED.findall(xml))
        rows = max(map(int, set(places.translate(None, bytes(range(65, 91))).split())), default=0)
        columns = max(map(_index, set(places.translate(None, b"0123456789").split())), default=0)
        check_size(rows, rows * (columns + 1))
        return xml

    def _starts(self, xml: bytes) -> set[int]:
        """Where the cells begin that may not be what calamine says."""
        marks = [rb"<f[\s>/]", rb"""t=["']e["']""", rb"<v>-?[0-9]{16}"]
        if self._shapes:
            marks.append(rb"""s=["'](?:%b)["']""" % b"|".join(self._shapes))
        end = xml.rfind(b"</sheetData>")
        found = (
            match.start() for mark in marks for match in re.compile(mark).finditer(xml, 0, end)
        )
        return {xml.rfind(b'<c r="', 0, at) for at in found} - {-1}

    def corrections(self, xml: bytes) -> Iterator[tuple[int, int, Cell]]:
        """The row, column and true content of each such cell."""
        for start in self._starts(xml):
            head = xml[start : xml.index(b">", start)]
            if head.endswith(b"/"):
                continue
            body = xml[start + len(head) : xml.index(b"</c>", start)]
            attributes, place = dict(_ATTRIBUTE.findall(head)), _position(head.split(b'"')[1])
            kind, formula, value = attributes.get(b"t"), _FORMULA.search(body), _VALUE.search(body)
            text = value[1].decode().strip() if value else ""
            # An empty result of a formula is text, as distinct from no result.
            missing = not text and kind not in (b"str", b"inlineStr")
            if formula and (missing or (self._is_stale and text in ("0", "0.0"))):
                yield *place, Formula("=" + unescape((formula[1] or b"").decode()))
            elif kind == b"e":
                yield *place, unescape(text) or "#N/A"
            elif text and kind in (None, b"n"):
                number = int(text) if text.lstrip("-").isdecimal() else float(text)
                shape = self._shapes.get(attributes.get(b"s", b"0"))
                if shape or abs(number) > 2**53:
                    yield *place, _shown(number, shape or "")
