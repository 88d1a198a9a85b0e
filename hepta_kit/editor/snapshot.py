"""One state of all the user's work."""

import attrs

from hepta_kit.editor.board.wiring import Wiring
from hepta_kit.editor.plane.scene import Scene
from hepta_kit.editor.searching import Proposal
from hepta_kit.model.pattern import Pattern
from hepta_kit.tiling.interface import Tiling


@attrs.frozen
class Snapshot:
    """All that Undo brings back.

    Attributes:
        text: The rule set's text.
        base: The digest of the text, read from the disk, that this one was edited from. Saving
            asks before it replaces a file that has another base.
        scene: What is on the plane at step 0.
        set_aside: The drawings that other scenes have taken the place of, oldest first.
        step: The step that is showing.
        wiring: The circuit that is on the board.
        program: The register program, as it was typed.
        program_file: The file that the program was last read from or written to.
        proposal: The answer of a search that is on trial. It is no part of `text`.
    """

    text: str
    base: str
    scene: Scene = Scene()
    set_aside: tuple[Scene, ...] = ()
    step: int = 0
    wiring: Wiring | None = None
    program: str = ""
    program_file: str = ""
    proposal: Proposal | None = None

    @property
    def drawing(self) -> Scene | None:
        """The scene on the plane, if it is the user's own and no file holds it."""
        return self.scene if self.scene.is_drawing and not self.scene.is_blank else None

    @property
    def drawings(self) -> tuple[Scene, ...]:
        """Every unsaved drawing, oldest first."""
        return (*self.set_aside, self.drawing) if self.drawing else self.set_aside

    def opening(self, scene: Scene) -> "Snapshot":
        """Put another scene on the plane, and set aside any drawing that is there."""
        set_aside = tuple(drawing for drawing in self.drawings if drawing is not scene)
        return attrs.evolve(self, scene=scene, set_aside=set_aside, step=0)

    def on(self, tiling: Tiling) -> "Snapshot":
        """Give the plane a tiling, and set aside a drawing that is on another."""
        if self.scene.tiling is tiling:
            return self
        return self.opening(Scene(Pattern(tiling=tiling)))
