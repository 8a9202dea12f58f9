"""No page loses what was asked, or ends without a way on. In Chromium, at a desk and on a phone."""

import json
import shlex

import pytest

from catalogue import Catalogue, erdos_renyi, verify
from catalogue.census.published import published_census, sizes
from catalogue.web.reader_processes import SHORT_BYTES
from tests.acceptance.test_browser import DESK, PHONE, chromium, follow  # noqa: F401
from tests.acceptance.test_web_limits import readings, sent
from tests.support import endless_reading, plain
from tests.support.clocks import TIMEOUT, wait_until
from tests.support.command import run_mer
from tests.support.sampling import thorough
from tests.support.serving import serving

OPEN = erdos_renyi(40, 0.5)


@pytest.fixture(scope="module")
def filled(databases):
    """Complete up to 8 qubits. Above that it has two open orbits, and a path on 300 qubits."""
    with databases.lending() as lend:
        with Catalogue(url := lend()) as catalogue:
            catalogue.search(qubits=(2, 8), complete=True)
            for graph in (OPEN, erdos_renyi(70, 0.5), "path:300"):
                catalogue.lookup(graph, time_limit=0)
        yield url


@pytest.fixture(scope="module")
def web(filled):
    with serving(filled, "--time-limit", "0.1", "--max-qubits", "64") as client:
        yield client


@pytest.fixture(scope="module")
def read_only(filled):
    with serving(filled, "--read-only") as client:
        yield client


@pytest.fixture(params=[DESK, PHONE], ids=["desk", "phone"])
def page(request, chromium, web):  # noqa: F811
    opened = chromium.new_page(base_url=str(web.base_url), viewport=request.param)
    opened.set_default_timeout(1000 * TIMEOUT)
    yield opened
    opened.close()


def text(page, selector):
    """Of a page that fits its window."""
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    return " ".join(page.locator(selector).first.inner_text().split())


def click(page, name, role="link"):
    follow(page, page.get_by_role(role, name=name).first)


def paste(page, graphs, address="/"):
    page.goto(address)
    page.get_by_role("textbox").fill(graphs)
    with page.expect_navigation() as arrival:
        page.get_by_role("button", name="Look up").click()
    return arrival.value.status


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).first.click()
    return download.value.path().read_text()


def test_a_misspelt_filter_is_refused(page):
    for view in ("search", "gallery"):
        assert page.goto(f"/{view}?qubits=7&min-depth=..3").status == 400
        assert "no filter 'min-depth'. The nearest is min_depth" in text(page, ".error")
        assert page.get_by_label("Qubits", exact=True).input_value() == "7"
        assert page.locator("#coverage").count() == 0
    assert page.goto("/search?colour=red").status == 400
    assert page.goto("/search?qubits=7&utm_source=mail").ok


@pytest.mark.parametrize("route", ["search", "search/count", "search/download"])
def test_search_routes_refuse_unknown_parameters_but_not_trackers(route, web):
    slips = "min-depth=..3 Distance=3 distnace=3 distance>=3 edges=7 max_qubits=5 status=open"
    for slip in (*slips.split(), "twoColorable=true", "girth=3..", "qubits=6"):
        assert web.get(f"/api/v1/{route}?qubits=5&{slip}").status_code == 400, slip
    rest = "utm_source=a&fbclid=b&qubits=5"
    assert web.get(f"/api/v1/{route}?qubits=5&{rest}").status_code == 200


def test_a_typing_error_marks_its_field_and_keeps_the_sort(page):
    page.goto("/search?sort=-orbit_size&qubits=7")
    page.get_by_label("Distance", exact=True).fill("3-4")
    click(page, "Search", "button")
    assert text(page, ".error").startswith("Distance takes a number or a range")
    [marked] = page.locator("[aria-invalid]").all()
    assert (marked.get_attribute("name"), marked.input_value()) == ("distance", "3-4")
    marked.fill("3..4")
    click(page, "Search", "button")
    assert "sort=-orbit_size" in page.url
    assert text(page, "#coverage").startswith("Complete")


def test_results_show_what_was_typed_and_each_line_that_failed(page):
    page.goto("/")
    lines = b"steane\n# A comment\nring:65\nD~\nD~{\n+XX,+ZZ\n"
    page.get_by_label("Or a file").set_input_files({"name": "g", "mimeType": "", "buffer": lines})
    click(page, "Look up", "button")
    assert text(page, "h1") == "3 graphs, and 2 lines that failed"
    assert text(page, ".error") == "There is no answer for lines 3, 4."
    typed = page.locator("#results td:nth-child(2)").all_inner_texts()
    assert typed == ["steane", "ring:65", "D~", "D~{", "+XX,+ZZ"]
    assert "65 vertices, and this server takes 64" in text(page, "#line-3")
    click(page, "steane")
    assert text(page, "#typed") == "steane"


