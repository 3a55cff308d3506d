import csv
import json
import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import InputError, homework, mark
from tests.effort import share
from tests.yards import DATA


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


def with_the_sheets_names(task):
    plan = blockyard.theorem1.to_plan(task.problem, task.partition).to_json()
    return "My plan:\n" + re.sub(r'"1(\d)"', lambda n: '"floor"' if n[1] == "9" else f'"S{int(n[1]) + 1}"', plan)


def plan_by(solver):
    return lambda task: blockyard.solve(blockyard.reduce(task.permutation, task.q, task.r), solver).to_json()


@pytest.mark.parametrize(
    ("answer", "content", "verdict", "reason"),
    [
        ("yes", sets("{{{}}}", " "), "right", ""),
        ("yes", sets("{}", "\r\n"), "right", ""),
        ("yes", lambda task: f"Yes: {json.dumps(task.partition)}".encode("utf-16"), "right", ""),
        ("yes", plan_by("exhaustive"), "right", ""),
        ("yes", with_the_sheets_names, "right", ""),
        ("no", "Kim, case 2\nI tried {1,2,3} {4,5,6} {7,8,9}. It cannot be done.", "unreadable", "Is that its answer?"),
        ("no", "No.\nI tried 1, 2 and 3.", "right", "Read its reason"),
        ("yes", "no", "wrong", "The answer is yes. One split is {"),
        ("yes", "1 2 3\n4 5 6", "wrong", "each of the vertices 1..9"),
        ("no", "1 2 3\n4 5 6\n7 8 9", "wrong", "holds the edge"),
        ("no", plan_by("exhaustive"), "wrong", "but may have only 9. The answer is no."),
        ("yes", '{"format": "blockyard-plan/1", "steps": []}', "wrong", "breaks a rule"),
        ("no", "No. 2\n1 2 3\n4 5 6\n7 8 9", "unreadable", "Is that its answer?"),
        ("yes", "1. 1 2 3\n2. 4 5 6\n3. 7 8 9", "wrong", "holds the edge"),
        ("yes", "123\n456\n789", "wrong", "holds the edge"),
        ("yes", "Yes", "unreadable", "gives no split"),
        ("no", "no idea", "unreadable", "no plan"),
        ("yes", "{1, 2} 3", "unreadable", "each of 1 to 9 once"),
        ("yes", '{"steps": ', "unreadable", "JSON"),
        ("yes", "", "unreadable", "empty"),
        ("yes", b"%PDF-1.7\0\xff\xfe", "unreadable", "not plain text"),
    ],
)
def test_each_answer_gets_its_verdict_and_reason(marked, answer, content, verdict, reason):
    line = marked(answer, content)
    assert (line.verdict, reason in line.reason) == (verdict, True)


@pytest.mark.parametrize(
    ("answer", "text"),
    [
        ("yes", "Is there an edge inside a set? No.\nMy split is in the photo."),
        ("yes", "No: 07, Kim\nSee the photo."),
        ("yes", "Not possible with fewer relocations; my plan is in 01.json."),
        ("yes", "Yes\n1 2 3\n4 5 6\n7 8 9\nthen move 6 to the last set"),
        ("yes", "Yes. Greedy gives {1,2,3} {4,5,6} {7,8,9}, which has an edge. My plan is in the JSON file."),
        ("no", "Infeasible\n1 2 3\n4 5 6\n7 8 9"),
        ("no", "Yes or no: there is none. Closest:\n1 2 3\n4 5 6\n7 8 9"),
        ("no", "It needs 4 sets:\n1 2 4\n3 5 6\n7 9\n8"),
    ],
)
def test_what_may_be_a_right_answer_goes_to_the_teacher(marked, answer, text):
    assert marked(answer, text).verdict == "unreadable"


