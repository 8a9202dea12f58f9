"""Pictures of an answer, of one graph, and of a small orbit.

Start with `pictures.py`. `layout.py` chooses places for the vertices among those that `shapes.py`,
`rings.py` and `stress.py` offer, and `routing.py` keeps edges off other vertices. `scene.py` and
`orbit.py` decide what is shown, and `svg.py` and `tikz.py` write that out. `chips.py` draws a
circuit on a chip, on the places from `lattices.py`, as a `figure.py`.
"""
