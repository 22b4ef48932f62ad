"""The package as built with mpi=on, on real ranks."""

import re
import subprocess
from pathlib import Path

import pytest
from support import ROOT, assert_runs, run_python

from pselinv import _library

pytestmark = pytest.mark.skipif(not _library.WITH_MPI, reason="the package was built without MPI")


@pytest.mark.parametrize("level", ["multiple", "single"])
def test_on_three_ranks(level: str) -> None:
    program = f"import mpi4py; mpi4py.rc.thread_level = {level!r}; import on_ranks; on_ranks.main()"
    assert_runs(program, "mpiexec", "-n", "3")


def test_an_mpi4py_on_another_mpi_is_named(tmp_path: Path) -> None:
    other = tmp_path / "other.so"
    source = """
        #include <stdio.h>
        int PMPI_Get_library_version(char *text, int *length) { *length = sprintf(text, "Other 1.0"); return 0; }
    """
    subprocess.run(["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", other], input=source, text=True, check=True)
    process = run_python(f"""
        from mpi4py import MPI
        import pselinv, support
        MPI.__file__ = {str(other)!r}
        pselinv.invert(support.grid(3))
    """)
    assert re.search(r"different MPI libraries: pselinv has '.*MPI.*', and mpi4py has 'Other 1.0'", process.stderr)


def test_a_communicator_from_a_session() -> None:
    program = """
        import mpi4py
        mpi4py.rc.initialize = False
        from mpi4py import MPI
        import pselinv, support
        try:
            session = MPI.Session.Init()
        except (AttributeError, NotImplementedError):
            sys.exit(77)
        comm = MPI.Intracomm.Create_from_group(session.Create_group("mpi://WORLD"))
        A = support.grid(4, 3)
        support.assert_selected(pselinv.invert(A, comm=comm), A, support.inverse(A))
        comm.Free()
        session.Finalize()
    """
    process = run_python(program, "mpiexec", "-n", "1")
    if process.returncode == 77:
        pytest.skip("this mpi4py or its MPI has no sessions")
    assert process.returncode == 0, process.stdout + process.stderr


def test_the_manuals_sample() -> None:
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(), re.DOTALL | re.MULTILINE)
    [sample] = [block for block in blocks if "mpi4py" in block]
    assert_runs(sample, "mpiexec", "-n", "2")
