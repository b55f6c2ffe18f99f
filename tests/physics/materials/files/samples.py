"""One made-up material, written out in the layouts that users' files have."""

import io

import numpy as np
import openpyxl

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
UM, EV = AXES["µm"], AXES["eV"]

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
}  # fmt: skip
