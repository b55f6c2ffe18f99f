"""The button that takes this chain to the page of real chains."""

from __future__ import annotations

from lumichain.app.core.page import Action, Outcome, Report
from lumichain.app.subjects.chain.state import ChainState

# The limits of that page. Subjects do not import one another, so a test holds these to it.
_MAX_COUNT, _MAX_LMAX, _WAVELENGTHS_NM = 1000, 10, (1.0, 1e7)
_MAX_SIZE = 2000
"""The largest N lmax² that is opened with multipoles, which are far slower off a straight line."""
_SHARED = ("material", "radius_nm", "gap_nm", "host_index", "wavelength_nm", "unit", "polarization")


def _carry_over(state: ChainState, report: Report) -> Outcome:
    count, lmax = min(state.count, _MAX_COUNT), min(state.lmax, _MAX_LMAX)
    changes: dict[str, object] = {name: getattr(state, name) for name in _SHARED}
    changes |= {"layout": "row", "count": count, "ratio": state.ratio, "phase_deg": state.phase_deg}
    if _WAVELENGTHS_NM[0] <= state.shortest_nm < state.longest_nm <= _WAVELENGTHS_NM[1]:
        changes |= {"shortest_nm": state.shortest_nm, "longest_nm": state.longest_nm}
    said = ["This is your chain. Choose another layout to bend it, or click a sphere to take it out."]
    if count < state.count:
        said.append(f"It is cut to {count:,} spheres, the most that this page takes.")

    if "multipole" in state.models and count * (4 if state.automatic_lmax else lmax) ** 2 <= _MAX_SIZE:
        changes |= {"model": "multipole", "automatic_lmax": state.automatic_lmax, "lmax": lmax}
        if not state.automatic_lmax and lmax < state.lmax:
            said.append(f"The multipole order is lowered to {lmax}.")
    elif "multipole" in state.models:
        said.append("It opens with electric dipoles, since multipoles are slow for so many spheres.")

    if state.drive == "plane":
        field = "s" if state.polarization == "transverse" else "p"
        changes |= {"drive": "above", "angle_deg": 90 - state.angle_deg, "wave_field": field}
    elif state.drive == "spot":
        said.append("There is no spot here, so a beam lights the first sphere.")
    else:
        changes["drive"] = state.drive
    if state.coupling == "rayleigh":
        said.append("Mie's coefficients replace the Rayleigh limit.")
    return Outcome(changes, " ".join(said), page="cluster")


ACTION = Action(
    "real-chain",
    "Make it a real chain",
    "Open these spheres on the page “Real chains”, to bend the row, add flaws or lay it on a substrate.",
    _carry_over,
)
