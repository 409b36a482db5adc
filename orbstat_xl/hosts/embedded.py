"""The name under which `orbstat_xl.recalc` was first released. It keeps working."""

from orbstat_xl.recalc import Problem, Recalculation, evaluate, recalculate, relink

__all__ = ["Problem", "Recalculation", "evaluate", "recalculate", "relink"]
