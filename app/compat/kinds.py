"""Tests of a study's kind, which its capabilities have replaced."""

counts_heads = property(lambda study: study.kind == "count")
self_reported = property(lambda study: study.kind == "self_report")
