"""The lesson, driven in headless Chromium."""

import blockyard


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
