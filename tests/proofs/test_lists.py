from .mutate import gaps, read_lists


def test_every_place_that_claims_a_proof_has_a_mutation_that_still_applies():
    assert list(gaps(*read_lists())) == []


def test_a_place_without_a_mutation_is_noticed():
    mutations, passing_on = read_lists()
    others = [mutation for mutation in mutations if mutation.file != "planners/integer/milp.py"]
    assert list(gaps(others, passing_on)) == [
        "planners/integer/milp.py: sets a status or a bound, and is in no list"
    ]
