"""Starting the app and driving the player in Chromium."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

from engine.classroom.lessons import every_example
from engine.classroom.links import fields_of, pack

ROOT = Path(__file__).parents[2]
CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]

AUDIT = (ROOT / "tests" / "support" / "layout_audit.js").read_text("utf-8")


@contextmanager
def serve(command=(sys.executable, "-m", "engine"), cwd=ROOT):
    """Start the app on a free loopback port, and yield its address."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"}
    server = subprocess.Popen(
        [*command, "--port", str(port)], cwd=cwd, env=environment, stdout=subprocess.DEVNULL
    )
    try:
        deadline = time.monotonic() + 90
        while True:
            assert server.poll() is None, "the app exited"
            assert time.monotonic() < deadline, "the app never listened"
            try:
                socket.create_connection(("127.0.0.1", port), 1).close()
                break
            except OSError:
                time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        server.wait(30)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)


def open_with_storage(page, path):
    """Open a file offline, at an address whose storage outlasts a reload.

    At a file: address, a test's Chromium loses what was just stored in about one reload in ten.
    """
    page.context.set_offline(True)
    page.route(url := f"http://localhost/{path.name}", lambda route: route.fulfill(path=path))
    page.goto(url)


def open_player(page, url):
    page.goto(url)
    page.locator(".player:not(.unfinished)").first.wait_for(timeout=60_000)


@contextmanager
def new_player(page):
    """Wait, after an edit, for the player that replaces this one."""
    old = page.locator(".player").element_handle()
    yield
    page.wait_for_function("(node) => !node.isConnected", arg=old, timeout=60_000)  # at each frame
    page.locator(".player").wait_for(timeout=60_000)


def settle(page):
    """Wait for the end of the page's run, which may close a menu that was opened during it."""
    page.locator("[data-test-script-state=notRunning]").wait_for(timeout=60_000)


def go_to(page, topic, title):
    """Open a page from the navigation."""
    settle(page)
    page.locator(".st-key-navigation").get_by_role("button", name=topic).click()
    page.get_by_role("link", name=title, exact=True).click()


def enter(page, label, text):
    """Type into a text widget and apply it."""
    field = page.get_by_role("textbox", name=label, exact=True)
    field.fill(text)
    field.blur()


def open_attachment(page, app):
    """Open the chart page on “she ate the fish with chips”."""
    setup = every_example()["chart: Attachment ambiguity"].setup
    open_player(page, f"{app}/Chart_parsing?chart={pack(fields_of(setup))}")


def choose(page, label, option):
    settle(page)
    page.get_by_role("combobox", name=label).first.click()
    page.get_by_role("option", name=option, exact=True).click()


def show_every_tab(page):
    for more in page.locator(".player .more-tabs").all():
        more.evaluate("(button) => button.hidden || button.click()")


def open_tab(page, title):
    show_every_tab(page)
    page.locator(".player").get_by_role("tab", name=title, exact=True).first.click()


def layout_faults(page):
    """Of every tab that shows the current step. Cropping is for test_show.py to judge."""
    page.locator(".player:not(.unfinished)").wait_for(timeout=60_000)
    faults = []
    show_every_tab(page)
    for tab in page.locator(".player [role=tab]", has_not_text="Parses").all():
        tab.click()
        page.evaluate(
            "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
        )
        faults += [f"{tab.inner_text()}: {f}" for f in page.locator(".player").evaluate(AUDIT)]
    return [fault for fault in faults if ": crops: " not in fault and ": pans: " not in fault]


def until(holds, pause=time.sleep):
    """Wait for something to come about. If it never does, the test fails."""
    deadline = time.monotonic() + 120
    while not holds():
        assert time.monotonic() < deadline, "waited in vain"
        pause(0.02)


def downloaded(page, name, folder):
    with page.expect_download() as download:
        page.get_by_role("button", name=name).click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path
