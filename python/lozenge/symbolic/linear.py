"""Gauss–Jordan elimination on sparse rows of expressions."""

from collections.abc import Iterable

from sympy import Expr, S

from .samples import is_zero

Row = dict[int, Expr]  # The entries that are not 0, by column.


def _eliminated(row: Row, column: int, pivot_row: Row) -> Row:
    if column not in row:
        return row
    entries = {k: row.get(k, S.Zero) - row[column] * pivot_row.get(k, S.Zero) for k in row | pivot_row if k != column}
    return {k: entry for k, entry in entries.items() if not is_zero(entry)}


class Echelon:
    """`rows[k]` has 1 in column k, and nothing in the columns before it or in those of the other rows."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self.rows: dict[int, Row] = {}
        for row in rows:
            self.add(row)

    def add(self, row: Row) -> None:
        row = {k: entry for k, entry in row.items() if not is_zero(entry)}
        for column in [k for k in row if k in self.rows]:
            row = _eliminated(row, column, self.rows[column])
        if row:
            pivot = min(row)
            row = {k: entry / row[pivot] for k, entry in row.items()}
            self.rows = {k: _eliminated(other, pivot, row) for k, other in self.rows.items()} | {pivot: row}

    def null_space(self, columns: int) -> list[Row]:
        free = (column for column in range(columns) if column not in self.rows)
        return [{column: S.One} | {k: -row[column] for k, row in self.rows.items() if column in row} for column in free]


def inverse(matrix: list[list[Expr]]) -> list[list[Expr]] | None:
    n = len(matrix)
    rows = Echelon(dict(enumerate(row)) | {n + k: S.One} for k, row in enumerate(matrix)).rows
    if any(k not in rows for k in range(n)):
        return None
    return [[rows[k].get(n + column, S.Zero) for column in range(n)] for k in range(n)]
