"""LambdaMART by LightGBM (White and Ma, section 3.1), and its trees as plain numbers."""

from collections.abc import Sequence
from typing import Any

import lightgbm
import numpy as np

from readlight.ranking.panel.columns import Values
from readlight.ranking.panel.forest import Split, Tree

TREES = 500
LEARNING_RATE = 0.1
# The paper gives no more than the two above. Its data was vast, and a panel's is not, so these trees are small.
_RESTRAINTS = {"num_leaves": 10, "min_data_in_leaf": 20, "lambda_l2": 1.0}
# On less, threads spend longer waiting for each other than they save.
_ROWS_FOR_THREADS = 200_000


def fit(table: Values, grades: Sequence[Sequence[int]]) -> lightgbm.Booster:
    """`grades` has a list for each search, and `table` their rows one after another."""
    parameters = {
        "objective": "lambdarank",
        "learning_rate": LEARNING_RATE,
        "deterministic": True,
        "force_col_wise": True,
        "feature_pre_filter": False,
        "num_threads": 0 if len(table) >= _ROWS_FOR_THREADS else 1,
        "verbosity": -1,
        **_RESTRAINTS,
    }
    data = lightgbm.Dataset(table, np.concatenate(grades), group=list(map(len, grades)), params=parameters)
    return lightgbm.train(parameters, data, TREES)


def trees_of(booster: lightgbm.Booster) -> list[Tree]:
    return [_tree(each["tree_structure"], each["num_leaves"]) for each in booster.dump_model()["tree_info"]]


def _tree(root: dict[str, Any], leaf_count: int) -> Tree:
    """LightGBM numbers splits as it makes them, so children come after their parent."""
    splits, leaves = {}, {}

    def number_of(node: dict[str, Any]) -> int:
        if "leaf_value" in node:
            leaves[number := leaf_count - 1 + int(node.get("leaf_index", 0))] = float(node["leaf_value"])
            return number
        threshold = float(node["threshold"])
        # In a column that had no missing value in training, LightGBM reads one as 0.
        missing_goes_left = node["default_left"] if node["missing_type"] == "NaN" else threshold >= 0
        children = number_of(node["left_child"]), number_of(node["right_child"])
        splits[number := int(node["split_index"])] = Split(
            node["split_feature"], threshold, missing_goes_left, *children
        )
        return number

    number_of(root)
    return Tree([splits[number] for number in sorted(splits)], [leaves[number] for number in sorted(leaves)])
