"""A refusal in the words of the plan."""

from pvdesigner.base.errors import InputError

_SUBJECTS = {
    "plot.keep_outs": "Keep-outs",
    "plot.obstacles": "Obstacles",
    "plot.parts": "Outline",
    "plot.setback_m": "Setback",
}


def sentence(error: InputError) -> str:
    """Put the name of what is at fault in the place of its project key."""
    if error.key is None:
        return error.reason
    subject = _SUBJECTS.get(error.key.partition("[")[0], "Not changed")
    return f"{subject}: {error.reason}"
