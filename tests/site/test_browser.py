"""Every page, in Chromium, served from loopback."""

import functools
import json
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup

pytestmark = pytest.mark.site

# The least contrast between any text in a table and what lies behind it, by the WCAG formula.
LEAST_CONTRAST = """() => {
  const rgba = text => text.match(/[\\d.]+/g).map(Number);
  const light = colour => colour.slice(0, 3).map(c => c / 255)
    .map(c => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4)
    .reduce((sum, c, i) => sum + c * [0.2126, 0.7152, 0.0722][i], 0.05);
  const behind = node => {
    const colour = rgba(getComputedStyle(node).backgroundColor);
    return (colour[3] ?? 1) > 0.5 || !node.parentElement ? colour : behind(node.parentElement);
  };
  const texts = [...document.querySelectorAll("article :is(p, td, th, small, .chip)")];
  return texts.reduce((least, node) => {
    const ratio = light(rgba(getComputedStyle(node).color)) / light(behind(node));
    return Math.min(least, Math.max(ratio, 1 / ratio));
  }, 21);
}"""

# Content that sticks out of the screen without a scrolling box around it.
STICKING_OUT = """() =>
  [...document.querySelectorAll("article :is(p, table, img, pre, li, mjx-math)")]
  .filter(node => {
    if (node.getBoundingClientRect().right <= innerWidth + 1) return false;
    for (let box = node.parentElement; box.tagName !== "ARTICLE"; box = box.parentElement)
      if (["auto", "scroll"].includes(getComputedStyle(box).overflowX)
          && box.getBoundingClientRect().right <= innerWidth + 1) return false;
    return true;
  }).map(node => node.outerHTML.slice(0, 120))"""

# Equations that start to the left of their box, where a reader would not think to scroll.
CUT_ON_THE_LEFT = """() =>
  [...document.querySelectorAll("article div.math")].filter(box => {
    const start = box.querySelector("mjx-mi, mjx-mo, mjx-mn").getBoundingClientRect();
    return start.width && start.left < box.getBoundingClientRect().left - 1;
  }).length"""

EVERY_CUT_HAS_A_CUE = """() =>
  [...document.querySelectorAll("article div.math")].every(box => {
    const edge = box.getBoundingClientRect().right + 3;
    const cut = [...box.querySelectorAll("mjx-mi, mjx-mo, mjx-mn, mjx-mtext")]
      .some(symbol => symbol.getBoundingClientRect().right > edge);
    return !cut || getComputedStyle(box, "::after").content.includes("Scroll");
  })"""


@pytest.fixture(scope="module")
def origin(site, serve):
    with serve(site) as address:
        yield address


@pytest.fixture
def visit(browser, origin):
    context = browser.new_context(viewport={"width": 390, "height": 844})
    context.set_default_timeout(90_000)

    def open_page(path):
        tab, faults = context.new_page(), []

        def refuse(route):
            faults.append(f"outside request: {route.request.url}")
            route.abort()

        tab.route(lambda url: not url.startswith(origin), refuse)
        tab.on("pageerror", lambda error: faults.append(f"script error: {error}"))
        tab.on("response", lambda reply: reply.status < 400 or faults.append(f"dead: {reply.url}"))
        tab.goto(origin + path)
        tab.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return tab, faults

    yield open_page
    context.close()


def test_page_renders_on_a_phone_in_both_themes(page, visit):
    tab, faults = visit(f"{page.name}.html")
    assert tab.locator("article mjx-container").count() == tab.locator("article .math").count()
    assert tab.locator('mjx-merror, mjx-container [style*="color: red"]').count() == 0
    assert tab.locator("article img:not([alt]), article img[alt$='.png']").count() == 0
    tab.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert tab.evaluate("document.documentElement.scrollWidth") <= 390
    assert tab.evaluate(STICKING_OUT) == []
    assert tab.evaluate(CUT_ON_THE_LEFT) == 0
    tab.wait_for_function(EVERY_CUT_HAS_A_CUE, timeout=20_000)
    tab.add_style_tag(content="* { transition: none !important }")
    for theme in ("light", "dark"):
        tab.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        assert tab.evaluate(LEAST_CONTRAST) >= 4.5, theme  # WCAG's level AA
    if page.is_notebook:
        tab.get_by_role("button", name="Download this page").click()
        with tab.expect_download() as download:
            tab.locator(".dropdown-download-buttons a[href$='.ipynb']").evaluate("a => a.click()")
        set_up, title, *_ = nbformat.read(download.value.path(), as_version=4).cells
        assert "def set_up(" in set_up.source
        assert title.source.startswith("# ")
    assert faults == []


@pytest.mark.parametrize("width", [390, 1280])
@pytest.mark.parametrize(
    "path",
    [
        "book/welcome.html",
        "book/scoreboard.html",
        "book/library/core.html",
        "chapters/covid-arima.html",
        "chapters/covid-arima-audit.html",
        "search.html?q=record",
    ],
)
def test_axe_finds_nothing_serious(visit, path, width):
    tab, _ = visit(path)
    tab.set_viewport_size({"width": width, "height": 844})
    tab.evaluate("async () => { for (const _ of 'abc') await new Promise(requestAnimationFrame) }")
    options = {"rules": {"label-content-name-mismatch": {"enabled": True}}}
    violations = Axe().run(tab, options=options).response["violations"]
    serious = [found for found in violations if found["impact"] in ("serious", "critical")]
    assert [(found["id"], found["nodes"][0]["html"]) for found in serious] == []


