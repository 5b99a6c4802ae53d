"""The page, in headless Chromium."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

import trials
from tests.servers import serving
from tests.support import SAMPLES

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
RUN = SAMPLES / "model" / "run.csv"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="needs chromium on the PATH"
)
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with (
        serving(tmp_path_factory.mktemp("data"), "--workers", 1, "--token", "sesame") as server,
        sync_playwright() as driver,
        driver.chromium.launch(executable_path=CHROMIUM, args=QUIET) as browser,
    ):
        yield server.address, browser


@pytest.fixture
def page(site):
    address, browser = site
    with browser.new_context(http_credentials={"username": "", "password": "sesame"}) as context:
        page, faults, requests = context.new_page(), [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        yield page
    assert not faults
    assert all(url.startswith((address, "data:")) for url in requests)


def test_from_upload_through_corrections_to_the_report(page):
    rows = RUN.read_text().replace("thrust [N]", "<b>F1</b>")
    page.get_by_label("Table", exact=True).set_input_files(
        {"name": "run.csv", "mimeType": "text/csv", "buffer": rows.encode()}
    )
    page.get_by_label("Quantity of <b>F1</b>").select_option("thrust")
    expect(page.locator("#columns")).to_contain_text("it has no unit")
    page.get_by_label("Unit of <b>F1</b>").select_option("N")
    expect(page.locator("#columns")).not_to_contain_text("it has no unit")

    page.get_by_role("button", name="Analyse").click()
    diameter = page.locator("[id='propeller.diameter']")
    expect(page.locator("[id='propeller.diameter-error']")).to_have_text("This is needed.")
    for key, value in {
        "title": "<i>Run</i> 12", "water.density": "999.1 kg/m3", "hull.mass": "1431 kg",
        "hull.added_mass_ratio": "0.04", "test.carriage_speed": "1,34 m/s",
        "test.tow_force": "12 N", "propeller.diameter": "195 kg",
    }.items():  # fmt: skip
        page.locator(f"[id='{key}']").fill(value)
    diameter.press("Enter")
    expect(page.locator("[id='propeller.diameter-error']")).to_contain_text("not a unit of length")
    expect(diameter).to_be_focused()
    diameter.fill("195 mm")
    diameter.press("Enter")

    report = page.frame_locator("iframe")
    expect(report.locator("h1")).to_have_text("<i>Run</i> 12")
    wake = float(trials.analyze(RUN).wake_fraction)
    expect(report.locator(".answer").first).to_contain_text(f"{wake:.4f}")
    assert report.locator("img").first.evaluate("image => image.naturalWidth")
    with page.expect_download() as download:
        page.get_by_role("link", name="netCDF").click()
    assert download.value.path().read_bytes().startswith(b"CDF")

    page.get_by_role("link", name="Earlier results").click()
    page.get_by_label("Search titles").fill("run</i>")
    expect(page.locator("#count")).to_have_text("1 to 1 of 1")
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete <i>Run</i> 12").click()
    expect(page.locator("#count")).to_have_text("None found.")


def test_a_sample_by_keyboard_on_a_narrow_screen(page):
    def tab_to(text):
        for _ in range(120):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == text:
                return page.keyboard.press("Enter")
        pytest.fail(f"{text} cannot be reached")

    page.set_viewport_size({"width": 360, "height": 700})
    expect(page.locator("#run")).to_be_visible()
    tab_to("Speed trial (simulated)")
    expect(page.get_by_label("Quantity of heading")).to_have_value("heading")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    tab_to("Analyse")
    expect(page.frame_locator("iframe").locator(".finding").first).to_contain_text("Verdict")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_dropped_files_find_their_fields(page):
    folder = SAMPLES / "sva-continental"
    files = {
        name: (folder / name).read_text()
        for name in ("open-water.csv", "propulsion.csv", "propulsion.toml")
    }
    transfer = page.evaluate_handle(
        """files => {
            const transfer = new DataTransfer();
            for (const name in files) transfer.items.add(new File([files[name]], name));
            return transfer;
        }""",
        files,
    )
    expect(page.locator("#run")).to_be_visible()
    page.dispatch_event("h1", "drop", {"dataTransfer": transfer})
    expect(page.locator("#form-found")).to_contain_text("file: propulsion.csv")
    expect(page.locator("[id='propeller.diameter']")).to_have_attribute("placeholder", "6.10 m")
