"""The record of a claim."""

from dataclasses import dataclass

from pdca.checks import choice

#: For each kind of claim: the verdict if our check agrees with it, and if not.
VERDICTS = {
    "exact": ("matches", "differs"),
    "words": ("qualitative", "differs"),
    "print": ("matches", "erratum"),
    "ours": ("holds", "fails"),
}


@dataclass(frozen=True)
class Claim:
    """A statement, and how it fared.

    Attributes:
        id: A name that is unique in the book.
        where: Its place in the paper.
        claim: The statement, in our words.
        published: The paper's value.
        measured: Ours, with its uncertainty.
        tolerance: What counts as agreement.
        agrees: The result of that test.
        kind: ``"exact"`` for a number or a theorem, ``"words"`` for a description that we had to
            turn into a test, ``"print"`` for a printed formula or sentence that the paper's own
            argument fixes, and ``"ours"`` for a finding of this book.
    """

    id: str
    where: str
    claim: str
    published: str
    measured: str
    tolerance: str
    agrees: bool
    kind: str = "exact"

    @property
    def verdict(self) -> str:
        return VERDICTS[choice(self.kind, "kind", VERDICTS)][not self.agrees]
