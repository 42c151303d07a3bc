"""The report as a reader sees it: in Chromium, at the width of a small laptop."""

import random
from dataclasses import replace

import numpy as np
import pytest
from catalogs import build_catalog
from outcomes import AWKWARD, outcome
from quick import guessed

from ralb.catalog import Catalog
from ralb.catalog.output import figures
from ralb.catalog.report import write_report
from ralb.catalog.report.sections.convergence import Curve
from ralb.catalog.report.sections.curves import draw_curves
from ralb.catalog.statistics import compare
from ralb.datasets import generate, load

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:Glyph")

LONG_NAME = "pso(decoder=consecutive, population=100, iterations=25)"
SECTIONS = [
    *("findings", "published", "ranks", "deviation", "convergence", "target"),
    *("layouts", "fronts", "lines", "failures", "provenance"),
]
# A text's box includes the space above and below its letters, so boxes may touch a little.
FAULTY_LABELS = """() => [...document.querySelectorAll('svg')].flatMap(svg => {
    const frame = svg.getBoundingClientRect(), faults = [];
    const texts = [...svg.querySelectorAll('text')].filter(text => text.textContent.trim())
        .map(text => [text, text.textContent, text.getBoundingClientRect()]);
    const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
    texts.forEach(([text, words, box], i) => {
        const {a, b} = text.getScreenCTM();
        if (parseFloat(getComputedStyle(text).fontSize) * Math.hypot(a, b) < 10)
            faults.push(`too small: ${words}`);
        if (shared(box, frame, 'left', 'right') < box.width - 3
            || shared(box, frame, 'top', 'bottom') < box.height - 3) faults.push(`cut: ${words}`);
        for (const [, others, next] of texts.slice(i + 1))
            if (shared(box, next, 'left', 'right') > 2 && shared(box, next, 'top', 'bottom') > 3)
                faults.push(`overlap: ${words} and ${others}`);
    });
    return faults.map(fault => `${svg.parentElement.ariaLabel}: ${fault}`);
})"""


def on_a_steady_clock(result):
    """Measured times would give each run of the tests other figures."""
    trace = tuple(step._replace(seconds=1e-4 * step.evaluations) for step in result.trace)
    return replace(result, trace=trace, seconds=1e-4 * result.evaluations)


def many_results():
    """32 instances x 12 algorithms x 2 layouts; and fronts, a failure and few algorithms."""
    chance = random.Random(0)
    names = [*AWKWARD, LONG_NAME, "auto", "ga", "de", "pso"]
    instances = [generate(tasks=12, stations=3, robots=3, seed=seed) for seed in range(31)]
    results = []
    for instance in [load("builtin/25-9"), *instances]:
        for layout in ("straight", "u"):
            pool = [guessed(instance, 1 + 3 * n, layout=layout, seed=n) for n in range(3)]
            for handicap, name in enumerate(names):
                (result,) = chance.choices(pool, [handicap, 3, 9])
                results.append(replace(result, algorithm=name, budget=pool[-1].budget, seed=0))
    for seed, name in enumerate(AWKWARD[:3]):
        front = guessed("builtin/25-9", 20, objective="cycle_time,energy", seed=seed)
        results += [
            replace(front, algorithm=name),
            outcome(name, 80 + seed, objective="efficiency"),
        ]
    return [*map(on_a_steady_clock, results), outcome("ga", "error", objective="efficiency")]


@pytest.fixture(scope="module")
def opened(browser, tmp_path_factory):
    """The page with all its folds open, its catalog, and all that it did while loading."""
    folder = tmp_path_factory.mktemp("report")
    catalog = Catalog(build_catalog(folder / "catalog", many_results(), experiment=AWKWARD[0]))
    page, events = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True), []
    page.on("request", lambda request: events.append(request.url))
    page.on("console", lambda message: events.append(message.text))
    page.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))
    page.goto(write_report(catalog, folder / "report.html").as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    return page, catalog, events


def test_the_page_asks_for_nothing_and_runs_nothing(opened):
    """Its one request is for itself; a blocked one would show on the console."""
    page, _, events = opened
    assert events == [page.url]
    assert page.locator("script, img, iframe, [src], a:not([href^='#'])").count() == 0


def test_findings_come_first_and_are_those_of_compare(opened):
    """Every section is there, in order."""
    page, catalog, _ = opened
    assert page.eval_on_selector_all("section", "all => all.map(one => one.id)") == SECTIONS
    findings = page.locator(".finding").all_inner_texts()
    for comparison, finding in zip(compare(catalog), findings[:-1], strict=True):
        assert all(sentence in finding for sentence in comparison.verdict)


def test_names_stay_text(opened):
    """In the heading, the tables and the figures."""
    page, _, _ = opened
    assert page.inner_text("h1") == AWKWARD[0]
    for place in ("#ranks td", "#deviation svg text", "#convergence svg text"):
        assert set(page.locator(place).all_text_contents()) >= set(AWKWARD)


def test_the_page_fits_a_laptop(opened):
    """Only a table that was folded away may need to scroll sideways."""
    page, _, _ = opened
    wide = "all => all.filter(one => one.scrollWidth > one.clientWidth).map(one => one.innerText)"
    assert page.eval_on_selector_all("html, figure .scroll", wide) == []


def test_labels_are_legible_whole_and_apart(opened):
    """And the check does notice a label that is moved onto another."""
    page, _, _ = opened
    assert page.evaluate(FAULTY_LABELS) == []
    page.eval_on_selector("svg text", "text => text.after(window.twin = text.cloneNode(true))")
    faults = page.evaluate(FAULTY_LABELS)
    page.evaluate("window.twin.remove()")
    assert len(faults) == 1 and "overlap" in faults[0]


@pytest.mark.parametrize(
    ("count", "name"), [(6, LONG_NAME), (8, "ga"), (9, "ga")], ids=["legend", "4 wide", "3 wide"]
)
@pytest.mark.parametrize(
    ("start", "end", "top"),
    [
        (1e-5, 1e-5, 1e-7),
        (1e-5, 8e-5, 0.0004),
        (1e-4, 8e-4, 0.003),
        (1e-5, 8e-3, 100),
        (1e-5, 8e4, 25_000),
        (1, 8e10, 3e9),
    ],
)
def test_curves_keep_their_labels_on_any_scale(browser, count, name, start, end, top):
    """Each span ends just short of a power of ten, which puts a tick at the frame's edge."""
    curve = Curve(np.geomspace(start, end, 80), np.linspace(top, 0, 80))
    names = [f"{name} {number}" for number in range(count)]
    titles = "seconds", "mean deviation from best known (%)"
    figure = draw_curves(dict.fromkeys(names, curve), names, *titles)
    with browser.new_page() as page:
        page.set_content(figures.render(figure, "svg").decode())
        assert page.locator("svg text").count() > count
        assert page.evaluate(FAULTY_LABELS) == []
