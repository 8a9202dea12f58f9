"""The pages, in Chromium."""

import csv
import shutil
from urllib.parse import urlsplit

import pytest

from catalogue import Catalogue, erdos_renyi
from tests.support.clocks import TIMEOUT
from tests.support.serving import serving

PHONE, DESK = {"width": 360, "height": 740}, {"width": 1000, "height": 740}


@pytest.fixture(scope="module")
def chromium():
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs Chromium")
    from playwright.sync_api import sync_playwright

    quiet = ["background-networking", "component-update", "sync", "quic"]
    flags = [f"--disable-{name}" for name in quiet]
    flags += ["--no-first-run", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=browser, args=flags, timeout=0)
        yield launched
        launched.close()


@pytest.fixture(scope="module")
def web(chromium, databases):
    """Complete up to 8 qubits, with one open orbit that has no properties."""
    with databases.lending() as lend, serving(url := lend()) as client:
        client.while_empty = [client.get(path).text for path in ("/", "/browse", "/search")]
        with Catalogue(url) as catalogue:
            catalogue.search(qubits=(2, 8), complete=True)
            catalogue.lookup(erdos_renyi(30, 0.5), time_limit=0)
        yield client


@pytest.fixture
def page(chromium, web):
    opened = chromium.new_page(base_url=str(web.base_url), viewport=DESK)
    opened.set_default_timeout(1000 * TIMEOUT)
    hosts, messages = set(), []
    opened.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    opened.on("console", lambda message: messages.append(message.text))
    yield opened
    opened.close()
    assert hosts - {None} == {"127.0.0.1"}
    assert not [text for text in messages if "Content Security Policy" in text]


def follow(page, target):
    with page.expect_navigation():
        target.click()


