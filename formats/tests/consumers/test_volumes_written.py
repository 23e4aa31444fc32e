"""VTK, nibabel, ITK, xarray and tifffile find each label of a volume in its right place."""

from collections.abc import Callable
from typing import Any

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
import tifffile
import xarray as xr
from scipy.spatial.transform import Rotation
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

ROCK = (np.random.default_rng(4).random((5, 7, 9)) < 0.8).astype("u1")
TURN = Rotation.from_rotvec([0.3, -0.5, 0.8]).as_matrix()
Solve = Callable[..., Any]


def read_vti(path: str) -> Any:
    reader = vtkXMLImageDataReader()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


def assert_vti_holds(labels: Any, place: Callable[[list[int]], Any]) -> None:
    image, centres = read_vti("o.vti"), vtkCellCenters()
    assert np.array_equal(vtk_to_numpy(image.GetCellData().GetArray("part")), labels.ravel())
    centres.SetInputData(image)
    centres.Update()
    expected = [place([x, y, z]) for z, y, x in np.ndindex(labels.shape)]
    assert np.allclose(vtk_to_numpy(centres.GetOutput().GetPoints().GetData()), expected, atol=1e-4)


@pytest.mark.parametrize("form", ["set_qform", "set_sform"])
def test_labels_overlay_a_nifti_scan(solve: Solve, form: str) -> None:
    affine = nibabel.affines.from_matvec(TURN * [0.5, 2, -3], [10, -20, 30])
    scan = nibabel.Nifti1Image(ROCK.T, None)
    getattr(scan, form)(affine, code=3)
    scan.header.set_xyzt_units("micron")
    scan.to_filename("scan.nii")
    _, labels = solve("scan.nii", 3, "--out=o.nii.gz", "--out=o.vti")
    written = nibabel.load("o.nii.gz")
    assert np.array_equal(np.asarray(written.dataobj), labels.T)
    assert np.array_equal(labels >= 0, ROCK == 1)
    assert np.allclose(written.affine, affine, atol=1e-5)
    for field in ["qform_code", "sform_code", "xyzt_units"]:
        assert written.header[field] == scan.header[field]
    assert_vti_holds(labels, lambda index: nibabel.affines.apply_affine(affine, index))


@pytest.mark.parametrize("name", ["scan.mha", "scan.nrrd"])
def test_labels_overlay_an_itk_scan(solve: Solve, perix: Solve, name: str) -> None:
    scan = sitk.GetImageFromArray(ROCK)
    scan.SetOrigin([10, -20, 30])
    scan.SetSpacing([0.5, 2, 3])
    scan.SetDirection(TURN.ravel())
    sitk.WriteImage(scan, name)
    _, labels = solve(name, 3, "--out=o.nii", "--out=o.vti")
    written = sitk.ReadImage("o.nii")
    assert np.array_equal(sitk.GetArrayFromImage(written), labels)
    for get in ["GetOrigin", "GetSpacing", "GetDirection"]:
        assert np.allclose(getattr(written, get)(), getattr(scan, get)(), atol=1e-5)
    assert_vti_holds(labels, scan.TransformIndexToPhysicalPoint)

    sitk.WriteImage(sitk.Flip(written, [True, False, True]), "flipped.nii")
    perix("convert", name, "flipped.nii", "--out=back.npy")
    assert np.array_equal(np.load("back.npy"), labels)


@pytest.mark.parametrize("size", ["3x300x401", "2x256x1024", "2x1x33000", "7x9"])
def test_many_blocks_and_long_sides(perix: Solve, size: str) -> None:
    shape = [int(side) for side in size.split("x")]
    labels = (np.arange(np.prod(shape)) // 1000 % 5).astype("i4").reshape(shape)
    np.save("labels.npy", labels)
    perix("convert", size, "labels.npy", *(f"--out=o.{it}" for it in ["vti", "nii", "tif", "raw"]))
    image = read_vti("o.vti")
    assert np.array_equal(vtk_to_numpy(image.GetCellData().GetScalars()), labels.ravel())
    assert image.GetBounds()[1::2] == (*shape[::-1], 1)[:3]
    assert np.array_equal(np.asarray(nibabel.load("o.nii").dataobj).T.reshape(shape), labels)
    assert np.array_equal(tifffile.imread("o.tif"), labels)
    assert np.array_equal(np.fromfile("o.raw", "<i4"), labels.ravel())


def test_labels_overlay_netcdf_levels(solve: Solve) -> None:
    coords = {"depth": np.arange(5) * 10.0, "lat": np.arange(7) - 3.5, "lon": np.arange(9) * 2.0}
    sea = xr.DataArray(ROCK, coords, name="sea")
    sea.to_netcdf("sea.nc")
    _, labels = solve("sea.nc", 3, "--3d", "--out=o.nc", "--out=o.vti")
    with xr.open_dataarray("o.nc") as written:
        xr.testing.assert_equal(written.fillna(-1), sea.copy(data=labels))
    assert_vti_holds(labels, lambda at: [2 * at[0], at[1] - 3.5, 10 * at[2]])
