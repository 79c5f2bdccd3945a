"""The stokes-lab figure as a notebook widget. Its solver runs in the browser."""

from copy import deepcopy
from importlib.resources import files
from typing import Literal, TypedDict, get_args

import anywidget
import ipywidgets
from IPython.core.getipython import get_ipython
from traitlets import (
    Bool,
    Dict,
    Enum,
    Float,
    HasTraits,
    Instance,
    List,
    TraitError,
    Unicode,
    Union,
    validate,
)
from traitlets.utils.bunch import Bunch
from typing_extensions import Unpack

from ._errors import StokesError, invalid_argument
from ._scenario import from_numpy, plain
from ._simulation import Simulation

_Method = Literal["bgn", "explicit", "dziuk", "weighted-normals", "rescaled"]


class Options(TypedDict, total=False):
    """The attributes of the element, with underscores for hyphens."""

    preset: str
    scenario: dict[str, object] | str
    method: _Method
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
    bare: bool
    follow: bool
    theme: Literal["light", "dark", "auto"]
    link_base: str
    lang: Literal["de"]
    labels: dict[str, str]


class _Arguments(Options, total=False):
    """With those that every ipywidget takes."""

    layout: ipywidgets.Layout | dict[str, object]
    tabbable: bool
    tooltip: str


# These would make a recorded run another one, or pass it on without its steps.
_OF_THE_SCENARIO = ["preset", "scenario", "method", "scheme", "preserve", "dt", "end_time"]
_OF_THE_SCENARIO += ["surface_tension", "h", "mesh", "xfem"]
_PLAYBACK = ["play", "timeline", "view"]


class _Copied(Union):
    """Hands out copies. Otherwise `+=` would change the stored value, and then seem no change."""

    def get(self, obj: HasTraits, cls: type | None = None) -> object:
        return deepcopy(super().get(obj, cls))


