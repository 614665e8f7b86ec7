"""One home, opened for work."""

import threading
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, Self, TypeVar

from readlight.home import Home
from readlight.store.database import Store

T = TypeVar("T")


class Workspace:
    """Gives each thread its own connection, and all threads the same models and indexes."""

    def __init__(self, home: Home) -> None:
        self.home = home.create()
        self._local = threading.local()
        self._shared: dict[Callable[[], Any], Any] = {}
        self._making = threading.RLock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Closes the calling thread's connection."""
        if vars(self._local).pop("store", None):
            self._local.opened.close()

    @property
    def store(self) -> Store:
        if not hasattr(self._local, "store"):
            with ExitStack() as stack:
                stack.enter_context(self.home.in_use())
                self._local.store = stack.enter_context(Store(self.home.database))
                self._local.opened = stack.pop_all()
        store: Store = self._local.store
        return store

    def shared(self, factory: Callable[[], T]) -> T:
        """The one object that `factory` made for this workspace. It must guard itself against other threads."""
        with self._making:
            if factory not in self._shared:
                self._shared[factory] = factory()
            made: T = self._shared[factory]
            return made
