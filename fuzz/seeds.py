"""Writes each fuzz target's first inputs: the test fixtures, and small files of the other formats.

Usage: seeds.py DIRECTORY
"""

import gzip
import shutil
import struct
import sys
import zipfile
import zlib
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

NRRD = (
    b"NRRD0004\ntype: float\nendian: big\ndimension: 4\nsizes: 1 3 1 2\nspace: LPS\n"
    b"space directions: none (1,0,0) (0,2,0) (0,0,3)\nspace origin: (1,2,3)\n"
    b"kinds: list domain domain domain\nbyte skip: 0\nline skip: 0\nencoding: "
)
MHA = (
    b"NDims = 3\nDimSize = 3 1 2\nElementType = MET_FLOAT\nElementByteOrderMSB = True\n"
    b"Offset = 1 2 3\nTransformMatrix = 0 1 0 1 0 0 0 0 1\nElementSpacing = 1 2 3\nHeaderSize = 0\n"
)
HALVES = {"s1": FLOATS[:12], "s2": FLOATS[12:]}


def nifti(version: int, kind: str) -> bytes:
    magic, dim = f"n{kind}{version}".encode(), (3, 3, 1, 2, 1, 1, 1, 1)
    forms = (0, 1, 0, 1, 2, 3, *(1, 0, 0, 0, 0) * 2, 1, 0)
    if version == 1:
        start = struct.pack(">i36x8h14x2h2x8f3f", 348, *dim, 16, 32, *[1] * 8, 0, 2, 1)
        return start.ljust(252, b"\0") + struct.pack(">2h18f16x8s", 1, 0, *forms, magic)
    start = struct.pack(">i8s2h8q24x8dq2d", 540, magic, 16, 32, *dim, *[1] * 8, 0, 2, 1)
    return (start.ljust(344, b"\0") + struct.pack(">2i18d", 0, 1, *forms)).ljust(544, b"\0")


def pfb() -> bytes:
    boxes = [struct.pack(">9i4d", x, 0, 0, 2, 1, 2, 1, 1, 1, 1, 0, 2, 3) for x in (0, 2)]
    return struct.pack(">3d3i3di", 0, 0, 0, 4, 1, 2, 1, 1, 1, 2) + b"".join(boxes)


def tiff_stack(tagged: int, axes: bytes) -> bytes:
    """Four images of 3 by 2 bytes as ImageJ writes them, with tags for the first few."""
    text = b"ImageJ=1\nimages=4\n" + axes + b"\n\0"
    data = b"II*\0" + struct.pack("<I", 32 + len(text)) + FLOATS + text
    for nth in range(tagged):
        tags = [(256, 3), (257, 2), (258, 8), (262, 1), (270, 32), (273, 8 + 6 * nth), (279, 6)]
        data += struct.pack("<H", len(tags))
        for tag, value in tags:
            data += struct.pack("<2H2I", tag, *((2, len(text)) if tag == 270 else (4, 1)), value)
        data += struct.pack("<I", len(data) + 4 if nth + 1 < tagged else 0)
    return data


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
        "metaimage": [
            MHA + b"ElementDataFile = LOCAL\n" + FLOATS,
            MHA + b"CompressedData = True\nElementDataFile = LOCAL\n" + zlib.compress(FLOATS),
            MHA + b"BinaryData = False\nElementDataFile = LOCAL\n1 0 2 0 3 4",
            joined(MHA + b"ElementDataFile = s%01d 1 2 1\n", HALVES),
            joined(MHA + b"ElementDataFile = LIST\ns1\ns2\n", HALVES),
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
        "nifti": [
            *(nifti(version, "+") + FLOATS for version in (1, 2)),
            joined(b"", {"a.hdr": nifti(1, "i"), "a.img": FLOATS}),
            joined(b"", {"a.img.gz": gzip.compress(FLOATS), "a.hdr": nifti(2, "i")}),
        ],
        "nrrd": [
            NRRD + b"raw\n\n" + FLOATS,
            NRRD + b"gzip\nbyte skip: -1\n\n" + gzip.compress(FLOATS),
            NRRD.replace(b"space directions", b"spacings: nan 1 2 3\n#") + b"text\n\n1 0 2 0 3 4",
            joined(NRRD + b"raw\ndata file: s%01d 2 1 -1\n", HALVES),
            joined(NRRD + b"raw\ndata file: LIST\ns1\ns2\n", HALVES),
        ],
        "pfb": [pfb()],
        "slices": [
            joined(b"", {"s9.txt": b"1 0", "s10.txt": b"0 1", "s12.txt": b"1 1", "a.txt": b"1"}),
            joined(b"", {"1a1.pbm": b"P1 2 1 1 0", "1a2.pbm": b"P1 2 1 0 1"}),
        ],
        "tiff": [
            *(
                tiff_stack(n, axes)
                for n in (1, 4)
                for axes in (b"slices=4", b"channels=2\nslices=2")
            ),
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