def properties(page):
    names, values = (page.locator(f"#properties {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return dict(zip(names, values, strict=True))


def test_a_site_says_how_to_fill_what_it_lacks(web):
    assert all("mer serve --complete" in text for text in web.while_empty)
    assert "Not complete" in web.while_empty[-1]
    assert all("--complete 10" in web.get(path).text for path in ("/", "/browse", "/search"))
    assert "--complete" not in web.get("/search?qubits=8").text


def test_a_pasted_graph_is_drawn_certified_and_cited(page):
    page.goto("/")
    page.get_by_role("textbox").fill("ObmvJOikeWhjtQXBwAeUG")
    follow(page, page.get_by_role("button", name="Look up"))
    assert page.locator("h1 .badge").inner_text() == "certified"
    assert page.locator(".sides circle:visible").count() == 32
    assert "16.40.k3kxx506axa4" in page.locator("#citation").inner_text()
    assert (properties(page)["Distance"].isdigit(), page.locator("#orbit").count()) == (True, 0)
    with page.expect_download() as download:
        page.get_by_role("link", name="BibTeX").click()
    assert "@misc{mer:16.40.k3kxx506axa4" in download.value.path().read_text()
    page.goto("/docs")
    page.get_by_text("Batch Lookup").wait_for()


def test_a_named_state_shows_its_class_properties_and_orbit(page, web):
    page.goto("/")
    for example in page.locator("#examples a:has(code)").all():
        assert web.get(example.get_attribute("href")).status_code == 200
    follow(page, page.get_by_role("link", name="steane"))
    assert "class 43" in page.locator("#names").inner_text()
    found = properties(page)
    assert (found["Distance"], found["Two-colourable"], found["Orbit size"]) == ("3", "yes", "9")
    assert "Bipartite" in page.locator("#witnesses").inner_text()
    assert (page.locator("#orbit .member").count(), page.locator("#orbit .mer").count()) == (9, 1)
    label = page.locator("#label").inner_text()
    follow(page, page.locator("#orbit .member").last)
    assert page.locator("#label").inner_text() == label
    assert page.locator("#input").inner_text() != page.locator("#mer").inner_text()


def test_what_is_out_of_reach_is_not_given_as_a_number(page):
    page.goto("/search?status=open")
    assert page.locator("#orbits .unknown").count() == 3
    page.goto("/search?qubits=30&distance=1..")
    assert page.locator("#count").inner_text() == "No stored orbit fits"
    assert "1 stored orbit is left out" in page.locator("#coverage").inner_text()
    page.goto("/lookup?graph6=ring:17")
    found = properties(page)
    assert found["Orbit size"] == "not known"
    assert found["Schmidt measure"].startswith("between")


def test_a_bar_of_a_histogram_leads_to_its_orbits(page):
    page.goto("/browse")
    rows = [row.split()[:3] for row in page.locator("#sizes tr").all_inner_texts()]
    assert ["8", "101", "yes"] in rows
    assert ["30", "1", "no"] in rows
    bars = page.locator("#qubits-8 a.bar")
    counts = [int(text.split()[1]) for text in bars.all_inner_texts()]
    widths = [bar.bounding_box()["width"] for bar in bars.locator("rect").all()]
    assert sum(counts) == 101
    assert widths == pytest.approx([max(widths) * count / max(counts) for count in counts], abs=1)
    follow(page, bars.first)
    assert page.locator("#orbits td a").count() == counts[0] == 23  # The trees on 8 vertices.
    assert page.locator("#coverage").inner_text().startswith("Complete")


def test_a_search_filters_sorts_pages_and_downloads_as_the_api_does(page, web):
    asked = {"qubits": "7..8", "two_colourable": "false", "orbit_size": "5..", "sort": "-mer_count"}
    wanted = [entry["label"] for entry in web.get("/api/v1/search", params=asked).json()["results"]]
    page.goto("/search")
    assert page.locator("#coverage").inner_text().startswith("Not complete")
    page.get_by_label("Qubits", exact=True).fill("7..8")
    page.get_by_label("Two-colourable").first.select_option("false")
    page.get_by_text("More filters").click()
    page.get_by_label("Orbit size", exact=True).fill("5..")
    page.get_by_label("Sort by").select_option("mer_count")
    follow(page, page.get_by_role("button", name="Search"))
    follow(page, page.locator("th").get_by_role("link", name="MERs"))
    assert page.locator("#count").inner_text() == f"{len(wanted)} stored orbits fit"
    shown = page.locator("#orbits td a").all_inner_texts()
    follow(page, page.get_by_role("link", name="Next page"))
    assert shown + page.locator("#orbits td a").all_inner_texts() == wanted
    with page.expect_download() as download:
        page.get_by_role("link", name="Download CSV").click()
    rows = csv.DictReader(download.value.path().read_text().splitlines())
    assert [row["label"] for row in rows] == wanted


def test_the_pages_of_the_gallery_draw_each_class_once(page):
    page.goto("/gallery?qubits=2..7")
    assert page.locator(".gallery svg").count() == 45
    page.goto("/gallery?qubits=8")
    titles = page.locator(".gallery b").all_inner_texts()
    while (following := page.get_by_role("link", name="Next page")).count():
        follow(page, following)
        titles += page.locator(".gallery b").all_inner_texts()
    assert titles == [f"Class {number}" for number in range(46, 147)]


def test_on_a_phone_nothing_is_too_wide_and_a_search_shows_its_links(page):
    page.set_viewport_size(PHONE)
    entries = ("/lookup?graph6=complete:6", "/lookup?graph6=path:6")
    for path in (*entries, "/", "/browse", "/gallery", "/search?schmidt=2", "/campaigns", "/about"):
        response = page.goto(path)
        assert response.ok
        assert "default-src 'none'" in response.headers["content-security-policy"]
        assert page.locator("script").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], path
    ends = "found => found.map(each => each.getBoundingClientRect().right)"
    for path in ("/search?qubits=8&distance=2..&schmidt=1..&sort=orbit_size", "/search?qubits=30"):
        page.goto(path)
        assert (
            page.locator("#orbits td a:visible").count() == page.locator("#orbits tr").count() - 1
        )
        assert 0 < max(page.locator("#orbits td").evaluate_all(ends)) <= PHONE["width"]
