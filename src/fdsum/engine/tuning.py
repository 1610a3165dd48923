"""The tuned constants. benchmarks/tune.py measures them, and none can change a result."""

# A node of dimension d with a modulus up to STOP[d] is summed over its roots of unity.
# The last entry serves every larger d.
STOP = (1, 1, 256, 1024, 2048, 4096, 8192)
PYTHON_STOP = 256

# A modulus up to SEARCH d^2 tries every multiplier, and a larger one uses LLL.
SEARCH = 32

# The cost model, in seconds on the benchmark's machine. It picks between methods, and gives tasks
# their first sizes. Estimates and later tasks go by the clock instead.
CALL_SECONDS = 25e-6  # the Python around one walk
WAVES_SECONDS = 1e-3  # below this, weighing the waves costs more than they can save
LEAF_SECONDS = 0.3e-6  # a leaf, at d = 2
LEAF_GROWTH = 1.6  # and its factor for each further d
CONE_SECONDS = 0.02e-6  # a unimodular cone, for each dimension
PRIME_SECONDS = 40e-6  # finding one prime, and its share of the Chinese remainder
PYTHON_SLOWDOWN = 100.0  # of a walk without the kernel
LIMB_SECONDS = 0.8e-9  # one limb of a table, in one pass
MISS_SECONDS = 5e-9  # one entry of a table that outgrows
CACHE_BYTES = 2**21  # the cache
PYTHON_ENTRY_SECONDS = 0.3e-6  # one entry of a table without the kernel


def stop(d: int) -> int:
    return STOP[min(d, len(STOP) - 1)]
