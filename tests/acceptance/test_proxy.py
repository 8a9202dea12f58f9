"""The site and the client under a path, behind a real nginx."""

import html
import json
import re
import sys
from urllib.parse import urljoin

import httpx
import pytest

from catalogue import Catalogue, InputError
from tests.acceptance.test_browser import chromium as chromium
from tests.support.clocks import TIMEOUT
from tests.support.mock_server import mock_server, passed_on
from tests.support.nginx import behind_nginx
from tests.support.serving import serving

FAILING = sys.executable, "-m", "tests.support.failing_download"
PAGES = "/", "/browse", "/search", "/gallery?qubits=4", "/campaigns", "/about", "/nowhere"


@pytest.fixture(scope="module")
def filled(databases):
    with databases.lending() as lend:
        with Catalogue(url := lend(with_schema=True)) as catalogue:
            catalogue.search(qubits=(2, 6), complete=True)
        yield url


@pytest.fixture(scope="module", params=[False, True], ids=["path kept", "path stripped"])
def address(filled, request):
    with behind_nginx(filled, strips=request.param) as public:
        yield public


@pytest.fixture
def web():
    with httpx.Client(timeout=TIMEOUT, trust_env=False) as client:
        yield client


@pytest.fixture
def page(chromium):
    opened = chromium.new_page()
    opened.set_default_timeout(1000 * TIMEOUT)
    yield opened
    opened.close()


def test_every_link_stays_under_the_path_and_works(address, web):
    pages = [web.get(address + path) for path in (*PAGES, "/lookup?graph6=path:4")]
    pages.append(web.post(f"{address}/lookup", files={"file": ("two.g6", "Bw\nCh\n")}))
    assert [found.status_code for found in pages] == [200] * 6 + [404, 200, 200]
    links = {
        urljoin(str(found.url), html.unescape(link))
        for found in pages
        for link in re.findall(r'(?:href|action|src)="(?!data:|https:)([^"]*)"', found.text)
    }
    assert [link for link in links if not link.startswith(f"{address}/")] == []
    # One for each route, and none that starts a search.
    quick = {link.partition("?")[0]: link for link in sorted(links, key=len, reverse=True)}
    assert len(quick) > 20
    assert [link for link in quick.values() if web.get(link).status_code != 200] == []


def test_slashes_refusals_and_long_requests(address, web):
    assert web.get(address, follow_redirects=True).url == f"{address}/"
    assert web.get(f"{address}/browse/").status_code == 200
    assert web.get(f"{address}/static").status_code == 404
    for status, refused in (
        (400, web.get(f"{address}/api/v1/lookup?graph6=D~")),
        (404, web.get(f"{address}/api/v1/nothing")),
        (413, web.get(f"{address}/api/v1/lookup?graph6={'A' * 65_100}")),
        (413, web.post(f"{address}/api/v1/lookup", json={"graphs": ["A" * (1 << 20)]})),
    ):
        assert (refused.status_code, list(refused.json())) == (status, ["error"])


def test_a_browser_pastes_a_graph_and_tries_the_api(address, page):
    seen = []
    page.on("response", lambda response: seen.append((response.url, response.status)))
    page.goto(f"{address}/")
    page.get_by_role("textbox").fill("ring:5")
    page.get_by_role("button", name="Look up").click()
    label = page.locator("#label").inner_text()
    assert f"<{address}/entries/{label}>" in page.locator("main").text_content()
    page.get_by_role("link", name="API", exact=True).click()
    page.locator('[data-path="/api/v1/status"]').click()
    page.get_by_role("button", name="Try it out").click()
    with page.expect_response(f"{address}/api/v1/status") as tried:
        page.get_by_role("button", name="Execute").click()
    assert tried.value.json()["url"] == address
    assert [(url, s) for url, s in seen if s != 200 or not url.startswith(address)] == []


def test_the_client_works_and_cites_the_address(address, web, mer):
    with Catalogue(address) as shared:
        entry = shared.lookup("ring:7")
        assert (entry.mer_edges, entry.certified) == (7, True)
        assert [found.mer_edges for found in shared.lookup_many(["Bw", "D~{"])] == [2, 4]
        assert len(list(shared.search(qubits=6))) == 11
        assert shared.describe("ring:5").distance == 3
        with pytest.raises(InputError, match="says"):
            shared.lookup("30.40.rt8f2569jw93")
        cited = json.loads(shared.cite("ring:7", "csl"))[0]["URL"]
    assert cited == f"{address}/entries/{entry.label}"
    assert entry.label in web.get(cited).text
    printed = mer("cite", "ring:7", "--server", address).stdout
    assert f"url = {{{cited}}}" in printed
    assert printed == web.get(f"{address}/api/v1/citation?graph6=ring:7").text


def test_no_address_is_cited_without_a_sound_one(filled):
    def answer(request):
        reply = passed_on(direct, request)
        if request.path.endswith("/status"):
            reply.body["url"] = "https://example.org/}"
        return reply

    with serving(filled) as direct, mock_server(answer) as odd:
        for url in (str(direct.base_url), odd):
            with Catalogue(url) as shared:
                assert "http" not in shared.cite("Bw")


@pytest.mark.parametrize(
    ("bad", "said"),
    [
        ("example.org/mer", "has to be like"),
        ("https://ann:hunter2@example.org/mer", "no password"),
        ("https://example.org/mer?a=1", "no query"),
        ("https://example.org/a b", "may hold letters"),
        ("https://example.org/../mer", "has to be like"),
        ("https://example.org/search", "itself uses the path /search"),
    ],
)
def test_a_bad_address_is_refused(bad, said, mer, filled):
    run = mer("serve", "--port", "0", "--url", bad, "--database", filled)
    assert run.returncode == 2
    assert said in run.stderr
    assert "hunter2" not in run.stderr


def download(web, address, **query):
    """Its text, and whether it ended in good order."""
    text = ""
    try:
        with web.stream("GET", f"{address}/api/v1/search/download", params=query) as response:
            for part in response.iter_text():
                text += part
    except httpx.RemoteProtocolError:
        return text, False
    return text, response.is_success


def test_a_download_that_is_cut_short_fails_and_says_so(filled, web, mer):
    with serving(filled, start=FAILING) as direct:
        for format, lines in (("csv", 12), ("graph6", 11)):
            text, is_whole = download(web, str(direct.base_url), format=format)
            assert (len(text.splitlines()), is_whole) == (lines, False)
            assert "cut short" in text.splitlines()[-1]
        whole, is_whole = download(web, str(direct.base_url), format="graph6", qubits=5)
        assert (len(whole.splitlines()), is_whole) == (4, True)
    read = mer("lookup", "--file", "-", stdin=text)
    assert (read.returncode, "line 11" in read.stderr) == (2, True)


def test_it_fails_through_nginx_too(filled, web, page):
    with behind_nginx(filled, start=FAILING) as address:
        assert not download(web, address)[1]
        assert download(web, address, qubits=5)[1]
        page.goto(f"{address}/search")
        with page.expect_download() as started:
            page.get_by_role("link", name="Download CSV").click()
        assert started.value.failure()


def test_nor_does_it_look_whole_if_nginx_asks_by_http_1_0(filled, web):
    with behind_nginx(filled, without="proxy_http_version", start=FAILING) as address:
        text, is_whole = download(web, address)
        assert not is_whole or "cut short" in text.splitlines()[-1]
        assert download(web, address, qubits=5)[1]
