from hypothesis import settings

# Seeded and untimed, so that a property passes or fails the same way on every machine.
quick = settings(derandomize=True, database=None, deadline=None, max_examples=40)
