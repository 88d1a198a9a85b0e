"""stub"""


def draw_scheme(): ...
