"""What someone sees on the status page."""

import json
import re
import sqlite3
from contextlib import closing

from playwright.sync_api import expect

# A search of cheap generations that ends only when told.
ENDLESS = "ocean-1deg.npy --parts 24 --method ga --population 8 --time-limit 1e6"
MARKUP = "<img src=x onerror=alert(1)>\"'&amp;</bdi><script>alert(2)</script>"


def figure(page, name):
    return page.locator("#figures div", has=page.get_by_text(name, exact=True)).locator("dd")


def expect_picture(page):
    picture = page.locator("#picture img")
    expect(picture).to_be_visible()
    assert picture.evaluate("image => image.naturalWidth / image.naturalHeight") == 2


def test_a_job_from_its_submission_to_its_download(cluster, open_page, photograph):
    cluster.start("--max-running", 1)
    page = open_page()
    expect(page.get_by_text("No jobs yet")).to_be_visible()
    expect(page.locator("#workers")).to_contain_text("No worker is connected")
    photograph(page, "empty")

    job = cluster.submit("ocean-1deg.npy --parts 48 --time-limit 1e6", "--name", "ocean")
    queued = cluster.submit("mediterranean.npy --parts 16 --method stripes --effort fast")
    expect(page.locator("#job-notice")).to_contain_text("Waiting for workers")
    expect(page.locator("#queued li")).to_contain_text([f"#{queued} mediterranean"])
    expect(page.locator("#download")).to_be_hidden()
    photograph(page, "waiting")

    cluster.worker("lab1")
    expect(page.locator("#job-state")).to_have_text("running")
    expect(page.locator("#workers tbody tr")).to_contain_text(["lab1"])
    expect(page.locator("#totals")).to_contain_text("1 / 1 threads busy")
    expect_picture(page)
    expect(page.locator("#download")).to_contain_text("best so far")
    for selector, attribute in [("#chart .cut", "d"), ("#chart svg", "aria-label")]:
        before = page.locator(selector).get_attribute(attribute)
        expect(page.locator(selector)).not_to_have_attribute(attribute, before)
    running_picture = page.locator("#picture img").get_attribute("src")
    photograph(page, "running")

    page.locator("#running a").click()
    cluster.run("cancel", job)
    report = json.loads(cluster.run("result", job, "--out", "result.npy", "--json"))
    cut, bound = f"{report['edge_cut']:,}", f"{report['cut_lower_bound']:,}"
    expect(page.locator("#picture-caption")).to_have_text(f"The result, with a cut of {cut}")
    expect(page.locator("#picture img")).not_to_have_attribute("src", running_picture)
    expect(figure(page, "Edge cut")).to_have_text(cut)
    expect(figure(page, "Lower bound on the cut")).to_have_text(bound)
    expect(page.locator("#chart svg")).to_have_accessible_name(re.compile(f"to {cut} .* {bound}"))
    with page.expect_download() as download:
        page.get_by_role("link", name=".npy", exact=True).click()
    assert download.value.suggested_filename == f"job-{job}.npy"
    assert download.value.path().read_bytes() == (cluster.directory / "result.npy").read_bytes()
    for link in page.locator("#formats a").all():
        assert page.request.get(cluster.url + link.get_attribute("href")).ok

    cluster.run("delete", job)
    expect(page.get_by_text(f"There is no job {job}")).to_be_visible()
    page.get_by_text("Show the latest job").click()
    expect(page.locator("#picture-caption")).to_contain_text("The result")
    expect(page.locator("#job-state")).to_have_text("done")
    expect(page.locator("#ended .thumbnail img")).to_have_count(1)
    photograph(page, "done")


def test_names_stay_text(cluster, open_page, photograph):
    cluster.start()
    name = MARKUP + "W" * 100
    cluster.worker(MARKUP)
    cluster.submit("4x4 --parts 4", "--name", name)
    page = open_page()
    expect(page.locator("#job-name")).to_have_text(name)
    expect(page.locator("#ended bdi")).to_have_text(name)
    expect(page.locator("#workers bdi")).to_have_text(MARKUP)
    expect(figure(page, "Perimeter's gap")).to_have_text("Optimal")
    expect(page.locator("bdi *, body script")).to_have_count(0)
    assert "NaN" not in page.locator("#chart").inner_html()
    photograph(page, "names")


def test_the_page_outlives_its_coordinator_and_shows_why_a_job_failed(
    cluster, open_page, photograph
):
    coordinator = cluster.start()
    cluster.submit(ENDLESS)
    page = open_page()
    expect(page.locator("#job-state")).to_have_text("waiting")
    coordinator.kill()
    coordinator.wait()
    expect(page.get_by_role("alert")).to_contain_text("Cannot reach the coordinator")
    expect(page.locator("#link")).to_have_text("disconnected")
    photograph(page, "disconnected")

    with closing(sqlite3.connect(cluster.directory / "perix-state/perix.db")) as store, store:
        store.execute("UPDATE pieces SET crc32 = crc32 / 2 + 1 WHERE kind = 'problem'")
    cluster.start()
    expect(page.locator("#job-state")).to_have_text("failed")
    expect(page.locator("#job-notice")).to_contain_text("fails its check")
    expect(page.get_by_role("alert")).to_be_hidden()
    expect(page.locator("#download")).to_be_hidden()
    photograph(page, "failed")


