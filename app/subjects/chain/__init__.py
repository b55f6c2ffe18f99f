"""The nanosphere chain's page."""

from lumichain.app.core.page import Action, Outcome, Page, Report
from lumichain.app.core.snippet import source
from lumichain.app.subjects.chain import (
    summary,
    view_bands,
    view_comparator,
    view_currents,
    view_design,
    view_dimer,
    view_dispersion,
    view_far,
    view_far_end,
    view_fields,
    view_length,
    view_map,
    view_multipoles,
    view_quantiser,
    view_rayleigh,
    view_sphere,
    view_theta,
    view_transparency,
)
from lumichain.app.subjects.chain.presets import PRESETS
from lumichain.app.subjects.chain.state import FOLDS, ChainState
from lumichain.physics import chain


def _go_to_resonance(state: ChainState, report: Report) -> Outcome:
    return Outcome({"wavelength_nm": chain.resonance(state.structure(), state.direction()).wavelength_nm})


def _library_call(state: ChainState) -> str:
    return f"""
spheres = chain.Chain(
    {source(state.material)}, radius_nm={state.radius_nm!r}, count={state.count!r},
    gap_nm={state.gap_nm!r}, host_index={state.host_index!r}, coupling={state.coupling!r},
)
result = chain.solve(
    spheres, wavelength_nm={state.wavelength_nm!r}, model={state.models[-1]!r},
    drive=chain.{state.light()!r}, polarization={state.polarization!r}, lmax={"auto" if state.automatic_lmax else state.lmax!r},
)
"""


PAGE = Page(
    key="chain",
    state=ChainState,
    summary=summary.summarise,
    summary_cost=summary.seconds,
    views=[
        view_dispersion.VIEW,
        view_currents.VIEW,
        view_far.VIEW,
        view_comparator.VIEW,
        view_sphere.VIEW,
        view_rayleigh.VIEW,
        view_dimer.VIEW,
        view_theta.VIEW,
        view_map.VIEW,
        view_length.VIEW,
        view_transparency.VIEW,
        view_quantiser.VIEW,
        view_far_end.VIEW,
        view_multipoles.VIEW,
        view_bands.VIEW,
        view_fields.NEAR_VIEW,
        view_fields.FAR_VIEW,
        view_design.VIEW,
    ],
    presets=PRESETS,
    library_call=_library_call,
    first_folds=FOLDS,
    actions=[
        Action(
            "resonance",
            "Go to resonance",
            "Jump to the frequency at which a″ = 0. It is far narrower than a step of the slider.",
            _go_to_resonance,
        ),
        view_theta.ACTION,
        view_map.ACTION,
        view_design.SEARCH,
    ],
)
