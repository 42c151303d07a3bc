"""`python -m ralb.pipeline` is `ralb-pipe`, for a machine where the script is not on the path."""

from .cli import main

main()
