"""How often a server may be asked, learned from its refusals."""

# The spacing shrinks by this with each request, so that a passing limit is forgotten.
EASING = 0.995


class Pace:
    """Times are in seconds, on any one clock. The next request is `due` then."""

    def __init__(self) -> None:
        self.due = 0.0
        self._spacing = self._since = 0.0
        self._granted = 0

    @property
    def has_begun(self) -> bool:
        return self._granted > 0

    def granted(self, time: float, was_refused: bool) -> None:
        """From one refusal's end to the next, the server gave as much as it allows in that time."""
        if was_refused and self.has_begun:
            self._spacing = max(self._spacing, (time - self._since) / self._granted)
        if was_refused or not self.has_begun:
            self._since, self._granted = time, 0
        self._granted += 1
        self._spacing *= EASING
        self.due = time + self._spacing
