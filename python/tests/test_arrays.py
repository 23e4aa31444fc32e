"""Every kind of array gives what the command gives for the same data in a file."""

import netCDF4
import numpy as np
import perix
import pytest
import xarray as xr


def stripes(domain, **options):
    return perix.partition(domain, 4, method="stripes", **options)


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "dress",
    [
        *(
            lambda it, to=to: it.astype(to)
            for to in ["?", "i1", "u1", "i2", ">i4", "u8", "f2", ">f4", "g"]
        ),
        lambda it: it.astype(np.uint8).view(bool),
        np.asfortranarray,
        lambda it: np.repeat(it, 3, axis=1)[:, ::3],
        lambda it: it[::-1].copy()[::-1],
        lambda it: it[None, None],
        lambda it: np.where(it == 0, np.nan, it),
        lambda it: np.ma.array(it),
        lambda it: np.ma.array(it.T * 0, mask=it.T == 0).T,
        lambda it: np.ma.array(it > 0, mask=np.zeros(it.shape)),
        lambda it: np.ma.array(np.ones(it.shape, bool), mask=it == 0),
        lambda it: xr.DataArray(it),
        lambda it: xr.DataArray(np.where(it == 0, -9, it - 1), attrs={"_FillValue": -9}),
        unaligned,
        np.ndarray.tolist,
    ],
)
def test_the_dress_of_an_array_does_not_matter(depth, dress):
    np.testing.assert_array_equal(stripes(dress(depth)).labels, stripes(depth > 0).labels)


def test_a_rule_is_applied_at_the_precision_of_the_array():
    result = stripes(np.float32([[0.1] * 4, [0.2] * 4]), active="==0.1")
    assert (result.cells, result.active_rule) == (4, "value == 0.1")


def test_zeros_amid_nan_are_pointed_out(depth, caplog):
    depth[0, 0] = np.nan
    assert "active='>-inf'" in stripes(depth).notes[0]
    assert "active='>-inf'" in caplog.text
    assert stripes(depth, active=">-inf").cells == depth.size - 1


@pytest.fixture
def ocean(depth):
    """Temperatures on 5 levels, with nodata on land, 0 in the sea, and row 0 in the south."""
    wet = np.arange(5)[:, None, None] < depth
    coords = {
        "lat": ("lat", np.linspace(-11.5, 11.5, 24), {"units": "degrees_north"}),
        "lon": ("lon", np.arange(37, dtype="f4") + 0.5, {"units": "degrees_east"}),
        "area": (("lat", "lon"), depth + 1),
    }
    values = np.where(wet, depth - 2, np.nan)[None]
    temp = xr.DataArray(values, coords, ("time", "depth", "lat", "lon"))
    dataset = xr.Dataset({"temp": temp, "work": (("lat", "lon"), depth)})
    dataset.to_netcdf("ocean.nc", encoding={"temp": {"_FillValue": -999.0}})
    return xr.load_dataset("ocean.nc")


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"level": 1}, "--level 1"),
        ({"wet_levels": True}, "--wet-levels"),
        ({"wet_levels": True, "active": ">0"}, "--wet-levels --active >0"),
    ],
)
def test_xarray_netcdf4_and_the_file_agree(ocean, options, flags, same_as_command):
    with netCDF4.Dataset("ocean.nc") as file:
        masked = file["temp"][:]
    undecoded = xr.load_dataset("ocean.nc", mask_and_scale=False).temp
    results = [stripes(it, **options) for it in [ocean.temp, undecoded, masked]]
    for result in [*results, stripes("ocean.nc", var="temp", **options)]:
        same_as_command(result, f"ocean.nc --var temp --parts 4 --method stripes {flags}")


def test_weights_are_matched_by_dimension_and_direction(ocean, same_as_command):
    flags = "ocean.nc --var temp --level 0 --weights-var work --parts 4 --method stripes"
    same_as_command(stripes(ocean.temp, level=0, weights=ocean.work[::-1].T), flags)
    same_as_command(stripes("ocean.nc", var="temp", level=0, weights=ocean.work[::-1].T), flags)
    same_as_command(stripes("ocean.nc", var="temp", level=0, weights_var="work"), flags)


