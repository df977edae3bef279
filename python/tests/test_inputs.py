"""Dicts, graphs and tables as specs."""

import enum
import uuid
import warnings
from collections import namedtuple
from dataclasses import dataclass
from decimal import Decimal

import flexgrid_rsa as fg
import networkx as nx
import numpy as np
import pandas as pd
import pytest

LINK = [{"from": "A", "to": "B"}]
BACKWARDS = pd.DataFrame({"to": [2], "from": [0], "slots": [3]})


def test_numpy_values_and_pandas_tables_are_read_as_plain_ones():
    demands = pd.DataFrame(
        [{"from": "A", "to": "B", "slots": 2, "count": 2}, {"from": "A", "to": "B", "slots": 3}]
    )
    spec = fg.Spec.from_dict({"links": tuple(LINK), "guard_band": np.int64(1), "demands": demands})
    assert spec.solve().spectrum == 9


@pytest.mark.parametrize("name", ["007", "null", "Köln", "😀", "a\u2028b", 'q"\\', "😀\x7f"])
def test_a_name_stays_text(name):
    ends = {"from": name, "to": "B"}
    plan = fg.Spec.from_dict({"links": [ends], "demands": [ends | {"slots": 1}]}).solve()
    assert plan.lightpaths[0].route == [name, "B"]


@pytest.mark.parametrize(
    ("value", "words"),
    [(float("nan"), r"\['demands'\]\[0\]\['to'\] is nan"), (object(), "is a object"), ("C", "`C`")],
)
def test_a_bad_value_is_named(value, words):
    with pytest.raises(fg.InputError, match=words):
        fg.Spec.from_dict({"links": LINK, "demands": [{"from": "A", "to": value, "slots": 1}]})


def test_a_dict_that_holds_itself_is_refused():
    spec = {}
    spec["links"] = [spec]
    with pytest.raises(fg.InputError, match="nested"):
        fg.Spec.from_dict(spec)


def test_a_spec_comes_back_from_its_dict():
    document = fg.Spec.from_files("fixtures/services.yaml").to_dict()
    assert fg.Spec.from_dict(document).to_dict() == document


@pytest.mark.parametrize(
    "demands",
    [
        [(0, 2, 3)],
        {(0, 2): 3},
        np.array([[0.0, 2.0, 3.0]]),
        [{"from": np.int64(0), "to": 2, "slots": 3}],
        pd.DataFrame({"from": [0], "to": [2], "slots": [3]}),
        [row for _, row in BACKWARDS.iterrows()],
        BACKWARDS.to_records(index=False),
        BACKWARDS.set_index(["to", "from"]),
        [namedtuple("Demand", "source target slots")(0, 2, 3)],
    ],
)
@pytest.mark.filterwarnings("ignore:.*routes count hops")
def test_demands_on_a_graph_take_many_shapes(demands):
    [path] = fg.Spec.from_networkx(nx.path_graph(3), demands).solve().lightpaths
    assert (path.route, path.slots) == (["0", "1", "2"], 3)


@pytest.mark.parametrize("fields", ["source target gbps", "dst src slots"])
def test_a_named_tuple_is_not_read_against_its_names(fields):
    with pytest.raises(fg.InputError, match="source, target and slots"):
        fg.Spec.from_networkx(nx.path_graph(3), [namedtuple("Demand", fields)(0, 2, 100)])


def test_a_dataclass_keeps_its_defaults_and_a_table_its_ids():
    @dataclass
    class Band:
        slots: int = 4

    demands = pd.DataFrame({"id": [7.0], "from": [1.0], "to": [2], "slots": [1]}).set_index("id")
    spec = {"links": [{"from": 1, "to": 2.0}], "spectrum": Band(), "demands": demands}
    read = fg.Spec.from_dict(spec).to_dict()
    assert read["spectrum"] == {"slots": 4}
    assert read["demands"] == [{"id": "7", "from": "1", "to": "2", "slots": 1}]


