"""A fixed period: a study that stops on a last day, however precise it is by then."""
