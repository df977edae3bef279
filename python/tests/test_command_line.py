"""The package gives what the command line gives."""

from pathlib import Path

import flexgrid_rsa as fg
import pytest

DT = ["models/dt14/network.yaml", "models/dt14/k40-1.yaml"]


def untimed(plan):
    del plan["solver"]["seconds"]
    return plan


def as_flags(keywords):
    return [word for key, value in keywords.items() for word in (f"--{key}", value)]


@pytest.mark.parametrize(
    ("files", "keywords"),
    [
        (DT, {}),
        (DT, {"seed": 7}),
        (DT, {"paths": "all", "seed": 3}),
        (DT, {"solver": "first-fit-slots", "paths": 5}),
        (["fixtures/services.yaml"], {"objective": "min-cost"}),
        (["fixtures/weights.yaml"], {"objective": "max-traffic", "model": "chr"}),
        (["models/features/blocked-reasons.yaml"], {"objective": "max-served"}),
        (["models/features/blocked-reasons.yaml"], {}),
    ],
)
def test_plans_are_equal_on_the_same_seed(rsa_json, files, keywords):
    keywords = {"threads": 1, **keywords}
    ours = fg.Spec.from_files(files).solve(**keywords).to_dict()
    assert untimed(ours) == untimed(rsa_json("solve", *files, *as_flags(keywords)))


def test_every_flag_of_solve_is_a_keyword_or_an_output(rsa):
    words = rsa("solve", "-h").stdout.split()
    flags = {word[2:].replace("-", "_") for word in words if word.startswith("--")}
    keywords = {*fg.Spec.solve.__kwdefaults__, *fg.Spec.from_files.__kwdefaults__}
    outputs = {"output", "gnpy", "map", "spectrum_map", "json", "quiet", "help"}
    assert "time_limit" in flags
    assert {flag for flag in flags if flag.isidentifier()} - outputs - keywords <= {"solution_file"}


def test_sizes_models_and_reports_are_equal(rsa, rsa_json):
    spec = fg.Spec.from_files(DT)
    assert spec.stats(paths=2) == rsa_json("stats", *DT, "--paths", 2)["models"]
    ours = spec.compile("ours.lp", form="tight", start="highs")
    theirs = rsa_json("compile", *DT, "--form", "tight", "--start", "highs", "-o", "theirs.lp")
    assert ours["size"] == theirs["size"]
    for key in ("file", "manifest", "start"):
        assert Path(ours[key]).read_bytes() == Path(theirs[key]).read_bytes()

    plan = spec.solve()
    plan.save("plan.json")
    for name, format, flag in [
        ("a.html", None, "-o"),
        ("a.csv", None, "-o"),
        ("a.svg", "map", "--map"),
    ]:
        plan.save(name, format)
        assert rsa("report", *DT, "--plan", "plan.json", flag, f"cli-{name}").returncode == 0
        assert Path(name).read_bytes() == Path(f"cli-{name}").read_bytes()


def test_an_imported_solution_is_equal_and_a_wrong_one_is_refused(rsa_json):
    files = ["fixtures/chr.lp", "fixtures/chr.sol"]
    assert fg.import_solution(*files).to_dict() == rsa_json("import-solution", *files)
    with pytest.raises(fg.PlanError):
        fg.import_solution("fixtures/chr.lp", "fixtures/ilp1.sol")


def test_errors_and_warnings_have_its_words(rsa):
    Path("bad.yaml").write_text("links: [{from: A, to: B}]\ndemands: [{from: A, to: C, slots: 1}]")
    with pytest.raises(fg.InputError) as raised:
        fg.Spec.from_files("bad.yaml")
    refusal = rsa("solve", "bad.yaml")
    assert (refusal.returncode, refusal.stderr.strip()) == (2, str(raised.value))

    Path("links.csv").write_text("from,to,owner\nA,B,us\n")
    Path("demands.csv").write_text("from,to,Wide\nA,B,4\n")
    with pytest.warns(fg.RsaWarning) as heard:
        spec = fg.Spec.from_files(
            ["links.csv", Path("demands.csv")], column={"slots": "Wide"}, set={"guard_band": 2}
        )
    said = rsa("check", "links.csv", "demands.csv", "--column", "slots=Wide").stderr
    assert [f"warning: {warning.message}" for warning in heard] == said.splitlines()
    assert heard[0].filename == __file__
    assert (spec.to_dict()["guard_band"], spec.solve().spectrum) == (2, 4)


@pytest.mark.parametrize(
    "keywords",
    [
        {"paths": 0},
        {"paths": True},
        {"paths": [1, 2]},
        {"keep_routes": 1},
        {"paths": "all", "model": "ilp2"},
        {"objective": "best"},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"threads": 0},
        {"seed": -1},
        {"format": "mod"},
        {"keep_routes": True},
        {"release_changed": True},
        {"solver_option": {"a": 1}},
        {"solver_command": "run {model}"},
        {"solver_command": ""},
    ],
)
def test_bad_keywords_are_refused(keywords):
    with pytest.raises(fg.InputError):
        fg.Spec.from_files(DT).solve(**keywords)


def test_a_solver_that_is_missing_or_fails_raises():
    spec = fg.Spec.from_files("models/example.yaml")
    with pytest.raises(fg.SolverError, match="not found"):
        spec.solve(solver_command=["no-such-solver"])
    with pytest.raises(fg.SolverError) as raised:
        spec.solve(solver_command=["false"])
    assert raised.value.plan.status in ("optimal", "feasible")


def test_a_solver_in_this_python_is_found_off_the_path(monkeypatch):
    monkeypatch.setenv("PATH", "")
    plan = fg.Spec.from_files("models/example.yaml").solve(solver="highs", form="published")
    assert (plan.status, plan.to_dict()["solver"]["name"]) == ("optimal", "highs")
