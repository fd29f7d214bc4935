"""What calamine does not show of an xlsx sheet: number formats, errors and uncomputed formulas.

The sheet's XML is searched for just those cells, which is far quicker than parsing it.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import cached_property
from html import unescape
from string import ascii_uppercase, digits
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from ..._cells import (
    MAX_EXACT_INTEGER,
    Cell,
    Duration,
    Formula,
    Percent,
    as_text,
    check_size,
    column_letters,
)
from .._qualifiers import period_named

# A cell looks like <c r="B7" s="3" t="n"><f>A7*2</f><v>14</v></c>. Its attributes are its
# reference, its style and its type, and it holds a formula and a value. Any of them may be absent.
_NAMESPACE_PREFIX = re.compile(rb"<(/?)\w+:")  # in <x:c> and </x:c>
_ROW_OR_CELL_TAG = re.compile(rb"<(?P<name>row|c)(?P<attributes>(?:\s[^>]*?)?)(?P<slash>/?)>")
_REFERENCE = re.compile(rb"""\sr=["'](?P<letters>[A-Z]*)(?P<row>[0-9]+)["']""")
_CELL_WITHOUT_LEADING_REFERENCE = re.compile(rb"<c(?! r=\")[\s>/]")
_FILLED_CELL_REFERENCE = re.compile(rb'<c r="([A-Z]+[0-9]+)"[^>/]*>(?!</c>)')
_FORMULA = re.compile(rb"<f(?:\s[^>]*?)?(?:/>|>([^<]*)</f>)")
_VALUE = re.compile(rb"<v(?:\s[^>]*)?>([^<]+)</v>")
_STYLE_OR_TYPE = re.compile(rb"""\s([st])=["'](\w+)""")
# What marks a formula, an error, and an integer that may be too long for a double.
_SIGNS_OF_SPECIAL_CELLS = (rb"<f[\s>/]", rb"""t=["']e["']""", rb"<v>-?[0-9]{16}")

# The parts of a number format, such as 0.0" days" or [Red]0%.
_LITERAL_TEXT = re.compile(r'"[^"]*"|\\.')
_DECORATION = re.compile(r"[_*].|\[[^\]]*\]")  # padding, filling, colours and locales
_BUILT_IN_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}  # by number; a file does not list these


class Correction(NamedTuple):
    """The true content of a cell, whose row and column count from 0."""

    row: int
    column: int
    content: Cell


def _column_index(letters: bytes) -> int:
    """0 for A, and 26 for AA."""
    if not letters:
        return -1
    return 26 * (_column_index(letters[:-1]) + 1) + letters[-1] - ord("A")


def _row_and_column(reference: bytes) -> tuple[int, int]:
    letters = reference.rstrip(b"0123456789")
    return int(reference[len(letters) :]) - 1, _column_index(letters)


