"""The page in headless Chromium. Skipped where none is on the PATH."""

import shutil
from functools import cache

import pytest
from playwright.sync_api import sync_playwright

import planc
from planc.degree import Course, Degree, all_of, any_of
from planc.degree.report.page import render_page

from .support import solved_example

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")

# In CSS pixels; for paper, inside the margins.
SCREENS = [(320, 640), (390, 844), (844, 390), (1024, 768), (1920, 1080)]
PAPERS = [(732, 972), (972, 732), (710, 1039), (1039, 710)]
FAULTS = """() => {
  const faults = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push("the page is too wide");
  while (texts.nextNode()) {
    const node = texts.currentNode, range = document.createRange();
    range.selectNode(node);
    const text = range.getBoundingClientRect();
    if (!node.data.trim() || !text.width) continue;
    if (parseFloat(getComputedStyle(node.parentElement).fontSize) < 10.66) faults.push(`small: ${node.data}`);
    const box = node.parentElement.closest(".course, td, body").getBoundingClientRect();
    if (text.right > box.right + 1 || text.bottom > box.bottom + 1) faults.push(`cut: ${node.data}`);
  }
  for (const arrow of document.querySelectorAll(".arrow")) {
    const head = arrow.querySelector("polygon").getBoundingClientRect();
    const box = document.querySelector(`[data-course="${arrow.dataset.to}"]`).getBoundingClientRect();
    const touches = Math.abs(head.right - box.left) < 2 && head.top > box.top && head.bottom < box.bottom;
    if (head.width && !touches) faults.push(`an arrow misses ${arrow.dataset.to}`);
  }
  return faults;
}"""
LONG = "Technical Communication for Electrical and Computer Science (Upper-Level Writing)"


def chain(length):
    """So many terms, of three courses with long names."""
    courses = [
        Course(f"{row}{term}", 3, 1, f"{row}{term - 1}" if term else all_of([]), name=f"{row}{term} {name}")
        for term in range(length)
        for row, name in zip("abc", (LONG, "Electroencephalographically", "Art"), strict=True)
    ]
    return Degree(tuple(courses))


BOATS = Degree(
    (
        Course("Swimming", passed=True),
        Course("Knots", prerequisites="Swimming"),
        Course("Rowing", required=False),
        Course("Paddling", credits=5, required=False),
        Course("Sails", prerequisites=all_of(["Knots", any_of(["Rowing", "Paddling"])]), offered=("Spring",)),
        Course("Voyage", prerequisites="Sails", not_checked=("a medical certificate",)),
        Course("Shanties", required=False, groups=("Arts",)),
        Course("Scrimshaw", credits=5, required=False, groups=("Arts",)),
    ),
    {"Arts": 1},
    assumptions=("The column Room was ignored.",),
)


@cache
def html_of(name):
    if name == "example":
        return render_page(*solved_example())
    degree = BOATS if name == "boats" else chain(name)
    return render_page(degree, planc.solve(degree, engine="milp"))


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser):
    with browser.new_page() as page:
        yield page


def course(page, name):
    return page.locator(".course").filter(has=page.get_by_text(name, exact=True))


def lit(page, side):
    return {text.split("\n")[0].strip("✓ ") for text in page.locator(f".course.{side}").all_inner_texts()}


@pytest.mark.parametrize("name", [11, 7, "boats", pytest.param("example", marks=pytest.mark.slow)])
def test_nothing_is_small_or_cut(page, name):
    page.set_content(html_of(name))
    for media, sizes in (("screen", SCREENS), ("print", PAPERS)):
        page.emulate_media(media=media)
        for width, height in sizes:
            page.set_viewport_size({"width": width, "height": height})
            assert page.evaluate(FAULTS) == [], (media, width)
            if media == "print" and page.locator(".plan svg").is_visible():
                assert page.locator(".plan").bounding_box()["height"] < height


def test_choices_seasons_passed_courses_and_assumptions_show(page):
    page.set_content(html_of("boats"))
    marks = {
        name: course(page, name).locator(".mark").all_inner_texts()
        for name in ("Knots", "Rowing", "Sails", "Shanties")
    }
    assert marks == {
        "Knots": [],
        "Rowing": ["or Paddling"],
        "Sails": ["Spring only"],
        "Shanties": ["elective"],
    }
    assert page.locator(".course").first.inner_text() == "✓ Swimming"
    text = page.inner_text("body")
    assert "The column Room was ignored." in text and "not checked: a medical certificate" in text
    assert page.locator(".audit tr", has_text="Arts").locator("td").last.inner_text() == "Shanties"


@pytest.mark.slow
def test_the_page_leads_with_the_plan_that_it_shows():
    degree, result = solved_example()
    lead = html_of("example").partition("<main>")[0].rpartition("<header>")[2]
    assert result.following_plan["on_time"] < result.on_time - 0.01
    assert f"{100 * result.following_plan['on_time']:.1f}" in lead and degree.title in lead


def test_the_keyboard_wins_over_an_idle_mouse_and_escape_clears(page):
    page.set_content(html_of("boats"))
    course(page, "Sails").hover()
    assert lit(page, "chosen") == {"Sails"}
    assert (lit(page, "before"), lit(page, "after")) == ({"Swimming", "Knots", "Rowing"}, {"Voyage"})
    page.keyboard.press("Tab")
    page.mouse.wheel(0, 40)
    page.wait_for_function("scrollY > 0")
    page.wait_for_timeout(150)  # for the events that a browser sends after a scroll
    assert (lit(page, "chosen"), lit(page, "after")) == ({"Swimming"}, {"Knots", "Sails", "Voyage"})
    page.keyboard.press("Escape")
    assert page.locator(".pointing, .course.chosen, .course.after, .arrow.after").count() == 0
    course(page, "Voyage").hover()
    assert lit(page, "chosen") == {"Voyage"}
