"""One made-up material, written out in the layouts that users' files have."""

import io
import zipfile
from xml.sax.saxutils import escape

import numpy as np
import openpyxl
import xlwt

NM = np.array([400.0, 500.0, 625.0, 800.0, 1000.0, 1250.0])
N = np.array([1.625, 0.875, 0.25, 0.125, 0.375, 0.5])
K = np.array([1.75, 1.875, 3.25, 4.75, 6.5, 8.125])
EPS = (N + 1j * K) ** 2
# Written out here, not taken from the code under test.
AXES = {
    "nm": NM,
    "µm": NM / 1e3,
    "Å": NM * 10,
    "m": NM / 1e9,
    "eV": 1239.8419843320025 / NM,
    "THz": 299792.458 / NM,
    "cm⁻¹": 1e7 / NM,
}


def rows(*columns, separator=",", end="\n", start="", decimal="."):
    return "".join(
        start + separator.join(f"{value:.14g}".replace(".", decimal) for value in row) + end
        for row in zip(*(columns or (NM, N, K)), strict=True)
    )


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(list(row))
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def old_workbook(**sheets):
    book = xlwt.Workbook()
    for title, table in sheets.items():
        sheet = book.add_sheet(title)
        for i, row in enumerate(table):
            for j, cell in enumerate(row):
                if cell is not None:
                    sheet.write(i, j, cell)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def open_workbook(after="", **sheets):
    """An ods file. `after` is markup to follow the rows of each sheet."""

    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    tables = "".join(
        f'<table:table table:name="{title}">'
        + "".join(
            f"<table:table-row>{''.join(map(cell, row)) or cell(None)}</table:table-row>" for row in table
        )
        + f"{after}</table:table>"
        for title, table in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return stream.getvalue()


def complex_rows(axis, values, form="{:.14g}{:+.14g}j", separator=" "):
    return "".join(
        f"{x:.14g}{separator}{form.format(z.real, z.imag)}\n" for x, z in zip(axis, values, strict=True)
    )


def yaml_table(kind, *columns):
    return f"  - type: tabulated {kind}\n    data: |\n" + rows(
        NM / 1e3, *columns, separator=" ", start=" " * 8
    )


def assert_is_the_sample(material):
    np.testing.assert_allclose(material.range_nm, (400, 1250), rtol=1e-12)
    np.testing.assert_allclose(material.permittivity(NM), EPS, rtol=1e-10)


CLEAN = "Wavelength (nm),n,k\n" + rows()
TABS, SPACES = rows(separator="\t"), rows(separator="  ")
TABLE = [("Wavelength (nm)", "n", "k"), *zip(NM, N, K, strict=True)]
INDEX = N + 1j * K
MAP = "Grains\n{} = columns for wave, Re(n), Im(n), eps1, eps2\n"
UM, EV = AXES["µm"], AXES["eV"]
MICRONS = rows(UM, N, K, separator=" ")

LAYOUTS = {
    "clean": CLEAN,
    "database csv": "wl,n\n" + rows(UM, N) + "\nwl,k\n" + rows(UM, K),
    "database csv, no gap": "wl,n\n" + rows(UM, N) + "wl,k\n" + rows(UM, K),
    "database text": "wl\tn\n" + rows(UM, N, separator="\t") + "\nwl\tk\n" + rows(UM, K, separator="\t"),
    "database long headings": '"Wavelength, µm",n,k\n' + rows(UM, N, K),
    "yaml nk": 'REFERENCES: "A. Author, <i>J. Opt.</i> <b>1</b>"\nDATA:\n' + yaml_table("nk", N, K),
    "yaml n and k": "DATA:\n" + yaml_table("n", N) + yaml_table("k", K) + "SPECS:\n  date: 2020-13-45\n",
    "filmetrics": "Wavelength(nm)\tn\tk\n" + TABS,
    "completeease nk": "Opt. Const. of B-Spline vs. nm\nWavelength (nm)\tn\tk\n" + rows(separator="\t", end="\t\n"),
    "completeease eps": "Opt. Const. of ITO 50 nm vs. eV\nEnergy (eV),e1,e2\n" + rows(EV, EPS.real, EPS.imag),
    "completeease labels": "Opt. Const. of Gen-Osc vs. nm\nnm\te1 Gen-Osc\te2 Gen-Osc\n"
    + rows(NM, EPS.real, EPS.imag, separator="\t"),
    "unit in the title": "Opt. Const. of film vs. nm\nWavelength\tn\tk\n" + TABS,
    "wvase": "Gold, evaporated\neV\nnk\n" + rows(EV, N, K, separator="\t"),
    "wvase eps": "Gold\neV\ne1e2\n" + rows(EV, EPS.real, EPS.imag, separator="\t"),
    "sopra": "VERSION*1*\nFORMAT*1*\nPOINTS*6*\n"
    + rows(range(1, 7), NM, N, K, separator="*", start="DATA1*", end="*\n") + "EOF*\n",
    "lumerical in metres": rows(NM / 1e9, N, K, separator="\t"),
    "comment header": "# Sample 12, 50 nm thick\n# wavelength (nm), n, k\n" + SPACES,
    "comment header with prefix": "% columns: lambda[nm] k n\n" + rows(NM, K, N, separator=" "),
    "spaced header": "Wavelength (nm) Refractive index Extinction coefficient\n" + SPACES,
    "spaced unit": "wavelength nm k n\n" + rows(NM, K, N, separator=" "),
    "units line": "Wavelength,n,k\nnm,,\n" + rows(),
    "units line with ones": "Wavelength\tn\tk\n[nm]\t1\t1\n" + TABS,
    "units line with dashes": "lambda n k\n(nm) - -\n" + SPACES,
    "units line alone": "nm,-,-\n" + rows(),
    "declared unit": "# Thickness (nm): 50\n# units: eV\n" + rows(EV, N, K),
    "numbers in titles": "Sample 3 at 300 K\n2024-01-05\nThickness,50,2\n6\n\n" + CLEAN,
    "settings above": "400,1250,6\n" + CLEAN,
    "footer": CLEAN + "\nMean,0.6,4.4\nEnd of data\n",
    "remarks": "nm n k\n" + SPACES.replace("\n", " # fitted\n", 2).replace("800", "# second detector\n800"),
    "axis last": "k;n;Energy [eV]\n" + rows(K, N, EV, separator=";", decimal=","),
    "two axes": "eV,nm,n,k\n" + rows(EV, NM, N, K),
    "side by side": "wl (nm),n,,wl (µm),k\n" + "".join(f"{w},{n},,{w / 1e3},{k}\n" for w, n, k in TABLE[1:]),
    "both pairs": "nm,eps1,eps2,n,k\n" + rows(NM, EPS.real, EPS.imag, N, K),
    "row numbers": ",wavelength_nm,n,k\n" + rows(range(6), NM, N, K),
    "uncertainties": "nm,n error,n,k,k std\n" + rows(NM, N / 100, N, K, K / 100),
    "text column": "Sample,nm,n,k\n" + rows(start="A1,"),
    "empty first column": ";;;\n;λ (nm);n;k\n" + rows(separator=";", start=";"),
    "quoted decimal commas": '"nm","n","k"\n' + rows(separator='","', start='"', end='"\n', decimal=","),
    "quoted lines": '"nm,n,k"\n' + rows(start='"', end='"\n'),
    "spaces and decimal commas": "nm n k\n" + rows(separator=" ", decimal=","),
    "thousands": "nm\tn\tk\n" + TABS.replace("1000", "1,000").replace("1250", "1,250"),
    "european thousands": "nm;n;k\n" + rows(separator=";", decimal=",").replace("1000", "1.000,0").replace("1250", "1 250"),
    "fortran": "nm n k\n" + "".join(f" {w:.6E} {n:.6E} {k:.6E}\n".replace("E", "D") for w, n, k in TABLE[1:]),
    "aligning tabs": "nm\t\tn\tk\n" + TABS.replace("00\t", "00\t\t", 2),
    "repeated header": CLEAN.replace("800", "Wavelength (nm),n,k\n800"),
    "german": "Wellenlänge [nm];n;k\n" + rows(separator=";", decimal=","),
    "french": "Longueur d'onde (nm);n;k\n" + rows(separator=";", decimal=","),
    "markdown": "| λ (nm) | n | k |\n|---|---|---|\n" + rows(separator=" | ", start="| ", end=" |\n"),
    "other time convention": "nm,n,k\n" + rows(NM, N, -K),
    "other time convention, eps": "nm,ε',ε''\n" + rows(NM, EPS.real, -EPS.imag),
    "full-width digits": "nm\n" + rows().replace("400,1.625", "４００，１．６２５"),
    "unit in words": "wavelength unit: nm\n" + SPACES,
    "database csv in capitals": "WL,N\n" + rows(UM, N) + "WL,K\n" + rows(UM, K),
    "shuffled": "nm,n,k\n" + rows(*(column[[3, 0, 5, 1, 4, 2]] for column in (NM, N, K))),
    "n less one": "# wl [um]   n - 1   k\n" + rows(UM, N - 1, K, separator=" "),
    "n less one, single spaces": "nm n - 1 k\n" + rows(NM, N - 1, K, separator=" "),
    "both less one": "0.1 = radius (micron)\n6 = wavelengths\nw(micron) Re(eps-1) Im(eps) Re(m-1) Im(m)\n"
    + rows(UM, EPS.real - 1, EPS.imag, N - 1, K, separator=" "),
    "eps less one": "E(eV) eps_1-1 eps_2\n" + rows(EV, EPS.real - 1, EPS.imag, separator=" "),
    "minus eps": "eV,-e1,e2\n" + rows(EV, -EPS.real, EPS.imag),
    "delta and beta": " Film Density=2.2\n Energy(eV), Delta, Beta\n" + rows(EV, 1 - N, K, separator="  "),
    "units and pair": "Name=Film\nUnits=eV,E1E2\nComment=\nBegin of array\n"
    + rows(EV, EPS.real, EPS.imag, separator=" ") + "End of array\n",
    "units and nk": "Units=A,NK\nBegin of array\n" + rows(NM * 10, N, K, separator=" "),
    "wvase eps with a remark": "Gold\nnm\nE1E2\nfitted on Monday\n" + rows(NM, EPS.real, EPS.imag, separator="\t"),
    "text in the first row": '"λ,n (nm)",n,"λ,k (nm)",k,Source,Notes\n'
    + rows(NM, N, NM, K, end=",,\n").replace(",,", ',"Book, p. 3",thin', 1),
    "text in the first rows, no header": "nm\n" + TABS.replace("\n", "\tlamp one\n", 2),
    "text in the first row, spaces": "nm n k\n" + SPACES.replace("\n", " from Smith 1999\n", 1),
    "text in an unnamed column": "nm,n,k\n" + rows().replace("\n", ",first run\n", 1),
    "text in the last row": "nm n k\n" + SPACES[:-1] + " (extrapolated)\n",
    "text in every row": "nm\n" + SPACES.replace("\n", " Smith 1999\n"),
    "named text in every row": "nm k n source\n" + rows(NM, K, N, separator=" ", end=" Smith et al\n"),
    "count and density": "# Dust\n# then three columns: lambda[um] k n\n6 3.3\n" + rows(UM, K, N, separator=" "),
    "bare count and density": "6 3.3\n" + MICRONS,
    "count and range": "nm\n400 1250 6\n" + SPACES,
    "range with its meaning": "nm\n100 1250 3 = start, end and order\n" + SPACES,
    "semicolon comments": ";  Film\n;\n;   Lambda (A)    n    k\n;------\n" + rows(NM * 10, N, K, separator="  "),
    "sample names": "Wavelength (nm),Blend 2_k,Blend 2_n\n" + rows(NM, K, N),
    "sample names, eps": "nm,Au e1,Au e2\n" + rows(NM, EPS.real, EPS.imag),
    "nr and ni": "cm-1 ni nr\n" + rows(1e7 / NM, K, N, separator=" "),
    "row number and n": "Nr,nm,n,k\n" + rows(range(6), NM, N, K),
    "a temperature": "nm,T (K),n,k\n" + rows(NM, 0 * N + 300, N, K),
    "open filters": "Description: Film\nKind: regular\nModel: table\nProperties:\n" + complex_rows(NM, N - 1j * K) + "End\n",
    "complex index": "nm,n+ik\n" + complex_rows(NM, INDEX, separator=","),
    "complex permittivity": "# eV eps\n" + complex_rows(EV, EPS, "({:.14e}{:+.14e}j)"),
    "complex with spaces": "Wavelength (nm)\tPermittivity\n" + complex_rows(NM, EPS, "{:.14g} + {:.14g}*I", "\t"),
    "map alone": MAP.format("1 3 2 0 0") + rows(UM, K, N, separator=" "),
    "map of eps": MAP.format("1 0 0 2 3 0") + "LAMBDA a b\n" + rows(UM, EPS.real, EPS.imag, separator=" "),
    "map and header": MAP.format("1 2 3 0 0") + "wave(nm) Re(m) Im(m)\n" + TABS,
    "sentences": "# First column:\tWavelength (in um)\n# Second column:\textinction coefficient\n"
    "# Third column:\trefractive index\n" + rows(UM, K, N, separator="\t"),
    "sentences in a line": "% Col 1 = energy (eV), col 2 = eps2, col 3 = eps1\n" + rows(EV, EPS.imag, EPS.real),
    "sentences and a header": "# Column 1 is the wavelength in nm\n# Column 2 is n-1\nwl,n,k\n" + rows(NM, N - 1, K),
    "numbered list": "# 1. wavelength (nm)\n# 2. k\n# 3. n\n" + rows(NM, K, N),
    "numbered references": "# 1. Smith, J. Opt. 3\n# 2. Jones, ibid.\n# nm\n" + rows(),
    "format line": "#FORMAT=WAVN K N\n" + "#COMMENT=none\n" * 15 + rows(1e7 / NM, K, N, separator="\t"),
    "format line with errors": "#FORMAT = WAVL N DN K DK\n" + rows(UM, N, N / 9, K, K / 9, separator=" "),
    "real and imaginary index": "Wavelength (mic) Imag Index Real Index\n" + rows(UM, K, N, separator=" "),
    "bare parts": "Real and imaginary indices of ice\n cm-1  microns  imaginary  real\n"
    + rows(1e7 / NM, UM, K, N, separator="  "),
    "map with spare columns": MAP.format("1 4 5 0 0") + rows(UM, K, K, N, K, separator=" "),
    "map and too long a header": MAP.format("1 2 3 0 0") + "wave(nm) Re(n) Im(n) eps1 eps2\n" + SPACES,
    "line breaks in cells": '"Wavelength\n(nm)",n,k,Notes\n' + rows(end=",\n").replace(",\n", ',"Book,\n\npage 3"\n', 1),
    "a stray quote": '"Film\nnm,n,k\n' + rows() + 'End"\n',
    "quoted header": '"nm k n"\n' + rows(NM, K, N, separator="\t"),
    "a table from a fit": "# Drude model of the film, nm\n# unit: nm\n" + rows(),
}  # fmt: skip
