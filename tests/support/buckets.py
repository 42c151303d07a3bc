"""A real S3 server on loopback."""

import logging
import os
import threading
import time
from contextlib import contextmanager
from unittest import mock

from pyarrow import fs


class Gateway:
    """What stands before the server. It adds `delay`, and while `failing` answers with 503."""

    def __init__(self):
        self.delay, self.failing = 0.0, False
        self.error_for = lambda request: None  # or a status and an error code
        self.requests = []  # (method, path)
        self.at_once = self.most_at_once = 0
        self._lock = threading.Lock()

    def before(self, application):
        def answer(request, start):
            with self._lock:
                self.requests.append((request["REQUEST_METHOD"], request["PATH_INFO"]))
                self.at_once += 1
                self.most_at_once = max(self.most_at_once, self.at_once)
            time.sleep(self.delay)
            with self._lock:
                self.at_once -= 1
            error = ("503 Slow Down", "SlowDown") if self.failing else self.error_for(request)
            if not error:
                return application(request, start)
            start(error[0], [("Content-Type", "application/xml")])
            return [f"<Error><Code>{error[1]}</Code><Message>Not now.</Message></Error>".encode()]

        return answer


@contextmanager
def s3_bucket(name="lines", gateway=None):
    """Serve one empty bucket, point the environment at it, and give a client of that server."""
    from moto.server import create_backend_app
    from werkzeug.serving import make_server

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    application = (gateway or Gateway()).before(create_backend_app("s3"))
    server = make_server("127.0.0.1", 0, application, threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
    endpoint = f"http://127.0.0.1:{server.port}"
    variables = {
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_REGION": "us-east-1",
        "AWS_ENDPOINT_URL_S3": endpoint,
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
    }
    try:
        with mock.patch.dict(os.environ, variables):
            client = fs.S3FileSystem(
                access_key="test",
                secret_key="test",
                region="us-east-1",
                endpoint_override=endpoint,
                allow_bucket_creation=True,
            )
            client.create_dir(name)
            yield client
    finally:
        server.shutdown()
        server.server_close()
