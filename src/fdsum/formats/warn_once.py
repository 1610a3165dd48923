"""Warnings that a long file would repeat on every line."""

from fdsum.errors import warn


class WarnOnce:
    """Issues only the first warning on each topic."""

    def __init__(self, category: type[Warning] = UserWarning) -> None:
        self._category = category
        self._topics: set[str] = set()

    def __call__(self, message: str, topic: str = "") -> None:
        if topic not in self._topics:
            self._topics.add(topic)
            warn(message, self._category)
