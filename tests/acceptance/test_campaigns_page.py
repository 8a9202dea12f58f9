"""The page of the campaigns, in Chromium, beside a driver that has no job leased."""

import json
import subprocess

import pytest

from jobs import list_campaigns
from tests.acceptance.test_browser import DESK, PHONE
from tests.acceptance.test_browser import chromium as chromium
from tests.support.clocks import TIMEOUT, wait_until
from tests.support.queue_bench import Bench
from tests.support.serving import serving


@pytest.mark.usefixtures("catalogue")
def test_it_shows_refused_lines_and_keeps_refreshing(chromium, url, mer, forked):
    page = chromium.new_page()
    page.set_default_timeout(1000 * TIMEOUT)
    command = [*forked, "campaign", "run", "c", "--file", "-", "--json", "--database", url]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with serving(url) as web, subprocess.Popen(command, **pipes) as driver:
        print("D~\nE~\n" * 600, file=driver.stdin, flush=True)  # The pipe stays open.
        wait_until(lambda: [c for c in list_campaigns(database=url) if c.refused == 1200])
        assert "a driver is working" in mer("campaign", "delete", "c").stderr
        for size in (DESK, PHONE):
            page.set_viewport_size(size)
            page.goto(f"{web.base_url}/campaigns")
            assert page.locator(".campaign .badge").inner_text() == "running"
            assert "1,200 lines of its input were refused" in page.locator(".campaign").inner_text()
            assert page.locator("html").evaluate("html => html.scrollWidth") <= size["width"]
        assert json.loads(driver.communicate()[0])["refused"] == 1200
        page.locator(".badge", has_text="finished").wait_for()
        assert page.locator("meta[http-equiv=refresh]").count() == 1
    page.close()


@pytest.mark.usefixtures("catalogue")
def test_page_of_a_paused_campaign_shows_its_later_progress(chromium, url):
    page = chromium.new_page()
    page.set_default_timeout(1000 * TIMEOUT)
    with serving(url) as web, (bench := Bench(url)).database:
        bench.add("Bw", last=True)
        page.goto(f"{web.base_url}/campaigns")
        assert page.locator(".campaign .badge").inner_text() == "paused"
        bench.finish()
        page.locator(".badge", has_text="finished").wait_for()
    page.close()
