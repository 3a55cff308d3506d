"""How long the page of a year takes to open and to step, in Chromium: python benchmarks/page.py"""

import shutil
import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

import blockyard

PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
STEP = f"async () => {{ const t = performance.now(); next.click(); await {PAINTED}; return performance.now() - t; }}"

with TemporaryDirectory() as folder, sync_playwright() as playwright:
    yard, file = blockyard.example("year-01"), Path(folder, "year.html")
    blockyard.show(yard, blockyard.best_known(yard).plan, out=file)
    browser = playwright.chromium.launch(
        executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
    )
    for _ in range(3):
        page, began = browser.new_page(viewport={"width": 1280, "height": 720}), time.perf_counter()
        page.goto(file.as_uri())
        page.evaluate(PAINTED)
        opened = time.perf_counter() - began
        steps = [page.evaluate(STEP) for _ in range(40)]
        print(
            f"opens in {opened:.2f} s; a step takes {statistics.median(steps):.0f} ms, and at most {max(steps):.0f} ms"
        )
        page.close()
