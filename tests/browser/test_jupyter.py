import os

import nbformat
import numpy as np
from playwright.sync_api import expect

from tests.browser import driver
from tests.browser.test_chain import assert_shows
from tests.browser.test_materials import SEARCH, use

CELLS = [
    'from lumichain.app import explorer\nlive = explorer("chain", view="currents")\nlive',
    'print("radius is", live.state.radius_nm)\nlive.state.count = 8',
]
RUN_CELL = """async (index) => {
  const panel = jupyterapp.shell.currentWidget
  panel.content.activeCellIndex = index
  await jupyterapp.commands.execute("notebook:run-cell")
}"""
KERNEL_IS_IDLE = (
    "() => window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
)


def test_the_explorer_is_live_in_jupyterlab_with_no_internet(browser, tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in CELLS])
    notebook.cells.append(nbformat.v4.new_markdown_cell("JupyterLab's own formulas still work: $x^2$"))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(notebook, tmp_path / "live.ipynb")
    folders = (
        "JUPYTER_CONFIG_DIR",
        "JUPYTER_RUNTIME_DIR",
        "JUPYTERLAB_WORKSPACES_DIR",
        "JUPYTERLAB_SETTINGS_DIR",
    )
    lab = (
        *("-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port={port}"),
        *("--IdentityProvider.token=test", "--LabApp.expose_app_in_browser=True", "--LabApp.news_url=None"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    )
    environment = os.environ | {name: str(tmp_path / name) for name in folders}
    with driver.running(*lab, cwd=tmp_path, env=environment) as server:
        visitor = driver.Visitor(browser, server.url, size=(1500, 1500))
        page = visitor.page
        page.goto(f"{server.url}/lab/tree/live.ipynb?token=test")
        page.wait_for_function(KERNEL_IS_IDLE)
        page.evaluate(RUN_CELL, 0)
        page.get_by_role("tablist", name="Views").wait_for()
        settings = {}

        def check():
            driver.eventually(lambda: assert_shows(visitor, **settings))

        check()
        visitor.choose("Material", "Silver (Ag)")
        settings["material"] = "Ag"
        check()
        for label, name, share in (
            ("Radius", "radius", 0.35),
            ("Spheres N", "count", 0.2),
            ("Beam ratio ρ", "ratio", 0.4),
        ):
            settings[name] = visitor.slide(label, share)
            check()
        settings["wavelength"] = 299_792.458 / visitor.slide("Frequency", 0.45)
        check()

        page.evaluate(RUN_CELL, 1)
        expect(page.get_by_text(f"radius is {settings['radius']}")).to_be_visible()
        settings["count"] = 8
        check()

        visitor.type("Spheres N", 50_000)  # This one comes back from a worker.
        driver.eventually(lambda: np.testing.assert_equal(visitor.curve(0, "all neighbours")[0][-1], 50_000))
        visitor.type("Spheres N", 8)
        visitor.choose("Material", "Search the database…")
        visitor.type(SEARCH, "gold")
        visitor.click("main/Au/Johnson")
        use(visitor, "main/Au/Johnson")
        settings["material"] = "main/Au/Johnson"
        check()
        visitor.unfold("Explain this view")
        expect(page.locator(".jp-OutputArea mjx-container").first).to_be_visible()
        expect(page.locator(".jp-MarkdownOutput mjx-container")).to_be_attached()
        # Panel asks a CDN for a few cosmetic style sheets, and does without them.
        assert [url for url in visitor.outside if not url.split("?")[0].endswith(".css")] == []
        assert [error for error in visitor.errors if "Failed to load resource" not in error] == []
