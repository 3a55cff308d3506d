"""The lesson, driven in headless Chromium."""

import pytest

import blockyard
from blockyard._lesson.exhibits import WARM_UP, exhibits

TWELVE = "3,7,1,10,5,2,12,8,4,11,6,9"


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


@pytest.mark.parametrize(
    ("reduction", "q", "r"), [("theorem1", 3, 4), ("theorem1", 6, 2), ("theorem1", 1, 12), ("arrivals", 4, 3)]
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
