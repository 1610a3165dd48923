"""The tuned constants. benchmarks/tune.py measures them, and none can change a result."""

# A node of dimension d with a modulus up to STOP[d] is summed over its roots of unity.
# The last entry serves every larger d.
STOP = (1, 1, 1024, 1024, 2048, 8192, 8192, 16384, 32768, 32768, *[65536] * 7, 262144)
PYTHON_STOP = 1024

# Where doubles cannot prove such a sum, a modulus up to TABLE[d] has an exact table instead.
# A larger one takes a step, which is the cheaper of the two until d is large.
TABLE = (*[256] * 12, 4096, 4096, 16384, 16384, 262144)

# A modulus up to SEARCH d^2 tries every multiplier, and a larger one uses LLL.
SEARCH = 16

# Values of n that share a tree: at most BLOCK, and no more than have BLOCK_BITS bits in all.
BLOCK = 1024
BLOCK_BITS = 2**21

# The cost model, in seconds on the benchmark's machine. It picks between methods, and gives tasks
# their first sizes. Estimates of trees, and later tasks, go by the clock instead.
CALL_SECONDS = 8e-5  # the Python around one walk
WAVES_SECONDS = 1e-3  # below this, weighing the waves costs more than they can save
LEAF_SECONDS = (0, 0, 1e-5, 7e-6, 1e-5, 2.5e-5, 4e-5, 8e-5, 2e-4, 3e-4, 1e-3, 3e-3, 6e-3)  # by d
LEAF_GROWTH = 1.5  # the factor of a leaf for each further d
SINE_SECONDS = 1.2e-9  # one factor at one root, in a leaf with no poles
STEP_SECONDS = 3e-4  # a step in Python
CONE_SECONDS = 1.8e-7  # a unimodular cone, for each dimension
PRIME_SECONDS = 6e-5  # finding one prime, and its share of the Chinese remainder
VALUE_SECONDS = 1e-6  # the share of one prime in the Chinese remainder of one value
PRODUCT_SECONDS = 4e-9  # one bit of a product of ten million
WORD_SECONDS = 1.5e-9  # reducing 32 bits of a number modulo one prime
PYTHON_SLOWDOWN = 400.0  # of a walk without the kernel
LIMB_SECONDS = 3e-9  # one limb of a table, in one pass
CACHE_BYTES = 2**21  # a period that outgrows this
MISS_FACTOR = 1.7  # is slower by this
PYTHON_ENTRY_SECONDS = 5e-7  # one entry of a table without the kernel


def stop(d: int) -> int:
    return STOP[min(d, len(STOP) - 1)]


def table(d: int) -> int:
    return TABLE[min(d, len(TABLE) - 1)]
