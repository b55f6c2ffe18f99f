"""The chain's strip of key figures."""

from __future__ import annotations

import math

from lumichain.app.core.page import Figure, Summary
from lumichain.app.subjects.chain import drawing, solving
from lumichain.app.subjects.chain.state import MODEL_NAMES, ChainState
from lumichain.physics import chain
from lumichain.physics.chain import BALANCE_TOLERANCE

_BALANCE_TIP = (
    "Energy balance: absorption plus scattering, over extinction. It is 1 in a model that conserves energy."
)


def _models(state: ChainState) -> list[str]:
    return list(dict.fromkeys([*solving.DIPOLE_MODELS, *state.models]))


def seconds(state: ChainState) -> float:
    return solving.seconds(state, _models(state))


def summarise(state: ChainState) -> Summary:
    wave = chain.dispersion(state.structure(), state.wavelength_nm, state.direction())
    solutions = {model: solving.solved(state, model) for model in _models(state)}
    figures = [
        Figure("Wavelength", f"{state.wavelength_nm:.6g} nm", "The vacuum wavelength."),
        Figure(
            "a₁₂ = a′ + i a″",
            _complex(complex(wave.coupling)),
            "The field of a sphere at its neighbour. The resonance is where a″ = 0.",
        ),
        Figure(
            "ϑ = ϑ′ + i ϑ″",
            _complex(complex(float(wave.phase), float(wave.decay))),
            "Phase and decay per sphere, in the nearest-neighbour model.",
        ),
        Figure(
            "Decay length, nearest",
            _decay(wave),
            "The distance over which the nearest-neighbour wave falls by e.",
        ),
    ]
    for model, solution in solutions.items():
        balance = solution.energy_balance
        value = f"{balance:,.0f}" if 1000 <= abs(balance) < 1e7 else f"{balance:#.4g}"
        tip = f"{MODEL_NAMES[model].capitalize()}. {_BALANCE_TIP}"
        figures.append(
            Figure(f"Energy: {model}", value, tip, alert=not abs(balance - 1) <= BALANCE_TOLERANCE)
        )
        if isinstance(solution, chain.MultipoleSolution):
            # Multipoles conserve energy at any order, so their place goes to what can be wrong.
            verdict = "settled" if solution.converged else "unsettled"
            tip = f"The highest order, and whether the result has converged. Energy balance: {value}."
            figures[-1] = Figure(
                "Multipoles", f"lmax {solution.lmax}, {verdict}", tip, not solution.converged
            )

    notes = [note for solution in solutions.values() for note in solution.notes]
    notes.sort(key=lambda note: "energy" not in note)
    if state.stay_on_resonance and state.resonance_nm() is None:
        notes.insert(0, "This chain has no resonance with kr < 1 within the material's data to stay on.")
    return Summary(figures, drawing.draw(state, solutions[state.models[-1]]), list(dict.fromkeys(notes)))


def _complex(value: complex) -> str:
    """A part that is only rounding error reads as 0."""
    floor = 1e-12 * min(abs(value), 1)
    real, imaginary = (part if abs(part) > floor else 0 for part in (value.real, value.imag))
    return f"{real:.4g} {'−' if imaginary < 0 else '+'} {abs(imaginary):.3g} i".replace("-", "−")


def _decay(wave: chain.Dispersion) -> str:
    spheres = float(wave.decay_spheres)
    if not math.isfinite(spheres) or spheres > 1e12:
        return "no decay"
    return f"{float(wave.decay_length_nm) / 1000:.3g} µm ({spheres:.3g} spheres)"
