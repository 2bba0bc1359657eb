"""Tables of pandas and NumPy, known by what they offer, so that neither is imported."""

from typing import Any


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "iloc")


def cells_of(series: Any) -> list[Any]:
    """Iterating over a Series would widen a float32, which then prints with digits that it never had."""
    is_short_float = getattr(getattr(series, "dtype", None), "name", "").lower() in ("float16", "float32")
    return list(series.to_numpy() if is_short_float and hasattr(series, "to_numpy") else series)


def columns_of(frame: Any) -> list[list[Any]]:
    """One at a time, since a row of mixed types would turn its whole numbers into floats."""
    return [cells_of(frame.iloc[:, index]) for index in range(frame.shape[1])]
