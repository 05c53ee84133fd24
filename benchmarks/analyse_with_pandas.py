"""The peer of `analyse`: what one would write instead. FILE ACTIVITY [TIMESTAMP [ROUND]]"""

import sys

import numpy as np
import pandas as pd
from scipy.stats import beta

file, activity, stamp, visit = [*sys.argv[1:], "", ""][:4]
rows = pd.read_csv(file).dropna(subset=activity)
x, n = rows[activity].value_counts(), len(rows)
share = x / n
table = pd.DataFrame({"count": x, "share": share})
table["lower"], table["upper"] = beta.ppf(0.025, x, n - x + 1), beta.ppf(0.975, x + 1, n - x)

sizes = np.arange(2, 501)[:, None]
seen = sizes * share.to_numpy()
below = share.to_numpy() - beta.ppf(0.025, seen, sizes - seen + 1)
above = beta.ppf(0.975, seen + 1, sizes - seen) - share.to_numpy()
table["required n"] = sizes[(np.maximum(below, above) <= 0.05).argmax(axis=0), 0]


def standard_error(clusters):
    counts = rows.groupby([clusters, activity]).size().unstack(fill_value=0)
    off = counts - np.outer(counts.sum(axis=1), share[counts.columns])
    return np.sqrt((off**2).sum() * len(counts) / (len(counts) - 1)) / n


if stamp:
    table["by day"] = standard_error(pd.to_datetime(rows[stamp]).dt.floor("D"))
if visit:
    table["by round"] = standard_error(visit)
print(table.to_csv())
