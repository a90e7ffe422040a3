"""The page for every railway in Cologne: how long it takes, its size, and how soon it answers."""

import time

from measure import DATA, junctura, report

from support.browser import chromium

AFTER_PAINT = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
TIMED_CLICK = f"""async (control) => {{
    const began = performance.now();
    control.click();
    await {AFTER_PAINT};
    return (performance.now() - began) / 1000;
}}"""
CLICKS = {
    "show the bottleneck": ".cards:not([hidden]) a",
    "light a route": "#routes tbody button",
    "choose a conflict": "#grid td.kind:not(.itself)",
    "sort the routes": "#routes thead button",
    "zoom": ".zoom-in",
    "change the variant": "#variant-choice input",
}


def run(folder):
    city, study = DATA / "osm" / "cologne.osm.pbf", folder / "cologne.html"
    cost = junctura("report", city, "-o", study, repeats=1)
    report("report, Cologne from .pbf", cost, "under 20 s", cost.seconds < 20)
    megabytes = study.stat().st_size / 1e6
    report("  size of the page", f"{megabytes:.1f} MB", "under 15 MB", megabytes < 15)
    browse(study)


def browse(study):
    with chromium() as browser:
        page = browser.new_page()
        began = time.perf_counter()
        page.goto(study.as_uri())
        page.evaluate(AFTER_PAINT)
        seconds = time.perf_counter() - began
        report("  open it in Chromium", f"{seconds:.2f} s", "under 3 s", seconds < 3)
        for what, control in CLICKS.items():
            seconds = page.locator(control).first.evaluate(TIMED_CLICK)
            report(f"  {what}", f"{seconds:.2f} s", "under 0.3 s", seconds < 0.3)
