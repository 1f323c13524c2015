"""The app as its user meets it. No test may cause a console error or a request to anywhere else."""

import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

import ringmain
from browser import needs_chromium, opened
from models import CLEAN, edited, packaged
from ringmain.analyses.catalog import ANALYSES

pytestmark = [needs_chromium, pytest.mark.slow]
PATIENCE = 300_000  # ms; the first run of a kernel compiles it


@pytest.fixture
def page(api):
    expect.set_options(timeout=PATIENCE)
    with opened(api.address) as (page, faults):
        page.set_default_timeout(PATIENCE)
        yield page
        assert faults == []
    expect.set_options(timeout=None)


def press(page, *names):
    for name in names:
        page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def fill(page, **options):
    for name, value in options.items():
        field = page.locator(f"#option-{name}")
        field.evaluate("input => input.closest('details')?.setAttribute('open', '')")
        field.select_option(value) if field.evaluate(
            "input => input.tagName"
        ) == "SELECT" else field.fill(value)


def add(page, *paths):
    page.locator("input[type=file]").set_input_files(paths)


def test_example_to_workbook_in_four_clicks(page):
    expect(page.get_by_role("button", name="Next")).to_be_disabled()
    press(page, "Use the example town", "Next", "Run")
    with page.expect_download() as download:
        follow(page, "Download workbook")
    download.value.save_as("results.xlsx")
    assert "BridgeMain" in [
        cell.value for cell in openpyxl.load_workbook("results.xlsx")["Links"]["A"]
    ]

    expect(page.locator(".result .findings li").first).to_have_text(
        ringmain.assess(ringmain.example()).presentation.findings[0]
    )
    page.get_by_label("Search").fill("bridgemain")
    page.locator("#tables tbody tr").first.click()
    expect(page.get_by_role("tooltip")).to_contain_text("Link BridgeMain")
    figure = page.locator("figure").first
    small = figure.bounding_box()["width"]
    figure.get_by_role("button", name="Enlarge").click()
    assert figure.bounding_box()["width"] > 1.5 * small


