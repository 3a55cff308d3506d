import json
import subprocess
import sys

import pytest

import blockyard
from tests.conftest import ROOT


def test_solve_prints_the_status_the_yard_and_the_moves(run):
    code, out, err = run("solve", "example:two-rows")
    assert (code, err) == (0, "")
    assert out.startswith("two-rows: optimal, 2 relocations, lower bound 2\n")
    assert "row 1 | a b c ->" in out
    assert "retrieve   a  row 1, position 1 -> outside" in out


def test_json_is_what_is_saved_and_check_accepts_it(run, here):
    code, out, _ = run("solve", "example:walkthrough", "--json", "-o", "r.json", "-o", "moves.csv")
    assert (code, out) == (0, (here / "r.json").read_text())
    assert (here / "moves.csv").read_text().count(",relocate,") == 10
    verdict = run("check", "example:walkthrough", "r.json", "--json")
    assert (verdict.code, json.loads(verdict.out)) == (
        0,
        {"valid": True, "relocations": 10, "message": None, "certified_bound": None},
    )
    assert run("check", "example:two-rows", "r.json").code == 1


@pytest.mark.parametrize(
    ("words", "code", "text"),
    [
        ("solve example:overfull", 1, "In period 2, 5 blocks must be inside"),
        ("solve example:limited-01 --solver two-phase", 3, "unknown"),
        ("solve example:walkthrough --solver two-phase --trace", 0, "Phase 1 picks the periods 7, 4, 10"),
        ("solve example:schedule --rows 3 --row-capacity 4", 0, "period 1 (2026-03-02)"),
        ("solve example:two-rows --move-limit 2", 1, "move limit of 2"),
        ("verify -p 4,1,2,3 -q 2 -r 2", 0, "an exhaustive search found no split"),
        ("verify -p 3,1,4,2 -q 2 -r 2 --time-limit 0", 3, "1 undecided"),
        ("verify --max-size 2 --reduction as-printed", 1, "p = (2,1), q = 2, r = 1"),
        ("show example:overfull -o page.html", 1, "infeasible"),
        ("--version", 0, f"blockyard {blockyard.__version__}"),
    ],
)
def test_the_exit_code_says_how_it_went(run, words, code, text):
    outcome = run(*words.split())
    assert outcome.code == code
    assert text in outcome.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve absent.json", "absent.json: cannot be read"),
        ("solve bad.json", "bad.json: row 1 holds 2 blocks, but row_capacity is 1"),
        ("solve example:long-02 -o absent/r.json", "its folder does not exist"),
        ("solve bad.json -o bad.json", "this is an input"),
        ("solve example:two-rows --trace", "Add --solver two-phase"),
        ("solve example:long-02 -o plan.html", "not written as .html"),
        ("solve example:limited-01 --move-limit 3", "--move-limit is 3, but the file says 9"),
        ("solve example:nothing", 'Unknown example "nothing"'),
        ("convert bad.json --column block", "NAME=HEADER"),
        ("reduce -p 1,3 -q 1 -r 1", "not a permutation"),
        ("reduce -p 1 -q 1 -r 99999999", "limit of 20,000 rows"),
        ("verify", "exactly one of"),
        ("verify --random 5 --size big", "--size"),
        ("show example:long-02 -o page.gif", "names no format"),
        ("report .", "no campaign here"),
    ],
)
def test_bad_input_gets_exit_2_and_one_line(run, here, words, message):
    bad = {"format": "blockyard-instance/1", "periods": 1, "row_capacity": 1, "rows": [["a", "b"]]}
    (here / "bad.json").write_text(json.dumps(bad))
    code, out, err = run(*words.split())
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize(
    ("words", "keys"),
    [
        ("verify --max-size 2", "reduction cases yes no undecided failures counterexample"),
        ("conform two-phase --cases 2", "solver cases failures counterexample"),
        ("export example:two-rows -o m.lp", "variables constraints"),
        ("convert example:two-rows -o y.json", "format rows"),
        ("generate --rows 2 --row-capacity 2 --periods 3 --fill 0.5", "format rows meta"),
        ("reduce -p 2,1 -q 1 -r 1", "format rows meta"),
    ],
)
def test_json_has_the_promised_keys(run, words, keys):
    assert set(keys.split()) <= set(json.loads(run(*words.split(), "--json").out))


def test_certificates_are_saved_as_files_that_check_accepts(run):
    assert run("verify", "-p", "3,1,4,2", "-q", 2, "-r", 2, "-o", "proof").code == 0
    for plan in ("forward-plan.json", "solver-plan.json"):
        assert run("check", "proof/yard.json", f"proof/{plan}").out == "valid, 4 relocations\n"


def test_a_crash_in_a_reduction_shows_its_own_traceback_and_the_case(run, here):
    (here / "mine.py").write_text("def f(problem):\n    return problem.permutation[2]\n")
    code, out, _ = run("verify", "--max-size", 2, "--reduction", "mine.py:f")
    assert code == 1
    assert 'mine.py", line 2, in f' in out
    assert "p = (1), q = 1, r = 1" in out
    assert "verifier.py" not in out


def test_a_users_heuristic_py_works_and_what_it_prints_stays_out_of_the_json(spawn, here):
    (here / "heuristic.py").write_text(
        "import blockyard, os\n"
        "def mine(yard, _):\n"
        "    print('hello'); os.write(1, b'from C')\n"
        "    return blockyard.Answer(blockyard.solve(yard, 'two-phase').plan)\n"
    )
    process = spawn("solve", "example:walkthrough", "--solver", "heuristic.py:mine", "--json", env={"PYTHONPATH": "."})
    out, err = process.communicate()
    assert (json.loads(out)["relocations"], "hello" in err) == (11, True)


def test_a_script_beside_a_heuristic_py_is_told_to_rename_it(here):
    (here / "heuristic.py").touch()
    (here / "script.py").write_text("import blockyard")
    assert (
        "heuristic.py shadows" in subprocess.run([sys.executable, "script.py"], capture_output=True, text=True).stderr
    )


def test_help_has_an_example_for_each_command_and_loads_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", ROOT / "cli.py", "--help"], capture_output=True, text=True
    )
    commands = [line.split()[0] for line in done.stdout.partition("Commands:\n")[2].partition("\n\n")[0].splitlines()]
    assert len(commands) > 10
    assert all(f"  blockyard {command} " in done.stdout.replace("\n", " ") for command in commands)
    assert not any(heavy in done.stderr for heavy in ("ortools", "matplotlib", "numpy", "networkx"))


def test_pythonpath_comes_before_the_folder_that_holds_our_packages(spawn, here):
    (here / "first").mkdir()
    (here / "first/heuristic.py").touch()
    (here / "mine.py").write_text(
        "import sys, blockyard\ndef f(*_): return blockyard.Answer(statistics={'first': sys.path[0]})"
    )
    words = ("example:two-rows", "--solver", "mine.py:f", "--json")
    env = {"PYTHONPATH": str(here / "first")}
    assert json.loads(spawn("solve", *words, env=env).communicate()[0])["statistics"]["first"] == str(here / "first")
    assert spawn("bench", *words, "-o", "out", env=env).wait() == 0
    assert blockyard.read_campaign("out").runs[0].result.statistics["first"] == str(here / "first")
