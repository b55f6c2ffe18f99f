"""Joining a file of n with a file of k."""

import pytest

from lumichain.physics import materials
from lumichain.physics.errors import InputError
from tests.physics.materials.files.samples import (
    CLEAN,
    EPS,
    EV,
    NM,
    UM,
    K,
    N,
    assert_is_the_sample,
    rows,
    workbook,
)

N_FILE, K_FILE = "nm,n\n" + rows(NM, N), "Energy (eV);k\n" + rows(EV, K, separator=";", decimal=",")


def join(first, second, **options):
    return materials.examine(first.encode(), second.encode("utf-16"), **options)


@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        (N_FILE, K_FILE, {}),
        (K_FILE, N_FILE, {}),
        ("nm,e2\n" + rows(NM, EPS.imag), "nm,e1\n" + rows(NM, EPS.real), {}),
        (rows(NM, N), rows(NM, K), {"unit": "nm"}),
        (rows(NM, N), K_FILE, {"unit": "nm"}),
        (rows(NM, K), N_FILE, {"unit": "nm"}),
        (rows(NM, N), rows(UM, K), {"unit": "nm", "second_unit": "um"}),
        (rows(NM, K), rows(NM, N), {"unit": "nm", "columns": "axis,k,axis,n"}),
        ("nm,n,k\n" + rows(NM, N, 0 * K), K_FILE, {"columns": "axis,n,skip,axis,k"}),
    ],
    ids=range(9),
)
def test_two_files_make_one_material(first, second, options):
    assert_is_the_sample(join(first, second, **options).material)


def test_names_tell_which_file_is_which(tmp_path):
    (tmp_path / "k.txt").write_text(rows(NM / 1e9, K))
    (tmp_path / "n.txt").write_text(rows(NM / 1e9, N))
    film = materials.read(tmp_path / "k.txt", tmp_path / "n.txt")
    assert_is_the_sample(film)
    assert film.citation.startswith("k.txt and n.txt: n and k")
    with pytest.raises(materials.AmbiguousFileError, match="second="):
        materials.read(tmp_path / "k.txt")


def test_a_formula_and_a_table_on_part_of_its_range():
    formula = "DATA:\n  - type: formula 5\n    wavelength_range: 0.3 2\n    coefficients: 1.5\n"
    reading = join(formula, K_FILE)
    assert reading.material.refractive_index(NM) == pytest.approx(1.5 + 1j * K)
    assert "overlap" in reading.notes[-1]


def test_two_sheets_of_one_workbook():
    book = workbook(n=[("nm", "n"), *zip(NM, N, strict=True)], k=[("nm", "k"), *zip(NM, K, strict=True)])
    assert_is_the_sample(materials.examine(book, book, sheet="n", second_sheet="k").material)


@pytest.mark.parametrize(
    ("first", "second", "options", "cause"),
    [
        (N_FILE, N_FILE, {}, "More than one column holds n"),
        (CLEAN, K_FILE, {}, "More than one column holds k"),
        (N_FILE, K_FILE.replace("3,25", "x"), {}, "Second file: Line 4"),
        (N_FILE, rows(UM, K), {}, "Second file: .* second_unit="),
        (N_FILE, "nm,k\n2000,0\n3000,0\n", {}, "no wavelength in common"),
        (rows(NM, K / 100), rows(NM, 1.5 + 10 / NM), {"unit": "nm"}, "which of the two"),
    ],
    ids=range(6),
)
def test_a_pair_that_does_not_fit_is_refused(first, second, options, cause):
    with pytest.raises(InputError, match=cause):
        join(first, second, **options)


def test_bare_columns_of_a_metal_in_the_wrong_order_are_asked_about():
    n, k = b"400 1.4\n600 0.2\n800 0.15\n", b"400 1.9\n600 3.0\n800 5.0\n"
    assert materials.examine(n, k, unit="nm").material.refractive_index(600) == pytest.approx(0.2 + 3j)
    with pytest.raises(materials.AmbiguousFileError, match="which of the two files"):
        materials.examine(k, n, unit="nm")
