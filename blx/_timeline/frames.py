"""xarray's and polars' objects as pandas', with neither library imported."""

from typing import Any

import pandas as pd

from .labels import tell_time, understand


def library_of(data: object) -> str:
    return type(data).__module__.partition(".")[0]


def as_pandas(data: Any, argument: str, most_dimensions: int = 1) -> Any:
    """Anything that is from neither library is returned as it is."""
    if library_of(data) == "polars":
        data = data.collect() if hasattr(data, "collect") else data
        if not hasattr(data, "columns"):
            return _from_polars(data).rename(data.name or None)
        return pd.DataFrame({c.name: _from_polars(c) for c in data.get_columns()})
    if library_of(data) != "xarray" or not hasattr(data, "coords"):
        return data
    data = data.squeeze(drop=True)
    several = hasattr(data, "data_vars")
    if not 1 <= len(data.sizes) <= (1 if several else most_dimensions):
        raise ValueError(
            f"{argument} has the dimensions {dict(data.sizes)}; keep only the time, as "
            "with .sel or .isel."
        )
    data = _along_time(data).reset_coords(drop=True)
    if several:
        return data.to_dataframe()
    # An early xarray's to_pandas drops the name.
    return data.to_series() if data.ndim == 1 else data.to_pandas()


def _along_time(data: Any) -> Any:
    """Put first the dimension that has dates, and label it by them."""
    dated = [
        name
        for name, coordinate in data.coords.items()
        if coordinate.ndim == 1 and _are_dates(coordinate.to_index())
    ]
    if not dated:
        return data
    name = max(dated, key=lambda n: (n in data.dims, data[n].to_index().nunique()))
    (dimension,) = data[name].dims
    own = data.get_index(dimension)
    if dimension not in data.coords or not tell_time(own):
        data, dimension = data.swap_dims({dimension: name}), name
    return data.transpose(dimension, ...)


def _are_dates(labels: pd.Index) -> bool:
    return labels.dtype.kind in "MO" and understand(labels).are_times


def _from_polars(column: Any) -> pd.Series:
    """By way of NumPy, since polars' own conversion needs pyarrow."""
    if column.dtype.is_decimal():
        column = column.cast(float)
    values = pd.Series(column.to_numpy())
    if type(column.dtype).__name__ in ("Categorical", "Enum"):
        return values.astype("category")
    zone = getattr(column.dtype, "time_zone", None)
    return values.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else values
