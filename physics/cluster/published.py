"""Values from other calculations, each recomputed by the solvers. No paper prints these cases."""

import math
from collections.abc import Iterator

from lumichain.physics.cluster.drives import Emitter
from lumichain.physics.cluster.geometry import Cluster, Substrate
from lumichain.physics.cluster.layouts import bend
from lumichain.physics.cluster.solve import solve
from lumichain.physics.comparison import Row

GOLD, GLASS, WAVELENGTH_NM = -8.9 + 0.93j, 2.25, 603.7


def rows() -> list[Row]:
    """Every comparison of the real chains. "L" is three gold spheres of radius 76 nm, 160 nm apart round a corner."""
    return [*_in_vacuum(), *_lone_sphere(), *_on_a_substrate()]


def _row(quantity: str, reference: float, computed: float | None, tolerance: float) -> Row:
    return Row(quantity, reference, math.nan if computed is None else computed, tolerance, "reference")


def _in_vacuum() -> Iterator[Row]:
    corner = Cluster(bend(3, 160), 76, GOLD)
    coated = corner.replace(radius_nm=66, coatings=[(GLASS, 10)])
    multipoles = solve(corner, WAVELENGTH_NM, "multipole", lmax=3)
    for label, found, extinction, scattering in (
        ("L, dipoles", solve(corner, WAVELENGTH_NM, "all"), 171193.6250, 160528.1185),
        ("L, lmax 3", multipoles, 155076.4504, 139359.4059),
        (
            "L, glass coats, lmax 3",
            solve(coated, WAVELENGTH_NM, "multipole", lmax=3),
            160177.3796,
            142475.2516,
        ),
    ):
        yield _row(f"{label}: extinction (nm², treams)", extinction, found.extinction_nm2, 1e-3)
        yield _row(f"{label}: scattering (nm², treams)", scattering, found.scattering_nm2, 1e-3)
    gap = complex(multipoles.field_at((80, 0, 0))[0, 0])
    yield _row("L, lmax 3: Re E_x in the first gap (treams)", -4.3524829, gap.real, 1e-6)
    yield _row("L, lmax 3: Im E_x in the first gap (treams)", 9.5013725, gap.imag, 1e-6)

    lit = solve(corner, WAVELENGTH_NM, "multipole", Emitter((-116, 0, 0), (1, 0, 0)), lmax=3)
    yield _row("L, emitter, lmax 3: Purcell factor (treams)", 2.80137060, lit.purcell, 1e-7)
    yield _row("L, emitter, lmax 3: radiative rate (treams)", 2.35638482, lit.radiative_rate, 1e-7)
    yield _row(
        "L, emitter, lmax 3: light delivered (treams)", 4.751308, float(lit.delivered((160, 276, 0))[0]), 1e-5
    )


def _lone_sphere() -> Iterator[Row]:
    for name, moment, purcell, radiative in (
        ("radial", (1, 0, 0), 29.4279138, 17.5575218),
        ("tangential", (0, 1, 0), 4.98690191, 0.311364576),
    ):
        lit = solve(
            Cluster((0, 0, 0), 76, GOLD), WAVELENGTH_NM, "multipole", Emitter((86, 0, 0), moment), lmax=7
        )
        label, total = f"Lone sphere, {name} emitter 10 nm off", (lit.purcell or 0) + (lit.purcell_tail or 0)
        yield _row(f"{label}: Purcell factor (series)", purcell, total, 1e-6)
        yield _row(f"{label}: radiative rate (series)", radiative, lit.radiative_rate, 1e-6)


def _on_a_substrate() -> Iterator[Row]:
    corner = Cluster(bend(3, 160, height_nm=76), 76, GOLD, substrate=Substrate(GLASS))
    for label, found, extinction, scattering in (
        ("L on glass, dipoles", solve(corner, WAVELENGTH_NM, "all"), 198919.8185, 185901.5844),
        ("L on glass, lmax 1", solve(corner, WAVELENGTH_NM, "multipole", lmax=1), 202595.7208, 187256.4933),
    ):
        yield _row(f"{label}: extinction (nm², quadrature)", extinction, found.extinction_nm2, 1e-3)
        yield _row(f"{label}: scattering (nm², quadrature)", scattering, found.scattering_nm2, 1e-3)
    found = solve(corner, WAVELENGTH_NM, "multipole", lmax=3)
    yield _row("L on glass, lmax 3: extinction (nm², smuthi)", 177504.0, found.extinction_nm2, 0.1)

    beside = solve(corner, WAVELENGTH_NM, "multipole", Emitter((-116, 0, 76), (1, 0, 0)), lmax=1)
    bare = solve(Cluster([], 1, GOLD, substrate=Substrate(GOLD)), WAVELENGTH_NM, "all", Emitter((0, 0, 20)))
    for label, lit, purcell, radiative in (
        ("L on glass, emitter, lmax 1", beside, 3.39009026, 3.09535767),
        ("Upright emitter 20 nm over gold", bare, 5.53447215, 0.741237361),
    ):
        yield _row(f"{label}: Purcell factor (quadrature)", purcell, lit.purcell, 1e-7)
        yield _row(f"{label}: radiative rate (quadrature)", radiative, lit.radiative_rate, 1e-7)