def test_coordinates_reach_the_results(ocean, command):
    command("solve ocean.nc --var work --parts 4 --method stripes -o theirs.asc -o theirs.png")
    for result in [stripes(ocean.work), stripes("ocean.nc", var="work")]:
        expected = xr.DataArray(result.labels, ocean.work.coords, ocean.work.dims, name="part")
        xr.testing.assert_identical(result.to_xarray(), expected)
        result.save("ours.nc")
        xr.testing.assert_equal(xr.load_dataset("ours.nc").part.fillna(-1), expected)
        for kind in ["asc", "png"]:
            result.save(f"ours.{kind}")
            with open(f"ours.{kind}", "rb") as ours, open(f"theirs.{kind}", "rb") as theirs:
                assert ours.read() == theirs.read()
        assert perix.check(ocean.work, result.to_xarray().T).edge_cut == result.edge_cut


def test_a_readers_advice_names_keywords(ocean):
    with pytest.raises(ValueError, match="pick one with var=: 'temp'"):
        stripes("ocean.nc")


def test_a_fill_value_that_no_cell_holds_leaves_land_inactive(ocean, depth):
    assert np.isnan(ocean.work.encoding["_FillValue"])
    for result in [stripes(ocean.work), stripes("ocean.nc", var="work")]:
        assert result.cells == np.count_nonzero(depth)
        assert "no cell holds the declared nodata value" in result.notes[0]


def test_an_undeclared_marker_is_pointed_out(depth):
    assert "active='!=1e20'" in stripes(np.where(depth, depth, 1e20).astype("f4")).notes[0]


def test_weights_and_labels_are_matched_by_their_coordinates(depth):
    coords = {"lat": np.geomspace(1, 80, 24), "lon": np.arange(37) * 360 / 37}
    sea = xr.DataArray(depth, coords)
    expected = stripes(sea, weights=depth)

    def moved(array):
        west_first = array.assign_coords(lon=(array.lon + 180) % 360 - 180).sortby("lon")
        return west_first[::-1].rename(lat="latitude", lon="longitude")

    np.testing.assert_array_equal(stripes(sea, weights=moved(sea)).labels, expected.labels)
    checked = perix.check(sea, moved(expected.to_xarray()), weights=depth)
    np.testing.assert_array_equal(checked.labels, expected.labels)

    elsewhere = sea.assign_coords(lat=-sea.lat)
    with pytest.raises(ValueError, match="weights: its y runs from -1 to -80.* by_index=True"):
        stripes(sea, weights=elsewhere)
    by_index = stripes(sea, weights=elsewhere, by_index=True)
    np.testing.assert_array_equal(by_index.labels, expected.labels)


def test_joining_the_poles_gets_a_warning(ocean):
    assert "use periodic='y'" in stripes(ocean.work.T, periodic="x").notes[-1]


def test_raw_files_are_described_by_keywords(depth):
    (-depth).astype(">f4").tofile("depth.bin")
    depth.astype("u2").tofile("work.bin")
    expected = stripes(depth, weights=depth).labels
    for size, dtype in [("24x37", ">f4"), (depth.shape, np.dtype(">f4"))]:
        files = {"size": size, "dtype": dtype, "weights": "work.bin", "weights_dtype": np.uint16}
        np.testing.assert_array_equal(stripes("depth.bin", **files).labels, expected)
    with pytest.raises(ValueError, match="use dtype='>f4'"):
        stripes("depth.bin", size=depth.shape, dtype=np.float32)


def test_shares_give_the_number_of_parts_and_may_come_from_a_file():
    np.savetxt("speeds.txt", [1, 2, 2])
    for shares in [[1, 2, 2], "speeds.txt"]:
        labels = perix.partition((5, 10), shares=shares, effort="fast").labels
        assert np.bincount(labels.ravel()).tolist() == [10, 20, 20]
    with pytest.raises(TypeError, match="number of parts"):
        perix.partition((5, 10))
