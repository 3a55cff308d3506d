"""Both pages, driven in headless Chromium."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

import blockyard
from blockyard._views.story import Story

ROWS = "rows => rows.map(row => [...row.querySelectorAll('.block b')].map(block => block.textContent))"


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None and not os.environ.get("BLOCKYARD_REQUIRE_BROWSER"):
        pytest.skip("Chromium is not installed, so the pages are not tested in a browser")
    assert path, "BLOCKYARD_REQUIRE_BROWSER is set, but Chromium is not on the PATH"
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path, args=quiet) as started:
        yield started


@pytest.fixture
def visit(browser, here):
    """Opens page.html. Any console error, or request for anything else, fails the test."""
    page, faults = browser.new_page(reduced_motion="reduce"), []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.endswith("/page.html") or faults.append(request.url))

    def open_it(width=1280):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto((here / "page.html").as_uri())
        return page

    yield open_it
    page.close()
    assert faults == []


def rows_after(yard, plan, period):
    layout = Story.of(yard, plan).layout(period)
    return [sorted((b for b in layout if layout[b].row == i + 1), key=layout.get) for i in range(len(yard.rows))]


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


def test_two_plans_step_side_by_side_through_the_checkers_states(visit):
    yard = blockyard.example("walkthrough")
    results = [blockyard.solve(yard, solver) for solver in ("two-phase", "auto")]
    blockyard.show(yard, *results, out="page.html")
    page = visit()
    for period in sorted({step.period for result in results for step in result.plan.steps}):
        for half in ("first", "second"):
            page.keyboard.press("ArrowRight")
            assert f"Period {period}, {half} half" in page.inner_text("#moment")
            for panel, result in zip(page.locator(".plan").all(), results, strict=True):
                moves = blockyard.replay(yard, result.plan)
                blockers = {move.block for move in moves if (move.period, move.action) == (period, "relocate")}
                waiting = set(panel.locator("[data-state=blocker] b").all_inner_texts())
                assert waiting == (blockers if half == "first" else set())
                if half == "second":
                    assert panel.locator(".row").evaluate_all(ROWS) == rows_after(yard, result, period)
    assert page.locator(".count").all_inner_texts() == ["11", "10"]


@pytest.mark.parametrize("width", [375, 1920])
@pytest.mark.parametrize("name", ["wide-01", "calendar-01", "limited-01"])
def test_a_large_plan_ends_as_the_checker_says_and_fits_the_screen(visit, name, width):
    yard = blockyard.example(name)
    result = blockyard.solve(yard, "search[iterations=0]" if yard.move_limit is None else "auto")
    blockyard.show(yard, result, out="page.html")
    page = visit(width)
    page.keyboard.press("End")
    assert page.locator(".row").evaluate_all(ROWS) == rows_after(yard, result, yard.periods)
    assert page.inner_text(".count") == str(result.relocations)
    assert page.locator(".limit").count() == (yard.move_limit is not None)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(".block b").evaluate_all("all => all.every(b => b.scrollWidth <= b.clientWidth)")


def test_ids_are_text_and_a_chosen_block_is_followed_with_its_dates(visit):
    ids = ["</script>", "$x_1$", "선체-7", "__proto__"]
    yard = blockyard.Instance(
        name="<b>", periods=3, row_capacity=4, rows=[ids], retrieve={"선체-7": [2]}, meta={"first_date": "2019-03-14"}
    )
    blockyard.show(yard, out="page.html")
    page = visit()
    assert (page.inner_text("h1"), page.locator(".row").evaluate_all(ROWS)) == ("<b>", [ids])
    page.select_option("#follow", label="__proto__")
    assert page.locator(".journey li").all_inner_texts()[1] == "period 2 (2019-03-15): relocated from row 1 to row 1"
    page.select_option("#speed", "10")
    page.click("#play")
    page.wait_for_selector("#moment:has-text('The end')")
    assert page.inner_text(".row .chosen b") == "__proto__"


def test_pointing_at_a_vertex_lights_its_line_its_edges_and_its_block(visit):
    blockyard.lesson(out="page.html")
    page = visit()
    page.click("#next")
    page.hover("#graph [data-vertex='3']")
    assert page.locator(".edge.lit").evaluate_all("all => all.map(edge => edge.dataset.edge)") == ["1-3", "2-3"]
    assert page.locator("#diagram .lit, .block.lit").evaluate_all("all => all.map(x => x.dataset.vertex)") == ["3", "3"]


def test_the_steps_build_the_yard_and_walk_the_proof(visit):
    blockyard.lesson(out="page.html")
    page, blocks = visit(375), []
    for _ in range(page.locator(".step").count() - 2):
        blocks.append(page.locator(".row .block").count())
        page.keyboard.press("ArrowRight")
    assert blocks[:10] == [0, 4, 8, 9, 23, 23, 22, 21, 20, 19]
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
    assert "breaks no edge" in page.inner_text("#feedback")
    assert "every other row is full" in page.inner_text("#feedback")
    play(page, "1")
    assert "No plan reaches 3" in page.inner_text("#prompt")
    assert downloaded(page).relocations == 4
