"""Plans as records, pictures and pickles, and checking them."""

import dataclasses
import pickle
from pathlib import Path
from xml.etree import ElementTree

import flexgrid_rsa as fg
import pandas as pd
import pytest

ENDS = {"from": "A", "to": "B"}
PAIR = {"links": [ENDS], "demands": [ENDS | {"slots": 3, "count": 2}]}


@pytest.mark.parametrize(
    ("file", "roles"),
    [("fixtures/services.yaml", {"working"}), ("models/example.yaml", {"working", "backup"})],
)
def test_lightpaths_make_a_table_that_is_a_plan_again(file, roles):
    spec = fg.Spec.from_files(file)
    plan = spec.solve()
    table = pd.DataFrame(plan.lightpaths)
    assert (table.first_slot + table.slots).max() == plan.spectrum
    assert set(table.role) == roles
    assert sum(line.count for line in plan.transponders) == 2 * table.carriers.sum()
    assert spec.check({"lightpaths": table}) == []


def test_no_plan_is_a_plan_with_its_status():
    spec = fg.Spec.from_dict(PAIR | {"spectrum": {"slots": 4}})
    plan = spec.solve()
    assert (plan.status, plan.spectrum, plan.lower_bound) == ("infeasible", None, 6)
    assert plan.lightpaths == [] and "do not fit" in plan.failure
    assert plan._repr_html_() is None
    assert not any("lower_bound" in fault for fault in spec.check(plan))
    with pytest.raises(fg.PlanError):
        plan.save("plan.html")
    assert not Path("plan.html").exists()
    assert [own.reason for own in spec.solve(objective="max-served").blocked] == ["no-spectrum"]


def test_faults_are_listed_for_a_dict_a_file_and_edited_records():
    spec = fg.Spec.from_dict(PAIR)
    plan = spec.solve()
    plan.save("plan.xlsx")
    assert spec.check(plan) == spec.check(plan.to_dict()) == spec.check("plan.xlsx") == []

    own = [{"demand": f"d1#{n}", "route": ["A", "B"], "first_slot": n, "slots": 3} for n in (1, 2)]
    [fault] = spec.check({"lightpaths": own})
    assert "d1#1" in fault and "d1#2" in fault
    with pytest.raises(fg.PlanError):
        spec.read_plan({"lightpaths": own})
    own[0]["first_slot"] = -1
    assert "first_slot" in spec.check({"lightpaths": own})[0]
    with pytest.raises(fg.InputError):
        spec.check({})

    moved = [dataclasses.replace(path, first_slot=0) for path in plan.lightpaths]
    assert len(spec.check({"lightpaths": moved})) == 1
    with pytest.raises(TypeError, match="cannot be changed"):
        plan.lightpaths[:] = moved


def test_a_proof_does_not_pass_to_another_spec():
    spec = fg.Spec.from_dict(PAIR)
    plan = spec.solve(paths="all")
    wider = fg.Spec.from_dict(PAIR | {"links": [ENDS, ENDS]}).read_plan(plan)
    assert (wider.status, wider.spectrum, wider.lower_bound) == ("feasible", 6, None)
    assert spec.read_plan(plan).status == "optimal"


def test_a_kept_plan_stays_where_it_is():
    old = {"lightpaths": [{"demand": "old", "route": ["A", "B"], "first_slot": 5, "slots": 3}]}
    demands = [ENDS | {"id": name, "slots": 3} for name in ("old", "new")]
    spec = fg.Spec.from_dict(PAIR | {"demands": demands})
    assert [path.first_slot for path in spec.solve(keep_plan=old).lightpaths] == [5, 0]
    assert spec.solve().spectrum == 6


def test_a_plan_draws_itself_with_names_as_text():
    ends = {"from": "<script>", "to": "B"}
    plan = fg.Spec.from_dict({"links": [ends], "demands": [ends | {"slots": 1}]}).solve()
    for picture in (plan._repr_svg_(), plan._repr_html_()):
        assert "<script>" not in picture
        assert "<script>" in "".join(ElementTree.fromstring(picture).itertext())


def test_specs_and_plans_survive_pickling():
    spec = fg.Spec.from_files("fixtures/services.yaml")
    plan = spec.solve()
    spec_copy, plan_copy = pickle.loads(pickle.dumps((spec, plan)))
    assert (spec_copy.to_dict(), plan_copy.lightpaths) == (spec.to_dict(), plan.lightpaths)
    assert plan_copy._repr_svg_() == plan._repr_svg_()
    imported = fg.import_solution("fixtures/chr.lp", "fixtures/chr.sol")
    assert pickle.loads(pickle.dumps(imported))._repr_svg_() == imported._repr_svg_()


