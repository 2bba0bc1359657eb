"""What a distribution is, its algebra and the named families. It measures no distance; `privacy/` does.

Start at `distribution.py`, which has `Pmf`, the one type that `privacy/` and `programs/` work on. Inside, it
is `Parts` (`noise_mixture.py`): a mixture of finite `Weights` (`finite_weights.py`), each convolved with a
`Noise` (`noise/`). A tail or a long stretch in closed form is held as `Runs` (`runs.py`).
`given_masses.py` checks the masses that a user gives, and `files/` finds them in a file.
"""
