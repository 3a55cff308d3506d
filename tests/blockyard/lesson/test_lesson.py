"""The lesson, driven in headless Chromium."""

import re

import pytest
from playwright.sync_api import expect

import blockyard
from blockyard._lesson.exhibits import WARM_UP, exhibits

TWELVE = "3,7,1,10,5,2,12,8,4,11,6,9"
WHAT_IT_SHOWS = """step => {
  const visible = (selector) => [...step.querySelectorAll(selector)].filter((part) => part.checkVisibility());
  const parts = visible(".slot, .block, .fillers, .vertex, .edge, figcaption");
  const look = (part) => [part.getAttribute("class"), part.getAttribute("style"), part.innerText ?? part.textContent];
  return { title: visible("h2")[0].textContent, text: step.innerText, pictures: parts.map(look) };
}"""


def play(page, keys):
    page.click("button[data-chapter=Play]")
    for key in keys:
        page.keyboard.press(key)


def downloaded(page):
    """The checker's verdict on the yard and the plan that the page saves."""
    paths = []
    for button in ("#download-yard", "#download"):
        with page.expect_download() as download:
            page.click(button)
        paths.append(download.value.path())
    return blockyard.check(blockyard.read_instance(paths[0]), blockyard.read_plan(paths[1]))


def test_pointing_at_a_vertex_lights_its_line_its_edges_and_its_block(visit):
    blockyard.lesson(out="page.html")
    page = visit()
    page.click("button[data-chapter=Yard]")
    page.hover("#graph [data-vertex='3']")
    assert page.locator(".edge.lit").evaluate_all("all => all.map(edge => edge.dataset.edge)") == ["1-3", "2-3"]
    assert page.locator("#diagram .lit, .block.lit").evaluate_all("all => all.map(x => x.dataset.vertex)") == ["3", "3"]


def test_the_steps_build_the_yard_and_walk_the_proof(visit):
    blockyard.lesson(out="page.html")
    page, blocks = visit(375), []
    page.click("button[data-chapter=Yard]")
    for _ in range(page.locator(".step:not([data-chapter=Start], [data-chapter=Problem])").count() - 2):
        if page.is_visible("#site"):
            blocks.append(page.locator("#site .row .block").count())
        page.keyboard.press("ArrowRight")
    assert blocks[:9] == [4, 8, 9, 9, 9, 8, 7, 6, 5]
    assert page.locator("#site .fillers").all_inner_texts() == ["7 fillers"] * 2
    assert (page.inner_text(".count"), page.locator(".violated").count()) == ("4", 0)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_a_lesson_played_well_downloads_a_plan_of_s(visit):
    blockyard.lesson(out="page.html")
    page = visit()
    play(page, "2323")
    assert "the least possible" in page.inner_text("#prompt")
    assert downloaded(page).relocations == 4


def test_a_bad_choice_lights_its_edge_and_costs_later(visit):
    blockyard.lesson(out="page.html")
    page = visit()
    play(page, "22")
    assert (page.get_attribute(".violated", "data-edge"), page.inner_text(".count")) == ("2-4", "3")
    play(page, "u")
    assert page.locator(".violated").count() == 0
    play(page, "23312")
    assert page.inner_text(".count") == str(downloaded(page).relocations) == "6"
    page.click("#solution")
    assert downloaded(page).relocations == 4


def test_a_no_case_shows_that_full_rows_force_a_block_back(visit):
    blockyard.lesson("1,2,3", 1, 2, out="page.html")
    page = visit()
    play(page, "231")
    assert "Row 1 is not safe" in page.inner_text("#feedback")
    assert "every other row is full" in page.inner_text("#feedback")
    play(page, "1")
    assert "No plan reaches 3" in page.inner_text("#prompt")
    assert downloaded(page).relocations == 4


def test_the_lesson_begins_with_a_yard_in_which_a_free_choice_costs_later(visit):
    blockyard.lesson(out="page.html")
    page = visit()
    page.click("#next")
    assert (page.is_visible("#graph"), blockyard.solve(WARM_UP).relocations) == (False, 2)
    for key in "322":
        page.keyboard.press(key)
    assert "3 relocations. It can be done with 2" in page.inner_text("#prompt")
    page.click("#solution")
    assert "the least possible" in page.inner_text("#prompt")