def test_saving_never_replaces_the_spec_from_another_folder_or_process(monkeypatch):
    spec = fg.Spec.from_files("models/example.yaml")
    monkeypatch.chdir("models")
    spec_copy, plan_copy = pickle.loads(pickle.dumps((spec, spec.solve())))
    for plan in (spec.solve(), spec_copy.solve(), plan_copy):
        with pytest.raises(fg.InputError, match="one of the input files"):
            plan.save("example.yaml")
    with pytest.raises(fg.InputError, match="one of the input files"):
        spec_copy.compile("example.yaml", template="lp")


def test_a_pickled_plan_does_not_replace_the_plan_that_it_came_from():
    spec = fg.Spec.from_dict(PAIR)
    spec.solve().save("old.json")
    for plan in (
        spec.read_plan("old.json"),
        spec.solve(keep_plan="old.json", release_changed=True),
    ):
        with pytest.raises(fg.InputError, match="one of the input files"):
            pickle.loads(pickle.dumps(plan)).save("old.json")
    whole = spec.solve(keep_plan="old.json")
    for plan in (whole, pickle.loads(pickle.dumps(whole))):
        with pytest.raises(fg.InputError, match="one of the input files"):
            plan.save("old.json", format="html")
        plan.save("old.json")


def test_another_specs_plan_keeps_its_objective():
    plan = fg.Spec.from_dict(PAIR | {"spectrum": {"slots": 4}}).solve(objective="max-traffic")
    read = fg.Spec.from_dict(PAIR | {"spectrum": {"slots": 6}}).read_plan(plan)
    assert (read.status, read.objective) == ("feasible", "max-traffic")
    assert (read.traffic, read.traffic_bound) == (3, None)


def test_a_record_that_is_built_by_hand_may_serve_a_two_way_demand():
    spec = fg.Spec.from_dict(PAIR | {"demands": [ENDS | {"slots": 3, "bidirectional": True}]})
    path = fg.Lightpath(demand="d1", route=["A", "B"], links=["l1"], first_slot=0, slots=3)
    assert spec.check({"lightpaths": [path]}) == []


def test_an_edited_plan_is_neither_checked_nor_saved_as_it_was():
    spec = fg.Spec.from_dict(PAIR)
    assigned, rerouted = spec.solve(), spec.solve()
    assigned.lightpaths = [dataclasses.replace(own, first_slot=0) for own in assigned.lightpaths]
    rerouted.lightpaths[0].route.reverse()
    for plan in (assigned, rerouted):
        with pytest.raises(TypeError, match="cannot be changed"):
            spec.check(plan)
        with pytest.raises(TypeError, match="cannot be changed"):
            plan.save("plan.json")


def test_another_specs_plan_gets_this_specs_lengths_links_and_osnr():
    def spec_with(*links):
        demands = [ENDS | {"gbps": 100}]
        return fg.Spec.from_dict({"links": links, "modulations": "openroadm", "demands": demands})

    old = spec_with(ENDS | {"km": 800}).solve()
    new = spec_with({"from": "B", "to": "C", "km": 1}, ENDS | {"km": 400})
    assert new.check(old) == []
    with pytest.warns(fg.RsaWarning):
        kept = new.solve(keep_plan=old)
    assert new.read_plan(old).lightpaths == kept.lightpaths != old.lightpaths


def test_a_kept_file_is_guarded_through_plans_and_pickles(folder):
    spec = fg.Spec.from_dict(PAIR)
    spec.solve().save("old.csv")

    def descendants():
        read, solved = spec.read_plan("old.csv"), spec.solve(keep_plan="old.csv")
        kept = [spec.solve(keep_plan=own) for own in (read, solved)]
        return [*kept, spec.read_plan(solved), pickle.loads(pickle.dumps(solved))]

    for plan in descendants():
        plan.save("old.csv")
    with pytest.raises(fg.InputError, match="one of the input files"):
        spec.solve(keep_plan=spec.read_plan("old.csv"), release_changed=True).save("old.csv")
    file = folder / "old.csv"
    file.write_text(file.read_text().replace("blocked", "blocked,circuit"))
    for plan in descendants():
        with pytest.raises(fg.InputError, match="would lose the column `circuit`"):
            plan.save("old.csv")


def test_a_pickled_spec_follows_the_ids_that_it_was_given():
    def spec_with(*sizes):
        demands = [ENDS | {"id": f"d{row}", "slots": own} for row, own in enumerate(sizes, 1)]
        return fg.Spec.from_dict({"links": [ENDS], "demands": demands})

    old, new = spec_with(2, 3).solve(), pickle.loads(pickle.dumps(spec_with(3, 2)))
    with pytest.raises(fg.InputError, match="needs 3"):
        new.solve(keep_plan=old)
    assert spec_with(2, 3).read_plan(old).status == "optimal"
