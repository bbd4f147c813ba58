"""Rows that summarise a column of maxima, and so are not among them."""

import re
import statistics

from moorbook.files._numbers import is_number
from moorbook.files._split import Row

_LABEL = re.compile(
    r"\W*(sample |grand )?(average|avg|mean|median|sum|summe|total|totalt|count|antall|min|max|maks"
    r"|minimum|maximum|maksimum|std|stdev|sd|st\W*dev|standard ?(deviation|avvik)|cov|variance"
    r"|gjennomsnitt|snitt|middel(verdi)?|medel|mittel(wert)?|moyenne|media|média|gemiddelde)"
    r"(?![^\W\d_]|[ _-]*\d+$)",
    re.IGNORECASE,
)


def is_summary_label(cell: str) -> bool:
    return bool(_LABEL.match(cell))


def labelled_summaries(rows: list[Row], column: int) -> set[int]:
    """The numbers of the rows whose first word, or the one beside the value, names a statistic."""

    def label(row: Row) -> str:
        others = [row.cell(i) for i in range(len(row.cells)) if i != column]
        if any(map(is_number, others[:1])):  # A test number: the words in this row are remarks.
            return ""
        return next((cell for cell in others if is_summary_label(cell)), "")

    labels = {row.number: label(row).casefold() for row in rows}
    words = list(labels.values())
    # A word that recurs, such as 'max', describes the data.
    return {number for number, word in labels.items() if word and words.count(word) == 1}


def statistic_of(values: list[float], value: float, rounding: float) -> str:
    """The name of a statistic of `values` that `value` equals within its rounding, or ''."""
    if len(values) < 3:
        return ""
    candidates = {
        "mean": statistics.fmean(values),
        "sum": sum(values),
        "standard deviation": statistics.stdev(values),
        "population standard deviation": statistics.pstdev(values),
        "median": statistics.median(values),
        "maximum": max(values),
        "minimum": min(values),
    }
    margin = rounding + 1e-9 * abs(value)
    return next((name for name, known in candidates.items() if abs(known - value) <= margin), "")


def unlabelled_summaries(
    rows: list[Row], column: int, values: list[float], roundings: list[float]
) -> tuple[int, list[str]]:
    """How many of the leading rows are data, and notes on the rest.

    The last rows are summaries if each equals a statistic of the rows above and stands apart:
    below an empty row, or without the kind of test name that the others have.
    """

    def shape(row: Row) -> list[tuple[bool, bool]]:
        others = [row.cell(i) for i in range(len(rows[0].cells)) if i != column]
        return [(bool(cell), bool(re.search(r"\d", cell))) for cell in others[:1]]

    def found(end: int, i: int) -> str:
        return statistic_of(values[:end], values[i], roundings[i])

    for end in range(max(3, len(rows) - 6), len(rows)):
        spaced = rows[end].number - rows[end - 1].number > rows[1].number - rows[0].number
        names = [found(end, i) for i in range(end, len(rows))]
        if all(names) and (spaced or shape(rows[end]) != shape(rows[end - 1])):
            return end, [
                f"Row {row.number} was left out: it is the {name} of the rows above."
                for row, name in zip(rows[end:], names, strict=True)
            ]
    name = found(len(rows) - 1, -1) if rows else ""
    if name in ("mean", "sum") and not any(numbered for _, numbered in shape(rows[-1])):
        return len(rows), [
            f"Row {rows[-1].number} equals the {name} of the rows above, but was kept as a "
            f"maximum. If it is a summary, label it '{name}' or put an empty row above it."
        ]
    return len(rows), []
