"""The layouts of a line, and what each allows. Nothing else lists them."""

from dataclasses import dataclass

from .objectives import AMOUNT_KINDS, DESIGN_MEASURES, FRONT_MEASURES, FUNCTION, LINE_OBJECTIVES


@dataclass(frozen=True)
class Layout:
    """A way to arrange the stations. An algorithm serves one only if it names it.

    Every rule holds on every layout. Measures are given by their `Measure.kind`.
    """

    name: str
    title: str
    objectives: tuple[str, ...]  # each may be asked for on its own
    fronts: tuple[tuple[str, ...], ...] = ()  # a front spans measures of one of these, in order
    default_objectives: tuple[str, ...] = ("cycle_time",)
    return_leg: bool = False  # the product passes each station twice
    parallel_machines: bool = False  # a station has several machines; an unused one is not built
    sides: bool = False  # a station has a left and a right workstation
    tie_breaks: tuple[tuple[str, str], ...] = ()  # an objective, and the measure for its ties

    @property
    def workers(self) -> int:
        """How many a station has, each with its own robot and tasks."""
        return 2 if self.sides else 1


_ON_ANY_LAYOUT = ("moves", *AMOUNT_KINDS, FUNCTION)
_SERIAL_OBJECTIVES = (*LINE_OBJECTIVES, "stations", "investment", "throughput", *_ON_ANY_LAYOUT)
_FRONTS = (
    (*FRONT_MEASURES, *_ON_ANY_LAYOUT),
    ("cycle_time", "energy", "cost", "investment", *_ON_ANY_LAYOUT),
)
_SIDED_OBJECTIVES = (
    *("cycle_time", "stations", "energy", "cost", "investment", "throughput"),
    *_ON_ANY_LAYOUT,
)
_PARALLEL_OBJECTIVES = (*DESIGN_MEASURES, "machines", *_ON_ANY_LAYOUT)

LAYOUTS = {
    layout.name: layout
    for layout in (
        Layout("straight", "straight line", _SERIAL_OBJECTIVES, _FRONTS),
        Layout("u", "U line", _SERIAL_OBJECTIVES, _FRONTS, return_leg=True),
        Layout(
            "parallel",
            "parallel line",
            _PARALLEL_OBJECTIVES,
            (_PARALLEL_OBJECTIVES,),
            default_objectives=DESIGN_MEASURES,
            parallel_machines=True,
        ),
        Layout(
            "two_sided",
            "two-sided line",
            _SIDED_OBJECTIVES,
            _FRONTS,
            sides=True,
            tie_breaks=(("stations", "workstations"),),
        ),
    )
}
