"""The tuned constants. None can change a result. benchmarks/tune.py measures those it names."""

# A node of dimension d with an index up to STOP[d] is summed over its characters. In each of these
# tables, the last entry serves every larger d.
STOP = (1, 1, 2**12, 2**13, 2**14, 2**15, 2**16, 2**17, 2**17, 2**17, 2**19, 2**20)
PYTHON_STOP = 1024
RAY_STOP = 256  # a cone by its rays lists its points from here down, for one value

# Its poles and its exact tables may take this many products, for every four primes. Beyond that, a
# step is cheaper.
BUDGET = (*[2**14] * 13, 2**16, 2**18, 2**21, 2**24, 2**24, 2**25, 2**25, 2**26)

# A node with e columns that are not 0 goes by a mesh from MESH_BITS[e] bits on. The weights on its
# grid span MESH_MARGIN e bits more than the index has, in steps of about MESH_STEP[e] bits.
MESH_BITS = (0, 0, 63, 63, 63, 59, 53, 51, 56)
MESH_STEP = (0, 0, 18.0, 12.5, 9.0, 7.5, 7.0, 6.0, 5.0)
MESH_MARGIN = 1.0
LEAST_MESHED = 2**40  # no smaller index is asked about
STEPS_PER_MESH = 30  # a mesh that costs more steps in Python than this tries one first

# A survey of a polytope's vertices, or of its listing, keeps this many of each level.
SURVEY_WIDTH, PYTHON_SURVEY_WIDTH = 32, 6

# Values of n that share a tree: at most BLOCK, and no more than have BLOCK_BITS bits in all.
BLOCK = 1024
BLOCK_BITS = 2**21

# The cost model, in seconds on the benchmark's machine. It picks between methods, and gives tasks
# their first sizes. Estimates of trees, and later tasks, go by the clock instead.
CALL_SECONDS = 7e-5  # the Python around one walk
AT_ONCE_SECONDS = 5e-3  # a shorter walk with no keywords goes without a job
AT_ONCE_TABLE = 12_000  # and up to this b d^2, a table is faster than any walk
WAVES_SECONDS = 1e-3  # below this, weighing the waves costs more than they can save
RADIX_SECONDS = 5e-3  # and so for a radix
LEAF_INDEX = 2**14  # the model's tree ends here, in leaves that take these times, by d:
LEAF_SECONDS = (
    0,
    0,
    1e-5,
    7e-6,
    8e-6,
    1.3e-5,
    1.6e-5,
    2e-5,
    3e-5,
    4e-5,
    7e-5,
    1e-4,
    3e-4,
    5e-4,
    8e-4,
    1.2e-3,
)
LEAF_GROWTH = 1.15  # the factor of a leaf for each further d
PRIMES_PER_LEAF = 50  # so many cost a leaf as much again
STEP_SECONDS = 3e-4  # a step in Python
CONE_SECONDS = 1.3e-7  # a unimodular cone, for each dimension
POINT_SECONDS = 1.5e-9  # a point of a parallelepiped, for each dimension
PIVOT_SECONDS = 3e-9  # one entry of a dictionary, on the way to a vertex and back
PYTHON_PIVOT_SECONDS = 1e-7  # one entry in one pivot, in Python
LINE_SECONDS = 3e-9  # one entry of the tables that give a listing the range of a coordinate
PLANNING_SECONDS = (
    1e-3  # below this, weighing another route for a polytope costs more than it saves
)
PRIME_SECONDS = 3e-5  # finding one prime, and its share of the Chinese remainder
VALUE_SECONDS = 1e-6  # the share of one prime in the Chinese remainder of one value
PRODUCT_SECONDS = 4e-9  # one bit of a product of ten million
WORD_SECONDS = 8e-10  # reducing 32 bits of a number modulo one prime
PYTHON_SLOWDOWN = 400.0  # of a walk without the kernel
LIMB_SECONDS = 2e-9  # one limb of a table, in one pass
CACHE_BYTES = 2**21  # a period that outgrows this
MISS_FACTOR = 1.7  # is slower by this
PYTHON_ENTRY_SECONDS = 5e-7  # one entry of a table without the kernel


def stop(d: int) -> int:
    return STOP[min(d, len(STOP) - 1)]


def ray_stop(count: int) -> int:
    """For this many apexes, as in kernel/tree/walk.hpp."""
    return max(RAY_STOP // count, RAY_STOP // 8, 1)


def budget(d: int) -> int:
    return BUDGET[min(d, len(BUDGET) - 1)]


def mesh_bits(e: int) -> int:
    """Beyond the table, both ways are hopeless where they meet."""
    return MESH_BITS[e] if e < len(MESH_BITS) else 2 * e * e


def mesh_step(e: int) -> float:
    return MESH_STEP[min(e, len(MESH_STEP) - 1)]
