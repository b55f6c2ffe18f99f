"""The page of the cavity driven by a beam and a helix."""

from dataclasses import fields, is_dataclass

from lumichain.app.core.page import Page
from lumichain.app.subjects.cavity import summary, view_ansatz, view_fields, view_modes, view_solved
from lumichain.app.subjects.cavity.presets import PRESETS
from lumichain.app.subjects.cavity.state import CavityState


def _library_call(state: CavityState) -> str:
    tube = state.tube()
    values = {field.name: getattr(tube, field.name) for field in fields(tube)}
    if tube.lossless:
        del values["quality"]
    arguments = "".join(
        f"    {name}={'cavity.' * is_dataclass(value)}{value!r},\n" for name, value in values.items()
    )
    hz = repr(state.frequency_hz)
    solved = f"solved = cavity.galerkin(tube, {hz}, {state.beam_model!r}, per_turn={state.per_turn})\n"
    return f"tube = cavity.Tube(\n{arguments})\nassumed = cavity.ansatz_gain(tube, {hz})\n{solved * tube.metal_ends}"


PAGE = Page(
    key="cavity",
    state=CavityState,
    summary=summary.summarise,
    summary_cost=summary.seconds,
    views=[
        view_modes.MODES,
        view_fields.AXIS,
        view_fields.MAP,
        view_ansatz.SPECTRUM,
        view_solved.GAIN,
        view_fields.FORMS,
        view_ansatz.POWER,
        view_ansatz.CONVERGENCE,
        view_ansatz.RESIDUAL,
        view_solved.CURRENTS,
        view_solved.DISPERSION,
    ],
    presets=PRESETS,
    library_call=_library_call,
)
