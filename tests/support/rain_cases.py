"""ITU-R Study Group 3's validation examples for rain."""

import pandas as pd


def examples(shared_data, name):
    return pd.read_csv(shared_data / "rain" / f"{name}.csv", encoding="latin-1", skiprows=[1])
