"""The site is built once, and then read as a visitor with no network would read it."""

import functools
import gzip
import json
import re
from urllib.parse import unquote, urlsplit

import nbformat
import numpy as np
import pytest
import replays
from browser import new_page
from bs4 import BeautifulSoup, SoupStrainer
from lesson_runs import run_of, shares_the_runs
from playwright.sync_api import expect
from support import LESSONS, NOTEBOOKS, ROOT, stem

import lessons_lib as ll
from lessons_lib.cli import main
from lessons_lib.errors import CommandError
from lessons_lib.files import write_whole
from lessons_lib.publishing import website
from lessons_lib.publishing.replay.cache import files_for
from lessons_lib.publishing.replay.recording import as_script, record

pytestmark = [pytest.mark.slow, shares_the_runs]
SETTINGS = 40  # of each explorer


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The command runs the first lesson itself. The others have been run already."""
    folder, cache = (tmp_path_factory.mktemp(name).resolve() for name in ("site", "cache"))
    for plan, file in files_for(LESSONS[1:], cache, SETTINGS):
        explorer = run_of(plan.lesson).twins[plan.number - 1]
        write_whole(file, as_script(record(explorer, plan.named, SETTINGS)))
    few = ["--settings", str(SETTINGS), "--cache", str(cache)]
    assert main(["site", str(folder), *few]) == 0  # any warning fails it
    return folder


@functools.cache
def parsed(path):
    return BeautifulSoup(path.read_bytes(), "html.parser", parse_only=SoupStrainer("article"))


def test_every_link_leads_somewhere_and_nothing_is_fetched_from_outside(built):
    text = functools.cache(lambda path: path.read_text(encoding="utf-8"))
    followed, broken = 0, []
    for page in built.rglob("*.html"):
        for tag, address in set(
            re.findall(r'<(\w+) [^>]*?(?:href|src|data-recording)="([^"]+)"', text(page))
        ):
            link = urlsplit(address)
            if link.scheme or link.netloc:
                assert tag == "a", f"{page} fetches {address}"
                continue
            target = (page.parent / unquote(link.path)).resolve() if link.path else page
            if not target.is_file() or (
                link.fragment and f'id="{unquote(link.fragment)}"' not in text(target)
            ):
                broken.append((page.name, address))
            followed += 1
    assert followed > 1000
    assert broken == []


def test_each_lesson_has_its_pictures_with_their_descriptions(built):
    for lesson in NOTEBOOKS:
        outputs = [
            out for cell in nbformat.read(lesson, 4).cells for out in cell.get("outputs", [])
        ]
        wanted = [
            o.metadata["image/png"]["alt"] for o in outputs if "image/png" in o.get("data", {})
        ]
        page = parsed(built / "notebooks" / f"{lesson.stem}.html")
        assert [picture["alt"] for picture in page.select(".cell_output img")] == wanted


def test_it_has_the_exercises_and_not_their_answers(built):
    for path in (ROOT / "solutions").glob("*.ipynb"):
        shown = parsed(built / "exercises" / f"{path.stem}.html").get_text()
        sources = ["".join(cell["source"]) for cell in json.loads(path.read_bytes())["cells"]]
        answers = [text.partition("\n")[2] for text in sources if text.startswith("# Solution")]
        assert answers
        assert "check.progress()" in shown
        assert [answer for answer in answers if answer in shown] == []
        assert "Solution" not in shown
    assert not [path for path in built.rglob("*") if path.suffix == ".ipynb"]


def test_the_reference_has_every_public_name(built):
    described = {
        entry["id"] for page in built.glob("reference/*") for entry in parsed(page).select("dt[id]")
    }
    names = [name for name in ll.__all__ if callable(getattr(ll, name))]
    names += ["plots.roc", "explorers.Curve", "sample_size.riley", "Model.predict_proba"]
    assert [name for name in names if f"lessons_lib.{name}" not in described] == []


def test_formulas_and_search_work_with_no_network(built, browser):
    with new_page(browser) as page:
        page.context.set_offline(True)
        failed = []
        page.on("requestfailed", lambda request: failed.append(request.url))
        for name in (f"notebooks/{LESSONS[2].stem}", "docs/glossary"):
            page.goto((built / f"{name}.html").as_uri())
            formulas = len(parsed(built / f"{name}.html").select(".math"))
            assert formulas > 50
            expect(page.locator("mjx-container")).to_have_count(formulas)
            expect(page.locator("mjx-merror, mjx-mtext[style*='red']")).to_have_count(0)
            page.evaluate("document.fonts.ready.then(() => true)")
        assert failed == []
        page.goto(f"{(built / 'search.html').as_uri()}?q=perceptron")
        expect(page.locator(".search a", has_text="03 · Separation").first).to_be_visible()


@pytest.fixture
def page(browser):
    with new_page(browser) as opened:
        opened.context.set_offline(True)
        opened.route("**/mathjax/**", lambda route: route.abort())  # it takes most of the time
        errors = []
        opened.on("pageerror", errors.append)
        yield opened
        assert errors == []


def address_of(built, lesson):
    return (built / "notebooks" / f"{LESSONS[lesson].stem}.html").as_uri()


@pytest.mark.parametrize("lesson", LESSONS, ids=stem)
def test_every_explorer_moves_and_shows_what_matplotlib_would(built, page, lesson):
    page.goto(address_of(built, LESSONS.index(lesson)))
    explorers, rng = run_of(lesson).explorers, np.random.default_rng(0)
    expect(page.locator(".explorer")).to_have_count(len(explorers))
    for number, explorer in enumerate(explorers):
        place, pictures = replays.live(page, number), set()
        has_text = isinstance(explorer, ll.explorers.Threshold)
        for move in range(4):
            if move:
                replays.move_at_random(place, explorer, rng)
            assert replays.headline(place) == explorer.headline
            allowed = replays.TOLERANCE_FOR_TEXT if has_text else replays.TOLERANCE
            pixels = replays.pixels_on_page(place)
            assert replays.difference(place, explorer, pixels) < allowed, explorer.values
            pictures.add(pixels.tobytes())
        assert len(pictures) > 1
        expect(place.get_by_role("img", name=explorer.alt)).to_be_visible()
        expect(place.locator("xpath=../..").locator("img")).to_be_hidden()


# From the guides, for explorers whose sliders have too many settings for all to be recorded.
NAMED = [
    (0, 0, {"Tilt the curve": "−0.20"}, "0.97"),
    (1, 0, {"Risk when not exposed": "0.90"}, "1.07"),
    (1, 1, {"Intercept": "−1.20", "Slope": "−0.23"}, "0.23"),
    (1, 2, {"Share who are ill": "0.10"}, "4.20"),
    (2, 0, {"Log odds at 70": "−1.15", "Slope": "−0.20"}, "10.21"),
    (2, 0, {"Log odds at 70": "−1.20", "Slope": "−0.23"}, "10.16"),
    (2, 2, {"Starting intercept": "−3.00", "Starting slope": "−0.60"}, "106.95"),
    (4, 0, {"Prevalence": "0.01", "Specificity": "0.99"}, "0.48"),
    (5, 1, {"Add to": "0.0", "Multiply": "0.5"}, "0.159"),
]


def test_settings_that_the_guides_name_can_be_reached_by_keyboard(built, page):
    for lesson, number, settings, figure in NAMED:
        page.goto(address_of(built, lesson))
        place = replays.live(page, number)
        for label, readout in settings.items():
            replays.slide_to(place.get_by_role("slider", name=label), readout)
        assert figure in replays.headline(place)


def test_a_recording_is_loaded_only_when_it_is_near(built, page):
    loaded = []
    page.on("request", lambda request: loaded.extend(re.findall(r"likelihood-(\d)", request.url)))
    page.goto(address_of(built, 2), wait_until="networkidle")
    assert loaded == []
    replays.live(page, 0)
    assert loaded == ["1"]


def test_play_runs_until_the_method_stops(built, page):
    page.clock.install()
    page.goto(address_of(built, 2))
    place = replays.live(page, 1)
    button, status = (
        (lambda name: place.get_by_role("button", name=name)),
        place.get_by_role("status"),
    )
    page.clock.pause_at(page.evaluate("Date.now() / 1000") + 60)
    button("Play").press("Enter")
    page.clock.run_for(1000)
    button("Pause").press("Space")
    page.clock.run_for(5000)
    expect(status).to_contain_text("Step 2:")
    button("Play").click()
    page.clock.run_for(20_000)
    expect(status).to_contain_text("Converged")
    last = int(re.match(r"Step (\d+)", replays.headline(place))[1])
    button("Back").click()
    expect(status).to_contain_text(f"Step {last - 1}:")
    button("Step").click()
    button("Play").click()
    expect(status).to_contain_text("Step 0:")


def test_on_a_phone_a_finger_works_it_and_it_fits(built, page):
    screen = {"width": 360, "height": 640}
    phone = page.context.browser.new_page(viewport=screen, is_mobile=True, has_touch=True)
    phone.goto(address_of(built, 4))
    place = replays.live(phone, 1)
    slider, before = place.get_by_role("slider"), replays.headline(place)
    place.evaluate("place => place.scrollIntoView({behavior: 'instant'})")
    assert place.bounding_box()["height"] > screen["height"]
    expect(slider).to_be_in_viewport()
    slider.tap(position={"x": 25, "y": 10})
    expect(place.get_by_role("status")).not_to_have_text(before)
    boxes = [each.bounding_box() for each in place.locator("canvas").all()]
    assert all(0 <= box["x"] < box["x"] + box["width"] <= 360 for box in boxes)
    assert phone.evaluate("document.documentElement.scrollWidth") == 360
    assert boxes[0]["y"] < boxes[1]["y"] < boxes[2]["y"]


def test_the_still_remains_with_scripts_off_or_a_recording_missing(built, page):
    stills = ".output:has(.explorer) + a img:visible"
    plain = page.context.browser.new_page(java_script_enabled=False)
    plain.goto(address_of(built, 4))
    expect(plain.locator(stills)).to_have_count(3)

    page.route("**/04_*.js", lambda route: route.abort())
    page.goto(address_of(built, 4))
    page.locator(stills).first.scroll_into_view_if_needed()
    expect(page.get_by_text("The controls could not be loaded").first).to_be_visible()
    expect(page.locator(stills)).to_have_count(3)


def test_later_lessons_and_the_guides_can_be_left_out(tmp_path):
    def pages(**choices):
        return set(website.sphinx_project(ROOT, website.Choices(**choices)))

    later = {name for name in pages() if re.search(r"/(0[2-9]|1\d)_", name)}
    assert {name.rpartition("/")[0] for name in later} == {
        "notebooks",
        "exercises",
        "docs/teaching",
    }
    assert pages() - pages(through="1") == later

    assert main(["site", str(tmp_path), "--through", "00", "--no-guides", "--stills"]) == 0
    pages = {path.stem for path in tmp_path.glob("notebooks/*")}
    assert pages == {"00_start_here", "primer", "look_up"}
    assert list(tmp_path.glob("docs/teaching*")) == []
    assert "teaching/" not in (tmp_path / "searchindex.js").read_text()
    assert not parsed(tmp_path / "notebooks" / "00_start_here.html").select(".explorer")


def test_a_warning_stops_the_build(monkeypatch):
    project = {"conf.py": b"", "index.rst": b":doc:`nowhere`"}
    monkeypatch.setattr(website, "sphinx_project", lambda course, choices: project)
    with pytest.raises(CommandError, match="nowhere"):
        website.build_site(ROOT)


def test_missing_tools_are_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(website, "find_spec", lambda name: None)
    assert main(["site", str(tmp_path)]) == 2
    assert "python course.py site" in capsys.readouterr().err


def practice_at(built, page, name):
    page.goto((built / "practice" / f"{name}.html").as_uri())
    expect(page.locator(".practice-ask")).to_be_visible()
    return page.locator(".practice-card")


def questions_in(built, lesson):
    box = parsed(built / "practice" / f"{lesson.stem}.html").select_one(".practice")
    ((_, name),) = json.loads(box["data-lessons"])
    script = (built / "_static" / "practice" / name).read_bytes()
    return script, json.loads(script.partition(b" = ")[2].rstrip(b";\n"))["questions"]


@pytest.mark.parametrize("lesson", LESSONS[1:], ids=stem)
def test_each_lesson_leads_to_a_small_page_of_many_variants(built, lesson):
    link = parsed(built / "notebooks" / f"{lesson.stem}.html").select_one(
        "#practice .cell_output a"
    )
    assert link["href"] == f"../practice/{lesson.stem}.html"
    script, questions = questions_in(built, lesson)
    assert len(gzip.compress(script)) < 300_000
    assert len(questions) >= 12
    for question in questions:
        shown = [(v["ask"], *sorted(a["text"] for a in v["answers"])) for v in question["variants"]]
        assert len(set(shown)) >= 20, question["id"]
        for picture in re.findall(r'<img src="([^"]+)"', "".join(each[0] for each in shown)):
            assert (built / "practice" / picture).is_file()
        file, _, anchor = question["address"].partition("#")
        section = parsed((built / "practice" / file).resolve()).find(id=anchor)
        words = question["taughtIn"].partition(": ")[2]
        assert words[:12] in section.find(re.compile(r"h\d")).text, question["id"]


def go_on_to(card, selector):
    while not card.locator(selector).count():
        card.get_by_role("button", name="Next question").press("Enter")


def test_a_miss_by_keyboard_is_explained_and_comes_back_on_the_next_visit(built, page):
    card = practice_at(built, page, LESSONS[1].stem)
    go_on_to(card, "form")
    missed = card.get_attribute("data-question")
    (question,) = (each for each in questions_in(built, LESSONS[1])[1] if each["id"] == missed)
    first, second = (variant["answers"] for variant in question["variants"][:2])
    card.get_by_label("Your answer").fill(first[1]["text"])
    page.keyboard.press("Enter")
    expect(card.get_by_role("status")).to_contain_text(
        BeautifulSoup(first[1]["feedback"], "html.parser").text
    )
    expect(card.locator(".practice-working")).to_be_empty()

    page.reload()
    expect(card).to_have_attribute("data-question", missed)
    card.get_by_label("Your answer").fill(second[0]["text"].replace(".", ","))
    page.keyboard.press("Enter")
    expect(card.get_by_role("status")).to_contain_text("Right")
    expect(page.locator(".practice-tally")).to_have_text("1 of 1 right at the first try.")
    card.get_by_role("link").press("Enter")
    expect(page).to_have_url(re.compile(f"notebooks/{LESSONS[1].stem}.html#"))


@pytest.mark.parametrize(
    "trouble",
    [
        "Storage.prototype.setItem = key => { if (key != 'theme') throw new Error('blocked') }",
        "Storage.prototype.getItem = key => key == 'theme' ? null : '{\"missed\": 7, \"seen'",
    ],
    ids=["storage blocked", "storage damaged"],
)
def test_a_mixed_review_works_by_touch_on_a_phone(built, browser, trouble):
    with browser.new_page(viewport={"width": 360, "height": 700}, has_touch=True) as page:
        page.add_init_script(trouble)
        card = practice_at(built, page, "review")
        lessons = set()
        for _ in range(25):
            lessons.add(card.get_attribute("data-question")[:2])
            for option in card.locator(".practice-options button").all():
                option.tap()
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
            card.get_by_role("button", name="Next question").tap()
        assert lessons == {"01", "02"}
        expect(page.locator(".practice-tally")).to_contain_text("right at the first try")
