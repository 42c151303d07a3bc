"""The page of a line as a manager sees it: in Chromium, narrow, wide and in print."""

import csv

import pytest
from command import ralb
from openpyxl import load_workbook
from outcomes import AWKWARD

WORDS = [*AWKWARD[:4], '"><img src=x onerror=alert(1)>', "{{ 7 * 7 }}</title></style>"]
OUTSIDE = """() => [...document.querySelectorAll('body *')].filter(one =>
    !one.closest('.scroll, .block') && one.getBoundingClientRect().right > innerWidth).length"""


@pytest.fixture(scope="module")
def sheet(tmp_path_factory):
    """Station WORDS[0] has 90 s of work, and the other 30 s."""
    path = tmp_path_factory.mktemp("page") / "<b>line.csv"
    with open(path, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [
                ["Task", "Description", "Time (s)", "Current station", "Part no."],
                *(
                    [f"T{n}", word, 30 - 15 * (n > 1), WORDS[4 * (n > 3)], word]
                    for n, word in enumerate(WORDS)
                ),
            ]
        )
    return path


@pytest.fixture(scope="module")
def opened(browser, sheet):
    path = sheet.with_name("line.html")
    ralb("check", sheet, "--demand", "60/h", "--explain", "--output", path)
    page, events = browser.new_page(offline=True), []
    page.on("request", lambda request: events.append(request.url))
    page.on("console", lambda message: events.append(message.text))
    page.goto(path.as_uri())
    return page, events


def test_it_stands_alone_and_text_stays_text(opened):
    page, events = opened
    assert (
        events == [page.url] and page.locator("script, img, [src], [href]:not(link)").count() == 0
    )
    assert set(page.locator(".block i").all_text_contents()) == set(WORDS)
    assert page.title().startswith("<b>line: Your line makes 40 parts an hour")


def test_the_verdict_is_first_and_the_overload_is_marked(opened):
    page, _ = opened
    assert f"station {WORDS[0]} by 30 s" in page.inner_text("body > :first-child")
    over, track = (page.locator(f".late {part}").bounding_box() for part in (".over", ".track"))
    assert over["width"] == pytest.approx(track["width"] / 3, abs=1)


@pytest.mark.parametrize(("media", "width"), [("screen", 340), ("screen", 1400), ("print", 690)])
def test_nothing_sticks_out(opened, media, width):
    page, _ = opened
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width, "height": 800})
    assert page.evaluate(OUTSIDE) == 0
    today, new = (chart.bounding_box() for chart in page.locator(".chart").all()[:2])
    assert (today["y"] == new["y"]) == (width > 1000)


def test_the_shop_floor_keeps_the_other_columns(sheet):
    ralb("check", sheet, "--output", path := sheet.with_name("floor.xlsx"))
    rows = [row for row in load_workbook(path)["Shop floor"].values if row[1]]
    assert rows[0] == ("step", "task", "description", "time (s)", "Part no.")
    assert sorted(row[4] for row in rows if row[4] == row[2]) == sorted(WORDS)
