"""The one table that text, workbooks, parquet files and frames become. Its columns get their roles later."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...errors import InputError
from ..listing import Listing
from ..numbers import parse_column
from ..options import Options
from ..reading import Reading
from ..values import compact_labels, matches, object_array
from .columns import ColumnPair, find_column
from .dialect import SAMPLE_ROWS, Dialect

_SPREADSHEET_ERROR = re.compile(r"(cell \w+: )?#(N/A|NAME\?|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!)")


@dataclass(frozen=True)
class Table:
    """Row i stands on line (or row) `lines[i]`. Columns go by their positions from 0.

    The cells of text are a list of fields for each row, and begin with any titles and the header: what those
    are depends on what the table is for. The cells of any other source keep their types, in a frame.
    """

    cells: pa.ChunkedArray | pd.DataFrame
    lines: np.ndarray
    width: int
    header: list[str] | None
    reading: Reading
    options: Options
    line_word: str = "row"
    dialect: Dialect | None = None
    # The coordinate reference system that the source declares.
    crs: object = None

    @classmethod
    def of_frame(cls, frame: pd.DataFrame, reading: Reading, options: Options) -> Self:
        header = None if is_numbered(frame.columns) else [str(name) for name in frame.columns]
        table = cls(frame, np.arange(1, len(frame) + 1), frame.shape[1], header, reading, options)
        return table if "crs" in frame.columns else replace(table, crs=getattr(frame, "crs", None))

    @classmethod
    def of_records(cls, first: dict, records: Sequence[Mapping], reading: Reading, options: Options) -> Self:
        """The columns in `first`, and then one for each other key that some record has."""
        own = pd.DataFrame({name: object_array(values) for name, values in first.items()}, dtype=object)
        others = pd.DataFrame(records, dtype=object).drop(columns=list(first), errors="ignore")
        return cls.of_frame(pd.concat([own, others], axis=1), reading, options)

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def top(self) -> list[list[str]]:
        """The first rows of a text."""
        return list(self.cells[:SAMPLE_ROWS].to_pylist())

    @cached_property
    def widths(self) -> np.ndarray:
        """The number of fields in each row."""
        return pc.list_value_length(self.cells).to_numpy() if self.dialect else np.full(len(self), self.width)

    @property
    def names(self) -> list[str]:
        """The header, or blanks if there is none."""
        return self.header or [""] * self.width

    @property
    def decimal_marks(self) -> str:
        """The marks that are usually decimal in such a table. Semicolons make room for commas."""
        return ".," if self.dialect and self.dialect.delimiter == ";" else "."

    def place(self, row: int) -> str:
        return f"{self.line_word} {self.lines[row]}"

    def title(self, column: int) -> str | int:
        """A column's name or, if it has none, its number from 1."""
        return "".join(self.names[column : column + 1]) or column + 1

    def find(self, name: str | int) -> int:
        """The column with this name, in any case, or with this number from 1."""
        column = find_column(name, self.header or ())
        if not 0 <= column < self.width:
            known = ", ".join(self.header) if self.header else f"1 to {self.width}"
            raise InputError(f"there is no column {name!r}; the columns are {known}")
        return column

    def requested_columns(self) -> tuple[int, ...]:
        """The columns that the user named, in order."""
        columns = tuple(map(self.find, self.options.columns or ()))
        if len(set(columns)) < len(columns):
            raise InputError(f"{self.options.columns_option()} names the same column twice")
        return columns

    def take(self, rows: slice | np.ndarray, reason: str | None = None) -> Self:
        """The rows in a slice or a mask. The others are recorded as left out, if a reason is given."""
        lines = self.lines[rows]
        if len(lines) == len(self):
            return self
        if self.dialect is None:
            cells = self.cells.iloc[rows]
        else:
            cells = self.cells[rows] if isinstance(rows, slice) else self.cells.filter(rows)
        reading = self.reading.leaving_out(len(self) - len(lines), reason) if reason else self.reading
        return replace(self, cells=cells, lines=lines, reading=reading)

    def guessing(self, override: str) -> Self:
        return replace(self, reading=self.reading.guessing(override))

    def with_index(self) -> Self:
        """The table with a frame's index as further columns at the end, as for osmnx's (u, v, key)."""
        frame, index = self.cells, self.cells.index
        names = [str(name or f"index {level + 1}") for level, name in enumerate(index.names)]
        levels = [pd.Series(index.get_level_values(level)) for level in range(index.nlevels)]
        cells = pd.concat([frame.reset_index(drop=True), *levels], axis=1)
        return replace(self, cells=cells, width=cells.shape[1], header=[*map(str, frame.columns), *names])

    def texts(self, column: int) -> pa.ChunkedArray:
        """A column as text, which is blank where a value is missing."""
        if self.dialect is None:
            values = self.values(column)
            texts = np.where(values.isna(), "", object_array([str(value) for value in values]))
            return pa.chunked_array([texts], pa.string())
        if (self.widths > column).all():
            return pc.list_element(self.cells, column)
        return pc.binary_join(pc.list_slice(self.cells, column, column + 1), "")

    def values(self, column: int) -> pd.Series:
        """A column as labels: integers if all are whole numbers, and else as they are."""
        if self.dialect:
            return compact_labels(self.texts(column)).to_pandas()
        values = self.cells.iloc[:, column]
        if values.dtype == "category":
            values = values.astype(values.cat.categories.dtype if values.notna().all() else object)
        is_whole = values.dtype.kind == "f" and bool(((values % 1 == 0) & (values.abs() < 2**53)).all())
        return values.astype(np.int64) if is_whole and values.notna().all() else values

    def numbers(self, column: int, what: str, largest: float = np.inf) -> np.ndarray:
        """A column in which every row must have a number. Errors call it `what`."""
        self.require(column, what)
        numbers, doubt = None if self.dialect else _stored_numbers(self.cells.iloc[:, column]), None
        if numbers is None:
            texts = pc.utf8_trim_whitespace(self.texts(column))
            numbers, doubt = parse_column(texts, self.options.decimal, self.decimal_marks, largest)
        for row in np.flatnonzero(np.isnan(numbers))[:1]:
            text = self.take(slice(row, row + 1)).texts(column)[0].as_py().strip()
            fault = doubt if doubt and re.search(r"\d", text) else f"{text!r:.42} is not a number"
            raise InputError(f"{self.place(row)}: the {what} {fault if text else 'is missing'}")
        if doubt:
            self.reading.notice(f"the {what} {doubt}")
        return numbers

    def edges(self, ends: ColumnPair) -> Listing:
        """An edge for each row, between its labels in these two columns."""
        self.require(ends[0], "source")
        self.require(ends[1], "target")
        heads, tails = map(self.values, ends)
        if pd.api.types.is_integer_dtype(heads) != pd.api.types.is_integer_dtype(tails):
            # Each column was typed alone, so node 7 can be a number in one and "7" in the other.
            common = str if any(map(pd.api.types.is_string_dtype, (heads, tails))) else object
            heads, tails = heads.astype(common), tails.astype(common)
        both = pd.concat([heads, tails], ignore_index=True)
        del heads, tails  # they are large, and Arrow would keep their memory for itself
        pa.default_memory_pool().release_unused()
        try:
            indices, labels = pd.factorize(both, use_na_sentinel=False)
        except TypeError:
            raise InputError("node labels must be numbers, text or other hashable values") from None
        nodes, names = indices.astype(np.int32).reshape(2, -1), labels.to_numpy()
        if names.dtype.kind == "M" and (names == (coarser := names.astype("datetime64[us]"))).all():
            names = coarser  # in nanoseconds, the unit of pandas 2, a time would become an integer
        if names.dtype.kind not in "iu" and any(faults := list(map(self._label_fault, names.tolist()))):
            row, end = np.argwhere(np.array(faults, dtype=bool)[nodes.T])[0]
            raise InputError(f"{self.place(row)}: the {('source', 'target')[end]} {faults[nodes[end, row]]}")
        titles = {"source": self.title(ends[0]), "target": self.title(ends[1])}
        reading = replace(self.reading, columns={**titles, **self.reading.columns})
        return Listing(nodes[0], nodes[1], names, self.lines, line_word=self.line_word, reading=reading)

    def require_even_rows(self) -> None:
        """An uneven row has lost a field or split a name, so only columns that the user named are trusted."""
        for row in np.flatnonzero(~self.are_even())[:1] if self.options.columns is None else ():
            cause = "the row is too short" if self.widths[row] < self.width else "a name may need quotes"
            raise InputError(
                f"{self.place(row)}: {self.widths[row]} fields where {self.width} are expected: {cause}; "
                f"{self.options.columns_option()} picks columns from uneven rows"
            )

    def are_even(self) -> np.ndarray:
        """Whether each row has a field for every column, and nothing but blanks beyond them."""
        is_even, is_long = self.widths == self.width, self.widths > self.width
        if is_long.any():
            surplus = pc.list_slice(self.cells.filter(is_long), self.width)
            is_even[is_long] = matches(pc.binary_join(surplus, ""), "")
        return is_even

    def require(self, column: int, what: str) -> None:
        for row in np.flatnonzero(self.widths <= column)[:1]:
            raise InputError(f"{self.place(row)}: the row is too short: it has no {what}")

    def _label_fault(self, label: object) -> str | None:
        if not isinstance(label, str):
            return "is missing" if pd.isna(label) is True else None
        if _SPREADSHEET_ERROR.fullmatch(label):
            return f"is a spreadsheet's error ({label})"
        # A quoted name may span lines, but one that holds the delimiter too has swallowed another row.
        if "\n" in label and self.dialect and self.dialect.delimiter in label and not self.has_twice(label):
            return "runs over a line end; is a quote left open?"
        return None if label else "is missing"

    def has_twice(self, text: str) -> bool:
        """Whether more than one field of a text holds this."""
        return bool(text) and pc.sum(pc.equal(pc.list_flatten(self.cells), text)).as_py() > 1


def _stored_numbers(values: pd.Series) -> np.ndarray | None:
    """None if some of the values are text, or anything else but numbers."""
    if values.dtype.kind in "biuf" or all(isinstance(value, Real | Decimal | None) for value in values):
        with suppress(OverflowError):
            return values.to_numpy(np.float64, na_value=np.nan)
    return None


def is_numbered(names: pd.Index) -> bool:
    """Whether a frame's axis only counts from 0."""
    return [str(name) for name in names] == [str(position) for position in range(len(names))]
