"""Each page's examples run in order, in an empty folder and on an empty catalogue."""

import contextlib
import os
import re
import shlex
import subprocess
import sys

import pytest

from tests.support import manual
from tests.support.clocks import TIMEOUT
from tests.support.command import AS_A_USER
from tests.support.sampling import thorough
from tests.support.serving import serving

WITH_EXAMPLES = [page for page in manual.PAGES if manual.examples(page)]
ON_RAY = [
    page
    for page in WITH_EXAMPLES
    if any("mer campaign run" in e.code and not e.excuse for e in manual.examples(page))
]
INSTALL = (
    "python3 -m venv .venv-uv && .venv-uv/bin/pip install -q uv && "
    ".venv-uv/bin/uv venv -q --seed --allow-existing &&\n"
    ".venv/bin/pip install -q . && .venv/bin/"
)


def pages(chosen):
    return pytest.mark.parametrize(
        "page", chosen, ids=lambda page: str(page.relative_to(manual.TOP))
    )


@pytest.fixture
def run_page(catalogue, url, forked, tmp_path):
    def run(page, campaign="exit 1"):
        """`campaign` stands for `mer` in `mer campaign run`."""
        mer = f"""mer() {{
            if [ "$1 $2" = "campaign run" ]; then {campaign}; else {shlex.join(forked)} "$@"; fi
        }}\n"""
        variables = os.environ | {"MER_DATABASE_URL": url, "no_proxy": "127.0.0.1"}
        address = "127.0.0.1:8000"
        with contextlib.ExitStack() as servers:
            for language, code, excuse, output in manual.examples(page):
                if code == "mer serve\n":
                    address = servers.enter_context(serving(url)).base_url.netloc.decode()
                    continue
                if excuse and not code.startswith(INSTALL):
                    assert output is None, "an output is shown that nothing checks"
                    continue
                code = code.removeprefix(INSTALL).replace("127.0.0.1:8000", address)
                shell = "bash", "-e", "-o", "pipefail", "-c", mer + code
                done = subprocess.run(
                    shell if language == "sh" else (sys.executable, "-c", code),
                    cwd=tmp_path,
                    env=variables,
                    input="",
                    capture_output=True,
                    text=True,
                    timeout=TIMEOUT,
                )
                assert done.returncode == 0, f"{code}\n{done.stderr}"
                assert "Traceback" not in done.stderr
                assert output is None or manual.is_shown_by(output, done.stdout), done.stdout

    return run


@pages([page for page in WITH_EXAMPLES if page not in ON_RAY])
def test_the_examples_print_what_the_page_shows(page, run_page):
    run_page(page)


@thorough
@pages(ON_RAY)
def test_so_do_campaigns_which_share_the_tests_ray(page, run_page, cluster):
    variables = [f"{name}={value}" for name, value in cluster.environment.items()]
    start = shlex.join(["env", *variables, *AS_A_USER])
    run_page(page, f'{start} "$@" --address {cluster.address} --workers 1')


def test_ci_runs_the_test_command_of_the_readme():
    lookup, tests, *_ = manual.examples(manual.TOP / "README.md")
    assert lookup.code.startswith(INSTALL)
    assert tests.code.strip() in (manual.TOP / ".ci/run").read_text()


def test_a_changed_output_is_noticed():
    assert manual.is_shown_by("a\n...\nd in 1.234 s\n", "a\nb\nc\nd in 0.001 s\n\n")
    assert not manual.is_shown_by("a\n...\n40 edges\n", "a\n41 edges\n")
    assert not manual.is_shown_by("a\n", "a\nb\n")


@pages(manual.PAGES)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text())
    for link in re.findall(r"\]\((?!https://)([^)]+)\)", prose):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.is_file(), link
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_links_to_every_page():
    readme, *others = manual.PAGES
    linked = {manual.TOP / name for name in re.findall(r"\]\((docs/\S+\.md)\)", readme.read_text())}
    assert linked == set(others)


def test_the_development_page_names_files_that_exist():
    text = (manual.TOP / "docs/development.md").read_text()
    names = set(re.findall(r"[\w./]*\w(?:\.py|/)(?=[`\s])", text))
    assert len(names) > 50
    folders = ("catalogue", "jobs", "migrations", "tests", "benchmarks")
    paths = [path for folder in folders for path in (manual.TOP / folder).rglob("*")]
    present = "\n".join(f"{path}/" if path.is_dir() else str(path) for path in paths)
    assert [name for name in names if f"/{name}" not in present] == []
