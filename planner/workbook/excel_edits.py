"""Changes tables inside a user's .xlsx, in the file's own XML.

Loading and saving it with a spreadsheet library would drop its charts and every formula's saved value. Here only the
cells that changed are touched. A row that moves takes its formulas and formats along, as when Excel sorts.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from datetime import datetime
from itertools import count
from typing import Any
from xml.dom import minidom

from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string, get_column_letter, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, to_excel

from planner.workbook.archives import members_of, with_members
from planner.workbook.faults import quoted, refusal
from planner.workbook.table_edits import RowEdit, TableEdit

Element = Any  # a minidom element; minidom, unlike ElementTree, keeps the namespace prefixes that Excel insists on

_BOOK, _TYPES = "xl/workbook.xml", "[Content_Types].xml"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_BLANK_SHEET = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData/></worksheet>'
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")
_FIXED_TO_CELLS = ("legacyDrawing", "hyperlinks")  # comments and links stay where they are when rows move
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,11})(\.\d{0,5}[1-9])?")
_WALL_TIME = re.compile(r"(19[1-9]\d|2\d\d\d)-\d\d-\d\d( \d\d:\d\d)?")
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_RELATIVE_ROW = re.compile(r"(?<![\w.])\$?[A-Z]{1,3}(\d+)(?![\w(])")
_LONGEST_CELL = 32_767


def _children(parent: Element, name: str) -> list[Element]:
    return [node for node in parent.childNodes if node.localName == name]


def _descendants(parent: Element, name: str) -> list[Element]:
    return list(parent.getElementsByTagNameNS("*", name))


def _element(parent: Element, name: str, /, text: str = "", **attributes: object) -> Element:
    """A new last child of `parent`."""
    return parent.appendChild(_loose_element(parent, name, text, **attributes))


def _loose_element(parent: Element, name: str, /, text: str = "", **attributes: object) -> Element:
    """A new element in the namespace of `parent`, not yet placed."""
    document = parent.ownerDocument
    made = document.createElementNS(parent.namespaceURI, f"{parent.prefix}:{name}" if parent.prefix else name)
    for attribute, value in attributes.items():
        made.setAttribute(attribute, str(value))
    if text:
        made.appendChild(document.createTextNode(text))
    return made


def _text(element: Element) -> str:
    return "".join(node.data for node in element.childNodes)


def _remove(element: Element) -> None:
    element.parentNode.removeChild(element)


class ExcelFile:
    """An .xlsx that is being changed. `losses` says what could not be kept, such as a formula in a changed cell."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self.losses: list[str] = []
        self._data = data
        self._parts = members_of(name, data)
        self._opened: dict[str, Element] = {}
        self._removed: list[str] = []
        self._book = self.part(_BOOK)
        from_1904 = any(pr.getAttribute("date1904") in ("1", "true") for pr in _children(self._book, "workbookPr"))
        self.epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        self.number_formats = self._read_number_formats()

    def part(self, path: str) -> Element:
        """The root of one XML file inside, which is saved with any changes."""
        if path not in self._opened:
            self._opened[path] = minidom.parseString(self._parts[path]).documentElement
        return self._opened[path]

    def related(self, path: str) -> Iterator[tuple[Element, str]]:
        """Each relationship of a part, with the part that it points at."""
        if _relations_of(path) in self._parts:
            for relation in _children(self.part(_relations_of(path)), "Relationship"):
                target = posixpath.join(posixpath.dirname(path), relation.getAttribute("Target"))
                yield relation, posixpath.normpath(target).lstrip("/")

    def edit_sheet(self, title: str, edit: TableEdit, is_numeric: Callable[[str], bool]) -> None:
        """Change a sheet's table. `is_numeric(column)` says where plain numbers are stored as numbers."""
        _Sheet(self, title, self.sheet_part(title)).apply(edit, is_numeric)

    def add_sheet(self, title: str, widths: list[int]) -> None:
        """Add a blank last sheet, with columns of these widths in characters."""
        path = next(path for n in count(1) if (path := f"xl/worksheets/sheet{n}.xml") not in self._parts)
        self._parts[path] = _BLANK_SHEET
        if widths:
            sheet = self.part(path)
            columns = sheet.insertBefore(_loose_element(sheet, "cols"), sheet.firstChild)
            for number, width in enumerate(widths, 1):
                _element(columns, "col", min=number, max=number, width=width, customWidth=1)
        _element(self.part(_TYPES), "Override", PartName=f"/{path}", ContentType=_SHEET_TYPE)
        taken = {relation.getAttribute("Id") for relation, _ in self.related(_BOOK)}
        key = next(key for n in count(1) if (key := f"rId{n}") not in taken)
        relations = self.part(_relations_of(_BOOK))
        _element(relations, "Relationship", Id=key, Type=f"{_RELATIONS}/worksheet", Target=path.removeprefix("xl/"))
        (sheets,) = _children(self._book, "sheets")
        number = 1 + max(int(sheet.getAttribute("sheetId")) for sheet in _children(sheets, "sheet"))
        entry = _element(sheets, "sheet", name=title, sheetId=number, **{"xmlns:r": _RELATIONS})
        entry.setAttributeNS(_RELATIONS, "r:id", key)

    def remove_sheet(self, title: str) -> None:
        """Remove a sheet, with the names that were defined on it."""
        path, entries = self.sheet_part(title), _descendants(self._book, "sheet")
        place = [entry.getAttribute("name") for entry in entries].index(title)
        _remove(entries[place])
        self._remove_part(path)
        for name in _descendants(self._book, "definedName"):
            scope = int(name.getAttribute("localSheetId") or -1)
            if scope == place:
                _remove(name)
            elif scope > place:
                name.setAttribute("localSheetId", str(scope - 1))
        for view in _descendants(self._book, "workbookView"):
            view.setAttribute("activeTab", "0")
            view.setAttribute("firstSheet", "0")
        self.losses.append(f"the sheet {quoted(title)} was removed")

    def content(self) -> bytes:
        """The changed file. Excel works out its formulas again on opening it."""
        for relation, path in list(self.related(_BOOK)):
            if relation.getAttribute("Type").endswith("/calcChain"):  # it lists formulas by where they used to be
                self._remove_part(path)
        if not _children(self._book, "calcPr"):
            before = [node for node in self._book.childNodes if node.localName in _BEFORE_CALCULATION][-1]
            self._book.insertBefore(_loose_element(self._book, "calcPr"), before.nextSibling)
        _children(self._book, "calcPr")[0].setAttribute("fullCalcOnLoad", "1")
        changed = {path: root.ownerDocument.toxml("UTF-8", standalone=True) for path, root in self._opened.items()}
        return with_members(self._data, {**changed, **dict.fromkeys(self._removed)})

    def sheet_part(self, title: str) -> str:
        """The path of the sheet's XML file inside."""
        entry = next(sheet for sheet in _descendants(self._book, "sheet") if sheet.getAttribute("name") == title)
        key = entry.getAttributeNS(_RELATIONS, "id")
        return next(path for relation, path in self.related(_BOOK) if relation.getAttribute("Id") == key)

    def _remove_part(self, path: str) -> None:
        self._removed += [path, _relations_of(path)]
        for relation, target in list(self.related(_BOOK)):
            if target == path:
                _remove(relation)
        for override in _children(self.part(_TYPES), "Override"):
            if override.getAttribute("PartName") == f"/{path}":
                _remove(override)

    def _read_number_formats(self) -> dict[str, str]:
        """The number format of each style, by the style's number as cells give it."""
        if "xl/styles.xml" not in self._parts:
            return {}
        styles = minidom.parseString(self._parts["xl/styles.xml"]).documentElement
        codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        for group in _children(styles, "numFmts"):
            codes |= {
                own.getAttribute("numFmtId"): own.getAttribute("formatCode") for own in _children(group, "numFmt")
            }
        used = [style for group in _children(styles, "cellXfs") for style in _children(group, "xf")]
        return {str(number): codes.get(style.getAttribute("numFmtId"), "") for number, style in enumerate(used)}


