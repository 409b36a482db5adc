"""The searches for the geometry at which a shell's aggregate pfd is highest.

`branch_and_bound` finds the true maximum of one shell, and is the module to read first.
`small_shells` does the same for many small shells at once, and `true_maxima` chooses between the
two. `grid` is the Recommendation's plain grid. The words that all the modules use are these:

geometry
    A row of three angles in radians: the phase 2π·t/T, ΔΩ, and the test point's inclination I_GSO.
term
    One satellite's G(φ)/d² in equation 12, in 1/km².
sum
    The sum of the terms of all the satellites of a shell, in 1/km². The searches maximise it.
box
    All the geometries within three half-widths of a centre.
cost
    An estimate of computing effort, counted in table look-ups. See the module `cost`.
"""
