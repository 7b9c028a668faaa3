"""Say in words how a run of Newton's method is going."""

from ..stats.basics.errors import DataError, counted
from ..stats.fit.newton import NewtonResult
from .controls import Stepper

MOST_STEPS = 12
HOPELESS = 1000  # times the log-likelihood at the start


def narrate(newton: NewtonResult, position: str, stepper: Stepper) -> str:
    """A headline for the last step of `newton`, or a DataError that says what went wrong."""
    step, value = len(newton.iterates) - 1, newton.values[-1]
    stepper.taken = step
    report = f"Step {step}: {position}, log-likelihood {value:.6g}"
    if newton.converged:
        return f"{report}\nThe ground is level, so this is the maximum."
    gain = value - newton.values[-2] if step else 0.0
    moving = newton.status == "out of steps"
    if moving and gain < -1e-9:
        raise DataError(
            f"{report}\nOvershoot: the ground was nearly straight, so the step was far too long."
        )
    if not moving or value < HOPELESS * newton.values[0]:
        raise DataError(
            f"{report}\nLost: the probabilities round to 0 or 1, "
            "so there is no curvature to steer by."
        )
    if step == 0:
        return f"{report}\nPress Step."
    halved = (
        f", after the step was halved {counted(newton.halvings[-1], 'time')}"
        if newton.halvings[-1]
        else ""
    )
    return f"{report}\nUp by {max(gain, 0):.3g}{halved}."
