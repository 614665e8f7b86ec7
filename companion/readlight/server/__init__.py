"""The Flask app: access control, the socket, the API and the dashboard."""
