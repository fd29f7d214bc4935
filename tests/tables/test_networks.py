"""Tables with a row for each location."""

import pytest

from fillrate import Network, Retailer, tables

STORES = "A,North,1,2,2,{}\nA,South,5,2,4,{}\n"
HEADER = "item,location,lam,L_R,Q_R,L_w,Q_w\n"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + STORES.format("10,20", "10,20"),
        HEADER + STORES.format(",", "10,20"),
        HEADER + STORES.format(",", ",") + "A,Warehouse,,,,10,20\n",
        HEADER + STORES.format(",", ",") + "A,DC Leeds,6,,,10,20\n",
        HEADER + STORES.format("10,20", "10,20").replace("North", "Central"),
        HEADER + STORES.format("10,20", "10,20") + "A,Warehouse,6,10,20,10,20\n",
        HEADER + STORES.format("10,20", "10,20").replace("A,South", ",South"),
        "Store No,type,lam,L_R,Q_R,L_w,Q_w\n1,,1,2,2,,\n2,,5,2,4,,\n3,warehouse,6,9,9,10,20\n",
        "SKU,Site,Demand,Lead time,Order qty\nA,North,1,2,2\nA,South,5,2,4\nA,depot,0,10,20\n",
        "Store ID,Type,Demand,L_R,Q_R\n1,Dealer,1,2,2\n2,Dealer,5,2,4\nJHB,RDC,,10,20\n",
        HEADER + "A,North,1,2,2,10,20\nB,North,9,1,1,1,1\nA,South,5,2,4,10,20\nA,West,0,,,,\n",
    ],
)
def test_spellings_of_a_network(table_file, text):
    found = Network([Retailer(1, 2, 2), Retailer(5, 2, 4)], 10, 20).optimize(target=0.95)
    answers = tables.solve_items(tables.read_items(table_file(text), {"target": 0.95}))
    rows = [x for x in answers.records() if x["item"] != "B"]
    assert not any(answers.results["error"])
    assert {x["best_r_w"] for x in rows} == {found.r_w}
    assert tuple(x["best_r_R"] for x in rows if x["best_real_fill_rate"]) == found.r_R


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (STORES.format("10,20", "10,25"), "row 4, column Q_w: is 25, but row 3 has 20"),
        (STORES.format(",20", ",20"), "column L_w: is blank"),
        (STORES.format("10,20", "10,20").replace("5,", "x,"), "row 4, column lam: 'x'"),
        (STORES.format("10,20", "10,20").replace("South", "North"), "'North' appears twice"),
        (STORES.format(",", ",") + "A,Warehouse,2,,,10,20\n", "not the sum of its retailers'"),
        (STORES.format(",", ",") + "A,DC 1,,,,10,20\nA,DC 2,,,,10,20\n", "a second warehouse"),
        ("A,Warehouse,,,,10,20\n", "a warehouse with no retailers"),
    ],
)
def test_a_bad_network_is_named_and_costs_no_other_item(fillrate, table_file, rows, cause):
    run = fillrate("solve", table_file(f"{HEADER}B,x,1,1,1,1,1\n{rows}"), "--target", 0.9, "--json")
    good, *bad = run.json["items"]
    assert (run.code, "error" in good, good["best_r_R"] > 0) == (1, False, True)
    assert all(cause in x["error"] and "item 'A'" in x["error"] for x in bad)


def test_names_that_nearly_agree_get_a_note(table_file):
    path = table_file(HEADER + STORES.format("10,20", "10,20").replace("A,South", "a,South"))
    assert "'A' and 'a' were taken as two items" in tables.read_items(path, {"target": 0.9}).notes


def test_a_networks_budget_is_shared(fillrate, table_file):
    path = table_file(HEADER.replace("\n", ",budget\n") + STORES.format("10,20,", "10,20,12"))
    found = Network([Retailer(1, 2, 2), Retailer(5, 2, 4)], 10, 20).optimize(12)
    assert [
        (x["best_r_w"], x["best_r_R"]) for x in fillrate("solve", path, "--json").json["items"]
    ] == [(found.r_w, r) for r in found.r_R]