def test_a_text_that_is_too_large_stays_in_the_form(page):
    for graphs, cause in (("\nring:65", "Line 2: the graph has 65"), ("Bw\n" * 201, "200 graphs")):
        assert paste(page, graphs) == 413
        assert cause in text(page, ".error")
        assert page.get_by_role("textbox").input_value() == graphs
    unread = ("?" * 1023 + "\n") * 1025
    assert paste(page, unread) == 413
    assert "Back button" in text(page, ".error")
    page.go_back()
    wait_until(lambda: page.get_by_role("textbox").input_value() == unread)


def test_a_text_stays_in_the_form_while_the_server_is_busy(page, filled, tmp_path):
    files = {"file": ("endless", str(tmp_path).ljust(SHORT_BYTES + 1))}
    start = endless_reading.start(TIMEOUT)
    with (
        serving(filled, "--solvers", "1", start=start) as busy,
        sent(busy, "POST", "/lookup", files=files),
    ):
        wait_until(lambda: readings(tmp_path))
        graphs = "steane\n# " + "x" * SHORT_BYTES
        assert paste(page, graphs, str(busy.base_url)) == 429
        assert "try again soon" in text(page, ".error")
        assert page.get_by_role("textbox").input_value() == graphs


def test_an_open_answer_says_so_and_takes_more_time(page, read_only):
    page.goto("/search?qubits=40")
    follow(page, page.locator("#orbits td a"))
    assert text(page, "h1 .badge") == "not certified"
    assert "mer lookup --file graph.g6 --time-limit" in text(page, "#open")
    assert downloaded(page, "your graph").strip() == text(page, "#input")
    for _ in range(2):  # The second time, it has had the server's whole limit before.
        history = page.locator("table tr").count()
        click(page, "Search for another 0.1 s", "button")
        assert text(page, "#outcome").startswith("Another 0.1 s")
        assert page.locator("table tr").count() == history + 1
    page.goto(page.url.replace("time_limit=0.1", "time_limit=9"))
    assert "at most 0.1 s" in text(page, "#outcome")
    page.goto(str(read_only.base_url.join("/lookup").copy_with(params={"graph6": OPEN})))
    assert "read-only" in text(page, "#open")
    assert page.locator("#open button").count() == 0


def test_each_hardest_orbit_is_shown_though_none_is_stored(page, read_only):
    page.goto(str(read_only.base_url.join("/browse")))
    click(page, "21 orbits")
    assert "31 edges" in text(page, "main p")
    links = page.locator("#hardest a:has(code)")
    assert len(set(links.all_inner_texts())) == published_census(13).by_mer_edges[31] == 21
    for link in links.all():
        assert read_only.get(link.get_attribute("href")).status_code == 200
    label = links.last.inner_text()
    follow(page, links.last)
    assert text(page, "h1") == "13 qubits: 31 edges certified"
    certificate = json.loads(downloaded(page, "Certificate"))
    assert (certificate["label"], verify(certificate).verified) == (label, True)
    assert read_only.get(f"/entries/{label}").status_code == 200
    assert read_only.get("/hardest/20").status_code == 404


def test_every_size_has_all_its_hardest_orbits(web):
    for qubits in sizes():
        by_edges = published_census(qubits).by_mer_edges
        assert web.get(f"/hardest/{qubits}").text.count("<li>") == by_edges[max(by_edges)]


def test_an_orbit_above_the_limit_has_a_page(page, web):
    for qubits, status in ((70, "not certified"), (300, "certified")):
        page.goto(f"/search?qubits={qubits}")
        follow(page, page.locator("#orbits td a"))
        assert text(page, "h1 .badge") == status
        assert f"--max-qubits {qubits}" in text(page, ".hint")
        graph = plain.from_g6(downloaded(page, "graph6").strip())
        assert (len(graph), len(graph.edges)) == (qubits, page.locator(".edge").count())
    assert web.get("/orbits/999999").status_code == 404


def test_the_advice_for_the_gates_fills_them(page, filled):
    qubits = 4 if page.viewport_size == DESK else 5
    page.goto(f"/search?qubits={qubits}&gate_count=..9")
    assert text(page, "#count") == "No stored orbit fits"
    command = shlex.split(text(page, "#advice code"))
    assert run_mer(*command[1:], "--database", filled).returncode == 0
    page.reload()
    assert text(page, "#coverage").startswith("Complete")
    page.goto("/search?qubits=9")
    assert text(page, "#advice code") == "mer serve --complete 9"
    page.goto("/search?qubits=40&gate_count=..9")
    assert text(page, "#advice code").endswith("--circuits --qubits 40")


