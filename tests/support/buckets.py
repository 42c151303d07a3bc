"""A real S3 server on loopback."""

import os
from contextlib import contextmanager
from unittest import mock

from pyarrow import fs


@contextmanager
def s3_bucket(name="lines"):
    """Serve one empty bucket, point the environment at it, and give a client of that server."""
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", port=0, verbose=False)
    server.start()
    endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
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
        server.stop()
