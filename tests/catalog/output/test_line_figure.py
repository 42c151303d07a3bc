"""The picture of a line."""

from dataclasses import replace

import pytest

from ralb.catalog.output import figures
from ralb.catalog.output.line_figure import draw_line
from ralb.datasets import Instance, generate

INSTANCE = Instance("x", ["a", "b", "c"], ["slow", "fast"], [[4, 2], [6, 3], [10, 5]])


def station(robot, tasks, exit_tasks=(), **more):
    return {"robot": robot, "tasks": tasks, "exit_tasks": exit_tasks, **more}


def bars(figure):
    """For each leg, the station, start and end of each block."""
    return [
        [
            (round((box.y0 + box.y1) / 2), box.x0, box.x1)
            for box in (path.get_extents() for path in leg.get_paths())
        ]
        for leg in figure.axes[0].collections
    ]


def test_both_legs():
    """Blocks have their robot's times, and the return leg follows the entry leg."""
    figure = draw_line(
        INSTANCE, [station("fast", ["a"], ["c"]), station("slow", ["b"])], layout="u"
    )
    assert bars(figure) == [[(1, 0, 2), (2, 0, 6)], [(1, 2, 7)]]
    assert [text.get_text() for text in figure.legends[0].get_texts()][1:] == [
        "task on the return leg",
        "cycle time 7 s",
    ]


def test_parallel_machines_share_the_time():
    """Two machines halve a station's bar."""
    figure = draw_line(INSTANCE, [station("slow", ["a", "b", "c"], machines=2)], layout="parallel")
    assert bars(figure)[0] == [(1, 0, 2), (1, 2, 5), (1, 5, 10)]
    assert figure.axes[0].get_yticklabels()[0].get_text() == "1 · 2 × slow"


def test_words_stay_words():
    """Descriptions are drawn as typed, even beside an empty station."""
    instance = replace(INSTANCE, descriptions=["<script>", "$5 to $6", "기어 조립"])
    line = [station("slow", ["a", "b", "c"]), station("fast", [])]
    svg = figures.render(draw_line(instance, line, layout="straight"), "svg").decode()
    assert all(words in svg for words in ("a &lt;script&gt;", "b $5 to $6", "c 기어 조립"))


def test_no_time_at_all():
    """A line whose tasks all take no time still has an axis."""
    instance = Instance("x", ["a"], ["r"], [[0]])
    assert draw_line(instance, [station("r", ["a"])], layout="straight").axes[0].get_xlim() == (
        0,
        1,
    )


@pytest.mark.parametrize(("count", "described"), [(4, True), (19, True), (50, False)])
def test_labels_do_not_overlap(count, described):
    """From a few stations to many, each task has a label and no two labels touch."""
    instance = generate(6 * count, count, min_time=40, variability=0.2)
    if described:
        instance = replace(instance, descriptions=["Weld the Main Bracket home"] * 6 * count)
    line = [station("R1", instance.tasks[start::count]) for start in range(count)]
    figure = draw_line(instance, line, layout="straight")
    axes = figure.axes[0]
    boxes = [text.get_window_extent() for text in (*axes.texts, *axes.get_yticklabels())]
    assert len(axes.texts) == len(instance.tasks)
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
