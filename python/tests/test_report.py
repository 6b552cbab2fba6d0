"""The report in a real browser."""

import json
import math
import os
import random
import shutil
from itertools import combinations
from pathlib import Path

import pytest
import tdtsp
from conftest import ROOT
from playwright.sync_api import Browser, sync_playwright
from streets import read

HOSTILE = ["</title><script>document.title='x'</script>", '"><img src=x onerror=alert(1)>', "Ж" * 200, "a &amp; b"]
OVERLAPS = """() => [...document.querySelectorAll('.scale')].filter(scale => {
    const boxes = [...scale.children].map(label => label.getBoundingClientRect()).filter(box => box.width);
    return boxes.some((box, i) => i && box.left < boxes[i - 1].right);
}).length"""


@pytest.fixture(scope="module")
def browser():
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None and not os.environ.get("CI"):
        pytest.skip("there is no Chromium on the PATH, and CHROMIUM names none")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-background-networking"])


@pytest.fixture(scope="module")
def result():
    city = json.loads(tdtsp.generate("city", 8, seed=3, windows=True).to_json())
    city["name"] = HOSTILE[0]
    for stop, name in zip(city["stops"], HOSTILE, strict=False):
        stop["name"] = name
    return tdtsp.solve(tdtsp.from_dict(city), compare_static=True)


@pytest.mark.parametrize("width", [340, 1280])
def test_the_page_fits_fetches_nothing_and_keeps_names_as_text(browser, result, tmp_path, width):
    result.save(tmp_path / "plan.html")
    page, requests = browser.new_page(viewport={"width": width, "height": 800}, offline=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "plan.html").as_uri())

    assert not page.locator("#timeline").is_visible()
    page.click("#analysis summary")
    assert len(requests) == 1
    assert page.title() == HOSTILE[0]
    assert page.locator("script, img").count() == 0
    assert page.locator("#timeline bdi").all_text_contents() == result.names
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate(OVERLAPS) == 0
    for part in ("#route .route", "#start-times .line", "#proof .line.drive"):
        assert page.locator(part).bounding_box()["width"] > 20, part
    assert page.locator("#legs .chosen").count() == len(result.tour) - 1

    # The bars are to scale, and service begins inside its window.
    boxes = [bar.bounding_box() for bar in page.locator("#timeline .track .service").all()]
    begins = [visit["begin"] for visit in result.schedule[1:-1]]
    scale = (boxes[-1]["x"] - boxes[0]["x"]) / (begins[-1] - begins[0])
    assert [box["x"] for box in boxes] == pytest.approx(
        [boxes[0]["x"] + scale * (at - begins[0]) for at in begins], abs=1
    )
    for track in page.locator("#timeline .track:has(.window):has(.service)").all():
        window, service = track.locator(".window").bounding_box(), track.locator(".service").bounding_box()
        assert window["x"] - 1 <= service["x"] <= window["x"] + window["width"] + 1


def test_a_notebook_shows_the_page_in_a_frame(browser, result):
    page = browser.new_page(offline=True)
    page.set_content(result._repr_html_())
    assert page.frame_locator("iframe").locator("h1").text_content() == HOSTILE[0]


