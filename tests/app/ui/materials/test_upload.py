"""Joining two uploads, driven through the dialog's controls without a browser."""

from tests.app.ui.materials.test_control import Bench
from tests.physics.materials.files.samples import CLEAN, NM, K, N, assert_is_the_sample, rows, workbook


def join(bench, name, content):
    bench.enter("Join with a second file")
    bench.browser_io._upload.on_file(name, content)


def test_the_second_file_has_its_own_sheet_and_goes_with_the_first():
    bench = Bench()
    bench.upload("k.txt", ("nm,k\n" + rows(NM, K)).encode())
    assert "“Join with a second file…”" in bench.html and "second=" not in bench.html
    tables = {name: [("nm", "n"), *zip(NM, n, strict=True)] for name, n in (("old", N + 1), ("new", N))}
    join(bench, "n.xlsx", workbook(**tables))
    assert "Second file: The workbook has several sheets" in bench.html and "sheet=" not in bench.html
    bench.enter("Sheet of the second file", "1")
    assert "k.txt and n.xlsx: n and k" in bench.html
    bench.enter("Use")
    assert_is_the_sample(bench.material)
    bench.upload("whole.csv", CLEAN.encode())
    assert "whole.csv: n and k" in bench.html
