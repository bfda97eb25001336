"""Writes out each `forall` through which a derived predicate depends on itself.

PDDL allows that. But Fast Downward reads (forall ...) as (not (exists (not ...))), and then refuses the
predicate for depending on its own negation.
"""

from dataclasses import replace

from ..derivation import strata
from ..formulas import Formula, Junction, Literal, Variables, join, literals, names_of, quantify, terms_in
from ..names import Names
from ..task import Axiom, Task
from .limits import MAX_LITERALS


def without_forall_in_recursion(task: Task) -> Task:
    """The body of such a `forall` becomes a derived predicate, so that no `or` in it is multiplied out."""
    stratum_of = {name: stratum.predicates for stratum in strata(task.axioms) for name in stratum.predicates}
    if not stratum_of:
        return task
    names, added = Names.beside(task), list[Axiom]()

    def written_out(formula: Formula, scope: Variables, owner: str) -> Formula:
        if isinstance(formula, Literal):
            return formula
        if isinstance(formula, Junction):
            return join(formula.conjunctive, (written_out(part, scope, owner) for part in formula.parts))
        if all(literal.predicate not in stratum_of[owner] for literal in literals(formula)):
            return formula
        body = written_out(formula.body, scope + formula.variables, owner)
        if not formula.universal:
            return quantify(False, formula.variables, body)
        if (size := task.count_bindings(formula.variables)) > MAX_LITERALS:
            raise task.too_large(
                f"expected a forall of at most {MAX_LITERALS:,} cases in {owner}, found {size:,}"
            )
        terms = terms_in(body)
        parameters = tuple(pair for pair in scope + formula.variables if pair[0] in terms)
        part = Literal(names.numbered(f"{owner}-part"), names_of(parameters))
        added.append(Axiom(part, parameters, body))
        return join(True, map(part.bound, task.bindings(formula.variables)))

    axioms = [a._replace(body=written_out(a.body, a.parameters, a.head.predicate)) for a in task.axioms]
    predicates = {**task.predicates, **{axiom.head.predicate: axiom.parameters for axiom in added}}
    return replace(task, predicates=predicates, axioms=(*axioms, *added))