@pytest.mark.parametrize("reduction", ["theorem1", "arrivals"])
def test_each_exhibit_is_a_no_whose_yard_has_a_plan_within_the_budget(reduction):
    for problem, yard, plan in exhibits(reduction).values():
        whole, budget = getattr(blockyard, reduction)(problem)
        assert blockyard.solve_mes(problem).partition is None
        assert blockyard.check(yard, plan).relocations == budget
        assert blockyard.solve(whole, f"exhaustive[budget={budget}]").plan is None


def test_the_lesson_of_arrivals_is_played_and_checked(visit):
    blockyard.lesson(out="page.html", reduction="arrivals")
    page = visit()
    play(page, "1212")
    assert downloaded(page).relocations == 0
    page.click("#restart")
    play(page, "1122" + "21" * 4)
    assert page.inner_text(".count") == str(downloaded(page).relocations) != "0"


def test_a_yard_of_arrivals_that_is_too_small_has_a_lesson_too(visit):
    blockyard.lesson("1,2,3", 1, 2, out="page.html", reduction="arrivals")
    page = visit()
    play(page, "12")
    assert "no plan at all" in page.inner_text("#prompt")


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("reduction", "q", "r"),
    [("theorem1", 3, 4), ("theorem1", 6, 2), ("theorem1", 1, 12), ("arrivals", 4, 3), ("arrivals", 6, 2)],
)
def test_every_step_of_twelve_vertices_fits_a_projector_in_type_that_can_be_read(visit, reduction, q, r):
    blockyard.lesson(TWELVE, q, r, out="page.html", reduction=reduction, time_limit=1)
    page = visit()
    page.set_viewport_size({"width": 1280, "height": 720})
    sizes = "() => [document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    yard = "yard => [yard.scrollWidth - yard.clientWidth, parseFloat(getComputedStyle(yard).fontSize) >= 15]"
    for _ in range(page.locator(".step").count()):
        page.keyboard.press("ArrowRight")
        assert (page.evaluate(sizes), page.locator("#site .yard").evaluate(yard)) == ([1280, 720], [0, True])


def read_every_step(page):
    """The title, the visible text and the pictures of each step, from the first."""
    page.keyboard.press("Home")
    seen = []
    for _ in range(page.locator(".step").count()):
        seen.append(page.locator("main").evaluate(WHAT_IT_SHOWS))
        page.keyboard.press("PageDown")
    return seen


# Two joined vertices share the only set, so one of them moves once more than the budget allows.
@pytest.mark.parametrize(("reduction", "budget"), [("theorem1", 2), ("arrivals", 0)])
def test_a_no_ends_by_saying_that_the_best_plan_is_over_the_budget(visit, reduction, budget):
    blockyard.lesson("2,1", 2, 1, out="page.html", reduction=reduction)
    page = visit()
    texts = [step["text"] for step in read_every_step(page)]
    verdict = rf"The best plan needs {budget + 1}\srelocations? in all: over the budget of {budget}\."
    assert re.search(verdict + " So the answer to our case is no", texts[-2])
    assert re.search(verdict, texts[-1])
    assert set(re.findall(r"Relocations([^:]*):", " ".join(texts))) == {" so far"}
    page.click("#solution")
    assert f"Relocations in all: {budget + 1}" in page.inner_text("#site")
    assert "over the budget" in page.inner_text("#prompt")


def test_a_yard_with_no_plan_ends_by_saying_so(visit):
    blockyard.lesson("1,2,3", 1, 2, out="page.html", reduction="arrivals")
    page = visit()
    page.keyboard.press("End")
    assert "no plan at all, so the budget of 0 is not met" in page.inner_text("#site")


