"""The stokes-lab figure as a notebook widget. The solver runs in the browser."""

import json
from pathlib import Path
from typing import Literal, Protocol, TypedDict, runtime_checkable

import anywidget
from traitlets import Bool, Dict, Enum, Float, List, TraitError, Unicode, Union, validate
from traitlets.utils.bunch import Bunch
from typing_extensions import Unpack

__all__ = ["StokesLab"]


class Options(TypedDict, total=False):
    """The attributes of the element, with underscores for hyphens."""

    preset: str
    scenario: dict[str, object] | str
    scheme: Literal["euler", "cn", "bdf2"]
    preserve: Literal["both", "energy", "volume", "none"]
    dt: float
    end_time: float
    surface_tension: float
    h: float
    mesh: Literal["unfitted", "fitted"]
    xfem: bool
    compare: bool | dict[str, object]
    controls: list[str] | str
    plots: list[str] | str
    layers: list[str] | str
    overlay: bool
    speed: float
    autoplay: bool
    text: Literal["normal", "large"]
    theme: Literal["light", "dark", "auto"]
    link_base: str
    lang: Literal["de"]
    labels: dict[str, str]


@runtime_checkable
class _Array(Protocol):
    def tolist(self) -> object: ...


def _as_list(value: object) -> object:
    if isinstance(value, _Array):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} is not a number, text, list, dict or array")


class StokesLab(anywidget.AnyWidget):
    """A live figure, such as `StokesLab(preset="shear", compare=True)`.

    Each option is also an attribute: assign to it, and the figure follows. `None` means the
    preset's or the element's default.
    """

    _esm = Path(__file__).with_name("widget.mjs")

    preset = Unicode(None, allow_none=True).tag(sync=True)
    scenario = Union([Dict(), Unicode()], default_value=None, allow_none=True).tag(sync=True)
    scheme = Enum(["euler", "cn", "bdf2"], None, allow_none=True).tag(sync=True)
    preserve = Enum(["both", "energy", "volume", "none"], None, allow_none=True).tag(sync=True)
    dt = Float(None, allow_none=True).tag(sync=True)
    end_time = Float(None, allow_none=True).tag(sync=True)
    surface_tension = Float(None, allow_none=True).tag(sync=True)
    h = Float(None, allow_none=True).tag(sync=True)
    mesh = Enum(["unfitted", "fitted"], None, allow_none=True).tag(sync=True)
    xfem = Bool(None, allow_none=True).tag(sync=True)
    compare = Union([Bool(), Dict()], default_value=None, allow_none=True).tag(sync=True)
    controls = Union([Unicode(), List()], default_value=None, allow_none=True).tag(sync=True)
    plots = Union([Unicode(), List()], default_value=None, allow_none=True).tag(sync=True)
    layers = Union([Unicode(), List()], default_value=None, allow_none=True).tag(sync=True)
    overlay = Bool(None, allow_none=True).tag(sync=True)
    speed = Float(None, allow_none=True).tag(sync=True)
    autoplay = Bool(None, allow_none=True).tag(sync=True)
    text = Enum(["normal", "large"], None, allow_none=True).tag(sync=True)
    theme = Enum(["light", "dark", "auto"], None, allow_none=True).tag(sync=True)
    link_base = Unicode(None, allow_none=True).tag(sync=True)
    lang = Enum(["de"], None, allow_none=True).tag(sync=True)
    labels = Dict(Unicode(), default_value=None, allow_none=True).tag(sync=True)

    history: List[dict[str, float | str | None]] = List().tag(sync=True)
    """A record for each step of each run, for `pandas.DataFrame`. Updated when the figure rests."""

    def __init__(self, **options: Unpack[Options]) -> None:
        # traitlets would only warn, and that warning is hidden by default.
        for name in options.keys() - Options.__annotations__.keys():
            known = ", ".join(Options.__annotations__)
            raise TypeError(
                f"StokesLab has no option {name!r}. The options are {known}. "
                "Any other key of a scenario goes in scenario={...}."
            )
        super().__init__(**options)

    @validate("scenario", "compare", "dt", "end_time", "surface_tension", "h", "speed")
    def _plain(self, proposal: Bunch) -> object:
        """Turns NumPy's arrays into lists, and refuses what could not reach the browser."""
        try:
            return json.loads(json.dumps(proposal.value, default=_as_list, allow_nan=False))
        except (TypeError, ValueError) as error:
            raise TraitError(f"{proposal.trait.name}: {error}") from None
