import csv
import json

import pytest

import blockyard
from blockyard import InputError, homework, mark


@pytest.mark.parametrize("reduction", ["theorem1", "arrivals"])
def test_the_cases_differ_are_mixed_and_their_yards_agree_with_the_key(here, reduction):
    tasks = homework(12, "sheets", reduction=reduction).tasks
    assert (len({task.permutation for task in tasks}), sum(task.answer == "yes" for task in tasks)) == (12, 6)
    edges = [len(blockyard.permutation_graph(task.permutation).edges) for task in tasks]
    assert max(edges) - min(edges) <= 4
    for task in tasks:
        yard = blockyard.read_instance(f"sheets/{task.number:02}-yard.json")
        found = blockyard.solve(yard, f"exhaustive[budget={yard.meta['budget']}]")
        assert (found.plan is not None) == (task.answer == "yes")
        assert task.answer == "yes" or blockyard.solve_mes(task.problem).sort == "no-only-q"
    assert not any("partition" in path.read_text() for path in (here / "sheets").iterdir())


def test_a_seed_repeats_and_no_other_key_is_overwritten(here):
    assert homework(3, "a") == homework(3, "a") != homework(3, "b", seed=1)
    for arguments, message in (({"seed": 1}, "is there already"), ({"key": "new.json"}, "another homework")):
        with pytest.raises(InputError, match=message):
            homework(3, "a", **arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"key": "sheets/key.json"}, "would be handed out"),
        ({"q": 2, "r": 2}, "simple counting"),
        ({"size": 4, "q": 2}, "cases of like difficulty"),
        ({"reduction": "as-printed"}, "Choose from theorem1, arrivals"),
    ],
)
def test_bad_arguments_write_nothing(here, arguments, message):
    with pytest.raises(InputError, match=message):
        homework(10, "sheets", **arguments)
    assert list(here.iterdir()) == []


@pytest.fixture
def marked(here):
    """Marks one file for a yes or for a no."""
    key = homework(2, "sheets")
    tasks = {task.answer: task for task in key.tasks}

    def call(answer, content):
        folder = here / f"in-{len(list(here.iterdir()))}"
        folder.mkdir()
        data = content(tasks[answer]) if callable(content) else content
        (folder / f"0{tasks[answer].number} 김.txt").write_bytes(data if isinstance(data, bytes) else data.encode())
        return next(line for line in mark("sheets-key.json", folder).marks if line.file)

    return call


def sets(form, between):
    return lambda task: between.join(form.format(", ".join(map(str, part))) for part in task.partition)


def plan_by(solver):
    return lambda task: blockyard.solve(blockyard.reduce(task.permutation, task.q, task.r), solver).to_json()


@pytest.mark.parametrize(
    ("answer", "content", "verdict", "reason"),
    [
        ("yes", sets("{{{}}}", " "), "right", ""),
        ("yes", sets("{}", "\r\n"), "right", ""),
        ("yes", lambda task: f"Yes: {json.dumps(task.partition)}".encode("utf-16"), "right", ""),
        ("yes", plan_by("exhaustive"), "right", ""),
        ("no", "No.\nI tried 1, 2 and 3.", "right", "Read its reason"),
        ("yes", "no", "wrong", "The answer is yes. One split is {"),
        ("yes", "1 2 3\n4 5 6", "wrong", "each of the vertices 1..9"),
        ("no", "1 2 3\n4 5 6\n7 8 9", "wrong", "holds the edge"),
        ("no", plan_by("exhaustive"), "wrong", "but may have only 9. The answer is no."),
        ("yes", '{"format": "blockyard-plan/1", "steps": []}', "wrong", "breaks a rule"),
        ("no", "No. 2\n1 2 3\n4 5 6\n7 8 9", "unreadable", "neither a plan"),
        ("yes", "1. 1 2 3\n2. 4 5 6\n3. 7 8 9", "unreadable", "neither a plan"),
        ("yes", "123\n456\n789", "unreadable", "the number 789"),
        ("yes", "Yes", "unreadable", "gives no split"),
        ("no", "no idea", "unreadable", "neither a plan"),
        ("yes", "{1, 2} 3", "unreadable", "some are not"),
        ("yes", '{"steps": ', "unreadable", "JSON"),
        ("yes", "", "unreadable", "empty"),
        ("yes", b"%PDF-1.7\0\xff\xfe", "unreadable", "not plain text"),
    ],
)
def test_each_answer_gets_its_verdict_and_reason(marked, answer, content, verdict, reason):
    line = marked(answer, content)
    assert (line.verdict, reason in line.reason) == (verdict, True)


def test_the_table_has_the_missing_the_doubled_and_the_nameless(run, here):
    homework(3, "sheets")
    (here / "sheets/1-kim").mkdir()
    for name in ("1-kim/a.txt", "01.txt", "=cmd.txt", "9.txt", ".DS_Store"):
        (here / "sheets" / name).write_text("no")
    assert run("mark", "sheets-key.json", "sheets", "-o", "marks.csv").code == 0
    lines = list(csv.DictReader((here / "marks.csv").read_text().splitlines()))
    assert [(line["number"], line["file"]) for line in lines] == [
        *(("1", "01.txt"), ("1", "1-kim/a.txt"), ("2", ""), ("3", "")),
        *(("", "9.txt"), ("", "'=cmd.txt")),
    ]
    assert "has 2 files" in lines[0]["reason"]
