"""`python -m tests.browser.installed ENV` opens every page of the lumichain installed in another environment."""

import os
import sys

from lumichain.app import subjects
from tests.browser import driver
from tests.browser.test_presets import assert_readable


def main(environment):
    command = (f"{environment}/bin/lumichain", "--no-browser", "--port", "{port}")
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    with (
        driver.running(*command, python=f"{environment}/bin/python", env=clean) as server,
        driver.chromium() as browser,
    ):
        visitor = driver.Visitor(browser, server.url).open(preset="gold-200000")
        for title in subjects.TITLES.values():
            visitor.click(title, "tab")
            assert_readable(visitor, title)
        visitor.unfold("Save and share")
        with visitor.page.expect_download():
            visitor.click("PNG")
        assert (visitor.errors, visitor.outside) == ([], [])
        assert "Traceback" not in server.output, server.output
    print("The installed package serves every page.")


if __name__ == "__main__":
    main(sys.argv[1])
