"""DataArrays: their nodata and coordinates. xarray is imported only if the caller asks for one."""

from __future__ import annotations

import base64
import json
import sys
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from xarray import DataArray

_NODATA = ("_FillValue", "missing_value")
# The types of a frame's values, which are those of classic NetCDF.
_TYPES = {"I8": "<i1", "I16": "<i2", "I32": "<i4", "F32": "<f4", "F64": "<f8"}
# How far, in cells, an evenly spaced coordinate may stray.
_EVEN = 0.02


def is_data_array(value: object) -> TypeGuard[DataArray]:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(value, xarray.DataArray)


def nodata(array: DataArray) -> tuple[list[Any], bool]:
    """The markers that are not yet decoded to NaN, and whether any nodata is declared."""
    markers = [marker for name in _NODATA for marker in np.ravel(array.attrs.get(name, []))]
    return markers, bool(markers) or any(array.encoding.get(name) is not None for name in _NODATA)


def has_times(array: Any) -> bool:
    """Whether a DataArray has several times before its rows and columns."""
    return is_data_array(array) and any(
        array.sizes[it] > 1 and ("time" in str(it).lower() or array[it].dtype.kind in "mMO")
        for it in array.dims[:-2]
    )


def _dimensions(frame: dict[str, Any]) -> list[str]:
    layers = [frame["layer_dimension"]] if "layer_dimension" in frame else []
    return [*layers, *(frame.get("dimensions") or [])]


def transposed(array: Any, frame: str) -> Any:
    """A DataArray with the domain's dimensions last, in its order. Anything else stays as it is."""
    dimensions = _dimensions(json.loads(frame)) if is_data_array(array) else None
    if not dimensions or not set(dimensions) <= set(array.dims):
        return array
    return array.transpose(..., *dimensions)


def frame_of(array: DataArray, axes: int) -> str:
    """The coordinates of the last two or three dimensions, for the writers."""
    dimensions = array.dims[-axes:]
    frame: dict[str, Any] = {"dimensions": [str(it) for it in dimensions[-2:]], "variables": []}
    if axes == 3:
        frame["layer_dimension"] = str(dimensions[0])
    links: dict[str, str] = {}
    for name, coordinate in array.coords.items():
        attrs = coordinate.attrs
        wkt = attrs.get("crs_wkt") or attrs.get("spatial_ref")
        if coordinate.ndim == 0 and (wkt or "grid_mapping_name" in attrs):
            links["grid_mapping"], frame["wkt"] = str(name), wkt and str(wkt)
            values = _encode(np.zeros(1, np.int32))
        elif coordinate.ndim > 0 and set(coordinate.dims) <= set(dimensions):
            values = _encode(coordinate.values)
            if values and name not in dimensions:
                links["coordinates"] = f"{links.get('coordinates', '')} {name}".strip()
        else:
            continue
        if values:
            sizes = [(str(dimension), size) for dimension, size in coordinate.sizes.items()]
            variable = {"name": str(name), "dimensions": sizes, "values": values}
            frame["variables"].append(variable | {"attributes": _attributes(attrs)})
    return json.dumps(frame | {"attributes": _attributes(links), "transform": _transform(array)})


def labels_in(frame: str, labels: NDArray[np.int32]) -> DataArray:
    """The labels with a frame's dimensions and coordinates."""
    import xarray

    stored = json.loads(frame)
    dimensions = _dimensions(stored) or ["z", "y", "x"][-labels.ndim :]
    coords: dict[str, Any] = {}
    for variable in stored.get("variables", []):
        sizes = dict(variable["dimensions"])
        attrs = {it["name"]: _decode_attribute(it["values"]) for it in variable["attributes"]}
        attrs.pop("bounds", None)
        if set(sizes) <= set(dimensions):
            values = _decode(variable["values"]).reshape(list(sizes.values()))
            coords[variable["name"]] = (list(sizes), values, attrs)
    if not stored.get("dimensions") and stored.get("transform"):
        x, across, x_by_row, y, y_by_col, down = _decode({"F64": stored["transform"]})
        if x_by_row == y_by_col == 0:
            coords["y"] = y + down * (np.arange(labels.shape[-2]) + 0.5)
            coords["x"] = x + across * (np.arange(labels.shape[-1]) + 0.5)
    # A file's coordinates are kept as stored, and may be packed.
    decoded = xarray.decode_cf(xarray.Dataset(coords=coords), decode_times=False).coords
    return xarray.DataArray(labels, decoded, dimensions, name="part")


def _encode(values: NDArray[Any]) -> dict[str, Any] | None:
    if values.dtype.kind not in "iuf":
        return None
    name = next((it for it, type_ in _TYPES.items() if np.can_cast(values.dtype, type_)), "F64")
    stored = values.astype(_TYPES[name]).ravel()
    return {
        name: base64.b64encode(stored.tobytes()).decode() if name[0] == "F" else stored.tolist()
    }


def _decode(values: dict[str, Any]) -> NDArray[Any]:
    [(name, stored)] = values.items()
    if name[0] == "F":
        return np.frombuffer(base64.b64decode(stored), _TYPES[name]).copy()
    return np.array(stored, _TYPES[name])


def _decode_attribute(values: dict[str, Any]) -> Any:
    return values["Text"] if "Text" in values else _decode(values).squeeze()[()]


def _attributes(attrs: dict[Any, Any]) -> list[dict[str, Any]]:
    attributes = []
    for name, value in attrs.items():
        values = {"Text": value} if isinstance(value, str) else _encode(np.asarray(value))
        # A DataArray does not carry the variable that `bounds` names.
        if values and name != "bounds":
            attributes.append({"name": str(name), "values": values})
    return attributes


def _transform(array: DataArray) -> str | None:
    """GDAL's six terms, if both coordinates are evenly spaced."""
    axes = []
    for name in array.dims[-2:]:
        if name not in array.coords or array[name].dtype.kind not in "iuf" or array[name].size < 2:
            return None
        centres = array[name].values.astype(np.float64)
        even, step = np.linspace(centres[0], centres[-1], centres.size, retstep=True)
        if not (abs(even - centres) < _EVEN * abs(step)).all():
            return None
        axes.append((centres[0] - step / 2, step))
    (top, down), (left, across) = axes
    rows_are_x = str(array.dims[-2]).lower() in ("x", "lon", "longitude")
    terms = [top, 0, down, left, across, 0] if rows_are_x else [left, across, 0, top, 0, down]
    return base64.b64encode(np.array(terms, "<f8").tobytes()).decode()
