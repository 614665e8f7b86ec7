import pytest

from tests.support.finished_studies import demo_exports, read_csv

pytrec_eval = pytest.importorskip("pytrec_eval")

TREC_NAMES = {
    "ndcg_5": "ndcg_cut_5",
    "ndcg_10": "ndcg_cut_10",
    "ap": "map",
    "p_5": "P_5",
    "p_10": "P_10",
    "rr": "recip_rank",
}


@pytest.mark.parametrize(("basis", "level"), [("ideal", 7), ("clicks", 1)])
def test_trec_eval_gives_the_same_scores_for_every_run(tmp_path_factory, basis, level):
    folder = demo_exports(tmp_path_factory)
    qrels = pytrec_eval.parse_qrel((folder / "trec" / f"{basis}.qrels").read_text().splitlines())
    evaluator = pytrec_eval.RelevanceEvaluator(qrels, set(TREC_NAMES.values()), relevance_level=level)
    theirs = {
        (path.stem, search, name): scores[trec_name]
        for path in (folder / "trec").glob("*.run")
        for search, scores in evaluator.evaluate(pytrec_eval.parse_run(path.read_text().splitlines())).items()
        for name, trec_name in TREC_NAMES.items()
    }
    ours = {
        (row["ranker"], row["search"], row["measure"]): float(row["value"])
        for row in read_csv(folder / "csv/scores.csv")
        if row["basis"] == basis and row["measure"] in TREC_NAMES
    }
    assert len(ours) == 12 * 12 * 6
    assert ours == pytest.approx(theirs, abs=1e-6)
