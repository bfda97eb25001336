import planc
from planc.files.source import Source
from planc.loading import load_source

from ..project import ROOT

WORKSHOP = ROOT / "examples" / "machines" / "workshop.rddl"


def text_of(fluents="", cpfs="", reward="0", more="", settings="horizon = 1;"):
    """The fluents are on line 2, their definitions on line 3, the reward on line 4, and more on line 5."""
    return f"""domain d {{ types {{ thing : object; size : {{@s, @m, @l}}; }};
        pvariables {{ W(thing) : {{non-fluent, real, default = 2}}; {fluents} }};
        cpfs {{ {cpfs} }};
        reward = {reward};
        {more} }}
    instance i {{
        domain = d; objects {{ thing : {{a, b, c}}; }}; non-fluents {{ W(b) = 5; }}; {settings} }}"""


def read(text):
    return load_source(Source("own.rddl", text))


def value_of(**parts):
    return planc.solve(read(text_of(**parts))).value
