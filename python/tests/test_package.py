"""The installed package, its agreement with pselinv.h, and the samples that the manual shows."""

import ctypes
import re
import runpy
import subprocess
import sys
import tarfile
from pathlib import Path

import matplotlib.image
import numpy as np
import pytest
import scipy.sparse as sp
from support import ROOT, assert_close, assert_runs, inverse, large

import pselinv
from pselinv import _library as c


def test_the_installed_package_carries_its_library_and_needs_no_mpi() -> None:
    assert ROOT not in Path(pselinv.__file__).parents
    assert Path(pselinv.__file__).with_name("py.typed").exists()
    assert Path(c.library()._name).parent == Path(pselinv.__file__).parent
    assert "libmpi" not in subprocess.check_output(["ldd", c.library()._name], text=True)
    version = ctypes.cast(c.library().pselinv_version, ctypes.CFUNCTYPE(ctypes.c_char_p, *[ctypes.c_void_p] * 3))
    assert version(None, None, None).decode() == pselinv.__version__


def test_structs_and_constants_match_the_header() -> None:
    facts = []
    for struct in c.Struct.__subclasses__():
        name = "pselinv" + re.sub("([A-Z])", r"_\1", struct.__name__).lower()
        facts.append(f"sizeof({name}) == {ctypes.sizeof(struct)}")
        for field, kind in struct._fields_:
            facts.append(f"offsetof({name}, {field}) == {getattr(struct, field).offset}")
            facts.append(f"sizeof((({name} *)0)->{field}) == {ctypes.sizeof(kind)}")
            facts.append(f"_Generic((({name} *)0)->{field}, double: 1, default: 0) == {int(kind is ctypes.c_double)}")
    for name in ("CSR", "CSC", "SELECT_INVERSE", "SELECT_DIAGONAL", "SELECT_EXTRA", "PREPARE_SOLVES"):
        facts.append(f"PSELINV_{name} == {getattr(c, name)}")
    facts += [f"PSELINV_ORDERING_{name.upper()} == {value}" for name, value in c.ORDERINGS.items()]
    facts += [f"PSELINV_METHOD_{name.upper()} == {value}" for name, value in c.METHODS.items()]
    facts += [f"{name} > 0" for name in c.EXCEPTIONS]
    source = '#include "pselinv.h"\n' + "".join(f'_Static_assert({fact}, "");\n' for fact in facts)
    compiler = ["cc", "-std=c11", "-fsyntax-only", "-DPSELINV_NO_MPI", f"-I{ROOT}/include", "-xc", "-"]
    subprocess.run(compiler, input=source, text=True, check=True)


def run_example(name: str, folder: Path, monkeypatch: pytest.MonkeyPatch) -> dict:
    picture = folder / "picture.png"
    monkeypatch.setattr(sys, "argv", [name, "16", str(picture)])
    names = runpy.run_path(str(ROOT / "examples" / "python" / name), run_name="__main__")
    assert matplotlib.image.imread(picture)[..., :3].std() > 0.1
    return runpy.run_path(names["__file__"])


def test_local_density_of_states(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    example = run_example("local_density_of_states.py", tmp_path, monkeypatch)
    H, eta = example["hamiltonian"](8), example["BROADENING"]
    levels, states = np.linalg.eigh(H.toarray())
    lorentzians = eta / np.pi / ((example["ENERGIES"][:, None] - levels) ** 2 + eta**2)
    assert_close(example["local_density"](H), lorentzians @ states.T**2, 1e-8)


def test_marginal_variances(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    example = run_example("marginal_variances.py", tmp_path, monkeypatch)
    measured, fields = example["posterior"](16)
    Q = example["prior_precision"](16) + sp.diags(measured / example["NOISE"] ** 2)
    assert_close(fields["variance"], inverse(Q).diagonal(), 1e-8)


def test_the_manuals_samples() -> None:
    """A page's blocks run in order. Those that need MPI are left to test_mpi.py."""
    for page in ("docs/python.md", "README.md"):
        blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
        assert blocks or page == "README.md"
        assert_runs("\n".join(block for block in blocks if "mpi4py" not in block))


in_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="the source is not in a git repository")


@pytest.mark.parametrize("source", [pytest.param("git", marks=in_git), pytest.param("sdist", marks=large)])
def test_other_ways_to_install_with_no_network(source: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    where = f"git+file://{ROOT}"
    if source == "sdist":
        backend = runpy.run_path(str(ROOT / "python" / "backend" / "pselinv_backend.py"))
        where = str(tmp_path / backend["build_sdist"](str(tmp_path)))
        with tarfile.open(where) as archive:
            assert f"pselinv-{pselinv.__version__}/vendor/modules.txt" in archive.getnames()
        monkeypatch.setenv("GOMODCACHE", str(tmp_path / "empty"))
    monkeypatch.setenv("GOPROXY", "off")
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-cache-dir"]
    subprocess.run([*pip, "--target", tmp_path / "site", where], check=True)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    assert_runs(f"""
        import pselinv, support
        assert pselinv.__file__.startswith({str(tmp_path)!r})
        support.assert_close(pselinv.diagonal(support.grid(4)), [0.8, 1.2, 1.2, 0.8])
    """)
