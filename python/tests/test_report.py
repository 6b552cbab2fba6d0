"""The report in a real browser."""

import json
import os
import shutil

import pytest
import tdtsp
from playwright.sync_api import sync_playwright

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

    assert len(requests) == 1
    assert page.title() == HOSTILE[0]
    assert page.locator("script, img").count() == 0
    assert page.locator("#timeline bdi").all_text_contents() == result.names
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate(OVERLAPS) == 0
    for part in ("#route polyline", "#start-times .line", "#proof .line.drive"):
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
