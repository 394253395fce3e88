"""The exceptions that sagerel raises beside ``ValueError`` and ``TypeError``."""


class TooLargeError(RuntimeError):
    """The work is past a stated limit. The message says what to use instead."""


class BackendError(RuntimeError):
    """An engine (Singular, Macaulay2 or Frobby) failed or ran out of time."""


class BackendUnavailableError(BackendError):
    """An engine is not installed. The message says how to install it."""
