"""The parts that the three forms of S.1713 share: inputs, calls, answers, maps and steps."""