def test_keyboard_alone_at_tablet_width(page):
    page.set_viewport_size({"width": 768, "height": 1024})
    for name in ("Use the example town", "Next", "Run"):
        target = page.get_by_role("button", name=name, exact=True)
        expect(target).to_be_enabled()
        for _ in range(100):
            page.keyboard.press("Tab")
            if target.evaluate("button => button === document.activeElement"):
                break
        assert page.evaluate("document.documentElement.scrollWidth") <= 768
        page.keyboard.press("Enter")
    expect(page.locator(".result canvas")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 768


@pytest.mark.parametrize("name", ANALYSES)
def test_every_analysis(page, api, name):
    needs = {
        "risk": {"starts": "1"},
        "quake": {"pgv": "23cm/s"},
        "repair": {"pgv": "90cm/s"},
        "resilience": {"hazard": "flood", "scenarios": "200"},
    }
    press(page, "Use the example town", "Next")
    page.locator(f"input[name=question][value={name}]").check()
    if ANALYSES[name].takes_diagram:
        press(page, "Use the example waterworks")
    fill(page, **needs.get(name, {}))
    expect(page.locator(".command code")).to_contain_text(f"ringmain {name} ")
    press(page, "Run")
    expect(page.locator(".result, .messages.errors")).to_contain_text("Findings")
    expect(page.locator(".findings li").first).to_have_text(api.get("runs").json()[0]["finding"])
    expect(page.locator(".chart:not(.js-plotly-plot)")).to_have_count(0)


def test_broken_file_then_reset(page, write):
    add(page, write(edited("[PIPES]", "[PIPES]\nPX J1 J44 10 100 100"), "north.inp"))
    expect(page.locator(".messages.errors")).to_contain_text(
        re.compile(r"north\.inp, line \d+: .*pipe PX .* J44")
    )
    expect(page.get_by_role("button", name="Next")).to_be_disabled()
    press(page, "Reset", "Use the example town")
    with page.expect_download() as download:
        press(page, "Download the data template")
    assert download.value.suggested_filename == "town.xlsx"


def test_bad_option_is_shown_in_place_and_back_keeps_it(page):
    press(page, "Use the example town", "Next")
    fill(page, min_pressure="30 cats")
    expect(page.locator("[data-name=min_pressure] .fault")).to_contain_text("cats")
    expect(page.get_by_role("button", name="Run", exact=True)).to_be_disabled()
    press(page, "Back", "Next")
    expect(page.locator("#option-min_pressure")).to_have_value("30 cats")


def test_epicentre_is_picked_on_the_map(page):
    press(page, "Use the example town", "Next")
    page.locator("input[name=question][value=quake]").check()
    fill(page, magnitude="6")
    page.locator("[data-name=epicentre] button").click()
    page.locator("canvas").click()
    points = ringmain.read_network(ringmain.example()).geometry.xy
    low, high = points.min(axis=0), points.max(axis=0)
    picked = json.loads(f"[{page.locator('#option-epicentre').input_value()}]")
    assert picked == pytest.approx((low + high) / 2, abs=0.02 * max(high - low))
    expect(page.locator(".command code")).to_contain_text("--magnitude 6 --epicentre")


def test_reload_finds_the_running_job_and_cancel_stops_it(page, api):
    press(page, "Use the example town", "Next")
    fill(page, method="sample", samples="1000000000")
    press(page, "Run")
    expect(page.locator("progress")).to_have_attribute("value", re.compile("."))
    page.reload()
    expect(page.locator("progress")).to_be_visible()
    page.goto(api.address)
    press(page, "Cancel")
    expect(page.locator(".messages")).to_contain_text("The run was cancelled")
    assert api.until(api.start("check", api.example()))["state"] == "done"


def test_what_if(page):
    press(page, "Use the example town")
    expect(page.get_by_role("button", name="Next")).to_be_enabled()
    follow(page, "What if")
    cut_off = page.locator(".figures div", has_text="Nodes cut off").locator("b")
    expect(cut_off).to_have_text("0")
    worst = (
        ringmain.outages(ringmain.example()).tables["links"].nlargest(1, "nodes_cut_off").iloc[0]
    )
    page.get_by_label("ID of an asset to fail").fill(worst["id"])
    page.keyboard.press("Enter")
    expect(cut_off).to_have_text(str(worst["nodes_cut_off"]))
    page.get_by_label(f"Remove {worst['id']}").click()
    expect(cut_off).to_have_text("0")

    press(page, "Valve segments")
    box = page.locator("canvas").bounding_box()
    for step in range(40):
        page.mouse.click(box["x"] + box["width"] / 2 + 7 * step, box["y"] + box["height"] / 2)
        if page.locator(".chip button").count():
            break
    expect(page.locator(".valves .chip").first).to_be_visible()
    follow(page, "Runs")
    follow(page, "What if")
    expect(page.locator(".legend")).to_contain_text("Valve to close")


def test_compare_and_delete(page, api):
    inputs = api.example()
    for pressure in ("20m", "30m"):
        api.until(api.start("assess", inputs, min_pressure=pressure, sensitivity=False))
    follow(page, "Runs")
    expect(page.get_by_role("checkbox")).to_have_count(2)
    for box in page.get_by_role("checkbox").all():
        box.check()
    press(page, "Compare")
    expect(page.locator(".result")).to_contain_text("Todini")
    press(page, "Back")
    page.get_by_role("button", name="Delete").first.click()
    press(page, "Delete for good?")
    expect(page.get_by_role("checkbox")).to_have_count(2)
    assert [run["analysis"] for run in api.get("runs").json()] == ["assess"] * 2


def test_script_tags_stay_text(page, write):
    name = "<script>alert(1)</script>"
    add(
        page,
        write(
            edited("Small test network", "<img src=x onerror=alert(2)>", "PU1", name),
            "<img src=x onerror=alert(3)>.inp",
        ),
    )
    press(page, "Next", "Run")
    expect(page.locator("#tables")).to_be_visible()
    expect(page.locator(".result")).to_contain_text(name)
    assert page.locator("main script, main img").count() == 0
    follow(page, "What if")
    page.get_by_label("ID of an asset to fail").fill(name)
    page.keyboard.press("Enter")
    expect(page.locator(".chip").first).to_contain_text(name)
    follow(page, "Runs")
    expect(page.locator(".runs")).to_contain_text("<img src=x onerror=alert(3)>.inp")


def test_options_keep_their_meaning_across_models_and_tabs(page, api, write):
    press(page, "Use the example town")
    expect(page.get_by_role("button", name="Next")).to_be_enabled()
    add(page, write(CLEAN))
    expect(page.locator(".files b")).to_have_text(["model.inp"])
    press(page, "Next")
    other = page.context.new_page()
    other.goto(f"{api.address}/#options")
    expect(other.locator("#option-min_pressure")).to_be_visible()
    fill(page, min_pressure="30")
    expect(other.locator("#option-min_pressure")).to_have_value("30m")
    other.close()
    press(page, "Back")
    add(page, packaged("Net1"))
    expect(page.locator(".files b")).to_have_text(["Net1.inp"])
    press(page, "Next")
    expect(page.locator(".command code")).to_contain_text("--min-pressure 30m")
    page.get_by_role("button", name="Run", exact=True).dblclick()
    expect(page.locator(".result")).to_be_visible()
    assert len(api.get("runs").json()) == 1
