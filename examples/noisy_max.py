"""Which count is the largest? Each function is meant to have ε = 1."""


def noisy_max(random, counts):
    noisy = [count + random.discrete_laplace("1/2") for count in counts]
    return noisy.index(max(noisy))


def noisy_max_value(random, counts):
    """Wrong: every count moves the largest value, so ε grows with their number."""
    return max(count + random.discrete_laplace("1/2") for count in counts)


def noisy_max_with_gap(random, counts):
    """Wrong, though right for continuous noise: a gap of 0 gives a tie away."""
    noisy = [count + random.discrete_laplace("1/2") for count in counts]
    best = noisy.index(max(noisy))
    return best, noisy[best] - max(noisy[:best] + noisy[best + 1 :])