def _with_references(xml: bytes) -> bytes:
    """Give every cell its reference as its first attribute. A file may leave them to be counted."""
    row = column = 0

    def with_reference(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = _REFERENCE.search(tag["attributes"])
        if tag["name"] == b"row":
            row, column = int(given["row"]) if given else row + 1, -1
            return tag[0]
        column = _column_index(given["letters"]) if given else column + 1
        reference = f"{column_letters(column)}{int(given['row']) if given else row}".encode()
        other_attributes = _REFERENCE.sub(b"", tag["attributes"])
        return b'<c r="%b"%b%b>' % (reference, other_attributes, tag["slash"])

    return _ROW_OR_CELL_TAG.sub(with_reference, xml)


def _check_extent(xml: bytes) -> None:
    """calamine holds the whole rectangle of cells, and cannot recover if that does not fit."""
    references = b" ".join(_FILLED_CELL_REFERENCE.findall(xml))
    row_numbers = set(references.translate(None, delete=ascii_uppercase.encode()).split())
    letters = set(references.translate(None, delete=digits.encode()).split())
    height = max(map(int, row_numbers), default=0)
    width = max(map(_column_index, letters), default=0) + 1
    check_size(rows=height, cells=height * width)


def _as_shown(value: float, number_format: str) -> Cell:
    """A number as its format shows it, where that changes its meaning; otherwise the number."""
    if "%" in _DECORATION.sub("", _LITERAL_TEXT.sub("", number_format)):
        return Percent(value)
    literal = "".join(_LITERAL_TEXT.findall(number_format)).replace('"', "").replace("\\", "")
    if "%" in literal:  # the sign is only a label, so 95 shows as 95% and not as 9500%
        return as_text(value) + "%"
    if period_named(literal):
        duration = Duration(value)
        duration.unit = literal.strip()
        return duration
    pads_with_zeros = len(number_format) > 1 and not number_format.strip("0")
    if pads_with_zeros and value >= 0 and value % 1 == 0:  # a code, such as 007
        return str(int(value)).zfill(len(number_format))
    return value


def _changes_meaning(number_format: str) -> bool:
    return type(_as_shown(1, number_format)) is not int


class XlsxPackage:
    """The XML parts of an xlsx file."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}
        self._book = self._tree("xl/workbook.xml")

    def _bytes(self, name: str) -> bytes:
        return self._archive.read(self._names[name.casefold()])

    def _tree(self, name: str) -> Element:
        return fromstring(self._bytes(name)) if name.casefold() in self._names else Element("")

    @cached_property
    def _format_of_style(self) -> dict[bytes, str]:
        """The number format of each style whose format changes a number's meaning."""
        part = self._tree("xl/styles.xml")
        formats = _BUILT_IN_PERCENT_FORMATS | {
            entry.get("numFmtId", ""): entry.get("formatCode", "")
            for entry in part.iterfind("{*}numFmts/{*}numFmt")
        }
        styles = part.iterfind("{*}cellXfs/{*}xf")
        used = (formats.get(style.get("numFmtId", ""), "") for style in styles)
        return {b"%d" % k: code for k, code in enumerate(used) if _changes_meaning(code)}

    @cached_property
    def _needs_recalculation(self) -> bool:
        """Libraries that cannot calculate store 0 for each formula, and ask for a recalculation."""
        settings = self._book.iterfind("{*}calcPr")
        return any(x.get("fullCalcOnLoad", "").strip().lower() in ("1", "true") for x in settings)

    def _path_of_sheet(self, title: str) -> str:
        entry = next(x for x in self._book.iterfind("{*}sheets/{*}sheet") if x.get("name") == title)
        link_id = next(value for key, value in entry.items() if key.endswith("}id"))
        links = self._tree("xl/_rels/workbook.xml.rels")
        target = next(link.get("Target", "") for link in links if link.get("Id") == link_id)
        return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")

    def sheet_xml(self, title: str) -> bytes:
        """A sheet's XML, in which every cell begins `<c r="`. Refuses one too large to read."""
        xml = self._bytes(self._path_of_sheet(title))
        if b"<sheetData" not in xml:
            xml = _NAMESPACE_PREFIX.sub(rb"<\1", xml)
        if _CELL_WITHOUT_LEADING_REFERENCE.search(xml):
            xml = _with_references(xml)
        _check_extent(xml)
        return xml

    def _special_cell_offsets(self, xml: bytes) -> set[int]:
        """Where each cell begins that may not be what calamine says."""
        signs = list(_SIGNS_OF_SPECIAL_CELLS)
        if self._format_of_style:
            signs.append(rb"""s=["'](?:%b)["']""" % b"|".join(self._format_of_style))
        end = xml.rfind(b"</sheetData>")
        matches = (match for sign in signs for match in re.compile(sign).finditer(xml, 0, end))
        offsets = {xml.rfind(b'<c r="', 0, match.start()) for match in matches}
        return offsets - {-1}  # a sign that comes before every cell is in none

    def _true_content(self, tag: bytes, body: bytes) -> Cell:
        """What a cell holds, given its opening tag and its body; None if calamine has it right."""
        attributes = dict(_STYLE_OR_TYPE.findall(tag))
        cell_type, formula, value = attributes.get(b"t"), _FORMULA.search(body), _VALUE.search(body)
        text = value[1].decode().strip() if value else ""
        # A formula whose result is empty text does have a result.
        has_no_result = not text and cell_type not in (b"str", b"inlineStr")
        if formula and (has_no_result or (self._needs_recalculation and text in ("0", "0.0"))):
            return Formula("=" + unescape((formula[1] or b"").decode()))
        if cell_type == b"e":
            return unescape(text) or "#N/A"
        if text and cell_type in (None, b"n"):
            number = int(text) if text.lstrip("-").isdecimal() else float(text)
            number_format = self._format_of_style.get(attributes.get(b"s", b"0"), "")
            if number_format or abs(number) > MAX_EXACT_INTEGER:
                return _as_shown(number, number_format)
        return None

    def corrections(self, xml: bytes) -> Iterator[Correction]:
        """The cells of a sheet that are not what calamine says."""
        for start in self._special_cell_offsets(xml):
            tag = xml[start : xml.index(b">", start)]
            if tag.endswith(b"/"):  # an empty cell
                continue
            body = xml[start + len(tag) : xml.index(b"</c>", start)]
            row, column = _row_and_column(tag.split(b'"')[1])
            if (content := self._true_content(tag, body)) is not None:
                yield Correction(row, column, content)
