import pytest
from playwright.sync_api import expect

import ringmain
from browser import needs_chromium, opened
from models import edited, packaged
from ringmain.export.report import report

pytestmark = [needs_chromium, pytest.mark.slow]

INK = """canvas => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height), colours = new Set();
  for (let i = 0; i < data.length; i += 4) if (data[i + 3] === 255) colours.add(data.slice(i, i + 3).join());
  return colours.size;
}"""


def test_report_shows_its_map_offline_and_can_be_explored():
    ringmain.assess(ringmain.example()).save("out")
    with opened("out/report.html") as (page, faults):
        assert page.locator("h2").all_inner_texts()[:2] == ["Findings", "Map"]
        canvas = page.locator("#map canvas")
        assert canvas.evaluate(INK) > 15
        expect(page.locator(".chart .scatterlayer .trace")).to_have_count(4)

        whole = canvas.screenshot()
        page.get_by_label("Zoom in").click()
        page.wait_for_timeout(400)
        assert canvas.screenshot() != whole
        page.get_by_role("button", name="Risk: demand").click()
        expect(page.locator(".scale")).to_contain_text("Risk (L/s), log scale")

        page.get_by_label("Search").fill("bridgemain")
        page.locator("#tables tbody tr").first.click()
        expect(page.get_by_role("tooltip")).to_contain_text("Link BridgeMain")
        canvas.hover(position={"x": 3, "y": 3})
        expect(page.get_by_role("tooltip")).to_be_hidden()
        canvas.hover()  # the link is at the centre now
        expect(page.get_by_role("tooltip")).to_contain_text("Link BridgeMain")

        page.get_by_label("Search").fill("")
        page.get_by_role("button", name="Length (m)").click()
        longest = (
            ringmain.check(ringmain.example()).tables["links"].nlargest(1, "length")["id"].item()
        )
        expect(page.locator("#tables tbody td").first).to_have_text(longest)
        assert faults == []


def test_large_report_opens(write):
    page_path = write(
        report(ringmain.assess(packaged("BWSN_Network_2"), sensitivity=False)), "report.html"
    )
    with opened(page_path) as (page, faults):
        assert page.locator("#map canvas").evaluate(INK) > 15
        expect(page.locator("#tables")).to_contain_text("of 14,831")
        assert faults == []


def test_markup_in_ids_is_shown_and_not_run(write):
    name = "</script><img/src=x/onerror=alert(1)>"
    model = write(edited("Small test network", "<script>alert(2)</script>", "PU1", name))
    with opened(write(report(ringmain.assess(model, vary=name)), "report.html")) as (page, faults):
        page.locator(".ranking tbody tr", has_text=name).first.click()
        expect(page.get_by_role("tooltip")).to_contain_text(name)
        expect(page.locator("header")).to_contain_text("<script>alert(2)</script>")
        assert faults == []


def test_a_click_on_a_link_shows_who_loses_water():
    result = ringmain.outages(ringmain.example())
    result.save("out")
    bridge = result.tables["links"].set_index("id").loc["BridgeMain"]
    with opened("out/report.html") as (page, faults):
        canvas, panel = page.locator("#map canvas"), page.locator("#map .outage")
        expect(panel).to_be_hidden()
        page.get_by_label("Search").fill("bridgemain")
        page.locator("#tables tbody tr").first.click()
        expect(panel).to_contain_text("Link BridgeMain")
        expect(panel).to_contain_text(f"Nodes cut off{bridge.nodes_cut_off}")
        with_outage = canvas.screenshot()
        panel.get_by_role("button", name="Clear").click()
        expect(panel).to_be_hidden()
        assert canvas.screenshot() != with_outage

        harmless = (
            result.tables["links"]
            .query("shortfall == 0 and nodes_cut_off == 0 and length > 100")
            .id.iloc[-1]
        )
        page.get_by_label("Search").fill(harmless)
        page.locator("#tables tbody tr").first.click()
        panel.get_by_role("button", name="Clear").click()
        canvas.click()  # the link is at the centre now
        expect(panel).to_contain_text(f"Link {harmless}")
        assert faults == []


@pytest.mark.parametrize(
    ("analysis", "options", "traces"),
    [(ringmain.outages, {"fail": "BridgeMain", "duration": "12h"}, 4), (ringmain.indices, {}, 2)],
)
def test_other_reports_draw_their_charts(write, analysis, options, traces):
    result = analysis(ringmain.example(), **options)
    names = [figure.name for figure in (*result.presentation.maps, *result.presentation.charts)]
    assert len(set(names)) == len(names)
    with opened(write(report(result), "report.html")) as (page, faults):
        expect(page.locator(".chart .scatterlayer .trace")).to_have_count(traces)
        assert page.locator("#map canvas").evaluate(INK) > 3
        assert faults == []


def test_a_click_on_a_cut_set_shows_it_on_the_map(write):
    with opened(write(report(ringmain.reliability(ringmain.example())), "report.html")) as (
        page,
        faults,
    ):
        canvas, panel = page.locator("#map canvas"), page.locator("#map .outage")
        before = canvas.screenshot()
        page.locator(".ranking tbody tr", has_text="EastMain and WellPump").click()
        expect(panel).to_contain_text("EastMain, WellPump")
        assert canvas.screenshot() != before
        page.locator(".ranking tbody tr", has_text="P347").first.click()
        panel.get_by_role("button", name="Clear").click()
        canvas.click()  # the pipe is at the centre now
        expect(panel).to_contain_text("Cut set C1")
        assert faults == []


def test_a_diagram_is_drawn_and_its_names_stay_text(write):
    name = "<img/src=x>"
    table = write(f"component,probability\n{name},0.1\nB,0.001\n$C$,0.2", "d.csv")
    result = ringmain.blocks(write(f"TOP := Series({name}, 2ooN(B, $C$, {name}))", "d.txt"), table)
    result.save("out")
    with opened("out/report.html") as (page, faults):
        assert page.locator(".diagram text").all_text_contents() == [
            name,
            "B",
            "$C$",
            name,
            "2 of 3",
        ]
        fills = [box.get_attribute("fill") for box in page.locator(".diagram rect").all()]
        assert fills[0] == fills[3] != fills[1]
        assert faults == []
