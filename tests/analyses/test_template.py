import openpyxl
import pandas as pd
import pytest

import ringmain
from models import CLEAN_PATH, DATA, column, packaged, refusal, register

TOWN = ringmain.example()


def test_blank_template_has_every_id_as_text_and_changes_nothing():
    model = DATA / "quirks" / "id_numeric_lookalikes.inp"
    path = ringmain.template(model, "folder")
    book = openpyxl.load_workbook(path)
    assert {"Defaults", "Elements probabilities", "Sources"} <= set(book.sheetnames)
    assert (
        tuple(cell.value for cell in book["Elements probabilities"]["A"][1:])
        == ringmain.read_network(model).links.ids
    )
    filled, bare = ringmain.assess(model, path), ringmain.assess(model)
    assert (filled.summary, filled.notices) == (bare.summary, bare.notices)


def test_filled_template_is_read_and_never_replaced():
    path = ringmain.template(CLEAN_PATH, "mine.xlsx")
    book = openpyxl.load_workbook(path)
    links = book["Elements probabilities"]
    links["B2"], links["E3"], links["F4"] = 0.5, 2, "PVC"
    book["Defaults"]["B6"] = 10
    book["Pipe classes"].append(["PVC", 100, 200, 1, 20])
    book["Tanks and reservoirs"]["B2"] = 0.25
    book.save(path)
    result = ringmain.check(CLEAN_PATH, path)
    found = column(result, "links", "failure_probability")
    assert [found["P1"], found["P2"], found["P3"]] == pytest.approx(
        [0.5, 2 * 0.5 * 10 / 8760, 0.45 * 20 / 8760]
    )
    assert column(result, "nodes", "failure_probability")["R1"] == 0.25
    assert "may hold your data" in refusal(ringmain.template, CLEAN_PATH, path)


def test_existing_data_is_carried_over():
    path = ringmain.template(ringmain.example(), "copy.xlsx")
    copied, original = ringmain.check(ringmain.example(), path), ringmain.check(ringmain.example())
    assert copied.summary == original.summary
    for name, table in original.tables.items():
        pd.testing.assert_frame_equal(copied.tables[name], table, rtol=1e-12, atol=0)


def test_classes_and_kinds_stay_general(write):
    tables = [
        write(
            "Material,Diameter (mm),Breaks per km per year,Repair time (h),K1\nCast iron,<200,0.4,9,1.4",
            "c.csv",
        ),
        write(
            "Kind,Failures per year,Repair time (h),Median PGV (cm/s),Beta\npipe,2,5,,\nreservoir,1,3,80,0.5",
            "k.csv",
        ),
        write("Link ID,Material\nP1,Cast iron\nP3,Cast iron", "m.csv"),
    ]
    path = ringmain.template(CLEAN_PATH, "copy.xlsx", tables, screen=False)
    book = openpyxl.load_workbook(path)
    assert [cell.value for cell in book["Pipe classes"][2]][3:6] == [0.4, 9, 1.4]
    assert not any(cell.value for cell in book["Elements probabilities"]["C"][1:])
    for function, options in (
        (ringmain.check, {}),
        (ringmain.quake, {"pgv": "50cm/s", "scenarios": 0}),
    ):
        copied, original = (function(CLEAN_PATH, data, **options).tables for data in (path, tables))
        for name in ("links", "nodes"):
            pd.testing.assert_frame_equal(copied[name], original[name], rtol=1e-12, atol=0)


def test_the_scoring_sheet_is_screened_explained_validated_and_read_back():
    path = ringmain.template(CLEAN_PATH, "mine.xlsx")
    book, screening = (
        openpyxl.load_workbook(path),
        register(ringmain.rank(CLEAN_PATH))["contribution"],
    )
    sheet = book["Scores"]
    listed = [cell.value for cell in sheet["A"][7:]]
    assert sorted(listed) == sorted(screening.index)
    assert screening[listed].is_monotonic_decreasing
    rules = sheet.data_validations.dataValidation
    assert [rule.promptTitle.split()[0] for rule in rules if len(rule.prompt) > 40] == [
        f"S{k}" for k in range(14)
    ]
    sheet["D2"], sheet["I8"] = 4, 0.25
    book.save(path)
    for data in (path, ringmain.template(CLEAN_PATH, "again.xlsx", path)):
        attacks = register(ringmain.rank(CLEAN_PATH, data))["attacks_per_year"]
        assert (attacks[listed[0]], attacks[listed[1]]) == (1, 4)