def test_an_answer_may_be_typed_on_the_sheet_or_have_anything_after_its_no(marked, here):
    def on_the_sheet(task):
        return (here / f"sheets/0{task.number}-sheet.txt").read_text() + (
            sets("{}", "\n")(task) if task.partition else "no"
        )

    reasons = ["A yes would need 4 sets.", '{"format": "blockyard-plan/1", "steps": []}', "so on " * 3000]
    assert {marked("no", f"no\n{reason}").verdict for reason in reasons} == {"right"}
    assert marked("yes", on_the_sheet).verdict == marked("no", on_the_sheet).verdict == "right"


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


def verdicts(here, texts, permutation=(4, 1, 7, 2, 9, 5, 3, 8, 6)):
    split = blockyard.solve_mes(blockyard.Problem(permutation, 3, 3)).partition
    task = {"permutation": permutation, "q": 3, "r": 3, "answer": "yes", "partition": split, "reason": ""}
    key = blockyard.Homework(reduction="theorem1", seed=0, tasks=[{"number": 7, **task}])
    folder = here / f"class-{len(list(here.iterdir()))}"
    folder.mkdir()
    for number, text in enumerate(texts):
        (folder / f"07 {number}.txt").write_text(text, "utf-8")
    return Counter(line.verdict for line in mark(key, folder).marks)


@pytest.mark.parametrize("name", ["first", "second"])
def test_answers_are_read_as_students_write_them_and_none_gets_the_opposite_verdict(here, name):
    """A language model wrote and labelled these, without sight of the reader."""
    texts = json.loads((DATA / f"answers/{name}.json").read_text("utf-8"))
    right = verdicts(here, texts["right"])
    assert (right["right"] >= 45, right["wrong"]) == (True, 0)
    assert verdicts(here, texts["wrong"] + texts["no"])["right"] == 0


TOPS = ["", "Kim Student 20260417\n", "7\n", "Case 7\n", "No. 7\n", "Yes. ", "3\nYes\n", "07.03.2026\n"]
LABELS = ["", "{letter} = ", "Group {k}: ", "{k}) ", "{k}. ", "({k}) ", "S{k} ", "{k} ", "- "]
FORMS = [("{{{}}}", ", "), ("{}", " "), ("{}", ","), ("[{}]", " "), ("{}", "-")]
BOTTOMS = ["", "\nEach set has 3 numbers, and there are 3 sets.", "\nNo edge is inside: 4 < 7 < 9.", "\n3"]


@given(
    st.permutations(range(3)),
    *map(st.sampled_from, (TOPS, LABELS, FORMS, ["\n", " | ", "; ", " / ", "\n\n"], BOTTOMS)),
)
@settings(max_examples=share(300))
def test_a_right_split_is_never_marked_wrong(here, order, top, label, form, between, bottom):
    parts = [[(4, 7, 9), (1, 5, 8), (2, 3, 6)][k] for k in order]
    written = (
        label.format(k=k, letter="ABC"[k - 1]) + form[0].format(form[1].join(map(str, part)))
        for k, part in enumerate(parts, 1)
    )
    assert verdicts(here, [top + between.join(written) + bottom])["wrong"] == 0


def test_the_sheet_has_the_rules_and_the_lessons_names_and_a_no_has_an_argument(here):
    [no] = [task for task in homework(2, "sheets").tasks if task.answer == "no"]
    sheet = (here / f"sheets/0{no.number}-sheet.txt").read_text()
    assert "costs one relocation" in sheet
    assert f"floor S9 {no.permutation[0]} S8 {no.permutation[1]} " in sheet
    graph = blockyard.permutation_graph(no.permutation)
    clique = re.match(r"Any two of (\d), (\d), (\d) are joined", no.reason).groups()
    assert graph.subgraph(map(int, clique)).number_of_edges() == 3
    for vertex, reasons in re.findall(r"(\d) (?:must go into|can go into|fits nowhere)[^(.]*\((.*?)\)", no.reason):
        assert all(graph.has_edge(int(vertex), int(other)) for other in re.findall(r"joined to (\d)", reasons))
    assert no.reason.endswith("So there is no split.")
