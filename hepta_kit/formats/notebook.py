"""Makes the library's objects show as pictures and tables in a notebook.

Every `import hepta_kit` runs this module, so it loads nothing until there is something to show.
"""

from hepta_kit.displayable import renderers


def to_svg(subject: object) -> str | None:
    """Return the SVG of an object, or None to make the notebook fall back on text."""
    from hepta_kit.drawing.preview import preview
    from hepta_kit.drawing.shapes import Animation
    from hepta_kit.errors import HeptaError
    from hepta_kit.formats.exporting import export
    from hepta_kit.model.rule_set import RuleSet
    from hepta_kit.model.rules.states import States

    # Every export takes a rule set, but a picture that is already drawn makes no use of it.
    no_rules = RuleSet(States.of("0"))
    try:
        picture = preview(subject)
        format = "animated-svg" if isinstance(picture, Animation) else "svg"
        return str(export(format, no_rules, picture))
    except HeptaError:
        # For example, a circuit whose cells are too many to list.
        return None


def to_html(subject: object) -> str:
    """Return a rule table or a trace as an HTML table."""
    from hepta_kit.formats.notebook_tables import table_of

    return table_of(subject)


renderers.update(svg=to_svg, html=to_html)