@pytest.mark.slow
@pytest.mark.parametrize("model", [TOWN, packaged("Net3")], ids=["metric", "US"])
def test_the_templates_costs_are_the_defaults_and_can_be_edited(model):
    def links(data):
        result = ringmain.resilience(model, data, scenarios=1, max_failures=1)
        return result.tables["links"].set_index("kind")[
            ["recovery_cost", "recovery_time"]
        ], result.notices

    path = ringmain.template(model, "mine.xlsx", [], screen=False)
    (usual, _), (copied, notices) = links([]), links(path)
    pd.testing.assert_frame_equal(copied, usual, rtol=1e-10)
    assert any("defaults, in 2012 US dollars" in notice for notice in notices)
    book = openpyxl.load_workbook(path)
    book["Costs"]["B2"], book["Costs"]["B3"], book["Asset costs"]["E4"] = "euros", 3, 410_000
    for row in book["Pipe costs"].iter_rows(min_row=2):
        row[3].value, row[5].value = 2 * row[3].value, 2 * row[5].value
    book.save(path)
    for data in (path, ringmain.template(model, "again.xlsx", path, screen=False)):
        edited = links(data)[0]
        assert edited.loc["pump", "recovery_cost"].tolist() == pytest.approx(
            [3 * 210_000] * len(edited.loc["pump"])
        )
        assert edited.loc["pipe", "recovery_time"].tolist() == pytest.approx(
            (usual.loc["pipe", "recovery_time"] / 2).tolist()
        )


def test_customers_and_planning_figures_are_carried_over(write):
    tables = [
        write("Node,Customers,People,Zone,Critical,Name\nJ2,0,7,01,yes,A; B\nT1,,,Top,,", "n.csv"),
        write("Parameter,Value\nDemand per person,864 L/d\nLong interruption,90 min", "d.csv"),
    ]
    path = ringmain.template(CLEAN_PATH, "copy.xlsx", tables, screen=False)
    network = ringmain.read_network(CLEAN_PATH)
    data = ringmain.read_assets(network, path)
    junction = network.nodes.index["J2"]
    assert (data.customers, data.population) == ({junction: 0}, {junction: 7})
    assert data.zones == {junction: "01", network.nodes.index["T1"]: "Top"}
    assert data.customer_names == {junction: "A; B"}
    assert data.planning == pytest.approx({"demand_per_person": 1e-5, "long_interruption": 5400})


@pytest.mark.parametrize(
    ("model", "demand", "cast_iron"),
    [(CLEAN_PATH, "250 L/day", "cast iron 0.178"), (packaged("Net1"), "66 gal/day", "iron 0.286")],
    ids=["metric", "US"],
)
def test_the_defaults_of_risk_are_shown_but_not_filled_in(model, demand, cast_iron):
    path = ringmain.template(model, "blank.xlsx", screen=False)
    data = ringmain.read_assets(ringmain.read_network(model), path)
    assert (data.planning, data.customers, data.zones, data.notices) == ({}, {}, {}, ())

    book = openpyxl.load_workbook(path)
    notes = [note for _, _, note in book["Defaults"].values if note.startswith("Default, if")]
    assert len(notes) == 6
    assert any(demand in note for note in notes)
    guide = dict(book["Guide"].values)
    assert cast_iron in guide["Default break rates"]
    assert "pump 0.5" in guide["Default failure rates"]
    assert "a pump 24 h" in guide["Default repair times"]

    for row in book["Defaults"].iter_rows():
        if row[2].value in notes:
            row[1].value = 5
    book.save(path)
    assert len(ringmain.read_assets(ringmain.read_network(model), path).planning) == 6