def in_town(count):
    """A tour of so many stops, of which half are in one house."""
    draw = random.Random(count)
    places = [(54.515 + draw.random() / 50, 2.52 + draw.random() / 20) for _ in range(count // 2 + 1)]
    rows = [
        f"S{index},{lat},{lon},555 0100\n" for index, (lat, lon) in enumerate((places + places[:1] * count)[:count])
    ]
    table = ("name,lat,lon,phone\n" + "".join(rows)).encode()
    instance = read(
        stops=table,
        map=ROOT / "examples/town/town.osm.pbf",
        profile=ROOT / "examples/town/rush.csv",
        start_time="07:30",
    )
    return tdtsp.evaluate(instance, list(range(count)))


@pytest.mark.parametrize("count", [5, 40, 200])
def test_the_day_comes_first_and_no_marker_covers_another(browser, count):
    text = in_town(count).render("html")
    assert len(text.encode()) < 2_000_000
    for width in (390, 1400):
        page, requests = browser.new_page(viewport={"width": width, "height": 844}, offline=True), []
        page.on("request", requests.append)
        page.set_content(text)
        assert not requests
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        tops = [page.locator(part).first.bounding_box()["y"] for part in (".figures", "#route", ".call", "#analysis")]
        assert tops == sorted(tops)
        assert tops[2] < 1000
        assert page.evaluate(
            "[...document.querySelectorAll('.day *')].every(it => getComputedStyle(it).overflowY != 'auto')"
        )
        assert page.locator("#route .street.minor").bounding_box()["width"] > 300
        assert "OpenStreetMap contributors" in page.inner_text("#route")
        boxes = page.evaluate("[...document.querySelectorAll('.stop circle')].map(it => it.getBoundingClientRect())")
        assert len(boxes) == count
        assert all(math.dist((a["x"], a["y"]), (b["x"], b["y"])) >= a["width"] for a, b in combinations(boxes, 2))
    assert page.locator(".call a[href='tel:5550100']").count() == count
    page.emulate_media(media="print")
    shown = {part: page.locator(part).first.is_visible() for part in ("#route", ".call", ".button", "#analysis")}
    assert shown == {"#route": True, ".call": True, ".button": False, "#analysis": False}


def test_the_rules_of_a_day_are_in_sight(browser, examples):
    page = browser.new_page(offline=True)
    page.set_content(tdtsp.solve(tdtsp.read(examples / "short-day.json")).render("html"))
    assert 'Left out: "Shop"' in page.inner_text("header")
    assert (page.inner_text(".break"), page.inner_text(".facts .late")) == ("30 to 40 Break", "late by 6")
    assert "penalties\t300" in page.inner_text("#parts")
    assert "driv" not in page.inner_text("body").lower()


def test_a_machine_does_not_drive(browser, examples):
    page = browser.new_page(offline=True)
    for options in ({}, {"changeovers": True}):
        page.set_content(tdtsp.solve(tdtsp.read(examples / "changeovers.json", **options)).render("html"))
        assert "driv" not in page.locator("body").text_content().lower()


def test_a_day_without_a_tour_still_has_its_streets(browser, examples):
    late = read(stops=examples / "town/visits.csv", map=examples / "town/town.osm.pbf", start_time="09:30")
    page = browser.new_page(offline=True)
    page.set_content(tdtsp.solve(late).render("html"))
    assert page.locator("#route .fault title").text_content() == "Bakery"
    assert page.locator("#route .street.minor").bounding_box()["width"] > 300


@pytest.fixture(scope="module")
def vans() -> tdtsp.Result:
    folder, town = ROOT / "examples/fleet", ROOT / "examples/town/town.osm.pbf"
    tables = {"stops": folder / "visits.csv", "vehicles": folder / "vans.csv", "profile": town.with_name("rush.csv")}
    day = tdtsp.read(**tables, rules=True, map=town, per_hour=28)
    return tdtsp.solve(day, method="heuristic", iteration_limit=2000, threads=1)


@pytest.mark.parametrize("width", [340, 1280])
def test_each_driver_has_a_page_in_the_colour_of_the_route(
    browser: Browser, vans: tdtsp.Result, tmp_path: Path, width: int
) -> None:
    vans.save(tmp_path / "plan.html")
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    page.goto((tmp_path / "plan.html").as_uri())
    strokes = "lines => lines.map(line => getComputedStyle(line).stroke)"
    colours, whole = page.eval_on_selector_all("#overview .route", strokes), page.locator("#overview .stop").count()
    assert (len(set(colours)), whole, page.locator("h1:visible").all_text_contents()) == (3, 81, ["A plan of 80 stops"])
    assert page.evaluate("document.documentElement.scrollWidth") <= width and page.evaluate(OVERLAPS) == 0

    assert vans.routes is not None
    page.click("#vehicles li:nth-child(2) a")
    assert page.locator("h1:visible").all_text_contents() == ["Cold van"]
    assert page.locator(".call h3 bdi:visible").all_text_contents() == [at["name"] for at in vans.routes[1]["schedule"]]
    assert page.eval_on_selector_all("#route-2 .route", strokes) == colours[1:2]
    assert page.evaluate("document.documentElement.scrollWidth") <= width

    # The streets of the overview are shown again, shifted and scaled as the route is.
    boxes = page.evaluate("""() => {
        const own = document.querySelector('#route-2 .route').getBBox(), shift = document.querySelector('#route-2 use');
        location.hash = 'overview';
        const box = document.querySelectorAll('#overview .route')[1].getBBox();
        const {a, e, f} = shift.transform.baseVal.consolidate().matrix;
        return [[own.x, own.y, own.width], [a * box.x + e, a * box.y + f, a * box.width]];
    }""")
    assert boxes[0] == pytest.approx(boxes[1], abs=3)

    page.emulate_media(media="print")
    assert page.locator(".driver:visible").count() == 3
    page.evaluate("location.hash = 'route-3-at-1'")
    assert page.locator("h1:visible").all_text_contents() == ["Small van"]
