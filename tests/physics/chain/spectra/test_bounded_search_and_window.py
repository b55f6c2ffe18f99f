"""The bounded search for the resonance, the window round it, and the band as the thesis defines it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lumichain.physics import chain, materials
from lumichain.physics.chain import Chain
from lumichain.physics.errors import InputError

COMB = materials.drude(9, 0, oscillators=[(0.5, 0.1 + 0.04 * n, 0) for n in range(100)])


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.sampled_from(["Au", "Ag", "Si", "Al", 12.0, -2.0 + 0.1j]),
    st.floats(3, 25),
    st.floats(1, 10_000),
    st.sampled_from(chain.POLARIZATIONS),
)
def test_the_bounded_search_finds_the_best_of_all_roots(material, radius, gap, polarization):
    spheres = Chain(material, radius, gap_nm=gap)
    if roots := chain.resonances(spheres, polarization, max_size=1):
        best = min(roots, key=lambda root: abs(root.coupling + 0.5))
        assert chain.resonance(spheres, polarization).wavelength_nm == pytest.approx(
            best.wavelength_nm, rel=1e-12
        )


@pytest.mark.parametrize("material", ["Au", 1e6, 1e3, COMB])
@pytest.mark.parametrize(("radius", "gap"), [(0.5, 9000), (1, 300), (76, 0), (0.5, 1e9)])
def test_the_work_of_the_search_is_bounded(material, radius, gap, monkeypatch):
    sizes, permittivity = [], Chain.relative_permittivity

    def counted(self, wavelength_nm):
        sizes.append(np.size(wavelength_nm))
        return permittivity(self, wavelength_nm)

    monkeypatch.setattr(Chain, "relative_permittivity", counted)
    spheres = Chain(material, radius, gap_nm=gap, host_index=1.0001)
    root = chain.resonance(spheres)
    assert 0 < len(sizes) < 40 and sum(sizes) < 8000
    assert chain.coupling(spheres, root.wavelength_nm) == pytest.approx(root.coupling, rel=1e-5)


@pytest.mark.parametrize("radius", [60, 67.5, 69, 76, 83, 85, 86.5])
def test_the_window_matches_a_fine_scan(radius):
    spheres = Chain("Au", radius)
    window = chain.resonance_window(spheres, radius)
    grid = window.resonance_nm[0] + np.linspace(-2, 2, 4001)
    a12 = chain.coupling(spheres, grid)
    inside = grid[(np.abs(a12.real + 0.5) <= 0.0025) & (np.abs(a12.imag) <= 0.001)]
    expected = inside[[0, -1]] if inside.size else [np.nan, np.nan]
    np.testing.assert_allclose([window.shortest_nm[0], window.longest_nm[0]], expected, atol=0.0011, rtol=0)


@pytest.mark.parametrize("count", [10, 100, 200_000])
def test_the_band_of_the_thesis_ends_where_the_ratio_of_the_end_currents_is_a_tenth(count):
    spheres = Chain("Au", 76, count)
    band = chain.transparency_bands(spheres, measure="transfer")
    for edge in (band.shortest_nm[0], band.longest_nm[0]):
        currents = chain.solve(spheres, edge, "nearest").currents
        assert abs(currents[-1] / currents[0]) == pytest.approx(0.1, rel=1e-5)


def test_bad_requests_are_refused():
    with pytest.raises(InputError, match="measure"):
        chain.transparency_bands(Chain("Au", 76), measure="ratio")
    with pytest.raises(InputError, match="imaginary_limit"):
        chain.resonance_window(Chain("Au", 76), imaginary_limit=0)