def _read(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _recording_of(run: Simulation) -> dict[str, object]:
    if not isinstance(run, Simulation):
        raise TypeError(f"StokesLab takes a Simulation and keywords, not a {type(run).__name__}.")
    if (recording := run._recorded()) is None:
        raise invalid_argument(
            "A figure plays a run from its start, with no update() or restore()."
        )
    if not recording.moves:
        raise invalid_argument("This simulation has taken no step. Run it first.")
    return recording.message()


class _Script(anywidget.AnyWidget):
    """Never shown. It holds the figure's script, so that a notebook stores that only once."""

    _esm = "export default {};"
    source = Unicode().tag(sync=True)
    _shared: "_Script | None" = None

    @classmethod
    def shared(cls) -> "_Script":
        # Widget.close_all() leaves it with no comm.
        if cls._shared is None or cls._shared.comm is None:
            cls._shared = cls(source=_read("widget.mjs"))
        return cls._shared


class StokesLab(anywidget.AnyWidget):
    """A live figure, such as `StokesLab(preset="shear", compare=True)`.

    Each option is also an attribute: assign to it, and the figure follows. `None` means the
    preset's or the element's default.

    `StokesLab(sim)` plays the steps that a `Simulation` has taken so far, beside the built-in
    scheme of its scenario. `compare` says how that side should differ, or is `False` to omit it.
    """

    _script = Instance(_Script, allow_none=True).tag(sync=True, **ipywidgets.widget_serialization)

    _recording = Dict(default_value=None, allow_none=True).tag(sync=True)

    preset = Unicode(None, allow_none=True).tag(sync=True)
    scenario = _Copied([Dict(), Unicode()], default_value=None, allow_none=True).tag(sync=True)
    # In quotes, since traitlets before 5.13 cannot be subscripted.
    method: "Enum[str | None]" = Enum(get_args(_Method), None, allow_none=True).tag(sync=True)
    scheme = Enum(["euler", "cn", "bdf2"], None, allow_none=True).tag(sync=True)
    preserve = Enum(["both", "energy", "volume", "none"], None, allow_none=True).tag(sync=True)
    dt = Float(None, allow_none=True).tag(sync=True)
    end_time = Float(None, allow_none=True).tag(sync=True)
    surface_tension = Float(None, allow_none=True).tag(sync=True)
    h = Float(None, allow_none=True).tag(sync=True)
    mesh = Enum(["unfitted", "fitted"], None, allow_none=True).tag(sync=True)
    xfem = Bool(None, allow_none=True).tag(sync=True)
    compare = _Copied([Bool(), Dict()], default_value=None, allow_none=True).tag(sync=True)
    controls = _Copied([Unicode(), List()], default_value=None, allow_none=True).tag(sync=True)
    plots = _Copied([Unicode(), List()], default_value=None, allow_none=True).tag(sync=True)
    layers = _Copied([Unicode(), List()], default_value=None, allow_none=True).tag(sync=True)
    overlay = Bool(None, allow_none=True).tag(sync=True)
    speed = Float(None, allow_none=True).tag(sync=True)
    autoplay = Bool(None, allow_none=True).tag(sync=True)
    text = Enum(["normal", "large"], None, allow_none=True).tag(sync=True)
    bare = Bool(None, allow_none=True).tag(sync=True)
    follow = Bool(None, allow_none=True).tag(sync=True)
    theme = Enum(["light", "dark", "auto"], None, allow_none=True).tag(sync=True)
    link_base = Unicode(None, allow_none=True).tag(sync=True)
    lang = Enum(["de"], None, allow_none=True).tag(sync=True)
    labels = _Copied([Dict(Unicode())], default_value=None, allow_none=True).tag(sync=True)

    history: "List[dict[str, float | str | None]]" = List().tag(sync=True)
    """A record for each step of each run, for `pandas.DataFrame`. Updated when the figure rests."""

    def __init__(self, run: Simulation | None = None, /, **options: Unpack[_Arguments]) -> None:
        # traitlets would only warn, and that warning is hidden by default.
        for name in options.keys() - {*_Arguments.__annotations__, "comm", "model_id"}:
            known = ", ".join(Options.__annotations__)
            raise TypeError(
                f"StokesLab has no option {name!r}. The options are {known}. "
                "Any other key of a scenario goes in scenario={...}."
            )
        if run is not None:
            self._recording = _recording_of(run)
            options.setdefault("compare", {})
            options.setdefault("controls", _PLAYBACK)
        # Only Jupyter's kernels store widgets in the notebook, and let one widget read another.
        script = _Script.shared() if hasattr(get_ipython(), "kernel") else None
        self._esm = _read("loader.mjs" if script else "widget.mjs")
        super().__init__(_script=script, **options)

    def __setattr__(self, name: str, value: object) -> None:
        try:
            given = from_numpy(value, name) if name in Options.__annotations__ else value
        except StokesError as error:
            raise TraitError(error.message) from None
        super().__setattr__(name, given)

    @validate(*_OF_THE_SCENARIO, "compare", "speed")
    def _plain(self, proposal: Bunch) -> object:
        """Turns NumPy's arrays into lists, and refuses what could not reach the browser."""
        name, value = proposal.trait.name, proposal.value
        if self._recording and name in _OF_THE_SCENARIO and value is not None:
            advice = "Change the Simulation, or the other side with compare={...}."
            raise TraitError(f"A run from Python brings its own `{name}`. {advice}")
        try:
            return plain(value, name)
        except StokesError as error:
            raise TraitError(error.message) from None

    @validate("controls")
    def _only_playback(self, proposal: Bunch) -> object:
        value = proposal.value
        words = value.replace(",", " ").split() if isinstance(value, str) else value
        if self._recording and (words is None or not set(words) <= {*_PLAYBACK, "none"}):
            raise TraitError(f"A run from Python can have only the controls {_PLAYBACK}.")
        return value