def test_an_entry_lists_its_edges_and_tells_long_names_apart(page):
    a, b, c = (f"laboratory_{who}_memory_qubit" for who in ("alice", "bob", "carol"))
    assert paste(page, f"{a} {b}\n{b} {c}\n{a} {c}") == 200
    edges = text(page, "#input-edges").split(", ")
    assert edges == [f"{u}\N{EN DASH}{v}" for u, v in ((a, b), (a, c), (b, c))]
    assert set(best := text(page, "#mer-edges").split(", ")) < set(edges)
    assert len(best) == 2
    assert len(set(page.locator(".sides svg").first.locator("text").all_text_contents())) == 3


def test_classes_are_in_order_and_can_be_filtered_and_sorted(page, web):
    def classes():
        return [int(n) for n in page.locator("td[data-title=Class]").all_text_contents()]

    page.goto("/search")
    assert classes() == list(range(1, 51))
    ordered = web.get("/api/v1/search?qubits=..8&sort=class_number&limit=200").json()["results"]
    places = [(entry["qubits"], entry["mer_edges"]) for entry in ordered]
    assert places == sorted(places)
    page.get_by_label("Class", exact=True).fill("40..47")
    page.get_by_label("Sort by").select_option("-class_number")
    click(page, "Search", "button")
    assert classes() == list(range(47, 39, -1))
    assert text(page, "#count") == "8 stored orbits fit"
    assert text(page, "#coverage").startswith("Complete")
    assert len(downloaded(page, "Download graph6").split()) == 8
    by_size = web.get("/api/v1/search?qubits=..7&distance=3..&sort=-qubits").json()["results"]
    found_by_size = [entry["label"] for entry in by_size]
    found = web.get("/api/v1/search?class_number=..45&distance=3..&sort=-qubits").json()["results"]
    assert found_by_size == [entry["label"] for entry in found] != []
    for asked in ("class_number=147", "class_number=3&qubits=8"):
        assert web.get(f"/api/v1/search/count?{asked}").json()["count"] == 0


@pytest.mark.parametrize("sort", ["", "-class_number", "-mer_edges", "orbit_size"])
def test_pages_have_a_position_and_a_way_back(sort, page):
    def shown():
        return text(page, ".position"), page.locator("#orbits td a").all_inner_texts()

    page.goto(f"/search?sort={sort}")
    pages = [shown()]
    while page.get_by_role("link", name="Next page").count():
        click(page, "Next page")
        pages.append(shown())
    total = sum(len(orbits) for _, orbits in pages)
    assert [position for position, _ in pages] == [
        f"{first} to {min(first + 49, total)} of {total}" for first in range(1, total + 1, 50)
    ]
    for earlier in pages[-2::-1]:
        click(page, "Previous page")
        assert shown() == earlier
    assert page.get_by_role("link", name="Previous page").count() == 0


@pytest.mark.parametrize("page", [DESK], indirect=True)
def test_the_way_back_crosses_from_orbits_without_a_value(url, page):
    with Catalogue(url) as catalogue:
        catalogue.search(qubits=(2, 7), complete=True)
        list(catalogue.lookup_many(erdos_renyi(10, 0.5, seed=seed) for seed in range(130)))
    with serving(url) as web:
        for sort in ("", "-distance"):
            page.goto(str(web.base_url.join(f"/search?sort={sort}")))
            addresses = [page.url]
            while page.get_by_role("link", name="Next page").count():
                click(page, "Next page")
                addresses.append(page.url)
            assert len(addresses) == 4
            for earlier in addresses[-2:0:-1]:
                click(page, "Previous page")
                assert page.url == earlier


@thorough
@pytest.mark.parametrize("page", [PHONE], indirect=True)
def test_each_example_of_the_api_runs_as_it_stands(page, web):
    page.goto("/docs")
    page.get_by_text("Batch Lookup").wait_for()
    operations = page.locator(".opblock").all()
    assert len(operations) == sum(map(len, web.get("/openapi.json").json()["paths"].values()))
    for operation in operations:
        operation.locator(".opblock-summary-control").first.click()
        operation.get_by_role("button", name="Try it out").click()
        with page.expect_response("**/api/v1/**") as answer:
            operation.get_by_role("button", name="Execute").click()
        assert answer.value.status == 200, answer.value.url
        operation.locator(".opblock-summary-control").first.click()
