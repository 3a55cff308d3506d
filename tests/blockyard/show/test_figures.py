import warnings
from xml.etree import ElementTree

import pytest
from matplotlib import font_manager, pyplot

import blockyard
from blockyard import InputError, Notice

YARD = blockyard.Instance(periods=2, row_capacity=3, rows=[["</script>", "$x_1$", "a&b"], []], retrieve={"$x_1$": [2]})
PLAN = blockyard.Plan.from_periods({2: ["$x_1$"]}, {2: [("a&b", 2)]})


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("figure", ["yard", "filmstrip", "timeline"])
def test_ids_appear_as_typed_in_each_format(tmp_path, figure):
    for suffix, start in ((".png", b"\x89PNG"), (".pdf", b"%PDF"), (".svg", b"<?xml")):
        blockyard.show(YARD, PLAN, out=tmp_path / f"f{suffix}", figure=figure)
        assert (tmp_path / f"f{suffix}").read_bytes().startswith(start)
    assert {"$x_1$", "a&b"} <= set(ElementTree.parse(tmp_path / "f.svg").getroot().itertext())


def test_the_yard_is_drawn_as_the_plan_leaves_it_on_the_given_axes():
    _, ax = pyplot.subplots()
    assert blockyard.plot_yard(YARD, PLAN, 2, ax=ax) is ax
    at = {text.get_text(): text.get_position() for text in ax.texts}
    assert "$x_1$" not in at
    assert at["a&b"][0] == at["</script>"][0]
    assert at["a&b"][1] > at["</script>"][1]


@pytest.mark.parametrize(
    "draw",
    [
        lambda: blockyard.plot_filmstrip(y := blockyard.example("walkthrough"), blockyard.solve(y, "two-phase")),
        lambda: blockyard.plot_yard(YARD.replace(rows=[["WWWWWWWWWWWW", "MMMMMMMMMMMM"]], retrieve={})),
        lambda: blockyard.plot_reduction("3,1,4,2", 2, 2),
        lambda: blockyard.plot_reduction("1", 1, 1),
    ],
)
def test_no_label_overlaps_another_or_leaves_the_figure(draw):
    ax = draw()
    boxes = [text.get_window_extent().padded(-1) for text in ax.texts if text.get_text()]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_one_notice_says_when_no_font_has_a_letter(tmp_path, monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        blockyard.show(YARD.replace(rows=[["선체-7"]], retrieve={}), out=tmp_path / "f.png")
    assert [(note.category, str(note.message)[:27]) for note in seen] == [(Notice, "No installed font has 선, 체.")]


def test_an_invalid_plan_is_not_drawn(tmp_path):
    with pytest.raises(InputError, match="not a valid plan"):
        blockyard.show(YARD, blockyard.Plan(steps=[]), out=tmp_path / "f.html")
    assert not list(tmp_path.iterdir())


def test_documents_display_themselves_in_jupyter_with_ids_as_text():
    assert "&lt;/script&gt;" in YARD._repr_html_()
    assert "optimal, 1 relocation" in blockyard.solve(YARD)._repr_html_()
    assert "no-became-yes" in blockyard.verify(max_size=2, reduction="as-printed")._repr_html_()


def test_the_overview_shows_the_fill_the_moves_and_the_relocations():
    yard = blockyard.Instance(periods=5, row_capacity=4, rows=[["a", "b"]], store={"c": [4]}, retrieve={"a": [2]})
    panels = blockyard.plot_overview(yard.replace(move_limit=3), blockyard.solve(yard)).child_axes
    assert [list(panel.patches[0].get_data().values) for panel in panels] == [
        [50, 25, 25, 50, 50],
        [0, 2, 0, 1, 0],
        [0, 1, 0, 0, 0],
    ]
    assert list(panels[1].lines[0].get_ydata()) == [3, 3]


def test_a_figure_draws_blocks_to_length_and_marks_an_early_move():
    rules = {"row_lengths": [90], "lengths": {"a": 20, "b": 40}, "early_moves": True, "meta": {"length_unit": "m"}}
    yard = blockyard.Instance(periods=1, rows=[["a", "b"]], **rules)
    plan = blockyard.Plan.from_periods({}, {1: [("b", 1)]})
    ax = blockyard.plot_yard(yard, plan, 1)
    [boxes] = ax.collections
    first, second = (path.get_extents() for path in boxes.get_paths())
    gap = second.x0 - first.x1
    assert (second.width + gap) / (first.width + gap) == pytest.approx(2)
    assert [dashes is not None for _, dashes in boxes.get_linestyle()] == [False, True]
    assert {"90 m", "never (40 m)"} <= {text.get_text() for text in ax.texts}
    assert [text.get_text() for text in blockyard.plot_timeline(yard, plan).get_legend().texts] == ["moved early"]
    fill = blockyard.plot_overview(yard, plan).child_axes[0].patches[0].get_data().values
    assert list(fill) == pytest.approx([100 * 60 / 90])


@pytest.fixture(scope="module")
def season():
    yard = blockyard.example("season-02").replace(meta={"first_date": "2026-03-02"})
    return yard, blockyard.solve(yard, "two-phase")


def test_a_yard_on_a_date_shows_dates_and_blocks_of_many_colours(season):
    yard, plan = season
    ax = blockyard.plot_yard(yard, plan, "2026-05-01")
    words = [text.get_text() for text in ax.texts]
    leaves = {move.block: move.period for move in blockyard.replay(yard, plan) if move.action == "retrieve"}
    inside = [word for word in words if word in leaves]
    assert "After period 61 (2026-05-01)" in words
    assert all(words[words.index(block) + 1] == str(yard.date_of(leaves[block])) for block in inside)
    assert len({tuple(fill) for fill in ax.collections[0].get_facecolors() if fill[3]}) >= 5


def test_the_timeline_of_a_season_fits_a_page_and_has_dates(season):
    ax = blockyard.plot_timeline(*season)
    ax.figure.canvas.draw()
    assert max(ax.figure.get_size_inches()) <= 11
    assert all(tick.get_text().startswith("2026-") for tick in ax.get_xticklabels())


def test_the_timeline_of_some_days_names_just_the_blocks_that_move_or_are_due_then(season):
    ax = blockyard.plot_timeline(*season, from_="2026-05-01", until="2026-05-03")
    moved = {move.block for move in blockyard.replay(*season) if 61 <= move.period <= 63}
    due = {b for side in (season[0].store, season[0].retrieve) for b, w in side.items() if {61, 62, 63} & set(w)}
    assert {tick.get_text() for tick in ax.get_yticklabels()} == moved | due
