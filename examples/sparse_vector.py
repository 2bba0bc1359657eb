"""Which count is the first to pass a noisy threshold? Each function is meant to have ε = 1."""


def above_threshold(random, counts):
    bar = random.discrete_laplace("1/2")
    for i, count in enumerate(counts):
        if count + random.discrete_laplace("1/4") >= bar:
            return i
    return None


def all_above_threshold(random, counts):
    """Wrong: it goes on after the first hit, and every hit costs more."""
    bar = random.discrete_laplace("1/2")
    return [count + random.discrete_laplace("1/4") >= bar for count in counts]


def value_above_threshold(random, counts):
    """Wrong: the noisy count says that the threshold lies below it."""
    bar = random.discrete_laplace("1/2")
    for i, count in enumerate(counts):
        noisy = count + random.discrete_laplace("1/4")
        if noisy >= bar:
            return i, noisy
    return None