def test_a_warning_that_is_an_error_does_not_hide_the_real_one():
    with warnings.catch_warnings(), pytest.raises(fg.InputError, match="`Z`"):
        warnings.simplefilter("error")
        fg.Spec.from_networkx(nx.path_graph("AB"), [("A", "Z", 1)])


def test_nodes_go_by_their_keys_and_lengths_by_their_attribute():
    graph = nx.grid_2d_graph(2, 2)
    nx.set_node_attributes(graph, "the same", "name")
    nx.set_edge_attributes(graph, 100, "weight")
    graph.edges[(0, 0), (0, 1)]["weight"] = 1000
    spec = fg.Spec.from_networkx(graph, [((0, 0), (0, 1), 2)], column={"km": "weight"})
    [path] = spec.solve(paths=1).lightpaths
    assert (path.route, path.km) == (["(0, 0)", "(1, 0)", "(1, 1)", "(0, 1)"], 300)
    own = {"demand": "d1", "route": [(0, 0), (0, 1)], "first_slot": 0, "slots": 2}
    assert spec.check({"lightpaths": [own]}) == []


@pytest.mark.filterwarnings("ignore::flexgrid_rsa.RsaWarning")
def test_each_kind_of_graph_has_its_own_fibres():
    def spectrum(graph, **settings):
        demands = [("A", "B", 2), ("A", "B", 2), ("B", "A", 2)]
        return fg.Spec.from_networkx(graph, demands, **settings).solve().spectrum

    there_and_back = [("A", "B"), ("B", "A")]
    assert spectrum(nx.Graph(there_and_back)) == 4
    assert spectrum(nx.Graph(there_and_back, fibres="pair"), fibres="shared") == 6
    assert spectrum(nx.DiGraph(there_and_back), guard_band=1) == 5
    assert spectrum(nx.MultiGraph(there_and_back)) == 2
    assert spectrum(nx.DiGraph([("A", "B")])) is None


def test_a_simulators_own_attributes_are_reported_as_not_used():
    graph = nx.Graph(state=np.zeros((2, 3)))
    graph.add_edge("A", "B", length=np.float32(80), services=[object()])
    with pytest.warns(fg.RsaWarning) as heard:
        spec = fg.Spec.from_networkx(graph, [("A", "B", 1)])
    assert any("services" in str(warning.message) for warning in heard)
    assert spec.to_dict()["links"][0]["km"] == 80


def triangle_with_risks(*risks):
    graph = nx.Graph()
    for edge, own in zip([(0, 1), (1, 2), (0, 2)], risks, strict=True):
        graph.add_edge(*edge, km=1, risks=own)
    return fg.Spec.from_networkx(
        graph, [{"from": 0, "to": 1, "slots": 1, "protection": "dedicated"}]
    )


@pytest.mark.parametrize("risks", [range(1, 3), {1: 0, 2: 0}.keys(), {1, 2}, np.array([1, 2])])
def test_risks_come_in_any_collection(risks):
    assert triangle_with_risks(risks, [2], []).solve().status == "infeasible"
    assert triangle_with_risks(risks, [3], []).solve().status == "optimal"


@pytest.mark.parametrize(
    "risks",
    [
        [uuid.UUID(int=1)],
        list(enum.Enum("Duct", "a b")),
        enum.IntFlag("Duct", "a b")(3),
        [(1, 2)],
        iter([1]),
        {"duct": 1},
    ],
)
def test_an_object_names_no_risk(risks):
    with pytest.raises(fg.InputError, match="names no risk group"):
        triangle_with_risks(risks, [2], [3])


def test_an_attribute_may_hold_itself_and_a_node_be_an_enum():
    city, graph = enum.Enum("City", {"AMS": "Ams"}, type=str), nx.Graph()
    graph.add_edge(city.AMS, "B", km=1, state=[np.float32, range(10**9), Decimal(1)])
    graph.edges["Ams", "B"]["state"].append(graph.edges["Ams", "B"])
    with pytest.warns(fg.RsaWarning, match="state"):
        spec = fg.Spec.from_networkx(graph, [("Ams", "B", 1)])
    assert spec.solve().lightpaths[0].route == ["Ams", "B"]


