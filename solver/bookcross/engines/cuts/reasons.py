"""Cuts that are no figures, each with the reason why it holds. A reason lives as long as its cut."""

from __future__ import annotations

from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

from bookcross.engines.cuts.records import Cut
from bookcross.engines.cuts.refutation import Refutation
from bookcross.text.parts import Part
from bookcross_models.bounds import Proof
from bookcross_models.lemmas import Copy, Lemma

_PARTS: WeakKeyDictionary[Lemma, Part] = WeakKeyDictionary()


class Reasoned(bytes):
    """``reason`` is a refutation, a copy of a lemma, or the cut's entry in a certificate."""

    reason: Refutation | Copy | Proof

    @staticmethod
    def of(cut: Cut, reason: Refutation | Copy | Proof) -> Reasoned:
        reasoned = Reasoned(cut)
        reasoned.reason = reason
        return reasoned

    def __reduce__(self) -> tuple[Any, ...]:
        reason = self.reason
        if isinstance(reason, Copy):
            reason = Copy(without_proof(reason.lemma), reason.vertices)
        return Reasoned.of, (bytes(self), reason)


def without_proof(lemma: Lemma) -> Lemma:
    """The lemma as it goes to a worker. It only names its proof, which may be long."""
    return replace(lemma, bound=replace(lemma.bound, proof=reference_to(part_of(lemma).lent(), lemma)))


def part_of(lemma: Lemma) -> Part:
    """The lemma's proof as a part, so that all the parts of a tree can share it."""
    proof = lemma.bound.proof
    if lemma not in _PARTS:
        _PARTS[lemma] = proof["part"] if proof["rule"] == "part" else Part.of(proof)
    return _PARTS[lemma]


def reference_to(part: Part, lemma: Lemma) -> Proof:
    return {"rule": "part", "part": part, "bound": lemma.bound.value}
