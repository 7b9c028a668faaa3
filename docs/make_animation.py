"""Film the README's explorer on a built site: `python -m docs.make_animation site`."""

import io
import sys
from pathlib import Path

from PIL import Image

from tests.browser import chromium_page
from tests.replays import live

INTERCEPT, SLOPE = 0, 1
TOUR = [(SLOPE, "−0.70"), (INTERCEPT, "−1.20"), (SLOPE, "−0.23")]  # it ends at the maximum
MILLISECONDS_A_MOVE, MILLISECONDS_A_REST = 90, 900


def film(site: Path) -> tuple[list[Image.Image], list[int]]:
    with chromium_page() as page:
        page.goto((site.resolve() / "notebooks" / "02_maximum_likelihood.html").as_uri())
        page.add_style_tag(content=".back-to-top { opacity: 0 } .explorer { padding: 1em }")
        place = live(page, 0)
        shots, times = [place.screenshot()], [MILLISECONDS_A_REST]
        for number, goal in TOUR:
            slider = place.get_by_role("slider").nth(number)
            while (now := slider.get_attribute("aria-valuetext")) != goal:
                higher = float(goal.replace("−", "-")) > float(now.replace("−", "-"))
                slider.evaluate(
                    "(input, by) => { input.stepUp(by); input.oninput(); }", 1 if higher else -1
                )
                shots.append(place.screenshot())
                times.append(MILLISECONDS_A_MOVE)
            times[-1] = MILLISECONDS_A_REST
    return [Image.open(io.BytesIO(shot)).convert("RGB") for shot in shots], times


if __name__ == "__main__":
    frames, times = film(Path(sys.argv[1]))
    palette = frames[-1].quantize(255)  # one for all frames, so that only changes are stored
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames)
    target = Path(__file__).parent / "images" / "explorer.gif"
    first.save(target, save_all=True, append_images=rest, duration=times, loop=0)