def test_a_crowd_of_workers_and_jobs_stays_readable(cluster, open_page, photograph):
    cluster.start("--max-running", 2)
    for _ in range(10):
        cluster.run("cancel", cluster.submit("23x29 --parts 7"))
    for _ in range(110):
        cluster.submit("23x29 --parts 7")
    page = open_page()
    expect(page.locator("#queued .note")).to_have_text("The first 100 are listed.")
    expect(page.locator("#ended li")).to_have_count(8)
    page.get_by_role("button", name="Older").click()
    expect(page.locator("#ended li")).to_contain_text(["#2 ", "#1 "])
    expect(page.get_by_role("button", name="Older")).to_be_disabled()
    page.get_by_role("button", name="Newer").click()
    expect(page.locator("#ended li")).to_have_count(8)

    # 500 processes would take a large machine, so these workers are added to the real answer.
    def add_workers(route):
        status = route.fetch().json()
        status["workers"] = [
            {"worker": n, "name": f"node{n}", "address": "127.0.0.1:1", "connected_seconds": 99}
            | {"threads": 16, "running": min(16, n * n % 37), "tasks_done": 997 * n}
            for n in range(500)
        ]
        route.fulfill(json=status)

    page.route("**/api/status", add_workers)
    expect(page.locator("#tiles span")).to_have_count(500)
    assert page.locator("#workers").bounding_box()["height"] < 700
    photograph(page, "crowd")
    page.get_by_label("Find a worker").fill("NODE499")
    expect(page.locator("#workers bdi")).to_have_text(["node499"])
    page.unroute_all(behavior="ignoreErrors")


def test_the_password_in_client_pem_opens_the_page_over_tls(cluster, open_page):
    cluster.run("keys", "keys")
    cluster.start("--key", "keys/coordinator.pem")
    cluster.worker("lab1", "--key", "keys/worker.pem")
    cluster.submit(ENDLESS, "--key", "keys/client.pem")
    password = (cluster.directory / "keys/client.pem").read_text().split()[-1]

    def sign_in(password):
        credentials = {"username": "me", "password": password}
        url = f"https://{cluster.http}/"
        return open_page(url, http_credentials=credentials, ignore_https_errors=True)

    expect(sign_in("wrong").locator("body")).to_contain_text("the last word of client.pem")
    expect_picture(sign_in(password))
    assert password not in cluster.log()


def test_nodes_work_and_span_are_shown(cluster, open_page, photograph):
    cluster.start()
    cluster.worker("lab1")
    job = cluster.submit("ocean-1deg.npy --parts 48 --per-node 8 --effort fast")
    report = json.loads(cluster.run("result", job, "--json"))
    page = open_page()
    expect(page.locator("#job-about")).to_contain_text("6 nodes of 8")
    expect(figure(page, "Halo between nodes")).to_have_text(f"{report['node_halo_cells']:,}")
    for name in ["Work (CPU time)", "Span"]:
        expect(figure(page, name)).to_have_text(re.compile(r"[\d.]+ s"))
    usable = float(figure(page, "Threads it can use").inner_text())
    assert abs(usable - report["work_seconds"] / report["span_seconds"]) < 0.06
    expect_picture(page)
    photograph(page, "nodes")


def test_a_volume_shows_its_slices_and_the_halo_that_it_minimises(cluster, open_page, photograph):
    cluster.start()
    cluster.worker("lab1")
    job = cluster.submit("20x30x41 --parts 12 --objective halo --stencil d3q19 --time-limit 1e6")
    page = open_page()
    expect(page.locator("#job-about")).to_contain_text("20 × 30 × 41, 12 parts · d3q19 stencil")
    expect(page.locator("#history-title")).to_have_text("Halo cells by generation")
    expect(page.locator("#picture img")).to_be_visible()
    photograph(page, "volume")

    cluster.run("cancel", job)
    halo = f"{json.loads(cluster.run('result', job, '--json'))['halo_cells']:,}"
    caption = f"The result in slices, with a halo of {halo}"
    expect(page.locator("#picture-caption")).to_have_text(caption)
    expect(figure(page, "Halo cells")).to_have_text(halo)
    expect(page.locator("#ended .figure")).to_have_text(f"halo {halo}")
    expect(page.locator("#chart svg")).to_have_accessible_name(
        re.compile(f"halo went .* to {halo}")
    )
    for link in page.locator("#formats a").all():
        assert page.request.get(cluster.url + link.get_attribute("href")).ok
