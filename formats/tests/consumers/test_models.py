"""flopy, OpenFOAM and METIS take what perix writes."""

import json
import re
from pathlib import Path

import flopy
import numpy as np
import pytest
from flopy.mf6.utils import Mf6Splitter
from scipy import ndimage

EXAMPLES = Path(__file__).parents[3] / "examples"
OCEAN = EXAMPLES / "ocean-1deg.npy"


def test_flopy_splits_a_model(solve, mask):
    _, labels = solve("mask.npy", 5, "--connected", "--fill-inactive")
    simulation = flopy.mf6.MFSimulation(sim_ws="model")
    flopy.mf6.ModflowTdis(simulation)
    flopy.mf6.ModflowIms(simulation)
    model = flopy.mf6.ModflowGwf(simulation, modelname="aquifer")
    flopy.mf6.ModflowGwfdis(model, nrow=24, ncol=37, idomain=mask[None].astype(int))
    flopy.mf6.ModflowGwfnpf(model)
    flopy.mf6.ModflowGwfic(model)

    split = Mf6Splitter(simulation).split_model(labels)
    split.write_simulation(silent=True)
    active = [(split.get_model(name).dis.idomain.array > 0).sum() for name in split.model_names]
    assert active == np.bincount(labels[mask]).tolist()
    assert max(active) - min(active) <= 1
    cut = sum(
        ((parts[1:] != parts[:-1]) & wet[1:] & wet[:-1]).sum()
        for parts, wet in [(labels, mask), (labels.T, mask.T)]
    )
    assert sum(exchange.nexg.get_data() for exchange in split.exchange_files) == cut


def box_cells(labels):
    return sum(labels[box].size for box in ndimage.find_objects(labels + 1))


@pytest.mark.parametrize("parts", [8, 64, 512])
def test_filled_boxes_grow_less_than_with_the_nearest_part(solve, perix, parts):
    _, labels = solve(OCEAN, parts)
    perix("convert", OCEAN, "labels.npy", "--fill-inactive", "--out", "filled.npy")
    nearest = ndimage.distance_transform_edt(labels < 0, return_indices=True)[1]
    assert box_cells(np.load("filled.npy")) < box_cells(labels[tuple(nearest)])


def foam_file(path, body):
    header = f"FoamFile {{ version 2.0; format ascii; class dictionary; object {path.name}; }}"
    path.write_text(f"{header}\n{body}\n")


def foam_labels(path):
    return np.array(path.read_text().split("(")[-1].split(")")[0].split(), int)


@pytest.mark.parametrize("kind", ["full", "masked", "porous"])
def test_openfoam_decomposes_a_block(solve, run, mask, kind):
    masked, layers = kind != "full", 13 if kind == "porous" else 1
    if kind == "porous":
        mask = ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(13, 24, 37)), 1.5) > 0
        np.save("mask.npy", mask)

    def foam(*args):
        return run(*args, WM_PROJECT_DIR="/usr/share/openfoam", PWD=str(Path.cwd()))

    system = Path("system")
    system.mkdir()
    Path("constant").mkdir()
    foam_file(system / "controlDict", "deltaT 1; writeInterval 1; startTime 0; endTime 1;")
    schemes = ["ddt", "grad", "div", "laplacian", "interpolation", "snGrad"]
    foam_file(system / "fvSchemes", " ".join(f"{name}Schemes {{}}" for name in schemes))
    foam_file(system / "fvSolution", "")
    corners = " ".join(f"(0 0 {z}) (37 0 {z}) (37 24 {z}) (0 24 {z})" for z in [0, layers])
    block = f"hex (0 1 2 3 4 5 6 7) (37 24 {layers}) simpleGrading (1 1 1)"
    foam_file(system / "blockMeshDict", f"vertices ({corners}); blocks ({block}); boundary ();")
    foam_file(
        system / "decomposeParDict",
        'numberOfSubdomains 6; method manual; manualCoeffs { dataFile "cellDecomposition"; }',
    )
    foam("blockMesh")
    if masked:
        cells = " ".join(map(str, np.flatnonzero(mask)))
        action = f"name sea; type cellSet; action new; source labelToCell; value ({cells});"
        foam_file(system / "topoSetDict", f"actions ({{ {action} }});")
        foam("topoSet")
        foam("subsetMesh", "sea", "-overwrite")

    domain = "mask.npy" if masked else "24x37"
    figures, labels = solve(domain, 6, "--out", "constant/cellDecomposition")
    log = foam("decomposePar")
    assert f"Number of processor faces = {figures['edge_cut']}\n" in log
    for part in range(6):
        cells = foam_labels(Path(f"processor{part}/constant/polyMesh/cellProcAddressing"))
        assert np.array_equal(cells, np.flatnonzero(labels[labels >= 0] == part))


@pytest.mark.parametrize(
    "domain, flags",
    [
        ("9x14", []),
        ("mask.npy", []),
        ("mask.npy", ["--periodic=xy", "--weights=whole.npy"]),
        ("mask.npy", ["--periodic=y", "--weights=fractions.npy"]),
        ("2x40", ["--periodic=xy"]),
        ("1x40", ["--periodic=xy"]),
        (OCEAN, ["--periodic=x"]),
        ("mask.npy", ["--periodic=x", "--fold"]),
        ("9x14", ["--periodic=x", "--fold=first"]),
        ("2x9x14", ["--periodic=xz", "--fold"]),
    ],
)
def test_metis_takes_the_graph_and_agrees_on_its_cut(solve, perix, run, mask, domain, flags):
    random = np.random.default_rng(1)
    np.save("whole.npy", random.integers(0, 30, mask.shape))
    np.save("fractions.npy", random.random(mask.shape))
    _, labels = solve(domain, 4, *flags, "--out=g.graph", "--out=ours.part.4")
    assert Path("ours.part.4").read_text() == "".join(f"{part}\n" for part in labels[labels >= 0])
    assert "The format of the graph is correct" in run("graphchk", "g.graph")

    cut, volume = re.search(
        r"Edgecut: (\d+), .* volume: (\d+)", run("gpmetis", "g.graph", 4)
    ).groups()
    perix("convert", domain, "g.graph.part.4", *flags, "--out=theirs.npy")
    theirs = np.load("theirs.npy")
    weights = [np.load(flag.split("=")[1]) for flag in flags if "weights" in flag]
    work = (weights[0] if weights else np.ones(theirs.shape))[theirs >= 0]
    loads = np.bincount(theirs[theirs >= 0], work)
    assert loads.max() < 1.05 * loads.mean()
    unbalanced = abs(loads - loads.mean()).max() >= work.max()
    figures = json.loads(
        perix("check", domain, "g.graph.part.4", *flags, "--json", code=unbalanced)
    )
    assert (figures["edge_cut"], figures["halo_cells"]) == (int(cut), int(volume))
