"""The eccentric nanoshell's page."""

from lumichain.app.core.page import Page
from lumichain.app.core.snippet import source
from lumichain.app.subjects.nanoshell import summary
from lumichain.app.subjects.nanoshell.presets import PRESETS
from lumichain.app.subjects.nanoshell.state import NanoshellState
from lumichain.app.subjects.nanoshell.views import (
    convergence,
    fields,
    patterns,
    permittivity,
    sensing,
    spectra,
)


def _library_call(state: NanoshellState) -> str:
    wire, model = state.wire(), state.main_model()
    return f"""
wire = nanoshell.Wire(
    core_radius_nm={wire.core_radius_nm!r}, outer_radius_nm={wire.outer_radius_nm!r}, offset_nm={wire.offset_nm!r},
    shell={source(wire.shell)},
    core={source(wire.core)},
    host_index={wire.host_index!r},
)
result = nanoshell.solve(
    wire, wavelength_nm={state.wavelength_nm!r}, angle_deg={state.angle_deg!r}, model={model!r}, order={state.order_of(model)!r}
)
"""


PAGE = Page(
    key="nanoshell",
    state=NanoshellState,
    summary=summary.summarise,
    summary_cost=summary.seconds,
    views=[
        spectra.SPECTRA,
        patterns.PATTERN,
        fields.SURFACE,
        fields.NEAR,
        spectra.OFFSETS,
        sensing.VIEW,
        patterns.DIRECTIONS,
        permittivity.VIEW,
        convergence.VIEW,
    ],
    presets=PRESETS,
    library_call=_library_call,
    about="Light crosses a glass wire in a thin metal shell, and the shell's electrons swing in resonance at certain "
    "colours. Moving the core off centre adds more resonances and gathers the field where the shell is thinnest.",
    source="Anyutin et al., Radiotekhnika i Elektronika, vol. 61, no. 8",
)
