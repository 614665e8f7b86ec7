"""The dashboard in this process, for pages that need no child process."""

from readlight.server.app import create_companion
from readlight.store.tokens import issue_token


class Pages:
    def __init__(self, home, store, **options):
        self._client = create_companion(home, store, 80, **options).app.test_client()
        self._headers = {"Host": "127.0.0.1:80", "Authorization": f"Bearer {issue_token(store, 'script')}"}

    def get(self, path):
        return self._client.get(path, headers=self._headers, buffered=True)

    def post(self, path, **form):
        return self._client.post(path, data=form, headers=self._headers, buffered=True)
