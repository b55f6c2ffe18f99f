"""Notes that say which results of a cluster should not be trusted, gravest first."""

from lumichain.physics.cluster.drives import Emitter, clearance_nm
from lumichain.physics.cluster.systems.system import Response
from lumichain.physics.cluster.verdicts.ladder import TOLERANCE, allowed_error
from lumichain.physics.cluster.verdicts.outputs import Errors
from lumichain.physics.cluster.verdicts.rates import metal_gap_nm

NONLOCAL_NM = 1.0
"""Nearer than this to a metal, its electrons do not answer as a local permittivity says."""
UNJUDGED = "The error of this result was not estimated."

_NAMES = {
    "extinction": "the extinction",
    "absorption": "the absorption",
    "scattering": "the scattering",
    "purcell": "the Purcell factor",
    "radiative_rate": "the radiative rate",
    "absorbed_rate": "the absorbed rate",
    "currents": "the strongest currents",
    "weak_currents": "the weak currents",
    "field": "|E|² at the watched points",
}


def error_notes(errors: Errors, level: int, contact: bool) -> tuple[str, ...]:
    """Which outputs are doubtful, and by about how much."""
    if contact and level:
        return (
            f"Multipoles do not converge where metals touch: the result at lmax {level} changes with the order. "
            "A gap of a few nanometres lets it settle.",
        )
    doubtful = {name: error for name, error in errors.items() if not error <= allowed_error(name, level)}
    if contact and not doubtful:
        return ("Point dipoles cannot describe metals that touch, where charge gathers at the contact.",)
    if not doubtful:
        return ()
    if "currents" in doubtful and "weak_currents" in doubtful and doubtful["currents"] >= 0.5:
        del doubtful["weak_currents"]
    by_amount: dict[str, list[str]] = {}
    for name in sorted(doubtful, key=doubtful.__getitem__, reverse=True):
        by_amount.setdefault(amount(doubtful[name]), []).append(_NAMES[name])
    listed = "; ".join(f"{_joined(names)} by {size}" for size, names in by_amount.items())
    if level:
        return (f"Multipoles have not converged at lmax {level}: higher orders may change {listed}.",)
    return (f"Electric dipoles are not enough here: other multipoles may change {listed}.",)


def amount(error: float) -> str:
    """An error in words, no more exactly than it is known."""
    return f"about {float(f'{100 * error:.1g}'):g} %" if error < 0.45 else "half or more"


def balance_notes(balance: float) -> tuple[str, ...]:
    """A note if absorption and scattering do not add up to what the drive gives."""
    if abs(balance - 1) <= TOLERANCE:
        return ()
    return (
        f"Rounding has spoilt the powers: what is absorbed and sent out is {balance:.3g} times what is taken.",
    )


def tail_notes(
    tail: float, purcell: float, absorbed: float, included: bool, complete: bool
) -> tuple[str, ...]:
    """A note if the orders that are left out matter to the Purcell factor."""
    if not complete:
        return (
            "The emitter is too near a sphere for its quenching to be summed: the Purcell factor is too low.",
        )
    for name, rate in (("Purcell factor", purcell), ("absorbed rate", absorbed)):
        if not included and rate and abs(tail) > TOLERANCE * abs(rate):
            return (
                f"The {name} leaves out higher multipoles near the emitter, which would take it from {rate:.3g} to "
                f"about {rate + tail:.3g}. The multipole model adds them at the automatic order.",
            )
    return ()


def nonlocal_notes(response: Response) -> tuple[str, ...]:
    """A note if metal is so near to metal, or to the emitter, that a permittivity does not describe it."""
    scene, drive = response.scene, response.drive
    nearest = metal_gap_nm(scene) or NONLOCAL_NM
    if isinstance(drive, Emitter):
        nearest = clearance_nm(scene.cluster, drive)[scene.scatterers.metallic].min(initial=nearest)
        if scene.medium.ground is not None and scene.medium.ground.real < 0:
            nearest = min(nearest, drive.position_nm[2])
    if nearest >= 0.999 * NONLOCAL_NM:
        return ()
    return (
        f"A gap to a metal is only {nearest:.2g} nm. Below {NONLOCAL_NM:g} nm, tunnelling and the electrons' nonlocal "
        "response matter, and no model here has them.",
    )


def _joined(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
