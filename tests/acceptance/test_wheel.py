import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

from tests.support import plain
from tests.support.sampling import IS_THOROUGH

SCRIPT = "import catalogue; from catalogue.cli.main import main; print(catalogue.__file__); main()"


def test_the_wheel_works_outside_the_checkout(tmp_path, url):
    """Built from the source archive, as a release is. Its kernels compile afresh."""
    top = Path(__file__).parents[2]
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, top]
    subprocess.run(build, check=True, capture_output=True)
    [wheel] = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    pages = [path for path in top.glob("catalogue/*/*/*.*") if "__pycache__" not in path.parts]
    assert pages
    assert all((tmp_path / "site" / path.relative_to(top)).is_file() for path in pages)
    assert all((tmp_path / "site" / name / "py.typed").is_file() for name in ("catalogue", "jobs"))
    [entry_points] = tmp_path.glob("site/*.dist-info/entry_points.txt")
    assert "mer = catalogue.cli.main:main" in entry_points.read_text()

    def mer(*arguments):
        run = subprocess.run(
            [sys.executable, "-c", SCRIPT, *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(tmp_path / "site"), "MER_DATABASE_URL": url},
            capture_output=True,
            text=True,
        )
        assert run.returncode == 0, run.stderr
        location, line = run.stdout.splitlines()
        assert Path(location).is_relative_to(tmp_path)
        return json.loads(line), run.stderr

    assert mer("search", "--count")[0] == 0  # Runs the migrations.
    # A small graph needs few kernels.
    graph, edges = ("ObmvJOikeWhjtQXBwAeUG", 40) if IS_THOROUGH else ("D~{", 4)
    fields, said = mer("lookup", "--json", graph)
    assert "Compiling kernels" in said
    plain.check_answer(fields)
    assert (fields["mer_edges"], fields["certified"]) == (edges, True)