@pytest.mark.parametrize(
    ("reduction", "size"),
    [
        ("theorem1", "3 rows of 9 slots, 23 blocks and 9 periods"),
        ("arrivals", "2 rows of 2 slots, 4 blocks and 8 periods"),
    ],
)
def test_a_yes_gives_the_size_of_its_polynomial_yard_and_keeps_the_budget(visit, reduction, size):
    blockyard.lesson(out="page.html", reduction=reduction)
    text = " ".join(word for step in read_every_step(visit()) for word in step["text"].split())
    for said in ("polynomial size", "built in polynomial time", size, "So the answer is yes"):
        assert said in text
    assert not re.search(r"over the budget|\b(lower|higher|upper)\b", text)


def test_page_up_and_page_down_walk_the_steps_whichever_control_has_the_focus(visit):
    blockyard.lesson(out="page.html")
    page = visit()
    page.keyboard.press("End")
    last = page.locator(".step").count()
    for control in ("#next", "#undo", ".send", "button[data-chapter=Why]", "#graph .vertex"):
        page.locator(control).first.focus()
        for key, step in (("PageUp", last - 1), ("PageDown", last)):
            page.keyboard.press(key)
            assert page.inner_text("#progress") == f"{step} of {last}"


def test_a_reload_keeps_the_step_and_its_picture(visit):
    blockyard.lesson(out="page.html")
    page = visit()
    page.click("button[data-chapter=Forward]")
    page.keyboard.press("PageDown")
    before = page.locator("main").evaluate(WHAT_IT_SHOWS)
    page.reload()
    assert page.locator("main").evaluate(WHAT_IT_SHOWS) == before
    assert before["title"] == "Period 1: vertex 2 goes to row 2"


def test_an_address_opens_the_nearest_step_or_else_the_first(visit):
    blockyard.lesson(out="page.html")
    page = visit()
    last = page.locator(".step").count()
    for fragment, step in (("step-7", 7), ("step-0", 1), ("step-999", last), ("step-two", 1)):
        page.evaluate("fragment => location.hash = fragment", fragment)
        expect(page.locator("#progress")).to_have_text(f"{step} of {last}")


def lay_out_for_paper(page):
    """As a browser does before it prints on A4, which is 703 pixels wide inside the margins."""
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 703, "height": 1032})
    return page.locator(".handout article")


@pytest.mark.parametrize(("reduction", "permutation"), [("theorem1", "4,1,2,3"), ("arrivals", "3,1,4,2")])
def test_each_printed_step_has_the_picture_that_the_screen_shows(visit, reduction, permutation):
    blockyard.lesson(permutation, out="page.html", reduction=reduction)
    page = visit()
    on_screen = read_every_step(page)
    on_paper = [article.evaluate(WHAT_IT_SHOWS) for article in lay_out_for_paper(page).all()]
    assert [step["title"] for step in on_paper] == [f"{k}. {step['title']}" for k, step in enumerate(on_screen, 1)]
    # The two games are printed at their start, before the first block leaves or arrives.
    for k in set(range(len(on_screen))) - {1, len(on_screen) - 1}:
        assert on_paper[k]["pictures"] == on_screen[k]["pictures"]
    assert on_paper[1]["pictures"] == on_screen[0]["pictures"]
    assert page.locator("button:not(.block):visible").count() == 0


@pytest.mark.parametrize(("reduction", "q", "r"), [("theorem1", 6, 2), ("theorem1", 1, 12), ("arrivals", 25, 12)])
def test_every_printed_step_of_twelve_vertices_fits_a_sheet(visit, reduction, q, r):
    blockyard.lesson(TWELVE, q, r, out="page.html", reduction=reduction, time_limit=1)
    fits = "all => all.map(step => step.scrollWidth <= 703 && step.offsetHeight <= 1032)"
    assert set(lay_out_for_paper(visit()).evaluate_all(fits)) == {True}


def test_printing_leaves_a_game_as_it_was(visit):
    blockyard.lesson(out="page.html")
    page = visit()
    play(page, "22")
    before = page.locator("main").evaluate(WHAT_IT_SHOWS)
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) > 4
    assert (page.locator("main").evaluate(WHAT_IT_SHOWS), page.locator(".handout").count()) == (before, 0)
