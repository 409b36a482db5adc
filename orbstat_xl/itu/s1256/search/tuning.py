"""The constants that decide how the branch and bound spends its effort.

They affect how soon the upper bound comes close to the best sum found, but never whether that bound
is true. Unless a reason is given, a value is empirical. Judge a change by
`python3 .tools/run.py benchmark s1256 _pfd_accuracy`, which reports the times and the proved gaps.
"""

import numpy as np

# The accuracy.

TARGET_GAP_DB = 0.019
"""A box is discarded unless it could exceed the best sum by this much. It is just under the 0.02 dB
that the manual states. A smaller gap takes more boxes."""

ACCEPTED_GAP_DB = 0.1
"""A maximum that is this close to its upper bound needs no warning."""

EARLY_STOP_GAP_DB = ACCEPTED_GAP_DB / 2
"""The second stage, which costs several times the first, is skipped if the gap is this small."""

# The budget, and its division between the stages. The fractions are of one shell's budget.

BUDGET = 2.4e8
"""The cost that one call may spend on all its shells together, which is a second or two."""

MIN_SHELL_BUDGET = 1.6e6
"""Every shell gets at least this budget, even if its share is less: about ten milliseconds."""

SCAN_FRACTION = 1 / 3
"""The most for one scan. A finer scan starts from tighter bounds, and leaves less for splitting."""

FIRST_STAGE_FRACTION = 1 / 8
"""The most for splitting in the first stage, which is enough for most regular constellations."""

SECOND_STAGE_FRACTION = 0.7
"""The most for splitting in the second stage, which only the hard cases reach."""

FRACTION_LEFT_AFTER_RESCAN = 0.6
"""The budget of the later steps is multiplied by this after a second scan, to pay for that scan."""

REFINEMENT_FRACTION = 1 / 10
"""The most for the final local search. It limits that search only for thousands of satellites."""

# The scans.

FIRST_SCAN_STEP_RAD = np.radians(7.5)
"""The side of the first scan's boxes for one satellite. Smaller boxes cost more, and prune more."""

FIRST_SCAN_STEP_EXPONENT = 0.6
"""The side shrinks with this power of the number of satellites. Their spacing shrinks with the
power 0.5, and a box must be smaller than that spacing to tell good geometries from bad ones."""

MIN_RESCAN_GAIN = 1.4
"""A second scan discards all the boxes so far, so its boxes must be this many times smaller."""

# The passes over the sizes of box.

FIRST_PASS_COST = 4e5
"""The cost for each size of box in the first pass. A cheap pass finds a good sum early, which then
prunes the later passes. A much cheaper one would be spent on the overhead of calling numpy."""

PASS_GROWTH = 3
"""Each pass may cost this many times the one before. Faster growth needs fewer passes, but splits
more boxes that a better sum would have pruned."""

LEADING_LEVEL_FRACTION = 1 / 2
"""The size of box with the highest upper bound may spend this much of what a stage has left."""

OTHER_LEVEL_FRACTION = 1 / 10
"""Any other size of box may spend this much of a stage's budget in one pass."""

MIN_FRACTION_FOR_PASS = 1 / 5
"""No pass starts with less than this much of a stage's budget left, as it would overspend."""

BOUND_WEIGHT_IN_PRIORITY = 1 / 4
"""A box's priority lies this far from the sum at its centre towards its upper bound. With 1, the
loosest bounds would come first. With 0, a spike beside a low centre would come last."""

MAX_LEVELS = 26
"""The number of sizes of box that are split. The last is below 10⁻⁶ degrees."""

# The queues.

MAX_QUEUE_CAPACITY = 200_000
"""A full queue then takes 16 MB. A box that is dropped from a full queue keeps the bound high."""

REAL_SHELL_BOX_RATIO = 1.2
"""The real shell replaces the rings when a box's half-width is under this many times their position
error. Earlier, there would be more boxes. Later, splitting would no longer tighten the bounds."""

MAX_COPIES_FRACTION = 1 / 10
"""The real shell replaces the rings only if the symmetric copies of one box would fill at most this
much of a queue. The two copies that every list has are always allowed."""

# The final local search.

FIRST_REFINEMENT_STEP = 2.0
"""The first step, in half-widths of the box where the best sum was found: to the next centre."""

REFINEMENT_SHRINK = 5
"""A step that finds nothing better is divided by this. A larger divisor ends sooner, and can stop
farther from the limb."""

MIN_REFINEMENT_STEP_RAD = 5e-7
"""The search ends below this step, over which a slope of 2 dB a degree gives under 0.0001 dB."""

MAX_REFINEMENT_STEPS = 30
"""The search ends after so many steps, which stops a long walk along a ridge for a tiny gain."""

# The search of many small shells together.

MAX_SATELLITES_IN_SMALL_SHELL = 8
"""A larger shell is quicker to search alone, where tables replace the equations. The two searches
took about the same time for 8 to 12 random satellites."""

MIN_SHELLS_IN_BATCH = 8
"""Fewer small shells do not repay the overhead of a batch. For 4, it saved about nothing."""

MAX_SHELLS_IN_BATCH = 256
"""A larger batch has less overhead for each shell, but takes more memory and only one core."""

MAX_BOXES_OF_SMALL_SHELL = 2000
"""A shell that keeps more boxes than this is given up. Most keep about 50, and a round with this
many costs about as much as a whole search of the shell alone."""

RADIUS_PIECES_OF_SINGLE_ORBIT = 4
"""The bound on a single satellite divides its radii into so many pieces, three times over. In a low
orbit, the bound is then about 0.001 dB too high for each 1000 km: well inside the target gap."""

LOCAL_STEPS_PER_ROUND = 5
"""The length of the local search in each round. More steps cost more, and prune more boxes. For
1000 satellites at scattered altitudes, 5 to 8 steps were the quickest."""
