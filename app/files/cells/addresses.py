"""What a spreadsheet calls a column."""


def column_name(at: int) -> str:
    """
    >>> [column_name(at) for at in (0, 25, 26, 702)]
    ['A', 'Z', 'AA', 'AAA']
    """
    before, letter = divmod(at, 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + letter)