@pytest.mark.parametrize(
    "demands",
    [
        [LINK[0] | {"gbps": np.float32(22.2)}],
        pd.DataFrame(LINK).assign(gbps=np.float32([22.2])),
        pd.DataFrame(LINK).assign(gbps=pd.array([22.2], dtype="Float32")),
        pd.DataFrame(LINK).assign(gbps=pd.Categorical(np.float32([22.2]))),
    ],
)
def test_a_narrow_float_is_the_number_that_was_typed(demands):
    modes = [{"name": "m", "gbps_per_slot": 11.1, "reach_km": 10}]
    spec = {"links": [LINK[0] | {"km": 1}], "modulations": modes, "demands": demands}
    assert fg.Spec.from_dict(spec).solve().spectrum == 2


@pytest.mark.parametrize("sites", [["all"], ["x,y"], np.array(["all", "x,y"])])
def test_a_list_of_sites_holds_names(sites, folder):
    (folder / "spec.yaml").write_text(
        "{links: [{from: all, to: 'x,y'}, {from: all, to: C}],"
        " demands: [{from: all, to: C, slots: 1}]}"
    )
    spec = fg.Spec.from_files("spec.yaml", set={"regenerators.sites": sites})
    assert spec.to_dict()["regenerators"]["sites"] == list(sites)


@pytest.mark.filterwarnings("ignore:.*routes count hops")
def test_narrow_floats_that_name_things_stay_as_they_are():
    cells = {"id": [123456792], "from": [1.1], "to": [2.1], "slots": [1]}
    table = pd.DataFrame(cells, dtype="float32")
    spec = fg.Spec.from_networkx(nx.from_pandas_edgelist(table, "from", "to"), table)
    assert spec.solve().lightpaths[0].demand == "123456792"


def test_each_item_of_a_list_is_one_risk():
    with pytest.warns(fg.RsaWarning, match="each item"):
        assert triangle_with_risks(["1,2"], ["2,3"], []).solve().status == "optimal"
    with pytest.warns(fg.RsaWarning, match="`NO` as a risk group"):
        assert triangle_with_risks(["NO"], ["NO"], []).solve().status == "infeasible"


@pytest.mark.filterwarnings("ignore:.*as one-way")
@pytest.mark.parametrize(
    ("edge", "settings"), [({"fibres": "one-way"}, {}), ({}, {"fibres": "one-way"})]
)
def test_one_way_links_need_a_directed_graph(edge, settings):
    graph = nx.DiGraph()
    graph.add_nodes_from("AB")
    graph.add_edge("B", "A", km=1, **edge)
    assert fg.Spec.from_networkx(graph, [("B", "A", 1)], **settings).solve().spectrum == 1
    with pytest.raises(fg.InputError, match="DiGraph"):
        fg.Spec.from_networkx(graph.to_undirected(), [("B", "A", 1)], **settings)


def test_a_keyword_says_what_it_drops_of_the_graphs_own():
    graph = nx.Graph(spectrum={"slots": 4}, guard_band=2)
    graph.add_edge("A", "B", km=1)
    with pytest.warns(fg.RsaWarning) as heard:
        fg.Spec.from_networkx(
            graph, [("A", "B", 9)], spectrum={"start_thz": 191.3}, guard_band=None
        )
    assert [str(own.message).split("`")[1] for own in heard] == ["spectrum.slots", "guard_band"]


def test_a_set_is_no_route():
    with pytest.raises(fg.InputError, match="has an order"):
        fg.Spec.from_dict({"links": LINK, "demands": [LINK[0] | {"slots": 1, "via": {"B", "C"}}]})
