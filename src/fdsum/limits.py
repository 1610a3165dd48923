"""The limits shared by every entry point. Each turns a typing slip into a message, not a hang."""

MAX_DIGITS = 1_000_000  # of one number that is read from text
MAX_FACTORS = 100_000  # the length of `a`
MAX_SECONDS = 86_400.0  # the predicted time of a job, unless the caller lifts it
MAX_VALUES = 1_000_000  # values of n that share one tree
MAX_PERIOD = 100_000_000  # values in one table
MAX_TABLE_BYTES = 2**31  # memory of one table
MAX_THREADS = 1024  # of one process; a larger request is cut to this
