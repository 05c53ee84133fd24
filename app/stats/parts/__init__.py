"""The maths of a part of a study, such as an hour or a shift."""
