"""The plan player, driven in headless Chromium."""

import pytest

import blockyard
from blockyard._drawing.story import Story

ROWS = "rows => rows.map(row => [...row.querySelectorAll('.block b')].map(block => block.textContent))"


def rows_after(yard, plan, period):
    layout = Story.of(yard, plan).layout(period)
    return [sorted((b for b in layout if layout[b].row == i + 1), key=layout.get) for i in range(len(yard.rows))]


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


@pytest.mark.sampled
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


def test_a_long_plan_opens_with_an_overview_in_which_a_click_goes_to_its_period(visit):
    yard = blockyard.example("season-01").replace(move_limit=200, meta={"first_date": "2026-03-01"})
    blockyard.show(yard, blockyard.solve(yard.replace(move_limit=None), "two-phase"), out="page.html")
    page = visit()
    strip = page.locator("#overview .line:not(.axis) .strip").first
    assert (strip.bounding_box()["y"] < page.locator("#plans").bounding_box()["y"], page.locator(".limit").count()) == (
        True,
        1,
    )
    strip.click(position={"x": strip.bounding_box()["width"] * 61.5 / 120, "y": 5})
    assert "Period 62 (2026-05-01)" in page.inner_text("#moment")


def test_rows_and_blocks_are_drawn_to_length_with_the_files_own_numbers(visit):
    yard = blockyard.example("hall", yard="example:hall-rows")
    blockyard.show(yard, blockyard.solve(yard), out="page.html")
    page = visit()
    rows = [row.bounding_box()["width"] for row in page.locator(".slots").all()]
    metre = (rows[0] - rows[2]) / (90 - 60)
    assert rows[1] - rows[3] == pytest.approx((75 - 45.5) * metre, abs=1)
    block = page.locator('.block[data-block="7001-B1"]')
    assert block.bounding_box()["width"] == pytest.approx(24.5 * metre, abs=1)
    assert "24.5 m" in block.inner_text()
    assert "45.5 m" in page.locator(".row").last.inner_text()


def test_an_early_move_is_marked_apart_from_a_blocker(visit):
    rules = {"row_lengths": [3, 1], "early_moves": True}
    yard = blockyard.Instance(periods=3, rows=[["a", "b", "c"], []], retrieve={"b": [1]}, **rules)
    plan = blockyard.Plan.from_periods({1: ["b"]}, {1: [("c", 1), ("a", 2)], 3: [("a", 1)]})
    blockyard.show(yard, plan, out="page.html")
    page = visit()
    assert [row.locator(".slot").count() for row in page.locator(".row").all()] == [3, 1]
    for _ in ("first half", "second half"):
        page.keyboard.press("ArrowRight")
        assert [page.locator(f".block.{mark} b").all_inner_texts() for mark in ("early", "moved")] == [["a"], ["c"]]
    assert page.locator("#windows .mark.early").count() == 2
