"""From shares to hours, money, allowances and standard time."""
