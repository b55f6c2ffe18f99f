"""The page of the crystal-like stacks."""

from lumichain.app.core.page import Page
from lumichain.app.core.snippet import source
from lumichain.app.subjects.lattice import solving, summary
from lumichain.app.subjects.lattice.presets import PRESETS
from lumichain.app.subjects.lattice.state import LatticeState
from lumichain.app.subjects.lattice.views import bands, ripple, stack
from lumichain.physics import materials


def _library_call(state: LatticeState) -> str:
    def written(value: object) -> str:
        # To `Photonic` a bare number is an index, so a constant permittivity must stay a material.
        text = source(value)
        bare = isinstance(value, materials.Material) and not text.startswith("materials.")
        return f"materials.as_material({text})" if bare else text

    cell, (outside, half_ends) = state.cell(), solving.ends(state)
    arguments = "".join(f"    {name}={written(value)},\n" for name, value in vars(cell).items())
    return f"""
cell = lattice.{type(cell).__name__}(
{arguments})
{cell.VARIABLE} = {state.present * state.variable.scale!r}
bands = lattice.bands(cell, {cell.VARIABLE})
stack = lattice.spectrum(cell, {cell.VARIABLE}, layers={state.layers}, outside={outside!r}, half_ends={half_ends})
"""


PAGE = Page(
    key="lattice",
    state=LatticeState,
    summary=summary.summarise,
    summary_cost=summary.seconds,
    views=[bands.BANDS, bands.ERROR, stack.VIEW, ripple.VIEW],
    presets=PRESETS,
    library_call=_library_call,
    actions=ripple.ACTIONS,
)