HEIGHTS_ABOVE_THE_LINE = """() => [...document.querySelectorAll("article p span.math:not(.wide)")]
  .filter(formula => formula.parentElement.matches(".unbroken") && formula.checkVisibility())
  .map(formula => {
    // An empty inline block stands on the baseline of the text that holds it.
    const [inside, beside] = [formula.querySelector("mjx-math"), formula].map(place => {
      const probe = Object.assign(document.createElement("span"), {style: "display: inline-block"});
      place === formula ? place.after(probe) : place.append(probe);
      return probe.getBoundingClientRect().bottom;
    });
    return beside - inside;
  })"""


@pytest.mark.parametrize("width", [390, 1280])
def test_a_formula_stands_on_the_line_of_its_sentence(visit, width):
    tab, _ = visit("book/primer.html")
    tab.set_viewport_size({"width": width, "height": 844})
    heights = tab.evaluate(HEIGHTS_ABOVE_THE_LINE)
    assert len(heights) > 10
    assert np.median(np.abs(heights)) < 1  # pixels; a probe that wraps spoils one height


def test_printed_sentences_wrap_on_a_phone(visit):
    tab, _ = visit("book/primer.html")
    output = tab.locator(".cell_output pre", has_text="standard errors, in percentage points")
    assert output.evaluate("box => box.scrollWidth <= box.clientWidth")


def test_panels_side_by_side_start_at_a_legible_size_on_a_phone(visit):
    tab, _ = visit("chapters/polyhedral-designs.html")
    figure = tab.locator(".cell_output:has(.side-by-side)").first
    picture = figure.locator("img:visible")
    assert picture.bounding_box()["width"] >= 640
    figure.get_by_role("button", name="Fit the figure").click()
    assert picture.bounding_box()["width"] <= 390


def search(visit, query):
    tab, faults = visit(f"search.html?q={query}")
    tab.get_by_text("Search finished").wait_for()
    tab.wait_for_load_state("networkidle")
    assert faults == []
    links = tab.locator("#search-results li > a").evaluate_all("links => links.map(a => a.href)")
    pages = [Path(urlsplit(link).path).stem for link in links]
    return pages, tab.locator("#search-results .context").all_inner_texts()


@pytest.mark.parametrize(
    ("query", "other_spelling", "slug"),
    [("Cramer", "Cramér", "bimodal-suja"), ("nonresponse", "non-response", "imperfect-frames")],
)
def test_search_forgives_accents_and_hyphens(visit, query, other_spelling, slug):
    assert slug in search(visit, query)[0]
    assert slug in search(visit, other_spelling)[0]


def test_search_leads_to_a_terms_definition_and_shows_no_tex(visit):
    pages, snippets = search(visit, "cure fraction")
    assert pages[0] == "compound-frailty"
    assert "cure fraction" in snippets[0]
    assert [snippet for snippet in snippets if "\\" in snippet or ".pdf" in snippet] == []


@functools.cache
def parsed(path):
    soup = BeautifulSoup(path.read_text("utf-8"), "html.parser")
    links = [tag.get("href") or tag.get("src") for tag in soup.select("[href], [src]")]
    return {tag["id"] for tag in soup.select("[id]")}, links


@pytest.mark.xdist_group("links")
def test_no_dead_link(page, site):
    path = site / f"{page.name}.html"
    for link in filter(None, parsed(path)[1]):
        address = urlsplit(link)
        if not address.scheme:
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            assert target.is_file(), link
            assert not address.fragment or unquote(address.fragment) in parsed(target)[0], link


@pytest.mark.xdist_group("links")
def test_the_scoreboard_links_to_every_finding(chapter, site, entries_of):
    names = {entry["finding"] for entry in entries_of(chapter)} - {None}
    links = set(parsed(site / "book/scoreboard.html")[1])
    assert {f"../{chapter.audit_name}.html#finding-{name}" for name in names} <= links


@pytest.mark.xdist_group("links")
def test_every_released_finding_keeps_its_address(chapter, site):
    released = Path(__file__).parents[1] / "compat/released-findings.json"
    anchors = set(json.loads(released.read_text("utf-8")).get(chapter.slug, []))
    for name in (chapter.name, chapter.audit_name):
        assert anchors <= parsed(site / f"{name}.html")[0]


@pytest.mark.xdist_group("links")
def test_the_buttons_at_the_foot_of_a_lesson_pass_over_audits(lesson, site):
    soup = BeautifulSoup((site / f"{lesson.name}.html").read_text("utf-8"), "html.parser")
    targets = [button["href"] for button in soup.select("a.left-prev, a.right-next")]
    assert [target.endswith("-audit.html") for target in targets] == [False, False]
    assert soup.select(f'.bd-sidebar-primary a[href="{lesson.slug}-audit.html"]')
