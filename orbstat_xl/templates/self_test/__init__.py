"""The template SelfTest, which shows whether every function works on the user's computer."""

from orbstat_xl.templates.self_test.form import NAME, build

__all__ = ["NAME", "build"]
