"""Pictures of an answer: its input and its best graph, side by side."""

from catalogue.render.drawing import svg, tikz
from catalogue.render.drawing.scene import Scene
from catalogue.solvers.answers.answer import Answer

FORMATS = {"svg": svg.side_by_side, "tikz": tikz.side_by_side}


def picture(answer: Answer, kind: str) -> str:
    return FORMATS[kind](Scene(answer).before_and_after())
