"""The table `budget`."""

from collections.abc import Iterable

import pandas as pd

from geosharing.analysis.link.budgets import BudgetLine
from geosharing.messages.message import Message
from geosharing.options.layers.shared import BUDGET
from geosharing.studies.layers.table import layer


def budget_layer(case: Message | str, lines: Iterable[BudgetLine]) -> pd.DataFrame:
    """The table `budget`: the sums behind a study's worst `case`, line by line."""
    rows = ({"case": case, "item": item, "value": v, "unit": unit} for item, v, unit in lines)
    return layer(rows, BUDGET)
