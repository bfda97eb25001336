import pytest

from planc.planners.classical.search_strings import preset_for_search


@pytest.mark.parametrize(
    "search",
    [
        "astar(ipdb())",
        "ASTAR( lmcut(), pruning=atom_centric_stubborn_sets(), cost_type=normal )",
        "astar(eval=max([hmax(), cegar(max_transitions=1M)]))",
        "let(h, landmark_cost_partitioning(lm_merged([lm_rhw(), lm_hm(m=1)])), astar(h, lazy_evaluator=h))",
    ],
)
def test_astar_with_an_admissible_heuristic_is_optimal_without_axioms(search):
    preset = preset_for_search(search)
    assert preset.admissible and not preset.admissible_with_axioms


def test_blind_astar_is_optimal_with_axioms_too():
    assert preset_for_search("astar(blind())").admissible_with_axioms


@pytest.mark.parametrize(
    "search",
    [
        "astar(ff())",
        "astar(hm(2))",
        "astar(sum([lmcut(), lmcut()]))",
        "astar(max([lmcut(), ff()]))",
        "astar(weight(blind(), 2))",
        "astar(eval_modify_costs(lmcut(), cost_type=plusone))",
        "astar(landmark_cost_partitioning(lm_zg()))",
        "astar(blind(), cost_type=one)",
        "astar(blind(), lazy_evaluator=ff())",
        "astar(blind(), ff())",
        "astar(blind(), blind(), null(), one)",
        "let(h, lmcut(), let(h, ff(), astar(h)))",
        "eager_greedy([blind()])",
        "astar(blind()",
    ],
)
def test_no_other_search_is_known_to_be(search):
    preset = preset_for_search(search)
    assert not preset.admissible and not preset.admissible_with_axioms