def _relations_of(path: str) -> str:
    return f"{posixpath.dirname(path)}/_rels/{posixpath.basename(path)}.rels"


class _Sheet:
    """One sheet's cells, by line and position."""

    def __init__(self, file: ExcelFile, title: str, path: str) -> None:
        self.file, self.title, self.path = file, title, path
        self.root = file.part(path)
        (self.data,) = _children(self.root, "sheetData")
        self.rows: dict[int, Element] = {}
        self.cells: dict[int, dict[int, Element]] = {}
        line = 0
        for row in _children(self.data, "row"):
            line = int(row.getAttribute("r") or line + 1)
            row.setAttribute("r", str(line))
            self.rows[line], self.cells[line] = row, {}
            position = -1
            for cell in _children(row, "c"):
                letters = cell.getAttribute("r").rstrip("0123456789")
                position = column_index_from_string(letters) - 1 if letters else position + 1
                cell.setAttribute("r", _address(line, position))
                self.cells[line][position] = cell
        self._spell_out_shared_formulas()

    def apply(self, edit: TableEdit, is_numeric: Callable[[str], bool]) -> None:
        """Lay the edit over the sheet."""
        tables = [path for link, path in self.file.related(self.path) if link.getAttribute("Type").endswith("/table")]
        headed = {position for position, cell in self.cells.get(edit.header.line, {}).items() if cell.childNodes}
        if tables and headed & set(edit.header.cells):
            problem = f"a heading of the sheet {quoted(self.title)} has to change, and it is formatted as a table"
            raise refusal(problem, "in Excel, choose Convert to Range on that sheet", self.file.name)
        numeric = {position for position, name in edit.headings.items() if is_numeric(name)}
        self._note_losses(edit)
        old_end = max([edit.header.line, *edit.emptied, *(row.source or 0 for row in edit.rows)])
        changed = {line: self._emptied(line) for line in edit.emptied}
        for row in (edit.header, *edit.rows):
            if row.cells or row.source != row.line:
                changed[row.line] = self._edited(row, numeric, edit.header.line, old_end)
        self._store(changed)
        new_end = max([edit.header.line, *(row.line for row in edit.rows)])
        for root in (self.root, *map(self.file.part, tables)):
            for area in (root, *_children(root, "autoFilter")):
                _extend(area, edit.header.line, new_end)
        for dimension in _children(self.root, "dimension"):
            width = max((max(cells, default=0) for cells in self.cells.values()), default=0)
            dimension.setAttribute("ref", f"A1:{_address(max(self.cells, default=1), width)}")

    def _spell_out_shared_formulas(self) -> None:
        """Excel stores a formula that was filled down only in its first cell, which may be about to move or go."""
        shared = [formula for formula in _descendants(self.data, "f") if formula.getAttribute("t") == "shared"]
        firsts = {
            formula.getAttribute("si"): Translator(f"={_text(formula)}", formula.parentNode.getAttribute("r"))
            for formula in shared
            if _text(formula)
        }
        for formula in shared:
            cell = formula.parentNode
            text = firsts[formula.getAttribute("si")].translate_formula(cell.getAttribute("r"))
            cell.replaceChild(_loose_element(cell, "f", text[1:]), formula)

    def _note_losses(self, edit: TableEdit) -> None:
        continued = {row.source: row for row in edit.rows}
        lines = {*edit.emptied, *(row.line for row in edit.rows)}
        for line in sorted(lines & set(self.cells)):
            for position, cell in self.cells[line].items():
                if _has_worked_formula(cell) and (line not in continued or position in continued[line].cells):
                    self._lose_formula(cell)
        moved = edit.emptied or any(row.source not in (None, row.line) for row in edit.rows)
        if moved and any(_children(self.root, name) for name in _FIXED_TO_CELLS):
            self.file.losses.append(f"rows of {quoted(self.title)} moved, and its comments and links did not")

    def _lose_formula(self, cell: Element) -> None:
        self.file.losses.append(f"the formula in {self.title}!{cell.getAttribute('r')} is gone")

    def _edited(self, row: RowEdit, numeric: set[int], header_line: int, old_end: int) -> dict[int, Element]:
        if row.source is not None:
            cells = {place: self._moved(cell, row, place) for place, cell in self.cells.get(row.source, {}).items()}
        elif row.line <= old_end:
            cells = self._emptied(row.line)
        else:  # below the table there may be formats and formulas that wait for new rows
            above = self._emptied(old_end) if old_end > header_line else {}
            cells = above | self.cells.get(row.line, {})
        for position, text in row.cells.items():
            style = cells[position].getAttribute("s") if position in cells else ""
            cells[position] = self._new_cell(text, style, position in numeric and row.line != header_line)
        return cells

    def _emptied(self, line: int) -> dict[int, Element]:
        return {place: self._new_cell("", cell.getAttribute("s")) for place, cell in self.cells.get(line, {}).items()}

    def _moved(self, cell: Element, row: RowEdit, position: int) -> Element:
        if row.source == row.line:
            return cell
        moved = cell.cloneNode(True)
        for formula in _children(moved, "f"):
            text = _text(formula)
            # A formula that looks at other rows would look at the wrong ones from its new place. Its value stays.
            stays_in_its_row = all(int(line) == row.source for line in _RELATIVE_ROW.findall(text))
            translated = _translated(text, cell.getAttribute("r"), _address(row.line, position))
            if stays_in_its_row and translated and not formula.getAttribute("ref"):
                moved.replaceChild(_loose_element(moved, "f", translated), formula)
            else:
                moved.removeChild(formula)
                self._lose_formula(cell)
        return moved

    def _new_cell(self, text: str, style: str, numeric: bool = False) -> Element:
        cell = _loose_element(self.data, "c", s=style or "0")
        if not text:
            return cell
        if (number := self._as_number(text, self.file.number_formats.get(style or "0", ""), numeric)) is not None:
            _element(cell, "v", number)
            return cell
        escaped = _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
        if len(escaped) > _LONGEST_CELL:
            raise refusal(f"a cell is longer than Excel's {_LONGEST_CELL:,} characters", "use zipped CSV", self.title)
        cell.setAttribute("t", "inlineStr")
        _element(_element(cell, "is"), "t", escaped, **{"xml:space": "preserve"})
        return cell

    def _as_number(self, text: str, number_format: str, numeric: bool) -> str | None:
        """The number to store, if a cell of this format then reads as `text`."""
        if not is_date_format(number_format):
            is_padded = re.fullmatch("00+", number_format)
            return text if numeric and _PLAIN_NUMBER.fullmatch(text) and not is_padded else None
        shown = re.sub(r"\[.*?\]", "", number_format.lower())
        if not _WALL_TIME.fullmatch(text) or "d" not in shown or (":" in text) != ("h" in shown):
            return None
        try:
            return repr(to_excel(datetime.fromisoformat(text), self.file.epoch))
        except ValueError:
            return None

    def _store(self, changed: dict[int, dict[int, Element]]) -> None:
        for line, cells in changed.items():
            row = self.rows.get(line) or _element(self.data, "row", r=line)
            if row.hasAttribute("spans"):
                row.removeAttribute("spans")
            for cell in _children(row, "c"):
                row.removeChild(cell)
            for position, cell in sorted(cells.items(), reverse=True):
                cell.setAttribute("r", _address(line, position))
                row.insertBefore(cell, row.firstChild)
            self.rows[line], self.cells[line] = row, cells
        ordered = self.data.cloneNode(False)
        for row in _children(self.data, "row"):
            self.data.removeChild(row)
        for line in sorted(self.rows):
            ordered.appendChild(self.rows[line])
        self.root.replaceChild(ordered, self.data)


def _address(line: int, position: int) -> str:
    return f"{get_column_letter(position + 1)}{line}"


def _has_worked_formula(cell: Element) -> bool:
    return bool(_children(cell, "f")) and any(map(_text, _children(cell, "v")))


def _translated(formula: str, origin: str, destination: str) -> str:
    try:
        return Translator(f"={formula}", origin).translate_formula(destination)[1:]
    except TranslatorError:
        return ""


def _extend(area: Element, header_line: int, last_line: int) -> None:
    """Let a filter, or a range that is formatted as a table, take in the rows that were added below it."""
    if ":" in area.getAttribute("ref"):
        left, top, right, bottom = range_boundaries(area.getAttribute("ref"))
        if left and right and top == header_line and bottom < last_line:
            area.setAttribute("ref", f"{_address(top, left - 1)}:{_address(last_line, right - 1)}")
