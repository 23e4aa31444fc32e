"""Writes each fuzz target's first inputs: the test fixtures, and small files of the other formats.

Usage: seeds.py DIRECTORY
"""

import shutil
import struct
import sys
import zipfile
from pathlib import Path

FIXTURES = Path(__file__).parent.parent / "formats/tests/reading/fixtures"

ESRI = b"ncols 3\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 1\n1 0 1\n0 1 1\n"
PRJ = (
    b'PROJCS["a",GEOGCS["b",DATUM["c",SPHEROID["d",6378137,298.2]],PRIMEM["e",0],UNIT["f",0.017]],'
    b'PROJECTION["Lambert_Conformal_Conic"],PARAMETER["Scale_Factor",0.9],'
    b'PARAMETER["Latitude_Of_Origin",40],PARAMETER["False_Easting",5],UNIT["g",0.3048]]'
)
AUX = (
    b"<PAMDataset><SRS>GEOGCS[]</SRS><GeoTransform>0,1,0,0,0,-1</GeoTransform><PAMRasterBand "
    b'band="1"><NoDataValue>1</NoDataValue><Scale>2</Scale></PAMRasterBand></PAMDataset>'
)
DIS = b"BEGIN dimensions\nNLAY 2\nNROW 2\nNCOL 3\nEND dimensions\nBEGIN griddata\nidomain"
META = b"dimList = [ 3, 1, 3, 2, 1, 2 ];\ndataprec = [ 'float32' ];\nnrecords = [ 1 ];"
FLOATS = struct.pack(">6f", 1, 0, 2, 0, 3, 4)
RUNS = struct.pack("<16I", 0, 0, 66, 40, 5, 3, 8 << 16 | 1, 1, 0, 0, 0, 3, 0, 0, 0xFFFFFF, 0x80)


def joined(first: bytes, others: dict[str, bytes]) -> bytes:
    return first + b"".join(f"\n>>>{name}\n".encode() + data for name, data in others.items())


def fixtures(*extensions: str) -> list[bytes]:
    return [path.read_bytes() for end in extensions for path in sorted(FIXTURES.glob(f"*.{end}"))]


def zarr_stores() -> list[bytes]:
    arrays: dict[str, dict[str, bytes]] = {}
    with zipfile.ZipFile(FIXTURES / "codecs.zarr.zip") as archive:
        for key in sorted(archive.namelist(), key=lambda key: "zar" not in key):
            name, _, rest = key.partition("/")
            arrays.setdefault(name, {})[rest] = archive.read(key)
    for store in FIXTURES.glob("*.zarr"):
        files = sorted(
            (it for it in store.rglob("*") if it.is_file()), key=lambda it: len(it.parts)
        )
        arrays[store.name] = {str(it.relative_to(store)): it.read_bytes() for it in files}
        arrays[store.name].pop(".zattrs", None)
    return [joined(b"", files) for files in arrays.values()]


def seeds() -> dict[str, list[bytes]]:
    tops = [
        b"\n".join(text.split(b"\n")[:4])[:400] for text in fixtures("csv", "tsv", "txt", "dat")
    ]
    masked = FIXTURES / "sea-external-mask.tif"
    return {
        "arrays": [
            *fixtures("npy", "npz", "gz", "map"),
            b"\x18\0\0\0" + FLOATS + b"\x18\0\0\0",
            joined(b"", {"a.data": FLOATS, "a.meta": META}),
            joined(b"", {"a.b": b"i/jdm = 3 2\nmin,max depth = 1 4", "a.a": FLOATS.ljust(16384)}),
            joined(b"", {"a.a": FLOATS.ljust(16384), "regional.grid.b": b"3 'idm '\n2 'jdm '"}),
        ],
        "bitmaps": [
            *fixtures("pbm", "pgm", "bmp"),
            b"P1\n# bay\n3 2\n1 0 1\n0 1 1\n",
            b"BM" + RUNS + bytes([8, 1, 0, 0, 0, 3, 1, 0, 2, 0, 0, 2, 1, 1, 1, 1, 0, 1]),
        ],
        "esri": [
            joined(ESRI + b"\n", {"a.prj": PRJ}),
            joined(
                ESRI.replace(b"cellsize 1", b"dx 1\ndy 2\nnodata_value 0"), {"a.asc.aux.xml": AUX}
            ),
            b"north: 4:30N\nsouth: 2\neast: 6\nwest: 1W\nrows: 2\ncols: 3\nnull: 9\n0 * 2\n9 1 1\n",
        ],
        "matrix": [
            *tops,
            b'Bay\n,0,1,2\n0,1.0D+00,"1,234",\n,,,\n1,T,#N/A,1 # south\n',
            b"-1-1 0\n 1 0 1 row 2\n",
            b"2 3\n2*1 0\n1\n0 1\n",
            b"3 1 2\n1\n0\n1\n0\n1\n1\n",
            b"0 9 5\n0 8 0\n1 9 0\n1 8 2\n3 9 7\n3 8 3\n",
            b"lat,lon,sea\n0,0,1\n0,1,0\n2,0,1\n",
        ],
        "modflow": [
            b"FREE\n 1 1(1X,2(I2,1X)) -1\n -1  0\n  1\n  0  1\n  1\n999.0\nCONSTANT 4\n",
            b"XSECTION\nINTERNAL 1 (FREE) 3\n1 0 1\n0 2*1\n-999\n 0 4\n",
            joined(
                b"FREE\nEXTERNAL 4 1 (3I2)\nOPEN/CLOSE 'b' 2 (FREE)\n",
                {
                    "a.nam": b"DIS 1 d\nBAS6 2 a.bas\nDATA 4 b",
                    "d": b"2 2 3",
                    "b": b" 1 0 1\n 0 1 1",
                },
            ),
            DIS + b" LAYERED\nINTERNAL FACTOR 1\n1 -1 1\n0 2*1\nCONSTANT 1\nEND griddata\n",
            joined(DIS + b"\nOPEN/CLOSE b (BINARY)\n", {"b": bytes(52) + 2 * FLOATS}),
        ],
        "tiff": [
            *fixtures("tif"),
            joined(masked.read_bytes(), {"a.tif.msk": fixtures("msk")[0], "a.tif.aux.xml": AUX}),
        ],
        "zarr": zarr_stores(),
    }


if __name__ == "__main__":
    for target, inputs in seeds().items():
        folder = Path(sys.argv[1], target)
        folder.mkdir(parents=True, exist_ok=True)
        for nth, data in enumerate(inputs):
            # The length picks the options, so each input comes at every length modulo 8.
            for padding in range(8):
                (folder / f"seed-{nth}-{padding}").write_bytes(
                    data + b"\n>>>".ljust(8 + padding, b"x")
                )
    for target in ("mask_table", "patch_input", "exch2", "size_h"):
        layouts = Path(__file__).parents[1] / "models/tests/fixtures"
        shutil.copytree(layouts, Path(sys.argv[1], target), dirs_exist_ok=True)
