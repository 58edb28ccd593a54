"""What the default method puts around the core. Arrays in, arrays out.

    warp(series) = terms + a Gaussian process whose covariance the core measures

`fitting` finds the `scale`, and the `terms` that `selection` can justify. The resulting
`model` predicts by the core's conditioning, and by what earlier `jumps` did. Its
`intervals` come from the `record` of its own errors, and their `volatility`.
"""
