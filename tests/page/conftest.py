"""A real cluster on loopback, and a browser that notes anything that a page should not do."""

import os
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
DEADLINE_MS = 120_000
expect.set_options(timeout=DEADLINE_MS)


class Cluster:
    def __init__(self, directory):
        self.directory = directory
        self.daemons = []
        self.address = self.http = "127.0.0.1:0"
        shutil.copy(ROOT / "examples/ocean-1deg.npy", directory)
        shutil.copy(ROOT / "bench/masks/mediterranean.npy", directory)

    def spawn(self, *words):
        env = {name: value for name, value in os.environ.items() if not name.startswith("PERIX_")}
        with (self.directory / "log").open("a") as log:
            return subprocess.Popen(
                [os.environ["PERIX"], *map(str, words)],
                cwd=self.directory,
                env=env | {"PERIX_COORDINATOR": self.address},
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )

    def run(self, *words):
        process = self.spawn(*words)
        output, _ = process.communicate(timeout=DEADLINE_MS / 1000)
        assert process.returncode == 0, self.log()
        return output

    def log(self):
        return (self.directory / "log").read_text()

    def start(self, *flags):
        """Starts the coordinator, on the same ports as before if it has run already."""
        coordinator = self.spawn(
            "coordinator", "--listen", self.address, "--http", self.http, *flags
        )
        self.daemons.append(coordinator)
        self.address = coordinator.stdout.readline().split()[-1]
        self.url = coordinator.stdout.readline().split()[-1]
        self.http = urlsplit(self.url).netloc
        return coordinator

    def worker(self, name, *flags):
        self.daemons.append(self.spawn("worker", "--threads", 1, "--name", name, *flags))
        return self.daemons[-1]

    def submit(self, job, *flags):
        return int(self.run("submit", *job.split(), "--detach", *flags))


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    yield cluster
    for daemon in cluster.daemons:
        daemon.kill()
        daemon.communicate()


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            # No name resolves, so the browser reaches nothing but the tests' own loopback ports.
            args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        )
        yield browser
        browser.close()


@pytest.fixture
def open_page(browser, cluster):
    contexts, faults = [], []

    def note_message(message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    def note_request(request):
        if urlsplit(request.url).netloc != cluster.http or request.method != "GET":
            faults.append(f"{request.method} {request.url}")

    def open_page(url=None, **options):
        contexts.append(browser.new_context(viewport={"width": 1360, "height": 900}, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(DEADLINE_MS)
        page.on("console", note_message)
        page.on("pageerror", faults.append)
        page.on("request", note_request)
        page.goto(url or cluster.url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def photograph():
    """Checks that the page fits a desk's screen and a phone's, and keeps a picture of each."""

    def photograph(page, name):
        for scheme, width in [("dark", 375), ("light", 1360)]:
            page.emulate_media(color_scheme=scheme)
            page.set_viewport_size({"width": width, "height": 900})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            page.screenshot(path=ROOT / f"target/page/{name}-{scheme}.png", full_page=True)

    return photograph
